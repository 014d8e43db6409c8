"""Findings on hardware: doubtful data, assumptions, and limits of the SIL that could not be assessed."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from silforge.analysis.findings.claims import has_capability
from silforge.analysis.findings.rules import Obstructed, Raised, Rules
from silforge.analysis.quantify.hardware import COMPARISON_EFFICIENCY
from silforge.analysis.results.study import Result
from silforge.methods import sil
from silforge.methods.printing import figure, listed
from silforge.methods.schedule import PLANT_LIFE_H
from silforge.study.errors import KeyPath
from silforge.study.sections.hardware import RATE_KEYS, Device, channel_values

RULES = Rules()

_HIGH_RATE = 1e-4
_LOW_RATE = 1e-11
_USUAL_BETAS = (0.005, 0.3)


def _entries(result: Result) -> Iterator[tuple[KeyPath, Device]]:
    """Every place in the study that holds failure data."""
    study = result.study
    yield from ((("devices", name), device) for name, device in study.devices.items())
    for name in result.verification.subsystems:
        yield ("subsystems", name), study.subsystems[name]
        yield from (
            (("subsystems", name, "channels", i), each) for i, each in enumerate(study.subsystems[name].channels)
        )


def _channels(result: Result, name: str) -> list[dict[str, Any]]:
    return channel_values(result.study.subsystems[name], result.study.devices)


def _data_sources(result: Result, blocks: Iterable[str], key: str) -> list[str]:
    """Where a key that some hardware lacks is best given: on the device of a tag that has one."""
    study = result.study
    tags = (tag for tag in result.structure.tags(blocks) if tag in result.structure.hardware)
    lacking = (tag for tag in tags if not all(key in each for each in _channels(result, tag)))
    return sorted({study.subsystems[tag].device or tag for tag in lacking})


@RULES.add("unlikely-rate", "warning")
def unlikely_rate(result: Result) -> Iterator[Raised]:
    """A failure rate is over 1e-4 per hour, about once a year, or a dangerous one is under 0.01 FIT. Its unit is
    probably wrong.
    """
    for path, entry in _entries(result):
        for key in RATE_KEYS:
            rate = getattr(entry, key)
            dangerous = key in ("lambda_du", "lambda_d", "lambda_total")
            if rate is not None and (rate > _HIGH_RATE or (dangerous and rate < _LOW_RATE)):
                fault = f"a failure every {1 / rate:,.0f} hours" if rate > _HIGH_RATE else "as good as never failing"
                message = f"{path[1]} has a {key} of {figure(rate)} per hour, which is {fault}."
                yield Raised(
                    (*path, key), message, "Check the unit: a bare rate is per hour; FIT and /yr are taken too."
                )


@RULES.add("unlikely-beta", "warning")
def unlikely_beta(result: Result) -> Iterator[Raised]:
    """Redundant channels have a beta under 0.5%, which claims that they share next to nothing, or over 30%."""
    for name, each in result.verification.subsystems.items():
        beta = result.study.subsystems[name].beta
        if each.fault_tolerance and beta is not None and not _USUAL_BETAS[0] <= beta <= _USUAL_BETAS[1]:
            message = f"{name} votes {each.vote} with a beta of {100 * beta:.3g}%."
            yield Raised(("subsystems", name, "beta"), message, "Check it: 2% to 10% is usual, and 0.1 is 10%.")


@RULES.add("unlikely-times", "warning")
def unlikely_times(result: Result) -> Iterator[Raised]:
    """A repair takes longer than the test interval."""
    for name in (name for name in result.verification.subsystems if name in result.structure.hardware):
        faults = {
            key: f"The {key} of {name}, {given[key]:,g} h, is longer than its proof_test of {given['proof_test']:,g} h."
            for given in _channels(result, name)
            for key in ("mttr", "mrt")
            if not sil.within(given.get(key, 0.0), given["proof_test"])
        }
        for message in faults.values():
            yield Raised(("subsystems", name), message, "Check the units.")


@RULES.obstacle("useful-life-passed")
def useful_life_passed(result: Result) -> Iterator[Obstructed]:
    """An item's useful life ends before it is renewed, so whatever relies on it is not determined. An item is renewed
    at its overhaul, or else at the mission time, or else after 25 years. A proof test renews nothing.
    """
    study, structure = result.study, result.structure
    on_devices = any(device.useful_life for device in study.devices.values())
    for name, subsystem in study.subsystems.items():
        for given in _channels(result, name) if on_devices or subsystem.useful_life or subsystem.channels else ():
            renewed_h = given.get("overhaul") or study.settings.mission_time or PLANT_LIFE_H
            if not sil.within(renewed_h, life_h := given.get("useful_life", math.inf)):
                functions = tuple(each for each in study.functions if name in structure.reach([each]))
                hazards = tuple(structure.hazards_of.get(name, ()))
                life, renewed = (f"{hours / sil.HOURS_PER_YEAR:.3g} yr" for hours in (life_h, renewed_h))
                reason = f"the useful life of {name} is {life}, but it is taken to serve for {renewed}"
                renewal = "overhaul" if subsystem.is_hardware else "settings.mission_time"
                if functions or hazards:
                    yield Obstructed(
                        ("subsystems", name),
                        reason,
                        f"Renew it in time, and give that as {renewal}.",
                        None,
                        functions,
                        hazards,
                    )
                break


@RULES.add("mission-time-short", "warning")
def mission_time_short(result: Result) -> Iterator[Raised]:
    """A fault tree is averaged over less than its test cycle, so its PFD is below the mean that will last."""
    for name, test in result.study.origin.short_missions.items():
        message = f"The tree of {name} has an event that is {test}, so the mean over its mission time is too low."
        remedy = "Give a mission_time of whole test intervals or, where tests are staggered, the plant's life."
        yield Raised(("subsystems", name, "tree", "mission_time"), message, remedy)


@RULES.add("diagnostics-not-acted-on", "warning")
def diagnostics_not_acted_on(result: Result) -> Iterator[Raised]:
    """In high demand, a subsystem with no fault tolerance keeps running after a detected failure. Its diagnostics still
    count towards its architecture limit. IEC 61508-2, as recalled, allows that only if they bring the process to a safe
    state in time.
    """
    for name, each in result.verification.functions.items():
        for block, part in each.parts.items():
            if "pfh" in each.limits and part.route in ("1H", "2H"):
                hardware, runs_on = result.verification.subsystems[block], result.study.subsystems[block].on_detected
                if runs_on == "continue" and hardware.diagnostic_coverage and not hardware.fault_tolerance:
                    message = f"In {name}, the architecture limit of {block} credits diagnostics that stop nothing."
                    remedy = "Trip on a detected failure, or count lambda_dd in lambda_du."
                    yield Raised(("subsystems", block, "on_detected"), message, remedy)


@RULES.add("sil-limited", "warning")
def sil_limited(result: Result) -> Iterator[Raised]:
    """Architecture or systematic capability holds a function below its target SIL. More testing cannot cure that."""
    remedies = {
        "architecture": "Add fault tolerance, or choose devices or a route that allow more.",
        "systematic-capability": "Choose devices of a higher systematic capability.",
    }
    for name, limits in result.verification.limits.items():
        target = result.functions[name].target
        for limit, level in limits.items():
            if limit in remedies and level is not None and target and target.sil and level < target.sil:
                allowed = f"SIL {level}" if level else "no SIL"
                message = f"{name} needs SIL {target.sil}, but its {limit.replace('-', ' ')} allows {allowed}."
                parts = _limiting_parts(result, name, limit, level)
                root = f"The {limit.replace('-', ' ')} of {listed(parts)} allows {allowed}, and more is needed."
                yield Raised(("functions", name), message, remedies[limit], root if parts else None)


def _limiting_parts(result: Result, name: str, limit: str, level: int) -> list[str]:
    verification = result.verification
    parts = verification.functions[name].parts if name in verification.functions else {}
    if limit == "architecture":
        return [block for block, part in parts.items() if part.architecture_sil == level]
    rated = (block for block in parts if block in verification.subsystems)
    return [block for block in rated if verification.subsystems[block].systematic_capability == level]


@RULES.add("device-type-missing", "warning")
def device_type_missing(result: Result) -> Iterator[Raised]:
    """Hardware has no type, A or B. Routes 1H and 2H then take it as type B. If no route is chosen, the fault
    tolerances of IEC 61511 are used, which need no type and may allow a higher SIL.
    """
    for name, each in result.verification.functions.items():
        route = result.study.functions[name].route or result.study.settings.route
        untyped = [b for b, part in each.parts.items() if part.route and not result.verification.subsystems[b].type]
        if untyped and route != "iec-61511":
            taken = "type B is assumed" if route else "the architecture is judged by IEC 61511, not by Route 1H"
            message = f"In {name}, no type is given for {listed(untyped)}, so {taken}."
            root = f"No type is given for {listed(_data_sources(result, untyped, 'type'))}, so {taken}."
            yield Raised(("functions", name), message, "Give type: A or B, or set route: iec-61511.", root)


@RULES.add("limits-not-assessed", "note")
def limits_not_assessed(result: Result) -> Iterator[Raised]:
    """Part of a function with hardware is given only as a figure, or only some parts have a systematic capability.
    The other parts set no limit on its SIL, and earn no credit as a back-up.
    """
    for name, each in result.verification.functions.items():
        if plain := [tag for tag in each.tags if tag not in result.structure.hardware]:
            message = f"The architecture limit of {name} leaves out {listed(plain)}, for lack of hardware data."
            remedy = "Describe the hardware, or show its fault tolerance elsewhere."
            yield Raised(("functions", name), message, remedy, f"No architecture limit covers {listed(plain)}.")
    for name, limits in result.verification.limits.items():
        blocks = result.structure.tags([name]) if "systematic-capability" in limits else []
        if unrated := [block for block in blocks if not has_capability(result, block)]:
            message = f"The systematic capability of {name} leaves out all or part of {listed(unrated)}."
            yield Raised(("functions", name), message, "Give systematic_capability for every device.")


@RULES.add("pfh-missing", "warning")
def pfh_missing(result: Result) -> Iterator[Raised]:
    """A function is judged by its PFH, and a part of it has a PFD but no PFH."""
    for name, function in result.functions.items():
        given = result.study.functions[name].target
        if function.achieved.pfh is None and (function.mode != "low" or (given and given.pfh)):
            blocks = [b for b in result.structure.tags([name]) if b not in result.verification.subsystems]
            lacking = [block for block in blocks if result.study.part(block).pfh is None]
            if lacking and function.achieved.pfd is not None:
                message = f"{name} is judged by its PFH, which is not given for {listed(lacking)}."
                yield Raised(
                    ("functions", name),
                    message,
                    "Give pfh, or describe the hardware.",
                    f"The PFH of {listed(lacking)} is needed, and is not given.",
                )


@RULES.add("shutdown-assumed", "note")
def shutdown_assumed(result: Result) -> Iterator[Raised]:
    """In high demand the PFH leaves out detected failures, on the assumption that they shut the process down."""
    verification = result.verification
    for name, each in verification.functions.items():
        diagnosed = [
            b for b in each.parts if b in verification.subsystems and verification.subsystems[b].diagnostic_coverage
        ]
        unsaid = [block for block in diagnosed if result.study.subsystems[block].on_detected is None]
        if unsaid and "pfh" in each.limits:
            message = f"The PFH of {name} takes the process as shut down when diagnostics find {listed(unsaid)} failed."
            yield Raised(
                ("functions", name),
                message,
                "Write on_detected: trip if it is, or continue if it runs on.",
                f"The process is taken as shut down when diagnostics find {listed(unsaid)} failed.",
            )


@RULES.add("comparison-assumed", "note")
def comparison_assumed(result: Result) -> Iterator[Raised]:
    """A 1oo2D subsystem rests on an example figure for its comparison between channels."""
    for name, group in result.verification.groups.items():
        if group.comparison is not None and result.study.subsystems[name].comparison_efficiency is None:
            message = f"{name} takes {COMPARISON_EFFICIENCY:.0%} for comparison_efficiency, which is only an example."
            yield Raised(("subsystems", name), message, "Give the figure from the maker's failure analysis.")
