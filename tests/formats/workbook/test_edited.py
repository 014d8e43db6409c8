"""A workbook as people edit it gives the same study, or a message that names the cell."""

import io
import random
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from support.books import book_of, cell, errors_of, example_data, needs_office, saved, study_of, through_office
from support.helpers import close

import silforge
from silforge.formats.examples import FOLDER, example_path
from silforge.formats.loading import study_from
from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.spreadsheet.reader import read_grid
from silforge.formats.workbook import layout, write_workbook
from silforge.formats.workbook.reader import StudyReader
from silforge.study.errors import StudyError


def frequencies(study):
    result = silforge.analyse(study)
    return {each.label: each.as_designed for each in result.criteria} | {
        name: each.target.pfd for name, each in result.functions.items() if each.target
    }


def assert_same(book, name):
    expected = frequencies(silforge.load(example_path(name)))
    assert frequencies(study_of(book)) == {key: close(value, 1e-7) for key, value in expected.items()}


def rewritten(book, change):
    """Every sheet's rows of values, changed."""
    for sheet in [sheet for sheet in book if sheet.title not in (layout.GUIDE, layout.LISTS)]:
        rows = change([list(row) for row in sheet.iter_rows(values_only=True)])
        book.remove(sheet)
        new = book.create_sheet(sheet.title.upper())
        for row in rows:
            new.append(row)
    return book


def with_commas(value):
    return repr(value).replace(".", ",") if isinstance(value, float) else value


EDITS = {
    "shuffled rows": lambda rows: [rows[0], *random.Random(1).sample(rows[1:], len(rows) - 1)],
    "blank rows": lambda rows: [each for row in rows for each in ([], row)],
    "title": lambda rows: [["Plant 7"], ["Project:", "North"], [], *rows],
    "reversed columns": lambda rows: [row[::-1] for row in rows],
    "margin": lambda rows: [[None, *row] for row in rows],
    "recased headings": lambda rows: [[each and f" {each.upper().replace('_', ' ')} " for each in rows[0]], *rows[1:]],
    "repeated headings": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "decimal commas": lambda rows: [list(map(with_commas, row)) for row in rows],
    "remarks": lambda rows: [[*rows[0], "Remarks"], *([*row, row[0] and "Seen"] for row in rows[1:])],
    "own column": lambda rows: [["# checked", *rows[0]], *(["JS", *row] for row in rows[1:])],
}


@pytest.mark.parametrize("edit", EDITS)
def test_harmless_edits(edit):
    assert_same(rewritten(book_of("bowtie"), EDITS[edit]), "bowtie")


def test_sorting_keeps_the_order_of_segments_rules_and_layers():
    study = study_of(rewritten(book_of("bowtie"), lambda rows: [row[::-1] for row in [rows[0], *rows[:0:-1]]]))
    assert list(study.criteria["safety"].segments) == ["Fatalities", "Injury"]
    assert list(study.hazards["release"].consequences["asset"]) == ["Unit lost", "Repair"]
    assert study.hazards["release"].causes["intrusion"].layers == ("LIC", "operator", "trip")


@pytest.mark.parametrize(
    ("heading", "typed", "expected"),
    [
        ("lambda_du (FIT)", 600, 6e-7),
        ("Lambda DU [per year]", 0.876, 1e-4),
        ("lambda_du", "6,0E-07 /h", 6e-7),
        ("lambda_du (FIT)", "6e-7/h", 6e-7),
        ("lambda_du (/h)", "6 x 10^-7", 6e-7),
    ],
)
def test_units_in_headings_and_cells(heading, typed, expected):
    book = book_of("starter")
    cell(book["Subsystems"], 5, "lambda_du").value = typed
    cell(book["Subsystems"], 1, "lambda_du").value = heading
    assert study_of(book).subsystems["XV"].lambda_du == close(expected)


def test_percentages():
    book = book_of("starter")
    cell(book["Subsystems"], 2, "pfd").number_format = "0%"
    cell(book["Subsystems"], 3, "pfd").value = "0,1 %"
    cell(book["LOPA"], 2, "modifiers.ignition").value = 50
    cell(book["LOPA"], 1, "modifiers.ignition").value = "modifiers.ignition (%)"
    assert_same(book, "starter")


def test_the_papers_ones_and_zeros_in_the_matrix():
    book = book_of("tunnel")
    for each in (each for row in book["Matrix"]["B2:F11"] for each in row):
        each.value = int(bool(each.value))
    assert_same(book, "tunnel")


def test_a_new_row_with_new_columns():
    book = book_of("starter")
    sheet, last = book["LOPA"], book["LOPA"].max_column
    sheet.cell(1, last + 1, "Layer 9"), sheet.cell(1, last + 2, "enabling.batch")
    sheet.cell(9, last + 1, "LAH"), sheet.cell(9, last + 2, 0.5)
    for heading, value in {"hazard": "overfill", "cause": 2, "frequency": "?", "layer 2": "trip"}.items():
        cell(sheet, 9, heading).value = value
    cause = study_of(book).hazards["overfill"].causes["2"]
    assert (cause.frequency, cause.layers, cause.enabling) == (None, ("trip", "LAH"), {"batch": 0.5})


@needs_office
def test_formulas_with_stored_values(tmp_path):
    book = book_of("starter")
    cell(book["Subsystems"], 3, "pfd").value = "=D2/100"
    assert "Subsystems!D3: the formula has no stored value" in errors_of(book)
    assert_same(through_office({"s": saved(book)}, tmp_path)["s"], "starter")


@pytest.mark.parametrize(
    ("sheet", "row", "heading", "typed", "words"),
    [
        ("Subsystems", 2, "pfd", 10, "above 1"),
        ("Subsystems", 2, "pfd", "1,000", "ambiguous"),
        ("Subsystems", 2, "pfd", "low", "not a number"),
        ("Subsystems", 2, "pfd", date(2026, 1, 10), "date"),
        ("Subsystems", 2, "pfd", "#REF!", "#REF!"),
        ("Subsystems", 2, "proof_test", 12, "has no unit"),
        ("Subsystems", 3, "subsystem", "LIC", "twice, first at Subsystems!A2"),
        ("Subsystems", 1, "coverage", "covrage", 'Did you mean "coverage"?'),
        ("Subsystems", 1, "coverage", "PFD", "two columns"),
        ("Subsystems", 1, "coverage", "coverage (furlongs)", "is no column"),
        ("Functions", 2, "allocate", "LT: 0,5, XV: 0,5", "decimal comma"),
        ("Matrix", 2, "trip", "maybe", "is no mark"),
        ("Matrix", 4, "subsystem", "TL", 'Did you mean "LT"?'),
        ("Matrix", 1, "trip", "trap", 'Did you mean "trip"?'),
        ("LOPA", 3, "hazard", None, "has no hazard"),
        ("LOPA", 3, "hazard", "relaese", 'not on the sheet Hazards. Did you mean "release"?'),
        ("LOPA", 2, "layer 1", "operater", 'Did you mean "operator"?'),
        ("LOPA", 2, "layer 2", "trap", 'Did you mean "trip"?'),
        ("LOPA", 2, "modifiers", "ignition: 0.1", "given both here and at"),
        ("Segments", 3, "order", 1, "is used twice"),
        ("Segments", 3, "order", None, "is missing"),
        ("Consequences", 2, "rule", None, "needs a rule"),
        ("Consequences", 2, "rule", "not deluge and", "ends where"),
        ("Common cause", 2, "members", "LIC, LX", "not defined"),
    ],
)
def test_an_error_names_its_cell(sheet, row, heading, typed, words):
    book = book_of("bowtie")
    target = cell(book[sheet], row, heading)
    target.value = typed
    lines = errors_of(book).splitlines()
    assert any(line.startswith(f"s.xlsx:{sheet}!{target.coordinate}: ") and words in line for line in lines), lines


def test_needs_in_two_places():
    book = book_of("starter")
    cell(book["Functions"], 2, "needs").value = "LT and XV"
    assert "functions.trip.needs is given both here and at Functions!D2" in errors_of(book)


def test_nothing_drops_out_in_silence():
    book = book_of("bowtie")
    book["Common cause"].title = "CCF"
    book["Hazards"].cell(2, 40, 0.5)
    cell(book["LOPA"], 2, "layer 2").font = Font(strike=True)
    book["LOPA"].merge_cells("E3:F3")
    book["Subsystems"].move_range("A2:D2", rows=-1, cols=0)
    book["Segments"].insert_rows(1)
    book["Segments"].move_range("A3:D3", rows=-2)
    errors = errors_of(book)
    for words in (
        "like those of Common cause",
        "no heading",
        "struck through",
        "merged across",
        "Restore",
        "above the",
    ):
        assert words in errors


def test_notes_on_what_is_hidden_or_left_out():
    book = book_of("starter")
    book.create_sheet("Minutes")["A1"] = "Met on Monday"
    book.create_sheet("# Sums")["A1"] = "=1+1"
    book["LOPA"].row_dimensions[2].hidden = True
    book["Subsystems"]["A9"] = "Total"
    del book["Guide"]
    assert_same(book, "starter")
    places = [note.split(": ")[0].removeprefix("s.xlsx:") for note in study_of(book).origin.notes]
    assert places == ["Minutes!A1", "Subsystems!A9", "LOPA!A2"]


def test_a_foreign_sheet_goes_to_the_importer():
    study = silforge.load(FOLDER / "imports" / "lopa-iec-61511.csv")
    assert study.hazards
    assert study.origin.notes


WORDS = [
    *layout.SUBSYSTEMS.main,
    "key",
    "value",
    "order",
    "layer 1",
    "layers",
    "modifiers",
    "hazards",
    "waivers.0.code",
]
WORDS += ["modifiers.ignition.probability", "hazards.release.causes", "subsystems.LIC.pfd.x", "rule", "LIC", "release"]
WORDS += [
    "yaml:",
    "yaml: [a]",
    "yaml: {a: {}}",
    "{",
    "[]",
    "a: b",
    "?",
    "#",
    '"',
    "x",
    "²",
    "1,5 h",
    "1e999",
    "a.b",
    ".",
]
VALUES = st.one_of(
    st.sampled_from(WORDS), st.text(min_size=1, max_size=8), st.floats(-1e300, 1e300), st.booleans(), st.none()
)
BOWTIE = write_workbook(example_data("bowtie"))
SHEETS = read_grid(BOWTIE, "s.xlsx")


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.sampled_from(range(len(SHEETS))), st.integers(1, 4), st.integers(1, 9), VALUES), max_size=8)
)
def test_any_cells_give_a_study_or_located_errors(edits):
    sheets = [type(sheet)(sheet.file, sheet.name, {n: dict(row) for n, row in sheet.rows.items()}) for sheet in SHEETS]
    for number, row, column, value in edits:
        cells = sheets[number].rows.setdefault(row, {})
        cells[column] = Cell(sheets[number].place(row, column), value)
        if value is None and len(cells) > 1:
            del cells[column]
    try:
        assert study_from(StudyReader(sheets, "s.xlsx").document, FOLDER).format == 1
    except StudyError as error:
        assert all(problem.place and problem.message for problem in error.problems)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.data())
def test_a_damaged_part_never_crashes(data):
    damaged = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOWTIE)) as source, zipfile.ZipFile(damaged, "w") as copy:
        victim = data.draw(st.sampled_from([name for name in source.namelist() if name.endswith((".xml", ".rels"))]))
        for name in source.namelist():
            content = source.read(name)
            if name == victim:
                at = data.draw(st.integers(0, len(content)))
                content = (
                    content[:at] + data.draw(st.binary(max_size=3)) + content[at + data.draw(st.integers(0, 40)) :]
                )
            copy.writestr(name, content)
    with suppress(StudyError):
        assert study_of(damaged.getvalue()).format == 1


@pytest.mark.parametrize("code", ['0.0E+00"/h"', '0.0E+00" per hour"', "0.0E+00\\ /\\h"])
def test_a_unit_that_only_the_number_format_shows_counts(code):
    book = book_of("subsea-separator")
    frequency = next(each for each in book["LOPA"][2] if each.value in (0.1, "0.1/yr"))
    frequency.value, frequency.number_format = 1e-5, code
    assert study_of(book).hazards["release"].causes["high_level"].frequency == close(0.0876)


def test_text_struck_through_within_a_cell_is_refused():
    book = book_of("subsea-separator")
    cell(book["LOPA"], 2, "layer 2").value = CellRichText(TextBlock(InlineFont(strike=True), "PL1"))
    assert "LOPA!F2: the cell is struck through" in errors_of(book)
