"""The fields of a safety requirements specification: what it must say, and no calculation can."""

import re
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from silforge.study.errors import quoted
from silforge.study.fields import Strict


def _principle(value: object) -> object:
    if value is None:
        return None
    found = re.fullmatch(r"(de)?energi[sz]ed?(?:totrip)?|(d|e)tt", re.sub(r"[\s_-]", "", str(value).lower()))
    if not found:
        raise ValueError(f"{quoted(value)} is no way to trip. Write de-energise or energise.")
    return "de-energise" if found[1] or found[2] == "d" else "energise"


class Specification(Strict):
    """The text of a safety requirements specification. A function without its own text takes the study's."""

    safe_state: str | None = Field(None, description="The state to which it brings the process, and keeps it in.")
    dangerous_together: str | None = Field(None, description="Safe states that make a hazard when they occur together.")
    demand_sources: str | None = Field(None, description="What calls on it, where the study has no hazard for it.")
    measurements: str | None = Field(None, description="The range and accuracy of what its sensors measure.")
    success: str | None = Field(None, description="What counts as success of its outputs, such as a leakage class.")
    permissives: str | None = Field(None, description="Permissives, and any other logic between inputs and outputs.")
    manual_shutdown: str | None = Field(None, description="How people can bring about its safe state.")
    trip_principle: Annotated[
        Literal["de-energise", "energise"] | None, BeforeValidator(_principle, json_schema_input_type=str | None)
    ] = Field(None, description="Whether its outputs de-energise or energise to trip.")
    reset: str | None = Field(None, description="How it is reset after a trip.")
    fault_response: str | None = Field(None, description="What the system and people do when a fault is detected.")
    start_up: str | None = Field(None, description="How it is started up and restarted.")
    plant_modes: str | None = Field(None, description="The plant's modes of operation, and what it must do in each.")
    interfaces: str | None = Field(None, description="Its interfaces with the control system, others and operators.")
    bypass_control: str | None = Field(None, description="How bypasses are allowed, shown, made up for and cleared.")
    testing: str | None = Field(None, description="How its proof tests are done, and what they need of the design.")
    repair: str | None = Field(None, description="How soon it is repaired, and the spares and people for that.")
    application_program: str | None = Field(None, description="What is required of its application program.")
    environment: str | None = Field(None, description="The extremes of the environment in which it must work.")
    major_accident: str | None = Field(None, description="What it must survive in a major accident, and for how long.")
    security: str | None = Field(None, description="How it is protected from attack and from unauthorised change.")
