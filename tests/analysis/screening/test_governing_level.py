"""Methods side by side in a study, and the verdict that follows."""

import pytest

from silforge.analysis.pipeline import analyse
from silforge.formats.loading import build
from silforge.study.errors import StudyError

LEVELS = ["-", "c", "a", "1", "2", "3", "3b", "3a", "4", "b"]
TABLE = {
    "parameters": {"level": {"classes": [f"L{level}" for level in reversed(LEVELS)]}},
    "cells": {f"L{level}": level for level in LEVELS},
}
OUTSIDE = {"table": "safety-layer-matrix", "inputs": {"layers": 0, "severity": "Minor", "likelihood": "low"}}


def asks(level, **keys):
    return {"table": "T", "inputs": {"level": f"L{level}"}, **keys}


def minimum(function):
    return {"table": "minimum-sil", "inputs": {"function": function}}


def run(pfd, *assessments, required=None, table=TABLE):
    function = {"assessments": {f"m{n}": each for n, each in enumerate(assessments)}} | ({"pfd": pfd} if pfd else {})
    study = {"format": 1, "tables": {"T": table}, "functions": {"F": function}}
    if required:
        function["allocate"] = True
        study["criteria"] = {"people": {"segments": {"Death": {"tolerable": required * 0.1}}}}
        causes = {"c": {"frequency": 0.1, "layers": ["F"]}}
        study["hazards"] = {"H": {"causes": causes, "consequences": {"people": "Death"}}}
    result = analyse(build(study))
    return result.functions["F"].screening, result.passed, {finding.code for finding in result.findings}


@pytest.mark.parametrize("place", range(1, len(LEVELS)))
def test_the_more_demanding_level_governs_and_keeps_its_letter(place):
    screening, _, _ = run(1e-3, asks(LEVELS[place - 1]), asks(LEVELS[place]))
    assert (screening.level, screening.method) == (LEVELS[place], "m1")
    assert ("(" in screening.label) is (not LEVELS[place].isdigit())


@pytest.mark.parametrize(
    ("level", "pfd", "met"),
    [
        ("a", None, True),
        ("2", None, None),
        ("2", 9e-3, True),
        ("2", 1e-2, False),
        ("3b", 5e-3, False),
        ("3b", 5e-4, None),
        ("3a", 5e-4, False),
        ("3a", 5e-5, None),
        ("4", 5e-5, True),
        ("b", 1e-7, False),
    ],
)
def test_the_design_is_held_to_the_level(level, pfd, met):
    screening, passed, codes = run(pfd, asks(level))
    assert (screening.met, passed) == (met, met is True)
    assert ("level-not-met" in codes) is (met is False)
    assert ("level-needs-review" in codes) is (met is None and level != "2")


def test_3b_is_confirmed_by_a_review_or_a_calculation_on_the_same_scale():
    assert run(5e-4, asks("3b", review="HAZ-12"))[1]
    assert run(5e-4, asks("3b"), required=8e-4)[1]
    assert not run(5e-4, asks("3b"), required=2e-4)[1]
    assert not run(5e-4, asks("3b", kind="environment"), required=8e-4)[1]
    assert not run(5e-4, asks("3a", review="HAZ-12"))[1]
    assert not run(5e-5, asks("b", review="HAZ-12"))[1]


def test_a_table_can_govern_over_a_target_that_is_met():
    screening, passed, _ = run(2e-3, asks("3", kind="asset"), required=5e-3)
    assert [(m.name, m.level, m.met) for m in screening.methods] == [
        ("calculated target", "2", True),
        ("m0", "3", False),
    ]
    assert (screening.label, screening.method, passed) == ("AIL 3", "m0", False)


@pytest.mark.parametrize(("required", "level"), [(5e-4, "3"), (0.5, "a"), (1e-7, "b")])
def test_the_target_can_govern(required, level):
    screening, _, _ = run(1e-3, asks("-"), required=required)
    assert (screening.level, screening.method) == (level, "calculated target")


@pytest.mark.parametrize(
    ("low", "high", "found"),
    [("1", "2", False), ("1", "3", True), ("a", "2", True), ("3", "b", True), ("2", "3b", False)],
)
def test_disagreement_by_more_than_one_level_is_a_finding(low, high, found):
    assert ("methods-disagree" in run(1e-3, asks(low), asks(high))[2]) is found


def test_an_input_outside_a_table_leaves_the_level_open_until_it_is_calculated():
    screening, passed, codes = run(5e-5, OUTSIDE, asks("1"))
    assert (screening.level, screening.label, passed) == (None, "undetermined, at least SIL 1", False)
    assert "outside-table" in codes
    screening, passed, _ = run(5e-5, OUTSIDE, required=5e-3)
    assert (screening.level, passed) == ("2", True)


def test_deviations_from_the_minimum_table():
    screening, passed, codes = run(5e-5, minimum("not-listed"), minimum("deluge"))
    assert (screening.level, passed, "minimum-sil-deviation" in codes) == (None, False, True)
    assert run(5e-3, minimum("not-listed"), asks("2"))[1]
    screening, passed, codes = run(5e-3, minimum("subsea-well-isolation"), required=0.05)
    assert (screening.level, passed, "minimum-sil-deviation" in codes, "example-table" in codes) == (
        "3",
        False,
        True,
        False,
    )


def test_a_level_from_an_example_table_says_so():
    screening, _, codes = run(5e-3, minimum("deluge"), asks("1"))
    assert (screening.example, "example-table" in codes) == (True, True)
    assert not run(5e-3, minimum("deluge"), asks("2"))[0].example


def test_faults_of_a_studys_table_are_findings():
    classes = {"L1": {"min": 5}, "L2": {"min": 1, "max": 3}, "L3": {"max": 2}}
    table = {"parameters": {"level": {"classes": classes}}, "cells": {"L1": 1, "L2": 2, "L3": 3}}
    assert run(5e-3, asks("1"), table=table)[2] >= {"table-not-monotone", "table-gap", "table-overlap"}


@pytest.mark.parametrize(("rate", "keys", "found"), [(8, {}, True), (1, {}, False), (8, {"demand": 8}, False)])
def test_a_high_demand_in_a_graph_of_a_low_demand_function_is_a_finding(rate, keys, found):
    inputs = {"consequence": "C2", "occupancy": "F1", "avoidance": "P2", "demand": f"{rate}/yr", "D": "1/yr"}
    function = {"pfd": 5e-3, "assessments": {"risk-graph": {"inputs": inputs}}, **keys}
    result = analyse(build({"format": 1, "functions": {"F": function}}))
    assert ("table-demand-high" in {finding.code for finding in result.findings}) is found


def test_one_score_is_not_read_as_a_low_total():
    inputs = {"release": "R4", "vulnerability": 9, "safeguards": "S2", "initiating": "I2"}
    with pytest.raises(StudyError, match="5 scores are needed"):
        build({"format": 1, "functions": {"F": {"assessments": {"subsea-graph": {"inputs": inputs}}}}})
