"""A Monte Carlo run as a terminal summary."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import Result
from silforge.analysis.results.uncertainty import Chance, Spread, UncertainFunction, UncertainTarget, Uncertainty
from silforge.methods.printing import figure
from silforge.report.wording.headline import study_title
from silforge.report.wording.numbers import chance_text, chance_with_error, target_text
from silforge.report.wording.targets import as_a_rate
from silforge.report.wording.text import Line, table
from silforge.report.wording.uncertainty import chance_tolerable, chances_of_levels, samples_text
from silforge.report.wording.words import left_out, requirement

MOST_TARGETS = 12
MOST_ROWS = 20

_PERCENTILES = ("mean", "5%", "median", "95%")


def uncertainty_lines(result: Result, found: Uncertainty, everything: bool = False) -> Iterator[Line]:
    """The targets at the confidence, the chance of each criterion, and the spread of each figure."""
    level = f"{found.confidence * 100:.10g}%"
    yield Line(study_title(result), "heading")
    yield Line(samples_text(found))
    if tolerable := chance_tolerable(found):
        yield Line(tolerable.plain, tolerable.tone)
    judged = [name for name, each in result.functions.items() if each.target]
    judged.sort(key=lambda name: _least_sure_first(found.functions[name].within_target))
    for name in judged if everything else judged[:MOST_TARGETS]:
        yield from _function(result, name, found.functions[name], level)
    yield from _more(len(judged) - MOST_TARGETS, "target", everything)
    yield from _spreads(result, found, level, everything)
    yield Line("")
    yield Line("Sampling errors are 95% intervals; +/- is in percentage points. Four times the samples halve them.")
    yield from (Line(note, "open") for note in found.notes)


def _spreads(result: Result, found: Uncertainty, level: str, everything: bool) -> Iterator[Line]:
    rows = [
        [
            each.label if len(result.study.criteria) == 1 else f"{each.label} ({each.dimension})",
            figure(each.tolerable) + ("" if each.unit == "/yr" else each.unit),
            *_spread(each.as_designed),
            chance_with_error(each.met).plain if each.met else "?",
        ]
        for each in sorted(found.criteria, key=lambda each: _least_sure_first(each.met))
    ]
    yield from _table(["criteria, per year", "tolerable", *_PERCENTILES, f"at {level}", "chance met"], rows, everything)
    rows = [[name, *_spread(hazard.frequency)] for name, hazard in found.hazards.items()]
    yield from _table(["hazards, per year", *_PERCENTILES, f"at {level}"], rows, everything)
    for measure in ("pfd", "pfh"):
        named = [name for name in found.functions if measure == "pfd" or result.functions[name].mode != "low"]
        rows = [[name, *_spread(spread)] for name in named if (spread := getattr(found.functions[name], measure))]
        yield from _table([f"{measure.upper()} as designed", *_PERCENTILES, f"at {level}"], rows, everything)
    rows = [
        [each.label, each.distribution, figure(each.point) + each.unit, figure(each.p5), figure(each.p95)]
        for each in found.inputs
    ]
    yield from _table(["uncertain figures", "distribution", "plain run", "5%", "95%"], rows, everything)


def _least_sure_first(chance: Chance | None) -> float:
    return 0.5 if chance is None else chance.value


def _function(result: Result, name: str, found: UncertainFunction, level: str) -> Iterator[Line]:
    plain, target = result.functions[name].target, found.target
    assert plain is not None
    point = requirement(plain.status, plain.pfd, plain.sil).plain
    title = "  ".join(filter(None, (name, result.study.functions[name].name)))
    yield Line("")
    if target:
        yield Line(
            f"{title}   at {level} confidence: {requirement(target.status, target.pfd, target.sil).plain}", "heading"
        )
        yield Line(f"    A plain run gives: {point}.")
        yield from (Line(f"    {text}") for text in _target(target))
    else:
        yield Line(f"{title}   given: {point}", "heading")
    if found.within_target:
        chance = chance_with_error(found.within_target).plain
        yield Line(f"    The chance that the design's figures are within the target: {chance}.")


def _target(target: UncertainTarget) -> Iterator[str]:
    yield f"The chance of each requirement: {chances_of_levels(target.chances)}."
    if 0 < target.high_demand.value < 1:
        yield f"In {chance_text(target.high_demand)} of the samples the demand is high, and the SIL follows the PFH."
    if target.pfh is not None:
        yield as_a_rate(target.pfh).plain
    if (spread := target.spread) and spread.p5 < spread.p95:
        low, median, high, one, other = map(target_text, (spread.p5, spread.p50, spread.p95, *spread.interval))
        yield f"Each sample's target: 5% {low}, median {median}, 95% {high}."
        if one != other:
            yield f"Sampling error of the target: {one} to {other}."


def _spread(spread: Spread | None) -> list[str]:
    if spread is None:
        return ["?"] * 5
    return [figure(value) for value in (spread.mean, spread.p5, spread.p50, spread.p95, spread.at_confidence)]


def _table(heading: Sequence[str], rows: Sequence[Sequence[str]], everything: bool) -> Iterator[Line]:
    if rows:
        yield Line("")
        yield from map(Line, table([heading, *(rows if everything else rows[:MOST_ROWS])]))
        yield from _more(len(rows) - MOST_ROWS, "row", everything)


def _more(count: int, kind: str, everything: bool) -> Iterator[Line]:
    return (Line(f"  {each.plain}") for each in left_out(0 if everything else count, kind))
