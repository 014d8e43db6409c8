"""What keeps redundant hardware from passing, and what is only a warning."""

import pytest
from support.helpers import codes, lopa, run

DEVICE = {"lambda_du": 1e-7, "proof_test": "1 yr"}
PAIR = {"vote": "1oo2", "of": ["A", "B"], "beta": 0.05}


def _run(needs, cause=None, votes=None, device=None, **sections):
    subsystems = {tag: {"device": "d"} for tag in "ABCD"} | {"P": 0.01} | (votes or {})
    functions = {"inner": {"needs": needs}, "F": {"needs": "inner", "target": {"pfd": 0.01}}}
    causes = {"c": {"frequency": 0.1, "layers": ["F"]} | (cause or {})}
    devices = {"d": DEVICE | (device or {})}
    return run(lopa(causes, 1e-2, devices=devices, subsystems=subsystems, functions=functions, **sections))


def _group(*members, beta=0.05):
    return {"common_cause": {"g": {"members": list(members), "beta": beta}}}


def _verdicts(result):
    obstacles = [each.code for each in result.obstacles]
    return result.passed, result.functions["F"].target.met, result.hazards["h"].met, obstacles


@pytest.mark.parametrize(
    ("needs", "more"),
    [
        ("A or B", {}),
        ("atleast(2, A, B, C)", _group("A", "B")),
        ("(A and C) or (B and D)", _group("A", "B")),
        ("V or C", {"votes": {"V": PAIR}}),
        ("A or B", {"waivers": [{"code": "redundancy-without-beta", "justification": "We know."}]}),
    ],
)
def test_redundancy_without_a_beta_is_not_determined(needs, more):
    assert _verdicts(_run(needs, **more)) == (False, None, None, ["redundancy-without-beta"])


@pytest.mark.parametrize(
    ("needs", "more"),
    [
        ("A and B", {}),
        ("A or P", {}),
        ("A or B", _group("A", "B", beta=0)),
        ("A or B", {"votes": {"V": PAIR}}),
        ("V or C", {"votes": {"V": PAIR}, **_group("V", "C")}),
        ("(A and C) or (B and C)", _group("A", "B")),
    ],
)
def test_no_beta_is_asked_for_where_there_is_one_or_none_could_matter(needs, more):
    assert _verdicts(_run(needs, **more)) == (True, True, True, [])


def test_a_missed_target_stays_missed():
    assert _run("A or B", device={"lambda_du": 1e-4}).functions["F"].target.met is False


@pytest.mark.parametrize(
    ("device", "settings", "passes"),
    [
        ({}, {}, False),
        ({"useful_life": "25 yr"}, {}, True),
        ({"overhaul": "10 yr"}, {}, True),
        ({}, {"mission_time": "10 yr"}, True),
        ({"overhaul": "12 yr"}, {"mission_time": "20 yr"}, False),
    ],
)
def test_a_member_must_be_renewed_within_its_useful_life(device, settings, passes):
    result = _run("V", votes={"V": PAIR}, device={"useful_life": "10 yr"} | device, settings=settings)
    assert _verdicts(result) == ((True, True, True, []) if passes else (False, None, None, ["useful-life-passed"] * 2))


@pytest.mark.parametrize("cause", [{"layers": ["F", "B"]}, {"fails": ["B"]}])
def test_one_device_in_two_layers_is_a_warning_until_a_group_joins_them(cause):
    result = _run("A", cause)
    assert result.passed
    assert "same-device-in-layers" in codes(result)
    assert "same-device-in-layers" not in codes(_run("A", cause, **_group("A", "B")))


@pytest.mark.parametrize(("vote", "left"), [("2oo3", "fault tolerance is 0, not 1"), ("3oo3", "it cannot trip")])
def test_a_demand_that_takes_a_channel_is_named(vote, left):
    votes = {"V": {"vote": vote, "of": ["A", "B", "C"], "beta": 0.05}}
    (finding,) = (each for each in _run("V", {"fails": ["A"]}, votes).findings if each.code == "demand-takes-a-channel")
    assert left in finding.message
    assert "demand-takes-a-channel" not in codes(_run("V", {"fails": ["D"]}, votes))


def test_one_device_in_the_layers_of_many_hazards_is_one_root_cause():
    subsystems = {f"{side}{n}": {"device": "PT"} for side in "AB" for n in range(3)}
    causes = {f"c{n}": {"frequency": 0.1, "layers": [f"A{n}", f"B{n}"]} for n in range(3)}
    result = run(lopa(causes, subsystems=subsystems, devices={"PT": {"lambda_du": 1e-6, "proof_test": "1 yr"}}))
    roots = [each.root_cause for each in result.findings if each.code == "same-device-in-layers"]
    assert len(roots) == 3 and len(set(roots)) == 1 and "PT" in roots[0]
