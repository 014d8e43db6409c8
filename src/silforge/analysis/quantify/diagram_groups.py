"""One diagram with its figures: from blocks' PFDs, through time and common causes, to the roots' probabilities."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.quantify.circuits import Event, FaultModel
from silforge.analysis.quantify.hardware import common_curve, pfd_curve, time_margin
from silforge.analysis.quantify.input_values import Array, InputValues, Value, samples_of, stack
from silforge.engine import Diagram
from silforge.methods import common_cause
from silforge.methods.sil import EDGE

Rows = NDArray[np.intp]
TimeCurve = Callable[..., Array]

_LEAST_CONDITION = 1e-30
"""A block whose failure is a cause is never taken as better than this, so that what follows stays defined."""


@dataclass(frozen=True)
class DiagramGroup:
    """Fault models that share a diagram: those whose hardware needs about as many points in time."""

    fault_models: Sequence[FaultModel]
    grids: Sequence[tuple[Array, Array] | None]
    diagram: Diagram
    events: slice
    roots: slice

    @property
    def times(self) -> int:
        """The number of points in time at which it is evaluated."""
        return max((len(grid[0]) for grid in self.grids if grid), default=1)

    def row(self, faults: FaultModel, event: Event) -> int:
        """The row of a fault model's event in this group's diagram; -1 if its circuit does not use the event."""
        events = faults.circuit.events
        return faults.first_event - self.events.start + events.index(event) if event in events else -1


@dataclass(frozen=True)
class _CommonCauses:
    """Common-cause groups of one size and basis, as arrays with a row for each group."""

    geometric: bool
    members: Rows
    shares: Array
    levels: Rows
    ranks: Rows
    """The rows of the events to fill in; -1, a spare row, for one that the circuit does not use."""


class GroupEvaluator:
    """One diagram group with figures. Arrays within have the shape (rows, times, samples)."""

    def __init__(self, diagram_group: DiagramGroup, figures: InputValues) -> None:
        self.diagram, self.fault_models = diagram_group.diagram, diagram_group.fault_models
        self.rows, self.roots, self.times = diagram_group.events, diagram_group.roots, diagram_group.times
        self.common_causes = _bind_common_causes(diagram_group, figures)
        pairs = np.array(conditions_of(self.fault_models), dtype=np.intp).reshape(-1, 2)
        self.conditional, self.conditions = pairs.T - self.roots.start
        self.conditioned = [
            diagram_group.row(faults, Event("own", name)) for faults in self.fault_models for name in faults.conditioned
        ]
        self.shapes, self.event_weights, self.root_weights = _bind_time(diagram_group, figures, pfd_curve)
        if self.common_causes and self.times > 1:
            common = _bind_time(diagram_group, figures, common_curve)[0]
            self.common_causes = [_timed(groups, common, self.shapes) for groups in self.common_causes]
        self.samples = max([self.shapes.shape[2], *(groups.shares.shape[3] for groups in self.common_causes)])

    def narrowed(self, columns: Rows) -> "GroupEvaluator":
        """The evaluator of some samples alone."""
        part = copy(self)
        part.shapes, part.samples = samples_of(self.shapes, columns), min(self.samples, len(columns))
        part.common_causes = [replace(each, shares=samples_of(each.shares, columns)) for each in self.common_causes]
        return part

    def _over_time(self, values: Array) -> Array:
        pfds = values[:, None, :] if self.times == 1 else np.minimum(values[:, None, :] * self.shapes, 1.0)
        if self.common_causes or self.conditioned:
            samples = max(self.samples, pfds.shape[2])
            pfds = np.array(np.broadcast_to(pfds, (len(pfds), self.times, samples)))
            pfds[self.conditioned] = np.maximum(pfds[self.conditioned], _LEAST_CONDITION)
        return pfds

    def _apply_common_causes(self, more: Array, less: Array) -> tuple[Array, Array]:
        """The input with the groups' events filled in, and each block's common part. Both rise with `more`."""
        events, common = np.concatenate([more, more[:1]]), np.zeros_like(more)
        for groups in self.common_causes:
            shape = (*groups.members.shape, -1)
            rising, falling = (_strengths(groups, pfds).reshape(shape) for pfds in (more, less))
            levels, ranks, parts = common_cause.nested_events(rising, falling)
            events[groups.levels] = levels.reshape(*groups.levels.shape, *more.shape[1:])
            reached = ranks[:, :, None] >= np.arange(1, groups.ranks.shape[2] + 1)[:, None]
            events[groups.ranks] = reached.reshape(*groups.ranks.shape, *more.shape[1:])
            with np.errstate(divide="ignore"):
                np.add.at(common, groups.members, np.log1p(-parts).reshape(*shape[:2], *more.shape[1:]))
        return events[:-1], -np.expm1(common)

    def events(self, values: Array) -> Array:
        """The probabilities of the independent events."""
        pfds = self._over_time(values)
        return _own_parts(*self._apply_common_causes(pfds, pfds)) if self.common_causes else pfds

    def overdrawn(self, values: Array) -> list[int]:
        if not self.common_causes:
            return []
        pfds = self._over_time(values)
        events, common = self._apply_common_causes(pfds, pfds)
        return np.flatnonzero((common > events * (1 + EDGE)).any(axis=(1, 2))).tolist()

    def event_means(self, values: Array) -> Array:
        return self._mean(self.events(values), self.event_weights)

    def roots_over_time(self, values: Array) -> Array:
        """Every root's probability at each time of its fault model's grid."""
        events = self.events(values)
        roots = self._unflat(self.diagram.probability(_flat(events)), events)
        roots[self.conditional] /= roots[self.conditions]
        return roots

    def probability(self, values: Array) -> Array:
        return self._mean(self.roots_over_time(values), self.root_weights)

    def upper_bound(self, low: Array, high: Array) -> Array:
        least, most = np.broadcast_arrays(self._over_time(low), self._over_time(high))
        if self.common_causes:
            (least, least_common), (most, most_common) = (
                self._apply_common_causes(least, most),
                self._apply_common_causes(most, least),
            )
            least, most = _own_parts(least, most_common), _own_parts(most, least_common)
        roots = self._unflat(self.diagram.bounds(_flat(least), _flat(most)), most)
        if len(self.conditions):
            floors = self._unflat(self.diagram.bounds(_flat(least), _flat(most), upper=False), most)
            joint = roots[self.conditional]
            roots[self.conditional] = joint / np.maximum(np.maximum(floors[self.conditions], joint), 1e-300)
        return self._mean(roots, self.root_weights)

    def contributions(self, values: Array, weights: Array) -> Array:
        events, diagram = self.events(values), self.diagram
        factors = weights[:, None, None] * self.root_weights * np.ones(events.shape[1:])
        if len(self.conditions):
            factors[self.conditional] /= self._unflat(diagram.probability(_flat(events)), events)[self.conditions]
        slopes = self._unflat(diagram.gradient(_flat(events), _flat(factors)), events)
        return cast(Array, np.where(slopes == 0, 0.0, slopes * events).sum(axis=1))

    def _mean(self, rows: Array, weights: Array) -> Array:
        return rows[:, 0] if self.times == 1 else cast(Array, (rows * weights).sum(axis=1))

    @staticmethod
    def _unflat(rows: Array, like: Array) -> Array:
        return rows.reshape(len(rows), *like.shape[1:])


def _flat(rows: Array) -> Array:
    return rows.reshape(len(rows), rows.shape[1] * rows.shape[2])


def _own_parts(events: Array, common: Array) -> Array:
    return np.clip(common_cause.own_part(events, common), 0.0, 1.0)


def _strengths(groups: _CommonCauses, pfds: Array) -> Array:
    """A member whose PFD is missing gets no strength, which leaves the others as they would be without it."""
    members = np.nan_to_num(pfds[groups.members])
    if groups.geometric:
        mean = np.sqrt(members[:, :1] * members[:, 1:])
        share: Array = np.nan_to_num(groups.shares.min(axis=1, keepdims=True))
        return cast(Array, np.minimum(share * mean, members))
    return groups.shares * members


def conditions_of(fault_models: Sequence[FaultModel]) -> list[tuple[int, int]]:
    """Each conditional root with the root of its condition, by their numbers in the network."""
    return [
        (each.first_root + root, each.first_root + given) for each in fault_models for root, given in each.conditions
    ]


def _bind_common_causes(diagram_group: DiagramGroup, figures: InputValues) -> list[_CommonCauses]:
    by_kind: dict[tuple[int, bool], list[tuple[FaultModel, str]]] = {}
    for faults in diagram_group.fault_models:
        for group, blocks in faults.groups.items():
            kind = len(blocks), figures.study.common_cause[group].basis == "geometric"
            by_kind.setdefault(kind, []).append((faults, group))
    bound = []
    for (size, geometric), groups in by_kind.items():
        members, shares, levels, ranks = [], [], [], []
        for faults, group in groups:
            levels += [diagram_group.row(faults, Event("common", group, level)) for level in range(size - 1)]
            for block, stands_for in faults.groups[group].items():
                members.append(diagram_group.row(faults, Event("own", block)))
                shares.append(_share(figures, faults, group, block, stands_for))
                ranks += [diagram_group.row(faults, Event("rank", group, level, block)) for level in range(1, size - 1)]
        count = len(groups)
        bound.append(
            _CommonCauses(
                geometric,
                np.array(members, dtype=np.intp).reshape(count, size),
                stack(shares).reshape(count, size, 1, -1),
                np.array(levels, dtype=np.intp).reshape(count, size - 1),
                np.array(ranks, dtype=np.intp).reshape(count, size, size - 2),
            )
        )
    return bound


def _share(figures: InputValues, faults: FaultModel, group: str, block: str, members: list[str]) -> Value:
    """Where members of a group vote within one allocated block, nearly all of its PFD is their common cause."""
    if block not in faults.merged or faults.structure.is_series(block):
        return figures.common_share(group, members, faults.merged.get(block, [block]))
    return 1.0 if len(members) > 1 else figures.common_share(group, members, members)


def _timed(groups: _CommonCauses, common: Array, shapes: Array) -> _CommonCauses:
    """Shares that make each strength build up as hidden failures do, whatever the shape of the member's PFD(t).

    A member without hardware follows the others. The least of curves of unlike shapes would lose part of the mean.
    """
    own, wanted = shapes[groups.members], common[groups.members]
    timed = (wanted != 1).any(axis=(2, 3), keepdims=True)
    others = (wanted * timed).sum(axis=1, keepdims=True) / np.maximum(timed.sum(axis=1, keepdims=True), 1)
    wanted = np.where(timed | ~timed.any(axis=1, keepdims=True), wanted, others)
    ratio = wanted / np.maximum(own, 1e-150)
    if groups.geometric:
        return replace(groups, shares=groups.shares * np.sqrt(ratio.prod(axis=1, keepdims=True)))
    return replace(groups, shares=np.minimum(groups.shares * ratio, 1.0))


def _bind_time(group: DiagramGroup, figures: InputValues, curve: TimeCurve) -> tuple[Array, Array, Array]:
    """Each event's PFD(t) over its mean, so that an allocated block keeps its test days; and the weights of time."""
    if (times := group.times) == 1:
        return np.ones((1, 1, 1)), np.ones((1, 1, 1)), np.ones((1, 1, 1))
    weights = np.zeros((len(group.fault_models), times, 1))
    shapes: dict[int, Array] = {}
    for number, (faults, grid) in enumerate(zip(group.fault_models, group.grids, strict=True)):
        at, weight = cast(tuple[Array, Array], grid)
        weights[number, : len(at), 0] = weight
        margin = time_margin(faults.study, [name for name in faults.names if figures.hardware(name)])
        for row, event in enumerate(cast(list[Event], faults.circuit.events), faults.first_event - group.events.start):
            blocks = faults.merged.get(event.name, [event.name]) if event.kind == "own" else []
            if any(map(figures.hardware, blocks)):
                shapes[row] = margin * _shape(figures, blocks, at, weight, curve)
    stacked = np.ones((group.diagram.events, times, max((shape.shape[1] for shape in shapes.values()), default=1)))
    for row, shape in shapes.items():
        stacked[row, : len(shape)] = shape
    events, roots = zip(
        *((len(faults.circuit.events), len(faults.roots)) for faults in group.fault_models), strict=True
    )
    return stacked, np.repeat(weights, events, axis=0), np.repeat(weights, roots, axis=0)


def _shape(figures: InputValues, blocks: Sequence[str], times_h: Array, weights: Array, curve: TimeCurve) -> Array:
    total = np.zeros((len(times_h), 1))
    for block in blocks:
        timed = figures.hardware(block) is not None
        total = total + (curve(figures.study, block, times_h, figures.read) if timed else 0.0)
        total = total + (0.0 if timed else np.nan_to_num(figures.pfd(block)))
    mean = weights @ total
    return np.where(mean > 0, total / np.where(mean > 0, mean, 1.0), 1.0)
