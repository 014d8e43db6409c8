"""From circuits to a diagram."""

import time
from collections.abc import Sequence
from functools import cached_property

from oxidd.bcdd import BCDDFunction, BCDDManager

from silforge.engine.circuit import Circuit, Node
from silforge.engine.diagram import Diagram
from silforge.engine.extraction import walked_table
from silforge.engine.limits import DEFAULT_LIMITS, Limits
from silforge.engine.table import NodeTable
from silforge.engine.worker import apply_gates

Part = tuple[Circuit, Sequence[int]]

_SMALL_EVENTS = 100
_SMALL_NODES = 1000
_SHARED_CAPACITY = 1 << 16
_MOST_KEPT = 2000

_Shape = tuple[tuple[Node, ...], tuple[int, ...]]
_SMALL_TABLES: dict[_Shape, NodeTable] = {}
"""The tables of small circuits, which come again with every question about a study."""


def build(parts: Sequence[Part], limits: Limits = DEFAULT_LIMITS) -> Diagram:
    """The diagram of independent circuits, each given with its roots.

    Its rows of events are the circuits' `events` end to end, and its rows of roots likewise. Circuits of the same
    shape are solved once. Raises TooLarge past a limit.
    """
    with limits.enforced() as deadline:
        return Diagram(build_tables(parts, limits, deadline))


def build_tables(parts: Sequence[Part], limits: Limits, deadline: float) -> list[NodeTable]:
    small = _SmallBuilder()
    shapes: dict[_Shape, NodeTable] = {}
    tables = []
    size = 0
    for circuit, roots in parts:
        shape = tuple(circuit.nodes), tuple(roots)
        table = shapes.get(shape) or _SMALL_TABLES.get(shape) or _kept(shape, small.table(circuit, roots))
        if table is None:
            from silforge.engine.search import searched_table  # most studies never need it, or what it imports

            table = searched_table(circuit, roots, limits, deadline)
        if table is None or (size := size + len(table.heights)) > limits.kept_nodes:
            raise limits.too_many_nodes()
        if time.monotonic() > deadline:
            raise TimeoutError
        tables.append(shapes.setdefault(shape, table))
    return tables


def _kept(shape: _Shape, table: NodeTable | None) -> NodeTable | None:
    if len(_SMALL_TABLES) >= _MOST_KEPT:
        _SMALL_TABLES.clear()
    if table:
        _SMALL_TABLES[shape] = table
    return table


class _SmallBuilder:
    """Builds small circuits as they stand, all in one manager."""

    @cached_property
    def _manager(self) -> BCDDManager:
        manager = BCDDManager(_SHARED_CAPACITY, _SHARED_CAPACITY // 4, 1)
        manager.add_vars(_SMALL_EVENTS)
        return manager

    def _renew(self) -> None:
        del self._manager

    def table(self, circuit: Circuit, roots: Sequence[int]) -> NodeTable | None:
        """The table, or None if the circuit turns out not to be small."""
        events = len(circuit.events)
        if events > _SMALL_EVENTS:
            return None
        if self._manager.num_inner_nodes() > _SHARED_CAPACITY // 2:
            self._renew()
        most = self._manager.num_inner_nodes() + _SMALL_NODES
        functions: list[BCDDFunction] = []
        try:
            for _ in apply_gates(self._manager, circuit.nodes, range(events), functions):
                if self._manager.num_inner_nodes() > most:
                    return None
        except MemoryError:
            self._renew()
            return None
        return walked_table(self._manager, events, [functions[root] for root in roots])
