"""From a file to a study: pick the reader by the file's ending, and bring in the files that the study names."""

import hashlib
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from silforge.formats.files import ASSUMED_WINDOWS, decode, encoding_of, path_of, read_bytes
from silforge.formats.sheet_options import SheetOptions
from silforge.formats.yaml.reader import read_yaml
from silforge.study import units
from silforge.study.building import build_study
from silforge.study.document import Document, includes_of, logo_of, trees_of
from silforge.study.errors import KeyPath, Problem, StudyError, quoted, refusal
from silforge.study.sections.model import FORMAT, Study
from silforge.study.writing import as_written

SHARED_SECTIONS = ("criteria", "devices", "tables", "typical")
MAX_INCLUDES = 50
_SHEET_ENDINGS = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".opha")


def load(path: str | os.PathLike[str]) -> Study:
    """Read and check a study file. Raises StudyError with all that is wrong in it."""
    return load_with(path, SheetOptions())


def load_with(path: str | os.PathLike[str], how: SheetOptions) -> Study:
    """The same, for a file that may be the user's own sheet, with what the user has said of it."""
    file = path_of(path)
    return study_from(parse_document(read_bytes(file), str(file), how), file.parent)


def build(data: Mapping[str, Any]) -> Study:
    """Check a study that is given as dicts and lists, with the keys of a study file. Raises StudyError."""
    if not isinstance(data, Mapping):
        raise refusal("study", 'a dict is needed, like {"format": 1, ...}. For a file, use silforge.load.')
    return study_from(Document(as_written(data)), Path())


def parse_document(content: bytes, name: str, how: SheetOptions | None = None) -> Document:
    """The document in a file's bytes, as it stands: nothing is included or checked."""
    if name.lower().endswith(_SHEET_ENDINGS):
        from silforge.formats.sheets import read_sheets

        document = read_sheets(content, name, how)[0]
    else:
        (how or SheetOptions()).refuse_for_study(name)
        text = decode(content, name)
        document = replace(read_yaml(text, name), text=text)
        if encoding_of(content) == "cp1252":
            document = replace(document, notes=(f"{name}: {ASSUMED_WINDOWS}",))
    return replace(document, sha256={Path(name).name: hashlib.sha256(content).hexdigest(), **document.sha256})


def study_from(document: Document, folder: Path, earlier: Study | None = None) -> Study:
    """The study of a document. The files that it names are looked for from `folder`. `build_study` takes `earlier`."""
    return build_study(
        replace(_with_named(document, folder), folder=folder.absolute(), read_named=_with_named), earlier
    )


def named_files(data: Mapping[str, Any]) -> list[str]:
    """The other files that a study's data names: its includes, its fault trees and its logo."""
    logo = [name] if (name := logo_of(data)) else []
    return [name for _, name in includes_of(data)] + [tree["file"] for tree in trees_of(data).values()] + logo


def read_named(document: Document, path: KeyPath, folder: Path, name: str) -> tuple[bytes, str]:
    """A file that the study names. A network path is refused: opening a study must not contact another machine."""
    portable = name.replace("\\", "/")
    if portable.startswith("//"):
        raise refusal(document.place(path), f"{quoted(name)} is a network path. Give it relative to the study.")
    file = folder / portable
    if not os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        raise refusal(document.place(path), f"there is no file {quoted(name)}. Give its path from the study's folder.")
    return read_bytes(file), str(file)


def _with_named(document: Document, folder: Path) -> Document:
    return _with_trees(_with_includes(document, folder), folder)


def _with_includes(document: Document, folder: Path) -> Document:
    includes = [(path, name) for path, name in includes_of(document.data) if name not in document.included]
    if not includes:
        return document
    if len(includes) > MAX_INCLUDES:
        raise refusal(document.place(("include",)), f"the limit is {MAX_INCLUDES} included files. Merge some.")
    data, places, digests = dict(document.data), dict(document.places), dict(document.sha256)
    problems, included = list(document.problems), dict(document.included)
    for path, name in includes:
        try:
            content, file = read_named(document, path, folder, name)
            shared = read_shared(content, file)
        except StudyError as error:
            raise StudyError([*map(document.locate, problems), *error.problems]) from None
        digests[name] = hashlib.sha256(content).hexdigest()
        included[name] = shared_items(shared.data)
        problems += [*shared.problems, *map(shared.locate, _merge(data, shared))]
        places |= {key: shared.place(key) for key in shared.places if len(key) > 1 and key not in places}
    return replace(document, data=data, places=places, sha256=digests, problems=tuple(problems), included=included)


def read_shared(content: bytes, name: str) -> Document:
    """A file that studies include: YAML, or a workbook with some of a study's sheets."""
    if not name.lower().endswith(_SHEET_ENDINGS):
        return read_yaml(decode(content, name), name)
    from silforge.formats.spreadsheet.reader import is_workbook, read_grid
    from silforge.formats.workbook.reader import StudyReader

    document = StudyReader(read_grid(content, name), name).document if is_workbook(content) else Document({})
    if not shared_items(document.data) and not document.problems:
        remedy = "Use a workbook with a sheet such as Typical or Devices, which silforge convert makes from YAML."
        raise refusal(name, f"this file has nothing to include. {remedy}")
    return document


def shared_items(data: Mapping[str, Any]) -> tuple[tuple[str, str], ...]:
    """The section and id of each item that a file gives to the studies that include it."""
    return tuple((key, name) for key in SHARED_SECTIONS if isinstance(data.get(key), dict) for name in data[key])


def _merge(data: dict[str, Any], shared: Document) -> list[Problem]:
    """Add a shared file's items to the study's data. Nothing is overridden."""
    problems = []
    for section, items in shared.data.items():
        own = data.get(section) or {}
        if section == "format" and items != str(FORMAT):
            problems.append(Problem((section,), f"this file is not in format {FORMAT}. Upgrade silforge, or mend it."))
        elif section in ("format", "title", "revision", "authors", "description", "source", "notes") or items is None:
            continue
        elif section not in SHARED_SECTIONS or not isinstance(items, dict):
            message = f"an included file holds only items under {', '.join(SHARED_SECTIONS)}. Move {quoted(section)}."
            problems.append(Problem((section,), message))
        elif isinstance(own, dict):
            twice = "is defined both here and in the study or another included file. Keep one."
            problems += [Problem((section, key), f"{quoted(key)} {twice}") for key in items if key in own]
            data[section] = own | {key: item for key, item in items.items() if key not in own}
    return problems


def _with_trees(document: Document, folder: Path) -> Document:
    trees = {name: tree for name, tree in trees_of(document.data).items() if name not in document.tree_pfds}
    if not trees:
        return document
    from silforge.formats.mef import tree_pfd

    pfds, short_missions = dict(document.tree_pfds), dict(document.short_missions)
    digests, problems = dict(document.sha256), list(document.problems)
    for name, tree in trees.items():
        path = ("subsystems", name, "tree")
        try:
            hours = None if tree.get("mission_time") is None else units.INTERVAL.parse(tree["mission_time"])[0]
        except ValueError:
            continue  # the field's own check reports it
        try:
            content, file = read_named(document, (*path, "file"), folder, tree["file"])
            digests[tree["file"]] = hashlib.sha256(content).hexdigest()
            pfds[name], short = tree_pfd(content, file, None if tree.get("top") is None else str(tree["top"]), hours)
            short_missions |= {name: short} if short else {}
        except StudyError as error:
            problems += [replace(problem, path=path) for problem in error.problems]
    return replace(document, tree_pfds=pfds, short_missions=short_missions, sha256=digests, problems=tuple(problems))
