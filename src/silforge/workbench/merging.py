"""Carries unsaved edits over to a file that changed meanwhile, value by value."""

from typing import Any

from silforge.formats.yaml.editing import same
from silforge.study.errors import KeyPath

_ABSENT: Any = object()


def merged(base: Any, mine: Any, theirs: Any, clashes: list[KeyPath], path: KeyPath = ()) -> Any:
    """Both sets of changes. Where both changed one value, mine is taken and its path is added to `clashes`."""
    if same(mine, base) or same(mine, theirs):
        return theirs
    if same(theirs, base):
        return mine
    if not (isinstance(mine, dict) and isinstance(theirs, dict)):
        clashes.append(path)
        return mine
    base = base if isinstance(base, dict) else {}
    result = {}
    for key in _order(list(base), list(mine), list(theirs)):
        value = merged(base.get(key, _ABSENT), mine.get(key, _ABSENT), theirs.get(key, _ABSENT), clashes, (*path, key))
        if value is not _ABSENT:
            result[key] = value
    return result


def _order(base: list[str], mine: list[str], theirs: list[str]) -> list[str]:
    """The file's order, unless I moved rows. Each key that only the other side has follows its neighbour there."""
    moved = [key for key in mine if key in base] != [key for key in base if key in mine]
    order, other = (mine, theirs) if moved else (theirs, mine)
    for place, key in enumerate(other):
        if key not in order:
            order.insert(order.index(other[place - 1]) + 1 if place else 0, key)
    return order
