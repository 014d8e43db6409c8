"""Environmental risk acceptance criteria from restitution time or release volume (Zhou, chapter 3)."""

import math
from collections.abc import Sequence
from typing import Literal

from silforge.methods.classes import Pick, Span, pick_class

Basis = Literal["average", "upper"]
Vulnerability = Literal["low", "medium", "high", "high-strict"]
VULNERABILITIES: tuple[Vulnerability, ...] = ("low", "medium", "high", "high-strict")
"""From the most lenient limits to the strictest."""

HARMS = ("Serious", "Significant", "Moderate", "Minor")
RESTITUTION_YR: dict[Basis, dict[str, float]] = {
    "average": dict(zip(HARMS, (20.0, 5.0, 2.0, 0.5), strict=True)),  # Table 8
    "upper": dict(zip(HARMS, (50.0, 10.0, 3.0, 1.0), strict=True)),  # what Table 9 follows from
}
_TIMES_YR: dict[str, Span] = dict(zip(HARMS, ((10, math.inf), (3, 10), (1, 3), (1 / 12, 1)), strict=True))
_VOLUMES_M3: dict[str, Span] = dict(zip(HARMS, ((1e5, math.inf), (1e3, 1e4), (100, 1e3), (10, 100)), strict=True))
LARGEST_M3 = {harm: high for harm, (_, high) in _VOLUMES_M3.items()}
_FACTORS = {"low": 2.0, "medium": 1.0, "high": 0.1}
_STRICT_FACTORS = dict(zip(HARMS, (0.004, 0.01, 0.04, 0.1), strict=True))

VULNERABILITY_FACTORS = ("distance to shore", "type of oil", "value of resources", "season", "preparedness")


def harm_of_volume(volume_m3: float) -> Pick:
    """The harm category of a release (Table 11). The table leaves out 10,000 to 100,000 m3, which takes Serious."""
    return pick_class(_VOLUMES_M3, volume_m3)


def harm_of_time(restitution_yr: float) -> Pick:
    """The harm category of a restitution time (3.2)."""
    return pick_class(_TIMES_YR, restitution_yr)


def vulnerability_of(scores: Sequence[int]) -> Vulnerability:
    """Five scores of 1 to 10, summed: 5 to 19 is low, 20 to 34 medium, 35 to 50 high (Table 14)."""
    total = sum(scores)
    return "high" if total >= 35 else "medium" if total >= 20 else "low"


def regional_frequency(ratio: float, restitution_yr: float, vulnerability: Vulnerability = "medium") -> float:
    """The tolerable frequency of a harm in a whole region, per year: ratio / restitution time * factor.

    The ratio is the share of time for which the environment may be damaged (3.2). The factor is 2 for low
    vulnerability and 1 for medium (Table 10). For high vulnerability the thesis has two sets of figures that
    disagree: `high` is Table 16, a factor of 0.1; `high-strict` is Table 10, 0.1 for Minor to 0.004 for Serious.
    """
    if vulnerability == "high-strict":
        factor = _STRICT_FACTORS[harm_of_time(restitution_yr).name or HARMS[0]]
    else:
        factor = _FACTORS[vulnerability]
    return ratio / restitution_yr * factor


def divided_down(regional_per_yr: float, counts: Sequence[float]) -> float:
    """An equal share of a region's frequency (Tables 9, 12, 16).

    The counts are fields in the region, facilities in a field and operations of a facility in a year, as far down
    as wanted. With all three the result is per operation, not per year.
    """
    return regional_per_yr / math.prod(counts)
