"""The first page, which answers: what is required, what falls short, and what is to be done."""

from collections.abc import Sequence

from silforge.report.document.blocks import ReportTable, Section, TableCell, Text, cell_of, picture, see, table
from silforge.report.document.chapters.actions import FIRST_STEPS, steps_table, to_be_done
from silforge.report.document.context import Context
from silforge.report.drawings.limits import criteria_chart
from silforge.report.wording.headline import headline
from silforge.report.wording.register import Rating, has_goal, register_entry

FIRST_FUNCTIONS = 8
_FIRST_CRITERIA, _MOST_NAMED = 4, 3
_ROWS_BESIDE_A_CHART = 7


def function_table(
    context: Context, caption: str, names: Sequence[str], with_sheets: bool = True
) -> ReportTable | None:
    """The register of some functions."""
    rows = [
        (
            context.part(each.name),
            _rated(each.required),
            _rated(each.achieved),
            cell_of(each.verdict),
            TableCell(each.why.text, each.set_by.text) if each.why else each.set_by.text,
            see("function", each.name) if with_sheets else "",
        )
        for each in (register_entry(context.result, name) for name in names)
    ]
    return table(caption, ("Function", "Required", "Achieved", "Verdict", "Why", "Section"), rows, "functions")


def _rated(rating: Rating | None) -> TableCell:
    return TableCell(rating.level, rating.detail.text, "heading") if rating else TableCell("")


def summary(context: Context) -> Section:
    """The verdict is always that of the whole study."""
    result, section = context.result, Section(("summary",), "Summary")
    section.add(*(Text(line.text, tone=line.tone) for line in headline(result)))
    names = context.functions_by_urgency
    names = [name for name in names if has_goal(result.functions[name])] or names
    cut = f": the first {FIRST_FUNCTIONS} of {len(names):,}, worst first" if len(names) > FIRST_FUNCTIONS else ""
    section.add(
        function_table(context, f"What is required, and what the design achieves{cut}", names[:FIRST_FUNCTIONS])
    )
    steps = list(to_be_done(context, _MOST_NAMED))
    if len(steps) > FIRST_STEPS:
        more = f"See the chapter of actions for {len(steps) - FIRST_STEPS + 1:,} more steps."
        steps[FIRST_STEPS - 1 :] = [more]
    section.add(steps_table("What is to be done", steps))
    room = len(names[:FIRST_FUNCTIONS]) + len(steps) <= _ROWS_BESIDE_A_CHART
    criteria = [each for each in result.criteria if each.hazard is None or each.hazard in context.hazards]
    chart = criteria_chart(result, criteria, most=_FIRST_CRITERIA) if room else ""
    return section.add(picture(chart, "The risk against its limits"))
