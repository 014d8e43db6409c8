"""What `silforge why` finds. The names of the fields are the keys of its JSON; frequencies are per year."""

from dataclasses import dataclass
from typing import Any, Literal

from silforge.analysis.results.plain import RESULT_FORMAT, plain_data
from silforge.analysis.results.study import Status

ExplanationBasis = Literal["as-designed", "at-target"]
"""The targets stand in where a figure of the design is missing."""


@dataclass(frozen=True)
class RankedCutSet:
    """A least set of failures that leads to an outcome while all else works."""

    cause: str | None
    events: tuple[str, ...]
    """Empty where the cause needs no failure to get there."""
    value: float | None
    """How often these all fail and the outcome follows; for a function, how probably."""
    share: float | None
    """Of the outcome's value. Cut sets overlap, so shares may add up to more than 1."""
    needs_working: bool
    """Whether a further failure can lead to another outcome instead."""


@dataclass(frozen=True)
class EventImportance:
    """How much one event matters. R is the outcome's value, R1 that with the event certain, R0 that without it."""

    event: str
    probability: float | None
    birnbaum: float | None
    """R1 - R0."""
    fussell_vesely: float | None
    """(R - R0) / R. It is negative where the failure leads away from this outcome."""
    achievement_worth: float | None
    """R1 / R."""
    reduction_worth: float | None
    """R / R0; None also where nothing is left of R."""


@dataclass(frozen=True)
class Explanation:
    """Why one outcome comes about: a hazard, a segment, or the failure of a function."""

    value: float | None
    """Its frequency, or the function's PFD."""
    causes: dict[str, float | None]
    """Each cause's share of the value, the largest first."""
    cut_set_count: int
    cut_sets: tuple[RankedCutSet, ...]
    """The leading ones, the largest first."""
    single_points: tuple[str, ...]
    """Every event that is a cut set on its own, after some cause."""
    importance: tuple[EventImportance, ...]
    """Every event that matters, by falling Fussell-Vesely."""


@dataclass(frozen=True)
class Switch:
    """The nearest value of an input, on one side, past which a SIL or a verdict is another."""

    value: float
    """In the input's unit. It lies just on the better side of the change."""
    direction: Literal["below", "above"]
    changes: Literal["sil", "verdict"]
    worse: bool
    """Whether the change is for the worse."""
    status: Status | None
    """The target's status past it."""
    sil: int | None
    met: bool | None


@dataclass(frozen=True)
class Swing:
    """What one input does, with all others held: one bar of a tornado chart."""

    input: str
    """Its place in the study, such as subsystems.PT.lambda_du."""
    label: str
    """A short name, such as "PT lambda_du"."""
    unit: str
    value: float
    low: float
    high: float
    """The input halved and doubled, within its valid range. For a coverage, what it misses is doubled and halved."""
    at_low: float | None
    at_high: float | None
    """The figure there. A target that is unreachable is 0, and one that is not needed is 1."""
    elasticity: float | None
    """The percentage by which the figure rises for a rise of 1% in the input."""
    switches: tuple[Switch, ...]


@dataclass(frozen=True)
class Sensitivity:
    """How one figure follows the inputs."""

    figure: Literal["target", "achieved", "risk"]
    """A function's target PFD, its achieved PFD, or the highest ratio of a hazard's criteria to their limits."""
    value: float | None
    inputs: tuple[Swing, ...]
    """Those that have an effect, the widest swing first."""
    left_out: int
    """How many inputs were not tried because the study is very large."""
    proven: bool
    """False if some target along the way is safe, but may not be the highest that is."""


@dataclass(frozen=True)
class HazardWhy:
    """One hazard."""

    basis: ExplanationBasis
    hazard: Explanation
    """The hazardous event itself: a cause passes all its layers."""
    consequences: dict[str, dict[str, Explanation]]
    """By dimension and segment. A segment that nothing leads to is left out."""
    sensitivity: Sensitivity | None


@dataclass(frozen=True)
class FunctionWhy:
    """One function."""

    basis: ExplanationBasis
    failure: Explanation | None
    """None for a function that is one block."""
    sensitivity: Sensitivity | None


@dataclass(frozen=True)
class Why:
    """The hazards and functions that were asked for, worst first."""

    hazards: dict[str, HazardWhy]
    functions: dict[str, FunctionWhy]

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as plain dicts and lists."""
        return {"format": RESULT_FORMAT, **plain_data(self)}
