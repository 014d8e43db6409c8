"""The consistency rules for tables and assessments."""

from collections.abc import Iterator, Mapping, Sequence

from silforge.study.checks.names import unknown_dimension
from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.risk_tables.calibration import CalibrationPlan, check_plan, plan_of
from silforge.study.risk_tables.from_hazards import (
    consequence_input,
    risk_inputs,
    taken_parameters,
    with_inputs,
    with_operations,
)
from silforge.study.risk_tables.paths import read_path, read_scales
from silforge.study.risk_tables.rows import (
    SourcedTable,
    check_parameters,
    choices,
    find_table,
    matching,
    unknown_table,
    written_cells,
)
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.model import Study
from silforge.study.sections.screening import Assessment, Parameter, Table
from silforge.study.uses import Uses

_UNITS_OF_ROLES = {
    "consequence": (None, "yr", "m3"),
    "initiating": ("/yr", "/operation"),
    "demand": ("/yr", "/operation"),
    "other-layers": (None, "probability", "layers"),
    "all-layers": (None,),
}


def check_screening(study: Study) -> Iterator[Problem]:
    """Every fault, each once: an assessment is not blamed for the faults of its table."""
    unreadable, uses = set(), Uses(study) if any(each.assessments for each in study.functions.values()) else None
    for name, table in study.tables.items():
        problems = [*check_parameters(table, ("tables", name)), *_check_roles(table, ("tables", name, "parameters"))]
        if problems:
            unreadable.add(name)
        yield from problems or _check_cells(table, study.criteria, ("tables", name))
    for function_id, function in study.functions.items():
        for name, assessment in function.assessments.items():
            path = ("functions", function_id, "assessments", name)
            table_id = assessment.table or name
            if (sourced := find_table(table_id, study.tables, study.criteria)) is None:
                yield Problem((*path, "table") if assessment.table else path, unknown_table(table_id, study.tables))
            elif table_id not in unreadable:
                hazards = uses.hazards_of.get(function_id, ()) if uses else ()
                yield from _check_in_study(study, hazards, sourced, assessment, path)


def _check_roles(table: Table, path: KeyPath) -> Iterator[Problem]:
    """What a table takes from the hazards must fit its parameters, and credit the other layers only once."""
    roles = {name: each.from_hazards for name, each in table.parameters.items() if each.from_hazards}
    for name, role in roles.items():
        parameter, where = table.parameters[name], (*path, name, "from_hazards")
        if parameter.scores or parameter.unit not in _UNITS_OF_ROLES[role]:
            units = " or ".join(unit or "none" for unit in _UNITS_OF_ROLES[role])
            yield Problem(
                where, f"{name} cannot take the {role} from the hazards. It needs the unit {units}, and no scores."
            )
        elif role != "consequence" and not parameter.spans:
            yield Problem(
                where, f"{name} takes a number from the hazards, but its classes have none. Give their ranges."
            )
        elif role.endswith("layers") and parameter.unit is None and not parameter.lower_is_worse:
            yield Problem(where, f"{name} takes a count of layers, of which fewer are worse. Add lower_is_worse: true.")
        elif role.endswith("layers") and (list(roles.values()).count(role) > 1 or "demand" in roles.values()):
            remedy = "Let one parameter take the layers, and the frequency take initiating."
            yield Problem(where, f"{name} would credit the other layers a second time. {remedy}")


def _check_in_study(
    study: Study, hazards: Sequence[str], sourced: SourcedTable, assessment: Assessment, path: KeyPath
) -> Iterator[Problem]:
    """What the hazards will give is stood in for, so that the typed inputs can be checked."""
    table, taken = sourced.table, taken_parameters(sourced.table, assessment)
    if assessment.from_hazards is not None:
        if problems := list(_check_taken(study, hazards, sourced, assessment, (*path, "from_hazards"))):
            yield from problems
            return
        classes = {name: next(iter(each.classes)) for name, each in taken.items()}
        assessment = with_inputs(assessment, {**classes, **risk_inputs(taken, 1.0, 1.0, 0)})
    yield from check_assessment(sourced, with_operations(study, hazards, table, assessment), study.criteria, path)


def _check_taken(
    study: Study, hazards: Sequence[str], sourced: SourcedTable, assessment: Assessment, path: KeyPath
) -> Iterator[Problem]:
    dimension, taken = assessment.from_hazards or "", taken_parameters(sourced.table, assessment)
    if dimension not in study.criteria:
        problem = unknown_dimension(study, dimension, path)
        yield Problem(path, f"from_hazards names the dimension whose consequences are taken. {problem.message}")
        return
    if not taken:
        remedy = "Leave out of inputs what the hazards are to give; in your own table, mark it with from_hazards."
        yield Problem(path, f"the table has no parameter left to take from the hazards. {remedy}")
    if assessment.calibrate not in (None, dimension):
        yield Problem(path, f"the consequences are those of {dimension}, but calibrate names another. Name the same.")
    plan = plan_of(sourced, assessment, study.criteria)
    if plan and assessment.calibrate not in (None, dimension):
        return
    used = (segment for each in hazards for segment in study.hazards[each].consequences.get(dimension, ()))
    segments = [each for each in dict.fromkeys(used) if each in study.criteria[dimension].segment_names]
    for name, parameter in taken.items():
        if parameter.reduced_by and matching(parameter.reduced_by, assessment.inputs):
            yield Problem(
                path, f"{name} has its hazards' conditions already. Remove {parameter.reduced_by} from inputs."
            )
        for segment in segments if parameter.from_hazards == "consequence" else ():
            if consequence_input(name, parameter, study.criteria, (dimension, segment), plan) is None:
                yield Problem(path, _no_class(name, parameter, segment, study.criteria[dimension]))


def _no_class(name: str, parameter: Parameter, segment: str, dimension: Dimension) -> str:
    plain = {"safety": "fatalities", "asset": "loss"}.get(dimension.kind)
    key = {None: plain, "yr": "restitution_time", "m3": "volume"}.get(parameter.unit) if parameter.spans else None
    remedy = f"Give the segment its {key}, or type" if key else "Type"
    fault = f"nothing says which class of {name} the segment {quoted(segment)} is."
    return f"{fault} {remedy} {name} under inputs. {choices(parameter.classes)}"


def _check_cells(table: Table, criteria: Mapping[str, Dimension], path: KeyPath) -> Iterator[Problem]:
    yield from written_cells(table, path)[1]
    if table.calibration:
        yield from check_plan(CalibrationPlan(table, table.calibration, criteria), (*path, "calibration"))


def check_assessment(
    sourced: SourcedTable, assessment: Assessment, criteria: Mapping[str, Dimension], path: KeyPath
) -> list[Problem]:
    """Faults in the inputs and options of one look-up."""
    problems = read_path(sourced.table, assessment.inputs, (*path, "inputs"))[1]
    return list(dict.fromkeys([*problems, *check_calibration(sourced, assessment, criteria, path)]))


def check_calibration(
    sourced: SourcedTable, assessment: Assessment, criteria: Mapping[str, Dimension], path: KeyPath
) -> Iterator[Problem]:
    """Faults in what an assessment asks of its table's calibration."""
    plan = plan_of(sourced, assessment, criteria)
    if plan is None:
        if assessment.aversion is not None:
            yield Problem((*path, "aversion"), "aversion cannot change cells that are written out. Remove it.")
        return
    yield from read_scales(sourced.table, assessment.inputs, (*path, "inputs"))[1]
    if assessment.calibrate is not None or assessment.aversion is not None:
        yield from check_plan(plan, (*path, "aversion" if assessment.calibrate is None else "calibrate"))
