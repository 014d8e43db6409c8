"""Each frequency against its limit."""

from collections.abc import Sequence

from silforge.analysis.exhibits.charts import criteria_by_hazard, worst_criteria
from silforge.analysis.results.study import CriterionResult, Result
from silforge.methods.printing import figure, risk
from silforge.report.drawings.axes import Key, Scale, x_axis
from silforge.report.drawings.canvas import BAD, BAD_WASH, INK, MUTED, VERDICT_COLOURS, Canvas, wrapped
from silforge.report.wording.criteria import name_within
from silforge.report.wording.words import verdict

_ROW, _TOP = 26, 20
_LEFT, _RIGHT = 150, 470


def limits(result: Result, hazard: str | None = None) -> str:
    """The criteria of one hazard, or of the whole study. Empty if there are none."""
    return criteria_chart(result, result.criteria if hazard is None else criteria_by_hazard(result)[hazard], hazard)


def criteria_chart(
    result: Result, criteria: Sequence[CriterionResult], hazard: str | None = None, most: int = 24
) -> str:
    """Some criteria as designed and at the targets. Of many, the worst are drawn, and the drawing says so."""
    if not (shown := worst_criteria(criteria, most)):
        return ""
    canvas, moving = Canvas("Frequencies against their limits"), bool(result.structure.allocated)
    values = [value for each in shown for value in (each.tolerable, each.as_designed, each.at_target)]
    x, bottom = Scale.decades(values, _LEFT, _RIGHT, 0.15), _TOP + _ROW * len(shown)
    for number, each in enumerate(shown):
        if each.tolerable is not None:
            canvas.box(x(each.tolerable), _TOP + number * _ROW + 4, _RIGHT - x(each.tolerable), _ROW - 8, BAD_WASH)
    other_unit = "; FAR per 1e8 h" if any(each.unit != "/yr" for each in shown) else ""
    x_axis(canvas, x, _TOP, bottom, f"Frequency (per year{other_unit})")
    for column, heading in ((524, "Tolerable"), (586, "As designed")):
        canvas.text(column, 9, heading, "end", MUTED)
    for number, each in enumerate(shown):
        y = _TOP + (number + 0.5) * _ROW
        label = name_within(each, hazard)
        label += f" ({each.dimension})" if len(result.study.criteria) > 1 else ""
        canvas.lines(_LEFT - 10, y, wrapped(label, _LEFT - 12, 2), "end")
        _row(canvas, x, y, each, moving)
    key = Key(canvas, _LEFT, bottom + 46)
    canvas.dot(*key.entry("As designed"), INK)
    if moving:
        canvas.diamond(*key.entry("At the targets"))
    left, y = key.entry("Limit, and beyond it")
    canvas.box(left - 6, y - 6, 16, 12, BAD_WASH)
    canvas.line([(left - 6, y - 6), (left - 6, y + 6)], BAD, 2)
    if len(criteria) > len(shown):
        key.entry(f"The worst {len(shown)} of {len(criteria):,}")
    return canvas.svg(key.bottom)


def _row(canvas: Canvas, x: Scale, y: float, criterion: CriterionResult, moving: bool) -> None:
    designed, at_target, colour = criterion.as_designed, criterion.at_target, VERDICT_COLOURS[criterion.met]
    if criterion.tolerable is not None:
        canvas.line([(x(criterion.tolerable), y - 10), (x(criterion.tolerable), y + 10)], BAD, 2)
    if moving and at_target is not None:
        if designed is not None:
            canvas.line([(x(designed), y), (x(at_target), y)], MUTED, dash="2 2")
        canvas.diamond(x(at_target), y)
    if designed is not None:
        canvas.dot(x(designed), y, INK, radius=3.5)
    canvas.text(524, y, figure(criterion.tolerable), "end")
    canvas.text(586, y, risk(designed, criterion.tolerable), "end")
    canvas.lines(598, y, wrapped(verdict(criterion.met), 60, 2), colour=colour, bold=criterion.met is False)
