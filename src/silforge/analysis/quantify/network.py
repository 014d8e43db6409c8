"""Many fault models on one engine, evaluated together: from blocks' PFDs to the probabilities of all their roots.

A network is structure alone. An evaluator binds it to figures. Its input has a row for each event and a column for
each sample. A row holds the event's mean probability, and that of a group's member its whole PFD;
common causes and time are applied here.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from typing import cast

import numpy as np

from silforge.analysis.quantify.arrays import Array, Rows, samples_of
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Columns
from silforge.analysis.quantify.diagram_groups import DiagramGroup, EventFigures, GroupEvaluator, conditions_of
from silforge.analysis.quantify.events import Event
from silforge.engine import build

_MOST_VALUES = 1 << 20
_FEW = 50


class Network:
    """The diagrams of some fault models. Building it sets each fault model's `first_event` and `first_root`."""

    def __init__(self, fault_models: Sequence[FaultModel], columns: Columns | None = None) -> None:
        """Each fault model has the columns that it needs, unless some are given for all."""
        self.fault_models = fault_models
        self.events: list[Event] = []
        self.diagram_groups: list[DiagramGroup] = []
        self.roots = 0
        for alike in _in_groups(fault_models, columns):
            members, their_columns = zip(*alike, strict=True)
            first_event, first_root = len(self.events), self.roots
            for faults in members:
                faults.first_event, faults.first_root = len(self.events), self.roots
                self.events += cast(list[Event], faults.circuit.events)
                self.roots += len(faults.roots)
            diagram = build([(faults.circuit, faults.roots) for faults in members])
            rows = slice(first_event, len(self.events)), slice(first_root, self.roots)
            self.diagram_groups.append(DiagramGroup(members, their_columns, diagram, *rows))
        self._condition_of = dict(conditions_of(fault_models))
        self._first_roots = [group.roots.start for group in self.diagram_groups]

    def in_columns(self, columns: Columns) -> "Network":
        """The same diagrams, to be evaluated in other columns."""
        other = copy(self)
        other.diagram_groups = [replace(each, columns=[columns] * len(each.columns)) for each in self.diagram_groups]
        return other

    @property
    def width(self) -> int:
        """About how many numbers one sample takes while it is evaluated."""
        groups = self.diagram_groups
        curves = max(
            (len(each.timeline.times_h) for group in groups for each in group.columns if each.timeline), default=0
        )
        return 4 * curves + sum(
            (group.diagram.events + group.roots.stop - group.roots.start) * group.times for group in groups
        )

    def _group_of(self, root: int) -> DiagramGroup:
        return self.diagram_groups[bisect_right(self._first_roots, root) - 1]

    def is_false(self, root: int) -> bool:
        """Whether a root holds in no state at all."""
        group = self._group_of(root)
        return group.diagram.is_false(root - group.roots.start)

    def support(self, root: int) -> list[int]:
        """The rows of the events on which a root, or its condition, depends."""
        group = self._group_of(root)
        rows = [group.events.start + row for row in group.diagram.support(root - group.roots.start)]
        return rows + self.support(self._condition_of[root]) if root in self._condition_of else rows


def _in_groups(fault_models: Sequence[FaultModel], given: Columns | None) -> Iterator[list[tuple[FaultModel, Columns]]]:
    """Those with about as many columns share a diagram, up to a size at which its arrays stay small.

    Among many, those that are not linear in a level stand apart: a search takes more steps over them than the rest.
    """
    alike: dict[tuple[int, bool], dict[Columns, list[FaultModel]]] = {}
    for faults in fault_models:
        columns = given or faults.columns()
        curved = len(fault_models) > _FEW and bool(faults.nests or faults.scaled or faults.conditions)
        alike.setdefault((_size_class(columns), curved), {}).setdefault(columns, []).append(faults)
    for _, by_columns in sorted(alike.items(), key=lambda item: item[0]):
        group: list[tuple[FaultModel, Columns]] = []
        size = 0
        for columns, members in by_columns.items():
            for faults in members:
                if size > _MOST_VALUES:
                    yield group
                    group, size = [], 0
                group.append((faults, columns))
                size += (len(faults.circuit.events) + len(faults.roots)) * (columns.count - 1)
        yield group


def _size_class(columns: Columns) -> int:
    return columns.count.bit_length()


class Evaluator:
    """A network with figures. The exact probability is worked out at each time, and the mean is taken last.

    Means have the shape (means, roots, samples): those of `courses.MEANS`, or one where nothing changes with time.
    """

    def __init__(self, network: Network, figures: EventFigures) -> None:
        self.network = network
        self.groups = [GroupEvaluator(figures.in_time(group), figures) for group in network.diagram_groups]
        self.designed: Array = _joined([group.designed[None] for group in self.groups])[0]
        """The input for the study as designed."""
        self.judged = slice(None) if figures.by_formula else slice(-2, None)
        """The means of which the worst counts."""

    def narrowed(self, columns: Rows) -> "Evaluator":
        """The evaluator of some samples alone."""
        part = copy(self)
        part.designed = samples_of(self.designed, columns)
        part.groups = [group.narrowed(columns) for group in self.groups]
        return part

    def means(self, values: Array | None = None) -> Array:
        """Every root's means, the formulas' first; as designed if no input is given."""
        given = self.designed if values is None else values
        return _joined([group.means(given[group.rows]) for group in self.groups])

    def worst(self, means: Array) -> Array:
        """The figure that counts, of any means: of roots, or of sums of them."""
        return means[0] if len(means) == 1 else np.asarray(means[self.judged].max(axis=0))

    def governing(self, means: Array) -> int:
        """The number of the mean that counts for one figure, whose means are given."""
        return int(np.arange(len(means))[self.judged][np.argmax(np.nan_to_num(means[self.judged]))])

    def probability(self, values: Array | None = None) -> Array:
        """Every root's probability, each taken alone, of shape (roots, samples)."""
        return self.worst(self.means(values))

    def upper_bounds(self, low: Array, high: Array, rising: Sequence[bool] = ()) -> Array:
        """Bounds that no root's means pass while the input stays between low and high.

        `rising` marks the groups in which the roots that are wanted are known to be highest at `high`.
        """
        return _joined(
            [
                group.means(high[group.rows]) if rises else group.upper_bounds(low[group.rows], high[group.rows])
                for group, rises in zip(self.groups, rising or [False] * len(self.groups), strict=True)
            ]
        )

    def contributions(self, values: Array, weights: Array) -> Array:
        """For each event, by how much sum(weights * probability) falls if the event never happens.

        The conditions of conditional roots are held as they are. `weights` has shape (roots,).
        """
        mean = self.governing(np.nan_to_num(self.means(values)[:, :, 0]) @ weights)
        parts = [group.contributions(values[group.rows], weights[group.roots], mean)[None] for group in self.groups]
        return np.asarray(_joined(parts)[0])

    def overdrawn(self, values: Array | None = None) -> list[str]:
        """The blocks of which overlapping common-cause groups claim more than the whole PFD."""
        given = self.designed if values is None else values
        rows = [group.rows.start + row for group in self.groups for row in group.overdrawn(given[group.rows])]
        return list(dict.fromkeys(self.network.events[row].name for row in rows))


def _joined(parts: list[Array]) -> Array:
    """Arrays of shape (means or 1, rows, samples or 1), row after row."""
    if len(parts) == 1:
        return parts[0]
    means, samples = (max((part.shape[axis] for part in parts), default=1) for axis in (0, 2))
    whole = (np.broadcast_to(part, (means, part.shape[1], samples)) for part in parts)
    return np.concatenate([np.empty((means, 0, samples)), *whole], axis=1)
