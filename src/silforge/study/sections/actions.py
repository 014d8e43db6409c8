"""The fields of an action: something that the team has yet to do or to answer."""

from typing import Annotated, Literal

from pydantic import Field

from silforge.study.fields import AnyCase, Strict


class Action(Strict):
    """A recommendation, or an open question. While a blocking one is open, the study does not pass."""

    text: str = Field(description="What is to be done or answered.")
    where: str | None = Field(None, description="What it concerns: an item such as hazards.overfill, or a cell.")
    owner: str | None = Field(None, description="Who is to do it.")
    due: str | None = Field(None, description="By when.")
    status: Annotated[Literal["open", "closed"], AnyCase] = Field("open", description="Whether it is done.")
    blocking: bool = Field(False, description="Whether it could change a verdict, so that the study waits for it.")
