"""The consistency rules for tables and assessments."""

from collections.abc import Iterator, Mapping

from silforge.study.errors import KeyPath, Problem
from silforge.study.risk_tables.calibration import CalibrationPlan, check_plan, plan_of
from silforge.study.risk_tables.paths import read_path, read_scales
from silforge.study.risk_tables.rows import SourcedTable, check_parameters, find_table, unknown_table, written_cells
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.model import Study
from silforge.study.sections.screening import Assessment, Table


def check_screening(study: Study) -> Iterator[Problem]:
    """Every fault, each once: an assessment is not blamed for the faults of its table."""
    unreadable = set()
    for name, table in study.tables.items():
        problems = list(check_parameters(table, ("tables", name)))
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
                yield from check_assessment(sourced, assessment, study.criteria, path)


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
