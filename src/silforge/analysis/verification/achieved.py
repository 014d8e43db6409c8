"""What a design achieves: each function's PFD and PFH under both hardware models, and the SIL that it may claim."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import reduce

from silforge.analysis.allocation.demand import Demand, measure_of
from silforge.analysis.quantify.arrays import Array, Value, known
from silforge.analysis.quantify.courses import combined
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.verification import (
    Contribution,
    FunctionVerification,
    Means,
    OverTime,
    SilLimit,
    SubsystemVerification,
    Verification,
)
from silforge.analysis.verification.architecture import (
    Architecture,
    Element,
    architecture_limit,
    capability_limit,
    route_of,
)
from silforge.analysis.verification.contributions import block_shares, independent_terms, tag_figures
from silforge.analysis.verification.curves import over_time
from silforge.analysis.verification.rates import function_pfh
from silforge.analysis.verification.spurious import judged_by_pfh, spurious_trips_per_yr
from silforge.analysis.verification.subsystems import Verified, verify_subsystem
from silforge.methods.printing import listed
from silforge.methods.sil import achieved_sil
from silforge.study.logic import Logic
from silforge.study.structure import Structure


def verify(network: FunctionNetwork, means: Array, figures: InputValues, demands: Mapping[str, Demand]) -> Verification:
    """Verify every subsystem with hardware and every function. `means` are those of the network's roots."""
    study, structure = figures.study, figures.structure
    hardware = {name: verify_subsystem(figures, name) for name in study.subsystems if structure.has_hardware([name])}
    functions, achieved, all_limits = {}, {}, {}
    for name, demand in demands.items():
        pfds = means[:, network.pfd_roots[name], 0].tolist()
        pfh = function_pfh(figures, name, demand.mode != "low", math.nan if demand.per_yr is None else demand.per_yr)
        formula, timed = Means(known(pfds[0]), known(pfh.formula)), Means(known(max(pfds[-2:])), known(pfh.over_time))
        judged = Means(known(max(pfds)), known(pfh.judged(True))) if figures.by_formula else timed
        tags = structure.tags([name])
        parts = architectures(structure, name, {t: hardware[t].elements for t in tags if t in hardware}, demand.mode)
        allowed = architecture_limit(structure, name, parts) if parts else None
        limits = all_limits[name] = sil_limits(judged, demand.mode, allowed, _capability(structure, name, hardware))
        sil = claimed_sil(limits)
        achieved[name] = judged.pfh, sil
        if parts:
            terms, shares = independent_terms(structure, name), block_shares(figures, name)
            trips = spurious_trips_per_yr(figures, terms, judged_by_pfh(study.functions[name], demand.mode))
            functions[name] = FunctionVerification(
                formula=formula,
                time_dependent=timed,
                over_time=None if timed.pfd is None else _over_time(figures, name, terms),
                limits=limits,
                sil=sil,
                limited_by=tuple(limit for limit, level in limits.items() if sil is not None and level == sil),
                parts={block: _contribution(structure, block, share, parts) for block, share in shares.items()},
                tags=tag_figures(figures, terms, shares, math.nan if judged.pfd is None else judged.pfd),
                spurious_trips_per_yr=trips,
                mttfs_yr=1 / trips if trips else None,
            )
    subsystems = {name: each.result for name, each in hardware.items()}
    groups = {name: each.group for name, each in hardware.items() if each.group}
    model = study.settings.hardware_model
    return Verification(model, subsystems, functions, achieved, all_limits, groups, default_lines(subsystems))


def architectures(
    structure: Structure, function: str, elements: Mapping[str, Sequence[Element]], mode: str
) -> dict[str, Architecture]:
    """Each hardware tag of a function under its route. The tags of one vote share a route, as channels do."""
    study, parts = structure.study, {}
    for block in structure.blocks([function]):
        tags = [tag for tag in structure.tags([block]) if tag in elements]
        route = route_of(study, function, [element for tag in tags for element in elements[tag]])
        for tag in tags:
            k, n, _ = study.subsystems[tag].voting
            parts[tag] = Architecture(tuple(elements[tag]), n - k, route, mode != "low")
    return parts


def sil_limits(means: Means, mode: str, architecture: int | None, capability: int | None) -> dict[SilLimit, int | None]:
    """The SIL that each limit allows: the band of the PFD or PFH, None while that is missing; then any that apply."""
    measure = measure_of(mode)
    figure = means.pfd if measure == "pfd" else means.pfh
    limits: dict[SilLimit, int | None] = {measure: None if figure is None else achieved_sil(figure, measure)}
    if architecture is not None:
        limits["architecture"] = architecture
    if capability is not None:
        limits["systematic-capability"] = capability
    return limits


def claimed_sil(limits: Mapping[SilLimit, int | None]) -> int | None:
    """The achieved SIL is the lowest that a limit allows, and is not determined while one of them is not."""
    levels = [level for level in limits.values() if level is not None]
    return min(levels) if len(levels) == len(limits) else None


def _capability(structure: Structure, name: str, hardware: Mapping[str, Verified]) -> int | None:
    subsystems = structure.study.subsystems
    given = (hardware[tag].result if tag in hardware else subsystems.get(tag) for tag in structure.tags([name]))
    levels = {
        tag: level
        for tag, each in zip(structure.tags([name]), given, strict=True)
        if each and (level := each.systematic_capability)
    }
    return capability_limit(structure, name, levels) if levels else None


def _contribution(
    structure: Structure, block: str, share: float | None, parts: Mapping[str, Architecture]
) -> Contribution:
    if rated := [parts[tag] for tag in structure.tags([block]) if tag in parts]:
        return Contribution(share, rated[0].route, architecture_limit(structure, block, parts))
    return Contribution(share, None, None)


def _over_time(figures: InputValues, name: str, terms: Collection[Logic]) -> OverTime:
    """Independent parts in series need no diagram."""
    unrounded = figures.unrounded
    courses = [figures.course(t.name) if figures.is_lone_tag(t) else unrounded.term(t).pfd for t in terms]
    bypasses = [figures.bypass(function) for function in figures.structure.series_functions(name)]

    def any_fails(*pfds: Value) -> Value:
        return reduce(lambda first, second: first + second * (1 - first), (*pfds, *bypasses))

    whole = figures.kept((*courses, *bypasses, "series"), lambda: combined(any_fails, courses, None))
    return over_time(whole, figures.timing.schedules(name))


def default_lines(hardware: Mapping[str, SubsystemVerification]) -> tuple[str, ...]:
    """Each assumption, with the subsystems for which it was made."""
    users: dict[str, list[str]] = {}
    for name, each in hardware.items():
        for default in each.defaults:
            users.setdefault(default, []).append(name)
    return tuple(f"For {listed(names)}: {default}." for default, names in users.items())
