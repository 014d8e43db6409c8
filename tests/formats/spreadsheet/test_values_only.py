"""Workbooks in the other formats. LibreOffice makes the .xls and .ods files; it cannot write .xlsb."""

import datetime
import io
import struct
import subprocess
import zipfile

import pytest
from formats.importing.import_files import patched, workbook
from support.books import OFFICE, book_of, cell, errors_of, needs_office, study_of, written

import silforge
from silforge.formats.spreadsheet.durations import parse_duration
from silforge.formats.spreadsheet.reader import read_grid
from silforge.study.errors import StudyError

ROWS = [[], [None, "Kühler", 1e-5, True], [None, None, 3, datetime.date(2024, 1, 10)]]
LOPA = [["Consequence", "Tolerable frequency", "Cause", "Frequency", "IPL 1 PFD"], ["Fire", 1e-2, "Leak", 0.1, 0.01]]


@pytest.fixture(scope="module", params=["xls", "ods"])
def converted(request, tmp_path_factory):
    def change(sheet):
        sheet.merge_cells("B2:B3")
        sheet.parent.create_sheet("Old").sheet_state = "hidden"

    folder = tmp_path_factory.getbasetemp()
    files = {"cells": workbook(ROWS, change), "lopa": workbook(LOPA), "study": written("tunnel")}
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", request.param, *(f"{name}.xlsx" for name in files)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=120)
    return {name: folder / f"{name}.{request.param}" for name in files}


@needs_office
def test_values_and_places(converted):
    file = converted["cells"]
    sheet, hidden = read_grid(file.read_bytes(), file.name)
    assert [each.value for each in sheet.rows[2].values()] == ["Kühler", 1e-5, True]
    assert (sheet.cell(3, 3).value, sheet.cell(3, 3).place) == (3.0, f"{file.name}:LOPA!C3")
    assert (sheet.cell(3, 4).text, sheet.cell(3, 4).date) == ("2024-01-10", True)
    assert sheet.cell(3, 2).merged != ("merged cells" in sheet.limits)
    assert hidden.hidden and not sheet.hidden


@needs_office
def test_a_study_opens_whole_but_waits_for_what_cannot_be_seen(converted):
    study = silforge.load(converted["study"])
    (action,) = study.actions.values()
    assert action.blocking and "units and percent signs in number formats" in action.text
    original = silforge.load(converted["study"].with_suffix(".xlsx"))
    assert (study.hazards, study.subsystems) == (original.hazards, original.subsystems)


@needs_office
def test_a_lopa_sheet_does_not_pass_on_what_cannot_be_seen(converted):
    assert silforge.analyse(silforge.load(converted["lopa"].with_suffix(".xlsx"))).passed
    assert not silforge.analyse(silforge.load(converted["lopa"])).passed


@needs_office
def test_a_file_that_is_cut_short_is_refused(converted):
    with pytest.raises(StudyError, match="damaged"):
        read_grid(converted["cells"].read_bytes()[:1500], converted["cells"].name)


def xlsb(cells):
    """The least that an .xlsb workbook holds, with numbers by row and column, from 0."""

    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(0x81) + record(0x94, bytes(16)) + record(0x91)
    for (row, column), number in cells.items():
        sheet += record(0, struct.pack("<I", row) + bytes(13)) + record(5, struct.pack("<IId", column, 0, number))
    links = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
    listed = record(0x9C, bytes(8) + text("rId1") + text("LOPA"))
    parts = {
        "_rels/.rels": links.format(f"{kinds}officeDocument", "xl/workbook.bin"),
        "xl/workbook.bin": record(0x83) + record(0x8F) + listed + record(0x90) + record(0x9D) + record(0x84),
        "xl/_rels/workbook.bin.rels": links.format(f"{kinds}worksheet", "worksheets/sheet1.bin"),
        "xl/worksheets/sheet1.bin": sheet + record(0x92) + record(0x82),
    }
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_binary_workbook():
    (sheet,) = read_grid(xlsb({(1, 2): 0.25}), "a.xlsb")
    assert (sheet.cell(2, 3).value, sheet.cell(2, 3).place) == (0.25, "a.xlsb:LOPA!C2")


def test_cells_in_far_corners_are_refused_and_end_nothing():
    with pytest.raises(StudyError, match="too far apart"):
        read_grid(xlsb({(0, 0): 1, (1_048_575, 16_383): 2}), "a.xlsb")


def test_the_limit_on_unpacking_holds():
    with pytest.raises(StudyError, match="limit of 100 MB"):
        read_grid(patched(xlsb({}), lambda part: bytes(100_000_001), "xl/workbook.bin"), "a.xlsb")


def test_a_template_and_exports_that_are_named_as_workbooks(tmp_path):
    (tmp_path / "a.xltx").write_bytes(workbook(LOPA, lambda sheet: setattr(sheet.parent, "template", True)))
    assert silforge.analyse(silforge.load(tmp_path / "a.xltx")).passed
    assert read_grid(b"a\tb\n1\t2", "a.xls")[0].cell(2, 2).text == "2"
    with pytest.raises(StudyError, match="web page or XML"):
        read_grid(b"<html><table>", "a.xls")


@pytest.mark.parametrize(
    ("value", "code", "per_year"),
    [(1e-4, '0.0E+00" h⁻¹"', 0.876), ("1e-4 1/h", "@", 0.876), ("0.2 pa", "@", 0.2), ("1 in 5 years", "@", 0.2)],
)
def test_units_in_a_study_workbook(value, code, per_year):
    book = book_of("tunnel")
    frequency = cell(book["Hazards"], 2, "frequency")
    frequency.value, frequency.number_format = value, code
    (hazard,) = study_of(book).hazards.values()
    assert hazard.frequency == pytest.approx(per_year, rel=1e-12, abs=0)


@pytest.mark.parametrize(("value", "code", "error"), [(1e-4, '0.0" je Stunde"', "adds"), ("≤ 0.1", "@", "a bound")])
def test_a_doubt_in_a_study_workbook_is_an_error(value, code, error):
    book = book_of("tunnel")
    frequency = cell(book["Hazards"], 2, "frequency")
    frequency.value, frequency.number_format = value, code
    assert f"Hazards!{frequency.coordinate}" in errors_of(book) and error in errors_of(book)


@pytest.mark.parametrize(
    ("text", "time"),
    [("Annual", "1 yr"), ("every 2 years", "2 years"), ("6-monthly", "6 month"), ("< 5 sec", "5 sec"), ("3", "3 h")],
)
def test_lengths_of_time(text, time):
    assert parse_duration(text, "h") == time


@pytest.mark.parametrize("text", ["12", "biannual", "2/yr", "12 m", "at turnaround", "> 5 s", "1-2 years"])
def test_times_that_are_not_certain(text):
    with pytest.raises(ValueError, match=r"no unit|no length of time"):
        parse_duration(text)
