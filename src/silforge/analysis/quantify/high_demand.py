"""What is left of hidden failures in high demand, where a demand on which a function fails reveals that failure."""

import math
from collections.abc import Iterator

import numpy as np

from silforge.analysis.quantify.arrays import Value
from silforge.analysis.quantify.courses import Course, combined
from silforge.analysis.quantify.revealing import revealing_functions
from silforge.analysis.quantify.tag_values import TagValues
from silforge.analysis.quantify.terms import Term
from silforge.methods.high_demand import chance_on_demand
from silforge.methods.sil import HOURS_PER_YEAR, is_high_demand
from silforge.study.logic import Logic
from silforge.study.sections.model import Cause
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_names


def revealing_demand(figures: TagValues, name: str) -> Value:
    """The demands a year that can be relied on to find a function's failure; 0 where it is not in high demand.

    A demand that comes only while an earlier layer lies failed between its tests finds nothing the rest of the time,
    so it does not count; nor does an attack, nor a cause that itself fails the function.
    """
    return figures.kept((name, "revealing"), lambda: _revealing_demand(figures, name))


def _revealing_demand(figures: TagValues, name: str) -> Value:
    study, function = figures.study, figures.study.functions[name]
    vital = {*figures.structure.series_functions(name), *(term.name for term in figures.structure.series_terms(name))}
    total: Value = 0.0
    for key in figures.structure.hazards_of.get(name, ()):
        hazard = study.hazards[key]
        for cause in (cause for cause in hazard.paths.values() if cause.kind != "attack"):
            if (name in cause.layers or name in mitigation_names(hazard)) and vital.isdisjoint(cause.fails):
                earlier = cause.layers[: cause.layers.index(name)] if name in cause.layers else cause.layers
                if any(figures.timing.schedules(layer) and layer not in cause.fails for layer in earlier):
                    continue
                passing = figures.frequency(key, cause) * figures.enabling(cause)
                passing = passing * (1.0 if name in cause.layers else figures.modifiers(cause))
                total = total + np.nan_to_num(passing * math.prod(_passes(figures, each, cause) for each in earlier))
    demand = np.fmax(total, figures.given(function.demand))
    return np.where(is_high_demand(demand) | (function.mode not in (None, "low")), demand, 0.0)


def finders(figures: TagValues) -> dict[str, dict[str, set[Logic]]]:
    """For each hardware tag: the functions whose demands find its failures, each with its parts that hold the tag."""

    def found() -> dict[str, dict[str, set[Logic]]]:
        structure = figures.structure
        by_tag: dict[str, dict[str, set[Logic]]] = {}
        for name, demanded in revealing_functions(structure).items():
            if name in demanded and np.any(revealing_demand(figures, name)):
                for part in structure.series_terms(name):
                    for tag in filter(structure.hardware.__contains__, structure.tags(part.names())):
                        by_tag.setdefault(tag, {}).setdefault(name, set()).add(part)
        return by_tag

    return figures.kept("finders", found)


def tied_by_demands(structure: Structure) -> Iterator[tuple[str, str]]:
    """Each function, with each function in high demand that finds failures of its tags and so bears on its PFH."""
    by_tag = finders(TagValues(structure.study, structure=structure)) if structure.hardware else {}
    for name in structure.study.functions if by_tag else ():
        others = dict.fromkeys(finder for tag in structure.tags([name]) for finder in by_tag.get(tag, ()))
        yield from ((name, finder) for finder in others if finder != name)


def _passes(figures: TagValues, layer: str, cause: Cause) -> Value:
    """No more than the chance that a layer lets a demand through, if it has no tests, whatever is allocated."""
    structure = figures.structure
    inside = structure.reach([layer])
    if layer in cause.fails:
        return 1.0
    functions = figures.study.functions
    moving = any(name in structure.shares or (name in functions and functions[name].allocated) for name in inside)
    if moving or not structure.is_series(layer):
        return 0.0
    pfds = np.array(
        np.broadcast_arrays(
            0.0, *(figures.tag(b)[0].formula for b in structure.blocks([layer]) if b not in structure.votes)
        )
    )
    return np.asarray(
        1 - (1 - pfds).prod(axis=0) if structure.groups_of.keys().isdisjoint(inside) else pfds.max(axis=0)
    )


def unrevealed(whole: Term, hidden: Term, demand_per_yr: Value) -> Course:
    """The share of a part's PFD that is still there when a demand comes.

    `hidden` is the same part with only its hidden failures. All else counts in full: bypasses, the repair of detected
    failures, given PFDs, and a hidden failure that needs one of those beside it.
    """
    timing = whole.figures.timing
    repair_h = max(tests.repair_h for name in whole.logic.names() for tests in timing.schedules(name))

    def share(pfd: Value, hidden_pfd: Value, rate: Value) -> Value:
        found = hidden_pfd - chance_on_demand(hidden_pfd, rate, demand_per_yr / HOURS_PER_YEAR, repair_h)
        return np.clip(1 - np.where(demand_per_yr > 0, found, 0.0) / np.maximum(pfd, 1e-300), 0.0, 1.0)

    return combined(share, [whole.pfd, hidden.pfd, hidden.rate_while_working], whole.timeline)
