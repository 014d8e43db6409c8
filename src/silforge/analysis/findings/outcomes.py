"""Findings on outcome rules."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Obstructed, Raised, Rules
from silforge.analysis.model import model_of
from silforge.analysis.quantify.outcome_rules import dead_rules
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed

RULES = Rules()


def _harmless(result: Result) -> Iterator[Raised]:
    for rule in dead_rules(model_of(result).designed):
        if not rule.hides_risk:
            message = f"The rule for {rule.segment} in hazard {rule.hazard} can never decide the outcome."
            yield Raised(
                rule.path, message, "Check its logic and the order of the rules: the first that holds decides."
            )


@RULES.obstacle("rule-never-holds", otherwise=_harmless)
def rule_never_holds(result: Result) -> Iterator[Obstructed]:
    """An outcome rule decides no state: it contradicts itself, or earlier rules take all its states. If its events may
    have gone to a milder segment, the hazard and its targets are not determined. If not, this is only a warning.
    """
    for rule in dead_rules(model_of(result).designed):
        if rule.hides_risk:
            why, remedy = "it can never be true", "Correct its logic, or remove it. A name means that it works."
            if rule.taken_by:
                why = f"its states go to the milder {listed(rule.taken_by)} first"
                remedy = "Put the rules in order, worst first: the first that holds decides."
            reason = f"the rule for {rule.segment} in hazard {rule.hazard} never decides the outcome, as {why}"
            yield Obstructed(rule.path, reason, remedy, None, (), (rule.hazard,))
