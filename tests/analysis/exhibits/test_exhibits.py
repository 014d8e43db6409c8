"""The figures behind the pictures, each against a second calculation."""

import copy
import math
from itertools import product

import pytest

import silforge
from silforge.analysis.exhibits import charts
from silforge.analysis.exhibits.trees import event_tree, fault_tree
from silforge.formats.examples import example_names, example_path


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def example(name):
    return silforge.analyse(silforge.load(example_path(name)))


def with_pfds(result, pfds):
    data = copy.deepcopy(result.study.origin.data)
    for name, pfd in pfds.items():
        data["subsystems"][name]["pfd"] = pfd
    return silforge.analyse(silforge.build(data))


def sequences(branch, headings, answers=()):
    answers = answers if branch.column < 0 else (*answers, (headings[branch.column], branch.works, branch.probability))
    if not branch.branches:
        yield answers, branch
    for each in branch.branches:
        yield from sequences(each, headings, answers)


def test_the_tunnels_sweep_passes_through_the_papers_figures():
    """Printed: 2.45e-2 at p = 0.1. Computed: the target and the floor."""
    found = charts.sweep(example("tunnel"), "ASE")
    curve = found.criteria[0]
    at = {round(pfd, 9): value for pfd, value in zip(found.pfds, curve.values, strict=True)}
    assert (curve.label, curve.floor) == ("fire: Catastrophic", close(4.9e-4))
    assert (at[0.1], at[0.002095457]) == (close(0.02448759, 1e-6), close(1e-3, 1e-8))
    assert max(pfd for pfd, met in zip(found.pfds, curve.met, strict=True) if met) == close(2.095456989e-3, 1e-8)


@pytest.mark.parametrize("point", [0, 30, 50])
def test_a_sweep_of_a_function_without_a_target_equals_a_study_with_its_pfds_scaled(point):
    result = example("bowtie")
    found = charts.sweep(result, "deluge")
    pfds = {"GD": 0.01, "PLC": 1e-4, "DV": 0.02}
    low, high = 0.0, 50.0
    for _ in range(200):
        factor = (low + high) / 2
        whole = -math.expm1(sum(math.log1p(-factor * pfd) for pfd in pfds.values()))
        low, high = (factor, high) if whole < found.pfds[point] else (low, factor)
    again = with_pfds(result, {name: factor * pfd for name, pfd in pfds.items()}).hazards["release"].consequences
    for dimension, segments in found.segments["release"].items():
        for segment, values in segments.items():
            assert values[point] == close(again[dimension][segment].as_designed, 1e-8)


@pytest.mark.parametrize("name", example_names())
def test_every_sweep_meets_its_limit_at_the_target(name):
    result = example(name)
    for function in result.structure.allocated:
        found, target = charts.sweep(result, function), result.functions[function].target
        point = min(range(len(found.pfds)), key=lambda each: abs(found.pfds[each] - target.pfd))
        assert found.pfds[point] == close(target.pfd)
        assert found.criteria[0].values[point] == close(result.criteria[target.criterion].tolerable, 1e-7)


def test_a_sweep_of_one_function_among_many_holds_the_others_at_their_targets():
    hazards = {
        name: {"causes": {"c": {"frequency": 1, "layers": layers}}, "consequences": {"safety": "Death"}}
        for name, layers in {"both": ["F", "G"], "other": ["H"]}.items()
    }
    study = {"format": 1, "criteria": {"safety": {"segments": {"Death": {"tolerable": 1e-4}}}}, "hazards": hazards}
    result = silforge.analyse(silforge.build(study | {"functions": {name: {"allocate": True} for name in "HFG"}}))
    found = charts.sweep(result, "F")
    assert list(found.segments) == ["both"]
    assert found.criteria[0].values == close([pfd * 1e-2 for pfd in found.pfds], 1e-7)


def test_the_plain_ratio_is_given_only_where_it_is_the_target():
    assert charts.unmitigated(example("starter"), "trip") == close(0.1 * 0.1 * 0.5 * 0.4)
    assert charts.unmitigated(example("subsea-separator"), "SIF1") is None
    assert charts.unmitigated(example("tunnel"), "ASE") is None


def test_the_tunnels_event_tree_equals_enumeration():
    result = example("tunnel")
    pfds = {name: each.pfd for name, each in result.subsystems.items()}
    needs = {name: set(each.needs.names()) for name, each in result.study.functions.items()}
    states = []
    for failed in product((False, True), repeat=len(pfds)):
        down = {name for name, fails in zip(pfds, failed, strict=True) if fails}
        chance = math.prod(pfd if name in down else 1 - pfd for name, pfd in pfds.items())
        states.append(({name: parts.isdisjoint(down) for name, parts in needs.items()}, chance))

    def probability(answers):
        return sum(chance for works, chance in states if all(works[name] == answer for name, answer, _ in answers))

    tree = event_tree(result, "fire", "harm")
    found = list(sequences(tree.start, tree.headings))
    for answers, end in found:
        assert end.frequency == close(0.7 * probability(answers))
        assert end.frequency > 0
        assert [given for _, _, given in answers] == close(
            [probability(answers[: n + 1]) / probability(answers[:n]) for n in range(len(answers))]
        )
    impossible = [("AFS", True), ("ASE", False), ("MSE", True)]
    assert probability([(*each, None) for each in impossible]) == 0
    assert impossible not in [[each[:2] for each in answers[:3]] for answers, _ in found]


@pytest.mark.parametrize("at_target", [False, True])
def test_event_trees_add_up_to_the_result_with_conditions_attacks_and_common_cause(at_target):
    result = example("bowtie")
    for dimension, segments in result.hazards["release"].consequences.items():
        for causes in ([None], result.hazards["release"].causes):
            trees = [event_tree(result, "release", dimension, cause, at_target) for cause in causes]
            ends = [end for tree in trees for _, end in sequences(tree.start, tree.headings)]
            for name, segment in segments.items():
                total = sum(end.frequency for end in ends if end.outcome == name)
                assert total == close(segment.at_target if at_target else segment.as_designed)


def test_a_fault_tree_is_the_dual_of_what_a_function_needs():
    functions = {"inner": {"needs": "A or B"}, "F": {"needs": "inner and atleast(3, A, B, C, D)"}}
    study = {"format": 1, "subsystems": {name: {"pfd": 0.1} for name in "ABCD"}, "functions": functions}
    top = fault_tree(silforge.analyse(silforge.build(study)), "F")
    assert [top.gate, *(each.gate for each in top.inputs)] == ["OR", "AND", "2/4"]
    assert (top.inputs[0].name, top.inputs[0].pfd) == ("inner", close(0.01))
    assert "".join(leaf.name for leaf in top.leaves()) == "ABABCD"


def test_what_is_shared_and_what_fails():
    result = example("bowtie")
    assert charts.shared_in(result, "release") == {
        "PLC": ["trip", "deluge"],
        "common cause level_taps": ["LIC", "trip"],
        "operator depends on wrong_line_up": ["operator"],
    }
    assert charts.shared_in(example("starter"), "overfill") == {}
    assert charts.chance_of_failing(result, "deluge") == close(1 - 0.9 * 0.99 * 0.9999 * 0.98 * 0.95)
    assert charts.chance_of_failing(result, "GD") == close(1 - 0.9 * 0.99)


@pytest.mark.parametrize("people", [None, {"fn_limit": 1e-2, "fn_slope": 2}])
def test_the_fn_curve_sums_events_of_n_or_more_deaths(people):
    segments = {"many": {"fatalities": 10, "tolerable": 1}, "one": {"fatalities": 1, "tolerable": 1}}
    hazards = {name: {"frequency": f, "consequences": {"safety": name}} for name, f in (("many", 1e-5), ("one", 2e-3))}
    study = {"format": 1, "criteria": {"safety": {"segments": segments, "people": people}}, "hazards": hazards}
    (curve,) = charts.fn_curves(silforge.analyse(silforge.build(study)))
    assert (curve.deaths, curve.as_designed) == ((1, 10), close((2.01e-3, 1e-5)))
    assert curve.tolerable == (close((1e-2, 1e-4)) if people else (None, None))
