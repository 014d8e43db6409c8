"""A study's assessments, each completed from its function's hazards and looked up in its table."""

import math
from collections.abc import Mapping
from dataclasses import replace

from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.screening import Lookup
from silforge.analysis.results.study import FunctionResult
from silforge.analysis.screening.hazard_inputs import Harm, calls_on, harms
from silforge.analysis.screening.lookups import FilledTable
from silforge.methods.levels import LEVELS
from silforge.methods.printing import listed
from silforge.study.risk_tables.calibration import plan_of
from silforge.study.risk_tables.from_hazards import (
    consequence_input,
    risk_inputs,
    taken_parameters,
    with_inputs,
    with_operations,
)
from silforge.study.risk_tables.paths import operations_of, read_path, read_scales
from silforge.study.risk_tables.rows import SourcedTable, find_table
from silforge.study.sections.screening import Assessment, Parameter


class Assessor:
    """Tables that are filled alike are filled once."""

    def __init__(self, figures: InputValues, functions: Mapping[str, FunctionResult]) -> None:
        self.figures, self.study, self.functions = figures, figures.study, functions
        self._filled: dict[object, FilledTable] = {}

    def look_up(self, function: str, name: str) -> Lookup:
        """One assessment of one function."""
        assessment = self.study.functions[function].assessments[name]
        assessment = assessment.model_copy(update={"table": assessment.table or name})
        if assessment.from_hazards:
            return self._from_hazards(function, assessment, assessment.from_hazards)
        table, assessment = self._ready(function, assessment)
        return table.look_up(assessment)

    def _sourced(self, assessment: Assessment) -> SourcedTable:
        sourced = find_table(assessment.table or "", self.study.tables, self.study.criteria)
        assert sourced is not None, "the study was checked"
        return sourced

    def _ready(self, function: str, assessment: Assessment) -> tuple[FilledTable, Assessment]:
        sourced, hazards = self._sourced(assessment), self.figures.structure.hazards_of.get(function, ())
        table = sourced.table
        assessment = with_operations(self.study, hazards, table, assessment)
        scales = tuple(read_scales(table, assessment.inputs, ())[0].values())
        steps = read_path(table, assessment.inputs, ())[0]
        scores = tuple(step.exact for step in steps if table.parameters[step.parameter].scores)
        options = assessment.calibrate, assessment.aversion, operations_of(table, assessment.inputs)
        key = assessment.table, options, scales, scores
        if key not in self._filled:
            self._filled[key] = FilledTable(assessment.table or "", sourced, assessment, self.study.criteria)
        return self._filled[key], assessment

    def _from_hazards(self, function: str, assessment: Assessment, dimension: str) -> Lookup:
        """Each segment is looked up with all that ends in it or in a worse one, and the one that asks most governs."""
        table, criteria = self._sourced(assessment).table, self.study.criteria[dimension]
        if assessment.kind is None and "kind" in criteria.model_fields_set:
            assessment = assessment.model_copy(update={"kind": criteria.kind})
        taken = taken_parameters(table, assessment)
        typed = (each for name, each in table.parameters.items() if name not in taken)
        with_modifiers = all(each.scores or each.from_hazards == "consequence" for each in typed)
        causes = list(calls_on(self.figures, self.functions, function, dimension))
        found = list(harms(causes, criteria.segment_names, with_modifiers))
        if not found or any(math.isnan(each.demand) for each in found):
            why = "a figure of its hazards is missing" if found else f"none of its hazards leads to harm in {dimension}"
            filled, _ = self._ready(function, with_inputs(assessment, risk_inputs(taken, 1.0, 1.0, 0)))
            return filled.unanswered(assessment, why)
        return max((self._of_harm(function, assessment, taken, each) for each in found), key=_demanding)

    def _of_harm(self, function: str, assessment: Assessment, taken: Mapping[str, Parameter], harm: Harm) -> Lookup:
        inputs, criteria = dict(risk_inputs(taken, harm.initiating, harm.demand, harm.layers)), self.study.criteria
        plan, of = plan_of(self._sourced(assessment), assessment, criteria), assessment.from_hazards or ""
        origins = dict.fromkeys(taken, f"from {listed(harm.hazards, 3)}")
        for name in (name for name, each in taken.items() if each.from_hazards == "consequence"):
            inputs[name] = consequence_input(name, taken[name], criteria, (of, harm.segment), plan) or ""
            origins[name] = f"the segment {harm.segment}"
        table, assessment = self._ready(function, with_inputs(assessment, inputs))
        lookup = table.look_up(assessment)
        path = (
            replace(step, given=f"{step.given} ({origins[step.parameter]})") if step.parameter in origins else step
            for step in lookup.path
        )
        return replace(lookup, path=tuple(path))


def _demanding(lookup: Lookup) -> tuple[float, float]:
    """One that falls outside its table could ask anything."""
    return LEVELS[lookup.level].order if lookup.level else math.inf, -(lookup.direct_pfd or 1.0)
