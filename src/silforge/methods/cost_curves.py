"""The cost of a PFD, as straight lines over its decades, and the least total cost that keeps within some limits."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MAX_CURVES = 200
"""The most that are solved together."""

_SLACK = 1e-7
"""In decades: how far the optimiser's answer may be off a limit. Its callers then put it back on the safe side."""
_MOST_COMBINATIONS = 64
_MOST_FOR_MANY_STARTS = 30
_STARTS = 6


@dataclass(frozen=True)
class Curve:
    """Costs by decades, -log10(PFD). A PFD above the first point costs as much; none is sold past the last."""

    decades: tuple[float, ...]
    costs: tuple[float, ...]

    @classmethod
    def through(cls, points: Mapping[float, float]) -> "Curve":
        """The curve through some PFDs, each with its cost."""
        pfds = sorted(points, reverse=True)
        return cls(tuple(-math.log10(pfd) for pfd in pfds), tuple(points[pfd] for pfd in pfds))

    def cost(self, pfd: float) -> float:
        """What a PFD costs; infinite if it cannot be bought."""
        decades = -math.log10(pfd) if pfd > 0 else math.inf
        return math.inf if decades > self.decades[-1] + 10 * _SLACK else self.at(decades)

    def at(self, decades: float) -> float:
        """The cost at a number of decades within its range."""
        return float(np.interp(decades, self.decades, self.costs))

    @property
    def slopes(self) -> Array:
        """The cost per decade of each line."""
        return np.diff(self.costs) / np.diff(self.decades)

    def convex_parts(self) -> list["Curve"]:
        """The curve, cut wherever a decade gets cheaper."""
        slopes = self.slopes
        cuts = [0, *(np.flatnonzero(slopes[1:] < slopes[:-1] * (1 - 1e-9)) + 1), len(slopes)]
        return [Curve(self.decades[start : end + 1], self.costs[start : end + 1]) for start, end in pairwise(cuts)]


def shared_out(curves: Sequence[Curve], shares: Sequence[float]) -> Curve | None:
    """The cost of p, where each part's PFD is its share of p. None if not even p = 1 can be bought."""
    shifted = [Curve(tuple(np.add(c.decades, math.log10(s))), c.costs) for c, s in zip(curves, shares, strict=True)]
    last = min(curve.decades[-1] for curve in shifted)
    knots = sorted({round(min(max(knot, 0.0), last), 12) for curve in shifted for knot in curve.decades})
    return Curve(tuple(knots), tuple(sum(c.at(knot) for c in shifted) for knot in knots)) if len(knots) > 1 else None


Excess = Callable[[Array], Array]
"""From decades, of shape (curves, cases), to log10(figure / limit), of shape (limits, cases)."""
Slopes = Callable[[Array], Array]
"""From decades, of shape (curves,), to the derivatives of the excess, of shape (limits, curves)."""


def least_cost(curves: Sequence[Curve], excess: Excess, slopes: Slopes) -> Array | None:
    """The decades of least total cost at which no excess is above 0, or None if none are found.

    With one variable for each line of a convex curve the cost is linear, and SLSQP solves it from several starts.
    Other curves are cut into convex parts. Every combination of parts is tried or, where there are many, one curve's
    part is changed at a time. The answer is the best local optimum that was found, and is not proven to be global.
    """
    parts = [curve.convex_parts() for curve in curves]
    found: dict[tuple[int, ...], tuple[float, Array | None]] = {}

    def cost_of(choice: tuple[int, ...]) -> float:
        if choice not in found:
            found[choice] = _convex([part[n] for part, n in zip(parts, choice, strict=True)], excess, slopes)
        return found[choice][0]

    if math.prod(map(len, parts)) <= _MOST_COMBINATIONS:
        return found[min(product(*(range(len(part)) for part in parts)), key=cost_of)][1]
    best, last = tuple(len(part) - 1 for part in parts), None
    while best != last:
        last = best
        for row, part in enumerate(parts):
            best = min([best, *((*best[:row], n, *best[row + 1 :]) for n in range(len(part)))], key=cost_of)
    return found[best][1]


def _convex(curves: Sequence[Curve], excess: Excess, slopes: Slopes) -> tuple[float, Array | None]:
    from scipy.optimize import minimize

    worst, best = (np.array([curve.decades[end] for curve in curves]) for end in (0, -1))
    owner = np.repeat(np.arange(len(curves)), [len(curve.decades) - 1 for curve in curves])
    begins = np.concatenate([curve.decades[:-1] for curve in curves])
    lengths = np.concatenate([np.diff(curve.decades) for curve in curves])
    prices = np.concatenate([curve.slopes for curve in curves])
    prices = prices / (prices.max() or 1.0) + 1e-9  # a free decade is not taken without need

    def decades(fills: Array) -> Array:
        return np.asarray(worst + np.bincount(owner, np.clip(fills, 0.0, lengths), len(curves)))

    within = {
        "type": "ineq",
        "fun": lambda fills: -excess(decades(fills)[:, None])[:, 0],
        "jac": lambda fills: -slopes(decades(fills))[:, owner],
    }
    candidates = []
    for start in _starts(worst, best, excess):
        solved = minimize(
            lambda fills: prices @ fills,
            np.clip(start[owner] - begins, 0.0, lengths),
            jac=lambda fills: prices,
            bounds=[(0.0, length) for length in lengths],
            constraints=[within],
            method="SLSQP",
            options={"maxiter": 200, "ftol": 1e-13},
        )
        candidates += [decades(solved.x), start]
    feasible = [each for each in candidates if (excess(each[:, None]) <= _SLACK).all()]
    priced = [(sum(curve.at(x) for curve, x in zip(curves, each, strict=True)), each) for each in feasible]
    return min(priced, key=lambda pair: pair[0], default=(math.inf, None))


def _starts(worst: Array, best: Array, excess: Excess) -> Iterator[Array]:
    """On some ways from the worst PFDs to the best, the first point that keeps within the limits."""
    generator, steps = np.random.default_rng(0), np.linspace(0.0, 1.0, 65)
    for number in range(_STARTS if 1 < len(worst) <= _MOST_FOR_MANY_STARTS else 1):
        bends = np.exp(generator.uniform(-1.5, 1.5, (len(worst), 1))) if number else 1.0
        way = worst[:, None] + (best - worst)[:, None] * steps**bends
        if (holds := (excess(way) <= _SLACK).all(axis=0)).any():
            yield way[:, holds.argmax()]
