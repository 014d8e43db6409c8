"""Cells, rows and renaming, on the study's data."""

import copy
import json
import random

import pytest
from formats.yaml.test_editing import mutate, places

import silforge
from silforge.analysis.decisions.appraisal import appraise
from silforge.analysis.results.plain import plain_data
from silforge.formats.examples import FOLDER, example_names, example_path
from silforge.formats.loading import study_from
from silforge.formats.yaml.editing import CannotEdit
from silforge.formats.yaml.reader import read_yaml
from silforge.formats.yaml.writer import write_yaml
from silforge.study.document import Document
from silforge.workbench.cells import cell_text, cell_value, items_at
from silforge.workbench.edits import PageEdit, edited
from silforge.workbench.merging import merged
from silforge.workbench.pages.tabs import PAGES
from silforge.workbench.selection import Selection
from silforge.workbench.session import Asked, Session


def example(name):
    return read_yaml(example_path(name).read_text("utf-8"), name).data


def after(data, action, path, text="", **more):
    return edited(data, [PageEdit(action=action, path=path, text=text, **more)])


def renameable(data):
    paths = [(section,) for section in ("criteria", "devices", "subsystems", "functions", "common_cause", "hazards")]
    paths += [("criteria", name, "segments") for name in items_at(data, ("criteria",))]
    paths += [("hazards", name, "causes") for name in items_at(data, ("hazards",))]
    return [(*path, key) for path in reversed(paths) for key in items_at(data, path)]


def figures(data):
    """Every number of the result and of the options, and which findings are waived: all that no id may change."""
    result = silforge.analyse(study_from(Document(data), FOLDER))
    whole = [result.to_dict(), plain_data(appraise(result)) if result.study.options else None]
    numbers = sorted(value for _, value in places(whole) if isinstance(value, float))
    return numbers, sorted((finding.code, finding.waived is None) for finding in result.findings)


@pytest.mark.parametrize("name", example_names())
def test_renaming_everything_changes_no_figure(name):
    data = example(name)
    numbers, findings = figures(data)
    for number, path in enumerate(renameable(data)):
        data = after(data, "rename", path, [f"new {number}", f"X-{number}.a", f"or{number}"][number % 3])
    assert not {path[-1] for path in renameable(data)} & {path[-1] for path in renameable(example(name))}
    assert figures(data) == (pytest.approx(numbers, rel=1e-7, abs=0), findings)


def test_renaming_leaves_lookalikes_and_spelling_alone():
    data = {
        "devices": {"A": {}},
        "subsystems": {"A": {"device": "A", "name": "A"}, "A.1": {}, "Pump A": {}, "2": {}},
        "functions": {"F": {"needs": "(A  OR A.1) and 'A' and atleast(2, 2, A)"}, "G": {"needs": "Pump A"}},
        "waivers": [{"where": "subsystems.A.pfd"}, {"where": "subsystems.A.1"}],
    }
    new = after(after(data, "rename", ("subsystems", "A"), "not"), "rename", ("subsystems", "2"), "two")
    assert new["functions"] == {
        "F": {"needs": '("not"  OR A.1) and "not" and atleast(2, two, "not")'},
        "G": {"needs": "Pump A"},
    }
    assert new["subsystems"]["not"] == {"device": "A", "name": "A"}
    assert new["waivers"] == [{"where": "subsystems.not.pfd"}, {"where": "subsystems.A.1"}]


def test_renaming_follows_devices_and_the_places_and_values_of_options():
    data = {
        "devices": {"d": {}},
        "subsystems": {"A": {"channels": ["d", {"device": "d"}]}},
        "functions": {"F": {"needs": ["A"]}},
        "hazards": {"h": {"causes": {"c": {"layers": ["A"]}}}},
        "options": {
            "o": {
                "set": {"A.device": "d", "functions": {"F": {"needs": "A or F2"}}},
                "add": {"common_cause.g": {"members": ["A", "F"]}},
                "remove": ["h.causes.c.layers.A"],
            }
        },
    }
    new = after(after(data, "rename", ("subsystems", "A"), "B"), "rename", ("devices", "d"), "e")
    assert new["subsystems"] == {"B": {"channels": ["e", {"device": "e"}]}}
    assert new["options"]["o"] == {
        "set": {"B.device": "e", "functions": {"F": {"needs": "B or F2"}}},
        "add": {"common_cause.g": {"members": ["B", "F"]}},
        "remove": ["h.causes.c.layers.B"],
    }


@pytest.mark.parametrize(("name", "reason"), [("FDP", "taken"), ("ASE", "taken"), (" ", "empty"), ("a\nb", "one line")])
def test_a_bad_id_is_refused(name, reason):
    with pytest.raises(CannotEdit, match=reason):
        after(example("tunnel"), "rename", ("subsystems", "LHD"), name)


def test_a_rename_that_would_drop_a_dependence_between_tasks_is_refused():
    data, cause = example("bowtie"), ("hazards", "release", "causes", "wrong_line_up")
    with pytest.raises(CannotEdit, match="comes after"):
        after(data, "rename", cause, "LT")
    data["hazards"]["second"] = copy.deepcopy(data["hazards"]["release"])
    with pytest.raises(CannotEdit, match="comes after"):
        after(data, "rename", cause, "other")


def test_an_error_far_down_a_long_grid_is_brought_into_view(study):
    data = {"format": 1, "subsystems": {f"S{number}": {"pfd": "0.1"} for number in range(600)}}
    data["subsystems"]["S400"]["pfd"] = "2"
    view = Selection(page="", focus=("subsystems", "S400", "pfd"))
    grid = Session(study()).view(Asked(text=write_yaml(data), view=view))["blocks"][1]
    assert [cell["path"] for row in grid["rows"] for cell in row["cells"] if "error" in cell] == [view.focus]
    assert (len(grid["rows"]), grid["add"]) == (100, None)


@pytest.mark.parametrize("name", example_names())
def test_an_example_needs_no_other_file_once_it_is_started(name, tmp_path):
    session = Session(tmp_path / "new.yaml")
    assert session.view(Asked(text=session.start(Asked(name=name))["text"]))["problems"] == []
    assert list(tmp_path.iterdir()) == []


def test_deleting_a_subsystem_never_makes_a_function_better_in_silence():
    data = after(example("tunnel"), "delete", ("subsystems", "FSS"))
    with pytest.raises(silforge.StudyError, match='needs "FSS"'):
        silforge.build(data)


@pytest.mark.parametrize("name", example_names())
def test_every_value_survives_its_cell(name):
    for path, value in places(example(name)):
        if path and value is not None:
            assert cell_value(cell_text(value, path), path) == value, path


def test_short_forms_grow_and_empty_groups_go():
    cause = ("hazards", "overfill", "causes", "level_control")
    data = after(example("starter"), "set", (*cause, "modifiers", "occupancy", "dimensions"), "safety")
    data = after(data, "set", (*cause, "modifiers", "ignition", "probability"), "0.3")
    assert items_at(data, (*cause, "modifiers")) == {
        "ignition": "0.3",
        "occupancy": {"probability": "0.4", "dimensions": ["safety"]},
    }
    assert list(
        items_at(after(data, "set", (*cause, "modifiers", "ignition", "probability")), (*cause, "modifiers"))
    ) == ["occupancy"]
    shared = after(data, "set", ("functions", "trip", "allocate", "XV"), "100%")
    assert shared["functions"]["trip"]["allocate"] == {"XV": "100%"}
    assert after(shared, "set", ("functions", "trip", "allocate", "XV")) == data


def test_a_tick_does_not_flatten_logic():
    data = {"subsystems": {"A": {}, "B": {}}, "functions": {"F": {"needs": "A or B"}}}
    with pytest.raises(CannotEdit, match="logic"):
        after(data, "tick", ("functions", "F", "needs"), name="A")


def test_merging_takes_both_sides_and_names_each_clash():
    base = {"s": {"A": {"pfd": "1"}, "B": {"pfd": "2"}, "C": {"pfd": "3"}}}
    mine = {"s": {"A": {"pfd": "1", "name": "a"}, "N": {}, "B": {"pfd": "4"}, "C": {"pfd": "3"}}}
    theirs = {"s": {"A": {"pfd": "5"}, "B": {"pfd": "6"}}, "title": "t"}
    clashes = []
    both = merged(base, mine, theirs, clashes)
    assert repr(both) == repr({"s": {"A": {"pfd": "5", "name": "a"}, "N": {}, "B": {"pfd": "4"}}, "title": "t"})
    assert clashes == [(("s", "B", "pfd"), "4", "6")]
    assert merged(base, mine, theirs, [], [("s", "B", "pfd")])["s"]["B"] == {"pfd": "6"}


def views(session, text, saved):
    """Every page, and every section of each."""
    for page in PAGES:
        first = session.view(Asked(text=text, earlier=saved, view=Selection(page=page)))
        yield first
        for control in (each for each in first["blocks"][0].get("controls", ()) if each["control"] == "sections"):
            for value, _ in control["options"][1:]:
                yield session.view(
                    Asked(text=text, earlier=saved, view=Selection(page=page, picks={control["key"]: value}))
                )


@pytest.mark.parametrize("name", example_names())
def test_every_page_shows_a_study_however_damaged(name, study):
    session, rng = Session(study(name)), random.Random(name)
    saved = session.open(Asked())["text"]
    for attempt in (0, 2, 8):
        data = copy.deepcopy(example(name))
        for _ in range(attempt):
            mutate(data, rng)
        for shown in views(session, write_yaml(data), saved):
            assert json.dumps(shown["blocks"], allow_nan=False) != "[]"
            assert shown["panel"]["headline"] or shown["panel"]["scenario"], "the last good results stay"
            assert attempt or not shown["problems"]


@pytest.mark.parametrize(
    ("path", "text", "value"),
    [
        (("subsystems", "A", "pfd"), "1/10", "0.1"),
        (("subsystems", "A", "pfd"), "RRF 1000", "0.001"),
        (("subsystems", "A", "pfd"), "0,01", "0.01"),
        (("subsystems", "A", "pfd"), "100", "100"),
        (("subsystems", "A", "pfd"), "1 in 10 years", "1 in 10 years"),
        (("subsystems", "A", "proof_test"), "2", "2 yr"),
        (("subsystems", "A", "lambda_du"), "3 x 10^-7", "3e-7"),
        (("subsystems", "A", "of"), "SOV-1 + XV-1, XV-2", [["SOV-1", "XV-1"], "XV-2"]),
        (("hazards", "h", "causes", "c", "frequency"), "1 in 10 years", "0.1/yr"),
        (("hazards", "h", "causes", "c", "frequency"), "1,000", "1,000"),
        (("hazards", "h", "causes", "c", "enabling", "e"), "1/4", "0.25"),
    ],
)
def test_a_figure_is_taken_as_people_write_it_and_left_where_it_is_in_doubt(path, text, value):
    assert cell_value(text, path) == value


def test_a_pfd_of_100_is_advised_as_a_risk_reduction_factor():
    with pytest.raises(silforge.StudyError, match=r"\(RRF\) of 100 write 0.01") as error:
        silforge.build({"format": 1, "subsystems": {"A": {"pfd": "100"}}})
    assert "100%" not in str(error.value)


def test_a_name_that_is_counted_on_is_defined_by_being_typed_and_has_no_figure():
    data = after(example("starter"), "set", ("functions", "trip", "needs"), "LT, PLC, XV, Air supply")
    assert data["subsystems"]["Air supply"] == {}
    assert silforge.analyse(silforge.build(data)).functions["trip"].achieved.pfd is None


def test_an_edit_leaves_the_data_that_it_was_given_alone():
    data = example("starter")
    before, cause = copy.deepcopy(data), ("hazards", "overfill", "causes", "level_control")
    new = after(after(data, "set", (*cause, "frequency"), "1"), "rename", ("subsystems", "LAH"), "Alarm")
    assert data == before
    assert new["subsystems"]["XV"] is data["subsystems"]["XV"]


def test_an_error_is_placed_in_the_users_words(study):
    data = example("starter")
    data["hazards"]["overfill"]["causes"]["level_control"]["layers"][0] = "LAHH"
    (problem,) = Session(study()).view(Asked(text=write_yaml(data)))["problems"]
    assert problem["where"] == "Fuel overflows the tank, The level control loop fails: IPLs and SIFs"
