"""Tells what is merely not typed yet from what is wrong. Neither gives a result, but only the latter is an error."""

from collections.abc import Iterator, Sequence
from typing import Any

from silforge.study.errors import KeyPath, Problem
from silforge.study.sections.hardware import parse_vote
from silforge.workbench.cells import items_at, keys_in
from silforge.workbench.rows.design import home_of
from silforge.workbench.rows.severities import severities

_RATES = {"lambda_du", "lambda_d", "lambda_total"}


def sorted_out(data: dict[str, Any], problems: Sequence[Problem]) -> tuple[list[Problem], list[Problem]]:
    """The errors; and what is still to be given, each at the place where it goes."""
    errors, lacks = [], dict[KeyPath, Problem]()
    for problem in problems:
        found = [] if problem.brief else list(_lacks(data, problem))
        errors += [] if found else [problem]
        lacks |= {path: Problem(path, words) for path, words in found}
    return errors, list(lacks.values())


def _lacks(data: dict[str, Any], problem: Problem) -> Iterator[tuple[KeyPath, str]]:
    path = problem.path
    if path[:1] == ("subsystems",) and path[1:] and path[2:] in ((), ("vote",), ("mttr",), ("type",)):
        yield from _of_hardware(data, str(path[1]))
    elif path[::2][:3] == ("functions", "assessments", "inputs"):
        yield from _of_a_lookup(problem)
    elif len(path) == 2 and path[0] == "criteria" and path[1] in items_at(data, path[:1]):
        if not severities(data, str(path[1])):
            yield (*path, "segments"), "Name at least one severity."
    elif len(path) == 4 and path[::2] == ("hazards", "consequences") and severities(data, str(path[3])):
        yield from _of_outcomes(items_at(data, path), path)


def _of_a_lookup(problem: Problem) -> Iterator[tuple[KeyPath, str]]:
    name, found, remedy = problem.message.partition(": it is not given. ")
    if found:
        yield (*problem.path[:5], name), f"Click its class. {remedy}"


def _of_outcomes(rules: dict[str, Any], path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    if rules and "otherwise" not in rules.values():
        yield path, "Some states have no outcome yet. Add rows for them, or end with a row that is all either."


def _of_hardware(data: dict[str, Any], tag: str) -> Iterator[tuple[KeyPath, str]]:
    own = items_at(data, ("subsystems", tag))
    try:
        vote = parse_vote(str(own.get("vote", "1oo1")))
    except ValueError:
        return
    if vote.k < vote.n and "beta" not in own:
        yield ("subsystems", tag, "beta"), "Give the share of failures that strike all channels. 2% to 10% is usual."
    device = own.get("device")
    devices = items_at(data, ("devices",))
    if (
        not own
        or own.keys() & {"of", "channels", "pfd", "channel_pfd", "human", "tree"}
        or (device and str(device) not in devices)
    ):
        return
    given = keys_in(devices.get(str(device))) | own
    if not given.keys() & _RATES:
        yield home_of(data, tag, "lambda_du"), "Give its rate of dangerous undetected failures, such as 300 FIT."
    if "mttr" not in given and given.keys() & {"lambda_dd", "diagnostic_coverage"}:
        yield home_of(data, tag, "mttr"), "Give the time to repair a detected failure, such as 8 h."
    if "proof_test" not in given:
        yield ("subsystems", tag, "proof_test"), "Give the time between its proof tests, such as 1 yr."
