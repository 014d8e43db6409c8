"""What a sensitivity analysis reads off each case: a figure, a SIL and a verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from silforge.analysis.allocation.requirements import given_target, is_met
from silforge.analysis.pipeline import without_findings
from silforge.analysis.quantify.arrays import known
from silforge.analysis.results.study import Achieved, Obstacle, Result, Status, all_hold
from silforge.analysis.results.verification import Means
from silforge.analysis.variation.batches import Batch
from silforge.analysis.variation.doubts import doubts_on
from silforge.analysis.verification.achieved import architectures, claimed_sil, sil_limits
from silforge.analysis.verification.architecture import Element, architecture_limit, elements_of
from silforge.analysis.why.varied_inputs import Variation, VariedStudy
from silforge.methods import sil

Subject = Literal["target", "achieved", "risk"]


class Reading(NamedTuple):
    """One case. The SIL is the required one for a target, and else the achieved one."""

    figure: float
    status: Status | None
    sil: int | None
    met: bool | None


class VerdictReader:
    """Reads one function or hazard. Its verdict is that of a plain run, architecture and obstacles included."""

    def __init__(self, result: Result, varied_study: VariedStudy, kind: Subject, name: str) -> None:
        self.result, self.varied_study, self.kind, self.name = result, varied_study, kind, name
        self.proven = True
        """Whether every target so far is known to be the highest that is safe."""

    def read(self, variations: Sequence[Variation]) -> list[Reading]:
        """A reading for each variation."""
        readings: dict[int, Reading] = {}
        for places, batch in self.varied_study.batches(variations):
            obstacles = self.result.obstacles
            if variations[places[0]].varied.obstructs:
                obstacles = without_findings(batch.study).obstacles
            found = (self._hazard if self.kind == "risk" else self._function)(batch, obstacles)
            readings.update(zip(places, found, strict=True))
        return [readings[place] for place in range(len(variations))]

    def _hazard(self, batch: Batch, obstacles: Sequence[Obstacle]) -> Iterator[Reading]:
        criteria = batch.model.designed.criteria
        own = [number for number, each in enumerate(criteria) if any(t.hazard == self.name for t in each.terms)]
        at_best = [None for each in obstacles if self.name in each.hazards]
        for ratios in batch.ratios[own].T.tolist():
            highest = math.nan if any(map(math.isnan, ratios)) else max(ratios, default=math.nan)
            yield Reading(highest, None, None, all_hold([*map(_holds, ratios), *at_best]))

    def _function(self, batch: Batch, obstacles: Sequence[Obstacle]) -> Iterator[Reading]:
        modes: list[Literal["low", "high"]] = ["high" if high else "low" for high in batch.high_demand(self.name)]
        achieved = list(self._achieved(batch, modes))
        at_best = [each.met for each in obstacles if self.name in each.functions]
        if self.kind == "achieved":
            function = batch.study.functions[self.name]
            for mode, design in zip(modes, achieved, strict=True):
                given = given_target(batch.study, function, mode)
                met = all_hold([is_met(given, design, mode, (), given=True), *at_best]) if given else None
                yield Reading(math.nan if design.pfd is None else design.pfd, None, design.sil, met)
            return
        joint = plain.joint if (plain := self.result.functions[self.name].target) else None
        self.proven &= bool(batch.allocation.proven.all())
        required, criteria = batch.target(self.name), self._own_criteria(batch, obstacles)
        for case, (mode, design, own) in enumerate(zip(modes, achieved, criteria, strict=True)):
            target = replace(required.target(case), joint=joint)
            met = is_met(target, design, mode, [holds for holds, _ in own], given=False)
            met = all_hold([met, *at_best, *(None for holds, in_doubt in own if holds and in_doubt)])
            pfd = math.nan if target.status == "undetermined" else target.pfd or 0.0
            yield Reading(pfd, target.status, target.sil, met)

    def _own_criteria(self, batch: Batch, obstacles: Sequence[Obstacle]) -> Iterator[list[tuple[bool | None, bool]]]:
        """For each case and each criterion that the function answers for: whether it holds, and is in doubt."""
        allocator = batch.model.allocator
        designed = {each.key: number for number, each in enumerate(batch.model.designed.criteria)}
        pairs = np.flatnonzero(allocator.pair_functions == allocator.functions[self.name])
        criteria = [allocator.bowties.criteria[number] for number in allocator.pair_criteria[pairs]]
        ratios = [batch.ratios[designed[each.key]] if each.key in designed else batch.row(0.0) for each in criteria]
        in_doubt = [bool(doubts_on(each, batch.study, obstacles)) for each in criteria]
        for case, counts in enumerate(batch.allocation.counts[pairs].T):
            yield [(_holds(float(ratios[row][case])), in_doubt[row]) for row in np.flatnonzero(counts)]

    def _achieved(self, batch: Batch, modes: Sequence[str]) -> Iterator[Achieved]:
        capability = self.result.verification.limits[self.name].get("systematic-capability")
        figures = zip(batch.pfd(self.name).tolist(), batch.pfh(self.name).tolist(), strict=True)
        for (pfd, pfh), mode, allowed in zip(figures, modes, self._architecture(batch, modes), strict=True):
            means = Means(known(pfd), known(pfh))
            yield Achieved(means.pfd, means.pfh, claimed_sil(sil_limits(means, mode, allowed, capability)), None)

    def _architecture(self, batch: Batch, modes: Sequence[str]) -> Iterator[int | None]:
        """The SIL that the architecture allows in each case, as a rate moves the SFF too. None without hardware."""
        structure, figures = batch.model.structure, batch.figures
        tags = [tag for tag in structure.tags([self.name]) if tag in structure.hardware]
        types = {tag: [each.type for each in elements_of(batch.study, tag, figures.timing.group(tag))] for tag in tags}
        rates = {
            tag: [
                np.array([batch.row(rate) for rate in (c.lambda_du, c.lambda_dd, c.lambda_sd + c.lambda_su)]).T.tolist()
                for c in figures.rates(tag).channels[: len(types[tag])]
            ]
            for tag in tags
        }

        @cache
        def limit(mode: str, *elements: tuple[Element, ...]) -> int | None:
            parts = architectures(structure, self.name, dict(zip(tags, elements, strict=True)), mode)
            return architecture_limit(structure, self.name, parts) if parts else None

        for case, mode in enumerate(modes):
            channels = (zip(types[tag], rates[tag], strict=True) for tag in tags)
            yield limit(
                mode, *(tuple(Element.from_rates(kind, *rate[case]) for kind, rate in each) for each in channels)
            )


def _holds(ratio: float) -> bool | None:
    return sil.judge(known(ratio), 1.0)
