"""The building blocks of the study's fields.

Each field is defined once, with a description; validation, the JSON Schema, the reference page and the workbook
derive from that definition. Readers pass every scalar on as text, and these types give it its meaning.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, TypeAdapter, model_validator
from pydantic_core import core_schema

from silforge.study import units
from silforge.study.distributions import Figure, parse_uncertain
from silforge.study.units import Quantity


@dataclass(frozen=True, eq=False)
class Measured:
    """Marks a float field as a quantity with units. If `uncertain`, a distribution may stand in its place."""

    quantity: Quantity
    uncertain: bool = False

    def parse(self, value: object) -> float:
        """The number that a user's value stands for."""
        if isinstance(value, Figure):
            return value
        if self.uncertain and isinstance(value, Mapping):
            return parse_uncertain(value, self.quantity)
        number, unit = self.quantity.parse(value)
        if unit != units.PER_OPERATION:
            return number
        figure = Figure(number)
        figure.per_operation = True
        return figure

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        types = ["number", "string", "object"] if self.uncertain else ["number", "string"]
        return {"type": types, "title": self.quantity.name}


Probability = Annotated[float, Measured(units.PROBABILITY, uncertain=True)]
Fraction = Annotated[float, Measured(units.PROBABILITY)]
"""Between 0 and 1, and never a distribution."""
Frequency = Annotated[float, Measured(units.FREQUENCY, uncertain=True)]
"""Per year, or per operation: see `is_per_operation`."""
TolerableFrequency = Annotated[float, Measured(replace(units.FREQUENCY, positive=True))]
"""As Frequency, but above 0 and never a distribution."""
Yearly = Annotated[float, Measured(units.YEARLY)]
Rate = Annotated[float, Measured(units.RATE, uncertain=True)]
"""Per hour. Field data, {failures, hours, confidence}, may stand in its place."""
FixedRate = Annotated[float, Measured(units.RATE)]
Duration = Annotated[float, Measured(units.DURATION)]
"""In hours, 0 or more."""
Interval = Annotated[float, Measured(units.INTERVAL)]
"""In hours, above 0."""
Number = Annotated[float, Measured(units.NUMBER)]
"""Finite, 0 or more, without a unit."""

AnyCase = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
"""For a choice of lower-case words: Annotated[Literal["low", "high"], AnyCase]."""


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Names = Annotated[tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=list[str] | str)]
"""A list of names; one name alone may go without brackets."""


@cache
def _reader(of_chances: bool) -> TypeAdapter[Any]:
    form: Any = dict[str, Probability] if of_chances else Names
    return TypeAdapter(form, config=ConfigDict(coerce_numbers_to_str=True))


def _names_or_chances(value: object) -> object:
    return _reader(isinstance(value, Mapping)).validate_python(value) or ()


NamesOrChances = Annotated[
    tuple[str, ...] | dict[str, Probability],
    PlainValidator(_names_or_chances, json_schema_input_type=list[str] | str | dict[str, Probability]),
]
"""A list of names, or name: probability. Either gives the names when it is iterated."""


class Strict(BaseModel):
    """A frozen group of fields that refuses unknown keys. An empty group is a group with no keys given."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, coerce_numbers_to_str=True)

    implied: ClassVar[bool] = False
    """Whether it is an item that another one stands for, and so is never written down."""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_sections(cls, data: Any) -> Any:
        """An empty list or section counts as absent. An empty figure never takes a default in silence."""
        if data is None:
            return {}
        if not isinstance(data, dict) or None not in data.values():
            return data
        optional = {key for key, field in cls.model_fields.items() if field.default_factory or field.default == ()}
        return {key: value for key, value in data.items() if value is not None or key not in optional}


class Item(Strict):
    """Anything that a study names."""

    name: str | None = Field(None, description="The name to show in results.")
    description: str | None = Field(None, description="What it is.")
    source: str | None = Field(None, description="Where its figures come from.")
    reference: str | None = Field(None, description="Its number in another document, such as a HAZOP row.")
    notes: str | None = Field(None, description="Assumptions and remarks.")
