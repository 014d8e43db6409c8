"""Functions on the engine, each taken alone."""

from collections.abc import Iterable
from dataclasses import replace

from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Columns
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Network
from silforge.study.structure import Structure


class FunctionNetwork:
    """A fault model for each function, with a root for its PFD and one for its failure to have its effect."""

    def __init__(
        self, structure: Structure, names: Iterable[str], options: CircuitOptions, columns: Columns | None = None
    ) -> None:
        """A PFD is what tests alone leave. In a target for high demand, it is the chance of failing a demand."""
        self.structure, options = structure, replace(options, revealed=options.allocating)
        self.fault_models = {name: FaultModel(structure, [name], options) for name in names}
        pfds = {
            name: faults.add(faults.situation(pfd_only=True).fails(name)) for name, faults in self.fault_models.items()
        }
        misses = {name: faults.add(faults.situation().fails(name)) for name, faults in self.fault_models.items()}
        self.network = Network(list(self.fault_models.values()), columns)
        self.pfd_roots = {name: self.fault_models[name].first_root + root for name, root in pfds.items()}
        self.miss_roots = {name: self.fault_models[name].first_root + root for name, root in misses.items()}
        """Coverage and effectiveness included."""
