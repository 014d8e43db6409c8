"""A function's PFH: the sum over the parts of which each fails it alone."""

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.quantify.arrays import Value, plain
from silforge.analysis.quantify.courses import Course
from silforge.analysis.quantify.input_values import InputValues
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.logic import Logic


def function_pfh(figures: InputValues, name: str, high: bool | NDArray[np.bool_], demand_per_yr: Value) -> Course:
    """By the formulas, and as a mean over time.

    In high demand a failure is soon found, so lying failed does not lower the mean; and the demands that meet a bypass
    count too, at their rate times its share of time.
    """
    structure = figures.structure
    if not any(tag in structure.hardware or figures.study.part(tag).pfh is not None for tag in structure.tags([name])):
        return Course(np.nan)
    terms = [figures.unrounded.term(logic) for logic in structure.series_terms(name)]
    formula, mean = sum(term.rate.formula for term in terms), sum(term.rate.over_time for term in terms)
    if np.any(high):
        mean = np.where(high, sum(term.rate_while_working.over_time for term in terms), mean)
        if share := bypassed_share(figures, name):
            formula, mean = (
                each + np.where(high, share * demand_per_yr / HOURS_PER_YEAR, 0.0) for each in (formula, mean)
            )
    return Course(plain(formula), lambda times: np.reshape(mean, (1, -1)), over_time=plain(mean))


def bypassed_share(figures: InputValues, name: str) -> float:
    """The share of time for which one bypass alone keeps a function, or a subsystem, from acting."""
    structure = figures.structure
    if name in structure.hardware:
        group = figures.group(name)
        return group.bypass + sum(share for share, left in group.in_turn if left is None)
    logic = structure.logic(name)
    return figures.bypass(name) + (_in_series(figures, logic) if logic else 0.0)


def _in_series(figures: InputValues, logic: Logic) -> float:
    if logic.op == "name":
        return bypassed_share(figures, logic.name)
    shares = sorted(_in_series(figures, term) for term in logic.terms)
    if logic.op == "and" or (logic.op == "atleast" and logic.count == len(shares)):
        return sum(shares)
    common = set.intersection(*(set(figures.structure.reach(term.names())) for term in logic.terms))
    return min(sum(map(figures.bypass, common)), shares[0])
