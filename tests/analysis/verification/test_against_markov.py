"""Spurious trips and the PFH of named votes and of logic, against Markov chains over all their tags."""

import pytest
from support.helpers import run
from support.markov import steady_means

TEST_H, REPAIR_H = 8760, 24
HIDDEN, DETECTED = 2e-6, 5e-6
ITEM = {"proof_test": f"{TEST_H} h", "mttr": f"{REPAIR_H} h", "mrt": "0 h"}


def _vote(text, members, beta=0.0, **more):
    return {"vote": text, "of": members, "beta": beta, **more}


def _result(tags, rates, votes, needs, **sections):
    subsystems = dict.fromkeys(tags, ITEM | rates) | votes
    settings = {"hardware_model": "time-dependent"}
    return run(
        {"format": 1, "settings": settings, "subsystems": subsystems, "functions": {"F": {"needs": needs}}} | sections
    )


def _failures(tags, commons, kinds):
    """(rate, faults): a capital is a hidden failure of that tag, and a small letter a detected one."""
    own = {tag: 1 - sum(beta for struck, beta in commons.items() if tag in struck) for tag in tags}
    return [
        (rate * share, frozenset(case(struck))) for struck, share in (own | commons).items() for rate, case in kinds
    ]


def _repairs(state):
    return [(1 / REPAIR_H, state - {fault}, False) for fault in state if fault.islower()]


def _tested(state):
    return frozenset(filter(str.islower, state))


def _count(state, tags):
    return sum(tag in state or tag.lower() in state for tag in tags)


def _two_2oo3(outer):
    inner = {"X": _vote("2oo3", ["A", "B", "C"], 0.1), "Y": _vote("2oo3", ["D", "E", "G"], 0.1)}
    return inner | {"V": outer}


TRIPS = {
    "2oo2 of chains": (
        "ABCD",
        {"V": _vote("2oo2", [["A", "B"], ["C", "D"]], 0.1)},
        "V",
        {"AC": 0.1, "BD": 0.1},
        lambda s: _count(s, "AB") and _count(s, "CD"),
    ),
    "either of two votes, which have a common cause": (
        "ABCDEG",
        _two_2oo3(_vote("1oo2", ["X", "Y"], 0.1)),
        "V",
        {"ABC": 0.1, "DEG": 0.1, "ABCDEG": 0.1},
        lambda s: max(_count(s, "ABC"), _count(s, "DEG")) > 1,
    ),
    "both of two votes, whose common failures lie in wait": (
        "ABCDEG",
        _two_2oo3(_vote("2oo2", ["X", "Y"])),
        "V",
        {"ABC": 0.1, "DEG": 0.1},
        lambda s: min(_count(s, "ABC"), _count(s, "DEG")) > 1,
    ),
    "logic over the members of a vote": (
        "ABC",
        {"V": _vote("1oo3", ["A", "B", "C"], 0.1)},
        "atleast(2, A, B, C)",
        {"ABC": 0.1},
        lambda s: _count(s, "ABC") > 1,
    ),
    "votes that share a tag": (
        "ABCD",
        {"X": _vote("2oo3", ["A", "B", "C"], 0.05), "Y": _vote("2oo2", ["A", "D"], 0.1)},
        "X and Y",
        {"ABCD": 0.1},
        lambda s: _count(s, "ABC") > 1 or _count(s, "AD") > 1,
    ),
}


@pytest.mark.parametrize("name", TRIPS)
def test_spurious_trips(name):  # computed
    tags, votes, needs, commons, trips = TRIPS[name]
    detected = DETECTED if len(tags) < 5 else 0.0
    failures, tripped = _failures(tags, commons, [(HIDDEN, str.upper), (detected, str.lower)]), frozenset("!")

    def moves(state):
        if state == tripped:
            return [(1.0, frozenset(), False)]
        return [(rate, tripped if trips(state | new) else state | new, True) for rate, new in failures] + _repairs(
            state
        )

    right = steady_means(frozenset(), moves, tripped.__eq__, [(0, _tested)], TEST_H)[1] * 8760
    result = _result(tags, {"lambda_du": 1e-7, "lambda_su": HIDDEN, "lambda_sd": detected}, votes, needs)
    assert 0.995 < result.verification.functions["F"].spurious_trips_per_yr / right < 1.03


def _hidden(state, tags):
    return sum(tag in state for tag in tags)


LOSSES = {
    "1oo2 of chains": (
        "ABCD",
        {"V": _vote("1oo2", [["A", "B"], ["C", "D"]], 0.02, beta_d=0, on_detected="continue")},
        "V",
        {"AC": 0.02, "BD": 0.02},
        lambda s: bool(_count(s, "AB") and _count(s, "CD")),
    ),
    "a short form that its detected failures alone can take": (
        "ABC",
        {"S": {"vote": "2oo2", "lambda_du": HIDDEN, "lambda_dd": DETECTED, **ITEM}},
        "S or C",
        {},
        lambda s: bool(_count(s, "AB") and _count(s, "C")),
    ),
    "a tag of a degraded vote that also stands in logic": (
        "ABC",
        {"V": _vote("1oo2", ["A", "B"], degrades_to="trip")},
        "atleast(2, A, V, C)",
        {},
        lambda s: _count(s, "AC") + (_hidden(s, "AB") == 2) > 1,
    ),
}


@pytest.mark.parametrize("name", LOSSES)
def test_pfh(name):  # computed
    """Where diagnostics alone show a loss, the process stops, unless it is said to run on."""
    tags, votes, needs, commons, lost = LOSSES[name]
    runs_on = "on_detected" in votes.get("V", ())
    failures = _failures(tags, commons, [(HIDDEN, str.upper)]) + _failures(tags, {}, [(DETECTED, str.lower)])

    def moves(state):
        onsets = [(rate, state | new, runs_on or not lost(_tested(state | new))) for rate, new in failures]
        return onsets + _repairs(state)

    right = steady_means(frozenset(), moves, lost, [(0, _tested)], TEST_H)[1]
    result = _result(tags, {"lambda_du": HIDDEN, "lambda_dd": DETECTED}, votes, needs)
    assert 0.995 < result.functions["F"].achieved.pfh / right < 1.03
