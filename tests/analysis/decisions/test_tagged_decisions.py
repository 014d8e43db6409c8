"""Options, least cost, test intervals and revisions of studies of tags, against plain runs."""

import math

import pytest
from scipy.optimize import brentq
from support.helpers import close, lopa, run
from support.tagged import MODELS, two_trips
from support.varied import plain_run

import silforge
from silforge.analysis.decisions.appraisal import appraise
from silforge.analysis.decisions.interval import longest_intervals
from silforge.analysis.decisions.least_cost import apportion
from silforge.analysis.revisions.comparison import diff

DAY, MONTH = 24, 730
ITEM = {"lambda_du": 1e-6, "proof_test": "1 yr"}


@pytest.mark.parametrize(
    ("option", "values"),
    [
        ({"set": {"high.of": ["PT-D", "PT-B", "PT-C"]}}, {"high.of": ["PT-D", "PT-B", "PT-C"]}),
        (
            {"set": {"high.vote": "2oo4"}, "add": {"high.of": "PT-D"}},
            {"high.vote": "2oo4", "high.of": ["PT-A", "PT-B", "PT-C", "PT-D"]},
        ),
        ({"remove": ["legs.of.SOV-2"]}, {"legs.of": [["SOV-1", "XV-1"], "XV-2"]}),
        (
            {"remove": ["legs.of.SOV-2", "legs.of.XV-2"], "add": {"legs.of": [["PT-D", "XV-3"]]}},
            {"legs.of": [["SOV-1", "XV-1"], ["PT-D", "XV-3"]]},
        ),
    ],
)
def test_an_option_changes_the_members_of_a_vote(option, values):
    data = two_trips()
    (found,) = appraise(run(data | {"options": {"o": {"capital": 1, **option}}})).options
    plain = plain_run(data, {f"subsystems.{place}": value for place, value in values.items()})
    assert found.reductions
    for each in found.reductions:
        assert each.after == close(plain.hazards[each.hazard].frequency)


@pytest.mark.parametrize(
    ("add", "message"), [([["SOV-9", "XV-3"]], '"SOV-9", which is not defined'), ("XV-2", "in this list already")]
)
def test_a_wrong_member_in_an_option_is_refused(add, message):
    with pytest.raises(silforge.StudyError, match=message):
        run(two_trips() | {"options": {"o": {"add": {"legs.of": add}}}})


def test_a_set_that_lifts_an_obstacle_is_found_and_closing_an_action_buys_nothing():
    subsystems = {"V": ITEM | {"useful_life": "10 yr"}}
    options = {
        "renew": {"capital": 5, "set": {"V.overhaul": "10 yr"}},
        "close": {"capital": 0, "set": {"actions.a.status": "closed"}},
    }
    sections = {"subsystems": subsystems, "options": options, "actions": {"a": {"text": "Ask", "blocking": True}}}
    found = appraise(run(lopa({"c": {"frequency": 1, "layers": ["V"]}}, 0.1, **sections)))
    assert (found.cheapest.status, found.cheapest.options) == ("found", ("renew",))
    assert "the blocking action a is open" in found.remarks[0]


def rate_for(pfd, model):
    """That of one item, tested yearly."""
    if model == "time-dependent":
        return brentq(lambda x: 1 + math.expm1(-x) / x - pfd, 1e-7, 1, xtol=1e-16) / 8760
    return 2 * pfd / 8760


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("member", [{}, {"proof_test": "1 yr"}, ITEM])
def test_least_cost_of_members_counts_their_common_cause(model, member):
    subsystems = {name: member | {"cost": {"per_decade": 10, "best_pfd": 1e-5}} for name in "AB"}
    subsystems["V"] = {"vote": "1oo2", "of": ["A", "B"], "beta": 0.1}
    data = lopa({"c": {"frequency": 0.1, "layers": ["V"]}}, 2e-5, subsystems=subsystems)
    result = run(data := data | {"settings": {"hardware_model": model}})
    (found,) = apportion(result)
    assert found.status == "found"
    if member is ITEM:
        values = {f"{n}.lambda_du": rate_for(each.pfd, model) for n, each in found.blocks.items()}
    else:
        values = {f"{name}.pfd": each.pfd for name, each in found.blocks.items()}
    plain = plain_run(data, {f"subsystems.{place}": value for place, value in values.items()})
    assert plain.hazards["h"].frequency == close(2e-5, 1e-4)


def test_least_cost_of_a_part_that_is_tested_with_hardware():
    """Tested on one day, the two give 4/3 of the product of their means."""
    subsystems = {"V": ITEM, "X": {"proof_test": "1 yr", "cost": {"per_decade": 10}}}
    (found,) = apportion(run(lopa({"c": {"frequency": 1, "layers": ["V", "X"]}}, 1e-5, subsystems=subsystems)))
    assert found.blocks["X"].pfd == close(1e-5 / 4.38e-3 * 3 / 4, 0.01)


def test_one_pfd_cannot_stand_for_a_vote_with_a_shared_tag():
    data = two_trips()
    data["subsystems"]["high"]["cost"] = {"per_decade": 10}
    (found,) = apportion(run(data))
    assert found.status == "undetermined" and "Move its cost to them" in found.remarks[0]


def passes_at(data, tags, hours):
    return plain_run(data, {f"subsystems.{tag}.proof_test": f"{hours} h" for tag in tags}).passed


def test_intervals_together_for_each_vote_and_for_each_tag():
    subsystems = {
        "A": ITEM,
        "B": ITEM,
        "V": {"vote": "1oo2", "of": ["A", "B"], "beta": 0.1},
        "X": ITEM | {"lambda_du": 1e-7},
    }
    subsystems = {name: dict(each) for name, each in subsystems.items()}
    data = {"format": 1, "subsystems": subsystems, "functions": {"F": {"needs": ["V", "X"], "target": {"pfd": 1.1e-3}}}}
    found = longest_intervals(run(data))["F"]
    rows = (found.together, *found.alone)
    assert [each.subsystems for each in rows] == [("A", "B", "X"), ("A", "B"), ("A",), ("B",), ("X",)]
    for each, step in zip(rows, (DAY, DAY, MONTH, MONTH, DAY), strict=True):
        assert [passes_at(data, each.subsystems, each.longest_h + more) for more in (0, step)] == [True, False]


def test_under_the_default_model_no_interval_is_given_past_one_that_fails():
    """Tested on the other layer's day, 12 months gives 4/3 of the product of the means; 13 gives about 13/12."""
    subsystems, functions = {"V": dict(ITEM), "W": ITEM}, {"F": {"needs": "V", "allocate": True}}
    data = lopa(
        {"c": {"frequency": 1, "layers": ["W", "F"]}}, 1.25 * 4.38e-3**2, subsystems=subsystems, functions=functions
    )
    assert [passes_at(data, "V", months * MONTH) for months in (11, 12, 13)] == [True, False, True]
    assert longest_intervals(run(data))["F"].together.longest_h == 11 * MONTH


def test_a_bypass_for_each_test_makes_short_intervals_fail_too():
    """1e-6 T / 2 + 4 h / T is within 3e-3 from 2,000 h to 4,000 h, and a little beyond as the two overlap."""
    subsystems = {"V": ITEM | {"bypass_per_test": "4 h"}}
    data = {"format": 1, "subsystems": subsystems, "functions": {"F": {"needs": "V", "target": {"pfd": 3e-3}}}}
    found = longest_intervals(run(data))["F"].together
    assert (found.shortest_h, found.longest_h) == close((2000, 4000), 0.01)
    hours = found.shortest_h - DAY, found.shortest_h, found.longest_h, found.longest_h + DAY
    assert [passes_at(data, "V", each) for each in hours] == [False, True, True, False]


def test_a_revision_shows_members_statuses_actions_and_obstacles():
    old = two_trips(tolerable=0.01) | {"actions": {"a": {"text": "Ask", "blocking": True, "status": "closed"}}}
    values = {
        "high.of": ["PT-C", "PT-B", "PT-A"],
        "legs.of": [["SOV-1", "XV-1"], ["SOV-2", "XV-3"]],
        "PLC.status": "planned",
    }
    values = {f"subsystems.{place}": value for place, value in values.items()}
    found = diff(run(old), plain_run(old, values | {"actions.a.status": "open", "actions.a.owner": "Process"}))
    assert {(each.where, each.new, each.wording) for each in found.inputs} == {
        ("subsystems.legs.of", "[[SOV-1, XV-1], [SOV-2, XV-3]]", False),
        ("subsystems.PLC.status", "planned", False),
        ("actions.a.status", "open", False),
        ("actions.a.owner", "Process", True),
    }
    assert {"action-open", "not-built-yet"} <= {each.finding.code for each in found.findings if each.kind == "new"}
    assert (found.passed.old, found.passed.new) == (True, False)
