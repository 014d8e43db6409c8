"""A figure by the formulas and over time, and the columns in which a diagram takes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from silforge.analysis.quantify.arrays import Array, Value, plain
from silforge.methods import iec61508, time_dependent
from silforge.methods.timeline import Timeline
from silforge.methods.voting import Group

MEANS = 3
"""Every figure has three means: by the formulas, over the steady cycle, and over the plant's life."""

_MOST_TIMES_KEPT = 2000


class Course:
    """A probability or a rate, as the formulas have it and as it runs over time. One without a curve is constant."""

    def __init__(
        self,
        formula: Value,
        curve: Callable[[Timeline], Array] | None = None,
        timeline: Timeline | None = None,
        over_time: Value | None = None,
    ) -> None:
        """Its mean over time is that on `timeline`, unless `over_time` states it."""
        self.formula, self.curve, self.timeline, self._stated = formula, curve, timeline, over_time
        self._kept: dict[Timeline, Array] = {}

    def at(self, timeline: Timeline) -> Array:
        """Of shape (times, samples), either of which may be 1."""
        if self.curve is None:
            return np.reshape(self.formula, (1, -1))
        if (found := self._kept.get(timeline)) is None:
            found = self.curve(timeline)
            if found.size <= _MOST_TIMES_KEPT:
                if len(self._kept) > 64:
                    self._kept.clear()
                self._kept[timeline] = found
        return found

    @cached_property
    def over_time(self) -> Value:
        """The worse of its means over the steady cycle and over the plant's life."""
        if self._stated is not None:
            return self._stated
        if self.curve is None or self.timeline is None:
            return self.formula
        return worse_mean(self.timeline, self.at(self.timeline))

    def judged(self, by_formula: bool) -> Value:
        """The figure that counts: the mean over time or, under the default model, the worse of that and the formula."""
        return plain(np.maximum(self.formula, self.over_time)) if by_formula and self.curve else self.over_time


def worse_mean(timeline: Timeline, curve: Array) -> Value:
    """The worse of a curve's two means."""
    return plain(((timeline.weights * timeline.margins) @ _over(timeline, curve)).max(axis=0))


def _over(timeline: Timeline, curve: Array) -> Array:
    return np.broadcast_to(curve, (len(timeline.times_h), curve.shape[1]))


def combined(combine: Callable[..., Value], parts: Sequence[Course], timeline: Timeline | None) -> Course:
    """The course of a function of other courses, which is applied at each time."""
    formula = plain(combine(*(part.formula for part in parts)))
    if all(part.curve is None for part in parts):
        return Course(formula)
    return Course(formula, lambda times: np.asarray(combine(*(part.at(times) for part in parts))), timeline)


def group_courses(group: Group) -> tuple[Course, Course]:
    """A group's PFD, and its frequency of failure. Equal hardware shares them."""
    try:
        return _kept_courses(group)
    except TypeError:  # it holds arrays of draws
        return _group_courses(group)


def _group_courses(group: Group) -> tuple[Course, Course]:
    own = time_dependent.timeline_of([group])
    pfd = Course(0.0, lambda times: time_dependent.pfd_curve(group, times.times_h, times.from_new), own)
    rate = Course(0.0, lambda times: time_dependent.frequency_curve(group, times.times_h, times.from_new), own)
    # 1oo2D has no formula here, so its Markov model serves both models.
    means = (pfd.over_time, rate.over_time) if group.comparison is not None else iec61508.means(group)
    pfd.formula, rate.formula = map(plain, means)
    return pfd, rate


_kept_courses = lru_cache(maxsize=2048)(_group_courses)


@dataclass(frozen=True, eq=False)
class Columns:
    """The cases in which a diagram is evaluated, and the weights by which they make the three means.

    The first column holds the formulas' figures, and the others are the times of a timeline.
    """

    timeline: Timeline | None
    means_only: bool = False
    """Where one event alone changes with time, every root is linear in it, so its two means can stand for its curve."""
    margins: bool = True

    @cached_property
    def weights(self) -> Array:
        """Of shape (MEANS, columns)."""
        if self.timeline is None:
            return np.ones((MEANS, 1))
        if self.means_only:
            return np.eye(MEANS)
        weights = np.zeros((MEANS, 1 + len(self.timeline.times_h)))
        weights[0, 0], weights[1:, 1:] = 1.0, self.timeline.weights
        return weights

    @property
    def count(self) -> int:
        """How many columns there are."""
        return int(self.weights.shape[1])

    def of(self, course: Course) -> Array:
        """A probability in each column, of shape (columns, samples); (1, samples) if it is constant."""
        formula = np.reshape(course.formula, (1, -1))
        if self.timeline is None or course.curve is None:
            return formula
        curve = _over(self.timeline, course.at(self.timeline))
        if self.margins:
            curve = np.minimum(curve * self.timeline.margins[:, None], 1.0)
        if self.means_only:
            curve = self.timeline.weights @ curve
        columns = np.empty((1 + len(curve), max(curve.shape[1], formula.shape[1])))
        columns[:1], columns[1:] = formula, curve
        return columns


AT_MEANS = Columns(None)
"""One column, in which every event has its mean probability."""


@lru_cache(maxsize=512)
def columns_of(timeline: Timeline | None, means_only: bool = False, margins: bool = True) -> Columns:
    """The very same columns for the same timeline."""
    return AT_MEANS if timeline is None else Columns(timeline, means_only, margins)
