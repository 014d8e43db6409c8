"""The levels of allocated functions: what allocation finds, and the inputs of a network that follow them."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.allocation.solver import Mask
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.network import Network
from silforge.study.structure import Structure

_ALL_BUT_PERFECT = 1e-20
"""The level that stands for 0 in a hazard which is conditioned on a failure: 0 itself would give 0 / 0."""


class Need(IntEnum):
    """What allocation found for a function."""

    REQUIRED = 0
    NOT_NEEDED = 1
    UNDETERMINED = 2
    UNREACHABLE = 3


@dataclass(frozen=True)
class Allocation:
    """Each array has a column for each sample, and a row for each function, criterion, or pair of the two."""

    level: Array
    need: NDArray[np.int_]
    binding: NDArray[np.int_]
    """The criterion that sets each function's target or puts it out of reach; -1 where there is none."""
    proven: Mask
    """False where the level is safe but may not be the highest that is."""
    floor: Array
    """Each criterion's value with all allocated functions perfect."""
    counts: Mask
    """For each of `Allocator.pairs`: whether the criterion is one of the function's own."""


class _Moving(NamedTuple):
    row: int
    function: int
    share: float
    by_shares: bool
    anchor: int = -1
    """For an event that keeps its proportion to others: the row of the level at which it is as designed."""
    powers: tuple[int, int] = (1, 1)
    """To which it follows the factor on the design: above 1, and below."""


def _moving(structure: Structure, functions: dict[str, int], faults: FaultModel) -> Iterator[_Moving]:
    for row, event in enumerate(cast(list[Event], faults.circuit.events), faults.first_event):
        if faults.scaled and (scaling := faults.moves_with(event)):
            name, share, anchor = scaling.scale
            anchor_row = faults.first_event + faults.circuit.events.index(Event("anchor", anchor))
            yield _Moving(row, functions[name], share, anchor != name, anchor_row, (scaling.rising, scaling.falling))
        elif event.kind != "own" or event.name in faults.opened:
            continue
        elif event.name in structure.shares or event.name in functions:
            name, share = structure.shares.get(event.name, (event.name, 1.0))
            yield _Moving(row, functions[name], share, event.name in structure.shares)


class AllocatedEvents:
    """The rows of a network's input that follow the functions' levels."""

    def __init__(self, structure: Structure, functions: dict[str, int], network: Network) -> None:
        moving = [each for faults in network.fault_models for each in _moving(structure, functions, faults)]
        absent = [(row, functions[event.name]) for row, event in enumerate(network.events) if event.kind == "absent"]
        self.rows = np.array([each.row for each in moving], dtype=np.intp)
        self.functions = np.array([each.function for each in moving], dtype=np.intp)
        self.shares = np.array([each.share for each in moving]).reshape(-1, 1)
        self.scaled = np.flatnonzero([each.anchor >= 0 for each in moving])
        self.anchors = np.array([each.anchor for each in moving], dtype=np.intp)[self.scaled]
        self.powers = np.array([each.powers for each in moving]).reshape(-1, 2)[self.scaled]
        conditional = np.zeros(len(network.events), dtype=bool)
        for faults in (faults for faults in network.fault_models if faults.conditioned):
            conditional[faults.first_event :][: len(faults.circuit.events)] = True
        self.least = np.where(conditional[self.rows, None], _ALL_BUT_PERFECT, 0.0) if conditional.any() else None
        self.by_shares = np.array([each.by_shares for each in moving], dtype=bool).reshape(-1, 1)
        self.absent_rows, self.absent_functions = np.array(absent, dtype=np.intp).reshape(-1, 2).T

    def inputs(self, designed: Array, levels: Array, absent: Mask | None = None) -> Array:
        """The input with a level for each of `rows`.

        The functions marked `absent` fail for certain, and the subsystems in their shares keep their own figures or,
        having none, fail too.
        """
        inputs = np.empty((len(designed), max(designed.shape[1], levels.shape[1])))
        inputs[:] = designed
        inputs[self.rows] = self.shares * (levels if self.least is None else np.maximum(levels, self.least))
        if len(self.scaled):
            rows = self.rows[self.scaled]
            factors = inputs[rows] / designed[self.anchors]
            powers = np.where(factors > 1, self.powers[:, :1], self.powers[:, 1:])
            inputs[rows] = np.minimum(designed[rows] * factors**powers, 1.0)
        if absent is not None:
            keep = absent[self.functions] & self.by_shares
            inputs[self.rows] = np.where(keep, np.nan_to_num(designed[self.rows], nan=1.0), inputs[self.rows])
            inputs[self.absent_rows] = absent[self.absent_functions]
        return inputs

    def at_targets(self, designed: Array, allocation: Allocation) -> Array:
        """The input with every function at its target; NaN for one that has none."""
        level = np.where(allocation.need <= Need.NOT_NEEDED, allocation.level, np.nan)
        return self.inputs(designed, level[self.functions], allocation.need == Need.NOT_NEEDED)
