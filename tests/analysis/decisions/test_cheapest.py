"""The cheapest set of options, against a search of every set on the whole study."""

import copy
import random
from itertools import combinations

import pytest
from support.helpers import close, lopa, run
from support.random_studies import random_study

from silforge.analysis.decisions.appraisal import appraise
from silforge.analysis.decisions.cheapest import sets_by_cost
from silforge.report.terminal.decisions import cheapest_lines


def subsets(names):
    return [each for size in range(len(names) + 1) for each in combinations(names, size)]


def test_every_set_comes_once_and_in_order():
    costs = {"a": 3.0, "b": -2.0, "c": 0.0, "d": 3.0, "e": 7.5, "f": -0.5}
    listed = list(sets_by_cost(costs))
    assert {bought for _, bought in listed} == set(map(frozenset, subsets(costs)))
    assert [cost for cost, _ in listed] == sorted(sum(costs[name] for name in each) for each in subsets(costs))


def study_with_options(rng):
    """Its limits are set near the risk as designed, so that the options matter. Some options raise a risk and save."""
    data = random_study(rng)
    for function in data["functions"].values():
        function.pop("allocate", None)
    for dimension, each in data["criteria"].items():
        each["rule"] = "each-segment"
        risks = [c for c in run(data).criteria if c.dimension == dimension]
        for name, segment in each["segments"].items():
            highest = max((c.as_designed for c in risks if c.name == name), default=0) or 1.0
            segment["tolerable"] = highest * (rng.uniform(0.7, 1.1) if name == "Worst" else rng.uniform(1.0, 3))
    data["subsystems"]["Far"] = {"pfd": 0.1}
    limit = data["criteria"]["sea"]["segments"]["Spill"]["tolerable"]
    far = {"frequency": limit * rng.uniform(5, 15), "layers": ["Far"]}
    data["hazards"]["far"] = {"causes": {"c": far}, "consequences": {"sea": "Spill"}}
    blocks = [("subsystems", name) for name in data["subsystems"]] + [("functions", "A"), ("functions", "B")]
    changes = {}
    for number, (section, name) in enumerate([("subsystems", "Far"), *rng.choices(blocks, k=5)]):
        saves = number and rng.random() < 0.2
        pfd = min(data[section][name]["pfd"] * (1.5 if saves else rng.choice([0.03, 0.3])), 0.9)
        changes[f"o{number}"] = section, name, pfd, rng.randint(1, 99) * (-1 if saves else 1)
    return data, changes


@pytest.mark.parametrize("seed", range(12))
def test_against_exhaustive_search(seed):
    data, changes = study_with_options(random.Random(seed))
    holding = {}
    for names in subsets(changes):
        if len({changes[name][1] for name in names}) == len(names):
            variant = copy.deepcopy(data)
            for section, block, pfd, _ in map(changes.get, names):
                variant[section][block]["pfd"] = pfd
            if run(variant).tolerable:
                holding[names] = sum(changes[name][3] for name in names)
    options = {
        name: {"capital" if cost > 0 else "yearly_saving": abs(cost), "set": {f"{block}.pfd": pfd}}
        for name, (_, block, pfd, cost) in changes.items()
    }
    found = appraise(run(data | {"options": options, "economics": {"life": "1 yr", "discount_rate": 0}})).cheapest
    assert (found.status, found.proven) == (("found", True) if holding else ("impossible", False))
    if holding:
        assert found.cost == holding[found.options] == min(holding.values())


def layers(count, tolerable):
    """Option n makes layer n ten times better, for 10 + n."""
    names = [f"L{number}" for number in range(count)]
    data = lopa({"c": {"frequency": 1, "layers": names}}, tolerable, subsystems=dict.fromkeys(names, 1))
    return data | {"options": {f"o{n}": {"capital": 10 + n, "set": {f"L{n}.pfd": 0.1}} for n in range(count)}}


def words(cheapest):
    return " ".join(line.text for line in cheapest_lines(cheapest, None))


def test_a_search_that_is_cut_short_says_so_and_still_holds():
    found = appraise(run(layers(8, 1e-5)), most_sets=10).cheapest
    assert (found.status, found.proven, found.criteria_missed) == ("found", False, ())
    assert found.lower_bound < found.cost == 10 + 11 + 12 + 13 + 14
    assert "Not proven" in words(found)
    assert appraise(run(layers(8, 1e-5))).cheapest.proven


def test_options_that_cannot_meet_the_criteria():
    found = appraise(run(layers(3, 1e-5))).cheapest
    assert (found.status, found.options, found.criteria_missed) == ("impossible", ("o0", "o1", "o2"), ("h: Bad",))
    assert "No set of these options meets every criterion" in words(found)
    assert appraise(run(layers(6, 1e-9)), most_sets=3).cheapest.status == "not-found"


def test_a_missing_figure_is_no_verdict():
    data = layers(2, 0.05)
    del data["hazards"]["h"]["causes"]["c"]["frequency"]
    assert appraise(run(data)).cheapest.status == "undetermined"


def test_many_options_in_separate_hazards_are_proven():
    data = lopa({}, 1e-2) | {"hazards": {}, "options": {}}
    for n in range(20):
        data["subsystems"][f"S{n}"] = {"pfd": 0.1}
        data["hazards"][f"h{n}"] = {
            "causes": {"c": {"frequency": 1, "layers": f"S{n}"}},
            "consequences": {"safety": "Bad"},
        }
        data["options"][f"small{n}"] = {"capital": 1, "set": {f"S{n}.pfd": 0.05}}
        data["options"][f"large{n}"] = {"capital": 5, "set": {f"S{n}.pfd": 0.005}}
    found = appraise(run(data)).cheapest
    assert (found.cost, found.proven) == (close(100), True)


def test_a_device_ties_the_hazards_that_use_it():
    subsystems = {name: {"device": "valve"} for name in "AB"}
    data = lopa({}, 5e-3, subsystems=subsystems, devices={"valve": {"lambda_du": 2e-6, "proof_test": "1 yr"}})
    data["hazards"] = {
        n: {"causes": {"c": {"frequency": 1, "layers": n}}, "consequences": {"safety": "Bad"}} for n in "AB"
    }
    data["options"] = {name: {"capital": 2, "set": {f"subsystems.{name}.proof_test": "6 months"}} for name in "AB"}
    data["options"]["both"] = {"capital": 3, "set": {"valve.lambda_du": 1e-6}}
    assert appraise(run(data)).cheapest.options == ("both",)


def test_targets_are_asked_for_apart():
    data = layers(2, 1) | {"functions": {"F": {"needs": ["L1"], "target": {"pfd": 0.2}}}}
    data["options"]["cheat"] = {"capital": 0, "set": {"F.target.pfd": 1}}
    plain, strict = (appraise(run(data), with_targets).cheapest for with_targets in (False, True))
    assert (plain.options, plain.targets_missed) == ((), ("F",))
    assert (strict.options, strict.targets_missed) == (("o1",), ())
