"""The fields for money: the study's economics, and what a lower PFD costs."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated

from pydantic import AfterValidator, Field

from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study import units
from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.fields import Fraction, Interval, Item, Measured, Names, Number, Strict

if TYPE_CHECKING:
    from silforge.study.sections.model import Study

MAX_POINTS = 20
LEAST_PFD = 1e-12
"""Where a cost per decade ends, if the study names no best PFD."""

_MULTIPLES = {"": 1.0, "k": 1e3, "m": 1e6}
_A_YEAR = {f"{prefix}{per}": factor for prefix, factor in _MULTIPLES.items() for per in ("", "/yr", "/year")}

Money = Annotated[float, Measured(units.Quantity("sum of money", "25000, 25k or 2.5M, with no currency", _MULTIPLES))]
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
    value_of_life: Money | None = Field(None, description="The value of preventing one fatality (VPF).")
    disproportion: Number = Field(1.0, description="The factor, 1 or more, by which the value of a life is weighted.")
    lives_in: Names = Field(
        (), description="The dimensions whose fatalities are added up, where a hazard has them in more than one."
    )


def check_costs(study: "Study") -> Iterator[Problem]:
    """Cost curves stand on blocks and have one form, and the economics are usable."""
    for name in (*study.subsystems, *study.functions):
        if (cost := study.part(name).cost) is not None:
            path = (*study.path_of(name), "cost")
            if study.needs(name):
                yield Problem(path, f"function {name} has needs, so its cost is that of its subsystems. Move it there.")
            yield from _check_curve(name, cost, path)
    if (economics := study.economics) is None:
        return
    if economics.disproportion < 1:
        yield Problem(("economics", "disproportion"), "disproportion weights lives upward. Give 1 or more.")
    if economics.life is not None and not 1 / 12 <= economics.life / HOURS_PER_YEAR <= 200:
        yield Problem(("economics", "life"), "life must lie between a month and 200 years. Check the unit.")
    for name in (name for name in economics.lives_in if name not in study.criteria):
        message = f"{quoted(name)} is no dimension under criteria. {suggestion(name, study.criteria)}"
        yield Problem(("economics", "lives_in"), message)


def _check_curve(name: str, cost: Cost, path: KeyPath) -> Iterator[Problem]:
    if (cost.per_decade is None) == (not cost.points):
        yield Problem(path, f"the cost of {name} needs either per_decade or points. Give one of the two.")
    elif cost.points and (cost.best_pfd is not None or "from_pfd" in cost.model_fields_set):
        yield Problem(path, f"the points of {name} set its range of PFDs. Remove from_pfd and best_pfd.")
    elif not LEAST_PFD <= (LEAST_PFD if cost.best_pfd is None else cost.best_pfd) < cost.from_pfd:
        yield Problem(path, f"the cost of {name} needs a best_pfd above 0 and below from_pfd. Correct one of them.")
