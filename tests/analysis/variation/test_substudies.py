"""A part of a study gives the very figures that it has in the whole."""

import pytest
from support.helpers import close, run
from support.tagged import loosely_tied

from silforge.analysis.pipeline import without_findings
from silforge.analysis.variation.substudies import Substudies


def alike(values):
    return tuple(close(each) if isinstance(each, float) else each for each in values)


def of_function(result, name):
    function = result.functions[name]
    target = function.target
    return function.achieved.pfd, function.achieved.pfh, function.demand, target and target.pfd, target and target.met


def of_hazard(result, name):
    return result.hazards[name].frequency, result.hazards[name].frequency_at_target, result.hazards[name].met


@pytest.mark.parametrize("seed", range(12))
def test_substudies_give_the_figures_of_the_whole(seed):
    whole = run(loosely_tied(seed))
    substudies, name = Substudies(whole.structure), ["F0", "F1", "F2", "F3", "G"][seed % 5]
    for part in map(without_findings, substudies.with_hazards()):
        for hazard in part.hazards:
            assert of_hazard(part, hazard) == alike(of_hazard(whole, hazard))
    part = without_findings(substudies.around(functions=[name]))
    assert of_function(part, name) == alike(of_function(whole, name))


def test_demands_that_pass_a_tested_layer_tie_nothing():
    data = loosely_tied(1)
    data["functions"] = {"F": {"needs": ["V0"]}}
    for hazard in data["hazards"].values():
        hazard["causes"]["c"]["layers"] = ["T7", "F"]
    assert len(list(Substudies(run(data).structure).with_hazards())) == 6
    data["hazards"]["h0"]["causes"]["c"]["layers"] = ["F"]
    assert len(list(Substudies(run(data).structure).with_hazards())) == 1
