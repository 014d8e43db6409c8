"""`silforge convert`."""

import shutil

import pytest
from support.helpers import close, command

import silforge
from silforge.formats.examples import FOLDER, example_path

TREE = """<opsa-mef><define-fault-tree name="t"><define-gate name="top"><or>
<basic-event name="a"/><basic-event name="b"/></or>
</define-gate><define-basic-event name="a"><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="0.2"/></define-basic-event></define-fault-tree></opsa-mef>"""


def test_it_never_overwrites_unasked(tmp_path):
    output = tmp_path / "s.xlsx"
    output.write_text("mine")
    refused = command("convert", example_path("tunnel"), output)
    assert (refused.exit_code, output.read_text()) == (2, "mine")
    assert "--force" in refused.stderr
    assert command("convert", example_path("tunnel"), output, "--force").exit_code == 0
    assert silforge.load(output).title == "Road tunnel fire"
    assert "the study itself" in command("convert", output, output, "--force").stderr


@pytest.mark.parametrize("ending", ["xlsx", "yaml"])
def test_includes_and_trees_are_found_from_another_folder(tmp_path, ending):
    shutil.copytree(FOLDER / "shared", tmp_path / "a" / "shared")
    (tmp_path / "a" / "t.xml").write_text(TREE)
    (tmp_path / "a" / "s.yaml").write_text(
        "format: 1\ninclude: shared/company.yaml\nsubsystems: {T: {tree: {file: t.xml}}}"
    )
    (tmp_path / "b").mkdir()
    assert command("convert", tmp_path / "a" / "s.yaml", tmp_path / "b" / f"s.{ending}").exit_code == 0
    study = silforge.load(tmp_path / "b" / f"s.{ending}")
    assert (study.include, list(study.tables)) == (("../a/shared/company.yaml",), ["company-matrix"])
    assert silforge.analyse(study).subsystems["T"].pfd == close(1 - 0.9 * 0.8)


@pytest.mark.parametrize("ending", ["xlsx", "yaml"])
@pytest.mark.parametrize("source", sorted((FOLDER / "imports").iterdir()), ids=lambda path: path.name)
def test_an_import_keeps_its_figures_and_shows_its_notes(source, ending, tmp_path):
    imported, output = silforge.load(source), tmp_path / f"s.{ending}"
    assert command("convert", source, output).stderr.splitlines() == list(imported.origin.notes)
    assert dict(silforge.load(output)) == dict(imported)


def test_columns_of_a_foreign_sheet(tmp_path):
    (tmp_path / "l.csv").write_text("Ursache;Folge;F\nVentil;Brand;0,1\n")
    columns = ["--column", "Ursache=cause", "--column", "Folge=consequence", "--column", "F=frequency"]
    assert command("convert", tmp_path / "l.csv", tmp_path / "s.yaml", *columns).exit_code == 0
    assert [each.frequency for each in silforge.analyse(silforge.load(tmp_path / "s.yaml")).hazards.values()] == [0.1]


def test_open_psa(tmp_path):
    assert command("convert", example_path("tunnel"), tmp_path / "t.xml").exit_code == 0
    assert command("tree", tmp_path / "t.xml").exit_code == 0
    assert "silforge tree" in command("convert", tmp_path / "t.xml", tmp_path / "s.yaml").stderr


@pytest.mark.parametrize(
    ("text", "arguments", "words"),
    [
        ("format: 1", ["s.pdf"], "End the name in .yaml, .xlsx or .xml"),
        ("format: 1", ["s.xlsx", "--sheet", "A"], "Leave out --column and --sheet"),
        ("format: 1", ["none/s.xlsx"], "Check that the folder exists"),
        ("format: 1\nsubsystems: {A: {pfd: 2}}", ["s.xlsx"], "in.yaml:2:"),
        ("format: [1  # a", ["s.xlsx"], "not valid YAML"),
    ],
)
def test_refusals_write_nothing(text, arguments, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.yaml").write_text(text)
    refused = command("convert", "in.yaml", *arguments)
    assert (refused.exit_code, [path.name for path in tmp_path.iterdir()]) == (2, ["in.yaml"])
    assert words in refused.stderr
