"""SIL allocation for mitigation functions (Jahanian 2025, section 3), in the paper's symbols and equation numbers.

A hazardous event of frequency w_HE meets l subsystems, which carry out m functions. Each of the 2^l states of the
subsystems leads to one of n consequence segments.

The study's engine gets the same frequencies from a decision diagram, without listing the states, and so handles any
number of subsystems. The state table and `silforge selftest` use the functions here, which ties the two together.
"""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Truths = NDArray[np.bool_]
Numbers = TypeVar("Numbers", float, Array)


def subsystem_states(subsystems: int) -> Truths:
    """Psi (equation 7), of shape (2^l, l): every combination of working and failed. All work in the first row."""
    rows = np.arange(2**subsystems, dtype=np.uint32)[:, None]
    return np.asarray((rows >> np.arange(subsystems, dtype=np.uint32)[::-1]) & 1 == 0)


def function_states(psi: Truths, mapping: ArrayLike) -> Truths:
    """Phi (equations 9 and 10), of shape (2^l, m): a function works where each subsystem works or is not needed.

    `mapping` is F (equation 6), of shape (l, m): 1 where the function needs the subsystem.
    """
    needed = np.asarray(mapping, dtype=bool)
    return np.asarray((psi[:, :, None] | ~needed).all(axis=1))


def consequence_states(rules: Sequence[Truths]) -> Truths:
    """Gamma (equations 11 and 12), of shape (2^l, n), from each segment's rule as logic over the columns of Phi.

    The paper writes "and no worse segment" into each rule. Here the first rule that holds decides, which is the same.
    """
    holds = np.array(rules).T
    return np.asarray(holds & (holds.cumsum(axis=1) == 1))


def state_probabilities(pfds: ArrayLike) -> Array:
    """Equation 14 for each row of Psi: the product of 1 - p_j over what works and of p_j over what has failed."""
    product = np.ones(1)
    for pfd in np.asarray(pfds, dtype=float):
        product = np.outer(product, [1 - pfd, pfd]).ravel()
    return product


def segment_frequencies(hazard_per_yr: float, pfds: ArrayLike, gamma: Truths) -> Array:
    """w = omega^T Gamma (equation 19), omega being w_HE times the states' probabilities (equation 16).

    The risk is tolerable where no entry of w is above its segment's limit (equation 21).
    """
    return np.asarray(hazard_per_yr * state_probabilities(pfds) @ gamma)


def collective_risk(frequencies: Sequence[float], severities: Sequence[float]) -> float:
    """r = w c^T (equation 23). Of the tolerable frequencies, it is the limit that r must keep within."""
    return sum(frequency * severity for frequency, severity in zip(frequencies, severities, strict=True))


def target_pfh(pfd: Numbers, proof_test_h: Numbers | float) -> Numbers:
    """PFH = 2 PFD / tau (equation 27). It holds for one channel, while PFH * tau is far below 1."""
    return 2 * pfd / proof_test_h
