"""When hidden failures are found, and the stretches of time over which means are taken. Times are in hours."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MAX_TESTS = 6_000
"""A joint cycle with more tests than this is cut, unless it is just its longest interval."""
MAX_TESTS_FOLLOWED = 10_000
"""With more tests than this in the stretch, time is sampled evenly in place of test by test."""
PLANT_LIFE_H = 25 * 8760.0
"""Without a mission time, no mean is better than over this long from new."""

CUT_MARGIN = 1.005
"""Means over a cut or sampled cycle are raised by this factor, which is more than their error."""
_FEWEST_INTERVALS = 300
"""A cut spans more than this many of the longest interval. One that ended a few intervals in would miss peaks."""


@dataclass(frozen=True)
class Schedule:
    """The tests of one channel.

    In steady operation all kinds fall together at `first_test_h`, and each repeats at its own interval. From new, no
    proof test comes before `first_test_h`, and no overhaul before its whole interval has passed.
    """

    proof_test_h: float
    first_test_h: float = 0.0
    repair_h: float = 0.0
    """From the test that finds a failure until the channel works again (MRT)."""
    overhaul_h: float | None = None
    partial_stroke_h: float | None = None
    mission_h: float | None = None
    """If given, means are taken over this time from new, and over no steady cycle."""

    @property
    def intervals_h(self) -> list[float]:
        """The intervals of the kinds of test that there are."""
        return [each for each in (self.partial_stroke_h, self.proof_test_h, self.overhaul_h) if each]

    @property
    def restored_h(self) -> float:
        """A time at which the repairs after all kinds of test are done."""
        return self.first_test_h % self.proof_test_h + self.repair_h

    @property
    def first_restored_h(self) -> dict[str, tuple[float, float]]:
        """From new, for each kind of test: its interval, and when the repair after the first one is done."""
        kinds = {"proof": (self.proof_test_h, self.first_test_h or self.proof_test_h)}
        if hours := self.partial_stroke_h:
            kinds["partial"] = hours, self.first_test_h % hours or hours
        if hours := self.overhaul_h:
            kinds["overhaul"] = hours, hours + self.first_test_h % self.proof_test_h
        return {kind: (hours, first + self.repair_h) for kind, (hours, first) in kinds.items()}

    def exposures_h(self, times_h: Array, from_new: NDArray[np.bool_] | bool = False) -> tuple[Array, Array, Array]:
        """How far back a failure can have happened and still be there, for each depth of hiding.

        The three are failures that a partial stroke finds, those that need a proof test, and those that need an
        overhaul. A deeper test finds what a lighter one does. Each is a sawtooth from MRT up to interval + MRT.
        """
        ages = {}
        for kind, (hours, first) in self.first_restored_h.items():
            ages[kind] = (times_h - self.restored_h) % hours + self.repair_h
            if np.any(from_new):
                young = np.where(times_h < first, times_h, (times_h - first) % hours + self.repair_h)
                ages[kind] = np.where(from_new, young, ages[kind])
        overhaul = ages.get("overhaul", ages["proof"])
        proof = np.minimum(ages["proof"], overhaul)
        return np.minimum(ages.get("partial", proof), proof), proof, overhaul


@dataclass(frozen=True, eq=False)
class Cycle:
    """A stretch of steady operation, or of a plant's life from new, split wherever a curve drops."""

    start_h: float
    length_h: float
    series_h: frozenset[tuple[float, float]]
    """The interval and the offset of each series of drops."""
    edges_h: Array | None
    """The drops, with both ends of the stretch. None where there are too many to follow."""
    whole: bool
    """Whether the tests repeat exactly after this stretch. If not, it is a cut from a longer cycle."""
    from_new: bool = False

    @property
    def longest_interval_h(self) -> float:
        """The longest time between two tests of one kind."""
        return max(self.series_h)[0]

    @property
    def margin(self) -> float:
        """The factor that keeps a mean over this stretch on the safe side."""
        return 1.0 if self.whole else CUT_MARGIN


@lru_cache(maxsize=1024)
def joint_cycle(schedules: frozenset[Schedule]) -> Cycle:
    """The cycle in which all these tests repeat: the least common multiple of their intervals.

    One with more than MAX_TESTS tests is cut where the tests come closest to repeating.
    """
    series = frozenset((hours, each.restored_h % hours) for each in schedules for hours in each.intervals_h)
    intervals = sorted({interval for interval, _ in series})
    longest = intervals[-1]
    tests_in_longest = sum(longest / interval for interval, _ in series)
    most = max(1, int(MAX_TESTS / tests_in_longest))
    ratios = [Fraction(longest / interval).limit_denominator(MAX_TESTS) for interval in intervals]
    repeats = math.lcm(*(ratio.denominator for ratio in ratios))
    whole = repeats <= most and all(
        math.isclose(ratio * interval, longest, rel_tol=1e-11)
        for ratio, interval in zip(ratios, intervals, strict=True)
    )
    length = longest * (repeats if whole else _closest_repeat(intervals, max(most, 2 * _FEWEST_INTERVALS)))
    start = min(each.restored_h for each in schedules)
    if tests_in_longest * length / longest > MAX_TESTS_FOLLOWED:
        return Cycle(start, length, series, None, whole=False)
    drops = [np.arange((offset - start) % interval, length, interval) for interval, offset in series]
    edges = np.unique(np.concatenate([[0.0, length], *drops]))
    edges = edges[np.diff(edges, prepend=-length) > 1e-11 * length]
    return Cycle(start, length, series, start + edges, whole)


@lru_cache(maxsize=1024)
def life_of(schedules: frozenset[Schedule]) -> Cycle:
    """The mission time, or else the plant's life, from all new."""
    length = next(iter(schedules)).mission_h or PLANT_LIFE_H
    series = frozenset(each for tests in schedules for each in tests.first_restored_h.values())
    if sum(length / interval for interval, _ in series) > MAX_TESTS_FOLLOWED:
        return Cycle(0.0, length, series, None, whole=False, from_new=True)
    edges = np.unique(np.concatenate([[0.0, length], *(np.arange(first, length, hours) for hours, first in series)]))
    return Cycle(0.0, length, series, edges[np.diff(edges, prepend=-length) > 1e-11 * length], True, from_new=True)


def _closest_repeat(intervals: list[float], most: int) -> int:
    counts = np.arange(most // 2 + 1, most + 1)
    turns = np.outer(counts * intervals[-1], 1 / np.array(intervals))
    return int(counts[np.argmin(np.abs(turns - np.rint(turns)) @ intervals / counts)])
