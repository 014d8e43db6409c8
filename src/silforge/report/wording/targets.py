"""How a function's requirement comes about, in words."""

from collections.abc import Iterator

from silforge.analysis.model import model_of
from silforge.analysis.results.study import CriterionResult, Floor, FunctionResult, Joint, Result, Target
from silforge.methods import printing
from silforge.methods.printing import figure, listed, risk
from silforge.report.wording.phrases import Phrase, Tabulation, phrase, series
from silforge.report.wording.register import target_limits
from silforge.report.wording.response import response_account
from silforge.report.wording.screening import screening_account
from silforge.report.wording.verification import verification_account
from silforge.report.wording.words import at_most, requirement, target_level, verdict

MODE_NAMES = {"low": "Low demand", "high": "High demand", "continuous": "Continuous demand"}
_WITHOUT_FIGURES = {
    "not-needed": "is not needed: its criteria hold with it failed for certain",
    "unreachable": "cannot reach its criteria, even if it is perfect",
    "undetermined": "has no target yet",
}
_MOST_NAMED = 12


def needs(function: FunctionResult, *, with_level: bool = True) -> Phrase:
    """A target as what follows a function's name, such as "needs PFD ≤ 2.09e-3 (RRF 478), SIL 2"."""
    if not (target := function.target):
        return phrase()
    if target.status in _WITHOUT_FIGURES:
        return phrase(_WITHOUT_FIGURES[target.status])
    rrf = f" (RRF {printing.required_rrf(target.rrf)})" if target.rrf else None
    figures = phrase(series(target_limits(function), " and "), rrf)
    asked = series([figures, target_level(target.status, target.sil) if with_level else None], ", ")
    return phrase("needs ", asked) if asked else asked


def account(result: Result, name: str) -> Iterator[Phrase | Tabulation]:
    """All that leads to a function's required and achieved level: its target, its assessments and its hardware."""
    function = result.functions[name]
    if function.target:
        for each in _target_account(result, name, function.target):
            yield phrase(each, item=("functions", name))
    yield from screening_account(function)
    yield from verification_account(result, name)
    yield from response_account(function)


def _target_account(result: Result, name: str, target: Target) -> Iterator[Phrase | str]:
    function = result.functions[name]
    criterion = None if target.criterion is None else result.criteria[target.criterion]
    if criterion:
        yield _set_by(criterion)
    if target.missing:
        yield f"Still to be given: {listed(target.missing)}."
    if criterion and target.floor:
        yield floor_text(target.floor, criterion.unit)
    yield from _apportionment(result, name, target)
    yield from (f"Each channel of {vote} may reach {printing.target(pfd)}." for vote, pfd in target.channels.items())
    if function.mode != "low":
        demand = "" if function.demand is None else f", {figure(function.demand)} demands a year"
        yield f"{MODE_NAMES[function.mode]}{demand}: the PFH sets the SIL."
    elif target.pfh is not None and target.pfd is not None:
        yield as_a_rate(target.pfh)
    if len(target.dimensions) > 1:
        yield phrase("By dimension: ", series(by_dimension(target)), ". The highest governs.")
    if baseline := target.without_common_cause:
        yield phrase("Without common cause: ", requirement(baseline.status, baseline.pfd, baseline.sil), ".")
        yield from beta_advice(result, function)


def _set_by(criterion: CriterionResult) -> str:
    limit = f"set by {criterion.label}, tolerable {figure(criterion.tolerable)}{criterion.unit}"
    if criterion.as_designed is None:
        return f"{limit}."
    designed = risk(criterion.as_designed, criterion.tolerable)
    return f"{limit}, as designed {designed}{criterion.unit}: {verdict(criterion.met)}."


def floor_text(floor: Floor, unit: str) -> str:
    """The risk that a perfect function leaves, and where it comes from."""
    blamed = [f"{each} ({share:.0%})" for each, share in (floor.subsystems or floor.causes).items()]
    left = f"{risk(floor.frequency, floor.tolerable)}{unit} against a limit of {figure(floor.tolerable)}{unit}"
    return f"A perfect function leaves {left}, from {listed(blamed)}."


def as_a_rate(pfh: float) -> Phrase:
    """The PFH that goes with a target PFD."""
    return phrase("As a rate: ", at_most("PFH", pfh, "/h"), ".")


def by_dimension(target: Target) -> list[Phrase]:
    """What each dimension alone would ask."""
    return [
        phrase(f"{key}: ", requirement(each.status, each.pfd, each.sil, each.scale), item=("criteria", key))
        for key, each in target.dimensions.items()
    ]


def solved_together(joint: Joint) -> Phrase:
    """That some targets were found as one set."""
    how = "by raising their targets alike" if joint.method == "alike" else "for least cost"
    return phrase(f"{listed(joint.functions)} are solved together, {how}. Their targets hold only all at once.")


def _apportionment(result: Result, name: str, target: Target) -> Iterator[Phrase | str]:
    blocks = result.structure.blocks([name])
    if target.subsystems:
        shares = [at_most(block, pfd) for block, pfd in target.subsystems.items()]
        if len(shares) > _MOST_NAMED:
            shares[_MOST_NAMED:] = [phrase(f"{len(shares) - _MOST_NAMED:,} more")]
        yield phrase("Shares: ", series([series(shares[:-1], ", "), shares[-1]], " and "), ".")
        fixed = [block for block in blocks if block not in result.structure.shares]
        lead = f"With {listed(fixed)}, which {'is' if len(fixed) == 1 else 'are'} not allocated, the"
        pfd = result.functions[name].achieved.pfd
        now = "" if pfd is None else f"; it is at {risk(pfd, target.function_pfd)}"
        yield f"{lead if fixed else 'The'} whole function may reach {printing.target(target.function_pfd)}{now}."
    elif target.own_subsystems and (shared := [block for block in blocks if block not in target.own_subsystems]):
        own = f"{listed(target.own_subsystems)} may reach {printing.target(target.own_pfd)}"
        yield f"With the shared {listed(shared)} as designed, its own {own}."


def beta_advice(result: Result, function: FunctionResult) -> Iterator[str]:
    """What Zhou's decision rule says of the highest beta in a function's hazards."""
    bowties = model_of(result).designed.hazards
    groups = dict.fromkeys(group for hazard in function.hazards for group in bowties[hazard].faults.groups)
    if highest := max((result.common_cause[group] for group in groups), key=lambda each: each.beta, default=None):
        advice = "would let that SIL stand" if highest.baseline_stands else "says to redesign or raise that SIL"
        yield f"At a beta of {100 * highest.beta:.3g}%, Zhou's rule {advice}; the target above is exact."
