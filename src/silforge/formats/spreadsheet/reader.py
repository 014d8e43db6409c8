"""The one reader of workbooks and CSV files into sheets of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from silforge.formats.files import decode, encoding_of
from silforge.formats.spreadsheet.cells import MAX_CELLS, TOO_MANY_CELLS, Cell, Sheet, trimmed
from silforge.formats.spreadsheet.values_only import ENCRYPTED, read_values
from silforge.formats.spreadsheet.xlsx import read_xlsx
from silforge.study.errors import refusal

__all__ = ["Cell", "Sheet", "is_workbook", "read_grid"]

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_MARKUP = re.compile(r"\s*(?:<[a-z?!]|MIME-Version)", re.IGNORECASE)
_OFFICE_CONTAINER = b"\xd0\xcf\x11\xe0"
_ROWS_SAMPLED = 200


def is_workbook(content: bytes) -> bool:
    """Whether a file starts as a workbook does, in any format."""
    return content.startswith((b"PK", _OFFICE_CONTAINER))


def read_grid(content: bytes, name: str) -> list[Sheet]:
    """The sheets of a workbook, or the one sheet of a CSV file. `name` is the file's name in messages."""
    if content.startswith(_OFFICE_CONTAINER):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise refusal(name, ENCRYPTED)
        return read_values(content, name)
    if content.startswith(b"PK\x03\x04") or name.lower().endswith(
        (".xlsx", ".xlsm", ".xltx", ".xltm", ".xlsb", ".ods")
    ):
        return read_xlsx(content, name)
    if name.lower().endswith(".xls") and _MARKUP.match(decode(content, name)):
        raise refusal(
            name, "this is a web page or XML under the name of a workbook. Open it in Excel and save it as .xlsx."
        )
    return [replace(_read_csv(decode(content, name), name), encoding=encoding_of(content))]


def _read_csv(text: str, name: str) -> Sheet:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
        if separator not in _SEPARATORS:
            raise refusal(f"{name}:1", "this separator is not supported. Use commas, semicolons or tabs.")
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text, candidate))
    sheet, count = Sheet(name, separator=separator), 0
    for line, fields in _records(text, separator, name):
        place = sheet.place(line)
        row = {column: Cell(place, value) for column, value in enumerate(map(trimmed, fields), 1) if value}
        if row:
            sheet.rows[line] = row
        count += len(row)
        if count > MAX_CELLS:
            raise refusal(place, TOO_MANY_CELLS)
    return sheet


def _regularity(text: str, separator: str) -> int:
    """How much the start of a file looks like a table with this separator: rows of one width, and several fields."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):  # the full reading reports it
        rows = csv.reader(io.StringIO(text[:200_000]), delimiter=separator, skipinitialspace=True)
        widths.update(len(row) for row in islice(rows, _ROWS_SAMPLED))
    return max((count * min(width - 1, 3) for width, count in widths.items() if width), default=0)


def _records(text: str, separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line on which it starts. A stray quotation mark may not swallow the rows after it."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, line = text.split("\n"), 1
    try:
        for fields in reader:
            if reader.line_num > line:
                record = "\n".join(lines[line - 1 : reader.line_num])
                tight = re.sub(rf'" +(?=[{re.escape(separator)}]|\Z)', '"', record)
                next(csv.reader([tight], delimiter=separator, skipinitialspace=True, strict=True))
            if line > MAX_CELLS:
                raise refusal(f"{name}:{line}", f"the file is over the limit of {MAX_CELLS:,} lines. Split it.")
            yield line, fields
            line = reader.line_num + 1
    except csv.Error:
        message = "a quotation mark in this row is never closed, or a cell is too long. Close or remove the mark."
        raise refusal(f"{name}:{line}", message) from None
