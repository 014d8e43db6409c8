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
    root_cause: str | None = None
    """A sentence that holds for every case with the same cause. Such cases are shown as one."""


class Obstructed(NamedTuple):
    """One case of a rule that decides a verdict. The fields are those of `Obstacle`."""

    path: KeyPath
    reason: str
    remedy: str
    met: bool | None = None
    functions: tuple[str, ...] = ()
    hazards: tuple[str, ...] = ()


Obstruction = Callable[[Result], Iterable[Obstructed]]
Check = Callable[[Result], Iterable[Raised]]


@dataclass(frozen=True)
class FindingRule:
    """A rule's code is stable. Its function's docstring is its entry in the manual."""

    code: str
    severity: FindingSeverity
    check: Check
    """What finds the cases that decide no verdict."""
    obstruction: Obstruction | None = None
    """For a rule that keeps a study from passing: what finds its cases, before the verdicts are final."""

    @property
    def meaning(self) -> str:
        """The docstring on one line."""
        return " ".join((inspect.getdoc(self.obstruction or self.check) or "").split())


class Rules(list[FindingRule]):
    """The rules of one module: `@RULES.add("code", "warning")` enters a function."""

    def add(self, code: str, severity: FindingSeverity) -> Callable[[Check], Check]:
        def enter(check: Check) -> Check:
            self.append(FindingRule(code, severity, check))
            return check

        return enter

    def obstacle(self, code: str, otherwise: Check = lambda _: ()) -> Callable[[Obstruction], Obstruction]:
        """Enter a rule whose cases keep the study from passing. Each is reported as an error too.

        `otherwise` finds the rule's harmless cases, which are warnings.
        """

        def enter(obstruction: Obstruction) -> Obstruction:
            self.append(FindingRule(code, "error", otherwise, obstruction))
            return obstruction

        return enter


def sentence(reason: str) -> str:
    """An obstacle's reason on its own. It starts with a word of ours, never with an id."""
    return f"{reason[0].upper()}{reason[1:]}."
