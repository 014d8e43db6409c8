"""The figures of single tags, and of the common causes of the votes in which they stand."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from silforge.analysis.quantify.arrays import Array, Value, plain
from silforge.analysis.quantify.courses import Course, group_courses, worse_mean
from silforge.analysis.quantify.exposure import Exposure, of_chain, of_channel, of_figure, of_group, of_vote
from silforge.analysis.quantify.given_values import GivenValues
from silforge.analysis.quantify.hardware import (
    Read,
    as_given,
    group_of,
    relieved,
    whole_bypass,
    with_channels,
    without_detected,
)
from silforge.analysis.quantify.makeup import Makeup
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.quantify.vote_causes import VoteCause, vote_cause
from silforge.methods import common_cause
from silforge.methods.schedule import Schedule
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.methods.timeline import Timeline, timeline
from silforge.methods.voting import Group
from silforge.study.couplings import Coupling
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

Kept = TypeVar("Kept")


class TagValues(GivenValues):
    """Each figure is worked out when it is first asked for."""

    def __init__(self, study: Study, read: Read = as_given, structure: Structure | None = None) -> None:
        super().__init__(study, read)
        self.structure = structure or Structure(study)
        self.timing = timing_of(self.structure)
        self.by_formula = study.settings.hardware_model != "time-dependent"
        self.hidden_only = False
        """Whether to leave out the failures that a demand cannot reveal: detected ones, and given PFDs."""
        self.with_bypasses = True
        self._kept: dict[Hashable, Any] = {}

    def kept(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """What `make` gives, made once for each key."""
        if key not in self._kept:
            self._kept[key] = make()
        found: Kept = self._kept[key]
        return found

    def rates(self, name: str) -> Group:
        """A hardware subsystem with all its rates, safe ones too."""
        if self.read is as_given:
            return self.timing.group(name)
        return self.kept(("rates", name), lambda: group_of(self.study, name, self.read))

    def group(self, name: str) -> Group:
        """A hardware subsystem with the failures that keep it from tripping."""
        group = self.rates(name)
        if not self.with_bypasses:
            group = replace(with_channels(group, lambda each: replace(each, bypass=0.0)), bypass=0.0)
        harmless = self.hidden_only or self.study.subsystems[name].detected_votes_to_trip
        return without_detected(group) if harmless else group

    def bypass(self, name: str) -> float:
        """The share of time for which a function, a vote or a subsystem is bypassed as a whole."""
        if not self.with_bypasses:
            return 0.0
        if name in self.study.functions:
            return (self.study.functions[name].bypass_per_year or 0.0) / HOURS_PER_YEAR
        return whole_bypass(self.study.subsystems[name], self.timing.schedules(name))

    def tag(self, name: str) -> tuple[Course, Course]:
        """A tag's PFD and its frequency of failure, taken alone and not rounded."""
        if name in self.structure.hardware:
            return self.kept(("tag", name), lambda: group_courses(self.group(name)))
        rate = 0.0 if self.hidden_only else self.given(self.study.part(name).pfh)
        pfd = 0.0 if self.hidden_only else self.stated_pfd(name)
        return self.kept(("tag", name), lambda: (self._stated(name, pfd), Course(rate)))

    def _stated(self, name: str, pfd: Value) -> Course:
        bypass = self._own_bypass(name)
        return self.as_tested(name, bypass + (1 - bypass) * pfd if bypass else pfd, bypass)

    def _own_bypass(self, name: str) -> float:
        """That of a function is an event of its own."""
        return self.bypass(name) if name in self.study.subsystems else 0.0

    def as_tested(self, name: str, pfd: Value, steady: float = 0.0) -> Course:
        """A given PFD that builds up between a tag's tests, as one channel's does, but for a `steady` part of it.

        Without tests it is constant.
        """
        if (tested := self.timing.tested.get(name)) is None or self.timing.is_constant:
            return Course(pfd)
        swing = np.minimum(np.maximum(pfd - steady, 0.0), 1 - pfd)
        sawtooth = self.kept(tested.schedule, lambda: _sawtooth(tested.schedule))
        return Course(pfd, lambda times: np.asarray(pfd + swing * (sawtooth.at(times) - 1)), over_time=pfd)

    def exposure(self, name: str, whole: bool = False) -> Exposure:
        """What a common cause finds in a subsystem. With `whole`, detected failures count though they vote to trip."""
        return self.kept(("exposure", name, whole), lambda: self._exposure(name, whole))

    def _exposure(self, name: str, whole: bool) -> Exposure:
        if name in self.structure.hardware:
            return of_group(self.rates(name) if whole and not self.hidden_only else self.group(name))
        if name not in self.structure.votes:
            return of_figure(self.tag(name)[0])
        chains = [of_chain([self.exposure(each, whole) for each in chain]) for chain in self.structure.votes[name]]
        return of_vote(self.study.subsystems[name].voting.k, chains)

    def vote_cause(self, coupling: Coupling) -> VoteCause:
        """The figures of a vote's common cause."""
        exposure = partial(self.exposure, whole=True)
        return self.kept(coupling, lambda: vote_cause(self.structure, coupling, exposure, self._items, self.read))

    def _items(self, tag: str) -> list[Exposure]:
        if tag not in self.structure.hardware or not self.study.subsystems[tag].channels:
            return [self.exposure(tag)]
        return list(map(of_channel, self.group(tag).channels))

    def _taken(self, makeup: Makeup, name: str) -> tuple[Value, Value]:
        shares = [self.vote_cause(each).taken[name] for each, tags in makeup.couplings.items() if name in tags]
        return sum((each[0] for each in shares), 0.0), sum((each[1] for each in shares), 0.0)

    def own_group(self, makeup: Makeup, name: str) -> Group:
        """A hardware tag without the failures that the common causes of a fault model's votes stand for."""
        hidden, detected = self._taken(makeup, name)
        return relieved(self.group(name), hidden, detected) if np.any(hidden + detected) else self.group(name)

    def own_part(self, makeup: Makeup, name: str) -> tuple[Course, Course]:
        """What is left for a tag's `own` event, beside the other events that a fault model has for it."""
        if not makeup.couplings and not makeup.opened:
            return self.tag(name)
        if name not in self.structure.hardware:
            pfd, rate = self.tag(name)
            own = np.maximum(common_cause.own_part(pfd.formula, self._taken(makeup, name)[0] * pfd.formula), 0.0)
            return self.as_tested(name, plain(own), self._own_bypass(name)), rate
        couplings = tuple(each for each, tags in makeup.couplings.items() if name in tags)
        key = name, couplings, name in makeup.split, name in makeup.turns
        return self.kept(key, lambda: self._own_hardware(makeup, name))

    def _own_hardware(self, makeup: Makeup, name: str) -> tuple[Course, Course]:
        group = self.own_group(makeup, name)
        if name in makeup.split:
            group = without_detected(group)
        if name in makeup.turns:
            group = with_channels(group, lambda channel: replace(channel, bypass=0.0))
        return group_courses(group)


def _sawtooth(tests: Schedule) -> Course:
    """From 0 after a test to 2 before the next. A short mission does not bring its mean below 1: that is given."""

    def ages(times: Timeline) -> Array:
        return 2 / tests.proof_test_h * tests.exposures_h(times.times_h[:, None], times.from_new[:, None])[1]

    own = timeline(frozenset([tests]), 1, 0.0)
    mean = min(float(worse_mean(own, ages(own))), 1.0)
    return Course(1.0, lambda times: ages(times) / mean, own)
