"""Finds the headings and the rows of a sheet as people leave it, and says what is unclear about it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.formats.spreadsheet.numbers import cell_number, has_decimal_commas
from silforge.formats.workbook.layout import COMMENT, IGNORED, ORDER
from silforge.formats.workbook.specs import TEXT, Spec, folded
from silforge.formats.workbook.values import read_cell
from silforge.study.building import MAX_ERRORS
from silforge.study.errors import Problem, StudyError, quoted

ROWS_SEARCHED = 50
REMARKS = (COMMENT, "comments", "remark", "remarks")
UNREADABLE: Any = object()
"""Stands for the value of a cell whose error has been logged."""


@dataclass
class WorkbookLog:
    """The errors and the notes of one workbook."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def error(self, place: str, message: str) -> None:
        """Record an error. Reading stops when there are too many to be of use."""
        self.problems.append(Problem((), message, place))
        if len(self.problems) >= MAX_ERRORS:
            raise StudyError([*self.problems, Problem((), "there may be more errors. Mend these first.", place)])


def heading_row(sheet: Sheet, required: tuple[str, ...]) -> int | None:
    """The first row that has all these headings. Of several, one with nothing else in it may be a title."""
    wanted = set(map(folded, required))
    found = [
        number
        for number, cells in islice(sheet.rows.items(), ROWS_SEARCHED)
        if wanted <= {folded(cell.text) for cell in cells.values()}
    ]
    wide = (number for number in found if sum(not cell.merged for cell in sheet.rows[number].values()) > 1)
    return next(wide, found[0] if found else None)


class Headed:
    """A sheet with one row of headings."""

    def __init__(self, sheet: Sheet, row: int, log: WorkbookLog) -> None:
        self.sheet, self.row, self.log = sheet, row, log
        self.decimal_commas = has_decimal_commas(sheet)
        self.headings = dict(sheet.rows[row])
        """The headings that have not been claimed yet, by column."""
        self.ignored: set[int] = set()

    def claim(self, heading: str) -> int | None:
        """The column that has a heading."""
        column = next((at for at, cell in self.headings.items() if folded(cell.text) == folded(heading)), None)
        if column is not None:
            del self.headings[column]
        return column

    def claim_comments(self) -> list[int]:
        """The columns of remarks."""
        return list(filter(None, map(self.claim, REMARKS)))

    def ignore_own(self) -> None:
        """Leave out the columns that are the user's own."""
        self.ignored |= {at for at, cell in self.headings.items() if cell.text.startswith(IGNORED) and not cell.problem}
        self.headings = {at: cell for at, cell in self.headings.items() if at not in self.ignored}

    def is_empty(self, column: int) -> bool:
        """Whether nothing stands under a heading."""
        return not any(column in cells for number, cells in self.sheet.rows.items() if number > self.row)

    def rows(self, id_columns: list[int]) -> Iterator[tuple[int, dict[int, Cell]]]:
        """Each row below the headings that holds anything. Hidden rows count too."""
        header, strays, hidden = self.sheet.rows[self.row], set(), []
        for number, all_cells in self.sheet.rows.items():
            cells = {at: cell for at, cell in all_cells.items() if at not in self.ignored}
            if number < self.row:
                self._check_title(cells, id_columns)
            elif cells and not self._repeats_headings(cells):
                for at, cell in cells.items():
                    if at not in header and at not in strays:
                        strays.add(at)
                        remedy = f"Give it one; start it with {IGNORED} if the column is your own."
                        self.log.error(cell.place, f"{quoted(cell.text)} stands in a column with no heading. {remedy}")
                    elif cell.merged and at - 1 in cells and cells[at - 1].place == cell.place:
                        self.log.error(cell.place, "this cell is merged across columns. Unmerge it.")
                if len(cells) > 1 and self._is_hidden(number, cells):
                    hidden.append(number)
                yield number, cells
        if hidden:
            self.log.notes.append(f"{self.sheet.place(hidden[0])}: hidden cells hold values here. They count too.")

    def _repeats_headings(self, cells: dict[int, Cell]) -> bool:
        return len(cells) > 1 and all(cell.text == self.sheet.cell(self.row, at).text for at, cell in cells.items())

    def _is_hidden(self, row: int, cells: dict[int, Cell]) -> bool:
        sheet = self.sheet
        return sheet.hidden or row in sheet.hidden_rows or not sheet.hidden_columns.isdisjoint(cells)

    def _check_title(self, cells: dict[int, Cell], id_columns: list[int]) -> None:
        """A sort that took in the headings leaves items above them, which must not pass for a title."""
        own = [cell for cell in cells.values() if not cell.merged]
        if len(own) > 1 and all(at in cells for at in id_columns) and not own[0].text.endswith(":"):
            remedy = 'Move it below them; or, if it is a title, keep it in one cell or start it like "Project:".'
            self.log.error(own[0].place, f"this row looks like an item, but stands above the headings. {remedy}")

    def value(self, cell: Cell, spec: Spec, unit: str = "") -> Any:
        """The value in a filled cell, or UNREADABLE."""
        try:
            return read_cell(cell, spec, unit, self.decimal_commas)
        except ValueError as error:
            self.log.error(cell.place, str(error))
            return UNREADABLE

    def name(self, row: int, column: int, what: str) -> str | None:
        """The id in a cell, or None after an error."""
        cell = self.sheet.cell(row, column)
        name = "" if cell.value is None else self.value(cell, TEXT)
        if name and isinstance(name, str):
            return name
        if name is not UNREADABLE:
            self.log.error(cell.place, f"this row has no {what}. Fill it in, even if it is the same as above.")
        return None

    def order(self, cell: Cell | None) -> float | None:
        """The number in a cell of the column `order`."""
        if cell and cell.doubt and self.value(cell, TEXT) is UNREADABLE:
            return None
        try:
            return cell_number(cell) if cell else None
        except ValueError:
            self.log.error(cell.place if cell else "", f"{ORDER} takes a number. Number the rows 1, 2, 3.")
            return None
