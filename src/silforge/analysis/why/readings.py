"""What a sensitivity analysis reads off each case: a figure, a SIL and a verdict."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from silforge.analysis.allocation.requirements import given_target, is_met
from silforge.analysis.model import Model
from silforge.analysis.quantify.hardware import group_of
from silforge.analysis.quantify.input_values import known
from silforge.analysis.results.study import Achieved, Result, Status, all_hold
from silforge.analysis.results.verification import Means
from silforge.analysis.variation.batches import Batch
from silforge.analysis.verification.achieved import claimed_sil, sil_limits, verify
from silforge.analysis.verification.architecture import Architecture, Element, architecture_limit, route_of
from silforge.analysis.verification.subsystems import verify_subsystem
from silforge.analysis.why.varied_inputs import Variation, VariedStudy, VariedValues
from silforge.methods import sil

Subject = Literal["target", "achieved", "risk"]


class Reading(NamedTuple):
    """One case. The SIL is the required one for a target, and else the achieved one."""

    figure: float
    status: Status | None
    sil: int | None
    met: bool | None


def is_verified_in_full(result: Result, name: str, mode: str | None = None) -> bool:
    """Whether a function's verdict needs a PFH that is no plain sum; in the mode of the plain run, if none is given."""
    given = result.study.functions[name].target
    by_pfh = (mode or result.functions[name].mode) != "low" or (given is not None and given.pfh is not None)
    return by_pfh and not result.structure.is_series(name)


class VerdictReader:
    """Reads one function or hazard. Its verdict is that of a plain run, architecture included."""

    def __init__(self, result: Result, varied_study: VariedStudy, kind: Subject, name: str) -> None:
        self.result, self.varied_study, self.kind, self.name = result, varied_study, kind, name
        self.proven = True
        """Whether every target so far is known to be the highest that is safe."""

    def read(self, variations: Sequence[Variation]) -> list[Reading]:
        """A reading for each variation."""
        readings: dict[int, Reading] = {}
        for places, batch in self.varied_study.batches(variations):
            batched = [variations[place] for place in places]
            found = self._hazard(batch) if self.kind == "risk" else self._function(batch, batched)
            readings.update(zip(places, found, strict=True))
        return [readings[place] for place in range(len(variations))]

    def _hazard(self, batch: Batch) -> Iterator[Reading]:
        criteria = batch.model.designed.criteria
        own = [number for number, each in enumerate(criteria) if any(t.hazard == self.name for t in each.terms)]
        for ratios in batch.ratios[own].T.tolist():
            highest = math.nan if any(map(math.isnan, ratios)) else max(ratios, default=math.nan)
            yield Reading(highest, None, None, all_hold(map(_holds, ratios)))

    def _function(self, batch: Batch, variations: Sequence[Variation]) -> Iterator[Reading]:
        modes: list[Literal["low", "high"]] = ["high" if high else "low" for high in batch.high_demand(self.name)]
        achieved = list(self._achieved(batch, variations, modes))
        if self.kind == "achieved":
            function = batch.study.functions[self.name]
            for mode, design in zip(modes, achieved, strict=True):
                given = given_target(batch.study, function, mode)
                met = is_met(given, design, mode, (), given=True) if given else None
                yield Reading(math.nan if design.pfd is None else design.pfd, None, design.sil, met)
            return
        joint = plain.joint if (plain := self.result.functions[self.name].target) else None
        self.proven &= bool(batch.allocation.proven.all())
        required = batch.target(self.name)
        for case, (mode, design, own) in enumerate(zip(modes, achieved, self._own_criteria(batch), strict=True)):
            target = replace(required.target(case), joint=joint)
            met = is_met(target, design, mode, own, given=False)
            pfd = math.nan if target.status == "undetermined" else target.pfd or 0.0
            yield Reading(pfd, target.status, target.sil, met)

    def _own_criteria(self, batch: Batch) -> Iterator[list[bool | None]]:
        """For each case, whether each criterion for which the function answers holds as designed."""
        allocator = batch.model.allocator
        designed = {each.key: number for number, each in enumerate(batch.model.designed.criteria)}
        pairs = np.flatnonzero(allocator.pair_functions == allocator.functions[self.name])
        keys = [allocator.bowties.criteria[number].key for number in allocator.pair_criteria[pairs]]
        ratios = np.array([batch.ratios[designed[key]] if key in designed else batch.row(0.0) for key in keys])
        for case, counts in enumerate(batch.allocation.counts[pairs].T):
            yield [_holds(ratio) for ratio in ratios[counts, case].tolist()] if keys else []

    @cached_property
    def _elements(self) -> dict[str, Sequence[Element]]:
        study = self.varied_study.study
        blocks = self.varied_study.model.structure.blocks([self.name])
        hardware = [name for name in blocks if name in study.subsystems and study.subsystems[name].is_hardware]
        return {name: verify_subsystem(study, name).elements for name in hardware}

    def _achieved(self, batch: Batch, variations: Sequence[Variation], modes: Sequence[str]) -> Iterator[Achieved]:
        capability = self.result.verification.limits[self.name].get("systematic-capability")
        figures = zip(batch.pfd(self.name).tolist(), batch.pfh(self.name).tolist(), strict=True)
        for (pfd, pfh), variation, mode, allowed in zip(
            figures, variations, modes, self._architecture(batch, modes), strict=True
        ):
            if is_verified_in_full(self.result, self.name, mode):
                study = self.varied_study.changed(variation)
                verified = verify(Model(study).functions, VariedValues(study), dict.fromkeys(study.functions, mode))
                yield Achieved(known(pfd), *verified.achieved[self.name], None)
                continue
            means = Means(known(pfd), known(pfh))
            yield Achieved(means.pfd, means.pfh, claimed_sil(sil_limits(means, mode, allowed, capability)), None)

    def _architecture(self, batch: Batch, modes: Sequence[str]) -> Iterator[int | None]:
        """The SIL that the architecture allows in each case, as a rate moves the SFF too. None without hardware."""
        study = batch.study
        groups = {name: group_of(study, name, batch.figures.read) for name in self._elements}
        rates = {
            name: [
                np.array([batch.row(rate) for rate in (c.lambda_du, c.lambda_dd, c.lambda_sd + c.lambda_su)]).T.tolist()
                for c in group.channels[: len(self._elements[name])]
            ]
            for name, group in groups.items()
        }
        for case, mode in enumerate(modes):
            parts = {}
            for name, group in groups.items():
                elements = [
                    Element.from_rates(element.type, *channel[case])
                    for element, channel in zip(self._elements[name], rates[name], strict=True)
                ]
                route = route_of(study, self.name, elements)
                parts[name] = Architecture(elements, group.n - group.k, route, mode != "low")
            yield architecture_limit(batch.model.structure, self.name, parts) if parts else None


def _holds(ratio: float) -> bool | None:
    return sil.judge(known(ratio), 1.0)
