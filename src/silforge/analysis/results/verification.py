"""What verification finds. PFH is per hour; a SIL of 0 is none, and None is a figure that is not determined."""

from dataclasses import dataclass, field
from typing import Literal

from silforge.analysis.results.plain import INTERNAL
from silforge.methods.architecture import Route
from silforge.methods.voting import Group

SilLimit = Literal["pfd", "pfh", "architecture", "systematic-capability"]


@dataclass(frozen=True)
class Means:
    """The figures of one model."""

    pfd: float | None
    pfh: float | None


@dataclass(frozen=True)
class OverTime:
    """PFD(t) in steady operation; or from new, under a mission time or after a late first test."""

    peak: float
    time_in_sil: tuple[float, ...]
    """The share of time in each band: no SIL, then SIL 1 to 4. What is better than SIL 4 counts as SIL 4."""
    cycle_h: float
    """The time after which the tests repeat, or the stretch that stands in for a longer cycle."""
    times_h: tuple[float, ...]
    """Points from which to draw the curve, joined by straight lines. A long cycle shows only its start."""
    pfd: tuple[float, ...]


@dataclass(frozen=True)
class SubsystemVerification:
    """One hardware subsystem. For unlike channels, type, SFF and coverage are the worst among them."""

    vote: str
    formula: Means
    time_dependent: Means
    over_time: OverTime | None
    fault_tolerance: int
    type: str | None
    sff: float
    diagnostic_coverage: float
    systematic_capability: int | None
    spurious_trips_per_yr: float | None
    mttfs_yr: float | None
    defaults: tuple[str, ...]
    """What was assumed where the study gives nothing."""


@dataclass(frozen=True)
class Contribution:
    """A subsystem within one function."""

    share: float | None
    """Its share of the function's PFD: what making it perfect would remove, scaled so that all shares sum to 1."""
    route: Route | None
    architecture_sil: int | None


@dataclass(frozen=True)
class TagInFunction:
    """One tag within one function."""

    share: float | None
    """Its share of the function's PFD. Those of a vote's tags add up to the vote's."""
    pfd_bypassed: float | None
    """The function's PFD while it is bypassed. Of a subsystem with its own channels, the worst one is."""


@dataclass(frozen=True)
class FunctionVerification:
    """One function that has hardware."""

    formula: Means
    time_dependent: Means
    over_time: OverTime | None
    limits: dict[SilLimit, int | None]
    """The SIL that each limit allows: the band of the PFD (or of the PFH, in high demand), then those that apply."""
    sil: int | None
    limited_by: tuple[SilLimit, ...]
    """The limits at which `sil` stands."""
    parts: dict[str, Contribution]
    tags: dict[str, TagInFunction]
    spurious_trips_per_yr: float | None
    mttfs_yr: float | None
    """The mean time to a spurious trip; None if there is no rate, or it is 0."""


@dataclass(frozen=True)
class Verification:
    """The hardware of a study, under both models."""

    model: str
    """The one that decides."""
    subsystems: dict[str, SubsystemVerification]
    functions: dict[str, FunctionVerification]
    achieved: dict[str, tuple[float | None, int | None]] = field(metadata=INTERNAL)
    """The PFH and the SIL of every function, with or without hardware."""
    limits: dict[str, dict[SilLimit, int | None]] = field(metadata=INTERNAL)
    """The limits on the SIL of every function, with or without hardware."""
    groups: dict[str, Group] = field(metadata=INTERNAL, repr=False)
    """Each that the formulas cover, as plain numbers, from which `exhibits.working.working` sets out the formulas."""
    defaults: tuple[str, ...] = field(metadata=INTERNAL)
