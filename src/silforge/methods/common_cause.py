"""Common cause between layers (Zhou, chapter 6): the checklist, and the events that a group adds.

Every member of a group has a strength s, at most its PFD q: beta * q in the plain model. Any two members then fail
together, through the group, with the probability min(s_i, s_j).
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from silforge.methods.sil import within
from silforge.methods.voting import Value

Array = NDArray[np.float64]

ANSWER_THAT_SCORES = {
    "shared_parts": True,
    "shared_utilities": True,
    "diverse_technology": False,
    "diverse_sensing": False,
    "separate_testing": False,
    "separate_maintainers": False,
    "trained_designers": False,
    "trained_maintainers": False,
    "same_environment": True,
    "shared_procedures": True,
}
"""The ten questions of Table 19, each with the answer that favours a common cause."""
UNDER_FIVE_PERCENT = 0.02
"""What we take for the lowest class of Table 20, for which the thesis says only "under 5%"."""


def checklist_score(answers: Mapping[str, bool | None]) -> int:
    """Ten points for each answer that favours a common cause (Table 19)."""
    return 10 * sum(answers[question] == answer for question, answer in ANSWER_THAT_SCORES.items())


def checklist_beta(score: int) -> float:
    """Table 20. A score of 80 stands in two of its rows, and takes the higher beta."""
    return 0.10 if score >= 80 else 0.05 if score >= 50 else UNDER_FIVE_PERCENT


def baseline_stands(beta: float) -> bool:
    """The thesis's rule (Figure 20): under 10% the SIL found without common cause stands."""
    return not within(0.10, beta)


def rate_form(beta: Value, lambda_du_per_h: Value, interval_h: Value, repair_h: Value, in_repair: Value) -> Value:
    """The strength of a hardware member: beta (lambda_DU (tau / 2 + MRT) + lambda_DD MTTR).

    The thesis has beta lambda_DU tau / 2 (6.3.2). We add the repair after a test, and `in_repair`, which is lambda_DD
    MTTR: where diagnostics are good, detected failures are most of a PFD, and they can be common too.
    """
    return beta * (lambda_du_per_h * (interval_h / 2 + repair_h) + in_repair)


def mean_interval_h(proof_tests_h: list[Value]) -> Value:
    """The tau of the rate form: the members' mean interval (6.3.4).

    In a group of more than two, it is the mean of the two longest, so that adding a member that is tested often never
    makes the others look better.
    """
    return np.sort(np.broadcast_arrays(*proof_tests_h), axis=0)[-2:].mean(axis=0)


def nested_events(more: Array, less: Array) -> tuple[Array, Array, Array]:
    """The events of groups of k members, from strengths of shape (groups, k, batch).

    The members are sorted by strength. Event 0 fails them all, event 1 all but the first, and so on, with
    c_j = (s_j - s_j-1) / (1 - s_j-1), so that one of the events 0 to j happens with the probability s_j.

    Each result rises with `more` and falls with `less`. Give the same strengths twice for exact figures, and the
    two ends of a range for bounds.

    Returns the k - 1 events' probabilities; each member's rank, from 0; and for each member the probability that
    one of its events happens.
    """
    size = more.shape[1]
    rising, falling = np.sort(more, axis=1), np.sort(less, axis=1)
    before = np.concatenate([np.zeros_like(falling[:, :1]), falling[:, :-2]], axis=1)
    events = np.maximum(rising[:, :-1] - before, 0) / np.maximum(1 - before, np.finfo(float).tiny)
    ranks = np.zeros(more.shape)
    for other in range(size):
        strength = less[:, other : other + 1]
        ranks[:, :other] += strength < more[:, :other]
        ranks[:, other + 1 :] += strength <= more[:, other + 1 :]
    return events, ranks, np.minimum(more, rising[:, -2:-1])


def own_part(pfd: Value, common: Value) -> Value:
    """A member's independent part, 1 - (1 - q) / (1 - C), which keeps its PFD at q. C is its common part.

    It is negative where overlapping groups claim more than the member's whole PFD.
    """
    return (pfd - common) / np.maximum(1 - common, np.finfo(float).tiny)
