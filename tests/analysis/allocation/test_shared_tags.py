"""A design that is put at its target meets the criterion, with its shared tags as they are."""

import copy

import pytest
from support.helpers import close, lopa, run

LIMIT = 1e-5


def _item(rate, **more):
    return {"lambda_du": rate, "proof_test": "1 yr", **more}


def _study(subsystems, function, limit=LIMIT, **sections):
    functions = {"alarm": {"needs": ["S1", "OP"]}, "SIF": function}
    causes = {"c": {"frequency": 0.1, "layers": ["alarm", "SIF"]}}
    return lopa(causes, limit, subsystems={"OP": 0.05} | subsystems, functions=functions, **sections)


def _at(data, factors):
    """The criterion over its limit, with some tags' rates or PFDs multiplied."""
    data = copy.deepcopy(data)
    for tag, factor in factors.items():
        part = data["subsystems"][tag]
        part["pfd" if "pfd" in part else "lambda_du"] *= factor
    criterion = run(data).criteria[0]
    return criterion.as_designed / criterion.tolerable


def _at_target(data):
    result = run(data)
    targets = result.functions["SIF"].target.subsystems
    return _at(data, {tag: pfd / result.subsystems[tag].pfd for tag, pfd in targets.items()})


@pytest.mark.parametrize("limit", [1e-6, 1e-5, 1e-4])
@pytest.mark.parametrize(
    "tags", [{"S1": 0.05, "S2": 0.01, "V": 2e-4}, {"S1": _item(5e-6), "S2": _item(1e-6), "V": _item(1e-7)}]
)
def test_logic_with_a_shared_tag_just_meets_it(tags, limit):
    assert 0.98 < _at_target(_study(tags, {"needs": "(S1 or S2) and V", "allocate": True}, limit)) < 1.001


@pytest.mark.parametrize("limit", [1e-4, 3e-4, 1e-3])
@pytest.mark.parametrize("vote", ["1oo3", "2oo3"])
@pytest.mark.parametrize("tag", [lambda q: {"pfd": q}, lambda q: _item(q / 4380)])
def test_a_common_cause_with_a_shared_tag_grows_with_the_target(tag, vote, limit):
    """It is taken to grow as fast as the own tags, which is safe, and strict where they may be far worse than now."""
    tags = {"S1": tag(0.02), "S2": tag(0.002), "S3": tag(0.002), "V": tag(1e-4)}
    tags["PT"] = {"vote": vote, "of": ["S1", "S2", "S3"], "beta": 0.1}
    assert 0.3 < _at_target(_study(tags, {"needs": ["PT", "V"], "allocate": True}, limit)) < 1 + 1e-9


@pytest.mark.parametrize("limit", [1e-5, 1e-4, 1e-3])
def test_a_share_on_a_vote_whose_tag_is_used_elsewhere(limit):
    tags = {"S1": 0.01, "S2": 0.01, "V": 1e-3, "PT": {"vote": "1oo2", "of": ["S1", "S2"], "beta": 0.05}}
    data = _study(tags, {"needs": ["PT", "V"], "allocate": {"PT": 0.4, "V": 0.6}}, limit)
    targets = run(data).functions["SIF"].target.subsystems
    low, high = 0.0, 1.0
    for _ in range(50):
        q = (low + high) / 2
        own = 0.95 * q / (1 - 0.05 * q)
        low, high = (q, high) if 0.05 * q + (1 - 0.05 * q) * own**2 < targets["PT"] else (low, q)
    assert _at(data, {"S1": q / 0.01, "S2": q / 0.01, "V": targets["V"] / 1e-3}) == close(1, 0.01)


@pytest.mark.parametrize("in_series", [0.0, 0.5, 1.0])
def test_a_target_for_tags_that_are_not_designed_holds_however_it_is_shared_out(in_series):
    function = {"needs": "(S1 or S2) and V", "allocate": True}
    target = run(_study({"S1": 0.05, "S2": {}, "V": {}}, function)).functions["SIF"].target.function_pfd
    ratio = _at(_study({"S1": 0.05, "S2": (1 - in_series) * target / 0.05, "V": in_series * target}, function), {})
    assert ratio == close(1, 1e-6) if in_series == 0 else ratio < 1


def test_a_designed_part_in_series_does_not_relax_the_target_of_one_that_is_not():
    function = {"needs": "(S1 or S2) and V", "allocate": True}
    target = run(_study({"S1": 0.05, "S2": {}, "V": 1e-4}, function)).functions["SIF"].target.function_pfd
    assert _at(_study({"S1": 0.05, "S2": target / 0.05, "V": 0.0}, function), {}) == close(1, 1e-6)


@pytest.mark.parametrize(
    ("needs", "asked"),
    [("(S1 or A) and (OP or B)", True), ("atleast(2, S1, A, B)", True), ("S1 or (A and B)", False)],
)
def test_a_split_that_bears_on_the_target_is_asked_for(needs, asked):
    target = run(_study({"S1": 0.01, "A": {}, "B": {}}, {"needs": needs, "allocate": True})).functions["SIF"].target
    assert target.missing == ("subsystems.A.pfd", "subsystems.B.pfd") * asked
    assert target.status == ("undetermined" if asked else "required")


def test_a_common_cause_with_a_tag_that_is_not_designed_asks_for_its_pfd():
    tags = {"S1": 0.05, "S2": {}, "PT": {"vote": "1oo2", "of": ["S1", "S2"], "beta": 0.1}}
    target = run(_study(tags, {"needs": ["PT"], "allocate": True})).functions["SIF"].target
    assert (target.status, target.missing) == ("undetermined", ("subsystems.S2.pfd",))


def test_own_hardware_that_backs_itself_up_keeps_its_steeper_curve():  # computed
    """Two channels and a layer, all tested on one day, give 3/2 of the product of their means, not 4/3."""
    subsystems = {"A": _item(1e-7), "B": _item(1e-7), "L": _item(1e-7)}
    functions = {"SIF": {"needs": "A or B", "allocate": True}}
    data = lopa({"c": {"frequency": 0.1, "layers": ["L", "SIF"]}}, 1e-8, subsystems=subsystems, functions=functions)
    assert run(data).functions["SIF"].target.pfd == close(1e-8 / (0.1 * 4.38e-4 * 1.5), 0.002)
