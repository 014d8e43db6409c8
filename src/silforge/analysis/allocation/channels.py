"""From the target of a vote that is given by `channel_pfd` to that of each of its channels."""

from collections.abc import Iterator, Mapping

import numpy as np

from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.courses import worse_mean
from silforge.analysis.quantify.input_values import InputValues
from silforge.methods import common_cause
from silforge.study.structure import Scaled
from silforge.study.uses import named

_LEAST_PFD = 1e-15
_POINTS, _ROUNDS = 33, 5
"""Each round tries so many PFDs at once, between the two neighbours that the last one left."""


def channel_targets(
    figures: InputValues, function: str, level: float, allowed: Mapping[str, float]
) -> Iterator[tuple[str, float]]:
    """Each such vote of a function, with the PFD that its channels may have. `allowed` has its blocks' targets."""
    structure = figures.structure
    for vote in structure.reach([function]) if structure.votes else ():
        if vote in structure.votes and (given := figures.study.subsystems[vote].channel_pfd):
            scales = structure.scaled.get(structure.below[vote][0], ())
            if scale := next((each for each in scales if each.function == function), None):
                yield vote, _scaled(figures, vote, scale, level)
            elif vote in allowed and (pfd := _highest_within(figures, vote, given, allowed[vote])):
                yield vote, pfd


def _scaled(figures: InputValues, vote: str, scale: Scaled, level: float) -> float:
    """Allocation has scaled the channels' own failures and their common one. Neither may come out higher.

    Where the common one comes out lower, that share of demands meets the channels' own failures, which allow for it.
    """
    definition = figures.study.subsystems[vote]
    pfd, beta = float(figures.pfd(figures.structure.below[vote][0])), definition.beta or 0.0
    beta *= figures.structure.couplings.tolerates(vote)
    factor = scale.share * level / float(figures.anchor(scale.anchor))
    own = min(factor * float(common_cause.own_part(pfd, beta * pfd)), 1.0)
    highest = min(factor * pfd, own / (1 - beta + beta * own) if own else 1.0)
    return highest * (1 - beta * (min(factor * pfd, 1.0) - highest))


def _highest_within(figures: InputValues, vote: str, given: float, allowed: float) -> float | None:
    """None where even perfect channels miss it, as the vote is bypassed for longer than that."""
    low, high = _LEAST_PFD, 1.0
    for _ in range(_ROUNDS):
        tried = np.geomspace(low, high, _POINTS)
        if not (count := int(np.sum(_pfds(figures, vote, given, tried) <= allowed))):
            return None
        low, high = tried[count - 1], tried[min(count, _POINTS - 1)]
    return float(low)


def _pfds(figures: InputValues, vote: str, given: float, tried: Array) -> Array:
    """Channels that are tested together fail together more often, so their course in time counts if they have one."""
    varied = InputValues(figures.study, lambda value: tried if value is given else value, figures.structure).unrounded
    course, timeline = varied.term(named(vote)).pfd, figures.timing.timeline([vote], lone=True)
    return np.asarray(np.maximum(course.formula, worse_mean(timeline, course.at(timeline)) if timeline else 0.0))
