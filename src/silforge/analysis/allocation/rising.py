"""Where the logic itself shows that no criterion falls as a level rises, so that a search needs no further proof."""

from collections.abc import Collection, Iterable

from silforge.analysis.quantify.bowties import Bowties
from silforge.analysis.quantify.circuits import FaultModel
from silforge.engine import Circuit

_PLAIN, _NEGATED, _BOTH = 1, 2, 3


def rising_groups(bowties: Bowties, moving: Collection[int]) -> list[bool]:
    """For each diagram group, whether the roots of all criteria only rise with the `moving` rows of the input."""
    counted = {term.root for criterion in bowties.criteria for term in criterion.terms}
    groups = bowties.network.diagram_groups
    return [all(_rises(faults, counted, moving) for faults in group.fault_models) for group in groups]


def _rises(faults: FaultModel, counted: Collection[int], moving: Collection[int]) -> bool:
    """A member of a group fails if one draw, the same for all, is below its strength, or else by itself.

    So a worse member fails in more of the same cases, and the others fail as they did. That does not hold where groups
    overlap, or where a strength follows from two members.
    """
    own = {event for row, event in enumerate(faults.circuit.events, faults.first_event) if row in moving}
    if not own:
        return True
    if faults.scaled or faults.conditions:
        return False
    nests = [nest for nest in faults.nests if not own.isdisjoint(nest.members.values())]
    members = [event for nest in faults.nests for event in nest.members.values()]
    for nest in nests:
        if nest.coupling or faults.study.common_cause[nest.name].basis == "geometric":
            return False
        if any(members.count(event) > 1 or event.name in faults.opened for event in nest.members.values()):
            return False
        own.update(nest.members.values())
    roots = (gate for root, gate in enumerate(faults.roots, faults.first_root) if root in counted)
    return own.isdisjoint(_negated_events(faults.circuit, roots))


def _negated_events(circuit: Circuit, roots: Iterable[int]) -> list[object]:
    """Those whose happening may make one of the roots false."""
    senses, negated = [0] * len(circuit.nodes), list[object]()

    def mark(gate: int, sense: int) -> None:
        senses[gate >> 1] |= sense ^ _BOTH if gate & 1 and sense != _BOTH else sense

    for root in roots:
        mark(root, _PLAIN)
    for place in reversed(range(len(senses))):
        if sense := senses[place]:
            kind, number, inputs = circuit.nodes[place]
            if kind == "event" and sense & _NEGATED:
                negated.append(circuit.events[number])
            for gate in inputs:
                mark(gate, _BOTH if kind == "xor" else sense)
    return negated
