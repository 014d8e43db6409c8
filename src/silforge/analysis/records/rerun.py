"""What becomes of the verdicts when the figures that records refute are put at their observed rates."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.records.counts import channels_of
from silforge.analysis.records.observed import at_observed_rates
from silforge.analysis.results.records import AtObservedRate, FieldRecord
from silforge.analysis.results.study import CriterionResult, Result, all_hold
from silforge.study.errors import StudyError
from silforge.study.sections.model import Study


def with_observed_verdicts(
    records: Sequence[FieldRecord], designed: Result, analysed: Callable[[Study], Result]
) -> tuple[FieldRecord, ...]:
    """All refuted figures rise at once, as two of them may lose together what neither loses alone."""
    refuted = [each for each in records if each.refuted]
    try:
        observed: Result | None = analysed(at_observed_rates(designed.structure, refuted))
    except StudyError:  # its common causes have outgrown a PFD
        observed = None
    scopes = {each.path: _Bearing.of(each, designed) for each in refuted}
    lost = _lost(designed, observed)
    stray = [each for each in lost if not any(scope.has(each) for scope in scopes.values())]

    def judged(record: FieldRecord) -> AtObservedRate:
        scope = scopes[record.path]
        if observed is None or (record.kind == "demands" and not record.used and scope.hazards):
            return _outcome(designed, None, {}, [each for each in _lost(designed, None) if scope.has(each)])
        own = [each for each in lost if scope.has(each) or each in stray]
        verdicts = [each.met for each in observed.criteria if scope.has(each)]
        verdicts += [meets_all(observed.functions[name]) for name in scope.functions]
        met = all_hold([*verdicts, *[None] * len(own)])
        return _outcome(designed, met, {name: observed.functions[name].achieved.pfd for name in scope.users}, own)

    return tuple(replace(each, at_observed=judged(each)) if each.refuted else each for each in records)


Goal = CriterionResult | str
"""A criterion, or the id of a function."""


class _Bearing:
    """The hazards on which one record bears, and the functions whose figures or targets it moves."""

    def __init__(self, result: Result, users: Sequence[str], hazards: Collection[str], own: Collection[str]) -> None:
        self.result, self.users, self.hazards = result, users, hazards
        functions = result.functions.items()
        self.functions = {
            *users,
            *own,
            *(name for name, each in functions if not set(each.hazards).isdisjoint(hazards)),
        }

    @classmethod
    def of(cls, record: FieldRecord, result: Result) -> "_Bearing":
        structure = result.structure
        if record.kind == "demands":
            return cls(result, (), set(structure.hazards_of.get(str(record.path[1]), ())), [str(record.path[1])])
        tags = {name for name, _ in channels_of(result.study, record.path[:-1])}
        users = [name for name in result.functions if not tags.isdisjoint(structure.reach([name]))]
        return cls(result, users, {hazard for tag in tags for hazard in structure.hazards_of.get(tag, ())}, ())

    def has(self, goal: Goal) -> bool:
        if isinstance(goal, str):
            return goal in self.functions
        return any(hazard in self.hazards for hazard in _hazards_in(self.result, goal))


def _hazards_in(result: Result, criterion: CriterionResult) -> list[str]:
    if criterion.hazard is not None:
        return [criterion.hazard]
    return [name for name, each in result.study.hazards.items() if criterion.dimension in each.consequences]


def _lost(designed: Result, observed: Result | None) -> list[Goal]:
    """What is met as designed and not at the observed rates, as designed or as built. Without a result, all of it."""

    def holding(result: Result) -> dict[object, Goal]:
        goals: dict[object, Goal] = {}
        unbuilt = {each.path for each in result.obstacles if each.code == "not-built-yet"}
        for each in result.criteria:
            if each.met and each.path not in unbuilt:
                goals[each.dimension, each.label] = each
        for name, function in result.functions.items():
            if (function.target or function.screening or function.has_limits) and meets_all(function):
                goals[name] = name
        return goals

    kept = holding(observed) if observed else {}
    return [goal for key, goal in holding(designed).items() if key not in kept]


def _outcome(designed: Result, met: bool | None, pfds: dict[str, float | None], lost: Sequence[Goal]) -> AtObservedRate:
    functions = tuple(each for each in lost if isinstance(each, str))
    criteria = [each for each in lost if not isinstance(each, str)]
    hazards = dict.fromkeys(hazard for each in criteria for hazard in _hazards_in(designed, each))
    return AtObservedRate(met, pfds, (*functions, *(each.label for each in criteria)), functions, tuple(hazards))
