"""PFD(t) and the frequency of dangerous failure of a voted group, in steady operation, with no rare-event shortcut.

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

from silforge.methods.iec61508 import common_repair_h
from silforge.methods.schedule import Array, Schedule, joint_cycle, quadrature
from silforge.methods.voting import Group, Value, count_probabilities, least

_TIMES_AT_ONCE = 64
"""With arrays of draws, means are taken over this many times at once to bound memory."""


def grid(groups: Sequence[Group]) -> tuple[Array, Array]:
    """Times and weights for the mean of any product of these groups' curves."""
    return quadrature(
        itertools.chain.from_iterable(group.schedules for group in groups),
        degree=sum(group.failures_to_fail for group in groups),
        rate=sum(_highest(channel.lambda_du) for group in groups for channel in group.channels),
    )


def margin(groups: Sequence[Group]) -> float:
    """The factor on each curve that covers the error of these groups' grid: 1 unless their cycle is cut."""
    return joint_cycle(frozenset(tests for group in groups for tests in group.schedules)).margin


def _highest(rate: Value) -> float:
    return float(rate.max()) if isinstance(rate, np.ndarray) else float(rate)


def means(group: Group) -> tuple[Array, Array]:
    """The mean PFD and the PFH over the group's test cycle, each of shape (1,) or (samples,)."""
    times, weights = grid([group])
    pfd: Value = 0.0
    pfh: Value = 0.0
    start, step = 0, _TIMES_AT_ONCE
    while start < len(times):
        part = slice(start, start + step)
        state = _FailureModes(group, times[part])
        pfd, pfh = pfd + weights[part] @ state.pfd(), pfh + weights[part] @ state.frequency()
        start, step = start + step, len(times) if pfd.size == 1 else step
    factor = margin([group])
    return np.minimum(factor * pfd, 1.0), factor * pfh


def pfd_curve(group: Group, times_h: Array) -> Array:
    """The probability that the group is failed at each time."""
    return _FailureModes(group, times_h).pfd()


def frequency_curve(group: Group, times_h: Array) -> Array:
    """The frequency per hour with which the group passes from working to dangerously failed, at each time.

    A detected failure counts when it is the last straw for a vote that a hidden one has already weakened, since
    nothing then knows that the vote is lost. The standard's formula leaves that sequence out.
    """
    return _FailureModes(group, times_h).frequency()


def exposure_curve(group: Group, times_h: Array) -> Array:
    """For how many hours hidden failures have built up at each time, as the mean over the channels."""
    column = np.asarray(times_h, dtype=np.float64)[:, None]
    hours = [
        _hidden_exposure(each.schedule.exposures_h(column), each.proof_test_coverage, each.partial_stroke_coverage)
        for each in group.channels
    ]
    return np.asarray(sum(hours) / group.n)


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

    def __init__(self, group: Group, times_h: Array) -> None:
        self.group = group
        column = np.asarray(times_h, dtype=np.float64)[:, None]
        self.exposures_h: dict[Schedule, Sequence[Array]] = {}
        for tests in group.schedules:
            exposures = tests.exposures_h(column)
            self.exposures_h[tests] = exposures if len(tests.intervals_h) > 1 else (exposures[1],) * 3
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
