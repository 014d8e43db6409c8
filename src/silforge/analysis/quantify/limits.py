"""Every criterion in one form: a weighted sum of segment frequencies must stay within a limit."""

from collections.abc import Iterator
from typing import NamedTuple

from silforge.methods import jahanian
from silforge.methods import people as methods
from silforge.study.sections.criteria import AppliesTo, Dimension, People, Tolerable


class Limit(NamedTuple):
    """sum(weights[segment] * frequency per year) <= limit, times the yearly count if it is per operation."""

    name: str
    weights: dict[str, float]
    limit: float | None
    """None for a figure that is missing."""
    per_operation: bool
    unit: str
    """Of the weighted sum, to be printed straight after the figure."""
    applies_to: AppliesTo
    segment: str | None = None
    """Set for the plain limit of one segment."""
    deaths: float | None = None
    """Set for a point of the F-N line: its N."""


def tolerable_of(dimension: Dimension) -> dict[str, Tolerable]:
    """Each segment's own tolerable frequency, given or derived, and whether it is per operation."""
    return {name: dimension.tolerable(name) for name in dimension.segment_names}


def limits_of(dimension: Dimension) -> list[Limit]:
    """All that must hold in a dimension. A segment that no criterion speaks of has a missing limit."""
    tolerable = tolerable_of(dimension)
    if dimension.rule == "collective":
        limits = [_collective(dimension, tolerable)]
    else:
        limits = [
            Limit(name, {name: 1.0}, value, per_operation, "/yr", dimension.applies_to, name)
            for name, (value, per_operation) in tolerable.items()
            if value is not None or dimension.people is None
        ]
    return [*limits, *(_for_people(dimension.people, dimension) if dimension.people else ())]


def _collective(dimension: Dimension, tolerable: dict[str, Tolerable]) -> Limit:
    """Jahanian, equation 23: sum(frequency * severity) <= sum(tolerable * severity)."""
    weights = {name: segment.severity or 0.0 for name, segment in dimension.segments.items()}
    given = {name: value for name, (value, _) in tolerable.items() if value is not None}
    allowed = jahanian.collective_risk(list(given.values()), [weights[name] for name in given])
    limit = allowed if len(given) == len(tolerable) else None
    return Limit("collective", weights, limit, dimension.per_operation, "/yr", dimension.applies_to)


def _for_people(people: People, dimension: Dimension) -> Iterator[Limit]:
    def limit(name: str, weights: dict[str, float], value: float, unit: str = "/yr") -> Limit:
        while name in dimension.segment_names:  # a criterion is known by its name, so it must not take a segment's
            name += " (people)"
        return Limit(name, weights, value, False, unit, people.applies_to)

    deaths = {name: segment.fatalities for name, segment in dimension.segments.items() if segment.fatalities}
    if people.individual_risk is not None:
        lethality = {name: s.lethality for name, s in dimension.segments.items() if s.lethality is not None}
        if lethality or not people.headcount:
            yield limit("individual risk", lethality, people.individual_risk)
        else:
            weights = methods.average_risk_weights(deaths, people.headcount)
            yield limit("average individual risk", weights, people.individual_risk)
    if people.pll is not None:
        yield limit("PLL", deaths, people.pll)
    if people.far is not None and people.exposed_hours:
        yield limit("FAR", methods.far_weights(deaths, people.exposed_hours), people.far, "/1e8 h")
    if people.fn_limit is not None and people.fn_slope:
        for n, weights in methods.fn_steps(deaths).items():
            line = methods.fn_limit(n, people.fn_limit, people.fn_at, people.fn_slope)
            yield limit(f"F-N at {n:.10g} or more", weights, line)._replace(deaths=n)
