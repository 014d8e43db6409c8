"""Look-ups and the comparison of methods, in words."""

from collections.abc import Iterator

from silforge.analysis.results.screening import Lookup, Method, Screening
from silforge.analysis.results.study import FunctionResult, Target
from silforge.methods.levels import LEVELS
from silforge.report.wording.phrases import Phrase, Tabulation, Words, phrase, series
from silforge.report.wording.words import at_most, toned_verdict

EXAMPLE_TABLE = "example table, to be replaced"


def screening_account(function: FunctionResult) -> Iterator[Phrase | Tabulation]:
    """The governing level of a function, then each method with the path that it took."""
    if screening := function.screening:
        yield phrase(f"Governing level {governing_level(screening)}.")
        rows = [
            (each.name, method_asks(each, function.target), method_verdict(each), _path(each.lookup))
            for each in screening.methods
        ]
        yield Tabulation(("method", "requires", "verdict", "path"), rows)


def governing_level(screening: Screening) -> str:
    """The level, and the method that asks for it."""
    by = f" by {screening.method}" if screening.method else ""
    return screening.label + by + (" (an example table: replace it)" if screening.example else "")


def method_asks(method: Method, target: Target | None) -> Phrase:
    """What one method requires."""
    if method.lookup or not (method.level and target and target.pfd) or target.status == "not-needed":
        return phrase(method.label)
    return series([LEVELS[method.level].label(method.scale), at_most("PFD", target.pfd)], ", ")


def method_verdict(method: Method) -> Phrase:
    """Whether the design meets one method."""
    return phrase("left to the others") if method.met and not method.level else toned_verdict(method.met)


def numbers_themselves(pfd: float) -> Phrase:
    """What the inputs of a calibrated table need, without its classes."""
    return phrase("The numbers themselves ", _need(pfd), ".")


def _need(pfd: float) -> Phrase:
    return phrase("need ", at_most("PFD", pfd) if pfd < 1 else "no risk reduction")


def _path(lookup: Lookup | None) -> Words:
    if lookup is None:
        return ""
    path = ", ".join(branch.taken or f"{branch.parameter} {branch.given}" for branch in lookup.path)
    direct = None if lookup.direct_pfd is None else phrase("the numbers ", _need(lookup.direct_pfd))
    return series([path, direct, EXAMPLE_TABLE if lookup.example else None])
