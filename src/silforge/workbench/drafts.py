"""From a text that is being edited to its result, reading no file that the study has no claim to."""

import hashlib
import os
from collections import OrderedDict
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result
from silforge.analysis.variation.recompute import reanalyse
from silforge.engine import TooLarge
from silforge.formats.loading import named_files, parse_document, study_from
from silforge.formats.yaml.editing import rewrite
from silforge.study.document import Document, logo_of
from silforge.study.errors import KeyPath, Problem, StudyError, quoted
from silforge.workbench.outline import Outline

_TEXTS_KEPT, _RESULTS_KEPT = 12, 5
_Kept = TypeVar("_Kept")


@dataclass(frozen=True)
class Draft:
    """A text, and all that follows from it."""

    text: str
    version: str
    """A digest of the text, by which the page names it."""
    document: Document | None
    """None where the text is not YAML, or can be read in more than one way. After an edit it knows no lines."""
    problems: tuple[Problem, ...] = ()
    result: Result | None = None
    versions: tuple[tuple[str, str], ...] = ()
    """Each file that the text names, with the version that was read."""


class _Recent(Generic[_Kept]):
    """The values that were used last."""

    def __init__(self, most: int) -> None:
        self._most, self._values = most, OrderedDict[Hashable, _Kept]()

    def get(self, key: Hashable) -> _Kept | None:
        if key in self._values:
            self._values.move_to_end(key)
        return self._values.get(key)

    def keep(self, key: Hashable, value: _Kept) -> _Kept:
        self._values[key] = value
        if len(self._values) > self._most:
            self._values.popitem(last=False)
        return value


def version_of(text: str) -> str:
    """The digest of a text."""
    return hashlib.sha256(text.encode("utf-8", "replace")).hexdigest()[:24]


def places_named(text: str, folder: Path) -> set[Path]:
    """The files that a study in a folder names."""
    try:
        data = parse_document(text.encode("utf-8", "replace"), "study.yaml").data
    except StudyError:
        return set()
    return {_place(folder, name) for name in named_files(data)}


def _place(folder: Path, name: str) -> Path:
    return Path(os.path.normpath(folder / name.replace("\\", "/")))


class Drafts:
    """Works out drafts of one study, and remembers the last few. It reads files below `root`, and those `granted`."""

    def __init__(self, path: Path, root: Path, granted: Collection[Path]) -> None:
        self.folder, self._root, self._granted = path.parent, root, granted
        self.name = path.with_suffix(".yaml").name if path.suffix.lower() == ".xlsx" else path.name
        self._read, self._outlines = _Recent[Draft](_TEXTS_KEPT), _Recent[Outline](_TEXTS_KEPT)
        self._analysed = _Recent[Draft](_RESULTS_KEPT)
        self._named: set[str] = set()
        self._latest: Result | None = None

    def known(self, version: str) -> Draft | None:
        """The draft of a text that was seen lately, read but not checked."""
        return self._read.get(version)

    def parsed(self, text: str) -> Draft:
        """The draft of a text, read but not checked."""
        version = version_of(text)
        return self._read.get(version) or self._read.keep(version, self._parse(text, version))

    def with_lines(self, draft: Draft) -> Draft:
        """The same draft, knowing the line of each value."""
        if draft.document is None or draft.document.places:
            return draft
        return self._read.keep(draft.version, self._parse(draft.text, draft.version))

    def outline(self, draft: Draft) -> Outline:
        """The items of a text that can be read."""
        return self._outlines.get(draft.version) or self._outlines.keep(draft.version, Outline.of(draft.text))

    def edited(self, draft: Draft, data: dict[str, Any]) -> Draft:
        """The draft whose text is changed to hold other data. Raises CannotEdit."""
        assert draft.document is not None, "only a text that was read is edited"
        outline = self.outline(draft).rewritten(draft.document.data, data)
        text = outline.text if outline else rewrite(draft.text, draft.document.data, data)
        version = version_of(text)
        if outline:
            self._outlines.keep(version, outline)
        return self._read.get(version) or self._read.keep(version, Draft(text, version, Document(data, self.name)))

    def of(self, text: str) -> Draft:
        """The draft of a text, with the files that it names as they are now."""
        return self.analysed(self.parsed(text))

    def analysed(self, draft: Draft, *, afresh: bool = False) -> Draft:
        """A draft with its result or its errors. `afresh` takes nothing over from earlier ones, as for a report."""
        if draft.document is None:
            return draft
        names = named_files(draft.document.data)
        if barred := [name for name in names if not self._may_read(name)]:
            return replace(draft, problems=tuple(_barred(draft.document, name) for name in barred))
        self._named.update(names)
        draft = replace(draft, versions=tuple((name, self._version(name)) for name in names))
        if afresh:
            return self._analyse(replace(self.with_lines(draft), versions=draft.versions), None)
        key = draft.version, draft.versions
        return self._analysed.get(key) or self._analysed.keep(key, self._analyse(draft, self._latest))

    def versions(self) -> dict[str, str]:
        """The present version of every file that a draft has named."""
        return {name: self._version(name) for name in self._named}

    def _parse(self, text: str, version: str) -> Draft:
        try:
            document = parse_document(text.encode("utf-8", "replace"), self.name)
        except StudyError as error:
            return Draft(text, version, None, error.problems)
        return Draft(text, version, None, document.problems) if document.problems else Draft(text, version, document)

    def _analyse(self, draft: Draft, earlier: Result | None) -> Draft:
        assert draft.document is not None, "only a text that was read is analysed"
        try:
            study = study_from(draft.document, self.folder, earlier.study if earlier else None)
            self._latest = reanalyse(earlier, study) if earlier else analyse(study)
        except StudyError as error:
            return replace(draft, problems=error.problems)
        except TooLarge as error:
            return replace(draft, problems=(Problem(("hazards",), str(error), self.name),))
        return replace(draft, result=self._latest)

    def _may_read(self, name: str) -> bool:
        """A name is judged by its letters first, so that nothing outside the folder is so much as looked up."""
        place = _place(self.folder, name)
        if place in self._granted:
            return True
        if "\0" in name or not place.is_relative_to(self._root):
            return False
        real = os.path.realpath(self.folder / name.replace("\\", "/"))
        return Path(real).is_relative_to(os.path.realpath(self._root))

    def _version(self, name: str) -> str:
        if name.replace("\\", "/").startswith("//"):
            return ""  # the loader refuses a network path without touching it
        try:
            status = _place(self.folder, name).stat()
        except (OSError, ValueError):
            return ""
        return f"{status.st_mtime_ns} {status.st_size}"


def _barred(document: Document, name: str) -> Problem:
    subsystems = document.data.get("subsystems")
    items = subsystems.items() if isinstance(subsystems, dict) else ()
    users = (key for key, item in items if name in named_files({"subsystems": {key: item}}))
    path: KeyPath = next((("subsystems", key, "tree") for key in users), ("include",))
    path = ("document", "logo") if name == logo_of(document.data) else path
    message = (
        f"{quoted(name)} is outside the study's folder, and the study did not name it when it was opened. "
        "Move the file into the folder, or save the study and start the workbench again with its name."
    )
    return document.locate(Problem(path, message))
