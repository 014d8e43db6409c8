"""The rules by which a level becomes a required PFD, PFH and SIL, and by which a design meets them.

They work on arrays with a column for each sample, so a plain run, sensitivity and Monte Carlo all use these alone.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.allocation.demand import Demands, measure_of
from silforge.analysis.allocation.levels import Allocation, Need
from silforge.analysis.allocation.problem import AllocationProblem
from silforge.analysis.quantify.arrays import Array, stack
from silforge.analysis.quantify.bowties import Criterion, Risk
from silforge.analysis.quantify.outcome_rules import dead_rules
from silforge.analysis.results.study import Achieved, FunctionResult, Status, Target, all_hold
from silforge.methods import jahanian, sil
from silforge.study.sections.model import Function, Study
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_names

NOT_NEEDED, UNDETERMINED, UNREACHABLE = -1, sil.BEYOND_SIL_4 + 1, sil.BEYOND_SIL_4 + 2
"""With the SILs and `sil.BEYOND_SIL_4` these make one scale of grades, from the lightest demand to the worst."""

GRADES: dict[Status, int] = {
    "not-needed": NOT_NEEDED,
    "beyond-sil-4": sil.BEYOND_SIL_4,
    "undetermined": UNDETERMINED,
    "unreachable": UNREACHABLE,
}
_STATUSES = {grade: status for status, grade in GRADES.items()}


def status_and_sil(grade: int) -> tuple[Status, int | None]:
    """What a grade stands for in a target."""
    return _STATUSES.get(grade, "required"), max(grade, 0) if grade < sil.BEYOND_SIL_4 else None


class Requirements(NamedTuple):
    """What the allocated functions must achieve. The PFDs are 1 where one is not needed, and 0 where it has none."""

    grade: NDArray[np.int_]
    pfd: Array
    function_pfd: Array
    pfh: Array
    """Infinite where no PFH is asked for."""

    def of(self, row: int) -> "Requirements":
        """One function's, with an entry for each sample."""
        return Requirements(self.grade[row], self.pfd[row], self.function_pfd[row], self.pfh[row])

    def target(self, place: int | tuple[int, int]) -> Target:
        """One entry as a target, without the reasons."""
        grade, pfd, whole, pfh = (each[place].item() for each in self)
        status, level = status_and_sil(grade)
        if grade >= UNDETERMINED:
            return Target(status)
        return Target(status, pfd, whole, 1 / pfd if pfd else None, None if pfh == math.inf else pfh, level)


def requirements(
    problem: AllocationProblem, risk: Risk, allocation: Allocation, demands: Demands, hopeless: NDArray[np.int_] | None
) -> Requirements:
    """The SIL follows the lower of the two PFDs or, in high demand, the PFH. `hopeless` is that of `defeated_in`."""
    study, names, need = problem.study, problem.structure.allocated, allocation.need
    rows = [demands.rows[name] for name in names]
    pfd, whole, high, demand, need = np.broadcast_arrays(
        *problem.target_pfds(risk.figures, allocation), demands.high[rows], demands.at_target[rows], need
    )
    lower = np.minimum(pfd, whole)
    intervals_h = stack([risk.figures.given(study.functions[name].proof_test) for name in names])
    by_demand = np.where(high & (demand > 0), sil.pfh_at_demand(lower, demand), np.inf)
    pfh = np.fmin(jahanian.target_pfh(lower, intervals_h), by_demand)

    boundary = study.settings.on_boundary
    by_pfh, by_pfd = sil.required_sils(pfh, "pfh", boundary), sil.required_sils(lower, "pfd", boundary)
    grade = np.where(need == Need.NOT_NEEDED, NOT_NEEDED, np.where(high & np.isfinite(pfh), by_pfh, by_pfd))
    in_doubt = {rule.hazard for rule in dead_rules(risk.bowties) if rule.taken_by}
    unjudged = np.array([not _is_judged(problem.structure, name, in_doubt) for name in names])[:, None]
    missing = np.isnan(whole) | (high & np.isnan(demand))
    grade[unjudged | (need == Need.UNDETERMINED) | ((grade != NOT_NEEDED) & missing)] = UNDETERMINED
    spared = grade == NOT_NEEDED
    grade[(need == Need.UNREACHABLE) | (spared & (hopeless is not None and hopeless >= 0))] = UNREACHABLE

    def settled(values: Array, if_not_needed: float) -> Array:
        return np.where(grade >= UNDETERMINED, 0.0, np.where(spared, if_not_needed, values))

    return Requirements(grade, settled(pfd, 1.0), settled(whole, 1.0), settled(pfh, np.inf))


def _is_judged(structure: Structure, function: str, in_doubt: set[str]) -> bool:
    hazards = structure.hazards_of.get(function, ())
    return (
        bool(hazards)
        and in_doubt.isdisjoint(hazards)
        and all(structure.study.hazards[hazard].consequences for hazard in hazards)
    )


def defeated_in(problem: AllocationProblem, risk: Risk, allocation: Allocation) -> NDArray[np.int_]:
    """For each function, the first criterion that cannot hold because a cause defeats it there; else -1.

    No PFD changes that risk, but to call such a function not needed would mislead.
    """
    allocator = problem.allocator
    failing = (allocation.floor > risk.tolerable * (1 + sil.EDGE)) & ~allocator.by_criterion.any(allocation.counts)
    first = np.full((len(allocator.functions), failing.shape[1]), -1)
    for number in np.flatnonzero(failing.any(axis=1))[::-1]:
        for name in allocator.functions.keys() & _at_stake(problem.structure, allocator.bowties.criteria[number]):
            first[allocator.functions[name], failing[number]] = number
    return first


def _at_stake(structure: Structure, criterion: Criterion) -> list[str]:
    """What is meant to hold a criterion down: its causes' layers, and the mitigation that those causes defeat."""
    names: list[str] = []
    for term in criterion.terms:
        hazard = structure.study.hazards[term.hazard]
        cause = hazard.paths[term.cause]
        mitigation = structure.reach(mitigation_names(hazard)) if cause.fails else ()
        names += structure.reach(cause.layers)
        names += [name for name in mitigation if not structure.reach([name]).keys().isdisjoint(cause.fails)]
    return names


def given_target(study: Study, function: Function, mode: str) -> Target | None:
    """The target that the study gives directly, if it does."""
    if (given := function.target) is None:
        return None
    figures: dict[sil.Measure, float | None] = {"pfd": given.pfd, "pfh": given.pfh}
    levels = {key: sil.required_sil(value, key, study.settings.on_boundary) for key, value in figures.items() if value}
    measure = measure_of(mode)
    level = given.sil or levels.get(measure, max(levels.values(), default=0))
    if figure := figures[measure]:
        level = max(level, sil.required_sil(figure, measure, "lower"))
    beyond = level == sil.BEYOND_SIL_4
    rrf = 1 / given.pfd if given.pfd else None
    status: Status = "beyond-sil-4" if beyond else "required"
    return Target(status, given.pfd, given.pfd, rrf, given.pfh, None if beyond else level, "given in the study")


def given_limits(target: Target, mode: str, margin: float) -> dict[sil.Measure, float]:
    """The highest PFD and PFH that a given target allows; infinite where it sets none.

    A band's upper edge is outside it, so a SIL allows a figure that is lower than the edge by the relative `margin`.
    """
    limits: dict[sil.Measure, float] = {"pfd": target.pfd or math.inf, "pfh": target.pfh or math.inf}
    if target.sil:
        measure = measure_of(mode)
        limits[measure] = min(limits[measure], sil.band_edges(measure)[target.sil - 1] * (1 - margin))
    return limits


def limits_pfd(target: Target, mode: str, given: bool) -> bool:
    """Whether the achieved PFD is held against a target."""
    return target.function_pfd is not None and (given or mode == "low" or target.pfh is None)


def is_met(target: Target, achieved: Achieved, mode: str, criteria: Sequence[bool | None], given: bool) -> bool | None:
    """The PFD is within the target, the SIL is high enough, and the function's criteria hold as designed.

    In high demand a PFD between tests is not the chance of failing a demand, so the PFH counts in its place.
    """
    if target.status in ("unreachable", "beyond-sil-4"):
        return False
    if target.status == "undetermined":
        return False if False in criteria else None
    if target.status == "not-needed":
        return False not in criteria if target.joint is None else all_hold(criteria)
    checks = list(criteria)
    if limits_pfd(target, mode, given):
        checks.append(sil.judge(achieved.pfd, target.function_pfd))
    if target.pfh is not None and (given or mode != "low"):
        checks.append(sil.judge(achieved.pfh, target.pfh))
    if target.sil:
        checks.append(None if achieved.sil is None else achieved.sil >= target.sil)
    return all_hold(checks)


def meets_all(function: FunctionResult) -> bool | None:
    """Whether a function meets its target and the levels of its assessments. One that has neither does."""
    return all_hold(goal.met for goal in (function.target, function.screening, *function.obstacles) if goal)
