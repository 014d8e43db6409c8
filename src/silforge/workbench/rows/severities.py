"""Severities, which the study calls segments: made by being typed, and kept worst first."""

from typing import Any

from silforge.formats.yaml.editing import CannotEdit
from silforge.methods import environment
from silforge.study import units
from silforge.study.errors import quoted
from silforge.workbench.cells import cell_value, items_at, keys_in, number_of, same_figure, value_at
from silforge.workbench.writing import Editing, called

FIRST_DIMENSION = "safety"
"""What a study's first severity is a degree of."""


def severities(data: dict[str, Any], dimension: str) -> dict[str, Any]:
    """The severities of a dimension, worst first."""
    given = items_at(data, ("criteria", dimension))
    return keys_in(given.get("segments")) or (
        {name: {} for name in environment.HARMS} if "restitution" in given else {}
    )


def tolerable_path(dimension: str, severity: str) -> tuple[str, ...]:
    """Where a severity's TMEL stands."""
    return "criteria", dimension, "segments", severity, "tolerable"


def severity_called(editing: Editing, dimension: str, text: str) -> str:
    """The severity of this name. A new one goes last until it has a TMEL."""
    known = severities(editing.whole, dimension)
    if found := called(text, known):
        return found
    if known and not editing.items("criteria", dimension, "segments"):
        raise CannotEdit(f"the severities of {dimension} are {', '.join(known)}. Choose one of them.")
    return editing.create(("criteria", dimension, "segments"), text, {})


def drop_if_unused(editing: Editing, dimension: str, severity: str) -> None:
    """Remove a severity that has only a name, such as a slip of typing, once no hazard ends in it."""
    path = ("criteria", dimension, "segments")
    ends = (editing.items("hazards", hazard, "consequences", dimension) for hazard in editing.items("hazards"))
    is_bare = items_at(editing.data, path).get(severity) == {} and len(editing.items(*path)) > 1
    if is_bare and "restitution" not in editing.items(*path[:2]) and not any(severity in each for each in ends):
        editing.remove((*path, severity))


def set_tolerable(editing: Editing, dimension: str, severity: str, text: str, *, must_agree: bool = False) -> bool:
    """Give a severity its TMEL. Its first one puts it in its rank, and True is given if that moved it."""
    path = tolerable_path(dimension, severity)
    old, new = value_at(editing.whole, path), cell_value(text, path)
    if same_figure(old, new, units.FREQUENCY):
        return False
    if must_agree and old is not None:
        raise CannotEdit(f"{quoted(severity)} already has a TMEL of {old}, not {new}. Make them agree.")
    if severity not in editing.items(*path[:3]):
        raise CannotEdit(f"the limit of {quoted(severity)} follows from restitution time. Change it under Study.")
    editing.put(path, new)
    if number_of(old, units.FREQUENCY) is None:
        return _rank(editing, dimension, severity)
    editing.remarks.append(f"The TMEL of {severity} has changed for every hazard that ends in it.")
    return False


def _rank(editing: Editing, dimension: str, severity: str) -> bool:
    """Move a severity up, ahead of the first that may occur more often."""
    path = ("criteria", dimension, "segments")
    limits = {
        key: number_of(keys_in(each).get("tolerable"), units.FREQUENCY) for key, each in editing.items(*path).items()
    }
    own, order = limits[severity], list(limits)
    milder = [place for place, limit in enumerate(limits.values()) if own and limit and limit > own]
    if not milder or milder[0] > order.index(severity):
        return False
    editing.move((*path, severity), milder[0] - order.index(severity))
    return True
