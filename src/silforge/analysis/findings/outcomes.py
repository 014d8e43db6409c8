"""Findings on outcome rules."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Obstructed, Raised, Rules
from silforge.analysis.model import model_of
from silforge.analysis.quantify.outcome_rules import DeadRule, dead_rules
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed

RULES = Rules()


def dead_rules_in(result: Result) -> list[DeadRule]:
    """The outcome rules that decide no state. A result that was put together from parts has them ready."""
    found: list[DeadRule] | None = result.workings.get("dead rules")
    return dead_rules(model_of(result).designed) if found is None else found


def _harmless(result: Result) -> Iterator[Raised]:
    for rule in dead_rules_in(result):
        if not rule.taken_by:
            message = f"The rule for {rule.segment} in hazard {rule.hazard} can never decide the outcome."
            yield Raised(
                rule.path, message, "Check its logic and the order of the rules: the first that holds decides."
            )


@RULES.obstacle("rule-never-holds", otherwise=_harmless)
def rule_never_holds(result: Result) -> Iterator[Obstructed]:
    """An outcome rule can never apply, because it contradicts itself or earlier rules cover all its cases. If the rule
    of a milder segment covers any of them, the hazard and its targets are not determined. Otherwise this is only a
    warning.
    """
    for rule in dead_rules_in(result):
        if rule.taken_by:
            reason = (
                f"the rule for {rule.segment} in hazard {rule.hazard} never decides the outcome, as its states go to "
                f"the milder {listed(rule.taken_by)} first"
            )
            remedy = "Put the rules in order, worst first: the first that holds decides."
            yield Obstructed(rule.path, reason, remedy, None, (), (rule.hazard,))
