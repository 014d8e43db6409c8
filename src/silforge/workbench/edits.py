"""The edits that the page asks for, applied to a study's data."""

import itertools
from collections.abc import Sequence
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from silforge.formats.yaml.editing import CannotEdit
from silforge.study import units
from silforge.study.errors import KeyPath, dotted, quoted
from silforge.workbench.cells import cell_value, holds_keys, is_list, names_in, number_of, tidy, value_at
from silforge.workbench.rows.design import add_stage, edit_design
from silforge.workbench.rows.outcomes import edit_mitigators, edit_outcomes
from silforge.workbench.rows.scenarios import edit_scenarios
from silforge.workbench.rows.severities import set_tolerable
from silforge.workbench.usage import all_needed, named_by
from silforge.workbench.writing import Editing, RowEdit, called, is_id

_STEMS = {"criteria": "dimension_", "common_cause": "group_", "actions": "A", "classes": "class_"}
_A_PFD = ("subsystems", "", "pfd")
_BY_ROWS = {
    "scenarios": edit_scenarios,
    "design": edit_design,
    "outcomes": edit_outcomes,
    "mitigators": edit_mitigators,
}


class PageEdit(BaseModel):
    """One step. `path` is the cell for set and tick, the collection for add, and the item for the rest."""

    model_config = ConfigDict(extra="forbid")

    action: Literal[
        "set", "tick", "add", "rename", "delete", "up", "down", "stage", "scenarios", "design", "outcomes", "mitigators"
    ]
    path: KeyPath = Field(min_length=1, max_length=12)
    text: str = ""
    name: str = ""
    """For tick, the subsystem. For set, the key before which a new key goes."""
    cells: tuple[tuple[KeyPath, str], ...] = ()
    """For add, the new row's other cells."""
    rows: tuple[RowEdit, ...] = ()
    """For the worksheet, a function's design and the mitigation grids."""


def edited(data: dict[str, Any], edits: Sequence[PageEdit]) -> dict[str, Any]:
    """The data with the edits made. A value that is wrong is taken, for the study's checks to mark."""
    return apply(Editing(dict(data)), edits).data


def apply(editing: Editing, edits: Sequence[PageEdit]) -> Editing:
    """Make the edits. Raises CannotEdit."""
    for edit in edits:
        if edit.action in _BY_ROWS:
            _BY_ROWS[edit.action](editing, tuple(map(str, edit.path)), edit.rows)
        elif edit.action == "set":
            _set(editing, edit.path, edit.text, edit.name)
        elif edit.action == "tick":
            _tick(editing, edit.path, edit.name, edit.text.strip().lower() not in ("", "0", "no", "false", "-"))
        elif edit.action == "add":
            _add(editing, edit)
        elif edit.action == "stage":
            add_stage(editing, str(edit.path[-1]), edit.text)
        elif edit.action == "rename":
            editing.rename(edit.path, tidy(edit.text))
        elif edit.action == "delete":
            editing.remove(edit.path)
        else:
            editing.move(edit.path, -1 if edit.action == "up" else 1)
    return editing


def _set(editing: Editing, path: KeyPath, text: str, before: str = "") -> None:
    if len(path) == 5 and path[::2] == ("criteria", "segments", "tolerable"):
        set_tolerable(editing, str(path[1]), str(path[3]), text)
        return
    value = cell_value(text, path)
    if len(path) == 3 and path[2] == "where" and isinstance(value, str):
        value = _place_called(editing, value)
    if len(path) == 4 and path[::2] == ("options", "add") and isinstance(value, str):
        value = _added(editing, path, value)
    editing.put(path, value, before)
    if len(path) == 3 and path[::2] == ("subsystems", "device") and isinstance(value, str):
        if value not in editing.items("devices"):
            editing.create(("devices",), value, {})
    elif len(path) == 3 and path[::2] == ("functions", "needs"):
        editing.define(named_by(value, editing.parts))
    elif path[::2] in (("subsystems", "of"), ("hazards", "causes", "layers")):
        editing.define(names_in(value))


def _added(editing: Editing, path: KeyPath, text: str) -> Any:
    """What an option adds. An IPL that is new gets a row of its own, in which a bare figure is its PFD."""
    place, item = str(path[-1]), f"subsystems.{text}"
    if place.startswith("subsystems.") and number_of(figure := cell_value(text, _A_PFD), units.PROBABILITY) is not None:
        is_new = not any(f"{place}.".startswith(f"subsystems.{name}.") for name in editing.parts)
        return {"pfd": figure} if is_new else text
    is_known = text in editing.parts or any(key.endswith(f".{text}") for key in editing.items(*path[:-1]))
    if place.endswith(".layers") and not is_known and "," not in text and is_id(text):
        editing.put((*path[:-1], item), {})
        editing.remarks.append(f"{text} is a new IPL of this option. Give its PFD in its own row.")
    return text


def _place_called(editing: Editing, text: str) -> str:
    """What an action or a waiver concerns, from the name of a hazard, a SIF or a tag."""
    sections = ("hazards", "functions", "subsystems")
    return next((dotted((each, key)) for each in sections if (key := called(text, editing.items(each)))), text)


def _tick(editing: Editing, path: KeyPath, name: str, wanted: bool) -> None:
    names = all_needed(value_at(editing.data, path), editing.parts)
    if names is None:
        raise CannotEdit("this function has logic with more than a list in it. Change that on its own page.")
    if wanted != (name in names):
        editing.put(path, [*names, name] if wanted else [each for each in names if each != name] or None)


def _add(editing: Editing, edit: PageEdit) -> None:
    if not (is_list(edit.path) or holds_keys(edit.path)):
        raise CannotEdit(f"{quoted(dotted(edit.path))} takes no rows. Edit it as text.")
    holder = editing.holder(edit.path)
    if isinstance(holder, list):
        key: str | int = len(holder)
        holder.append({})
    else:
        stem = _STEMS.get(str(edit.path[-1]), str(edit.path[-1]).removesuffix("s") + "_")
        free = (name for number in itertools.count(1) if (name := f"{stem}{number}") not in holder)
        key = tidy(edit.text) or next(free)
        editing.check_id(edit.path, key)
        is_a_kind = edit.path == ("criteria",) and key.lower() in ("environment", "asset")
        holder[key] = {"kind": key.lower()} if is_a_kind else {}
    for inner, text in edit.cells:
        if inner or text:
            _set(editing, (*edit.path, key, *inner), text)
