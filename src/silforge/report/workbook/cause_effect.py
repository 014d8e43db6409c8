"""The cause-and-effect matrix as a sheet of the results workbook."""

from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book, Worksheet
from silforge.report.wording.srs.items import specified_functions
from silforge.report.wording.srs.matrix import MARK, READING, CauseAndEffect, cause_and_effect
from silforge.report.workbook.pages import FIRST_ROW, write_title

CAUSE_AND_EFFECT = "Cause and effect"

_KEPT = (("function", 16), ("sensor", 16), ("name and tags", 34), ("vote", 8), ("trip point", 24))
_WIDEST, _MARK_WIDTH = 60, 13
"""A wider matrix goes on below, under heads of its own."""


def write_cause_and_effect(book: Book, result: Result) -> None:
    """Fill in the sheet, which is hidden in a study without functions."""
    sheet, found = book.sheets[CAUSE_AND_EFFECT], cause_and_effect(result, specified_functions(result))
    write_title(book, sheet, "Cause-and-effect matrix", READING)
    book.write(sheet, 2, 0, found.remark, "warning")
    bands, row = found.bands(_WIDEST), FIRST_ROW - 1
    for at, (_, width) in enumerate(_KEPT):
        sheet.set_column(at, at, width)
    if bands:
        sheet.set_column(len(_KEPT), len(_KEPT) + max(len(band.columns) for band in bands) - 1, _MARK_WIDTH)
        sheet.freeze_panes(FIRST_ROW + 1 if len(bands) == 1 else 0, 2)
    elif not found.left_out:
        sheet.hide()
    for band in bands:
        row = _write_band(book, sheet, band, row) + 1


def _write_band(book: Book, sheet: Worksheet, band: CauseAndEffect, row: int) -> int:
    """Returns the row after its last."""
    heads = [*(heading for heading, _ in _KEPT), *(column.tag for column in band.columns)]
    actions = [*[""] * (len(_KEPT) - 1), "action", *(column.action for column in band.columns)]
    widths = [*(width for _, width in _KEPT), *[_MARK_WIDTH] * len(band.columns)]
    rows = [(heads, ("heading", "centre")), (actions, ("id", "centre"))]
    for each in band.rows:
        marks = (MARK * (column in each.marked) for column in band.columns)
        rows.append(([each.function, each.sensor, each.detail, each.vote, each.trip_point, *marks], ("", "")))
    for number, (texts, styles) in enumerate(rows, row):
        lines = 1
        for at, (text, width) in enumerate(zip(texts, widths, strict=True)):
            own = styles if any(styles) else ("bold", "centre") if at >= len(_KEPT) else ()
            book.write(sheet, number, at, text, "cell", "wrap", *own)
            lines = book.fit_row(sheet, number, text, width, lines)
    return row + len(rows)
