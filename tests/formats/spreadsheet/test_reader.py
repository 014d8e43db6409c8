import datetime
import re
from contextlib import suppress

import pytest
from formats.importing.import_files import patched, workbook
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from silforge.formats.spreadsheet.numbers import cell_number, has_decimal_commas, parse_number
from silforge.formats.spreadsheet.reader import read_grid
from silforge.study.errors import StudyError

TABLE = [["Cause", "Frequency, per year", "Note"], ["Kühler; leak", "0,1", "=1+1"], ["Fire", "1,00E-04", "a\nb"]]
SMALL = workbook([["a", 1]])


def texts(sheet):
    return [[cell.text for cell in row.values()] for row in sheet.rows.values()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_csv_in_any_encoding_and_with_any_separator(encoding, separator):
    lines = [separator.join(f'"{t}"' if separator in t or "\n" in t else t for t in row) for row in TABLE]
    (sheet,) = read_grid("\r\n".join(lines).encode(encoding), "a.csv")
    assert texts(sheet) == TABLE


def test_csv_places_are_lines():
    (sheet,) = read_grid(b'sep=;\na;b\n"two\nlines" ;c\n\nd;e\n', "a.csv")
    assert [row[2].place for row in sheet.rows.values()] == ["a.csv:2", "a.csv:3", "a.csv:6"]


@pytest.mark.parametrize("rest", [b"e,f\n", b'e,f\n"g",h\n'])
def test_a_stray_quotation_mark_does_not_swallow_rows(rest):
    with pytest.raises(StudyError, match=r"a\.csv:2: a quotation mark"):
        read_grid(b'a,b\n"c,d\n' + rest, "a.csv")


def test_what_a_workbook_knows_of_its_cells():
    def change(sheet):
        sheet["B1"].number_format = "0.0%"
        sheet["A2"].font = Font(strike=True)
        sheet.merge_cells("A1:A1")
        sheet.merge_cells("C1:C2")
        sheet.row_dimensions[2].hidden = True
        sheet.column_dimensions["B"].hidden = True
        sheet["D1"].number_format = '0.0E+00" /yr"'

    (sheet,) = read_grid(workbook([[" a\xa0", 0.1, "both", 1e-3], ["old", True]], change), "a.xlsx")
    assert texts(sheet) == [["a", "0.1", "both", "0.001 /yr"], ["old", "true", "both"]]
    assert sheet.cell(1, 2).percent and sheet.cell(2, 1).struck and not sheet.cell(1, 1).struck
    assert (sheet.cell(2, 3).merged, sheet.cell(2, 3).place) == (True, "a.xlsx:LOPA!C1")
    assert (sheet.hidden_rows, sheet.hidden_columns) == ({2}, {2})
    assert sheet.cell(9, 28).place == "a.xlsx:LOPA!AB9"


@pytest.mark.parametrize(
    ("value", "message"),
    [("=B1*2", "no stored value"), ("#REF!", "error #REF!"), (datetime.date(2024, 1, 10), "date 2024-01-10")],
)
def test_cells_that_hold_no_usable_number(value, message):
    (sheet,) = read_grid(workbook([[value]]), "a.xlsx")
    with pytest.raises(ValueError, match=message):
        cell_number(sheet.cell(1, 1))


def test_a_formula_gives_its_stored_value_but_not_a_placeholder():
    def stored(value):
        content = patched(workbook([["=B1"]]), lambda xml: re.sub(b"<v ?/>|<v></v>", b"<v>%s</v>" % value, xml))
        return read_grid(content, "a.xlsx")[0].cell(1, 1)

    assert cell_number(stored(b"0.25")) == 0.25
    assert "no stored value" in stored(b"0").problem


def test_a_huge_sparse_sheet_costs_only_its_filled_cells():
    merge = b'</sheetData><mergeCells><mergeCell ref="A1:A1048576"/></mergeCells>'
    content = workbook([["a"]], lambda sheet: sheet.cell(1_048_576, 16_384, "z"))
    (sheet,) = read_grid(patched(content, lambda xml: xml.replace(b"</sheetData>", merge)), "a.xlsx")
    assert texts(sheet) == [["a"], ["a", "z"]]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: SMALL[:900], "damaged"),
        (lambda: b"", "damaged"),
        (lambda: patched(SMALL, lambda xml: xml[:-20]), "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (lambda: patched(SMALL, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml), "entities"),
        (lambda: patched(SMALL, lambda xml: xml + b" " * 100_000_001), "limit of 100 MB"),
        (lambda: patched(SMALL, lambda xml: b"<a>" * 100), "limit of 40 levels"),
        (lambda: patched(SMALL, lambda xml: b"<a>" + b"<b/>" * 4_000_001), "XML elements"),
    ],
)
def test_files_that_are_refused(make, message):
    with pytest.raises(StudyError, match=rf"a\.xlsx: .*{message}"):
        read_grid(make(), "a.xlsx")


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.integers(0, len(SMALL) - 1), st.binary(min_size=1, max_size=4))
def test_a_corrupted_workbook_is_read_rightly_or_refused(at, junk):
    with suppress(StudyError):
        sheets = read_grid(SMALL[:at] + junk + SMALL[at + len(junk) :], "a.xlsx")
        assert texts(sheets[0]) == [["a", "1"]]


@pytest.mark.parametrize(
    "text",
    [
        "0.001",
        "0,001",
        "０．００１",
        ".001",
        "1,00E-03",
        "1,00E- 03",
        "1e−3",
        "0,1 %",
        "1/1000",
        "10^-3",
        "1 x 10-3",
        "1×10⁻³",
    ],
)
def test_ways_to_write_a_thousandth(text):
    assert parse_number(text) == 0.001


@pytest.mark.parametrize("text", ["1 234 567", "1,234,567", "1.234.567,0", "1'234'567", "1,234,567.00"])
def test_grouped_digits(text):
    assert parse_number(text) == 1234567


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,000", "ambiguous: it may be 1000 or 1"),
        ("10E-3", "often stands for 1E-3"),
        ("10-Jan", "a date"),
        ("01.10.2024", "a date"),
        ("1e-999", "too small"),
        *[(text, "not a number") for text in ("nan", "inf", "10-3", "1/0", "0.1 0.1", ">0.1", "1_0", "", "0,1,2")],
    ],
)
def test_numbers_that_are_refused(text, message):
    with pytest.raises(ValueError, match=message):
        parse_number(text)


def test_a_point_before_three_digits_is_ambiguous_among_decimal_commas():
    assert has_decimal_commas(read_grid(b"a\tb\n0,1\t1.000", "a.csv")[0])
    assert has_decimal_commas(read_grid(b"a;b\n1;1.000", "a.csv")[0])
    assert parse_number("1.000") == 1
    with pytest.raises(ValueError, match="ambiguous"):
        parse_number("1.000", decimal_commas=True)
