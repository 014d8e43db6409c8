"""The cheapest set of options that meets every criterion.

Sets are tried in the order of their cost, each by an analysis of all that it reaches, so the first that holds is the
cheapest whatever the options do to each other. Options that have no bearing on each other are searched apart.
"""

import heapq
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.decisions.variants import OptionCluster, Variants
from silforge.analysis.results import progress
from silforge.analysis.results.decisions import CheapestSet
from silforge.analysis.results.study import Result, all_hold
from silforge.analysis.variation.recompute import refigure
from silforge.study.building import rebuild
from silforge.study.errors import StudyError

MOST_SETS = 4096
"""For each cluster of options. One that bears on many items gets fewer, so that the search takes about as long."""

_ITEMS_TIMES_SETS = 100_000
_FEWEST_SETS = 32
_SKIPPED_FOR_EACH = 50

Bought = frozenset[str]


@dataclass(frozen=True)
class _Answer:
    bought: Bought
    holds: bool
    complete: bool
    """Whether every cheaper set or, if none holds, every set was tried."""
    lower_bound: float
    tried: int


def cheapest_set(
    designed: Result,
    variants: Variants,
    costs: Mapping[str, float],
    with_targets: bool = False,
    most_sets: int | None = None,
) -> CheapestSet:
    """Search each cluster, then put the answer into the whole study and judge that."""
    study = variants.study
    answers = [_SetSearch(cluster, costs, with_targets).run(most_sets) for cluster in variants.clusters]
    bought = [name for name in study.options if any(name in answer.bought for answer in answers)]
    result = refigure(designed, rebuild(study, variants.data(bought)))
    status = _status(_verdict(result, with_targets), answers)
    unjudged = [f"{name}: no consequences" for name, hazard in result.study.hazards.items() if not hazard.consequences]
    return CheapestSet(
        status=status,
        options=tuple(bought),
        cost=math.fsum(costs[name] for name in bought),
        proven=status == "found" and all(answer.complete for answer in answers),
        lower_bound=math.fsum(answer.lower_bound for answer in answers) if status in ("found", "not-found") else None,
        tried=sum(answer.tried for answer in answers),
        with_targets=with_targets,
        criteria_missed=(*(criterion.label for criterion in result.criteria if not criterion.met), *unjudged),
        targets_missed=tuple(name for name, function in result.functions.items() if not meets_all(function)),
        obstacles=tuple(obstacle.reason for obstacle in result.obstacles),
    )


def _status(
    verdict: bool | None, answers: Sequence[_Answer]
) -> Literal["found", "impossible", "not-found", "undetermined"]:
    """It is impossible to meet the criteria unless every search that failed was cut short."""
    if verdict is not False:
        return "found" if verdict else "undetermined"
    cut_short = [not answer.complete for answer in answers if not answer.holds]
    return "not-found" if cut_short and all(cut_short) else "impossible"


def _verdict(result: Result, with_targets: bool) -> bool | None:
    targets = [meets_all(function) for function in result.functions.values()] if with_targets else []
    return all_hold([*(hazard.met for hazard in result.hazards.values()), *targets])


def _shortfall(result: Result, with_targets: bool) -> float:
    """0 where all holds. Else the decades by which criteria are missed, and 1 for each other thing that is not met."""
    if _verdict(result, with_targets):
        return 0.0
    decades = [
        math.log10(each.as_designed / each.tolerable)
        if each.met is False and each.as_designed and each.tolerable
        else 100.0
        for each in result.criteria
        if not each.met
    ]
    targets = [not meets_all(function) for function in result.functions.values()] if with_targets else []
    return sum(decades) + sum(targets) + 100.0 * sum(not each.consequences for each in result.study.hazards.values())


def sets_by_cost(costs: Mapping[str, float]) -> Iterator[tuple[float, Bought]]:
    """Every set, cheapest first. From all that save money, each step buys one more or gives one of those up."""
    saving = frozenset(name for name, cost in costs.items() if cost < 0)
    names = sorted(costs, key=lambda name: abs(costs[name]))
    heap: list[tuple[float, int, tuple[int, ...]]] = [(0.0, 0, ())]
    while heap:
        steps = heapq.heappop(heap)[2]
        bought = saving ^ {names[step] for step in steps}
        yield math.fsum(costs[name] for name in bought), bought
        if (following := steps[-1] + 1 if steps else 0) < len(names):
            for each in {(*steps, following), (*steps[:-1], following)}:
                heapq.heappush(heap, (math.fsum(abs(costs[names[step]]) for step in each), len(each), each))


class _SetSearch:
    """The search in one cluster."""

    def __init__(self, cluster: OptionCluster, costs: Mapping[str, float], with_targets: bool) -> None:
        self.cluster, self.with_targets = cluster, with_targets
        self.costs = {name: costs[name] for name in cluster.options if cluster.variants.edits[name]}
        self.shortfalls: dict[Bought, float] = {}

    def _cost(self, bought: Bought) -> float:
        return math.fsum(self.costs[name] for name in bought)

    def _shortfall(self, bought: Bought) -> float:
        """Infinite for options that exclude each other, or that together make no valid study."""
        if any(not bought.isdisjoint(self.cluster.variants.excludes[name]) for name in bought):
            return math.inf
        if bought not in self.shortfalls:
            try:
                self.shortfalls[bought] = _shortfall(self.cluster.result(bought), self.with_targets)
            except StudyError:
                self.shortfalls[bought] = math.inf
        return self.shortfalls[bought]

    def run(self, most_sets: int | None) -> _Answer:
        most = most_sets or min(MOST_SETS, max(_FEWEST_SETS, _ITEMS_TIMES_SETS // len(self.cluster.members)))
        bound = math.inf
        for count, (cost, bought) in enumerate(progress.steps(sets_by_cost(self.costs), "Sets of options")):
            if len(self.shortfalls) >= most or count >= most * _SKIPPED_FOR_EACH:
                bound = cost
                self._guess()
                break
            if self._shortfall(bought) == 0:
                return _Answer(bought, True, True, cost, len(self.shortfalls))
        best = min(self.shortfalls, key=lambda bought: (round(self.shortfalls[bought], 12), self._cost(bought)))
        holds = self.shortfalls[best] == 0
        complete = bound == math.inf or (holds and self._cost(best) <= bound)
        return _Answer(best, holds, complete, bound, len(self.shortfalls))

    def _guess(self) -> None:
        """Buy what brings the most for its cost until all holds, then drop or swap whatever makes that cheaper."""
        bought: Bought = frozenset()
        while (now := self._shortfall(bought)) > 0:
            gains = [
                ((now - self._shortfall(other)) / max(self._cost(other) - self._cost(bought), 1e-9), other)
                for other in progress.steps(self._with_one_more(bought), "Sets of options")
            ]
            gain, bought = max(gains, key=lambda pair: pair[0], default=(0.0, bought))
            if not gain > 0:
                return
        while True:
            fewer = [bought - {name} for name in self.costs if name in bought]
            near = [*fewer, *(other for each in (bought, *fewer) for other in self._with_one_more(each))]
            cheaper = sorted((other for other in near if self._cost(other) < self._cost(bought)), key=self._cost)
            if (better := next((other for other in cheaper if self._shortfall(other) == 0), None)) is None:
                return
            bought = better

    def _with_one_more(self, bought: Bought) -> Sequence[Bought]:
        excludes = self.cluster.variants.excludes
        return [bought.difference(excludes[name]) | {name} for name in self.costs if name not in bought]
