"""One diagram with its figures: from events' means, through time and common causes, to the roots' probabilities."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import cast

import numpy as np

from silforge.analysis.quantify.arrays import Array, Rows, Value, samples_of, stack
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import MEANS, Columns
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.makeup import Nest
from silforge.engine import Diagram
from silforge.methods import common_cause
from silforge.methods.sil import EDGE

_LEAST_CONDITION = 1e-30
"""A block whose failure is a cause is never taken as better than this, so that what follows stays defined."""
_TINY = 1e-300


class EventFigures(ABC):
    """What gives a diagram's events their numbers."""

    by_formula: bool
    """Whether the formulas' figure counts where it is the worst of the means."""

    def in_time(self, group: "DiagramGroup") -> "DiagramGroup":
        """A group with the columns that these figures need. They are its own, unless it was built for other tests."""
        return group

    @abstractmethod
    def event(self, faults: FaultModel, event: Event, columns: Columns) -> tuple[Value, Array | None]:
        """An event's mean probability, and the factor on that in each column, if it changes: (columns, samples)."""

    @abstractmethod
    def shares(self, faults: FaultModel, nest: Nest, columns: Columns) -> list[Array]:
        """For each member of a nest, what multiplies its probability to give its strength: (columns or 1, samples)."""


@dataclass(frozen=True)
class DiagramGroup:
    """Fault models that share a diagram: those that need about as many columns. Those with the same stand together."""

    fault_models: Sequence[FaultModel]
    columns: Sequence[Columns]
    diagram: Diagram
    events: slice
    roots: slice

    @property
    def times(self) -> int:
        """The number of columns in which it is evaluated."""
        return max(each.count for each in self.columns)

    def row(self, faults: FaultModel, event: Event) -> int:
        """The row of a fault model's event in this group's diagram; -1 if its circuit does not use the event."""
        events = faults.circuit.events
        return faults.first_event - self.events.start + events.index(event) if event in events else -1


@dataclass(frozen=True)
class _CommonCauses:
    """Nests of one size and basis, as arrays with a row for each nest."""

    geometric: bool
    members: Rows
    shares: Array
    levels: Rows
    ranks: Rows
    """The rows of the events to fill in; -1, a spare row, for one that the circuit does not use."""


class GroupEvaluator:
    """One diagram group with figures. Arrays within have the shape (rows, times, samples).

    Means have the shape (MEANS, rows, samples).
    """

    def __init__(self, diagram_group: DiagramGroup, figures: EventFigures) -> None:
        self.diagram, self.fault_models = diagram_group.diagram, diagram_group.fault_models
        self.rows, self.roots, self.times = diagram_group.events, diagram_group.roots, diagram_group.times
        self.common_causes = _bind_common_causes(diagram_group, figures)
        pairs = np.array(conditions_of(self.fault_models), dtype=np.intp).reshape(-1, 2)
        self.conditional, self.conditions = pairs.T - self.roots.start
        conditioned = (diagram_group.row(f, Event("own", name)) for f in self.fault_models for name in f.conditioned)
        self.conditioned = [row for row in conditioned if row >= 0]
        self._bind_events(diagram_group, figures)
        self._last_means: tuple[Array, Array] | None = None
        self._last_bounds: tuple[Array, Array, Array] | None = None
        self._runs = []
        """The roots of the fault models that have the same columns, and the weights of those."""
        for columns, run in groupby(
            zip(self.fault_models, diagram_group.columns, strict=True), key=lambda each: each[1]
        ):
            models = [faults for faults, _ in run]
            start, stop = models[0].first_root, models[-1].first_root + len(models[-1].roots)
            self._runs.append((slice(start - self.roots.start, stop - self.roots.start), columns.weights))
        self.samples = max([self.shapes.shape[2], *(groups.shares.shape[3] for groups in self.common_causes)])

    def _bind_events(self, diagram_group: DiagramGroup, figures: EventFigures) -> None:
        """Events with the very same shape share one row of `shapes`."""
        bound = [
            figures.event(faults, event, columns)
            for faults, columns in zip(self.fault_models, diagram_group.columns, strict=True)
            for event in cast(list[Event], faults.circuit.events)
        ]
        self.designed = stack([value for value, _ in bound])
        timed = {row: shape for row, (_, shape) in enumerate(bound) if shape is not None}
        distinct = {id(shape): shape for shape in timed.values()}
        place = {key: number for number, key in enumerate(distinct)}
        self.timed = np.array(list(timed), dtype=np.intp)
        self.shape_of = np.array([place[id(shape)] for shape in timed.values()], dtype=np.intp)
        self.shapes = _padded(list(distinct.values()), self.times, 1.0)
        self.peaks = self.shapes.max(axis=1)

    def narrowed(self, columns: Rows) -> "GroupEvaluator":
        """The evaluator of some samples alone."""
        part = copy(self)
        part.shapes, part.peaks = samples_of(self.shapes, columns), samples_of(self.peaks, columns)
        part._last_means = part._last_bounds = None
        part.samples = min(self.samples, len(columns))
        part.common_causes = [replace(each, shares=samples_of(each.shares, columns)) for each in self.common_causes]
        return part

    def _over_time(self, values: Array) -> Array:
        """A mean so high that its curve would pass 1 swings less about it, and so stays the mean."""
        if not (len(self.timed) or self.common_causes or self.conditioned or self.times > 1):
            return values[:, None, :]
        pfds = np.empty((len(values), self.times, max(self.samples, values.shape[1])))
        pfds[:] = values[:, None, :]
        if len(self.timed):
            means, peaks = values[self.timed], self.peaks[self.shape_of]
            swing = np.where(means * peaks <= 1 + EDGE, means, (1 - means) / np.maximum(peaks - 1, EDGE))[:, None, :]
            curves = swing * self.shapes[self.shape_of]
            curves += means[:, None, :] - swing
            pfds[self.timed] = np.minimum(curves, 1.0, out=curves)
        if self.conditioned:
            pfds[self.conditioned] = np.maximum(pfds[self.conditioned], _LEAST_CONDITION)
        return pfds

    def _with_common_causes(self, more: Array, less: Array) -> tuple[Array, Array]:
        """The common events filled into a copy of `more`, and the common part of each of `_members`."""
        events = np.concatenate([more, more[:1]])
        if self._pairs is not None:
            strengths = _strengths(self._pairs, more)
            events[self._pairs.levels[:, 0]] = both = np.minimum(strengths[:, 0], strengths[:, 1])
            return events[:-1], both[np.argsort(self._pairs.members.ravel()) // 2]
        common = np.zeros((len(self._members), *more.shape[1:]))
        for groups in self.common_causes:
            shape = (*groups.members.shape, -1)
            rising = _strengths(groups, more).reshape(shape)
            falling = rising if less is more else _strengths(groups, less).reshape(shape)
            levels, ranks, parts = common_cause.nested_events(rising, falling)
            events[groups.levels] = levels.reshape(*groups.levels.shape, *more.shape[1:])
            reached = ranks[:, :, None] >= np.arange(1, groups.ranks.shape[2] + 1)[:, None]
            events[groups.ranks] = reached.reshape(*groups.ranks.shape, *more.shape[1:])
            with np.errstate(divide="ignore"):
                spared = np.log1p(-parts).reshape(*shape[:2], *more.shape[1:])
            np.add.at(common, np.searchsorted(self._members, groups.members), spared)
        return events[:-1], -np.expm1(common)

    @cached_property
    def _members(self) -> Rows:
        return np.unique(np.concatenate([groups.members.ravel() for groups in self.common_causes]))

    @property
    def _pairs(self) -> _CommonCauses | None:
        """The usual case, which needs no ranking: all nests are pairs of one basis, and no two share a member."""
        first = self.common_causes[0]
        return (
            first if first.members.shape[1] == 2 and first.members.size == self._places == len(self._members) else None
        )

    @cached_property
    def _places(self) -> int:
        return sum(groups.members.size for groups in self.common_causes)

    def _own_parts(self, events: Array, common: Array) -> Array:
        members = self._members
        events[members] = np.clip(common_cause.own_part(events[members], common), 0.0, 1.0)
        return events

    def events(self, values: Array) -> Array:
        """The probabilities of the independent events."""
        pfds = self._over_time(values)
        return self._own_parts(*self._with_common_causes(pfds, pfds)) if self.common_causes else pfds

    def overdrawn(self, values: Array) -> list[int]:
        """The rows of which common causes claim more than the whole, by the figures of the formulas."""
        if not self.common_causes:
            return []
        pfds = self._over_time(values)
        _, common = self._with_common_causes(pfds, pfds)
        return list(map(int, self._members[(common > pfds[self._members] * (1 + EDGE))[:, 0].any(axis=1)]))

    def roots_over_time(self, values: Array) -> Array:
        """Every root's probability in each column."""
        events = self.events(values)
        roots = _unflat(self.diagram.probability(_flat(events)), events)
        if len(self.conditions):
            roots[self.conditional] /= np.maximum(roots[self.conditions], _TINY)
        return roots

    def means(self, values: Array) -> Array:
        """A search leaves the rows alone that it has settled, so the last answer is kept."""
        if (last := self._last_means) is None or not _same(last[0], values):
            last = self._last_means = values.copy(), self._means(self.roots_over_time(values))
        return last[1]

    def upper_bounds(self, low: Array, high: Array) -> Array:
        if (last := self._last_bounds) is None or not (_same(last[0], low) and _same(last[1], high)):
            last = self._last_bounds = low.copy(), high.copy(), self._upper_bounds(low, high)
        return last[2]

    def _upper_bounds(self, low: Array, high: Array) -> Array:
        least, most = np.broadcast_arrays(self._over_time(low), self._over_time(high))
        if self.common_causes:
            (least, least_common), (most, most_common) = (
                self._with_common_causes(*ends) for ends in ((least, most), (most, least))
            )
            least, most = self._own_parts(least, most_common), self._own_parts(most, least_common)
        roots = _unflat(self.diagram.bounds(_flat(least), _flat(most)), most)
        if len(self.conditions):
            floors = _unflat(self.diagram.bounds(_flat(least), _flat(most), upper=False), most)
            joint = roots[self.conditional]
            roots[self.conditional] = joint / np.maximum(np.maximum(floors[self.conditions], joint), _TINY)
        return self._means(roots)

    def root_weights(self, mean: int) -> Array:
        """The weight of each column in one of each root's means, of shape (roots, times, 1)."""
        weights = np.zeros((self.roots.stop - self.roots.start, self.times, 1))
        for roots, of_columns in self._runs:
            weights[roots, : of_columns.shape[1], 0] = of_columns[mean]
        return weights

    def contributions(self, values: Array, weights: Array, mean: int) -> Array:
        events, diagram = self.events(values), self.diagram
        factors = weights[:, None, None] * self.root_weights(mean) * np.ones(events.shape[1:])
        if len(self.conditions):
            factors[self.conditional] /= _unflat(diagram.probability(_flat(events)), events)[self.conditions]
        slopes = _unflat(diagram.gradient(_flat(events), _flat(factors)), events)
        return cast(Array, np.where(slopes == 0, 0.0, slopes * events).sum(axis=1))

    def _means(self, roots: Array) -> Array:
        if self.times == 1:
            return roots[None, :, 0]
        means = np.empty((MEANS, len(roots), roots.shape[2]))
        for rows, weights in self._runs:
            means[:, rows] = _weighted(weights, roots[rows, : weights.shape[1]])
        return means


def conditions_of(fault_models: Sequence[FaultModel]) -> list[tuple[int, int]]:
    """Each conditional root with the root of its condition, by their numbers in the network."""
    return [
        (each.first_root + root, each.first_root + given) for each in fault_models for root, given in each.conditions
    ]


def _same(first: Array, second: Array) -> bool:
    return first.shape == second.shape and first.tobytes() == second.tobytes()


def _flat(rows: Array) -> Array:
    return rows.reshape(len(rows), rows.shape[1] * rows.shape[2])


def _weighted(weights: Array, rows: Array) -> Array:
    """The means, of shape (means, rows, samples), of rows with a value in each column."""
    return (weights @ rows[:, :, 0].T)[:, :, None] if rows.shape[2] == 1 else (weights @ rows).swapaxes(0, 1)


def _unflat(rows: Array, like: Array) -> Array:
    return rows.reshape(len(rows), *like.shape[1:])


def _padded(rows: Sequence[Array], times: int, filler: float) -> Array:
    """Arrays of shape (columns or 1, samples or 1) as one."""
    padded = np.full((len(rows), times, max((row.shape[1] for row in rows), default=1)), filler)
    for place, row in zip(padded, rows, strict=True):
        place[: len(row) if len(row) > 1 else times] = row
    return padded


def _strengths(groups: _CommonCauses, pfds: Array) -> Array:
    """A member whose PFD is missing gets no strength, which leaves the others as they would be without it."""
    members: Array = np.fmax(pfds[groups.members], 0.0)
    if groups.geometric:
        return np.minimum(groups.shares * np.sqrt(members[:, :1] * members[:, 1:]), members)
    return groups.shares * members


def _bind_common_causes(diagram_group: DiagramGroup, figures: EventFigures) -> list[_CommonCauses]:
    by_kind: dict[tuple[int, bool], list[tuple[FaultModel, Nest, Columns]]] = {}
    for faults, columns in zip(diagram_group.fault_models, diagram_group.columns, strict=True):
        for nest in faults.nests:
            geometric = not nest.coupling and faults.study.common_cause[nest.name].basis == "geometric"
            by_kind.setdefault((len(nest.members), geometric), []).append((faults, nest, columns))
    bound, row = [], diagram_group.row
    for (size, geometric), nests in by_kind.items():
        members, shares, levels, ranks = [], [], [], []
        for faults, nest, columns in nests:
            shares += figures.shares(faults, nest, columns)
            levels += [row(faults, Event("common", nest.name, level)) for level in range(size - 1)]
            for member, event in nest.members.items():
                members.append(row(faults, event))
                ranks += [row(faults, Event("rank", nest.name, level, member)) for level in range(1, size - 1)]
        count, times = len(nests), diagram_group.times if any(len(share) > 1 for share in shares) else 1
        bound.append(
            _CommonCauses(
                geometric,
                np.array(members, dtype=np.intp).reshape(count, size),
                _padded(shares, times, 0.0).reshape(count, size, times, -1),
                np.array(levels, dtype=np.intp).reshape(count, size - 1),
                np.array(ranks, dtype=np.intp).reshape(count, size, size - 2),
            )
        )
    return bound
