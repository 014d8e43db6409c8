"""One function in the terminal: what it needs, why, and whether it gets there."""

from collections.abc import Iterator

from silforge.analysis.model import model_of
from silforge.analysis.results.study import CriterionResult, FunctionResult, Result, Target, all_hold
from silforge.methods import printing
from silforge.methods.printing import figure, listed, risk
from silforge.report.terminal.screening import screening_lines
from silforge.report.terminal.verification import verification_lines
from silforge.report.wording.text import Line, level_text, requirement, tone_of, verdict

INDENT = "     "


def function_verdict(function: FunctionResult) -> bool | None:
    """Whether a function meets its target and its assessments."""
    return all_hold(goal.met for goal in (function.target, function.screening) if goal)


def function_lines(result: Result, name: str) -> Iterator[Line]:
    """The block of lines for a function that has a target or assessments."""
    function = result.functions[name]
    title = "  ".join(filter(None, [name, result.study.functions[name].name]))
    target = function.target
    needs = [_needs(target, function.mode)] if target else []
    needs += [f"governing level: {function.screening.label}"] if function.screening else []
    yield Line(f"{title}   {'; '.join(needs)}", "heading")
    details = list(_reasons(result, name, function, target)) if target else []
    details += screening_lines(function.screening) if function.screening else []
    details += verification_lines(result, name)
    yield from (Line(INDENT + text) for text in details)
    met = function_verdict(function)
    yield Line(f"{INDENT}{_as_designed(function)}: {verdict(met)}.", tone_of(met))


def _needs(target: Target, mode: str) -> str:
    if target.status == "not-needed":
        return "is not needed: its criteria hold with it failed for certain"
    if target.status == "unreachable":
        return "cannot reach its criteria, even if it is perfect"
    if target.status == "undetermined":
        return "has no target yet"
    figures = []
    if target.pfh is not None and (mode != "low" or target.pfd is None):
        figures.append(f"PFH <= {printing.target(target.pfh)}/h")
    if target.pfd is not None:
        rrf = f" (RRF {printing.required_rrf(target.rrf)})" if target.rrf else ""
        figures.append(f"PFD <= {printing.target(target.pfd)}{rrf}")
    level = "beyond SIL 4" if target.status == "beyond-sil-4" else level_text(target.sil)
    return f"needs {', '.join(filter(None, [' and '.join(figures), level]))}"


def _set_by(criterion: CriterionResult) -> str:
    limit = f"set by {criterion.label}, tolerable {figure(criterion.tolerable)}{criterion.unit}"
    if criterion.as_designed is None:
        return f"{limit}."
    designed = risk(criterion.as_designed, criterion.tolerable)
    return f"{limit}, as designed {designed}{criterion.unit}: {verdict(criterion.met)}."


def _reasons(result: Result, name: str, function: FunctionResult, target: Target) -> Iterator[str]:
    criterion = None if target.criterion is None else result.criteria[target.criterion]
    if criterion:
        yield _set_by(criterion)
    if target.missing:
        yield f"Still to be given: {listed(target.missing)}."
    if criterion and target.floor:
        blamed = [f"{each} ({share:.0%})" for each, share in (target.floor.subsystems or target.floor.causes).items()]
        floor = risk(target.floor.frequency, criterion.tolerable)
        yield f"A perfect function leaves {floor}{criterion.unit}, from {listed(blamed)}."
    yield from _apportionment(result, name, function, target)
    if function.mode != "low":
        demand = "" if function.demand is None else f", {function.demand:.3g} demands a year"
        yield f"{function.mode.capitalize()} demand{demand}: the PFH sets the SIL."
    elif target.pfh is not None and target.pfd is not None:
        yield f"As a rate: PFH <= {printing.target(target.pfh)}/h."
    if len(target.dimensions) > 1:
        levels = [f"{key} {requirement(v.status, v.pfd, v.sil, v.scale)}" for key, v in target.dimensions.items()]
        yield f"By dimension: {'; '.join(levels)}. The highest governs."
    if baseline := target.without_common_cause:
        yield f"Without common cause: {requirement(baseline.status, baseline.pfd, baseline.sil)}."
        yield from beta_advice(result, function)


def _apportionment(result: Result, name: str, function: FunctionResult, target: Target) -> Iterator[str]:
    whole, now = printing.target(target.function_pfd), risk(function.achieved.pfd, target.function_pfd)
    blocks = result.structure.blocks([name])
    if target.subsystems:
        shares = [f"{block} <= {printing.target(pfd)}" for block, pfd in target.subsystems.items()]
        yield f"Shares: {listed(shares, 12)}."
        fixed = [block for block in blocks if block not in result.structure.shares]
        lead = (
            f"With {listed(fixed)}, which {'is' if len(fixed) == 1 else 'are'} not allocated, the" if fixed else "The"
        )
        yield f"{lead} whole function may reach {whole}" + (
            "." if function.achieved.pfd is None else f"; it is at {now}."
        )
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


def _as_designed(function: FunctionResult) -> str:
    achieved, target = function.achieved, function.target
    figures = []
    if achieved.pfd is not None:
        figures.append(f"PFD {risk(achieved.pfd, target.function_pfd if target else None)}")
    if achieved.pfh is not None and (function.mode != "low" or (target and target.pfd is None)):
        figures.append(f"PFH {risk(achieved.pfh, target.pfh if target else None)}/h")
    if not figures:
        return "No design is given yet"
    level = "no SIL without a PFH" if achieved.sil is None and achieved.pfh is None else level_text(achieved.sil)
    return f"As designed {', '.join(figures)}, {level}"
