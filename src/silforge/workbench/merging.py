"""Carries unsaved edits over to a file that changed meanwhile, value by value."""

from collections.abc import Container
from typing import Any, NamedTuple

from silforge.formats.yaml.editing import same
from silforge.study.errors import KeyPath

_ABSENT: Any = object()


class Clash(NamedTuple):
    """A value that both sides changed. None stands for one that a side removed."""

    path: KeyPath
    mine: Any
    theirs: Any


def merged(
    base: Any, mine: Any, theirs: Any, clashes: list[Clash], yielded: Container[KeyPath] = (), path: KeyPath = ()
) -> Any:
    """Both sets of changes. Where both changed a value, mine stands unless its path is `yielded`; `clashes` gets it."""
    if same(mine, base) or same(mine, theirs):
        return theirs
    if same(theirs, base):
        return mine
    if not (isinstance(mine, dict) and isinstance(theirs, dict)):
        clashes.append(Clash(path, *(None if each is _ABSENT else each for each in (mine, theirs))))
        return theirs if path in yielded else mine
    base = base if isinstance(base, dict) else {}
    result = {}
    for key in _order(list(base), list(mine), list(theirs)):
        sides = base.get(key, _ABSENT), mine.get(key, _ABSENT), theirs.get(key, _ABSENT)
        if (value := merged(*sides, clashes, yielded, (*path, key))) is not _ABSENT:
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
