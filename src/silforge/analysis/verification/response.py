"""A function's response time, and its spurious trips against their limit.

A way to act is a set of working tags that is enough for the function, and of which none is spare. Along it, parts in
series add, each tag once, and a vote waits for the last of the channels that it needs. The function's time is that of
its slowest way. Where no tag stands twice, that is the sum over a series and the slowest channel of a vote.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.response import ResponseTime, SpuriousTrips
from silforge.analysis.verification.contributions import independent_terms
from silforge.analysis.verification.spurious import SAFE_RATES, judged_by_pfh, spurious_trips_per_yr
from silforge.methods import sil
from silforge.study.connected import connected
from silforge.study.logic import Logic
from silforge.study.sections.hardware import channel_values
from silforge.study.sections.model import Study
from silforge.study.structure import Structure
from silforge.study.uses import named

MOST_ENTWINED = 12
"""Of parts that share tags. The ways through more are not listed: their times add as if nothing were shared, which
can only overstate."""


def seconds(hours: float) -> float:
    """A duration without the noise of its conversion."""
    return float(f"{hours * 3600:.12g}")


class _TimedWay(NamedTuple):
    """The slowest way through some logic, and all in that logic which has no time."""

    steps: tuple[tuple[str, float], ...] = ()
    missing: tuple[str, ...] = ()

    @property
    def time_s(self) -> float:
        return sum(time_s for _, time_s in self.steps)


def _missing(ways: Iterable[_TimedWay]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for way in ways for name in way.missing))


def _added(ways: Sequence[_TimedWay]) -> _TimedWay:
    return _TimedWay(tuple(step for way in ways for step in way.steps), _missing(ways))


def _slowest(ways: Sequence[_TimedWay]) -> _TimedWay:
    return _TimedWay(max(ways, key=lambda way: way.time_s).steps, _missing(ways))


@dataclass(frozen=True, eq=False)
class _Stage:
    """Parts in series, a vote of which `needed` must act, or with no inputs a part that has its `own` time."""

    inputs: tuple["_Stage", ...] = ()
    needed: int = 0
    own: _TimedWay | None = None

    @cached_property
    def ends(self) -> frozenset["_Stage"]:
        return frozenset().union(*(each.ends for each in self.inputs)) if self.inputs else frozenset([self])

    @cached_property
    def way(self) -> _TimedWay:
        """The slowest."""
        if self.own is not None:
            return self.own
        if sum(len(each.ends) for each in self.inputs) == len(self.ends):
            return (_slowest if self.needed else _added)([each.way for each in self.inputs])
        apart = connected([number, *each.ends] for number, each in enumerate(self.inputs))
        if self.needed or len(apart) == 1:
            return _Entwined(self).way()
        groups = ([self.inputs[node] for node in nodes if isinstance(node, int)] for nodes in apart)
        return _added([_in_series(group).way for group in groups])

    @cached_property
    def unshared(self) -> _TimedWay:
        """The slowest if each mention of a tag were a tag of its own."""
        if self.own is not None:
            return self.own
        way = (_slowest if self.needed else _added)([each.unshared for each in self.inputs])
        totals: dict[str, float] = {}
        for name, time_s in way.steps:
            totals[name] = totals.get(name, 0.0) + time_s
        return _TimedWay(tuple(totals.items()), way.missing)

    def below(self, stop: "Sequence[_Stage]" = ()) -> "list[_Stage]":
        """This stage and all beneath it, each once and after its inputs, without looking into some."""
        found: dict[_Stage, None] = {}

        def visit(stage: _Stage) -> None:
            if stage not in found:
                for each in () if stage in stop else stage.inputs:
                    visit(each)
                found[stage] = None

        visit(self)
        return list(found)


def _in_series(stages: Iterable[_Stage]) -> _Stage:
    flat = dict.fromkeys(
        part for each in stages for part in (each.inputs if not each.needed and each.inputs else [each])
    )
    return _Stage(tuple(flat)) if len(flat) > 1 else next(iter(flat))


class _Entwined:
    """Logic in which a tag stands twice. Its ways are listed, over the parts that share nothing among themselves."""

    def __init__(self, top: _Stage) -> None:
        self.top = top
        self.parts: list[_Stage] = []
        seen, waiting = set[_Stage](), list(top.inputs[::-1])
        while waiting and len(self.parts) <= MOST_ENTWINED:
            if (stage := waiting.pop()) not in seen:
                seen.add(stage)
                if not stage.inputs or stage.ends.isdisjoint(top.below([stage])):
                    self.parts.append(stage)
                else:
                    waiting += stage.inputs[::-1]
        self.gates = [each for each in top.below(self.parts) if each not in self.parts]

    def way(self) -> _TimedWay:
        if len(self.parts) > MOST_ENTWINED:
            return self.top.unshared
        states = list(self._least_states())
        threads = sorted({thread for state in states for thread in self._threads(state)})
        slowest = _slowest([_added(self._ways(thread)) for thread in threads])
        return _TimedWay(slowest.steps, _missing(way for state in states for way in self._ways(state)))

    def _ways(self, chosen: int) -> list[_TimedWay]:
        return [part.way for place, part in enumerate(self.parts) if chosen >> place & 1]

    def _least_states(self) -> Iterator[int]:
        """The sets of working parts that are enough, and of which none is spare. Each part is a bit."""
        states = np.arange(1 << len(self.parts))
        works = {part: (states >> place & 1).astype(bool) for place, part in enumerate(self.parts)}
        for gate in self.gates:
            works[gate] = np.sum([works[each] for each in gate.inputs], axis=0) >= (gate.needed or len(gate.inputs))
        least = works[self.top].copy()
        for place, part in enumerate(self.parts):
            least &= ~(works[part] & works[self.top][states & ~(1 << place)])
        return map(int, states[least])

    def _threads(self, state: int) -> set[int]:
        """The sets of working parts that a signal can pass one after the other."""
        threads = {part: {1 << place} if state >> place & 1 else set() for place, part in enumerate(self.parts)}
        for gate in self.gates:
            working = [threads[each] for each in gate.inputs if threads[each]]
            if len(working) < (gate.needed or len(gate.inputs)):
                threads[gate] = set()
            elif gate.needed:
                threads[gate] = set().union(*working)
            else:
                threads[gate] = reduce(lambda first, then: {a | b for a in first for b in then}, working)
        return threads[self.top]


def own_time_s(study: Study, name: str) -> float | None:
    """That of a subsystem's slowest channel, or None if one of them has none. A vote's is that of the whole vote."""
    if name not in study.subsystems:
        return None
    times = [each.get("response_time") for each in channel_values(study.subsystems[name], study.devices)]
    given = [time_h for time_h in times if time_h is not None]
    return seconds(max(given)) if len(given) == len(times) else None


class ResponseTimes:
    """The response times of a study's functions."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.study = structure, structure.study
        self._stages: dict[tuple[str, bool], _Stage] = {}
        entries = [each for subsystem in self.study.subsystems.values() for each in (subsystem, *subsystem.channels)]
        self._any_given = any(each.response_time is not None for each in (*entries, *self.study.devices.values()))

    def of(self, function: str) -> ResponseTime | None:
        """None where the function has no process safety time, and none of its parts has a time."""
        limit_h = self.study.functions[function].process_safety_time
        if limit_h is None and not self._any_given:
            return None
        way = self._of_logic(named(function), negated=False).way
        if limit_h is None and not way.steps:
            return None
        known_s, limit_s = float(f"{way.time_s:.12g}"), None if limit_h is None else seconds(limit_h)
        met = _verdict(known_s, limit_s, way.missing)
        return ResponseTime(None if way.missing else known_s, known_s, dict(way.steps), way.missing, limit_s, met)

    def _of_logic(self, logic: Logic, *, negated: bool) -> _Stage:
        if logic.op == "name":
            if (logic.name, negated) not in self._stages:
                self._stages[logic.name, negated] = self._of_name(logic.name, negated=negated)
            return self._stages[logic.name, negated]
        inputs = [self._of_logic(term, negated=negated != (logic.op == "not")) for term in logic.terms]
        if logic.op == "not" or logic.op == ("or" if negated else "and"):
            return _in_series(inputs)
        needed = {"and": len(inputs), "or": 1}.get(logic.op, logic.count)
        return _Stage(tuple(inputs), len(inputs) - needed + 1 if negated else needed)

    def _of_name(self, name: str, *, negated: bool) -> _Stage:
        """That something has failed is a condition, which takes no time."""
        logic = self.structure.logic(name)
        if negated and (logic is None or name in self.structure.votes):
            return _Stage(own=_TimedWay())
        time_s = own_time_s(self.study, name)
        if logic is None:
            return _Stage(own=self._of_tag(name) if time_s is None else _TimedWay(((name, time_s),)))
        members = self._of_logic(logic, negated=negated)
        if time_s is None:
            return members
        return _Stage(own=_slowest([_TimedWay(((name, time_s),)), _TimedWay(members.way.steps)]))

    def _of_tag(self, name: str) -> _TimedWay:
        """A tag that lacks a time, with the slowest of any channels that have one."""
        channels = channel_values(each, self.study.devices) if (each := self.study.subsystems.get(name)) else []
        given = [seconds(channel["response_time"]) for channel in channels if "response_time" in channel]
        return _TimedWay(((name, max(given)),) if given else (), (name,))


def _verdict(known: float, limit: float | None, missing: Sequence[str]) -> bool | None:
    """What is missing can only add, so a known part that is over the limit decides."""
    met = sil.judge(known, limit)
    return None if met and missing else met


def spurious_trips(figures: InputValues, function: str, mode: str) -> SpuriousTrips | None:
    """None where the function has no `max_spurious_trips`. A tag that is given as a PFD has no safe failure rate."""
    study, structure = figures.study, figures.structure
    if (most := study.functions[function].max_spurious_trips) is None:
        return None
    missing = tuple(
        tag
        for tag in structure.tags([function])
        if tag not in structure.hardware
        or not all(given.keys() & SAFE_RATES for given in channel_values(study.subsystems[tag], study.devices))
    )
    stops, terms = judged_by_pfh(study.functions[function], mode), independent_terms(structure, function)
    known = sum(spurious_trips_per_yr(figures, [term], stops) or 0.0 for term in terms)
    return SpuriousTrips(None if missing else known, known, missing, most, _verdict(known, most, missing))
