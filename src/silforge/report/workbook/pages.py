"""A sheet of the results workbook that is filled row by row."""

import math
from collections.abc import Sequence

from silforge.formats.spreadsheet.cells import column_letters
from silforge.formats.workbook.book import Book, Worksheet
from silforge.methods.printing import listed
from silforge.methods.sil import EDGE
from silforge.report.workbook.terms import Formula

CHANGED = "Inputs!$C$3"
"""The cell that counts the inputs that differ from the study."""
COMPARED = (("silforge", 13), ("check", 14))
"""The columns that follow a formula for which silforge has a figure."""
JUDGED = ("judged", 13)
"""silforge's figure with the tests followed in time, which no formula gives."""
REMARK = ("remark", 70)
FIRST_ROW = 4

_COLOURS = {"differs": "#C00000", "not met": "#C00000", "agrees": "#1E7B34", "met": "#1E7B34"}
_LONGEST_REMARK = 600


def stored(value: float | str) -> float | str:
    """A formula's value as a cell stores it."""
    return value if isinstance(value, str) else float(value) if math.isfinite(value) else "#N/A"


def write_title(book: Book, sheet: Worksheet, title: str, explanation: str) -> None:
    """The first two rows of a sheet."""
    book.write(sheet, 0, 0, title, "title")
    book.write(sheet, 1, 0, explanation, "quiet")
    sheet.set_row(0, 24)


class ResultSheet:
    """A title, a line of explanation, headings with their widths, and rows."""

    def __init__(
        self,
        book: Book,
        name: str,
        titles: tuple[str, str],
        columns: Sequence[tuple[str, int]],
        first_row: int = FIRST_ROW,
    ) -> None:
        self.book, self.name, self.sheet = book, name, book.sheets[name]
        self.widths = [width for _, width in columns]
        self.first_row = self.next_row = first_row
        write_title(book, self.sheet, *titles)
        book.headings(self.sheet, first_row - 1, [heading for heading, _ in columns], "centre")
        if first_row == FIRST_ROW:
            self.sheet.freeze_panes(first_row, 0)
        for at, (heading, width) in enumerate(columns):
            self.sheet.set_column(at, at, width)
            for word, colour in _COLOURS.items() if heading in ("check", "verdict") else ():
                style = book.workbook.add_format({"font_color": colour, "bold": True})
                rule = {"type": "cell", "criteria": "==", "value": f'"{word}"', "format": style}
                self.sheet.conditional_format(first_row, at, 1_048_575, at, rule)

    def row(self, *labels: str) -> "FormulaRow":
        """A new row, which starts with these labels."""
        row = FormulaRow(self, self.next_row)
        self.next_row += 1
        for label in labels:
            row.text(label, "id")
        return row

    def hide_if_empty(self) -> None:
        """A sheet with no rows is of no use to the reader."""
        if self.next_row == self.first_row:
            self.sheet.hide()


class FormulaRow:
    """Each call fills the next cell."""

    def __init__(self, page: ResultSheet, row: int) -> None:
        self.page, self.row, self.column = page, row, 0
        self._lines = 1

    def _advance(self) -> str:
        self.column += 1
        return f"{self.page.name}!${column_letters(self.column)}${self.row + 1}"

    def text(self, text: str, *styles: str) -> None:
        """Words, in a row that is high enough for them."""
        page = self.page
        page.book.write(page.sheet, self.row, self.column, text, "cell", "wrap", *styles)
        self._lines = page.book.fit_row(page.sheet, self.row, text, page.widths[self.column], self._lines)
        self._advance()

    def skip(self, count: int) -> None:
        """Empty cells."""
        for _ in range(count):
            self.text("")

    def fixed(self, value: float | None, *styles: str) -> str:
        """A number that no formula gives. Returns its address."""
        shown = None if value is None or not math.isfinite(value) else value
        self.page.book.write(self.page.sheet, self.row, self.column, shown, "cell", *styles)
        return self._advance()

    def live(self, term: Formula, style: str = "scientific") -> Formula:
        """A formula, marked where it is not exact. Returns a reference to it."""
        page, value = self.page, term.value if isinstance(term.value, str) else float(term.value)
        formula = "=" + term.text.replace(f"{page.name}!", "")
        shown = page.book.style("cell", "approximate" if term.doubts else style)
        page.sheet.write_formula(self.row, self.column, formula, shown, stored(value))
        return Formula(self._advance(), value, term.doubts)

    def compared(self, term: Formula, ours: float | None) -> Formula:
        """A formula, what silforge gets by the same formulas, and whether the two agree."""
        agrees = abs(term.value - (ours or 0)) <= EDGE * (ours or 0)
        if not agrees and not term.doubts and math.isfinite(term.value):
            term = term.doubting(["silforge counts something that no formula here does"])
        live, fixed = self.live(term), self.fixed(ours, "scientific", "quiet")
        same = f"ABS({live.text}-{fixed})<={EDGE:G}*{fixed}"
        formula = f'IF(ISNUMBER({live.text}),IF({same},"agrees",IF({CHANGED}>0,"changed","differs")),"figure missing")'
        word = "agrees" if agrees else "differs" if math.isfinite(live.value) else "figure missing"
        self.live(Formula(formula, word), "centre")
        return live

    def remark(self, term: Formula, otherwise: str = "", ours: str = "figure") -> None:
        """Why a formula is not exact, if it is not, and what to go by then."""
        if not term.doubts:
            return self.text(otherwise, "quiet")
        reasons = listed(term.doubts, 4)[:_LONGEST_REMARK]
        self.text(f"Not exact, and may be too low: {reasons}. Go by silforge's {ours}.", "warning")
