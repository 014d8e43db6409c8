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
        blocks = _hardware(result, name)
        alone = (
            tuple(_IntervalSearch(trials, name, [block], False).run() for block in blocks) if len(blocks) > 1 else ()
        )
        intervals[name] = FunctionIntervals(_IntervalSearch(trials, name, blocks, True).run(), alone)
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
        self.timing_counts = over_time or any(each.voting.diagnostic for each in subsystems)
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

    def run(self) -> LongestInterval:
        if not (steps := self._steps()):
            return self._answer("none", None, "a partial test that is rarer than an overhaul")
        anchors = [min(bisect_left(steps, hours), len(steps) - 1) for hours in (_MONTH_H, 0.0, self.as_designed[0])]
        if (first := next((anchor for anchor in anchors if not self._fault(steps[anchor])), None)) is None:
            result = self._tried[steps[0]][1]
            is_open = result is not None and meets_all(result.functions[self.function]) is None
            return self._answer("undetermined" if is_open else "none", None, self._fault(steps[0]))
        if self.timing_counts:
            failing = next((n for n in range(first, len(steps)) if self._fault(steps[n])), len(steps))
        else:
            failing = bisect_left(steps, True, lo=first, key=lambda hours: self._fault(hours) is not None)
        if failing == len(steps):
            at_overhaul = self.longest < self.horizon
            return self._answer(
                "found" if at_overhaul else "unlimited", steps[-1], "the overhaul" if at_overhaul else None
            )
        reach = max(2 * steps[failing], self.as_designed[0]) if self.timing_counts else 0.0
        also = [hours for hours in steps[failing:] if hours <= reach and not self._fault(hours)]
        return self._answer("found", steps[failing - 1], self._fault(steps[failing]), also)

    def _answer(
        self,
        status: Literal["found", "unlimited", "none", "undetermined"],
        hours: float | None,
        limited_by: str | None,
        also: Sequence[float] = (),
    ) -> LongestInterval:
        result = None if hours is None else self._tried[hours][1]
        pfd = result.functions[self.function].achieved.pfd if result else None
        designed = self.as_designed[0] if len(self.as_designed) == 1 else None
        return LongestInterval(tuple(self.blocks), status, designed, hours, pfd, limited_by, tuple(also))
