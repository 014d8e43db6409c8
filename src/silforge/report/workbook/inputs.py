"""The one sheet of figures from which every formula follows."""

import math

from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.methods.lopa import rounded_up
from silforge.methods.sil import EDGE
from silforge.report.workbook.pages import FIRST_ROW, REMARK, ResultSheet
from silforge.report.workbook.terms import Formula, number
from silforge.report.workbook.working import Working
from silforge.study.distributions import distribution_of

PROBABILITY = ""
"""The unit of a figure that lies between 0 and 1."""

_TITLES = ("Inputs", "Change a yellow cell, and every formula follows. One that is empty or out of range gives #N/A.")
_COLUMNS = [("item", 34), ("figure", 26), ("value", 15), ("unit", 11), ("in the study", 15), ("used", 15), REMARK]


class Inputs:
    """Gives each figure a row when it is first asked for."""

    def __init__(self, book: Book, result: Result, working: Working) -> None:
        self.book, self.study, self.working = book, result.study, working
        self.page = ResultSheet(book, "Inputs", _TITLES, _COLUMNS)
        self._cells: dict[tuple[object, str, str], Formula] = {}

    def figure(
        self, item: str, figure: str, value: float | None, unit: str, remark: str = "", *, key: object = None
    ) -> Formula:
        """The cell of a figure. `key` tells apart items whose names read the same."""
        if (key, item, figure) not in self._cells:
            row = self.page.row(item, figure)
            look = "number" if value is None or float(f"{value:.5g}") == value else "scientific"
            typed = row.fixed(value, look, "input")
            self._validate(row.row, unit)
            row.text(unit)
            row.fixed(value, look, "quiet")
            highest = f",{typed}<=1" if unit == PROBABILITY else ""
            guard = f"IF(AND(ISNUMBER({typed}),{typed}>=0{highest}),{typed},NA())"
            self._cells[key, item, figure] = row.live(Formula(guard, math.nan if value is None else value), look)
            row.text(remark or _origin(value), "quiet")
        return self._cells[key, item, figure]

    def _validate(self, row: int, unit: str) -> None:
        if unit == PROBABILITY:
            rule = {"criteria": "between", "minimum": 0, "maximum": 1, "error_message": "Give a number from 0 to 1."}
            self.page.sheet.data_validation(row, 2, row, 2, {"validate": "decimal", **rule})

    def operations(self, hazard: str | None) -> Formula:
        """The yearly count of operations of a hazard, or of the study."""
        own = hazard is not None and self.study.hazards[hazard].operations is not None
        return self.figure(
            f"hazard {hazard}" if own else "settings", "operations", self.study.operations(hazard), "/yr"
        )

    def rounded(self, label: str, term: Formula) -> Formula:
        """A figure after the study's rounding (Zhou 5.5)."""
        rounding = self.study.settings.rounding
        if rounding == "none":
            return term
        exact = self.working.step(f"{label}, before rounding", term)
        just_under = (exact * number(1 - EDGE)).text
        if rounding == "decade":
            up = f"10^-INT(-LOG10({just_under}))"
        else:
            up = f"ROUNDUP({just_under},-INT(LOG10({exact.text})))"
        value = rounded_up(exact.value, rounding) if math.isfinite(exact.value) else math.nan
        return self.working.step(f"{label}, rounded up", Formula(f"IF({exact.text}>0,{up},0)", value, exact.doubts))

    def close(self) -> None:
        """Call when all is written. It counts and marks the inputs that differ from the study."""
        sheet, first, last = self.page.sheet, FIRST_ROW + 1, max(self.page.next_row, FIRST_ROW + 1)
        self.book.write(sheet, 2, 1, "inputs changed", "bold")
        count = f'=SUMPRODUCT(--(C{first}:C{last}&""<>E{first}:E{last}&""))'
        sheet.write_formula(2, 2, count, self.book.style("bold"), 0.0)
        style = self.book.workbook.add_format({"bg_color": "#FFC000", "bold": True})
        rule = {"type": "formula", "criteria": f"=$C{first}<>$E{first}", "format": style}
        sheet.conditional_format(first - 1, 2, last - 1, 2, rule)


def _origin(value: float | None) -> str:
    if value is None or math.isnan(value):
        return "The study does not give it."
    if distribution := distribution_of(value):
        field_data = distribution.kind == "field-data"
        return "The upper bound from field data." if field_data else f"The mean of a {distribution.kind} distribution."
    return ""
