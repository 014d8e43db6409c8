"""The text of a sheet that was written for another purpose, in which two names that look alike must be alike."""

import unicodedata
from collections.abc import Iterable
from dataclasses import replace

from silforge.formats.files import ASSUMED_WINDOWS
from silforge.formats.importing.imported import ImportLog
from silforge.formats.spreadsheet.reader import Sheet, read_grid


def read_composed(content: bytes, name: str) -> list[Sheet]:
    """The sheets of a file, with each letter and its accent as one character, however they were typed."""
    sheets = read_grid(content, name)
    for row in (row for sheet in sheets for row in sheet.rows.values()):
        for column, cell in row.items():
            if isinstance(cell.value, str) and not unicodedata.is_normalized("NFC", cell.value):
                row[column] = replace(cell, value=unicodedata.normalize("NFC", cell.value))
    return sheets


def note_encoding(sheets: Iterable[Sheet], log: ImportLog) -> None:
    """Say so where the encoding of a CSV file had to be assumed."""
    for sheet in sheets:
        if sheet.encoding == "cp1252":
            log.note("assumed", sheet.place(1), ASSUMED_WINDOWS)
