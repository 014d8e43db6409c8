"""The geometry of a block diagram: shapes side by side in series, and one above the other into a vote."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from itertools import pairwise
from typing import NamedTuple

from silforge.report.drawings.canvas import ACCENT, MUTED, WHITE, Canvas, text_width
from silforge.study.errors import plain

GAP = 14
"""Between two shapes in series."""
_TURN, _BUS, _BETWEEN = 7, 7, 5


class ClickableCanvas(Canvas):
    """A canvas whose shapes can be grouped under an item's id, by which a page finds them."""

    @contextmanager
    def item(self, kind: str, name: str, hint: str) -> Iterator[None]:
        """What is drawn within stands in an element with the attribute `data-<kind>`."""
        self._parts.append(f'<g data-{kind}="{escape(plain(name))}"><title>{escape(plain(hint))}</title>')
        yield
        self._parts.append("</g>")


class FlowShape(NamedTuple):
    """Something that a line enters on the left and leaves on the right, at these depths below its top."""

    width: float
    height: float
    entry: float
    exit: float
    draw: Callable[[float, float], None]
    """From its top left corner."""


def arrow(canvas: Canvas, start: float, end: float, y: float) -> None:
    """A line to the right, with a head."""
    canvas.line([(start, y), (end - 3, y)], MUTED)
    canvas.path(f"M{end:.1f},{y:.1f}l-5,-2.7v5.4z", MUTED, "none")


def _offsets(shapes: Sequence[FlowShape]) -> list[float]:
    """The top of each shape of a row, so that the line runs straight from one to the next."""
    tops, line = [], 0.0
    for shape in shapes:
        tops.append(line - shape.entry)
        line = tops[-1] + shape.exit
    return [top - min(tops) for top in tops]


def row(canvas: Canvas, shapes: Sequence[FlowShape], gap: float = GAP) -> FlowShape:
    """Shapes in series, on one line."""
    tops = _offsets(shapes)

    def draw(x: float, y: float) -> None:
        for number, (shape, top) in enumerate(zip(shapes, tops, strict=True)):
            if number:
                arrow(canvas, x - gap, x, y + top + shape.entry)
            shape.draw(x, y + top)
            x += shape.width + gap

    width = sum(shape.width for shape in shapes) + gap * (len(shapes) - 1)
    height = max(top + shape.height for shape, top in zip(shapes, tops, strict=True))
    return FlowShape(width, height, tops[0] + shapes[0].entry, tops[-1] + shapes[-1].exit, draw)


def room_in_rows(room: float) -> float:
    """The width that is left for one shape where the line turns back beside it."""
    return room - 3 * _TURN


def broken(widths: Sequence[float], room: float) -> list[range]:
    """Which shapes stand in each row."""
    if sum(widths) + GAP * (len(widths) - 1) <= room:
        return [range(len(widths))]
    rows, start, used = [], 0, float(-GAP)
    for number, width in enumerate(widths):
        if number > start and used + GAP + width > room_in_rows(room):
            rows.append(range(start, number))
            start, used = number, -GAP
        used += GAP + width
    return [*rows, range(start, len(widths))]


def continued(canvas: Canvas, rows: Sequence[FlowShape]) -> FlowShape:
    """Rows in series. The line turns back under each, as lines of text do."""
    if len(rows) == 1:
        return rows[0]
    width, step = max(each.width for each in rows) + 3 * _TURN, 2 * _TURN

    def draw(x: float, y: float) -> None:
        left = x + 2 * _TURN
        canvas.line([(x, y + rows[0].entry), (left, y + rows[0].entry)], MUTED)
        for each, following in pairwise(rows):
            each.draw(left, y)
            end, under, entry = left + each.width, y + each.height + _TURN, y + each.height + step + following.entry
            turns = [(end + 5, y + each.exit), (end + 5, under), (x + 4, under), (x + 4, entry)]
            canvas.line([(end, y + each.exit), *turns], MUTED)
            arrow(canvas, x + 4, left, entry)
            y += each.height + step
        rows[-1].draw(left, y)
        canvas.line([(left + rows[-1].width, y + rows[-1].exit), (x + width, y + rows[-1].exit)], MUTED)

    height = sum(each.height for each in rows) + step * (len(rows) - 1)
    return FlowShape(width, height, rows[0].entry, height - rows[-1].height + rows[-1].exit, draw)


def vote_width(label: str) -> float:
    """What a vote adds to the width of its widest channel."""
    return 2 * _BUS + 5 + text_width(label, bold=True) + 6


def voted(canvas: Canvas, channels: Sequence[FlowShape], label: str) -> FlowShape:
    """Channels one above the other, which meet in a vote."""
    inner, tops, height = max(each.width for each in channels), [], 0.0
    for each in channels:
        tops.append(height)
        height += each.height + _BETWEEN
    entries = [top + each.entry for top, each in zip(tops, channels, strict=True)]
    exits = [top + each.exit for top, each in zip(tops, channels, strict=True)]
    middle, width = (exits[0] + exits[-1]) / 2, inner + vote_width(label)

    def draw(x: float, y: float) -> None:
        bus = x + inner + 2 * _BUS
        canvas.line([(x, y + entries[0]), (x, y + max(entries[-1], middle))], MUTED)
        canvas.line([(bus, y + exits[0]), (bus, y + exits[-1])], MUTED)
        for each, top in zip(channels, tops, strict=True):
            canvas.line([(x, y + top + each.entry), (x + _BUS, y + top + each.entry)], MUTED)
            canvas.line([(x + _BUS + each.width, y + top + each.exit), (bus, y + top + each.exit)], MUTED)
            each.draw(x + _BUS, y + top)
        canvas.line([(bus, y + middle), (bus + 5, y + middle)], MUTED)
        canvas.box(bus + 5, y + middle - 8, x + width - bus - 5, 16, ACCENT)
        canvas.text((bus + 5 + x + width) / 2, y + middle, label, "middle", WHITE, bold=True)

    return FlowShape(width, height - _BETWEEN, middle, middle, draw)
