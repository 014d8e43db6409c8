"""Makes every reference follow an item that is renamed."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from silforge.formats.yaml.editing import CannotEdit
from silforge.study.changes import locate
from silforge.study.errors import KeyPath, dotted, quoted
from silforge.study.logic import Logic
from silforge.workbench.cells import holds_keys, is_list, items_at, value_at

_LOGIC_WORD = re.compile(
    r"""(?i:atleast)(?:\s*\(\s*[0-9]+|\s+[0-9]+\s+(?i:of)\b)|"([^"]+)"|'([^']+)'|“([^”]+)”|(\w[\w.\-/#]*)"""
)
_CAUSES = "hazards.*.causes.*"
_PARTS = {
    "logic": ["functions.*.needs", "hazards.*.consequences.*.*"],
    "names": [f"{_CAUSES}.layers", f"{_CAUSES}.fails", "common_cause.*.members"],
    "keys": ["functions.*.allocate", f"{_CAUSES}.fails"],
}
_REFERENCES: dict[str, dict[str, list[str]]] = {
    "subsystems": _PARTS | {"names": [*_PARTS["names"], "subsystems.*.human.after", "subsystems.*.of"]},
    "functions": _PARTS,
    "devices": {"names": ["subsystems.*.device", "subsystems.*.channels", "subsystems.*.channels.*.device"]},
    "criteria": {
        "keys": ["hazards.*.consequences"],
        "names": [
            f"{_CAUSES}.modifiers.*.dimensions",
            "functions.*.assessments.*.calibrate",
            "functions.*.assessments.*.from_hazards",
            "economics.lives_in",
            "tables.*.calibration.criteria",
            "tables.*.calibration.criteria.*",
        ],
    },
}
"""For each section, where its items are named: in logic, as a name or in a list of names, or as a key."""

Slot = tuple[Any, Any]
"""A collection, and a key that it has."""


def rename(data: dict[str, Any], path: KeyPath, new: str) -> None:
    """Give the item at a path a new id, there and wherever it is named."""
    renaming = _Renaming(data, path, new)
    renaming.refuse_if_tasks_would_change()
    for option in items_at(data, ("options",)).values():
        if isinstance(option, dict):
            renaming.in_option(option)
    renaming.apply(data)


def _rename_key(mapping: Any, old: str, new: str) -> None:
    """Rename a key where it stands."""
    if isinstance(mapping, dict) and old in mapping and new not in mapping:
        entries = [(new if key == old else key, value) for key, value in mapping.items()]
        mapping.clear()
        mapping.update(entries)


def _slots(data: Any, pattern: str) -> list[Slot]:
    """The places that a pattern such as hazards.*.causes matches."""

    def walk(holder: Any, steps: list[str]) -> Iterator[Slot]:
        keys = holder if isinstance(holder, dict) else range(len(holder)) if isinstance(holder, list) else ()
        for key in keys if steps[0] == "*" else [steps[0]] * (steps[0] in keys):
            yield from walk(holder[key], steps[1:]) if steps[1:] else [(holder, key)]

    return list(walk(data, pattern.split(".")))


def _change(slots: list[Slot], changed: Callable[[str], str]) -> None:
    for holder, key in slots:
        holder[key] = _changed(holder[key], changed)


def _changed(value: Any, changed: Callable[[str], str]) -> Any:
    if isinstance(value, list):
        return [_changed(each, changed) for each in value]
    return changed(value) if isinstance(value, str) else value


def _replace(slots: list[Slot], old: str, new: str) -> None:
    _change(slots, lambda name: new if name == old else name)


def _in_logic(text: str, old: str, new: str) -> str:
    """The rule as it was typed, with one name changed."""
    if text == old:
        return new
    needs_quotes = str(Logic("name", name=old)) != old

    def word(found: re.Match[str]) -> str:
        is_name = found.lastindex and found[found.lastindex] == old and not (found[4] and needs_quotes)
        return str(Logic("name", name=new)) if is_name else found[0]

    return _LOGIC_WORD.sub(word, text)


class _Renaming:
    def __init__(self, data: dict[str, Any], path: KeyPath, new: str) -> None:
        self.data, self.path, self.old, self.new = data, path, str(path[-1]), new

    def apply(self, target: dict[str, Any]) -> None:
        """Rename within the study, or within a fragment that has a study's shape."""
        path = self.path
        if len(path) == 2:
            self._item(target, str(path[0]))
        elif path[0] == "criteria" and path[2] == "segments":
            self._segment(target, str(path[1]))
        elif len(path) == 4 and path[2] == "causes" and self.old not in items_at(self.data, ("subsystems",)):
            _replace(_slots(target, "subsystems.*.human.after"), self.old, self.new)
        self._waivers(target, path[:-1])
        _rename_key(value_at(target, path[:-1]), self.old, self.new)

    def _item(self, target: dict[str, Any], section: str) -> None:
        old, new, places = self.old, self.new, _REFERENCES.get(section, {})
        others = {*items_at(self.data, ("subsystems",)), *items_at(self.data, ("functions",))} - {old}
        for pattern in places.get("logic", ()):
            _change(_slots(target, pattern), lambda text: text if text in others else _in_logic(text, old, new))
        for pattern in places.get("names", ()):
            _replace(_slots(target, pattern), old, new)
        for pattern in places.get("keys", ()):
            for holder, key in _slots(target, pattern):
                _rename_key(holder[key], old, new)
        for hazard in items_at(target, ("hazards",)) if section == "criteria" else ():
            self._waivers(target, ("hazards", hazard, "consequences"))

    def _segment(self, target: dict[str, Any], dimension: str) -> None:
        for hazard in items_at(target, ("hazards",)):
            path = ("hazards", hazard, "consequences", dimension)
            if value_at(target, path) == self.old:
                value_at(target, path[:-1])[dimension] = self.new
            _rename_key(value_at(target, path), self.old, self.new)
            self._waivers(target, path)
        for name, table in items_at(target, ("tables",)).items():
            if self._is_calibrated(name, dimension):
                _replace(_slots(table, "parameters.*.classes.*.segment"), self.old, self.new)

    def _is_calibrated(self, table: str, dimension: str) -> bool:
        named = value_at(self.data, ("tables", table, "calibration", "criteria"))
        assessments = [(key, holder[key]) for holder, key in _slots(self.data, "functions.*.assessments.*")]
        return dimension in (named.values() if isinstance(named, dict) else [named]) or any(
            isinstance(each, dict) and each.get("table", key) == table and each.get("calibrate") == dimension
            for key, each in assessments
        )

    def refuse_if_tasks_would_change(self) -> None:
        """`after` names a subsystem or else the cause of that id in every hazard, so a shared id carries meaning."""
        holder = self.path[:-1]
        places: list[KeyPath] = [("hazards", name, "causes") for name in items_at(self.data, ("hazards",))]
        places.append(("subsystems",))
        named = [task[key] for task, key in _slots(self.data, "subsystems.*.human.after")]
        if holder not in places or (self.old not in named and self.new not in named):
            return
        for name in (self.old, self.new):
            if any(name in items_at(self.data, place) for place in places if place != holder):
                raise CannotEdit(
                    f"{quoted(name)} is also the id of another cause or subsystem, so this would change what a human "
                    "task comes after. Rename it under Text, and check each after."
                )

    def _waivers(self, target: dict[str, Any], holder: KeyPath) -> None:
        """An id may have dots in it, so a waiver of PT.A is not taken for one of PT."""
        before, after = dotted((*holder, self.old)), dotted((*holder, self.new))
        longer = [dotted((*holder, key)) for key in items_at(self.data, holder) if key.startswith(f"{self.old}.")]

        def changed(where: str) -> str:
            holders = [name for name in (before, *longer) if f"{where}.".startswith(f"{name}.")]
            return after + where.removeprefix(before) if holders == [before] else where

        _change(_slots(target, "waivers.*.where") + _slots(target, "actions.*.where"), changed)

    def in_option(self, option: dict[str, Any]) -> None:
        """Rename within the places that an option names, and within the values that it gives them."""
        for verb in ("set", "add"):
            if isinstance(option.get(verb), dict):
                option[verb] = dict(self._change_at((), *each) for each in option[verb].items())
        _change(_slots(option, "remove"), lambda place: self._change_at((), place, None)[0])

    def _change_at(self, above: KeyPath, place: str, value: Any) -> tuple[str, Any]:
        try:
            path = locate(self.data, place, True, above)
        except ValueError:
            return place, value  # the study's checks report it
        if isinstance(value, dict) and holds_keys(path) and "distribution" not in value:
            value = dict(self._change_at(path, *each) for each in value.items())
            moved = self._moved(path, None)[0]
        else:
            moved, value = self._moved(path, value)
        written = next(start for start in range(len(path)) if dotted(path[start:]) == place.strip())
        return place if moved == path else dotted(moved[written:]), value

    def _moved(self, path: KeyPath, value: Any) -> tuple[KeyPath, Any]:
        """A path and its value after the renaming, found by renaming a study that holds nothing else."""
        in_list = is_list(path[:-1]) or path[2:-1] == ("needs",)
        keys = path[:-1] if in_list else path
        fragment: Any = [path[-1]] if in_list else value
        for key in reversed(keys):
            fragment = {key: fragment}
        self.apply(fragment)
        moved = []
        for _ in keys:
            key, fragment = next(iter(fragment.items()))
            moved.append(key)
        return ((*moved, *fragment), value) if in_list else (tuple(moved), fragment)
