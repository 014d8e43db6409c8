"""Monte Carlo against closed forms, and each sample against a plain run of the same figures."""

import math

import numpy as np
import pytest
from scipy import stats
from support.helpers import close, codes, example, lopa, run
from support.tagged import MODELS, bypassed, loosely_tied, two_trips
from support.varied import busy_study, changed, hardware_study, lognormal, plain_run

from silforge.analysis.allocation.requirements import status_and_sil
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import known
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.uncertainty import monte_carlo as uncertainty
from silforge.analysis.uncertainty.monte_carlo import simulate
from silforge.analysis.variation.batches import Batch
from silforge.methods import sampling
from silforge.study.errors import dotted
from silforge.study.inputs import inputs_of, like, with_values

SIF = {"SIF": {"allocate": True, "pfd": 2e-3}}
SAMPLES = 40_000
Z_95 = stats.norm.ppf(0.95)


def sampled(data, samples=SAMPLES, **options):
    return simulate(run(data), samples, **options)


def near(chance, expected):
    """Within four standard errors."""
    return abs(chance.value - expected) <= 4 * math.sqrt(expected * (1 - expected) / SAMPLES)


def compare_with_plain_runs(data, seed, count=2, rel=1e-7):
    study, rng = run(data).study, np.random.default_rng(seed)
    keys = ("frequency", "pfd", "beta", "coverage", "lambda_du", "proof_test_coverage")
    inputs = [each for each in inputs_of(study) if each.key in keys]
    marked = {each.path: like(each.value, each.value) for each in inputs}
    draws = {each.path: each.value * 10 ** rng.uniform(-1, 0 if each.is_probability else 0.5, count) for each in inputs}
    study = with_values(study, marked)
    columns = {id(marked[path]): values for path, values in draws.items()}
    cases = Batch(Model(study), InputValues(study, lambda value: columns.get(id(value), value)), count)
    for case in range(count):
        plain = plain_run(data, {dotted(path): values[case] for path, values in draws.items()})
        within = all(each.as_designed <= each.tolerable * (1 + 1e-9) for each in plain.criteria)
        assert bool((cases.ratios[:, case] <= 1 + 1e-9).all()) == within
        assert plain.tolerable == within or (plain.tolerable is None and plain.obstacles)
        for name, hazard in plain.hazards.items():
            assert cases.frequency(name)[case] == close(hazard.frequency, rel)
        for name, function in plain.functions.items():
            assert cases.pfd(name)[case] == close(function.achieved.pfd, rel)
            assert known(cases.pfh(name)[case]) == (function.achieved.pfh and close(function.achieved.pfh, rel))
            assert cases.high_demand(name)[case] == (function.mode != "low")
            if study.functions[name].allocated:
                grade, pfd, whole, pfh = (each[case] for each in cases.target(name))
                target = function.target
                assert status_and_sil(grade) == (target.status, target.sil)
                assert (pfd, whole) == close((target.pfd or 0, target.function_pfd or 0), rel)
                assert target.pfd is None or pfh == close(math.inf if target.pfh is None else target.pfh, rel)


@pytest.mark.parametrize("seed", range(30))
def test_each_case_of_a_batch_is_a_plain_run(seed):
    compare_with_plain_runs(busy_study(seed), seed)


@pytest.mark.parametrize(
    ("model", "groups", "rel"),
    [("iec-61508-6", True, 1e-7), ("time-dependent", False, 1e-7), ("time-dependent", True, 0.02)],
)
def test_each_case_of_hardware_is_a_plain_run(model, groups, rel):
    """A common cause between layers has kinks in time, so its mean depends a little on the grid."""
    independent = {"common_cause": {"air": {"members": ["XV", "BDV"], "beta": 0.0}}}
    compare_with_plain_runs(hardware_study(model) | ({} if groups else independent), 1, rel=rel)


@pytest.mark.parametrize("seed", range(15))
def test_a_study_in_parts_with_next_to_no_spread_gives_the_plain_run(seed):
    data = busy_study(seed)
    pfd = data["subsystems"]["S2"]["pfd"]
    data["subsystems"]["S2"]["pfd"] = {"distribution": "uniform", "low": pfd, "high": pfd * (1 + 1e-10)}
    result = run(data)
    found = simulate(result, 100)
    in_doubt = any(each.hazards for each in result.obstacles)
    assert (found.tolerable and found.tolerable.value) == (None if in_doubt else result.tolerable)
    for name, function in result.functions.items():
        assert found.functions[name].pfd.mean == close(function.achieved.pfd)
        if target := found.functions[name].target:
            assert (target.status, target.sil) == (function.target.status, function.target.sil)
            assert target.pfd == (function.target.pfd and close(function.target.pfd, 1e-6))
    for name, hazard in found.hazards.items():
        for segment, spread in hazard.consequences["safety"].items():
            assert spread.p50 == close(result.hazards[name].consequences["safety"][segment].as_designed)


def test_a_product_of_lognormals_is_lognormal():
    causes = {"c": {"frequency": lognormal(0.05, 4), "layers": ["PSV", "SIF"]}}
    found = sampled(lopa(causes, subsystems={"PSV": {"pfd": lognormal(8e-3)}}, functions=SIF))
    sigma = math.hypot(math.log(4), math.log(3)) / Z_95
    risk, need = stats.lognorm(sigma, scale=4e-4 * 2e-3), stats.lognorm(sigma, scale=1e-6 / 4e-4)
    spread, target = found.criteria[0].as_designed, found.functions["SIF"].target
    assert (spread.p5, spread.p50, spread.p95, spread.at_confidence) == close(risk.ppf([0.05, 0.5, 0.95, 0.7]), 0.04)
    assert abs(spread.mean - risk.mean()) < 4 * spread.standard_error
    assert spread.standard_error == close(risk.std() / math.sqrt(SAMPLES), 0.15)
    assert near(found.tolerable, risk.cdf(1e-6))
    assert found.criteria[0].met == found.tolerable == found.functions["SIF"].within_target
    assert (target.pfd, target.sil, target.settled) == (close(need.ppf(0.3), 0.03), 2, True)
    for level in (1, 2, 3):
        assert near(target.chances[f"sil-{level}"], need.cdf(10.0**-level) - need.cdf(10.0 ** -(level + 1)))
    assert sum(chance.value for chance in target.chances.values()) == close(1)
    assert sum(target.spread.histogram.counts) == SAMPLES


def test_the_target_put_back_is_enough_in_the_chosen_share_of_the_samples():
    causes = {"c": {"frequency": lognormal(0.05), "layers": ["PSV", "SIF"]}}
    data = lopa(causes, subsystems={"PSV": {"pfd": lognormal(8e-3)}}, functions=SIF)
    target = sampled(data, 1001, confidence=0.9).functions["SIF"].target
    assert sampled(changed(data, {"functions.SIF.pfd": target.pfd}), 1001).tolerable.value == 901 / 1001


def test_the_sampling_error_covers_the_truth_19_times_in_20():
    result = run(lopa({"c": {"frequency": lognormal(1e-6)}}))
    truth = stats.lognorm(math.log(3) / Z_95, scale=1e-6).ppf(0.7)
    runs = [simulate(result, 400, seed) for seed in range(200)]
    intervals = [each.criteria[0].as_designed.interval for each in runs]
    assert 182 <= sum(low <= truth <= high for low, high in intervals) <= 198
    assert 182 <= sum(each.tolerable.low <= 0.5 <= each.tolerable.high for each in runs) <= 198


@pytest.mark.parametrize(("hits", "samples"), [(0, 100), (7, 100), (100, 100), (8030, 10_000)])
def test_wilson_interval(hits, samples):
    expected = stats.binomtest(hits, samples).proportion_ci(method="wilson")
    assert sampling.wilson_interval(hits, samples) == close((expected.low, expected.high))


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        ({"distribution": "uniform", "low": 0.1, "high": 0.3}, stats.uniform(0.1, 0.2)),
        ({"distribution": "triangular", "low": 0.1, "mode": 0.15, "high": 0.3}, stats.triang(0.25, 0.1, 0.2)),
        ({"distribution": "beta", "alpha": 2, "beta": 30}, stats.beta(2, 30)),
        ({"distribution": "gamma", "shape": 3, "mean": 0.03}, stats.gamma(3, scale=0.01)),
        (lognormal(0.01, 5), stats.lognorm(math.log(5) / Z_95, scale=0.01)),
    ],
)
def test_each_distribution(given, exact):
    result = run({"format": 1, "functions": {"F": {"pfd": given}}})
    spread = simulate(result, SAMPLES).functions["F"].pfd
    assert result.functions["F"].achieved.pfd == close(exact.mean())
    assert exact.cdf([spread.p5, spread.p50, spread.p95]) == pytest.approx([0.05, 0.5, 0.95], abs=0.008)


@pytest.mark.parametrize(
    ("failures", "confidence", "bound"), [(0, 0.7, 4.013243e-7), (2, 0.7, 1.205189e-6), (2, 0.9, 1.774107e-6)]
)
def test_field_data_agree_with_their_chi_squared_bounds(failures, confidence, bound):
    """The bounds are computed, for 3e6 h. As a frequency the same data are per year."""
    data = lopa({"c": {"frequency": {"failures": failures, "hours": 3e6}}})
    data["functions"] = {"F": {"pfh": {"failures": failures, "hours": 3e6}}}
    found = sampled(data, 200_000, confidence=confidence)
    assert bound == close(stats.chi2.ppf(confidence, 2 * failures + 2) / 6e6, 1e-6)
    assert found.functions["F"].pfh.at_confidence == close(bound, 0.01)
    assert found.hazards["h"].frequency.at_confidence == close(bound * 8760, 0.01)


def test_one_device_in_many_places_takes_one_draw():
    """The mean of a square is exp(sigma^2) times the square of the mean."""
    device = {"lambda_du": lognormal(1e-7), "proof_test": "1 yr"}
    causes = {"c": {"frequency": 1, "layers": ["A", "B"]}}
    shared = lopa(causes, devices={"d": device}, subsystems={"A": {"device": "d"}, "B": {"device": "d"}})
    apart = lopa(causes, subsystems={"A": device, "B": device})
    point, factor = run(shared).hazards["h"].frequency, math.exp((math.log(3) / Z_95) ** 2)
    assert sampled(shared).hazards["h"].frequency.mean == close(point * factor, 0.05)
    assert sampled(apart).hazards["h"].frequency.mean == close(point, 0.03)


def test_hazards_that_are_sampled_apart_still_share_their_draws():
    data = lopa({"c": {"frequency": 1e-4, "layers": ["PSV"]}}, subsystems={"PSV": {"pfd": lognormal(0.01)}})
    data["hazards"]["twin"] = data["hazards"]["h"]
    found = sampled(data)
    assert found.tolerable == found.criteria[0].met == found.criteria[1].met
    assert near(found.tolerable, 0.5)


def test_unreachable_samples_count_as_the_worst():
    """The cause that passes the function uses up the limit in 40% of the samples."""
    bypass = {"frequency": {"distribution": "uniform", "low": 4e-7, "high": 1.4e-6}}
    data = lopa({"c": {"frequency": 1e-4, "layers": ["SIF"]}, "bypass": bypass}, functions=SIF)
    target = sampled(data).functions["SIF"].target
    assert (target.status, target.pfd, target.sil) == ("unreachable", None, None)
    assert near(target.chances["unreachable"], 0.4)
    assert target.spread.histogram.zeros == round(target.chances["unreachable"].value * SAMPLES)
    assert sampled(data, confidence=0.5).functions["SIF"].target.pfd == close(1e-3, 0.1)


def test_the_sil_follows_each_samples_demand_mode():
    """Up to 1/yr the target PFD is over 1e-2, SIL 1. Above it, the PFH is 1.2e-2 / 8760 h or 2 PFD / 10 yr: SIL 2."""
    causes = {"c": {"frequency": {"distribution": "uniform", "low": 0.5, "high": 1.5}, "layers": ["SIF"]}}
    found = sampled(lopa(causes, 1.2e-2, functions={"SIF": {"allocate": True, "proof_test": "10 yr"}}))
    target = found.functions["SIF"].target
    assert near(target.high_demand, 0.5)
    assert target.chances["sil-2"] == target.high_demand
    assert (target.sil, target.pfh) == (2, close(2 * 1.2e-2 / 1.2 / 87600, 0.01))


def test_a_sil_within_the_sampling_error_is_flagged():
    causes = {"c": {"frequency": lognormal(1e-3), "layers": ["SIF"]}}
    found = sampled(lopa(causes, functions=SIF), confidence=0.5, seed=2)
    assert not found.functions["SIF"].target.settled
    assert "Sampling error could change the SIL of SIF" in found.notes[0]


def test_draws_above_one_are_counted_and_taken_as_one():
    found = sampled({"format": 1, "functions": {"F": {"pfd": lognormal(0.2, 10)}}})
    expected = stats.norm.sf(math.log(5) / (math.log(10) / Z_95))
    assert found.inputs[0].above_one == close(expected * SAMPLES, 0.06)
    assert found.functions["F"].pfd.p95 == 1
    assert f"F pfd ({found.inputs[0].above_one:,})" in found.notes[0]


def test_a_given_target():
    pfd = {"distribution": "uniform", "low": 0, "high": 0.04}
    functions = {"F": {"pfd": pfd, "target": {"sil": 2}}, "G": {"pfd": pfd, "target": {"pfd": 0.03}}}
    found = sampled({"format": 1, "functions": functions})
    assert near(found.functions["F"].within_target, 0.25)
    assert near(found.functions["G"].within_target, 0.75)


def test_a_missing_design_leaves_the_verdict_open_and_gives_the_target():
    found = sampled(changed(example("subsea-separator"), {"subsystems.PL1.pfd": lognormal(0.1, 1.001)}), 1000)
    assert (found.tolerable, found.criteria[0].met, found.functions["SIF1"].within_target) == (None, None, None)
    assert found.functions["SIF1"].target.pfd == close(3.363070e-3, 1e-3)


def test_the_same_seed_gives_the_same_result_however_the_samples_are_cut_up(monkeypatch):
    result = run(example("uncertain"))
    first = simulate(result, 2000, seed=7)
    assert simulate(result, 2000, seed=7) == first != simulate(result, 2000, seed=8)
    monkeypatch.setattr(uncertainty, "batch_size", lambda model: 333)
    monkeypatch.setattr(uncertainty, "_KEPT_IN_MEMORY", 100)
    done = []
    assert simulate(result, 2000, seed=7, progress=done.append) == first
    assert len(done) == 7
    assert done == sorted(done)


def test_another_uncertain_figure_changes_no_draws():
    data = example("uncertain")
    more = data | {"subsystems": {"spare": {"pfd": lognormal(0.01)}, **data["subsystems"]}}
    assert sampled(more, 500).functions == sampled(data, 500).functions


def test_a_plain_run_says_what_stands_for_a_distribution():
    (finding,) = (each for each in run(example("uncertain")).findings if each.code == "point-estimate")
    assert "the mean for" in finding.message
    assert "the 70% upper bound of the field data for transmitter lambda_du" in finding.message
    assert "point-estimate" not in codes(run(example("tunnel")))


@pytest.mark.parametrize("model", MODELS)
def test_each_case_of_shared_tags_is_a_plain_run(model):
    data = bypassed(model)
    data["functions"]["trip"]["allocate"] = True
    data["subsystems"]["PT-B"]["lambda_du"] = 4e-7
    data["hazards"]["blockage"]["causes"]["c"] |= {"frequency": 3.0, "layers": ["vent", "trip"]}
    compare_with_plain_runs(data, 2, rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_tags_sampled_in_parts_give_the_plain_run(seed):
    data = loosely_tied(seed)
    for name, key in (("T1", "lambda_du"), ("V1", "beta")):
        value = data["subsystems"][name][key]
        data["subsystems"][name][key] = {"distribution": "uniform", "low": value, "high": value * (1 + 1e-10)}
    result = run(data)
    found = simulate(result, 100)
    assert {name: each.frequency.p50 for name, each in found.hazards.items()} == close(
        {name: each.frequency for name, each in result.hazards.items()}
    )
    for name, function in result.functions.items():
        sampled_pfh = found.functions[name].pfh
        assert found.functions[name].pfd.p50 == close(function.achieved.pfd)
        assert (sampled_pfh and sampled_pfh.p50) == (function.achieved.pfh and close(function.achieved.pfh))


def test_a_function_is_in_high_demand_by_all_its_hazards_together():
    """Each hazard alone is a low demand. In high demand, the demands that meet the bypass count in the PFH."""
    data = lopa({"c": {"frequency": 7.0, "layers": ["W", "F"]}}, 1)
    data["hazards"]["g"] = data["hazards"]["h"]
    data["subsystems"] = {
        "W": {"pfd": 0.1, "proof_test": "1 yr"},
        "V": {"proof_test": "1 yr", "bypass_per_year": "2 d"},
    }
    data["subsystems"]["V"]["lambda_du"] = {"distribution": "uniform", "low": 1e-7, "high": 1.0000000001e-7}
    result = run(data | {"functions": {"F": {"needs": ["V"], "target": {"sil": 2}}}})
    assert result.functions["F"].achieved.pfh == close(1e-7 + 1.4 * 48 / 8760**2, 0.01)
    assert simulate(result, 100).functions["F"].pfh.p50 == close(result.functions["F"].achieved.pfh)


def test_an_obstacle_leaves_the_chances_open():
    data = two_trips(tolerable=1)
    data["functions"]["vent"]["target"] = {"pfd": 0.5}
    data["subsystems"]["XV-3"] |= {"lambda_du": lognormal(1e-6), "useful_life": "10 yr"}
    found = sampled(data, 100)
    assert (found.tolerable, found.functions["vent"].within_target) == (None, None)
    assert {each.hazard: each.met and each.met.value for each in found.criteria} == {"loop": 1, "blockage": None}
    assert "the useful life of XV-3" in found.notes[0]
