"""The fields for money: the study's economics, and what a lower PFD costs."""

from itertools import pairwise
from typing import Annotated

from pydantic import AfterValidator, Field

from silforge.study import units
from silforge.study.fields import Fraction, Interval, Item, Measured, Names, Number, Strict

MAX_POINTS = 20
LEAST_PFD = 1e-12
"""Where a cost per decade ends, if the study names no best PFD."""

_MULTIPLES = {"": 1.0, "k": 1e3, "m": 1e6}
_A_YEAR = {f"{prefix}{per}": factor for prefix, factor in _MULTIPLES.items() for per in ("", "/yr", "/year")}

_MONEY = units.Quantity("sum of money", "25000, 25k or 2.5M, with no currency", _MULTIPLES)

Money = Annotated[float, Measured(_MONEY)]
UncertainMoney = Annotated[float, Measured(_MONEY, uncertain=True)]
YearlyMoney = Annotated[float, Measured(units.Quantity("yearly sum", "1500, 1.5k or 1500/yr", _A_YEAR))]


def _points(points: dict[str, float]) -> dict[str, float]:
    """The points from the highest PFD down, each PFD in one spelling."""
    costs = {units.PROBABILITY.parse(pfd)[0]: cost for pfd, cost in points.items()}
    if len(costs) < len(points):
        raise ValueError("one PFD is listed twice. Give each PFD one cost.")
    ordered = sorted(costs.items(), reverse=True)
    if ordered and not (2 <= len(ordered) <= MAX_POINTS and ordered[-1][0] >= LEAST_PFD):
        raise ValueError(f"give 2 to {MAX_POINTS} PFDs above 0, each with its cost, like {{0.1: 0, 0.01: 20k}}.")
    for (worse, dearer), (better, cheaper) in pairwise(ordered):
        if cheaper < dearer:
            raise ValueError(f"a PFD of {better:g} costs less than one of {worse:g}. Correct it, or drop the worse.")
    return {repr(pfd): cost for pfd, cost in ordered}


class Cost(Strict):
    """What it costs to reach a PFD. Give a cost per decade, or points."""

    per_decade: Money | None = Field(None, description="The cost of each tenfold fall of the PFD below from_pfd.")
    from_pfd: Fraction = Field(0.1, description="With per_decade: the PFD that comes at no extra cost.")
    best_pfd: Fraction | None = Field(None, description="With per_decade: the lowest PFD that can be bought.")
    points: Annotated[dict[str, Money], AfterValidator(_points)] = Field(
        default_factory=dict, description="PFDs, each with its cost. Between them, every decade costs the same."
    )


class Economics(Item):
    """What turns risk into money."""

    currency: str | None = Field(None, description="The currency of every sum in the study, such as EUR.")
    life: Interval | None = Field(None, description="How long the system will serve, such as 30 yr.")
    discount_rate: Fraction | None = Field(None, description="The yearly discount rate, such as 5%.")
    value_of_life: UncertainMoney | None = Field(None, description="The value of preventing one fatality (VPF).")
    disproportion: Number = Field(1.0, description="The factor, 1 or more, by which the value of a life is weighted.")
    lives_in: Names = Field(
        (), description="The dimensions whose fatalities are added up, where a hazard has them in more than one."
    )
