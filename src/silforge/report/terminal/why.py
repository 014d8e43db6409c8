"""Cut sets, importance and sensitivity as a terminal summary."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import Result
from silforge.analysis.results.why import Explanation, RankedCutSet, Sensitivity, Swing, Switch, Why
from silforge.methods import printing
from silforge.methods.printing import figure, listed
from silforge.report.wording.text import Line, counted, level_text, requirement, table, tone_of, verdict

CUT_SET_MEANING = (
    "A cut set is a least set of failures that leads to the outcome while all else works.",
    "Its figure counts every case in which they all fail and that outcome follows, so the shares overlap.",
)
NEEDS_WORKING = "* The outcome also needs something to work: a further failure can lead to another outcome."
IMPORTANCE_MEANING = (
    "Without an event, the share FV (Fussell-Vesely) goes and the figure falls by the factor RRW;",
    "with it certain, the figure rises by the factor RAW. Birnbaum is the difference between the two cases.",
)
AT_TARGET = "A figure of the design is missing, so the allocated functions are taken at their targets."

_FIGURES = {"target": "target PFD", "achieved": "PFD", "risk": "risk over its limit"}
_INDENT = "    "


def why_lines(result: Result, why: Why, top: int) -> Iterator[Line]:
    """The functions with a target, the hazards, and then the other functions. `top` sets the length of the tables."""
    yield Line(result.study.title or result.study.origin.name or "Study", "heading")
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
        limited = (
            f", {'set by ' if target.criterion is not None else ''}{target.limited_by}" if target.limited_by else ""
        )
        needs = requirement(target.status, target.pfd, target.sil)
        yield Line(f"  Target: {needs}{limited}. As designed: {verdict(target.met)}.", tone_of(target.met))
        if target.missing:
            yield Line(f"  It needs {listed(target.missing)}.", "open")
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
        yield Line(f"{_INDENT}Single points of failure: {listed(points, 2 * top) or 'none'}.")
    shown = explanation.cut_sets[:top]
    title = f"cut sets ({len(shown)} of {explanation.cut_set_count:,})"
    rows = [
        [cut_text(cut), cut.cause or "" if several else "", figure(cut.value), percent_text(cut.share)] for cut in shown
    ]
    if rows and (unit != "PFD" or explanation.cut_set_count > len(points)):  # in series, the events say it all
        yield from map(Line, table([[title, "cause", unit, "share"], *rows], _INDENT))
    leading = sorted(explanation.importance, key=lambda each: -round(abs(each.fussell_vesely or 0.0), 12))[:top]
    rows = [
        [
            each.event,
            figure(each.probability),
            percent_text(each.fussell_vesely),
            _factor(each.achievement_worth),
            "infinite" if explanation.value and each.reduction_worth is None else _factor(each.reduction_worth),
            figure(each.birnbaum),
        ]
        for each in leading
    ]
    title = f"events ({len(rows)} of {len(explanation.importance):,})"
    yield from map(Line, table([[title, "chance", "FV", "RAW", "RRW", "Birnbaum"], *rows], _INDENT) if rows else ())


def cut_text(cut: RankedCutSet) -> str:
    """A cut set's events, with the star that NEEDS_WORKING explains."""
    return (" + ".join(cut.events) or "(no failure is needed)") + (" *" if cut.needs_working else "")


def percent_text(share: float | None) -> str:
    """A share, which is shown as 0 only if it is."""
    if share is None:
        return "?"
    return f"{share:.1%}" if abs(share) >= 5e-4 or not share else "<0.1%" if share > 0 else ">-0.1%"


def _factor(value: float | None) -> str:
    if value is None or not (value == 0 or 1e-3 <= value < 1e6):
        return figure(value)
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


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


def figure_text(found: Sensitivity, value: float | None) -> str:
    """A value of the figure that a sensitivity follows."""
    if found.figure == "target":
        return target_text(value)
    return figure(value) if found.figure == "achieved" else _factor(value)


def target_text(pfd: float | None) -> str:
    """One of many targets, among which 0 stands for unreachable and 1 for not needed."""
    return "unreachable" if pfd == 0 else "not needed" if pfd == 1 else printing.target(pfd)


def input_text(value: float, unit: str) -> str:
    """An input's value with its unit."""
    if _is_nearly_one(value, unit):
        return f"{1 - float(figure(1 - value)):.12g}"
    return f"{value:,.6g} h" if unit == "h" else figure(value) + unit


def _is_nearly_one(value: float, unit: str) -> bool:
    """Such a probability is shown to three figures of its shortfall."""
    return not unit and 0.9 < value < 1


def switch_text(switch: Switch, unit: str) -> str:
    """A switch in a few words, such as "above 1.42e0/yr: SIL 3". Its value is rounded towards the better side."""
    if switch.changes == "verdict":
        then = verdict(switch.met)
    else:
        then = requirement(switch.status, None, switch.sil) if switch.status else level_text(switch.sil)
    sign = 1 if (switch.direction == "above") == switch.worse else -1
    start = 1.0 if _is_nearly_one(switch.value, unit) else 0.0
    rounded = start + sign * float(printing.target(sign * (switch.value - start)))
    return f"{switch.direction} {input_text(rounded, unit)}: {then}"


def switches_text(swing: Swing) -> str:
    """An input's switches in rising order."""
    switches: Sequence[Switch] = sorted(swing.switches, key=lambda each: each.value)
    return "; ".join(switch_text(each, swing.unit) for each in switches)
