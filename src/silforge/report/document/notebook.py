"""A result as a notebook shows it."""

from silforge.analysis.results.study import Result
from silforge.report.document.blocks import Section, Text
from silforge.report.document.chapters.summary import function_table
from silforge.report.document.context import Context
from silforge.report.document.templating import template
from silforge.report.wording.criteria import by_urgency
from silforge.report.wording.headline import headline, study_title
from silforge.report.wording.words import counted, left_out

MOST_ROWS = 30


def notebook_html(result: Result) -> str:
    """The headline, the register of functions and the limits that are missed, as a piece of HTML."""
    context, section = Context(result), Section(("summary",), study_title(result))
    names = context.functions_by_urgency
    missed = by_urgency(each for each in result.criteria if each.met is False)
    section.add(
        *(Text(each.text, tone=each.tone) for each in headline(result)),
        function_table(context, "Required and achieved levels", names[:MOST_ROWS], with_sheets=False),
        *(Text(each.text) for each in left_out(len(names) - MOST_ROWS, "function")),
        context.criteria_table("Limits that are missed", missed[:MOST_ROWS]),
        *(Text(each.text) for each in left_out(len(missed) - MOST_ROWS, "limit")),
    )
    if standing := sum(not each.waived for each in result.findings):
        section.add(Text(f"The result also has {counted(standing, 'finding')}, in its attribute “findings”."))
    return template("notebook.html").render(section=section, numbers={})
