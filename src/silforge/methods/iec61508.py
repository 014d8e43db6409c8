"""The simplified equations of IEC 61508-6 Annex B (second-hand), for any KooN vote.

They hold while a hidden failure within one test interval is unlikely (lambda_DU T1 up to 0.1); beyond that they
overstate, and may pass 1. They take all channels as tested together, so staggering earns nothing. Extensions to the
standard: votes other than its six, partial-stroke tests, and unlike channels.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from silforge.methods.voting import Channel, Group, Value, least

VALID_UP_TO = 0.1
"""The most that `expected_failures` may be."""
_HIGHEST_STEP = 10.0
"""L t stands for a probability. Holding it here, far outside the valid range, keeps a large vote from overflowing."""


@dataclass(frozen=True)
class Terms:
    """A group's PFD and PFH, term by term."""

    pfd_independent: Value
    pfd_common: Value
    pfh_independent: Value
    pfh_common: Value

    @property
    def pfd(self) -> Value:
        """The mean probability of failure on demand."""
        return self.pfd_independent + self.pfd_common

    @property
    def pfh(self) -> Value:
        """The mean frequency of dangerous failure, per hour."""
        return self.pfh_independent + self.pfh_common


def effective_interval_h(channel: Channel, proof: Value | None = None, partial: Value | None = None) -> Value:
    """T = PSC Tp + (PTC - PSC) T1 + (1 - PTC) T2: each test's interval, weighted by the failures that wait for it.

    With perfect proof tests and no partial stroke it is T1. `proof` and `partial` replace the channel's coverages.
    """
    tests = channel.schedule
    proof = channel.proof_test_coverage if proof is None else proof
    partial = least([channel.partial_stroke_coverage if partial is None else partial, proof])
    return (
        partial * (tests.partial_stroke_h or tests.proof_test_h)
        + (proof - partial) * tests.proof_test_h
        + (1 - proof) * (tests.overhaul_h or tests.proof_test_h)
    )


def expected_failures(channel: Channel) -> Value:
    """The greater of lambda_DU (T + MRT) and lambda_DD MTTR, which the formulas take to be small."""
    hidden = channel.lambda_du * (effective_interval_h(channel) + channel.schedule.repair_h)
    return np.maximum(hidden, channel.lambda_dd * channel.mttr_h)


def down_time_h(channel: Channel, j: int) -> Value:
    """t(j) = (lambda_DU / lambda_D)(T / j + MRT) + (lambda_DD / lambda_D) MTTR. t(2) is t_CE and t(3) is t_GE."""
    lambda_d = channel.lambda_du + channel.lambda_dd
    hidden_h = effective_interval_h(channel) / j + channel.schedule.repair_h
    return (channel.lambda_du * hidden_h + channel.lambda_dd * channel.mttr_h) / (lambda_d + (lambda_d == 0))


def common_down_time_h(group: Group) -> Value:
    """How long a hidden common failure lasts: T / 2 + MRT.

    For unlike channels it is their mean (Zhou 6.3.4), at the poorest coverage among them, and no less than it takes
    to get K of them back.
    """
    proof = least([channel.proof_test_coverage for channel in group.channels])
    partial = least([channel.partial_stroke_coverage for channel in group.channels])
    times = [effective_interval_h(each, proof, partial) / 2 + each.schedule.repair_h for each in _kinds(group)]
    return _mean_or_kth(times, group.k)


def common_repair_h(group: Group) -> Value:
    """How long a detected common failure lasts: MTTR, chosen among unlike channels as in `common_down_time_h`."""
    return _mean_or_kth([channel.mttr_h for channel in _kinds(group)], group.k)


def _mean_or_kth(times: list[Value], k: int) -> Value:
    if len(times) == 1:
        return times[0]
    return np.maximum(sum(times) / len(times), np.sort(np.broadcast_arrays(*times), axis=0)[k - 1])


def terms(group: Group) -> Terms:
    """PFD and PFH of a KooN group. With L = (1 - beta_D) lambda_DD + (1 - beta) lambda_DU:

        PFD = N!/(K-1)! L^(N-K+1) t(2)...t(N-K+2) + beta_D lambda_DD MTTR + beta lambda_DU (T/2 + MRT)
        PFH = N!/(K-1)! L^(N-K) t(2)...t(N-K+1) (1 - beta) lambda_DU + beta lambda_DU

    NooN takes beta = 0, which leaves N lambda_D t(2) and N lambda_DU. N!/(K-1)! counts the orders in which N-K+1
    channels can fail; for unlike channels each order is summed with its own rates and times. The PFH takes the
    process as shut down when the last failure is a detected one; if it is not, lambda_DD counts there too.
    """
    hidden, detected = group.undetected, group.detected
    kinds = _kinds(group)
    copies = group.n // len(kinds)
    pfh = 0.0
    failed: dict[tuple[int, ...], Value] = {(0,) * len(kinds): 1.0}  # by how many of each kind have failed
    for j in range(2, group.failures_to_fail + 2):
        following: dict[tuple[int, ...], Value] = defaultdict(float)
        for i, channel in enumerate(kinds):
            step = np.minimum((hidden.own[i] + detected.own[i]) * down_time_h(channel, j), _HIGHEST_STEP)
            last = hidden.own[i] if group.trips_on_detection else hidden.own[i] + detected.own[i]
            for counts, weight in failed.items():
                if left := copies - counts[i]:
                    after = (*counts[:i], counts[i] + 1, *counts[i + 1 :])
                    following[after] = following[after] + left * weight * step
                    if j == group.failures_to_fail + 1:
                        pfh = pfh + left * weight * last
        failed = following
    return Terms(
        pfd_independent=sum(failed.values()),
        pfd_common=hidden.common * common_down_time_h(group) + detected.common * common_repair_h(group),
        pfh_independent=pfh,
        pfh_common=hidden.common if group.trips_on_detection else hidden.common + detected.common,
    )


def means(group: Group) -> tuple[Value, Value]:
    """The PFD, at most 1, and the PFH, at most the rate at which any channel fails; both with the bypasses."""
    found = terms(group)
    pfd = group.with_bypasses(np.minimum(found.pfd, 1.0), lambda left: np.minimum(terms(left).pfd, 1.0))
    pfh = group.rate_with_bypasses(found.pfh, lambda left: terms(left).pfh)
    return pfd, np.minimum(pfh, sum(channel.lambda_du + channel.lambda_dd for channel in group.channels))


def _kinds(group: Group) -> tuple[Channel, ...]:
    """One channel if all are the same, else all of them."""
    first = group.channels[0]
    return (first,) if all(channel is first for channel in group.channels) else group.channels
