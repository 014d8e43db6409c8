"""The test plan by tag as a sheet of the results workbook."""

from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.report.wording.srs.plan import READING, TEST_NAMES, TO_BE_GIVEN, coverage_text, plan_entries, when_text
from silforge.report.workbook.pages import FIRST_ROW, ResultSheet

TEST_PLAN = "Test plan"

_COLUMNS = [
    ("tag", 18),
    ("name, vote and device", 34),
    ("serves", 30),
    ("test", 20),
    ("every", 22),
    ("every, h", 11),
    ("coverage assumed", 19),
    ("bypass allowed", 30),
    ("useful life", 12),
]


def write_test_plan(book: Book, result: Result) -> None:
    """A row for each kind of test of each tag, so that the sheet can be filtered and sorted."""
    page = ResultSheet(book, TEST_PLAN, ("Test plan by tag", READING), _COLUMNS)
    for entry in plan_entries(result):
        for test in entry.tests or [None]:
            row = page.row(entry.tag)
            for text in (entry.detail, entry.serves, TEST_NAMES[test.kind if test else "proof"]):
                row.text(text)
            if test is None:
                row.text(TO_BE_GIVEN, "warning")
                row.skip(2)
            else:
                row.text(when_text(test))
                row.fixed(test.interval_h, "plain")
                if test.coverage is None:
                    row.text(coverage_text(test), "centre")
                else:
                    row.fixed(test.coverage, "fine percent", "centre")
            row.text(entry.bypass)
            row.text(entry.useful_life)
    page.sheet.autofilter(FIRST_ROW - 1, 0, page.next_row - 1, len(_COLUMNS) - 1)
    page.hide_if_empty()
