"""The report: its chapters in their order."""

from silforge.analysis.results.study import Result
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
from silforge.report.document.publication import Publication, publication


def report_of(result: Result) -> Publication:
    """The whole report."""
    context = Context(result)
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
    chapters = [*(make(context) for make in makers), summary.traceability(context)]
    return publication(result.study, "SIL allocation and verification report", chapters)
