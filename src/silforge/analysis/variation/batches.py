"""A study's figures for many cases at once. Every array has a column for each case; NaN marks a missing figure."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from silforge.analysis.allocation.demand import Demands, frequency_times
from silforge.analysis.allocation.levels import Allocation
from silforge.analysis.allocation.requirements import Requirements, defeated_in, requirements
from silforge.analysis.allocation.solver import Mask
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import Array, Value
from silforge.analysis.quantify.bowties import Bowties, Criterion, Risk
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.verification.rates import function_pfh

_NUMBERS_AT_ONCE = 1 << 19
_LEAST_BATCH = 16


def batch_size(model: Model) -> int:
    """How many cases to take together: enough to keep NumPy busy, and few enough to stay in the processor's cache."""
    width = model.designed.network.width + model.functions.network.width + len(model.study.subsystems) + 1
    return max(_NUMBERS_AT_ONCE // width, _LEAST_BATCH)


class Batch:
    """Each figure is worked out when it is first asked for. `limits` gives a criterion's limit in each case."""

    def __init__(
        self, model: Model, figures: InputValues, count: int, limits: Callable[[Criterion], Value] | None = None
    ) -> None:
        self.model, self.study, self.figures, self.count, self._limits = model, figures.study, figures, count, limits

    def solved_anew(self) -> "Batch":
        """The same cases, forgetting an `allocation` that was put in, and all that followed from it."""
        other = Batch(self.model, self.figures, self.count, self._limits)
        other.designed, other.allocated_risk = self.designed, self.allocated_risk
        other.function_evaluator = self.function_evaluator
        return other

    def row(self, value: Value) -> Array:
        """A figure with a value for each case, even if it is the same in all."""
        return np.broadcast_to(value, (self.count,))

    def _risk(self, bowties: Bowties) -> Risk:
        risk = Risk(bowties, self.figures)
        risk.term_factors = np.broadcast_to(risk.term_factors, (len(risk.term_factors), self.count))
        if self._limits and bowties.criteria:
            risk.tolerable = np.array([self.row(self._limits(criterion)) for criterion in bowties.criteria])
        return risk

    @cached_property
    def designed(self) -> Risk:
        """The bowties as designed."""
        return self._risk(self.model.designed)

    @cached_property
    def _roots(self) -> Array:
        return self.designed.evaluator.means()

    @cached_property
    def criteria(self) -> Array:
        """The value of each of `model.designed.criteria`."""
        return self.designed.sums(self._roots)

    @cached_property
    def ratios(self) -> Array:
        """Each criterion over its limit."""
        return np.asarray(self.criteria / np.maximum(self.designed.tolerable, 1e-200))

    def frequency(self, hazard: str, dimension: str | None = None, segment: str = "") -> Array:
        """How often a hazard happens as designed, or ends in one segment."""
        bowtie, total = self.model.designed.hazards[hazard], np.zeros((len(self._roots), self.count))
        for cause, roots in bowtie.causes.items():
            root = roots.passes if dimension is None else roots.segments[dimension][segment]
            chance = self._roots[:, bowtie.faults.first_root + root]
            total += frequency_times(self.designed.frequency(hazard, cause, dimension), chance)
        return self.designed.evaluator.worst(total)

    @cached_property
    def _rows(self) -> dict[object, int]:
        return {each.key: row for row, each in enumerate(self.model.designed.criteria)}

    def ratio_of(self, criterion: Criterion) -> Array:
        """A criterion of any of the model's bowties over its limit, as designed."""
        return self.ratios[self._rows[criterion.key]] if criterion.key in self._rows else self.row(0.0)

    def criteria_of(self, function: str) -> tuple[list[Criterion], Mask]:
        """The criteria that depend on an allocated function, and in which cases it answers for each."""
        allocator = self.model.allocator
        pairs = np.flatnonzero(allocator.pair_functions == allocator.functions[function])
        return [allocator.bowties.criteria[row] for row in allocator.pair_criteria[pairs]], self.allocation.counts[
            pairs
        ]

    @cached_property
    def function_evaluator(self) -> Evaluator:
        """Every function alone."""
        return Evaluator(self.model.functions.network, self.figures)

    @cached_property
    def _function_roots(self) -> Array:
        return self.function_evaluator.probability()

    def pfd(self, function: str) -> Array:
        """A function's PFD as designed."""
        return self.row(self._function_roots[self.model.functions.pfd_roots[function]])

    def pfh(self, function: str) -> Array:
        """A function's PFH as designed."""
        course = function_pfh(self.figures, function, self.high_demand(function), self.demand(function))
        return self.row(course.judged(self.figures.by_formula))

    def demand(self, function: str) -> Array:
        """The demands a year on a function."""
        return self.row(self._demands.per_yr[self._demands.rows[function]])

    @cached_property
    def allocated_risk(self) -> Risk:
        """The bowties with the allocated functions free to move."""
        bowties = self.model.allocator.bowties
        return self.designed if bowties is self.model.designed else self._risk(bowties)

    @cached_property
    def allocation(self) -> Allocation:
        """The levels of the allocated functions."""
        return self.model.allocator.solve(self.allocated_risk)

    @cached_property
    def _roots_at_target(self) -> Array:
        evaluator, events = self.allocated_risk.evaluator, self.model.allocator.allocated_events
        return evaluator.means(events.at_targets(evaluator.designed, self.allocation))

    @cached_property
    def _demands(self) -> Demands:
        at_target = (self.allocated_risk, self._roots_at_target) if self.model.allocated else None
        return Demands((self.designed, self._roots), at_target)

    def high_demand(self, function: str) -> Mask:
        """Where the function is not in low demand."""
        return np.broadcast_to(self._demands.high[self._demands.rows[function]], (self.count,))

    @cached_property
    def _requirements(self) -> Requirements:
        solved = self.model.problem, self.allocated_risk, self.allocation
        return requirements(*solved, self._demands, defeated_in(*solved))

    def target(self, function: str) -> Requirements:
        """An allocated function's target."""
        return self._requirements.of(self.model.allocator.functions[function])
