"""A study as Open-PSA fault trees, so that another engine can check its frequencies.

Each hazard becomes a fault tree as designed and one at the targets, with a top event for each segment. A fault tree
has only probabilities, so the frequencies of a hazard's causes are divided by a power of ten, its scale, and made
mutually exclusive events. A top event's probability times the scale is then exactly the segment's frequency
with every event at its mean. The frequency that is judged follows the tests in time, and is stated beside it.
"""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import cast

from silforge.analysis.allocation.levels import AllocatedEvents
from silforge.analysis.model import Model, model_of
from silforge.analysis.pipeline import analyse
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Bowtie, Bowties, Risk
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import AT_MEANS
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.study import HazardResult, Result
from silforge.engine import FALSE, TRUE, Circuit
from silforge.formats.mef.writer import BasicEvent, Tree, write_trees
from silforge.study.building import located
from silforge.study.errors import KeyPath, Problem
from silforge.study.sections.model import Study

_EVENT_NAMES = {
    "own": "{name} fails",
    "coverage": "{name} does not cover the event",
    "effectiveness": "{name} has no effect",
    "dependence": "{name} repeats the earlier error",
    "common": "common cause {name} {level}",
}


class _Snapshot:
    """A network's events and roots at one input."""

    def __init__(self, evaluator: Evaluator, inputs: Array) -> None:
        self.events: list[float] = [
            p for each in evaluator.groups for p in each.events(inputs[each.rows])[:, 0, 0].tolist()
        ]
        self.roots: list[float] = evaluator.probability(inputs)[:, 0].tolist()


def export(study: Study) -> str:
    """The study as an MEF document. Raises StudyError where it cannot be expressed."""
    result = analyse(study)
    study = result.study
    problems = [Problem(path, message) for path, message in _inexpressible(result)]
    trees = [] if problems else [*_hazard_trees(result), *_function_trees(result)]
    if not trees:
        nothing = Problem(("format",), "there is nothing to export. Add a hazard, or a function with all its figures.")
        raise located(study.origin, problems or [nothing])
    return write_trees(study.title or "", trees)


def _inexpressible(result: Result) -> Iterator[tuple[KeyPath, str]]:
    for name, hazard in result.hazards.items():
        segments = [segment for each in hazard.consequences.values() for segment in each.values()]
        pairs = [(segment.as_designed, segment.at_target) for segment in segments]
        if (None, None) in (pairs or [(hazard.frequency, hazard.frequency_at_target)]):
            message = f"hazard {name} cannot be exported while a figure is missing. `silforge run` names it; give it."
            yield ("hazards", name), message


def _at_means(model: Model, allocating: bool) -> Risk:
    options = CircuitOptions(allocating=allocating, open_votes=True)
    return Risk(Bowties(model.structure, options, columns=AT_MEANS), model.figures)


def _hazard_trees(result: Result) -> Iterator[Tree]:
    model = model_of(result)
    designed = _at_means(model, allocating=False)
    bases = [("as designed", designed, _Snapshot(designed.evaluator, designed.evaluator.designed))]
    if model.allocation is not None:
        moving = _at_means(model, allocating=True)
        allocated = AllocatedEvents(model.structure, model.allocator.functions, moving.bowties.network)
        inputs = allocated.at_targets(moving.evaluator.designed, model.allocation)
        bases.append(("at target", moving, _Snapshot(moving.evaluator, inputs)))
    for name in result.hazards:
        for basis, risk, state in bases:
            tree = _hazard_tree(risk.bowties.hazards[name], basis, risk, state, result.hazards[name])
            if tree.tops:
                yield tree


def _hazard_tree(bowtie: Bowtie, basis: str, risk: Risk, state: _Snapshot, ours: HazardResult) -> Tree:
    tree, faults, figures = Tree(f"{bowtie.name} {basis}"), bowtie.faults, risk.figures
    circuit, gates = tree.circuit, _copied_roots(faults, state, tree.circuit)
    conditions = dict(faults.conditions)

    # What follows a cause with `fails` is conditional: its gate includes the condition, by which it is divided.
    weights = {}
    for key, cause in bowtie.hazard.paths.items():
        given = conditions.get(bowtie.causes[key].passes)
        frequency = float(figures.frequency(bowtie.name, cause) * figures.enabling(cause))
        weights[key] = frequency / (1.0 if given is None else state.roots[faults.first_root + given])
    total = math.fsum(weight for weight in weights.values() if math.isfinite(weight))
    scale = 10.0 ** math.ceil(math.log10(total)) if total > 1 else 1.0

    happens, no_earlier, left = {}, TRUE, scale
    for key, weight in sorted(weights.items(), key=lambda item: item[1]):  # rarest first, so `left` never cancels
        label = f"{bowtie.name} happens" if key is None else f"cause {key}"
        chosen = circuit.event(BasicEvent(label, min(weight / left, 1.0) if 0 < weight < math.inf else 0.0, key))
        happens[key] = circuit.all_of([no_earlier, chosen])
        no_earlier = circuit.all_of([no_earlier, circuit.negate(chosen)])
        left -= weight if math.isfinite(weight) else 0.0

    def add_top(label: str, dimension: str | None, roots: Mapping[str | None, int], judged: float | None) -> None:
        ways, frequency = [], 0.0
        for key, root in roots.items():
            modifiers = float(figures.modifiers(bowtie.hazard.paths[key], dimension))
            if chance := state.roots[faults.first_root + root]:
                frequency += float(risk.frequency(bowtie.name, key, dimension)) * chance
            applies = BasicEvent(
                f"modifiers of {key or bowtie.name} for {dimension or 'all'}", _known(modifiers), (key, dimension)
            )
            ways.append(circuit.all_of([happens[key], gates[root], TRUE if modifiers == 1 else circuit.event(applies)]))
        if math.isfinite(frequency):
            attributes = {"scale-per-year": scale, "frequency-per-year": frequency}
            attributes |= {} if judged is None else {"judged-frequency-per-year": judged}
            tree.tops[f"{label} {basis}"] = circuit.any_of(ways), attributes

    at_target = faults.options.allocating
    if not bowtie.hazard.consequences:
        judged = ours.frequency_at_target if at_target else ours.frequency
        add_top(bowtie.name, None, {key: roots.passes for key, roots in bowtie.causes.items()}, judged)
    for dimension, rules in bowtie.hazard.consequences.items():
        for segment in rules:
            roots = {key: each.segments[dimension][segment] for key, each in bowtie.causes.items()}
            found = ours.consequences[dimension][segment]
            judged = found.at_target if at_target else found.as_designed
            add_top(f"{bowtie.name}: {dimension}: {segment}", dimension, roots, judged)
    return tree


def _function_trees(result: Result) -> Iterator[Tree]:
    model = model_of(result)
    functions = FunctionNetwork(model.structure, model.study.functions, CircuitOptions(open_votes=True), AT_MEANS)
    evaluator = Evaluator(functions.network, model.figures)
    state = _Snapshot(evaluator, evaluator.designed)
    for name, faults in functions.fault_models.items():
        root = functions.pfd_roots[name]
        if math.isfinite(state.roots[root]) and (judged := result.functions[name].achieved.pfd) is not None:
            tree = Tree(f"function {name}")
            gate = _copied_roots(faults, state, tree.circuit)[root - faults.first_root]
            tree.tops[f"{name} PFD"] = gate, {"pfd": state.roots[root], "judged-pfd": judged}
            yield tree


def _known(probability: float) -> float:
    """A top event is written only if it does not depend on what is missing, so any value will do for that."""
    return 1.0 if math.isnan(probability) else probability


def _copied_roots(faults: FaultModel, state: _Snapshot, circuit: Circuit) -> list[int]:
    """A fault model's roots in another circuit, with the events that are mere switches put in as constants."""
    rows = {event: row for row, event in enumerate(faults.circuit.events, faults.first_event)}
    new = {FALSE: FALSE, TRUE: TRUE}
    for ref, gate in faults.circuit.walk(faults.roots):
        inputs = [new[each] for each in gate.inputs]
        if gate.kind == "event":
            event, probability = cast(Event, gate.key), _known(state.events[rows[gate.key]])
            if event.kind not in ("rank", "absent", "together"):
                label = (
                    event.label
                    if event.kind not in _EVENT_NAMES
                    else _EVENT_NAMES[event.kind].format(name=event.name, level=event.level or "").strip()
                )
                new[ref] = circuit.event(BasicEvent(label, probability, event))
            else:
                new[ref] = TRUE if probability else FALSE
        elif gate.kind == "not":
            new[ref] = circuit.negate(inputs[0])
        elif gate.kind == "xor":
            new[ref] = circuit.xor(*inputs)
        elif inputs:
            new[ref] = _at_least(circuit, {"and": len(inputs), "or": 1}.get(gate.kind, gate.k), inputs)
    return [new[root] for root in faults.roots]


def _at_least(circuit: Circuit, k: int, inputs: list[int]) -> int:
    """A vote, spelt out in and and or: SCRAM 0.16.2 can get `atleast` wrong where its inputs repeat or overlap."""
    if k in (1, len(inputs)):
        return circuit.at_least(k, inputs)
    reached = [TRUE] + [FALSE] * k
    for ref in inputs:
        reached[1:] = [circuit.any_of([enough, circuit.all_of([ref, fewer])]) for fewer, enough in pairwise(reached)]
    return reached[k]
