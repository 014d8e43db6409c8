"""The cells of .xls, .xlsb and .ods workbooks, of which only the values can be seen."""

import json
import math
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from silforge.formats.spreadsheet.cells import MAX_CELLS, TOO_MANY_CELLS, Cell, CellCount, Sheet, trimmed
from silforge.study.errors import refusal

ENCRYPTED = "the workbook is encrypted. Open it in Excel and save a copy without the password."

_MOST_SECONDS = 60
_UNSEEN = (
    "units and percent signs in number formats",
    "struck-through text",
    "notes on cells",
    "hidden rows and columns",
    "errors such as #REF!",
    "whether formulas are up to date",
)
_REFUSALS = {
    "encrypted": ENCRYPTED,
    "cells": TOO_MANY_CELLS,
    "damaged": "the file is damaged, or is not a workbook. Open it in Excel and save it as .xlsx.",
    "size": "the workbook is damaged, or has cells too far apart to be read in this format. Save it as .xlsx.",
    "missing": "this format needs the package python-calamine. Install it, or save the workbook as .xlsx.",
}


def read_values(content: bytes, name: str) -> list[Sheet]:
    """The worksheets in their order, hidden ones included. Each says in `limits` what cannot be seen in it."""
    program = [sys.executable, "-P", str(Path(__file__).with_name("calamine.py")), str(MAX_CELLS)]
    try:
        done = subprocess.run(program, input=content, capture_output=True, timeout=_MOST_SECONDS, check=True)
        answer = json.loads(done.stdout)
    except (subprocess.SubprocessError, ValueError):
        answer = "size"
    except OSError as error:
        raise refusal(name, f"the reader of this format cannot start ({error.strerror}). Save it as .xlsx.") from None
    if isinstance(answer, str):
        raise refusal(name, _REFUSALS[answer])
    count = CellCount(name)
    return [_sheet(name, found, count) for found in answer]


def unseen(sheets: Iterable[Sheet]) -> str:
    """What is to be checked in sheets that could not be seen whole; empty if they could."""
    limits = list(dict.fromkeys(limit for sheet in sheets for limit in sheet.limits))
    if not limits:
        return ""
    remedy = "Save it as .xlsx and read that, or check that none of these bears on a figure."
    return f"in a file of this format, these cannot be seen: {'; '.join(limits)}. {remedy}"


def _sheet(name: str, found: dict[str, Any], count: CellCount) -> Sheet:
    limits = _UNSEEN if found["merges"] is not None else (*_UNSEEN, "merged cells")
    sheet = Sheet(name, found["name"] or "Sheet", hidden=found["hidden"], limits=limits)
    count.add(len(found["cells"]))
    for row, column, value in found["cells"]:
        if (cell := _cell(sheet.place(row, column), value)).value != "":
            sheet.rows.setdefault(row, {})[column] = cell
    merges = [(top + 1, left + 1, bottom + 1, right + 1) for (top, left), (bottom, right) in found["merges"] or ()]
    sheet.finish(merges, count)
    return sheet


def _cell(place: str, value: Any) -> Cell:
    if isinstance(value, list):
        return Cell(place, value[0].removesuffix(" 00:00:00"), date=True)
    if isinstance(value, str):
        return Cell(place, trimmed(value.replace("\r\n", "\n").replace("\r", "\n")))
    if not math.isfinite(value):
        return Cell(place, str(value), "the cell holds no finite number. Mend its formula, or type the value.")
    return Cell(place, value if isinstance(value, bool) else float(value))
