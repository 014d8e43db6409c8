"""What `silforge uncertainty` finds. The names of the fields are the keys of its JSON; frequencies are per year."""

from dataclasses import dataclass, field
from typing import Any

from silforge.analysis.results.plain import INTERNAL, RESULT_FORMAT, plain_data
from silforge.analysis.results.study import Status


@dataclass(frozen=True)
class Chance:
    """A share of the samples, and the 95% interval of its sampling error."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Histogram:
    """Counts in bins of equal width on a log scale. It has no bins where the samples above 0 are all alike."""

    edges: tuple[float, ...]
    counts: tuple[int, ...]
    zeros: int
    """The samples at 0, which no bin holds. For a target, those in which it is unreachable."""


@dataclass(frozen=True)
class Spread:
    """The samples of one figure."""

    mean: float
    standard_error: float
    """Of the mean."""
    p5: float
    p50: float
    p95: float
    at_confidence: float
    """The figure is no worse than this at the chosen confidence: no higher or, for a target, no lower."""
    interval: tuple[float, float]
    """The 95% interval of the sampling error of `at_confidence`."""
    histogram: Histogram = field(metadata=INTERNAL, repr=False)


@dataclass(frozen=True)
class UncertainInput:
    """One distribution of the study."""

    input: str
    """Its place in the study, such as subsystems.PT.lambda_du."""
    label: str
    unit: str
    distribution: str
    point: float
    """What a plain run uses."""
    p5: float
    p95: float
    above_one: int
    """How many draws of a probability were above 1, and were taken as 1."""


@dataclass(frozen=True)
class UncertainCriterion:
    """One criterion as designed. The figures are None while one that it needs is missing."""

    label: str
    dimension: str
    hazard: str | None
    unit: str
    tolerable: float | None
    as_designed: Spread | None
    met: Chance | None


@dataclass(frozen=True)
class UncertainHazard:
    """One hazard as designed."""

    frequency: Spread | None
    consequences: dict[str, dict[str, Spread | None]]


@dataclass(frozen=True)
class UncertainTarget:
    """The target that is enough at the chosen confidence."""

    status: Status
    pfd: float | None
    function_pfd: float | None
    pfh: float | None
    sil: int | None
    settled: bool
    """Whether the status and the SIL are the same over the whole 95% interval of the sampling error."""
    chances: dict[str, Chance]
    """Of each demand that came up, the lightest first: not-needed, sil-0 to sil-4, beyond-sil-4, undetermined and
    unreachable."""
    high_demand: Chance
    """That the function is not in low demand, so that its SIL follows the PFH."""
    spread: Spread | None
    """Of each sample's target PFD: 1 where it is not needed, 0 where there is none."""


@dataclass(frozen=True)
class UncertainFunction:
    """One function."""

    pfd: Spread | None
    pfh: Spread | None
    """For a function that needs all its subsystems."""
    target: UncertainTarget | None
    """For an allocated function."""
    within_target: Chance | None
    """That the design's PFD, and PFH where it counts, meet the sample's target or the one given. It takes no account
    of architecture. A sample in which that cannot be judged counts against it."""


@dataclass(frozen=True)
class Uncertainty:
    """A Monte Carlo run."""

    samples: int
    seed: int
    confidence: float
    tolerable: Chance | None
    """That all criteria hold at once, as designed."""
    inputs: tuple[UncertainInput, ...]
    criteria: tuple[UncertainCriterion, ...]
    hazards: dict[str, UncertainHazard]
    functions: dict[str, UncertainFunction]
    notes: tuple[str, ...]
    """What a reader must be told with the figures."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as plain dicts and lists."""
        return {"format": RESULT_FORMAT, **plain_data(self)}
