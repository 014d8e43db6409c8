"""Why a function is "not met" or "not determined".

The analysis gives the verdict; these only say what stands behind it. To add a reason, write a function that yields it,
and put that in `_SOURCES`, in the order in which a reader should meet them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from silforge.analysis.allocation.requirements import limits_pfd, meets_all
from silforge.analysis.findings.claims import level_asked
from silforge.analysis.results.study import FunctionResult, Result
from silforge.methods import printing, sil
from silforge.methods.levels import LEVELS
from silforge.methods.printing import figure, listed, risk
from silforge.report.wording.criteria import why_not_met
from silforge.report.wording.phrases import Phrase, Words, phrase
from silforge.report.wording.verification import LIMIT_NAMES
from silforge.report.wording.words import level_text, tone_of

Ground = tuple[str, bool | None, Words]
"""A reason's code, the verdict for which it speaks, and its clause."""


@dataclass(frozen=True)
class Reason:
    """One thing that keeps a function from being met."""

    code: str
    met: bool | None
    clause: Phrase
    """Without a capital or a full stop, so that it can follow the verdict or stand in a list."""


def function_verdict(function: FunctionResult) -> bool | None:
    """Whether a function meets its target and its assessments, with nothing in the way."""
    return meets_all(function)


def is_undesigned(function: FunctionResult) -> bool:
    """Whether the study gives no figure yet for what a function achieves."""
    return function.achieved.pfd is None and function.achieved.pfh is None


def reasons(result: Result, name: str) -> tuple[Reason, ...]:
    """The reasons for a function's verdict: none if it is met, and else at least one."""
    met = function_verdict(result.functions[name])
    if met:
        return ()
    grounds = [ground for source in _SOURCES for ground in source(result, name) if ground[1] is met]
    return tuple(
        Reason(code, met, phrase(words, tone=tone_of(met), item=("functions", name)))
        for code, _, words in grounds or [("see-findings", met, "see the findings")]
    )


def _target(result: Result, name: str) -> Iterator[Ground]:
    if not (target := result.functions[name].target):
        return
    if target.status == "unreachable":
        words = "no function can meet its criteria"
        if target.floor and target.criterion is not None:
            floor, criterion = target.floor, result.criteria[target.criterion]
            left = f"{risk(floor.frequency, floor.tolerable)}{criterion.unit}"
            limit = f"{figure(floor.tolerable)}{criterion.unit}"
            words = f"even a perfect function leaves {criterion.label} at {left}, above the tolerable {limit}"
        yield "unreachable", False, words
    elif target.status == "beyond-sil-4":
        yield "beyond-sil-4", False, "the target is beyond SIL 4, which no one function may claim"
    elif target.status == "undetermined" and target.missing:
        yield "no-target", None, f"its target cannot be found without {listed(target.missing)}"


def _figures_asked(result: Result, name: str) -> Iterator[tuple[str, str, float | None, float]]:
    """Each figure that the target limits: its name, its unit, what is achieved and what is allowed."""
    function = result.functions[name]
    if (target := function.target) and target.status == "required":
        if target.function_pfd is not None and limits_pfd(
            target, function.mode, not result.study.functions[name].allocated
        ):
            yield "PFD", "", function.achieved.pfd, target.function_pfd
        if target.pfh is not None and (function.mode != "low" or not result.study.functions[name].allocated):
            yield "PFH", "/h", function.achieved.pfh, target.pfh


def _design(result: Result, name: str) -> Iterator[Ground]:
    function = result.functions[name]
    lacking = {measure for measure, _, value, _ in _figures_asked(result, name) if value is None}
    if level_asked(function):
        limits = result.verification.limits[name]
        lacking |= {LIMIT_NAMES[key] for key in limits if key in ("pfd", "pfh") and limits[key] is None}
    blocks = [block for block in result.structure.blocks([name]) if block != name]
    if is_undesigned(function) and not blocks:
        yield "no-design", None, "it has no design yet"
        return
    for measure in sorted(lacking):
        figures = {block: result.subsystems.get(block) or result.functions[block].achieved for block in blocks}
        unknown = [block for block, each in figures.items() if (each.pfd if measure == "PFD" else each.pfh) is None]
        yield "no-design", None, f"no {measure} is given for {listed(unknown) or 'it'}"


def _figures(result: Result, name: str) -> Iterator[Ground]:
    for measure, unit, value, limit in _figures_asked(result, name):
        if sil.judge(value, limit) is False:
            words = f"its {measure}, {risk(value, limit)}{unit}, is above the {printing.target(limit)}{unit} allowed"
            yield "figure-too-high", False, words


def _level(result: Result, name: str) -> Iterator[Ground]:
    if not (asked := level_asked(result.functions[name])):
        return
    too_high = {measure for measure, _, value, most in _figures_asked(result, name) if sil.judge(value, most) is False}
    for limit, level in result.verification.limits[name].items():
        subject = LIMIT_NAMES[limit]
        if level is not None and level < asked and subject not in too_high:
            allowed = f"only {level_text(level)}" if level else "no SIL"
            yield f"{limit}-too-low", False, f"its {subject} allows {allowed}, and {level_text(asked)} is required"


def _assessments(result: Result, name: str) -> Iterator[Ground]:
    function = result.functions[name]
    for method in function.screening.methods if function.screening else ():
        if method.lookup is None or method.met:
            continue
        if not method.level:
            yield "no-level", None, f"{method.name} has no answer ({method.label})"
        elif LEVELS[method.level].step == sil.BEYOND_SIL_4:
            yield "not-by-one-function", False, f"{method.name} asks {method.label}"
        elif (level := method.lookup.asked) and (allowed := level.allows(function.achieved.pfd)) is not True:
            pfd = "not known" if allowed is None else risk(function.achieved.pfd, level.pfd)
            yield "minimum-pfd", allowed, f"its PFD is {pfd}, and {method.name} asks {method.label}"
        elif method.met is None and function.achieved.sil is not None:
            yield "unconfirmed", None, f"{method.name} asks {method.label}, which needs a calculation or a review"


def _criteria(result: Result, name: str) -> Iterator[Ground]:
    function = result.functions[name]
    if not function.target or function.target.status == "unreachable":
        return
    own = [each for each in result.criteria if name in each.functions]
    if missed := [each for each in own if each.met is False]:
        yield "criterion-missed", False, why_not_met(missed)
    elif function.target.status != "undetermined":
        said = {(*result.study.path_of(block), "pfd") for block in result.structure.blocks([name])}
        said = said if any(_design(result, name)) else set()
        if words := why_not_met(each for each in own if not (each.missing and said.issuperset(each.missing))):
            yield "criterion-open", None, words


def _obstacles(result: Result, name: str) -> Iterator[Ground]:
    """Its own, and those that leave one of its criteria open."""
    function = result.functions[name]
    yield from ((each.code, each.met, each.reason) for each in function.obstacles)
    for each in result.obstacles if function.target and result.study.functions[name].allocated else ():
        if name not in each.functions and not set(function.hazards).isdisjoint(each.hazards):
            yield each.code, None, each.reason


_SOURCES: tuple[Callable[[Result, str], Iterator[Ground]], ...] = (
    _obstacles,
    _target,
    _design,
    _figures,
    _level,
    _assessments,
    _criteria,
)
