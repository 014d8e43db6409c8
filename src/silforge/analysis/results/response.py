"""How fast a function acts, and how often it trips with no demand, each beside its limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ResponseTime:
    """A function's slowest way to act, with any failures that it tolerates. Times are in seconds."""

    time_s: float | None
    """None while a part has no time."""
    known_s: float
    """The same, with the parts that have no time taken to act at once."""
    slowest: dict[str, float]
    """The parts whose times add up to `known_s`."""
    missing: tuple[str, ...]
    """The parts that have no time."""
    process_safety_time_s: float | None
    met: bool | None
    """None also where there is no process safety time."""


@dataclass(frozen=True)
class SpuriousTrips:
    """A function's spurious trips against its `max_spurious_trips`."""

    per_yr: float | None
    """None while a tag has no safe failure rate."""
    known_per_yr: float
    """Those of the parts that have all their safe failure rates."""
    missing: tuple[str, ...]
    """The tags that have none."""
    most_per_yr: float
    met: bool | None
