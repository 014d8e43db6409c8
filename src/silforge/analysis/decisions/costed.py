"""A network as a function of the PFDs of the things that have cost curves."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from silforge.analysis.allocation.constraints import Constraints
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import Array, plain
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.analysis.variation.scaling import ScaledValues
from silforge.study.sections.costs import LEAST_PFD

_STEP = 1e-5
"""In decades."""
_FACTORS = np.logspace(-13, 2, 1501)


class Costed:
    """A block's PFD is that of its event. A vote's member gets its PFD as a figure, from which the vote follows."""

    def __init__(self, model: Model, names: Sequence[str]) -> None:
        self.model, self.structure = model, model.structure
        self.rows = {name: row for row, name in enumerate(names)}
        listed = {member for vote in self.structure.votes for member in self.structure.below[vote]}
        self.members = [name for name in names if name in listed]
        tested = () if model.figures.timing.is_constant else model.figures.timing.tested
        self._as_figures = [name for name in names if name in listed or name in tested]
        self._growths = {name: self._growth(name) for name in self.members if self.structure.is_one_channel(name)}

    def refusals(self) -> Iterator[str]:
        """Why a PFD alone does not say enough about some of them."""
        structure = self.structure
        for name in self.rows:
            if name in structure.votes:
                inside = structure.reach(structure.below[name])
                if (
                    name in self.members
                    or name not in structure.private_votes
                    or not inside.keys().isdisjoint(self.rows)
                ):
                    yield f"No one PFD stands for {name}, as its members count on their own. Move its cost to them."
            elif name in self.members and name in structure.hardware and not structure.is_one_channel(name):
                yield f"{name} is a vote within a vote. Name its channels under of, and move its cost to them."

    def evaluator(self, network: Network, pfds: Array) -> Evaluator:
        """One whose input as designed is that for some PFDs, of shape (names, cases)."""
        given = {name: plain(pfds[self.rows[name]]) for name in self._as_figures}
        factors = {
            name: np.exp(np.interp(np.log(np.maximum(given.pop(name), LEAST_PFD)), *growth))
            for name, growth in self._growths.items()
        }
        figures = ScaledValues(self.structure, factors, given) if self._as_figures else self.model.figures
        evaluator = Evaluator(network, figures)
        evaluator.designed = self._with_blocks(evaluator, pfds)
        return evaluator

    def _growth(self, name: str) -> tuple[Array, Array]:
        """An item's PFD at each of many factors on its failure rates, both as logarithms. Its bypasses stay."""
        factors = _FACTORS / max(float(self.model.figures.unrounded.pfd(name)), LEAST_PFD)
        pfds = ScaledValues(self.structure, {name: factors}, {}).unrounded.pfd(name)
        return np.log(np.maximum(np.broadcast_to(pfds, factors.shape), 1e-300)), np.log(factors)

    def _with_blocks(self, evaluator: Evaluator, pfds: Array) -> Array:
        values = np.array(np.broadcast_to(evaluator.designed, (len(evaluator.designed), pfds.shape[1])))
        for row, event in enumerate(evaluator.network.events):
            if event.kind == "own" and event.name in self.rows and event.name not in self.members:
                values[row] = np.minimum(pfds[self.rows[event.name]], 1.0)
        return values

    def constraints(self, evaluator: Evaluator, weights: Array) -> Constraints:
        """Weighted sums of the roots of an evaluator's network."""
        if not self._as_figures:
            return Constraints(evaluator, weights, lambda pfds: self._with_blocks(evaluator, pfds))

        def anew(pfds: Array) -> Evaluator:
            return self.evaluator(evaluator.network, pfds)

        return _FollowingConstraints(evaluator, weights, lambda pfds: anew(pfds).designed, anew)


@dataclass(frozen=True)
class _FollowingConstraints(Constraints):
    """Where the course in time of some events follows the PFDs, so that each trial needs its own evaluator."""

    anew: Callable[[Array], Evaluator]

    def ratios(self, pfds: Array) -> Array:
        return self._sums(self.anew(pfds).means())

    def bounds(self, low: Array, high: Array) -> Array:
        evaluator, least = self.anew(high), self.inputs(low)
        return self._sums(evaluator.upper_bounds(np.minimum(least, evaluator.designed), evaluator.designed))

    def slopes(self, decades: Array) -> Array:
        steps = _STEP * np.eye(len(decades))
        ahead, behind = np.split(self.ratios(10 ** -(decades[:, None] + np.hstack([steps, -steps]))), 2, axis=1)
        return np.asarray(np.nan_to_num(ahead - behind) / (2 * _STEP))
