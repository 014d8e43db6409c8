"""Limits on a network's roots as functions of some PFDs, with their slopes from the engine's gradient."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Bowties, Criterion, Risk
from silforge.analysis.quantify.diagram_groups import GroupEvaluator
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.network import Evaluator
from silforge.methods.cost_curves import Curve, least_cost
from silforge.study.sections.costs import LEAST_PFD, Cost

_STEP = 1e-5
"""In decades, for the step from PFDs to independent events. That step is closed arithmetic, with no diagram."""
_TINY = 1e-300


def curve_of(cost: Cost) -> Curve:
    """A cost curve of the study."""
    if cost.per_decade is None:
        return Curve.through({float(pfd): price for pfd, price in cost.points.items()})
    best = cost.best_pfd or LEAST_PFD
    return Curve.through({cost.from_pfd: 0.0, best: cost.per_decade * math.log10(cost.from_pfd / best)})


@dataclass(frozen=True)
class Constraints:
    """Weighted sums of roots, each of which must stay within 1."""

    evaluator: Evaluator
    weights: Array
    """Of shape (limits, roots), and divided by the limits."""
    inputs: Callable[[Array], Array]
    """From PFDs, of shape (variables, cases), to the network's input."""

    def ratios(self, pfds: Array) -> Array:
        """Each figure over its limit, of shape (limits, cases)."""
        return self._sums(self.evaluator.means(self.inputs(pfds)))

    def bounds(self, low: Array, high: Array) -> Array:
        """What no ratio passes while the PFDs stay between low and high."""
        return self._sums(self.evaluator.upper_bounds(self.inputs(low), self.inputs(high)))

    def _each_mean(self, means: Array) -> Array:
        used = self.weights.any(axis=0)
        return self.weights[:, used] @ means[:, used]

    def _sums(self, means: Array) -> Array:
        return self.evaluator.worst(self._each_mean(means))

    def slopes(self, decades: Array) -> Array:
        """The derivative of each ratio by each variable's decades, of shape (limits, variables)."""
        steps = _STEP * np.eye(len(decades))
        inputs = self.inputs(10 ** -(decades[:, None] + np.hstack([np.zeros((len(decades), 1)), steps, -steps])))
        slopes = np.zeros((len(self.weights), len(decades)))
        means = [
            self.evaluator.governing(each) for each in self._each_mean(self.evaluator.means(inputs[:, :1]))[:, :, 0].T
        ]
        for group in self.evaluator.groups:
            events = group.events(inputs[group.rows])
            ahead, behind = np.split(events[:, :, 1:], 2, axis=2)
            by_event = _gradient(group, events[:, :, 0], self.weights[:, group.roots], means)
            slopes += np.tensordot(by_event, np.nan_to_num(ahead - behind) / (2 * _STEP), axes=([0, 1], [0, 1]))
        return slopes


def _gradient(group: GroupEvaluator, events: Array, weights: Array, means: Sequence[int]) -> Array:
    """The derivative of each sum by each event at each time: (events, times, limits).

    A conditional root is a quotient, so its condition takes a part too.
    """
    factors = weights.T[:, None, :] * np.concatenate([group.root_weights(mean) for mean in means], axis=2)
    if len(group.conditions):
        roots = group.diagram.probability(events)[:, :, None]
        over = np.nan_to_num(factors[group.conditional] / roots[group.conditions])
        factors[group.conditional] = over
        np.add.at(factors, group.conditions, -np.nan_to_num(over * roots[group.conditional] / roots[group.conditions]))
    slopes = group.diagram.gradient(np.repeat(events, len(weights), axis=1), factors.reshape(len(factors), -1))
    return np.nan_to_num(slopes).reshape(*events.shape, len(weights))


def criteria_alone(whole: Bowties, criteria: Sequence[Criterion], figures: InputValues) -> tuple[Risk, Array]:
    """The risk of only the hazards that some criteria count, and those criteria as weights for `Constraints`."""
    hazards = dict.fromkeys(term.hazard for criterion in criteria for term in criterion.terms)
    risk = Risk(Bowties(whole.structure, whole.options, hazards=hazards), figures)
    rows = {(each.dimension, each.label): row for row, each in enumerate(risk.bowties.criteria)}
    weights = [risk.root_weights(rows[each.dimension, each.label]) / max(each.tolerable, 1e-200) for each in criteria]
    return risk, np.array(weights)


def cheapest_pfds(curves: Sequence[Curve], limits: Sequence[Constraints]) -> Array | None:
    """The PFDs of least cost that keep within the limits, but for the optimiser's noise."""

    def ratios(decades: Array) -> Array:
        return np.asarray(np.maximum(np.concatenate([each.ratios(10**-decades) for each in limits]), _TINY))

    def slopes(decades: Array) -> Array:
        plain = np.concatenate([each.slopes(decades) for each in limits])
        return np.asarray(plain / (ratios(decades[:, None]) * math.log(10)))

    decades = least_cost(curves, lambda decades: np.log10(ratios(decades)), slopes)
    return None if decades is None else 10**-decades
