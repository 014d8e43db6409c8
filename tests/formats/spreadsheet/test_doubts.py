"""What a cell shows beside its number, and what a workbook says of its formulas."""

import io
import zipfile

import pytest
import xlsxwriter

from silforge.formats.spreadsheet.numbers import cell_figure, parse_figure, parse_number
from silforge.formats.spreadsheet.reader import read_grid


def one_cell(value, code="General", **changes):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        extra = [0.25] if str(value).startswith("=") else []
        book.add_worksheet().write(0, 0, value, book.add_format({"num_format": code}), *extra)
    changed = io.BytesIO()
    with zipfile.ZipFile(file) as source, zipfile.ZipFile(changed, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            if change := changes.get(name.rpartition("/")[2].removesuffix(".xml")):
                assert change[0] in text
                text = text.replace(*change)
            target.writestr(name, text)
    (sheet,) = read_grid(changed.getvalue(), "a.xlsx")
    return sheet.cell(1, 1)


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        *[(f'0.0E+00" {unit}"', "/h") for unit in ("h⁻¹", "1/h", "h-1", "h^-1", "(1/h)", "[/h]", "failures/h")],
        (r"0.0E+00\ \/\h\r", "/hr"),
        (r"0.0E+00\ \h⁻¹", "/h"),
        ('General" per year"', "/year"),
        ('0.0000" p.a."', "/yr"),
        ("0.0000 [$FIT]", "fit"),
        ('[>=1]0" /yr";0.0E+00" /h"', "/h"),
        ('[Red]0.0" months";;"-"', "months"),
    ],
)
def test_a_unit_in_a_number_format_is_part_of_the_figure(code, unit):
    cell = one_cell(1e-4, code)
    assert (cell_figure(cell), cell.doubt) == ((1e-4, unit), "")


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [(2, '"SIL "0', "SIL 2"), (5, '0"%"', "5%"), (50, '"1 in "0" years"', "1 in 50 years"), ("3", '@" /h"', "3 /h")],
)
def test_words_that_are_read_as_shown(value, code, text):
    assert one_cell(value, code).text == text


@pytest.mark.parametrize("code", ['0.0" pro Stunde"', '0"E-06"', '"1E-"0', "0.0,", '"Yes";;"No"', ";;;", '0" Pa"'])
def test_any_other_words_are_a_doubt(code):
    cell = one_cell(3, code)
    assert cell.value == 3
    assert "number format" in cell.doubt


@pytest.mark.parametrize("value", [0, 3, -3])
@pytest.mark.parametrize(
    "code",
    ["@", "0.00E+00", "# ?/?", r"#\ ??/??", '_($* #,##0_);_($* (#,##0);_($* "-"_);_(@_)', "[$€-407] #,##0", "0;-0;;@"],
)
def test_ordinary_formats_are_no_doubt(value, code):
    cell = one_cell(value, code)
    assert (cell.value, cell.doubt) == (value, "")


@pytest.mark.parametrize(
    ("settings", "stale"),
    [
        ("", False),
        ('calcMode="manual"', False),
        ('calcMode="manual" calcOnSave="0"', True),
        ('calcCompleted="0"', True),
        ('fullCalcOnLoad="1"', True),
    ],
)
def test_formulas_that_are_not_calculated(settings, stale):
    change = ('fullCalcOnLoad="1"', settings)
    assert ("not calculated" in one_cell("=B1", workbook=change).doubt) == stale
    assert not one_cell(0.25, workbook=change).doubt


def test_empty_attributes_and_modules_are_no_damage():
    assert one_cell(3, "0.0", sheet1=(' s="1"', ' s="" t=""')).value == 3
    module = '<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    assert one_cell(3, workbook=("</sheets>", module)).value == 3


@pytest.mark.parametrize(
    ("text", "figure"),
    [
        *[(text, (1e-5, "")) for text in ("≤ 1e-5", "<=1E-05", "< 1 x 10-5", "1e-5*", "1 in 100,000", "1/100,000")],
        *[(text, (1e-5, "/yr")) for text in ("1e-5 pa", "≤1e-5 p.a.", "1e-5/yr (Note 2)", "1e-5 1/yr", "10⁻⁵ yr⁻¹")],
        ("0.1 (Note 1)", (0.1, "")),
        ("1/10", (0.1, "")),
        ("1 in 100,000 years", (1e-5, "/years")),
        ("once every 10 yr", (0.1, "/yr")),
        ("1/10 yr", (0.1, "/yr")),
        ("0.11/h", (0.11, "/h")),
        ("1/yr", (1, "/yr")),
        ("1e- 1/yr", (0.1, "/yr")),
        ("500 FIT", (500, "fit")),
        ("1,5 years", (1.5, "years")),
    ],
)
def test_figures_as_people_write_them(text, figure):
    assert parse_figure(text) == figure


@pytest.mark.parametrize("text", ["≤ 100", "<90%", "≥ 0.1", "0.1 (0.01)", "1 in 10 starts", "1 in 10.000", "1 in 0"])
def test_figures_whose_meaning_is_not_certain(text):
    with pytest.raises(ValueError, match=r"bound|not a number|ambiguous"):
        parse_figure(text)


def test_a_plain_number_never_drops_a_unit():
    with pytest.raises(ValueError, match="not a number"):
        parse_number("1 in 10 years")
