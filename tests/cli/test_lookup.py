"""The lookup command, and the examples through run and check."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from silforge.cli.main import cli

EXAMPLES = Path(__file__).parents[2] / "examples"
COMPANY = EXAMPLES / "shared" / "company.yaml"


def silforge(words, *more):
    return CliRunner().invoke(cli, [*words.split(), *map(str, more)], catch_exceptions=False)


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        ("", 0, ["subsea-graph", "Hazard matrix (an example)"]),
        ("subsea-graph r4 V2 s2 I2", 0, ["Subsea risk graph: EIL 3"]),
        ("subsea-graph R4 vulnerability=8,8,9,5,5 safeguards=0.2 initiating=0.2/operation", 0, [": b (", "<= 1.56e-4"]),
        ("subsea-graph R1 V1 safeguards= I2", 0, ["EIL 1", "S3"]),
        ("subsea-graph", 0, ["10000 to 100000 is in neither R3 nor R4", "b: one function is not enough"]),
        ("extended-risk-matrix N_D W-1 z --aversion 2", 0, ["SIL 2", "aversion of 2"]),
        (
            "hazard-matrix consequence=1yr likelihood=high",
            0,
            ["SIL 3b (one SIL 3", "the safer class Serious", "is an example"],
        ),
        ("safety-layer-matrix 1 catastrophic high", 0, ["SIL 3a (one SIL 3 function is not enough)"]),
        ("risk-graph C3 F1 P2 demand=5 D=0.1", 1, ["no level", "beyond the worst class"]),
        ("minimum-sil not-listed", 1, ["deviation"]),
        ("subsea-graph R5 V2 S2 I2", 2, ["R4, R3, R2, R1"]),
        ("subsea-graph release=R5 V2 S2 I2", 2, ["Use one of: R4, R3, R2, R1."]),
        ("subsea-graph R4 vulnerability=8,8,11,5,5 S2 I2", 2, ["from 1 to 10"]),
        ("subsea-graph R4 R3 V2 S2 I2", 2, ["given twice"]),
        ("subsea-graph R4 V2", 2, ["S3, S2, S1", "I4, I3, I2, I1"]),
        ("risk-graph C3 occupancy=0,5 P2 W1", 2, ["with a point"]),
        ("risk-graph C3 F1 P2 demand=0.1", 2, ["D: "]),
        ("risk-graph C3 F1 W1 alerted=maybe", 2, ["yes, no"]),
        ("risk-graph C3 F1 P2 W1 --aversion 2", 2, ["written out"]),
        ("extended-risk-matrix --aversion 0.5", 2, ["between 1"]),
        ("risk-graph --calibrate safety", 2, ["--study"]),
        ("nothing", 2, ["Use one of: extended-risk-matrix"]),
    ],
)
def test_lookup(words, code, said):
    result = silforge(f"lookup {words}")
    assert result.exit_code == code
    assert [text for text in said if text not in (result.stderr if code == 2 else result.stdout)] == []


def test_a_graph_is_calibrated_from_a_shared_files_criteria():
    """Computed: C4 may occur 1e-5/yr, and W3 to W1 reach 1, 0.1 and 0.01 a year."""
    grid = json.loads(silforge("lookup risk-graph D=0.1 --json --calibrate safety --study", COMPANY).stdout)
    assert grid["rows"][0] == {"classes": ["C4", "F2", "P2"], "levels": ["b", "4", "3"]}
    assert grid["rows"][3] == {"classes": ["C4", "F1", "P1"], "levels": ["3", "2", "1"]}


def test_a_printed_table_can_be_changed_and_used_in_place_of_the_built_in_one(tmp_path):
    text = silforge("lookup hazard-matrix --yaml").stdout
    file = tmp_path / "ours.yaml"
    file.write_text(text.replace("[2, 1, none]", "[2, 1, 1]").replace("example: true", "example: false"))
    found = json.loads(silforge("lookup hazard-matrix Minor low --json --study", file).stdout)
    assert (found["level"], found["example"]) == ("1", False)
    file.write_text(text.replace("[2, 1, none]", "[2, 1]"))
    ragged = silforge("lookup hazard-matrix --study", file)
    assert ragged.exit_code == 2
    assert f"ours.yaml:{len(text.splitlines())}: " in ragged.stderr
    assert "(high, moderate, low)" in ragged.stderr


def test_the_bop_example():
    """Level 3 by classes is printed; the target, 6.25e-6 / (0.2 * 0.2), is computed."""
    bop = json.loads(silforge("run --json", EXAMPLES / "bop.yaml").stdout)["functions"]["BOP"]
    assert bop["target"]["pfd"] == pytest.approx(1.5625e-4, rel=1e-8, abs=0)
    levels = {method["name"]: (method["scale"], method["level"]) for method in bop["screening"]["methods"]}
    assert levels == {
        "calculated target": ("EIL", "3"),
        "as_printed": ("EIL", "3"),
        "minimum-sil": ("SIL", "2"),
    }
    assert (bop["screening"]["label"], silforge("check", EXAMPLES / "bop.yaml").exit_code) == ("EIL 3", 0)


def test_check_holds_the_bop_to_the_level_from_its_own_numbers(tmp_path):
    study = tmp_path / "bop.yaml"
    study.write_text(re.sub(r"#(?=from_numbers|  \w+:)", "", (EXAMPLES / "bop.yaml").read_text()))
    checked = silforge("check", study)
    assert checked.exit_code == 1
    assert "Governing level b (one function is not enough) by from_numbers" in checked.stdout


def test_the_example_with_shared_criteria_and_a_company_table():
    """Computed: the F-N line allows 1e-5/yr at ten deaths, against 0.2 * 0.01 a year."""
    study = EXAMPLES / "gas-compressor.yaml"
    trip = json.loads(silforge("run --json", study).stdout)["functions"]["PAHH"]
    assert trip["target"]["pfd"] == pytest.approx(5e-3, rel=1e-8, abs=0)
    assert [method["level"] for method in trip["screening"]["methods"]] == ["2", "3", "3"]
    assert silforge("check", study).exit_code == 0
