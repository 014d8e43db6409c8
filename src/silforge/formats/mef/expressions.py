"""A model's expressions as one list of steps, evaluated for many times or samples at once."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from silforge.formats.mef.definitions import Definition, Definitions
from silforge.formats.mef.elements import Invalid, XmlElement
from silforge.formats.mef.laws import OPERATIONS, TIME_LAWS, Value
from silforge.study.errors import Problem, quoted, suggestion

if TYPE_CHECKING:
    from numpy.random import Generator

TIME = 0
"""The step that holds the mission time."""

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_TIME_BASE = {"hours": "hours", "hours-1": "hours", "years": "years", "years-1": "years", "fit": "fit"}
_UNITS = (*_TIME_BASE, "bool", "int", "float", "demands")
_UNSUPPORTED = {
    "histogram": "tools disagree on whether its bins hold weights or values. Fit one of the other distributions.",
    "extern-function": "no outside code is run. Write the function as an expression.",
    "test-initiating-event": "event trees are not read. Use a house event or a parameter.",
    "test-functional-event": "event trees are not read. Use a house event or a parameter.",
}


class Instruction(NamedTuple):
    operation: str
    """A key of OPERATIONS; or `number`, or `time`."""
    arguments: tuple[int, ...]
    element: XmlElement
    number: float = 0.0


class Expressions:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self.steps = [Instruction("time", (), XmlElement("system-mission-time", {}, "", 0))]
        self._parameters: dict[Definition, int] = {}
        self.uses_time = self.has_distributions = False

    def add(self, operation: str, arguments: Sequence[int], element: XmlElement) -> int:
        self.steps.append(Instruction(operation, tuple(arguments), element))
        return len(self.steps) - 1

    def number(self, value: float, element: XmlElement) -> int:
        self.steps.append(Instruction("number", (), element, value))
        return len(self.steps) - 1

    def define(self, parameter: Definition) -> None:
        """Read a parameter, after those that it uses. All its users share one step, and so one draw."""
        self._parameters[parameter] = TIME  # stands in if it turns out invalid, so that its users are still checked
        unit = parameter.element.attributes.get("unit")
        if unit is not None and unit not in _UNITS:
            raise Invalid(parameter.element, f"the unit {quoted(unit)} is not known. {suggestion(unit, _UNITS)}")
        self._parameters[parameter] = self.read(parameter.element.holding(1, 1)[0])

    def read(self, element: XmlElement) -> int:
        """The step that gives an expression's value."""
        tag = element.tag
        if tag in ("float", "int", "bool"):
            element.holding(0, 0)
            return self.number(float(element.truth()) if tag == "bool" else _number(element), element)
        if tag in ("parameter", "system-mission-time"):
            return self._reference(element)
        if tag == "switch":
            return self._switch(element)
        if tag in _UNSUPPORTED:
            raise Invalid(element, f"<{tag}> is not supported: {_UNSUPPORTED[tag]}")
        if tag not in OPERATIONS:
            known = ["float", "parameter", "system-mission-time", *TIME_LAWS, *OPERATIONS]
            raise Invalid(element, f"<{tag}> is not an expression. {suggestion(tag, dict.fromkeys(known))}")
        if tag == "periodic-test" and len(element.children) == 11:
            raise Invalid(element, "<periodic-test> with 11 arguments is not supported. Use the form with 4 or 5.")
        operation = OPERATIONS[tag]
        self.has_distributions |= operation.draw is not None
        if tag in TIME_LAWS:
            self._check_units(element)
        return self.add(tag, [self.read(child) for child in element.holding(operation.least, operation.most)], element)

    def _unit(self, element: XmlElement) -> str | None:
        if element.tag == "parameter":
            defined = self._definitions.target[element].element.attributes.get("unit")
            return defined or element.attributes.get("unit")
        return "hours" if element.tag == "system-mission-time" else None

    def _reference(self, element: XmlElement) -> int:
        element.holding(0, 0)
        unit = self._unit(element)
        if (asked := element.attributes.get("unit", unit)) != unit:
            raise Invalid(element, f"this is in {unit}, not {asked}, and units are not converted. Convert it yourself.")
        if element.tag == "parameter":
            return self._parameters[self._definitions.target[element]]
        self.uses_time = True
        return TIME

    def _check_units(self, law: XmlElement) -> None:
        units = {unit for child in law.children if (unit := self._unit(child)) in _TIME_BASE}
        if "fit" in units or len({_TIME_BASE[unit] for unit in units}) > 1:
            message = f"<{law.tag}> is given {' and '.join(sorted(units))}, and units are not converted."
            raise Invalid(law, f"{message} Give rates per hour and times in hours.")

    def _switch(self, element: XmlElement) -> int:
        *cases, otherwise = element.holding(1, math.inf)
        step = self.read(otherwise)
        for case in reversed(cases):
            if case.tag != "case":
                raise Invalid(case, f"<{case.tag}> is not the last in its <switch>. Put it in a <case>.")
            step = self.add("ite", [*map(self.read, case.holding(2, 2)), step], case)
        return step

    def evaluate(self, time_h: Value, random: "Generator | None" = None, samples: int = 0) -> list[Value]:
        """The value of every step. Distributions give their means or, with a generator, so many samples."""
        values: list[Value] = [np.asarray(time_h, dtype=np.float64)]
        with np.errstate(all="ignore"):
            for name, steps, _, number in self.steps[1:]:
                if name == "number":
                    values.append(np.float64(number))
                    continue
                operation, arguments = OPERATIONS[name], [values[step] for step in steps]
                value = operation.value(*arguments)
                if random and operation.draw and np.isfinite(value).all():
                    value = operation.draw(random, samples, *arguments)
                values.append(value)
        return values

    def blame(self, step: int, values: Sequence[Value], when: str) -> Problem:
        """Where a step that has no finite value went wrong."""
        case = int(np.argmin(np.isfinite(values[step])))

        def at(other: int) -> float:
            return float(values[other][case] if np.ndim(values[other]) else values[other])

        while faulty := [other for other in self.steps[step].arguments if not math.isfinite(at(other))]:
            step = faulty[0]
        name, arguments, element, _ = self.steps[step]
        given = ", ".join(f"{at(other):g}" for other in arguments[:12])
        return Invalid(element, f"<{element.tag}> is given {given}{when}. Give it {OPERATIONS[name].needs}.").problem


def _number(element: XmlElement) -> float:
    text = element.attribute("value")
    if not _NUMBER.fullmatch(text):
        remedy = "Use a decimal point, and no comma." if "," in text else "Write it as 0.001 or 1e-3."
        raise Invalid(element, f"{quoted(text)} is not a number. {remedy}")
    if not math.isfinite(value := float(text)):
        raise Invalid(element, f"{quoted(text)} is too large. Check its exponent.")
    if element.tag == "int" and not value.is_integer():
        raise Invalid(element, f"{quoted(text)} is not a whole number. Write <float>.")
    return value
