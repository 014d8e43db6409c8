"""Minimal cut sets, held in a zero-suppressed decision diagram, so that billions can be counted without listing.

A cut set is a set of events that makes a root true when they are true and all other events are false. It is
minimal if no part of it does so. Where the logic has no negation, this is the usual definition. Where it has, the
events that must be false are left out, and further failures may make the root false again.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from oxidd.bcdd import BCDDManager
from oxidd.zbdd import ZBDDFunction, ZBDDManager

from silforge.engine.builder import build_tables
from silforge.engine.circuit import Circuit
from silforge.engine.isolation import in_thread
from silforge.engine.limits import DEFAULT_LIMITS, Limits
from silforge.engine.table import FIRST_EVENT, ONE, ZERO, NodeTable

DiagramNode = tuple[int, int, int]
"""A node of a diagram, in a list that starts with two terminals: its variable or level, its high and low nodes."""

_TERMINALS: list[DiagramNode] = [(-1, ZERO, ZERO), (-1, ONE, ONE)]


class CutSet(NamedTuple):
    events: tuple[int, ...]
    """Positions in the circuit's `events`."""
    probability: float
    """The product of the events' probabilities."""


class CutSets(NamedTuple):
    total: int
    """How many minimal cut sets there are. A root that holds with no event true has one: the empty set."""
    leading: list[CutSet]
    """The most probable, in falling order. A missing probability (NaN) ranks as 1."""
    singles: list[int]
    """Every event that is a minimal cut set on its own."""


def cut_sets(circuit: Circuit, root: int, p: ArrayLike, top: int = 10, limits: Limits = DEFAULT_LIMITS) -> CutSets:
    """The minimal cut sets of `root`; `p` has the probability of each of the circuit's events."""
    probabilities = np.asarray(p, dtype=np.float64).reshape(len(circuit.events)).tolist()
    coherent = all(gate.kind not in ("not", "xor") for _, gate in circuit.walk([root]))
    with limits.enforced() as deadline:
        # With the negation as a second root, every module is solved both ways.
        (table,) = build_tables([(circuit, [root] if coherent else [root, circuit.negate(root)])], limits, deadline)
        family = in_thread(lambda stopped: _Family(table, coherent, limits, stopped), deadline)
        return CutSets(family.count(), family.leading(probabilities, top), family.singles())


class _Family:
    """The minimal cut sets of a table's first root.

    In `branches`, node 0 has no set and node 1 only the empty set. A variable is an event, or `~node` for a module,
    which stands for each of the sets of that node in turn.
    """

    def __init__(self, table: NodeTable, coherent: bool, limits: Limits, stopped: Callable[[], bool]) -> None:
        self._limits, self._stopped = limits, stopped
        self._levels = int(table.levels.max(initial=0)) + 1
        self._check(len(table.levels))
        branches, roots, events = _oriented(table)
        capacity = min(limits.nodes, max(1 << 16, 100 * len(branches)))
        while True:
            try:
                monotone, outputs = (branches, roots) if coherent else self._closure(branches, roots, capacity)
                self._extract(self._minimal(monotone, outputs, capacity), events)
                return
            except MemoryError:
                if capacity == limits.nodes:
                    raise limits.too_many_nodes() from None
                capacity = min(limits.nodes, 16 * capacity)

    def _check(self, kept: int) -> None:
        if self._stopped():
            raise TimeoutError
        if kept > self._limits.kept_nodes // 2:  # as Python objects, nodes take twice the memory
            raise self._limits.too_many_nodes()

    def _closure(
        self, branches: list[DiagramNode], roots: dict[int, int], capacity: int
    ) -> tuple[list[DiagramNode], dict[int, int]]:
        """The least monotone functions above the given ones, which have the same minimal cut sets."""
        manager = BCDDManager(capacity, min(capacity // 4, 1 << 22), 1)
        variables = [manager.var(level) for level in manager.add_vars(self._levels)]
        functions = [manager.false(), manager.true()]
        for level, high, low in branches[2:]:
            self._check(len(functions))
            functions.append(variables[level].ite(functions[high] | functions[low], functions[low]))
        numbers = {functions[ZERO]: ZERO, functions[ONE]: ONE}
        closed = list(_TERMINALS)
        pending = [functions[root] for root in roots.values()]
        while pending:
            function = pending.pop()
            if function not in numbers and (cofactors := function.cofactors()):
                if cofactors[0] in numbers and cofactors[1] in numbers:
                    self._check(len(closed))
                    numbers[function] = len(closed)
                    closed.append((function.node_level() or 0, numbers[cofactors[0]], numbers[cofactors[1]]))
                else:
                    pending += [function, *cofactors]
        return closed, {level: numbers[functions[root]] for level, root in roots.items()}

    def _minimal(self, branches: list[DiagramNode], roots: dict[int, int], capacity: int) -> dict[int, ZBDDFunction]:
        """For a monotone function, the sets with the top variable are those of `high` that `low` does not have."""
        manager = ZBDDManager(capacity, min(capacity // 4, 1 << 22), 1)
        variables = [manager.singleton(level) for level in manager.add_vars(self._levels)]
        families = [manager.empty(), manager.base()]
        for level, high, low in branches[2:]:
            self._check(len(families))
            families.append(variables[level].make_node(families[high] - families[low], families[low]))
        return {level: families[root] for level, root in roots.items()}

    def _extract(self, families: dict[int, ZBDDFunction], events: dict[int, int]) -> None:
        manager = families[-1].manager
        numbers = {manager.empty(): ZERO, manager.base(): ONE}
        self.branches = list(_TERMINALS)
        pending = [families[-1]]
        while pending:
            family = pending.pop()
            if family not in numbers and (cofactors := family.cofactors()):
                level = family.node_level() or 0
                parts = cofactors if level in events else (*cofactors, families[level])
                if missing := [part for part in parts if part not in numbers]:
                    pending += [family, *missing]
                else:
                    self._check(len(self.branches))
                    numbers[family] = len(self.branches)
                    variable = events[level] if level in events else ~numbers[families[level]]
                    self.branches.append((variable, numbers[cofactors[0]], numbers[cofactors[1]]))
        self.root = numbers[families[-1]]

    def count(self) -> int:
        counts = [0, 1]
        for variable, high, low in self.branches[2:]:
            counts.append(counts[high] * (counts[~variable] if variable < 0 else 1) + counts[low])
        return counts[self.root]

    def singles(self) -> list[int]:
        found, pending = [], [self.root]
        while pending:
            if (node := pending.pop()) > ONE:
                variable, high, low = self.branches[node]
                pending.append(low)
                if high == ONE and variable < 0:
                    pending.append(~variable)
                elif high == ONE:
                    found.append(variable)
        return sorted(found)

    def leading(self, p: Sequence[float], top: int) -> list[CutSet]:
        """Follow the best branch down to a set, and queue each branch not taken by how much worse its best set is."""
        costs = [0.0 if math.isnan(value) else -math.log(value) if value > 0 else 1e4 for value in p]
        best, if_taken = [math.inf, 0.0], [math.inf, 0.0]
        for variable, high, low in self.branches[2:]:
            if_taken.append(best[high] + (best[~variable] if variable < 0 else costs[variable]))
            best.append(min(if_taken[-1], best[low]))

        def step(node: int, take: bool, events: tuple[int, ...], rest: tuple[int, ...]) -> tuple[tuple[int, ...], ...]:
            variable, high, low = self.branches[node]
            if not take:
                return events, (*rest, low)
            return (events, (*rest, high, ~variable)) if variable < 0 else ((*events, variable), (*rest, high))

        found: list[CutSet] = []
        queue: list[tuple[float, tuple[tuple[int, ...], ...]]] = [(0.0, ((), (self.root,)))] if self.root else []
        while queue and len(found) < top:
            cost, (events, pending) = heapq.heappop(queue)
            while pending:
                node, pending = pending[-1], pending[:-1]
                if node > ONE:
                    gap = best[self.branches[node][2]] - if_taken[node]
                    if gap < math.inf:
                        heapq.heappush(queue, (cost + abs(gap), step(node, gap < 0, events, pending)))
                    events, pending = step(node, gap >= 0, events, pending)
            found.append(CutSet(tuple(sorted(events)), math.prod((p[event] for event in events), start=1.0)))
        return found


def _oriented(table: NodeTable) -> tuple[list[DiagramNode], dict[int, int], dict[int, int]]:
    """The first root's nodes by level, with each module turned so that it is false when all its events are.

    Also the node of the root (at level -1) and of each level's module, and each other level's event.
    """
    first = table.first_node
    conditions, opposites, highs, lows = table.nodes.tolist()
    at_rest = [False, True, False] + [False] * (2 * table.events)
    for node, condition in enumerate(conditions):
        if at_rest[condition]:
            conditions[node], highs[node], lows[node] = opposites[node], lows[node], highs[node]
        at_rest.append(at_rest[lows[node]])
    needed = [False] * len(at_rest)
    needed[table.roots[0]] = True
    for node in reversed(range(len(conditions))):
        if needed[first + node]:
            needed[conditions[node]] = needed[highs[node]] = needed[lows[node]] = True

    numbers = {ZERO: ZERO, ONE: ONE}
    branches, roots, events = list(_TERMINALS), {}, {}
    for node, level in enumerate(table.levels.tolist()):
        if needed[first + node]:
            numbers[first + node] = len(branches)
            branches.append((level, numbers[highs[node]], numbers[lows[node]]))
            if conditions[node] < first:
                events[level] = conditions[node] - FIRST_EVENT
            else:
                roots[level] = numbers[conditions[node]]
    return branches, {**roots, -1: numbers[table.roots[0]]}, events
