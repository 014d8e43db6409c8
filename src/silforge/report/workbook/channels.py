"""One channel's figures as cells, and the one channel that stands for a chain or a vote."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

from silforge.report.workbook.terms import ONE, ZERO, Formula, call, least, number, quotient
from silforge.report.workbook.working import Working


@dataclass(frozen=True, eq=False)
class ChannelCells:
    """Rates are per hour, and times in hours."""

    hidden: Formula
    detected: Formula
    mttr: Formula
    mrt: Formula
    interval: Formula
    """T, in which each test's interval is weighted by the failures that wait for it."""
    proof_test: Formula
    found: Formula = ONE
    overhaul: Formula | None = None
    stroked: Formula = ZERO
    partial_stroke: Formula | None = None
    bypass: Formula = ZERO
    """The share of time for which it is out while the other channels are not."""

    def interval_at(self, found: Formula, stroked: Formula) -> Formula:
        """T = PSC Tp + (PTC - PSC) T1 + (1 - PTC) T2, for some coverages."""
        others = []
        if self.overhaul:
            others.append((ONE - found) * self.overhaul)
        at_proof_test = found if self.overhaul else ONE
        if self.partial_stroke and stroked is not ZERO:
            stroked = least(stroked, found)
            others.append(stroked * self.partial_stroke)
            at_proof_test -= stroked
        return reduce(operator.add, others, at_proof_test * self.proof_test)

    def down_time(self, j: int) -> Formula:
        """tj = (λDU (T/j + MRT) + λDD MTTR) / λD."""
        waiting = self.hidden * (self.interval / number(j) + self.mrt) + self.detected * self.mttr
        return quotient(waiting, self.hidden + self.detected)

    def common_down_time(self, struck: Sequence["ChannelCells"]) -> Formula:
        """T/2 + MRT, at the poorest coverage among the channels that a common cause strikes."""
        interval = self.interval
        if any(each is not self for each in struck):
            stroked = [each.stroked for each in struck]
            found = least(ONE, *(each.found for each in struck if each.found is not ONE))
            interval = self.interval_at(found, ZERO if ZERO in stroked else least(*stroked))
        return interval / number(2) + self.mrt


def chain(working: Working, label: str, parts: Sequence[ChannelCells]) -> ChannelCells:
    """Parts in series: the rates add, and each time is weighted by the rate that it serves."""
    if len(parts) == 1:
        return parts[0]

    def total(figure: str, terms: Sequence[Formula]) -> Formula:
        return working.step(f"{label}: {figure}", working.total(label, [each for each in terms if each is not ZERO]))

    def weighted(figure: str, terms: Sequence[Formula], rate: Formula) -> Formula:
        return working.step(f"{label}: {figure}", quotient(working.total(label, terms), rate))

    hidden, detected = total("λDU", [p.hidden for p in parts]), total("λDD", [p.detected for p in parts])
    mttr = weighted("MTTR", [each.detected * each.mttr for each in parts], detected)
    mrt = weighted("MRT", [each.hidden * each.mrt for each in parts], hidden)
    interval = weighted("T", [each.hidden * each.interval for each in parts], hidden)
    bypass = total("share of time bypassed", [each.bypass for each in parts])
    return ChannelCells(hidden, detected, mttr, mrt, interval, interval, bypass=bypass)


def typical_rate(working: Working, label: str, rates: Sequence[Formula], needed: int) -> tuple[Formula, Formula]:
    """The geometric mean and the least of the `needed` highest rates."""
    worst = working.rising(label, rates)[-needed:]
    product = working.product(label, worst)
    mean = call("POWER", [product, ONE / number(needed)], product.value ** (1 / needed))
    return working.step(f"{label}, geometric mean", mean), worst[0]


def mean_of(terms: Sequence[Formula]) -> Formula:
    """The arithmetic mean."""
    return reduce(operator.add, terms) / number(len(terms))


def representative(working: Working, label: str, k: int, channels: Sequence[ChannelCells]) -> ChannelCells:
    """What a common cause between layers finds in a vote (Zhou 6.3.2 and 6.3.4)."""
    if k == len(channels):
        return chain(working, label, channels)
    if all(each is channels[0] for each in channels):
        return channels[0]
    needed = len(channels) - k + 1
    return replace(
        channels[0],
        hidden=typical_rate(working, f"{label}: λDU", [each.hidden for each in channels], needed)[0],
        detected=typical_rate(working, f"{label}: λDD", [each.detected for each in channels], needed)[0],
        mttr=mean_of([each.mttr for each in channels]),
        mrt=mean_of([each.mrt for each in channels]),
        interval=mean_of([each.interval for each in channels]),
    )
