"""Cut sets and importance in studies of tags."""

import pytest
from support.helpers import close, lopa, run
from support.tagged import MODELS, bypassed, two_trips

from silforge.analysis.why.explanation import explain


def explained(data):
    result = run(data)
    return result, explain(result, list(result.hazards), list(result.functions), top=40, sensitivity=False)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("study", [two_trips, bypassed])
def test_cut_sets_name_tags_and_add_up_to_the_result(study, model):
    result, why = explained(study(model))
    pairs = [(why.hazards[name].hazard, each.frequency) for name, each in result.hazards.items()]
    pairs += [(why.functions[name].failure, each.achieved.pfd) for name, each in result.functions.items()]
    for explanation, figure in pairs:
        assert explanation.value == close(figure)
        assert sum(cut.share for cut in explanation.cut_sets) == close(1, 0.03)
        assert not any(cut.needs_working for cut in explanation.cut_sets)
        events = [each.event for each in explanation.importance]
        assert len(set(events)) == len(events)
    assert {"XV-1", "SOV-2"} in [set(cut.events) for cut in why.functions["trip"].failure.cut_sets]


def test_the_tag_that_is_the_cause_leaves_single_points():
    """One failure in 20 has struck all the transmitters, and after any other the vote is 2oo2."""
    loop = explained(two_trips())[1].hazards["loop"].hazard
    assert loop.cut_sets[0].events == ("high and higher (the failure of PT-A is a common one)",)
    assert loop.cut_sets[0].value == close(0.1 * 0.05)
    assert {"PT-B", "PT-C"} <= set(loop.single_points)
    assert not any("PT-A" in cut.events for cut in loop.cut_sets)
    assert not any("together" in event for event in loop.single_points)


def test_the_tags_of_a_vote_that_is_the_cause_are_in_no_cut_set():
    data = two_trips()
    data["hazards"]["loop"]["causes"]["c"] |= {"fails": ["legs"], "layers": ["PLC"]}
    result, why = explained(data)
    loop = why.hazards["loop"].hazard
    assert [(cut.events, cut.value) for cut in loop.cut_sets] == [(("PLC",), close(result.hazards["loop"].frequency))]
    assert [each.event for each in loop.importance] == ["PLC"]


def test_a_part_in_high_demand_is_still_a_single_point():
    subsystems, functions = {"A": {"lambda_du": 1e-6, "proof_test": "1 yr"}}, {"F": {"needs": ["A"]}}
    result, why = explained(lopa({"c": {"frequency": 50, "layers": ["F"]}}, subsystems=subsystems, functions=functions))
    hazard = why.hazards["h"].hazard
    assert [(cut.events, cut.value) for cut in hazard.cut_sets] == [(("A",), close(result.hazards["h"].frequency))]
    assert hazard.single_points == ("A",)
