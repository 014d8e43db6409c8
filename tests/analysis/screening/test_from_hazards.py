"""Look-ups that take yearly frequencies, PFD limits, and their inputs from the hazards. Figures are worked by hand."""

import pytest
from support.helpers import close, codes, command, run

import silforge
from silforge.analysis.variation.recompute import reanalyse
from silforge.report.wording.reasons import reasons

STEP_5 = {"release": "R3", "vulnerability": "V2", "safeguards": "S2", "initiating": "0.1/yr"}
YEARLY = {"Serious": 6.25e-6, "Significant": 2.5e-5, "Moderate": 6.25e-5, "Minor": 2.5e-4}


def looked_up(result):
    (lookup,) = [each.lookup for each in result.functions["F"].screening.methods if each.lookup]
    return lookup


def path(result):
    return [step.taken for step in looked_up(result).path]


def subsea(inputs=STEP_5, more=None, **sections):
    assessment = {"inputs": inputs, **(more or {})}
    criteria = {"sea": {"kind": "environment", "segments": {k: {"tolerable": v} for k, v in YEARLY.items()}}}
    return {
        "format": 1,
        "criteria": criteria,
        "functions": {"F": {"assessments": {"subsea-graph": assessment}}},
    } | sections


def refused(data):
    with pytest.raises(silforge.StudyError) as caught:
        silforge.build(data)
    return str(caught.value)


@pytest.mark.parametrize("more", [{}, {"calibrate": "sea"}], ids=["built-in limits", "2.5e-5 a year"])
def test_zhou_step_5_as_printed(more):  # printed
    result = run(subsea(more=more))
    assert (path(result), looked_up(result).level) == (["R3", "V2", "S2", "I3"], "3")
    assert looked_up(result).direct_pfd == close(2.5e-3)
    assert "one-operation-a-year" in codes(result)


def test_a_yearly_frequency_is_divided_by_the_operations():
    for data in (subsea(settings={"operations": 10}), subsea(STEP_5 | {"operations": "10/yr"})):
        result = run(data)
        assert (path(result)[-1], looked_up(result).level, "one-operation-a-year" in codes(result)) == (
            "I2",
            "2",
            False,
        )
    both_yearly = run(subsea(more={"calibrate": "sea"}, settings={"operations": 10}))
    assert (looked_up(both_yearly).direct_pfd, looked_up(both_yearly).level) == (close(2.5e-3), "3")


def test_of_unlike_counts_the_safe_one_is_taken():
    hazards = {f"h{n}": {"operations": n, "causes": {"c": {"frequency": 0.1, "layers": ["F"]}}} for n in (10, 100)}
    assert looked_up(run(subsea(hazards=hazards))).direct_pfd == close(2.5e-5 / (0.1 / 10 * 0.1))
    data = subsea(STEP_5 | {"initiating": "0.01/operation"}, {"calibrate": "sea"}, hazards=hazards)
    assert looked_up(run(data)).direct_pfd == close(2.5e-5 / 100 / (0.01 * 0.1))


def test_yearly_limits_are_not_taken_as_those_of_one_operation():
    assert "give the operations" in refused(subsea(STEP_5 | {"initiating": "0.1/operation"}, {"calibrate": "sea"}))
    assert "must be above 0" in refused(subsea(STEP_5 | {"operations": 0}))


def test_the_command_says_what_it_assumes():
    done = command("lookup", "subsea-graph", "R3", "V2", "S2", "initiating=0.1/yr")
    assert "EIL 3" in done.output and "one operation a year is taken" in done.output


def minimum(cell, pfd, is_minimum=True):
    table = {"minimum": is_minimum, "parameters": {"function": {"classes": ["gas"]}}, "cells": {"gas": cell}}
    function = {"pfd": pfd, "assessments": {"T": {"inputs": {"function": "gas"}}}}
    return {"format": 1, "tables": {"T": table}, "functions": {"F": function}}


@pytest.mark.parametrize(
    ("cell", "pfd", "met"),
    [
        ("SIL 1, PFD < 0.04", 0.039, True),
        ("SIL 1, PFD < 0.04", 0.04, False),
        ("1 (pfd <= 4%)", 0.04, True),
        ("1 PFD 0.04", 0.05, False),
        ("1", 0.05, True),
    ],
)
def test_a_minimum_with_a_pfd_limit(cell, pfd, met):
    result = run(minimum(cell, pfd))
    assert (result.passed, "minimum-sil-deviation" in codes(result)) == (met, not met)
    assert [each.code for each in reasons(result, "F")] == ([] if met else ["minimum-pfd"])
    assert ("0.04" in result.functions["F"].screening.label) is (cell != "1")


def test_bad_pfd_limits():
    assert "not inside the band of SIL 2" in refused(minimum("2, PFD < 0.04", 0.01))
    assert "not a number" in refused(minimum("1, PFD < low", 0.01))
    assert "minimum: true" in refused(minimum("1, PFD < 0.04", 0.01, is_minimum=False))


def plant(table="extended-risk-matrix", **assessment):
    segments = {"Many": {"tolerable": 1e-6, "fatalities": 5}, "One": {"tolerable": 1e-5, "fatalities": 1}}
    return {
        "format": 1,
        "criteria": {"safety": {"segments": segments}},
        "subsystems": {"PSV": {"pfd": 0.01}, "alarm": {"pfd": 0.1}},
        "functions": {"F": {"pfd": 1e-3, "assessments": {table: {"from_hazards": "safety", **assessment}}}},
        "hazards": {
            "h": {
                "causes": {
                    "a": {"frequency": 0.3, "layers": ["F", "PSV"], "modifiers": {"present": 0.5}},
                    "b": {"frequency": 0.1, "enabling": {"batch": 0.2}, "layers": ["alarm", "F"]},
                    "elsewhere": {"frequency": 1, "layers": ["PSV"]},
                },
                "consequences": {"safety": "One"},
            }
        },
    }


def test_the_matrix_has_the_figures_of_the_calculation():
    result = run(plant())
    assert path(result) == ["NC", "y", "W2"]
    assert looked_up(result).direct_pfd == close(1e-3 / (0.3 * 0.5 * 0.01 + 0.02 * 0.1))
    assert looked_up(result).path[-1].given == "0.17/yr (from h)"


def test_modifiers_are_not_credited_beside_occupancy():
    result = run(plant("risk-graph", inputs={"occupancy": "F1", "avoidance": "P2", "D": 0.01}))
    assert looked_up(result).path[-1].given.startswith("0.005/yr")
    assert path(result) == ["C3", "F1", "P2", "W2"]


def test_each_segment_is_taken_with_all_worse_ones_and_the_highest_level_governs():
    data = plant()
    rare = {"causes": {"c": {"frequency": 0.005, "layers": ["F"]}}, "consequences": {"safety": "Many"}}
    data["hazards"]["rare"] = rare
    assert (path(run(data)), looked_up(run(data)).level) == (["ND", "z", "W0"], "2")
    rare["causes"]["c"]["frequency"] = 5e-4
    assert looked_up(run(data)).direct_pfd == close(1e-3 / (0.0035 + 5e-4))


def test_layers_that_share_their_failure_count_once():
    data = plant("safety-layer-matrix", inputs={"severity": "Serious", "likelihood": "high"})
    data["functions"]["again"] = {"needs": ["alarm"]}
    causes = data["hazards"]["h"]["causes"] = {"a": {"frequency": 0.1, "layers": ["F"]}}
    for layers, count in ([], "1"), (["alarm", "again"], "2"), (["alarm", "PSV"], "3"):
        causes["a"]["layers"] = ["F", *layers]
        assert path(run(data))[0] == count


def test_step_5_from_a_hazard():  # printed
    hazard = {"causes": {"kick": {"frequency": 0.1, "layers": ["mud", "F"]}}, "consequences": {"sea": "Significant"}}
    data = subsea(
        {"vulnerability": "V2"}, {"from_hazards": "sea"}, hazards={"h": hazard}, subsystems={"mud": {"pfd": 0.1}}
    )
    data["functions"]["F"]["allocate"] = True
    result = run(data)
    assert (path(result), looked_up(result).label) == (["R3", "V2", "S2", "I3"], "EIL 3")
    assert looked_up(result).direct_pfd == close(result.functions["F"].target.pfd, 1e-6)


def test_a_missing_figure_gives_no_level():
    data = plant()
    data["subsystems"]["PSV"] = {}
    screening = run(data).functions["F"].screening
    assert (screening.level, screening.met) == (None, None)
    assert "missing" in screening.methods[0].label


def test_an_edit_of_one_hazard_keeps_the_others_in_the_look_up():
    data = plant()
    data["hazards"] |= {f"h{n}": {"frequency": 1e-7, "consequences": {"safety": "One"}} for n in range(4)}
    data["hazards"]["also"] = {"causes": {"c": {"frequency": 0.5, "layers": ["F"]}}, "consequences": {"safety": "One"}}
    before = run(data)
    changed = before.study.with_changes({"hazards.h.causes.a.frequency": 0.2})
    assert reanalyse(before, changed).to_dict() == silforge.analyse(changed).to_dict()


def test_bad_assessments():
    assert "names the dimension" in refused(plant(from_hazards="true"))
    assert "which class of severity" in refused(plant("safety-layer-matrix", inputs={"likelihood": "high"}))
    assert "no parameter left" in refused(plant("minimum-sil", inputs={"function": "deluge"}))
    assert "occupancy: it is not given" in refused(plant("risk-graph", inputs={"avoidance": "P2", "D": 0.1}))
    assert "Remove enablers" in refused(subsea({"vulnerability": "V2", "enablers": 0.1}, {"from_hazards": "sea"}))
    classes = {"a": {"value": 1}}
    parameters = {
        "others": {"unit": "probability", "from_hazards": "other-layers", "classes": classes},
        "rate": {"unit": "/yr", "from_hazards": "demand", "classes": classes},
    }
    assert "a second time" in refused({"format": 1, "tables": {"T": {"parameters": parameters, "cells": {"a": 1}}}})
