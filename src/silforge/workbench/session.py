"""What the page can ask of one study. The page holds the unsaved text, so the server holds nothing to lose."""

import hashlib
import re
from pathlib import Path, PurePath

from pydantic import BaseModel, ConfigDict

from silforge.formats.examples import example_names, example_path
from silforge.formats.files import decode, read_bytes
from silforge.formats.loading import load
from silforge.formats.yaml.editing import CannotEdit, rewrite
from silforge.formats.yaml.reader import read_yaml
from silforge.study.errors import KeyPath, StudyError, dotted
from silforge.study.sections.model import FORMAT
from silforge.workbench import workbooks
from silforge.workbench.drafts import Draft, Drafts
from silforge.workbench.edits import PageEdit, edited
from silforge.workbench.merging import merged
from silforge.workbench.pages.builder import PageBuilder, Selection, note
from silforge.workbench.pages.columns import Json
from silforge.workbench.pages.tabs import PAGES, page_of
from silforge.workbench.pages.verdicts import problem_entry, results_aside
from silforge.workbench.store import Saved, StudyFile, text_of_yaml

_COMMENT = re.compile(r"(?:^|\s)(#.*)", re.MULTILINE)


class Asked(BaseModel):
    """The page's text, and whatever else a request needs."""

    model_config = ConfigDict(extra="forbid")

    text: str = ""
    earlier: str = ""
    """For a view, the last text that had no errors. For a merge, the saved text from which the edits started."""
    stamp: str = ""
    name: str = ""
    view: Selection = Selection()
    edits: tuple[PageEdit, ...] = ()


class Session:
    """One run of the workbench."""

    def __init__(self, path: Path) -> None:
        self.file = StudyFile(path)
        self.drafts = Drafts(self.file.path, self.file.read().text)

    def open(self, _: Asked) -> Json:
        """The file as it is now, and what the page needs to start."""
        path = self.file.path
        examples = [(name, read_yaml(_example(name), name).data.get("title", name)) for name in example_names()]
        return self.file.read()._asdict() | {
            "name": path.name,
            "id": hashlib.sha256(bytes(path)).hexdigest()[:16],
            "workbook": self.file.is_workbook,
            "pages": [{"id": key, "label": page.label, "group": page.group} for key, page in PAGES.items()],
            "examples": examples,
        }

    def stamp(self, _: Asked) -> Json:
        """Tells the page whether the file, or one that it names, has changed."""
        return {"stamp": self.file.stamp(), "versions": self.drafts.versions()}

    def start(self, asked: Asked) -> Json:
        """An empty study, or an example with whatever it includes written into it."""
        if not asked.name:
            return {"text": f"format: {FORMAT}\n"}
        text = _example(asked.name)
        data = read_yaml(text, asked.name).data
        if "include" in data:
            whole = load(example_path(asked.name)).origin.data
            text = rewrite(text, data, {key: value for key, value in whole.items() if key != "include"})
        return {"text": text}

    def view(self, asked: Asked) -> Json:
        """Make the edits, if any, and show a page of the outcome."""
        text, refused = asked.text, ""
        if asked.edits:
            try:
                data = self._data(text)
                text = rewrite(text, data, edited(data, asked.edits))
            except CannotEdit as error:
                refused = str(error)
        draft, view = self.drafts.of(text), asked.view
        earlier = (self.drafts.of(each).result for each in (asked.text, asked.earlier) if each)
        result = draft.result or next(filter(None, earlier), None)
        if view.page not in PAGES:
            view.page = page_of(view.focus)
        sheet = PageBuilder(
            draft.document.data if draft.document else {}, result, draft.problems, view, text, self._saved()
        )
        if draft.document or view.page in ("text", "changes"):
            blocks = list(PAGES[view.page].blocks(sheet))
        else:
            blocks = [note("The study's text cannot be read, so it has no cells. Mend it under", "text", "Text")]
        sheet.mark()
        return {
            "text": None if text == asked.text else text,
            "refused": refused,
            "page": view.page,
            "picks": view.picks,
            "line": _line_of(draft, view.focus),
            "versions": draft.versions,
            "blocks": blocks,
            "panel": results_aside(sheet),
            "problems": [problem_entry(each, self.drafts.name, bool(draft.document)) for each in draft.problems],
        }

    def save(self, asked: Asked) -> Json:
        """Write the text over the version that has the stamp. Raises Conflict if the file is another."""
        if self.file.is_workbook and self.drafts.of(asked.text).result is None:
            raise CannotEdit("a workbook is saved only without errors. Mend them, or download the study as YAML.")
        stamp, remark = self.file.write(asked.text, asked.stamp)
        return {"stamp": stamp, "note": remark}

    def merge(self, asked: Asked) -> Json:
        """The file as it is now, with the page's edits made in it. Nothing is written."""
        saved = self.file.read()
        if not saved.text:
            return {"saved": saved._asdict(), "text": asked.text, "notes": []}
        if self.drafts.parsed(saved.text).document is None:
            raise CannotEdit("the file on disk cannot be read as a study. Download your version, or mend the file.")
        theirs, clashes = self._data(saved.text), list[KeyPath]()
        base = self.drafts.parsed(asked.earlier).document
        text = rewrite(saved.text, theirs, merged(base.data if base else {}, self._data(asked.text), theirs, clashes))
        notes = [f"Both changed {dotted(path)}. Yours stands; check it before you save." for path in clashes]
        lost = [each for each in _COMMENT.findall(asked.text) if each not in asked.earlier and each not in text]
        notes += [f"Your comment was not carried over: {each}" for each in lost]
        return {"saved": saved._asdict(), "text": text, "notes": notes}

    def bring_in(self, content: bytes, name: str) -> Json:
        """The text of an uploaded study, workbook or LOPA sheet, with all that its reader has to say."""
        is_yaml = name.lower().endswith((".yaml", ".yml"))
        text, notes = (text_of_yaml if is_yaml else workbooks.text_of_any)(content, name)
        return {"text": text, "notes": notes}

    def download(self, asked: Asked) -> bytes:
        """The report or the specification, by a name like srs.pdf; the study as a workbook, or its results as one."""
        if (result := self.drafts.of(asked.text).result) is None:
            raise CannotEdit("the study has errors. Mend them first, or download it as YAML.")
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

    def _data(self, text: str) -> Json:
        if (document := self.drafts.parsed(text).document) is None:
            raise CannotEdit("the study's text cannot be read. Mend it under Text first.")
        return document.data

    def _saved(self) -> Draft:
        try:
            saved = self.file.read()
        except StudyError:
            saved = Saved("", "")  # another program holds the file or broke it; editing goes on, and saving says so
        return self.drafts.of(saved.text)


def _example(name: str) -> str:
    return decode(read_bytes(example_path(name)), name)


def _line_of(draft: Draft, path: KeyPath) -> int | str | None:
    places = draft.document.places if draft.document else {}
    return next((places[path[:length]] for length in range(len(path), 0, -1) if path[:length] in places), None)
