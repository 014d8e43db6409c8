"""Writing, editing and recalculating workbooks in the tests."""

import io
import shutil
import subprocess
from functools import cache

import openpyxl
import pytest

from silforge.formats.examples import FOLDER, example_path
from silforge.formats.loading import parse_document, study_from
from silforge.formats.workbook import write_workbook
from silforge.study.errors import StudyError

OFFICE = shutil.which("soffice") or shutil.which("libreoffice")
needs_office = pytest.mark.skipif(not OFFICE, reason="LibreOffice is not installed")


def example_data(name):
    """An example as it stands, without what it includes."""
    return parse_document(example_path(name).read_bytes(), f"{name}.yaml").data


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


@cache
def written(name):
    return write_workbook(example_data(name))


def book_of(name):
    """An example's workbook, ready to edit."""
    return opened(written(name))


def saved(book):
    """The file. openpyxl stores no values of formulas, so whoever opens it must calculate them."""
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def study_of(book):
    return study_from(parse_document(book if isinstance(book, bytes) else saved(book), "s.xlsx"), FOLDER)


def errors_of(book):
    with pytest.raises(StudyError) as caught:
        study_of(book)
    return str(caught.value)


def cell(sheet, row, heading):
    """The cell under a heading that starts with these words."""
    found = next(each for each in sheet[1] if str(each.value).replace("\n", "").split(" (")[0] == heading)
    return sheet.cell(row, found.column)


def meaning(value):
    """All that a study says, with the order of every mapping and list."""
    if hasattr(type(value), "model_fields"):
        return [(key, meaning(item)) for key, item in value]
    if isinstance(value, dict):
        return [(key, meaning(item)) for key, item in value.items()]
    if isinstance(value, tuple | list):
        return [meaning(item) for item in value]
    if isinstance(value, float):
        return float(value), getattr(value, "distribution", None), getattr(value, "per_operation", False)
    return value


def through_office(files, folder):
    """Each file, by name, as LibreOffice saves it after opening it."""
    for name, content in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [OFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *(f"{n}.xlsx" for n in files)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    return {name: (folder / "out" / f"{name}.xlsx").read_bytes() for name in files}
