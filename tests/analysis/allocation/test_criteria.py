"""Criteria for people and the environment set targets. Status: computed by hand, as each case shows."""

import pytest

from silforge.analysis.pipeline import analyse
from silforge.formats.loading import build
from silforge.study.errors import StudyError

SEGMENTS = {
    "Ten": {"fatalities": 10, "lethality": 0.5},
    "One": {"fatalities": 1, "lethality": 0.1},
    "None": {"fatalities": 0},
}
PLAIN = {"Ten": {"fatalities": 10}, "One": {"fatalities": 1}}
SEA = {"ratio": "5%", "vulnerability": "medium", "per": "facility", "fields": 2, "facilities": 2}


def run(dimension, *events, **sections):
    """Each event is a hazard: its frequency, its segment, and whether F stands against it."""
    hazards = {
        f"H{n}": {"causes": {"c": {"frequency": frequency, "layers": layers}}, "consequences": {"D": segment}}
        for n, (frequency, segment, layers) in enumerate(events)
    }
    functions = {"F": {"allocate": True}}
    return analyse(
        build({"format": 1, "criteria": {"D": dimension}, "functions": functions, "hazards": hazards, **sections})
    )


@pytest.mark.parametrize(
    ("people", "segments", "pfd", "name"),
    [
        ({"pll": 1e-3}, SEGMENTS, (1e-3 - 2e-5 * 1) / (0.01 * 10), "PLL"),
        ({"far": 5, "exposed_hours": 1e4}, SEGMENTS, (5 * 1e4 / 1e8 - 2e-5) / (0.01 * 10), "FAR"),
        ({"individual_risk": 1e-5}, SEGMENTS, (1e-5 - 2e-5 * 0.1) / (0.01 * 0.5), "individual risk"),
        ({"individual_risk": 1e-5, "headcount": 40}, PLAIN, (40e-5 - 2e-5) / (0.01 * 10), "average individual risk"),
        ({"fn_limit": 1e-3, "fn_slope": 2}, SEGMENTS, 1e-5 / 0.01, "F-N at 10 or more"),
        ({"fn_limit": 2e-5, "fn_at": 50, "fn_slope": 1}, SEGMENTS, 1e-4 / 0.01, "F-N at 10 or more"),
        ({"fn_limit": 2.1e-5, "fn_slope": 1}, SEGMENTS, (2.1e-5 - 2e-5) / 0.01, "F-N at 1 or more"),
        ({"pll": 1e-3, "individual_risk": 1e-5}, SEGMENTS, 1.6e-3, "individual risk"),
    ],
)
def test_each_criterion_for_people_sets_a_target_over_all_hazards(people, segments, pfd, name):
    result = run({"segments": segments, "people": people}, (0.01, "Ten", ["F"]), (2e-5, "One", []))
    target = result.functions["F"].target
    assert target.pfd == pytest.approx(pfd, rel=1e-8, abs=0)
    assert result.criteria[target.criterion].name == name


def test_a_fraction_of_a_fatality_counts_on_the_f_n_curve():
    dimension = {"segments": {"Maybe": {"fatalities": 0.25}}, "people": {"fn_limit": 1e-4, "fn_slope": 1}}
    assert run(dimension, (0.1, "Maybe", ["F"])).functions["F"].target.pfd == pytest.approx(4e-3, rel=1e-8, abs=0)


def test_the_collective_rule_weighs_segments_by_severity():
    segments = {"A": {"tolerable": 1e-4, "severity": 100}, "B": {"tolerable": 1e-2, "severity": 2}}
    result = run({"segments": segments, "rule": "collective"}, (0.1, "A", ["F"]))
    assert result.functions["F"].target.pfd == pytest.approx((1e-2 + 2e-2) / 10, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("segment", "years", "safer"),
    [
        ({"restitution_time": "4 yr"}, 4, False),
        ({"volume": "500 m3"}, 2, False),
        ({"volume": "10000 bbl"}, 5, False),
        ({"volume": "100 m3"}, 2, True),
        ({"volume": "50000 m3"}, 20, True),
    ],
)
def test_environmental_limits_from_time_or_volume(segment, years, safer):
    result = run({"restitution": SEA, "segments": {"Spill": segment}}, (0.5, "Spill", ["F"]))
    assert result.functions["F"].target.pfd == pytest.approx(0.05 / years / 4 / 0.5, rel=1e-8, abs=0)
    assert ("safer-class" in {finding.code for finding in result.findings}) is safer


def test_a_limit_per_operation_needs_the_count():
    dimension = {"restitution": SEA | {"per": "operation", "operations": 10}}
    with pytest.raises(StudyError, match="operations"):
        run(dimension, ("0.5/yr", "Serious", ["F"]))
    result = run(dimension, ("0.5/yr", "Serious", ["F"]), settings={"operations": 4})
    assert result.functions["F"].target.pfd == pytest.approx(6.25e-5 * 4 / 0.5, rel=1e-8, abs=0)


@pytest.mark.parametrize(("applies_to", "found"), [("hazard", True), ("study", False)])
def test_hazards_that_each_take_a_whole_facilitys_limit_are_a_finding(applies_to, found):
    result = run({"restitution": SEA, "applies_to": applies_to}, (0.1, "Serious", ["F"]), (0.1, "Serious", ["F"]))
    assert ("shared-environmental-limit" in {finding.code for finding in result.findings}) is found


@pytest.mark.parametrize("keys", [{}, {"restitution": SEA}])
def test_a_segment_without_a_limit_is_a_missing_figure(keys):
    result = run({"segments": {"Spill": {}}, **keys}, (0.1, "Spill", ["F"]))
    assert (result.functions["F"].target.status, result.tolerable) == ("undetermined", None)


@pytest.mark.parametrize(
    ("dimension", "words"),
    [
        ({}, "no segments"),
        ({"segments": {"A": {"tolerable": 1}}, "rule": "collective"}, "severity"),
        ({"segments": {"A": {"volume": "5 m3"}}}, "sets no limit by itself"),
        ({"restitution": SEA, "segments": {"A": {"volume": "5 m3", "tolerable": 1}}}, "Keep one"),
        ({"restitution": SEA | {"per": "operation"}}, "number of operations"),
        ({"restitution": SEA | {"ratio": 0}}, "above 0"),
        ({"restitution": SEA | {"vulnerability": None, "scores": [1, 2, 3, 4, 11]}}, "from 1 to 10"),
        ({"restitution": SEA | {"scores": [1, 2, 3, 4, 5]}}, "either vulnerability"),
        ({"segments": {"A": {}}, "people": {"pll": 1}}, "Give 0 for none"),
        ({"segments": PLAIN, "people": {}}, "no limit for people"),
        ({"segments": PLAIN, "people": {"far": 1}}, "exposed_hours"),
        ({"segments": PLAIN, "people": {"fn_limit": 1}}, "fn_slope"),
        ({"segments": PLAIN, "people": {"individual_risk": 1}}, "lethality"),
        (
            {"segments": SEGMENTS | {"B": {"fatalities": 2}}, "people": {"individual_risk": 1, "headcount": 9}},
            "lethality",
        ),
    ],
)
def test_bad_criteria_are_refused(dimension, words):
    with pytest.raises(StudyError, match=words):
        build({"format": 1, "criteria": {"D": dimension}})


@pytest.mark.parametrize(("operations", "found"), [(10, False), (100, True)])
def test_more_operations_than_the_limit_is_divided_among_are_a_finding(operations, found):
    dimension = {"restitution": SEA | {"per": "operation", "operations": 10}}
    result = run(dimension, ("0.5/yr", "Serious", ["F"]), settings={"operations": operations})
    assert ("more-operations-than-divided" in {finding.code for finding in result.findings}) is found
