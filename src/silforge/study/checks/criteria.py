"""Errors in risk criteria."""

from collections.abc import Iterator, Mapping

from silforge.methods import environment
from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.risk_tables.paths import score_fault
from silforge.study.sections.criteria import DIVISIONS, Dimension, People, Restitution, Segment
from silforge.study.sections.model import Study

_NEEDS: Mapping[str, tuple[str, str]] = {
    "far": ("exposed_hours", "the person-hours of exposure in a year"),
    "fn_limit": ("fn_slope", "1 for a neutral line or 2 for an averse one"),
}
_STEEPEST = 10


def check_criteria(study: Study) -> Iterator[Problem]:
    """Every inconsistency in a study's criteria."""
    for name, dimension in study.criteria.items():
        path = ("criteria", name)
        if not dimension.segment_names:
            yield Problem(path, f"the criteria {quoted(name)} have no segments. List them, worst first.")
        yield from _check_sources(dimension, path)
        if dimension.rule == "collective":
            yield from _check_collective(dimension, path)
        if dimension.restitution:
            yield from _check_restitution(dimension.restitution, (*path, "restitution"))
        if dimension.people:
            yield from _check_people(dimension.people, (*path, "people"))
            yield from _check_casualties(dimension.people, dimension, path)


def _check_sources(dimension: Dimension, path: KeyPath) -> Iterator[Problem]:
    """A segment's limit comes from one key, and that key must be usable."""
    for name, segment in dimension.segments.items():
        given = [key for key in ("tolerable", "restitution_time", "volume") if getattr(segment, key) is not None]
        where = (*path, "segments", name)
        if dimension.restitution and len(given) > 1:
            yield Problem(where, f"{' and '.join(given)} each set the limit of {quoted(name)}. Keep one of them.")
        elif not dimension.restitution and given and segment.tolerable is None:
            remedy = "Add a restitution section to these criteria, or give tolerable."
            yield Problem((*where, given[0]), f"{given[0]} sets no limit by itself. {remedy}")


def _check_collective(dimension: Dimension, path: KeyPath) -> Iterator[Problem]:
    for name in dimension.segment_names:
        segment = dimension.segments.get(name)
        if segment is None or not segment.severity:
            where = (*path, "segments", name) if segment else (*path, "rule")
            yield Problem(where, f"the collective rule weighs {quoted(name)} by its severity. Give one above 0.")
    limits = [dimension.tolerable(name) for name in dimension.segment_names]
    if len({limit.per_operation for limit in limits if limit.value is not None}) > 1:
        message = "the collective rule cannot add limits per year to limits per operation. Give all in one unit."
        yield Problem((*path, "rule"), message)


def _check_restitution(given: Restitution, path: KeyPath) -> Iterator[Problem]:
    if not given.ratio:
        yield Problem(
            path, "ratio, the share of time for which damage is tolerated, must be above 0. Write one like 5%."
        )
    if (given.vulnerability is None) == (not given.scores):
        yield Problem(path, "give either vulnerability (low, medium, high or high-strict) or five scores.")
    if given.scores and (fault := score_fault(given.scores, environment.VULNERABILITY_FACTORS)):
        yield Problem((*path, "scores"), fault)
    if given.per is None:
        yield Problem(path, f"per must say what the study covers. Use one of: {', '.join(DIVISIONS)}.")
    for key in given.divisors:
        if (getattr(given, key) or 0) < 1:
            yield Problem((*path, key), f"a limit per {given.per} is divided by the number of {key}. Give 1 or more.")


def _check_people(people: People, path: KeyPath) -> Iterator[Problem]:
    if all(limit is None for limit in (people.individual_risk, people.pll, people.far, people.fn_limit)):
        yield Problem(path, "there is no limit for people. Give any of: individual_risk, pll, far, fn_limit.")
    for limit, (needed, meaning) in _NEEDS.items():
        if getattr(people, limit) is not None and not getattr(people, needed):
            yield Problem((*path, limit), f"{limit} needs {needed} above 0: {meaning}.")
    if people.fn_slope is not None and people.fn_limit is None:
        yield Problem((*path, "fn_slope"), "fn_slope draws no line by itself. Add fn_limit.")
    if (people.fn_slope or 0) > _STEEPEST:
        yield Problem((*path, "fn_slope"), f"an fn_slope over {_STEEPEST} cannot be meant. It is usually 1 to 2.")
    if people.fn_at < 1:
        yield Problem((*path, "fn_at"), "fn_at is a number of deaths. Give 1 or more.")
    if people.headcount is not None and people.headcount < 1:
        yield Problem((*path, "headcount"), "headcount is a number of people. Give 1 or more.")


def _check_casualties(people: People, dimension: Dimension, path: KeyPath) -> Iterator[Problem]:
    """No segment drops out of a sum because its figure was left out."""
    by_lethality = people.headcount is None or any(s.lethality is not None for s in dimension.segments.values())
    individual = people.individual_risk is not None
    counts_deaths = any(limit is not None for limit in (people.pll, people.far, people.fn_limit))
    for name in dimension.segment_names:
        segment = dimension.segments.get(name) or Segment.model_validate({})
        where = (*path, "segments", name)
        if segment.fatalities is None and (counts_deaths or (individual and not by_lethality)):
            yield Problem(where, f"the criteria for people need the fatalities of {quoted(name)}. Give 0 for none.")
        if individual and by_lethality and segment.lethality is None and segment.fatalities != 0:
            remedy = "Give it for every fatal segment, or for none and give people.headcount for the average risk."
            yield Problem(where, f"individual risk needs the lethality of {quoted(name)}. {remedy}")
