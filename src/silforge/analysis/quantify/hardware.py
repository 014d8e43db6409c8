"""A hardware subsystem's figures, from the study's data by either model."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np

from silforge.methods import iec61508, time_dependent
from silforge.methods.schedule import Array, Schedule
from silforge.methods.voting import PDS_MULTIPLIERS, Channel, Group, Value, from_total_rate, representative_rate
from silforge.study.sections.hardware import channel_values

if TYPE_CHECKING:
    from silforge.study.sections.model import Study

Read = Callable[[float], Value]
"""Turns a figure of the study into the number to use: itself, or an array of draws."""

COMPARISON_EFFICIENCY = 0.98
"""For 1oo2D, where the study gives none. Recalled from the examples of IEC 61508-6."""


@dataclass(frozen=True)
class HardwareFigures:
    """Means over time. Each is a float, or an array of shape (samples,) where an input is drawn."""

    pfd: Value
    pfh: Value
    lambda_du: Value
    """The rate of a representative channel, for common cause between layers."""
    proof_test_h: Value
    """The channels' mean test interval, with imperfect and partial tests weighted by the failures that they find."""


def _as_given(value: float) -> float:
    return value


def hardware_figures(study: "Study", subsystem_id: str, model: str, read: Read = _as_given) -> HardwareFigures:
    """A subsystem's figures under "iec-61508-6" or "time-dependent"."""
    group = group_of(study, subsystem_id, read)
    pfd, pfh = group_means(group, model)
    rate, _ = representative_rate([channel.lambda_du for channel in group.channels], group.failures_to_fail)
    interval_h = sum(iec61508.effective_interval_h(channel) for channel in group.channels) / group.n
    return HardwareFigures(pfd, pfh, _plain(rate), _plain(interval_h))


def group_means(group: Group, model: str) -> tuple[Value, Value]:
    """The mean PFD, at most 1, and the PFH, at most the rate at which any channel fails.

    1oo2D has no formula here, so its Markov model serves both models.
    """
    over_time = model == "time-dependent" or group.comparison is not None
    try:
        hash(group)
    except TypeError:  # it holds arrays of draws
        return _means.__wrapped__(group, over_time)
    return _means(group, over_time)


@lru_cache(maxsize=8192)
def _means(group: Group, over_time: bool) -> tuple[Value, Value]:
    if over_time:
        pfd, pfh = time_dependent.means(group)
    else:
        terms = iec61508.terms(group)
        any_failure = sum(channel.lambda_du + channel.lambda_dd for channel in group.channels)
        pfd, pfh = np.minimum(terms.pfd, 1.0), np.minimum(terms.pfh, any_failure)
    return _plain(pfd), _plain(pfh)


def _plain(value: Value) -> Value:
    if isinstance(value, np.ndarray):
        return value if value.size > 1 else value.item()
    return float(value)


def time_grid(study: "Study", subsystem_ids: Iterable[str]) -> tuple[Array, Array]:
    """Times in hours, and weights that sum to 1, for the mean of products of these subsystems' curves.

    Equal schedules get the very same, read-only, arrays. With no subsystem there is one time.
    """
    groups = [group_of(study, name) for name in subsystem_ids]
    return time_dependent.grid(groups) if groups else (np.zeros(1), np.ones(1))


def time_margin(study: "Study", subsystem_ids: Iterable[str]) -> float:
    """The factor on each curve that keeps a mean over these subsystems' `time_grid` on the safe side."""
    groups = [group_of(study, name) for name in subsystem_ids]
    return time_dependent.margin(groups) if groups else 1.0


def pfd_curve(study: "Study", subsystem_id: str, times_h: Array, read: Read = _as_given) -> Array:
    """PFD(t) in steady operation, of shape (times, 1) or (times, samples)."""
    return time_dependent.pfd_curve(group_of(study, subsystem_id, read), times_h)


def common_curve(study: "Study", subsystem_id: str, times_h: Array, read: Read = _as_given) -> Array:
    """The shape in time of a common cause with other layers: how long its channels' hidden failures have built up.

    It is linear between tests, unlike a redundant subsystem's PFD(t). Its mean is about that of PFD(t).
    """
    group = group_of(study, subsystem_id, read)
    mean_h = sum(iec61508.effective_interval_h(each) / 2 + each.schedule.repair_h for each in group.channels) / group.n
    return np.asarray(
        time_dependent.exposure_curve(group, times_h) * (group_means(group, "time-dependent")[0] / mean_h)
    )


def group_of(study: "Study", subsystem_id: str, read: Read = _as_given) -> Group:
    """A hardware subsystem as plain numbers, with its devices looked up and its defaults filled in."""
    hardware = study.subsystems[subsystem_id]
    k, n, diagnostic = hardware.voting
    channels = [_channel(given, read) for given in channel_values(hardware, study.devices)]
    if not hardware.channels:
        channels *= n
    if hardware.staggered:
        step_h = fmean(channel.schedule.proof_test_h for channel in channels) / n
        channels = [
            replace(each, schedule=replace(each.schedule, first_test_h=each.schedule.first_test_h + i * step_h))
            for i, each in enumerate(channels)
        ]
    beta = 0.0 if hardware.beta is None else read(hardware.beta)
    comparison = COMPARISON_EFFICIENCY if hardware.comparison_efficiency is None else hardware.comparison_efficiency
    return Group(
        k,
        tuple(channels),
        beta=beta,
        beta_d=beta if hardware.beta_d is None else read(hardware.beta_d),
        multiplier=PDS_MULTIPLIERS[k, n] if hardware.beta_multiplier == "pds" and k < n else 1.0,
        comparison=comparison if diagnostic else None,
        trips_on_detection=hardware.on_detected != "continue",
    )


def _channel(given: Mapping[str, Any], read: Read) -> Channel:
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
    mttr_h = given.get("mttr", 0.0)
    imperfect = given.get("proof_test_coverage", 1.0) < 1
    return Channel(
        lambda_du,
        Schedule(
            proof_test_h=given["proof_test"],
            first_test_h=given.get("first_test", 0.0),
            repair_h=given.get("mrt", mttr_h),
            overhaul_h=given["overhaul"] if imperfect else None,
            partial_stroke_h=given.get("partial_stroke"),
        ),
        lambda_dd,
        lambda_sd=number("lambda_sd") + lambda_s * detected,
        lambda_su=number("lambda_su") + lambda_s * (1 - detected),
        mttr_h=mttr_h,
        proof_test_coverage=number("proof_test_coverage", 1.0),
        partial_stroke_coverage=number("partial_stroke_coverage"),
    )
