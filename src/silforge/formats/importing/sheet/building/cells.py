"""The cells of each row as they are to be read: ditto marks resolved, and each doubt about a cell asked."""

import re
from dataclasses import replace

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.finding.table import FoundRow
from silforge.formats.importing.sheet.headings import STORED
from silforge.formats.importing.sheet.proposing.table import HeadedColumn, LopaTable
from silforge.formats.spreadsheet.cells import Cell
from silforge.study.errors import quoted

_DITTO = re.compile(r"""["”“〃]|''|-do-|ditto|idem|(same )?as (per )?(above|previous)|same|see above""")
_HARMLESS = (*STORED, "notes", "source", "reference")
_TEXTS = ("node", "equipment", "deviation", "consequence", "cause", "dimension", "severity")
_TOO_WIDE = (
    "this row has more cells than the header, so its figures may be under the wrong headings. Put quotes around any "
    "text or number with a separator."
)


class CellReader:
    """Gives the rows of one table, in order."""

    def __init__(self, table: LopaTable, log: ImportLog) -> None:
        self._table, self._log = table, log
        self._used = [column for column in table.columns if column.field_name not in (None, "ignore") and column.index]
        self._last: dict[int, Cell] = {}
        width = max(column.index for column in table.inside if column.heading)
        is_csv = not table.found.sheet.name and table.found.layout == "rows"
        self._beyond = [c.index for c in table.inside if is_csv and c.index > width and not c.mapped]

    def cells(self, found: FoundRow) -> dict[int, Cell]:
        """The filled cells of a row, and an empty one for each other column that is read."""
        row = dict(found.cells)
        for column in self._used:
            cell = row.get(column.index)
            if cell is None:
                row[column.index] = Cell(self._place(found, column))
                continue
            if isinstance(cell.value, str) and column.index in self._last and _DITTO.fullmatch(folded(cell.value[:30])):
                cell = replace(self._last[column.index], place=cell.place, merged=False)
            elif cell.problem or cell.doubt:
                cell = self._doubted(cell, column)
            row[column.index] = cell
            if not found.total:
                self._last[column.index] = cell
        return row

    def is_too_wide(self, found: FoundRow) -> bool:
        """Whether a line of a CSV file runs past its header, as it does where a decimal comma parts a number."""
        cell = next((found.cells[index] for index in self._beyond if index in found.cells), None)
        if cell:
            self._log.ask(cell.place, _TOO_WIDE)
        return cell is not None

    def _place(self, found: FoundRow, column: HeadedColumn) -> str:
        in_rows = self._table.found.layout == "rows" and not column.outside
        return self._table.found.sheet.place(found.number, column.index) if in_rows else column.place

    def _doubted(self, cell: Cell, column: HeadedColumn) -> Cell:
        assert column.meaning
        is_text = column.meaning.field in _TEXTS or column.meaning.part in ("name", "tag", "type")
        if column.meaning.field in _HARMLESS or (is_text and not cell.problem):
            return replace(cell, value=cell.shown) if cell.shown and column.meaning.field not in STORED else cell
        if cell.problem:
            self._log.ask(cell.place, f"{quoted(column.title)}: {cell.problem}")
            return Cell(cell.place, "?", merged=cell.merged)
        self._log.ask(
            cell.place, f"{quoted(column.title)}: {cell.doubt}. Check the figure, which is read as it is stored."
        )
        return cell
