"""A function's response time and spurious trips beside their limits, in words."""

from collections.abc import Iterator

from silforge.analysis.results.response import ResponseTime, SpuriousTrips
from silforge.analysis.results.study import FunctionResult
from silforge.methods.printing import figure, listed, risk
from silforge.methods.stopwatch import limit_text, time_beside_limit, time_text
from silforge.report.wording.phrases import Phrase, phrase
from silforge.report.wording.words import verdict

_MOST_STEPS = 8


def slowest_way(response: ResponseTime) -> str:
    """Such as "PT 1.5 s + PLC 0.3 s + XV 20 s"."""
    steps = [f"{name} {time_text(time_s)}" for name, time_s in response.slowest.items()]
    return " + ".join(
        steps if len(steps) <= _MOST_STEPS else [*steps[:_MOST_STEPS], f"{len(steps) - _MOST_STEPS} more"]
    )


def response_text(response: ResponseTime) -> str:
    """The time, and any limit with the verdict."""
    limit_s, lacking = response.process_safety_time_s, f"no time is given for {listed(response.missing)}"
    if limit_s is None:
        return f"at least {time_text(response.known_s)}; {lacking}" if response.missing else time_text(response.known_s)
    time, limit = time_beside_limit(response.known_s, limit_s)
    if not response.slowest and response.missing:
        time, limit = "not known,", limit_text(limit_s)
    elif response.missing:
        time = f"at least {time}"
    return f"{time} against a process safety time of {limit}: {verdict(response.met)}"


def spurious_text(trips: SpuriousTrips) -> str:
    """The rate, its limit and the verdict."""
    rate = f"{risk(trips.known_per_yr, trips.most_per_yr)}/yr"
    if trips.missing:
        rate = f"at least {rate}" if trips.known_per_yr else "not known,"
    return f"{rate} against the {figure(trips.most_per_yr)}/yr allowed: {verdict(trips.met)}"


def response_account(function: FunctionResult) -> Iterator[Phrase]:
    """A sentence for each of the two that a function has."""
    if response := function.response:
        way = f" Slowest way: {slowest_way(response)}." if len(response.slowest) > 1 else ""
        yield phrase(f"Response time: {response_text(response)}.{way}")
    if function.spurious_trips:
        yield phrase(f"Spurious trips: {spurious_text(function.spurious_trips)}.")
