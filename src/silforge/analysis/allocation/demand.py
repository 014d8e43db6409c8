"""How often each function is called on, and the demand mode that follows."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Literal, NamedTuple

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
    as_designed: float | None = None


class Calls(NamedTuple):
    """Each way in which a cause of a hazard calls on a function."""

    hazards: list[str]
    functions: list[str]
    per_yr: Array
    """Of shape (calls, means, samples)."""

    def made_by(self, hazards: Container[str]) -> "Calls":
        """Those of some hazards."""
        kept = np.array([hazard in hazards for hazard in self.hazards], dtype=bool)
        return Calls(list(compress(self.hazards, kept)), list(compress(self.functions, kept)), self.per_yr[kept])

    def joined(self, other: "Calls") -> "Calls":
        """These and some others."""
        shape = np.broadcast_shapes(self.per_yr.shape[1:], other.per_yr.shape[1:])
        per_yr = np.concatenate([np.broadcast_to(each.per_yr, (len(each.per_yr), *shape)) for each in (self, other)])
        return Calls(self.hazards + other.hazards, self.functions + other.functions, per_yr)


class Demands:
    """The demand on every function. Arrays have a row for each function, in the study's order, and a column for each
    sample; NaN is a demand that is not known."""

    def __init__(
        self, designed: tuple[Risk, Array], at_target: tuple[Risk, Array] | None, elsewhere: Sequence[Calls] = ()
    ) -> None:
        """The first two are risks with the means of their roots. For a part of a study, `elsewhere` has the `calls`
        of the other hazards."""
        figures = designed[0].figures
        self.functions = functions = figures.study.functions
        self.rows = {name: row for row, name in enumerate(functions)}
        now = _calls(*designed)
        self.calls = [now, _calls(*at_target) if at_target else now]
        """As designed, and at the targets."""
        if elsewhere:
            self.calls = list(map(Calls.joined, self.calls, elsewhere))
        as_designed, self.at_target = (_summed(each, designed[0], self.rows) for each in self.calls)
        stated = stack([figures.given(function.demand) for function in functions.values()])
        self.as_designed: Array = np.fmax(as_designed, stated)
        self.per_yr: Array = np.fmax(self.as_designed, self.at_target)
        """The highest of the demands as designed, at the targets, and as the study states it."""
        declared = np.array([function.mode not in (None, "low") for function in functions.values()], dtype=bool)
        self.high: Mask = is_high_demand(self.per_yr) | declared[:, None]

    def of(self, name: str) -> Demand:
        """One function's demand in the first sample."""
        row, declared = self.rows[name], self.functions[name].mode
        mode: Mode = "continuous" if declared == "continuous" else "high" if self.high[row, 0] else "low"
        return Demand(known(self.per_yr[row, 0]), mode, known(self.as_designed[row, 0]))


def _calls(risk: Risk, means: Array) -> Calls:
    """What passes the earlier layers or, for mitigation, the hazard."""
    figures, structure = risk.figures, risk.bowties.structure
    terms: list[tuple[str, str, int, Value]] = []
    for name, bowtie in risk.bowties.hazards.items():
        first = bowtie.faults.first_root
        mitigating = [
            used for used in structure.reach(mitigation_names(bowtie.hazard)) if used in figures.study.functions
        ]
        for key, roots in bowtie.causes.items():
            cause = bowtie.hazard.paths[key]
            enabled = figures.frequency(name, cause) * figures.enabling(cause)
            terms += [(name, function, first + root, enabled) for function, root in roots.demands.items()]
            for function in (function for function in mitigating if function not in roots.demands):
                terms.append((name, function, first + roots.passes, enabled * figures.modifiers(cause)))
    chances = means[:, np.array([term[2] for term in terms], dtype=np.intp)]
    per_yr = frequency_times(stack([term[3] for term in terms]), chances).swapaxes(0, 1)
    return Calls([term[0] for term in terms], [term[1] for term in terms], per_yr)


def _summed(calls: Calls, risk: Risk, rows: dict[str, int]) -> Array:
    """While a figure is missing a demand is NaN, unless the part that is known is a high demand already."""
    called = np.array([rows.get(name, -1) for name in calls.functions], dtype=np.intp)
    called, parts = called[called >= 0], calls.per_yr[called >= 0]
    sums, missing = np.zeros((len(rows), *parts.shape[1:])), np.zeros((len(rows), parts.shape[2]), dtype=bool)
    np.add.at(sums, called, np.nan_to_num(parts))
    np.logical_or.at(missing, called, np.isnan(parts[:, 0]))
    at_least = risk.evaluator.worst(sums.swapaxes(0, 1))
    missing[np.bincount(called, minlength=len(rows)) == 0] = True
    return np.where(missing & ~is_high_demand(at_least), np.nan, at_least)


def frequency_times(frequency: Value, chance: Array) -> Array:
    """What cannot happen is 0 even while its frequency is missing."""
    return np.where(chance == 0, 0.0, frequency * chance)
