"""A company's own tables: their checks, their calibration and the errors for bad ones."""

import random

import pytest

from silforge.analysis.screening.lookups import FilledTable
from silforge.formats.loading import build, load
from silforge.methods.classes import pick_class
from silforge.methods.tables import calibrated_level
from silforge.study.errors import StudyError
from silforge.study.risk_tables.rows import built_in_files, find_table
from silforge.study.sections.screening import Assessment

DEMAND = {"unit": "/yr", "classes": {"often": {"min": 0.1, "max": 1}, "seldom": {"max": 0.1}}}
MATRIX = {
    "parameters": {"severity": {"classes": ["major", "minor"]}, "demand": DEMAND},
    "cells": {"major": [3, 2], "minor": [1, "none"]},
}
CRITERIA = {"safety": {"segments": {"major": {"tolerable": 2.5e-4}, "minor": {"tolerable": 0.1}}}}


def grid(table, criteria=CRITERIA, **options):
    study = build({"format": 1, "tables": {"T": table}, "criteria": criteria})
    return FilledTable("T", find_table("T", study.tables, study.criteria), Assessment(**options), study.criteria).grid


def levels(table, *args, **options):
    return [row.levels for row in grid(table, *args, **options).rows]


def with_demand(**keys):
    return MATRIX | {"parameters": MATRIX["parameters"] | {"demand": DEMAND | keys}}


def errors(**sections):
    with pytest.raises(StudyError) as raised:
        build({"format": 1, **sections})
    return str(raised.value)


@pytest.mark.parametrize("name", built_in_files())
def test_a_built_in_file_is_a_valid_include_that_gives_the_same_table(name, tmp_path):
    (tmp_path / "copy.yaml").write_bytes(built_in_files()[name].read_bytes())
    (tmp_path / "study.yaml").write_text("format: 1\ninclude: copy.yaml\n")
    study = load(tmp_path / "study.yaml")
    assert name in study.tables
    ours, theirs = find_table(name, {}, {}), find_table(name, study.tables, study.criteria)
    assert FilledTable(name, theirs, Assessment(), {}).grid == FilledTable(name, ours, Assessment(), {}).grid


def test_rows_may_be_written_as_people_write_them():
    assert levels(MATRIX | {"cells": {"Major often": "SIL 3", "MAJOR, seldom": "sil2", "minor": ["1", "-"]}}) == levels(
        MATRIX
    )


def test_a_sound_table_has_no_remark():
    assert grid(MATRIX).remarks == ()


@pytest.mark.parametrize(
    ("table", "code", "words"),
    [
        (
            MATRIX | {"cells": {"major": [2, 3], "minor": 1}},
            "table-not-monotone",
            "major, often has 2 but major, seldom has 3",
        ),
        (MATRIX | {"cells": {"major": "3b", "minor": ["3a", 1]}}, "table-not-monotone", "minor, often has 3a"),
        (with_demand(classes={"often": {"min": 0.5}, "seldom": {"max": 0.1}}), "table-gap", "0.1 to 0.5 is in neither"),
        (
            with_demand(classes={"often": {"min": 0.05}, "seldom": {"max": 0.1}}),
            "table-overlap",
            "0.05 to 0.1 is in both",
        ),
    ],
)
def test_checks_find_gaps_overlaps_and_cells_that_ask_less(table, code, words):
    [remark] = grid(table).remarks
    assert remark.code == code
    assert words in remark.text


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (MATRIX | {"cells": {"major": [3], "minor": 1}}, "needs 2 levels, not 1: one for each demand (often, seldom)"),
        (MATRIX | {"cells": {"major": [3, 2, 1], "minor": 1}}, "needs 2 levels, not 3"),
        (MATRIX | {"cells": {"major": [3, 2]}}, "lacks levels for minor"),
        (MATRIX | {"cells": {"major": 5, "minor": 1}}, "Use one of: none, -, c, a, 1, 2, 3, 3b, 3a, 4, b."),
        (MATRIX | {"cells": {"huge": 3}}, '"huge" is no class of severity. Use one of: major, minor.'),
        (MATRIX | {"cells": {"major": 3, "major, often": 2, "minor": 1}}, "already has the cell major, often"),
        (MATRIX | {"cells": {"major, often": [3, 2]}}, "too many classes"),
        (MATRIX | {"cells": {"major": [3, None], "minor": 1}}, "For no requirement write none"),
        (with_demand(classes={"seldom": {"max": 0.1}, "often": {"min": 0.1}}), "do not stand worst first"),
        (with_demand(classes={"often": {"min": 2, "max": 1}}), "min 2 is above max 1"),
        (with_demand(classes=["often", "Often"]), "is taken"),
        (with_demand(classes=["often", "often"]), "each name once"),
        (with_demand(classes={"often": {"conditions": {"x": "y"}}}), "can have none"),
        (with_demand(scale="severity"), "two inputs"),
        ({}, "no parameters"),
        ({"parameters": {f"p{n}": {"classes": ["a", "b"]} for n in range(60)}}, "more than 10,000 cells"),
        (MATRIX | {"calibration": {}}, "either criteria or tolerable"),
        (MATRIX | {"calibration": {"criteria": "sea"}}, "Use one of: safety."),
        (MATRIX | {"calibration": {"criteria": {"x": "safety"}}}, "all the classes of one parameter"),
        (MATRIX | {"calibration": {"tolerable": 1e-3}}, "nothing bounds the risk of severity major, minor"),
        (
            with_demand(unit="/operation") | {"calibration": {"criteria": "safety"}},
            "per operation, but a limit is per year",
        ),
    ],
)
def test_a_bad_table_is_refused_with_the_remedy(table, words):
    assert words in errors(tables={"T": table}, criteria=CRITERIA)


SUBSEA = {"release": "R4", "vulnerability": "V2", "safeguards": "S2", "initiating": "I2"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"release": "R5"}, "Use one of: R4, R3, R2, R1."),
        ({"release": "500"}, "has no unit"),
        ({"vulnerability": [8, 8, 11, 5, 5]}, "11 for resources is no valid score. Give a whole number from 1 to 10."),
        ({"vulnerability": [8, 8, 0, 5, 5]}, "from 1 to 10"),
        ({"vulnerability": [8, 8, 8.5, 5, 5]}, "from 1 to 10"),
        ({"vulnerability": [8, 8, 9]}, "5 scores are needed, not 3"),
        ({"vulnerability": 51}, "5 scores are needed"),
        ({"shore": 8}, "both directly and through shore"),
        ({"initiating": "0.2"}, "Write it like 0.2/operation or 0.1/yr"),
        ({"enablers": 0.1}, "multiply a number, not a class"),
        ({"safeguards": [0, 1]}, "decimal point"),
        ({"colour": "red"}, "takes no input"),
    ],
)
def test_bad_inputs_are_refused_with_the_valid_choices(change, words):
    assert words in errors(functions={"F": {"assessments": {"subsea-graph": {"inputs": SUBSEA | change}}}})


def test_a_mistyped_numbered_class_is_not_read_as_a_figure():
    table = with_demand(classes={"2": {"min": 0.1}, "1": {"max": 0.1}})
    functions = {"F": {"assessments": {"T": {"inputs": {"severity": "major", "demand": 0}}}}}
    assert "Use one of: 2, 1. As a number, write 0.0." in errors(tables={"T": table}, functions=functions)


def test_all_faults_come_at_once():
    assessments = {"nowhere": {}, "subsea-graph": {"inputs": SUBSEA | {"release": "R9", "initiating": "I9"}}}
    assert len(errors(tables={"T": {}}, functions={"F": {"assessments": assessments}}).splitlines()) == 4


def test_calibration_from_a_studys_criteria():
    """Computed: 2.5e-4 / 1, 2.5e-4 / 0.1, 0.1 / 1, 0.1 / 0.1, each to the SIL whose whole band meets it."""
    expected = [("4", "3"), ("1", "a")]
    assert levels(MATRIX | {"cells": {}, "calibration": {"criteria": "safety"}}) == expected
    calibrated = grid(MATRIX, calibrate="safety")
    assert [row.levels for row in calibrated.rows] == expected
    assert "major, often has 3 for 4; major, seldom has 2 for 3" in calibrated.remarks[0].text


def test_calibration_to_an_f_n_line():
    """Computed: the line allows 1e-5/yr at ten deaths and 1e-3/yr at one."""
    segments = {"ten": {"fatalities": 10}, "one": {"fatalities": 1}}
    criteria = {"safety": {"segments": segments, "people": {"fn_limit": 1e-3, "fn_slope": 2}}}
    assert levels(MATRIX, criteria, calibrate="safety") == [("b", "4"), ("3", "2")]


def test_a_missing_limit_leaves_its_cells_empty():
    criteria = {"safety": {"segments": {"major": {}, "minor": {"tolerable": 0.1}}}}
    assert levels(MATRIX, criteria, calibrate="safety") == [(None, None), ("1", "a")]


def test_the_worst_design_of_a_calibrated_sil_meets_the_need_and_that_of_the_next_lower_does_not():
    rng = random.Random(1)
    for need in (10 ** rng.uniform(-6, 1) for _ in range(500)):
        sil = calibrated_level(need).step
        assert sil == 5 or 10.0**-sil <= need
        assert sil == 0 or 10.0 ** -(sil - 1) > need


def test_a_worse_number_never_takes_a_milder_class():
    rng = random.Random(2)
    for _ in range(200):
        lows = sorted(rng.sample(range(1, 40), 4), reverse=True)
        highs = sorted((low + rng.randrange(8) for low in lows), reverse=True)
        spans = dict(zip("ABCD", zip(lows, highs, strict=True), strict=True))
        picked = [pick_class(spans, value / 2).name or "" for value in range(100)]
        assert picked == sorted(picked, reverse=True)
