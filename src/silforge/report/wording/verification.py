"""Verification in words."""

from collections.abc import Iterator, Mapping

from silforge.analysis.results.study import Result
from silforge.analysis.results.verification import FunctionVerification, OverTime, SilLimit, SubsystemVerification
from silforge.methods.printing import figure, listed
from silforge.report.wording.numbers import factor_text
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
    yield from _subsystems(result, name)
    measure: SilLimit = "pfh" if "pfh" in function.limits else "pfd"
    formula, over_time = (getattr(each, measure) for each in (function.formula, function.time_dependent))
    if formula is not None:
        models = [f"{figure(formula)} by the IEC 61508-6 formulas", f"{figure(over_time)} over time"]
        is_worse = figure(over_time) != figure(formula) and (over_time or 0.0) > formula
        used, other = models[::-1] if is_worse or result.verification.model == "time-dependent" else models
        yield phrase(f"{LIMIT_NAMES[measure]} {used} ({other}).")
    if measure == "pfd" and (curve := function.over_time):
        yield phrase(f"PFD(t) peaks at {figure(curve.peak)}. Share of time: {time_in_levels(curve)}.")
    setting = limiting(function)
    yield phrase(_limits(limits), setting and f" The achieved SIL is set by {setting}.")
    if (trips := spurious_trips(function)) and not result.functions[name].spurious_trips:
        yield phrase(f"Spurious trips: {trips}.")


def spurious_trips(function: FunctionVerification) -> str:
    """How often a function trips with no demand, and its MTTFS. Empty where no safe rate is given."""
    if function.spurious_trips_per_yr is None:
        return ""
    mttfs = f" (MTTFS {factor_text(function.mttfs_yr)} years)" if function.mttfs_yr else ""
    return f"{figure(function.spurious_trips_per_yr)}/yr{mttfs}"


def part_rows(result: Result, function: str) -> Iterator[tuple[str, str | None]]:
    """A function's blocks, each vote followed by its tags. A tag comes once, with the vote under which it stands."""
    blocks = result.verification.functions[function].parts
    seen = set(blocks)
    for block in blocks:
        yield block, None
        tags = [tag for tag in result.structure.tags([block]) if tag not in seen]
        seen.update(tags)
        yield from ((tag, block) for tag in tags)


def time_in_levels(curve: OverTime) -> str:
    """The share of time that PFD(t) spends in each band."""
    return ", ".join(f"{level_text(sil)} {share:.0%}" for sil, share in enumerate(curve.time_in_sil) if share >= 0.005)


def limiting(function: FunctionVerification) -> str:
    """The limits at which a function's achieved SIL stands."""
    return listed([LIMIT_NAMES[limit] for limit in function.limited_by])


def _limits(limits: Mapping[SilLimit, int | None]) -> str:
    return "Allowed by " + "; ".join(f"{LIMIT_NAMES[key]}: {level_text(level)}" for key, level in limits.items()) + "."


def _subsystems(result: Result, function: str) -> Iterator[Phrase | Tabulation]:
    found = result.verification.functions[function]
    heads = ("subsystem", "vote", "PFD", "share", "if bypassed", "PFH", "type", "SFF", "HFT", "architecture", "SC")
    shares = {name: (found.parts.get(name) or found.tags[name]).share for name, _ in part_rows(result, function)}
    leading, rows = sorted(shares, key=lambda name: -(shares[name] or 0))[:_MOST_ROWS], []
    of_tags = len(shares) > len(found.parts)
    for name, vote in part_rows(result, function):
        if name not in leading:
            continue
        figures, share = result.subsystems.get(name) or result.functions[name].achieved, shares[name]
        row = [f"  {name}" if vote else name, "", figure(figures.pfd), "" if share is None else f"{share:.1%}"]
        row.append(figure(found.tags[name].pfd_bypassed) if of_tags and name in found.tags else "")
        row.append("" if figures.pfh is None else figure(figures.pfh))
        if not vote and (hardware := result.verification.subsystems.get(name)) and (each := found.parts[name]).route:
            row[1] = hardware.vote
            limit = f"{level_text(each.architecture_sil)}, {ROUTE_NAMES[each.route]}"
            row += [*architecture_cells(hardware), limit, str(hardware.systematic_capability or "")]
        rows.append(row + [""] * (len(heads) - len(row)))
    yield Tabulation(heads, rows)
    if len(shares) > _MOST_ROWS:
        yield phrase(f"... and {len(shares) - _MOST_ROWS:,} more, with smaller shares.")


def architecture_cells(hardware: SubsystemVerification) -> list[str]:
    """Type, SFF and HFT. The SFF is rounded down, so that it never seems to reach a band that it misses."""
    return [hardware.type or "", f"{int(hardware.sff * 1000 + 1e-6) / 10:.1f}%", str(hardware.fault_tolerance)]


def other_hardware(result: Result, everything: bool) -> Passage:
    """A table of the hardware that no function with a target has shown, with both models side by side."""
    verified = result.verification
    shown = result.structure.reach(name for name in verified.functions if result.functions[name].target)
    names = [name for name in verified.subsystems if everything or name not in shown]
    heads = ("Hardware", "vote", "PFD, formula", "over time", "peak", "PFH, formula", "over time", "type", "SFF", "HFT")
    rows = []
    for name in names[: None if everything else _MOST_ROWS]:
        each = verified.subsystems[name]
        pfds = each.formula.pfd, each.time_dependent.pfd, each.over_time.peak if each.over_time else None
        pfhs = each.formula.pfh, each.time_dependent.pfh
        rows.append([name, each.vote, *map(figure, (*pfds, *pfhs)), *architecture_cells(each)])
    return Passage(None, [Tabulation(heads, rows), *left_out(len(names) - len(rows), "subsystem")] if rows else [])
