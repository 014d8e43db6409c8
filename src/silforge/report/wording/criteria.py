"""Criteria in words: their names, their order, and why one is missed or open."""

from collections.abc import Iterable

from silforge.analysis.results.study import CriterionResult, Result
from silforge.methods import sil
from silforge.methods.printing import figure, listed, risk
from silforge.report.wording.phrases import Phrase, phrase
from silforge.report.wording.words import counted, tone_of, worst_first
from silforge.study.errors import dotted

WHOLE_STUDY = "all hazards"


def by_urgency(criteria: Iterable[CriterionResult]) -> list[CriterionResult]:
    """Missed first, and the furthest over its limit first among equals."""
    return sorted(criteria, key=lambda c: (worst_first(c.met), -(c.as_designed or 0) / (c.tolerable or 1e-300)))


def name_within(criterion: CriterionResult, hazard: str | None) -> str:
    """A criterion's name where its hazard, or WHOLE_STUDY, is named already."""
    if hazard != (criterion.hazard or WHOLE_STUDY):
        return criterion.label
    return criterion.name if criterion.cause is None else f"cause {criterion.cause}: {criterion.name}"


def why_not_met(criteria: Iterable[CriterionResult]) -> Phrase:
    """The worst of some criteria that is missed or, failing that, open. Empty if all are met."""
    ordered = by_urgency(each for each in criteria if not each.met)
    if not ordered:
        return phrase()
    worst = ordered[0]
    if worst.met is False:
        designed, limit = risk(worst.as_designed, worst.tolerable), figure(worst.tolerable)
        words = f"{worst.label} is at {designed}{worst.unit}, above the tolerable {limit}{worst.unit}"
    elif None not in (worst.as_designed, worst.tolerable):
        words = f"{worst.label} rests on something in doubt"
    else:
        lacking = listed([dotted(path) for path in worst.missing], 3) or "a figure that is missing"
        words = f"{worst.label} cannot be judged without {lacking}"
    others = sum(each.met == worst.met for each in ordered) - 1
    more = (
        others
        and f" ({'the worst' if worst.met is False else 'one'} of {counted(others + 1, 'criterion', 'criteria')})"
    )
    return phrase(words, more or None, tone=tone_of(worst.met), item=tuple(map(str, worst.path)))


def why_hazard_not_met(result: Result, hazard: str, criteria: Iterable[CriterionResult]) -> Phrase:
    """The reason for a hazard's verdict, from the criteria that count it. Empty if it is met."""
    if not result.study.hazards[hazard].consequences:
        return phrase("it has no consequences", tone="open", item=("hazards", hazard))
    return phrase() if result.hazards[hazard].met else why_not_met(criteria)


def differs(exact: float | None, classical: float | None) -> bool:
    """Whether the exact figure and classical LOPA's are both known, and not the same."""
    return exact is not None and classical is not None and not sil.on_edge(exact, classical)
