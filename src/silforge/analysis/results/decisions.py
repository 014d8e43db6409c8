"""What the analyses for decisions find. The names of the fields are the keys of their JSON.

Money is in the study's currency, at today's worth unless a name ends in `per_yr`.
"""

from dataclasses import dataclass
from typing import Any, Literal

from silforge.analysis.results.plain import RESULT_FORMAT, plain_data
from silforge.analysis.results.revisions import CriterionChange, FunctionChange


@dataclass(frozen=True)
class Reduction:
    """How much less often an option makes one hazard end in one segment. A rise is negative."""

    hazard: str
    dimension: str
    segment: str
    before: float | None
    after: float | None
    per_yr: float | None
    loss_avoided_per_yr: float | None
    lives_saved_per_yr: float | None
    attack_per_yr: float | None = None
    """The part of `per_yr` that comes from attacks."""


@dataclass(frozen=True)
class Alternative:
    """An option under another discount rate or value of a life."""

    discount_rate: float
    value_of_life: float | None
    net_benefit: float | None
    ratio: float | None
    rank: int | None


@dataclass(frozen=True)
class OptionResult:
    """One option, bought alone."""

    id: str
    name: str | None
    rank: int | None
    capital: float
    cost_per_yr: float
    """The yearly cost less the yearly saving."""
    cost: float
    """The capital, and the yearly cost over the life."""
    loss_avoided_per_yr: float | None
    lives_saved_per_yr: float | None
    justified_spend: float | None
    net_benefit: float | None
    ratio: float | None
    """The justified spend over the cost; None also where the cost is not above 0."""
    justified: bool | None
    """Whether the benefit covers the cost, and nothing that was met is lost."""
    cost_per_fatality: float | None
    net_cost_per_fatality: float | None
    """With the losses that it avoids taken off its cost."""
    break_even_value_of_life: float | None
    break_even_discount_rate: float | None
    sensitivity: tuple[Alternative, ...]
    reductions: tuple[Reduction, ...]
    criteria: tuple[CriterionChange, ...]
    functions: tuple[FunctionChange, ...]
    excludes: tuple[str, ...]
    remarks: tuple[str, ...]
    chance_pays: float | None = None
    """Where the value of a life is a distribution, and matters: the chance that the benefit covers the cost."""


@dataclass(frozen=True)
class CheapestSet:
    """The cheapest options that together meet every criterion."""

    status: Literal["found", "impossible", "not-found", "undetermined"]
    """`impossible`: every set was tried. `not-found`: the search ran out. `undetermined`: a figure is missing."""
    options: tuple[str, ...]
    """The set or, where there is none, the one that comes closest."""
    cost: float
    proven: bool
    """Whether every cheaper set was shown to fail."""
    lower_bound: float | None
    """No set that does it costs less."""
    tried: int
    with_targets: bool
    """Whether the targets had to be met too."""
    criteria_missed: tuple[str, ...]
    """With the set put into the whole study: what is not met or not determined."""
    targets_missed: tuple[str, ...]
    obstacles: tuple[str, ...] = ()
    """What else keeps the study from passing, with the set put in."""


@dataclass(frozen=True)
class Appraisal:
    """Every option, best first, and the cheapest set."""

    currency: str | None
    life_yr: float | None
    discount_rate: float | None
    annuity_factor: float | None
    value_of_life: float | None
    disproportion: float
    options: tuple[OptionResult, ...]
    cheapest: CheapestSet
    remarks: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {"format": RESULT_FORMAT, **plain_data(self)}


@dataclass(frozen=True)
class Apportioned:
    """One subsystem, or one-block function, that has a cost curve."""

    pfd: float | None
    cost: float | None
    bound: Literal["worst", "best"] | None
    """The end of its curve at which it stands, if it does."""
    pfd_as_designed: float | None
    pfd_at_shares: float | None


@dataclass(frozen=True)
class LimitAtOptimum:
    """A criterion or a given target, with the optimum put back in."""

    label: str
    unit: str
    limit: float
    value: float
    met: bool
    binds: bool


@dataclass(frozen=True)
class Apportionment:
    """The PFDs of least cost for blocks that are tied by the limits on which they act."""

    status: Literal["found", "unreachable", "undetermined", "not-found"]
    blocks: dict[str, Apportioned]
    cost: float | None
    cost_at_shares: float | None
    """That of the targets as the study allocates them, where each block has one."""
    shares: dict[str, dict[str, float]]
    """For a function with shares: those that give the optimum."""
    limits: tuple[LimitAtOptimum, ...]
    """Where it is unreachable, with every block at its best PFD."""
    holds_below: bool | None
    """Whether the limits are proven to hold for every mix of these PFDs and lower ones."""
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class LongestInterval:
    """The longest proof-test interval for some subsystems, all else staying as designed."""

    subsystems: tuple[str, ...]
    status: Literal["found", "unlimited", "none", "undetermined"]
    """`unlimited`: it holds as far as the search goes. `none`: no interval meets the target."""
    as_designed_h: float | None
    """None where the subsystems' intervals differ."""
    longest_h: float | None
    """Rounded down to whole days or months, and checked at that value."""
    pfd: float | None
    """The function's, at that interval."""
    limited_by: str | None
    also_h: tuple[float, ...]
    """Longer intervals that hold only because of how their tests fall among those of other subsystems."""
    shortest_h: float | None = None
    """Where bypasses for tests make short intervals fail too, the shortest that holds."""


@dataclass(frozen=True)
class FunctionIntervals:
    """One function: all its hardware tested alike, then each subsystem or vote alone, and each tag of a vote."""

    together: LongestInterval
    alone: tuple[LongestInterval, ...]


@dataclass(frozen=True)
class Optimum:
    """All that `silforge optimise` finds."""

    currency: str | None
    apportionments: tuple[Apportionment, ...]
    intervals: dict[str, FunctionIntervals]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {"format": RESULT_FORMAT, **plain_data(self)}
