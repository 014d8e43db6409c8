"""What the page can ask of one study. The page holds the unsaved text, so the server holds nothing to lose."""

import hashlib
import os
import re
from collections.abc import Collection
from pathlib import Path, PurePath
from typing import Any

from pydantic import BaseModel, ConfigDict

from silforge.analysis.results.study import Result
from silforge.formats.examples import example_path
from silforge.formats.files import decode, read_bytes, write_atomically
from silforge.formats.importing import load_mapping
from silforge.formats.loading import load
from silforge.formats.yaml.editing import CannotEdit, rewrite
from silforge.formats.yaml.reader import read_yaml
from silforge.formats.yaml.writer import write_yaml
from silforge.study.document import includes_of, with_files_renamed
from silforge.study.errors import KeyPath, StudyError
from silforge.study.sections.model import FORMAT
from silforge.study.writing import as_written
from silforge.workbench import workbooks
from silforge.workbench.cells import cell_text
from silforge.workbench.drafts import Draft, Drafts, places_named
from silforge.workbench.edits import PageEdit, apply
from silforge.workbench.folder import SHEET_ENDINGS, Folder
from silforge.workbench.jobs import BackgroundWork
from silforge.workbench.joining import join
from silforge.workbench.merging import Clash, merged
from silforge.workbench.pages.builder import PageBuilder, Surroundings, included_in
from silforge.workbench.pages.columns import Json
from silforge.workbench.pages.searches import SEARCHES
from silforge.workbench.pages.start import examples
from silforge.workbench.pages.tabs import TABS, shown
from silforge.workbench.patches import Patch
from silforge.workbench.places import place_words
from silforge.workbench.search import search
from silforge.workbench.selection import Selection
from silforge.workbench.store import Conflict, Saved, StudyFile, text_of_yaml
from silforge.workbench.uploads import COLUMN, ReadUpload, Upload
from silforge.workbench.writing import Editing

_COMMENT = re.compile(r"(?:^|\s)(#.*)", re.MULTILINE)
_NOT_SAVED_YET = "New study"
_LONG_TEXT = 100_000
"""From this length on, the answer to an edit does not wait for the suggestions. The page asks for them afterwards."""


class Asked(BaseModel):
    """The page's text, and whatever else a request needs."""

    model_config = ConfigDict(extra="forbid")

    text: str = ""
    base: str = ""
    """In place of `text`: the version of one that was sent or given before, and any `patch` that it has had since."""
    patch: Patch | None = None
    earlier: str = ""
    """For a view, the last text that had no errors. For a merge, the saved text from which the edits started."""
    good: str = ""
    """In place of `earlier`, its version."""
    stamp: str = ""
    name: str = ""
    view: Selection = Selection()
    edits: tuple[PageEdit, ...] = ()
    lists: dict[str, str] = {}
    """The digest of each list of suggestions that the page has already."""
    yielded: tuple[KeyPath, ...] = ()
    """For a merge, the clashes in which the file's value is to stand."""
    replace: bool = False
    """Whether a file of that name, or the study on the page, may be replaced."""


class UnknownVersion(Exception):
    """The page names a text that the server does not have, or no longer."""


class Session:
    """One study in the workbench. Without a path, it is a new one that has no file yet."""

    def __init__(
        self, path: Path | None, folder: Folder | None = None, granted: Collection[Path] | None = None
    ) -> None:
        self.file = StudyFile(Path(os.path.abspath(path))) if path else None  # noqa: PTH100 (it follows no link)
        self.folder = folder or Folder(path.parent if path else Path.cwd())
        self.path = self.file.path if self.file else self.folder.root / _NOT_SAVED_YET
        self.granted = places_named(self._read().text, self.path.parent) if granted is None else granted
        """The files outside the folder that may be read: those which the first study named at the start."""
        self.drafts = Drafts(self.path, self.folder.root, self.granted)
        self._upload: Upload | None = None
        self._job: BackgroundWork | None = None

    def open(self, _: Asked) -> Json:
        """The file as it is now, and what the page needs to start."""
        return self._read()._asdict() | {
            "name": self.path.name,
            "id": _id_of(self.path),
            "unnamed": self.file is None,
            "place": self.path.relative_to(self.folder.root).as_posix(),
            "folder": str(self.folder.root),
            "workbook": bool(self.file and self.file.is_workbook),
            "pages": [{"id": key, "label": label, "group": "build"} for key, label in TABS.items()],
            "examples": examples(),
        }

    def stamp(self, _: Asked) -> Json:
        """Tells the page whether the file, or one that it names, has changed."""
        return {"stamp": self.file.stamp() if self.file else "", "versions": self.drafts.versions()}

    def start(self, asked: Asked) -> Json:
        """An empty study, or an example with whatever it includes written into it."""
        if not asked.name:
            return {"text": f"format: {FORMAT}\n"}
        text = decode(read_bytes(example_path(asked.name)), asked.name)
        data = read_yaml(text, asked.name).data
        if "include" in data:
            whole = load(example_path(asked.name)).origin.data
            text = rewrite(text, data, {key: value for key, value in whole.items() if key != "include"})
        return {"text": text}

    def view(self, asked: Asked) -> Json:
        """Make the edits, if any, and show a page of the outcome."""
        before = draft = self._draft(asked)
        view, refused, editing = asked.view, "", Editing({})
        if asked.edits:
            self._stop_work()
            try:
                editing = apply(self._editing(before, asked), asked.edits)
                draft, view = self.drafts.edited(before, editing.data), editing.selection
            except CannotEdit as error:
                refused, editing = str(error), Editing({})
        draft = self.drafts.analysed(draft)
        result = draft.result or self._earlier(asked) or self.drafts.analysed(before).result
        around = Surroundings(
            self.folder, self._upload, self._saved, lambda: self.drafts.with_lines(draft), self.path.name
        )
        lists = None if asked.edits and len(draft.text) > _LONG_TEXT else asked.lists
        answer = shown(PageBuilder(draft, result, view, around, editing.landed), lists)
        if draft.document and answer["blocks"][-1]["type"] != "text" and not asked.edits:
            self.drafts.outline(draft)  # now, so that the first edit is as quick as the rest
        is_changed = draft.text != before.text
        return answer | {
            "text": draft.text if is_changed and not asked.base else None,
            "patch": Patch.between(before.text, draft.text) if is_changed and asked.base else None,
            "version": draft.version,
            "refused": refused,
            "remarks": editing.remarks,
            "versions": draft.versions,
        }

    def search(self, asked: Asked) -> Json:
        """What matches the words in `name`."""
        draft = self._draft(asked)
        whole = Editing(draft.document.data if draft.document else {}, included_in(self._earlier(asked))).whole
        hits, count = search(whole, asked.name)
        return {"hits": [hit._asdict() for hit in hits], "count": count}

    def work(self, asked: Asked) -> Json:
        """Start a long search, or tell how far it is. Any other is stopped, so one without a name stops all."""
        kind, _, subject = asked.name.partition(":")
        draft = self.drafts.analysed(self._draft(asked)) if kind in SEARCHES else None
        key = draft and (asked.name, draft.version, draft.versions)
        if self._job and self._job.key != key:
            self._stop_work()
        if not draft or (result := draft.result) is None:
            return {"done": True, "failure": "Stopped."}
        self._job = self._job or BackgroundWork(key, lambda: SEARCHES[kind](result, subject))
        return self._job.state()

    def save(self, asked: Asked) -> Json:
        """Write the text over the version that has the stamp. Raises Conflict if the file is another."""
        if self.file is None:
            raise CannotEdit("this study has no file yet. Use Save as.")
        stamp, remark = self._write(self.file, asked.text, asked.stamp)
        return {"stamp": stamp, "note": remark}

    def save_as(self, asked: Asked) -> Json:
        """Write the text to another file in the folder. Raises Conflict if there is one, unless it may be replaced."""
        has_ending = asked.name.strip().lower().endswith((".yaml", ".yml", *SHEET_ENDINGS))
        file = StudyFile(self.folder.path(asked.name if has_ending else f"{asked.name.strip()}.yaml"))
        if (stamp := file.read().stamp) and not asked.replace:
            raise Conflict
        text = asked.text if file.path.parent == self.path.parent else self._moved(asked.text, file.path.parent)
        stamp, remark = self._write(file, text, stamp, asked.text)
        place = file.path.relative_to(self.folder.root).as_posix()
        return {"place": place, "id": _id_of(file.path), "text": text, "stamp": stamp, "note": remark}

    def merge(self, asked: Asked) -> Json:
        """The file as it is now, with the page's edits made in it. Nothing is written."""
        saved = self._read()
        if not saved.text:
            return {"saved": saved._asdict(), "text": asked.text, "notes": [], "clashes": []}
        if self.drafts.parsed(saved.text).document is None:
            raise CannotEdit("the file on disk cannot be read as a study. Download your version, or mend the file.")
        theirs, mine, clashes = (
            _data(self.drafts.parsed(saved.text)),
            _data(self.drafts.parsed(asked.text)),
            list[Clash](),
        )
        base = self.drafts.parsed(asked.earlier).document
        text = rewrite(saved.text, theirs, merged(base.data if base else {}, mine, theirs, clashes, asked.yielded))
        lost = [each for each in _COMMENT.findall(asked.text) if each not in asked.earlier and each not in text]
        return {
            "saved": saved._asdict(),
            "text": text,
            "notes": [f"Your comment was not carried over: {each}" for each in lost],
            "clashes": [_clash_entry(each, mine) for each in clashes],
        }

    def bring_in(self, content: bytes, name: str) -> Json:
        """The text of a study, workbook or LOPA sheet as silforge reads it unasked, with all that it has to say."""
        is_yaml = name.lower().endswith((".yaml", ".yml"))
        text, notes = (text_of_yaml if is_yaml else workbooks.text_of_any)(content, name)
        return {"text": text, "notes": notes}

    def upload(self, content: bytes, name: str) -> Json:
        """Hold a file, for the page to show how it is read."""
        self._upload = Upload(content, name)
        return {"picks": {}}

    def pick_file(self, asked: Asked) -> Json:
        """Hold a sheet from the folder, unless it is a study to open; or give a saved mapping as picks."""
        path = self.folder.path(asked.name)
        if path.suffix.lower() not in SHEET_ENDINGS:
            mapping = load_mapping(path)
            return {
                "picks": {COLUMN + key: value for key, value in mapping.columns.items()}
                | {"sheet": mapping.sheet or ""}
            }
        self._upload = Upload(read_bytes(path), path.name)
        return {"picks": {}, "is_study": bool(self._upload.own) and path.suffix.lower() == ".xlsx"}

    def take_upload(self, asked: Asked) -> Json:
        """The text of the file that is held, alone or added to the study on the page."""
        upload, reading = self._reading(asked)
        if not reading.text:
            raise CannotEdit("this file gives no study yet. Say what its columns hold.")
        if asked.replace:
            return {"text": reading.text}
        draft = self._draft(asked)
        editing = self._editing(draft, asked)
        if reading.is_register:
            editing.data = _with_register(self.drafts.analysed(draft).result, editing, upload, asked.view)
        else:
            join(editing, _data(self.drafts.parsed(reading.text)), upload.name)
        return {"text": self.drafts.edited(draft, editing.data).text}

    def save_mapping(self, asked: Asked) -> Json:
        """Write the readings of the file that is held, for other sheets of its kind."""
        if (proposal := self._reading(asked)[1].proposal) is None:
            raise CannotEdit("this file has no columns to map.")
        path = self.folder.path(asked.name if asked.name.lower().endswith(".yaml") else f"{asked.name.strip()}.yaml")
        if os.path.lexists(path):
            if not asked.replace:
                raise Conflict
            load_mapping(path)  # which refuses a file that is no mapping, such as a study
        write_atomically(path, proposal.to_yaml(), overwrite=asked.replace)
        return {"place": path.relative_to(self.folder.root).as_posix()}

    def download(self, asked: Asked) -> bytes:
        """The report or the specification, by a name like srs.pdf; the study as a workbook, or its results as one."""
        if (result := self.drafts.analysed(self.drafts.parsed(asked.text), afresh=True).result) is None:
            raise CannotEdit("the study has errors, or lacks something. Mend that first, or download it as YAML.")
        if asked.name == "workbook":
            return workbooks.workbook_of(asked.text)
        if asked.name == "results":
            from silforge.report.workbook import results_workbook

            return results_workbook(result)
        from silforge.report.document.report import report_of
        from silforge.report.document.srs import srs_of
        from silforge.report.document.writing import RENDERERS, document_bytes

        name = PurePath(asked.name)
        make = srs_of if name.stem == "srs" else report_of
        return document_bytes(make(result), name.suffix if name.suffix in RENDERERS else ".html")

    def _stop_work(self) -> None:
        if self._job:
            self._job.stop()
        self._job = None

    def _draft(self, asked: Asked) -> Draft:
        if not asked.base:
            return self.drafts.parsed(asked.text)
        if (draft := self.drafts.known(asked.base)) is None:
            raise UnknownVersion
        return self.drafts.parsed(asked.patch.applied_to(draft.text)) if asked.patch else draft

    def _earlier(self, asked: Asked) -> Result | None:
        draft = self.drafts.known(asked.good) or (self.drafts.parsed(asked.earlier) if asked.earlier else None)
        return self.drafts.analysed(draft).result if draft else None

    def _editing(self, draft: Draft, asked: Asked) -> Editing:
        data = _data(draft)
        result = (self.drafts.analysed(draft).result or self._earlier(asked)) if data.get("include") else None
        return Editing(dict(data), included_in(result), asked.view.model_copy(deep=True))

    def _reading(self, asked: Asked) -> tuple[Upload, ReadUpload]:
        if self._upload is None:
            raise CannotEdit("the workbench no longer has that file. Bring it in again.")
        return self._upload, self._upload.reading(asked.view)

    def _read(self) -> Saved:
        return self.file.read() if self.file else Saved("", "")

    def _saved(self) -> Draft:
        try:
            saved = self._read()
        except StudyError:
            saved = Saved("", "")  # another program holds the file or broke it; editing goes on, and saving says so
        return self.drafts.of(saved.text)

    def _write(self, file: StudyFile, text: str, stamp: str, as_on_the_page: str = "") -> tuple[str, str]:
        if file.is_workbook and self.drafts.of(as_on_the_page or text).result is None:
            raise CannotEdit("a workbook is saved only without errors. Mend them, or save the study as YAML.")
        return file.write(text, stamp)

    def _moved(self, text: str, folder: Path) -> str:
        """The text for another folder, from which the files that it names lie elsewhere."""

        def seen(name: str) -> str:
            path = Path(name.replace("\\", "/"))
            return name if path.anchor else Path(os.path.relpath(self.path.parent / path, folder)).as_posix()

        data = _data(self.drafts.parsed(text))
        includes = [seen(name) for _, name in includes_of(data)]
        return rewrite(text, data, with_files_renamed(data, seen) | ({"include": includes} if includes else {}))


def _data(draft: Draft) -> dict[str, Any]:
    if draft.document is None:
        raise CannotEdit("the study's text cannot be read. Mend it under Study, Text first.")
    return draft.document.data


def _id_of(path: Path) -> str:
    return hashlib.sha256(bytes(path)).hexdigest()[:16]


def _clash_entry(clash: Clash, data: dict[str, Any]) -> Json:
    mine, theirs = ("(removed)" if each is None else cell_text(each, clash.path) for each in clash[1:])
    return {"path": clash.path, "where": place_words(data, clash.path), "mine": mine, "theirs": theirs}


def _with_register(result: Result | None, editing: Editing, upload: Upload, view: Selection) -> dict[str, Any]:
    from silforge.formats.importing.register import add_register

    if result is None:
        raise CannotEdit("a register is added only to a study without errors. Mend them first.")
    added = add_register(result.study, upload.content, upload.name, sheet=view.picks.get("sheet") or None).data
    data = read_yaml(write_yaml(as_written(added)), upload.name).data
    for section, items in editing.included.items():
        data[section] = {key: item for key, item in data[section].items() if key not in items}
    return {key: value for key, value in data.items() if value != {}}
