"""What each part of a function counts for: its share of the PFD, and the PFD while it is bypassed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from silforge.analysis.quantify.arrays import known
from silforge.analysis.quantify.courses import Course, combined, group_courses
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.situations import Situation
from silforge.analysis.quantify.terms import Term
from silforge.analysis.results.verification import TagInFunction
from silforge.study.connected import connected
from silforge.study.logic import Logic
from silforge.study.structure import Structure
from silforge.study.uses import named

_NOISE = 1e-10
"""A gain is a difference of two PFDs, so one that is less than this share of them is lost in rounding."""


class _Effect(NamedTuple):
    """What one name does to a term's PFD."""

    gain: float
    """By how much it falls if that is perfect."""
    bypassed: float
    """What it is while that tag, or its worst channel, is bypassed."""


def independent_terms(structure: Structure, name: str) -> list[Logic]:
    """The parts of which each fails a function alone, with those that share anything taken together."""
    terms = structure.series_terms(name)

    def ties(number: int) -> list[object]:
        inside = structure.couplings.tied(terms[number].names())
        groups = (("group", group) for each in inside for group in structure.groups_of.get(each, ()))
        return [number, *sorted(inside), *groups, *filter(None, map(structure.after.get, inside))]

    sets = (
        [terms[node] for node in nodes if isinstance(node, int)] for nodes in connected(map(ties, range(len(terms))))
    )
    return [each[0] if len(each) == 1 else Logic("and", tuple(each)) for each in sets]


def block_shares(figures: InputValues, name: str) -> dict[str, float | None]:
    """What making each block perfect would remove, scaled to a sum of 1. In series that is its own PFD."""
    blocks = figures.structure.blocks([name])
    if figures.structure.is_series(name):
        return _scaled({block: float(figures.pfd(block)) for block in blocks})
    return _scaled(_gains(figures, name, blocks))


def _gains(figures: InputValues, name: str, parts: Sequence[str]) -> dict[str, float]:
    """What making each part perfect would remove from a vote or a function.

    Among very many members no single one removes anything, as all that is left is their common cause. They then count
    alike.
    """
    effects = _effects(figures, named(name))
    gains = {part: effects[part].gain for part in parts}
    noise = _NOISE * float(figures.unrounded.term(named(name)).pfd.judged(figures.by_formula))
    return dict.fromkeys(parts, 1.0) if noise > 0 and sum(gains.values()) <= noise else gains


def _scaled(gains: dict[str, float]) -> dict[str, float | None]:
    total = sum(gains.values())
    return {name: gain / total if total > 0 else None for name, gain in gains.items()}


def tag_figures(
    figures: InputValues, terms: Sequence[Logic], shares: dict[str, float | None], pfd: float
) -> dict[str, TagInFunction]:
    """Each tag of a function whose PFD is given. A vote's share is divided among its tags as the function's is."""
    structure = figures.structure
    of_tags: dict[str, float] = {}
    for block, share in shares.items():
        parts: dict[str, float | None] = {block: 1.0}
        if block in structure.votes:
            parts = _scaled(_gains(figures, block, structure.tags([block])))
        for tag, part in parts.items():
            of_tags[tag] = of_tags.get(tag, 0.0) + (np.nan if share is None else share * (part or 0.0))
    bypassed = {}
    for logic in terms:
        working = max(1 - float(figures.unrounded.term(logic).pfd.judged(figures.by_formula)), 1e-300)
        for tag, effect in _effects(figures, logic).items():
            bypassed[tag] = (
                1.0 if effect.bypassed == 1 else pfd + (1 - pfd) * max(1 - (1 - effect.bypassed) / working, 0.0)
            )
    return {tag: TagInFunction(known(share), known(bypassed[tag])) for tag, share in of_tags.items()}


def _effects(figures: InputValues, logic: Logic) -> dict[str, _Effect]:
    """For every name in some logic. Equal terms have equal effects, place by place."""
    term = figures.unrounded.term(logic)
    found = figures.kept((term, "effects"), lambda: _effects_in(figures.unrounded, term))
    return dict(zip(figures.structure.reach(logic.names()), found, strict=True))


def _effects_in(figures: InputValues, term: Term) -> list[_Effect]:
    def judged(course: Course) -> float:
        return float(course.judged(figures.by_formula))

    if figures.is_lone_tag(term.logic):
        return [_Effect(judged(term.pfd), max(map(judged, _one_channel_out(figures, term.names[0]))))]
    faults = term.fault_model()
    situations = [Situation(faults, pfd_only=True)]
    situations += [Situation(faults, pfd_only=True, perfect=frozenset([name])) for name in term.names]
    situations += [Situation(faults, frozenset([name]), pfd_only=True) for name in term.names]
    whole, *others = term.courses(faults, [faults.circuit.negate(each.holds(term.logic)) for each in situations])
    effects = []
    for name, perfect, failed in zip(term.names, others, others[len(term.names) :], strict=False):
        out = ([whole, failed, left] for left in _one_channel_out(figures, name))
        bypassed = max(
            judged(combined(lambda p, certain, q: p + q * (certain - p), each, term.timeline)) for each in out
        )
        effects.append(_Effect(max(judged(whole) - judged(perfect), 0.0), 1.0 if bypassed > 1 - 1e-12 else bypassed))
    return effects


def _one_channel_out(figures: InputValues, name: str) -> list[Course]:
    """A tag's PFD with each of its unlike channels bypassed."""
    if name not in figures.structure.hardware:
        return [Course(1.0)]
    group = figures.group(name)
    left = (
        group.without(place) for place, each in enumerate(group.channels) if not place or each is not group.channels[0]
    )
    return [group_courses(each)[0] if each else Course(1.0) for each in left]
