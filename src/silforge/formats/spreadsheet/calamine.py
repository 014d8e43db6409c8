"""A program that reads an .xls, .xlsb or .ods workbook from its input, and prints the filled cells as JSON.

It runs as a process of its own, because calamine sets aside memory for every cell between a sheet's corners, and ends
the whole process when there is too little. It imports nothing of silforge, so that it starts at once.
"""

import io
import json
import sys
from contextlib import suppress
from typing import Any

_MOST_MEMORY = 1_500_000_000
_LARGEST_AREA = 20_000_000
_MOST_TEXT = 100_000_000


def _limit_memory() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _sheets(content: bytes, most_cells: int) -> list[dict[str, Any]] | str:
    """Each worksheet, or the name of the limit that the workbook is over. A date is a list that holds its text."""
    import python_calamine as calamine

    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets, count, text = [], 0, 0
    for about in (each for each in book.sheets_metadata if each.typ == calamine.SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(about.name)
        if sheet.height * sheet.width > _LARGEST_AREA:
            return "size"
        top, left = sheet.start or (0, 0)
        cells = [
            (row, column, value if isinstance(value, str | int | float) else [str(value)])
            for row, values in enumerate(sheet.to_python(), top + 1)
            for column, value in enumerate(values, left + 1)
            if value != ""
        ]
        count += len(cells)
        text += sum(len(value) for _, _, value in cells if isinstance(value, str))
        if count > most_cells or text > _MOST_TEXT:
            return "cells" if count > most_cells else "size"
        hidden = about.visible != calamine.SheetVisibleEnum.Visible
        sheets.append({"name": about.name, "hidden": hidden, "cells": cells, "merges": sheet.merged_cell_ranges})
    return sheets


def main() -> None:
    """Print the sheets, or a word for why there are none. The one argument is the limit of filled cells."""
    _limit_memory()
    try:
        import python_calamine as calamine
    except ImportError:
        sys.stdout.write(json.dumps("missing"))
        return
    try:
        answer = _sheets(sys.stdin.buffer.read(), int(sys.argv[1]))
    except calamine.PasswordError:
        answer = "encrypted"
    except calamine.CalamineError as error:
        answer = "size" if "limit" in str(error) else "damaged"
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
