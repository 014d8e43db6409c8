"""What typing in the worksheet, a design and a grid of outcomes does to the study."""

import itertools
import random

import pytest

import silforge
from silforge.formats.examples import example_path
from silforge.formats.yaml.editing import CannotEdit
from silforge.formats.yaml.reader import read_yaml
from silforge.workbench import completion
from silforge.workbench.edits import PageEdit, apply
from silforge.workbench.rows.layers import in_columns
from silforge.workbench.rows.outcomes import states_of, uncovered
from silforge.workbench.usage import Usage
from silforge.workbench.writing import Editing

SHEET, FIRE = ("hazards", "safety"), ("hazards", "fire", "consequences", "harm")


def start(name=None):
    return Editing(read_yaml(example_path(name).read_text("utf-8"), name).data if name else {"format": "1"})


def typed(editing, action, path, key, cells=None, **more):
    apply(editing, [PageEdit(action=action, path=path, rows=[{"key": key, "cells": cells or {}, **more}])])
    return editing.data


def scenario(editing, key, **cells):
    return typed(editing, "scenarios", SHEET, key, {name.replace("_", ":"): text for name, text in cells.items()})


def overfill():
    editing = start()
    scenario(editing, [], hazard="H", severity="Fatality", tolerable="1e-5", cause="c", frequency="0.1")
    scenario(editing, ["H", "c"], ipl_0="Dike", pfd_0="0.01", sif_0="S")
    return editing


def layers(editing, hazard="H", cause="c"):
    return editing.data["hazards"][hazard]["causes"][cause]["layers"]


def test_a_sif_is_never_put_behind_a_layer_that_may_act_after_it():
    editing = overfill()
    scenario(editing, ["H", "c"], frequency="5", ipl_0="High alarm", ipl_1="Deluge", pfd_0="0.5", pfd_1="0.01")
    assert layers(editing) == ["High alarm", "S", "Deluge"]
    function = silforge.analyse(silforge.build(editing.data)).functions["S"]
    assert (function.demand, function.mode) == (pytest.approx(2.5, abs=0), "high")


def test_another_name_is_another_ipl_without_the_old_ones_pfd():
    editing = overfill()
    assert scenario(editing, ["H", "c"], ipl_0="Operator")["subsystems"] == {"Operator": {"kind": "operator"}}


@pytest.mark.parametrize(
    ("key", "cells", "reason"),
    [
        (["H"], {"cause": "d", "severity": "Injury"}, "severity of this hazard is Fatality"),
        (["H"], {"cause": "d", "ipl_0": "dike", "pfd_0": "0.001"}, "already has a PFD of 0.01"),
        (["H"], {"hazard": "G", "severity": "Fatality", "tolerable": "1e-3"}, "already has a TMEL"),
        (["H"], {"hazard": "G", "tolerable": "1e-3"}, "Type the severity first"),
        (["H", "c"], {"ipl_1": "Dike"}, "only once"),
        (["H", "c"], {"ipl_1": "S"}, "is a SIF"),
        (["H", "c"], {"sif_1": "Dike"}, "is an IPL"),
        (["H", "gone"], {"frequency": "1"}, "no longer"),
    ],
)
def test_a_row_cannot_quietly_change_what_others_count_on(key, cells, reason):
    with pytest.raises(CannotEdit, match=reason):
        scenario(overfill(), key, **cells)


def test_a_hazards_own_frequency_is_kept_when_it_gains_a_cause():
    editing = start()
    scenario(editing, [], hazard="H")
    scenario(editing, ["H", ""], frequency="0.7")
    causes = scenario(editing, ["H"], cause="d", frequency="0.1")["hazards"]["H"]["causes"]
    assert causes == {"Cause 1": {"frequency": "0.7"}, "d": {"frequency": "0.1"}}


def test_severities_fall_into_place_by_rank():
    editing = overfill()
    for name, limit in (("Injury", "1e-3"), ("Many deaths", "1e-6"), ("Lasting harm", "1 in 10000 years")):
        scenario(editing, ["H"], hazard=f"With {name}", severity=name, tolerable=limit)
    assert list(editing.data["criteria"]["safety"]["segments"]) == ["Many deaths", "Fatality", "Lasting harm", "Injury"]


def test_a_known_cause_and_any_other_suggestion_fill_in_their_values(monkeypatch):
    typical = completion.Completion("Check valve (typical)", "", {"pfd": "0.1", "source": "A book"}, "Check valve")
    monkeypatch.setitem(completion.SOURCES, "layers", [*completion.SOURCES["layers"], lambda *_: iter([typical])])
    data = scenario(overfill(), ["H"], hazard="G", cause="c", ipl_0=typical.text)
    assert scenario(overfill(), ["H", "c"], ipl_1="Check valve")["subsystems"]["Check valve"] == {}
    assert data["hazards"]["G"]["causes"]["c"] == {"frequency": "0.1", "layers": ["Check valve"]}
    assert data["subsystems"]["Check valve"] == typical.fills


def typical(name, text):
    found = completion.suggestions(name, {}, Usage({}))
    return next(each for each in found if each.name == text)


def test_a_typical_figure_is_copied_into_a_row_that_keeps_its_own_names():
    editing, loop, dike = overfill(), typical("frequencies", "BPCS failure"), typical("pfds", "Dike or bund")
    editing.put(("hazards", "H", "causes", "c", "notes"), "Seen in 2019.")
    data = scenario(editing, ["H", "c"], frequency=loop.text, pfd_0=dike.text)
    notes = f"{loop.fills['notes']} Seen in 2019."
    assert data["hazards"]["H"]["causes"]["c"] == loop.fills | {"layers": ["S", "Dike"], "notes": notes}
    assert data["subsystems"] == {"Dike": dike.fills}
    assert silforge.build(data).hazards["H"].causes["c"].frequency == 1, "the high end of its range"


def test_a_typical_figure_that_is_typed_over_loses_its_source():
    editing, dike = overfill(), typical("layers", "Dike or bund")
    scenario(editing, ["H", "c"], ipl_0=dike.text)
    assert scenario(editing, ["H", "c"], pfd_0="1/100")["subsystems"][dike.name] == dike.fills
    assert scenario(editing, ["H", "c"], pfd_0="1e-4")["subsystems"][dike.name] == {"kind": "passive", "pfd": "1e-4"}
    scenario(editing, ["H", "c"], pfd_0=dike.text)
    assert dike.name not in scenario(editing, ["H", "c"], ipl_0="")["subsystems"]


def test_a_companys_own_figures_take_the_place_of_the_built_in_ones():
    data = {"typical": {"Bund": {"pfd": "0.05"}, "Wrong": {"pfd": "7"}, "Empty": {}}}
    assert [each[:2] for each in completion.suggestions("layers", data, Usage(data))] == [
        ("Bund (typical PFD 0.05)", "From your own list")
    ]
    assert completion.suggestions("causes", data, Usage(data)) == []


def test_deleting_the_last_cause_deletes_its_hazard_and_what_only_it_had():
    assert list(typed(overfill(), "scenarios", SHEET, ["H", "c"], remove=True)) == ["format", "criteria"]


def test_an_ipl_keeps_to_its_column():
    assert in_columns([["B"], ["A", "B"], ["B", "C"], []]) == [["", "B"], ["A", "B"], ["B", "C"], []]
    assert in_columns([["A"], ["B"]], [["", "A"], ["", "other"]]) == [["", "A"], ["B"]]


def design(editing, row, name="S", **more):
    cells = {key: text for key, text in more.items() if key != "remove"}
    return typed(editing, "design", ("functions", name), [row, row], cells, remove=more.get("remove", False))


def test_half_a_design_is_not_determined():
    editing = overfill()
    typed(editing, "design", ("functions", "S"), ["", "sensor"], {"tag": "LT", "pfd": "1e-4"})
    assert silforge.analyse(silforge.build(editing.data)).functions["S"].target.met is None


def test_chains_are_voted_and_a_known_tag_is_shared():
    editing = start("tagged-trip")
    editing.put(("functions", "S"), {"target": {"sil": "1"}})
    rows = [["", stage] for stage in ("sensor", "logic-solver", "final-element")]
    cells = [{"tag": "PT-101B"}, {"tag": "plc"}, {"vote": "1oo2", "beta": "10%", "tag": "SOV-1 + XV-101"}]
    edits = [{"key": key, "cells": each} for key, each in zip(rows, cells, strict=True)]
    apply(editing, [PageEdit(action="design", path=("functions", "S"), rows=edits)])
    data = design(editing, "S final element B", tag="XV-102")
    assert data["functions"]["S"]["needs"] == ["PT-101B", "PLC", "S final elements"]
    assert data["subsystems"]["S final elements"]["of"] == [["SOV-1", "XV-101"], "XV-102"]
    assert data["subsystems"].keys() - start("tagged-trip").data["subsystems"].keys() == {"SOV-1", "S final elements"}
    data = design(editing, "PT-101B", tag="PT-200")
    assert data["subsystems"]["sensors"]["of"][1] == "PT-101B", "a shared tag is replaced here, not renamed"
    assert data["subsystems"]["PT-200"] == {"kind": "sensor"}


def test_removing_a_channel_lowers_the_vote_and_keeps_the_tag():
    data = design(start("tagged-trip"), "PT-101C", "PAHH-101", remove=True)
    assert (data["subsystems"]["sensors"]["vote"], data["subsystems"]["sensors"]["of"]) == (
        "2oo2",
        ["PT-101A", "PT-101B"],
    )
    assert "PT-101C" in data["subsystems"]


def test_a_changed_figure_goes_to_no_other_channel():
    data = design(start("tagged-trip"), "PT-101A", "PAHH-101", proof_test="6 months")
    assert [data["subsystems"][f"PT-101{each}"]["proof_test"] for each in "ABC"] == ["6 months", "1 yr", "1 yr"]


def test_a_grid_of_outcomes_gives_the_frequencies_that_its_rows_say():
    """Against a listing of every state, in which the first row that fits decides."""
    rng, pfds = random.Random(3), {"A": 0.1, "B or C": 0.2, "D": 0.3}
    for _ in range(12):
        editing = start()
        scenario(editing, [], hazard="H", frequency="1")
        for name, pfd in pfds.items():
            typed(editing, "mitigators", ("hazards", "H"), [], {"name": name, "pfd": str(pfd)})
        rows = [(rng.randrange(3), {name: rng.choice("wfee") for name in pfds}) for _ in range(4)]
        for rank, words in [*rows, (3, {})]:
            cells = {"severity": f"S{rank}", "tolerable": f"1e-{4 - rank}"} | {
                f"state:{k}": v for k, v in words.items()
            }
            typed(editing, "outcomes", ("hazards", "H", "consequences", "safety"), [], cells)
        expected = dict.fromkeys([f"S{rank}" for rank, _ in [*rows, (3, {})]], 0.0)
        for state in itertools.product("wf", repeat=3):
            fits = [
                rank for rank, words in rows if all(w in ("e", s) for w, s in zip(words.values(), state, strict=True))
            ]
            first, second, third = (p if s == "f" else 1 - p for p, s in zip(pfds.values(), state, strict=True))
            expected[f"S{min(fits, default=3)}"] += first * second * third
        found = silforge.analyse(silforge.build(editing.data)).hazards["H"].consequences["safety"]
        assert {name: each.as_designed for name, each in found.items()} == pytest.approx(expected, rel=1e-9, abs=0)


def test_rules_that_are_not_touched_keep_their_spelling():
    before = start("tunnel").data["hazards"]["fire"]["consequences"]["harm"]
    data = typed(start("tunnel"), "outcomes", FIRE, ["Moderate", "0"], {"state:EE": "works"})
    assert data["hazards"]["fire"]["consequences"]["harm"] == before | {"Moderate": "not AFS and not MFS and EE"}


def test_logic_that_is_no_list_of_cases_is_not_shown_as_one():
    assert [states_of(rule, ()) for rule in ("atleast(2, A, B, C)", "not (A and B)", "A and (B or C)")] == [None] * 3
    assert list(uncovered(states_of("not A or (A and B)", ()))) == [{"A": True, "B": False}]
