"""The longest proof-test interval that still meets a function's target.

An interval holds when the study, analysed anew with it, meets the function's target and loses nothing that it met.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Literal

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.decisions.trials import Laboratory, OtherUsers, Retest, Trials
from silforge.analysis.decisions.watch import Outlook
from silforge.analysis.quantify.terms import sharing_terms
from silforge.analysis.results.decisions import FunctionIntervals, LongestInterval
from silforge.analysis.results.progress import steps as in_steps
from silforge.analysis.results.study import Result
from silforge.methods.sil import HOURS_PER_YEAR, within
from silforge.study.sections.hardware import channel_values

HORIZON_H = 10 * HOURS_PER_YEAR
"""The search ends here, or at the designed interval if that is longer."""

_DAY_H = 24.0
_MONTH_H = HOURS_PER_YEAR / 12
_ROUND_MONTHS = (1, 2, 3, 4, 6, 9, 12, 18, 24, 30, 36, 48, 60, 72, 84, 96, 108, 120)
"""The intervals that most often put tests on the days of others."""
_MOST_GUESSES = 3
_FAR_WITHIN = 0.9
_SAFELY_BELOW = (0.97, 0.9, 0.7)
"""The shares of a guess at which to look for an interval that holds under any timing."""


def tested_functions(result: Result) -> list[str]:
    """The functions that have both something to meet and hardware to test."""
    return [
        name for name, each in result.functions.items() if (each.target or each.screening) and _hardware(result, name)
    ]


def _hardware(result: Result, function: str) -> list[str]:
    return [tag for tag in result.structure.tags([function]) if tag in result.structure.hardware]


@sharing_terms()
def longest_intervals(result: Result, functions: Iterable[str] | None = None) -> dict[str, FunctionIntervals]:
    """The intervals of some functions, or of all that `tested_functions` lists."""
    laboratory, intervals = Laboratory(result), {}
    for name in in_steps(tested_functions(result) if functions is None else functions, "Proof-test intervals"):
        tags, blocks = _hardware(result, name), result.structure.blocks([name])
        parts = dict.fromkeys(
            tuple(_hardware(result, part)) for block in blocks for part in result.structure.reach([block])
        )
        alone = tuple(
            _IntervalSearch(laboratory, name, part, False).run() for part in parts if 0 < len(part) < len(tags)
        )
        intervals[name] = FunctionIntervals(_IntervalSearch(laboratory, name, tags, True).run(), alone)
    return intervals


@lru_cache(maxsize=64)
def _steps(timing_counts: bool, shortest: float, designed: float, longest: float) -> Sequence[float]:
    """Whole days. Where the timing of tests counts: whole months, and days only below one month."""
    days = [_DAY_H * count for count in range(1, int(longest / _DAY_H + 1e-9) + 1)]
    if timing_counts:
        months = [_MONTH_H * count for count in range(1, int(longest / _MONTH_H + 1e-9) + 1)]
        days = [hours for hours in days if hours < _MONTH_H] + months
    return sorted(hours for hours in {*days, designed, longest} if within(shortest, hours) and hours <= longest)


class _IntervalSearch:
    """One interval for some subsystems of one function."""

    def __init__(self, laboratory: Laboratory, function: str, blocks: Sequence[str], whole: bool) -> None:
        study, watch = laboratory.watches.result.study, laboratory.watches.of_function(function)
        self.function, self.blocks = function, blocks
        self.own = Trials(laboratory, watch, Retest(tuple(blocks), function, whole))
        self.others = OtherUsers(laboratory, watch, blocks)
        subsystems = [study.subsystems[block] for block in blocks]
        channels = [given for each in subsystems for given in channel_values(each, study.devices)]
        self.as_designed = sorted({float(given["proof_test"]) for given in channels})
        self.shortest = max(given.get("partial_stroke", 0.0) for given in channels)
        self.horizon = max(HORIZON_H, self.as_designed[-1])
        self.longest = min(self.horizon, *(given.get("overhaul", self.horizon) for given in channels))
        self.timing_counts = (
            study.settings.hardware_model == "time-dependent"
            or any(each.voting.diagnostic for each in subsystems)
            or self.own.days_matter
            or any(each.days_matter for each in self.others)
        )
        self.bypassed = self.own.is_bypassed or any(each.is_bypassed for each in self.others)
        self.steps = _steps(self.timing_counts, self.shortest, self.as_designed[0], self.longest)
        self._slopes: dict[object, float] = {}
        self._guess: int | None = None

    def _holds(self, outlook: Outlook | None) -> bool:
        return bool(outlook and outlook.safe and outlook.functions[self.function].met)

    def _by_estimate(self, hours: float) -> bool | None:
        """Whether an interval holds in the function's own part, if the estimates made so far decide that."""
        for tried, outlook in self.own.outlooks.items():
            if self._holds(outlook) and self.own.is_no_worse(hours, tried):
                return True
            if outlook.functions[self.function].met is False and self.own.is_no_worse(tried, hours):
                return False
        return None

    def _has_much_to_spare(self, hours: float) -> bool:
        """Whether its own estimate shows that an interval holds, and by far."""
        if not (outlook := self.own.outlooks.get(hours)) or not self._holds(outlook):
            return False
        return all(load < _FAR_WITHIN for load in outlook.loads.values())

    def _fails(self, step: int) -> bool:
        hours = self.steps[step]
        if (holds := self._by_estimate(hours)) is None and self._may_decide(step) and self.own.outlook(hours):
            holds = self._by_estimate(hours)
        return self._fault(hours) is not None if holds is None else not holds or self._lost(hours) is not None

    def _may_decide(self, step: int) -> bool:
        """Whether an estimate is worth making: not near the answer, nor where none so far has decided anything."""
        outlooks = self.own.outlooks.values()
        helped = any(self._holds(each) or each.functions[self.function].met is False for each in outlooks)
        return (helped or not outlooks) and not self._is_close(step)

    def _is_close(self, step: int) -> bool:
        """Whether it is so near the likely answer that an estimate would hardly decide."""
        return self._guess is not None and abs(self.steps[step] / self.steps[self._guess] - 1) < 1 - _SAFELY_BELOW[0]

    def _lost(self, hours: float) -> str | None:
        return self.others.lost(hours, self.longest)

    def _fault(self, hours: float) -> str | None:
        """What fails at an interval, if anything does, by the exact figures. Other users are looked at last."""
        standing = self.own.standing(hours)
        if (own := standing.functions.get(self.function)) and not meets_all(own):
            needed = (own.target and own.target.sil) or 0
            return self._missed(needed if own.achieved.sil is not None and own.achieved.sil < needed else None)
        return standing.lost or self._lost(hours)

    def _missed(self, level: int | None) -> str:
        return f"the {'target' if level is None else f'SIL {level}'} of {self.function}"

    def _sure_fault(self, hours: float) -> str | None:
        """The same, where an estimate leaves no doubt that the function fails, or why."""
        if (outlook := self.own.outlooks.get(hours)) and (own := outlook.functions[self.function]).met is False:
            return self._missed(own.is_short_of) if own.is_settled else None
        return None

    def _survey(self) -> None:
        """Estimate the two ends, and then where the loads reach 1, so that few intervals are left undecided."""
        ends = [self.steps[0], self.steps[-1]]
        if self.own.watch.functions[self.function]:
            ends = [self.steps[-1], self.steps[self._near([_MONTH_H])[0]]]
        for hours in ends:
            if (
                not self.own.outlook(hours)
                or self._by_estimate(self.steps[0]) is False
                or self._by_estimate(self.steps[-1])
            ):
                return
        earlier, later = ends
        for _ in range(_MOST_GUESSES if earlier != later else 0):
            before, after = self.own.outlooks[earlier].loads, self.own.outlooks[later].loads
            self._slopes = {key: (after[key] - before[key]) / (later - earlier) for key in before.keys() & after.keys()}
            self._guess = self._crossing(later, after)
            if self._is_close(self._near([later])[0]) or not self.own.outlook(self.steps[self._guess]):
                break
            earlier, later = later, self.steps[self._guess]
        for share in _SAFELY_BELOW if self.timing_counts and self._guess else ():
            hours = self.steps[max(bisect_right(self.steps, share * self.steps[self._guess or 0]) - 1, 0)]
            if self._by_estimate(hours) or self._holds(self.own.outlook(hours)):
                return

    def _crossing(self, hours: float, loads: Mapping[object, float]) -> int:
        """The last step before a rising load reaches 1, in a straight line from its value at some interval."""
        rising = [key for key, slope in self._slopes.items() if slope > 0 and key in loads]
        reached = min((hours + (1 - loads[key]) / self._slopes[key] for key in rising), default=self.longest)
        return max(bisect_right(self.steps, reached) - 1, 0)

    def _end_of_range(self, holding: int) -> int:
        """The first step that fails, where those that hold form one range. A few guesses come before bisection."""
        failing, guess = len(self.steps), self._guess
        for _ in range(2 * _MOST_GUESSES):
            if guess is None or failing - holding < 2:
                break
            step = min(max(guess, holding + 1), failing - 1)
            holding, failing = (holding, step) if self._fault(self.steps[step]) else (step, failing)
            guess = self._crossing(self.steps[step], self.own.standing(self.steps[step]).loads)
            guess = None if failing == step < guess else guess  # something else sets the limit
        return bisect_left(range(failing), True, lo=holding + 1, key=self._fails)

    def _near(self, intervals_h: Iterable[float]) -> list[int]:
        return [min(bisect_left(self.steps, hours), len(self.steps) - 1) for hours in intervals_h]

    def _holds_by_chance(self, step: int) -> bool:
        """Whether it holds only for the days on which its tests fall, while the intervals on both sides fail."""
        inner = self.timing_counts and 0 < step < len(self.steps) - 1
        return inner and self._fails(step - 1) and self._fails(step + 1)

    def _first_failing(self, first: int, round_steps: Sequence[int]) -> int:
        """Where the intervals that hold from one step on come to an end.

        Where timing counts, the round intervals are tried first, then the months after the last that holds. The two
        steps before the answer must hold too.
        """
        every = range(len(self.steps))
        if not self.timing_counts:
            return self._end_of_range(first)
        ahead = [step for step in round_steps if step > first]
        failing = next(filter(self._fails, ahead), len(every))
        if failing < len(every):
            start = max([first, *(step for step in ahead if step < failing)])
            failing = next(filter(self._fails, every[start:]))
        while gaps := [step for step in (failing - 3, failing - 2) if step > first and self._fails(step)]:
            failing = gaps[0]
        return failing

    def run(self) -> LongestInterval:
        if not (steps := self.steps):
            return self._answer("none", None, "a partial test that is rarer than an overhaul")
        self._survey()
        round_steps = sorted({*self._near([*(_MONTH_H * n for n in _ROUND_MONTHS), *self.as_designed]), len(steps) - 1})
        month, shortest, designed = self._near([_MONTH_H, 0.0, self.as_designed[0]])
        starts = [month, shortest, *(round_steps if self.bypassed else [designed])]
        first = next((step for step in starts if not self._fails(step) and not self._holds_by_chance(step)), None)
        if first is None:
            return self._none([designed, month, shortest] if self.bypassed else [shortest], starts)
        lowest = bisect_left(range(first), True, key=lambda step: not self._fails(step)) if self.bypassed else 0
        shortest_h = steps[lowest] if lowest else None
        return self._ending_at(self._first_failing(first, round_steps), round_steps, shortest_h)

    def _ending_at(self, failing: int, round_steps: Sequence[int], shortest_h: float | None) -> LongestInterval:
        steps = self.steps
        if not self._has_much_to_spare(steps[failing - 1]) and self._fault(steps[failing - 1]):
            return self._without_estimates()
        if any(map(self.own.is_refuted, [steps[failing - 1], *[shortest_h or steps[0]] * self.bypassed])):
            return self._without_estimates()
        if failing == len(steps):
            if self.longest < self.horizon:
                return self._answer("found", steps[-1], "the overhaul", (), shortest_h)
            return self._answer("unlimited", steps[-1], None, (), shortest_h)
        reach = max(2 * steps[failing], self.as_designed[0]) if self.timing_counts else 0.0
        also = [
            steps[step] for step in round_steps if step > failing and steps[step] <= reach and not self._fails(step)
        ]
        fault = self._sure_fault(steps[failing]) or self._fault(steps[failing])
        if fault is None or any(map(self.own.is_refuted, also)):
            return self._without_estimates()
        return self._answer("found", steps[failing - 1], fault, also, shortest_h)

    def _without_estimates(self) -> LongestInterval:
        """Search again, should the exact figures ever refute an estimate."""
        self.own.watch.can_be_estimated, self._guess = False, None
        self.own.outlooks.clear()
        return self.run()

    def _none(self, telling: Sequence[int], tried: Sequence[int]) -> LongestInterval:
        """No interval holds, unless by chance. The first of the `telling` steps that fails says why."""
        hours = self.steps[next(filter(self._fails, telling), 0)]
        fault, is_open = self._sure_fault(hours), False
        if fault is None:
            own = self.own.standing(hours).functions.get(self.function)
            fault, is_open = self._fault(hours), own is not None and meets_all(own) is None
        also = sorted({self.steps[step] for step in tried if not self._fails(step)})
        return self._answer("undetermined" if is_open else "none", None, fault, also)

    def _answer(
        self,
        status: Literal["found", "unlimited", "none", "undetermined"],
        hours: float | None,
        limited_by: str | None,
        also: Sequence[float] = (),
        shortest_h: float | None = None,
    ) -> LongestInterval:
        pfd = None if hours is None else self.own.pfd(hours, self.function)
        designed = self.as_designed[0] if len(self.as_designed) == 1 else None
        return LongestInterval(tuple(self.blocks), status, designed, hours, pfd, limited_by, tuple(also), shortest_h)
