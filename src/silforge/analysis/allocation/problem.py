"""The allocation of a study as a problem that can be solved for any figures."""

from functools import cached_property

import numpy as np

from silforge.analysis.allocation.allocator import AllocatedEvents, Allocation, Allocator
from silforge.analysis.quantify.bowties import Bowties
from silforge.analysis.quantify.circuits import CircuitOptions
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import Array, InputValues
from silforge.analysis.quantify.network import Evaluator
from silforge.study.structure import Structure


class AllocationProblem:
    """The hazards with the allocated functions free to move. Proportions of least cost follow the given figures."""

    def __init__(self, structure: Structure, *, common_cause: bool = True, worksheet: bool = True) -> None:
        self.structure, self.study = structure, structure.study
        options = CircuitOptions(allocating=True, common_cause=common_cause)
        self.allocator = Allocator(Bowties(structure, options, worksheet=worksheet))
        blocks = map(self.study.part, (*self.study.subsystems, *self.study.functions))
        if len(structure.allocated) > 1 and any(block.cost for block in blocks):
            from silforge.analysis.allocation.proportions import set_least_cost_proportions

            set_least_cost_proportions(self.allocator, InputValues(self.study))

    @cached_property
    def _functions(self) -> tuple[FunctionNetwork, AllocatedEvents]:
        over_time = self.study.settings.hardware_model == "time-dependent"
        options = self.allocator.bowties.options
        functions = FunctionNetwork(self.structure, self.structure.allocated, options, over_time)
        return functions, AllocatedEvents(self.structure, self.allocator.functions, functions.network)

    def function_pfds(self, figures: InputValues, level: Array) -> Array:
        """The whole PFD of each allocated function at these levels; both are of shape (functions, samples)."""
        functions, allocated = self._functions
        evaluator = Evaluator(functions.network, figures)
        probabilities = evaluator.probability(allocated.inputs(evaluator.designed, level[allocated.functions]))
        return probabilities[list(functions.pfd_roots.values())]

    def target_pfds(self, figures: InputValues, allocation: Allocation) -> tuple[Array, Array]:
        """`target.pfd` and `target.function_pfd` of each allocated function, wherever it is required."""
        whole = self.function_pfds(figures, allocation.level)
        return np.where(self.allocator.has_shares, allocation.level, whole), whole
