"""A human task, as a layer or as a cause."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from silforge.methods import spar_h
from silforge.study.fields import AnyCase, Strict


def _nominal_as_empty(value: object) -> object:
    return {} if value is None or (isinstance(value, str) and value.lower() == "nominal") else value


def _choices(step: str) -> str:
    factors = "; ".join(f"{factor}: {', '.join(levels)}" for factor, levels in spar_h.MULTIPLIERS[step].items())
    return f"The factors of the {step}, or `nominal`. Factors left out are nominal. {factors}."


Levels = Annotated[
    dict[str, Annotated[str, AnyCase]] | None,
    BeforeValidator(_nominal_as_empty, json_schema_input_type=dict[str, str] | str | None),
]


class HumanTask(Strict):
    """A task rated by SPAR-H. It has a diagnosis, an action, or both."""

    diagnosis: Levels = Field(None, description=_choices("diagnosis"))
    action: Levels = Field(None, description=_choices("action"))
    after: str | None = Field(None, description="An earlier task (a subsystem or a cause) on which this one depends.")
    dependence: Annotated[Literal["zero", "low", "moderate", "high", "complete"] | None, AnyCase] = Field(
        None, description="How strongly a failure of the earlier task carries over."
    )

    @property
    def steps(self) -> dict[str, dict[str, str]]:
        """The levels of each step that the task has."""
        given = {"diagnosis": self.diagnosis, "action": self.action}
        return {step: levels for step, levels in given.items() if levels is not None}
