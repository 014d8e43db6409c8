"""The mean over time of a probability that jumps at each test."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from silforge.engine import TooLarge
from silforge.engine.diagram import Floats
from silforge.formats.mef.elements import XmlElement
from silforge.formats.mef.expressions import TIME, Expressions
from silforge.formats.mef.laws import COMPARISONS, SAME_INSTANT, Value

MAX_PANELS = 200_000

_FIRST_PANELS = 16
_TOLERANCE = 1e-10  # of the whole integral, for each panel
_INSIDE = 10 * SAME_INSTANT

# Lobatto's five-point rule. It looks at both ends of a panel, so it sees a quick repair right after a test.
_POINTS = (1 + np.array([-1, -math.sqrt(3 / 7), 0, math.sqrt(3 / 7), 1])) / 2
_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180


def schedules_of(expressions: Expressions, values: Sequence[Value]) -> dict[tuple[float, float], XmlElement]:
    """Each interval and first time of a periodic test, with an element that has them."""
    tests = (step for step in expressions.steps if step.operation == "periodic-test")
    return {(float(values[step.arguments[-3]]), float(values[step.arguments[-2]])): step.element for step in tests}


def breaks(expressions: Expressions, mission_time_h: float) -> Floats:
    """Times from 0 to the mission time, among them those of every test and of every switch on the time."""
    values = expressions.evaluate(mission_time_h)
    comparisons = [step for step in expressions.steps if step.operation in COMPARISONS and TIME in step.arguments]
    switches = [float(values[argument]) for step in comparisons for argument in step.arguments]
    times = np.union1d(np.linspace(0, mission_time_h, _FIRST_PANELS + 1), switches)
    for interval, first in schedules_of(expressions, values):
        if interval > 0 and 0 <= first < mission_time_h:
            _check_count(len(times) + (mission_time_h - first) / interval)
            times = np.union1d(times, np.arange(first, mission_time_h, interval))
    return times[(times >= 0) & (times <= mission_time_h)]


def mean_over(curves: Callable[[Floats], Floats], edges: Floats) -> Floats:
    """The mean of each of some curves, (times,) to (curves, times), halving each panel until that changes nothing."""
    span = edges[-1]

    def shares(starts: Floats, widths: Floats) -> Floats:
        margins = np.minimum(_INSIDE * span, widths / 2)[:, None]  # each end is taken from its own side of a jump
        offsets = np.clip(widths[:, None] * _POINTS, margins, widths[:, None] - margins)
        values = curves((starts[:, None] + offsets).ravel())
        means: Floats = values.reshape(len(values), len(starts), len(_POINTS)) @ _WEIGHTS
        return np.asarray(means * (widths / span))

    starts, widths = edges[:-1], np.diff(edges)
    coarse = shares(starts, widths)
    total, panels = np.zeros(len(coarse)), len(starts)
    while len(starts):
        starts, widths = np.concatenate([starts, starts + widths / 2]), np.tile(widths / 2, 2)
        halves = shares(starts, widths)
        fine = np.add(*np.split(halves, 2, axis=1))
        settled = (abs(fine - coarse) <= _TOLERANCE * (total + fine.sum(axis=1))[:, None]).all(axis=0)
        settled |= widths[: len(settled)] < _INSIDE * span
        total += fine[:, settled].sum(axis=1)
        again = np.tile(~settled, 2)
        starts, widths, coarse = starts[again], widths[again], halves[:, again]
        _check_count(panels := panels + len(starts) // 2)
    return total


def _check_count(panels: float) -> None:
    if panels > MAX_PANELS:
        raise TooLarge(
            f"the mean over time needs more than {MAX_PANELS:,} steps, which is the limit. "
            "Shorten the mission time, or give very frequent tests as a fixed probability."
        )
