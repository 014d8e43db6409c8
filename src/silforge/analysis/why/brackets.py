"""Closing in on the value of an input at which a SIL or a verdict changes."""

import math
from dataclasses import dataclass, field
from typing import Literal

from silforge.analysis.why.readings import Reading
from silforge.analysis.why.varied_inputs import VariedInput
from silforge.methods import sil
from silforge.study.inputs import COVERAGES

_CLOSE = 2e-4
"""The relative width to which a switch is bracketed."""
_MOST_GUESSES = 6
_MOVE_TESTS = ("partial_stroke", "proof_test", "overhaul", "mission_time")


@dataclass
class Bracket:
    """Two values of an input: nothing has changed at the nearer one, and something has at the further."""

    varied: VariedInput
    direction: Literal["below", "above"]
    changes: Literal["sil", "verdict"]
    near: float
    far: float
    beyond: Reading
    tried: list[tuple[float, Reading]] = field(default_factory=list)
    """The two ends that it had at first, and each trial since."""

    @property
    def trial(self) -> float | None:
        """The next value to try; None once the bracket is closed.

        Halving alone sets the answer. A guess only says in which of its last halves to look first.
        """
        least, most = sorted((self.near, self.far))
        (low, high), guess = sorted(value for value, _ in self.tried[:2]), self._guess()
        guided = least * (1 - _CLOSE) < guess < most * (1 + _CLOSE)
        while (middle := self._middle(low, high)) is not None:
            if least < middle < most and not guided:
                return middle
            low, high = (middle, high) if middle <= least or middle < min(most, guess) else (low, middle)
        untried = (end for end in (low, high) if least < end < most)
        return min(untried, key=lambda end: abs(end - guess), default=None)

    def _middle(self, low: float, high: float) -> float | None:
        """The roundest number near the middle, so that a switch which lies at a round number is found exactly."""
        width = high - low
        if width <= sil.EDGE * self.varied.input.value:  # no relative width closes in on 0, or on a coverage of 1
            return None
        if self.varied.grain:
            inner = self.varied.nearest((low + high) / 2)
            return inner if low < inner < high else None
        if width <= _CLOSE * (min(high, 1 - low) if self.varied.input.key in COVERAGES else high):
            inner = float(f"{(low + high) / 2:.3g}")
            return inner if low < inner < high else None
        rounded = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(1, 18))
        return next(value for value in rounded if low + width / 4 < value < high - width / 4)

    def _guess(self) -> float:
        """Where a straight line through the last two trials reaches the limit, or the edge of a band. NaN if none.

        A figure jumps with the days on which tests fall, so an interval gets none.
        """
        if self.varied.input.key in _MOVE_TESTS or len(self.tried) >= 2 + _MOST_GUESSES:
            return math.nan
        (one, at_one), (other, at_other) = ((value, self._load(reading)) for value, reading in self.tried[-2:])
        return math.nan if at_one == at_other else one + (other - one) * (1 - at_one) / (at_other - at_one)

    def _load(self, reading: Reading) -> float:
        """What is 1 at the switch, if the figure makes it, and follows most inputs in a straight line."""
        if self.changes == "verdict":
            return reading.load
        first, second = (each.figure for _, each in self.tried[:2])
        if not (first > 0 and second > 0 and reading.figure > 0):
            return math.nan
        edge = 10.0 ** (math.ceil if second > first else math.floor)(math.log10(first))
        return reading.figure / edge if reading.status is None else edge / reading.figure
