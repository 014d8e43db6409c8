"""Adds a study that was brought in to the one on the page. Nothing that the page has is changed."""

import copy
from typing import Any

from silforge.formats.yaml.editing import CannotEdit, same
from silforge.study import units
from silforge.study.errors import KeyPath
from silforge.study.fields import Item
from silforge.workbench.cells import cell_text, items_at, keys_in, quantity_at, same_figure
from silforge.workbench.places import place_words
from silforge.workbench.renaming import rename
from silforge.workbench.writing import Editing, unused

_ONE_IN_BOTH = ("devices", "subsystems", "functions", "tables")
_EACH_ITS_OWN = ("hazards", "common_cause", "actions", "options")


def join(editing: Editing, theirs: dict[str, Any], source: str) -> None:
    """An IPL, SIF or severity of one name is one item. Where its figures differ, a blocking action asks which holds."""
    if theirs.get("include"):
        raise CannotEdit("this study includes other files, so it cannot be added to another. Open it instead.")
    theirs, questions = copy.deepcopy(theirs), list[tuple[KeyPath, Any, Any]]()
    for section in _EACH_ITS_OWN:
        for key in [key for key in items_at(theirs, (section,)) if key in editing.items(section)]:
            taken = editing.items(section) | items_at(theirs, (section,))
            rename(theirs, (section, key), unused(key, taken, numbered=False))
    for dimension in items_at(theirs, ("criteria",)):
        _join_criteria(editing, theirs, ("criteria", dimension), questions)
    for section in (*_ONE_IN_BOTH, *_EACH_ITS_OWN):
        for key, item in items_at(theirs, (section,)).items():
            ours = (
                editing.part_path(key)
                if section in ("subsystems", "functions") and key in editing.parts
                else (section, key)
            )
            _join_item(editing, ours, keys_in(item), questions)
    for key, value in items_at(theirs, ("settings",)).items():
        if not same(own := editing.items("settings").get(key), value):
            questions.append((("settings", key), own, value))
    for path, own, value in questions:
        mine = "nothing" if own is None else cell_text(own, path)
        text = f"{place_words(editing.whole, path)} is {cell_text(value, path)} in {source}, and {mine} here."
        text += " The latter is used. Settle which holds."
        action = {"text": text, "where": ".".join(map(str, path[:2])), "blocking": "true"}
        editing.create(("actions",), unused("Difference", editing.items("actions")), action)


def _join_criteria(editing: Editing, theirs: dict[str, Any], path: tuple[str, str], questions: list[Any]) -> None:
    given = items_at(theirs, path)
    if path[1] not in editing.items("criteria"):
        editing.put(path, given)
        return
    _join_item(editing, path, {key: value for key, value in given.items() if key != "segments"}, questions)
    for severity, item in keys_in(given.get("segments")).items():
        _join_item(editing, (*path, "segments", severity), keys_in(item), questions)


def _join_item(editing: Editing, path: tuple[str, ...], item: dict[str, Any], questions: list[Any]) -> None:
    if path[-1] not in editing.items(*path[:-1]):
        editing.put(path, item)
        return
    ours = editing.items(*path)
    for key, value in item.items():
        here, own = (*path, key), ours.get(key)
        is_word = key in Item.model_fields or (key == "kind" and path[0] != "criteria")
        if not is_word and not same_figure(own, value, quantity_at(here) or units.NUMBER):
            questions.append((here, own, value))
