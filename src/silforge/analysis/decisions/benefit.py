"""What a change is worth: the fall of each segment's frequency, in lives and in money."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from silforge.analysis.results.decisions import Reduction
from silforge.analysis.results.study import Result
from silforge.methods import cost_benefit, sil
from silforge.study.distributions import distribution_of
from silforge.study.errors import Problem
from silforge.study.sections.costs import Economics
from silforge.study.sections.model import Study


def dimensions_with(study: Study, hazard: str, key: str) -> list[str]:
    """The dimensions in which a hazard can end in a segment that has `fatalities`, or a `loss`."""
    return [
        dimension
        for dimension, rules in study.hazards[hazard].consequences.items()
        if any(getattr(study.criteria[dimension].segments.get(segment), key, None) for segment in rules)
    ]


def check_lives_counted_once(study: Study) -> Iterator[Problem]:
    """Fatalities in two dimensions may be the same people or different ones, and only the study can say which."""
    if study.economics and study.economics.lives_in:
        return
    for hazard in study.hazards:
        if len(fatal := dimensions_with(study, hazard, "fatalities")) > 1:
            message = (
                f"hazard {hazard} has fatalities under both {fatal[0]} and {fatal[1]}, which may be the same people. "
                f"Under economics, write lives_in: [{fatal[0]}], or list both if they are different people."
            )
            yield Problem(("economics",), message)
            return


def reductions(old: Result, new: Result) -> Iterator[Reduction]:
    """Each segment whose frequency or harm differs, or is not determined."""
    keys = [
        (name, dimension, segment)
        for result in (old, new)
        for name, hazard in result.hazards.items()
        for dimension, segments in hazard.consequences.items()
        for segment in segments
    ]
    for key in dict.fromkeys(keys):
        before, after = _frequency(old, *key), _frequency(new, *key)
        if before is None or after is None:
            yield Reduction(*key, before, after, None, None, None)
            continue
        weights = [(1.0, 1.0), *zip(_harm(old.study, *key[1:]), _harm(new.study, *key[1:]), strict=True)]
        falls = [0.0 if sil.on_edge(before * was, after * now) else before * was - after * now for was, now in weights]
        if any(falls):
            was, now = (_from_attacks(result, *key) for result in (old, new))
            yield Reduction(
                *key, before, after, falls[0], falls[1], falls[2], 0.0 if sil.on_edge(was, now) else was - now
            )


def _from_attacks(result: Result, hazard: str, dimension: str, segment: str) -> float:
    consequences = result.hazards[hazard].consequences if hazard in result.hazards else {}
    return (consequences[dimension][segment].attack or 0.0) if dimension in consequences else 0.0


def _frequency(result: Result, hazard: str, dimension: str, segment: str) -> float | None:
    """A hazard that is gone does no harm; one that is left without consequences is not determined."""
    if hazard not in result.hazards:
        return 0.0
    consequences = result.hazards[hazard].consequences
    return consequences[dimension][segment].as_designed if dimension in consequences else 0.0 if consequences else None


def _harm(study: Study, dimension: str, name: str) -> tuple[float, float]:
    """One event's loss, and the fatalities that count."""
    if (segment := study.criteria[dimension].segments.get(name)) is None:
        return 0.0, 0.0
    lives_in = study.economics.lives_in if study.economics else ()
    return segment.loss or 0.0, (segment.fatalities or 0.0) if not lives_in or dimension in lives_in else 0.0


def is_priced(study: Study, reduction: Reduction) -> bool:
    """Whether the study says what this segment's harm is, even if that is 0."""
    segment = study.criteria[reduction.dimension].segments.get(reduction.segment)
    return segment is not None and (segment.loss is not None or segment.fatalities is not None)


@dataclass(frozen=True)
class Flows:
    """An option's money and lives. The last two are None where they are not determined."""

    capital: float
    cost_per_yr: float
    loss_avoided_per_yr: float | None
    lives_saved_per_yr: float | None

    def cost(self, annuity_yr: float | None) -> float:
        """The capital and the yearly cost. Without an annuity factor there is no yearly cost."""
        return self.capital + self.cost_per_yr * (annuity_yr or 0.0)

    def benefit(self, annuity_yr: float | None, value_of_life: float | None, disproportion: float) -> float | None:
        """The justified spend, for losses and lives together."""
        loss, lives = self.loss_avoided_per_yr, self.lives_saved_per_yr
        if annuity_yr is None or loss is None or lives is None or (lives and value_of_life is None):
            return None
        for_lives = cost_benefit.justified_for_lives(lives, value_of_life or 0.0, disproportion, annuity_yr)
        return cost_benefit.justified_for_losses(loss, annuity_yr) + for_lives


def total(parts: Sequence[float | None]) -> float | None:
    """A sum that is open while a part of it is."""
    return None if None in parts else sum(filter(None, parts), 0.0)


def chance_it_pays(flows: Flows, annuity_yr: float | None, economics: Economics) -> float | None:
    """That the benefit covers the cost, over the distribution of the value of a life. The benefit is linear in that."""
    spread, mean = distribution_of(economics.value_of_life), economics.value_of_life
    without, at_mean = (flows.benefit(annuity_yr, value, economics.disproportion) for value in (0.0, mean))
    if spread is None or not mean or without is None or at_mean is None or at_mean == without:
        return None
    break_even = mean * (flows.cost(annuity_yr) - without) / (at_mean - without)
    return float(spread.frozen().sf(break_even) if at_mean > without else spread.frozen().cdf(break_even))
