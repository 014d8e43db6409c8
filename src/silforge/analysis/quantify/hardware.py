"""Hardware as plain numbers: a subsystem's own channels, or the members of a vote."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from silforge.methods import iec61508
from silforge.methods.schedule import Schedule
from silforge.methods.sil import HOURS_PER_YEAR, on_edge
from silforge.methods.voting import PDS_MULTIPLIERS, Channel, Group, Value, from_total_rate
from silforge.study.sections.hardware import Hardware, channel_values
from silforge.study.sections.model import Study

Read = Callable[[float], Value]
"""Turns a figure of the study into the number to use: itself, or an array of draws."""

COMPARISON_EFFICIENCY = 0.98
"""For 1oo2D, where the study gives none. Recalled from the examples of IEC 61508-6."""

_TINY = 1e-300


def as_given(value: float) -> float:
    """A figure as the study has it."""
    return value


def group_of(study: Study, subsystem_id: str, read: Read = as_given) -> Group:
    """A hardware subsystem as plain numbers, with its devices looked up and its defaults filled in."""
    hardware, mission_h = study.subsystems[subsystem_id], study.settings.mission_time
    channels = [_channel(given, read, mission_h) for given in channel_values(hardware, study.devices)]
    if not hardware.channels:
        channels *= hardware.voting.n
    if hardware.staggered:
        step_h = fmean(channel.schedule.proof_test_h for channel in channels) / len(channels)
        channels = [
            replace(each, schedule=replace(each.schedule, first_test_h=each.schedule.first_test_h + i * step_h))
            for i, each in enumerate(channels)
        ]
    return voted(hardware, channels, read, whole_bypass(hardware, (each.schedule for each in channels)))


def voted(hardware: Hardware, channels: Sequence[Channel], read: Read, bypass: float) -> Group:
    """Channels under a subsystem's vote, whether it describes them itself or names them."""
    k, _, diagnostic = hardware.voting
    beta, beta_d = betas(hardware, read)
    comparison = COMPARISON_EFFICIENCY if hardware.comparison_efficiency is None else hardware.comparison_efficiency
    return Group(
        k,
        tuple(channels),
        beta=beta,
        beta_d=beta_d,
        multiplier=beta_multiplier(hardware),
        comparison=comparison if diagnostic else None,
        trips_on_detection=hardware.on_detected != "continue",
        bypass=bypass,
    )


def betas(hardware: Hardware, read: Read) -> tuple[Value, Value]:
    """A vote's beta and beta_D."""
    beta = 0.0 if hardware.beta is None else read(hardware.beta)
    return beta, beta if hardware.beta_d is None else read(hardware.beta_d)


def beta_multiplier(hardware: Hardware) -> float:
    """The factor on a vote's common cause."""
    k, n, _ = hardware.voting
    return PDS_MULTIPLIERS[k, n] if hardware.beta_multiplier == "pds" and k < n else 1.0


def whole_bypass(hardware: Hardware, schedules: Iterable[Schedule]) -> float:
    """The share of time for which all of a subsystem is out. A vote is out once on each day of tests."""
    share = (hardware.bypass_per_year or 0.0) / HOURS_PER_YEAR
    if hardware.bypass_per_test and not (hardware.is_hardware and hardware.vote is None):
        share += sum(hardware.bypass_per_test / interval_h for interval_h, _ in days_of_tests(schedules))
    return min(share, 1.0)


def days_of_tests(schedules: Iterable[Schedule]) -> list[tuple[float, float]]:
    """The interval and offset of each series of proof tests, but for those that always fall on the days of another."""
    series = sorted({(tests.proof_test_h, tests.first_test_h % tests.proof_test_h) for tests in schedules})
    return [each for i, each in enumerate(series) if not any(_falls_on(each, other) for other in series[:i])]


def _falls_on(longer: tuple[float, float], shorter: tuple[float, float]) -> bool:
    """Whether every test of one series, given by its interval and offset, is on a day of the other."""
    steps = longer[0] / shorter[0], 1 + (longer[1] - shorter[1]) / shorter[0]
    return all(on_edge(each, round(each)) for each in steps)


def dangerous_undetected(given: Mapping[str, Any]) -> float:
    """The lambda_DU that the keys of a channel or a device come to."""
    return float(_channel({"proof_test": 1.0, **given}, as_given, None).lambda_du)


def _channel(given: Mapping[str, Any], read: Read, mission_h: float | None) -> Channel:
    def number(key: str, default: float = 0.0) -> Value:
        return read(given[key]) if key in given else default

    lambda_du, lambda_dd, lambda_s = number("lambda_du"), number("lambda_dd"), number("lambda_s")
    if "lambda_total" in given:
        lambda_du, lambda_dd, lambda_s = from_total_rate(
            number("lambda_total"), number("safe_fraction"), number("diagnostic_coverage")
        )
    elif "lambda_d" in given:
        lambda_du, lambda_dd, _ = from_total_rate(number("lambda_d"), 0.0, number("diagnostic_coverage"))
    lambda_d = lambda_du + lambda_dd
    detected = lambda_dd / (lambda_d + (lambda_d == 0))  # diagnostics find safe failures as well as dangerous ones
    mttr_h, proof_test_h = given.get("mttr", 0.0), given["proof_test"]
    imperfect = given.get("proof_test_coverage", 1.0) < 1
    return Channel(
        lambda_du,
        Schedule(
            proof_test_h=proof_test_h,
            first_test_h=given.get("first_test", 0.0),
            repair_h=given.get("mrt", mttr_h),
            overhaul_h=given.get("overhaul", max(mission_h or 0.0, proof_test_h)) if imperfect else None,
            partial_stroke_h=given.get("partial_stroke"),
            mission_h=mission_h,
        ),
        lambda_dd,
        lambda_sd=number("lambda_sd") + lambda_s * detected,
        lambda_su=number("lambda_su") + lambda_s * (1 - detected),
        mttr_h=mttr_h,
        proof_test_coverage=number("proof_test_coverage", 1.0),
        partial_stroke_coverage=number("partial_stroke_coverage"),
        bypass=given.get("bypass_per_test", 0.0) / proof_test_h,
    )


def with_channels(group: Group, change: Callable[[Channel], Channel]) -> Group:
    """A group with each channel changed. Channels that were one and the same still are."""
    changed = {id(channel): change(channel) for channel in {id(each): each for each in group.channels}.values()}
    return replace(group, channels=tuple(changed[id(channel)] for channel in group.channels))


def without_detected(group: Group) -> Group:
    """A group in which no detected failure keeps a channel from tripping."""
    return with_channels(group, lambda channel: replace(channel, lambda_dd=0.0, lambda_sd=0.0))


def relieved(group: Group, hidden: Value, detected: Value) -> Group:
    """A group without the shares of its rates that outer common causes take. Its own common cause stays as it is."""
    kept, kept_d = np.maximum(1 - hidden, group.beta + _TINY), np.maximum(1 - detected, group.beta_d + _TINY)
    rest = with_channels(group, lambda c: replace(c, lambda_du=c.lambda_du * kept, lambda_dd=c.lambda_dd * kept_d))
    return replace(rest, beta=group.beta / kept, beta_d=group.beta_d / kept_d)


def in_series(channels: Sequence[Channel]) -> Channel:
    """A chain as one channel for the formulas: the rates add, and each time is weighted by the rate that it serves."""
    if len(channels) == 1:
        return channels[0]
    hidden, detected = sum(each.lambda_du for each in channels), sum(each.lambda_dd for each in channels)
    weights = [(each.lambda_du + _TINY) / (hidden + len(channels) * _TINY) for each in channels]
    interval_h = sum(w * iec61508.effective_interval_h(each) for w, each in zip(weights, channels, strict=True))
    repair_h = sum(w * each.schedule.repair_h for w, each in zip(weights, channels, strict=True))
    return Channel(
        hidden,
        Schedule(interval_h, repair_h=repair_h),
        detected,
        mttr_h=sum(each.lambda_dd * each.mttr_h for each in channels) / (detected + _TINY),
        bypass=sum(each.bypass for each in channels),
    )
