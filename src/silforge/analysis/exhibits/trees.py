"""A hazard as an event tree with exact conditional branches, and a function as a fault tree."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.allocation.levels import AllocatedEvents
from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import known
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import AT_MEANS
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.analysis.results.study import Result
from silforge.study.logic import Logic
from silforge.study.uses import hazard_names, named

MOST_QUESTIONS = 10
"""Of the outcome rules: an event tree looks at every combination of their names."""
MOST_SEQUENCES = 40
MOST_LEAVES = 36

Answers = tuple[tuple[Logic, bool], ...]


@dataclass(frozen=True)
class Branch:
    """One answer in an event tree, and all that can follow it."""

    column: int
    """The place of its question in the tree's headings; -1 for the start."""
    works: bool
    probability: float | None
    """Given all that came before it."""
    frequency: float | None
    outcome: str | None
    """Where it ends in a segment, that segment."""
    branches: tuple["Branch", ...]

    @cached_property
    def ends(self) -> int:
        """The number of sequences that pass through it."""
        return sum(branch.ends for branch in self.branches) or 1


@dataclass(frozen=True)
class EventTree:
    """Frequencies are per year, and count the modifiers of the dimension."""

    hazard: str
    cause: str | None
    dimension: str
    at_target: bool
    headings: tuple[str, ...]
    start: Branch


@dataclass
class _Question:
    column: int
    answers: Answers
    outcome: str | None = None
    children: list["_Question"] = field(default_factory=list)
    roots: list[int] = field(default_factory=list)
    """One for each cause."""

    def walk(self) -> Iterator["_Question"]:
        yield self
        for child in self.children:
            yield from child.walk()


def event_tree(
    result: Result, hazard: str, dimension: str, cause: str | None = None, at_target: bool = False
) -> EventTree | None:
    """The tree from one cause through its layers or, without a cause, from the hazard that all causes lead to.

    Each branch is the exact probability given the branches before it, so what they share is counted once. Branches that
    cannot happen, and questions that change nothing, are left out. None if the tree is too large to read.

    All branches are taken under one of the three means: that under which the worst segment is most frequent.
    """
    study, definition = result.study, result.study.hazards[hazard]
    rules = definition.consequences[dimension]
    atoms = {each for rule in rules.values() for each in rule.atoms()}
    layers = [] if cause is None else list(dict.fromkeys(definition.causes[cause].layers))
    if len(atoms) > MOST_QUESTIONS or len(layers) > MOST_SEQUENCES:
        return None
    places = {name: place for place, name in enumerate((*study.functions, *study.subsystems))} if atoms else {}
    asked = sorted(atoms, key=lambda each: (places[each.name], -each.count))
    start = node = _Question(-1, ())
    for column, layer in enumerate(layers):
        node.children = [_Question(column, (*node.answers, (named(layer), works))) for works in (True, False)]
        node = node.children[1]
    states = dict(zip(asked, np.indices((2,) * len(asked)) == 1, strict=True))
    holding = [np.broadcast_to(_holds(rule, states), (2,) * len(asked)) for rule in rules.values()]
    _grow(node, np.argmax(holding, axis=0), list(enumerate(asked, len(layers))), list(rules))
    at_target = at_target and model_of(result).allocation is not None
    root = _quantified(result, hazard, dimension, cause, at_target, start)
    names = (str(each) if each.op == "channels" else each.name for each in asked)
    fits = root.ends <= MOST_SEQUENCES
    return EventTree(hazard, cause, dimension, at_target, (*layers, *names), root) if fits else None


def _holds(logic: Logic, works: dict[Logic, NDArray[np.bool_]]) -> NDArray[np.bool_]:
    if logic.op in ("name", "channels"):
        return works[logic]
    count = np.sum([_holds(term, works) for term in logic.terms], axis=0)
    if logic.op == "not":
        return np.asarray(count == 0)
    return np.asarray(count >= {"and": len(logic.terms), "or": 1}.get(logic.op, logic.count))


def _grow(
    node: _Question, table: NDArray[np.intp], questions: Sequence[tuple[int, Logic]], segments: list[str]
) -> None:
    """`table` has an axis for each question, failed then working, and holds the number of the segment."""
    if not questions:
        node.outcome = segments[int(table)]
    elif np.array_equal(table[0], table[1]):
        _grow(node, table[0], questions[1:], segments)
    else:
        column, asked = questions[0]
        for works in (True, False):
            node.children.append(child := _Question(column, (*node.answers, (asked, works))))
            _grow(child, table[int(works)], questions[1:], segments)


def _quantified(
    result: Result, hazard: str, dimension: str, only: str | None, at_target: bool, start: _Question
) -> Branch:
    model = model_of(result)
    figures, definition = model.figures, model.study.hazards[hazard]
    faults = FaultModel(model.structure, hazard_names(definition), CircuitOptions(allocating=at_target))
    frequencies = []
    for key, cause in definition.paths.items() if only is None else [(only, definition.causes[only])]:
        situation, given = faults.following(key, cause)
        before = [situation.fails(layer) for layer in cause.layers] if only is None else []
        for node in start.walk():
            gates = [(situation.holds(asked), works) for asked, works in node.answers]
            answers = [gate if works else faults.circuit.negate(gate) for gate, works in gates]
            node.roots.append(faults.add(faults.circuit.all_of(before + answers), given))
        enabled = figures.frequency(hazard, cause) * figures.enabling(cause)
        frequencies.append(float(enabled * figures.modifiers(cause, dimension)))
    evaluator = Evaluator(Network([faults]), figures)
    inputs = evaluator.designed
    if at_target and model.allocation:
        allocated_events = AllocatedEvents(model.structure, model.allocator.functions, evaluator.network)
        inputs = allocated_events.at_targets(inputs, model.allocation)
    means = evaluator.means(inputs)[:, :, 0]
    by_segment = {segment: np.zeros(len(means)) for segment in model.study.criteria[dimension].segment_names}
    for node in (node for node in start.walk() if node.outcome is not None):
        by_segment[str(node.outcome)] += means[:, node.roots] @ np.nan_to_num(frequencies)
    worst = next((each for each in by_segment.values() if each.any()), np.zeros(len(means)))
    chances = means[evaluator.governing(worst)].tolist()

    def branch(node: _Question, parent: float) -> Branch:
        total = sum(each * chances[root] for each, root in zip(frequencies, node.roots, strict=True) if chances[root])
        weight = total if len(frequencies) > 1 else chances[node.roots[0]]
        possible = [child for child in node.children if any(chances[root] for root in child.roots)]
        return Branch(
            node.column,
            bool(node.answers) and node.answers[-1][1],
            known(weight / parent if parent else math.nan),
            known(total),
            node.outcome,
            tuple(branch(child, weight) for child in possible),
        )

    return branch(start, math.nan)


@dataclass(frozen=True)
class FaultNode:
    """A node of a fault tree: something fails."""

    name: str
    """Empty for a gate within a function's logic."""
    pfd: float | None = None
    gate: str = ""
    """OR, AND, NOT, or "2/3" for two or more of three; empty for a leaf."""
    inputs: tuple["FaultNode", ...] = ()
    way: str = ""
    """For a leaf that stands for one way in which a whole vote or function fails: "common cause" or "bypassed"."""

    @property
    def label(self) -> str:
        """Its name for people."""
        return f"{self.name} ({self.way})" if self.way else self.name

    def leaves(self) -> Iterator["FaultNode"]:
        """The nodes without inputs, repeats included."""
        if not self.inputs:
            yield self
        for each in self.inputs:
            yield from each.leaves()


def fault_tree(result: Result, name: str) -> FaultNode | None:
    """How a function fails, with its votes and the functions that it needs opened where they fit. None if too large."""
    figures = model_of(result).figures

    def node(part: str, levels: int) -> FaultNode:
        pfd = result.functions[part].achieved.pfd if part in result.functions else known(figures.pfd(part))
        if (logic := result.structure.logic(part)) is None or not levels:
            return FaultNode(part, pfd)
        below = failure(logic, levels - 1)
        inputs = below.inputs if below.gate == "OR" and not below.name else (below,)
        if (whole := tuple(_failing_whole(figures, part))) or below.name:
            return FaultNode(part, pfd, "OR", (*inputs, *whole))
        return FaultNode(part, pfd, below.gate, below.inputs)

    def failure(logic: Logic, levels: int) -> FaultNode:
        if logic.op == "name":
            return node(logic.name, levels)
        count = len(logic.terms)
        gate = {"and": "OR", "or": "AND", "not": "NOT"}.get(logic.op, f"{count - logic.count + 1}/{count}")
        return FaultNode("", None, gate, tuple(failure(term, levels) for term in logic.terms))

    trees = (node(name, levels) for levels in (2, 1))
    return next((tree for tree in trees if sum(1 for _ in tree.leaves()) <= MOST_LEAVES), None)


def _failing_whole(figures: InputValues, name: str) -> Iterator[FaultNode]:
    """The ways in which a vote or a function fails, other than through its logic."""
    if name in figures.structure.votes:
        faults = FaultModel(figures.structure, [name], CircuitOptions(), inner=True)
        own = [each for each in faults.couplings if any(place.vote == name for place in each.places)]
        events = (Event(kind, each.name) for each in own for kind in ("vote", "vote-detected"))
        if chance := sum(float(figures.event(faults, event, AT_MEANS)[0]) for event in events if _has(faults, event)):
            yield FaultNode(name, known(chance), way="common cause")
    if share := figures.bypass(name):
        yield FaultNode(name, share, way="bypassed")


def _has(faults: FaultModel, event: Event) -> bool:
    coupling = faults.coupling(event.name)
    return coupling is not None and (event.kind == "vote" or faults.structure.hardware.issuperset(coupling.tags))
