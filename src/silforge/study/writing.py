"""From Python's values, typed or not, back to what a reader would give: dicts and lists whose leaves are text."""

import operator
import typing
from collections.abc import Mapping
from functools import cache
from itertools import chain
from numbers import Real
from typing import Any

from silforge.study.distributions import Figure
from silforge.study.document import MAX_NESTING
from silforge.study.errors import refusal
from silforge.study.fields import Measured, Strict
from silforge.study.units import PER_OPERATION

_LEAVES = frozenset({type(None), str, float, int, bool, Figure})


def as_written(value: Any, unit: str = "", depth: int = 0) -> Any:
    """A value as a study file would hold it. `unit` is that of a number in a typed field, such as hours."""
    if depth > MAX_NESTING:
        raise refusal("study", f"the data is nested past the limit of {MAX_NESTING} levels. Flatten it.")
    if value is None or type(value) is str:
        return value
    if isinstance(value, Mapping):
        given = ((key, item) for key, item in value.items() if not (isinstance(item, Strict) and item.implied))
        return {str(key): as_written(item, "", depth + 1) for key, item in given}
    if isinstance(value, list | tuple):
        return [as_written(item, "", depth + 1) for item in value]
    if isinstance(value, Figure) and value.written:
        return as_written(value.written, "", depth)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real):
        return f"{value}{PER_OPERATION if isinstance(value, Figure) and value.per_operation else unit}"
    return _group(value, depth) if isinstance(value, Strict) else str(value)


def _group(group: Strict, depth: int) -> dict[str, Any]:
    """The keys that were given, known or not. None stands for a key left out, where that is the field's default."""
    fields, given, data = type(group).model_fields, group.model_fields_set, {}
    for key, value in group.__dict__.items():
        filled_in_place = isinstance(value, dict) and value
        if (key in given or filled_in_place) and not (value is None and key in fields and fields[key].default is None):
            whole_target = key == "allocate" and value == {}
            data[key] = "true" if whole_target else as_written(value, _units(type(group)).get(key, ""), depth + 1)
    return data


@cache
def _units(group: type[Strict]) -> dict[str, str]:
    """For each field whose numbers must be written with a unit, the unit in which it holds them."""
    found = {}
    for key, field in group.model_fields.items():
        inner = [marker for member in typing.get_args(field.annotation) for marker in typing.get_args(member)]
        for marker in (*field.metadata, *inner):
            if isinstance(marker, Measured) and "" not in (units := marker.quantity.units):
                found[key] = " " + next(name for name, factor in units.items() if factor == 1)
    return found


def respelt(new: Any, old: Any, written: Any) -> Any:
    """`new`, spelt as in `written` wherever it is the same as `old`, which is what `written` came to when typed."""
    if repr(new) == repr(old):  # the order of keys counts, as in outcome rules
        return written
    if not all(isinstance(each, dict) for each in (new, old, written)):
        return new
    keys = [key for key in written | new if key in new] if list(new) == list(old) else new
    return {
        key: respelt(new[key], old[key], written[key]) if key in old and key in written else new[key] for key in keys
    }


class Contents:
    """What a group holds, to tell whether any of it is later replaced, added or removed.

    Groups are frozen, so only the dicts within can change. The items of `earlier` are not searched for them again.
    """

    def __init__(self, group: Strict, earlier: "Contents | None" = None) -> None:
        known = earlier._within if earlier else {}
        self._within: dict[int, tuple[object, list[dict[Any, Any]]]] = {}
        self._dicts = [value for value in group.__dict__.values() if isinstance(value, dict)]
        others = [value for value in group.__dict__.values() if not isinstance(value, dict)]
        for item in [*others, *chain.from_iterable(map(dict.values, self._dicts))]:
            found = known.get(id(item))
            found = self._within[id(item)] = found if found and found[0] is item else (item, _dicts_in(item))
            self._dicts += found[1]
        self._held, self._sizes = self._now(group), list(map(len, self._dicts))

    def _now(self, group: Strict) -> list[object]:
        values = chain.from_iterable(map(dict.values, self._dicts))
        return [*group.__dict__.values(), *chain.from_iterable(self._dicts), *values]

    def are_those_of(self, group: Strict) -> bool:
        """Whether a group holds the very same objects."""
        now = self._now(group)
        same_sizes = len(now) == len(self._held) and self._sizes == list(map(len, self._dicts))
        return same_sizes and all(map(operator.is_, now, self._held))


def _dicts_in(value: object) -> list[dict[Any, Any]]:
    found, nodes = dict[int, dict[Any, Any]](), [value]
    for node in nodes:  # which grows as it is walked
        if type(node) in _LEAVES:
            continue
        if isinstance(node, dict):
            nodes += () if id(node) in found else node.values()
            found[id(node)] = node
        elif isinstance(node, tuple):
            nodes += node
        elif isinstance(node, Strict):
            nodes += node.__dict__.values()
    return list(found.values())
