"""What a plain run would say of one function in each case of a batch, architecture and obstacles included."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

import numpy as np

from silforge.analysis.allocation.requirements import given_target, is_met
from silforge.analysis.quantify.arrays import known
from silforge.analysis.quantify.hardware import as_given
from silforge.analysis.results.study import Achieved, FunctionResult, Obstacle, Result, Target, all_hold
from silforge.analysis.results.verification import Means
from silforge.analysis.variation.batches import Batch
from silforge.analysis.variation.doubts import doubts_on
from silforge.analysis.verification.achieved import architectures, claimed_sil, sil_limits
from silforge.analysis.verification.architecture import Element, architecture_limit, elements_of
from silforge.methods import sil


def function_cases(result: Result, batch: Batch, name: str, obstacles: Sequence[Obstacle]) -> Iterator[FunctionResult]:
    """`result` is that of the study as designed. Screening and the reasons for a target are left out, and so is a PFH
    on which no verdict rests."""
    modes: list[Literal["low", "high"]] = ["high" if high else "low" for high in batch.high_demand(name)]
    designs, function = list(_achieved(result, batch, name, modes)), batch.study.functions[name]
    against = tuple(each for each in obstacles if name in each.functions)
    targets: list[Target | None]
    if function.allocated:
        targets = list(_allocated(result, batch, name, list(zip(designs, modes, strict=True)), obstacles))
    else:
        targets = [
            (given := given_target(batch.study, function, mode))
            and replace(given, met=is_met(given, design, mode, (), given=True))
            for design, mode in zip(designs, modes, strict=True)
        ]
    for design, target, demand, mode in zip(designs, targets, batch.demand(name).tolist(), modes, strict=True):
        if target and against:
            target = replace(target, met=all_hold([target.met, *(each.met for each in against)]))
        yield FunctionResult(design, target, known(demand), mode, (), obstacles=against)


def _allocated(
    result: Result, batch: Batch, name: str, designs: Sequence[tuple[Achieved, str]], obstacles: Sequence[Obstacle]
) -> Iterator[Target]:
    joint = plain.joint if (plain := result.functions[name].target) else None
    required, (criteria, counts) = batch.target(name), batch.criteria_of(name)
    ratios = [batch.ratio_of(each).tolist() for each in criteria]
    in_doubt = [bool(doubts_on(each, batch.study, obstacles)) for each in criteria]
    for case, (design, mode) in enumerate(designs):
        own = [(holds(ratios[row][case]), in_doubt[row]) for row in np.flatnonzero(counts[:, case])]
        target = replace(required.target(case), joint=joint)
        met = is_met(target, design, mode, [each for each, _ in own], given=False)
        yield replace(target, met=all_hold([met, *(None for each, doubted in own if each and doubted)]))


def _achieved(result: Result, batch: Batch, name: str, modes: Sequence[str]) -> Iterator[Achieved]:
    limits, given = result.verification.limits[name], batch.study.functions[name].target
    pfhs = batch.pfh(name).tolist() if "high" in modes or (given and given.pfh) else [np.nan] * batch.count
    as_designed = batch.figures.read is as_given and (modes[0] == "low") == (result.functions[name].mode == "low")
    allowed = [limits.get("architecture")] if as_designed else _architecture(batch, name, modes)
    for pfd, pfh, mode, architecture in zip(batch.pfd(name).tolist(), pfhs, modes, allowed, strict=True):
        means = Means(known(pfd), known(pfh))
        level = claimed_sil(sil_limits(means, mode, architecture, limits.get("systematic-capability")))
        yield Achieved(means.pfd, means.pfh, level, None)


def _architecture(batch: Batch, name: str, modes: Sequence[str]) -> list[int | None]:
    """The SIL that the architecture allows in each case, as a rate moves the SFF too. None without hardware."""
    structure, figures = batch.model.structure, batch.figures
    tags = [tag for tag in structure.tags([name]) if tag in structure.hardware]
    types = {tag: [each.type for each in elements_of(batch.study, tag, figures.timing.group(tag))] for tag in tags}
    columns = [
        batch.row(rate)
        for tag in tags
        for each in figures.rates(tag).channels[: len(types[tag])]
        for rate in (each.lambda_du, each.lambda_dd, each.lambda_sd + each.lambda_su)
    ]

    @cache
    def limit(mode: str, *rates: float) -> int | None:
        threes = zip(*[iter(rates)] * 3, strict=True)
        elements = {tag: [Element.from_rates(kind, *next(threes)) for kind in types[tag]] for tag in tags}
        parts = architectures(structure, name, elements, mode)
        return architecture_limit(structure, name, parts) if parts else None

    return list(map(limit, modes, *(each.tolist() for each in columns)))


def holds(ratio: float) -> bool | None:
    """Whether a figure over its limit is within 1; None while it is missing."""
    return sil.judge(known(ratio), 1.0)
