"""The sheet of intermediate steps, which keeps every other formula short."""

import operator
from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from silforge.formats.workbook.book import Book
from silforge.report.workbook.pages import ResultSheet
from silforge.report.workbook.terms import ONE, ZERO, Formula

_TERMS_IN_A_CELL = 20
_TITLES = ("Working", "Intermediate steps of the formulas on the other sheets.")


class Working:
    """Sums and products of any length, and chances of independent events."""

    def __init__(self, book: Book) -> None:
        self.page = ResultSheet(book, "Working", _TITLES, [("step", 80), ("value", 14)])

    def step(self, label: str, term: Formula) -> Formula:
        """A reference to a term, which gets a row unless it is a single cell already."""
        return term if term.is_atom else self.page.row(label).live(term)

    def _fold(self, label: str, terms: Sequence[Formula], join: Callable[[Sequence[Formula]], Formula]) -> Formula:
        while len(terms) > _TERMS_IN_A_CELL:
            chunks = (terms[start : start + _TERMS_IN_A_CELL] for start in range(0, len(terms), _TERMS_IN_A_CELL))
            terms = [self.step(f"{label}, in part", join(chunk)) for chunk in chunks]
        return join(terms)

    def total(self, label: str, terms: Sequence[Formula]) -> Formula:
        """The sum."""
        return self._fold(label, terms or [ZERO], lambda chunk: reduce(operator.add, chunk))

    def product(self, label: str, terms: Sequence[Formula]) -> Formula:
        """The product."""
        return self._fold(label, terms or [ONE], lambda chunk: reduce(operator.mul, chunk))

    def either(self, label: str, chances: Sequence[Formula]) -> Formula:
        """The chance of one or more: a + (1 - a) b, which unlike 1 - (1 - a)(1 - b) keeps its digits."""
        if len(chances) == 1:
            return chances[0]
        steps = [self.step(f"{label}, in part", chance) for chance in chances]
        return self._fold(label, steps, lambda chunk: reduce(lambda rest, a: a + (ONE - a) * rest, reversed(chunk)))

    def at_least(self, label: str, count: int, chances: Sequence[Formula]) -> Formula:
        """The chance of `count` or more, by taking in one event after the other."""
        reached = {0: ONE}
        for seen, chance in enumerate(chances, 1):
            chance, before = self.step(f"{label}, in part", chance), dict(reached)
            for some in range(max(1, count - (len(chances) - seen)), min(seen, count) + 1):
                term = chance * before[some - 1]
                term = term + (ONE - chance) * before[some] if some < seen else term
                reached[some] = self.step(f"{label}: {some} or more of the first {seen}", term)
        return reached[count]

    def rising(self, label: str, terms: Sequence[Formula]) -> list[Formula]:
        """Some figures in rising order."""
        cells = [self.page.row(f"{label}, number {n}").live(each) for n, each in enumerate(terms, 1)]
        span, values = f"{cells[0].text}:{cells[-1].text.partition('!')[2]}", [cell.value for cell in cells]
        rising = np.sort(values) + 0 * sum(values)  # one missing figure leaves the whole order open
        return [Formula(f"SMALL({span},{n})", value) for n, value in enumerate(rising, 1)]

    def close(self) -> None:
        """Call when all is written."""
        self.page.hide_if_empty()
