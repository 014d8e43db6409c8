"""Each function's methods side by side: its tables, its target, and the level that governs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.screening import Lookup, Method, Screening
from silforge.analysis.results.study import FunctionResult, Target, all_hold
from silforge.analysis.screening.assessor import Assessor
from silforge.methods import printing
from silforge.methods.levels import LEVELS, level_of_sil, meets
from silforge.study.sections.model import Function


def screen(figures: InputValues, functions: Mapping[str, FunctionResult]) -> dict[str, Screening]:
    """The comparison for every function that has assessments."""
    assessor = Assessor(figures, functions)
    return {
        name: _compare(function, functions[name], {key: assessor.look_up(name, key) for key in function.assessments})
        for name, function in figures.study.functions.items()
        if function.assessments
    }


def _compare(function: Function, result: FunctionResult, lookups: Mapping[str, Lookup]) -> Screening:
    target = result.target
    calculated = {level.scale for level in target.dimensions.values() if level.pfd is not None} if target else set()
    methods = [_of_target(target, function)] if target else []
    for name, lookup in lookups.items():
        assessment = function.assessments[name]
        confirmed = bool(assessment.review or (target and target.met and lookup.scale in calculated))
        level, design = lookup.asked, result.achieved
        met = all_hold([meets(level, design.sil, confirmed), level.allows(design.pfd)]) if level else None
        methods.append(Method(name, assessment.name or name, lookup.scale, lookup.level, lookup.label, met, lookup))
    return _governed(_stood_in_for(methods, calculated, function.target is not None), target)


def _stood_in_for(methods: Sequence[Method], calculated: set[str], target_given: bool) -> list[Method]:
    """A look-up that gives no level is met where another method answers in its place, and is otherwise open."""
    by_risk = any(method.level and not (method.lookup and method.lookup.minimum) for method in methods)
    judged = list(methods)
    for place, method in enumerate(methods):
        if method.lookup and not method.level:
            outside = bool(method.lookup.path) and method.lookup.cell is None
            outside = outside and (method.scale in calculated or target_given)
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


def _governed(methods: Sequence[Method], target: Target | None) -> Screening:
    def limit(method: Method) -> float:
        """Within one level, a table's PFD limit governs only where it is stricter than the target."""
        pfd = method.lookup.pfd if method.lookup else None
        return pfd if pfd and pfd < ((target and target.function_pfd) or 1.0) else 1.0

    met = all_hold(method.met for method in methods)
    answered = [(LEVELS[method.level], method) for method in methods if method.level]
    if not answered:
        return Screening(tuple(methods), None, "undetermined", None, False, met)
    level, highest = max(answered, key=lambda pair: (pair[0].order, -limit(pair[1]), not _is_example(pair[1])))
    label = highest.label if highest.lookup else level.label(highest.scale)
    if level.symbol != "b" and any(not method.level and not method.met for method in methods):
        return Screening(
            tuple(methods), None, f"undetermined, at least {label}", highest.name, _is_example(highest), met
        )
    return Screening(tuple(methods), level.symbol, label, highest.name, _is_example(highest), met)


def _is_example(method: Method) -> bool:
    return method.lookup is not None and method.lookup.example
