"""Logic rewritten so that its diagram is small: flattened, and split into independent modules.

A module is a gate whose events occur nowhere else. It is solved once, and stands as one variable in the rest.
Every `or` becomes a negated `and` of negations, so that each rewriting rule is needed only once.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from silforge.engine.circuit import FALSE, Circuit, Node

_PLAIN, _NEGATED, _BOTH = 1, 2, 3
_FLIPPED = (0, _NEGATED, _PLAIN, _BOTH)

RootedNodes = tuple[Sequence[Node], Sequence[int]]
"""Nodes as in a circuit, and the references of the roots."""


class Module(NamedTuple):
    ref: int
    two_sided: bool
    """Whether a root may also need it to be false, so that its negation must be solved as accurately."""


class Plan(NamedTuple):
    """Nodes as in a circuit, and one more kind: a `module` is a variable that stands for its one input.

    The number of an `event` or a `module` is its variable: the events come first, then `modules` in order.
    """

    events: int
    nodes: list[Node]
    roots: list[int]
    modules: list[Module]


def make_plan(circuit: Circuit, roots: Sequence[int]) -> Plan:
    logic = _flattened(*_without_or(circuit.nodes, roots))
    return _with_modules(len(circuit.events), *_grouped(*logic))


def count_uses(nodes: Sequence[Node], roots: Sequence[int]) -> list[int]:
    """How often each node is a root, or an input on the way to one."""
    uses = [0] * len(nodes)
    for root in roots:
        uses[root >> 1] += 1
    for index in reversed(range(len(nodes))):
        if uses[index]:
            for ref in nodes[index][2]:
                uses[ref >> 1] += 1
    return uses


def _without_or(nodes: Sequence[Node], roots: Sequence[int]) -> RootedNodes:
    is_or = [kind == "or" for kind, _, _ in nodes]
    rewritten = [
        ("and" if flip else kind, number, tuple([ref ^ is_or[ref >> 1] ^ flip for ref in inputs]))
        for (kind, number, inputs), flip in zip(nodes, is_or, strict=True)
    ]
    return rewritten, [root ^ is_or[root >> 1] for root in roots]


def _flattened(nodes: Sequence[Node], roots: Sequence[int]) -> RootedNodes:
    """Merge each `and` whose only use is in another `and` into that one."""
    uses = count_uses(nodes, roots)
    rewritten = list(nodes)
    for index in reversed(range(len(nodes))):
        if nodes[index][0] == "and" and uses[index]:
            merged, pending = set(), list(nodes[index][2])
            while pending:
                ref = pending.pop()
                if not ref & 1 and uses[ref >> 1] == 1 and nodes[ref >> 1][0] == "and":
                    uses[ref >> 1] = 0
                    pending += nodes[ref >> 1][2]
                else:
                    merged.add(ref)
            rewritten[index] = "and", 0, tuple(sorted(merged))
    return rewritten, roots


def _grouped(nodes: Sequence[Node], roots: Sequence[int]) -> RootedNodes:
    """Give inputs that always occur together an `and` of their own, which is often a module."""
    uses = count_uses(nodes, roots)
    group_of = _group_leaders(nodes, roots, uses)
    circuit = Circuit()
    new = [FALSE] * len(nodes)
    for index, (kind, number, inputs) in enumerate(nodes):
        if not uses[index]:
            continue
        operands = [new[ref >> 1] ^ (ref & 1) for ref in inputs]
        if kind == "event":
            new[index] = circuit.event(number)
        elif kind == "atleast":
            new[index] = circuit.at_least(number, operands)
        elif kind == "xor":
            new[index] = circuit.xor(*operands)
        elif kind == "and":
            groups = defaultdict(list)
            for ref, operand in zip(inputs, operands, strict=True):
                groups[group_of.get(ref, ref)].append(operand)
            new[index] = circuit.all_of([circuit.all_of(group) for group in groups.values()])
    numbers = [number for (kind, number, _), used in zip(nodes, uses, strict=True) if used and kind == "event"]
    renumbered = [("event", numbers[node[1]], ()) if node[0] == "event" else node for node in circuit.nodes]
    return _without_or(renumbered, [new[root >> 1] ^ (root & 1) for root in roots])


def _group_leaders(nodes: Sequence[Node], roots: Sequence[int], uses: Sequence[int]) -> dict[int, int]:
    """For each input that can be grouped, the first input that occurs in just the same `and` gates."""
    independent = _find_modules(nodes, roots)
    parents: dict[int, list[int]] = defaultdict(list)
    for index, (kind, _, inputs) in enumerate(nodes):
        if kind == "and" and uses[index]:
            for ref in inputs:
                parents[ref].append(index)
    leaders: dict[tuple[int, ...], int] = {}
    return {
        ref: leaders.setdefault(tuple(users), ref)
        for ref, users in parents.items()
        if len(users) == uses[ref >> 1] and (len(users) > 1 or independent[ref >> 1])
    }


def _find_modules(nodes: Sequence[Node], roots: Sequence[int]) -> list[bool]:
    """Which nodes share nothing below them with the rest; true of every event.

    In a depth-first walk, all visits to what lies below such a node fall between entering and leaving it
    (Dutuit and Rauzy's linear-time test).
    """
    entered, left, last = [0] * len(nodes), [0] * len(nodes), [0] * len(nodes)
    pending = [root >> 1 for root in roots]
    clock = 0
    while pending:
        index = pending.pop()
        clock += 1
        if index < 0:
            left[~index] = clock
            continue
        last[index] = clock
        if not entered[index]:
            entered[index] = clock
            pending.append(~index)
            pending += [ref >> 1 for ref in nodes[index][2]]
    independent = []
    for index, (_, _, inputs) in enumerate(nodes):  # `entered` and `last` are widened to cover all that is below
        earliest = min([entered[ref >> 1] for ref in inputs], default=clock + 1)
        latest = max([last[ref >> 1] for ref in inputs], default=0)
        independent.append(entered[index] < earliest and latest < left[index])
        entered[index], last[index] = min(entered[index], earliest), max(last[index], latest)
    return independent


def _signs(nodes: Sequence[Node], roots: Sequence[int]) -> list[int]:
    """Whether each node reaches the roots plain, negated or both ways; 0 if it does not."""
    signs = [0] * len(nodes)
    for root in roots:
        signs[root >> 1] |= _NEGATED if root & 1 else _PLAIN
    for index in reversed(range(len(nodes))):
        kind, _, inputs = nodes[index]
        sign = _BOTH if kind == "xor" and signs[index] else signs[index]
        for ref in inputs:
            signs[ref >> 1] |= _FLIPPED[sign] if ref & 1 else sign
    return signs


def _with_modules(events: int, nodes: Sequence[Node], roots: Sequence[int]) -> Plan:
    independent, signs = _find_modules(nodes, roots), _signs(nodes, roots)
    planned: list[Node] = [nodes[0]]
    modules: list[Module] = []
    new = [FALSE] * len(nodes)
    for index, (kind, number, inputs) in enumerate(nodes):
        if not index or not signs[index]:
            continue
        new[index] = 2 * len(planned)
        planned.append((kind, number, tuple([new[ref >> 1] ^ (ref & 1) for ref in inputs])))
        if inputs and independent[index]:
            flip = int(signs[index] == _NEGATED)
            module = Module(new[index] ^ flip, signs[index] == _BOTH)
            new[index] = 2 * len(planned) ^ flip
            planned.append(("module", events + len(modules), (module.ref,)))
            modules.append(module)
    return Plan(events, planned, [new[root >> 1] ^ (root & 1) for root in roots], modules)
