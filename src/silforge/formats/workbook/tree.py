"""A study's data as it is gathered from cells, with the cell of each value."""

from typing import Any

from silforge.formats.workbook.headed import UNREADABLE, WorkbookLog
from silforge.formats.workbook.specs import STUDY
from silforge.study.errors import KeyPath, dotted


class GatheredData:
    """Nested dicts. The items of a list are under their numbers until `finished`."""

    def __init__(self, log: WorkbookLog) -> None:
        self.log = log
        self.data: dict[Any, Any] = {}
        self.places: dict[KeyPath, str] = {}

    def get(self, path: KeyPath) -> Any:
        """The value at a path, or None."""
        node: Any = self.data
        for key in path:
            node = node.get(key) if isinstance(node, dict) else None
        return node

    def section(self, key: str) -> dict[str, Any]:
        """The items of a section so far, by id."""
        items = self.data.get(key)
        return items if isinstance(items, dict) else {}

    def put(self, path: KeyPath, value: Any, place: str) -> None:
        """Add a value. Groups of keys from different cells are joined; anything else may be given only once."""
        if value is UNREADABLE:
            return
        node = self.data
        for length, key in enumerate(path, 1):
            last = length == len(path)
            if key not in node:
                node[key] = value if last else {}
                self.places[path[:length]] = place
            elif not isinstance(node[key], dict) or _is_list(node[key]) != _is_index(path[length:]):
                return self._twice(path[:length], place)
            elif last and isinstance(value, dict):
                for inner, item in value.items():
                    self.put((*path, inner), item, place)
            elif last:
                return self._twice(path, place)
            node = node[key]

    def _twice(self, path: KeyPath, place: str) -> None:
        first = next(self.places[path[:length]] for length in range(len(path), 0, -1) if path[:length] in self.places)
        self.log.error(place, f"{dotted(path)} is given both here and at {local(first)}. Keep one of them.")

    def finished(self) -> dict[str, Any]:
        """The data with its lists, and its sections in the order of a study file."""
        first = ["format", "title", *STUDY.fields]
        keys = sorted(self.data, key=lambda key: first.index(key) if key in first else len(first))
        return {key: _finished(self.data[key]) for key in keys}


def local(place: str) -> str:
    """A place without the file's name."""
    return place.rpartition(":")[2]


def _is_index(rest: KeyPath) -> bool:
    return bool(rest) and isinstance(rest[0], int)


def _is_list(node: dict[Any, Any]) -> bool:
    return isinstance(next(iter(node), None), int)


def _finished(node: Any) -> Any:
    if not isinstance(node, dict):
        return node
    if _is_list(node):
        return [_finished(item) for item in node.values()]
    return {key: _finished(item) for key, item in node.items()}
