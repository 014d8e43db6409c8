"""What the worst order of work on each day of tests would add to a figure.

A figure takes a bypass for a test as a share of time that falls anywhere. In fact it falls on its own day of tests. A
backup that is tested on that day too may not have had its turn yet, or may be bypassed at the same time. The study does
not say in which order the work is done, so the worst order is worked out here, to see whether it could matter.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, combinations, islice, product
from typing import NamedTuple, cast

import numpy as np

from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Risk
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Columns, group_courses
from silforge.analysis.quantify.diagram_groups import DiagramGroup, GroupEvaluator
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.hardware import days_of_tests
from silforge.analysis.quantify.input_values import InputValues
from silforge.engine import build
from silforge.methods import time_dependent
from silforge.methods.schedule import PLANT_LIFE_H
from silforge.methods.timeline import Timeline
from silforge.study.logic import Logic
from silforge.study.uses import named

_MOST_TESTS, _MOST_SETS, _MOST_VALUES = 2000, 2000, 1 << 22
_JUST_BEFORE_H = 1e-4

Days = tuple[float, float]
"""A series of tests: its interval, and the time of the first."""


class _Outage(NamedTuple):
    """The bypass of one item, or of a whole vote, at each test of one series."""

    name: str
    days: Days
    hours: float
    event: Event
    """What stands for it in the fault model."""
    chance: float = 1.0
    """That this event is true meanwhile: under 1 where other channels still vote."""
    worst: float = 1.0
    """The same, with those channels tested in the worst order."""


def criteria_excess(risk: Risk) -> list[float]:
    """For each criterion, as designed."""
    network, bypassed = risk.bowties.network, risk.figures.timing.bypassed
    roots = np.zeros(network.roots)
    for faults in network.fault_models if bypassed else ():
        roots[faults.first_root :][: len(faults.roots)] = _excess(risk.figures, faults)
    if not roots.any():
        return [0.0] * len(risk.tolerable)
    return cast(list[float], np.nan_to_num(risk.each_mean(roots[None, :, None])[0, :, 0]).tolist())


def function_excess(figures: InputValues, name: str) -> float:
    """For a function's PFD: the sum over the parts of which each fails it alone."""
    terms = figures.structure.series_terms(name) if figures.timing.bypassed else []
    return sum((_term_excess(figures, logic) for logic in terms), 0.0)


def _term_excess(figures: InputValues, logic: Logic) -> float:
    if figures.timing.bypassed.isdisjoint(figures.structure.reach(logic.names())):
        return 0.0
    term = figures.unrounded.term(logic)

    def excess() -> float:
        faults = term.fault_model()
        faults.add(faults.circuit.negate(faults.situation(pfd_only=True).holds(term.logic)))
        return float(_excess(figures.unrounded, faults)[0])

    return term.figures.kept((term, "bypass excess"), excess)


def _outages(figures: InputValues, faults: FaultModel) -> Iterator[_Outage]:
    structure, bypassed = faults.structure, faults.timing.bypassed
    for name in (name for name in faults.shown if name in faults.opened or name in faults.leaves):
        event = Event("bypass" if name in faults.opened else "own", name)
        inside = [name] if name in faults.opened else list(structure.reach([name]))
        if bypassed.isdisjoint(inside) or event not in faults.circuit.events:
            continue
        own = [each for part in inside if part in bypassed for each in _own_outages(figures, part, event)]
        yield from _in_closed_vote(figures, name, own) if len(inside) > 1 else own


def _own_outages(figures: InputValues, name: str, event: Event) -> Iterator[_Outage]:
    """Those of a subsystem as a whole, and of its channels. Like channels come out the same in any order."""
    part = figures.study.subsystems[name]
    if part.bypass_per_test and (part.vote or not part.is_hardware):
        for interval, offset in days_of_tests(figures.timing.schedules(name)):
            yield _Outage(name, (interval, offset or interval), part.bypass_per_test, event)
    if not part.is_hardware:
        return
    group = figures.group(name)
    alike = all(channel == group.channels[0] for channel in group.channels)
    for place, channel in enumerate(group.channels[:1] if alike else group.channels):
        if channel.bypass:
            interval = channel.schedule.proof_test_h
            days = interval, channel.schedule.first_test_h or interval
            chance = worst = 1.0
            if left := group.without(place):
                chance = worst = float(group_courses(left)[0].over_time)
                if not alike:
                    worst = float(time_dependent.pfd_curve(left, _before_tests(days), True).mean())
            yield _Outage(name, days, channel.bypass * interval * (group.n if alike else 1), event, chance, worst)


def _before_tests(days: Days) -> Array:
    """The moments before the tests of a series, in a plant's life."""
    count = min(max(int((PLANT_LIFE_H - days[1]) / days[0]), 0) + 1, _MOST_TESTS)
    return days[1] + days[0] * np.arange(count, dtype=float) - _JUST_BEFORE_H


def _in_closed_vote(figures: InputValues, vote: str, outages: Sequence[_Outage]) -> Iterator[_Outage]:
    """The vote is one event. Each outage fails it with some chance, and takes a share of the vote's own excess."""
    term = figures.unrounded.term(named(vote))

    def lost_without() -> list[float]:
        faults = term.fault_model()
        gates = [faults.situation(frozenset([name]), pfd_only=True).fails(term.logic.name) for name in term.names]
        return [float(np.nan_to_num(course.over_time)) for course in term.courses(faults, gates)]

    lost = dict(zip(figures.structure.reach([vote]), figures.kept((term, "lost"), lost_without), strict=True))
    added = _term_excess(figures, named(vote)) / sum(each.hours / each.days[0] for each in outages)
    for each in outages:
        yield each._replace(chance=each.chance * lost[each.name], worst=each.chance * lost[each.name] + added)


def _left_by_test(figures: InputValues, outage: _Outage) -> float:
    """The share of a tag's PFD that is still there after its test. A vote is given no credit for its test."""
    if not figures.structure.is_one_channel(outage.name):
        return float(figures.structure.has_hardware([outage.name]))
    channel, before_h = figures.group(outage.name).channels[0], _before_tests(outage.days)
    before, after = (
        channel.lambda_du * time_dependent.exposure_curve(channel, times_h, True).mean()
        + channel.lambda_dd * channel.mttr_h
        for times_h in (before_h, before_h + channel.schedule.repair_h + 2 * _JUST_BEFORE_H)
    )
    return float(after / before) if before else 0.0


class _Times(NamedTuple):
    """The moments before each test, and then the times of the ordinary means."""

    columns: Columns
    tests_h: Array
    weights: Array
    """Of the ordinary mean over the life."""


@lru_cache(maxsize=256)
def _times(ordinary: Timeline, series: frozenset[Days], life_h: float) -> _Times:
    length_h = min(
        life_h, max(_MOST_TESTS * min(series)[0], min(max(map(sum, series)), 10 * _MOST_TESTS * min(series)[0]))
    )
    each = [np.arange(first, length_h + _JUST_BEFORE_H, interval) for interval, first in series]
    tests_h = np.unique(np.round(np.concatenate(each), 6))
    times_h = np.concatenate([tests_h - _JUST_BEFORE_H, ordinary.times_h])
    from_new = np.concatenate([np.ones(len(tests_h), dtype=bool), ordinary.from_new])
    weights = np.concatenate([np.zeros((2, len(tests_h))), ordinary.weights], axis=1)
    timeline = Timeline(times_h, from_new, weights, np.ones(len(times_h)))
    return _Times(Columns(timeline), tests_h, weights[1])


def _sets(faults: FaultModel, outages: Sequence[_Outage]) -> list[tuple[int, ...]]:
    """The outages that can be at one time, by their places, the smaller sets first. The tags of a vote take turns."""
    turns = faults.structure.couplings.turns
    apart: dict[object, list[int]] = {}
    for place, each in enumerate(outages):
        apart.setdefault(turns.get(each.name, each.name), []).append(place)
    sizes = (combinations(apart.values(), size) for size in range(1, len(apart) + 1))
    sets = (tuple(sorted(each)) for chosen in chain.from_iterable(sizes) for each in product(*chosen))
    return list(islice(sets, max(_MOST_SETS, len(outages))))


def _excess(figures: InputValues, faults: FaultModel) -> Array:
    """For each root: what the outages add just before their tests, alone and together, less what the figure counts."""
    if faults.timing.bypassed.isdisjoint(faults.names) or not (outages := list(_outages(figures, faults))):
        return np.zeros(len(faults.roots))
    ordinary = faults.timing.timeline(faults.tops, lone=True)
    assert ordinary is not None, "what is bypassed for its tests has tests"
    life_h = faults.study.settings.mission_time or max(PLANT_LIFE_H, *(each.days[1] for each in outages))
    times = _times(ordinary, frozenset(each.days for each in outages), life_h)
    sets, count = _sets(faults, outages), len(times.tests_h)
    rises = _rises(figures, faults, outages, sets, times.columns)
    rise = dict(zip(sets, rises, strict=False))
    since_h = [_since_h(times.tests_h, each.days) for each in outages]
    # The stretch need not hold a whole number of intervals, so each test stands for its part of the share of time.
    per_h = [1 / (o.days[0] * max((t < _JUST_BEFORE_H).sum(), 1)) for o, t in zip(outages, since_h, strict=True)]
    excess = np.zeros(len(faults.roots))
    for places, added in rise.items():
        members = [outages[place] for place in places]
        if len(places) > 1:
            added = added - sum(rise.get(fewer, 0.0) for fewer in combinations(places, len(places) - 1))
        since = np.array([since_h[place] for place in places])
        left_h = (np.array([[each.hours] for each in members]) - since).min(axis=0)
        shares = np.where(since.min(axis=0) < _JUST_BEFORE_H, np.maximum(left_h, 0.0), 0.0) * max(
            per_h[p] for p in places
        )
        excess += math.prod(each.worst for each in members) * np.maximum(added[:, :count], 0.0) @ shares
    for outage, spread in zip(outages, rises[len(sets) :], strict=True):
        excess -= outage.chance * outage.hours / outage.days[0] * np.maximum(spread, 0.0) @ times.weights
    return np.maximum(np.nan_to_num(excess), 0.0)


def _since_h(times_h: Array, days: Days) -> Array:
    """How long ago the last test of a series began; infinite before the first."""
    interval, first = days
    since = (times_h - first + _JUST_BEFORE_H / 2) % interval - _JUST_BEFORE_H / 2
    return np.where(times_h > first - _JUST_BEFORE_H, since, np.inf)


def _rises(
    figures: InputValues,
    faults: FaultModel,
    outages: Sequence[_Outage],
    sets: Sequence[tuple[int, ...]],
    columns: Columns,
) -> list[Array]:
    """By how much each root rises at each time: with each set out in its turn, then with each outage at any time."""
    events, turns = cast(list[Event], faults.circuit.events), faults.structure.couplings.turns
    rows = (
        slice(first, first + len(each))
        for first, each in ((faults.first_event, events), (faults.first_root, faults.roots))
    )
    diagram = build([(faults.circuit, faults.roots)])
    evaluator = GroupEvaluator(DiagramGroup([faults], [columns], diagram, *rows), figures)
    designed, row_of = evaluator.designed[:, 0], {event: row for row, event in enumerate(events)}

    def done_before(outage: _Outage) -> dict[int, float]:
        """The better tags of its vote have had their test, which leaves the worse ones for the others to rely on."""
        mates = (e for e in outages if e.days == outage.days and turns.get(e.name, e.name) == turns.get(outage.name))
        row = row_of[outage.event]
        others = {row_of[each.event]: each for each in mates if each.event == Event("own", each.name)}
        better = (other for other in others if (designed[other], other) < (designed[row], row))
        return {other: _left_by_test(figures, others[other]) for other in better}

    def out(outage: _Outage) -> list[int]:
        """No demand reveals a bypass."""
        parts = (
            text for text, (logic, _) in faults.terms.items() if outage.name in faults.structure.reach(logic.names())
        )
        return [row_of[e] for e in (outage.event, *(Event("unrevealed", text) for text in parts)) if e in row_of]

    failing, tested = [out(each) for each in outages], [done_before(each) for each in outages]
    values = np.repeat(designed[:, None], 1 + len(sets) + len(outages), axis=1)
    for case, places in enumerate([*sets, *((place,) for place in range(len(outages)))], 1):
        for row, left in (each for place in places for each in tested[place].items() if case <= len(sets)):
            values[row, case] *= left
        values[[row for place in places for row in failing[place]], case] = 1.0
    step = max(_MOST_VALUES // (columns.count * (len(events) + len(faults.roots))), 1)
    parts = (evaluator.roots_over_time(values[:, start : start + step]) for start in range(0, values.shape[1], step))
    plain, *others = (case for part in parts for case in np.moveaxis(part[:, 1:], 2, 0))
    return [each - plain for each in others]
