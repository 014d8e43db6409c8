"""Changes to a study's data. Only what holds a changed value is copied, so the rest stays the very same objects."""

import copy
import itertools
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from silforge.formats.yaml.editing import CannotEdit, same
from silforge.methods.printing import listed
from silforge.study import schema, units
from silforge.study.errors import KeyPath, dotted, plain, quoted
from silforge.workbench.cells import (
    cell_value,
    is_list,
    items_at,
    keys_in,
    long_form,
    quantity_at,
    same_figure,
    title_of,
    type_at,
    value_at,
)
from silforge.workbench.renaming import rename
from silforge.workbench.selection import Selection
from silforge.workbench.typical import is_copied, with_own_figure

MAX_ID_LENGTH = 200
PARTS = ("subsystems", "functions")


class RowEdit(BaseModel):
    """What was done to one row of a grid whose rows are no items of the study, such as the worksheet."""

    model_config = ConfigDict(extra="forbid")

    key: tuple[str, ...] | None = None
    """The row's own, as the page was given it. A pasted row that follows a new one has none."""
    cells: dict[str, str] = {}
    """What was typed, by the key of its column."""
    remove: bool = False
    move: Literal[-1, 0, 1] = 0


def is_id(text: str) -> bool:
    """Whether a text can serve as an id."""
    return 0 < len(text) <= MAX_ID_LENGTH and plain(text) == text


def unused(stem: str, taken: Container[str], *, numbered: bool = True) -> str:
    """An id that is not taken: the stem with a number or, if that need not be, alone."""
    ids = (f"{stem} {number}" for number in itertools.count(1 if numbered else 2))
    return next(name for name in itertools.chain([stem] * (not numbered), ids) if name not in taken)


def called(text: str, items: Mapping[str, Any]) -> str | None:
    """The item that has a text as its id or its name, in any letter case."""
    if text in items:
        return text
    wanted = text.casefold()
    return next(
        (key for key, item in items.items() if wanted in (key.casefold(), title_of(key, item).casefold())), None
    )


@dataclass
class Editing:
    """One run of edits: the data so far, and what the page should hear of them."""

    data: dict[str, Any]
    included: Mapping[str, dict[str, Any]] = field(default_factory=dict)
    """The items of included files, by section."""
    selection: Selection = field(default_factory=Selection)
    remarks: list[str] = field(default_factory=list)
    landed: tuple[str, ...] | None = None
    """The key that the last row to be edited now has."""

    @property
    def whole(self) -> dict[str, Any]:
        """The data with what it includes, to be read only."""
        return self.data | {key: items | keys_in(self.data.get(key)) for key, items in self.included.items()}

    def items(self, *path: str | int) -> dict[str, Any]:
        """The named items at a path, or the keys of one item."""
        return items_at(self.whole, path)

    @property
    def parts(self) -> dict[str, Any]:
        """The subsystems and the functions, whose ids are one set."""
        return self.items("subsystems") | self.items("functions")

    def part_path(self, name: str) -> tuple[str, str]:
        """Where a subsystem or function is, or would be, defined."""
        return "functions" if name in self.items("functions") else "subsystems", name

    def holder(self, path: KeyPath) -> Any:
        """The collection at a path, to be changed. It is made where it is absent."""
        if len(path) > 1 and path[1] in self.included.get(str(path[0]), ()):
            raise CannotEdit(f"{quoted(path[1])} comes from an included file. Change it there.")
        current: Any = self.data
        for length, key in enumerate(path, 1):
            here = path[:length]
            inner = long_form(current[key], here) if has(current, key) else None
            if inner is None:
                inner = [] if is_list(here) else {}
            if not isinstance(inner, list if is_list(here) else dict):
                raise CannotEdit(f"{dotted(here)} holds something other than a group of keys. Mend it first.")
            _store(current, here, inner := copy.copy(inner))
            current = inner
        return current

    def put(self, path: KeyPath, value: Any, before: str = "") -> None:
        """Give a place a value; None removes it."""
        if type_at(path) is None:
            raise CannotEdit(f"a study has no field {quoted(dotted(path))}. Edit it as text.")
        if path[-1] in ("pfd", "frequency") and is_copied(item := self.items(*path[:-1])):
            self._disown(path, item, value)
        if value is None:
            self.remove(path)
        elif path[-3:-2] == ("modifiers",) and path[-1] == "probability" and self._is_bare(path[:-1]):
            self.put(path[:-1], value)
        else:
            _store(self.holder(path[:-1]), path, value, before)

    def _disown(self, path: KeyPath, item: dict[str, Any], value: Any) -> None:
        if not same_figure(item.get(str(path[-1])), value, quantity_at(path) or units.NUMBER):
            for key, text in with_own_figure(self.whole, item, str(path[-1])).items():
                self.put((*path[:-1], key), text)
            self.remarks.append("This is no longer the typical figure, so it does not keep that figure's source.")

    def copy_figure(self, path: KeyPath, keys: Mapping[str, str]) -> None:
        """Give a cause or a layer a typical figure. It keeps its kind, and its notes follow those of the figure."""
        for key in keys.keys() & {"pfd", "frequency"}:
            self.put((*path, key), keys[key])
        given = self.items(*path)
        notes = str(given.get("notes") or "").removeprefix(keys["notes"])
        kept = {"kind": given.get("kind") or keys.get("kind"), "notes": f"{keys['notes']} {notes.strip()}".strip()}
        for key, text in ({"source": None} | dict(keys) | kept).items():
            self.put((*path, key), text)
        self.remarks[:] = [keys["notes"]]

    def type_in(self, path: KeyPath, text: str) -> None:
        """Give a place what a cell's text stands for."""
        self.put(path, cell_value(text, path))

    def _is_bare(self, path: KeyPath) -> bool:
        modifier = value_at(self.data, path)
        return modifier is None or long_form(modifier, path) is not modifier

    def remove(self, path: KeyPath) -> None:
        """Remove a value, and whatever held only that. A named item stays, however empty."""
        holder = long_form(value_at(self.data, path[:-1]), path[:-1])
        if not isinstance(holder, dict | list) or not has(holder, path[-1]):
            return
        holder = self.holder(path[:-1])
        del holder[path[-1]]
        is_item = schema.is_group(type_at(path[:-1])) and not schema.is_group(type_at(path[:-2]))
        if not holder and path[2:-1] == ("allocate",):
            self.put(path[:-1], "true")  # without its last share, the function still asks for a target
        elif not holder and len(path) > 1 and (not is_item or path[-3:-2] == ("modifiers",)):
            self.remove(path[:-1])

    def check_id(self, path: KeyPath, name: str) -> None:
        """Refuse an id that a new item of a collection cannot have."""
        if not name:
            raise CannotEdit("a name cannot be empty. Type one, or delete the row.")
        if not is_id(name):
            raise CannotEdit(f"this name must be one line of at most {MAX_ID_LENGTH} characters. Shorten it.")
        if name in (self.parts if len(path) == 1 and path[0] in PARTS else self.items(*path)):
            raise CannotEdit(f"{quoted(name)} is taken. Choose another name.")

    def create(self, path: KeyPath, name: str, item: dict[str, Any], before: str = "") -> str:
        """Add an item to a collection."""
        self.check_id(path, name)
        self.put((*path, name), item, before)
        return name

    def define(self, names: Iterable[str]) -> None:
        """A name that something counts on is defined by being typed. It has no figure, so nothing passes by a slip."""
        new = [name for name in dict.fromkeys(names) if name not in self.parts and is_id(name)]
        for name in new:
            self.create(("subsystems",), name, {})
        if new:
            self.remarks.append(f"New, and still without a PFD: {listed(new)}.")

    def _existing(self, path: KeyPath) -> Any:
        if not has(holder := self.holder(path[:-1]), path[-1]):
            raise CannotEdit("this row holds nothing yet. Fill it in first.")
        return holder

    def rename(self, path: KeyPath, name: str) -> None:
        """Give an item another id, there and wherever it is named."""
        if isinstance(self._existing(path), dict) and name != path[-1]:
            self.check_id(path[:-1], name)
            renamed = copy.deepcopy(self.data)
            rename(renamed, path, name)
            self.data = _sharing(self.data, renamed, 2)

    def move(self, path: KeyPath, step: int) -> None:
        """Move an item up or down among its neighbours."""
        holder = self._existing(path)
        entries = list(holder.items()) if isinstance(holder, dict) else holder
        place = list(holder).index(path[-1]) if isinstance(holder, dict) else int(path[-1])
        if 0 <= place + step < len(entries):
            entries.insert(place + step, entries.pop(place))
        if isinstance(holder, dict):
            holder.clear()
            holder.update(entries)

    def drop_if_unused(self, name: str, keys: Container[str]) -> None:
        """Remove a subsystem or function that has no other keys than these, unless anything so much as mentions it."""
        path = self.part_path(name)
        if name in self.parts and all(key in keys for key in self.items(*path)):
            others = {key: item for key, item in self.items(path[0]).items() if key != name}
            if repr(name)[1:-1] not in repr(self.data | {path[0]: list(others.values())}):
                self.remove(path)


def has(holder: Any, key: str | int) -> bool:
    """Whether a group has a key, or a list a position."""
    return key in holder if isinstance(holder, dict) else isinstance(key, int) and 0 <= key < len(holder)


def _store(holder: Any, path: KeyPath, value: Any, before: str = "") -> None:
    """A new field goes before the first that follows it in the format; a new item goes last, or `before` another."""
    key = path[-1]
    if has(holder, key):
        holder[key] = value
        return
    if not isinstance(holder, dict) or not isinstance(key, str):
        raise CannotEdit(f"there is no {dotted(path)}. Reload the page.")
    if len(path) == 1 and key in (order := list(schema.keys_of(type_at(())))):
        before = next((other for other in holder if other in order[order.index(key) :] and other != "format"), "")
    elif key == "name" and schema.is_group(type_at(path[:-1])):
        before = next(iter(holder), "")
    elif key == "causes":
        before = "consequences"
    entries = list(holder.items())
    entries.insert(list(holder).index(before) if before in holder else len(holder), (key, value))
    holder.clear()
    holder.update(entries)


def _sharing(old: Any, new: Any, depth: int) -> Any:
    """The new data, with the old objects wherever an item is as it was."""
    if depth and isinstance(old, dict) and isinstance(new, dict):
        return {key: _sharing(old.get(key), value, depth - 1) for key, value in new.items()}
    return old if same(old, new) else new
