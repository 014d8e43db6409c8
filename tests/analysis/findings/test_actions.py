"""Actions, planned layers and counts of like items. The figures are products worked by hand."""

import pytest

import silforge
from silforge.report.wording.headline import headline

CAUSE = {"frequency": 0.1, "layers": ["alarm", "trip"]}


def analysed(cause=CAUSE, limit=2e-4, **more):
    return silforge.analyse(
        silforge.build(
            {
                "format": 1,
                "criteria": {"safety": {"segments": {"Fatal": {"tolerable": limit}}}},
                "subsystems": {"alarm": {"pfd": 0.1}, "trip": {"pfd": 0.01}},
                "hazards": {"H": {"causes": {"c": cause}, "consequences": {"safety": "Fatal"}}},
                **more,
            }
        )
    )


PLANNED = {"alarm": {"pfd": 0.1}, "trip": {"pfd": 0.01, "status": "Planned"}}


def test_like_items_each_start_the_hazard():
    result = analysed(CAUSE | {"count": 3})
    assert result.hazards["H"].frequency == pytest.approx(3e-4, rel=1e-12, abs=0)
    assert not result.passed


def test_a_study_that_is_tolerable_only_as_designed_does_not_pass():
    result = analysed(subsystems=PLANNED)
    (criterion,) = result.criteria
    assert (criterion.as_designed, criterion.as_built) == pytest.approx((1e-4, 1e-2), rel=1e-12, abs=0)
    assert result.hazards["H"].consequences["safety"]["Fatal"].as_built == criterion.as_built
    assert (result.tolerable, result.passed) == (True, False)
    assert any("trip must be built first" in each.text for each in headline(result))


def test_a_planned_layer_that_is_not_needed_blocks_nothing():
    assert analysed(subsystems=PLANNED, limit=0.02).passed


def test_a_target_is_not_passed_on_a_planned_part():
    functions = {"F": {"needs": ["trip"], "target": {"sil": 1}}}
    assert analysed(functions=functions).passed
    assert not analysed(subsystems=PLANNED, limit=0.02, functions=functions).passed


@pytest.mark.parametrize(
    ("action", "passed"), [({"blocking": True}, False), ({"blocking": True, "status": "closed"}, True), ({}, True)]
)
def test_only_an_open_blocking_action_blocks_and_no_waiver_lifts_it(action, passed):
    waivers = [{"code": "action-open", "justification": "It can wait."}]
    result = analysed(actions={"A1": {"text": "Check column F."} | action}, waivers=waivers)
    assert result.passed is passed
    assert [each.waived for each in result.findings if each.code == "action-open"] == [None] * (not passed)
