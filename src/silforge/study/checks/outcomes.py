"""The check that outcome rules give every state a segment."""

from collections.abc import Iterator, Mapping
from functools import cache

from silforge.engine import Circuit, build
from silforge.study.circuits import holds, outcomes
from silforge.study.errors import Problem
from silforge.study.logic import Logic
from silforge.study.sections.model import Study


def check_outcomes_covered(study: Study) -> Iterator[Problem]:
    """Rules without `otherwise` must cover every state; the error shows one that they miss."""
    open_ended = [
        (name, dimension, _uncovered(study, rules))
        for name, hazard in study.hazards.items()
        for dimension, rules in hazard.consequences.items()
        if all(rule.op != "otherwise" for rule in rules.values())
    ]
    if not open_ended:
        return
    diagram = build([(circuit, [gate]) for _, _, (circuit, gate) in open_ended])
    events = [event for _, _, (circuit, _) in open_ended for event in circuit.events]
    for root, (name, dimension, _) in enumerate(open_ended):
        if (state := diagram.example(root)) is not None:
            failed = [str(events[row]) for row, happens in state.items() if happens]
            shown = f"{', '.join(failed)} and all else works" if failed else "everything works"
            message = (
                f"the rules of hazard {name} give no segment of {dimension} to the state in which {shown}. "
                'Add a rule for it, or end with "otherwise".'
            )
            yield Problem(("hazards", name, "consequences", dimension), message)


def _uncovered(study: Study, rules: Mapping[str, Logic]) -> tuple[Circuit, int]:
    circuit = Circuit()
    counts: dict[str, set[int]] = {}
    for each in (each for rule in rules.values() for each in rule.atoms() if each.op == "channels"):
        counts.setdefault(each.name, set()).add(each.count)

    @cache
    def works(name: str, needed: int = 0) -> int:
        if name in counts and name in study.subsystems:
            own = study.subsystems[name].voting.k
            fewer = (count for count in sorted({*counts[name], own}) if count <= (needed or own))
            return circuit.negate(circuit.any_of([circuit.event(f"fewer than {n} of {name} work") for n in fewer]))
        if name not in study.subsystems and name not in study.functions:
            return circuit.negate(circuit.event(f"{name} fails"))
        part, needs = study.part(name), study.needs(name)
        gates = [holds(circuit, needs, works) if needs else circuit.negate(circuit.event(f"{name} fails"))]
        if part.coverage != 1 or getattr(part, "effectiveness", 1) != 1:
            gates.append(circuit.negate(circuit.event(f"{name} has no effect")))
        return circuit.all_of(gates)

    return circuit, outcomes(circuit, rules, works)[1]
