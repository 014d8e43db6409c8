"""The fields of an option: something that could be bought, with its cost and its changes to the study."""

from typing import Any

from pydantic import Field

from silforge.study.fields import Item, Names
from silforge.study.sections.costs import Money, YearlyMoney


class Option(Item):
    """A change that could be bought. A place is written with dots, such as subsystems.XV.vote, or just XV.vote."""

    capital: Money | None = Field(None, description="What it costs once, at the start.")
    yearly_cost: YearlyMoney | None = Field(None, description="What it costs each year, in tests and upkeep.")
    yearly_saving: YearlyMoney | None = Field(None, description="What it saves each year, apart from any lower risk.")
    set: dict[str, Any] = Field(default_factory=dict, description="Places in items that exist, each with a new value.")
    add: dict[str, Any] = Field(
        default_factory=dict, description="Places of new items, each with its keys; or of lists, each with new names."
    )
    remove: Names = Field((), description="Places of keys, of items, or of names in a list, to take out.")
    excludes: Names = Field((), description="Options that cannot be bought with it, though they change other values.")
