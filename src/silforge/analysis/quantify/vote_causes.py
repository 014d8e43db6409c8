"""The rates of the common causes of votes, and the shares of their tags' own rates that they take."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from silforge.analysis.quantify.arrays import Array, Value, plain
from silforge.analysis.quantify.courses import Course, combined
from silforge.analysis.quantify.exposure import Exposure, of_chain
from silforge.analysis.quantify.hardware import Read, beta_multiplier, betas, with_channels
from silforge.methods import iec61508, time_dependent
from silforge.methods.timeline import Timeline
from silforge.methods.voting import Group, least, split_rates
from silforge.study.couplings import Coupling
from silforge.study.structure import Structure

_TINY = 1e-300


@dataclass(frozen=True)
class VoteCause:
    """One common cause of one or more votes. Among hardware it has rates; else it is a share of the members' PFDs."""

    beta: Value
    beta_d: Value
    hidden: Value
    detected: Value
    taken: Mapping[str, tuple[Value, Value]]
    """For each tag: the shares of its hidden and of its detected failures that are counted here, not as its own."""
    chance: Course | None = None
    """Its probability, where a member is given as a PFD."""


def vote_cause(
    structure: Structure,
    coupling: Coupling,
    exposure: Callable[[str], Exposure],
    items: Callable[[str], list[Exposure]],
    read: Read,
) -> VoteCause:
    """The beta-factor model of `voting.split_rates`, at the highest beta and the highest rate of its votes.

    `items` gives a tag's channels one by one. None of them gives up more of its rate than the common cause brings.
    """
    votes = [structure.study.subsystems[place.vote] for place in coupling.places]
    beta, beta_d = (
        plain(reduce(np.maximum, each)) for each in zip(*(betas(vote, read) for vote in votes), strict=True)
    )
    channels = [[of_chain([exposure(name) for name in each]) for each in place.channels] for place in coupling.places]

    def common(share: Value, sizes: list[list[Value]], multiplied: bool = True) -> Value:
        rates = [
            split_rates(each, share, n - k + 1).common * (beta_multiplier(vote) if multiplied else 1.0)
            for vote, each in zip(votes, sizes, strict=True)
            for k, n, _ in [vote.voting]
            if k < n
        ]
        return np.asarray(reduce(np.maximum, rates))

    def split(share: Value, size: Callable[[Exposure], Value]) -> tuple[Value, dict[str, Value]]:
        sizes = [[size(each) for each in place] for place in channels]
        rate = common(share, sizes, multiplied=False)
        taken: dict[str, Value] = {}
        for place, of_place in zip(coupling.places, sizes, strict=True):
            for members, own in zip(place.channels, of_place, strict=True):
                for tag in structure.tags(members):
                    highest = reduce(np.maximum, map(size, items(tag)), own)
                    taken[tag] = plain(np.minimum(taken.get(tag, share), rate / (highest + _TINY)))
        return plain(common(share, sizes)), taken

    if structure.hardware.issuperset(coupling.tags):
        hidden, of_hidden = split(beta, lambda each: each.lambda_du)
        detected, of_detected = split(beta_d, lambda each: each.lambda_dd)
        return VoteCause(beta, beta_d, hidden, detected, {tag: (of_hidden[tag], of_detected[tag]) for tag in of_hidden})

    def chance(*unavailable: Value) -> Value:
        given = iter(unavailable)
        return np.minimum(common(beta, [[next(given) for _ in place] for place in channels]), 1.0)

    taken = split(beta, lambda each: each.unavailable.formula)[1]
    shares = {tag: plain(np.nan_to_num(share)) for tag, share in taken.items()}  # a missing PFD shows in the chance
    course = combined(chance, [each.unavailable for place in channels for each in place], None)
    return VoteCause(beta, beta, 0.0, 0.0, {tag: (share, share) for tag, share in shares.items()}, course)


def held(rate: Value, tag: Group, struck: list[Group], depth: str) -> Course:
    """The chance that a hidden common failure of this rate keeps one of the tags that it strikes from working.

    Each comes back at its own test, at the poorest coverage among them all; a vote, once enough channels are back.
    With a `depth`, only the share counts that needs that kind of test.
    """
    proof = least([channel.proof_test_coverage for group in struck for channel in group.channels])
    partial = least([channel.partial_stroke_coverage for group in struck for channel in group.channels])
    if depth:
        partial = least([partial, proof])
        rate = rate * {"partial": partial, "proof": proof - partial, "overhaul": 1 - proof}[depth]
        proof, partial = float(depth != "overhaul"), float(depth == "partial")
    tag = with_channels(tag, lambda each: replace(each, proof_test_coverage=proof, partial_stroke_coverage=partial))

    def curve(timeline: Timeline) -> Array:
        hours = [time_dependent.exposure_curve(each, timeline.times_h, timeline.from_new) for each in tag.channels]
        return np.asarray(-np.expm1(-rate * np.sort(np.broadcast_arrays(*hours), axis=0)[tag.k - 1]))

    formula = plain(np.minimum(rate * iec61508.common_down_time_h(tag), 1.0))
    return Course(formula, curve, time_dependent.timeline_of([tag]))


def in_repair(rate: Value, struck: list[Group]) -> Course:
    """The chance that a detected common failure of this rate is there."""
    expected = rate * max(channel.mttr_h for group in struck for channel in group.channels)
    return Course(expected / (1 + expected))
