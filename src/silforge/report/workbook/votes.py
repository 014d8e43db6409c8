"""The formulas of IEC 61508-6 Annex B for a vote of like or unlike channels, as in `methods.iec61508`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from silforge.report.workbook.channels import ChannelCells, mean_of, typical_rate
from silforge.report.workbook.terms import ONE, ZERO, Formula, greatest, least, number
from silforge.report.workbook.working import Working


def split(
    working: Working, label: str, rates: Sequence[Formula], beta: Formula, needed: int
) -> tuple[list[Formula], Formula]:
    """Each channel's own rate, and the common one."""
    if all(rate is rates[0] for rate in rates):
        return [(ONE - beta) * rates[0]] * len(rates), beta * rates[0]
    mean, lowest = typical_rate(working, label, rates, needed)
    common = working.step(f"{label} in common", least(beta * mean, lowest))
    return [rate - least(common, beta * rate) for rate in rates], common


@dataclass(frozen=True, eq=False)
class VoteCells:
    """Channels of which `k` must work. Like channels are one and the same object."""

    working: Working
    label: str
    k: int
    channels: tuple[ChannelCells, ...]
    beta: Formula = ZERO
    beta_d: Formula = ZERO
    multiplier: float = 1.0
    trips_on_detection: bool = True
    bypass: Formula = ZERO

    @property
    def needed(self) -> int:
        """How many failures fail it."""
        return len(self.channels) - self.k + 1

    @property
    def alike(self) -> bool:
        """Whether all its channels are the same."""
        return all(each is self.channels[0] for each in self.channels)

    def _split(self, symbol: str, rates: list[Formula], beta: Formula) -> tuple[list[Formula], Formula]:
        if self.needed == 1:
            return rates, ZERO
        own, common = split(self.working, f"{self.label}: {symbol}", rates, beta, self.needed)
        return own, number(self.multiplier) * common

    @cached_property
    def _hidden(self) -> tuple[list[Formula], Formula]:
        return self._split("λDU", [each.hidden for each in self.channels], self.beta)

    @cached_property
    def _detected(self) -> tuple[list[Formula], Formula]:
        return self._split("λDD", [each.detected for each in self.channels], self.beta_d)

    def rate(self, i: int) -> Formula:
        """L of one channel."""
        return self._hidden[0][i] + self._detected[0][i]

    def _last(self, i: int) -> Formula:
        return self._hidden[0][i] if self.trips_on_detection else self.rate(i)

    def independent(self, steps: Sequence[Formula] = ()) -> tuple[Formula, Formula]:
        """The PFD and PFH of the channels' own failures. For like channels, `steps` may give each L tj."""
        working, count, needed = self.working, len(self.channels), self.needed
        if self.alike:
            steps = steps or [self.rate(0) * self.channels[0].down_time(j) for j in range(2, needed + 2)]
            earlier = working.product(self.label, [number(math.perm(count, needed)), *steps[:-1]])
            return earlier * steps[-1], earlier * self._last(0)
        failed: dict[frozenset[int], Formula] = {frozenset(): ONE}
        for size in range(1, needed + 1):
            factors = [
                working.step(f"{self.label}: L t{size + 1} of channel {i + 1}", self.rate(i) * each.down_time(size + 1))
                for i, each in enumerate(self.channels)
            ]
            for some in map(frozenset, combinations(range(count), size)):
                label = f"{self.label}: channels {', '.join(str(i + 1) for i in sorted(some))} fail, in any order"
                orders = [failed[some - {i}] * factors[i] for i in sorted(some)]
                failed[some] = working.step(label, working.total(label, orders))
        enough = [some for some in failed if len(some) == needed]
        last_straws = [failed[some - {i}] * self._last(i) for some in enough for i in sorted(some)]
        return working.total(self.label, [failed[some] for some in enough]), working.total(self.label, last_straws)

    def common(self) -> tuple[Formula, Formula]:
        """The PFD and PFH of the common cause."""
        if self.needed == 1:
            return ZERO, ZERO
        hidden, detected, kinds = self._hidden[1], self._detected[1], self.channels[: 1 if self.alike else None]

        def lasting(figure: str, times: list[Formula]) -> Formula:
            if len(times) == 1:
                return times[0]
            rising = self.working.rising(f"{self.label}: {figure}", times)
            return greatest(mean_of(rising), rising[self.k - 1])

        down = lasting("T/2 + MRT", [each.common_down_time(kinds) for each in kinds])
        pfd = hidden * down + detected * lasting("MTTR", [each.mttr for each in kinds])
        return pfd, hidden if self.trips_on_detection else hidden + detected

    def in_service(self) -> tuple[Formula, Formula]:
        """The PFD and PFH with nothing bypassed."""
        (own_pfd, own_pfh), (common_pfd, common_pfh) = self.independent(), self.common()
        pfd = self.working.step(f"{self.label}: PFD", least(own_pfd + common_pfd, ONE))
        return pfd, own_pfh + common_pfh

    def with_bypasses(self, pfd: Formula, pfh: Formula) -> tuple[Formula, Formula]:
        """The same over all times. While a channel is bypassed, the others vote without it."""
        working, count = self.working, len(self.channels)
        turns = [(0, number(count))] if self.alike else [(i, ONE) for i in range(count)]
        turns = [(i, times * self.channels[i].bypass) for i, times in turns if self.channels[i].bypass.text != "0"]
        if turns:
            pfd, pfh = working.step(f"{self.label}: PFD in service", pfd), working.step(f"{self.label}: PFH", pfh)
        pfds, pfhs = [pfd], [pfh]
        for i, share in turns:
            out, rate = self._without(i).in_service() if self.needed > 1 else (ONE, None)
            pfds.append(share * (out - pfd))
            pfhs += [share * greatest(working.step(f"{self.label}: PFH, one out", rate) - pfh, ZERO)] if rate else []
        pfd, kinds = working.total(self.label, pfds), self.channels[: 1 if self.alike else None]
        any_fails = number(count / len(kinds)) * working.total(self.label, [c.hidden + c.detected for c in kinds])
        whole = pfd if self.bypass is ZERO else self.bypass + (ONE - self.bypass) * pfd
        return whole, least(working.total(self.label, pfhs), any_fails)

    def _without(self, i: int) -> "VoteCells":
        others = self.channels[:i] + self.channels[i + 1 :]
        return replace(self, label=f"{self.label} without channel {i + 1}", channels=others)
