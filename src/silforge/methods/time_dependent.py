"""PFD(t) and the frequency of dangerous failure of a voted group, with no rare-event shortcut.

Each channel has independent failure modes at constant rates. A hidden failure stays until the first test deep
enough to find it, and for the repair time after that: its probability is 1 - exp(-lambda * exposure). A detected one
stays for MTTR: lambda MTTR / (1 + lambda MTTR). A hidden common failure strikes all channels, and each comes back at
its own test. The modes' Markov chains are independent, so the group's chain is their product and needs no solver.

1oo2D adds two things to 1oo2. A detected safe failure takes its channel out of the vote too. And the share of hidden
failures that the comparison between channels misses blocks the trip, whatever the other channel does.

Curves have shape (times, 1), or (times, samples) where an input is an array of draws.
"""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from silforge.methods.iec61508 import common_repair_h
from silforge.methods.schedule import Array, Schedule
from silforge.methods.timeline import Timeline, timeline
from silforge.methods.voting import Channel, Group, Value, count_probabilities, least

Ages = NDArray[np.bool_] | bool
"""Whether each time counts from new, and not in steady operation."""


def timeline_of(groups: Sequence[Group]) -> Timeline:
    """The timeline for the mean of any product of these groups' curves."""
    return timeline(
        frozenset(tests for group in groups for tests in group.schedules),
        degree=sum(group.failures_to_fail for group in groups),
        rate=sum(_highest(channel.lambda_du) for group in groups for channel in group.channels),
    )


def _highest(rate: Value) -> float:
    return float(rate.max()) if isinstance(rate, np.ndarray) else float(rate)


def pfd_curve(group: Group, times_h: Array, from_new: Ages = False) -> Array:
    """The probability that the group is failed or bypassed at each time."""

    def in_service(each: Group) -> Array:
        return _FailureModes(each, times_h, from_new).pfd()

    return np.asarray(group.with_bypasses(in_service(group), in_service))


def frequency_curve(group: Group, times_h: Array, from_new: Ages = False) -> Array:
    """The frequency per hour with which the group passes from working to dangerously failed, at each time.

    A detected failure counts when it is the last straw for a vote that a hidden one has already weakened, since
    nothing then knows that the vote is lost. The standard's formula leaves that sequence out.
    """

    def in_service(each: Group) -> Array:
        return _FailureModes(each, times_h, from_new).frequency()

    return np.asarray(group.rate_with_bypasses(in_service(group), in_service))


def exposure_curve(channel: Channel, times_h: Array, from_new: Ages = False) -> Array:
    """For how many hours a channel's hidden failures have built up at each time."""
    exposures_h = _exposures(channel.schedule, times_h, from_new)
    return _hidden_exposure(exposures_h, channel.proof_test_coverage, channel.partial_stroke_coverage)


def _exposures(tests: Schedule, times_h: Array, from_new: Ages) -> Sequence[Array]:
    ages = from_new if isinstance(from_new, bool) else from_new[:, None]
    exposures_h = tests.exposures_h(np.asarray(times_h, dtype=np.float64)[:, None], ages)
    return exposures_h if len(tests.intervals_h) > 1 else (exposures_h[1],) * 3


def _hidden_exposure(exposures_h: Sequence[Array], proof: Value, partial: Value) -> Array:
    shares = _depth_shares(proof, partial)
    if exposures_h[0] is exposures_h[2]:
        return exposures_h[0]
    return np.asarray(sum(share * hours for share, hours in zip(shares, exposures_h, strict=True)))


def _depth_shares(proof: Value, partial: Value) -> tuple[Value, Value, Value]:
    partial = least([partial, proof])
    return partial, proof - partial, 1 - proof


def _in_repair(rate: Value, mttr_h: float) -> Value:
    return rate * mttr_h / (1 + rate * mttr_h)


class _FailureModes:
    """The probabilities of a group's failure modes at given times."""

    def __init__(self, group: Group, times_h: Array, from_new: Ages) -> None:
        self.group = group
        self.exposures_h = {tests: _exposures(tests, times_h, from_new) for tests in group.schedules}
        compared = 1.0 if group.comparison is None else group.comparison
        self.hidden_rates = [compared * rate for rate in group.undetected.own]
        self.detected_rates = group.detected.own
        self.blocking_rate: Value = 0.0
        if group.comparison is not None:
            self.detected_rates = [
                rate + each.lambda_sd for rate, each in zip(group.detected.own, group.channels, strict=True)
            ]
            self.blocking_rate = (1 - compared) * sum(group.undetected.own)

        self.known: list[Value] = []
        self.down: list[Value] = []
        self.up: list[Value] = []
        blocking: Value = 0.0
        for i, channel in enumerate(group.channels):
            if i == 0 or channel is not group.channels[i - 1]:
                hours = _hidden_exposure(
                    self.exposures_h[channel.schedule], channel.proof_test_coverage, channel.partial_stroke_coverage
                )
                known = _in_repair(self.detected_rates[i], channel.mttr_h)
                exponent = -self.hidden_rates[i] * hours
                down, up = known - (1 - known) * np.expm1(exponent), (1 - known) * np.exp(exponent)
            self.known.append(known)
            self.down.append(down)
            self.up.append(up)
            if group.comparison is not None:
                blocking = blocking + (1 - compared) * group.undetected.own[i] * hours

        # What fails the group whatever the vote says, as -log P(none of it).
        outright = blocking + np.log1p(group.detected.common * common_repair_h(group))
        self.spared, self.struck = np.exp(-outright), -np.expm1(-outright)
        self.common_all, self.common_some = self._common_failures()

    def _common_failures(self) -> tuple[Value, list[list[tuple[Value, list[Value]]]]]:
        """Hidden common failures: -log P(none holds all channels down), and the cases in which one holds only some.

        For each depth of hiding, what matters is when the latest one happened: it still holds the channels whose
        exposure reaches back that far. A case is its probability, given that not all are held, and who is held.
        """
        group = self.group
        proof = least([channel.proof_test_coverage for channel in group.channels])
        partial = least([channel.partial_stroke_coverage for channel in group.channels])
        if len(group.schedules) == 1 or group.k == group.n:
            exposures = self.exposures_h[group.channels[0].schedule]
            return group.undetected.common * _hidden_exposure(exposures, proof, partial), []
        everyone: Value = 0.0
        depths = []
        for depth, share in enumerate(_depth_shares(proof, partial)):
            rate = share * group.undetected.common
            if not np.any(rate):
                continue
            reach = np.sort([exposures[depth] for exposures in self.exposures_h.values()], axis=0)
            everyone = everyone + rate * reach[0]
            cases = [(np.exp(-rate * (reach[-1] - reach[0])), [False] * group.n)]
            for nearer, further in itertools.pairwise(reach):
                held = [self.exposures_h[channel.schedule][depth] >= further for channel in group.channels]
                cases.append((np.exp(-rate * (nearer - reach[0])) * -np.expm1(-rate * (further - nearer)), held))
            depths.append(cases)
        return everyone, depths

    def _cases(self) -> Iterator[tuple[Value, list[Value], list[Value]]]:
        """Each way in which common failures hold some channels: its probability, and each channel's P(down), P(up)."""
        if not self.common_some:
            yield 1.0, self.down, self.up
            return
        for case in itertools.product(*self.common_some):
            held = [sum(flags) > 0 for flags in zip(*(who for _, who in case), strict=True)]
            yield (
                math.prod(probability for probability, _ in case),
                [np.where(flag, 1.0, down) for flag, down in zip(held, self.down, strict=True)],
                [np.where(flag, 0.0, up) for flag, up in zip(held, self.up, strict=True)],
            )

    def pfd(self) -> Array:
        needed = self.group.failures_to_fail
        outvoted = sum(chance * count_probabilities(down, up, needed)[-1] for chance, down, up in self._cases())
        failed = -np.expm1(-self.common_all) + np.exp(-self.common_all) * outvoted
        curve: Array = np.minimum(self.struck + self.spared * failed, 1.0)
        return curve

    def frequency(self) -> Array:
        group = self.group
        needed = group.failures_to_fail
        outright = group.undetected.common + self.blocking_rate
        if not group.trips_on_detection:
            outright = outright + group.detected.common
        total: Value = 0.0
        for chance, down, up in self._cases():
            rate = outright * sum(count_probabilities(down, up, needed)[:-1])
            for i, channel in enumerate(group.channels):
                if i == 0 or channel is not group.channels[i - 1]:
                    last_straw = up[i] * self._last_straw_rate(i, down, up)
                rate = rate + last_straw
            total = total + chance * rate
        curve: Array = self.spared * np.exp(-self.common_all) * total
        return curve

    def _last_straw_rate(self, i: int, down: list[Value], up: list[Value]) -> Value:
        """The rate at which channel i, if it works, fails the group unnoticed."""
        needed = self.group.failures_to_fail
        others_up = up[:i] + up[i + 1 :]
        critical = count_probabilities(down[:i] + down[i + 1 :], others_up, needed)[-2]
        unnoticed = critical
        if self.group.trips_on_detection:
            all_known = count_probabilities(self.known[:i] + self.known[i + 1 :], others_up, needed)[-2]
            unnoticed = np.maximum(critical - all_known, 0.0)
        return self.hidden_rates[i] * critical + self.detected_rates[i] * unnoticed
