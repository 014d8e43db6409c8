"""The report: its chapters in their order."""

from collections.abc import Sequence

from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.report.document.chapters.actions import actions
from silforge.report.document.chapters.decisions import decisions
from silforge.report.document.chapters.drivers import drivers, uncertainty
from silforge.report.document.chapters.functions import functions
from silforge.report.document.chapters.hazards import hazards
from silforge.report.document.chapters.inputs import inputs
from silforge.report.document.chapters.screening import screening
from silforge.report.document.chapters.security import security
from silforge.report.document.chapters.summary import summary
from silforge.report.document.chapters.traceability import findings, traceability
from silforge.report.document.chapters.verification import verification
from silforge.report.document.chapters.worksheets import worksheets
from silforge.report.document.context import Context, joined
from silforge.report.document.publication import Publication, publication
from silforge.study.errors import quoted, refusal, suggestion
from silforge.study.sections.model import Study

CHAPTERS = {
    make.__name__: make
    for make in (
        summary,
        actions,
        inputs,
        hazards,
        security,
        screening,
        functions,
        verification,
        drivers,
        uncertainty,
        decisions,
        findings,
        traceability,
        worksheets,
    )
}
"""By the names that a reader asks for. Traceability says what the chapters before it left out."""


def check_extract(study: Study, chapters: Sequence[str], names: Sequence[str]) -> None:
    """Refuse a chapter or a function that does not exist."""
    for name in chapters:
        if name.lower() not in CHAPTERS:
            raise refusal("chapter", f"there is no chapter {quoted(name)}. Choose among {', '.join(CHAPTERS)}.")
    for name in names:
        if name not in study.functions:
            raise refusal("function", f"the study has no function {quoted(name)}. {suggestion(name, study.functions)}")


def report_of(result: Result, chapters: Sequence[str] = (), names: Sequence[str] = ()) -> Publication:
    """The whole report, or an extract: only some chapters, or only what bears on the named functions."""
    check_extract(result.study, chapters, names)
    asked = [each for each in CHAPTERS if not chapters or each in map(str.lower, chapters)]
    limits = joined(
        f"the chapter{'s' * (len(asked) > 1)} {listed(asked, len(asked))}" if chapters else None,
        f"what bears on {listed(names, 20)}" if names else None,
        by=", and only ",
    )
    standing = "passes" if result.passed else "does not pass"
    extract = limits and f"This is not the whole report. It holds only {limits}. The whole study {standing}."
    context = Context(result, names)
    made = (CHAPTERS[each](context) for each in steps(asked, "Chapters"))
    document = publication(result.study, "SIL allocation and verification report", made, extract)
    if not document.chapters:
        raise refusal("chapter", f"the study has nothing for {limits}. Ask for another chapter.")
    return document
