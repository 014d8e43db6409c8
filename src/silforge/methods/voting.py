"""A voted group of channels as plain numbers, and how its failure rates split into own and common parts.

Rates are per hour. A rate, a beta or a coverage is a float, or an array of Monte Carlo draws of shape (samples,).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from silforge.methods.schedule import Schedule

Value = Any
"""A float or an array of floats. NumPy's types cannot say that arithmetic keeps a float a float."""

PDS_MULTIPLIERS = {(1, 2): 1.0, (1, 3): 0.5, (2, 3): 2.0, (1, 4): 0.3, (2, 4): 1.1, (3, 4): 2.8}
"""Factors on beta by (K, N), from the PDS method. Second-hand."""


@dataclass(frozen=True)
class Channel:
    """One channel: its failure rates, and the tests that find its hidden failures."""

    lambda_du: Value
    schedule: Schedule
    lambda_dd: Value = 0.0
    lambda_sd: Value = 0.0
    lambda_su: Value = 0.0
    mttr_h: float = 0.0
    proof_test_coverage: Value = 1.0
    partial_stroke_coverage: Value = 0.0
    """Like the proof test's coverage, a share of all of lambda_DU."""
    bypass: float = 0.0
    """The share of time for which it is bypassed while the other channels of its group are not."""


@dataclass(frozen=True)
class Split:
    """One kind of failure rate: the part that strikes each channel alone, and the part that strikes all at once."""

    own: list[Value]
    common: Value


@dataclass(frozen=True)
class Group:
    """Channels of which `k` must work."""

    k: int
    channels: tuple[Channel, ...]
    beta: Value = 0.0
    beta_d: Value = 0.0
    multiplier: float = 1.0
    comparison: Value | None = None
    """For 1oo2D only: the share of hidden failures with which the other channel can still trip."""
    trips_on_detection: bool = True
    """Whether the process is shut down once diagnostics alone show that the vote is lost."""
    bypass: float = 0.0
    """The share of time for which all its channels are bypassed at once."""

    @property
    def n(self) -> int:
        """The number of channels."""
        return len(self.channels)

    @property
    def failures_to_fail(self) -> int:
        """N - K + 1: the hardware fault tolerance plus one."""
        return self.n - self.k + 1

    @cached_property
    def schedules(self) -> frozenset[Schedule]:
        """The different test schedules of the channels."""
        return frozenset(channel.schedule for channel in self.channels)

    @cached_property
    def undetected(self) -> Split:
        """lambda_DU, split by beta."""
        return self._split([channel.lambda_du for channel in self.channels], self.beta)

    @cached_property
    def detected(self) -> Split:
        """lambda_DD, split by beta_D."""
        return self._split([channel.lambda_dd for channel in self.channels], self.beta_d)

    @cached_property
    def in_turn(self) -> list[tuple[float, "Group | None"]]:
        """Each way in which one channel is bypassed: its share of time, and what is left to vote, if that is enough."""
        shares: dict[int, float] = {}
        for i, channel in enumerate(self.channels):
            first = 0 if channel is self.channels[0] else i
            shares[first] = shares.get(first, 0.0) + channel.bypass
        return [(share, self.without(i)) for i, share in shares.items() if share]

    def without(self, i: int) -> "Group | None":
        """The vote of the others while one channel cannot trip. None if they are too few."""
        others = self.channels[:i] + self.channels[i + 1 :]
        return replace(self, channels=others, comparison=None) if self.k < self.n else None

    def with_bypasses(self, pfd: Value, pfd_of: Callable[["Group"], Value]) -> Value:
        """Its PFD over all times, from that with every channel in service. A bypassed channel counts as failed."""
        if not self.bypass and not self.in_turn:
            return pfd
        mixed = pfd + sum(share * ((pfd_of(left) if left else 1.0) - pfd) for share, left in self.in_turn)
        return self.bypass + (1 - self.bypass) * mixed

    def rate_with_bypasses(self, rate: Value, rate_of: Callable[["Group"], Value]) -> Value:
        """The same for its frequency of failure, which is higher while fewer failures are needed, and never lower."""
        return rate + sum(share * np.maximum(rate_of(left) - rate, 0.0) for share, left in self.in_turn if left)

    def _split(self, rates: list[Value], beta: Value) -> Split:
        if self.k == self.n:  # common cause only lowers the figure of channels in series, so it is left out
            return Split(rates, 0.0)
        split = split_rates(rates, beta, self.failures_to_fail)
        return Split(split.own, self.multiplier * split.common)


def from_total_rate(total: Value, safe_fraction: Value, coverage: Value) -> tuple[Value, Value, Value]:
    """lambda_DU, lambda_DD and lambda_S. lambda_DU = lambda (1 - FS)(1 - DC) (Kosmowski, equation 6)."""
    dangerous = total * (1 - safe_fraction)
    return dangerous * (1 - coverage), dangerous * coverage, total * safe_fraction


def split_rates(rates: Sequence[Value], beta: Value, needed: int) -> Split:
    """The beta-factor model, for an event that takes `needed` channels.

    Like channels: beta lambda in common and (1 - beta) lambda each. Unlike channels: beta times the geometric mean
    (Zhou 6.3.2), at most the least rate in that mean. The mean is over the `needed` worst channels only, or one
    good channel in a 2oo3 vote would hide what the two poor ones have in common.
    """
    if all(rate is rates[0] for rate in rates):
        return Split([(1 - beta) * rates[0]] * len(rates), beta * rates[0])
    mean, least = representative_rate(rates, needed)
    common = np.minimum(beta * mean, least)
    return Split([rate - np.minimum(common, beta * rate) for rate in rates], common)


def representative_rate(rates: Sequence[Value], needed: int) -> tuple[Value, Value]:
    """The geometric mean and the least of the `needed` highest rates."""
    if all(rate is rates[0] for rate in rates):
        return rates[0], rates[0]
    worst = np.sort(np.broadcast_arrays(*rates), axis=0)[-needed:]
    return math.prod(rate ** (1 / needed) for rate in worst), worst[0]


def least(values: Sequence[Value]) -> Value:
    """The least of floats, or of arrays draw by draw."""
    return values[0] if all(value is values[0] for value in values) else reduce(np.minimum, values)


def count_probabilities(down: Sequence[Value], up: Sequence[Value], limit: int) -> list[Value]:
    """P(exactly j of these independent channels are down) for each j below `limit`, then P(`limit` or more).

    Only sums of products, so the smallest probabilities keep their digits.
    """
    counts: list[Value] = [1.0] + [0.0] * limit
    for seen, (is_down, is_up) in enumerate(zip(down, up, strict=True), start=1):
        for j in range(min(seen, limit), 0, -1):
            counts[j] = (counts[j] if j == limit else counts[j] * is_up) + counts[j - 1] * is_down
        counts[0] = counts[0] * is_up
    return counts
