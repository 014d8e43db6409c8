"""Errors in cost curves and in the economics."""

from collections.abc import Iterator

from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.checks.names import unknown_dimension
from silforge.study.errors import KeyPath, Problem
from silforge.study.sections.costs import LEAST_PFD, Cost
from silforge.study.sections.model import Study


def check_costs(study: Study) -> Iterator[Problem]:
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
        yield unknown_dimension(study, name, ("economics", "lives_in"))


def _check_curve(name: str, cost: Cost, path: KeyPath) -> Iterator[Problem]:
    if (cost.per_decade is None) == (not cost.points):
        yield Problem(path, f"the cost of {name} needs either per_decade or points. Give one of the two.")
    elif cost.points and (cost.best_pfd is not None or "from_pfd" in cost.model_fields_set):
        yield Problem(path, f"the points of {name} set its range of PFDs. Remove from_pfd and best_pfd.")
    elif not LEAST_PFD <= (LEAST_PFD if cost.best_pfd is None else cost.best_pfd) < cost.from_pfd:
        yield Problem(path, f"the cost of {name} needs a best_pfd above 0 and below from_pfd. Correct one of them.")
