"""The results of an Open-PSA model, for the terminal."""

from collections.abc import Iterator, Mapping
from typing import Any

from silforge.methods.printing import figure, listed
from silforge.report.wording.text import Line, table
from silforge.report.wording.words import counted

_MOST_EVENTS = 20


def tree_lines(results: Mapping[str, Any], time_is_default: bool) -> Iterator[Line | str]:
    """Each top event with its figures, then what they rest on."""
    timed, hours = results["depends_on_time"], f"{results['mission_time_h']:g} h"
    for name, top in results["top_events"].items():
        yield Line(f"{name}  probability {figure(top['probability'], 6)}{f' at {hours}' if timed else ''}", "heading")
        if "mean_probability" in top:
            yield f"  Mean from 0 to {hours}: {figure(top['mean_probability'], 6)}"
        if "uncertainty" in top:
            yield from _uncertainty(top["uncertainty"])
        if "cut_sets" in top:
            yield from _cut_sets(top["cut_sets"])
        if "importance" in top:
            yield from _importance(top["importance"])
    if sampling := results.get("sampling"):
        yield f"Monte Carlo: {counted(sampling['samples'], 'sample')}, seed {sampling['seed']}."
        if clipped := sampling["clipped"]:
            yield Line(f"In {clipped:,} of them a probability fell outside 0 to 1, and was set to that limit.", "open")
    if timed and time_is_default:
        yield f"The mission time is the default, {hours}; set another with --mission-time."
    if timed and not any("mean_probability" in top for top in results["top_events"].values()):
        yield Line("A probability at one time is not a PFD, and may be far below it. For the mean, add --mean.", "open")


def _uncertainty(spread: Mapping[str, Any]) -> Iterator[str]:
    points = ", ".join(f"{level}% {figure(value)}" for level, value in spread["percentiles"].items())
    yield f"  Samples: mean {figure(spread['mean'])} (standard error {figure(spread['standard_error'], 2)}); {points}"


def _cut_sets(found: Mapping[str, Any]) -> Iterator[str]:
    singles = found["single_events"]
    alone = f"single points of failure: {listed(singles, _MOST_EVENTS)}" if singles else "no single point of failure"
    yield f"  {counted(found['count'], 'minimal cut set')}; {alone}"
    rows = [[figure(cut["probability"]), ", ".join(cut["events"]) or "nothing has to fail"] for cut in found["leading"]]
    yield from table([["Probability", "Events"], *rows], "    ")


def _importance(events: Mapping[str, Mapping[str, float | None]]) -> Iterator[str]:
    yield "  Importance"
    rows = [
        [name, *(figure(measures[key]) for key in ("probability", "birnbaum"))]
        + ["-" if measures[key] is None else f"{measures[key]:.3g}" for key in ("fussell_vesely", "raw", "rrw")]
        for name, measures in list(events.items())[:_MOST_EVENTS]
    ]
    yield from table([["Event", "Probability", "Birnbaum", "Fussell-Vesely", "RAW", "RRW"], *rows], "    ")
    if len(events) > _MOST_EVENTS:
        yield f"    and {len(events) - _MOST_EVENTS:,} more, which --json lists"
