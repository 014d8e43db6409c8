"""A study as it was read, before its values are given types: plain data, and where each value stands."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Any

from silforge.study.errors import KeyPath, Problem, dotted, refusal

MAX_NESTING = 32
"""Levels of keys and lists in a study's data."""


@dataclass(frozen=True)
class Document:
    """Nested dicts and lists whose leaves are text, numbers or None. Every format reads to this and writes from it."""

    data: dict[str, Any]
    name: str = ""
    places: Mapping[KeyPath, int | str] = field(default_factory=dict)
    """A line of the file `name`, or a whole place such as `study.xlsx:Causes!C4`."""
    problems: tuple[Problem, ...] = ()
    """Errors that the reader could read past. They are reported with the rest."""
    sha256: Mapping[str, str] = field(default_factory=dict)
    """The digest of each file that was read, by name, the study first. Only files that the data still match."""
    notes: tuple[str, ...] = ()
    """What the reader assumed or left out."""
    tree_pfds: Mapping[str, float] = field(default_factory=dict)
    """The PFD of each subsystem that takes it from a fault tree."""
    short_missions: Mapping[str, str] = field(default_factory=dict)
    """For each of those whose mission time is short of a test cycle: that test, in words."""
    included: Mapping[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)
    """For each included file that has been merged into the data: the section and id of each of its items."""
    folder: Path = Path()
    """Where the files that it names are looked for."""
    read_named: "Callable[[Document, Path], Document] | None" = None
    """The reader's way to bring in the includes and fault trees that have not been read yet."""
    text: str = field(default="", repr=False)
    """The YAML that it was read from, for the sake of its comments."""
    comments: Mapping[KeyPath, str] = field(default_factory=dict)
    """The comments of a workbook, by the path of what they speak of."""

    @property
    def own_file(self) -> tuple[str, str]:
        """The name and digest of the study's own file. Both are empty for a study that is in no file."""
        name = PurePath(self.name).name
        return (name, self.sha256[name]) if name in self.sha256 else ("", "")

    def revised(self, data: dict[str, Any]) -> "Document":
        """The document of changed data. It keeps nothing that was true only of the old: lines, digests, trees' PFDs."""
        if repr(data) == repr(self.data):  # the order of keys counts, as in outcome rules
            return self
        named = [name for _, name in includes_of(data)]
        before, after = trees_of(self.data), trees_of(data)
        same = {name: after[name]["file"] for name in self.tree_pfds if after.get(name) == before[name]}
        document = replace(
            self,
            data=without_items(data, self._no_longer_included(data, named)),
            name="",
            places={},
            sha256={file: digest for file, digest in self.sha256.items() if file in same.values()},
            tree_pfds={name: pfd for name, pfd in self.tree_pfds.items() if name in same},
            short_missions={name: test for name, test in self.short_missions.items() if name in same},
            included={name: items for name, items in self.included.items() if name in named},
        )
        if self.read_named:
            return self.read_named(document, self.folder)
        if self.data and includes_of(data) != includes_of(self.data):
            raise refusal("include", "this study has no folder to include from. Save it and load it again.")
        return document

    def _no_longer_included(self, data: dict[str, Any], named: list[str]) -> list[tuple[str, str]]:
        """The items of the files that changed data have ceased to name. One that was itself changed stays."""
        dropped = [item for name, items in self.included.items() if name not in named for item in items]
        return [item for item in dropped if item_at(data, item) == item_at(self.data, item)]

    def standing_alone(self, data: dict[str, Any]) -> dict[str, Any]:
        """Data of this document that need no folder: what was included stays in, and trees have their whole paths."""
        alone = {key: value for key, value in data.items() if key != "include"}
        if unread := [name for _, name in includes_of(data) if self.data and name not in self.included]:
            alone["include"] = [self.whole_path(name) for name in unread]
        return with_files_renamed(alone, self.whole_path)

    def whole_path(self, name: str) -> str:
        """Where a file that the study names is. Links are not followed, so a mapped drive keeps its letter."""
        return Path(os.path.abspath(self.folder / name.replace("\\", "/"))).as_posix()  # noqa: PTH100

    def place(self, path: KeyPath) -> str:
        """Where a value stands or, if it is absent, the nearest thing that holds it."""
        for length in range(len(path), -1, -1):
            if (place := self.places.get(path[:length])) is not None:
                return f"{self.name}:{place}" if isinstance(place, int) else place
        return ":".join(filter(None, (self.name, dotted(path))))

    def locate(self, problem: Problem) -> Problem:
        """The problem with its place filled in."""
        return problem if problem.place else replace(problem, place=self.place(problem.path))


def includes_of(data: Mapping[str, Any]) -> list[tuple[KeyPath, str]]:
    """The files that a study includes, each after the path at which it is named."""
    names = data.get("include")
    listed = names if isinstance(names, list) else [names]
    return [(("include", index), name) for index, name in enumerate(listed) if isinstance(name, str)]


def trees_of(data: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The keys of each subsystem's fault tree."""
    subsystems = data.get("subsystems")
    items = subsystems.items() if isinstance(subsystems, dict) else ()
    trees = {name: item.get("tree") for name, item in items if isinstance(item, dict)}
    return {name: tree for name, tree in trees.items() if isinstance(tree, dict) and isinstance(tree.get("file"), str)}


def logo_of(data: Mapping[str, Any]) -> str | None:
    """The file of a study's logo."""
    cover = data.get("document")
    return cover["logo"] if isinstance(cover, dict) and isinstance(cover.get("logo"), str) else None


def with_files_renamed(data: dict[str, Any], renamed: Callable[[str], str]) -> dict[str, Any]:
    """A copy of the data in which the file of each fault tree, and the logo, has another name."""
    if logo := logo_of(data):
        data = data | {"document": data["document"] | {"logo": renamed(logo)}}
    moved = {
        name: data["subsystems"][name] | {"tree": tree | {"file": renamed(tree["file"])}}
        for name, tree in trees_of(data).items()
    }
    return data | {"subsystems": data["subsystems"] | moved} if moved else data


def item_at(data: Mapping[str, Any], item: tuple[str, str]) -> str | None:
    """An item of a section as text to compare, in which the order of its keys shows. None if there is no such item."""
    section = data.get(item[0])
    return repr(section[item[1]]) if isinstance(section, dict) and item[1] in section else None


def without_items(data: dict[str, Any], items: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """A copy of the data without some of its items, and without the sections that this empties."""
    data = dict(data)
    for section, name in items:
        data[section] = {key: item for key, item in data[section].items() if key != name}
        if not data[section]:
            del data[section]
    return data
