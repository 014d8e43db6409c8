"""Findings on what has yet to be done: open actions, and layers that are only planned."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Obstructed, Rules
from silforge.analysis.results.study import CriterionResult, Result
from silforge.methods import sil
from silforge.methods.printing import figure, listed, risk
from silforge.study.uses import hazard_names

RULES = Rules()


@RULES.obstacle("action-open")
def action_open(result: Result) -> Iterator[Obstructed]:
    """A blocking action is open. Its answer could change a verdict, so the study does not pass until it is closed."""
    for name, action in result.study.actions.items():
        if action.blocking and action.status == "open":
            where = f" ({action.where})" if action.where else ""
            reason = f"the blocking action {name}{where} is open: {action.text.strip().rstrip('.')}"
            yield Obstructed(("actions", name), reason, "Settle it, and set its status to closed.")


@RULES.obstacle("not-built-yet")
def not_built_yet(result: Result) -> Iterator[Obstructed]:
    """A limit or a target is met only with something whose status is planned. The study does not pass until that is
    built.
    """
    structure = result.structure
    if not structure.planned:
        return
    remedy = "Once it is in service, set its status to existing."
    for each in result.criteria:
        if each.met is not False and (as_built := sil.judge(each.as_built, each.tolerable)) is False:
            figures = f"{risk(each.as_built, each.tolerable)}{each.unit} against {figure(each.tolerable)}{each.unit}"
            reason = f"as built, {each.label} is {figures}, so {listed(_planned_in(result, each))} must be built first"
            yield Obstructed(each.path, reason, remedy, as_built)
    for name, function in result.study.functions.items():
        planned = [part for part in structure.reach([name]) if part in structure.planned]
        if planned and (function.target or function.assessments):
            reason = f"the figures of {name} are those of its design: {listed(planned)} must be built first"
            yield Obstructed(("functions", name), reason, remedy, False)


def _planned_in(result: Result, criterion: CriterionResult) -> list[str]:
    hazards = result.study.hazards
    counted = [hazards[criterion.hazard]] if criterion.hazard else hazards.values()
    names = (name for hazard in counted if criterion.dimension in hazard.consequences for name in hazard_names(hazard))
    return [name for name in result.structure.reach(names) if name in result.structure.planned]
