"""A study's networks, each built when it is first needed and then used for any figures."""

from functools import cached_property

from silforge.analysis.allocation.allocator import Allocator
from silforge.analysis.allocation.levels import Allocation
from silforge.analysis.allocation.problem import AllocationProblem
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import AT_MEANS
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.analysis.results.study import Result
from silforge.study.sections.model import Study
from silforge.study.structure import Structure


class Model:
    """A study compiled once: its logic on the engine, and its own figures."""

    def __init__(self, study: Study, structure: Structure | None = None) -> None:
        self.study, self.structure = study, structure or Structure(study)
        self.figures = InputValues(study, structure=self.structure)
        self.allocated = self.structure.allocated

    @cached_property
    def designed(self) -> Bowties:
        """The hazards as designed."""
        if self.allocated and not (self.structure.own_tags or self.structure.votes) and self.figures.timing.is_constant:
            return self.allocator.bowties  # nothing is merged or changes with time, so the same diagrams serve
        return Bowties(self.structure, CircuitOptions(), worksheet=True)

    @cached_property
    def problem(self) -> AllocationProblem:
        """The hazards with the allocated functions free to move."""
        return AllocationProblem(self.structure)

    @property
    def allocator(self) -> Allocator:
        """What solves that problem."""
        return self.problem.allocator

    @cached_property
    def risk(self) -> Risk:
        """The hazards as designed, with the study's own figures."""
        return Risk(self.designed, self.figures)

    @cached_property
    def risk_as_built(self) -> Risk | None:
        """The hazards without what is only planned; None if they use nothing that is."""
        if self.structure.planned.isdisjoint(self.structure.hazards_of):
            return None
        options = CircuitOptions(missing=self.structure.planned)
        return Risk(Bowties(self.structure, options, worksheet=True), self.figures)

    @cached_property
    def allocated_risk(self) -> Risk:
        """The same, with the allocated functions free to move."""
        bowties = self.allocator.bowties
        return self.risk if bowties is self.designed else Risk(bowties, self.figures)

    @cached_property
    def allocation(self) -> Allocation | None:
        """The levels of the allocated functions, if there are any."""
        return self.allocator.solve(self.allocated_risk) if self.allocated else None

    @cached_property
    def functions(self) -> FunctionNetwork:
        """Every function alone, as designed."""
        return FunctionNetwork(self.structure, self.study.functions, CircuitOptions())

    @cached_property
    def function_evaluator(self) -> Evaluator:
        """The functions with the study's own figures."""
        return Evaluator(self.functions.network, self.figures)

    @cached_property
    def function_means(self) -> Array:
        """The means of the functions' roots as designed."""
        return self.function_evaluator.means()

    @cached_property
    def groups(self) -> Network:
        """The common-cause groups with no logic: for each member of several groups, all those groups in full."""
        overlaps = [groups for groups in self.structure.groups_of.values() if len(groups) > 1]
        members = [[name for group in groups for name in self.study.common_cause[group].members] for groups in overlaps]
        return Network([FaultModel(self.structure, names, CircuitOptions()) for names in members], AT_MEANS)


def model_of(result: Result) -> Model:
    """The compiled study behind a result. One that has been pickled is compiled again."""
    if "model" not in result.workings:
        result.workings["model"] = Model(result.study, result.structure)
    model: Model = result.workings["model"]
    return model
