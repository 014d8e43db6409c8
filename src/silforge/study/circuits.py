"""A study's logic as a circuit of the engine."""

from collections.abc import Callable, Mapping

from silforge.engine import FALSE, TRUE, Circuit
from silforge.study.logic import Logic


def holds(circuit: Circuit, logic: Logic, works: Callable[..., int]) -> int:
    """The gate that is true where the logic holds.

    `works` gives the gate of each name; and, given a count too, that of so many of a vote's channels.
    """
    if logic.op == "name":
        return works(logic.name)
    if logic.op == "channels":
        return works(logic.name, logic.count)
    terms = [holds(circuit, term, works) for term in logic.terms]
    if logic.op == "and":
        return circuit.all_of(terms)
    if logic.op == "or":
        return circuit.any_of(terms)
    if logic.op == "atleast":
        return circuit.at_least(logic.count, terms)
    return circuit.negate(terms[0]) if logic.op == "not" else TRUE


def outcomes(circuit: Circuit, rules: Mapping[str, Logic], works: Callable[..., int]) -> tuple[dict[str, int], int]:
    """The gate of each segment, the first rule that holds deciding; and the gate of the states that none covers."""
    segments, undecided = {}, TRUE
    for segment, rule in rules.items():
        if rule.op == "otherwise":
            segments[segment], undecided = undecided, FALSE
            continue
        condition = holds(circuit, rule, works)
        segments[segment] = circuit.all_of([undecided, condition])
        undecided = circuit.all_of([undecided, circuit.negate(condition)])
    return segments, undecided
