"""Jahanian's state table: every state of a hazard's subsystems, worked out one by one and without the diagrams."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.results.study import Result
from silforge.engine import Circuit
from silforge.methods import jahanian
from silforge.study.building import located
from silforge.study.errors import Problem

MAX_SUBSYSTEMS = 16
MAX_EVENTS = 20
"""Coverage, effectiveness and common causes count here too."""
MAX_ROWS = 1_000_000

States = NDArray[np.bool_]


@dataclass(frozen=True)
class StateTable:
    """The states after one cause of one hazard; each array has an entry for each state."""

    hazard: str
    cause: str | None
    works: dict[str, States]
    """Each subsystem, then each function. A vote has its tags beside it only where one of them counts on its own."""
    segments: dict[str, NDArray[np.str_]]
    """By dimension; empty text where a layer stops the cause."""
    frequencies: dict[str, Array]
    """By dimension, per year, with the modifiers of that dimension; under the mean that counts for its segment."""


def state_tables(result: Result) -> Iterator[StateTable]:
    """The tables of the study as designed. Raises StudyError if they would be too long, or lack a figure."""
    model, rows = model_of(result), 0
    for name, bowtie in model.designed.hazards.items():
        blocks = bowtie.faults.leaves
        rows += len(bowtie.causes) * 2 ** min(len(blocks), 64)
        if len(blocks) > MAX_SUBSYSTEMS or rows > MAX_ROWS:
            limits = f"{MAX_SUBSYSTEMS} subsystems in a hazard and {MAX_ROWS:,} rows in all"
            raise _refusal(result, name, f"with its {len(blocks)} subsystems it passes the limit of {limits}")
        risk = Risk(Bowties(model.structure, CircuitOptions(), hazards=[name]), model.figures)
        yield from _hazard_tables(result, risk, name, list(dict.fromkeys([*blocks, *bowtie.faults.shown])))


def _refusal(result: Result, hazard: str, reason: str) -> Exception:
    message = f"hazard {hazard} has no state table: {reason}. Run without --states for its frequencies."
    return located(result.study.origin, [Problem(("hazards", hazard), message)])


def _hazard_tables(result: Result, risk: Risk, name: str, names: list[str]) -> Iterator[StateTable]:
    bowtie = risk.bowties.hazards[name]
    faults = bowtie.faults
    (group,) = risk.evaluator.groups
    chances, means = group.events(risk.evaluator.designed)[:, :, 0], risk.evaluator.means()[:, :, 0]
    weights = np.array([group.root_weights(mean)[0, :, 0] for mean in range(len(means))])

    def governing(dimension: str, segment: str) -> int:
        """The mean that counts for a segment; where a layer stops the cause, that of the hazard."""
        total = np.zeros(len(means))
        for key, each in bowtie.causes.items():
            root = each.segments[dimension][segment] if segment else each.passes
            total += np.nan_to_num(risk.frequency(name, key, dimension)) * means[:, root]
        return risk.evaluator.governing(total)

    free = [row for row, event in enumerate(cast(list[Event], faults.circuit.events)) if _is_free(event, chances[row])]
    if len(free) > MAX_EVENTS or 2 ** len(free) * weights.shape[1] > 2**28:
        raise _refusal(result, name, f"with coverage and common causes it passes the limit of {MAX_EVENTS} events")
    states = jahanian.subsystem_states(len(free))
    happens = {event: np.full(len(states), chances[row, 0] == 1) for row, event in enumerate(faults.circuit.events)}
    happens |= {faults.circuit.events[row]: ~works for row, works in zip(free, states.T, strict=True)}
    conditions = dict(faults.conditions)
    for key, roots in bowtie.causes.items():
        given = faults.roots[conditions[roots.passes]] if roots.passes in conditions else None
        possible = _truth(faults.circuit, given, happens, len(states))
        chance = _state_chances(chances[free], weights, possible)
        situation, _ = faults.following(key, bowtie.hazard.paths[key])
        works = [_truth(faults.circuit, situation.works(each), happens, len(states)) for each in names]
        columns = np.array([np.zeros(len(states), dtype=bool), *works]).T[possible]
        _, first, row_of = np.unique(np.packbits(~columns, axis=1), axis=0, return_index=True, return_inverse=True)
        segments: dict[str, NDArray[np.str_]] = {}
        frequencies: dict[str, Array] = {}
        for dimension, gates in roots.segments.items():
            reached = [_truth(faults.circuit, faults.roots[root], happens, len(states)) for root in gates.values()]
            segments[dimension] = np.select(reached, list(gates), "")[possible][first]
            under = np.zeros(len(first), dtype=np.intp)
            for segment in ("", *gates):
                under[segments[dimension] == segment] = governing(dimension, segment)
            by_mean = np.array([np.bincount(row_of.ravel(), each[possible]) for each in chance], dtype=float)
            merged = by_mean[under, np.arange(len(first))]
            frequencies[dimension] = risk.frequency(name, key, dimension) * merged
            if np.isnan(frequencies[dimension]).any():
                raise _refusal(result, name, "a frequency or a PFD as designed is missing")
        yield StateTable(name, key, dict(zip(names, columns[first, 1:].T, strict=True)), segments, frequencies)


def _is_free(event: Event, chances: Array) -> bool:
    """The events that only steer the calculation are fixed, unless they change with time."""
    return event.kind not in ("rank", "absent", "anchor") or len(set(chances.tolist())) > 1


def _state_chances(chances: Array, weights: Array, possible: States) -> Array:
    """Equation 14 for every state, given that the state is possible, under each mean: of shape (means, states)."""
    total = np.zeros((len(weights), len(possible)))
    for at_one_time, of_means in zip(chances.T, weights.T, strict=True):
        product = jahanian.state_probabilities(at_one_time)
        for mean in np.flatnonzero(of_means):
            total[mean] += of_means[mean] / product[possible].sum() * product
    return total


def _truth(circuit: Circuit, root: int | None, happens: dict[object, States], count: int) -> States:
    """A gate's value in every state. No gate is true in all."""
    values: dict[int | None, States] = {None: np.ones(count, dtype=bool)}
    for ref, gate in circuit.walk([] if root is None else [root]):
        needed = {"true": 0, "false": 1, "or": 1, "and": len(gate.inputs)}.get(gate.kind, gate.k)
        if gate.kind == "event":
            values[ref] = happens.get(gate.key, np.zeros(count, dtype=bool))
        elif gate.kind == "not":
            values[ref] = ~values[gate.inputs[0]]
        else:
            values[ref] = sum((values[each] for each in gate.inputs), np.zeros(count, dtype=np.int32)) >= needed
    return values[root]
