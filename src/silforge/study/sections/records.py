"""What the plant has seen: a device's failures, and a function's demands."""

from typing import Annotated

from pydantic import Field

from silforge.study import units
from silforge.study.fields import Interval, Measured, Strict

_MOST_COUNTED = 10**9


class FailureRecord(Strict):
    """The failures that have been found in service, to hold against the design rate."""

    failures: int = Field(ge=0, le=_MOST_COUNTED, description="How many dangerous undetected failures were found.")
    hours: Annotated[float, Measured(units.TIME_IN_SERVICE)] = Field(
        description="The time in service, added up over all the items that were watched."
    )
    source: str | None = Field(None, description="Where the record comes from.")


class DemandRecord(Strict):
    """The demands that a function has had, to hold against those that the study expects."""

    demands: int = Field(ge=0, le=_MOST_COUNTED, description="How many real demands there were.")
    period: Interval = Field(description="For how long they were counted.")
    source: str | None = Field(None, description="Where the record comes from.")
