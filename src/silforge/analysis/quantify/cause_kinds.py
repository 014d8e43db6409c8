"""Of which kind the failure is that a cause names under `fails`. The kinds weigh by their rates."""

from dataclasses import replace
from functools import reduce

import numpy as np

from silforge.analysis.quantify.arrays import Value
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Course, combined, group_courses
from silforge.analysis.quantify.events import APART, DETECTED, HIDDEN, Event
from silforge.analysis.quantify.terms import TermValues, while_working
from silforge.study.couplings import Coupling
from silforge.study.uses import named

_TINY, _LEAST_RATE = 1e-300, 1e-100


def _losses(figures: TermValues, faults: FaultModel, block: str, apart: bool) -> Course:
    """How often a block with rates fails while it works, detected failures included.

    With `apart`, the common causes of the votes in which it stands are left out.
    """
    if figures.structure.is_one_channel(block):
        channel = (figures.own_group(faults, block) if apart else figures.group(block)).channels[0]
        return Course(channel.lambda_du + channel.lambda_dd)
    outer: Value = 0.0
    if block in figures.structure.votes:
        rate, pfd = figures.unrounded.term(named(block)).losses, figures.in_service.term(named(block)).pfd
    else:
        rate = group_courses(replace(figures.own_group(faults, block), trips_on_detection=False))[1]
        pfd = group_courses(figures.in_service.own_group(faults, block))[0]
        causes = (each for each, tags in faults.couplings.items() if block in tags and not apart)
        outer = sum(_common_rate(figures, faults, each, kind) for each in causes for kind in (HIDDEN, DETECTED))
    return combined(lambda w, q: outer + while_working(w, q), [rate, pfd], None)


def _common_rate(figures: TermValues, faults: FaultModel, coupling: Coupling, kind: int) -> Value:
    """Where one of its tags is given as a PFD, it is beta times the highest rate among the others."""
    cause = figures.vote_cause(coupling)
    if cause.chance is None:
        return cause.hidden if kind == HIDDEN else cause.detected
    items = map(figures.exposure, faults.rated(coupling))
    return cause.beta * reduce(np.maximum, (each.lambda_du if kind == HIDDEN else each.lambda_dd for each in items))


def began(figures: TermValues, faults: FaultModel, event: Event) -> Course:
    """The failures in a vote come by their rates. Each is taken given that it is none of those before it."""

    def rate(each: Event) -> Course:
        if each.level and (coupling := faults.coupling(each.member)):
            return Course(_common_rate(figures, faults, coupling, each.level))
        return _losses(figures, faults, each.member, apart=True)

    def first(*rates: Value) -> Value:
        return (rates[0] + _LEAST_RATE) / (sum(rates) + len(rates) * _LEAST_RATE)

    every = faults.beginnings(event.name)
    return combined(first, list(map(rate, every[every.index(event) :])), figures.timing.timeline([event.name]))


def struck(figures: TermValues, faults: FaultModel, event: Event) -> Course:
    """The kinds of one failure exclude each other, so each is taken given that it is none of the wider ones.

    A vote is lost less often than its channel fails, and so more of its losses are common ones.
    """
    apart, item = event.level == APART, figures.exposure(event.member)
    sources = list(faults.struck_by(event.member, votes=not apart))
    *wider, share = (_common_share(figures, faults, name, event) for name in sources[: sources.index(event.name) + 1])

    def chance(losses: Value) -> Value:
        factor = np.maximum((item.lambda_du + item.lambda_dd) / np.maximum(losses, _LEAST_RATE), 1.0)
        return np.minimum(share * factor / np.maximum(1 - sum(wider, 0.0) * factor, _LEAST_RATE), 1.0)

    return combined(chance, [_losses(figures, faults, event.member, apart)], figures.timing.timeline([event.member]))


def _common_share(figures: TermValues, faults: FaultModel, source: str, event: Event) -> Value:
    """The share of a channel's failures that strike a whole vote or group: beta, or more if it is the best one."""
    item = figures.exposure(event.member)
    hidden, detected = item.lambda_du * (event.level != DETECTED), item.lambda_dd * (event.level != HIDDEN)
    if coupling := faults.coupling(source):
        cause = figures.vote_cause(coupling)
        betas, common = (cause.beta, cause.beta_d), (cause.hidden, cause.detected)
    else:
        betas, common = (figures.beta(source),) * 2, (0.0, 0.0)
        if (group := figures.study.common_cause[source]).basis == "geometric":
            first, second = map(figures.exposure, group.members)
            common = (
                betas[0] * np.sqrt(first.lambda_du * second.lambda_du),
                betas[0] * np.sqrt(first.lambda_dd * second.lambda_dd),
            )
    rates = (
        np.minimum(np.maximum(b * own, c), own) for b, own, c in zip(betas, (hidden, detected), common, strict=True)
    )
    return np.where(hidden + detected > 0, sum(rates) / (hidden + detected + _TINY), betas[0])
