"""Listing, opening, saving as and bringing in, all within the folder in which the workbench was started."""

import contextlib
import importlib.util
import shutil
import threading
from pathlib import Path

import pytest

import silforge
from silforge.analysis.results.progress import steps
from silforge.formats.examples import FOLDER, example_path
from silforge.formats.yaml.reader import read_yaml
from silforge.study.errors import StudyError
from silforge.workbench.folder import Folder
from silforge.workbench.jobs import BackgroundWork
from silforge.workbench.session import Asked, Session
from silforge.workbench.store import Conflict
from silforge.workbench.studies import Studies

TEXT = example_path("starter").read_text("utf-8")


def test_only_studies_sheets_and_mappings_within_the_folder_are_listed(folder, tmp_path):
    files = {"a.yaml": TEXT, "unit/b.yml": TEXT, "c.csv": "", "m.yaml": "format: 1\ncolumns:\n", "other.yaml": "x: 1"}
    for name, text in (files | {".venv/d.yaml": TEXT, "~$c.xlsx": "", "../outside/e.yaml": TEXT}).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, "utf-16" if name == "a.yaml" else "utf-8")
    with contextlib.suppress(OSError):  # on Windows, a link takes a privilege
        (folder / "link").symlink_to(tmp_path / "outside")
    listed = {each.name: each.kind for each in Folder(folder).files()}
    assert listed == {"a.yaml": "study", "unit/b.yml": "study", "c.csv": "sheet", "m.yaml": "mapping"}


def test_no_name_leads_out_of_the_folder(folder, tmp_path):
    (outside := tmp_path / "outside.yaml").write_text(TEXT, "utf-8")
    names = ["../outside.yaml", "..\\outside.yaml", str(outside), "C:outside.yaml", "con.yaml", ".git/a.yaml", "a\0"]
    with contextlib.suppress(OSError):
        (folder / "link.yaml").symlink_to(outside)
        names.append("link.yaml")
    studies = Studies(None)
    session = studies.session(None)
    for name in names:
        asked = Asked(text="format: 1\n", name=name, replace=True)
        for request in (session.save_as, session.pick_file, lambda asked: studies.session(asked.name)):
            with pytest.raises(StudyError, match=r"no name of a file|leads out"):
                request(asked)
    assert outside.read_text("utf-8") == TEXT


def test_a_study_opened_on_the_page_gains_no_claim_to_files_outside(folder, tmp_path):
    (tmp_path / "private.yaml").write_text("secret_key: 1\n")
    studies, text = Studies(None), "format: 1\ninclude: [../private.yaml]\n"
    studies.session(None).save_as(Asked(text=text, name="a"))
    (problem,) = studies.session("a.yaml").view(Asked(text=text))["problems"]
    assert "outside the study's folder" in problem["message"]


def test_save_as_replaces_nothing_unasked_and_keeps_includes_working(study):
    path = study("gas-compressor")
    session, text = Session(path), path.read_text("utf-8")
    (path.parent / "unit").mkdir()
    assert session.save_as(Asked(text=text, name="unit/copy"))["place"] == "unit/copy.yaml"
    assert silforge.load(path.parent / "unit" / "copy.yaml") == silforge.load(path)
    with pytest.raises(Conflict):
        session.save_as(Asked(text=TEXT, name="unit/copy.yaml"))
    shutil.copy(FOLDER / "imports" / "hazop.csv", path.parent)
    with pytest.raises(StudyError, match="keeps a study in"):
        session.save_as(Asked(text=TEXT, name="hazop.csv", replace=True))


def test_a_mapping_is_never_saved_over_a_study(study):
    session = Session(path := study("starter"))
    session.upload((FOLDER / "imports" / "lopa-row-per-scenario.csv").read_bytes(), "lopa.csv")
    with pytest.raises(StudyError, match="no mapping"):
        session.save_mapping(Asked(name=path.name, replace=True))
    session.save_mapping(Asked(name="ours"))
    assert session.pick_file(Asked(name="ours.yaml"))["picks"]["column:Initiating event"] == "cause"


def added(study, content, name, to=TEXT):
    session = Session(study())
    session.upload(content, name)
    return session.take_upload(Asked(text=to))["text"]


def test_an_added_study_changes_nothing_and_a_differing_figure_blocks(study):
    theirs = TEXT.replace("pfd: 0.1}", "pfd: 0.5}").replace("pfd: 1e-3", "pfd: 0.001")
    text = added(study, theirs.encode(), "other.yaml")
    assert "# how often each consequence may occur" in text
    both = silforge.build(read_yaml(text, "").data)
    assert (list(both.hazards), both.subsystems["LAH"].pfd) == (["overfill", "overfill 2"], 0.1)
    assert [each.text.partition(" The")[0] for each in both.actions.values()] == [
        "LAH: PFD is 0.5 in other.yaml, and 0.1 here."
    ]
    assert not silforge.analyse(both).passed


def test_a_register_is_added_to_the_study(study):
    register = FOLDER / "imports" / "sif-register.csv"
    both = silforge.build(read_yaml(added(study, register.read_bytes(), register.name), "").data)
    assert both.functions.keys() == {"trip", *silforge.load(register).functions}


def test_a_search_tells_how_far_it_is_and_can_be_stopped():
    halfway, go_on = threading.Event(), threading.Event()

    def work():
        for number in steps(range(4), "trials"):
            if number == 2:
                halfway.set()
                go_on.wait(60)
        return []

    job = BackgroundWork("key", work)
    assert halfway.wait(60)
    assert job.state()["share"] == 0.5
    job.stop()
    go_on.set()
    while not (state := job.state())["done"]:
        pass
    assert state["failure"] == "Stopped."


def test_a_double_click_on_start_serves_a_folder_of_its_own(folder, monkeypatch):
    spec = importlib.util.spec_from_file_location("start", Path(__file__).parents[2] / "start.py")
    spec.loader.exec_module(start := importlib.util.module_from_spec(spec))
    calls = []
    monkeypatch.setattr(start, "ROOT", folder.resolve())
    monkeypatch.setattr(start, "install", lambda extra: None)
    monkeypatch.setattr(start.subprocess, "call", lambda command, cwd=None: calls.append((command[3:], cwd)))
    start.main([])
    start.main(["run", "study.yaml"])
    assert calls == [(["serve"], folder.resolve() / "studies"), (["run", "study.yaml"], None)]
    assert (folder / "studies").is_dir()
