"""A function from left to right: sensors, logic solver and final elements, with their votes, chains and shares.

Each subsystem is drawn inside an element with its id in `data-subsystem`, and an inner function in `data-function`.
A vote's element holds those of its members.
"""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from silforge.analysis.exhibits.function import FunctionPart, OtherUse, function_parts
from silforge.analysis.results.study import Result
from silforge.methods.printing import figure, listed
from silforge.report.drawings import flow
from silforge.report.drawings.canvas import (
    ACCENT,
    ACCENT_WASH,
    INK,
    LEADING,
    MUTED,
    RULE,
    WASH,
    WHITE,
    WIDTH,
    text_width,
    wrapped,
)
from silforge.report.drawings.flow import ClickableCanvas, FlowShape
from silforge.report.wording.numbers import percent
from silforge.report.wording.sharing import STAGE_NAMES, sharing_text

_WIDTHS = (150, 130, 115, 100, 90, 80)
"""Of a box. The widest with which the function stands in one row is taken."""
_WRAPPED_WIDTH = 108
_PAD, _HEADING, _BADGE, _FIGURES = 5, 20, 14, 17
_ROOM, _TALLEST = WIDTH - 4, 760
_MOST_CHANNELS, _MOST_NOTES = 6, 12
_SHARED, _SHARED_WASH = "#8a4b00", "#fff3dc"


class _Detail(NamedTuple):
    """How much is drawn. What is left out has the smallest shares, and is counted."""

    members: int
    levels: int
    in_series: int


_DETAILS = (_Detail(16, 9, 60), _Detail(8, 5, 40), _Detail(4, 3, 30), _Detail(3, 1, 20), _Detail(3, 0, 20))


def function_drawing(result: Result, name: str) -> str:
    """The function as SVG, no taller than a page."""
    parts = function_parts(result, name)
    for detail in _DETAILS:
        for width in (*_WIDTHS, _WRAPPED_WIDTH):
            drawing = _FunctionDrawing(result, name, width, detail)
            shape, rows = drawing.whole(parts)
            if rows == 1 and not drawing.cramped:
                break
        if shape.height + drawing.key_height() <= _TALLEST:
            break
    shape.draw((WIDTH - shape.width) / 2, 2)
    drawing.key(shape.height + 16, any(each.share is not None for part in parts for each in part.walk()))
    return drawing.canvas.svg(shape.height + 12 + drawing.key_height())


def _share_text(share: float | None) -> str:
    if share is None:
        return ""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 - 1e-9 else f"{share:.0%}"


def _leading(parts: Sequence[FunctionPart], most: int) -> Sequence[FunctionPart]:
    """Those with the largest shares, in their order, and a box that counts the rest."""
    if len(parts) <= most:
        return parts
    weights = [max(each.share or 0.0 for each in part.walk()) for part in parts]
    kept = sorted(sorted(range(len(parts)), key=lambda place: -weights[place])[: most - 1])
    return [*(parts[place] for place in kept), FunctionPart("channel", title=f"{len(parts) - len(kept)} more")]


class _FunctionDrawing:
    """One attempt at a layout. Nothing reaches the canvas until a shape is drawn."""

    def __init__(self, result: Result, name: str, box_width: float, detail: _Detail) -> None:
        self.result, self.box_width, self.detail = result, box_width, detail
        self.canvas = ClickableCanvas(f"Block diagram of {name}")
        self.notes: dict[tuple[OtherUse, ...], dict[str, None]] = {}
        self.cramped = False
        """Whether a chain had to be continued on another line."""

    def whole(self, parts: Sequence[FunctionPart]) -> tuple[FlowShape, int]:
        """The drawing without its key, and the number of its rows."""
        parts = _leading(parts, self.detail.in_series)
        room = _ROOM if len(parts) == 1 else flow.room_in_rows(_ROOM)
        shapes = [self._shape(part, room, 0) for part in parts]
        rows = flow.broken([shape.width for shape in shapes], _ROOM)
        spare = _ROOM - sum(shape.width for shape in shapes)
        gap = min(spare / max(len(shapes) - 1, 1), 36) if len(rows) == 1 else flow.GAP
        headed = [self._headed([(parts[i].stage, shapes[i]) for i in each], gap) for each in rows]
        return flow.continued(self.canvas, headed), len(rows)

    def _headed(self, staged: Sequence[tuple[str | None, FlowShape]], gap: float) -> FlowShape:
        """A row under the names of its stages."""
        row = flow.row(self.canvas, [shape for _, shape in staged], gap)
        if not any(stage for stage, _ in staged):
            return row

        def draw(x: float, y: float) -> None:
            row.draw(x, y + _HEADING)
            for stage, run in groupby(staged, lambda each: each[0]):
                width = sum(shape.width + gap for _, shape in run) - gap
                if stage:
                    self.canvas.text(x + width / 2, y + 5, STAGE_NAMES[stage], "middle", ACCENT, bold=True)
                    self.canvas.line([(x, y + 13), (x + width, y + 13)], ACCENT)
                x += width + gap

        return FlowShape(row.width, row.height + _HEADING, row.entry + _HEADING, row.exit + _HEADING, draw)

    def _shape(self, part: FunctionPart, room: float, level: int) -> FlowShape:
        if part.form == "channel":
            return self._plain_box(part.title, room)
        label = "not" if part.form == "not" else part.vote
        inside = room - 2 * _PAD * bool(part.name) - (flow.vote_width(label) if label else 0)
        if part.members and (flow.room_in_rows(inside) < _WIDTHS[-1] or level >= self.detail.levels):
            tags = {each.name for each in part.walk() if each.name and not each.members}
            part = replace(part, form="box", members=(), hidden=len(tags) if tags != {part.name} else 0)
        if not part.members:
            return self._box(part, min(self.box_width, room))
        self._note(part)
        inner = self._series(part, inside, level) if part.form == "series" else self._vote(part, label, inside, level)
        return self._framed(part, inner, room) if part.name else inner

    def _series(self, part: FunctionPart, room: float, level: int) -> FlowShape:
        members = _leading(part.members, self.detail.members)
        shapes = [self._shape(each, flow.room_in_rows(room), level + bool(part.name)) for each in members]
        rows = flow.broken([shape.width for shape in shapes], room)
        self.cramped |= len(rows) > 1
        return flow.continued(self.canvas, [flow.row(self.canvas, [shapes[i] for i in each]) for each in rows])

    def _vote(self, part: FunctionPart, label: str, room: float, level: int) -> FlowShape:
        members, most = part.members, self.detail.members
        if members[0].form == "channel":
            members = tuple(replace(each, title=each.title or f"ch. {i}") for i, each in enumerate(members, 1))
            most = min(most, _MOST_CHANNELS)
        return flow.voted(self.canvas, [self._shape(each, room, level + 1) for each in _leading(members, most)], label)

    def _plain_box(self, text: str, room: float) -> FlowShape:
        width = min(text_width(text) + 2 * _PAD, self.box_width, room)
        lines = wrapped(text, width - 2 * _PAD + 0.1, 2)
        height = len(lines) * LEADING + 5

        def draw(x: float, y: float) -> None:
            self.canvas.box(x, y, width, height, WHITE, MUTED)
            self.canvas.lines(x + width / 2, y + height / 2, lines, "middle")

        return FlowShape(width, height, height / 2, height / 2, draw)

    def _caption(self, part: FunctionPart, width: float) -> list[tuple[str, bool]]:
        """The lines at the top of a box or a frame, and whether each is bold."""
        inner = width - 2 * _PAD
        lines = [(line, True) for line in wrapped(part.name or "Logic", inner - _BADGE * bool(part.shared), 2, True)]
        lines += [(line, False) for line in wrapped(part.title, inner, 3)]
        closed = [part.vote * (not part.members and part.vote != "1oo1"), f"{part.hidden} tags" * bool(part.hidden)]
        return lines + [(line, False) for line in wrapped(", ".join(filter(None, closed)), inner)]

    def _box(self, part: FunctionPart, width: float) -> FlowShape:
        self._note(part)
        caption = self._caption(part, width)
        height = len(caption) * LEADING + 4 + _FIGURES

        def draw(x: float, y: float) -> None:
            with self._item(part):
                self.canvas.box(x, y, width, height, *((_SHARED_WASH, _SHARED) if part.shared else (WHITE, INK)))
                self._lettering(part, caption, (x, y, width, height))

        return FlowShape(width, height, height / 2, height / 2, draw)

    def _framed(self, part: FunctionPart, inner: FlowShape, room: float) -> FlowShape:
        """A vote or an inner function, around its members."""
        wanted = max(text_width(part.name, True) + _BADGE, text_width(part.title)) + 2 * _PAD
        width = max(inner.width + 2 * _PAD, min(wanted, self.box_width, room), min(_WIDTHS[-1], room))
        caption = self._caption(part, width)
        beta = [] if part.beta is None else [(f"β {percent(part.beta)}", False)]
        top = len(caption + beta) * LEADING + 7
        height = top + inner.height + 3 + _FIGURES

        def draw(x: float, y: float) -> None:
            left = x + (width - inner.width) / 2
            with self._item(part):
                self.canvas.box(x, y, width, height, *((_SHARED_WASH, _SHARED) if part.shared else (WASH, RULE)))
                self._lettering(part, caption + beta, (x, y, width, height))
                self.canvas.line([(x, y + top + inner.entry), (left, y + top + inner.entry)], MUTED)
                self.canvas.line([(left + inner.width, y + top + inner.exit), (x + width, y + top + inner.exit)], MUTED)
                inner.draw(left, y + top)

        return FlowShape(width, height, top + inner.entry, top + inner.exit, draw)

    def _lettering(
        self, part: FunctionPart, caption: Sequence[tuple[str, bool]], box: tuple[float, float, float, float]
    ) -> None:
        canvas, (x, y, width, height) = self.canvas, box
        for number, (line, bold) in enumerate(caption):
            canvas.text(x + _PAD, y + 10 + number * LEADING, line, colour=INK if bold else MUTED, bold=bold)
        if part.shared:
            self._badge(x + width - 9, y + 9.5, list(self.notes).index(part.shared))
        if part.name:
            canvas.text(x + _PAD, y + height - 12, "no PFD yet" if part.pfd is None else figure(part.pfd))
        if part.share is not None:
            canvas.text(x + width - _PAD, y + height - 12, _share_text(part.share), "end", ACCENT, bold=True)
            canvas.box(x + _PAD, y + height - 5.5, width - 2 * _PAD, 3, ACCENT_WASH)
            canvas.box(x + _PAD, y + height - 5.5, (width - 2 * _PAD) * min(part.share, 1.0), 3, ACCENT)

    def _item(self, part: FunctionPart) -> AbstractContextManager[None]:
        if not part.name:
            return nullcontext()
        hint = ": ".join(filter(None, [part.name, part.title, sharing_text(part.shared)]))
        return self.canvas.item("subsystem" if part.name in self.result.subsystems else "function", part.name, hint)

    def _note(self, part: FunctionPart) -> None:
        if part.shared:
            self.notes.setdefault(part.shared, {})[part.name] = None

    def _badge(self, x: float, y: float, note: int) -> None:
        self.canvas.dot(x, y, _SHARED, radius=6)
        self.canvas.text(x, y - 0.5, chr(ord("a") + note) if note < _MOST_NOTES else "+", "middle", WHITE, bold=True)

    def _key_lines(self) -> list[list[str]]:
        notes = [f"{listed(list(names), 4)}: {sharing_text(uses, 4)}." for uses, names in self.notes.items()]
        if rest := [name for names in list(self.notes.values())[_MOST_NOTES:] for name in names]:
            notes[_MOST_NOTES:] = [f"{listed(rest, 4)}: shared in other ways."]
        return [wrapped(note, WIDTH - 22, 2) for note in notes]

    def key_height(self) -> float:
        """The room that the key takes."""
        return LEADING + 2 + sum(len(lines) * LEADING + 3 for lines in self._key_lines())

    def key(self, y: float, with_shares: bool) -> None:
        """What the figures mean, and what each mark is shared with."""
        figures = "its own PFD, and its share of the function's PFD" if with_shares else "its own PFD"
        self.canvas.text(2, y, f"At the foot of each part: {figures}.", colour=MUTED)
        for number, lines in enumerate(self._key_lines()):
            y += LEADING + 3
            self._badge(8, y, number)
            self.canvas.lines(19, y + (len(lines) - 1) * LEADING / 2, lines)
            y += (len(lines) - 1) * LEADING
