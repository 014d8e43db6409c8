"""How often each function is called on, and the demand mode that follows."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from silforge.analysis.allocation.solver import Mask
from silforge.analysis.quantify.arrays import Array, Value, known, stack
from silforge.analysis.quantify.bowties import Risk
from silforge.methods.sil import Measure, is_high_demand
from silforge.study.uses import mitigation_names

Mode = Literal["low", "high", "continuous"]


def measure_of(mode: str) -> Measure:
    """The figure that sets a function's SIL: the PFD in low demand, and otherwise the PFH."""
    return "pfd" if mode == "low" else "pfh"


@dataclass(frozen=True)
class Demand:
    """One function's demands a year, and its mode."""

    per_yr: float | None
    mode: Mode


class Demands:
    """The demand on every function. Arrays have a row for each function, in the study's order, and a column for each
    sample; NaN is a demand that is not known."""

    def __init__(self, designed: tuple[Risk, Array], at_target: tuple[Risk, Array] | None) -> None:
        """Each argument is a risk with the means of its roots."""
        figures = designed[0].figures
        self.functions = functions = figures.study.functions
        self.rows = {name: row for row, name in enumerate(functions)}
        as_designed = _from_hazards(*designed, self.rows)
        self.at_target = _from_hazards(*at_target, self.rows) if at_target else as_designed
        stated = stack([figures.given(function.demand) for function in functions.values()])
        self.per_yr: Array = np.fmax(np.fmax(as_designed, self.at_target), stated)
        """The highest of the demands as designed, at the targets, and as the study states it."""
        declared = np.array([function.mode not in (None, "low") for function in functions.values()], dtype=bool)
        self.high: Mask = is_high_demand(self.per_yr) | declared[:, None]

    def of(self, name: str) -> Demand:
        """One function's demand in the first sample."""
        row, declared = self.rows[name], self.functions[name].mode
        mode: Mode = "continuous" if declared == "continuous" else "high" if self.high[row, 0] else "low"
        return Demand(known(self.per_yr[row, 0]), mode)


def _from_hazards(risk: Risk, means: Array, rows: dict[str, int]) -> Array:
    """What passes the earlier layers or, for mitigation, the hazard.

    While a figure is missing it is NaN, unless the part that is known is a high demand already.
    """
    figures, structure = risk.figures, risk.bowties.structure
    terms: list[tuple[int, int, Value]] = []
    for name, bowtie in risk.bowties.hazards.items():
        first = bowtie.faults.first_root
        mitigating = [used for used in structure.reach(mitigation_names(bowtie.hazard)) if used in rows]
        for key, roots in bowtie.causes.items():
            cause = bowtie.hazard.paths[key]
            enabled = figures.frequency(name, cause) * figures.enabling(cause)
            terms += [(rows[function], first + root, enabled) for function, root in roots.demands.items()]
            for function in (function for function in mitigating if function not in roots.demands):
                terms.append((rows[function], first + roots.passes, enabled * figures.modifiers(cause)))
    called, root_of = (np.array([term[i] for term in terms], dtype=np.intp) for i in (0, 1))
    parts = frequency_times(stack([term[2] for term in terms]), means[:, root_of]).swapaxes(0, 1)
    sums, missing = np.zeros((len(rows), *parts.shape[1:])), np.zeros((len(rows), parts.shape[2]), dtype=bool)
    np.add.at(sums, called, np.nan_to_num(parts))
    np.logical_or.at(missing, called, np.isnan(parts[:, 0]))
    at_least = risk.evaluator.worst(sums.swapaxes(0, 1))
    missing[np.setdiff1d(np.arange(len(rows)), called)] = True
    return np.where(missing & ~is_high_demand(at_least), np.nan, at_least)


def frequency_times(frequency: Value, chance: Array) -> Array:
    """What cannot happen is 0 even while its frequency is missing."""
    return np.where(chance == 0, 0.0, frequency * chance)
