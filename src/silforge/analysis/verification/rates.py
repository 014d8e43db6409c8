"""A function's PFH: the sum over the parts of which each fails it alone."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.quantify.arrays import Value, plain
from silforge.analysis.quantify.courses import Course
from silforge.analysis.quantify.high_demand import finders, revealing_demand
from silforge.analysis.quantify.input_values import InputValues
from silforge.methods.common_cause import own_part
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.logic import Logic


def function_pfh(figures: InputValues, name: str, high: bool | NDArray[np.bool_], demand_per_yr: Value) -> Course:
    """By the formulas, and as a mean over time.

    In high demand, its own or that of a function with the same tags, a failure is soon found, so lying failed does not
    lower the mean. In its own, the demands count too that it fails because of a bypass.
    """
    structure = figures.structure
    if not any(tag in structure.hardware or figures.study.part(tag).pfh is not None for tag in structure.tags([name])):
        return Course(np.nan)
    parts = structure.series_terms(name)
    formula = sum(figures.unrounded.term(logic).rate.formula for logic in parts)
    mean = sum(_mean_rate(figures, logic, high) for logic in parts)
    if np.any(high) and (shares := _bypassed_shares(figures, name)):
        formula, mean = (
            each + np.where(high, share * demand_per_yr / HOURS_PER_YEAR, 0.0)
            for each, share in zip((formula, mean), shares, strict=True)
        )
    return Course(plain(formula), lambda times: np.reshape(mean, (1, -1)), over_time=plain(mean))


def _mean_rate(figures: InputValues, logic: Logic, high: bool | NDArray[np.bool_]) -> Value:
    """One part's. Where demands on another part restore only some of its tags, it works again with little to spare.

    So for as long as tests alone would leave it failed, any new failure of such a tag is taken to fail it anew.
    """
    term, tags, found = figures.unrounded.term(logic), figures.structure.tags(logic.names()), finders(figures)

    def in_high_demand(functions: Iterable[str]) -> NDArray[np.bool_]:
        """In each sample, whether any of them is."""
        return np.asarray(sum(revealing_demand(figures, name) for name in functions)) > 0

    if not np.any(high) and found.keys().isdisjoint(tags):
        return term.rate.over_time
    soon_found = np.logical_or(high, in_high_demand({name for tag in tags for name in found.get(tag, ())}))
    mean = np.where(soon_found, term.rate_while_working.over_time, term.rate.over_time)
    for tag in tags if len(tags) > 1 else ():
        if others := [name for name, parts in found.get(tag, {}).items() if parts - {logic}]:
            failing = sum(each.lambda_du + each.lambda_dd for each in figures.group(tag).channels)
            mean = mean + term.pfd.over_time * failing * in_high_demand(others)
    return mean


def _bypassed_shares(figures: InputValues, name: str) -> tuple[Value, Value] | None:
    """The share of time for which a function would work but for a bypass: by the formulas, and over time.

    That is the bypass of a whole part, and that of one channel while the others are failed. None if it has no bypass.
    """
    structure = figures.structure
    whole = sum(map(figures.bypass, structure.series_functions(name)))
    terms = [logic for logic in structure.series_terms(name) if _has_bypass(figures, logic)]
    if not whole and not terms:
        return None
    formula = mean = whole
    for logic in terms:
        pfd, in_service = (each.term(logic).pfd for each in (figures.unrounded, figures.in_service))
        least = figures.bypass(logic.name) if logic.op == "name" else 0.0  # it holds where a PFD is not given, too
        formula = formula + np.fmax(own_part(pfd.formula, in_service.formula), least)
        mean = mean + np.fmax(own_part(pfd.over_time, in_service.over_time), least)
    return formula, mean


def _has_bypass(figures: InputValues, logic: Logic) -> bool:
    inside = figures.structure.reach(logic.names())
    groups = (figures.rates(name) for name in inside if name in figures.structure.hardware)
    return any(map(figures.bypass, inside)) or any(group.in_turn for group in groups)
