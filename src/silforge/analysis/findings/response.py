"""Findings on how a function acts: how fast, how often with no demand, and whether it needs power to do so."""

from collections.abc import Iterator, Sequence

from silforge.analysis.findings.rules import Obstructed, Raised, Rules
from silforge.analysis.results.response import ResponseTime
from silforge.analysis.results.study import Result
from silforge.methods import sil
from silforge.methods.printing import figure, listed, risk
from silforge.methods.stopwatch import time_beside_limit, time_text

RULES = Rules()


def _limited(result: Result) -> Iterator[tuple[str, ResponseTime, float]]:
    for name, function in result.functions.items():
        if function.response and (limit_s := function.response.process_safety_time_s) is not None:
            yield name, function.response, limit_s


def _speed_up(response: ResponseTime) -> str:
    slowest = max(response.slowest, key=response.slowest.__getitem__)
    return f"Start with {slowest}, which takes {time_text(response.slowest[slowest])}."


def _where_to_give(result: Result, missing: Sequence[str], what: str) -> str:
    remedies = []
    if subsystems := [name for name in missing if name in result.subsystems]:
        remedies.append(f"Give {what} for {listed(subsystems)}.")
    if blocks := [name for name in missing if name in result.functions]:
        remedies.append(f"List the subsystems of {listed(blocks)} under needs, each with its {what}.")
    return " ".join(remedies)


@RULES.obstacle("response-too-slow")
def response_too_slow(result: Result) -> Iterator[Obstructed]:
    """A function can take longer to act than its process safety time. The slowest case counts, in which faster channels
    have failed. The function is not met, and no hazard that credits it is called tolerable.
    """
    for name, response, limit_s in _limited(result):
        if response.met is False:
            time, limit = time_beside_limit(response.known_s, limit_s)
            reason = (
                f"the response time of {name}, {'at least ' * bool(response.missing)}{time}, "
                f"is above its process safety time of {limit}"
            )
            remedy = f"Make it faster, or trip earlier. {_speed_up(response)}"
            path = ("functions", name, "process_safety_time")
            yield Obstructed(path, reason, remedy, False, (name,), result.functions[name].hazards)


@RULES.obstacle("response-time-missing")
def response_time_missing(result: Result) -> Iterator[Obstructed]:
    """A function has a process safety time, and one of its parts has no response time. It is not determined, and nor
    are the hazards that credit it.
    """
    for name, response, _ in _limited(result):
        if response.met is None:
            reason = (
                f"the process safety time of {name} cannot be checked without a time for {listed(response.missing)}"
            )
            remedy = _where_to_give(result, response.missing, "response_time")
            path = ("functions", name, "process_safety_time")
            yield Obstructed(path, reason, remedy, None, (name,), result.functions[name].hazards)


@RULES.add("response-over-half", "note")
def response_over_half(result: Result) -> Iterator[Raised]:
    """A function takes over half of its process safety time. Designers usually keep to half, as valves slow with age
    and the process safety time is an estimate.
    """
    for name, response, limit_s in _limited(result):
        if response.met is not False and not sil.within(response.known_s, limit_s / 2):
            time, limit = time_beside_limit(response.known_s, limit_s)
            message = (
                f"{name} takes {'at least ' * bool(response.missing)}{time} of its process safety time of {limit}."
            )
            remedy = f"Justify the margin, or keep to half. {_speed_up(response)}"
            yield Raised(("functions", name, "process_safety_time"), message, remedy)


@RULES.obstacle("spurious-trips-too-many")
def spurious_trips_too_many(result: Result) -> Iterator[Obstructed]:
    """A function trips with no demand more often than its `max_spurious_trips`, so it is not met."""
    for name, function in result.functions.items():
        if (trips := function.spurious_trips) and trips.met is False:
            rate = f"{'at least ' * bool(trips.missing)}{risk(trips.known_per_yr, trips.most_per_yr)}/yr"
            reason = f"the spurious trips of {name}, {rate}, are above the {figure(trips.most_per_yr)}/yr allowed"
            remedy = (
                "Vote so that one safe failure does not trip it, as 2oo3 does, or use devices that fail less often."
            )
            yield Obstructed(("functions", name, "max_spurious_trips"), reason, remedy, False, (name,))


@RULES.obstacle("safe-rate-missing")
def safe_rate_missing(result: Result) -> Iterator[Obstructed]:
    """A function has `max_spurious_trips`, and one of its tags has no safe failure rate, so it is not determined. A
    tag that is given as a PFD has none. A rate of 0 is an answer.
    """
    for name, function in result.functions.items():
        if (trips := function.spurious_trips) and trips.met is None:
            reason = f"the spurious trips of {name} cannot be counted without a safe rate for {listed(trips.missing)}"
            remedy = _where_to_give(result, trips.missing, "lambda_s")
            if any(tag in result.subsystems and tag not in result.structure.hardware for tag in trips.missing):
                remedy += " It needs lambda_du and proof_test beside it, in place of a pfd."
            yield Obstructed(("functions", name, "max_spurious_trips"), reason, remedy, None, (name,))


@RULES.add("energise-to-trip", "note")
def energise_to_trip(result: Result) -> Iterator[Raised]:
    """A function needs power to act, so a loss of power or a broken wire is a dangerous failure. Nothing counts those
    unless the supply is one of the function's subsystems.
    """
    study = result.study
    for name, function in study.functions.items():
        if (function.srs.trip_principle or study.srs.trip_principle) == "energise":
            message = f"{name} is energised to trip, so it cannot act without its power supply."
            remedy = "Put the supply and its wiring in its needs. If they are there, waive this note."
            yield Raised(("functions", name), message, remedy)
