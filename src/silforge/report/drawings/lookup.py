"""A risk graph or a matrix, with the path that a look-up took."""

from itertools import groupby

from silforge.analysis.results.screening import Lookup
from silforge.report.drawings.canvas import ACCENT, ACCENT_WASH, INK, MUTED, RULE, WASH, WHITE, WIDTH, Canvas, wrapped

_TOP, _MOST_HEIGHT, _LEAST_CELL = 44, 760, 30


def lookup_drawing(lookup: Lookup) -> str:
    """All parameters but the last branch to the rows, and the last gives the columns. Empty if it fits no page."""
    grid, canvas = lookup.grid, Canvas(f"{lookup.grid.name}: {lookup.label}")
    *leading, last = grid.axes
    row, cell = min(22, _MOST_HEIGHT / len(grid.rows)), min(90, (WIDTH - 2 - 70 * len(leading)) / len(last.classes))
    if row < 13 or cell < _LEAST_CELL:
        return ""
    step = min(150, (WIDTH - 2 - cell * len(last.classes)) / max(len(leading), 1))
    left = (WIDTH - step * len(leading) - cell * len(last.classes)) / 2
    cells = left + step * len(leading)
    taken = grid.rows[lookup.cell[0]].classes if lookup.cell else ()

    def branch(depth: int, rows: list[int]) -> None:
        x, start = left + depth * step, _TOP + (rows[0] + len(rows) / 2) * row
        groups = [list(each) for _, each in groupby(rows, key=lambda number: grid.rows[number].classes[depth])]
        for group in sorted(groups, key=lambda each: grid.rows[each[0]].classes[: depth + 1] == taken[: depth + 1]):
            classes, y = grid.rows[group[0]].classes[: depth + 1], _TOP + (group[0] + len(group) / 2) * row
            on_path = classes == taken[: depth + 1]
            canvas.line([(x, start), (x, y), (x + step, y)], ACCENT if on_path else MUTED, 2.6 if on_path else 0.7)
            canvas.label(x + 10, y, wrapped(classes[-1], step - 24, bold=True)[0], ACCENT if on_path else INK, on_path)
            if depth + 1 < len(leading):
                branch(depth + 1, group)

    for depth, axis in enumerate(leading):
        canvas.lines(left + depth * step + 10, _TOP - 14, wrapped(axis.name, step - 14, 2), colour=MUTED)
    if leading:
        branch(0, list(range(len(grid.rows))))
    width = cell * len(last.classes)
    canvas.lines(cells + width / 2, 6, wrapped(last.name, width), "middle", MUTED)
    for column, name in enumerate(last.classes):
        x, chosen = cells + column * cell, bool(lookup.cell and lookup.cell[1] == column)
        canvas.box(x, 15, cell, _TOP - 15, ACCENT_WASH if chosen else WASH, RULE)
        canvas.lines(x + cell / 2, (15 + _TOP) / 2, wrapped(name, cell - 4, 2, True), "middle", bold=chosen)
        for number, each in enumerate(grid.rows):
            ends, y = lookup.cell == (number, column), _TOP + number * row
            canvas.box(x, y, cell, row, ACCENT if ends else WHITE, RULE)
            canvas.text(x + cell / 2, y + row / 2, each.levels[column] or "?", "middle", WHITE if ends else INK, ends)
    return canvas.svg(_TOP + row * len(grid.rows) + 2)
