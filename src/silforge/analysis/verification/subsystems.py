"""One hardware subsystem under both models, with what the architecture tables ask about it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from silforge.analysis.quantify.hardware import COMPARISON_EFFICIENCY, group_means, group_of
from silforge.analysis.results.verification import Means, OverTime, SubsystemVerification
from silforge.analysis.verification.architecture import Element
from silforge.analysis.verification.curves import over_time
from silforge.methods import time_dependent
from silforge.methods.schedule import joint_cycle, tracing_times
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.methods.spurious import spurious_trip_rate
from silforge.methods.voting import Channel, Group
from silforge.study.sections.hardware import Hardware, channel_values
from silforge.study.sections.model import Study

_SAFE_RATES = {"lambda_s", "lambda_sd", "lambda_su", "safe_fraction"}


@dataclass(frozen=True)
class Verified:
    """A subsystem's result, with the numbers behind it."""

    result: SubsystemVerification
    group: Group
    elements: Sequence[Element]


def verify_subsystem(study: Study, name: str) -> Verified:
    """Verify one hardware subsystem."""
    hardware, group = study.subsystems[name], group_of(study, name)
    given = channel_values(hardware, study.devices)
    elements = [_element(values, channel) for values, channel in zip(given, group.channels, strict=False)]
    types = {element.type for element in elements}
    capabilities = [values["systematic_capability"] for values in given if "systematic_capability" in values]
    trips = None
    if all(values.keys() & _SAFE_RATES for values in given):
        trips = float(spurious_trip_rate(group, hardware.on_detected == "trip")) * HOURS_PER_YEAR
    result = SubsystemVerification(
        vote=hardware.vote or "1oo1",
        formula=Means(*group_means(group, "iec-61508-6")),
        time_dependent=Means(*group_means(group, "time-dependent")),
        over_time=_over_time(group),
        fault_tolerance=group.n - group.k,
        type=types.pop() if len(types) == 1 else "B",
        sff=min(element.sff for element in elements),
        diagnostic_coverage=min(element.coverage for element in elements),
        systematic_capability=min(capabilities, default=None),
        spurious_trips_per_yr=trips,
        defaults=tuple(dict.fromkeys(text for values in given for text in _defaults(hardware, group, values))),
    )
    return Verified(result, group, elements)


def _element(given: Mapping[str, Any], channel: Channel) -> Element:
    safe = channel.lambda_sd + channel.lambda_su
    return Element.from_rates(given.get("type"), channel.lambda_du, channel.lambda_dd, safe)


@lru_cache(maxsize=4096)
def _over_time(group: Group) -> OverTime:
    cycle = joint_cycle(group.schedules)
    return over_time(cycle, time_dependent.pfd_curve(group, tracing_times(cycle))[:, 0])


def _defaults(hardware: Hardware, group: Group, given: Mapping[str, Any]) -> Iterator[str]:
    diagnosed = given.get("lambda_dd") or given.get("diagnostic_coverage")
    if hardware.vote is None:
        yield "the vote is 1oo1"
    if not given.keys() & {"lambda_dd", "diagnostic_coverage"}:
        yield "diagnostics detect no dangerous failure"
    if not given.keys() & _SAFE_RATES:
        yield "there are no safe failures to raise the SFF"
    if "mrt" not in given:
        yield "repair after a test takes as long as mttr" if "mttr" in given else "repair takes no time"
    if "proof_test_coverage" not in given:
        yield "proof tests find every failure"
    if diagnosed and group.k < group.n and hardware.beta_d is None:
        yield "beta_d is as high as beta"
    if diagnosed and hardware.on_detected is None:
        yield "for the PFH, the process is shut down once diagnostics show that the vote is lost"
    if group.comparison is not None and hardware.comparison_efficiency is None:
        yield f"comparison_efficiency is {COMPARISON_EFFICIENCY:.0%}, an example figure"
