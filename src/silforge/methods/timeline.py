"""The points in time at which curves are worked out, and the weights that give their means. Times are in hours."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from silforge.methods.schedule import PLANT_LIFE_H, Array, Cycle, Schedule, joint_cycle, life_of

_SAMPLED_TIMES = 40_000
_MAX_NODES = 32
_IRRATIONALS = ((math.sqrt(5) - 1) / 2, math.sqrt(2), math.sqrt(3), math.sqrt(7), math.sqrt(13))
_FEW_TESTS = 16
_BRIEF = 0.02
"""Among many tests, a stretch this much shorter than the shortest interval, as between two repairs, gets one point."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """Points in steady operation and in a plant's life from new. A figure is the worse of its two means."""

    times_h: Array
    from_new: NDArray[np.bool_]
    weights: Array
    """Of shape (2, times): for the mean over the steady cycle, and over the life. A mission time has the same twice."""
    margins: Array
    """The factor on a curve at each time that keeps its mean on the safe side: 1 unless a cycle is cut or sampled."""


def timeline(schedules: frozenset[Schedule], degree: int, rate: float) -> Timeline:
    """The timeline for any product of unavailabilities under these tests. Equal tests get the very same one.

    Gauss-Legendre between each two drops, where the curves are smooth. `degree` is the most hidden failures in one
    product and `rate` the sum of their rates per hour: they set the number of nodes.
    """
    cycles = _stretches(schedules)
    return _timeline(cycles, tuple(_nodes(cycle, degree, rate) for cycle in cycles))


@lru_cache(maxsize=1024)
def _stretches(schedules: frozenset[Schedule]) -> tuple[Cycle, ...]:
    """A short cycle that starts with the plant serves for its life too, which only repeats it."""
    if next(iter(schedules)).mission_h:
        return (life_of(schedules),)
    steady = joint_cycle(schedules)
    if (
        steady.edges_h is None
        or not steady.whole
        or steady.length_h > PLANT_LIFE_H
        or any(s.first_test_h for s in schedules)
    ):
        return steady, life_of(schedules)
    end = steady.start_h + PLANT_LIFE_H % steady.length_h
    if np.abs(steady.edges_h - end).min() > 1e-9 * steady.length_h:
        steady = replace(steady, edges_h=np.sort(np.append(steady.edges_h, end)))
    return (steady,)


@lru_cache(maxsize=1024)
def _widest_h(cycle: Cycle) -> float:
    return 0.0 if cycle.edges_h is None else float(np.diff(cycle.edges_h).max())


def _nodes(cycle: Cycle, degree: int, rate: float) -> int:
    if cycle.edges_h is None:
        return 0
    octave = math.ceil(math.log2(min(max(rate * _widest_h(cycle), 1e-3), 1e2)))
    return _nodes_needed(min(degree, 60), octave, 1e-8 if len(cycle.edges_h) <= _FEW_TESTS else 1e-4)


@lru_cache(maxsize=256)
def _timeline(cycles: tuple[Cycle, ...], nodes: tuple[int, ...]) -> Timeline:
    grids = [_grid(cycle, count) for cycle, count in zip(cycles, nodes, strict=True)]
    sizes = [len(times) for times, _ in grids]
    times, weights = np.concatenate([times for times, _ in grids]), np.zeros((2, sum(sizes)))
    weights[0, : sizes[0]], weights[1, -sizes[-1] :] = grids[0][1], grids[-1][1]
    if not (last := cycles[-1]).from_new:
        whole, rest = divmod(PLANT_LIFE_H, last.length_h)
        weights[1] *= (whole + (times < last.start_h + rest)) * last.length_h / PLANT_LIFE_H
    from_new, margins = (np.repeat([getattr(each, key) for each in cycles], sizes) for key in ("from_new", "margin"))
    return Timeline(times, from_new, weights, margins)


def _grid(cycle: Cycle, nodes: int) -> tuple[Array, Array]:
    if cycle.edges_h is None:
        return _sampled(cycle), np.full(_SAMPLED_TIMES, 1 / _SAMPLED_TIMES)
    starts, widths = cycle.edges_h[:-1, None], np.diff(cycle.edges_h)[:, None]
    brief = (widths[:, 0] < _BRIEF * min(min(cycle.series_h)[0], widths.max())) & (len(widths) >= _FEW_TESTS)
    rules = [(part, *_gauss(count)) for part, count in ((~brief, nodes), (brief, 1))]
    times = np.concatenate([(starts[part] + widths[part] * points).ravel() for part, points, _ in rules])
    return times, np.concatenate([(widths[part] * weights).ravel() for part, _, weights in rules]) / widths.sum()


@lru_cache(maxsize=64)
def _sampled(cycle: Cycle) -> Array:
    """One time in each of many equal steps, placed by multiples of an irrational number.

    Any one number may keep step with some tests. So several are tried, and the one is taken whose means of the
    sawtooths and their products are closest to the median of all.
    """
    steps, step_h = np.arange(_SAMPLED_TIMES, dtype=np.float64), cycle.length_h / _SAMPLED_TIMES
    trials = [cycle.start_h + (steps + (steps + 1) * number % 1) * step_h for number in _IRRATIONALS]
    moments = np.array([_moments(cycle, trial) for trial in trials])
    times: Array = trials[np.argmin(np.abs(moments - np.median(moments, axis=0)).max(axis=1))]
    times.flags.writeable = False
    return times


def _moments(cycle: Cycle, times_h: Array) -> Array:
    """The means of the sawtooths, each scaled to a mean of 1, of their products in pairs, and of the product of all."""
    turns = np.array([(times_h - offset) / hours for hours, offset in sorted(cycle.series_h)])
    teeth = 2 * (turns - np.floor(turns))
    return np.concatenate([teeth.mean(axis=1), (teeth @ teeth.T).ravel() / len(times_h), [teeth.prod(axis=0).mean()]])


@lru_cache(maxsize=_MAX_NODES + 1)
def _gauss(nodes: int) -> tuple[Array, Array]:
    points, weights = np.polynomial.legendre.leggauss(nodes)
    return (points + 1) / 2, weights / 2


@lru_cache(maxsize=1024)
def _nodes_needed(degree: int, octave: int, tolerance: float) -> int:
    """The fewest nodes that integrate x^d exp(-2^octave x) over (0, 1) to the tolerance, for d of 0 and `degree`."""

    def probe(nodes: int) -> Array:
        points, weights = _gauss(nodes)
        return np.array([weights @ (points**power * np.exp(-(2.0**octave) * points)) for power in (0, degree)])

    exact = probe(2 * _MAX_NODES)
    enough = (nodes for nodes in range(2, _MAX_NODES) if np.all(np.abs(probe(nodes) / exact - 1) < tolerance))
    return next(enough, _MAX_NODES)


@lru_cache(maxsize=1024)
def tracing_times(cycle: Cycle) -> Array:
    """Rising times at which to draw a curve: just after each drop, just before the next, and between them."""
    if cycle.edges_h is None:
        return _sampled(cycle)
    widths = np.diff(cycle.edges_h)[:, None]
    points = np.linspace(0.0, 1.0, 33 if len(widths) <= 200 else 9) ** 1.5  # closer where the bands pass quickly
    margin = np.minimum(widths / 1e3, 1e-12 * cycle.edges_h[-1])
    times: Array = (cycle.edges_h[:-1, None] + margin + (widths - 2 * margin) * points).ravel()
    times.flags.writeable = False
    return times


def traced_cycle(schedules: frozenset[Schedule]) -> Cycle:
    """What a picture shows: the steady cycle; or the life from new, under a mission time or after a late first test."""
    from_new = any(tests.mission_h or tests.first_test_h > tests.proof_test_h for tests in schedules)
    return life_of(schedules) if from_new else joint_cycle(schedules)


@lru_cache(maxsize=1024)
def tracing_timeline(cycle: Cycle) -> Timeline:
    """The `tracing_times` of a cycle as a timeline, from which no mean is to be taken."""
    times = tracing_times(cycle)
    return Timeline(times, np.full(len(times), cycle.from_new), np.zeros((2, len(times))), np.ones(len(times)))
