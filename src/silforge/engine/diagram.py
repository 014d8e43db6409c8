"""Many decision diagrams evaluated together in NumPy, all nodes of one height at a time."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from silforge.engine.table import FIRST_EVENT, NodeTable, Rows

Floats = NDArray[np.float64]

_CACHED_VALUES = 1 << 17  # a chunk of the batch should fit the processor's cache,
_MOST_VALUES = 1 << 22  # may take this much to spread the cost of each NumPy call,
_VALUES_PER_CALL = 1 << 13  # which is small beside the work on this many values.


class Diagram:
    """Exact probabilities of the roots of independent circuits. Immutable, so threads may share one.

    Arrays of probabilities have a row per event, and optionally a column per case of a batch. NaN marks a missing
    figure, and reaches exactly the roots that depend on it.
    """

    def __init__(self, tables: Sequence[NodeTable]) -> None:
        self._tables = tables
        self._event_starts = [0, *accumulate(table.events for table in tables)]
        self._root_starts = [0, *accumulate(len(table.roots) for table in tables)]
        self.events = self._event_starts[-1]
        self._first_node = FIRST_EVENT + 2 * self.events
        nodes, heights, self._roots = _merge(tables, self.events)
        self.size = len(heights)
        """The number of nodes."""
        self._rows = self._first_node + self.size
        self._has_modules = bool((nodes[0] >= self._first_node).any())
        edges = [0, *(np.flatnonzero(np.diff(heights)) + 1).tolist(), self.size]
        self._layers = [
            (slice(self._first_node + start, self._first_node + stop), np.ascontiguousarray(nodes[:, start:stop]))
            for start, stop in pairwise(edges)
        ]

    def probability(self, p: ArrayLike) -> Floats:
        """Each root's probability: (events,) to (roots,), or (events, batch) to (roots, batch)."""
        given = self._checked(p)
        result = np.empty((len(self._roots), *given.shape[1:]))
        for chunk in self._chunks(given):
            result[chunk] = self._values(given[chunk]).take(self._roots, axis=0)
        return result

    def bounds(self, low: ArrayLike, high: ArrayLike, upper: bool = True) -> Floats:
        """An upper or lower bound of each root's probability over the box low <= p <= high.

        Each node takes the better end of its own variable, so the bound is reached where the root is monotone in
        each event, and closes in on the probability as the box shrinks.
        """
        lows, highs = np.broadcast_arrays(self._checked(low), self._checked(high))
        result = np.empty((len(self._roots), *lows.shape[1:]))
        for chunk in self._chunks(lows):
            least, most = self._leaves(lows[chunk], highs[chunk]), self._leaves(highs[chunk], lows[chunk])
            wanted = most if upper else least
            sides = [(most, np.maximum), (least, np.minimum)]
            if not self._has_modules:  # only a module needs both of its ends
                del sides[upper]
            for rows, (condition, opposite, if_true, if_false) in self._layers:
                ends = [
                    (a.take(condition, axis=0), b.take(opposite, axis=0)) for a, b in ((least, most), (most, least))
                ]
                for values, better in sides:
                    a, b = values.take(if_true, axis=0), values.take(if_false, axis=0)
                    for_low, for_high = (p * a + q * b for p, q in ends)
                    better(for_low, for_high, out=values[rows])
            result[chunk] = wanted.take(self._roots, axis=0)
        return result

    def gradient(self, p: ArrayLike, weights: ArrayLike) -> Floats:
        """The derivative of sum(weights * probability) by each event's probability, shaped as `p`.

        `weights` is (roots,) or (roots, batch). A root of weight 0 has no effect, even where it is NaN.
        """
        given = self._checked(p)
        factors = np.asarray(weights, dtype=np.float64)
        if factors.ndim < given.ndim:
            factors = factors[:, None]
        factors = np.broadcast_to(factors, (len(self._roots), *given.shape[1:]))
        result = np.empty(given.shape)
        for chunk in self._chunks(given):
            values = self._values(given[chunk])
            missing = np.isnan(given[chunk]).any()
            slopes = np.zeros_like(values)
            _add_rows(slopes, self._roots, factors[chunk])
            for rows, operands in reversed(self._layers):
                shares = values.take(operands[[2, 3, 0, 1]], axis=0) * slopes[rows]
                if missing:
                    shares[:, slopes[rows] == 0] = 0.0
                _add_rows(slopes, operands, shares)
            middle = FIRST_EVENT + self.events
            result[chunk] = slopes[FIRST_EVENT:middle] - slopes[middle : self._first_node]
        return result

    def support(self, root: int) -> Sequence[int]:
        """The rows of the events that a root logically depends on, in rising order."""
        table, own_root, start = self._locate(root)
        return [start + event for event in table.supports[own_root]]

    def is_false(self, root: int) -> bool:
        """Whether no state of the events makes the root true."""
        return not self._roots[root]

    def example(self, root: int) -> dict[int, bool] | None:
        """States of some events, by row, that make the root true whatever the others do; None if there are none."""
        table, own_root, start = self._locate(root)
        states = table.example(own_root)
        return None if states is None else {start + event: states[event] for event in sorted(states)}

    def _locate(self, root: int) -> tuple[NodeTable, int, int]:
        part = bisect_right(self._root_starts, root) - 1
        return self._tables[part], root - self._root_starts[part], self._event_starts[part]

    def _checked(self, p: ArrayLike) -> Floats:
        given = np.asarray(p, dtype=np.float64)
        if given.ndim not in (1, 2) or len(given) != self.events:
            raise ValueError(f"expected one row for each of {self.events} events, not the shape {given.shape}")
        return given

    def _chunks(self, given: Floats) -> Iterator[tuple[slice, ...]]:
        if given.ndim == 1:
            yield (slice(None),)
            return
        values = min(max(_CACHED_VALUES, _VALUES_PER_CALL * len(self._layers)), _MOST_VALUES)
        width = max(values // self._rows, 1)
        for start in range(0, given.shape[1], width):
            yield slice(None), slice(start, start + width)

    def _leaves(self, p: Floats, p_of_complement: Floats) -> Floats:
        values = np.empty((self._rows, *p.shape[1:]))
        values[0], values[1], values[2] = 0.0, 1.0, -1.0
        middle = FIRST_EVENT + self.events
        values[FIRST_EVENT:middle] = p
        np.subtract(1.0, p_of_complement, out=values[middle : self._first_node])
        return values

    def _values(self, p: Floats) -> Floats:
        values = self._leaves(p, p)
        for rows, operands in self._layers:
            terms = values.take(operands, axis=0)
            terms[:2] *= terms[2:]
            np.add(terms[0], terms[1], out=values[rows])
        return values


def _add_rows(target: Floats, rows: Rows, amounts: Floats) -> None:
    """target[rows] += amounts, where rows may repeat. NumPy does this quickly only in one dimension."""
    if target.ndim == 2:
        rows = rows[..., None] * target.shape[1] + np.arange(target.shape[1])
    np.add.at(target.reshape(-1), rows.ravel(), amounts.ravel())


def _merge(tables: Sequence[NodeTable], events: int) -> tuple[Rows, Rows, Rows]:
    """The nodes, heights and roots of all tables in one numbering, with the nodes in order of height."""
    event_counts = np.array([table.events for table in tables], dtype=np.intp)
    node_counts = np.array([len(table.heights) for table in tables], dtype=np.intp)
    heights = np.concatenate([np.empty(0, np.intp), *(table.heights for table in tables)])
    order = np.argsort(heights.astype(np.min_scalar_type(heights.max(initial=0))), kind="stable")

    row_counts = FIRST_EVENT + 2 * event_counts + node_counts
    starts = np.cumsum(row_counts) - row_counts
    merged_row = np.empty(row_counts.sum(), dtype=np.intp)
    merged_row[starts[:, None] + np.arange(FIRST_EVENT)] = np.arange(FIRST_EVENT)
    merged_row[_ranges(starts + FIRST_EVENT, event_counts)] = FIRST_EVENT + np.arange(events)
    merged_row[_ranges(starts + FIRST_EVENT + event_counts, event_counts)] = FIRST_EVENT + events + np.arange(events)
    node_rows = _ranges(starts + FIRST_EVENT + 2 * event_counts, node_counts)
    merged_row[node_rows[order]] = FIRST_EVENT + 2 * events + np.arange(len(order))

    nodes = np.concatenate([np.empty((4, 0), np.intp), *(table.nodes for table in tables)], axis=1)
    nodes += np.repeat(starts, node_counts)
    for operand in nodes:
        operand[:] = merged_row[operand[order]]
    roots = np.array([root for table in tables for root in table.roots], dtype=np.intp)
    roots += np.repeat(starts, np.array([len(table.roots) for table in tables], dtype=np.intp))
    return nodes, heights[order], merged_row[roots]


def _ranges(starts: Rows, counts: Rows) -> Rows:
    """The ranges of these starts and lengths, end to end."""
    return np.asarray(np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum()))
