"""The chapters in their order, and the page that holds them."""

from markupsafe import Markup

from silforge.analysis.results.study import Result
from silforge.report.document.blocks import numbered
from silforge.report.document.chapters import summary
from silforge.report.document.chapters.decisions import decisions
from silforge.report.document.chapters.drivers import drivers, uncertainty
from silforge.report.document.chapters.functions import functions
from silforge.report.document.chapters.hazards import hazards
from silforge.report.document.chapters.inputs import inputs
from silforge.report.document.chapters.screening import screening
from silforge.report.document.chapters.verification import verification
from silforge.report.document.chapters.worksheets import worksheets
from silforge.report.document.context import Context
from silforge.report.document.templating import template
from silforge.study.errors import plain
from silforge.version import __version__

_LONGEST_HEADER = 70


def render_report(result: Result) -> str:
    """The whole report as one HTML page, which loads nothing and runs nothing. The same study gives the same text."""
    context, study = Context(result), result.study
    makers = (
        summary.summary,
        inputs,
        hazards,
        worksheets,
        screening,
        verification,
        functions,
        drivers,
        uncertainty,
        decisions,
        summary.findings,
    )
    chapters = numbered([*(make(context) for make in makers), summary.traceability(context)])
    file, digest = study.origin.own_file
    title = study.title or study.name or file or "Study"
    return template("report.html").render(
        title=title,
        study=study,
        file=file,
        digest=digest,
        version=__version__,
        chapters=chapters,
        numbers={section.key: section.number for chapter in chapters for section in chapter.sections},
        header=_css_string(title if len(title) <= _LONGEST_HEADER else f"{title[:_LONGEST_HEADER]}…"),
        revision=_css_string(f"Revision {study.revision[:30]}" if study.revision else ""),
        footer=_css_string(f"silforge {__version__}" + f" · study SHA-256 {digest[:16]}" * bool(digest)),
    )


def _css_string(text: str) -> Markup:
    """A CSS string in which all but letters and digits is escaped, so that it cannot end the string or the style."""
    letters = (each if each.isascii() and each.isalnum() else f"\\{ord(each):06x}" for each in plain(text))
    return Markup(f'"{"".join(letters)}"')
