"""The headline, the levels and the reasons, which every view takes from one place."""

import random

import pytest
from support.helpers import lopa
from support.random_studies import random_study

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.report.wording.headline import headline
from silforge.report.wording.register import register_entry

VALVE = {"lambda_du": 1e-8, "proof_test": "1 yr", "type": "B"}


def analysed(data):
    return silforge.analyse(silforge.build(data))


def guarded(function, frequency=0.1, tolerable=5e-4, **sections):
    """The function must bring 0.1 a year down to 5e-4: a PFD of 5e-3."""
    return lopa({"c": {"frequency": frequency, "layers": ["F"]}}, tolerable, functions={"F": function}, **sections)


def said(data):
    return [each.plain for each in headline(analysed(data))]


def test_a_finished_lopa_leads_with_what_its_function_requires():
    assert said(guarded({"allocate": True})) == [
        "F requires SIL 2 (PFD <= 5.00e-3).",
        "As designed, the risk is not determined: F has no design yet.",
    ]


def test_an_unfinished_lopa_names_what_it_lacks():
    first = said(guarded({"allocate": True, "pfd": 1e-3}, frequency=None))[0]
    assert first == "As designed, the risk is not determined: the study does not give hazards.h.causes.c.frequency."


def test_a_known_miss_comes_before_the_requirements():
    data = guarded({"allocate": True})
    data["hazards"]["bare"] = {"frequency": 1, "consequences": {"safety": "Bad"}}
    assert said(data)[:2] == ["As designed, the risk is not tolerable.", "F requires SIL 2 (PFD <= 5.00e-3)."]


def test_many_functions_are_grouped_by_level_with_the_highest_first():
    data = lopa({}, 5e-4, functions={f"F{n}": {"allocate": True} for n in range(4)})
    data["hazards"] = {
        f"h{n}": {"causes": {"c": {"frequency": rate, "layers": [f"F{n}"]}}, "consequences": {"safety": "Bad"}}
        for n, rate in enumerate([0.1, 0.1, 0.1, 0.9])
    }
    assert said(data)[:2] == ["F3 requires SIL 3.", "F0, F1 and F2 require SIL 2."]


def test_both_levels_are_labelled():
    entry = register_entry(analysed(guarded({"allocate": True, "pfd": 0.02})), "F")
    assert entry.levels.text == "Required: SIL 2 (PFD ≤ 5.00e-3). Achieved: SIL 1 (PFD 0.02)."
    assert entry.conclusion.text == (
        "Not met: its PFD, 0.02, is above the 5.00e-3 allowed; h: Bad is at 2.00e-3/yr, above the tolerable 5.00e-4/yr."
    )


@pytest.mark.parametrize(
    ("data", "met", "codes"),
    [
        (guarded({"allocate": True, "pfd": 1e-3}), True, []),
        (guarded({"allocate": True}), None, ["no-design"]),
        (guarded({"allocate": True}, frequency=None), None, ["no-target", "no-design"]),
        (guarded({"allocate": True, "coverage": 0.9}), False, ["unreachable"]),
        (guarded({"allocate": True}, tolerable=1e-8), False, ["beyond-sil-4"]),
        (guarded({"allocate": True, "pfd": 0.01}, tolerable=1e-3), False, ["pfd-too-low"]),
        (guarded({"allocate": True, "needs": ["V"]}, subsystems={"V": VALVE}), False, ["architecture-too-low"]),
        (guarded({"target": {"pfh": 5e-7}, "mode": "high", "pfh": 6e-7}), False, ["figure-too-high"]),
        (guarded({"target": {"sil": 2}, "mode": "high", "pfd": 1e-4}), None, ["no-design"]),
    ],
)
def test_each_verdict_has_its_own_reasons(data, met, codes):
    entry = register_entry(analysed(data), "F")
    assert (entry.met, [reason.code for reason in entry.reasons]) == (met, codes)


def test_no_verdict_goes_unexplained():
    studies = [silforge.load(example_path(name)) for name in example_names()]
    studies += [silforge.build(random_study(random.Random(seed))) for seed in range(25)]
    entries = [register_entry(result, name) for result in map(silforge.analyse, studies) for name in result.functions]
    assert sum(each.met is False for each in entries) > 5
    assert [each for each in entries if bool(each.reasons) == bool(each.met)] == []
    assert [each for each in entries if any(reason.code == "see-findings" for reason in each.reasons)] == []
