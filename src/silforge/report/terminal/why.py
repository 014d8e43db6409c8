"""Cut sets, importance and sensitivity as a terminal summary."""

from collections.abc import Iterator

from silforge.analysis.results.study import Result
from silforge.analysis.results.why import Explanation, Sensitivity, Swing, Why
from silforge.methods import printing
from silforge.methods.printing import figure, listed
from silforge.report.wording.headline import study_title
from silforge.report.wording.numbers import factor_text, percent_text
from silforge.report.wording.register import register_entry
from silforge.report.wording.text import Line, table
from silforge.report.wording.why import (
    AT_TARGET,
    CUT_SET_MEANING,
    IMPORTANCE_MEANING,
    NEEDS_WORKING,
    cut_text,
    figure_text,
    input_text,
    single_points_text,
    switches_text,
)
from silforge.report.wording.words import counted, tone_of, verdict

_FIGURES = {"target": "target PFD", "achieved": "PFD", "risk": "risk over its limit"}
_INDENT = "    "


def why_lines(result: Result, why: Why, top: int) -> Iterator[Line]:
    """The functions with a target, the hazards, and then the other functions. `top` sets the length of the tables."""
    yield Line(study_title(result), "heading")
    if not why.hazards and not why.functions:
        yield Line("The study has no hazard, and no function with logic or a target, so there is nothing to explain.")
        return
    for name in (name for name in why.functions if result.functions[name].target):
        yield from _function(result, why, name, top)
    for name in why.hazards:
        yield from _hazard(result, why, name, top)
    for name in (name for name in why.functions if not result.functions[name].target):
        yield from _function(result, why, name, top)
    yield Line("")
    yield from _key(result, why, top)


def _key(result: Result, why: Why, top: int) -> Iterator[Line]:
    """What the tables mean, and what they leave out."""
    outcomes = [each.failure for each in why.functions.values() if each.failure]
    outcomes += [each for h in why.hazards.values() for d in h.consequences.values() for each in d.values()]
    if outcomes or why.hazards:
        yield from map(Line, (*CUT_SET_MEANING, *IMPORTANCE_MEANING))
    if any(cut.needs_working for each in outcomes for cut in each.cut_sets[:top]):
        yield Line(NEEDS_WORKING)
    counts = (
        (len(result.hazards) - len(why.hazards), "hazard"),
        (len(result.functions) - len(why.functions), "function"),
    )
    if others := [counted(count, f"other {kind}") for count, kind in counts if count]:
        yield Line(f"Not shown: {listed(others)}. Name one with --hazard or --function, or use --all.")


def _function(result: Result, why: Why, name: str, top: int) -> Iterator[Line]:
    found, function, target = why.functions[name], result.functions[name], result.functions[name].target
    title = "  ".join(filter(None, (name, result.study.functions[name].name)))
    yield Line("")
    yield Line(title, "heading")
    if target:
        entry = register_entry(result, name)
        yield Line(f"  {entry.levels.plain}")
        if target.criterion is not None:
            yield Line(f"  The target is set by {target.limited_by}.")
        yield Line(f"  {entry.conclusion.plain}", entry.conclusion.tone)
    if found.sensitivity:
        yield from _sensitivity(found.sensitivity, top, bool(function.target and function.target.joint is not None))
    if found.basis == "at-target":
        yield Line(f"  {AT_TARGET}", "open")
    if found.failure:
        yield from _outcome(f"Its failure: PFD {figure(found.failure.value)}", None, found.failure, "PFD", top)
    elif not found.sensitivity:
        yield Line("  It is one block, so it has no cut sets.")


def _hazard(result: Result, why: Why, name: str, top: int) -> Iterator[Line]:
    found, definition = why.hazards[name], result.study.hazards[name]
    yield Line("")
    yield Line("  ".join(filter(None, (name, definition.name))), "heading")
    if found.basis == "at-target":
        yield Line(f"  {AT_TARGET}", "open")
    branches = all(len(rules) > 1 for rules in definition.consequences.values())
    if branches and definition.causes:
        yield from _outcome(f"The hazard itself: {figure(found.hazard.value)}/yr", None, found.hazard, "per year", top)
    for dimension, segments in found.consequences.items():
        for segment, explanation in segments.items():
            judged = result.hazards[name].consequences[dimension][segment]
            heading = f"{dimension}, {segment}: {printing.risk(explanation.value, judged.tolerable)}/yr"
            heading += f", tolerable {figure(judged.tolerable)}/yr" if judged.tolerable else ""
            designed = found.basis == "as-designed"
            heading += f": {verdict(judged.met)}" if designed else " at the targets"
            yield from _outcome(heading, judged.met if designed else None, explanation, "per year", top)
    if found.sensitivity:
        yield from _sensitivity(found.sensitivity, top, joint=False)


def _outcome(heading: str, met: bool | None, explanation: Explanation, unit: str, top: int) -> Iterator[Line]:
    yield Line(f"  {heading}", "" if met is None else tone_of(met))
    several = len(explanation.causes) > 1
    if several and explanation.value:
        causes = [f"{cause} {percent_text(share)}" for cause, share in explanation.causes.items() if share]
        yield Line(f"{_INDENT}By cause: {listed(causes, top)}.")
    points = explanation.single_points
    if points or any(cut.events for cut in explanation.cut_sets):
        yield Line(_INDENT + single_points_text(points, 2 * top))
    shown = explanation.cut_sets[:top]
    title = f"cut sets ({len(shown)} of {explanation.cut_set_count:,})"
    rows = [
        [cut_text(cut), cut.cause or "" if several else "", figure(cut.value), percent_text(cut.share)] for cut in shown
    ]
    if rows and (unit != "PFD" or explanation.cut_set_count > len(points)):  # in series, the events say it all
        yield from map(Line, table([[title, "cause", unit, "share"], *rows], _INDENT))
    yield from _importance(explanation, top)


def _importance(explanation: Explanation, top: int) -> Iterator[Line]:
    leading = sorted(explanation.importance, key=lambda each: -round(abs(each.fussell_vesely or 0.0), 12))[:top]
    rows = [
        [
            each.event,
            figure(each.probability),
            percent_text(each.fussell_vesely),
            factor_text(each.achievement_worth),
            "infinite" if explanation.value and each.reduction_worth is None else factor_text(each.reduction_worth),
            figure(each.birnbaum),
        ]
        for each in leading
    ]
    title = f"events ({len(rows)} of {len(explanation.importance):,})"
    yield from map(Line, table([[title, "chance", "FV", "RAW", "RRW", "Birnbaum"], *rows], _INDENT) if rows else ())


def _sensitivity(found: Sensitivity, top: int, joint: bool) -> Iterator[Line]:
    what = _FIGURES[found.figure]
    if found.inputs:
        yield Line(f"  How the {what}, {figure_text(found, found.value)}, follows each input, with the others held:")
        nearest = sorted((each for each in found.inputs[top:] if each.switches), key=_nearest_switch)
        shown = [*found.inputs[:top], *nearest[:top]]
        rows = [
            [
                each.label,
                input_text(each.value, each.unit),
                figure_text(found, each.at_low),
                figure_text(found, each.at_high),
                switches_text(each),
            ]
            for each in shown
        ]
        title = f"inputs ({len(rows)} of {len(found.inputs):,})"
        yield from map(Line, table([[title, "value", "if halved", "if doubled", "what changes"], *rows], _INDENT))
        if odd := [each for each in shown if not _is_halved_and_doubled(each)]:
            ranges = (f"{x.label} {input_text(x.low, x.unit)} and {input_text(x.high, x.unit)}" for x in odd)
            yield Line(f"{_INDENT}In place of half and double: {'; '.join(ranges)}.")
    elif not found.left_out:
        yield Line(f"  No one input moves the {what}.")
    if joint:
        yield Line(
            f"{_INDENT}At each value, the functions that share its criteria are solved again, in the same proportions."
        )
    if not found.proven:
        yield Line(f"{_INDENT}Some of these targets are safe, but may be lower than they need be.", "open")
    if found.left_out:
        yield Line(
            f"{_INDENT}This part of the study is large: {counted(found.left_out, 'input')} went untried.", "open"
        )


def _is_halved_and_doubled(swing: Swing) -> bool:
    return (figure(swing.low), figure(swing.high)) == (figure(swing.value / 2), figure(swing.value * 2))


def _nearest_switch(swing: Swing) -> float:
    return min(max(each.value, swing.value) / max(min(each.value, swing.value), 1e-300) for each in swing.switches)
