"""What a table's cells are computed from: which limit bounds each path, and how each class weighs."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from silforge.study.distributions import is_per_operation
from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.risk_tables.paths import operations_of
from silforge.study.risk_tables.rows import SourcedTable, choices, matching
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.screening import Assessment, Calibration, Parameter, RiskClass, Table

_RATES = ("/yr", "/operation")
_STRONGEST_AVERSION = 10


class CalibrationPlan(NamedTuple):
    """A table with the calibration that is in force for one assessment."""

    table: Table
    calibration: Calibration
    criteria: Mapping[str, Dimension]
    operations: float | None = None
    """For a table that counts per operation: what divides the limits that are per year."""

    @property
    def consequence(self) -> str:
        """The first parameter, whose classes stand for segments or for a number of deaths."""
        return next(iter(self.table.parameters))

    @property
    def own_dimensions(self) -> dict[str, str]:
        """The dimension of each class of the selector, in the table's own calibration."""
        named = self.table.calibration.criteria if self.table.calibration else None
        return named if isinstance(named, dict) else {}

    @property
    def selector(self) -> str | None:
        """The parameter whose classes each name a dimension, in the table's own calibration."""
        named = self.own_dimensions
        return next((name for name, labels in self.table.axes.items() if named and set(labels) == set(named)), None)

    def dimension_of(self, label: str | None) -> str | None:
        """The dimension that bounds the paths through a class of the selector."""
        named = self.calibration.criteria
        return named.get(label or "") if isinstance(named, dict) else named

    @property
    def weighed(self) -> dict[str, Parameter]:
        """The parameters whose weights multiply to the risk. The others choose the limit."""
        choosing = (self.consequence, self.selector) if self.calibration.criteria else ()
        return {name: parameter for name, parameter in self.table.parameters.items() if name not in choosing}

    @property
    def dimensions(self) -> list[str]:
        """The dimensions that it draws on."""
        named = self.calibration.criteria
        return list(dict.fromkeys(named.values())) if isinstance(named, dict) else [named] if named else []

    def segments(self, dimension: str) -> dict[str, str] | None:
        """The segment of each consequence class: by name or, if no name fits and the counts agree, by rank."""
        classes, names = self.table.parameters[self.consequence].classes, self.criteria[dimension].segment_names
        found = {label: name for label, c in classes.items() if (name := matching(c.segment or label, names))}
        if len(found) == len(classes):
            return found
        by_rank = dict(zip(classes, names, strict=False))
        return by_rank if len(classes) == len(names) and found.items() <= by_rank.items() else None


def plan_of(sourced: SourcedTable, assessment: Assessment, criteria: Mapping[str, Dimension]) -> CalibrationPlan | None:
    """The table's own calibration as an assessment changes it, or None where all cells are written out."""
    table, own = sourced.table, sourced.table.calibration
    if assessment.calibrate is not None:
        keys = {"criteria": assessment.calibrate, "aversion": assessment.aversion}
        return CalibrationPlan(
            table, Calibration.model_validate(keys), criteria, operations_of(table, assessment.inputs)
        )
    if own and assessment.aversion is not None:
        own = own.model_copy(update={"aversion": assessment.aversion})
    return CalibrationPlan(table, own, sourced.criteria) if own else None


def weight_of(risk_class: RiskClass, parameter: Parameter, scale: float = 1.0) -> float | None:
    """A class's factor on the risk: its weight, or else the worst number in it."""
    if risk_class.weight is not None:
        return risk_class.weight * scale
    span = risk_class.span
    if span is None or math.isinf(span[1]) or parameter.lower_is_worse or parameter.scores:
        return None
    return span[1] * scale


def check_plan(plan: CalibrationPlan, path: KeyPath) -> Iterator[Problem]:
    """Whatever keeps the cells from being computed."""
    for message in _faults(plan):
        yield Problem(path, f"the table cannot be calibrated: {message}")


def _faults(plan: CalibrationPlan) -> Iterator[str]:
    calibration = plan.calibration
    if bool(calibration.criteria) == (calibration.tolerable is not None):
        yield "give either criteria or tolerable."
        return
    if calibration.aversion is not None and calibration.criteria:
        yield "aversion goes with one tolerable risk. With criteria, use an F-N line or stricter segments."
    elif calibration.aversion is not None and not 1 <= calibration.aversion <= _STRONGEST_AVERSION:
        yield f"aversion lies between 1 (none) and {_STRONGEST_AVERSION}. It is usually 1 to 2."
    if isinstance(calibration.criteria, dict) and plan.selector is None:
        yield "the keys of criteria must be all the classes of one parameter."
        return
    for name, parameter in plan.weighed.items():
        if lacking := [label for label, c in parameter.classes.items() if not weight_of(c, parameter)]:
            yield f"nothing bounds the risk of {name} {', '.join(lacking)}. Give each a weight above 0."
    yield from _limit_faults(plan)


def _limit_faults(plan: CalibrationPlan) -> Iterator[str]:
    """The limits must exist, match the consequence classes, and be in the unit of the demand rate."""
    calibration = plan.calibration
    rates = [parameter.unit for parameter in plan.weighed.values() if parameter.unit in _RATES]
    if len(rates) != 1:
        yield "exactly one parameter must be the demand rate. Give it the unit /yr or /operation."
        return
    per_operation = {is_per_operation(calibration.tolerable)} if calibration.tolerable is not None else set()
    for name in plan.dimensions:
        dimension = plan.criteria.get(name)
        if dimension is None:
            remedy = choices(plan.criteria) if plan.criteria else "Define them under criteria."
            yield f"there are no criteria {quoted(name)}. {remedy}"
            continue
        if plan.segments(name) is None:
            yield (
                f"the classes of {plan.consequence} ({', '.join(plan.table.axes[plan.consequence])}) do not match the "
                f"segments of {quoted(name)} ({', '.join(dimension.segment_names)}). "
                "Give each class its segment; silforge lookup TABLE --yaml prints a built-in table to change."
            )
        limits = map(dimension.tolerable, dimension.segment_names)
        per_operation |= {limit.per_operation for limit in limits if limit.value is not None}
        per_operation |= {False} if dimension.people else set()
    if per_operation - {rates[0] == "/operation"} and not plan.operations:
        ours, theirs = ("operation", "year") if rates[0] == "/operation" else ("year", "operation")
        count = ", or give the operations a year" * (ours == "operation" and bool(calibration.criteria))
        yield f"its demand rate is per {ours}, but a limit is per {theirs}. State both per {ours}{count}."
