"""From a study to a file: pick the writer by the file's ending, and keep the files that the study names in reach."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from silforge.formats.files import path_of, read_bytes, write_atomically
from silforge.formats.loading import named_files, read_shared, shared_items
from silforge.formats.workbook import write_workbook
from silforge.formats.workbook.comments import commented_yaml, comments_of
from silforge.study.building import checked
from silforge.study.changes import value_at
from silforge.study.document import Document, item_at, with_files_renamed, without_items
from silforge.study.errors import KeyPath, StudyError, refusal
from silforge.study.sections.model import Study

_WRITERS: dict[str, Callable[[dict[str, Any], dict[KeyPath, str]], str | bytes]] = {
    ".yaml": commented_yaml,
    ".yml": commented_yaml,
    ".xlsx": write_workbook,
}
_OPEN_PSA = ".xml"


def save(study: Study, path: str | os.PathLike[str], *, overwrite: bool = True) -> None:
    """Write a study as YAML (.yaml) or a workbook (.xlsx), or its fault trees as Open-PSA (.xml).

    Comments are kept. So is each include, unless the study no longer agrees with that file: then its items are
    written into the study. Raises StudyError, and leaves the file as it was, if the study or the name will not do.
    """
    study, file = checked(study), path_of(path)
    check_ending(file)
    origin = study.origin
    if os.path.realpath(file) in (os.path.realpath(origin.whole_path(name)) for name in named_files(origin.data)):
        raise refusal(str(file), "the study reads from this file. Give the output another name.")
    content: str | bytes
    if file.suffix.lower() == _OPEN_PSA:
        from silforge.formats.mef.export import export

        content = export(study)
    else:
        content = _WRITERS[file.suffix.lower()](_as_seen_from(origin, file.parent), _comments(origin))
    write_atomically(file, content, overwrite=overwrite)


def check_ending(file: Path) -> None:
    """Refuse a name under which no study can be saved."""
    if file.suffix.lower() not in (*_WRITERS, _OPEN_PSA):
        raise refusal(str(file), "the ending chooses what to write. End the name in .yaml, .xlsx or .xml.")


def _comments(origin: Document) -> dict[KeyPath, str]:
    """The comments on what the study still holds."""
    comments, absent = {**origin.comments, **comments_of(origin.text)}, object()
    unchanged = bool(origin.name)
    return {at: text for at, text in comments.items() if unchanged or value_at(origin.data, at, absent) is not absent}


def _as_seen_from(origin: Document, folder: Path) -> dict[str, Any]:
    """The study's own data, whose includes and fault trees are found from a folder."""

    def renamed(name: str) -> str:
        if Path(name.replace("\\", "/")).is_absolute() or origin.folder.resolve() == folder.resolve():
            return name
        file = (origin.folder / name.replace("\\", "/")).resolve()
        try:
            return Path(os.path.relpath(file, folder.resolve())).as_posix()
        except ValueError:
            remedy = "Write the output beside the study, then move them all together."
            raise refusal(str(folder), f"the study needs {file}, which is on another drive. {remedy}") from None

    kept = [name for name in origin.included if _still_agrees(origin, name)]
    data = without_items(origin.data, [item for name in kept for item in origin.included[name]])
    if kept:
        data["include"] = [renamed(name) for name in kept]
    else:
        data.pop("include", None)
    return with_files_renamed(data, renamed)


def _still_agrees(origin: Document, name: str) -> bool:
    """Whether including a file today gives just the items that the study has from it."""
    try:
        shared = read_shared(read_bytes(origin.folder / name.replace("\\", "/")), name).data
    except StudyError:
        return False
    items = origin.included[name]
    return shared_items(shared) == items and all(item_at(shared, each) == item_at(origin.data, each) for each in items)
