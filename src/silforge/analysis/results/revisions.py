"""What a revision changed. The names of the fields are the keys of the JSON of `silforge diff`."""

from dataclasses import dataclass, field
from typing import Any, Literal

from silforge.analysis.results.plain import INTERNAL, RESULT_FORMAT, plain_data
from silforge.analysis.results.study import Finding
from silforge.study.errors import KeyPath

Effect = Literal["worse", "better", "same"]
"""What happened to a verdict. One that is open counts between met and not met."""


@dataclass(frozen=True)
class InputChange:
    """One value, item or order that differs. `old` and `new` are text, as each study writes it."""

    where: str
    kind: Literal["added", "removed", "changed", "reordered"]
    old: str | None
    new: str | None
    wording: bool
    """Whether it is only a name, a note or the like, on which no figure depends."""
    place: str
    """Its file and line, or sheet and cell: in the old study if it was removed, else in the new."""
    path: KeyPath = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Verdict:
    """A verdict on the whole study, before and after."""

    old: bool | None
    new: bool | None


@dataclass(frozen=True)
class FunctionState:
    """A function's target and what it achieves, in one revision. `status` is None where it has no target."""

    status: str | None
    target_pfd: float | None
    function_pfd: float | None
    target_pfh: float | None
    target_sil: int | None
    limited_by: str | None
    subsystems: dict[str, float]
    """Each subsystem's target, from its share."""
    screening: str | None
    """The governing level of its assessments, in words."""
    mode: str
    pfd: float | None
    pfh: float | None
    sil: int | None
    met: bool | None
    """Whether its target and its assessments are met; true where it has neither."""


@dataclass(frozen=True)
class FunctionChange:
    """A function whose target, figures or verdict differ. A side is None where that revision lacks it."""

    function: str
    old: FunctionState | None
    new: FunctionState | None
    effect: Effect


@dataclass(frozen=True)
class CriterionState:
    """A criterion in one revision."""

    tolerable: float | None
    as_designed: float | None
    met: bool | None


@dataclass(frozen=True)
class CriterionChange:
    """A criterion whose limit, risk or verdict differs. A side is None where nothing leads to it."""

    label: str
    dimension: str
    unit: str
    old: CriterionState | None
    new: CriterionState | None
    effect: Effect
    loosened: bool
    """Whether its limit was raised."""


@dataclass(frozen=True)
class FindingChange:
    """A finding that came, went, was waived, or lost its waiver."""

    kind: Literal["new", "gone", "waived", "reopened"]
    finding: Finding


@dataclass(frozen=True)
class Diff:
    """Two revisions side by side. Only what differs is listed, what got worse first."""

    same: bool
    tolerable: Verdict
    passed: Verdict
    inputs: tuple[InputChange, ...]
    functions: tuple[FunctionChange, ...]
    criteria: tuple[CriterionChange, ...]
    findings: tuple[FindingChange, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {"format": RESULT_FORMAT, **plain_data(self)}
