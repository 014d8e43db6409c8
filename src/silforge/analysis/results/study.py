"""The result of a study. Frequencies are per year, and None stands for what the study does not determine.

The names of the fields are the keys of the JSON result.
"""

import importlib
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal

from silforge.analysis.results.plain import INTERNAL, RESULT_FORMAT, plain_data
from silforge.analysis.results.records import FieldRecord
from silforge.analysis.results.response import ResponseTime, SpuriousTrips
from silforge.analysis.results.screening import Screening
from silforge.analysis.results.verification import Verification
from silforge.study.errors import KeyPath
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

Status = Literal["required", "not-needed", "unreachable", "beyond-sil-4", "undetermined"]
FindingSeverity = Literal["error", "warning", "note"]


def all_hold(verdicts: Iterable[bool | None]) -> bool | None:
    """False if one verdict is; else None if one is open; else True."""
    seen = set(verdicts)
    return False if False in seen else None if None in seen else True


def total(frequencies: Iterable[float | None]) -> float | None:
    """The sum, or None while one of them is missing."""
    given = list(frequencies)
    return None if None in given else sum(filter(None, given), 0.0)


@dataclass(frozen=True)
class Finding:
    """Something that an assessor would raise."""

    code: str
    severity: FindingSeverity
    message: str
    where: str
    """The item, such as subsystems.BPCS."""
    remedy: str
    place: str
    """Its file and line, or sheet and cell."""
    waived: str | None = None
    """The justification, if the study waives it."""
    path: KeyPath = field(default=(), metadata=INTERNAL)
    root_cause: str | None = None
    """What it has in common with other findings of its code, if anything. Those are shown as one."""


@dataclass(frozen=True)
class Obstacle:
    """Something other than a missed limit that keeps a study from passing. No waiver lifts it."""

    code: str
    """That of the finding which reports it."""
    met: bool | None
    """False if the design falls short; None if a fact is missing that could reverse the verdict."""
    reason: str
    """A clause, without a capital or a full stop."""
    remedy: str
    where: str
    functions: tuple[str, ...]
    """The functions whose verdict is no better than `met`."""
    hazards: tuple[str, ...]
    """The hazards that it leaves not determined where they would be tolerable."""
    path: KeyPath = field(metadata=INTERNAL)


@dataclass(frozen=True)
class CriterionResult:
    """One limit where it applies: to a cause, a hazard or, if `hazard` is None, the whole study."""

    label: str
    dimension: str
    name: str
    hazard: str | None
    cause: str | None
    unit: str
    tolerable: float | None
    as_designed: float | None
    as_built: float | None
    """With all that is only planned taken as failed."""
    formula: float | None
    """As designed, by the IEC 61508-6 formulas alone, for comparing with other tools. It is not judged."""
    at_target: float | None
    floor: float | None
    """With every allocated function perfect."""
    met: bool | None
    functions: tuple[str, ...]
    """The allocated functions that answer for it."""
    deaths: float | None
    """For a point of an F-N line, its N."""
    missing: tuple[KeyPath, ...] = field(metadata=INTERNAL)
    path: KeyPath = field(metadata=INTERNAL)
    bypass_excess: float = field(default=0.0, metadata=INTERNAL)
    """What the worst order of the bypasses on each day of tests would add to `as_designed`."""


@dataclass(frozen=True)
class SegmentResult:
    """How often one hazard ends in one segment."""

    tolerable: float | None
    as_designed: float | None
    as_built: float | None
    """With all that is only planned taken as failed."""
    formula: float | None
    """As designed, by the IEC 61508-6 formulas alone, for comparing with other tools. It is not judged."""
    at_target: float | None
    met: bool | None
    """Whether the criteria that count this frequency hold as designed."""
    accidental: float | None
    attack: float | None
    classical: float | None
    """As designed, with the layers taken as independent of the cause, of each other and of the mitigation."""
    classical_at_target: float | None


@dataclass(frozen=True)
class CauseResult:
    """One row of the LOPA worksheet. Its frequencies count the modifiers that apply to every dimension."""

    frequency: float | None
    enabling: float | None
    modifiers: float | None
    attack: bool
    layers: dict[str, float | None]
    """Each layer's chance of failing, taken alone."""
    layers_at_target: dict[str, float | None]
    intermediate: float | None
    """Without any of the functions that have a target."""
    without_function: dict[str, float | None]
    mitigated: float | None
    at_target: float | None
    classical: float | None
    classical_at_target: float | None
    dimensions: dict[str, float | None]
    """The product of the modifiers for each dimension."""
    shared: tuple[str, ...]
    """The subsystems, groups and tasks through which its layers, cause and mitigation depend on each other."""


@dataclass(frozen=True)
class HazardResult:
    """One bowtie."""

    frequency: float | None
    frequency_as_built: float | None
    frequency_by_formula: float | None
    frequency_at_target: float | None
    met: bool | None
    causes: dict[str, CauseResult]
    consequences: dict[str, dict[str, SegmentResult]]


@dataclass(frozen=True)
class Floor:
    """The risk that a perfect function leaves, and the share of it that each thing causes."""

    frequency: float
    tolerable: float
    subsystems: dict[str, float]
    causes: dict[str, float]


@dataclass(frozen=True)
class PartialTarget:
    """A target under part of the study: one dimension, or no common cause."""

    status: Status
    pfd: float | None
    sil: int | None
    scale: str = "SIL"
    """SIL, EIL or AIL."""


@dataclass(frozen=True)
class Target:
    """What a function must achieve."""

    status: Status
    pfd: float | None = None
    function_pfd: float | None = None
    rrf: float | None = None
    pfh: float | None = None
    sil: int | None = None
    limited_by: str | None = None
    met: bool | None = None
    criterion: int | None = None
    """The place of `limited_by` in the result's `criteria`."""
    subsystems: dict[str, float] = field(default_factory=dict)
    """Each subsystem's target, from its share."""
    own_pfd: float | None = None
    """Under `allocate: true`, the target of `own_subsystems` together."""
    own_subsystems: tuple[str, ...] = ()
    floor: Floor | None = None
    """Where it is unreachable, why."""
    missing: tuple[str, ...] = ()
    """Where it is undetermined, the figures to give."""
    dimensions: dict[str, PartialTarget] = field(default_factory=dict)
    without_common_cause: PartialTarget | None = None
    joint: int | None = None
    """The place in the result's `joint` of the functions with which it was solved."""
    channels: dict[str, float] = field(default_factory=dict)
    """For each allocated vote that is given by `channel_pfd`: the target of one channel."""


@dataclass(frozen=True)
class Achieved:
    """What a function's design achieves."""

    pfd: float | None
    pfh: float | None
    sil: int | None
    rrf: float | None
    """The reduction that it gives, coverage and effectiveness included."""


@dataclass(frozen=True)
class SubsystemResult:
    """One subsystem, as designed."""

    pfd: float | None
    pfh: float | None


@dataclass(frozen=True)
class FunctionResult:
    """One function."""

    achieved: Achieved
    target: Target | None
    demand: float | None
    mode: Literal["low", "high", "continuous"]
    hazards: tuple[str, ...]
    screening: Screening | None = None
    obstacles: tuple[Obstacle, ...] = ()
    response: ResponseTime | None = None
    spurious_trips: SpuriousTrips | None = None
    demand_as_designed: float | None = field(default=None, metadata=INTERNAL)
    """Without the demands that only the targets of earlier layers would let through."""
    bypass_excess: float = field(default=0.0, metadata=INTERNAL)
    """What the worst order of the bypasses on each day of tests would add to its PFD."""

    @property
    def has_limits(self) -> bool:
        """Whether it has a process safety time or a limit on spurious trips to meet."""
        return bool(self.spurious_trips or (self.response and self.response.process_safety_time_s))


@dataclass(frozen=True)
class GroupResult:
    """One common-cause group."""

    beta: float
    score: int | None
    baseline_stands: bool
    """The advice of Zhou's decision rule: whether the SIL found without common cause may be kept."""


@dataclass(frozen=True)
class Joint:
    """Functions that draw on the same criteria. Their targets hold all at once."""

    functions: tuple[str, ...]
    method: Literal["alike", "least-cost"]


@dataclass(frozen=True)
class Result:
    """All that a study determines."""

    tolerable: bool | None
    passed: bool
    """Whether every criterion and target is determined and met, with no obstacle: the verdict of `silforge check`."""
    subsystems: dict[str, SubsystemResult]
    functions: dict[str, FunctionResult]
    hazards: dict[str, HazardResult]
    criteria: tuple[CriterionResult, ...]
    common_cause: dict[str, GroupResult]
    joint: tuple[Joint, ...]
    verification: Verification
    defaults: tuple[str, ...]
    findings: tuple[Finding, ...]
    obstacles: tuple[Obstacle, ...]
    study: Study = field(metadata=INTERNAL, repr=False, compare=False)
    workings: dict[str, Any] = field(default_factory=dict, metadata=INTERNAL, repr=False, compare=False)
    """What later questions can use again, such as the compiled study. Whatever is missing here is made anew."""
    records: tuple[FieldRecord, ...] = ()

    @cached_property
    def structure(self) -> Structure:
        """What uses what in the study."""
        return self.workings.get("structure") or Structure(self.study)

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        # Notebooks look for this method on the result, but `report` stands above `analysis`: so it is found by name.
        return str(importlib.import_module("silforge.report.document.notebook").notebook_html(self))

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)} | {"workings": {}}

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as plain dicts and lists."""
        return {"format": RESULT_FORMAT, "title": self.study.title, **plain_data(self)}
