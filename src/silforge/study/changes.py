"""An option's changes as edits of a study's data: finding the places that it names, and applying them."""

import typing
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from silforge.study import schema
from silforge.study.errors import KeyPath, Problem, dotted, quoted, suggestion
from silforge.study.sections.model import Modifier, Study

ITEM_SECTIONS = ("subsystems", "functions", "devices", "common_cause", "hazards")
"""The sections whose items an option may name by their id alone."""

_FIXED = ("format", "include", "options")
_LONGEST_PLACE = 500
_ABSENT: Any = object()


@dataclass(frozen=True)
class Change:
    """One change. `append` and `drop` put a name into the list at `path`, and take one out."""

    action: Literal["put", "delete", "append", "drop"]
    path: KeyPath
    value: Any
    source: KeyPath
    """Where the option says so."""

    def clashes_with(self, other: "Change") -> bool:
        """Whether both change one value. Different names may go into or out of one list."""
        shortest = min(len(self.path), len(other.path))
        if self.path[:shortest] != other.path[:shortest]:
            return False
        in_list = {self.action, other.action} <= {"append", "drop"}
        return not in_list or self.value == other.value


def edits_of(study: Study, name: str) -> tuple[list[Change], list[Problem]]:
    """An option's edits, and what is wrong with the places that it names."""
    option, data, at = study.options[name], study.origin.data, ("options", name)
    asked: list[tuple[KeyPath, str, Any]] = [((*at, "remove", n), place, None) for n, place in enumerate(option.remove)]
    asked += [((*at, "set", place), place, value) for place, value in option.set.items()]
    asked += [((*at, "add", place), place, value) for place, value in option.add.items()]
    edits: list[Change] = []
    problems = []
    for source, place, value in asked:
        try:
            path = locate(data, place, new=source[2] == "add")
            read = {"set": _set, "add": _add, "remove": _remove}[str(source[2])]
            edits += [_allowed(edit) for edit in read(data, path, value, source)]
        except ValueError as error:
            problems.append(Problem(source, f"option {name} cannot {source[2]} {quoted(place)}: {error}"))
    written: dict[KeyPath, Change] = {}
    for edit in (edit for edit in edits if edit.action == "put"):
        if written.setdefault(edit.path, edit) is not edit:
            problems.append(Problem(edit.source, f"option {name} changes {dotted(edit.path)} twice. Keep one."))
    return edits, [*problems, *_undefined(study, name, edits)]


def _undefined(study: Study, option: str, edits: list[Change]) -> Iterator[Problem]:
    """The layers, members and devices that an option names, which neither it nor the study defines."""
    for edit in (edit for edit in edits if edit.action in ("put", "append")):
        key, in_group = edit.path[-1], schema.is_group(schema.type_at(edit.path[:-1]))
        if not in_group or key not in ("layers", "fails", "members", "of", "device"):
            continue
        sections = ("devices",) if key == "device" else ("subsystems", "functions")
        known = [name for section in sections for name in getattr(study, section)]
        known += [
            new.path[1] for new in edits if new.action == "put" and len(new.path) == 2 and new.path[0] in sections
        ]
        for name in (name for name in _names(edit.value) if name not in known):
            message = f"option {option} names {quoted(name)}, which is not defined. {suggestion(name, known)}"
            yield Problem(edit.source, message)


def edited(data: dict[str, Any], edits: Iterable[Change]) -> dict[str, Any]:
    """The data with the edits made. What they do not touch is shared with the original, which stays as it is."""
    for edit in edits:
        data = _edited(data, edit, 0)
    return data


def _edited(holder: Any, edit: Change, depth: int) -> Any:
    key, children = edit.path[depth], children_of(holder, edit.path[:depth])
    if depth + 1 < len(edit.path):
        children[key] = _edited(children.get(key), edit, depth + 1)
    elif edit.action == "put":
        children[key] = edit.value
    elif edit.action == "delete":
        children.pop(key, None)
    elif isinstance(held := children.get(key), Mapping):
        others = {name: chance for name, chance in held.items() if name != edit.value}
        children[key] = others | {edit.value: "1"} if edit.action == "append" else others
    else:
        listed = _listed(children.get(key))
        children[key] = [*listed, edit.value] if edit.action == "append" else _without(listed, edit.value)
    return children


def _listed(value: Any) -> list[Any]:
    return [] if value is None or value is _ABSENT else list(value) if isinstance(value, list | tuple) else [value]


def _names(value: Any) -> list[str]:
    """Those in a list and in its chains, or those that have chances."""
    if isinstance(value, Mapping):
        return list(value)
    return [name for each in _listed(value) for name in _listed(each) if isinstance(name, str)]


def _without(listed: list[Any], name: str) -> list[Any]:
    """A chain goes with its last member."""
    left = (_without(each, name) if isinstance(each, list) else each for each in listed if str(each) != name)
    return [each for each in left if each != []]


def children_of(holder: Any, path: KeyPath) -> dict[Any, Any]:
    """A copy of what stands under a place, with a modifier that is only a figure written out, and a list of `fails`."""
    if _takes_chances(path) and not isinstance(holder, Mapping):
        return dict.fromkeys(_names(holder), "1")
    if schema.type_at(path) is Modifier and _is_figure(holder):
        return {"probability": holder}
    return dict(holder) if isinstance(holder, Mapping) else {}


def _takes_chances(path: KeyPath) -> bool:
    """Whether it is a cause's `fails`, the one list whose names may each have a probability."""
    return len(path) == 5 and (path[0], path[2], path[4]) == ("hazards", "causes", "fails")


def _is_figure(value: Any) -> bool:
    return value is not None and (not isinstance(value, Mapping) or "distribution" in value)


def value_at(data: Mapping[str, Any], path: KeyPath, default: Any = None) -> Any:
    """What the data holds at a place, as it was written."""
    value: Any = data
    for depth, key in enumerate(path):
        children = dict(enumerate(value)) if isinstance(value, list) else value
        if not isinstance(children, Mapping) or key not in children:
            children = children_of(value, path[:depth])
        if key not in children:
            return default
        value = children[key]
    return value


def _origin(path: KeyPath) -> Any:
    return typing.get_origin(schema.type_at(path))


def _is_list(path: KeyPath) -> bool:
    return _origin(path) is tuple or (len(path) == 3 and (path[0], path[2]) == ("functions", "needs"))


def _is_merged(path: KeyPath) -> bool:
    """Whether keys given for a place join those that are there. Shares, rules and points go as a whole."""
    kind = schema.type_at(path)
    whole = path[2:] == ("allocate",) or path[2:-1] == ("consequences",) or path[2:] == ("cost",)
    return not whole and (schema.is_group(kind) or typing.get_origin(kind) is dict)


def locate(data: Mapping[str, Any], place: str, new: bool, path: KeyPath = ()) -> KeyPath:
    """The path that dotted text stands for. An id may hold dots itself, so the longest one that exists is taken."""
    if len(place) > _LONGEST_PLACE:
        raise ValueError("this is too long to be a place. Write one like subsystems.XV.vote.")
    rest = place.strip().split(".")
    if not path and rest[0] not in Study.model_fields:
        path = (_section_of(data, rest),)
    while rest:
        kind, taken = schema.type_at(path), 1
        if schema.is_group(kind):
            if rest[0] not in (keys := schema.keys_of(kind)):
                raise ValueError(f"{quoted(rest[0])} is not a key of {dotted(path)}. {suggestion(rest[0], keys)}")
        elif _origin(path) is dict or _is_list(path):
            held = value_at(data, path)
            names = held if isinstance(held, Mapping) else _names(held)
            if not (taken := longest_id(rest, names)):
                if not new or (_is_list(path) and not _takes_chances(path)):
                    raise ValueError(_unknown(rest, f"in {dotted(path)}", names))
                taken = len(rest)
            elif new and rest[taken:] and schema.type_at((*path, "", rest[taken])) is None:
                taken = len(rest)  # a new PT-1.B beside PT-1
        else:
            raise ValueError(f"{dotted(path)} is one value, with no keys of its own. Give it as a whole.")
        path, rest = (*path, ".".join(rest[:taken])), rest[taken:]
    return path


def longest_id(parts: list[str], names: Iterable[str]) -> int:
    return next((count for count in range(len(parts), 0, -1) if ".".join(parts[:count]) in names), 0)


def _unknown(parts: list[str], where: str, names: Iterable[str]) -> str:
    known = list(names)
    remedy = suggestion(parts[0], known) if known else "Correct the place."
    return f"there is no {quoted(parts[0])} {where}. {remedy} Something new goes under add, with its whole place."


def _section_of(data: Mapping[str, Any], parts: list[str]) -> str:
    items = {section: data[section] for section in ITEM_SECTIONS if isinstance(data.get(section), Mapping)}
    lengths = {section: longest_id(parts, names) for section, names in items.items()}
    if not (longest := max(lengths.values(), default=0)):
        raise ValueError(_unknown(parts, "in the study", [*(n for names in items.values() for n in names), *items]))
    first, *others = (section for section, length in lengths.items() if length == longest)
    if others:
        raise ValueError(f"both {first} and {others[0]} have this id. Start the place with one of these words.")
    return first


def _set(data: Mapping[str, Any], path: KeyPath, value: Any, source: KeyPath) -> Iterator[Change]:
    if schema.type_at(path) is Modifier and _is_figure(value):
        path = (*path, "probability")  # the dimensions to which it applies stay
    if _is_list(path[:-1]) and not _takes_chances(path[:-1]):
        raise ValueError("a list is changed as a whole. Set the list, or use add and remove.")
    if value is None or value == {}:
        raise ValueError("there is no value. Give one, or list the place under remove.")
    if isinstance(value, Mapping) and (_is_merged(path) or _takes_chances(path)):
        for key, item in value.items():
            yield from _set(data, locate(data, str(key), False, path), item, source)
    else:
        yield Change("put", path, value, source)


def _add(data: Mapping[str, Any], path: KeyPath, value: Any, source: KeyPath) -> Iterator[Change]:
    held = value_at(data, path, _ABSENT)
    if _takes_chances(path) and isinstance(value, Mapping):
        for key, item in value.items():
            yield from _add(data, (*path, str(key)), item, source)
    elif _takes_chances(path[:-1]) and held is _ABSENT:
        yield Change("put", path, value, source)
    elif _is_list(path):
        yield from _appended(path, held, value, source)
    elif isinstance(value, Mapping) and _is_merged(path) and (held is not _ABSENT or _origin(path) is dict):
        for key, item in value.items():
            yield from _add(data, locate(data, str(key), True, path), item, source)
    elif _is_list(path[:-1]) or (held is not _ABSENT and held is not None):
        raise ValueError(f"{dotted(path)} is there already. Change it under set.")
    elif schema.is_group(kind := schema.type_at(path)) and kind is not Modifier and not isinstance(value, Mapping):
        raise ValueError(
            f"there is no {quoted(path[-1])} in {dotted(path[:-1])}. Correct the place or, for a new item, "
            "give all its keys, as in subsystems.PSV2: {pfd: 0.01}."
        )
    else:
        yield Change("put", path, value, source)


def _appended(path: KeyPath, held: Any, value: Any, source: KeyPath) -> Iterator[Change]:
    if not _listed(value):
        raise ValueError("there is nothing to add. Give a name, or a list of names.")
    for name in _listed(value):
        if _origin(path) is tuple and path[-1] != "channels" and (twice := {*_names(name)} & {*_names(held)}):
            raise ValueError(f"{quoted(min(twice))} is in this list already. Leave it out.")
        yield Change("append", path, name, source)


def _remove(data: Mapping[str, Any], path: KeyPath, value: None, source: KeyPath) -> Iterator[Change]:
    if _is_list(path[:-1]):
        yield Change("drop", path[:-1], path[-1], source)
    elif value_at(data, path, _ABSENT) is _ABSENT:
        raise ValueError(f"the study does not give {dotted(path)}. Correct the place, or leave it out.")
    else:
        yield Change("delete", path, value, source)


def _allowed(edit: Change) -> Change:
    if edit.path[0] in _FIXED:
        raise ValueError(f"{edit.path[0]} is no part of the design. Leave it out.")
    in_tree = edit.path[0] == "subsystems" and edit.path[2:3] == ("tree",)
    if in_tree and (edit.action, len(edit.path)) != ("delete", 3):
        raise ValueError("an option reads no file. Remove the tree and set the pfd that the new tree gives.")
    return edit
