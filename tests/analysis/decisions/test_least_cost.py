"""Least cost, among subsystems and among functions that share a criterion."""

import copy
import json
import math
import random
import subprocess
import sys

import numpy as np
import pytest
from support.helpers import close, codes, command, example, lopa, run
from support.random_studies import random_study

import silforge
from silforge.analysis.allocation.constraints import criteria_alone
from silforge.analysis.decisions.costed import Costed
from silforge.analysis.decisions.least_cost import apportion
from silforge.analysis.model import model_of
from silforge.analysis.quantify.bowties import Risk
from silforge.formats.examples import example_path

TUNNEL = {"LHD": 3.9488e-4, "FDP": 5.9220e-4, "PCS": 1.5767e-4, "TVS": 1.60657e-3}  # computed


def optimum(data):
    (found,) = apportion(run(data))
    return found


def pfds_of(found):
    return {name: block.pfd for name, block in found.blocks.items()}


def put_back(data, pfds):
    data = copy.deepcopy(data)
    for name, pfd in pfds.items():
        data["subsystems" if name in data["subsystems"] else "functions"][name]["pfd"] = pfd
    return run(data)


def test_the_tunnel():
    data = example("tunnel-costs")
    found = optimum(data)
    assert pfds_of(found) == {name: close(pfd, 2e-5) for name, pfd in TUNNEL.items()}
    assert (found.cost, found.cost_at_shares) == (close(384.830, 1e-6), close(409.739, 1e-6))
    assert found.holds_below and put_back(data, pfds_of(found)).tolerable
    data["functions"]["ASE"]["allocate"] = found.shares["ASE"]
    assert run(data).functions["ASE"].target.subsystems == {name: close(p, 1e-7) for name, p in pfds_of(found).items()}


def test_the_command_prints_figures_that_hold():
    shown = command("optimise", example_path("tunnel-costs")).stdout
    assert "The least cost is 384.83, against 409.74" in shown
    printed = {line.split()[0]: line.split()[1] for line in shown.splitlines() if line.split()[0] in TUNNEL}
    assert len(printed) == 4 and put_back(example("tunnel-costs"), printed).tolerable
    data = json.loads(command("optimise", example_path("tunnel-costs"), "--json").stdout)
    assert data["apportionments"][0]["cost"] == close(384.830, 1e-6)
    done = command("optimise", example_path("tunnel"))
    assert done.exit_code == 2 and "nothing to optimise" in done.stderr


def two_causes(first, second, tolerable=1e-4, section="subsystems", **keys):
    """The risk is A + 0.1 B."""
    causes = {"a": {"frequency": 1, "layers": "A"}, "b": {"frequency": 0.1, "layers": "B"}}
    return lopa(causes, tolerable, **{section: {"A": {"cost": first, **keys}, "B": {"cost": second, **keys}}})


def test_each_takes_a_part_of_the_limit_in_proportion_to_its_price():
    found = optimum(two_causes({"per_decade": 30}, {"per_decade": 10}))
    assert pfds_of(found) == {"A": close(0.75e-4, 1e-5), "B": close(0.25e-3, 1e-5)}


def test_the_best_on_offer_is_kept_to():
    found = optimum(two_causes({"per_decade": 30, "best_pfd": 9e-5}, {"per_decade": 10}))
    assert pfds_of(found) == {"A": close(9e-5, 1e-7), "B": close(1e-4, 1e-6)}
    assert found.blocks["A"].bound == "best"
    found = optimum(two_causes({"per_decade": 30, "best_pfd": 2e-4}, {"per_decade": 10}))
    assert (found.status, found.cost, found.limits[0].met) == ("unreachable", None, False)


def cost_at(points, pfds):
    ordered = sorted(points)
    return np.interp(np.log10(pfds), np.log10(ordered), [points[pfd] for pfd in ordered], left=np.inf)


@pytest.mark.parametrize("seed", range(12))
def test_curves_of_any_shape_against_a_fine_search(seed):
    rng = random.Random(seed)
    first, second = (
        dict(zip([1e-1, 1e-3, 3e-4, 1e-4, 3e-5, 1e-6], np.cumsum(rng.choices(range(40), k=6)).tolist(), strict=True))
        for _ in "AB"
    )
    found = optimum(two_causes({"points": first}, {"points": second}, 2e-4))
    a = np.geomspace(1e-6, 1.999e-4, 400_000)
    searched = (cost_at(first, a) + cost_at(second, (2e-4 - a) * 10)).min()
    assert searched - 0.01 <= found.cost <= searched + 1e-6


def costed_study(seed):
    """A random study with two costed subsystems, and a limit that they can reach."""
    rng = random.Random(seed)
    data = random_study(rng)
    for function in data["functions"].values():
        function.pop("allocate", None)
    prices = {name: rng.randint(1, 50) for name in ("S0", "S2")}
    for name, price in prices.items():
        data["subsystems"][name] |= {"pfd": 3e-3, "cost": {"per_decade": price, "best_pfd": 1e-5}}
    data["criteria"]["safety"]["rule"] = "each-segment"
    criteria = run(data).criteria
    for dimension, each in data["criteria"].items():
        for name, segment in each["segments"].items():
            risks = [c.as_designed for c in criteria if (c.dimension, c.name) == (dimension, name)]
            segment["tolerable"] = (max(risks, default=0) or 1) * rng.uniform(1.01, 1.5)
    return data, prices


def within_limits(result):
    """By the figures: some random outcome rules hide each other, which leaves the verdict itself not determined."""
    return all(each.as_designed <= each.tolerable * (1 + 1e-9) for each in result.criteria)


@pytest.mark.parametrize("seed", range(30))
def test_random_studies_against_a_grid(seed):
    data, prices = costed_study(seed)
    result = run(data)
    found = [each for each in apportion(result) if each.limits]
    if any(each.status != "found" or not all(limit.met for limit in each.limits) for each in found):
        assert not within_limits(put_back(data, dict.fromkeys(prices, 1e-5)))
        return
    pfds = dict.fromkeys(prices, 0.1) | {name: pfd for each in found for name, pfd in pfds_of(each).items()}
    assert within_limits(put_back(data, pfds))
    risk = Risk(model_of(result).designed, model_of(result).figures)
    grid = np.array(np.meshgrid(*[np.geomspace(1e-5, 0.1, 60)] * 2)).reshape(2, -1)
    means = Costed(model_of(result), list(prices)).evaluator(risk.bowties.network, grid).means()
    holds = (risk.sums(means) <= risk.tolerable).all(axis=0)
    costs = np.array(list(prices.values())) @ np.log10(0.1 / grid)
    assert sum(each.cost for each in found) <= costs[holds].min() + 1e-6


def hardware_layers():
    cost = {"per_decade": 10}
    subsystems = {
        "A": {"lambda_du": 2e-6, "proof_test": "1 yr", "cost": cost},
        "B": {"lambda_du": 1e-6, "proof_test": "1 yr", "cost": cost},
    }
    settings = {"hardware_model": "time-dependent"}
    return lopa({"c": {"frequency": 1, "layers": ["A", "B"]}}, 1e-6, subsystems=subsystems, settings=settings)


def test_tests_on_one_day_ask_for_a_third_more():
    assert math.prod(pfds_of(optimum(hardware_layers())).values()) == close(0.75e-6, 5e-3)  # the mean of t * t


@pytest.mark.parametrize("seed", [*range(25), "over time"])
def test_the_slopes_against_differences_of_whole_evaluations(seed):
    data = costed_study(seed)[0] if isinstance(seed, int) else hardware_layers()
    if seed == "over time":
        data["common_cause"] = {"g": {"members": ["A", "B"], "beta": 0.05}}
    result = run(data)
    risk, weights = criteria_alone(
        model_of(result).designed, model_of(result).designed.criteria, model_of(result).figures
    )
    limits = Costed(model_of(result), list(data["subsystems"])[:2]).constraints(risk.evaluator, weights)
    at, steps = np.array([1.37, 2.11]), 1e-4 * np.eye(2)
    expected = (limits.ratios(10 ** -(at[:, None] + steps)) - limits.ratios(10 ** -(at[:, None] - steps))) / 2e-4
    noise = 1e-9 * limits.ratios(10 ** -at[:, None])
    assert (np.abs(limits.slopes(at) - expected) <= 1e-5 * np.abs(expected) + noise).all()


def test_common_cause_makes_one_layer_carry_it():
    cost = {"per_decade": 10}
    data = lopa({"c": {"frequency": 1, "layers": ["A", "B"]}}, 1e-5, subsystems={n: {"cost": cost} for n in "AB"})
    data["common_cause"] = {"g": {"members": ["A", "B"], "beta": 0.1}}
    found = optimum(data)
    assert sorted(pfds_of(found).values()) == [close(1e-5 / 0.19, 1e-3), close(0.1, 1e-7)]
    assert put_back(data, pfds_of(found)).tolerable


def test_a_given_sil_is_a_limit_too():
    subsystems = {"A": {"cost": {"per_decade": 30}}, "B": {"cost": {"per_decade": 10}}}
    data = {"format": 1, "subsystems": subsystems, "functions": {"F": {"needs": ["A", "B"], "target": {"sil": 2}}}}
    pfds = pfds_of(optimum(data))
    assert pfds == {"A": close(0.0075, 5e-3), "B": close(0.0025, 1e-2)}
    assert put_back(data, pfds).passed


@pytest.mark.parametrize("rounding", ["significant-figure", "decade"])
def test_the_optimum_survives_the_rounding_of_the_study(rounding):
    data = two_causes({"per_decade": 30}, {"per_decade": 10}) | {"settings": {"rounding": rounding}}
    assert put_back(data, pfds_of(optimum(data))).tolerable


def test_a_missing_figure_is_named():
    data = two_causes({"per_decade": 30}, {"per_decade": 10})
    del data["hazards"]["h"]["causes"]["b"]["frequency"]
    assert optimum(data).remarks == ("Give these first: hazards.h.causes.b.frequency.",)


def joint(first=None, second=None):
    return two_causes(first or {"per_decade": 30}, second or {"per_decade": 10}, section="functions", allocate=True)


def targets_of(result):
    return {name: function.target.pfd for name, function in result.functions.items()}


def test_functions_with_costs_are_solved_for_least_cost():
    result = run(joint())
    assert [each.method for each in result.joint] == ["least-cost"]
    assert targets_of(result) == {"A": close(0.75e-4, 1e-5), "B": close(0.25e-3, 1e-5)}
    assert put_back(joint(), targets_of(result)).criteria[0].as_designed == close(1e-4)


def test_shares_and_subsystems_in_series_bring_their_costs():
    data = joint()
    data["subsystems"] = {
        name: {"cost": {"per_decade": price}} for name, price in zip("PQRS", (1, 2, 3, 4), strict=True)
    }
    data["functions"] = {
        "A": {"needs": ["P", "Q"], "allocate": {"P": 0.5, "Q": 0.5}},
        "B": {"needs": ["R", "S"], "allocate": True},
    }
    assert targets_of(run(data)) == {"A": close(0.3e-4, 1e-3), "B": close(0.7e-3, 1e-3)}


def test_a_function_that_is_best_done_without():
    functions = {
        "A": {"allocate": True, "cost": {"points": {1: 0, 1e-5: 50}}},
        "B": {"allocate": True, "cost": {"points": {1: 0, 1e-5: 500}}},
    }
    result = run(lopa({"c": {"frequency": 0.1, "layers": ["A", "B"]}}, 1e-4, functions=functions))
    assert (result.functions["A"].target.pfd, result.functions["B"].target.status) == (close(1e-3), "not-needed")
    assert result.functions["A"].target.sil == 3


@pytest.mark.parametrize("second", ["no cost", "out of reach"])
def test_without_usable_costs_targets_rise_alike_and_that_is_said(second):
    data = joint(second={"per_decade": 1, "best_pfd": 0.01})
    if second == "no cost":
        del data["functions"]["B"]["cost"]
    result = run(data)
    assert result.joint[0].method == "alike" and "least-cost-not-used" in codes(result)
    assert targets_of(result) == dict.fromkeys("AB", close(1e-4 / 1.1))


def test_an_optimum_behind_a_hump_of_risk_is_not_taken():
    """Mixed is A(1 - B) + B(1 - A): within its limit near 0 and near 1, and over it between."""
    cost = {"points": {1: 0, 1e-4: 40}}
    rules = {"Mixed": "(A and not B) or (B and not A)", "Rest": "otherwise"}
    data = {
        "format": 1,
        "criteria": {"harm": {"segments": {"Mixed": {"tolerable": 0.1}, "Rest": {"tolerable": 10}}}},
        "functions": {name: {"allocate": True, "cost": cost} for name in "AB"},
        "hazards": {"h": {"frequency": 1, "consequences": {"harm": rules}}},
    }
    result = run(data)
    assert result.joint[0].method == "alike"
    assert targets_of(result) == dict.fromkeys("AB", close((1 - math.sqrt(0.8)) / 2))


@pytest.mark.parametrize("seed", range(30, 55))
def test_random_joint_targets_hold_and_cost_no_more_than_alike(seed):
    data, prices = costed_study(seed)
    for name, price in zip("AB", prices.values(), strict=True):
        data["functions"][name]["allocate"] = True
        data["functions"][name]["cost"] = {"per_decade": price, "from_pfd": 1}
    cheapest = run(data)
    for name in "AB":
        del data["functions"][name]["cost"]
    alike = run(data)
    levels = [[result.functions[name].target.pfd for name in "AB"] for result in (cheapest, alike)]
    assert (None in levels[0]) == (None in levels[1])
    if None not in levels[0]:
        costs = [-np.log10(each) @ list(prices.values()) for each in levels]
        assert costs[0] <= costs[1] + 1e-6
        for part in (1, 0.5, 0.01):
            again = put_back(data, {name: part * pfd for name, pfd in zip("AB", levels[0], strict=True)})
            assert all(c.met for c, was in zip(again.criteria, cheapest.criteria, strict=True) if was.functions)


def test_a_plain_run_of_a_study_with_costs_does_not_import_scipy():
    script = "import sys, silforge; silforge.analyse(silforge.load(sys.argv[1])); sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, example_path("tunnel-costs")], check=False).returncode == 0


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        ({}, "either per_decade or points"),
        ({"per_decade": 1, "best_pfd": 0.5}, "below from_pfd"),
        ({"per_decade": 1, "best_pfd": 0}, "above 0"),
        ({"per_decade": -1}, "negative"),
        ({"points": {0.1: 5}}, "give 2 to 20"),
        ({"points": {0.1: 5, 0.01: 4}}, "costs less"),
        ({"points": {"0.1": 5, "1e-1": 6}}, "twice"),
        ({"points": {0.1: 5, 0.01: 6}, "best_pfd": 1e-3}, "set its range"),
    ],
)
def test_bad_curves(cost, words):
    with pytest.raises(silforge.StudyError, match=words):
        silforge.build({"format": 1, "subsystems": {"A": {"cost": cost}}})


@pytest.mark.parametrize(("tolerable", "named"), [(1e-3, True), (1e-2, False)])
def test_a_bpcs_that_is_taken_below_a_tenth_is_named(tolerable, named):
    bpcs = {"kind": "bpcs", "pfd": 0.1, "cost": {"per_decade": 1}}
    (found,) = apportion(run(lopa({"c": {"frequency": 0.1, "layers": ["B"]}}, tolerable, subsystems={"B": bpcs})))
    assert any("is a BPCS" in remark for remark in found.remarks) is named
