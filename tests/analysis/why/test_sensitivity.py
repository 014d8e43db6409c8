"""Every figure of a sensitivity analysis is put back into the study, and must come out of a plain run."""

from dataclasses import replace

import pytest
from support.helpers import close, example, lopa, run
from support.varied import busy_study, hardware_study, plain_run

from silforge.analysis.why import sensitivity
from silforge.analysis.why.explanation import explain


def of_function(data, name):
    return explain(run(data), functions=[name], top=1).functions[name].sensitivity


def by_input(found):
    return {each.input: each for each in found.inputs}


def reading(data, kind, name, swing, value):
    """The figure, the SIL and the verdict of a plain run."""
    result = plain_run(data, {swing.input: f"{value!r} h" if swing.unit == "h" else value})
    if kind == "risk":
        own = [each for each in result.criteria if each.hazard in (name, None)]
        return max(each.as_designed / each.tolerable for each in own), None, result.hazards[name].met
    function = result.functions[name]
    if kind == "achieved":
        return function.achieved.pfd, (None, function.achieved.sil), function.target and function.target.met
    return function.target.pfd or 0.0, (function.target.status, function.target.sil), function.target.met


def check(data, name, found, swings):
    for swing in swings:
        assert reading(data, found.figure, name, swing, swing.low)[0] == close(swing.at_low, 1e-7)
        assert reading(data, found.figure, name, swing, swing.high)[0] == close(swing.at_high, 1e-7)
        base = reading(data, found.figure, name, swing, swing.value) if swing.switches else None
        for switch in (each for each in swing.switches if each.value > 1e-6 * swing.value):
            step = 1 + 3e-4 * (min(1, (1 - switch.value) / switch.value) if "coverage" in swing.input else 1)
            step = step if switch.direction == "above" else 1 / step
            near, far = (switch.value, switch.value * step) if switch.worse else (switch.value / step, switch.value)
            which, then = (2, switch.met) if switch.changes == "verdict" else (1, (switch.status, switch.sil))
            assert reading(data, found.figure, name, swing, near)[which] == base[which] != then
            assert reading(data, found.figure, name, swing, far)[which] == then


def test_lopa_in_closed_form():
    """The target is 1e-6 / (f * 0.1) = 2e-3: SIL 3 from f = 1e-2 up, and the design of 1.6e-3 fails past 6.25e-3."""
    functions = {"SIF": {"allocate": True, "pfd": 1.6e-3}}
    data = lopa({"c": {"frequency": 5e-3, "layers": ["PSV", "SIF"]}}, subsystems={"PSV": 0.1}, functions=functions)
    inputs = by_input(of_function(data, "SIF"))
    frequency = inputs["hazards.h.causes.c.frequency"]
    assert (frequency.at_low, frequency.at_high, frequency.elasticity) == close((4e-3, 1e-3, -1))
    assert [(s.direction, s.changes, s.worse, s.sil, s.value) for s in frequency.switches] == [
        ("below", "sil", False, 1, close(1e-3, 3e-4)),
        ("above", "sil", True, 3, close(1e-2, 3e-4)),
        ("above", "verdict", True, 2, close(6.25e-3)),
    ]
    assert inputs["criteria.safety.segments.Bad.tolerable"].elasticity == close(1)
    assert [(s.changes, s.value) for s in inputs["functions.SIF.pfd"].switches] == [("verdict", close(2e-3))]


def test_the_tunnel():
    data = example("tunnel")
    found = of_function(data, "ASE")
    assert found.value == close(2.095456989e-3)
    assert found.inputs[0].input == "hazards.fire.frequency"
    check(data, "ASE", found, found.inputs)


@pytest.mark.parametrize("seed", [1, 3])
def test_random_studies(seed):
    data = busy_study(seed)
    data["criteria"]["safety"]["applies_to"] = "hazard"
    why = explain(run(data), ["h0"], ["A", "F0"], top=1)
    for name, each in (*why.hazards.items(), *why.functions.items()):
        if found := each.sensitivity:
            check(data, name, found, found.inputs[seed % 3 :: 6])


@pytest.mark.parametrize(("name", "demand"), [("trip", "0.1/yr"), ("trip", "2/yr"), ("either", "0.5/yr")])
def test_hardware(name, demand):
    data = hardware_study("iec-61508-6", demand)
    found = of_function(data, name)
    interval = replace(by_input(found)["devices.valve.proof_test"], switches=())
    check(data, name, found, [interval, *[each for each in found.inputs if each.unit != "h"][::3]])


def test_the_longest_interval_in_closed_form():
    """A channel's PFD is lambda T / 2, and the target is 1e-2: T = 2e4 h."""
    subsystems = {"XV": {"lambda_du": 1e-6, "proof_test": "1 yr"}}
    functions = {"SIF": {"needs": ["XV"], "target": {"pfd": 1e-2}}}
    found = of_function({"format": 1, "subsystems": subsystems, "functions": functions}, "SIF")
    switches = by_input(found)["subsystems.XV.proof_test"].switches
    assert [(s.direction, s.value) for s in switches if s.changes == "verdict"] == [("above", close(2e4, 3e-4))]


def test_intervals_under_the_time_dependent_model():
    data = hardware_study("time-dependent", "0.8/yr") | {"common_cause": {}}
    found = of_function(data, "trip")
    check(data, "trip", found, found.inputs[:1])
    (switch,) = by_input(found)["subsystems.PT.proof_test"].switches
    verdicts = [
        plain_run(data, {"subsystems.PT.proof_test": f"{hours} h"}).functions["trip"].target.met
        for hours in (switch.value, switch.value + 730)
    ]
    assert (switch.value % 730, verdicts) == (0, [True, False])


def test_a_rate_can_lose_the_verdict_through_the_architecture():
    """PT's safe failure fraction falls under 60% at lambda_du = 1.8e-6 / 0.6 - 1.8e-6, long before its PFD matters."""
    swing = by_input(of_function(example("high-pressure-trip"), "trip"))["subsystems.PT.lambda_du"]
    assert [(s.direction, s.met, s.value) for s in swing.switches] == [("above", False, close(1.2e-6))]


def test_human_tasks_are_inputs():
    causes = {"slip": {"human": {"action": "nominal"}, "opportunities": 50, "layers": ["operator", "SIF"]}}
    subsystems = {"operator": {"human": {"diagnosis": "nominal"}}}
    inputs = by_input(of_function(lopa(causes, subsystems=subsystems, functions={"SIF": {"allocate": True}}), "SIF"))
    for path, value in {"subsystems.operator.human": 1e-2, "hazards.h.causes.slip.human": 1e-3}.items():
        assert (inputs[path].value, inputs[path].at_high) == close((value, 1e-3))
    assert inputs["hazards.h.causes.slip.opportunities"].at_low == close(4e-3)


def test_fatalities_and_limits_for_people_are_inputs():
    data = lopa({"c": {"frequency": 0.1, "layers": ["SIF"]}}, functions={"SIF": {"allocate": True}})
    data["criteria"]["safety"] = {"segments": {"Bad": {"fatalities": 4}}, "people": {"pll": 1e-3}}
    inputs = by_input(of_function(data, "SIF"))
    assert inputs["criteria.safety.segments.Bad.fatalities"].at_high == close(1e-3 / 0.8)
    assert inputs["criteria.safety.people.pll"].at_high == close(2e-3 / 0.4)


def test_a_coverage_moves_by_what_it_misses():
    data = lopa({"c": {"frequency": 1e-5, "layers": ["GD"]}}, subsystems={"GD": {"pfd": 0, "coverage": 0.96}})
    swing = by_input(explain(run(data)).hazards["h"].sensitivity)["subsystems.GD.coverage"]
    assert (swing.low, swing.high, swing.at_low, swing.at_high) == close((0.92, 0.98, 0.8, 0.2))
    assert [(s.direction, s.value) for s in swing.switches] == [("below", close(0.9))]


def test_what_is_not_tried_is_counted(monkeypatch):
    monkeypatch.setattr(sensitivity, "_MOST_WORK", 600)
    found = of_function(example("tunnel"), "ASE")
    assert 0 < found.left_out < 17


def voted(model, **more):
    """A trip whose 1oo2 shares a transmitter with the control loop."""
    item = {"lambda_du": 1e-6, "proof_test": "1 yr", "type": "A"}
    subsystems = {"A": item | {"bypass_per_test": "4 h"}, "B": item | more}
    subsystems["V"] = {"vote": "1oo2", "of": ["A", "B"], "beta": 0.05, "bypass_per_year": "2 h"}
    causes = {"loop": {"frequency": 0.01, "fails": ["B"], "layers": ["F"]}}
    causes["c"] = {"frequency": 0.1, "count": 4, "layers": ["F"]}
    functions = {"F": {"needs": ["V"], "target": {"pfd": 2e-3}, "bypass_per_year": "1 h"}}
    return lopa(causes, 1e-3, subsystems=subsystems, functions=functions, settings={"hardware_model": model})


@pytest.mark.parametrize("model", ["iec-61508-6", "time-dependent"])
def test_every_key_of_a_vote_is_varied(model):
    data = voted(model)
    found = explain(run(data), ["h"], top=1).hazards["h"].sensitivity
    places = ["A.lambda_du", "B.lambda_du", "V.beta", "A.bypass_per_test", "V.bypass_per_year", "B.proof_test"]
    places = [*(f"subsystems.{each}" for each in places), "functions.F.bypass_per_year"]
    inputs = by_input(found)
    check(data, "h", found, [replace(inputs[place], switches=()) for place in places])
    count = inputs["hazards.h.causes.c.count"]
    check(data, "h", found, [replace(count, switches=())])
    (switch,) = count.switches
    assert [reading(data, "risk", "h", count, switch.value + more)[2] for more in (0, 1)] == [True, False]


def test_a_safe_rate_can_lose_the_verdict_through_spurious_trips():
    data = lopa({}, subsystems={"A": {"lambda_du": 1e-7, "lambda_s": 1e-6, "proof_test": "1 yr"}})
    functions = {"F": {"needs": ["A"], "target": {"pfd": 0.05}, "max_spurious_trips": 0.02}}
    data |= {"hazards": {}, "functions": functions}
    found = of_function(data, "F")
    swing = by_input(found)["subsystems.A.lambda_s"]
    assert [(each.value, each.met) for each in swing.switches] == [(close(0.02 / 8760, 0.01), False)]
    check(data, "F", found, [swing])


def test_no_input_but_a_lifetime_lifts_an_obstacle():
    data = voted("iec-61508-6", useful_life="10 yr")
    why = explain(run(data), ["h"], ["F"], top=1)
    for found in (why.hazards["h"].sensitivity, why.functions["F"].sensitivity):
        passing = [(swing.input, each.value) for swing in found.inputs for each in swing.switches if each.met]
        passing = [each for each in passing if each[0] != "subsystems.B.useful_life" or each[1] != close(219_000, 3e-4)]
        assert passing == []
        assert [each.met for each in by_input(found)["subsystems.B.useful_life"].switches] == [True]


def test_a_rate_loses_the_architecture_beside_a_limit_on_spurious_trips():
    item = {"lambda_du": 2.5e-7, "lambda_dd": 2e-6, "lambda_s": 5e-7, "mttr": "8 h", "proof_test": "1 yr", "type": "B"}
    functions = {"F": {"needs": ["A"], "target": {"sil": 2}, "max_spurious_trips": 0.1}}
    data = lopa({}, subsystems={"A": item}, settings={"route": "1H"}) | {"hazards": {}, "functions": functions}
    found = of_function(data, "F")
    swing = by_input(found)["subsystems.A.lambda_du"]
    assert [each.value for each in swing.switches if each.changes == "verdict"] == [close(2.5e-6 / 9, 3e-4)]  # SFF 90%
    check(data, "F", found, [swing])


def test_a_verdict_is_lost_where_the_order_of_bypasses_begins_to_matter():
    item = {"lambda_du": 2e-6, "proof_test": "1 yr"}
    subsystems = {"A": item | {"bypass_per_test": "48 h"}, "B": item}
    data = lopa({"c": {"frequency": 0.1, "layers": ["A", "B"]}}, 3e-5, subsystems=subsystems)
    found = explain(run(data), ["h"], top=1).hazards["h"].sensitivity
    swings = [by_input(found)[place] for place in ("hazards.h.causes.c.frequency", "subsystems.A.bypass_per_test")]
    assert [[each.met for each in swing.switches] for swing in swings] == [[None], [None]]
    check(data, "h", found, swings)
