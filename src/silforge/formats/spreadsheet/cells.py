"""Sheets of cells, each of which knows its place."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from silforge.study.errors import quoted, refusal, suggestion

MAX_CELLS = 1_000_000
"""Filled cells in one file, those that a merge fills included."""
TOO_MANY_CELLS = f"the file is over the limit of {MAX_CELLS:,} filled cells. Copy the study alone to a new file."

_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")


@dataclass(frozen=True, slots=True)
class Cell:
    """One cell. Rows and columns count from 1."""

    place: str
    """`file:Sheet!B7`, or `file:line` in a CSV file."""
    value: str | float | bool | None = None
    """Text is trimmed. Every cell of a CSV file is text."""
    problem: str = ""
    """Why the cell cannot be used, with the remedy: a formula with no stored value, or an error such as #REF!."""
    date: bool = False
    """Excel holds a date or time here, and the value is its ISO text."""
    percent: bool = False
    """The number is shown as a percentage: the value of 10% is 0.1."""
    merged: bool = False
    """The cell is covered by a merged cell, whose value and place it repeats."""
    struck: bool = False
    """The text is struck through."""
    doubt: str = ""
    """Why the value may not be the one that is meant, as a clause: "its number format adds ...". Else empty."""
    shown: str = ""
    """The number with the words that its format adds, where they are no known unit: "12 barg"."""

    @property
    def text(self) -> str:
        """The value as text; a number keeps its full precision."""
        if isinstance(self.value, float):
            return repr(self.value).removesuffix(".0")
        if isinstance(self.value, bool):
            return str(self.value).lower()
        return self.value or ""


@dataclass
class CellCount:
    """The filled cells of one file so far."""

    file: str
    cells: int = 0

    def add(self, cells: int) -> None:
        """Count some more, and refuse the file if they are too many."""
        self.cells += cells
        if self.cells > MAX_CELLS:
            raise refusal(self.file, TOO_MANY_CELLS)


@dataclass
class Sheet:
    """The filled cells of one sheet, by row and column, in order. A CSV file is one sheet without a name."""

    file: str
    name: str = ""
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    separator: str = ""
    encoding: str = ""
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    notes: list[Cell] = field(default_factory=list)
    """The notes and comments that are attached to cells, each at the place of its cell."""
    limits: tuple[str, ...] = ()
    """What cannot be seen in a file of this kind, each as a noun phrase: "struck-through text"."""

    def place(self, row: int, column: int = 1) -> str:
        """How a message names a cell. A row of a CSV file has the number of the line on which it starts."""
        return f"{self.file}:{self.name}!{column_letters(column)}{row}" if self.name else f"{self.file}:{row}"

    def cell(self, row: int, column: int) -> Cell:
        """The cell at a position; an empty one where there is none."""
        return self.rows.get(row, {}).get(column) or Cell(self.place(row, column))

    def finish(self, merges: Iterable[tuple[int, int, int, int]], count: CellCount) -> None:
        """Repeat each merged cell over its range (top, left, bottom, right), and put the cells in order.

        A range is filled only in the rows, and up to the last column, that hold anything.
        """
        used = sorted(self.rows)
        width = max((max(cells) for cells in self.rows.values()), default=0)
        for top, left, bottom, right in merges:
            anchor = self.rows.get(top, {}).get(left)
            if anchor is None:
                continue
            rows = used[bisect_left(used, top) : bisect_right(used, bottom)]
            columns = range(left, min(right, width) + 1)
            count.add(len(rows) * max(len(columns), 1))
            covered = dict.fromkeys(columns, replace(anchor, merged=True))
            for row in rows:
                self.rows[row].update(covered)
            self.rows[top][left] = anchor
        self.rows = {number: dict(sorted(self.rows[number].items())) for number in used}


def chosen_sheets(sheets: Sequence[Sheet], file: str, wanted: str | None) -> list[Sheet]:
    """The sheet of that name, in any case and spacing; or, if none is `wanted`, all that are visible."""
    if wanted is None:
        return [sheet for sheet in sheets if not sheet.hidden]
    chosen = [
        sheet for sheet in sheets if sheet.name.casefold().rstrip(".").split() == wanted.casefold().rstrip(".").split()
    ]
    if not chosen:
        names = [sheet.name for sheet in sheets if sheet.name]
        remedy = suggestion(wanted, names) if names else "A CSV file has none: leave out --sheet, or the mapping's."
        raise refusal(file, f"there is no sheet {quoted(wanted)}. {remedy}")
    return chosen


def trimmed(text: str) -> str:
    """Text without the invisible characters and outer spaces that pasting brings."""
    return (text if text.isascii() else _INVISIBLE.sub("", text).replace("\xa0", " ")).strip()


def column_letters(column: int) -> str:
    """1 is A, and 27 is AA."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def column_number(letters: str) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
