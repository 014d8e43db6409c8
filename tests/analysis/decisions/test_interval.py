"""The longest proof-test interval."""

import copy
import random

import pytest
from support.helpers import close, command, example, lopa, run
from support.small_plants import small_plant

from silforge.analysis.decisions.interval import longest_intervals
from silforge.analysis.decisions.watch import Watches
from silforge.analysis.revisions.comparison import criterion_changes, function_changes
from silforge.analysis.variation.estimates import Estimate
from silforge.analysis.variation.substudies import Substudies
from silforge.formats.examples import example_path

DAY, MONTH = 24, 730


def single(target=None, **keys):
    subsystems = {"V": {"lambda_du": 1e-6, "proof_test": "1 yr", **keys}}
    return {
        "format": 1,
        "subsystems": subsystems,
        "functions": {"F": {"needs": "V", "target": target or {"pfd": 5e-3}}},
    }


def longest(data, name="F"):
    return longest_intervals(run(data), [name])[name].together


def at(data, blocks, hours):
    data = copy.deepcopy(data)
    for block in blocks:
        data["subsystems"][block]["proof_test"] = f"{hours} h"
    return run(data)


def test_one_channel_against_its_formula():
    found = longest(single())
    assert found.longest_h == 2 * 5e-3 / 1e-6 // DAY * DAY
    assert found.pfd == close(1e-6 * found.longest_h / 2)


def test_a_sil_asks_for_a_pfd_inside_its_band():
    assert longest(single({"sil": 2}, lambda_du=2e-2 / 24000)).longest_h == 24000 - DAY


def test_every_interval_holds_when_put_back_and_one_day_more_does_not():
    data = example("trip-options")
    found = longest_intervals(run(data))["trip"]
    assert [each.status for each in (found.together, *found.alone)] == ["found", "none", "found"]
    for each in (found.together, found.alone[1]):
        assert at(data, each.subsystems, each.longest_h).passed
        assert not at(data, each.subsystems, each.longest_h + DAY).passed


def test_another_user_of_the_subsystem_is_not_let_down():
    data = single()
    data["functions"]["G"] = {"needs": "V", "target": {"pfd": 4.5e-3}}
    assert (longest(data).longest_h, longest(data).limited_by) == (9000, "the target of G")


def test_a_channel_with_an_interval_of_its_own_follows():
    own = single({"pfd": 5e-4}, vote="1oo2", beta=0.05, channels=[{"proof_test": "1 month"}, {"lambda_du": 1e-6}])
    plain = single({"pfd": 5e-4}, vote="1oo2", beta=0.05)
    assert (longest(own).longest_h, longest(own).as_designed_h) == (longest(plain).longest_h, None)


@pytest.mark.parametrize(
    ("data", "status", "hours"),
    [
        (single({"pfd": 0.5}), "unlimited", 87600),
        (single({"pfd": 0.5}, overhaul="4 yr"), "found", 4 * 8760),
        (single({"pfd": 1e-6}), "none", None),
        (single({"sil": 4}, lambda_du=1e-9), "none", None),
    ],
)
def test_the_ends_of_the_search(data, status, hours):
    assert (longest(data).status, longest(data).longest_h) == (status, hours)


def test_a_missing_figure_leaves_it_open():
    data = single()
    data["subsystems"]["X"] = {}
    data["functions"]["F"]["needs"] = ["V", "X"]
    assert longest(data).status == "undetermined"


def test_staggered_tests_are_not_monotone():
    """Against a yearly test half a year away, 12 months gives 5/6 of the product of the means, and 11 months 11/12."""
    valve = {"lambda_du": 1e-6, "proof_test": "1 yr"}
    data = lopa(
        {"c": {"frequency": 1, "layers": ["W", "F"]}},
        0.86 * 4.38e-3**2,
        subsystems={"V": valve, "W": valve | {"first_test": "6 months"}},
        functions={"F": {"needs": "V", "allocate": True}},
        settings={"hardware_model": "time-dependent"},
    )
    assert [at(data, "V", months * MONTH).passed for months in (10, 11, 12, 13)] == [True, False, True, False]
    found = longest(data)
    assert (found.longest_h, found.also_h) == (10 * MONTH, (12 * MONTH,))


def test_the_command():
    assert "89 days (over 2 months)" in command("optimise", example_path("trip-options"), "--function", "trip").stdout
    done = command("optimise", example_path("trip-options"), "--function", "tirp")
    assert done.exit_code == 2 and 'Did you mean "trip"?' in done.stderr


def plant(seed):
    """Four trips on one controller, some of them helping each other."""
    pick = random.Random(seed).choice
    tested = {"proof_test": "1 yr"}
    subsystems = {f"V{n}": {"lambda_du": pick([2e-7, 1e-6]), **tested} for n in range(4)}
    subsystems["PLC"] = pick([{"pfd": 1e-4}, {"lambda_du": 1e-7, **tested}])
    functions = {f"F{n}": {"needs": [f"V{n}", "PLC"], "allocate": True} for n in range(4)}
    functions["F3"]["allocate"] = pick([True, {"V3": 0.5, "PLC": 0.5}])
    hazards = {}
    for n in range(4):
        layers = dict.fromkeys([f"F{n}", f"F{pick([n, n, n, (n + 1) % 4])}"])
        causes = {"c": {"frequency": pick([0.01, 0.02, 0.1]), "layers": list(layers)}}
        hazards[f"h{n}"] = {"causes": causes, "consequences": {"safety": "Bad"}}
    criteria = {"safety": {"segments": {"Bad": {"tolerable": 1e-4}}}}
    return {"format": 1, "criteria": criteria, "subsystems": subsystems, "functions": functions, "hazards": hazards}


@pytest.mark.parametrize("seed", range(6))
def test_a_search_among_the_neighbours_agrees_with_one_in_the_whole_study(seed, monkeypatch):
    def hours():
        found = longest_intervals(result, ["F0", "F2"]).values()
        return [(each.status, each.longest_h) for function in found for each in (function.together, *function.alone)]

    result = run(plant(seed))
    near = hours()
    everything = {(section, name) for section in ("hazards", "functions") for name in getattr(result.study, section)}
    monkeypatch.setattr(Substudies, "tied_to", lambda *_: everything)
    monkeypatch.setattr(Estimate, "suits", lambda _: False)
    assert near == hours()


def test_a_shared_subsystem_ties_its_users_only_when_it_changes():
    data = single()
    data["functions"]["G"] = data["functions"]["F"]
    watches = Watches(run(data))
    assert list(watches.of_function("F").functions) == ["F"]
    assert [list(each.functions) for each in watches.of_tag("V")] == [["F"], ["G"]]


@pytest.mark.parametrize(("seed", "model"), [(3, "iec-61508-6"), (3, "time-dependent")])
def test_on_a_plant_each_interval_holds_in_a_plain_run_and_the_next_does_not(seed, model):
    def loses(blocks, hours, name):
        after = at(data, blocks, hours)
        lost = [*criterion_changes(result, after), *function_changes(result, after)]
        return not after.functions[name].target.met or any(each.effect == "worse" for each in lost)

    data = small_plant(3, seed, model)
    data["subsystems"]["PLC"] |= {"lambda_du": "3000 FIT", "proof_test": "1 yr"}
    result = run(data)
    rows = [(name, row) for name, each in longest_intervals(result).items() for row in (each.together, *each.alone)]
    assert any(row.status == "found" for _, row in rows)
    for name, row in rows:
        if row.longest_h:
            assert not loses(row.subsystems, row.longest_h, name)
            assert at(data, row.subsystems, row.longest_h).functions[name].achieved.pfd == close(row.pfd)
        if row.status != "unlimited":
            hours = row.longest_h or 0
            assert loses(row.subsystems, hours + (DAY if hours % MONTH else MONTH), name)


def test_a_table_that_limits_the_pfd_within_a_level_limits_the_interval():
    data = single({"sil": 1})
    parameters = {"harm": {"classes": ["any"]}}
    data["tables"] = {"own": {"minimum": True, "parameters": parameters, "cells": {"any": "SIL 2, PFD <= 3e-3"}}}
    data["functions"]["F"]["assessments"] = {"own": {"inputs": {"harm": "any"}}}
    assert longest(data).longest_h == 2 * 3e-3 / 1e-6


def test_an_interval_ends_where_the_order_of_bypasses_begins_to_matter():
    def study(hours):
        item = {"lambda_du": 2e-6, "proof_test": "1 yr"}
        subsystems = {"A": item | {"proof_test": f"{hours} h"}, "B": item | {"bypass_per_test": "48 h"}}
        functions = {"F": {"needs": ["A"], "target": {"pfd": 0.09}}}
        return lopa({"c": {"frequency": 0.1, "layers": ["F", "B"]}}, 4e-5, subsystems=subsystems, functions=functions)

    found = longest_intervals(run(study(8760)))["F"].together
    assert [run(study(found.longest_h + more)).passed for more in (0, 730)] == [True, False]
