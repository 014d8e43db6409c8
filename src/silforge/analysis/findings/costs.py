"""Findings about costs."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.results.study import Result

RULES = Rules()


@RULES.add("least-cost-not-used", "note")
def least_cost_not_used(result: Result) -> Iterator[Raised]:
    """Functions that are solved together have cost curves, yet their targets were raised alike."""
    study, structure = result.study, result.structure
    costed = any(each.cost for parts in (study.subsystems, study.functions) for each in parts.values())
    for joint in (joint for joint in result.joint if costed and joint.method == "alike"):
        moved = [
            block
            for name in joint.functions
            for block in study.functions[name].allocate or structure.own.get(name, [name])
        ]
        lacking = [block for block in moved if study.part(block).cost is None]
        if len(lacking) == len(moved):
            continue
        message = f"The targets of {joint.functions[0]} and those solved with it are not those of least cost"
        if lacking:
            yield Raised(("functions", joint.functions[0]), f"{message}: {lacking[0]} has no cost.", "Give it one.")
        else:
            message += ": no safe optimum was found within the cost curves."
            remedy = "Extend the curves to lower PFDs, and give shares where a function's subsystems are not in series."
            yield Raised(("functions", joint.functions[0]), message, remedy)
