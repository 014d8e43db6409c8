"""A study's data, dealt out to the rows of the sheets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from silforge.formats.workbook.layout import CONSEQUENCES, FUNCTIONS, GENERAL, LOPA, TABLES, ItemSheet, Keys
from silforge.formats.workbook.specs import STUDY, TEXT, Spec
from silforge.formats.workbook.values import CellContent, as_read, entry_for
from silforge.formats.yaml.writer import write_value
from silforge.study.errors import KeyPath, dotted

MAX_LAYER_COLUMNS = 12
MAX_NAMED_COLUMNS = 8
"""With more different modifiers or enabling conditions than this, each cause lists its own in one cell."""
MAX_MATRIX_FUNCTIONS, MAX_MATRIX_PARTS = 40, 300

_NAMED_COLUMNS = ("enabling", "modifiers")
_LONGEST_IN_COLUMN, _LONGEST_IN_OTHER = 200, 80


@dataclass
class ItemRow:
    """One item, with its cells by their paths within it."""

    path: KeyPath
    ids: Keys = ()
    cells: dict[KeyPath, CellContent] = field(default_factory=dict)
    order: int = 0


class StudyRows:
    """Every value of a study in exactly one place: a column, the matrix, or else the sheet of keys and values."""

    def __init__(self, data: dict[str, Any], comments: Mapping[KeyPath, str]) -> None:
        data = as_read(data)
        self.general = ItemRow(())
        self.tables: dict[ItemSheet, list[ItemRow]] = {table: [] for table in TABLES}
        self.other: dict[KeyPath, CellContent] = {}
        self.named = {key: _names_under(data, key) for key in _NAMED_COLUMNS}
        """The enabling conditions and the modifiers that have columns of their own."""
        self.functions = list(_items(data.get("functions")))
        self.subsystems = list(_items(data.get("subsystems")))
        self.needs: dict[str, list[str]] = {}
        """The lists of needs that stand in the matrix."""
        self.has_matrix = len(self.functions) <= MAX_MATRIX_FUNCTIONS and len(self.subsystems) <= MAX_MATRIX_PARTS
        for key, value in data.items():
            self._place(GENERAL, self.general, (key,), value)
        self.comments = self._by_row(comments)

    def _place(self, table: ItemSheet, row: ItemRow, path: Keys, value: Any) -> None:
        spec = table.spec.at(path)
        if (not value and spec.empty_is_absent and value != "") or (value is None and _is_plain_text(spec)):
            return
        if (child := table.child(path)) and _fits(child, value):
            self._add_rows(child, row.ids, value)
        elif table is FUNCTIONS and path == ("needs",) and self._fits_matrix(row.ids[0], value):
            self.needs[row.ids[0]] = value
        elif (cells := self._cells(table, path, value)) is not None:
            row.cells |= cells
        elif value and isinstance(value, dict) and spec.fields and path not in table.columns:
            for key, item in value.items():
                self._place(table, row, (*path, key), item)
        else:
            self._elsewhere((*row.path, *path), value)

    def _cells(self, table: ItemSheet, path: Keys, value: Any) -> dict[KeyPath, CellContent] | None:
        """A value in the columns of its own row; None if the sheet has none that can hold it."""
        spec = table.spec.at(path)
        if table is LOPA and path == ("layers",) and isinstance(value, list) and len(value) <= MAX_LAYER_COLUMNS:
            return {("layers", number): entry_for(name, TEXT) for number, name in enumerate(value)}
        if table is LOPA and _in_order(value, self.named.get(path[0], [])) and len(path) == 1:
            return _named_cells(path[0], value, spec.element)
        if path in table.columns and (table.is_list or not _is_long(value, _LONGEST_IN_COLUMN)):
            return {path: entry_for(value, spec, spec.bare_unit)}
        return None

    def _fits_matrix(self, function: str, names: Any) -> bool:
        if not (self.has_matrix and isinstance(names, list) and all(isinstance(name, str) for name in names)):
            return False
        plain = all(entry_for(name, TEXT).value == name for name in (function, *names))
        return plain and 0 < len(names) == len(set(names) & {*self.subsystems, *self.functions})

    def _add_rows(self, table: ItemSheet, above: Keys, items: Any) -> None:
        if table is CONSEQUENCES:
            for dimension, rules in items.items():
                listed = rules.items() if isinstance(rules, dict) else [(rules, None)]
                for order, (segment, rule) in enumerate(listed, 1):
                    ids = (*above, dimension, segment)
                    cells: dict[KeyPath, CellContent] = (
                        {(): entry_for(rule, table.spec)} if isinstance(rules, dict) else {}
                    )
                    self.tables[table].append(ItemRow(table.path_of(ids), ids, cells, order))
            return
        keyed: list[tuple[Any, Any]] = list(enumerate(items) if table.is_list else items.items())
        for order, (key, item) in enumerate(keyed, 1):
            row = ItemRow(table.path_of((*above, key)), () if table.is_list else (*above, key), order=order)
            self.tables[table].append(row)
            for name, value in (item or {}).items():
                self._place(table, row, (name,), value)

    def _elsewhere(self, path: KeyPath, value: Any) -> None:
        nested = isinstance(value, dict) and any(isinstance(item, dict | list) for item in value.values())
        if nested or _is_long(value, _LONGEST_IN_OTHER):
            for key, item in value.items():
                self._elsewhere((*path, key), item)
        else:
            self.other[path] = entry_for(value, STUDY.at(path))

    def _by_row(self, comments: Mapping[KeyPath, str]) -> dict[KeyPath, str]:
        """Each comment goes to the row that holds its place, or else to the first row below that place."""
        rows: list[KeyPath] = [*self.general.cells, *(row.path for each in self.tables.values() for row in each)]
        rows += self.other
        first_below = {path[:length]: path for path in reversed(rows) for length in range(1, len(path))}
        first_below |= {path: path for path in rows}
        placed: dict[KeyPath, list[str]] = {}
        for path, text in comments.items():
            near = (first_below.get(path[:length]) for length in range(len(path), 0, -1))
            row = next(filter(None, near), ("format",))
            within = path[len(row) :] if path[: len(row)] == row else ()
            placed.setdefault(row, []).append(f"{dotted(within)}: {text}" if within else text)
        return {path: "\n".join(texts) for path, texts in placed.items()}


def _named_cells(key: str, named: dict[str, Any], spec: Spec) -> dict[KeyPath, CellContent]:
    """A cause's enabling conditions or modifiers, each in a column of its own."""
    cells: dict[KeyPath, CellContent] = {}
    for name, value in named.items():
        if spec.main_key and isinstance(value, dict) and "distribution" not in value:
            for inner, item in ({spec.main_key: None} | value).items():
                path = (key, name) if inner == spec.main_key else (key, name, inner)
                cells[path] = entry_for(item, spec.below(inner))
        else:
            cells[key, name] = entry_for(value, spec.below(spec.main_key) if spec.main_key else spec)
    return cells


def _items(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _is_plain_text(spec: Spec) -> bool:
    return spec.kind == "text" and spec.default is None


def _is_long(value: Any, longest: int) -> bool:
    return isinstance(value, dict) and len(write_value(value)) > longest


def _fits(table: ItemSheet, items: Any) -> bool:
    """Whether items have the shape that their sheet needs. Those of a valid study always have."""
    if table.is_list:
        fields = table.spec.fields.keys()
        return isinstance(items, list) and all(
            item and _items(item) == item and item.keys() <= fields for item in items
        )
    if not isinstance(items, dict):
        return False
    if table is CONSEQUENCES:
        return all(rules and isinstance(rules, dict | str) for rules in items.values())
    return all(item is None or isinstance(item, dict) for item in items.values())


def _names_under(data: dict[str, Any], key: str) -> list[str]:
    hazards = _items(data.get("hazards")).values()
    causes = (cause for hazard in hazards for cause in _items(_items(hazard).get("causes")).values())
    names = list(dict.fromkeys(name for cause in causes for name in _items(_items(cause).get(key))))
    return names if len(names) <= MAX_NAMED_COLUMNS else []


def _in_order(value: Any, columns: list[str]) -> bool:
    """Whether columns with these names would give back a mapping in its own order."""
    return isinstance(value, dict) and bool(value) and list(value) == [name for name in columns if name in value]
