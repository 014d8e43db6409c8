"""The register of functions: for each, what is required, what is achieved, the verdict and why."""

from dataclasses import dataclass

from silforge.analysis.findings.claims import not_assessed, reduced_rrf
from silforge.analysis.results.study import FunctionResult, Result
from silforge.methods import printing
from silforge.methods.printing import risk
from silforge.report.wording.phrases import Phrase, phrase, series
from silforge.report.wording.reasons import Reason, function_verdict, is_undesigned, reasons
from silforge.report.wording.words import at_most, level_text, target_level, tone_of, toned_verdict, worst_first

_LEADS = {True: "Met", False: "Not met", None: "Not determined"}


@dataclass(frozen=True)
class Rating:
    """A level, with the figures and remarks that go with it."""

    level: str
    details: tuple[Phrase, ...] = ()

    @property
    def detail(self) -> Phrase:
        """What stands under the level in a table."""
        return series(self.details)

    @property
    def in_line(self) -> Phrase:
        """Such as "SIL 2 (PFD ≤ 2.09e-3)"."""
        return phrase(self.level, phrase(" (", self.detail, ")") if self.details else None)


@dataclass(frozen=True)
class RegisterEntry:
    """One function. One that has nothing to meet has no `required`."""

    name: str
    title: str | None
    required: Rating | None
    achieved: Rating
    met: bool | None
    reasons: tuple[Reason, ...]
    set_by: Phrase

    @property
    def verdict(self) -> Phrase:
        """The verdict alone, for a column that has `why` beside it."""
        return toned_verdict(self.met) if self.required else phrase("no target")

    @property
    def why(self) -> Phrase:
        """All its reasons; empty if it is met."""
        return series(reason.clause for reason in self.reasons)

    @property
    def levels(self) -> Phrase:
        """Both levels with their labels, as sentences."""
        required = phrase("Required: ", self.required.in_line, ". ") if self.required else None
        return phrase(required, "Achieved: ", self.achieved.in_line, ".", item=("functions", self.name))

    @property
    def conclusion(self) -> Phrase:
        """The verdict with its reasons, as a sentence."""
        why = phrase(": ", self.why) if self.reasons else None
        return phrase(_LEADS[self.met], why, ".", tone=tone_of(self.met), item=("functions", self.name))


def register_entry(result: Result, name: str) -> RegisterEntry:
    """All that a register says of one function."""
    each, title = result.functions[name], result.study.functions[name].name
    met = function_verdict(each)
    design = achieved(each)
    if limits := not_assessed(result, name):
        design = Rating(design.level, (*design.details, phrase(f"{' and '.join(limits)} not assessed")))
    return RegisterEntry(name, title, required(each), design, met, reasons(result, name), _set_by(each))


def has_goal(function: FunctionResult) -> bool:
    """Whether a function has a target or an assessment to meet."""
    return bool(function.target or function.screening or function.obstacles or function.has_limits)


def functions_by_urgency(result: Result) -> list[str]:
    """Missed first, and the most demanding first among equals; those with nothing to meet come last."""

    def urgency(name: str) -> tuple[int, float]:
        each = result.functions[name]
        rank = worst_first(function_verdict(each)) if has_goal(each) else 3
        return rank, (each.target.pfd or 0.0) if each.target else 1.0

    return sorted(result.functions, key=urgency)


def target_limits(function: FunctionResult) -> list[Phrase]:
    """The PFH, where that counts, and the PFD that a function's target allows."""
    target = function.target
    if not target or target.status not in ("required", "beyond-sil-4"):
        return []
    limits = [at_most("PFH", target.pfh, "/h")] if target.pfh is not None and _goes_by_rate(function) else []
    return limits if target.pfd is None else [*limits, at_most("PFD", target.pfd)]


def required(function: FunctionResult) -> Rating | None:
    """The governing level, with the figures of the target."""
    target, screening, figures = function.target, function.screening, target_limits(function)
    if target and figures and printing.target(target.function_pfd) != printing.target(target.pfd):
        figures.append(at_most("whole function", target.function_pfd))
    level = target_level(target.status, target.sil) if target else ""
    if not screening:
        return Rating(level or "no SIL target", tuple(figures)) if target or function.has_limits else None
    remarks = [phrase("from an example table")] if screening.example else []
    if target and (_governing_table(function) or not screening.level):
        remarks.append(phrase(f"the target itself: {level}"))
    return Rating(screening.label, (*remarks, *figures))


def achieved(function: FunctionResult) -> Rating:
    """The level of the design, with its figures."""
    if is_undesigned(function):
        return Rating("no design yet")
    target, design, figures = function.target, function.achieved, []
    if design.pfh is not None and (_goes_by_rate(function) or design.pfd is None):
        figures.append(phrase(f"PFH {risk(design.pfh, target.pfh if target else None)}/h"))
    if design.pfd is not None:
        figures.append(phrase(f"PFD {risk(design.pfd, target.function_pfd if target else None)}"))
    if (rrf := reduced_rrf(function)) is not None:
        figures.append(phrase(f"RRF {printing.achieved_rrf(rrf)} with coverage and effectiveness"))
    lacks_rate = design.sil is None and design.pfh is None and function.mode != "low"
    return Rating("no SIL without a PFH" if lacks_rate else level_text(design.sil), tuple(figures))


def _goes_by_rate(function: FunctionResult) -> bool:
    target = function.target
    return function.mode != "low" or bool(target and target.pfd is None and target.pfh is not None)


def _governing_table(function: FunctionResult) -> str | None:
    """The look-up that asks the most, unless the target asks as much."""
    found = function.screening
    return found.method if found and any(each.lookup and each.name == found.method for each in found.methods) else None


def _set_by(function: FunctionResult) -> Phrase:
    target = function.target
    setting = target.limited_by if target else None
    if table := _governing_table(function):
        return series([f"set by {table}", setting and f"calculated: {setting}"])
    return phrase("set by " if target and target.criterion is not None else None, setting)
