"""The file: its bytes are kept, it is never overwritten unseen, and no other file is read."""

import codecs
import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import silforge
from silforge.formats.examples import FOLDER, example_path
from silforge.formats.workbook import write_workbook
from silforge.formats.yaml.editing import CannotEdit
from silforge.study.errors import StudyError
from silforge.workbench.edits import PageEdit
from silforge.workbench.session import Asked, Session
from silforge.workbench.store import Conflict

TEXT = example_path("subsea-separator").read_text("utf-8").replace("Level control", "Nivå control")
BETA = ("common_cause", "same_fluid", "beta")


def save_cell(session, path, text):
    opened = session.open(Asked())
    edit = PageEdit(action="set", path=path, text=text)
    new = session.view(Asked(text=opened["text"], edits=(edit,)))["text"]
    return session.save(Asked(text=new, stamp=opened["stamp"]))


@pytest.mark.parametrize(
    "saved_as",
    [
        lambda text: text.encode(),
        lambda text: text.rstrip().encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n", 5).encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    ],
)
def test_only_the_edited_bytes_change(study, saved_as):
    path = study()
    path.write_bytes(saved_as(TEXT))
    save_cell(Session(path), BETA, "10%")
    assert path.read_bytes() == saved_as(TEXT.replace("beta: 2%", "beta: 10%"))


def test_no_break_spaces_in_the_file_and_in_a_pasted_cell_do_no_harm(study):
    path = study()
    path.write_bytes(TEXT.replace("format: 1", "format:\xa01").encode())
    save_cell(Session(path), ("title",), "New\xa0title")
    assert "format:\xa01\ntitle: New title\n" in path.read_text("utf-8")


def test_a_letter_that_the_old_encoding_lacks_is_kept_and_the_user_told(study):
    path = study()
    path.write_bytes(TEXT.encode("cp1252"))
    assert "UTF-8" in save_cell(Session(path), ("title",), "β study")["note"]
    assert silforge.load(path).title == "β study"


@pytest.mark.parametrize("happens", [lambda path: path.write_text("format: 1\n"), lambda path: path.unlink()])
def test_a_changed_file_is_not_overwritten(study, happens):
    path = study("tunnel")
    session = Session(path)
    stamp = session.open(Asked())["stamp"]
    happens(path)
    with pytest.raises(Conflict):
        session.save(Asked(text=TEXT, stamp=stamp))
    assert not path.exists() or path.read_text() == "format: 1\n"


def test_a_file_that_appeared_meanwhile_is_not_overwritten(study):
    session = Session(study())
    study("tunnel")
    with pytest.raises(Conflict):
        session.save(Asked(text=TEXT, stamp=""))


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_server_killed_while_saving_leaves_the_old_file_whole(study):
    path = study("tunnel")
    before = path.read_bytes()
    program = (
        "import os, pathlib, signal, sys\n"
        "from silforge.workbench.store import StudyFile\n"
        "os.fsync = lambda file: os.kill(os.getpid(), signal.SIGKILL)\n"
        "file = StudyFile(pathlib.Path(sys.argv[1]))\n"
        "file.write('format: 1\\n', file.stamp())\n"
    )
    assert subprocess.run([sys.executable, "-c", program, path], check=False).returncode == -signal.SIGKILL
    assert path.read_bytes() == before
    (left,) = path.parent.glob(".*.tmp")
    save_cell(Session(path), ("title",), "First")
    assert left.exists()  # it could be another program's save, still under way
    (foreign := path.with_name(".study.yaml.mine.tmp")).touch()
    for file in (left, foreign):
        os.utime(file, (0, 0))
    save_cell(Session(path), ("title",), "Second")
    assert list(path.parent.glob(".*.tmp")) == [foreign]


def test_a_read_only_study_is_not_replaced(study):
    path = study("tunnel")
    before = path.read_bytes()
    path.chmod(0o444)
    with pytest.raises(StudyError, match="read-only"):
        save_cell(Session(path), ("title",), "New")
    assert path.read_bytes() == before


def test_a_file_held_for_a_moment_is_saved_and_one_held_open_is_left_whole(study, monkeypatch):
    path, replace, refusals = study("tunnel"), Path.replace, [PermissionError(13, "Access is denied")]

    def held(source, target):
        if refusals:
            raise refusals.pop()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    session = Session(path)
    save_cell(session, ("title",), "First")
    refusals += [PermissionError(13, "Access is denied")] * 100
    with pytest.raises(StudyError, match="close the file if Excel"):
        save_cell(session, ("title",), "Second")
    assert (silforge.load(path).title, list(path.parent.glob(".*"))) == ("First", [])


def test_every_workbook_that_was_saved_elsewhere_is_kept_as_a_backup(tmp_path):
    path, versions = tmp_path / "study.xlsx", set()
    path.write_bytes(write_workbook(silforge.load(example_path("subsea-separator")).origin.data))
    session = Session(path)
    for sheet in ("#minutes", "#sums"):
        book = openpyxl.load_workbook(path)
        book.create_sheet(sheet)["A1"] = "mine"
        book.save(path)
        versions.add(path.read_bytes())
        assert "study.backup-" in save_cell(session, BETA, "10%")["note"]
        assert save_cell(session, BETA, "5%")["note"] == ""
    assert {file.read_bytes() for file in tmp_path.glob("study.backup-*.xlsx")} == versions


def test_a_workbook_is_edited_and_saved_as_a_workbook(tmp_path):
    path = tmp_path / "study.xlsx"
    path.write_bytes(write_workbook(silforge.load(example_path("subsea-separator")).origin.data))
    session = Session(path)
    save_cell(session, BETA, "10%")
    assert silforge.analyse(silforge.load(path)).functions["SIF1"].target.sil == 3
    with pytest.raises(CannotEdit, match="without errors"):
        save_cell(session, BETA, "ten")


def test_a_foreign_sheet_is_never_the_file_that_is_saved_over(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cause", "Frequency", "Consequence"])
    book.save(tmp_path / "lopa.xlsx")
    for path in (tmp_path / "lopa.xlsx", FOLDER / "imports" / "hazop.csv"):
        with pytest.raises(StudyError, match="Bring in a file"):
            Session(path)


def problems(session, text):
    return " ".join(problem["message"] for problem in session.view(Asked(text=text))["problems"])


def test_an_edit_cannot_make_the_server_read_outside_the_folder(study, tmp_path):
    outside = tmp_path / "private.yaml"
    outside.write_text("secret_key: 1\n")
    path = study("tunnel")
    names = ["../private.yaml", "..\\private.yaml", "shared/../../private.yaml", outside, "../none"]
    with contextlib.suppress(OSError):  # on Windows, a link takes a privilege
        (path.parent / "link.yaml").symlink_to(outside)
        names.append("link.yaml")
    session = Session(path)
    for name in names:
        for text in (f"include: ['{name}']", f"subsystems: {{T: {{tree: {{file: '{name}'}}}}}}"):
            said = problems(session, f"format: 1\n{text}\n")
            assert "outside the study's folder" in said
            assert "secret_key" not in said
    assert problems(session, "format: 1\ninclude: [shared/company.yaml]\n") == ""


def test_what_was_included_at_the_start_is_read_afresh_wherever_it_is(study, tmp_path):
    path, shared = study(), tmp_path / "company.yaml"
    shared.write_text("criteria: {safety: {segments: {Death: {tolerable: 1e-5}}}}\n")
    path.write_text("format: 1\ninclude: [../company.yaml]\n")
    session = Session(path)
    assert problems(session, path.read_text()) == ""
    shared.write_text("criteria: {safety: {segments: {Death: {tolerable: often}}}}\n")
    assert "often" in problems(session, path.read_text())
