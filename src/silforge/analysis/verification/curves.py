"""The peak of a PFD(t) curve, its time in each SIL band, and few enough points to draw it."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.quantify.courses import Course
from silforge.analysis.results.verification import OverTime
from silforge.methods.schedule import Cycle, Schedule
from silforge.methods.sil import EDGE, band_edges
from silforge.methods.timeline import traced_cycle, tracing_timeline, tracing_times

_MOST_POINTS = 1200
_LONGEST_INTERVALS_SHOWN = 5
_EDGES = np.array(band_edges()[:4])[:, None] * (1 - EDGE)


@lru_cache(maxsize=512)
def over_time(course: Course, schedules: frozenset[Schedule]) -> OverTime:
    """The summary of a PFD that follows these tests."""
    cycle = traced_cycle(schedules)
    times = tracing_times(cycle)
    pfd = np.broadcast_to(course.at(tracing_timeline(cycle))[:, 0], times.shape)
    if cycle.edges_h is None:
        below = (pfd < _EDGES).mean(axis=1)
    else:
        low, rise = np.minimum(pfd[:-1], pfd[1:]), np.abs(pfd[1:] - pfd[:-1])
        steps = times[1:] - times[:-1]
        below = (np.minimum(np.maximum(_EDGES - low, 0) / (rise + 1e-300), 1) * steps).sum(axis=1) / steps.sum()
    at_least = [1.0, *below.tolist(), 0.0]
    shares = tuple(max(at_least[level] - at_least[level + 1], 0.0) for level in range(5))
    shown = _shown(cycle)
    if len(shown) > _MOST_POINTS:
        parts = np.array_split(shown, _MOST_POINTS // 2)
        shown = np.unique([part[pick(pfd[part])] for part in parts for pick in (np.argmin, np.argmax)])
    return OverTime(float(pfd.max()), shares, cycle.length_h, tuple(times[shown].tolist()), tuple(pfd[shown].tolist()))


@lru_cache(maxsize=1024)
def _shown(cycle: Cycle) -> NDArray[np.intp]:
    """Every fourth point between two drops, both ends included, over the start of the cycle."""
    times = tracing_times(cycle)
    points = np.arange(len(times))
    if cycle.edges_h is not None:
        points = points.reshape(len(cycle.edges_h) - 1, -1)[:, ::4].ravel()
    start_h = max(first for _, first in cycle.series_h) if cycle.from_new else cycle.start_h
    return points[times[points] <= start_h + _LONGEST_INTERVALS_SHOWN * cycle.longest_interval_h]
