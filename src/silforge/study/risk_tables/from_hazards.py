"""What a look-up takes from its function's hazards: which parameters, each segment's class, and the operations."""

from collections.abc import Mapping, Sequence

from silforge.methods import environment
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.risk_tables.calibration import CalibrationPlan
from silforge.study.risk_tables.paths import OPERATIONS, Given, is_given_per_year, is_per_operation_table
from silforge.study.risk_tables.rows import class_named, matching
from silforge.study.sections.criteria import Dimension, Segment
from silforge.study.sections.model import Study
from silforge.study.sections.screening import Assessment, Parameter, Table


def taken_parameters(table: Table, assessment: Assessment) -> dict[str, Parameter]:
    """The parameters that the hazards fill in: those that the table marks, unless the assessment types them."""
    if assessment.from_hazards is None:
        return {}
    return {
        name: parameter
        for name, parameter in table.parameters.items()
        if parameter.from_hazards and not any(matching(key, assessment.inputs) for key in (name, *parameter.factors))
    }


def with_inputs(assessment: Assessment, more: Given) -> Assessment:
    """The assessment as if some more inputs had been typed."""
    return assessment.model_copy(update={"inputs": {**assessment.inputs, **more}})


def with_operations(study: Study, hazards: Sequence[str], table: Table, assessment: Assessment) -> Assessment:
    """The assessment with the study's operations a year, if its table counts per operation and it gives none itself.

    Where its hazards differ, the safe count is the least for dividing a yearly frequency. If only yearly limits are
    divided, it is the greatest.
    """
    counts = [study.operations(hazard) or 0.0 for hazard in hazards] or [study.operations(None) or 0.0]
    if not is_per_operation_table(table) or not all(counts) or matching(OPERATIONS, assessment.inputs):
        return assessment
    count = min(counts) if is_given_per_year(table, assessment.inputs) else max(counts)
    return with_inputs(assessment, {OPERATIONS: repr(float(count))})


def consequence_input(
    name: str,
    parameter: Parameter,
    criteria: Mapping[str, Dimension],
    of: tuple[str, str],
    plan: CalibrationPlan | None,
) -> str | None:
    """The class or number that stands for a segment, given as (dimension, segment). None if nothing says which.

    A calibration to that dimension has paired them already. Otherwise the segment's size goes before its name, as a
    company's "Serious" need not be a table's.
    """
    dimension, segment = of
    if plan and plan.consequence == name and plan.criteria is criteria and dimension in plan.dimensions:
        paired = (label for label, each in (plan.segments(dimension) or {}).items() if each == segment)
        if label := next(paired, None):
            return label
    if parameter.spans and (size := _size(criteria[dimension], segment, parameter.unit)):
        return size
    declared = (
        label for label, each in parameter.classes.items() if each.segment and matching(segment, [each.segment])
    )
    return next(declared, None) or class_named(segment, parameter)


def _size(dimension: Dimension, name: str, unit: str | None) -> str | None:
    segment = dimension.segments.get(name) or Segment.model_validate({})
    if unit is None:
        size = {"safety": segment.fatalities, "asset": segment.loss}.get(dimension.kind)
    elif unit == "yr" and segment.restitution_time is not None:
        size = segment.restitution_time / HOURS_PER_YEAR
    elif unit == "yr" and dimension.restitution:
        harm = name.capitalize() if segment.volume is None else environment.harm_of_volume(segment.volume).name
        size = environment.RESTITUTION_YR[dimension.restitution.basis].get(harm or environment.HARMS[0])
    else:
        size = segment.volume if unit == "m3" else None
    return None if size is None else f"{float(size)!r} {unit or ''}".rstrip()


def risk_inputs(taken: Mapping[str, Parameter], initiating: float, demand: float, layers: int) -> Given:
    """The inputs, other than the consequence, from two yearly frequencies and the count of other layers."""
    inputs: dict[str, str | tuple[str, ...]] = {}
    for name, parameter in taken.items():
        role = parameter.from_hazards
        if role in ("initiating", "demand"):
            inputs[name] = f"{initiating if role == 'initiating' else demand:.12g}/yr"
        elif role == "other-layers" and parameter.unit == "probability":
            inputs[name] = f"{min(demand / initiating, 1.0):.11e}"
        elif role == "other-layers" and parameter.unit == "layers":
            inputs[name] = ("0.1",) * layers
        elif role != "consequence":
            inputs[name] = f"{layers + (role == 'all-layers')}.0"
    return inputs
