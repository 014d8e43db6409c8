"""The PFD and the frequency of failure of any logic over tags, such as a vote of chains, from its own diagram."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any, NamedTuple, Self

import numpy as np

from silforge.analysis.quantify.arrays import Array, Value, plain
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Course, columns_of, combined, group_courses
from silforge.analysis.quantify.diagram_groups import EventFigures
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.hardware import as_given, in_series, voted, without_detected
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.analysis.quantify.situations import Situation
from silforge.analysis.quantify.tag_values import TagValues
from silforge.engine import FALSE
from silforge.methods import iec61508
from silforge.methods.timeline import Timeline
from silforge.methods.voting import Group
from silforge.study.logic import Logic
from silforge.study.sections.hardware import MAX_UNLIKE_CHANNELS

_LEAST_WORKING = 1e-12
_MOST_SETS = 256
"""Where samples rank a group's members into more sets, every common failure is taken to strike them all."""
_MOST_SHARED = 128
_SHARED: ContextVar[dict[Hashable, "Term"] | None] = ContextVar("shared terms", default=None)


@contextmanager
def sharing_terms() -> Iterator[None]:
    """Within this, in this thread, equal terms are one in all figures. It is for the variants of one study."""
    token = _SHARED.set({})
    try:
        yield
    finally:
        _SHARED.reset(token)


class TermValues(TagValues, EventFigures):
    """Figures from which the diagram of a term can be evaluated."""

    @cached_property
    def unrounded(self) -> Self:
        """The same figures without the study's rounding."""
        return self if self.rounding == "none" else self._variant(self.hidden_only, self.with_bypasses)

    @cached_property
    def in_service(self) -> Self:
        """The same figures, not rounded, with nothing ever bypassed."""
        return self._variant(self.hidden_only, with_bypasses=False)

    @cached_property
    def _hidden(self) -> Self:
        return self._variant(hidden_only=True, with_bypasses=False)

    def _variant(self, hidden_only: bool, with_bypasses: bool) -> Self:
        variant = copy(self)
        variant.__dict__.pop("unrounded", None)
        variant.rounding, variant._kept, variant._reaching = "none", {}, {}
        variant.hidden_only, variant.with_bypasses = hidden_only, with_bypasses
        return variant

    def term(self, logic: Logic) -> "Term":
        """The term of some logic. Terms of equal make-up and equal figures are one."""
        return self.kept(logic, lambda: self._equal_term(logic))

    def _equal_term(self, logic: Logic) -> "Term":
        if self.is_lone_tag(logic) and logic.name not in self.structure.hardware:
            return Term(self, logic)
        try:
            likeness = self._likeness(logic)
            return self.kept(likeness, lambda: self._shared_term(logic, likeness))
        except TypeError:  # it holds arrays of draws
            return Term(self, logic)

    def _shared_term(self, logic: Logic, likeness: Any) -> "Term":
        if (shared := _SHARED.get()) is None or self.read is not as_given or likeness[0] == "alone":
            return Term(self, logic)
        key = logic, likeness, self.by_formula, self.rounding, self.hidden_only, self.with_bypasses
        term = shared[key] = shared.pop(key) if key in shared else Term(self, logic)
        if len(shared) > _MOST_SHARED:
            del shared[next(iter(shared))]
        return term

    def is_lone_tag(self, logic: Logic) -> bool:
        """Whether some logic is one tag, with no other event than its own failure."""
        name, structure = logic.name, self.structure
        if logic.op != "name" or name in structure.below or (name in self.study.functions and self.bypass(name)):
            return False
        return not (structure.votes and structure.couplings.among([name]))

    def _likeness(self, logic: Logic) -> Any:
        """All that a term's figures follow from, with places in place of names."""
        structure, names = self.structure, self.structure.reach(logic.names())
        ties = structure.groups_of, structure.grouped_above, structure.after
        if len(names) > 1 and any(name in each for name in names for each in ties):
            return "alone", logic
        places = {name: place for place, name in enumerate(names)}

        def item(name: str) -> Any:
            part = self.study.subsystems.get(name)
            own = part and (part.on_detected, part.degrades_to, part.beta_multiplier, part.beta, part.beta_d)
            if inner := structure.logic(name):
                return inner.shape(places), own, self.bypass(name), self._betas(name)
            if name in structure.hardware:
                return self.rates(name), own
            tested = self.timing.tested.get(name)
            return *(each.formula for each in self.tag(name)), tested and tested.schedule, self.bypass(name)

        causes = [
            (tuple(map(places.get, tags)), cause.hidden, cause.detected, *map(cause.taken.get, tags))
            if places.keys() >= set(coupling.tags)
            else coupling
            for coupling, tags in structure.couplings.among(names).items()
            for cause in [self.vote_cause(coupling)]
        ]
        return logic.shape(places), tuple(map(item, names)), tuple(causes)

    def _betas(self, name: str) -> Hashable:
        vote = self.study.subsystems.get(name)
        return vote and tuple(self.read(each) for each in (vote.beta, vote.beta_d) if each is not None)

    def formula_group(self, vote: str) -> Group | None:
        """A vote of single items and chains of them, as the formulas take it. None for any other."""
        structure, hardware = self.structure, self.study.subsystems[vote]
        if not all(map(structure.is_one_channel, structure.below[vote])):
            return None
        members = {name: self.group(name) for name in structure.below[vote]}
        items = {
            name: replace(each.channels[0], bypass=each.channels[0].bypass + each.bypass)
            for name, each in members.items()
        }
        channels = [in_series([items[name] for name in chain]) for chain in structure.votes[vote]]
        if all(_equal(channel, channels[0]) for channel in channels):
            channels = [channels[0]] * len(channels)
        elif len(channels) > MAX_UNLIKE_CHANNELS:
            return None
        group = voted(hardware, channels, self.read, self.bypass(vote))
        own = [c for c in structure.couplings.among(members) if any(place.vote == vote for place in c.places)]
        for cause in map(self.vote_cause, own):
            group = replace(group, beta=_higher(group.beta, cause.beta), beta_d=_higher(group.beta_d, cause.beta_d))
        return without_detected(group) if hardware.detected_votes_to_trip else group

    def as_one_subsystem(self, vote: str) -> Group | None:
        """A vote of single items that shares no common cause is the very subsystem that `channels` would describe."""
        structure, members = self.structure, self.structure.below[vote]
        causes = structure.couplings.among(members)
        alone = all(place.vote == vote for coupling in causes for place in coupling.places)
        if not alone or len(members) > len(structure.votes[vote]) or not structure.can_be_one_block(vote):
            return None
        special = any(self.study.subsystems[name].on_detected or self.bypass(name) for name in members)
        return None if special else self.formula_group(vote)


def _equal(first: object, second: object) -> bool:
    try:
        return first == second
    except ValueError:  # they hold different arrays of draws
        return False


def _higher(first: Value, second: Value) -> Value:
    return plain(np.maximum(first, second))


class _Onset(NamedTuple):
    """A way in which tags fail, per hour while they work."""

    tags: frozenset[str]
    rate: Course
    detected: bool = False


class Term:
    """Some logic with its figures. Coverage and effectiveness are no part of them, nor is rounding."""

    def __init__(self, figures: TermValues, logic: Logic) -> None:
        self.figures, self.logic, self.structure = figures, logic, figures.structure
        self.names = list(self.structure.reach(logic.names()))
        self._vote = logic.name if logic.op == "name" and logic.name in self.structure.votes else None

    @cached_property
    def timeline(self) -> Timeline | None:
        """That of its own means."""
        return self.figures.timing.timeline(self.logic.names())

    @cached_property
    def _closed_form(self) -> tuple[Course, Course] | None:
        name = self.logic.name
        if self._vote:
            group = self.figures.as_one_subsystem(name)
            return group_courses(group) if group else None
        return self.figures.tag(name) if self.figures.is_lone_tag(self.logic) else None

    @cached_property
    def _by_formula(self) -> tuple[Value, Value] | None:
        group = self.figures.formula_group(self._vote) if self._vote else None
        return iec61508.means(group) if group else None

    def fault_model(self) -> FaultModel:
        """A new one, without roots. What the formulas add to the term's own vote is found from it, so is left out."""
        options = CircuitOptions(fixed={Event("together", self._vote): False} if self._vote else {}, revealed=False)
        return FaultModel(self.structure, self.logic.names(), options, inner=True)

    def courses(self, faults: FaultModel, gates: Sequence[int]) -> list[Course]:
        """The probabilities of some gates of a fault model."""
        roots = [faults.add(gate) for gate in gates]
        network, last = Network([faults], columns_of(None)), dict[Timeline | None, Array]()

        def columns(timeline: Timeline | None) -> Array:
            if timeline not in last:
                evaluator = Evaluator(network.in_columns(columns_of(timeline, margins=False)), self.figures)
                last.clear()
                last[timeline] = evaluator.groups[0].roots_over_time(evaluator.designed)
            return last[timeline]

        def course(root: int) -> Course:
            formula = plain(columns(self.timeline)[root, 0])
            if not any(map(self.figures.timing.schedules, self.logic.names())):
                return Course(formula)
            return Course(formula, lambda times: columns(times)[root, 1:].copy(), self.timeline)

        return list(map(course, roots))

    @cached_property
    def _diagram_pfd(self) -> Course:
        faults = self.fault_model()
        return self.courses(faults, [faults.circuit.negate(faults.situation(pfd_only=True).holds(self.logic))])[0]

    @cached_property
    def pfd(self) -> Course:
        """The probability that it is failed."""
        if self._closed_form:
            return self._closed_form[0]
        found = self._diagram_pfd
        return (
            Course(_higher(found.formula, self._by_formula[0]), found.at, found.timeline) if self._by_formula else found
        )

    @cached_property
    def together(self) -> Course:
        """What brings a vote from the product of its tags' means up to the formulas' figure."""
        product = self._diagram_pfd.formula
        added = np.maximum(self.pfd.formula - product, 0.0) / np.maximum(1 - product, _LEAST_WORKING)
        return Course(plain(added), lambda times: np.zeros((1, 1)), over_time=0.0)

    @cached_property
    def rate(self) -> Course:
        """How often it passes from working to failed, per hour: each way to fail, times the chance that it is the last
        straw. A detected failure that fails the whole alone is taken to shut the process down, unless that runs on.
        """
        if self._closed_form:
            return self._closed_form[1]
        subsystems = self.figures.study.subsystems
        found = self._rate(any(subsystems[name].on_detected == "continue" for name in self.names if name in subsystems))
        return Course(plain(self._by_formula[1]), found.at, found.timeline) if self._by_formula else found

    @cached_property
    def losses(self) -> Course:
        """The same for a vote, with the detected failures that shut the process down."""
        group = self.figures.as_one_subsystem(self.logic.name)
        return group_courses(replace(group, trips_on_detection=False))[1] if group else self._rate(runs_on=True)

    def _rate(self, runs_on: bool) -> Course:
        faults = self.fault_model()
        works = faults.situation(pfd_only=True).holds(self.logic)
        onsets = [*self._own_onsets(faults), *self._common_onsets(faults)]
        onsets = [each for each in onsets if each.rate.curve or np.any(each.rate.formula) or not each.detected]
        after = [_after(faults, onset).holds(self.logic) for onset in onsets]
        critical = self.courses(faults, [faults.circuit.all_of([works, faults.circuit.negate(each)]) for each in after])
        uncredited = faults.degrading - faults.split  # taken as lost, though they may not be, so nothing may stop
        rates = [
            _counted(onset, runs_on, alone=gate == FALSE and uncredited.isdisjoint(onset.tags))
            for onset, gate in zip(onsets, after, strict=True)
        ]

        def total(*each: Value) -> Value:
            pairs = zip(each[: len(rates)], each[len(rates) :], strict=True)
            return sum((np.where(chance == 0, 0.0, rate * chance) for rate, chance in pairs), np.zeros(()))

        return combined(total, [*rates, *critical], self.timeline)

    @cached_property
    def rate_while_working(self) -> Course:
        """The same, given that it works: what counts where a failure is soon found, so that it never lies failed."""
        if self.rate.curve is None:
            return self.rate
        curve = combined(while_working, [self.rate, self.pfd], None).at
        return Course(self.rate.formula, curve, self.rate.timeline)

    def _own_onsets(self, faults: FaultModel) -> Iterator[_Onset]:
        for name in faults.leaves:
            tags, (pfd, rate) = frozenset([name]), self.figures.own_part(faults, name)
            if not self.structure.is_one_channel(name):
                yield _Onset(tags, combined(while_working, [rate, pfd], None))
                if name in self.structure.hardware and not self.figures.study.subsystems[name].on_detected:
                    yield _Onset(tags, combined(while_working, [self._seen_to_be_lost(faults, name), pfd], None), True)
                continue
            channel = self.figures.own_group(faults, name).channels[0]
            yield _Onset(tags, _constant(while_working(channel.lambda_du, pfd.formula), channel.lambda_du))
            if self.figures.study.subsystems[name].on_detected != "trip":
                yield _Onset(tags, Course(channel.lambda_dd), detected=True)

    def _seen_to_be_lost(self, faults: FaultModel, name: str) -> Course:
        """How often detected failures alone take a subsystem's own vote. That stops nothing while it is backed up."""
        group = self.figures.own_group(faults, name)
        every, unseen = (group_courses(replace(group, trips_on_detection=each))[1] for each in (False, True))
        return combined(lambda whole, part: np.maximum(whole - part, 0.0), [every, unseen], None)

    def _common_onsets(self, faults: FaultModel) -> Iterator[_Onset]:
        """A group's rate is not taken off its members'. One event strikes all, the next all but the best, and so on."""
        for coupling, tags in faults.couplings.items():
            cause = self.figures.vote_cause(coupling)
            rate = cause.hidden if cause.chance is None else cause.beta * reduce(np.maximum, map(self._failing, tags))
            yield _Onset(frozenset(tags), Course(rate))
            yield _Onset(frozenset(tags), Course(cause.detected), detected=True)
        for group, blocks in faults.groups.items():
            beta, members = self.figures.beta(group), list(blocks)
            geometric = self.figures.study.common_cause[group].basis == "geometric"
            for struck, rate in _nested({name: self._failing(name) for name in members}, geometric):
                yield _Onset(frozenset(faults.with_members(struck)), Course(beta * rate))
            for struck, rate in _nested({name: self.figures.exposure(name).lambda_dd for name in members}, geometric):
                yield _Onset(frozenset(faults.with_members(struck)), Course(beta * rate), detected=True)

    def _failing(self, name: str) -> Value:
        """The rate of a channel of hardware, or else the PFH that is given."""
        if self.structure.has_hardware([name]):
            return self.figures.exposure(name).lambda_du
        return sum(self.figures.tag(tag)[1].formula for tag in self.structure.tags([name]))


def _nested(rates: Mapping[str, Value], geometric: bool) -> Iterator[tuple[frozenset[str], Value]]:
    """The sets of a group's members that fail together, each with its rate at a beta of 1.

    Each sample ranks the members for itself, and gives a rate of 0 to the sets that are not its own.
    """
    if geometric:
        yield frozenset(rates), np.sqrt(math.prod(rates.values()))
        return
    names, table = list(rates), np.array(np.broadcast_arrays(*map(np.atleast_1d, rates.values())))
    orders = np.unique(np.argsort(table, axis=0, kind="stable"), axis=1).T.tolist()
    sets = dict.fromkeys(frozenset(order[level:]) for order in orders for level in range(len(names) - 1))
    if len(sets) > _MOST_SETS:
        yield frozenset(names), np.sort(table, axis=0)[-2]
        return
    for struck in sets:
        inside = np.isin(range(len(names)), list(struck))
        rate = np.maximum(table[inside].min(axis=0) - table[~inside].max(axis=0, initial=0.0), 0.0)
        yield frozenset(names[place] for place in struck), rate if len(rate) > 1 else float(rate[0])


def while_working(rate: Value, pfd: Value) -> Value:
    """A frequency of failure, given that what fails still works."""
    return rate / np.maximum(1 - pfd, _LEAST_WORKING)


def _constant(formula: Value, over_time: Value) -> Course:
    return Course(formula, lambda times: np.reshape(over_time, (1, -1)))


def _after(faults: FaultModel, onset: _Onset) -> Situation:
    if onset.detected:
        return Situation(faults, pfd_only=True, seen=onset.tags)
    return Situation(faults, onset.tags, pfd_only=True)


def _counted(onset: _Onset, runs_on: bool, alone: bool) -> Course:
    """The formulas count no detected failure unless the process runs on. Over time, one that is a last straw counts."""
    if runs_on or not onset.detected:
        return onset.rate
    return Course(0.0) if alone else Course(0.0, onset.rate.at)
