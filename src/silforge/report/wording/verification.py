"""Verification in words."""

from collections.abc import Iterator, Mapping

from silforge.analysis.results.study import Result
from silforge.analysis.results.verification import FunctionVerification, OverTime, SilLimit, SubsystemVerification
from silforge.methods.printing import figure, listed
from silforge.report.wording.phrases import Passage, Phrase, Tabulation, phrase
from silforge.report.wording.words import left_out, level_text

LIMIT_NAMES: dict[SilLimit, str] = {
    "pfd": "PFD",
    "pfh": "PFH",
    "architecture": "architecture",
    "systematic-capability": "systematic capability",
}
ROUTE_NAMES = {"1H": "Route 1H", "2H": "Route 2H", "iec-61511": "IEC 61511"}
_MOST_ROWS = 20


def verification_account(result: Result, name: str) -> Iterator[Phrase | Tabulation]:
    """A function's subsystems, both models, and what limits its SIL. Without hardware, only any limits."""
    limits = result.verification.limits[name]
    if (function := result.verification.functions.get(name)) is None:
        if len(limits) > 1:
            yield phrase(_limits(limits))
        return
    yield from _subsystems(result, function)
    measure: SilLimit = "pfh" if "pfh" in function.limits else "pfd"
    formula, over_time = (figure(getattr(each, measure)) for each in (function.formula, function.time_dependent))
    models = [f"{formula} by the IEC 61508-6 formulas", f"{over_time} over time"]
    used, other = models[::-1] if result.verification.model == "time-dependent" else models
    if getattr(function.formula, measure) is not None:
        yield phrase(f"{LIMIT_NAMES[measure]} {used} ({other}).")
    if measure == "pfd" and (curve := function.over_time):
        yield phrase(f"PFD(t) peaks at {figure(curve.peak)}. Share of time: {time_in_levels(curve)}.")
    setting = limiting(function)
    yield phrase(_limits(limits), setting and f" The achieved SIL is set by {setting}.")
    if function.spurious_trips_per_yr is not None and not result.functions[name].spurious_trips:
        yield phrase(f"Spurious trips: {figure(function.spurious_trips_per_yr)}/yr.")


def time_in_levels(curve: OverTime) -> str:
    """The share of time that PFD(t) spends in each band."""
    return ", ".join(f"{level_text(sil)} {share:.0%}" for sil, share in enumerate(curve.time_in_sil) if share >= 0.005)


def limiting(function: FunctionVerification) -> str:
    """The limits at which a function's achieved SIL stands."""
    return listed([LIMIT_NAMES[limit] for limit in function.limited_by])


def _limits(limits: Mapping[SilLimit, int | None]) -> str:
    return "Allowed by " + "; ".join(f"{LIMIT_NAMES[key]}: {level_text(level)}" for key, level in limits.items()) + "."


def _subsystems(result: Result, function: FunctionVerification) -> Iterator[Phrase | Tabulation]:
    heads, rows = ("subsystem", "vote", "PFD", "share", "PFH", "type", "SFF", "HFT", "architecture", "SC"), []
    leading = sorted(function.parts, key=lambda name: -(function.parts[name].share or 0))[:_MOST_ROWS]
    for name, each in function.parts.items():
        if name not in leading:
            continue
        figures = result.subsystems.get(name) or result.functions[name].achieved
        share = "" if each.share is None else f"{each.share:.1%}"
        row = [name, "", figure(figures.pfd), share, "" if figures.pfh is None else figure(figures.pfh)]
        if (hardware := result.verification.subsystems.get(name)) and each.route:
            row[1] = hardware.vote
            limit = f"{level_text(each.architecture_sil)}, {ROUTE_NAMES[each.route]}"
            row += [*architecture_cells(hardware), limit, str(hardware.systematic_capability or "")]
        rows.append(row + [""] * (len(heads) - len(row)))
    yield Tabulation(heads, rows)
    if len(function.parts) > _MOST_ROWS:
        yield phrase(f"... and {len(function.parts) - _MOST_ROWS:,} more, with smaller shares.")


def architecture_cells(hardware: SubsystemVerification) -> list[str]:
    """Type, SFF and HFT. The SFF is rounded down, so that it never seems to reach a band that it misses."""
    return [hardware.type or "", f"{int(hardware.sff * 1000 + 1e-6) / 10:.1f}%", str(hardware.fault_tolerance)]


def other_hardware(result: Result, everything: bool) -> Passage:
    """A table of the hardware that no function with a target has shown, with both models side by side."""
    verified = result.verification
    shown = {
        block for name, each in verified.functions.items() if result.functions[name].target for block in each.parts
    }
    names = [name for name in verified.subsystems if everything or name not in shown]
    heads = ("Hardware", "vote", "PFD, formula", "over time", "peak", "PFH, formula", "over time", "type", "SFF", "HFT")
    rows = []
    for name in names[: None if everything else _MOST_ROWS]:
        each = verified.subsystems[name]
        pfds = each.formula.pfd, each.time_dependent.pfd, each.over_time.peak if each.over_time else None
        pfhs = each.formula.pfh, each.time_dependent.pfh
        rows.append([name, each.vote, *map(figure, (*pfds, *pfhs)), *architecture_cells(each)])
    return Passage(None, [Tabulation(heads, rows), *left_out(len(names) - len(rows), "subsystem")] if rows else [])
