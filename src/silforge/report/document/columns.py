"""The widths of a table's columns on paper, and about how tall its rows then are. Lengths are in points."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from silforge.report.document.blocks import ReportTable, TableCell
from silforge.report.document.runs import runs
from silforge.report.drawings.canvas import SIZE, text_width

TABLE_SIZE, NOTE_SIZE, DENSE_SIZE, PADDING = 8.5, 7.5, 7.5, 4.0
_LEADING, _ROW_PADDING = 1.2, 6.0
_MARK_WIDTH, _MOST_TURNED = 26.0, 130.0


class Placed(NamedTuple):
    """A cell at its column. One that is `covered` lies under a cell of an earlier row, which it repeats."""

    cell: TableCell
    column: int
    covered: bool = False


def placed(rows: Sequence[Sequence[TableCell]]) -> Iterator[list[Placed]]:
    """Each row with the places of its cells, and the places that spans from above take."""
    spans: dict[int, tuple[TableCell, int]] = {}
    for number, row in enumerate(rows):
        found, column, waiting = [], 0, list(row)[::-1]
        while (covered := column in spans and spans[column][1] > number) or waiting:
            cell = spans[column][0] if covered else waiting.pop()
            if not covered and cell.rows > 1:
                spans[column] = cell, number + cell.rows
            found.append(Placed(cell, column, covered))
            column += cell.columns
        yield found


def size_of(table: ReportTable) -> float:
    """The size of a table's text."""
    return DENSE_SIZE if table.style in ("worksheet", "dense") else TABLE_SIZE


@lru_cache(maxsize=8192)
def _measured(text: str, bold: bool) -> tuple[float, tuple[float, ...]]:
    """In ems: the longest piece that cannot break, and each line."""
    longest, lines = 0.0, [0.0]
    for kind, each in runs(text):
        lines += [0.0] * (kind == "line")
        lines[-1] += text_width(each, bold) / SIZE
        words = [each] if kind == "whole" else each.split(" ")
        longest = max(longest, *(text_width(word, bold) / SIZE for word in words))
    return longest, tuple(lines)


def _extent(cell: TableCell, size: float, head: bool) -> tuple[float, list[float]]:
    """The least width of a cell's content, and the length of each of its lines."""
    longest, lines = _measured(cell.text, head or cell.tone in ("heading", "bad"))
    if cell.tone in ("good", "bad", "open") and len(cell.text) < 10:
        longest = max(lines)
    of_note, note_lines = _measured(cell.note, False) if cell.note else (0.0, ())
    lengths = [each * size for each in lines] + [each * NOTE_SIZE for each in note_lines]
    return max(longest * size, of_note * NOTE_SIZE), lengths


def column_widths(table: ReportTable, room: float) -> list[float]:
    """Every word fits if it can. What is left goes where it saves the most lines."""
    if table.widths:
        return [room * each / sum(table.widths) for each in table.widths]
    rows, size = list(placed([*table.heads, *table.rows])), size_of(table)
    count = max((row[-1].column + row[-1].cell.columns for row in rows if row), default=1)
    least, most, amount = [2 * size] * count, [2 * size] * count, [0.0] * count
    for number, row in enumerate(rows):
        for cell, column, covered in row:
            if cell.turned:
                least[column] = max(least[column], _MARK_WIDTH - 2 * PADDING)
            elif cell.columns == 1 and not covered:
                word, lines = _extent(cell, size, number < len(table.heads))
                least[column], most[column] = max(least[column], word), max(most[column], *lines)
                amount[column] += sum(lines)
    return [each + 2 * PADDING for each in _shared_out(room - 2 * PADDING * count, least, most, amount)]


def _shared_out(room: float, least: list[float], most: list[float], amount: list[float]) -> list[float]:
    widths = [max(pair) for pair in zip(least, most, strict=True)]
    if sum(least) >= room:
        widths = least
    elif sum(widths) > room:
        low, high = 0.0, room
        for _ in range(30):
            factor = (low + high) / 2
            widths = [max(a, min(b, factor * math.sqrt(n))) for a, b, n in zip(least, most, amount, strict=True)]
            low, high = (factor, high) if sum(widths) < room else (low, factor)
    return [each * room / sum(widths) for each in widths]


def notes_fit_beside(table: ReportTable, widths: Sequence[float]) -> bool:
    """Whether each note in the first column has room on the line of its text, as an id has after a name."""
    if table.style in ("findings", "worksheet", "facts", "assumptions"):
        return False
    lengths = (_extent(row[0], size_of(table), False)[1] for row in table.rows if row[0].note)
    return all(len(each) == 2 and sum(each) + 4 * PADDING <= widths[0] for each in lengths)


def turned_height(table: ReportTable) -> float:
    """How long the lines of a table's turned heads may be."""
    lines = (_extent(cell, size_of(table), True)[1] for row in table.heads for cell in row if cell.turned)
    return min(max((max(each) for each in lines), default=0.0), _MOST_TURNED)


def row_heights(table: ReportTable, widths: Sequence[float]) -> list[float]:
    """Of the heads and then the rows, erring on the tall side."""
    size, heights = size_of(table), []
    for number, row in enumerate(placed([*table.heads, *table.rows])):
        tallest = 0.0
        for cell, column, _ in row:
            room = max(sum(widths[column : column + cell.columns]) - 2 * PADDING, size)
            lines = sum(math.ceil(each / room) or 1 for each in _extent(cell, size, number < len(table.heads))[1])
            tallest = max(tallest, turned_height(table) if cell.turned else lines * size * _LEADING / cell.rows)
        heights.append(tallest + _ROW_PADDING)
    return heights


def text_height(text: str, size: float, room: float) -> float:
    """Of a paragraph."""
    return sum(math.ceil(each * size / room) or 1 for each in _measured(text, False)[1]) * size * 1.3
