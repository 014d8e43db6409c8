"""The rules that hardware data must meet before anything is worked out from them."""

import math
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from silforge.methods.sil import HOURS_PER_YEAR, within
from silforge.methods.voting import PDS_MULTIPLIERS
from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.sections.hardware import (
    CHANNEL_KEYS,
    HARDWARE_KEYS,
    MAX_UNLIKE_CHANNELS,
    RATE_KEYS,
    Device,
    Hardware,
    VerifiedFunction,
    channel_values,
)
from silforge.study.sections.model import Study

HIGHEST_RATE = 1e-2
"""Per hour: a failure every four days."""
_LONGEST_H = 200 * HOURS_PER_YEAR
_SHORTEST_H = 1 / 3600
_INTERVALS = ("proof_test", "overhaul", "partial_stroke")
_BYPASSES = ("bypass_per_test", "bypass_per_year")
_WITHOUT_HARDWARE = ("proof_test", "first_test", "systematic_capability", "useful_life", "response_time", *_BYPASSES)
_OF_A_VOTE = (
    "vote",
    "of",
    "beta",
    "beta_d",
    "beta_multiplier",
    "on_detected",
    "degrades_to",
    "response_time",
    *_BYPASSES,
)
_RIVALS = {
    "lambda_total": ("lambda_d", "lambda_du", "lambda_dd", "lambda_s", "lambda_sd", "lambda_su"),
    "lambda_d": ("lambda_du", "lambda_dd"),
    "lambda_s": ("lambda_sd", "lambda_su"),
}

Fault = tuple[str, str]
"""The key at fault, and the message."""


def check_hardware(study: Study) -> list[Problem]:
    """Every error in the study's devices and hardware subsystems."""
    problems = []
    for name, device in study.devices.items():
        problems += _located(("devices", name), f"device {name}", device, _magnitudes(device))
    for name, hardware in study.subsystems.items():
        problems += _subsystem(name, hardware, study.devices, study.settings.mission_time)
    for name, function in study.functions.items():
        problems += [Problem(("functions", name, key), f"function {name} {text}") for key, text in _year(function)]
    if (study.settings.mission_time or 0.0) > _LONGEST_H:
        problems.append(
            Problem(("settings", "mission_time"), "mission_time is longer than any plant lasts. Check the unit.")
        )
    return problems


def _located(path: KeyPath, subject: str, item: Device, faults: Iterator[Fault]) -> list[Problem]:
    return [
        Problem(path if getattr(item, key, None) in (None, ()) else (*path, key), f"{subject} {message}")
        for key, message in faults
    ]


def _subsystem(name: str, hardware: Hardware, devices: Mapping[str, Device], mission_h: float | None) -> list[Problem]:
    path: KeyPath = ("subsystems", name)
    subject = f"subsystem {name}"
    if hardware.implied:
        return []
    if hardware.channel_pfd is not None:
        return _located(path, subject, hardware, chain(_channel_pfd(hardware), _year(hardware)))
    if hardware.of:
        return _located(path, subject, hardware, chain(_named_vote(hardware), _year(hardware)))
    if not hardware.is_hardware:
        return _located(path, subject, hardware, chain(_stray_keys(hardware), _year(hardware)))
    problems = _located(path, subject, hardware, chain(_vote(hardware), _degraded(hardware), _year(hardware)))
    entries = [(path, subject, hardware)] + [
        ((*path, "channels", i), f"channel {i + 1} of {name}", entry) for i, entry in enumerate(hardware.channels)
    ]
    for where, who, entry in entries:
        problems += _located(where, who, entry, _magnitudes(entry))
        if entry.device is not None and entry.device not in devices:
            unknown = f"{who} uses device {quoted(entry.device)}, which is not defined."
            problems.append(Problem((*where, "device"), f"{unknown} {suggestion(entry.device, devices)}"))
    channels = entries[1:] or entries
    for (where, who, entry), given in zip(channels, channel_values(hardware, devices), strict=True):
        device = entry.device or hardware.device
        if device is None or device in devices:
            who += f" (device {device})" if device else ""
            faults = chain(_rates(given), _tests(given, mission_h), _bypass(given, hardware))
            problems += _located(where, who, entry, faults)
        if entry is not hardware and entry.device is not None and entry.device in devices:
            problems += _located(where, who, entry, _hidden_rates(hardware, devices[entry.device]))
    return problems


def _channel_pfd(hardware: Hardware) -> Iterator[Fault]:
    yield from _stray_keys(hardware, ("channel_pfd", "vote", "of", "beta", "beta_multiplier"))
    if hardware.vote is None:
        yield "channel_pfd", "has channel_pfd and no vote. Give the vote, such as 6oo10, or write pfd."
    elif hardware.voting.diagnostic:
        yield "vote", "is 1oo2D, which needs failure rates. Write 1oo2, or give the rates in place of channel_pfd."
    else:
        yield from _common_cause(hardware)


def _stray_keys(hardware: Hardware, allowed: tuple[str, ...] = ()) -> Iterator[Fault]:
    for key in HARDWARE_KEYS:
        if key not in (*_WITHOUT_HARDWARE, *allowed) and getattr(hardware, key) not in (None, ()):
            if allowed:
                yield key, f"has {key}, which goes with failure rates and not with channel_pfd. Keep one of the two."
            else:
                yield (
                    key,
                    f"has {key} but no failure rates, so it would have no effect. Give lambda_du, or remove {key}.",
                )
    for key in ("first_test", "bypass_per_test"):
        if getattr(hardware, key) is not None and hardware.proof_test is None:
            yield key, f"has {key} and no proof_test. Give the interval of its tests, or remove {key}."
    if hardware.proof_test:
        yield from _bypass({"proof_test": hardware.proof_test, "bypass_per_test": hardware.bypass_per_test}, hardware)


def _named_vote(hardware: Hardware) -> Iterator[Fault]:
    """The members themselves are checked with the other votes."""
    _, n, diagnostic = hardware.voting
    for key in HARDWARE_KEYS:
        if key not in _OF_A_VOTE and getattr(hardware, key) not in (None, ()):
            remedy = (
                "Give first_test on each member." if key == "staggered" else "Give it on the members or their device."
            )
            yield key, f"has {key}, but its members are subsystems of their own. {remedy}"
    if hardware.vote is None or len(hardware.of) != n:
        fault, count = f"votes {hardware.vote}" if hardware.vote else "has no vote", len(hardware.of)
        yield "vote", f"{fault} and lists {count} under of. Write a vote out of {count}, or put each chain in brackets."
    elif diagnostic:
        yield "vote", "is 1oo2D, which has a model only as one subsystem. List devices under channels, in place of of."
    else:
        yield from chain(_common_cause(hardware), _degraded(hardware))


def _degraded(hardware: Hardware) -> Iterator[Fault]:
    k, n, diagnostic = hardware.voting
    allowed = [f"{k}oo{n - 1}"] * (k < n) + [f"{k - 1}oo{n - 1}" if k > 1 else "trip"]
    if hardware.degrades_to is not None and diagnostic:
        yield "degrades_to", "is 1oo2D, whose model says what a detected failure does. Remove degrades_to."
    elif hardware.degrades_to not in (None, *allowed):
        yield (
            "degrades_to",
            f"votes {k}oo{n}, which cannot degrade to {hardware.degrades_to}. Write {' or '.join(allowed)}.",
        )


def _year(item: Hardware | VerifiedFunction) -> Iterator[Fault]:
    if (item.bypass_per_year or 0.0) >= HOURS_PER_YEAR:
        yield "bypass_per_year", "is bypassed for the whole year. Check the unit, or take no credit for it."


def _bypass(given: Mapping[str, Any], hardware: Hardware) -> Iterator[Fault]:
    whole_h = (hardware.bypass_per_test or 0.0) if hardware.vote else 0.0
    if (given.get("bypass_per_test") or 0.0) * hardware.voting.n + whole_h >= given.get("proof_test", math.inf):
        yield "bypass_per_test", "is bypassed for as long as its proof_test interval. Check the units."


def _magnitudes(item: Device) -> Iterator[Fault]:
    if item.record and item.record.failures > HIGHEST_RATE * item.record.hours:
        remedy = "A bare number is in hours: add up the time of all items, and write the unit, as in 350 yr."
        yield "record", f"has a record of {item.record.failures} failures in {item.record.hours:g} hours. {remedy}"
    for key in CHANNEL_KEYS:
        value = getattr(item, key)
        if value is None:
            continue
        if key in RATE_KEYS and value > HIGHEST_RATE:
            remedy = f"A bare rate is per hour: write the unit, as in {value:g} FIT or {value:g}/yr."
            yield key, f"has a {key} of {value:g} per hour, too high for any safety device. {remedy}"
        if key in (*_INTERVALS, "mttr", "mrt", "first_test") and value > _LONGEST_H:
            yield key, f"has {key} at {value / HOURS_PER_YEAR:g} years, longer than any plant lasts. Check the unit."
        if key in _INTERVALS and value < _SHORTEST_H:
            yield key, f"has {key} at under a second. Check the unit, or count such tests as diagnostics."


def _vote(hardware: Hardware) -> Iterator[Fault]:
    _, n, diagnostic = hardware.voting
    listed = len(hardware.channels)
    if listed and listed != n:
        fault = f"votes {hardware.vote}" if hardware.vote else "has no vote"
        yield "vote", f"{fault} and lists {listed} under channels. List each channel once, with a vote out of as many."
    if (listed or hardware.staggered) and n > MAX_UNLIKE_CHANNELS:
        yield (
            "vote",
            f"is over the limit of {MAX_UNLIKE_CHANNELS} unlike or staggered channels. Describe them as alike.",
        )
    yield from _common_cause(hardware)
    if hardware.comparison_efficiency is not None and not diagnostic:
        yield "comparison_efficiency", "has comparison_efficiency, which only 1oo2D uses. Remove it or change the vote."
    if hardware.staggered and n == 1:
        yield "staggered", "has one channel, so there is nothing to stagger. Use first_test to move its test."
    if hardware.staggered and any(entry.first_test is not None for entry in hardware.channels):
        yield "staggered", "is staggered and also gives first_test for a channel. Keep one of the two."


def _common_cause(hardware: Hardware) -> Iterator[Fault]:
    k, n, _ = hardware.voting
    if k < n and hardware.beta is None:
        remedy = "Give beta: 2% to 10% is usual, and 0 claims that the channels share nothing."
        yield "vote", f"is redundant ({hardware.vote}) and has no beta, though common cause usually dominates. {remedy}"
    if hardware.vote is None and not hardware.channels and hardware.beta:
        yield "beta", "has beta and no vote. Give the vote, such as 1oo2, or remove beta."
    if hardware.beta_multiplier == "pds" and k < n and (k, n) not in PDS_MULTIPLIERS:
        yield "beta_multiplier", "has more than the 4 channels of the PDS table. Remove beta_multiplier and scale beta."


def _hidden_rates(hardware: Hardware, device: Device) -> Iterator[Fault]:
    for key in RATE_KEYS:
        if getattr(hardware, key) is not None and getattr(device, key) is not None:
            yield "device", f"gets {key} from both its device and the subsystem. Move the subsystem's to its channels."


def _rates(given: Mapping[str, Any]) -> Iterator[Fault]:
    if not given.keys() & {"lambda_du", "lambda_d", "lambda_total"}:
        yield "", "has no dangerous failure rate. Give lambda_du, or lambda_total with its fractions, or a device."
    for whole, parts in _RIVALS.items():
        if whole in given and (part := next((key for key in parts if key in given), None)):
            yield part, f"has both {whole} and {part}, which is a part of it. Keep one of the two."
    if "safe_fraction" in given and "lambda_total" not in given:
        yield "safe_fraction", "has safe_fraction, which splits lambda_total. Give lambda_total, or remove it."
    if "diagnostic_coverage" in given and not given.keys() & {"lambda_d", "lambda_total"}:
        remedy = "With lambda_du, give lambda_dd in its place."
        yield "diagnostic_coverage", f"has diagnostic_coverage, which splits lambda_d or lambda_total. {remedy}"
    if "mttr" not in given and (given.get("lambda_dd") or given.get("diagnostic_coverage")):
        yield "", "has detected failures and no mttr, so they would count for nothing. Give mttr, such as 8 h."


def _tests(given: Mapping[str, Any], mission_h: float | None) -> Iterator[Fault]:
    proof, overhaul, partial = (given.get(key) for key in _INTERVALS)
    coverage = given.get("proof_test_coverage", 1.0)
    if proof is None:
        yield "", "has no proof_test. Give the interval, such as 1 yr, or its service life if it is never tested."
    if coverage < 1 and overhaul is None and mission_h is None:
        remedy = "Give overhaul: the time until it is overhauled or renewed, such as 10 yr; or settings.mission_time."
        yield "proof_test_coverage", f"has proof_test_coverage under 100%, so some failures are never found. {remedy}"
    if proof and overhaul and not within(proof, overhaul):
        yield "overhaul", "has an overhaul more often than its proof_test. Swap them, or check their units."
    if proof and partial and not within(partial, proof):
        yield "partial_stroke", "has a partial_stroke less often than its proof_test. Swap them, or check their units."
    if (partial is None) != ("partial_stroke_coverage" not in given):
        key = "partial_stroke_coverage" if partial is None else "partial_stroke"
        yield key, "needs both partial_stroke (the interval) and partial_stroke_coverage. Add the other one."
    if not within(given.get("partial_stroke_coverage", 0.0), coverage):
        remedy = "Both are shares of all of lambda_du: correct one."
        yield "partial_stroke_coverage", f"has a partial stroke that finds more than its proof test. {remedy}"
