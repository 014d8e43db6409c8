"""From a text that is being edited to its result, reading no file that the study has no claim to."""

import os
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result
from silforge.engine import TooLarge
from silforge.formats.loading import named_files, parse_document, study_from
from silforge.study.document import Document, logo_of
from silforge.study.errors import KeyPath, Problem, StudyError, quoted

_KEPT = 6


@dataclass(frozen=True)
class Draft:
    """A text, and all that follows from it."""

    text: str
    document: Document | None
    """None where the text is not YAML, or can be read in more than one way."""
    problems: tuple[Problem, ...] = ()
    result: Result | None = None
    versions: tuple[tuple[str, str], ...] = ()
    """Each file that the text names, with the version that was read."""


class Drafts:
    """Works out drafts of one study, and remembers the last few."""

    def __init__(self, path: Path, opened: str) -> None:
        self.folder, self.name = (
            path.parent,
            path.with_suffix(".yaml").name if path.suffix.lower() == ".xlsx" else path.name,
        )
        self._parsed = lru_cache(_KEPT)(self._parse)
        self._analysed = lru_cache(_KEPT)(self._analyse)
        self._named: set[str] = set()
        document = self._parsed(opened).document
        self._granted = {self._place(name) for name in named_files(document.data if document else {})}

    def of(self, text: str) -> Draft:
        """The draft of a text, with the files that it names as they are now."""
        draft = self._parsed(text)
        if draft.document is None:
            return draft
        names = named_files(draft.document.data)
        if barred := [name for name in names if not self._may_read(name)]:
            return replace(draft, problems=tuple(_barred(draft.document, name) for name in barred))
        self._named.update(names)
        return self._analysed(text, tuple((name, self._version(name)) for name in names))

    def versions(self) -> dict[str, str]:
        """The present version of every file that a draft has named."""
        return {name: self._version(name) for name in self._named}

    def parsed(self, text: str) -> Draft:
        """The draft of a text, read but not checked."""
        return self._parsed(text)

    def _parse(self, text: str) -> Draft:
        try:
            document = parse_document(text.encode("utf-8", "replace"), self.name)
        except StudyError as error:
            return Draft(text, None, error.problems)
        return Draft(text, None, document.problems) if document.problems else Draft(text, document)

    def _analyse(self, text: str, versions: tuple[tuple[str, str], ...]) -> Draft:
        draft = replace(self._parsed(text), versions=versions)
        assert draft.document is not None, "only a text that was read is analysed"
        try:
            return replace(draft, result=analyse(study_from(draft.document, self.folder)))
        except StudyError as error:
            return replace(draft, problems=error.problems)
        except TooLarge as error:
            return replace(draft, problems=(Problem(("hazards",), str(error), self.name),))

    def _place(self, name: str) -> Path:
        return self.folder / name.replace("\\", "/")

    def _may_read(self, name: str) -> bool:
        """A name is judged by its letters first, so that nothing outside the folder is so much as looked up."""
        place = self._place(name)
        if place in self._granted:
            return True
        if "\0" in name or not place.is_relative_to(self.folder) or ".." in place.relative_to(self.folder).parts:
            return False
        return Path(os.path.realpath(place)).is_relative_to(os.path.realpath(self.folder))

    def _version(self, name: str) -> str:
        if name.replace("\\", "/").startswith("//"):
            return ""  # the loader refuses a network path without touching it
        try:
            status = self._place(name).stat()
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
        "Move the file into the folder, or save the study and start the workbench again."
    )
    return document.locate(Problem(path, message))
