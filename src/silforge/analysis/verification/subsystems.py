"""One hardware subsystem under both models, with what the architecture tables ask about it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from silforge.analysis.quantify.arrays import known
from silforge.analysis.quantify.hardware import COMPARISON_EFFICIENCY
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.verification import Means, SubsystemVerification
from silforge.analysis.verification.architecture import Element, elements_of, fault_tolerance
from silforge.analysis.verification.curves import over_time
from silforge.analysis.verification.spurious import SAFE_RATES, spurious_trips_per_yr
from silforge.methods.voting import Group
from silforge.study.sections.hardware import Hardware, channel_values
from silforge.study.uses import named


@dataclass(frozen=True)
class Verified:
    """A subsystem's result, with the numbers behind it."""

    result: SubsystemVerification
    group: Group | None
    """As the formulas take it; None for a vote that they do not cover."""
    elements: Sequence[Element]


def verify_subsystem(figures: InputValues, name: str) -> Verified:
    """Verify a subsystem that has hardware, of its own or among its members."""
    study, structure, hardware = figures.study, figures.structure, figures.study.subsystems[name]
    tags = [tag for tag in structure.tags([name]) if tag in structure.hardware]
    given = [values for tag in tags for values in channel_values(study.subsystems[tag], study.devices)]
    elements = [element for tag in tags for element in elements_of(study, tag, figures.rates(tag))]
    types = {element.type for element in elements}
    group = figures.formula_group(name) if hardware.of else figures.group(name)
    pfd, rate = figures.alone(name)
    trips = spurious_trips_per_yr(figures, [named(name)])
    defaults = (text for values in given for text in _defaults(hardware, values))
    result = SubsystemVerification(
        vote=hardware.vote or "1oo1",
        formula=Means(known(pfd.formula), known(rate.formula)),
        time_dependent=Means(known(pfd.over_time), known(rate.over_time)),
        over_time=None if math.isnan(pfd.formula) else over_time(pfd, figures.timing.schedules(name)),
        fault_tolerance=fault_tolerance(structure, name),
        type=types.pop() if len(types) == 1 else "B",
        sff=min(element.sff for element in elements),
        diagnostic_coverage=min(element.coverage for element in elements),
        systematic_capability=min(
            (each["systematic_capability"] for each in given if "systematic_capability" in each), default=None
        ),
        spurious_trips_per_yr=trips,
        mttfs_yr=1 / trips if trips else None,
        defaults=tuple(dict.fromkeys(defaults)),
    )
    return Verified(result, group, elements)


def _defaults(hardware: Hardware, given: Mapping[str, Any]) -> Iterator[str]:
    if not hardware.of:
        yield from _channel_defaults(hardware, given)
    k, n, diagnostic = hardware.voting
    if given.get("lambda_dd") or given.get("diagnostic_coverage"):
        if k < n and hardware.beta_d is None:
            yield "beta_d is as high as beta"
        if k < n and hardware.degrades_to is None and not diagnostic:
            yield "a channel with a detected failure cannot trip"
        if hardware.on_detected is None:
            yield "for the PFH, the process is shut down once diagnostics show that the vote is lost"
    if diagnostic and hardware.comparison_efficiency is None:
        yield f"comparison_efficiency is {COMPARISON_EFFICIENCY:.0%}, an example figure"


def _channel_defaults(hardware: Hardware, given: Mapping[str, Any]) -> Iterator[str]:
    if hardware.vote is None:
        yield "the vote is 1oo1"
    if not given.keys() & {"lambda_dd", "diagnostic_coverage"}:
        yield "diagnostics detect no dangerous failure"
    if not given.keys() & SAFE_RATES:
        yield "there are no safe failures to raise the SFF"
    if "mrt" not in given:
        yield "repair after a test takes as long as mttr" if "mttr" in given else "repair takes no time"
    if "proof_test_coverage" not in given:
        yield "proof tests find every failure"
