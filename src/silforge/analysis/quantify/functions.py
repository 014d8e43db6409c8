"""Functions on the engine, each taken alone."""

from collections.abc import Iterable

from silforge.analysis.quantify.circuits import CircuitOptions, FaultModel
from silforge.analysis.quantify.network import Network
from silforge.study.structure import Structure


class FunctionNetwork:
    """A fault model for each function, with a root for its PFD and one for its failure to have its effect."""

    def __init__(self, structure: Structure, names: Iterable[str], options: CircuitOptions, over_time: bool) -> None:
        self.structure = structure
        self.fault_models = {name: FaultModel(structure, [name], options) for name in names}
        pfds = {
            name: faults.add(faults.situation(pfd_only=True).fails(name)) for name, faults in self.fault_models.items()
        }
        misses = {name: faults.add(faults.situation().fails(name)) for name, faults in self.fault_models.items()}
        self.network = Network(list(self.fault_models.values()), over_time)
        self.pfd_roots = {name: self.fault_models[name].first_root + root for name, root in pfds.items()}
        self.miss_roots = {name: self.fault_models[name].first_root + root for name, root in misses.items()}
        """Coverage and effectiveness included."""
