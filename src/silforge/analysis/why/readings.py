"""What a sensitivity analysis reads off each case: a figure, a SIL and a verdict."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import FunctionResult, Obstacle, Result, Status, all_hold
from silforge.analysis.variation.batches import Batch
from silforge.analysis.variation.cases import function_cases, holds
from silforge.analysis.variation.estimates import Estimate, Prospect, Sharpened
from silforge.analysis.why.obstacles import Obstacles, VariedObstacles
from silforge.analysis.why.varied_inputs import Variation, VariedStudy

Subject = Literal["target", "achieved", "risk"]

_FEW_TIMES = 4000
"""With fewer points in time than this in all hazards, the exact figures take no longer than an estimate."""


class Reading(NamedTuple):
    """One case. The SIL is the required one for a target, and else the achieved one."""

    figure: float
    status: Status | None
    sil: int | None
    met: bool | None
    load: float = math.nan
    """The risk or the PFD over its limit. It guides the search for a switch, and decides nothing."""


class VerdictReader:
    """Reads one function or hazard. Its verdict is that of a plain run, architecture and obstacles included."""

    def __init__(self, result: Result, varied_study: VariedStudy, kind: Subject, name: str) -> None:
        self.result, self.varied_study, self.kind, self.name = result, varied_study, kind, name
        self.proven = True
        """Whether every target so far is known to be the highest that is safe."""
        self._estimates = Estimate.suits(varied_study.model.structure)
        self._obstacles = VariedObstacles(result, varied_study)
        self._read: dict[Variation, Reading] = {}
        self._judged: dict[Variation, Reading] = {}

    def read(self, variations: Sequence[Variation]) -> list[Reading]:
        """The exact reading of each variation."""
        alike: dict[Obstacles, list[Variation]] = {}
        for each in steps([each for each in dict.fromkeys(variations) if each not in self._read], "Obstacles"):
            alike.setdefault(self._obstacles.of(each), []).append(each)
        for obstacles, new in alike.items():
            for places, batch in steps(self.varied_study.batches(new), "Cases"):
                if self.kind == "target":
                    self.proven &= bool(batch.allocation.proven.all())
                self._read.update(zip((new[place] for place in places), self._readings(batch, obstacles), strict=True))
        return [self.with_worst_load(each, self._read[each]) for each in variations]

    def with_worst_load(self, variation: Variation, reading: Reading) -> Reading:
        """Where there is a plain run, the load counts the worst order of bypasses, as that is first to pass 1."""
        if variation.varied not in self._obstacles.by_plain_runs:
            return reading
        plain = self._obstacles.plain_run(variation)
        if self.kind == "risk":
            own = [each for each in plain.criteria if each.hazard in (self.name, None) and each.tolerable]
            loads = (((each.as_designed or 0.0) + each.bypass_excess) / (each.tolerable or 1.0) for each in own)
            return reading._replace(load=max(loads, default=math.nan))
        function = plain.functions[self.name]
        return reading._replace(load=reading.load * (1 + function.bypass_excess / (function.achieved.pfd or 1.0)))

    def judge(self, variations: Sequence[Variation]) -> list[Reading]:
        """Readings of which only the SIL and the verdict count. An estimate may leave no doubt of those."""
        for each in steps(variations, "Estimates") if self._estimates else ():
            new = each.varied.route == "retime" and each not in self._read and each not in self._judged
            if new and (reading := self._estimated(each)):
                self._judged[each] = reading
        exact = iter(self.read([each for each in variations if each not in self._judged]))
        return [self._judged.get(each) or next(exact) for each in variations]

    def confirms(self, variation: Variation, met: bool | None) -> bool:
        """Whether a plain run gives a case some verdict. If not, its input gets plain runs from now on."""
        varied = variation.varied
        if not self._obstacles.may_be_wrong(varied):
            return True
        plain = self._obstacles.plain_run(variation)
        judged = plain.hazards[self.name] if self.kind == "risk" else plain.functions[self.name].target
        if (judged.met if judged else None) == met:
            return True
        self._obstacles.by_plain_runs.add(varied)
        self._read, self._judged = (
            {each: reading for each, reading in kept.items() if each.varied is not varied}
            for kept in (self._read, self._judged)
        )
        return False

    def _estimated(self, variation: Variation) -> Reading | None:
        study, compiled = self.varied_study.changed(variation), self.varied_study.compiled
        exact = compiled.batch(study)
        timelines = (exact.figures.timing.timeline(each.tops) for each in exact.model.designed.network.fault_models)
        if sum(len(each.times_h) for each in timelines if each) < _FEW_TIMES:
            return None
        estimate, obstacles = Estimate(self.result, compiled.batch(study, at_means=True)), self._obstacles.of(variation)
        if (reading := self._if_sure(estimate, obstacles)) is None and self.kind == "target":
            return self._if_sure(Sharpened(estimate, exact), obstacles)
        return reading

    def _if_sure(self, estimate: Estimate, obstacles: Obstacles) -> Reading | None:
        if self.kind != "risk":
            prospect = estimate.prospect(self.name, obstacles)
            return self._of_function(prospect.function) if self._is_sure(prospect) else None
        criteria = estimate.batch.model.designed.criteria
        bounds = [estimate.criteria[criteria[number].key] for number in self._own_criteria(estimate.batch)]
        sure = estimate.is_steady and (all(each.high <= 1 for each in bounds) or any(each.low > 1 for each in bounds))
        return next(self._readings(estimate.batch, obstacles)) if sure else None

    def _is_sure(self, prospect: Prospect) -> bool:
        levels = prospect.needed if self.kind == "target" else prospect.sil
        return prospect.met is not None and levels.low == levels.high and (self.kind != "target" or prospect.is_needed)

    def _readings(self, batch: Batch, obstacles: Sequence[Obstacle]) -> Iterator[Reading]:
        if self.kind == "risk":
            return self._of_hazard(batch, obstacles)
        return map(self._of_function, function_cases(self.result, batch, self.name, obstacles))

    def _own_criteria(self, batch: Batch) -> list[int]:
        criteria = enumerate(batch.model.designed.criteria)
        return [number for number, each in criteria if any(term.hazard == self.name for term in each.terms)]

    def _of_hazard(self, batch: Batch, obstacles: Sequence[Obstacle]) -> Iterator[Reading]:
        at_best = [None for each in obstacles if self.name in each.hazards]
        for ratios in batch.ratios[self._own_criteria(batch)].T.tolist():
            highest = math.nan if any(map(math.isnan, ratios)) else max(ratios, default=math.nan)
            yield Reading(highest, None, None, all_hold([*map(holds, ratios), *at_best]), highest)

    def _of_function(self, function: FunctionResult) -> Reading:
        design, target = function.achieved, function.target
        achieved = math.nan if design.pfd is None else design.pfd
        load = achieved / ((target and target.function_pfd) or math.nan)
        if self.kind == "achieved" or target is None:
            return Reading(achieved, None, design.sil, target.met if target else None, load)
        pfd = math.nan if target.status == "undetermined" else target.pfd or 0.0
        return Reading(pfd, target.status, target.sil, target.met, load)
