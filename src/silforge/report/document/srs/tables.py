"""The cause-and-effect matrix and the test plan by tag."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import Result
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, Text, matrix, table
from silforge.report.wording.srs import matrix as matrix_words
from silforge.report.wording.srs import plan
from silforge.report.wording.srs.matrix import MARK, CauseAndEffect, cause_and_effect

_WIDEST = 16


def _matrix_tables(caption: str, band: CauseAndEffect) -> list[ReportTable]:
    rows: Iterator[Row] = (
        (
            TableCell(row.function, link=("function", row.function)),
            TableCell(row.sensor, row.detail),
            row.vote,
            row.trip_point,
            *(TableCell(MARK, tone="heading") if column in row.marked else "" for column in band.columns),
        )
        for row in band.rows
    )
    columns = [TableCell(column.tag, column.action) for column in band.columns]
    return matrix(caption, ("Function", "Sensor", "Vote", "Trip point"), columns, rows, landscape=True)


def matrix_chapter(result: Result, functions: Sequence[str]) -> Section:
    """A wide matrix is cut between functions, so that each stands whole in one table."""
    found = cause_and_effect(result, functions)
    chapter, bands = Section(("matrix",), "Cause-and-effect matrix", landscape=bool(found.rows)), found.bands(_WIDEST)
    chapter.add(Text(matrix_words.READING) if bands else None, Text(found.remark) if found.remark else None)
    for band in bands:
        ends = dict.fromkeys([band.rows[0].function, band.rows[-1].function])
        chapter.add(*_matrix_tables("Causes and effects" + f" of {' to '.join(ends)}" * (len(bands) > 1), band))
    return chapter


def _plan_rows(entry: plan.PlanEntry) -> Row:
    tests = {test.kind: test for test in entry.tests}
    cells = [
        TableCell(
            plan.when_text(tests[kind]), "" if kind == "overhaul" else f"coverage {plan.coverage_text(tests[kind])}"
        )
        if kind in tests
        else TableCell(plan.TO_BE_GIVEN, tone="bad")
        if kind == "proof"
        else TableCell("")
        for kind in ("proof", "partial", "overhaul")
    ]
    return TableCell(entry.tag, entry.detail), entry.serves, *cells, entry.bypass, entry.useful_life


def plan_chapter(result: Result) -> Section:
    """Every tag on which a function or a hazard relies."""
    chapter = Section(("test-plan",), "Test plan by tag", landscape=True)
    kinds = (plan.TEST_NAMES[kind] for kind in ("proof", "partial", "overhaul"))
    heads = ("Tag", "Serves", *kinds, "Bypass allowed", "Useful life")
    found = table("The tests that the figures assume", heads, map(_plan_rows, plan.plan_entries(result)))
    return chapter.add(Text(plan.READING), found) if found else chapter
