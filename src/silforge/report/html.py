"""The report: one self-contained HTML file that works offline and prints to A4."""

from silforge.report.document.html import render_report

__all__ = ["render_report"]
