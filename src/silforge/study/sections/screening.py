"""Risk graphs, matrices and minimum tables as data, and the assessments that look a function up in them."""

import math
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from silforge.methods.classes import Span
from silforge.study.fields import AnyCase, Item, Names, Number, TolerableFrequency
from silforge.study.sections.criteria import Kind


def _by_name(value: object) -> object:
    """Classes that need nothing but a name may stand in a list."""
    if not isinstance(value, list | tuple):
        return value
    if not all(isinstance(name, str | int) for name in value) or len(set(value)) < len(value):
        raise ValueError("a list of classes holds each name once, and nothing else. Write it like [high, low].")
    return {str(name): {} for name in value}


def _one_or_more(value: object) -> object:
    items = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(item, str | int | float) for item in items):
        raise ValueError("one value is needed here, or a list such as [3, 2, 1]. For no requirement write none.")
    return tuple(map(str, items)) if items is value else str(value)


def _dimensions(value: object) -> object:
    if isinstance(value, str) or (isinstance(value, dict) and all(isinstance(name, str) for name in value.values())):
        return value
    raise ValueError("name one dimension of the criteria, or one for each class, like {V1: open-sea, V2: coast}.")


Role = Literal["consequence", "initiating", "demand", "other-layers", "all-layers"]
OneOrMore = Annotated[str | tuple[str, ...], BeforeValidator(_one_or_more)]


class RiskClass(Item):
    """One class of a parameter."""

    min: Number | None = Field(None, description="The lowest number in the class, in the parameter's unit.")
    max: Number | None = Field(None, description="The highest number in the class, in the parameter's unit.")
    above: Number | None = Field(None, description="In place of min, a lower end that is not in the class.")
    below: Number | None = Field(None, description="In place of max, an upper end that is not in the class.")
    value: Number | None = Field(None, description="In place of min and max, the one number that the class stands for.")
    weight: Number | None = Field(None, description="Its factor on the risk in a calibration, if not its max or value.")
    segment: str | None = Field(None, description="The segment whose tolerable frequency calibrates this class.")
    conditions: dict[str, str] = Field(
        default_factory=dict, description="What must all be answered with yes to claim the class, each under a name."
    )
    aliases: Names = Field((), description="Other names by which the class may be given.")
    example: bool | None = Field(None, description="Whether this class's cells are an example, if unlike the table.")

    @property
    def span(self) -> Span | None:
        """The numbers that it takes, if any."""
        if self.value is not None:
            return self.value, self.value
        low = self.above if self.min is None else self.min
        high = self.below if self.max is None else self.max
        if low is None and high is None:
            return None
        return low or 0.0, math.inf if high is None else high


class Parameter(Item):
    """One axis of a matrix, or one branching of a graph."""

    classes: Annotated[
        dict[str, RiskClass], BeforeValidator(_by_name, json_schema_input_type=dict[str, RiskClass] | list[str])
    ] = Field(default_factory=dict, description="Its classes, worst first.")
    unit: Annotated[Literal["/yr", "/operation", "yr", "m3", "probability", "layers"], AnyCase] | None = Field(
        None, description="The unit of its numbers. With layers, each PFD of 0.1 or less counts as 0.1."
    )
    lower_is_worse: bool = Field(
        False, description="Whether risk rises as the number falls, as with a count of layers."
    )
    factors: Names = Field((), description="Inputs whose product is its number.")
    scores: Names = Field((), description="Inputs, each from 1 to 10, whose sum is its number.")
    reduced_by: str | None = Field(None, description="An input that lists enablers; those of 0.1 or less multiply it.")
    scale: str | None = Field(None, description="An input of which the classes' numbers are multiples, such as D.")
    from_hazards: Annotated[Role, AnyCase] | None = Field(
        None, description="What it takes from the hazards, in an assessment that asks for that."
    )

    @property
    def spans(self) -> dict[str, Span]:
        """The classes that take numbers, worst first."""
        return {name: span for name, risk_class in self.classes.items() if (span := risk_class.span)}

    @property
    def open_ends(self) -> list[tuple[str, float]]:
        """Each end that its class leaves out, with that class."""
        return [(name, end) for name, c in self.classes.items() for end in (c.above, c.below) if end is not None]

    @property
    def unit_suffix(self) -> str:
        """What follows its numbers in print."""
        if self.unit in (None, "probability", "layers"):
            return ""
        return f" {self.unit}".replace(" /", "/")

    @property
    def extra_inputs(self) -> list[str]:
        """The inputs that it reads beside the one of its own name."""
        conditions = dict.fromkeys(name for risk_class in self.classes.values() for name in risk_class.conditions)
        return [*self.factors, *self.scores, *filter(None, (self.reduced_by, self.scale)), *conditions]


class Calibration(Item):
    """Computes a table's cells: each gets the lowest SIL whose whole band brings the risk within its limit."""

    criteria: Annotated[str | dict[str, str], BeforeValidator(_dimensions)] | None = Field(
        None, description="The dimension whose segments match the first parameter, or one for each class of another."
    )
    tolerable: TolerableFrequency | None = Field(
        None, description="In place of criteria, one limit on the product of all the classes' weights."
    )
    aversion: Number | None = Field(None, description="With tolerable, the exponent on a first parameter above 1.")
    tolerated: Annotated[Literal["a", "c", "none"], AnyCase] = Field(
        "a", description="The level of a cell whose risk is below its limit without any function."
    )


class Table(Item):
    """A risk graph, a risk matrix or a table of minimum levels."""

    kind: Kind = Field("safety", description="Whether its levels are SILs, EILs or AILs.")
    parameters: dict[str, Parameter] = Field(default_factory=dict, description="Its parameters, in order.")
    cells: dict[str, OneOrMore] = Field(
        default_factory=dict,
        description="Rows: the leading classes, with commas, then one level or a list across the last parameter.",
    )
    calibration: Calibration | None = Field(None, description="Computes the cells that are not written out.")
    minimum: bool = Field(False, description="Whether it lists minimum SILs by type of function, and not by risk.")
    example: bool = Field(False, description="Whether every result must say that the table is an example.")

    @property
    def axes(self) -> dict[str, tuple[str, ...]]:
        """The class names of each parameter."""
        return {name: tuple(parameter.classes) for name, parameter in self.parameters.items()}


class Assessment(Item):
    """One look-up of a function in a table."""

    table: str | None = Field(None, description="A table of the study or a built-in one; else the assessment's id.")
    inputs: dict[str, OneOrMore] = Field(default_factory=dict, description="A class or number for each parameter.")
    from_hazards: str | None = Field(
        None, description="A dimension of the criteria, in which the function's hazards give what inputs leaves out."
    )
    kind: Kind | None = Field(None, description="Whether its level is a SIL, EIL or AIL, if unlike the table.")
    calibrate: str | None = Field(None, description="A dimension of the criteria from which to compute all cells anew.")
    aversion: Number | None = Field(None, description="The exponent on fatalities above 1, in a calibrated matrix.")
    review: str | None = Field(
        None, description="The review that found the design enough where the table says 3a or 3b."
    )
