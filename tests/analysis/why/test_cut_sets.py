"""Cut sets and importance against the enumeration of every state, and against figures worked out by hand."""

import random
import re

import numpy as np
import pytest
from support.enumeration import States, common_events
from support.helpers import close, example, lopa, run
from support.random_studies import random_study

from silforge.analysis.why.explanation import explain

EVERY = 1000


def explained(data, top=EVERY):
    result = run(data)
    return result, explain(result, top=top, most=None, sensitivity=False)


def labels(data, states):
    """Each event of the enumeration under the product's name, with the members of a common cause left out."""
    pfds = {name: part["pfd"] for name, part in states.parts.items() if "pfd" in part}
    groups = [
        name for name, group in data["common_cause"].items() for _ in common_events({"common_cause": {0: group}}, pfds)
    ]
    return {
        key: f"{groups[key]} (common cause)" if isinstance(key, int) else key if key in pfds else f"{key[0]} ({key[1]})"
        for key in states.happens
    }


def ways(data, states, hazard, dimension, segment):
    """For each cause: its frequency, the states in which it leads to the segment, and those it is conditioned on."""
    definition = data["hazards"][hazard]
    for key, cause in (definition.get("causes") or {None: definition}).items():
        forced, given = cause.get("fails", ()), np.ones(len(states.weight), dtype=bool)
        if forced and cause.get("kind") != "attack":
            given = np.all([states.failed[block] for block in forced], axis=0)
        leads = given.copy()
        for layer in cause.get("layers", ()):
            leads &= ~states.works(layer, forced)
        rules = definition["consequences"][dimension]
        for name, rule in ({rules: "otherwise"} if isinstance(rules, str) else rules).items():
            leads &= states.holds(rule, forced) == (name == segment)
            if name == segment:
                break
        frequency = cause["frequency"] * np.prod(list(cause.get("enabling", {}).values()))
        for modifier in cause.get("modifiers", {}).values():
            frequency *= modifier["probability"] if dimension in modifier["dimensions"] else 1
        yield key, cause, frequency, leads, given


def minimal(states):
    found = []
    for state in sorted(np.flatnonzero(states).tolist(), key=int.bit_count):
        if not any(state & smaller == smaller for smaller in found):
            found.append(state)
    return found


def with_pairs_only(seed):
    """In a larger group the product leaves out members that a hazard does not use, so its events are others."""
    data = random_study(random.Random(seed))
    for group in data["common_cause"].values():
        group["members"] = group["members"][:2]
    return data


def outcomes(why):
    for hazard, each in why.hazards.items():
        for dimension, segments in each.consequences.items():
            for segment, explanation in segments.items():
                yield (hazard, dimension, segment), explanation


def used_groups_only(data, result, hazard):
    """A group with one member in a hazard adds no event to it."""
    used = {name for name, hazards in result.structure.hazards_of.items() if hazard in hazards}
    return data | {"common_cause": {k: g for k, g in data["common_cause"].items() if used.issuperset(g["members"])}}


@pytest.mark.parametrize("seed", range(30))
def test_cut_sets_of_segments(seed):
    whole = with_pairs_only(seed)
    result, why = explained(whole)
    for place, explanation in outcomes(why):
        data = used_groups_only(whole, result, place[0])
        states = States(data)
        names, expected = labels(data, states), []
        for key, cause, frequency, leads, given in ways(data, states, *place):
            for state in minimal(leads):
                events = [event for bit, event in enumerate(names) if state >> bit & 1]
                holds = np.arange(len(leads)) & state == state
                value = frequency * states.weight[holds & leads].sum() / states.weight[given].sum()
                named = sorted(names[event] for event in events if event not in cause.get("fails", ()))
                expected.append((key or "", named, value, bool((holds & ~leads).any())))
        found = sorted((c.cause or "", sorted(c.events), c.value, c.needs_working) for c in explanation.cut_sets)
        assert [(*each[:2], each[3]) for each in found] == [(*each[:2], each[3]) for each in sorted(expected)]
        assert [each[2] for each in found] == close([each[2] for each in sorted(expected)])
        assert explanation.cut_set_count == len(expected)
        assert set(explanation.single_points) == {each[1][0] for each in expected if len(each[1]) == 1}
        values = [cut.value for cut in explanation.cut_sets]
        assert values == sorted(values, reverse=True)


@pytest.mark.parametrize("seed", range(30))
def test_importance_in_segments(seed):
    whole = with_pairs_only(seed)
    result, why = explained(whole, top=1)
    for place, explanation in outcomes(why):
        data = used_groups_only(whole, result, place[0])
        states = States(data)
        paths = list(ways(data, states, *place))

        def risk(event=None, happens=True, paths=paths, states=states):
            total = 0.0
            for _, cause, frequency, leads, given in paths:
                free = event is None or event in cause.get("fails", ())
                weight = states.weight * (free or states.happens[event] == happens)
                total += frequency * weight[leads].sum() / (weight[given].sum() or 1)
            return total

        total, found = risk(), {each.event: each for each in explanation.importance}
        assert explanation.value == close(total)
        for event, label in labels(data, states).items():
            if not states.weight[states.happens[event]].sum():
                continue  # the enumeration cannot condition on an event that never happens
            certain, impossible = risk(event, True), risk(event, False)
            if abs(certain - impossible) <= 1e-6 * total:
                assert label not in found or abs(found[label].birnbaum) < 2e-6 * total
                continue
            assert found[label].birnbaum == close(certain - impossible, 1e-7)
            assert 1 - found[label].fussell_vesely == pytest.approx(impossible / total, rel=1e-9, abs=1e-14)
            assert found[label].achievement_worth == close(certain / total)
            assert found[label].reduction_worth == (close(total / impossible) if impossible else None)


@pytest.mark.parametrize("seed", range(30))
def test_functions(seed):
    data = random_study(random.Random(seed)) | {"common_cause": {}}
    _, why = explained(data)
    states = States(data)
    events = list(states.happens)
    for name in ("F0", "F1", "F2"):
        failure, fails = why.functions[name].failure, ~states.works(name, pfd_only=True)
        expected = [sorted(e for bit, e in enumerate(events) if state >> bit & 1) for state in minimal(fails)]
        assert sorted(sorted(cut.events) for cut in failure.cut_sets) == sorted(expected)
        assert failure.value == close(states.pfd(name))
        for each in failure.importance:
            assert each.achievement_worth * failure.value == close(States(data, {each.event: 1.0}).pfd(name))


@pytest.mark.parametrize("seed", range(40, 60))
def test_any_group_gives_the_frequency_of_a_plain_run_and_cut_sets_that_cover_it(seed):
    result, why = explained(random_study(random.Random(seed)))
    for (hazard, dimension, segment), explanation in outcomes(why):
        assert explanation.value == close(result.hazards[hazard].consequences[dimension][segment].as_designed)
        shares = [cut.share for cut in explanation.cut_sets]
        assert max(shares) <= 1 + 1e-9 <= sum(shares) + 2e-9
        assert not any(re.search("rank|absent", event) for cut in explanation.cut_sets for event in cut.events)


def test_the_tunnel():
    """Computed by hand: ASE, MSE and EE all need PCS and OMS."""
    _, why = explained(example("tunnel"))
    worst = why.hazards["fire"].consequences["harm"]["Catastrophic"]
    assert worst.single_points == ("PCS", "OMS")
    assert [(cut.events, cut.value) for cut in worst.cut_sets[:2]] == [
        (("PCS",), close(0.7 * 0.02)),
        (("TVS", "TUs"), close(0.7 * 0.035 * 0.2)),
    ]
    (mild,) = why.hazards["fire"].consequences["harm"]["Minor"].cut_sets
    assert (mild.events, mild.needs_working, mild.value) == ((), True, close(0.63601562, 1e-7))


def test_nested_common_causes_name_whom_they_reach():
    groups = {"g": {"members": ["A", "B", "C"], "beta": 0.1}}
    causes = {"c": {"frequency": 1, "layers": ["A", "B", "C"]}}
    _, why = explained(lopa(causes, subsystems={"A": 0.1, "B": 1e-3, "C": 0.01}, common_cause=groups))
    cuts = {frozenset(cut.events): cut.value for cut in why.hazards["h"].hazard.cut_sets}
    assert cuts.keys() == {
        frozenset(each) for each in (["g (common cause)"], ["B", "g (common cause of A, C)"], ["A", "B", "C"])
    }
    assert cuts[frozenset(["g (common cause)"])] == close(1e-4)


def test_a_missing_design_figure_is_taken_at_its_target():
    _, why = explained(example("subsea-separator"))
    found = why.hazards["release"]
    assert found.basis == "at-target"
    assert found.hazard.value == close(1e-6)
    assert found.hazard.cut_sets[0].value == close(0.1 * 0.1 * 0.02 * 3.363070e-3, 1e-6)


def test_without_any_figure_the_cut_sets_are_still_listed():
    data = example("tunnel")
    del data["subsystems"]["TOp"]["pfd"]
    _, why = explained(data)
    harm = why.hazards["fire"].consequences["harm"]
    assert (why.hazards["fire"].basis, harm["Major"].value, harm["Major"].importance) == ("as-designed", None, ())
    assert set(harm["Catastrophic"].single_points) == {"PCS", "OMS"}
    assert {cut.needs_working for cut in harm["Catastrophic"].cut_sets} == {False}
    assert {cut.needs_working for cut in harm["Major"].cut_sets} == {True}


def test_layers_that_are_tested_together_are_averaged_over_time():
    """Computed: two channels of 2e-6/h, tested together once a year, give 1.009833e-4."""
    channel = {"lambda_du": 2e-6, "proof_test": "1 yr"}
    causes = {"c": {"frequency": 1, "layers": ["A", "B"]}}
    data = lopa(causes, subsystems={"A": channel, "B": channel}, settings={"hardware_model": "time-dependent"})
    (cut,) = explained(data)[1].hazards["h"].hazard.cut_sets
    assert (cut.value, cut.share) == (close(1.009833e-4, 1e-6), close(1))
