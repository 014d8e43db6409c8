"""LOPA, common cause and people: Zhou (2013), Kosmowski and SPAR-H, each figure with its status."""

import itertools
import math

import pytest
from support.helpers import close, codes, example, lopa, run

import silforge
from silforge.methods import common_cause, printing, sil, spar_h
from silforge.methods.lopa import rounded_up

SIF = {"SIF": {"allocate": True}}


def test_zhou_table_22_lies_on_a_boundary():
    data = example("subsea-separator")
    del data["common_cause"]
    result = run(data)
    target = result.functions["SIF1"].target
    assert result.hazards["release"].causes["high_level"].intermediate == close(1e-4)  # printed
    assert (target.pfd, target.sil) == (close(1e-2), 2)  # printed
    assert "on-sil-boundary" in codes(result)
    assert run(data | {"settings": {"on_boundary": "lower"}}).functions["SIF1"].target.sil == 1


def test_zhou_table_17_falls_short_when_its_causes_are_summed():
    layers = {"design": 0.1, "BPCS": 0.1, "alarm": 0.1, "PRV": 0.01, "access": 0.1}
    causes = {
        "cooling": {"frequency": 0.1, "layers": [*layers, "SIF"]},
        "steam": {"frequency": 0.1, "layers": ["design", "alarm", "PRV", "access", "SIF"]},
    }
    result = run(lopa(causes, 1e-9, subsystems=layers, functions={"SIF": {"allocate": True, "pfd": 1e-2}}))
    rows, target = result.hazards["h"].causes.values(), result.functions["SIF"].target
    assert [row.without_function["SIF"] for row in rows] == close([1e-7, 1e-6])  # printed
    assert [row.mitigated for row in rows] == close([1e-9, 1e-8])  # printed
    assert (target.pfd, target.sil, target.met) == (close(9.0909e-4, 1e-5), 3, False)  # computed


@pytest.mark.parametrize(("beta", "printed"), [(0.1, "1.08e-3"), (0.05, "5.90e-4"), (0.02, "2.96e-4"), (0, "1.00e-4")])
def test_zhou_table_18(beta, printed):
    group = {"g": {"members": ["A", "B"], "beta": beta}}
    data = lopa({"c": {"frequency": 1, "layers": ["A", "B"]}}, subsystems={"A": 0.01, "B": 0.01}, common_cause=group)
    row = run(data).hazards["h"].causes["c"]
    assert (printing.figure(row.mitigated), row.classical, row.shared) == (printed, close(1e-4), ("common cause g",))


@pytest.mark.parametrize(
    ("beta", "computed", "level"), [("2%", 3.363070e-3, 2), ("5%", 1.682911e-3, 2), ("10%", 9.181203e-4, 3)]
)
def test_the_separator_with_and_without_common_cause(beta, computed, level):
    data = example("subsea-separator")
    data["common_cause"]["same_fluid"]["beta"] = beta
    result = run(data)
    target = result.functions["SIF1"].target
    assert (target.pfd, target.sil) == (close(computed, 3e-7), level)
    assert (target.without_common_cause.pfd, target.without_common_cause.sil) == (close(1e-2), 2)
    assert result.common_cause["same_fluid"].baseline_stands == (beta != "10%")
    assert result.hazards["release"].causes["high_level"].intermediate == close(1e-4)


def test_kosmowski_2_2():
    target = run(lopa({"c": {"frequency": 0.1, "layers": ["SIF"]}}, 3e-5, functions=SIF)).functions["SIF"].target
    assert (target.pfd, target.sil) == (close(3e-4), 3)  # printed


def test_casey_2019():
    cause = {"frequency": 0.1, "enabling": {"in service": 0.25}, "modifiers": {"present": 0.285}, "layers": ["A"]}
    assert run(lopa({"c": cause}, subsystems={"A": 0.01})).hazards["h"].frequency == close(7.125e-5)  # second-hand


@pytest.mark.parametrize(("value", "achieved", "higher"), [(0.1 * 0.1 * 0.1, 2, 3), (0.1, 0, 1), (0.11, 0, 0)])
def test_noise_moves_no_sil(value, achieved, higher):
    for noisy in (value, value * (1 - 1e-12), value * (1 + 1e-12)):
        assert (sil.achieved_sil(noisy), sil.required_sil(noisy)) == (achieved, higher)
        assert printing.target(noisy) == printing.figure(value)


def test_noise_moves_no_verdict():
    assert run(lopa({"c": {"frequency": 0.1, "layers": ["A", "B"]}}, 1e-3, subsystems={"A": 0.1, "B": 0.1})).tolerable


def test_every_pair_of_a_large_group_keeps_beta_times_its_own_minimum():
    pfds = {"A": 1e-2, "B": 1e-6, "C": 3e-3, "D": 5e-2}
    pairs = {a + b: {"frequency": 1, "layers": [a, b]} for a, b in itertools.combinations(pfds, 2)}
    rows = run(lopa(pairs, subsystems=pfds, common_cause={"g": {"members": list(pfds), "beta": 0.1}})).hazards["h"]
    for (a, b), row in rows.causes.items():
        c = 0.1 * min(pfds[a], pfds[b])
        assert row.mitigated == close(c + (pfds[a] - c) * (pfds[b] - c) / (1 - c))


def test_groups_that_claim_more_than_a_whole_pfd_are_refused():
    groups = {"g": {"members": ["A", "B"], "beta": 0.6}, "k": {"members": ["A", "C"], "beta": 0.6}}
    with pytest.raises(silforge.StudyError, match=r"common causes of A \(g, k\) add up"):
        run(lopa({}, subsystems=dict.fromkeys("ABC", 0.01), common_cause=groups))


@pytest.mark.parametrize(("scoring", "beta"), [(3, 0.02), (4, 0.02), (5, 0.05), (7, 0.05), (8, 0.1), (10, 0.1)])
def test_the_checklist(scoring, beta):
    questions = enumerate(common_cause.ANSWER_THAT_SCORES.items())
    answers = {question: answer == (number < scoring) for number, (question, answer) in questions}
    result = run(
        lopa({}, subsystems={"A": 0.1, "B": 0.1}, common_cause={"g": {"members": ["A", "B"], "checklist": answers}})
    )
    assert (result.common_cause["g"].score, result.common_cause["g"].beta) == (10 * scoring, beta)  # printed
    assert ("beta-assumed" in codes(result)) == (scoring < 5)


def test_the_case_of_table_23_scores_30():
    answers = dict.fromkeys(common_cause.ANSWER_THAT_SCORES, True) | {"shared_parts": False}
    assert common_cause.checklist_score(answers) == 30  # printed


def test_rounding():
    assert [rounded_up(v, "significant-figure") for v in (5.4e-2, 0.3, 0.1 * 0.1, 0.91, 0)] == [6e-2, 0.3, 0.01, 1, 0]
    assert [rounded_up(value, "decade") for value in (5e-2, 1e-3, 12)] == [1e-1, 1e-3, 100]  # printed: the first
    cause = {"frequency": 0.054, "layers": ["A"], "modifiers": {"m": 0.25}}
    data = lopa({"c": cause}, 2.5e-4, subsystems={"A": {"pfd": 0.011, "coverage": 0.95}})
    segment = run(data | {"settings": {"rounding": "significant-figure"}}).hazards["h"].consequences["safety"]["Bad"]
    assert (segment.as_designed, segment.tolerable) == (close(0.06 * 0.3 * (1 - 0.98 * 0.95)), 2.5e-4)


def test_a_layer_that_needs_what_fails_earns_no_credit():
    cause = {"frequency": 0.1, "fails": ["LT"], "layers": ["alarm"]}
    result = run(lopa({"c": cause}, subsystems={"LT": {}, "op": 0.1}, functions={"alarm": {"needs": ["LT", "op"]}}))
    assert (result.hazards["h"].frequency, result.hazards["h"].causes["c"].shared) == (0.1, ("LT",))


def test_a_function_that_its_only_cause_defeats_is_not_called_not_needed():
    functions = {"SIF": {"needs": ["LT", "XV"], "allocate": True}}
    cause = {"frequency": 0.1, "fails": ["LT"], "layers": ["SIF"]}
    target = run(lopa({"c": cause}, subsystems={"LT": 0.01, "XV": 0.01}, functions=functions)).functions["SIF"].target
    assert (target.status, target.floor.causes) == ("unreachable", {"h: c": 1.0})


def test_an_accident_tells_of_common_cause_and_an_attack_does_not():
    causes = {kind: {"kind": kind, "frequency": 1, "fails": ["A"], "layers": ["B"]} for kind in ("equipment", "attack")}
    data = lopa(causes, subsystems={"A": 0.01, "B": 0.01}, common_cause={"g": {"members": ["A", "B"], "beta": 0.1}})
    segment = run(data).hazards["h"].consequences["safety"]["Bad"]
    both = 1e-3 + 0.009**2 / 0.999
    assert (segment.accidental, segment.attack, segment.as_designed) == close((both / 0.01, 0.01, both / 0.01 + 0.01))


def test_allocate_true_keeps_shared_subsystems_and_merges_its_own():
    functions = {"SIF": {"needs": ["PT", "PLC", "XV"], "allocate": True}, "alarm": {"needs": ["PLC", "op"]}}
    subsystems = {"PT": {}, "XV": {}, "PLC": 1e-4, "op": 0.1}
    data = lopa({"c": {"frequency": 0.1, "layers": ["alarm", "SIF"]}}, 1e-4, subsystems=subsystems, functions=functions)
    function, own = run(data).functions["SIF"], (1e-3 - 1e-4) / (0.9999 * 0.1)
    assert (function.target.own_pfd, function.target.pfd) == close((own, 1e-4 + 0.9999 * own))
    assert function.demand == close(0.1 * (1 - 0.9999 * 0.9))


def test_demand_counts_enabling_conditions_and_not_modifiers():
    cause = {"frequency": 20, "enabling": {"e": 0.5}, "modifiers": {"m": 0.1}, "layers": ["A", "SIF", "B"]}
    function = run(lopa({"c": cause}, subsystems={"A": 0.1, "B": 0.1}, functions=SIF)).functions["SIF"]
    assert (function.demand, function.mode) == (close(1.0), "low")


def test_one_function_in_three_dimensions():
    data = lopa({"c": {"frequency": 0.1, "layers": ["SIF"]}}, 5e-4, functions=SIF)
    for kind, limit in (("environment", 5e-5), ("asset", 5e-3)):
        data["criteria"][kind] = {"kind": kind, "segments": {"Bad": {"tolerable": limit}}}
        data["hazards"]["h"]["consequences"][kind] = "Bad"
    target = run(data).functions["SIF"].target
    assert [(level.scale, level.sil) for level in target.dimensions.values()] == [("SIL", 2), ("EIL", 3), ("AIL", 1)]
    assert (target.pfd, target.sil) == (close(5e-4), 3)


def test_joint_targets_rise_alike_until_one_is_frozen():
    functions = {"f": {"allocate": True}, "g": {"allocate": True}}
    data = lopa({"c": {"frequency": 0.1, "layers": ["f", "g"]}}, 1e-6, functions=functions)
    assert [each.target.pfd for each in run(data).functions.values()] == close([math.sqrt(1e-5)] * 2)
    data["hazards"]["k"] = {"causes": {"c": {"frequency": 2e-3, "layers": ["g"]}}, "consequences": {"safety": "Bad"}}
    result = run(data)
    assert [each.target.pfd for each in result.functions.values()] == close([2e-2, 5e-4])
    assert [joint.functions for joint in result.joint] == [("f", "g")]


def test_spar_h():
    three = {"procedures": "incomplete", "ergonomics": "poor", "stress": "high"}
    assert spar_h.task_error({"diagnosis": three}) == close(0.8016, 1e-4)  # computed; published as 0.81
    assert spar_h.task_error({"diagnosis": {}, "action": {}}) == close(1.1e-2)  # second-hand, as are the rest
    assert spar_h.task_error({"action": {"experience": "low", "work_processes": "poor"}}) == close(1.5e-2)
    assert spar_h.task_error({"diagnosis": {"procedures": "none", "ergonomics": "missing"}, "action": {}}) == 1
    assert spar_h.task_error({"action": {"fitness": "unfit", "time": "50x"}}) == 1


P = 2e-3


@pytest.mark.parametrize(
    ("dependence", "given_failure"),
    [("zero", P), ("low", (1 + 19 * P) / 20), ("moderate", (1 + 6 * P) / 7), ("high", (1 + P) / 2), ("complete", 1)],
)
def test_dependence_on_an_earlier_task_or_cause(dependence, given_failure):
    def task(after):
        return {"human": {"action": {"stress": "high"}, "after": after, "dependence": dependence}}

    subsystems = {"first": {"human": {"diagnosis": "nominal"}}, "second": task("first"), "check": task("slip")}
    causes = {
        "c": {"frequency": 1, "layers": ["first", "second"]},
        "slip": {"human": {"action": None}, "opportunities": "50/yr", "layers": ["check"]},
        "other": {"frequency": 1, "layers": ["check"]},
    }
    rows = run(lopa(causes, subsystems=subsystems)).hazards["h"].causes.values()
    assert [row.mitigated for row in rows] == close([1e-2 * given_failure, 50e-3 * given_failure, P])  # second-hand


def test_a_frequency_per_operation_needs_and_uses_the_count():
    data = lopa({"c": {"frequency": "0.2/operation"}}, "1e-3/operation")
    with pytest.raises(silforge.StudyError, match="number of operations a year is not given"):
        run(data)
    segment = run(data | {"settings": {"operations": "10/yr"}}).hazards["h"].consequences["safety"]["Bad"]
    assert (segment.as_designed, segment.tolerable) == close((2, 1e-2))


def test_the_bowtie_example_shares_its_controller_across_the_hazard():
    hazard = run(example("bowtie")).hazards["release"]
    fatalities = hazard.consequences["safety"]["Fatalities"]
    deluge_fails = 1 - 0.99 * 0.9 * 0.98 * 0.95
    attack = 2e-3 * 0.15 * (1e-4 + 0.9999 * (1 - 0.998 * 0.997) * deluge_fails)
    assert fatalities.attack == close(attack)
    assert fatalities.as_designed > fatalities.classical
    assert "PLC" in hazard.causes["control_fails"].shared
