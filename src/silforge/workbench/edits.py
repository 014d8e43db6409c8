"""The edits that the page asks for, applied to a study's data."""

import copy
import itertools
import typing
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from silforge.formats.yaml.editing import CannotEdit
from silforge.study import logic, schema
from silforge.study.errors import KeyPath, dotted, plain, quoted
from silforge.workbench.cells import cell_value, holds_keys, is_list, items_at, long_form, tidy, value_at
from silforge.workbench.renaming import rename

MAX_ID_LENGTH = 200
_STEMS = {"criteria": "dimension", "common_cause": "group"}


class PageEdit(BaseModel):
    """One step. `path` is the cell for set and tick, the collection for add, and the item for the rest."""

    model_config = ConfigDict(extra="forbid")

    action: Literal["set", "tick", "add", "rename", "delete", "up", "down"]
    path: KeyPath = Field(min_length=1, max_length=12)
    text: str = ""
    name: str = ""
    """For tick, the subsystem. For set, the key before which a new key goes."""
    cells: tuple[tuple[KeyPath, str], ...] = ()
    """For add, the new row's other cells."""


def edited(data: dict[str, Any], edits: Sequence[PageEdit]) -> dict[str, Any]:
    """A copy of the data with the edits made. A value that is wrong is taken, for the study's checks to mark."""
    data = copy.deepcopy(data)
    for edit in edits:
        if edit.action == "set":
            _put(data, edit.path, cell_value(edit.text, edit.path), edit.name)
        elif edit.action == "tick":
            _tick(data, edit.path, edit.name, edit.text.strip().lower() not in ("", "0", "no", "false", "-"))
        elif edit.action == "add":
            _add(data, edit)
        elif edit.action == "rename":
            _rename(data, edit.path, tidy(edit.text))
        elif edit.action == "delete":
            _remove(data, edit.path)
        else:
            _move(data, edit.path, -1 if edit.action == "up" else 1)
    return data


def all_needed(needs: Any, defined: typing.Container[str]) -> list[str] | None:
    """The names in a `needs` that asks simply for all of them; None for any other logic."""
    names: list[str] = []
    for term in [] if needs is None else needs if isinstance(needs, list) else [needs]:
        if not isinstance(term, str):
            return None
        try:
            rule = logic.Logic("name", name=term) if term in defined else logic.parse(term)
        except ValueError:
            return None
        if any(node.op not in ("and", "name") for node in rule.walk()):
            return None
        names += rule.names()
    return names


def _holder(data: dict[str, Any], path: KeyPath) -> Any:
    """The collection at a path, made where it is absent."""
    current: Any = data
    for length, key in enumerate(path, 1):
        here = path[:length]
        inner = long_form(current[key], here) if _has(current, key) else None
        if inner is None:
            inner = [] if is_list(here) else {}
        if not isinstance(inner, list if is_list(here) else dict):
            raise CannotEdit(f"{dotted(here)} holds something other than a group of keys. Mend it first.")
        _store(current, here, inner)
        current = inner
    return current


def _has(holder: Any, key: str | int) -> bool:
    return key in holder if isinstance(holder, dict) else isinstance(key, int) and 0 <= key < len(holder)


def _store(holder: Any, path: KeyPath, value: Any, before: str = "") -> None:
    """A new field goes before the first that follows it in the format; a new item goes last, or `before` another."""
    key = path[-1]
    if _has(holder, key):
        holder[key] = value
        return
    if not isinstance(holder, dict) or not isinstance(key, str):
        raise CannotEdit(f"there is no {dotted(path)}. Reload the page.")
    if len(path) == 1 and key in (order := list(schema.keys_of(schema.type_at(())))):
        before = next((other for other in holder if other in order[order.index(key) :] and other != "format"), "")
    elif key == "name" and schema.is_group(schema.type_at(path[:-1])):
        before = next(iter(holder), "")
    elif key == "causes":
        before = "consequences"
    entries = list(holder.items())
    entries.insert(list(holder).index(before) if before in holder else len(holder), (key, value))
    holder.clear()
    holder.update(entries)


def _put(data: dict[str, Any], path: KeyPath, value: Any, before: str = "") -> None:
    if schema.type_at(path) is None:
        raise CannotEdit(f"a study has no field {quoted(dotted(path))}. Edit it as text.")
    if value is None:
        _remove(data, path)
    elif path[-3:-2] == ("modifiers",) and path[-1] == "probability" and _is_bare(value_at(data, path[:-1]), path[:-1]):
        _put(data, path[:-1], value)
    else:
        _store(_holder(data, path[:-1]), path, value, before)


def _is_bare(modifier: Any, path: KeyPath) -> bool:
    return modifier is None or long_form(modifier, path) is not modifier


def _remove(data: dict[str, Any], path: KeyPath) -> None:
    """Remove a value, and whatever held only that. A named item stays, however empty."""
    holder = long_form(value_at(data, path[:-1]), path[:-1])
    if not isinstance(holder, dict | list) or not _has(holder, path[-1]):
        return
    holder = _holder(data, path[:-1])
    del holder[path[-1]]
    is_item = schema.is_group(schema.type_at(path[:-1])) and not schema.is_group(schema.type_at(path[:-2]))
    if not holder and path[2:-1] == ("allocate",):
        _put(data, path[:-1], "true")  # without its last share, the function still asks for a target
    elif not holder and len(path) > 1 and (not is_item or path[-3:-2] == ("modifiers",)):
        _remove(data, path[:-1])


def _tick(data: dict[str, Any], path: KeyPath, name: str, wanted: bool) -> None:
    needs = value_at(data, path)
    names = all_needed(needs, items_at(data, ("subsystems",)) | items_at(data, ("functions",)))
    if names is None:
        raise CannotEdit(f"{dotted(path)} is logic with more than a list in it. Change it under Functions.")
    if wanted != (name in names):
        _put(data, path, [*names, name] if wanted else [each for each in names if each != name] or None)


def _add(data: dict[str, Any], edit: PageEdit) -> None:
    if not (is_list(edit.path) or holds_keys(edit.path)):
        raise CannotEdit(f"{quoted(dotted(edit.path))} takes no rows. Edit it as text.")
    holder = _holder(data, edit.path)
    if isinstance(holder, list):
        key: str | int = len(holder)
        holder.append({})
    else:
        stem = _STEMS.get(str(edit.path[-1]), str(edit.path[-1]).removesuffix("s"))
        unused = (name for number in itertools.count(1) if (name := f"{stem}_{number}") not in holder)
        key = tidy(edit.text) or next(unused)
        _check_id(data, edit.path, key)
        holder[key] = {}
    for inner, text in edit.cells:
        path = (*edit.path, key, *inner)
        _put(data, path, cell_value(text, path))


def _check_id(data: dict[str, Any], path: KeyPath, name: str) -> None:
    if not name:
        raise CannotEdit("an id cannot be empty. Type one, or delete the row.")
    if len(name) > MAX_ID_LENGTH or plain(name) != name:
        raise CannotEdit(f"an id is one line of at most {MAX_ID_LENGTH} characters. Put the long text in the name.")
    parts: list[KeyPath] = [("subsystems",), ("functions",)]
    for place in parts if path in parts else [path]:
        if name in items_at(data, place):
            raise CannotEdit(f"{quoted(name)} is taken in {dotted(place)}. Choose another id.")


def _existing(data: dict[str, Any], path: KeyPath) -> Any:
    if not _has(holder := _holder(data, path[:-1]), path[-1]):
        raise CannotEdit(f"there is no {dotted(path)} yet. Fill it in first.")
    return holder


def _rename(data: dict[str, Any], path: KeyPath, name: str) -> None:
    holder = _existing(data, path)
    if name != path[-1] and isinstance(holder, dict):
        _check_id(data, path[:-1], name)
        rename(data, path, name)


def _move(data: dict[str, Any], path: KeyPath, step: int) -> None:
    holder = _existing(data, path)
    entries = list(holder.items()) if isinstance(holder, dict) else holder
    place = list(holder).index(path[-1]) if isinstance(holder, dict) else int(path[-1])
    if 0 <= place + step < len(entries):
        entries.insert(place + step, entries.pop(place))
    if isinstance(holder, dict):
        holder.clear()
        holder.update(entries)
