"""The cut sets and the importance of the events behind a hazard's outcomes, or a function's failure."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from silforge.analysis.allocation.levels import AllocatedEvents
from silforge.analysis.model import Model, model_of
from silforge.analysis.quantify.arrays import Array, known
from silforge.analysis.quantify.bowties import Bowtie, Bowties, CauseRoots, Risk
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.events import DETECTED, Event
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.study import Result
from silforge.analysis.results.why import EventImportance, Explanation, ExplanationBasis, RankedCutSet
from silforge.engine.cuts import cut_sets

_NUMBERS_AT_ONCE = 1 << 21
_CANDIDATES = 4
"""For each cut set to be listed, so many are ranked by their product and then weighed exactly."""
_NOISE = 1e-12
_CIRCUMSTANCES = ("turn", "noticed", "began", "unrevealed")
"""The events that are no further failure."""


@dataclass(frozen=True)
class _Way:
    """One cause's way to an outcome."""

    cause: str | None
    frequency: float
    root: int
    folded: FaultModel
    folded_root: int
    """The same root in a fault model without switches."""
    itself: Collection[Event] = ()
    """The failures that are the cause."""


def explain_hazard(
    result: Result, name: str, top: int
) -> tuple[ExplanationBasis, Explanation, dict[str, dict[str, Explanation]]]:
    """The hazardous event, and each segment that can be reached."""
    model, structure = model_of(result), result.structure

    def bound(options: CircuitOptions) -> tuple[Risk, Array]:
        risk = Risk(Bowties(structure, options, hazards=[name]), model.figures)
        return risk, _inputs(model, risk.evaluator, options)

    risk, inputs = bound(CircuitOptions(open_votes=True))
    if np.isnan(inputs).any():
        at_target, then = bound(CircuitOptions(allocating=True, open_votes=True))
        if model.allocation and not np.isnan(then).any():
            risk, inputs = at_target, then
    bowtie, shared = risk.bowties.hazards[name], model.designed.hazards[name].faults.opened
    means = risk.evaluator.means(inputs)[:, :, 0]

    @cache
    def under(mean: int) -> _Quantified:
        return _Quantified(bowtie.faults, risk.evaluator, inputs, mean)

    @cache
    def folded_under(mean: int, certain: tuple[Event, ...]) -> Bowtie:
        options = under(mean).folding
        return Bowtie(structure, name, replace(options, fixed={**options.fixed, **dict.fromkeys(certain, True)}), False)

    def explained(dimension: str | None, segment: str = "") -> Explanation:
        def root_of(roots: CauseRoots) -> int:
            return roots.segments[dimension][segment] if dimension else roots.passes

        frequencies = np.nan_to_num([float(risk.frequency(name, key, dimension)) for key in bowtie.causes])
        mean = risk.evaluator.governing(means[:, list(map(root_of, bowtie.causes.values()))] @ frequencies)
        ways = []
        for key, cause in bowtie.hazard.paths.items():
            whole = [each for each in cause.fails_for_certain if each in bowtie.faults.opened and each not in shared]
            certain = tuple(Event("own", tag) for tag in structure.tags(whole))
            folded, frequency = folded_under(mean, certain), float(risk.frequency(name, key, dimension))
            roots = root_of(bowtie.causes[key]), folded.faults, root_of(folded.causes[key])
            ways.append(
                _Way(key, frequency, *roots, {*certain, *(Event("own", each) for each in cause.fails_for_certain)})
            )
        return under(mean).explain(ways, top)

    consequences = {
        dimension: {segment: each for segment in rules if (each := explained(dimension, segment)).cut_set_count}
        for dimension, rules in bowtie.hazard.consequences.items()
    }
    return "at-target" if bowtie.faults.options.allocating else "as-designed", explained(None), consequences


def explain_function(result: Result, name: str, top: int) -> tuple[ExplanationBasis, Explanation]:
    """A function's PFD, of which coverage and effectiveness are no part."""
    model, structure = model_of(result), result.structure

    def bound(options: CircuitOptions) -> _Quantified:
        network = FunctionNetwork(structure, [name], options)
        evaluator = Evaluator(network.network, model.figures)
        inputs = _inputs(model, evaluator, options)
        mean = evaluator.governing(evaluator.means(inputs)[:, network.pfd_roots[name], 0])
        return _Quantified(network.fault_models[name], evaluator, inputs, mean)

    logic = bound(CircuitOptions(open_votes=True))
    if logic.incomplete and name not in structure.own_tags:  # as one block, its target would show nothing of its parts
        at_target = bound(CircuitOptions(allocating=True, open_votes=True))
        logic = logic if at_target.incomplete else at_target
    folded = FaultModel(structure, [name], logic.folding)
    root, folded_root = (faults.add(faults.situation(pfd_only=True).fails(name)) for faults in (logic.faults, folded))
    return logic.basis, logic.explain([_Way(None, 1.0, root, folded, folded_root)], top)


def _inputs(model: Model, evaluator: Evaluator, options: CircuitOptions) -> Array:
    if not options.allocating or (allocation := model.allocation) is None:
        return evaluator.designed
    allocated_events = AllocatedEvents(model.structure, model.allocator.functions, evaluator.network)
    return allocated_events.at_targets(evaluator.designed, allocation)


class _Quantified:
    """One fault model with its figures. Every probability is exact at each time, and only then averaged."""

    def __init__(self, faults: FaultModel, evaluator: Evaluator, inputs: Array, mean: int) -> None:
        (group,) = evaluator.groups
        self.faults, self.diagram, self.events = faults, group.diagram, evaluator.network.events
        self.basis: ExplanationBasis = "at-target" if faults.options.allocating else "as-designed"
        self.incomplete = bool(np.isnan(inputs).any())
        self.rows = {event: row for row, event in enumerate(self.events)}
        weights = group.root_weights(mean)[0, :, 0]
        self.over_time, self.weights = group.events(inputs)[:, weights > 0, 0], weights[weights > 0]
        self.means = self.over_time @ self.weights
        self.conditions = dict(faults.conditions)
        self.roots = self.diagram.probability(self.over_time)

    @cached_property
    def folding(self) -> CircuitOptions:
        """Builds in as constants the events that are switches, and those that only a tie or a 0 leaves in the logic."""
        fixed = {
            event: bool(mean > 0.5)
            for event, mean in zip(self.events, self.means, strict=True)
            if event.kind in ("rank", "absent")
            or (event.kind == "unrevealed" and mean > 1 - _NOISE)
            or (event.kind != "own" and mean < _NOISE**2)
        }
        return replace(self.faults.options, fixed=fixed)

    def _pinned(self, cases: Sequence[Sequence[int]], value: float) -> Iterator[Array]:
        """For each case, every root at each time with the events of those rows set to a value."""
        events, times = self.over_time.shape
        step = max(_NUMBERS_AT_ONCE // ((events + len(self.roots)) * times), 1)
        for first in range(0, len(cases), step):
            chunk = cases[first : first + step]
            given = np.repeat(self.over_time[:, None], len(chunk), axis=1)
            for number, rows in enumerate(chunk):
                given[list(rows), number] = value
            roots = self.diagram.probability(given.reshape(events, len(chunk) * times))
            yield from roots.reshape(-1, len(chunk), times).swapaxes(0, 1)

    def _means(self, roots: Array) -> Array:
        """Each root's mean probability, given its condition. Where that cannot hold, neither can the root."""
        given = roots.copy()
        for root, condition in self.conditions.items():
            given[root] /= np.maximum(roots[condition], np.finfo(float).tiny)
        return np.asarray(given @ self.weights)

    @cached_property
    def _with_and_without(self) -> Array:
        """The roots' means with each event certain, and with it impossible: of shape (2, events, roots)."""
        cases = [[row] for row in range(len(self.events))]
        means = [[self._means(roots) for roots in self._pinned(cases, value)] for value in (1.0, 0.0)]
        return np.array(means).reshape(2, len(cases), len(self.roots))

    def explain(self, ways: Sequence[_Way], top: int) -> Explanation:
        """The outcome to which these ways lead."""
        means = self._means(self.roots)
        parts = {way.cause: way.frequency * means[way.root] if means[way.root] else 0.0 for way in ways}
        total = float(sum(parts.values()))
        count = 0
        leading: list[RankedCutSet] = []
        singles: dict[str, None] = {}
        for way in ways:
            found, sets, alone = self._cut_sets(way, top, total)
            count, leading = count + found, leading + sets
            singles |= dict.fromkeys(alone)
        leading.sort(key=lambda cut: (-(cut.value or 0.0), len(cut.events), cut.events))
        ranked = sorted(parts.items(), key=lambda part: -np.nan_to_num(part[1]))
        causes = {cause: _ratio(part, total) for cause, part in ranked if cause is not None}
        importance = tuple(self._importance(ways, parts, total))
        places = {each.event: place for place, each in enumerate(importance)}
        points = tuple(sorted(singles, key=lambda event: places.get(event, len(places))))
        return Explanation(known(total), causes, count, tuple(leading[:top]), points, importance)

    def _cause_rows(self, way: _Way) -> list[int]:
        return [self.rows[event] for event in way.itself if event in self.rows]

    def _cut_sets(self, way: _Way, top: int, total: float) -> tuple[int, list[RankedCutSet], list[str]]:
        """The cause's own failure, and the chance that no demand has found a failure, are neither named nor counted."""
        folded = way.folded
        rows = [self.rows[event] for event in folded.circuit.events if isinstance(event, Event)]
        unrevealed = [row for row in rows if self.events[row].kind == "unrevealed"]
        itself = [*self._cause_rows(way), *unrevealed]
        root = folded.roots[way.folded_root]
        found = cut_sets(folded.circuit, root, self.means[rows], _CANDIDATES * top)
        sets = [[rows[event] for event in cut.events] for cut in found.leading]
        singles = found.singles
        if way.root in self.conditions or unrevealed:
            singles = _alone_beside(folded, root, [row in itself for row in rows])
        condition = self.roots[self.conditions[way.root]] if way.root in self.conditions else 1.0
        leading = []
        for members, roots in zip(sets, self._pinned(sets, 1.0), strict=True):
            together = self.over_time[members].prod(axis=0) * roots[way.root]
            value = way.frequency * float((together / condition) @ self.weights)
            events = tuple(self._label(row) for row in members if row not in itself)
            needs_working = self._may_leave(way, members)
            leading.append(RankedCutSet(way.cause, events, known(value), _ratio(value, total), needs_working))
        failures = (rows[event] for event in singles if self.events[rows[event]].kind != "together")
        return found.total, leading, list(map(self._label, failures))

    def _may_leave(self, way: _Way, members: Sequence[int]) -> bool:
        """Whether further failures can lead elsewhere, asked of the logic alone."""
        usual = (0.0 if event.kind in _CIRCUMSTANCES else 0.5 for event in self.events)
        given = np.array([float(self.folding.fixed.get(*each)) for each in zip(self.events, usual, strict=True)])
        given[[*members, *self._cause_rows(way)]] = 1.0
        return bool(self.diagram.probability(given)[way.root] < 1 - _NOISE)

    def _importance(
        self, ways: Sequence[_Way], parts: Mapping[str | None, float], total: float
    ) -> list[EventImportance]:
        if np.isnan(total):
            return []
        pinned = np.zeros((2, len(self.events)))
        for way in ways:
            chances = self._with_and_without[:, :, way.root]
            values = np.where(chances == 0, 0.0, way.frequency * chances)
            values[:, self._cause_rows(way)] = parts[way.cause]
            pinned += values
        found = []
        for row, (certain, impossible) in enumerate(pinned.T.tolist()):
            listed = self.events[row] not in self.folding.fixed and self.events[row].kind != "unrevealed"
            if listed and abs(certain - impossible) > _NOISE * total:
                worths = _ratio(total - impossible, total), _ratio(certain, total), _ratio(total, impossible)
                found.append(EventImportance(self._label(row), known(self.means[row]), certain - impossible, *worths))
        return sorted(found, key=lambda each: (-round(each.fussell_vesely or 0.0, 12), each.event))

    def _label(self, row: int) -> str:
        kind, name, level, _ = event = self.events[row]
        if kind == "common" and level:
            ranks = (
                (block, Event("rank", name, level, block))
                for block in next(n for n in self.faults.nests if n.name == name).members
            )
            reached = [block for block, rank in ranks if self.folding.fixed.get(rank)]
            return f"{name} (common cause of {', '.join(reached)})"
        if kind == "vote" and (coupling := self.faults.coupling(name)) and len(self.faults.classes[coupling]) > 1:
            return f"{name} (common cause, still in {', '.join(self.faults.classes[coupling][level])})"
        if kind == "struck":
            return f"{name} (the failure of {event.member} is a {'detected ' * (level == DETECTED)}common one)"
        return f"{name} (own subsystems)" if kind == "own" and name in self.faults.merged else event.label


def _alone_beside(faults: FaultModel, root: int, given: Sequence[bool]) -> list[int]:
    """The events that make a cut set with none but given ones. With those as all but certain, such sets come first."""
    shortest = cut_sets(faults.circuit, root, [1.0 if each else 1e-3 for each in given], 2 * len(given)).leading
    named = ([event for event in cut.events if not given[event]] for cut in shortest)
    return [events[0] for events in named if len(events) == 1]


def _ratio(part: float, whole: float) -> float | None:
    return known(part / whole) if whole else None
