"""The specification as a file: from the command and from Python, and its two sheets of the results workbook."""

import re

import openpyxl
import pytest
from support.helpers import command, example, run

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.report.document.srs import srs_of

SEPARATOR = example_path("separator-trips")


def page(tmp_path, result):
    silforge.write_srs(result, tmp_path / "srs.html")
    return (tmp_path / "srs.html").read_text(encoding="utf-8")


def test_the_command_and_python_write_the_same(tmp_path):
    assert command("run", SEPARATOR, "--srs", tmp_path / "run.html").exit_code == 0
    text = page(tmp_path, silforge.load(SEPARATOR))
    assert text == (tmp_path / "run.html").read_text(encoding="utf-8")
    assert "All 64 items of 2 functions are given." in text
    assert "clause 10.3.2, second-hand" in text
    assert "to be given" not in text


def test_another_ending_is_refused(tmp_path):
    refused = command("run", SEPARATOR, "--srs", tmp_path / "srs.xlsx")
    assert (refused.exit_code, list(tmp_path.iterdir())) == (2, [])
    with pytest.raises(silforge.StudyError, match="must end in"):
        silforge.write_srs(silforge.load(SEPARATOR), tmp_path / "srs.txt")


@pytest.mark.parametrize("name", example_names())
def test_the_count_is_that_of_the_marks(name):
    chapters = {
        chapter.key[0]: chapter for chapter in srs_of(silforge.analyse(silforge.load(example_path(name)))).chapters
    }
    tables = [block for sheet in chapters["functions"].sections for block in sheet.blocks if block.kind == "table"]
    marks = sum(row[1].text == "to be given" for table in tables for row in table.rows)
    said = re.match(r"Not complete: (\d+) of", chapters["summary"].blocks[0].text)
    assert marks == (int(said[1]) if said else 0)
    assert marks == (sum(int(row[2].text) for row in chapters["to-give"].blocks[1].rows) if said else 0)


def test_a_study_without_functions_says_so(tmp_path):
    assert "no safety function to specify" in page(tmp_path, run({"format": 1, "subsystems": {"A": {"pfd": 0.1}}}))


def test_users_text_stays_text(tmp_path):
    data = example("separator-trips")
    data["srs"]["reset"] = data["subsystems"]["K-201"]["action"] = "=1+<script>"
    result = run(data)
    assert "<script>" not in page(tmp_path, result)
    silforge.write_report(result, tmp_path / "results.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "results.xlsx")["Cause and effect"]["H5"]
    assert (cell.value, cell.data_type) == ("=1+<script>", "s")


def test_the_results_workbook_has_the_matrix_and_the_plan(tmp_path):
    silforge.write_report(silforge.load(SEPARATOR), tmp_path / "results.xlsx")
    book = openpyxl.load_workbook(tmp_path / "results.xlsx")
    assert [row[3:] for row in book["Cause and effect"].iter_rows(min_row=4, values_only=True)] == [
        ("vote", "trip point", "XV-101", "XV-102", "K-201"),
        (None, "action", "Close", "Close", "Open"),
        ("2oo3", "62 barg, rising", "X", "X", None),
        ("1oo1", "80%, rising", None, None, "X"),
    ]
    assert [row[3:7] for row in book["Test plan"].iter_rows(values_only=True) if row[0] == "XV-101"] == [
        ("Partial test", "3 months", 2190, 0.6),
        ("Proof test", "1 year", 8760, 0.9),
        ("Overhaul or renewal", "10 years", 87600, 1),
    ]


def test_the_text_survives_a_study_workbook(tmp_path):
    study = silforge.load(SEPARATOR).with_changes(
        {"srs.reset": "First line.\nSecond: 1, 2; [3] # 4", "srs.security": "No"}
    )
    silforge.save(study, tmp_path / "study.xlsx")
    again = silforge.load(tmp_path / "study.xlsx")
    assert (again.srs, again.functions, again.subsystems) == (study.srs, study.functions, study.subsystems)


def test_a_wrong_principle_is_refused():
    with pytest.raises(silforge.StudyError, match="Write de-energise or energise"):
        silforge.build({"format": 1, "srs": {"trip_principle": "fail open"}})
