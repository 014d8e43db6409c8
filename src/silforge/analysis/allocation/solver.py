"""The first point at which a curve passes 1, for many curves at once, with proof that none passes it earlier.

Risk is not monotone in a function's PFD, so a root in one bracket may not be the first. A root is found by
bracketing, and the way up to it is then covered with intervals on each of which an upper bound stays within 1. A
point above 1 that turns up on the way starts a new search below it.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.quantify.arrays import Array
from silforge.methods.sil import EDGE

Mask = NDArray[np.bool_]
Curves = tuple[Callable[[Array], Array], Callable[[Array, Array], Array]]
"""A ratio and its bound."""

HOLDS = 1 + EDGE / 2
"""The highest ratio that counts as within its limit. Half the margin is left for the limit itself."""
MAX_INTERVALS = 5000
MAX_BATCH_INTERVALS = 300
"""With many samples, all wait for the slowest. Nearly all need under a hundred."""

_SMALLEST = 1e-24
_PROBE = 1e-3
_EXACT = 1e-14
_SECANT_STEPS = 8
_MOST_STEPS = 200


def first_crossing(
    ratio: Callable[[Array], Array],
    bound: Callable[[Array, Array], Array],
    shape: tuple[int, ...],
    narrow: Callable[[NDArray[np.intp]], Curves] | None = None,
) -> tuple[Array, Mask]:
    """The largest t in [0, 1] such that ratio <= 1 on all of [0, t], and whether that is known to be the largest.

    `ratio(t)` works element by element and is at most 1 at 0. `bound(a, b)` is at least its highest value on [a, b].
    Where MAX_INTERVALS do not reach the root, the result is as far as they came, which is on the safe side.
    `narrow(columns)` gives the curves of some samples alone, so that those which are done need not wait for the rest.
    """
    safe, end = np.zeros(shape), np.ones(shape)
    at_safe = ratio(safe)
    end = _root(ratio, safe, at_safe, end, ratio(end))
    width, columns = end.copy(), np.arange(shape[-1])
    reach, certain = np.zeros(shape), np.ones(shape, dtype=bool)
    for _ in range(MAX_INTERVALS if shape[-1] == 1 else MAX_BATCH_INTERVALS):
        trial = np.where(width >= end - safe, end, safe + width)
        highest = bound(safe, trial)
        proven = highest <= HOLDS
        going = ~(proven & (trial == end)).reshape(-1, len(columns)).all(axis=0)
        reach[..., columns] = end
        if not going.any():
            return reach, certain
        if narrow and going.mean() < 0.7:
            columns, safe, at_safe, end = columns[going], safe[..., going], at_safe[..., going], end[..., going]
            trial, highest, proven = trial[..., going], highest[..., going], proven[..., going]
            ratio, bound = narrow(columns)
        at_trial = ratio(trial)
        if (earlier := at_trial > HOLDS).any():
            end = np.where(earlier, _root(ratio, safe, at_safe, trial, at_trial), end)
        rise, width = np.maximum(highest - at_safe, 1e-30), trial - safe
        safe, at_safe = np.where(proven, trial, safe), np.where(proven, at_trial, at_safe)
        scale = 0.95 * (HOLDS - at_safe) / rise
        width *= np.where(proven, np.clip(scale, 1e-6, 8.0), np.clip(scale, 1e-3, 0.7))
    reach[..., columns], certain[..., columns] = safe, safe == end
    return reach, certain


def _root(ratio: Callable[[Array], Array], low: Array, at_low: Array, high: Array, at_high: Array) -> Array:
    """A point between low and high at which the ratio reaches 1; `high` where it holds there.

    Most risks are linear in a level until it nears 1, so a low probe and one secant step find it. A step that would
    leave the bracket, and every other one once several have been taken, halves the bracket on a log scale instead.
    """
    searching, root = at_high > HOLDS, high
    last, at_last = low, at_low - 1
    trial = low + (high - low) * np.where(low > 0, 0.5, _PROBE)
    for step in range(_MOST_STEPS):
        if not searching.any():
            break
        excess = ratio(np.where(searching, trial, root)) - 1
        low, high = np.where(excess > 0, low, trial), np.where(excess > 0, trial, high)
        exact = np.abs(excess) <= _EXACT
        root = np.where(searching, np.where(exact, trial, low), root)
        searching = searching & ~exact & (high - low > 1e-13 * high)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            secant = last - at_last * ((trial - last) / (excess - at_last))
        usable = (secant > low) & (secant < high) & (step < _SECANT_STEPS or step % 2 == 0)
        last, at_last = trial, excess
        trial = np.where(usable, secant, np.sqrt(np.maximum(low, _SMALLEST * high) * high))
    return root
