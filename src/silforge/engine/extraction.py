"""From oxidd's diagrams, which share a function with its negation, to tables, in which each has its own nodes."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from oxidd.bcdd import BCDDFunction, BCDDManager

from silforge.engine.plan import Plan
from silforge.engine.table import FIRST_EVENT, MINUS_ONE, ONE, ZERO, NodeTable, Rows

_TERMINAL_LINE = b"\n1 T 0 0\n"


def walked_table(manager: BCDDManager, events: int, roots: Sequence[BCDDFunction]) -> NodeTable:
    """The table of a small diagram whose variables are the events in order, read node by node."""
    rows = {manager.false(): ZERO, manager.true(): ONE}
    heights = [0] * (FIRST_EVENT + 2 * events)
    records = []
    pending = list(roots)
    while pending:
        function = pending.pop()
        if function in rows:
            continue
        cofactors, event = function.cofactors(), function.node_var()
        assert cofactors is not None and event is not None
        high, low = rows.get(cofactors[0]), rows.get(cofactors[1])
        if high is None or low is None:
            pending += [function, *cofactors]
            continue
        rows[function] = len(heights)
        heights.append(1 + max(heights[high], heights[low]))
        records.append((FIRST_EVENT + event, FIRST_EVENT + events + event, high, low, heights[-1], event))
    columns = np.array(records, dtype=np.int32).reshape(-1, 6).T
    return NodeTable(events, columns[:4], columns[4], columns[5], [rows[root] for root in roots])


def outputs_of(plan: Plan) -> list[int]:
    """The references whose functions `dumped_table` expects in the file."""
    return [*plan.roots, *(module.ref for module in plan.modules)]


def dumped_table(path: Path, plan: Plan, order: Sequence[int]) -> NodeTable:
    """The table of a plan, from the DDDMP file of its outputs. The work is done a variable at a time.

    A slot is a function of the file: 0 is false, 1 is true, and `slot ^ 1` is the negation of `slot`.
    """
    outputs, children, layers = _read_dump(path, len(order))
    roots = outputs[: len(plan.roots)]
    module_slots = dict(enumerate(outputs[len(plan.roots) :], plan.events))

    needed = np.zeros(2 * len(children), dtype=bool)
    needed[roots] = True
    used = []
    for level, start, stop in reversed(layers):
        slots = np.flatnonzero(needed[2 * start : 2 * stop]) + 2 * start
        if len(slots):
            below = (children[slots >> 1] ^ (~slots & 1)[:, None]).T.astype(np.int32)
            needed[below] = True
            used.append((level, slots, below))
            variable = order[level]
            if variable >= plan.events:
                needed[module_slots[variable]] = True
                needed[module_slots[variable] ^ 1] |= plan.modules[variable - plan.events].two_sided

    first_node = row = FIRST_EVENT + 2 * plan.events
    row_of = np.zeros(len(needed), dtype=np.int32)
    row_of[1] = ONE
    columns = np.zeros((6, first_node + int(needed.sum()) + len(plan.modules)), dtype=np.int32)
    heights = columns[4]
    for level, slots, below in reversed(used):
        variable = order[level]
        if variable < plan.events:
            condition, opposite = FIRST_EVENT + variable, FIRST_EVENT + plan.events + variable
        else:
            condition, opposite = row_of[module_slots[variable]], row_of[module_slots[variable] ^ 1]
            if not plan.modules[variable - plan.events].two_sided:
                columns[:, row] = condition, ONE, MINUS_ONE, ONE, heights[condition] + 1, level
                opposite, row = row, row + 1
        block = columns[:, row : row + len(slots)]
        block[0], block[1], block[2:4], block[5] = condition, opposite, row_of[below], level
        block[4] = heights[block[2:4]].max(axis=0, initial=max(heights[condition], heights[opposite])) + 1
        row_of[slots] = np.arange(row, row + len(slots))
        row += len(slots)
    columns = columns[:, first_node:row]
    return NodeTable(plan.events, columns[:4], columns[4], columns[5], row_of[roots].tolist())


def _read_dump(path: Path, variables: int) -> tuple[list[int], Rows, list[tuple[int, int, int]]]:
    """The slots of the outputs; those of each node's children; and each level's range of nodes, bottom first."""
    header, _, body = path.read_bytes().removesuffix(b".end\n").partition(_TERMINAL_LINE)
    fields = {name: values for name, *values in map(bytes.split, header.splitlines())}
    lines = np.fromstring(body, dtype=np.int32, sep=" ").reshape(-1, 4)
    del body
    children = np.zeros((len(lines) + 1, 2), dtype=np.int32)
    children[1:] = _slots(lines[:, 2:])
    levels = [int(level) % variables for level in fields[b".permids"]]
    edges = [*np.flatnonzero(np.diff(lines[:, 1], prepend=-1)).tolist(), len(lines)]
    layers = [(levels[lines[start, 1]], start + 1, stop + 1) for start, stop in pairwise(edges)]
    return _slots(np.array(list(map(int, fields[b".rootids"])), dtype=np.int32)).tolist(), children, layers


def _slots(signed_ids: Rows) -> Rows:
    slots: Rows = 2 * (np.abs(signed_ids) - 1) + (signed_ids > 0)
    return slots
