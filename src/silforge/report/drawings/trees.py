"""Event trees and fault trees. Both grow to the right, so that long names and many branches fit a page."""

from collections import Counter

from silforge.analysis.exhibits.trees import Branch, EventTree, FaultNode
from silforge.analysis.results.study import Result
from silforge.methods.printing import figure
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
    Canvas,
    wrapped,
)

_START, _END = 62, 500
_LEAST_COLUMN = 42
_LEAF = 215


def event_tree_drawing(tree: EventTree) -> str:
    """Upwards it works and downwards it fails. Empty if the questions do not fit across a page."""
    step = (_END - _START) / max(len(tree.headings), 1)
    if step < _LEAST_COLUMN:
        return ""
    canvas = Canvas(f"Event tree of {tree.hazard}")
    columns = [(0.0, _START - 2.0, tree.cause or tree.hazard)]
    columns += [(_START + number * step, step - 2, name) for number, name in enumerate(tree.headings)]
    columns += [(_END, 100, "Outcome"), (_END + 102, WIDTH - _END - 102, "Per year")]
    headings = [wrapped(name, width - 2, 4, bold=True) for _, width, name in columns]
    top, row = max(map(len, headings)) * LEADING + 8, 26 if tree.start.ends < 26 else 20
    bottom = top + 6 + tree.start.ends * row
    for (left, width, _), lines in zip(columns, headings, strict=True):
        canvas.box(left, 0, width, top, WASH)
        canvas.lines(left + width / 2, top / 2, lines, "middle", bold=True)

    def draw(branch: Branch, first_row: int) -> float:
        left, heights = 0 if branch.column < 0 else _START + branch.column * step, []
        for each in branch.branches:
            heights.append(draw(each, first_row))
            first_row += each.ends
        if heights:
            y, right = sum(heights) / len(heights), _START + branch.branches[0].column * step
            canvas.line([(right, heights[0]), (right, heights[-1])], MUTED)
        else:
            y, right = top + 6 + (first_row + 0.6) * row, _END
            outcome = wrapped(branch.outcome or "Stopped", 100, 2 if row > 24 else 1)
            canvas.lines(_END + 4, y, outcome, colour=INK if branch.outcome else MUTED)
            canvas.text(WIDTH - 4, y, figure(branch.frequency), "end")
        canvas.line([(left, y), (right, y)], MUTED if branch.works else INK, 1 if branch.works else 1.8)
        word = ("works " if branch.works else "fails ") if step > 76 else ""
        label = f"{figure(branch.frequency)}/yr" if branch.column < 0 else word + _chance(branch.probability)
        canvas.text(left + 3, y - 7, label)
        return y

    draw(tree.start, 0)
    return canvas.svg(bottom + 4)


def _chance(value: float | None) -> str:
    """A chance that is short of 1 is never printed as 1."""
    if value is None or value < 0.5:
        return figure(value)
    return "1" if value > 1 - 1e-12 else ">0.9999" if value > 0.9999 else f"{value:.4f}"


def _depth(fault: FaultNode) -> int:
    return 1 + max(map(_depth, fault.inputs)) if fault.inputs else 0


def fault_tree_drawing(result: Result, top: FaultNode) -> str:
    """The top event on the left and the basic events on the right. Empty if it is too deep for a page."""
    step = min((WIDTH - _LEAF - 2) / max(_depth(top), 1), 260)
    if step < 50:
        return ""
    canvas, counts = Canvas(f"Fault tree of {top.name}"), Counter(leaf.label for leaf in top.leaves())
    row, rows = 34 if counts.total() < 24 else 24, iter(range(counts.total()))
    margin = (WIDTH - _LEAF - step * _depth(top)) / 2
    leaves = margin + step * _depth(top)

    def draw(fault: FaultNode, left: float) -> float:
        if not fault.inputs:
            y = 2 + (next(rows) + 0.5) * row
            canvas.line([(left, y), (leaves, y)], MUTED)
            _leaf(canvas, result, fault, (leaves, y), row, counts[fault.label] > 1)
            return y
        right = left + step
        heights = [draw(each, right) for each in fault.inputs]
        y = (heights[0] + heights[-1]) / 2
        canvas.line([(right, heights[0]), (right, heights[-1])], MUTED)
        canvas.line([(left + 8 * (fault is top), y), (right, y)], MUTED)
        _gate(canvas, right - 44, y, fault.gate)
        if fault.name and (width := step - 60) > 44:
            lines = [*wrapped(f"{fault.name} fails", width - 6, 1, bold=True), figure(fault.pfd)]
            height = min(row - 2, 30)
            canvas.box(left + 8, y - height / 2, width, height, ACCENT_WASH, ACCENT)
            canvas.lines(left + 8 + width / 2, y, lines[: 1 + (height > 24)], "middle", bold=True)
        return y

    draw(top, margin)
    return canvas.svg(counts.total() * row + 4)


def _gate(canvas: Canvas, x: float, y: float, gate: str) -> None:
    shapes = {"AND": "q0,-11 14,-11h22v22h-22q-14,0 -14,-11z", "OR": "q10,-11 36,-11q-8,11 0,22q-26,0 -36,-11z"}
    canvas.path(f"M{x:.1f},{y:.1f}{shapes.get(gate, 'l5,-11h31v22h-31z')}", WHITE)
    canvas.text(x + 20, y, gate, "middle")


def _leaf(
    canvas: Canvas, result: Result, fault: FaultNode, at: tuple[float, float], row: float, repeated: bool
) -> None:
    x, y = at
    if fault.name in result.structure.below and not fault.way:
        canvas.path(f"M{x:.1f},{y:.1f}l12,-6v12z", WHITE)
    else:
        canvas.dot(x + 6, y, WHITE, INK, 6)
    tied = repeated or fault.name in result.structure.groups_of
    title = wrapped(result.study.part(fault.name).name or "", _LEAF - 24) if row > 24 else []
    canvas.box(x + 15, y - row / 2 + 2, _LEAF - 17, row - 4, WHITE, RULE)
    upper = y - LEADING / 2 * len(title)
    canvas.lines(x + 20, upper, wrapped("◆ " * tied + fault.label, _LEAF - 72, bold=True), bold=True)
    canvas.text(x + _LEAF - 6, upper, figure(fault.pfd), "end")
    canvas.lines(x + 20, upper + LEADING, title, colour=MUTED)
