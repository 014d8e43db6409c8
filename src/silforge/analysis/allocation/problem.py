"""The allocation of a study as a problem that can be solved for any figures."""

from collections.abc import Collection
from functools import cached_property

import numpy as np

from silforge.analysis.allocation.allocator import Allocator
from silforge.analysis.allocation.levels import AllocatedEvents, Allocation
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Bowties
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.study.structure import Structure


class AllocationProblem:
    """The hazards with the allocated functions free to move. Proportions of least cost follow the given figures."""

    def __init__(
        self, structure: Structure, *, common_cause: bool = True, hazards: Collection[str] | None = None
    ) -> None:
        """With `hazards` it gives only the targets of their functions, and no worksheet."""
        self.structure, self.study = structure, structure.study
        options = CircuitOptions(allocating=True, common_cause=common_cause)
        self.allocator = Allocator(Bowties(structure, options, hazards=hazards, worksheet=hazards is None))
        used = {name for bowtie in self.allocator.bowties.hazards.values() for name in bowtie.faults.names}
        self._asked = [name for name in structure.allocated if hazards is None or name in used]
        blocks = map(self.study.part, (*self.study.subsystems, *self.study.functions))
        if len(structure.allocated) > 1 and any(block.cost for block in blocks):
            from silforge.analysis.allocation.proportions import set_least_cost_proportions

            set_least_cost_proportions(self.allocator, InputValues(self.study, structure=structure))

    @cached_property
    def _functions(self) -> tuple[FunctionNetwork, AllocatedEvents]:
        options = self.allocator.bowties.options
        functions = FunctionNetwork(self.structure, self._asked, options)
        return functions, AllocatedEvents(self.structure, self.allocator.functions, functions.network)

    def function_pfds(self, figures: InputValues, level: Array) -> Array:
        """The whole PFD of each allocated function at these levels; both are of shape (functions, samples)."""
        functions, allocated = self._functions
        evaluator = Evaluator(functions.network, figures)
        probabilities = evaluator.probability(allocated.inputs(evaluator.designed, level[allocated.functions]))
        pfds = np.full((len(level), probabilities.shape[1]), np.nan)
        pfds[[self.allocator.functions[name] for name in self._asked]] = probabilities[
            list(functions.pfd_roots.values())
        ]
        return pfds

    def function_pfd(self, figures: InputValues, name: str, level: Array) -> Array:
        """One row of `function_pfds`, without the work of the others."""
        functions = FunctionNetwork(self.structure, [name], self.allocator.bowties.options)
        allocated = AllocatedEvents(self.structure, self.allocator.functions, functions.network)
        evaluator = Evaluator(functions.network, figures)
        inputs = allocated.inputs(evaluator.designed, level[allocated.functions])
        return np.asarray(evaluator.probability(inputs)[functions.pfd_roots[name]])

    def target_pfds(self, figures: InputValues, allocation: Allocation) -> tuple[Array, Array]:
        """`target.pfd` and `target.function_pfd` of each allocated function, wherever it is required."""
        whole = self.function_pfds(figures, allocation.level)
        shared_out = {each.function for scales in self.structure.scaled.values() for each in scales}
        in_proportion = np.array([[name in shared_out] for name in self.structure.allocated])
        level = np.where(in_proportion, np.minimum(allocation.level, whole), allocation.level)
        structure = self.structure
        one_vote = np.array(
            [[name in shared_out and len(structure.blocks([name])) == 1] for name in structure.allocated]
        )
        return np.where(self.allocator.has_shares & ~one_vote, level, whole), whole

    def scaled_targets(self, figures: InputValues, name: str, level: float) -> dict[str, float]:
        """The targets of those of a function's parts that keep the proportions of the design.

        They are its own tags; or each vote with a share whose tags are used elsewhere too, at the PFD that it reaches.
        """
        structure, options = self.structure, self.allocator.bowties.options
        anchors = {
            each.anchor: None
            for tag in structure.tags([name])
            for each in structure.scaled.get(tag, ())
            if each.function == name
        }
        if not anchors:
            return {}
        if name in anchors:
            if figures.lacks_proportions(name):
                return {}
            # The formulas overstate a poor tag by more than a good one, so it is the mean over time that is scaled.
            factor = level / figures.anchor(name)
            pfds = {tag: float(figures.course(tag).over_time * factor) for tag in structure.own_tags[name]}
            return {tag: min(pfd, 1.0) for tag, pfd in pfds.items() if not np.isnan(pfd)}
        faults, parts = FaultModel(structure, [name], options), list(anchors)
        roots = [faults.add(faults.situation(pfd_only=True).fails(part)) for part in parts]
        evaluator = Evaluator(Network([faults]), figures)
        allocated = AllocatedEvents(structure, self.allocator.functions, evaluator.network)
        reached = evaluator.probability(allocated.inputs(evaluator.designed, np.full((len(allocated.rows), 1), level)))
        return {
            part: float(reached[root, 0])
            for part, root in zip(parts, roots, strict=True)
            if not np.isnan(figures.pfd(part))
        }
