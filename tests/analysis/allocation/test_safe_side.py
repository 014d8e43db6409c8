"""Corners in which a plausible answer would be optimistic."""

import pytest
from support.helpers import close, codes, lopa, run

import silforge


def with_hazard(data, frequency, layers):
    causes = {"c": {"frequency": frequency, "layers": layers}}
    data["hazards"]["k"] = {"causes": causes, "consequences": {"safety": "Bad"}}
    return data


def test_a_function_is_needed_while_a_subsystem_without_a_pfd_needs_its_share():
    functions = {"f": {"needs": ["S", "V"], "allocate": {"S": 0.01, "V": 0.99}}}
    data = lopa({"c": {"frequency": 1e-6, "layers": ["f"]}}, 1e-5, subsystems={"S": {}, "V": {}}, functions=functions)
    target = run(with_hazard(data, 2e-3, ["S"])).functions["f"].target
    assert (target.status, target.subsystems["S"]) == ("required", close(5e-3))


def test_a_limit_per_operation_over_all_hazards_takes_one_count():
    data = lopa({"c": {"frequency": "0.1/operation"}}, "1e-5/operation", settings={"operations": 100})
    data["criteria"]["safety"]["applies_to"] = "study"
    data["hazards"]["h"]["operations"] = 1
    with pytest.raises(silforge.StudyError, match="need one count"):
        run(data)


def test_a_vote_allocated_as_one_block_asks_no_less_than_its_shares_would():
    def target(allocate):
        data = lopa(
            {"c": {"frequency": 0.1, "layers": ["B", "f"]}},
            2.5e-5,
            subsystems={"B": 0.1, "A1": {}, "A2": {}},
            functions={"f": {"needs": "A1 or A2", "allocate": allocate}},
            common_cause={"g": {"members": ["B", "A1", "A2"], "beta": 0.1}},
        )
        return run(data).functions["f"].target.function_pfd

    assert target(True) == close(2.5e-4)
    assert target(True) <= target({"A1": 0.5, "A2": 0.5})


@pytest.mark.parametrize(("pfd", "level"), [(5e-4, 3), (1e-3, 2), (5e-2, 2)])
def test_a_given_sil_is_raised_to_that_of_its_pfd(pfd, level):
    data = {"format": 1, "functions": {"f": {"target": {"sil": 2, "pfd": pfd}}}}
    assert run(data).functions["f"].target.sil == level


def test_a_high_demand_target_waits_for_its_demand():
    functions = {"g": {"allocate": True, "pfd": 0.5}, "f": {"allocate": True, "proof_test": "1 month"}}
    data = lopa({"c": {"frequency": 10, "layers": ["g", "f"]}}, 1e-2, subsystems={"X": {}}, functions=functions)
    result = run(with_hazard(data, 0.1, ["g", "X"]))
    assert (result.functions["f"].mode, result.functions["f"].target.status) == ("high", "undetermined")


def test_a_known_high_demand_counts_though_another_cause_lacks_its_frequency():
    functions = {"f": {"target": {"sil": 2}, "pfd": 5e-3, "pfh": 5e-6}}
    causes = {"c": {"frequency": 5, "layers": ["f"]}, "d": {"layers": ["f"]}}
    function = run(lopa(causes, functions=functions)).functions["f"]
    assert (function.mode, function.target.met) == ("high", False)


def test_an_answer_that_rests_on_an_impossible_target_says_so():
    functions = {"f": {"allocate": True}, "g": {"allocate": True}}
    data = lopa({"c": {"frequency": 0.01, "layers": ["f", "g"]}}, 1e-7, functions=functions)
    result = run(with_hazard(data, 0.1, ["f"]))
    assert [each.target.status for each in result.functions.values()] == ["beyond-sil-4", "not-needed"]
    assert "rests-on-impossible-target" in codes(result)
    assert result.functions["g"].target.met is None


def test_the_test_interval_of_a_plain_subsystem_is_held_against_the_demand():
    subsystems, functions = {"A": {"pfd": 0.01, "proof_test": "5 yr"}}, {"f": {"needs": ["A"]}}
    data = lopa({"c": {"frequency": 0.9, "layers": ["f"]}}, 1, subsystems=subsystems, functions=functions)
    assert codes(run(data)) == ["demand-outruns-tests"]


def test_mitigation_that_the_cause_defeats_is_not_called_not_needed():
    functions = {"f": {"needs": ["S", "V"], "allocate": True}}
    data = lopa({"c": {"frequency": 1e-3, "fails": ["S"]}}, 1e-5, subsystems={"S": 0.1, "V": 0.1}, functions=functions)
    data["criteria"]["safety"]["segments"]["Mild"] = {"tolerable": 1}
    data["hazards"]["h"]["consequences"]["safety"] = {"Bad": "not f", "Mild": "otherwise"}
    assert run(data).functions["f"].target.status == "unreachable"


def test_verdicts_stay_with_their_segments_where_allocation_adds_a_criterion():
    data = lopa({}, 1e-5, subsystems={"S": 1e-2, "V": 1e-3}, functions={"f": {"needs": "S or V", "allocate": True}})
    data["criteria"]["safety"]["segments"] |= {"Never": {"tolerable": 1e-2}, "Mild": {"tolerable": 1}}
    rules = {"Bad": "not S", "Never": "not f", "Mild": "otherwise"}
    data["hazards"]["h"] = {"frequency": 0.1, "consequences": {"safety": rules}}
    assert [each.met for each in run(data).hazards["h"].consequences["safety"].values()] == [False, True, True]


@pytest.mark.parametrize(
    ("interval_h", "mission_time", "warned"), [(43800, "1 yr", True), (43800, "5 yr", False), (8760, None, False)]
)
def test_the_mission_time_of_a_tree_is_never_short_or_assumed_in_silence(tmp_path, interval_h, mission_time, warned):
    law = "".join(f'<float value="{value}"/>' for value in (2e-6, interval_h, 0)) + "<system-mission-time/>"
    (tree := tmp_path / "t.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="a"/></define-gate>'
        f'<define-basic-event name="a"><periodic-test>{law}</periodic-test></define-basic-event>'
        "</define-fault-tree></opsa-mef>"
    )
    result = run({"format": 1, "subsystems": {"X": {"tree": {"file": str(tree), "mission_time": mission_time}}}})
    assert ("mission-time-short" in codes(result)) == warned
    assert ("subsystems.X.tree.mission_time: 1 yr" in result.defaults) == (mission_time is None)


@pytest.mark.parametrize(("tolerable", "pll", "verdicts"), [(1e-6, 1, [False, True]), (1, 1e-6, [True, False])])
def test_a_segment_named_like_a_limit_for_people_hides_neither(tolerable, pll, verdicts):
    segments = {"PLL": {"tolerable": tolerable, "fatalities": 1}}
    criteria = {"s": {"segments": segments, "people": {"pll": pll, "applies_to": "hazard"}}}
    hazards = {"h": {"frequency": 1e-3, "consequences": {"s": "PLL"}}}
    result = run({"format": 1, "criteria": criteria, "hazards": hazards})
    assert [(each.as_designed, each.met) for each in result.criteria] == [(1e-3, met) for met in verdicts]
    assert not result.passed
