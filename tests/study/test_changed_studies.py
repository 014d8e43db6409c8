"""A study goes to a dict or a file and back, and one that was changed in Python is checked as a file is."""

import json
import pickle
import shutil

import pytest
from support.helpers import close, lopa

import silforge
from silforge.formats.examples import example_names, example_path
from silforge.report.html import render_report
from silforge.study.writing import as_written

TREE = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><float value="{}"/></define-basic-event>
<define-basic-event name="b"><float value="0.5"/></define-basic-event>
</define-fault-tree></opsa-mef>"""
PLANT = """format: 1
include: [company.yaml]
settings: {operations: 10/yr}
subsystems:
  # From the vendor's tree
  T: {tree: {file: a.xml}}
  PT-1.A: {lambda_du: 1e-6/h, proof_test: 1 yr}
  PT-1: {pfd: {distribution: uniform, low: 0.1, high: 0.3}}
  # Not installed
  relief valve: {pfd: 1%}
  pair: {vote: 2oo2, proof_test: 1 yr, channels: [{lambda_du: 1e-6/h}, {lambda_du: 2e-6/h}]}
hazards:
  h:
    causes:
      c: {frequency: 0.01/operation, layers: [T, PT-1], modifiers: {ignition: 0.5}}
    consequences: {safety: Bad}
"""


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "a.xml").write_text(TREE.format(0.2))
    (tmp_path / "b.xml").write_text(TREE.format(0.4))
    (tmp_path / "company.yaml").write_text("criteria: {safety: {segments: {Bad: {tolerable: 1e-4/yr}}}}")
    (tmp_path / "strict.yaml").write_text("criteria: {safety: {segments: {Bad: {tolerable: 1e-6/yr}}}}")
    (tmp_path / "plant.yaml").write_text(PLANT)
    return silforge.load(tmp_path / "plant.yaml")


def figures(study):
    return {key: value for key, value in silforge.analyse(study).to_dict().items() if key != "findings"}


def risk(study):
    return silforge.analyse(study).criteria[0]


def with_subsystem(study, name, **update):
    return study.model_copy(
        update={"subsystems": study.subsystems | {name: study.subsystems[name].model_copy(update=update)}}
    )


@pytest.mark.parametrize("name", example_names())
def test_an_example_goes_to_a_dict_and_back_as_written_and_from_its_typed_values(name):
    study = silforge.load(example_path(name))
    again = silforge.build(json.loads(json.dumps(study.to_dict())))
    assert again == study
    assert again.to_dict() == study.to_dict()
    typed = silforge.build(study.origin.standing_alone(as_written(study)))
    assert figures(again) == figures(typed) == figures(study)


def test_includes_trees_distributions_and_operations_go_to_a_dict_and_back(plant, tmp_path):
    again = silforge.build(plant.to_dict())
    assert risk(again).as_designed == close(0.01 * 10 * 0.6 * 0.2 * 0.5)
    assert silforge.simulate(again, 100).to_dict() == silforge.simulate(plant, 100).to_dict()
    assert again.subsystems["T"].tree.file == (tmp_path / "a.xml").as_posix()
    assert again.origin.own_file == ("", "")


def test_the_dict_is_the_callers_to_change(plant):
    plant.to_dict()["subsystems"]["relief valve"]["pfd"] = 7
    assert plant.to_dict()["subsystems"]["relief valve"]["pfd"] == "1%"


def test_changes_reach_ids_with_dots_and_spaces_and_leave_the_original(plant):
    before = plant.to_dict()
    changed = pickle.loads(pickle.dumps(plant)).with_changes(
        {
            "subsystems.PT-1.A.proof_test": "2 yr",
            "subsystems.PT-1.B": {"pfd": 0.1},
            "subsystems.PT-1.pfd.high": 0.5,
            "subsystems.relief valve": None,
            "subsystems.pair.channels.1.lambda_du": "3e-6/h",
            ("hazards", "h", "causes", "c", "layers"): ["PT-1", "PT-1.B"],
            "hazards.h.causes.c.modifiers.ignition.probability": 0.25,
            "hazards.h.causes.c.enabling.start-up": 0.5,
        }
    )
    assert changed.subsystems["PT-1.A"].proof_test == 17520
    assert changed.subsystems["pair"].channels[1].lambda_du == 3e-6
    assert "relief valve" not in changed.subsystems
    assert risk(changed).as_designed == close(0.1 * 0.5 * 0.3 * 0.1 * 0.25)
    assert plant.to_dict() == before
    assert changed != plant


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("subsystems.PT-1.pfd", 7, "above 1"),
        ("subsystems.PT-1.A.proof_test", 2, "has no unit"),
        ("subsystems.PT-1.A.proof_tst", "2 yr", 'Did you mean "proof_test"'),
        ("subsystems.relief valv.pfd", 0.1, 'Did you mean "relief valve"'),
        ("subsystem.T.pfd", 0.1, 'Did you mean "subsystems"'),
        ("subsystems.T.pfd", None, "cannot be removed"),
        ("subsystems.pair.channels.2.lambda_du", 0, "a list of 2"),
        ("hazards.h.causes.c.modifiers.igniton.probability", 0.1, 'Did you mean "ignition"'),
        ("hazards.h.consequences.safety.Mild", "T", "as a whole"),
        ("subsystems.T.tree.file", "c.xml", "there is no file"),
    ],
)
def test_a_bad_change_names_its_path(plant, path, value, message):
    with pytest.raises(silforge.StudyError, match=message) as raised:
        plant.with_changes({path: value})
    assert str(raised.value).startswith(f"{path}: ")


def test_a_changed_tree_or_include_is_read(plant):
    assert risk(plant.with_changes({"subsystems.T.tree.file": "b.xml"})).as_designed == close(0.01 * 0.7)
    tree = plant.subsystems["T"].tree.model_copy(update={"file": "b.xml"})
    assert risk(with_subsystem(plant, "T", tree=tree)).as_designed == close(0.01 * 0.7)
    assert risk(plant.with_changes({"include": "strict.yaml"})).tolerable == 1e-6


@pytest.mark.parametrize(
    "update", [{"pfd": 7}, {"pfd": float("nan")}, {"pfd": "low"}, {"pdf": 0.1}, {"coverage": None}]
)
def test_a_bad_value_in_a_copy_reaches_no_result_and_no_file(plant, update, tmp_path):
    copy, where = with_subsystem(plant, "PT-1", **update), f"subsystems.PT-1.{next(iter(update))}"
    for use in (silforge.analyse, silforge.explain, lambda study: silforge.save(study, tmp_path / "out.yaml")):
        with pytest.raises(silforge.StudyError, match=where):
            use(copy)
    assert not (tmp_path / "out.yaml").exists()


def test_an_edit_in_place_is_checked(plant):
    plant.hazards["h"].causes["c"].enabling["start-up"] = 7
    with pytest.raises(silforge.StudyError, match=r"enabling\.start-up"):
        silforge.analyse(plant)


def test_a_copy_is_in_the_units_of_its_fields_and_the_rest_keeps_its_spelling(plant):
    copy = with_subsystem(plant, "PT-1.A", proof_test=2 * plant.subsystems["PT-1.A"].proof_test)
    assert copy.to_dict()["subsystems"]["PT-1.A"] == {"lambda_du": "1e-6/h", "proof_test": "17520.0 h"}
    assert figures(copy) == figures(plant.with_changes({"subsystems.PT-1.A.proof_test": "2 yr"}))


def test_a_change_of_order_alone_is_a_change():
    data = lopa({"c": {"frequency": 1}}, subsystems={"A": 0.1})
    data["criteria"]["safety"]["segments"]["Mild"] = {"tolerable": 1}
    data["hazards"]["h"]["consequences"]["safety"] = {"Bad": "not A", "Mild": "A or not A"}
    swapped = silforge.build(data).with_changes(
        {"hazards.h.consequences.safety": {"Mild": "A or not A", "Bad": "not A"}}
    )
    assert silforge.analyse(swapped).hazards["h"].consequences["safety"]["Mild"].as_designed == close(1)


def test_a_changed_study_carries_no_digest_of_a_file_that_it_does_not_match(plant):
    digests = plant.origin.sha256
    changed = plant.with_changes({"criteria.safety.segments.Bad.tolerable": 1})
    assert changed.origin.sha256 == {"a.xml": digests["a.xml"]}
    for study in (changed, plant.model_copy(update={"title": "Another"})):
        report = render_report(silforge.analyse(study))
        assert not any(text in report for text in (digests["plant.yaml"][:16], digests["company.yaml"], "study SHA"))
    assert silforge.analyse(plant.model_copy(deep=True)).study.origin.sha256 == digests


@pytest.mark.parametrize("ending", [".yaml", ".xlsx"])
def test_a_saved_study_keeps_its_comments_its_includes_and_its_trees(plant, tmp_path, ending):
    (folder := tmp_path / "elsewhere").mkdir()
    changed = plant.with_changes({"subsystems.relief valve": None})
    silforge.save(changed, folder / f"saved{ending}")
    saved = silforge.load(folder / f"saved{ending}")
    assert (saved, saved.include) == (changed, ("../company.yaml",))
    silforge.save(saved, folder / "again.yaml")
    text = (folder / "again.yaml").read_text()
    assert "# From the vendor's tree" in text
    assert "Not installed" not in text


def test_items_that_differ_from_their_included_file_are_saved_in_the_study(plant, tmp_path):
    silforge.save(plant.with_changes({"criteria.safety.segments.Bad.tolerable": 1e-5}), tmp_path / "changed.yaml")
    shutil.copy(tmp_path / "strict.yaml", tmp_path / "company.yaml")
    silforge.save(plant, tmp_path / "kept.yaml")
    assert [risk(silforge.load(tmp_path / name)).tolerable for name in ("changed.yaml", "kept.yaml")] == [1e-5, 1e-4]
    with pytest.raises(silforge.StudyError, match="reads from this file"):
        silforge.save(plant, tmp_path / "company.yaml")
