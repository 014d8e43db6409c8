"""Numbers on the edge of a class, other names for classes, and inputs that a calibration was not made for."""

import pytest
from support.helpers import close, codes, command, run

import silforge

PEOPLE = {
    "segments": {
        "Multiple fatalities": {"fatalities": 10},
        "Single fatality": {"fatalities": 1},
        "Serious injury": {"fatalities": 0, "tolerable": "1e-3/yr"},
        "Minor injury": {"fatalities": 0, "tolerable": "1e-2/yr"},
    },
    "people": {"pll": "2e-4/yr", "fn_limit": "1e-3/yr", "fn_slope": 2},
}
GRAPH = {"occupancy": "100%", "avoidance": "P2", "demand": "9e-3/yr", "D": "0.1/yr"}
SUBSEA = {"release": "R3", "vulnerability": "V2", "safeguards": "S2", "initiating": "I3"}


def assessed(table, inputs, criteria=None, pfd=5e-4, **sections):
    assessment = {"inputs": inputs} | ({"calibrate": "own"} if criteria else {})
    functions = {"F": {"pfd": pfd, "assessments": {table: assessment}}}
    result = run({"format": 1, "criteria": {"own": criteria} if criteria else {}, "functions": functions, **sections})
    return result.functions["F"].screening.methods[0].lookup, result


def sea(vulnerability, **keys):
    counts = {"per": "operation", "operations": 10, "fields": 2, "facilities": 2}
    return {"kind": "environment", "restitution": {"ratio": "5%", "vulnerability": vulnerability, **counts}, **keys}


@pytest.mark.parametrize(("people", "level"), [(10, "3"), (11, None), (100, None), (1000, None)])
def test_a_crowd_above_what_the_top_class_was_calibrated_for_gets_no_level(people, level):
    lookup, result = assessed("risk-graph", GRAPH | {"people": people, "vulnerability": 1}, PEOPLE)
    assert (lookup.level, result.passed, "outside-table" in codes(result)) == (level, bool(level), not level)
    assert lookup.direct_pfd == (level and close(1e-5 / 9e-3))


@pytest.mark.parametrize(("pll", "level"), [("2e-4/yr", "1"), ("1e-5/yr", None)])
def test_an_injury_class_holds_a_chance_of_death_only_while_its_limit_covers_that(pll, level):
    """Computed: 0.05 deaths at the tolerable 1e-3 injuries a year are 5e-5 deaths a year."""
    criteria = PEOPLE | {"people": {"pll": pll}}
    assert assessed("risk-graph", GRAPH | {"consequence": "0.05"}, criteria)[0].level == level


def test_a_named_class_that_starts_above_its_segment_gets_no_level():
    segments = {
        name: {"fatalities": count, "tolerable": 1e-5} for name, count in zip("abcd", (1, 0.5, 0, 0), strict=True)
    }
    levels = [assessed("risk-graph", GRAPH | {"consequence": c}, {"segments": segments})[0].level for c in ("C4", "C3")]
    assert levels == [None, "3"]


@pytest.mark.parametrize(("demand", "level"), [("0.5/yr", "3"), ("0.6/yr", None)])
def test_a_number_above_the_weight_of_an_open_class_gets_no_level(demand, level):
    classes = {"often": {"min": 0.1, "weight": 0.5}, "seldom": {"max": 0.1}}
    table = {
        "parameters": {"harm": {"classes": {"death": {"weight": 1}}}, "demand": {"unit": "/yr", "classes": classes}},
        "calibration": {"tolerable": 1e-3},
    }
    assert assessed("T", {"harm": "death", "demand": demand}, tables={"T": table})[0].level == level


@pytest.mark.parametrize(("release", "level"), [("1000 m3", None), ("500 m3", "2")])
def test_a_release_above_the_volume_of_its_segment_gets_no_level(release, level):
    volumes = {"Serious": 2000, "Significant": 800, "Moderate": 500, "Minor": 50}
    segments = {name: {"volume": f"{size} m3", "tolerable": "1e-4/operation"} for name, size in volumes.items()}
    lookup, result = assessed(
        "subsea-graph", SUBSEA | {"release": release}, {"kind": "environment", "segments": segments}
    )
    assert lookup.level == level
    assert "class-not-used" in codes(result)


@pytest.mark.parametrize(
    ("criteria", "vulnerability", "pfd", "differs"),
    [
        ("medium", "V2", 2.5e-3, True),
        ("low", [8, 8, 9, 5, 5], 2.5e-3, True),
        ("low", [5] * 5, 2.5e-2, True),
        ("low", [2] * 5, 5e-2, False),
        ("high", "V2", 2.5e-3, False),
        ("high", "V1", 2.5e-3, False),
    ],
)
def test_the_higher_of_two_vulnerabilities_counts(criteria, vulnerability, pfd, differs):  # Zhou, Tables 10, 12, 16
    inputs = SUBSEA | {"vulnerability": vulnerability, "safeguards": [0.1]}
    lookup, result = assessed("subsea-graph", inputs, sea(criteria), pfd=5e-3)
    assert (lookup.direct_pfd, "vulnerability-differs" in codes(result)) == (close(pfd), differs)
    assert (lookup.level, result.passed) == (("3", False) if pfd < 1e-2 else ("2", True))


def test_a_hazard_under_criteria_that_an_assessment_contradicts_is_not_determined():
    hazards = {"h": {"causes": {"c": {"frequency": 1e-3, "layers": ["F"]}}, "consequences": {"own": "Significant"}}}
    _, result = assessed("subsea-graph", SUBSEA, sea("medium"), hazards=hazards, settings={"operations": "1/yr"})
    assert (result.tolerable, [each.code for each in result.obstacles]) == (None, ["vulnerability-differs"])


@pytest.mark.parametrize(
    ("table", "inputs", "path", "level"),
    [
        ("extended-risk-matrix", {"fatalities": 1, "measures": "z", "frequency": "0.1/yr"}, "NC z W1", "2"),
        ("extended-risk-matrix", {"fatalities": 1.01, "measures": "z", "frequency": "0.101/yr"}, "ND z W2", "4"),
        ("extended-risk-matrix", {"fatalities": 100, "measures": "z", "frequency": "1e-4/yr"}, "NE z W-1", "2"),
        ("risk-graph", GRAPH | {"consequence": "1.0", "occupancy": "10%", "demand": "0.01/yr"}, "C3 F2 P2 W2", "3"),
        ("hazard-matrix", {"consequence": "Serious", "likelihood": "1e-2/yr"}, "Serious moderate", "2"),
        ("hazard-matrix", {"consequence": "Serious", "likelihood": "1e-4/yr"}, "Serious moderate", "2"),
    ],
)
def test_an_edge_follows_the_printed_brackets(table, inputs, path, level):
    lookup, _ = assessed(table, inputs)
    assert ([step.taken for step in lookup.path], lookup.level) == (path.split(), level)


def test_the_risk_graph_takes_the_classes_of_iec_61511_and_names_its_figure():
    lettered, numbered = (command("lookup", "risk-graph", *words.split()) for words in ("C_C fa PB W2", "C3 F1 P2 W2"))
    assert (lettered.exit_code, lettered.stdout) == (0, numbered.stdout)
    assert "IEC 61511-3 Figure D.1" in command("lookup", "risk-graph").stdout


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"min": 1, "above": 1}, "both give one end"),
        ({"above": 1, "max": 1}, "holds no"),
        ({"aliases": "B"}, "is taken"),
    ],
)
def test_a_class_that_cannot_be_is_refused(keys, words):
    table = {"parameters": {"p": {"classes": {"a": keys, "b": {}}}}, "cells": {"a": 2, "b": 1}}
    with pytest.raises(silforge.StudyError, match=words):
        silforge.build({"format": 1, "tables": {"T": table}})
