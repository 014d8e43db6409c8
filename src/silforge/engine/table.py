"""The decision diagram of one circuit as plain arrays.

Every quantity has a row: three constants, each event's probability, each event's complement, then the nodes,
children first. A node is four rows, and its value is

    condition * high + opposite * low

where the condition is an event or an independent module, and the opposite is its negation. Only non-negative
terms are added, so small probabilities keep their relative accuracy. The one subtraction is the opposite of a
module whose failure can only make a root more likely, (module, ONE, MINUS_ONE, ONE), where it is harmless.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.signedinteger[Any]]

ZERO, ONE, MINUS_ONE = 0, 1, 2
FIRST_EVENT = 3

_NODES_AT_ONCE = 1 << 14  # as Python objects


@dataclass(frozen=True, eq=False)
class NodeTable:
    events: int
    nodes: Rows
    """Shape (4, nodes): the rows of condition, opposite, high and low."""
    heights: Rows
    """For each node, a number above that of every node it uses."""
    levels: Rows
    """For each node, the place of its condition in the order of variables."""
    roots: list[int]

    @property
    def first_node(self) -> int:
        return FIRST_EVENT + 2 * self.events

    @cached_property
    def supports(self) -> list[list[int]]:
        """For each root, the events that it depends on."""
        first_node = self.first_node
        reached_by = [0] * (first_node + len(self.heights))  # for each row, a bit for each root
        for position, root in enumerate(self.roots):
            reached_by[root] |= 1 << position
        for start in reversed(range(0, len(self.heights), _NODES_AT_ONCE)):
            block = self.nodes[:, start : start + _NODES_AT_ONCE].T.tolist()
            for row, (condition, _, high, low) in reversed(list(enumerate(block, first_node + start))):
                roots = reached_by[row]
                reached_by[condition] |= roots
                reached_by[high] |= roots
                reached_by[low] |= roots
        supports: list[list[int]] = [[] for _ in self.roots]
        for event, roots in enumerate(reached_by[FIRST_EVENT : FIRST_EVENT + self.events]):
            while roots:
                position = roots.bit_length() - 1
                supports[position].append(event)
                roots ^= 1 << position
        return supports

    def example(self, root: int) -> dict[int, bool] | None:
        """States of some events that make a root true whatever the others do, with events false where possible."""
        if self.roots[root] == ZERO:
            return None
        states = {}
        pending = [(self.roots[root], True)]
        while pending:
            row, wanted = pending.pop()
            if row >= self.first_node:
                condition, _, high, low = self.nodes[:, row - self.first_node].tolist()
                holds = low == (ZERO if wanted else ONE)
                pending += [(high if holds else low, wanted), (condition, holds)]
            elif row >= FIRST_EVENT:
                states[row - FIRST_EVENT] = wanted
        return states
