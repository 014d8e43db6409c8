"""Typical figures, from which causes and layers can be started."""

from typing import Annotated

from pydantic import Field

from silforge.study.fields import AnyCase, Fraction, Item, Names, Yearly


class TypicalFigure(Item):
    """A figure to start from: a frequency for a cause, or a PFD for a layer. Of a range, give the high end."""

    kind: Annotated[str | None, AnyCase] = Field(None, description="The kind of the cause or the layer.")
    frequency: Yearly | None = Field(None, description="How often such a cause happens.")
    lowest_frequency: Yearly | None = Field(None, description="The low end, where the frequency is a range.")
    pfd: Fraction | None = Field(None, description="The PFD of such a layer.")
    lowest_pfd: Fraction | None = Field(None, description="The low end, where the PFD is a range.")
    conditions: str | None = Field(None, description="What must hold for the figure to apply.")
    keywords: Names = Field((), description="Further words by which it is found.")
