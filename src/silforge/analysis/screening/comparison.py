"""Each function's methods side by side: its tables, its target, and the level that governs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from silforge.analysis.results.screening import Lookup, Method, Screening
from silforge.analysis.results.study import FunctionResult, Target, all_hold
from silforge.analysis.screening.lookups import FilledTable
from silforge.methods import printing
from silforge.methods.levels import LEVELS, level_of_sil, meets
from silforge.study.risk_tables.paths import read_path, read_scales
from silforge.study.risk_tables.rows import find_table
from silforge.study.sections.model import Function, Study
from silforge.study.sections.screening import Assessment


def screen(study: Study, functions: Mapping[str, FunctionResult]) -> dict[str, Screening]:
    """The comparison for every function that has assessments."""
    filled: dict[object, FilledTable] = {}

    def look_up(name: str, assessment: Assessment) -> Lookup:
        table_id = assessment.table or name
        sourced = find_table(table_id, study.tables, study.criteria)
        assert sourced is not None, "the study was checked"
        scales = tuple(read_scales(sourced.table, assessment.inputs, ())[0].values())
        steps = read_path(sourced.table, assessment.inputs, ())[0]
        scores = tuple(step.exact for step in steps if sourced.table.parameters[step.parameter].scores)
        key = (table_id, assessment.calibrate, assessment.aversion, scales, scores)
        if key not in filled:
            filled[key] = FilledTable(table_id, sourced, assessment, study.criteria)
        return filled[key].look_up(assessment)

    return {
        name: _compare(function, functions[name], {k: look_up(k, a) for k, a in function.assessments.items()})
        for name, function in study.functions.items()
        if function.assessments
    }


def _compare(function: Function, result: FunctionResult, lookups: Mapping[str, Lookup]) -> Screening:
    target = result.target
    calculated = {level.scale for level in target.dimensions.values() if level.pfd is not None} if target else set()
    methods = [_of_target(target, function)] if target else []
    for name, lookup in lookups.items():
        assessment = function.assessments[name]
        confirmed = bool(assessment.review or (target and target.met and lookup.scale in calculated))
        met = meets(LEVELS[lookup.level], result.achieved.sil, confirmed) if lookup.level else None
        methods.append(Method(name, assessment.name or name, lookup.scale, lookup.level, lookup.label, met, lookup))
    return _governed(_stood_in_for(methods, calculated, function.target is not None))


def _stood_in_for(methods: Sequence[Method], calculated: set[str], target_given: bool) -> list[Method]:
    """A look-up that gives no level is met where another method answers in its place, and is otherwise open."""
    by_risk = any(method.level and not (method.lookup and method.lookup.minimum) for method in methods)
    judged = list(methods)
    for place, method in enumerate(methods):
        if method.lookup and not method.level:
            outside = method.lookup.cell is None and (method.scale in calculated or target_given)
            judged[place] = replace(method, met=(by_risk if method.lookup.minimum else outside) or None)
    return judged


def _of_target(target: Target, function: Function) -> Method:
    name = "calculated target" if function.allocated else "given target"
    scale = min(target.dimensions.values(), key=lambda level: level.pfd or 0.0).scale if target.dimensions else "SIL"
    if target.status == "undetermined":
        return Method(None, name, scale, None, "no level: a figure is missing", target.met, None)
    if target.status == "not-needed":
        return Method(None, name, scale, "-", LEVELS["-"].label(), target.met, None)
    level = LEVELS["b"] if target.sil is None else level_of_sil(target.sil)
    label = level.label(scale) + ("" if target.pfd is None else f", PFD <= {printing.target(target.pfd)}")
    return Method(None, name, scale, level.symbol, label, target.met, None)


def _governed(methods: Sequence[Method]) -> Screening:
    met = all_hold(method.met for method in methods)
    answered = [(LEVELS[method.level], method) for method in methods if method.level]
    if not answered:
        return Screening(tuple(methods), None, "undetermined", None, False, met)
    level, highest = max(answered, key=lambda pair: (pair[0].order, not _is_example(pair[1])))
    label = level.label(highest.scale)
    if level.symbol != "b" and any(not method.level and not method.met for method in methods):
        return Screening(
            tuple(methods), None, f"undetermined, at least {label}", highest.name, _is_example(highest), met
        )
    return Screening(tuple(methods), level.symbol, label, highest.name, _is_example(highest), met)


def _is_example(method: Method) -> bool:
    return method.lookup is not None and method.lookup.example
