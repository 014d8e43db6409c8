"""What a rule is: one named function that looks at a result and raises findings under one code."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from silforge.analysis.results.study import FindingSeverity, Result
from silforge.study.errors import KeyPath


class Raised(NamedTuple):
    """One case of a rule: the place, the reason and the remedy."""

    path: KeyPath
    message: str
    remedy: str


Check = Callable[[Result], Iterable[Raised]]


@dataclass(frozen=True)
class FindingRule:
    """A rule's code is stable. Its function's docstring is its entry in the manual."""

    code: str
    severity: FindingSeverity
    check: Check

    @property
    def meaning(self) -> str:
        """The docstring on one line."""
        return " ".join((inspect.getdoc(self.check) or "").split())


class Rules(list[FindingRule]):
    """The rules of one module: `@RULES.add("code", "warning")` enters a function."""

    def add(self, code: str, severity: FindingSeverity) -> Callable[[Check], Check]:
        def enter(check: Check) -> Check:
            self.append(FindingRule(code, severity, check))
            return check

        return enter
