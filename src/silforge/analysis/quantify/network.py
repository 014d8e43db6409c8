"""Many fault models on one engine, evaluated together: from blocks' PFDs to the probabilities of all their roots.

A network is structure alone. An evaluator binds it to figures. Its input has a row for each event and a column for
each sample. The row of an `own` event holds the block's whole mean PFD; common causes and time are applied here.
"""

from bisect import bisect_right
from collections.abc import Sequence
from copy import copy
from itertools import groupby
from typing import cast

import numpy as np

from silforge.analysis.quantify.circuits import Event, FaultModel
from silforge.analysis.quantify.diagram_groups import DiagramGroup, GroupEvaluator, Rows, conditions_of
from silforge.analysis.quantify.hardware import time_grid
from silforge.analysis.quantify.input_values import Array, InputValues, Value, samples_of, stack
from silforge.engine import build
from silforge.methods import spar_h


class Network:
    """The diagrams of some fault models. Building it sets each fault model's `first_event` and `first_root`."""

    def __init__(self, fault_models: Sequence[FaultModel], over_time: bool) -> None:
        timed = [(faults, _grid(faults) if over_time else None) for faults in fault_models]
        self.fault_models = fault_models
        self.events: list[Event] = []
        self.diagram_groups: list[DiagramGroup] = []
        self.roots = 0
        for _, alike in groupby(sorted(timed, key=_size_class), key=_size_class):
            members, grids = zip(*alike, strict=True)
            first_event, first_root = len(self.events), self.roots
            for faults in members:
                faults.first_event, faults.first_root = len(self.events), self.roots
                self.events += cast(list[Event], faults.circuit.events)
                self.roots += len(faults.roots)
            diagram = build([(faults.circuit, faults.roots) for faults in members])
            rows = slice(first_event, len(self.events)), slice(first_root, self.roots)
            self.diagram_groups.append(DiagramGroup(members, grids, diagram, *rows))
        self._condition_of = dict(conditions_of(fault_models))
        self._first_roots = [group.roots.start for group in self.diagram_groups]

    @property
    def width(self) -> int:
        """About how many numbers one sample takes while it is evaluated."""
        return sum(
            (group.diagram.events + group.roots.stop - group.roots.start) * group.times for group in self.diagram_groups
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


def _grid(faults: FaultModel) -> tuple[Array, Array] | None:
    subsystems = faults.study.subsystems
    hardware = [name for name in faults.names if name in subsystems and subsystems[name].is_hardware]
    return time_grid(faults.study, hardware) if hardware else None


def _size_class(timed: tuple[FaultModel, tuple[Array, Array] | None]) -> int:
    return 0 if timed[1] is None else len(timed[1][0]).bit_length()


class Evaluator:
    """A network with figures. Time-dependent results are the mean over time of the exact probability."""

    def __init__(self, network: Network, figures: InputValues) -> None:
        self.network, self.figures = network, figures
        values = {event: self._designed(event) for event in dict.fromkeys(network.events)}
        self.designed = stack([values[event] for event in network.events])
        """The input for the study as designed."""
        self.groups = [GroupEvaluator(group, figures) for group in network.diagram_groups]

    def narrowed(self, columns: Rows) -> "Evaluator":
        """The evaluator of some samples alone. Its `figures` are still those of all."""
        part = copy(self)
        part.designed = samples_of(self.designed, columns)
        part.groups = [group.narrowed(columns) for group in self.groups]
        return part

    def _designed(self, event: Event) -> Value:
        figures, study = self.figures, self.figures.study
        if event.kind == "own":
            return np.nan if study.needs(event.name) else figures.pfd(event.name)
        if event.kind in ("coverage", "effectiveness"):
            return 1 - figures.given(getattr(study.part(event.name), event.kind))
        if event.kind == "dependence" and (task := study.subsystems[event.name].human):
            return spar_h.COUPLING[task.dependence or "complete"]
        return 0.0

    def probability(self, values: Array | None = None) -> Array:
        """Every root's probability, of shape (roots, samples); as designed if no input is given."""
        given = self.designed if values is None else values
        return _joined([group.probability(given[group.rows]) for group in self.groups])

    def upper_bound(self, low: Array, high: Array) -> Array:
        """A bound that no root's probability passes while the input stays between low and high."""
        return _joined([group.upper_bound(low[group.rows], high[group.rows]) for group in self.groups])

    def event_probabilities(self, values: Array | None = None) -> Array:
        """The mean probability of each independent event, of shape (events, samples)."""
        given = self.designed if values is None else values
        return _joined([group.event_means(given[group.rows]) for group in self.groups])

    def contributions(self, values: Array, weights: Array) -> Array:
        """For each event, by how much sum(weights * probability) falls if the event never happens.

        The conditions of conditional roots are held as they are. `weights` has shape (roots,).
        """
        return _joined([group.contributions(values[group.rows], weights[group.roots]) for group in self.groups])

    def overdrawn(self, values: Array | None = None) -> list[str]:
        """The blocks of which overlapping common-cause groups claim more than the whole PFD."""
        given = self.designed if values is None else values
        rows = [group.rows.start + row for group in self.groups for row in group.overdrawn(given[group.rows])]
        return list(dict.fromkeys(self.network.events[row].name for row in rows))


def _joined(parts: list[Array]) -> Array:
    if len(parts) == 1:
        return parts[0]
    samples = max((part.shape[1] for part in parts), default=1)
    return np.concatenate([np.empty((0, samples)), *(np.broadcast_to(part, (len(part), samples)) for part in parts)])
