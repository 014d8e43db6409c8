"""Every page shows a study with the rarer keys, and typing back what a cell shows changes nothing."""

import json

import pytest

import silforge
from silforge.formats.yaml.reader import read_yaml
from silforge.workbench.cells import cell_text, cell_value
from silforge.workbench.edits import PageEdit, edited
from silforge.workbench.pages.importing import for_the_page
from silforge.workbench.session import Asked, Session

STUDY = """format: 1
criteria:
  safety: {segments: {Fatal: {tolerable: 1e-4/yr, fatalities: 1}, Hurt: {tolerable: 1e-2/yr, fatalities: 0.05}}}
typical:
  Bund: {pfd: 0.05, conditions: inspected}
devices:
  Radar: {lambda_du: 300 FIT, record: {failures: 2, hours: 3e6}}
subsystems:
  BPCS: {pfd: {distribution: lognormal, mean: 0.1, error_factor: 3}}
  LT: {device: Radar, proof_test: 1 yr}
  V: {vote: 6oo10, channel_pfd: 0.05, beta: 0}
functions:
  SIF:
    needs: [LT]
    allocate: true
    record: {demands: 0, period: 10 yr}
    assessments: {extended-risk-matrix: {from_hazards: safety, inputs: {measures: z}}}
  Vent: {needs: [V]}
hazards:
  H:
    causes:
      intrusion: {kind: attack, frequency: 0.02/yr, layers: [BPCS, SIF], fails: {BPCS: 0.3}}
    consequences: {safety: {Fatal: not atleast 8 of V, Hurt: otherwise}}
"""
SMALL = """format: 1
criteria: {safety: {segments: {Fatal: {tolerable: 1e-4/yr}}}}
subsystems: {Dike: {pfd: 0.01}, Trip: {pfd: 0.01}}
functions: {SIF: {needs: [Trip]}}
hazards: {H: {causes: {c: {frequency: 0.1/yr, layers: [SIF, Dike]}}, consequences: {safety: Fatal}}}
"""
RULES = ("hazards", "H", "consequences", "safety")
SECTIONS = {
    "overview": ("", [""]),
    "worksheet": ("view", ["all", "one"]),
    "functions": ("function:section", ["design", "requirement", "working", "graph", "slider", "specification"]),
    "equipment": ("equipment", ["subsystems", "hardware", "devices", "matrix", "item"]),
    "study": ("study", ["criteria", "typical"]),
}


def data():
    return read_yaml(STUDY, "study.yaml").data


def view(tmp_path, page, text=STUDY, **picks):
    return Session(tmp_path / "study.yaml").view(Asked(text=text, view={"page": page, "picks": picks}))


def test_each_key_has_a_cell_whose_text_can_be_typed_back(tmp_path):
    session, cells = Session(tmp_path / "study.yaml"), {}
    for page, (key, sections) in SECTIONS.items():
        for section in sections:
            answer = session.view(Asked(text=STUDY, view={"page": page, "picks": {key: section}}))
            assert answer["problems"] == []
            grids = [block for block in answer["blocks"] if block["type"] == "grid"]
            assert "V#" not in json.dumps([grids, answer["lists"]])
            cells |= {tuple(c["path"]): c["text"] for g in grids for r in g["rows"] for c in r["cells"] if "path" in c}
    expected = {
        ("hazards", "H", "causes", "intrusion", "fails"): "BPCS: 0.3",
        ("subsystems", "V", "channel_pfd"): "0.05",
        ("subsystems", "BPCS", "pfd"): "lognormal, mean 0.1, error factor 3",
        ("devices", "Radar", "record", "hours"): "3e6",
        ("functions", "SIF", "record", "period"): "10 yr",
        ("functions", "SIF", "assessments", "extended-risk-matrix", "from_hazards"): "safety",
        ("typical", "Bund", "pfd"): "0.05",
        (*RULES, "Fatal"): "not atleast 8 of V",
    }
    assert {path: cells[path] for path in expected} == expected
    assert edited(data(), [PageEdit(action="set", path=path, text=text) for path, text in expected.items()]) == data()


def test_the_grid_of_outcomes_leaves_a_count_of_channels_as_it_is():
    rows = [{"key": ["Fatal", "0"], "cells": {"state:V": "works"}}, {"key": ["Hurt", "0"], "cells": {"state:V": "e"}}]
    assert edited(data(), [PageEdit(action="outcomes", path=RULES, rows=rows)]) == data()


def test_renaming_reaches_chances_counts_and_assessments():
    names = {("subsystems", "BPCS"): "DCS", ("subsystems", "V"): "of", ("criteria", "safety"): "people"}
    edits = [PageEdit(action="rename", path=path, text=new) for path, new in names.items()]
    renamed = edited(data(), [*edits, PageEdit(action="rename", path=("subsystems", "of"), text="Roof vents")])
    assert renamed["hazards"]["H"]["causes"]["intrusion"]["fails"] == {"DCS": "0.3"}
    assert renamed["hazards"]["H"]["consequences"]["people"]["Fatal"] == 'not atleast 8 of "Roof vents"'
    assert silforge.build(renamed).functions["SIF"].assessments["extended-risk-matrix"].from_hazards == "people"


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Uniform low 0.01; high=0.1", {"distribution": "uniform", "low": "0.01", "high": "0.1"}),
        ("failures 2, hours 3e6", {"failures": "2", "hours": "3e6"}),
        ("uniform, low 0.1, low 0.2", "uniform, low 0.1, low 0.2"),
        ("low 0.1", "low 0.1"),
    ],
)
def test_a_distribution_needs_no_braces(text, keys):
    path = ("subsystems", "A", "lambda_du")
    assert cell_value(text, path) == cell_value(cell_text(keys, path), path) == keys


@pytest.mark.parametrize("figure", ["pfd: 0.01", "1/100"])
def test_an_option_adds_an_ipl_without_braces(figure):
    rows = {"hazards.H.causes.intrusion.layers": "PSV", "subsystems.PSV": figure}
    edits = [PageEdit(action="set", path=("options", "O", "add", key), text=text) for key, text in rows.items()]
    assert edited(data(), edits[:1])["options"]["O"]["add"]["subsystems.PSV"] == {}
    study = silforge.build(edited(data() | {"options": {"O": {"capital": "1"}}}, edits))
    assert study.options["O"].add["subsystems.PSV"] == {"pfd": "0.01"}


def test_a_graph_without_its_classes_is_unfinished_and_no_error(tmp_path):
    text = STUDY.replace("{from_hazards: safety, inputs: {measures: z}}", "{}")
    assert [each["lack"] for each in view(tmp_path, "functions", text)["problems"]] == [True] * 3


def test_the_slider_passes_nothing_that_is_in_doubt(tmp_path):
    def verdicts(text):
        blocks = view(tmp_path, "functions", text, **{"function:section": "slider"})["blocks"]
        return {word for block in blocks for bar in block.get("bars", ()) for word in bar["verdicts"]}

    assert verdicts(SMALL) == {"met", "not met"}
    assert verdicts(SMALL.replace("[Trip]", "[Trip], process_safety_time: 10 s")) == {"not determined", "not met"}


def test_a_hazard_that_is_tolerable_only_with_a_planned_ipl_says_so(tmp_path):
    assert "built first" not in json.dumps(view(tmp_path, "worksheet", SMALL))
    planned = SMALL.replace("Dike: {", "Dike: {status: planned, ")
    assert "Dike must be built first" in json.dumps(view(tmp_path, "worksheet", planned))


def test_a_hazard_says_that_it_waits_for_an_action(tmp_path):
    text = STUDY + "actions: {A1: {text: Is it so, where: hazards.H, blocking: true}}\n"
    assert "Actions: 1 open, 1 could change the verdict" in json.dumps(view(tmp_path, "worksheet", text))


@pytest.mark.parametrize(
    "remedy",
    [
        'To use it, run or convert with --column "Note=FIELD".',
        'If the column holds something else, say so with --column "P=pfd", =rrf or =credits.',
        'Leave one out, as with --column "Rate=ignore".',
        'If the remark is wrong or beside the point, say --column "Note=ignore".',
    ],
)
def test_a_remedy_of_the_importer_points_to_the_list_above_the_column(remedy):
    assert "--" not in for_the_page(remedy)
    assert "in the list above it" in for_the_page(remedy)
