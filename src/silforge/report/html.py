"""The report as one self-contained HTML file that works offline and prints to A4."""

from silforge.analysis.results.study import Result
from silforge.report.document.html import html_of
from silforge.report.document.report import report_of


def render_report(result: Result) -> str:
    """The whole report as one HTML page, which loads nothing and runs nothing. The same study gives the same text."""
    return html_of(report_of(result))
