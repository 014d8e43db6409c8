"""The changes of `Study.with_changes`: finding the place that each names in a study's data, and making it."""

import typing
from collections.abc import Mapping
from typing import Any

from silforge.study import schema
from silforge.study.changes import children_of, longest_id, value_at
from silforge.study.document import MAX_NESTING
from silforge.study.errors import KeyPath, Problem, StudyError, dotted, quoted, suggestion
from silforge.study.sections.model import Modifier
from silforge.study.writing import as_written

_LONGEST_PATH = 2000
_ABSENT: Any = object()


def with_changes(data: dict[str, Any], changes: Mapping[Any, Any]) -> dict[str, Any]:
    """A copy of the data with the changes made in turn, or StudyError with each path that leads nowhere."""
    if not isinstance(changes, Mapping):
        raise TypeError('the changes are a dict of paths and values, like {"subsystems.PT.proof_test": "2 yr"}.')
    problems = []
    for place, given in changes.items():
        value = as_written(given)
        try:
            path = _path(data, place, value)
            if value is None and value_at(data, path, _ABSENT) is _ABSENT:
                raise ValueError("the study does not give this, so it cannot be removed. Correct the path.")
            data = _put(data, path, value, 0)
        except ValueError as error:
            problems.append(Problem((), str(error), dotted(place) if isinstance(place, tuple) else str(place)[:200]))
    if problems:
        raise StudyError(problems)
    return data


def _path(data: dict[str, Any], place: object, value: Any) -> KeyPath:
    """The keys that a place stands for. In dotted text an id may hold dots, so the longest that exists is taken."""
    if not place or not isinstance(place, str | tuple) or len(str(place)) > _LONGEST_PATH:
        raise ValueError('this is no path. Write one like "subsystems.PT.proof_test".')
    rest = place.split(".") if isinstance(place, str) else [str(key) for key in place]
    path: KeyPath = ()
    while rest and len(path) < MAX_NESTING:
        kind, held, taken = schema.type_at(path), value_at(data, path), 1
        key: str | int = rest[0]
        if isinstance(held, list):
            key = _position(rest[0], len(held), path)
        elif not _has_keys(kind, held):
            raise ValueError(f"{dotted(path)} has no keys of its own. Give it as a whole.")
        elif not schema.is_group(kind):
            taken = _id_length(rest, held or {}, path, value, joined=isinstance(place, str))
            key = ".".join(rest[:taken])
        elif rest[0] not in (keys := schema.keys_of(kind)):
            raise ValueError(f"{quoted(key)} is not a key of {dotted(path) or 'a study'}. {suggestion(rest[0], keys)}")
        path, rest = (*path, key), rest[taken:]
    return (*path, *rest)


def _has_keys(kind: Any, held: Any) -> bool:
    """A short form, such as one segment in place of rules, has none: a key put under it would replace it unseen."""
    if held is None:
        return schema.is_group(kind) or typing.get_origin(kind) is dict
    return isinstance(held, dict) or kind is Modifier


def _position(text: str, length: int, path: KeyPath) -> int:
    if not (text.isdecimal() and int(text) < length):
        raise ValueError(f"{dotted(path)} is a list of {length}. Give a position, counted from 0, or the whole list.")
    return int(text)


def _id_length(rest: list[str], names: Mapping[str, Any], path: KeyPath, value: Any, joined: bool) -> int:
    """How many parts make up an id. A new id must end the path, so that a misspelt one adds nothing by accident."""
    kind = schema.type_at((*path, ""))
    keys = schema.keys_of(kind) if schema.is_group(kind) else {}
    taken = longest_id(rest if joined else rest[:1], names)
    whole = isinstance(value, dict) or (value is not None and (not keys or (kind is Modifier and not taken)))
    ends_path = len(rest) == 1 or (joined and keys.keys().isdisjoint(rest[1:]))
    goes_inside = (
        taken and not keys and (typing.get_origin(kind) is dict or isinstance(names[".".join(rest[:taken])], dict))
    )
    if whole and ends_path and not goes_inside:
        return len(rest)
    if taken:
        return taken
    name = ".".join(rest[: next((n for n, part in enumerate(rest) if n and part in keys), len(rest))])
    remedy = f"{suggestion(name, names)} " if names else ""
    raise ValueError(f"there is no {quoted(name)} in {dotted(path)}. {remedy}A new item is given whole, as a dict.")


def _put(holder: Any, path: KeyPath, value: Any, depth: int) -> Any:
    key = path[depth]
    children: Any = list(holder) if isinstance(holder, list) else children_of(holder, path[:depth])
    if depth + 1 < len(path):
        children[key] = _put(children[key] if isinstance(holder, list) else children.get(key), path, value, depth + 1)
    elif value is None:
        del children[key]
    else:
        children[key] = value
    return children
