"""Open-PSA files to a circuit and the expressions of its events."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import cast

import numpy as np

from silforge.engine import FALSE, TRUE, Circuit
from silforge.engine.diagram import Floats
from silforge.formats.mef.definitions import EVENTS, Definition, Definitions
from silforge.formats.mef.elements import Invalid, XmlElement, parse
from silforge.formats.mef.expressions import Expressions
from silforge.formats.mef.groups import expand
from silforge.formats.mef.laws import Value
from silforge.study.errors import Problem, StudyError, quoted, refusal, suggestion

_ANY = math.inf
_CONNECTIVES: dict[str, tuple[int, float]] = {
    **dict.fromkeys(("and", "or", "atleast", "cardinality", "xor", "iff", "nand", "nor"), (1, _ANY)),
    "not": (1, 1),
    "imply": (2, 2),
}
_MOST_PROBLEMS = 200
_PHI_TOLERANCE = 1e-4


class FaultTrees:
    """The top events of a model that is given as files' contents and names. Raises StudyError.

    `tops` names the gates to take; without it they are the gates that no other gate uses.
    """

    def __init__(self, files: Iterable[tuple[bytes, str]], tops: Sequence[str] = ()) -> None:
        roots = [parse(content, name) for content, name in files]
        self.place = roots[0].place
        self._definitions = definitions = Definitions(roots)
        problems = definitions.problems
        if not problems:
            for _ in definitions.under(definitions.all):  # a circle that no top event reaches would go unseen
                pass
        _raise_any(problems)
        self.circuit, self.expressions = Circuit(), Expressions(definitions)
        self._refs: dict[Definition, int] = {}
        self._steps: list[int] = []
        self._fractions: list[tuple[int, XmlElement]] = []
        self._wholes: list[int] = []
        chosen = self._chosen(tops)
        for definition in definitions.under(chosen):
            try:
                self._read(definition)
            except Invalid as invalid:
                problems.append(invalid.problem)
        _raise_any(problems)
        self.tops = {gate.name: self._refs[gate] for gate in chosen}
        self.events = cast(list[str], self.circuit.events)

    def _chosen(self, names: Sequence[str]) -> list[Definition]:
        gates = {each.name: each for each in self._definitions.all if each.kind == "gate"}
        if not gates:
            raise refusal(self.place, "the model defines no gate. Also name the file that has its fault trees.")
        _raise_any(
            Problem((), f"there is no gate {quoted(name)}. {suggestion(name, gates)}", self.place)
            for name in names
            if name not in gates
        )
        return [gates[name] for name in names] or self._definitions.top_gates()

    def _read(self, definition: Definition) -> None:
        element, kind = definition.element, definition.kind
        if kind == "parameter":
            self.expressions.define(definition)
        elif kind == "CCF-group":
            self._read_group(definition)
        elif definition.group:
            return
        elif not element.children:
            wanted = {"gate": "a formula", "basic-event": "a probability", "house-event": '<constant value="...">'}
            raise Invalid(element, f"{kind} {definition.name} is empty. Give it {wanted[kind]}.")
        elif kind == "basic-event":
            step = self.expressions.read(element.holding(1, 1)[0])
            self._refs[definition] = self._event(definition.name, step, element)
            self._fractions.append((step, element))
        elif kind == "house-event" and element.children[0].tag not in ("constant", "bool"):
            raise Invalid(element, f'house-event {definition.name} is not a constant. Give it <constant value="...">.')
        else:
            self._refs[definition] = self._formula(element.holding(1, 1)[0])

    def _event(self, name: str, step: int, element: XmlElement) -> int:
        ref = self.circuit.event(name)
        if len(self.circuit.events) == len(self._steps):
            raise Invalid(element, f"{quoted(name)} is also the name of a common-cause event. Rename it.")
        self._steps.append(step)
        return ref

    def _read_group(self, group: Definition) -> None:
        expansion = expand(group, self.expressions)
        self._fractions += expansion.fractions
        self._wholes += [] if expansion.whole is None else [expansion.whole]
        causes: dict[Definition, list[int]] = {member: [] for member in group.members}
        for members, step in expansion.events.items():
            ref = self._event(f"{group.name}[{' '.join(member.name for member in members)}]", step, group.element)
            for member in members:
                causes[member].append(ref)
        self._refs |= {member: self.circuit.any_of(refs) for member, refs in causes.items()}

    def _formula(self, element: XmlElement) -> int:
        tag, circuit = element.tag, self.circuit
        if tag == "event" or tag in EVENTS:
            return self._refs.get(self._definitions.target[element], FALSE)  # absent only if reported as invalid
        if tag in ("constant", "bool"):
            element.holding(0, 0)
            return TRUE if element.truth() else FALSE
        if tag not in _CONNECTIVES:
            raise Invalid(element, f"<{tag}> is not a formula. {suggestion(tag, [*_CONNECTIVES, *EVENTS, 'constant'])}")
        inputs = [self._formula(child) for child in element.holding(*_CONNECTIVES[tag])]
        match tag:
            case "and":
                return circuit.all_of(inputs)
            case "or":
                return circuit.any_of(inputs)
            case "not" | "nor":
                return circuit.negate(circuit.any_of(inputs))
            case "nand":
                return circuit.negate(circuit.all_of(inputs))
            case "imply":
                return circuit.any_of([circuit.negate(inputs[0]), inputs[1]])
            case "xor":
                return reduce(circuit.xor, inputs)
            case "iff":
                return reduce(lambda a, b: circuit.negate(circuit.xor(a, b)), inputs)
        return self._count(element, inputs)

    def _count(self, element: XmlElement, inputs: list[int]) -> int:
        least = element.whole_number("min")
        most = element.whole_number("max") if element.tag == "cardinality" else len(inputs)
        if least > min(most, len(inputs)):
            message = f"<{element.tag}> asks for {least} of at most {min(most, len(inputs))}, which can never hold."
            raise Invalid(element, f"{message} Lower min, or add the inputs that are missing.")
        too_many = self.circuit.at_least(most + 1, inputs)
        return self.circuit.all_of([self.circuit.at_least(least, inputs), self.circuit.negate(too_many)])

    def probabilities(self, time_h: Value) -> Floats:
        """Each event's probability at one time or an array of times, with each distribution at its mean."""
        values = self.expressions.evaluate(time_h)
        problems = []
        for step, element in self._fractions:
            value = values[step]
            if not np.all((value >= 0) & (value <= 1)) and np.isfinite(value).all():
                worst = np.min(value) if np.min(value) < 0 else np.max(value)
                what = element.attributes.get("name") or f"this <{element.tag}>"
                message = f"{what} has the value {worst:.10g}, which is not a probability. Give one from 0 to 1."
                problems.append(Invalid(element, message).problem)
        for step in self._wholes:
            if np.any(abs(values[step] - 1) > _PHI_TOLERANCE):
                message = f"the phi factors add up to {np.max(values[step]):g}. Make them add up to 1."
                problems.append(Invalid(self.expressions.steps[step].element, message).problem)
        return self.event_rows(values, np.shape(time_h), "", problems)

    def event_rows(
        self, values: Sequence[Value], shape: tuple[int, ...], when: str, problems: Sequence[Problem] = ()
    ) -> Floats:
        """The events' values among those of all steps, a row for each. All must be finite."""
        rows = np.empty((len(self._steps), *shape))
        for row, step in enumerate(self._steps):
            rows[row] = values[step]
        faulty = np.flatnonzero(~np.isfinite(rows).all(axis=tuple(range(1, rows.ndim))))[:_MOST_PROBLEMS]
        _raise_any([*problems, *(self.expressions.blame(self._steps[row], values, when) for row in faulty)])
        return rows


def _raise_any(problems: Iterable[Problem]) -> None:
    def position(problem: Problem) -> tuple[str, int]:
        file, _, line = problem.place.rpartition(":")
        return file, int(line)

    if found := sorted(dict.fromkeys(problems), key=position):
        more = len(found) - _MOST_PROBLEMS
        rest = [Problem((), f"and {more:,} more errors from here on.", found[-more].place)] if more > 0 else []
        raise StudyError([*found[:_MOST_PROBLEMS], *rest])
