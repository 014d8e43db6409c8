"""The longest proof-test interval that still meets a function's target.

An interval holds when the study, analysed anew with it, meets the function's target and loses nothing that it met.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Literal

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.pipeline import without_findings
from silforge.analysis.results.decisions import FunctionIntervals, LongestInterval
from silforge.analysis.results.study import Result
from silforge.analysis.revisions.comparison import criterion_changes, function_changes, function_state
from silforge.analysis.variation.coincidences import tests_meet
from silforge.analysis.variation.neighbourhoods import Neighbourhoods, cut_down
from silforge.methods.sil import HOURS_PER_YEAR, within
from silforge.study.building import rebuild
from silforge.study.changes import Change, edited
from silforge.study.errors import KeyPath, StudyError
from silforge.study.sections.hardware import channel_values
from silforge.study.sections.model import Study

HORIZON_H = 10 * HOURS_PER_YEAR
"""The search ends here, or at the designed interval if that is longer."""

_DAY_H = 24.0
_MONTH_H = HOURS_PER_YEAR / 12
_ROUND_MONTHS = (1, 2, 3, 4, 6, 9, 12, 18, 24, 30, 36, 48, 60, 72, 84, 96, 108, 120)
"""The intervals that most often put tests on the days of others."""


def tested_functions(result: Result) -> list[str]:
    """The functions that have both something to meet and hardware to test."""
    return [
        name for name, each in result.functions.items() if (each.target or each.screening) and _hardware(result, name)
    ]


def _hardware(result: Result, function: str) -> list[str]:
    return [tag for tag in result.structure.tags([function]) if tag in result.structure.hardware]


def longest_intervals(result: Result, functions: Iterable[str] | None = None) -> dict[str, FunctionIntervals]:
    """The intervals of some functions, or of all that `tested_functions` lists."""
    trials, intervals = _TrialStudies(result.study), {}
    for name in tested_functions(result) if functions is None else functions:
        tags, blocks = _hardware(result, name), result.structure.blocks([name])
        parts = dict.fromkeys(
            tuple(_hardware(result, part)) for block in blocks for part in result.structure.reach([block])
        )
        alone = tuple(_IntervalSearch(trials, name, part, False).run() for part in parts if 0 < len(part) < len(tags))
        intervals[name] = FunctionIntervals(_IntervalSearch(trials, name, tags, True).run(), alone)
    return intervals


class _TrialStudy:
    """Some items of a study, as designed and with other intervals."""

    def __init__(self, study: Study, members: Iterable[KeyPath]) -> None:
        self.designed = without_findings(rebuild(study, cut_down(study.origin.data, members)))
        self._lost: dict[str, str | None] = {}

    def result(self, edits: Sequence[Change]) -> Result:
        study = self.designed.study
        return without_findings(rebuild(study, edited(study.origin.data, edits)))

    def lost_in(self, result: Result) -> Iterator[str]:
        """What is met as designed, and not in a result."""
        yield from (each.label for each in criterion_changes(self.designed, result) if each.effect == "worse")
        for change in function_changes(self.designed, result):
            if change.effect == "worse":
                yield f"the target of {change.function}"

    def lost_by(self, edits: Sequence[Change]) -> str | None:
        """The first thing that some edits lose. It is remembered, since every user of a shared subsystem asks."""
        if (key := repr(edits)) not in self._lost:
            self._lost[key] = next(self.lost_in(self.result(edits)), None)
        return self._lost[key]


class _TrialStudies:
    """The trial studies that the searches need. The latest few are kept."""

    def __init__(self, study: Study) -> None:
        self.study, self._neighbourhoods = study, Neighbourhoods(study)
        self._trial = lru_cache(maxsize=16)(partial(_TrialStudy, study))

    def around(self, function: str, blocks: Sequence[str] = ()) -> _TrialStudy:
        return self._trial(self._neighbourhoods.around([("functions", function), *map(self.study.path_of, blocks)]))


class _IntervalSearch:
    """One interval for some subsystems of one function. Days of first tests, partial tests and overhauls stay."""

    def __init__(self, trials: _TrialStudies, function: str, blocks: Sequence[str], whole: bool) -> None:
        self.study, self.function = trials.study, function
        self.own, self.affected = trials.around(function), trials.around(function, blocks)
        self.blocks, self.whole = blocks, whole
        subsystems = [self.study.subsystems[block] for block in blocks]
        channels = [given for each in subsystems for given in channel_values(each, self.study.devices)]
        self.as_designed = sorted({float(given["proof_test"]) for given in channels})
        self.shortest = max(given.get("partial_stroke", 0.0) for given in channels)
        self.horizon = max(HORIZON_H, self.as_designed[-1])
        self.longest = min(self.horizon, *(given.get("overhaul", self.horizon) for given in channels))
        over_time = self.study.settings.hardware_model == "time-dependent"
        structure = self.affected.designed.structure
        self.timing_counts = (
            over_time or any(each.voting.diagnostic for each in subsystems) or tests_meet(structure, blocks)
        )
        holders = (self.study.subsystems[vote] for vote in structure.votes if set(blocks) & set(structure.tags([vote])))
        self.bypassed = any(given.get("bypass_per_test") for given in channels) or any(
            each.bypass_per_test for each in (*subsystems, *holders)
        )
        self.steps = self._steps()
        self._tried: dict[float, tuple[str | None, Result | None]] = {}

    def _edits(self, hours: float) -> Iterator[tuple[KeyPath, object]]:
        text = f"{hours!r} h"
        for block in self.blocks:
            yield ("subsystems", block, "proof_test"), text
            if self.study.subsystems[block].channels:
                entries = self.study.origin.data["subsystems"][block]["channels"]
                written = [each | {"proof_test": text} if isinstance(each, dict) else each for each in entries]
                yield ("subsystems", block, "channels"), written
        if (own := self.study.functions[self.function].proof_test) and (self.whole or hours > own):
            yield ("functions", self.function, "proof_test"), text

    def _fault(self, hours: float) -> str | None:
        """What fails at an interval, if anything does. Other users of its subsystems are looked at last."""
        if hours not in self._tried:
            edits = [Change("put", *edit, ()) for edit in self._edits(hours)]
            try:
                result = self.own.result(edits)
                fault = next(self._faults(result), None)
                if fault is None and self.affected is not self.own:
                    fault = self.affected.lost_by(edits)
                self._tried[hours] = fault, result
            except StudyError as error:
                self._tried[hours] = error.problems[0].message, None
        return self._tried[hours][0]

    def _faults(self, result: Result) -> Iterator[str]:
        if not (own := function_state(result.functions[self.function])).met:
            short_of_sil = own.sil is not None and own.sil < (own.target_sil or 0)
            yield f"the {f'SIL {own.target_sil}' if short_of_sil else 'target'} of {self.function}"
        yield from self.own.lost_in(result)

    def _steps(self) -> list[float]:
        """Whole days. Where the timing of tests counts: whole months, and days only below one month."""
        days = [_DAY_H * count for count in range(1, int(self.longest / _DAY_H + 1e-9) + 1)]
        if self.timing_counts:
            months = [_MONTH_H * count for count in range(1, int(self.longest / _MONTH_H + 1e-9) + 1)]
            days = [hours for hours in days if hours < _MONTH_H] + months
        steps = {*days, self.as_designed[0], self.longest}
        return sorted(hours for hours in steps if within(self.shortest, hours) and hours <= self.longest)

    def _fails(self, step: int) -> bool:
        return self._fault(self.steps[step]) is not None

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
            return bisect_left(every, True, lo=first, key=self._fails)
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
        round_steps = sorted({*self._near([*(_MONTH_H * n for n in _ROUND_MONTHS), *self.as_designed]), len(steps) - 1})
        month, shortest, designed = self._near([_MONTH_H, 0.0, self.as_designed[0]])
        starts = [month, shortest, *(round_steps if self.bypassed else [designed])]
        first = next((step for step in starts if not self._fails(step) and not self._holds_by_chance(step)), None)
        if first is None:
            return self._none([designed, month, shortest] if self.bypassed else [shortest], starts)
        lowest = bisect_left(range(first), True, key=lambda step: not self._fails(step)) if self.bypassed else 0
        shortest_h = steps[lowest] if lowest else None
        if (failing := self._first_failing(first, round_steps)) == len(steps):
            if self.longest < self.horizon:
                return self._answer("found", steps[-1], "the overhaul", (), shortest_h)
            return self._answer("unlimited", steps[-1], None, (), shortest_h)
        reach = max(2 * steps[failing], self.as_designed[0]) if self.timing_counts else 0.0
        also = [
            steps[step] for step in round_steps if step > failing and steps[step] <= reach and not self._fails(step)
        ]
        return self._answer("found", steps[failing - 1], self._fault(steps[failing]), also, shortest_h)

    def _none(self, telling: Sequence[int], tried: Sequence[int]) -> LongestInterval:
        """No interval holds, unless by chance. The first of the `telling` steps that fails says why."""
        hours = self.steps[next(filter(self._fails, telling), 0)]
        result = self._tried[hours][1]
        is_open = result is not None and meets_all(result.functions[self.function]) is None
        also = sorted({self.steps[step] for step in tried if not self._fails(step)})
        return self._answer("undetermined" if is_open else "none", None, self._fault(hours), also)

    def _answer(
        self,
        status: Literal["found", "unlimited", "none", "undetermined"],
        hours: float | None,
        limited_by: str | None,
        also: Sequence[float] = (),
        shortest_h: float | None = None,
    ) -> LongestInterval:
        result = None if hours is None else self._tried[hours][1]
        pfd = result.functions[self.function].achieved.pfd if result else None
        designed = self.as_designed[0] if len(self.as_designed) == 1 else None
        return LongestInterval(tuple(self.blocks), status, designed, hours, pfd, limited_by, tuple(also), shortest_h)
