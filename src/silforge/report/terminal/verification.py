"""Verification as lines of text."""

from collections.abc import Iterator, Mapping

from silforge.analysis.results.study import Result
from silforge.analysis.results.verification import FunctionVerification, SilLimit, SubsystemVerification
from silforge.methods.printing import figure, listed
from silforge.report.wording.text import Line, level_text, table

LIMIT_NAMES: dict[SilLimit, str] = {
    "pfd": "PFD",
    "pfh": "PFH",
    "architecture": "architecture",
    "systematic-capability": "systematic capability",
}
ROUTE_NAMES = {"1H": "Route 1H", "2H": "Route 2H", "iec-61511": "IEC 61511"}
_MOST_ROWS = 20


def verification_lines(result: Result, name: str) -> Iterator[str]:
    """A function's hardware: its parts, both models, and what limits its SIL. Without hardware, only any limits."""
    limits = result.verification.limits[name]
    if (function := result.verification.functions.get(name)) is None:
        if len(limits) > 1:
            yield _limits(limits)
        return
    yield from _parts(result, function)
    measure = "pfh" if "pfh" in function.limits else "pfd"
    formula, over_time = (figure(getattr(each, measure)) for each in (function.formula, function.time_dependent))
    models = [f"{formula} by the IEC 61508-6 formulas", f"{over_time} over time"]
    used, other = models[::-1] if result.verification.model == "time-dependent" else models
    if getattr(function.formula, measure) is not None:
        yield f"{measure.upper()} {used} ({other})."
    if measure == "pfd" and (curve := function.over_time):
        shares = [f"{level_text(sil)} {share:.0%}" for sil, share in enumerate(curve.time_in_sil) if share >= 0.005]
        yield f"PFD(t) peaks at {figure(curve.peak)}. Share of time: {', '.join(shares)}."
    setting = listed([LIMIT_NAMES[limit] for limit in function.limited_by])
    yield _limits(limits) + (f" The SIL is set by {setting}." if setting else "")
    if function.spurious_trips_per_yr is not None:
        yield f"Spurious trips: {figure(function.spurious_trips_per_yr)}/yr."


def _limits(limits: Mapping[SilLimit, int | None]) -> str:
    return "By " + "; ".join(f"{LIMIT_NAMES[limit]}: {level_text(level)}" for limit, level in limits.items()) + "."


def _parts(result: Result, function: FunctionVerification) -> Iterator[str]:
    rows = [["subsystem", "vote", "PFD", "share", "PFH", "type", "SFF", "HFT", "architecture", "SC"]]
    leading = sorted(function.parts, key=lambda name: -(function.parts[name].share or 0))[:_MOST_ROWS]
    for name, part in function.parts.items():
        if name not in leading:
            continue
        figures = result.subsystems.get(name) or result.functions[name].achieved
        share = "" if part.share is None else f"{part.share:.1%}"
        row = [name, "", figure(figures.pfd), share, "" if figures.pfh is None else figure(figures.pfh)]
        if (hardware := result.verification.subsystems.get(name)) and part.route:
            row[1] = hardware.vote
            limit = f"{level_text(part.architecture_sil)}, {ROUTE_NAMES[part.route]}"
            row += [*architecture_cells(hardware), limit, str(hardware.systematic_capability or "")]
        rows.append(row + [""] * (len(rows[0]) - len(row)))
    yield from table(rows, "")
    if len(function.parts) > _MOST_ROWS:
        yield f"... and {len(function.parts) - _MOST_ROWS:,} more, with smaller shares."


def architecture_cells(hardware: SubsystemVerification) -> list[str]:
    """Type, SFF and HFT. The SFF is rounded down, so that it never seems to reach a band that it misses."""
    return [hardware.type or "", f"{int(hardware.sff * 1000 + 1e-6) / 10:.1f}%", str(hardware.fault_tolerance)]


def hardware_lines(result: Result, everything: bool) -> Iterator[Line]:
    """A table of the hardware that no function with a target has shown, with both models side by side."""
    verification = result.verification
    shown = {
        part for name, each in verification.functions.items() if result.functions[name].target for part in each.parts
    }
    names = [name for name in verification.subsystems if everything or name not in shown]
    rows = [
        ["Hardware", "vote", "PFD, formula", "over time", "peak", "PFH, formula", "over time", "type", "SFF", "HFT"]
    ]
    for name in names[: None if everything else _MOST_ROWS]:
        each = verification.subsystems[name]
        pfds = each.formula.pfd, each.time_dependent.pfd, each.over_time.peak
        rows.append(
            [
                name,
                each.vote,
                *map(figure, (*pfds, each.formula.pfh, each.time_dependent.pfh)),
                *architecture_cells(each),
            ]
        )
    if names:
        yield from map(Line, ["", *table(rows)])
    if len(names) >= len(rows):
        yield Line(f"  ... and {len(names) - len(rows) + 1:,} more; run with --all to see all.")
