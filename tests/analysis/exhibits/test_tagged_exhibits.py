"""Sweeps, trees, state tables and the working, for studies of tags."""

import pytest
from support.helpers import close, lopa, run
from support.tagged import MODELS, bypassed, two_trips
from support.varied import plain_run

from silforge.analysis.exhibits.charts import shared_in, sweep
from silforge.analysis.exhibits.states import state_tables
from silforge.analysis.exhibits.trees import event_tree, fault_tree
from silforge.analysis.exhibits.working import subsystem_working

ITEM = {"lambda_du": 1e-6, "proof_test": "1 yr"}


@pytest.mark.parametrize("model", MODELS)
def test_a_point_of_a_sweep_is_a_plain_run_with_the_rates_scaled(model):
    data = two_trips(model)
    result = run(data)
    rates = {}
    for tag in result.structure.tags(["trip"]):
        given = data["devices"].get(data["subsystems"][tag].get("device"), data["subsystems"][tag])
        rates |= {f"subsystems.{tag}.{key}": given[key] / 10 for key in ("lambda_du", "lambda_dd") if key in given}
    plain, found = plain_run(data, rates), sweep(result, "trip")
    point = found.pfds.index(close(plain.functions["trip"].achieved.pfd, 1e-6))
    for name, hazard in plain.hazards.items():
        assert found.segments[name]["safety"]["Fatal"][point] == close(hazard.frequency, 1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_the_states_of_shared_tags_add_up_to_the_result(model):
    result = run(bypassed(model))
    for table in state_tables(result):
        fatal = table.frequencies["safety"][table.segments["safety"] == "Fatal"]
        assert fatal.sum() == close(result.hazards[table.hazard].frequency)
        assert {"PT-B", "high", "legs"} <= table.works.keys() and "XV-1" not in table.works


def test_mitigation_tested_on_one_day_is_no_kinder_in_a_tree_or_a_table():
    data = lopa({"c": {"frequency": 1}}, subsystems={"A": ITEM, "B": ITEM})
    data["criteria"]["safety"]["segments"]["Mild"] = {"tolerable": 2}
    data["hazards"]["h"]["consequences"]["safety"] = {"Bad": "not A and not B", "Mild": "otherwise"}
    result = run(data)
    bad = result.hazards["h"].consequences["safety"]["Bad"].as_designed
    assert bad == close(4 / 3 * 4.38e-3**2, 0.01)
    assert event_tree(result, "h", "safety", "c").start.branches[1].branches[1].frequency == close(bad)
    (table,) = state_tables(result)
    assert table.frequencies["safety"][table.segments["safety"] == "Bad"].sum() == close(bad)


def test_a_fault_tree_opens_votes():
    leaves = {leaf.label: leaf.pfd for leaf in fault_tree(run(bypassed()), "trip").leaves()}
    assert {"PT-A", "PLC", "SOV-2", "legs (common cause)"} <= leaves.keys()
    assert leaves["high (bypassed)"] == close(2 / 8760)
    assert leaves["high (common cause)"] == close(0.05 * (5e-7 * (4380 + 72) + 2e-6 * 72), 1e-4)


def test_shared_tags_tie_the_parts_of_a_bowtie():
    result = run(two_trips())
    assert shared_in(result, "blockage") == {"PT-A": ["trip", "vent"], "PLC": ["trip", "vent"]}
    assert shared_in(result, "loop") == {"PT-A": ["PT-A", "trip"]}


def test_the_numbers_of_the_working_give_its_figures():
    result = run(bypassed())
    for name, verified in result.verification.subsystems.items():
        steps = {step.symbol: step for step in subsystem_working(result, name)}
        assert (steps["PFD"].value, steps["PFH"].value) == close((verified.formula.pfd, verified.formula.pfh))
        for step in (step for step in steps.values() if step.numbers):
            assert eval(step.numbers.replace("×", "*").replace("−", "-")) == close(step.value, 2e-3)
    assert "λ_DU of the chain SOV-1 + XV-1" in [step.symbol for step in subsystem_working(result, "legs")]
