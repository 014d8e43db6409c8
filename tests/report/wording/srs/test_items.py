"""What a study fills in of a specification, and what it leaves to be given."""

import pytest
from support.helpers import example, run

import silforge
from silforge.report.wording.srs.items import TOPICS, specification, specified_functions
from silforge.report.wording.srs.matrix import cause_and_effect
from silforge.report.wording.srs.plan import plan_entries
from silforge.study.sections.srs import Specification

RATES = {"lambda_du": "500 FIT", "proof_test": "1 yr"}


@pytest.fixture(scope="module")
def separator():
    return run(example("separator-trips"))


def items(result, name):
    return {item.key: item for item in specification(result, name)}


def study(subsystems, needs, **more):
    return {"format": 1, "subsystems": subsystems, "functions": {"F": {"needs": needs}}, **more}


def test_every_key_of_srs_is_an_item():
    assert set(Specification.model_fields) <= set(TOPICS)


def test_the_example_is_complete_and_passes(separator):
    assert (separator.passed, separator.findings) == (True, ())
    assert [item.key for name in separator.functions for item in specification(separator, name) if item.lacks] == []


def test_the_study_fills_in_what_it_knows(separator):
    known = {key: " ".join(item.known) for key, item in items(separator, "SIF-101").items()}
    for key, words in {
        "demand_sources": "Demands come from: The gas outlet is blocked, 0.2/yr.",
        "layers": "Relief valve (PSV-101): PFD 0.01.",
        "response_time": "13 s against a process safety time of 30 s: met.",
        "architecture": "1oo2 of (SOV-101 + XV-101) and (SOV-102 + XV-102)",
        "trip_points": "PT-101: 62 barg, rising",
        "actions": "XV-101 and XV-102: Close.",
        "common_cause": "PLC: shared with SIF-102.",
        "test_intervals": "XV-101 and XV-102: partial test every 3 months.",
        "repair": "XV-101 and XV-102: 72 h on average.",
        "bypasses": "PT-101A, PT-101B and PT-101C: at most 2 h at each test.",
        "fault_response": "PT-101: a faulty channel votes to trip, which leaves 1oo2.",
    }.items():
        assert words in known[key]
    assert (
        items(separator, "SIF-102")["target"].known[0].startswith("SIL 2 (PFD ≤ 5.00e-3)")
    )  # 1e-5 / (0.1 * 0.1 * 0.2)


def test_a_functions_text_goes_before_the_studys_and_blank_text_is_none(separator):
    assert [items(separator, name)["reset"].text_from for name in separator.functions] == ["study", "function"]
    data = study({"A": {"pfd": 0.1}}, ["A"], srs={"reset": " "})
    assert items(run(data), "F")["reset"].lacks[0].paths == (("functions", "F", "srs", "reset"),)


ANSWERS = {
    "description": "Stops it.",
    "demand": "0.1/yr",
    "target": {"sil": 1},
    "process_safety_time": "1 min",
    "max_spurious_trips": "1/yr",
    "response_time": "1 s",
    "lambda_s": 0,
    "mttr": "8 h",
    "trip_principle": "de-energise",
}


def test_giving_what_is_asked_for_completes_it():
    built = silforge.build(
        study({"PT": {"kind": "sensor", **RATES}, "XV": {"kind": "final-element", **RATES}}, ["PT", "XV"])
    )
    asked = []
    for _ in range(3):
        lacks = [lack for item in specification(silforge.analyse(built), "F") for lack in item.lacks]
        asked.append(len(lacks))
        built = built.with_changes({path: ANSWERS.get(path[-1], "Text.") for lack in lacks for path in lack.paths})
    assert asked[0] > 25
    assert asked[1:] == [1, 0]


def test_which_functions_get_a_sheet():
    functions = {
        "whole": {"needs": ["part"]},
        "part": {"needs": ["A"]},
        "alarm": {"kind": "alarm", "pfd": 0.1},
        "asked": {"kind": "alarm", "pfd": 0.1, "srs": {"reset": "None."}},
    }
    result = run({"format": 1, "subsystems": {"A": {"pfd": 0.1}}, "functions": functions})
    assert specified_functions(result) == ["whole", "asked"]


def marks(result):
    found = cause_and_effect(result, list(result.functions))
    return [(row.sensor, row.vote, row.trip_point, sorted(column.tag for column in row.marked)) for row in found.rows]


def test_the_matrix_of_the_example(separator):
    assert marks(separator) == [
        ("PT-101", "2oo3", "62 barg, rising", ["XV-101", "XV-102"]),
        ("LT-102", "1oo1", "80%, rising", ["K-201"]),
    ]


@pytest.mark.parametrize(
    ("needs", "expected"),
    [
        ("(A and X) or (B and Y)", [("A", "1oo1", "1 bar", ["X"]), ("B", "1oo1", "2 bar", ["Y"])]),
        ("(A or B) and (X or Y)", [("A", "1oo1", "1 bar", ["X", "Y"]), ("B", "1oo1", "2 bar", ["X", "Y"])]),
        ("atleast(2, A, B, C) and X", [("A, B and C", "2oo3", "A: 1 bar; B: 2 bar; C: to be given", ["X"])]),
        ("A and B", []),
    ],
)
def test_a_sensor_acts_on_what_is_in_series_with_it(needs, expected):
    parts = {"A": {"trip_point": "1 bar"}, "B": {"trip_point": "2 bar"}, "C": {"kind": "sensor"}}
    parts |= {"X": {"action": "Close"}, "Y": {"kind": "final-element"}}
    assert marks(run(study({name: each | {"pfd": 0.01} for name, each in parts.items()}, needs))) == expected


def test_a_wide_matrix_is_cut_between_functions(separator):
    bands = cause_and_effect(separator, list(separator.functions)).bands(2)
    assert [[column.tag for column in band.columns] for band in bands] == [["XV-101", "XV-102"], ["K-201"]]


def test_the_plan_has_each_kind_of_test(separator):
    plan = {entry.tag: entry for entry in plan_entries(separator)}
    assert [test[:3] for test in plan["XV-101"].tests] == [
        ("partial", 2190, 0.6),
        ("proof", 8760, 0.9),
        ("overhaul", 87600, 1),
    ]
    assert (plan["PLC"].serves, plan["PLC"].bypass, plan["PLC"].useful_life) == ("SIF-101, SIF-102", "none", "25 years")
    assert (plan["PSV-101"].serves, plan["PSV-101"].tests[0][:3]) == ("a layer against rupture", ("proof", 17520, None))


def test_the_plan_has_staggered_channels_whole_bypasses_and_a_functions_interval():
    vote = {"vote": "1oo2", "beta": 0.1, "staggered": True, "bypass_per_test": "4 h", **RATES}
    data = study({"V": vote, "P": {"pfd": 0.01}, "Op": {"kind": "operator", "pfd": 0.1}, "idle": RATES}, ["V", "P"])
    data["functions"] = {
        "F": {"needs": ["V", "P"], "proof_test": "2 yr", "bypass_per_year": "8 h"},
        "G": {"needs": ["Op"]},
    }
    plan = {entry.tag: entry for entry in plan_entries(run(data))}
    assert {tag: entry.tests[0][1::2] for tag, entry in plan.items()} == {
        "V channel 1": (8760, 0),
        "V channel 2": (8760, 4380),
        "P": (17520, 0),
    }
    assert plan["V channel 1"].bypass == "4 h at each test, with all of V out; 8 h a year, with all of F out"
