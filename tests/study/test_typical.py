"""Typical figures: finding them, what choosing one copies, a company's own list, and the note on a better claim."""

import json

import pytest
import yaml
from support.helpers import codes, command, lopa, run

import silforge
from silforge.study.typical import suggestions

OWN = {"PSV": {"name": "Relief valve", "kind": "relief", "pfd": 0.0125, "conditions": "clean", "source": "Site rules"}}


def test_every_built_in_figure_is_second_hand_and_can_be_copied_into_a_study():
    causes, layers = (suggestions(None, "", use) for use in ("cause", "layer"))
    assert (len(causes), len(layers)) == (20, 17)
    assert all("CCPS" in each.source and "second-hand" in each.source for each in (*causes, *layers))
    data = lopa({each.id: each.keys for each in causes}, subsystems={each.id: each.keys for each in layers})
    assert run(data).subsystems["dike"].pfd == 0.01


def test_of_a_range_the_high_end_is_copied_with_its_conditions():
    first = suggestions(None, "Cooling wat", "cause")[0]
    assert (first.keys["frequency"], first.lowest) == ("1/yr", "0.01/yr")
    assert "over 15 minutes" in suggestions(None, "high level alarm", "layer")[0].keys["notes"]


def test_what_is_typed_need_not_be_the_listed_name():
    assert suggestions(None, "PSV-101", "layer")[0].name == "Pressure relief device"
    assert suggestions(None, "P-2 pump seals fail", "cause")[0].name == "Pump seal failure"
    assert suggestions(None, "meteorite") == []


@pytest.mark.parametrize("ending", [".yaml", ".xlsx"])
def test_an_included_list_takes_their_place(tmp_path, ending):
    silforge.save(silforge.build({"format": 1, "typical": OWN}), tmp_path / f"company{ending}")
    (tmp_path / "study.yaml").write_text(f"format: 1\ninclude: company{ending}\n", encoding="utf-8")
    study = silforge.load(tmp_path / "study.yaml")
    (only,) = suggestions(study)
    notes = "Typical figure for: Relief valve. Conditions: clean."
    assert only.keys == {"pfd": "0.0125", "kind": "relief", "source": "Site rules", "notes": notes}
    silforge.save(study, tmp_path / "again.yaml")
    assert "typical" not in yaml.safe_load((tmp_path / "again.yaml").read_text(encoding="utf-8"))


def test_a_file_of_sheets_with_nothing_to_include(tmp_path):
    (tmp_path / "list.csv").write_text("a,b\n1,2\n", encoding="utf-8")
    with pytest.raises(silforge.StudyError, match="nothing to include"):
        silforge.build({"format": 1, "include": str(tmp_path / "list.csv")})


@pytest.mark.parametrize(
    ("layer", "own", "noted"),
    [
        ({"kind": "relief", "pfd": 1e-4}, {}, False),
        ({"kind": "relief", "pfd": 9e-5}, {}, True),
        ({"kind": "relief", "pfd": 9e-5, "source": "Tests"}, {}, False),
        ({"kind": "alarm", "pfd": 1e-3}, {}, True),
        ({"kind": "sis", "pfd": 1e-5}, {}, False),
        ({"kind": "relief", "pfd": 0.01}, OWN, True),
    ],
)
def test_a_layer_that_claims_more_than_the_best_of_its_kind(layer, own, noted):
    result = run(lopa({"c": {"frequency": 0.1, "layers": ["L"]}}, subsystems={"L": layer}, typical=own))
    assert ("better-than-typical" in codes(result)) is noted


def test_the_command(tmp_path):
    assert "Dike or bund" in command("lookup", "typical").output
    assert "frequency: 0.1/yr" in command("lookup", "typical", "pump", "seal").output
    assert json.loads(command("lookup", "typical", "bund", "--json").output)[0]["keys"]["pfd"] == "0.01"
    assert command("lookup", "typical", "meteorite").exit_code == 1
    (tmp_path / "ours.yaml").write_text(command("lookup", "typical", "--yaml").output, encoding="utf-8")
    assert suggestions(silforge.load(tmp_path / "ours.yaml")) == suggestions(None)


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ({"name": "x"}, "needs a frequency"),
        ({"pfd": 0.1, "frequency": 1}, "needs a frequency"),
        ({"pfd": 0.01, "lowest_pfd": 0.1}, "Swap them"),
        ({"pfd": 0.1, "lowest_frequency": 0.1}, "Write lowest_pfd"),
        ({"pfd": 10}, "above 1"),
        ({"frequency": 1, "kind": "relief"}, "no kind of cause"),
    ],
)
def test_bad_lists(figure, words):
    with pytest.raises(silforge.StudyError, match=words):
        silforge.build({"format": 1, "typical": {"x": figure}})
