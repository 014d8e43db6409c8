"""The verdicts of a result, once its obstacles are counted."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from silforge.analysis.findings.catalogue import RULES
from silforge.analysis.results.study import CriterionResult, FunctionResult, HazardResult, Obstacle, Result, all_hold
from silforge.study.errors import dotted


def with_obstacles(result: Result) -> Result:
    """A design passes only if nothing that is known of could reverse the verdict. What is not met stays so."""
    obstacles = tuple(
        Obstacle(
            rule.code, each.met, each.reason, each.remedy, dotted(each.path), each.functions, each.hazards, each.path
        )
        for rule in RULES
        if rule.obstruction
        for each in rule.obstruction(result)
    )
    if not obstacles:
        return result
    in_doubt = {hazard for each in obstacles for hazard in each.hazards}
    criteria = _criteria(result, in_doubt)
    hazards = {
        name: _undetermined(name, each, obstacles) if name in in_doubt else each
        for name, each in result.hazards.items()
    }
    reopened = {
        name
        for old, new in zip(result.criteria, criteria, strict=True)
        if _reopened(old, new)
        for name in new.functions
    }
    against: dict[str, list[Obstacle]] = {}
    for obstacle in obstacles:
        for name in obstacle.functions:
            against.setdefault(name, []).append(obstacle)
    return replace(
        result,
        passed=False,
        tolerable=all_hold(each.met for each in hazards.values()) if hazards else None,
        criteria=criteria,
        hazards=hazards,
        functions={name: _held(name, each, against.get(name, ()), reopened) for name, each in result.functions.items()},
        obstacles=obstacles,
        workings=result.workings | {"before obstacles": result},
    )


def _criteria(result: Result, in_doubt: Collection[str]) -> tuple[CriterionResult, ...]:
    """The criteria, of which none is met that counts a hazard in doubt."""
    dimensions = {dimension for hazard in in_doubt for dimension in result.study.hazards[hazard].consequences}
    return tuple(
        replace(each, met=each.met and None)
        if each.hazard in in_doubt or (each.hazard is None and each.dimension in dimensions)
        else each
        for each in result.criteria
    )


def _reopened(old: CriterionResult, new: CriterionResult) -> bool:
    return old.met is True and new.met is None


def _undetermined(key: str, hazard: HazardResult, obstacles: Sequence[Obstacle]) -> HazardResult:
    doubted = {each.path[3:] for each in obstacles if each.path[:3] == ("hazards", key, "consequences")}
    consequences = {
        dimension: {
            name: replace(each, met=each.met and None) if each.as_designed or (dimension, name) in doubted else each
            for name, each in segments.items()
        }
        for dimension, segments in hazard.consequences.items()
    }
    return replace(hazard, met=hazard.met and None, consequences=consequences)


def _held(
    name: str, function: FunctionResult, obstacles: Sequence[Obstacle], reopened: Collection[str]
) -> FunctionResult:
    """A function whose verdicts are no better than its obstacles, and its criteria, allow."""
    if not obstacles and name not in reopened:
        return function
    target, screening, verdicts = function.target, function.screening, [each.met for each in obstacles]
    if target:
        target = replace(target, met=all_hold([target.met, *verdicts, name not in reopened or None]))
    if screening:
        screening = replace(screening, met=all_hold([screening.met, *verdicts]))
    return replace(function, target=target, screening=screening, obstacles=tuple(obstacles))
