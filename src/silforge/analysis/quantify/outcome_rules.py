"""Outcome rules that can never decide, and whether a worse outcome may be hidden by that."""

from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from silforge.analysis.quantify.bowties import Bowties
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.limits import limits_of
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.engine import build
from silforge.study.errors import KeyPath
from silforge.study.sections.criteria import Dimension
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names


class DeadRule(NamedTuple):
    """A rule that decides no state."""

    hazard: str
    dimension: str
    segment: str
    taken_by: tuple[str, ...]
    """The milder segments whose rules stand before it and take some of its states. They hide its risk."""

    @property
    def path(self) -> KeyPath:
        """Its place in the study."""
        return "hazards", self.hazard, "consequences", self.dimension, self.segment


_FOUND: WeakKeyDictionary[Bowties, list[DeadRule]] = WeakKeyDictionary()


def dead_rules(bowties: Bowties) -> list[DeadRule]:
    """Those of some hazards. Only a segment to which no cause leads needs a closer look."""
    if bowties not in _FOUND:
        _FOUND[bowties] = [
            dead
            for name, bowtie in bowties.hazards.items()
            for dimension, rules in bowtie.hazard.consequences.items()
            for segment in (rules if len(rules) > 1 else ())
            if all(
                bowties.network.is_false(bowtie.faults.first_root + roots.segments[dimension][segment])
                for roots in bowtie.causes.values()
            )
            for dead in _if_dead(bowties.structure, name, dimension, segment)
        ]
    return _FOUND[bowties]


def _if_dead(structure: Structure, name: str, dimension: str, segment: str) -> Iterator[DeadRule]:
    hazard = structure.study.hazards[name]
    faults = FaultModel(structure, hazard_names(hazard), CircuitOptions())
    circuit, situation, rules = faults.circuit, faults.situation(), hazard.consequences[dimension]
    left, taken = situation.holds(rules[segment]), {}
    for earlier in list(rules)[: list(rules).index(segment)]:
        gate = situation.holds(rules[earlier])
        taken[earlier], left = circuit.all_of([left, gate]), circuit.all_of([left, circuit.negate(gate)])
    diagram = build([(circuit, [left, *taken.values()])])
    if diagram.is_false(0):
        milder = _milder(structure.study.criteria[dimension], segment)
        takers = tuple(each for root, each in enumerate(taken, 1) if each in milder and not diagram.is_false(root))
        yield DeadRule(name, dimension, segment, takers)


def _milder(dimension: Dimension, segment: str) -> set[str]:
    """The segments that are listed after one, and those that the limits allow more often wherever they are listed."""
    names, limits = dimension.segment_names, limits_of(dimension)

    def strictness(name: str) -> float:
        return max((each.weights.get(name, 0.0) / each.limit for each in limits if each.limit), default=0.0)

    return {*names[names.index(segment) + 1 :], *(name for name in names if strictness(name) < strictness(segment))}
