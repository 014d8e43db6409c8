"""Verification through the whole product, from study to result."""

import json
import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from support import markov
from support.hardware_studies import CHANNEL, OVER_TIME, analysed, close, found, two_layers

import silforge
from silforge.analysis.exhibits.working import working
from silforge.analysis.quantify.input_values import InputValues
from silforge.methods.printing import figure

EXAMPLE = Path(__file__).parents[3] / "examples" / "high-pressure-trip.yaml"
PAIR = {**CHANNEL, "vote": "1oo2", "beta": "5%"}


def test_the_high_pressure_trip():  # second-hand
    result = silforge.analyse(silforge.load(EXAMPLE))
    printed = {"PT": "2.36e-4", "AI": "6.97e-7", "CPU": "5.34e-7", "DO": "6.68e-7", "XV": "1.05e-3"}
    assert {name: figure(result.subsystems[name].pfd) for name in printed} == printed
    trip, verified = result.functions["trip"], result.verification.functions["trip"]
    assert (figure(trip.achieved.pfd), trip.achieved.sil, trip.target.met) == ("1.29e-3", 2, True)
    assert verified.limits == {"pfd": 2, "architecture": 2}
    assert verified.parts["XV"].share == close(1.05e-3 / 1.29e-3, 5e-3)
    pairs = 6 * 0.9e-6**2 * (8 + 4380 * 5 / 13) + 6 * 8.82e-7**2 * (8 + 4380 * 7.06 / 893.06)  # in PT and in AI
    assert verified.spurious_trips_per_yr == close(8760 * (1e-7 + 1.8e-8 + 2.6e-6 + 1.8e-6 + 2e-6 + pairs), 1e-4)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["verification"]["subsystems"]["PT"][
        "sff"
    ] == close(18 / 23)


@pytest.mark.parametrize(
    "rates",
    [
        {"lambda_total": "1e-5", "safe_fraction": "50%", "diagnostic_coverage": "60%"},
        {"lambda_d": "5000 FIT", "diagnostic_coverage": 0.6, "lambda_s": 5e-6},
        {"lambda_du": "0.01752/yr", "lambda_dd": 3e-6, "lambda_sd": 4e-6, "lambda_su": 1e-6},
    ],
)
def test_every_way_to_give_rates(rates):  # computed
    verified = analysed({"A": {**rates, "proof_test": "1 yr", "mttr": "8 h"}}).verification.subsystems["A"]
    assert (verified.formula.pfd, verified.sff) == close((2e-6 * 4388 + 3e-6 * 8, 0.8))


def test_field_data_takes_the_70_percent_bound():  # computed
    result = analysed({"A": {**CHANNEL, "lambda_du": {"failures": 2, "hours": "3e6 h"}}})
    assert result.subsystems["A"].pfd == close(1.205189e-6 * 4380)


def test_a_device_serves_many_and_the_nearer_entry_wins():
    subsystems = {
        "A": {"device": "valve"},
        "B": {"device": "valve", "proof_test": "6 months"},
        "C": {"vote": "2oo2", "proof_test": "2 yr", "channels": ["valve", {"device": "valve", "proof_test": "3 yr"}]},
    }
    for rate in (1e-6, 3e-6):
        result = analysed(subsystems, devices={"valve": {**CHANNEL, "lambda_du": rate}})
        assert [each.pfd for each in result.subsystems.values()] == close([rate * 4380 * n for n in (1, 0.5, 5)])


def test_pds_multiplies_the_common_part():  # computed
    plain, scaled = (
        analysed({"A": {**PAIR, "vote": "2oo3", "beta_multiplier": kind}}).subsystems["A"].pfd
        for kind in ("none", "PDS")
    )
    assert scaled - plain == close(0.05 * 2e-6 * 4380)


def test_1oo2d_is_its_markov_model_under_both_settings():  # computed
    given = {**PAIR, "vote": "1oo2D", "lambda_dd": 6e-6, "lambda_s": 4e-6, "mttr": "8 h", "mrt": "0 h"}
    channel = {"du": 2e-6, "dd": 6e-6, "sd": 3e-6, "mttr": 8, "test": 8760}
    result = analysed({"A": given})
    expected = markov.voted(1, [channel] * 2, 8760, 0.05, 0.05, comparison=0.98)
    assert (result.subsystems["A"].pfd, result.subsystems["A"].pfh) == close(expected, 1e-4)
    assert found(result, "comparison-assumed") == ["subsystems.A"]


@pytest.mark.parametrize(
    ("first_test", "expected", "met"), [("0 h", 1.009833e-4, False), ("6 months", 6.328012e-5, True)]
)
def test_layers_are_averaged_over_time(first_test, expected, met):  # computed
    result = two_layers(CHANNEL, {**CHANNEL, "first_test": first_test}, settings=OVER_TIME)
    assert (result.hazards["H"].frequency, result.tolerable) == (close(expected), met)


def test_layers_whose_intervals_do_not_divide():  # computed
    result = two_layers(CHANNEL, {**CHANNEL, "proof_test": "7 months", "first_test": "1000 h"}, settings=OVER_TIME)
    pfd, _ = markov.voted(1, [{"du": 2e-6, "test": 8760}, {"du": 2e-6, "test": 5110, "first": 1000}], 61320)
    assert result.hazards["H"].frequency == close(pfd, 1e-4)


def test_the_default_model_gives_layers_tested_on_the_same_day_no_credit():  # computed
    hazard = two_layers(CHANNEL, CHANNEL).hazards["H"]
    assert (hazard.frequency, hazard.frequency_by_formula, hazard.met) == (close(1.009833e-4), close(8.76e-3**2), False)
    assert two_layers(CHANNEL, {**CHANNEL, "first_test": "6 months"}).hazards["H"].frequency == close(8.76e-3**2)


def test_common_cause_between_layers_takes_the_rate_form():  # computed
    second = {**PAIR, "lambda_du": 4e-6, "proof_test": "6 months"}
    result = two_layers(PAIR, second, common_cause={"both": {"members": ["A", "B"], "beta": "2%"}})
    common, (a, b) = 0.02 * 2e-6 * 6570 / 2, (each.pfd for each in result.subsystems.values())
    assert result.hazards["H"].frequency_by_formula == close(common + (a - common) * (b - common) / (1 - common))
    assert result.hazards["H"].frequency >= result.hazards["H"].frequency_by_formula


def test_common_cause_between_layers_counts_detected_failures():  # computed
    channel = {**CHANNEL, "lambda_du": 1e-9, "lambda_dd": 1e-5, "mttr": "72 h", "on_detected": "continue"}
    result = two_layers(channel, channel, common_cause={"both": {"members": ["A", "B"], "beta": 0.1}})
    pfd = 1e-9 * (4380 + 72) + 1e-5 * 72
    assert result.hazards["H"].frequency == close(0.1 * pfd + (0.9 * pfd) ** 2 / (1 - 0.1 * pfd))


def test_common_cause_between_layers_over_time_matches_a_voted_pair():  # computed
    groups = {"both": {"members": ["A", "B"], "beta": "10%"}}
    result = two_layers(CHANNEL, CHANNEL, common_cause=groups, settings=OVER_TIME)
    pfd, _ = markov.voted(1, [{"du": 2e-6, "test": 8760}] * 2, 8760, beta=0.1)
    assert result.hazards["H"].frequency == close(pfd, 1e-9)


def test_peak_and_time_in_each_band():  # computed
    curve = analysed({"A": CHANNEL}, {}).verification.functions["F"].over_time
    reached = [1.0, *(-math.log1p(-edge) / 2e-6 / 8760 for edge in (1e-2, 1e-3, 1e-4)), 0.0]
    assert curve.peak == close(-math.expm1(-2e-6 * 8760))
    assert curve.time_in_sil == close((0.0, *-np.diff(reached)), 1e-3)
    assert curve.pfd[1:] == close([-math.expm1(-2e-6 * time) for time in curve.times_h[1:]])


def test_a_long_curve_is_thinned_and_keeps_its_peak():
    valve = {**CHANNEL, "partial_stroke": "1 day", "partial_stroke_coverage": 0.5, "proof_test_coverage": 0.9}
    curve = analysed({"A": {**valve, "overhaul": "10 yr"}}).verification.subsystems["A"].over_time
    assert len(curve.pfd) <= 1200
    assert max(curve.pfd) == curve.peak == close(-math.expm1(-2e-6 * (0.5 * 24 + 0.4 * 8760 + 0.1 * 87600)))


@pytest.mark.parametrize("model", ["iec-61508-6", "time-dependent"])
@pytest.mark.parametrize("needs", ["A and B and C", "A or B", "(A or B) and C", "atleast(2, A, B, C)"])
@pytest.mark.parametrize("rounding", ["none", "significant-figure"])
def test_the_model_that_decides_gives_the_achieved_figure(model, needs, rounding):
    result = analysed(
        {"A": PAIR, "B": {**CHANNEL, "proof_test": "9 months", "mttr": "3 days"}, "C": {"pfd": 1.5e-4}},
        {"needs": needs},
        common_cause={"both": {"members": ["A", "B"], "beta": "1%"}},
        settings={"hardware_model": model, "rounding": rounding},
    )
    verified = result.verification.functions["F"]
    judged = max(verified.time_dependent.pfd, verified.formula.pfd if model == "iec-61508-6" else 0)
    assert judged == close(result.functions["F"].achieved.pfd, 1e-8)
    assert sum(part.share for part in verified.parts.values()) == close(1)


@pytest.mark.parametrize(("k", "needs", "beta"), [(1, "A or B", 0), (2, "atleast(2, A, B, C)", 0), (1, "A or B", 0.1)])
def test_the_pfh_of_redundant_subsystems(k, needs, beta):  # computed
    groups = {"both": {"members": ["A", "B"], "beta": beta}} if beta else {}
    result = analysed(dict.fromkeys("ABC", CHANNEL), {"needs": needs}, common_cause=groups, settings=OVER_TIME)
    _, pfh = markov.voted(k, [{"du": 2e-6, "test": 8760}] * (k + 1), 8760, beta=beta)
    assert pfh * (1 - 1e-6) <= result.functions["F"].achieved.pfh <= pfh * (1.04 if beta else 1 + 1e-6)


def test_high_demand_is_judged_by_the_pfh():
    sensor = {**CHANNEL, "proof_test": "1 month", "type": "A", "lambda_s": 1e-4}
    low, high = (analysed({"A": sensor}, {"demand": demand, "target": {"sil": 2}}) for demand in (1, 1.01))
    assert (low.functions["F"].achieved.sil, low.passed) == (3, True)
    assert (high.verification.functions["F"].limited_by, high.functions["F"].achieved.sil) == (("pfh",), 1)
    assert not high.passed


def test_running_on_after_detection_counts_in_the_pfh():
    result = analysed({"A": {**CHANNEL, "lambda_dd": 1e-5, "mttr": "8 h", "on_detected": "continue"}})
    assert result.subsystems["A"].pfh == close(1.2e-5)


def test_the_band_without_the_target_pfd_is_a_miss():
    function = analysed({"A": {**CHANNEL, "type": "A", "lambda_s": 1e-5}}, {"target": {"pfd": 5e-3}}).functions["F"]
    assert (function.achieved.sil, function.target.sil, function.target.met) == (2, 2, False)


GOOD = {"lambda_du": "10 FIT", "lambda_s": "40 FIT", "proof_test": "1 yr", "type": "B"}


@pytest.mark.parametrize(
    ("changes", "function", "sil", "limited_by"),
    [
        ({}, {}, 1, "architecture"),
        ({"type": "a"}, {}, 2, "architecture"),
        ({"vote": "2oo3", "beta": 0.1}, {}, 2, "architecture"),
        ({}, {"route": "Route 2H"}, 0, "architecture"),
        ({}, {"route": "IEC 61511"}, 2, "architecture"),
        ({}, {"route": "iec-61511", "mode": "high"}, 1, "architecture"),
        ({"type": "A", "systematic_capability": "SC 1"}, {}, 1, "systematic-capability"),
    ],
)
def test_the_lowest_limit_sets_the_sil(changes, function, sil, limited_by):
    result = analysed({"A": {**GOOD, **changes}}, {**function, "target": {"sil": 3}})
    assert (result.functions["F"].achieved.sil, result.verification.functions["F"].limited_by) == (sil, (limited_by,))
    assert not result.passed
    assert "functions.F" in found(result, "sil-limited")


@pytest.mark.parametrize(
    ("needs", "architecture", "capability"),
    [
        ("A and B", 1, 1),
        ("A or B", 2, 2),
        ("A or B or C", 3, 3),
        ("atleast(2, A, B, C)", 2, 2),
        ("(A and C) or (B and C)", 1, 2),
    ],
)
def test_limits_follow_the_logic(needs, architecture, capability):
    parts = {name: {**GOOD, "systematic_capability": level} for level, name in enumerate("ABC", start=1)}
    limits = analysed(parts, {"needs": needs}).verification.functions["F"].limits
    assert (limits["architecture"], limits["systematic-capability"]) == (architecture, capability)


def test_the_numbers_in_the_working_give_its_values():
    valve = {**PAIR, "lambda_dd": 1e-6, "mttr": "8 h", "proof_test_coverage": 0.9, "overhaul": "10 yr"}
    valve |= {"partial_stroke": "1 month", "partial_stroke_coverage": 0.5}
    for vote, detected in product(("1oo1", "2oo2", "1oo2", "2oo4"), ("trip", "continue")):
        result = analysed({"A": {**valve, "vote": vote, "on_detected": detected, "beta_multiplier": "pds"}})
        steps = working(result.verification.groups["A"])
        worked = [step for step in steps if step.numbers]
        assert [eval(step.numbers.replace("×", "*")) for step in worked] == close([s.value for s in worked], 2e-3)
        assert [step.value for step in steps[-2:]] == close([result.subsystems["A"].pfd, result.subsystems["A"].pfh])


@pytest.mark.parametrize("model", ["iec-61508-6", "time-dependent"])
def test_draws_pass_through(model):
    study = analysed({"A": {**PAIR, "staggered": True}}, settings={"hardware_model": model}).study
    rates = np.array([1e-7, 2e-6, 1e-5])

    def read(value):
        return rates if value is study.subsystems["A"].lambda_du else value

    alone = [
        analysed({"A": {**PAIR, "staggered": True, "lambda_du": rate}}, {}, settings={"hardware_model": model})
        for rate in rates.tolist()
    ]
    assert list(InputValues(study, read).pfd("A")) == close([each.functions["F"].achieved.pfd for each in alone])


@pytest.mark.parametrize("needs", ["A or M", "A or (M and N)", "atleast(2, A, M, N)", "A and (M or N)"])
def test_a_back_up_given_as_a_pfd_lifts_no_limit(needs):
    parts = {"A": {**CHANNEL, "type": "A", "systematic_capability": 2}, "M": {"pfd": 0.01}, "N": {"pfd": 0.01}}
    result = analysed(parts, {"needs": needs, "target": {"sil": 3}})
    limits = result.verification.functions["F"].limits
    assert (limits["architecture"], limits["systematic-capability"], result.passed) == (1, 2, False)


def test_systematic_capability_is_explained_without_hardware():
    result = analysed({"A": {"pfd": 1e-4, "systematic_capability": 1}, "B": {"pfd": 1e-4}}, {"target": {"sil": 3}})
    assert result.functions["F"].achieved.sil == 1
    assert found(result, "sil-limited") == found(result, "limits-not-assessed") == ["functions.F"]


def channel_mean(rate, interval_h):
    return 1 + math.expm1(-rate * interval_h) / (rate * interval_h)


def test_a_daily_test_beside_long_intervals_flatters_no_function():  # computed
    intervals_h = {"A": 87600, "B": 61320, "C": 24}
    parts = {name: {"lambda_du": 3e-7, "proof_test": f"{hours} h"} for name, hours in intervals_h.items()}
    times = np.arange(0.5, 70 * 8760)
    exact = -np.expm1(-3e-7 * sum(times % hours for hours in intervals_h.values())).mean()
    assert exact <= analysed(parts, {}).verification.functions["F"].time_dependent.pfd <= 1.01 * exact


@pytest.mark.parametrize("intervals_h", [(87600, 19523.1, 24.1), (70265.4, 3.4, 179.7), (8760, 3141.59, 5003.7)])
def test_a_cut_cycle_errs_on_the_safe_side(intervals_h):  # computed
    """Intervals with no common measure drift through all phases, so the product of the means is exact."""
    channels = [{"lambda_du": 1e-6, "proof_test": f"{hours} h"} for hours in intervals_h]
    parts = {**dict(zip("ABC", channels, strict=True)), "V": {"vote": "1oo3", "beta": 0, "channels": channels}}
    result = analysed(parts, {"needs": "A or B or C"}, settings=OVER_TIME)
    exact = math.prod(channel_mean(1e-6, hours) for hours in intervals_h)
    for pfd in (result.subsystems["V"].pfd, result.verification.functions["F"].time_dependent.pfd):
        assert exact <= pfd <= 1.02 * exact


def test_a_tested_layer_given_as_a_pfd_rises_and_falls_beside_hardware():  # computed
    tested, x = {"pfd": 0.01, "proof_test": "1 yr"}, 2e-6 * 8760
    together = 0.02 * (0.5 - (1 - (1 + x) * math.exp(-x)) / x**2)  # the mean of 0.02 u (1 - exp(-x u)) over u
    assert two_layers(tested, CHANNEL, settings=OVER_TIME).hazards["H"].frequency == close(together)
    assert two_layers(tested, {"pfd": 0.01}, settings=OVER_TIME).hazards["H"].frequency == close(1e-4)


def test_a_late_first_test_counts():  # computed
    result = analysed({"A": {**CHANNEL, "first_test": "3 yr"}}, {})
    life = (3 * channel_mean(2e-6, 3 * 8760) + 22 * channel_mean(2e-6, 8760)) / 25
    assert result.functions["F"].achieved.pfd == close(life)


def test_the_default_model_takes_the_higher_pfh():  # second-hand: the Markov model of Omeiri, Innal and Liu
    vote = {"vote": "2oo3", "beta": 0, "lambda_du": 2e-6, "lambda_dd": 3e-6, "mttr": "8 h", "proof_test": "4380 h"}
    result = analysed({"A": vote}, {"mode": "high"})
    assert result.subsystems["A"].pfh == close(5.304e-8)
    assert 1.299e-7 <= result.functions["F"].achieved.pfh <= 1.299e-7 * 1.01


def test_lying_failed_lowers_no_pfh_in_high_demand():
    result = analysed({"A": {"lambda_du": 1.05e-6, "proof_test": "20 yr"}}, {"mode": "high"}, settings=OVER_TIME)
    assert (result.functions["F"].achieved.pfh, result.functions["F"].achieved.sil) == (close(1.05e-6), 1)


def test_tests_that_drift_apart_earn_no_more_than_in_a_plants_life():  # computed
    times = np.arange(0.5, 25 * 8760)
    life = (np.expm1(-2e-6 * (times % 8760)) * np.expm1(-2e-6 * (times % 8736))).mean()
    result = two_layers(CHANNEL, {**CHANNEL, "proof_test": "52 weeks"}, settings=OVER_TIME)
    assert result.hazards["H"].frequency == close(life, 1e-4)


def test_spurious_trips():  # computed
    def per_h(**keys):
        channel = {**CHANNEL, "lambda_dd": 4e-6, "lambda_sd": 2e-6, "lambda_su": 1e-6, "mttr": "8 h", **keys}
        return analysed({"A": channel}).verification.subsystems["A"].spurious_trips_per_yr / 8760

    assert per_h(vote="1oo2", beta=0.1) == close(6e-6, 1e-9)
    assert per_h(on_detected="trip") == close(7e-6, 1e-9)
    # With no trip yet, one of three channels already votes with a chance of 3q / (1 + 2q), and two can join it.
    q = -math.expm1(-2.7e-6 * 8)
    assert per_h(vote="2oo3", beta=0.1, lambda_sd=3e-6, lambda_su=0) == close(6 * 2.7e-6 * q / (1 + 2 * q) + 3e-7, 1e-9)
    q = -np.expm1(-0.9 * (2e-6 * 8 + 1e-6 * (np.arange(0.5, 8760) + 8)))
    assert per_h(vote="2oo3", beta=0.1) == close((6 * 2.7e-6 * q / (1 + 2 * q)).mean() + 3e-7, 1e-9)
    q = -math.expm1(-6e-6 * 8)
    assert per_h(vote="1oo2D", beta=0, on_detected="trip") == close(2e-6 + 2 * 6e-6 * q / (1 + q), 1e-9)
