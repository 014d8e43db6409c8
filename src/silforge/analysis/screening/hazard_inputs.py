"""The demand and the consequence that a function's hazards give to a risk graph or matrix."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from silforge.analysis.allocation.hazards import Frequencies
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.results.study import FunctionResult
from silforge.methods import classes
from silforge.methods.sil import within
from silforge.study.uses import mitigation_names


class Call(NamedTuple):
    """One cause of one hazard, without the function that is assessed."""

    hazard: str
    initiating: float
    """Per year, with its enabling conditions."""
    modifiers: float
    chances: dict[str, float]
    """For each segment to which it can lead: that the other layers fail, and it ends there."""
    layers: int
    """The other layers that earn credit."""


class Harm(NamedTuple):
    """All that ends in one segment or a worse one. Frequencies are per year."""

    segment: str
    hazards: tuple[str, ...]
    initiating: float
    demand: float
    layers: int


def calls_on(
    figures: InputValues, functions: Mapping[str, FunctionResult], name: str, dimension: str
) -> Iterator[Call]:
    """The causes that call on a function. Other functions count as designed, and not at all without a design."""
    study, structure = figures.study, figures.structure
    hazards = [each for each in structure.hazards_of.get(name, ()) if dimension in study.hazards[each].consequences]
    if not hazards:
        return
    undesigned = (
        other
        for other, each in functions.items()
        if each.achieved.pfd is None and (each.target or study.functions[other].assessments)
    )
    options = CircuitOptions(missing=frozenset([name, *undesigned]))
    risk = Risk(Bowties(structure, options, hazards=hazards, worksheet=True), figures)
    without = Frequencies(risk, risk.evaluator.designed)
    for hazard, bowtie in risk.bowties.hazards.items():
        for key, cause in bowtie.hazard.paths.items():
            if name in structure.reach([*cause.layers, *mitigation_names(bowtie.hazard)]):
                roots = bowtie.causes[key]
                chances = {segment: without.chance(hazard, root) for segment, root in roots.segments[dimension].items()}
                yield Call(
                    hazard,
                    float(figures.frequency(hazard, cause) * figures.enabling(cause)),
                    float(figures.modifiers(cause, dimension)),
                    {segment: chance for segment, chance in chances.items() if chance},
                    _credited(list(without.layers(hazard, cause).values()), without.chance(hazard, roots.passes)),
                )


def _credited(pfds: Sequence[float], all_fail: float) -> int:
    """Each layer that gives a tenfold reduction, but no more of them than they give decades together."""
    count = sum(map(classes.earns_credit, pfds))
    return next((each for each in range(count, 0, -1) if within(all_fail, classes.LEAST_CREDIT**each)), 0)


def harms(found: Sequence[Call], worst_first: Sequence[str], with_modifiers: bool) -> Iterator[Harm]:
    """One for each segment that can be reached. A frequency is NaN while a figure is missing."""
    for place, segment in enumerate(worst_first, 1):
        ways = [
            (each, each.initiating * (each.modifiers if with_modifiers else 1.0), chance)
            for each in found
            if (chance := sum(each.chances.get(worse, 0.0) for worse in worst_first[:place]))
        ]
        ways = [way for way in ways if way[1]]
        if any(segment in each.chances for each, _, _ in ways):
            yield Harm(
                segment,
                tuple(dict.fromkeys(each.hazard for each, _, _ in ways)),
                math.fsum(frequency for _, frequency, _ in ways),
                math.fsum(frequency * chance for _, frequency, chance in ways),
                min(each.layers for each, _, _ in ways),
            )
