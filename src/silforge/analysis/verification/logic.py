"""A function's PFD and PFH from those of its blocks. Arrays have a row for each block and a column for each time."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from silforge.analysis.quantify.circuits import CircuitOptions
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import Array, InputValues
from silforge.analysis.quantify.network import Evaluator
from silforge.study.structure import Structure


class FunctionLogic:
    """One function. Independent blocks in series, which most functions are, need no decision diagram."""

    def __init__(self, structure: Structure, name: str) -> None:
        self.structure, self.study, self.name = structure, structure.study, name
        self.blocks = structure.blocks([name])
        self.series = structure.is_series(name)
        groups: dict[str, list[int]] = {}
        for row, block in enumerate(self.blocks):
            for group in structure.groups_of.get(block, ()):
                groups.setdefault(group, []).append(row)
        self._groups = {group: rows for group, rows in groups.items() if len(rows) > 1}
        self._plain = self.series and not self._groups and not any(block in structure.after for block in self.blocks)
        self._evaluators: dict[InputValues, Evaluator] = {}

    @cached_property
    def _network(self) -> FunctionNetwork:
        return FunctionNetwork(self.structure, [self.name], CircuitOptions(), over_time=False)

    def pfd(self, figures: InputValues, pfds: Array) -> Array:
        """The exact probability that the function is failed, for each column."""
        if self._plain:
            with np.errstate(divide="ignore"):
                return np.asarray(-np.expm1(np.log1p(-pfds).sum(axis=0)))
        if figures not in self._evaluators:
            self._evaluators[figures] = Evaluator(self._network.network, figures)
        evaluator, rows = self._evaluators[figures], dict(zip(self.blocks, pfds, strict=True))
        values = np.repeat(evaluator.designed, pfds.shape[1], axis=1)
        for row, event in enumerate(self._network.network.events):
            if event.kind == "own":
                values[row] = rows[event.name]
        return np.asarray(evaluator.probability(values)[self._network.pfd_roots[self.name]])

    def mean_pfd(self, figures: InputValues, pfds: Array, weights: Array) -> float:
        """The mean over time. Common causes have a course in time of their own, which the engine follows."""
        if not self._groups:
            return float(weights @ self.pfd(figures, pfds))
        timed = FunctionNetwork(self.structure, [self.name], CircuitOptions(), over_time=True)
        return float(Evaluator(timed.network, figures).probability()[timed.pfd_roots[self.name], 0])

    def pfh(self, figures: InputValues, pfds: Array, pfhs: Array) -> Array:
        """How often the function fails, for each column: each block's PFH times the chance that it is the last straw.

        A common cause adds its own rate, which is not taken off its members'. In series it is the plain sum.
        """
        if self.series:
            return np.asarray(pfhs.sum(axis=0))
        total = np.zeros(pfds.shape[1])
        for row, pfh in enumerate(pfhs):
            critical = self._with(figures, pfds, [row], 1.0) - self._with(figures, pfds, [row], 0.0)
            total += np.where(critical <= 0, 0.0, pfh * critical)
        for rate, rows in self._common_rates(figures):
            total += rate * np.maximum(self._with(figures, pfds, rows, 1.0) - self.pfd(figures, pfds), 0.0)
        return total

    def gains(self, figures: InputValues, pfds: Array) -> Array:
        """By how much the PFD falls if each block is made perfect, of the shape of `pfds`. In series, its own PFD."""
        if self.series:
            return pfds
        perfect = np.array([self._with(figures, pfds, [row], 0.0) for row in range(len(pfds))])
        return np.asarray(np.maximum(self.pfd(figures, pfds) - perfect, 0.0))

    def _with(self, figures: InputValues, pfds: Array, rows: Sequence[int], pfd: float) -> Array:
        changed = pfds.copy()
        changed[rows] = pfd
        return self.pfd(figures, changed)

    def _common_rates(self, figures: InputValues) -> Iterator[tuple[float, list[int]]]:
        """The groups' nested events as rates: one strikes all members, the next all but the best, and so on.

        A member's strength is beta times its channel's lambda_DU (Zhou 6.3.2) or, without hardware, its PFH; and at
        most its PFH.
        """
        for group, rows in self._groups.items():
            members = [self.blocks[row] for row in rows]
            pfhs = np.array([figures.pfh(member) for member in members])
            hardware = [figures.hardware(member) for member in members]
            rates = np.array([each.lambda_du if each else pfh for each, pfh in zip(hardware, pfhs, strict=True)])
            if self.study.common_cause[group].basis == "geometric":
                rates[:] = np.sqrt(rates.prod())
            strengths = np.minimum(figures.beta(group) * rates, pfhs)
            order = np.argsort(strengths)
            for level, rate in enumerate(np.diff(strengths[order], prepend=0.0)[:-1]):
                yield rate, [rows[member] for member in order[level:]]
