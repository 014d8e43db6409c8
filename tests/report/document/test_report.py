"""What a report holds, and how it is written."""

import hashlib
import os
import random
import re
import shutil
import subprocess
import sys
from html import unescape
from pathlib import Path

import pytest
from click.testing import CliRunner
from defusedxml import ElementTree
from support.random_studies import random_study

import silforge
from silforge.cli.main import cli
from silforge.formats.examples import FOLDER, example_path
from silforge.report.document import context
from silforge.report.drawings.canvas import text_width, wrapped
from silforge.report.html import render_report

CRITERIA = {"safety": {"segments": {"Death": {"tolerable": 1e-5}}}}


def words_of(page):
    """The text of a report, with its drawings checked to be well-formed."""
    for svg in re.findall("<svg.*?</svg>", page):
        assert not re.search(r"\b(nan|inf)\b", svg)
        ElementTree.fromstring(svg)
    body = re.sub("</?(span|wbr)>", "", page.split("</head>")[1])
    text = " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())
    assert not re.search(r"\b(None|nan)\b", text)
    return text


def report_of(**sections):
    return words_of(render_report(silforge.analyse(silforge.build({"format": 1, **sections}))))


def example(name):
    return words_of(render_report(silforge.analyse(silforge.load(example_path(name)))))


def lopa(layers, **cause):
    return {"causes": {"c": {"frequency": 0.1, "layers": layers, **cause}}, "consequences": {"safety": "Death"}}


def test_the_same_study_gives_the_same_bytes_from_any_folder(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "copy")
    with (tmp_path / "copy" / "uncertain.yaml").open("a") as file:
        file.write("\nwaivers: [{code: weak-layer, where: nowhere, justification: Raises a finding with a place.}]\n")
    pages = []
    for seed, folder, study in ((1, tmp_path, "copy/uncertain.yaml"), (2, tmp_path / "copy", "uncertain.yaml")):
        command = [sys.executable, "-m", "silforge", "run", study, "--report", "out.html"]
        subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONHASHSEED": str(seed)}, check=True)
        pages.append((folder / "out.html").read_bytes())
    assert pages[0] == pages[1]
    assert re.search(r"uncertain\.yaml:\d+", words_of(pages[0].decode()))


def test_a_failed_write_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    path = tmp_path / "report.html"
    path.write_text("the earlier report")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    done = CliRunner().invoke(cli, ["run", str(example_path("bop")), "--report", str(path)])
    assert (done.exit_code, path.read_text(), list(tmp_path.iterdir())) == (2, "the earlier report", [path])
    assert "No space left on device" in done.output


def test_it_can_be_traced():
    text = example("gas-compressor")
    for name in ("gas-compressor.yaml", "shared/company.yaml"):
        assert f"{name} {hashlib.sha256(Path(FOLDER, name).read_bytes()).hexdigest()}" in text
    for phrase in (f"silforge {silforge.__version__}", "criteria.safety.rule: each-segment", "from an example table"):
        assert phrase in text
    assert "the target itself: SIL 2; PFD ≤ 5.00e-3" in text
    assert "Graphs and matrices." in text
    assert "Human tasks." not in text


def test_a_sheet_holds_what_operations_must_inherit():
    text = example("bowtie")
    sheet = text[text.rindex("Requirements for each function") : text.index("Water deluge (deluge) Required")]
    for phrase in (
        "SIL 1: PFD ≤ 0.0486",
        "Low demand",
        "Proof-test interval 1 year",
        "Level control loop LIC 0.1",
        "occupancy (safety) For every cause 0.5",
        "sphere nearly full (enabling) For wrong_line_up 0.2",
        "(GD): coverage 90%",
        "(deluge): effectiveness 95%",
        "Common cause of LIC and LT β 2%",
        "Justification: The controller is shared on purpose",
    ):
        assert phrase in sheet


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("tunnel", ["function-by-subsystem matrix", "Event tree from fire", "Floor 4.90e-4", "Input raised"]),
        ("starter", ["1.00e-5/yr / 2.00e-3/yr = 5.00e-3", "PFD(t), peak", "Fault tree of trip"]),
        ("gas-compressor", ["F-N curve", "with the path taken"]),
        ("uncertain", ["10,000 samples", "seed 1", "Samples of"]),
        ("trip-options", ["Options, best first", "Justified spend", "test_twice and fence"]),
        ("tunnel-costs", ["The least cost is 384.83, against 409.74"]),
    ],
)
def test_each_method_that_a_study_uses_is_there(name, phrases):
    text = example(name)
    assert [phrase for phrase in phrases if phrase not in text] == []


@pytest.mark.parametrize(
    ("sections", "phrase"),
    [
        ({}, "nothing to judge"),
        ({"hazards": {"H": {}}}, "is not determined"),
        ({"subsystems": {"V": {"lambda_du": 0, "proof_test": "1 yr"}}}, "Hardware by both models"),
        ({"functions": {"F": {"target": {"pfh": 5e-7}, "mode": "high", "pfh": 6e-7}}}, "PFH 6.00e-7/h"),
        ({"functions": {"F": {"allocate": True}}, "hazards": {"H": lopa(["F"], frequency=None)}}, "Still to be given"),
        ({"functions": {"F": {"allocate": True}}, "hazards": {"H": lopa(["F"], frequency=0)}}, "not needed"),
        ({"functions": {"F": {"allocate": True}}, "hazards": {"H": lopa(["F"], frequency=1e3)}}, "High demand"),
        ({"functions": {"F": {"allocate": True, "coverage": 0.9}}, "hazards": {"H": lopa(["F"])}}, "out of reach"),
        ({"functions": {"F": {"target": {"sil": 2}}}, "hazards": {"H": lopa(["F"])}}, "no design yet"),
        ({"subsystems": {"A": {"pfd": 0}}, "hazards": {"H": lopa(["A"])}}, "is tolerable"),
    ],
)
def test_unfinished_and_odd_studies(sections, phrase):
    assert phrase in report_of(criteria=CRITERIA, **sections)


@pytest.mark.parametrize("path", sorted((FOLDER / "imports").iterdir()), ids=lambda path: path.name)
def test_an_imported_file_has_a_report_with_the_readers_notes(path):
    study = silforge.load(path)
    text = words_of(render_report(silforge.analyse(study)))
    assert str(FOLDER) not in text
    assert [note for note in study.origin.notes if " ".join(note.split()[-4:]) not in text] == []


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 7, 8, 9, 10])
def test_any_study_has_a_report(seed):
    assert "Traceability" in words_of(
        render_report(silforge.analyse(silforge.build(random_study(random.Random(seed)))))
    )


def test_a_large_study_keeps_every_table_and_says_what_it_leaves_out():
    count = context.MOST_HAZARDS_RERUN + 1
    functions = {f"F{n}": {"allocate": True, "pfd": 1e-2 if n == 150 else 1e-5} for n in range(count)}
    hazards = {f"H{n}": lopa([f"F{n}"]) for n in range(count)}
    hazards["H0"] = lopa(["F0"], frequency={"distribution": "uniform", "low": 0.1, "high": 0.2})
    text = report_of(criteria=CRITERIA, functions=functions, hazards=hazards)
    assert (text.count("LOPA worksheet of"), text.count("Bowtie of")) == (count, context.MOST_PICTURED)
    assert "Bowtie of H150 " in text
    assert re.search("Why Section (\\S+)", text)[1] == "F150"
    left_out = text[text.rindex("Left out of this report") :]
    for phrase in (f"{count - context.MOST_PICTURED} hazards", "Monte Carlo", "fault trees"):
        assert phrase in left_out
    assert "Target PFD of F150 with each input halved and doubled" in text


def test_wrapped_text_fits_and_keeps_the_end_of_a_tag():
    lines = wrapped("PLATFORM_A.MODULE_23.HP_SEPARATOR.PT-101B", 80, 2)
    assert (len(lines), lines[1].endswith("101B"), "…" in lines[1]) == (2, True, True)
    assert max(map(text_width, lines)) <= 80
    assert wrapped("High-level trip", 80, 2) == ["High-level trip"]
