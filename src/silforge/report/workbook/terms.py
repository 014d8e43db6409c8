"""Spreadsheet formulas that know their own value, and why they are not exact if they are not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import accumulate
from typing import Any

import numpy as np

ROW = "\0"
"""Stands for the row's number in a formula that fills a column. Its value is then an array."""

_SUM, _PRODUCT, _ATOM = range(3)
_MAX_LENGTH, _MAX_NESTING, _MAX_ARGUMENTS = 8000, 60, 255


class TooLong(Exception):
    """A formula passes one of Excel's limits."""


@dataclass(frozen=True, eq=False)
class Formula:
    """A formula without its equals sign. A value of NaN stands for #N/A, which a missing figure gives."""

    text: str
    value: Any
    doubts: tuple[str, ...] = ()
    binding: int = _ATOM

    def _join(self, sign: str, other: "Formula", value: Any, binding: int) -> "Formula":
        left = self.text if self.binding >= binding else f"({self.text})"
        right = other.text if other.binding >= binding + (sign in "-/") else f"({other.text})"
        return Formula(f"{left}{sign}{right}", value, doubts_of([self, other]), binding)

    def __add__(self, other: "Formula") -> "Formula":
        return self._join("+", other, self.value + other.value, _SUM)

    def __sub__(self, other: "Formula") -> "Formula":
        return self._join("-", other, self.value - other.value, _SUM)

    def __mul__(self, other: "Formula") -> "Formula":
        if "1" in (self.text, other.text):
            return (other if self.text == "1" else self).doubting(doubts_of([self, other]))
        return self._join("*", other, self.value * other.value, _PRODUCT)

    def __truediv__(self, other: "Formula") -> "Formula":
        with np.errstate(all="ignore"):
            return self._join("/", other, np.divide(self.value, other.value), _PRODUCT)

    @property
    def is_atom(self) -> bool:
        """Whether it is a constant or a single cell."""
        return self.binding == _ATOM and "(" not in self.text

    def doubting(self, doubts: Iterable[str]) -> "Formula":
        """The same, with more reasons why it is not exact."""
        return replace(self, doubts=tuple(dict.fromkeys([*self.doubts, *doubts])))

    def checked(self) -> "Formula":
        """The same, or TooLong if Excel would refuse it."""
        depths = accumulate((sign == "(") - (sign == ")") for sign in self.text)
        if len(self.text) + 6 * self.text.count(ROW) > _MAX_LENGTH or max(depths) > _MAX_NESTING:
            raise TooLong
        return self


def number(value: float) -> Formula:
    """A constant."""
    return Formula(repr(float(value)).removesuffix(".0").upper(), float(value))


ZERO, ONE = number(0), number(1)


def doubts_of(terms: Iterable[Formula]) -> tuple[str, ...]:
    """Every reason why some terms are not exact."""
    return tuple(dict.fromkeys(doubt for term in terms for doubt in term.doubts))


def call(function: str, arguments: Sequence[Formula], value: Any) -> Formula:
    """A worksheet function, with the value that it gives."""
    if len(arguments) > _MAX_ARGUMENTS:
        raise TooLong
    return Formula(f"{function}({','.join(each.text for each in arguments)})", value, doubts_of(arguments))


def least(*terms: Formula) -> Formula:
    """MIN."""
    return terms[0] if len(terms) == 1 else call("MIN", terms, reduce(np.minimum, (term.value for term in terms)))


def greatest(*terms: Formula) -> Formula:
    """MAX."""
    return terms[0] if len(terms) == 1 else call("MAX", terms, reduce(np.maximum, (term.value for term in terms)))


def quotient(part: Formula, whole: Formula) -> Formula:
    """One over the other, and 0 where that is 0."""
    plain = part / whole
    return Formula(f"IF({whole.text}>0,{plain.text},0)", plain.value if whole.value else 0.0, plain.doubts)


def root(term: Formula) -> Formula:
    """SQRT."""
    return call("SQRT", [term], np.sqrt(term.value))


def choice(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    """IF."""
    return call("IF", [condition, then, otherwise], np.where(condition.value, then.value, otherwise.value))


def all_true(terms: Sequence[Formula]) -> Formula:
    """AND, of any number of conditions. A cell that holds 1 is true."""
    terms = [term for term in terms if term is not ONE]
    if len(terms) < 2:
        return terms[0] if terms else ONE
    return call("AND", terms, reduce(np.logical_and, (term.value for term in terms)))


def any_true(terms: Sequence[Formula]) -> Formula:
    """OR, of one or more conditions."""
    return terms[0] if len(terms) == 1 else call("OR", terms, reduce(np.logical_or, (term.value for term in terms)))


def untrue(term: Formula) -> Formula:
    """NOT."""
    return call("NOT", [term], np.logical_not(term.value))


def at_least_true(count: int, terms: Sequence[Formula]) -> Formula:
    """Whether so many conditions hold."""
    total = sum(np.asarray(term.value, dtype=float) for term in terms)
    return Formula(f"({'+'.join(term.text for term in terms)}>={count})", total >= count)
