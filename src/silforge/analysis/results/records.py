"""What has been counted in the field, beside the figures that the study takes."""

from dataclasses import dataclass, field
from typing import Literal

from silforge.analysis.results.plain import INTERNAL
from silforge.study.errors import KeyPath


@dataclass(frozen=True)
class AtObservedRate:
    """What a refuting record bears on, with every refuted figure of the study at its observed rate."""

    met: bool | None
    pfds: dict[str, float | None]
    """The PFD of each function that uses the device."""
    lost: tuple[str, ...]
    """The criteria and functions that are met as designed, and are not at that rate."""
    functions: tuple[str, ...] = field(metadata=INTERNAL)
    hazards: tuple[str, ...] = field(metadata=INTERNAL)
    """The functions and hazards among, or behind, what is lost."""


@dataclass(frozen=True)
class FieldRecord:
    """So many events in so many hours. Its rates are in `unit`."""

    where: str
    label: str
    kind: Literal["field-data", "failures", "demands"]
    """Field data that stand for a figure; or a record that is held against a design rate, or against the demand."""
    observed: int
    hours: float
    unit: str
    estimate: float
    lower: float
    upper: float
    """The 10% and 90% bounds."""
    used: float | None
    """The figure that the analysis takes."""
    expected: float | None = None
    chance: float | None = None
    """Of so many events or more, if that figure is right."""
    refuted: bool = False
    at_observed: AtObservedRate | None = None
    path: KeyPath = field(default=(), metadata=INTERNAL)
