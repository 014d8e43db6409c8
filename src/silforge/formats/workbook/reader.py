"""Reads a study's workbook. Whatever is filled in is used, or is named in an error or a note."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.formats.spreadsheet.values_only import unseen
from silforge.formats.workbook import layout
from silforge.formats.workbook.headed import ROWS_SEARCHED, Headed, WorkbookLog, heading_row
from silforge.formats.workbook.layout import IGNORED, ItemSheet
from silforge.formats.workbook.matrix import read_matrix
from silforge.formats.workbook.specs import STUDY, TEXT, Spec, folded, parse_path, path_text
from silforge.formats.workbook.tree import GatheredData, local
from silforge.study.document import MAX_NESTING, Document
from silforge.study.errors import KeyPath, quoted, suggestion

_LAYER = re.compile(rf"{layout.LAYER}s?\.?([0-9]{{1,3}})")
_UNIT = re.compile(r"(.*)[(\[（]([^()\[\]]{1,20})[)\]）]", re.DOTALL)
_LONGEST_HEADING = 2000
_UNSEEN = "file_format"
"""The action that blocks a study whose file could not be seen whole."""
_PAIRS = (layout.KEY, layout.VALUE)
_HEADINGS = {
    layout.GENERAL.name: _PAIRS,
    **{table.name: table.ids or table.main[:1] for table in layout.TABLES},
    layout.MATRIX: ("subsystem",),
    layout.OTHER: _PAIRS,
}
"""The sheets that are read, in that order, each with the headings that it must have."""


class Field(NamedTuple):
    """What a heading or a key stands for."""

    path: KeyPath
    spec: Spec
    unit: str = ""


@dataclass
class _ReadRow:
    number: int
    ids: tuple[str | int, ...]
    cells: dict[int, Cell]
    order: float | None


class StudyReader:
    """Reads the sheets at once: `document` is the study, and `comments` has the remarks by path."""

    def __init__(self, sheets: Sequence[Sheet], name: str) -> None:
        self.log = WorkbookLog()
        self.tree = GatheredData(self.log)
        self.comments: dict[KeyPath, str] = {}
        self._empty_cells: dict[KeyPath, str] = {}
        tables = {table.name: table for table in layout.TABLES}
        for title, headed in self._headed(sheets).items():
            if title in tables:
                self._table(tables[title], headed)
            elif title == layout.MATRIX:
                read_matrix(headed, self.tree)
            else:
                self._pairs(headed)
        if (question := unseen(sheets)) and _UNSEEN not in self.tree.section("actions"):
            self.log.notes.append(f"{name}: {question}")
            self.tree.put(("actions", _UNSEEN), {"text": question, "blocking": "true"}, name)
        places: dict[KeyPath, str] = {(): name, **self._empty_cells, **self.tree.places}
        problems = tuple(dict.fromkeys(self.log.problems))
        self.document = Document(self.tree.finished(), name, places, problems, notes=tuple(self.log.notes))

    def _headed(self, sheets: Sequence[Sheet]) -> dict[str, Headed]:
        titles = {folded(title): title for title in (*_HEADINGS, layout.GUIDE, layout.LISTS)}
        found: dict[str, Headed] = {}
        for sheet in (sheet for sheet in sheets if sheet.rows and not sheet.name.startswith(IGNORED)):
            title = titles.get(folded(sheet.name))
            if title is None or title in found:
                self._unknown_sheet(sheet)
            elif title in _HEADINGS and (row := heading_row(sheet, _HEADINGS[title])):
                found[title] = Headed(sheet, row, self.log)
            elif title in _HEADINGS:
                wanted = " and ".join(map(quoted, _HEADINGS[title]))
                message = f"none of the first {ROWS_SEARCHED} rows has the headings of this sheet. Restore {wanted}."
                self.log.error(sheet.place(1), message)
        return {title: found[title] for title in _HEADINGS if title in found}

    def _unknown_sheet(self, sheet: Sheet) -> None:
        """A renamed or copied sheet of the study must not drop out with a mere note."""
        own = f"start its name with {IGNORED}"
        for title, headings in sorted(_HEADINGS.items(), key=lambda each: -len(each[1])):
            if (row := heading_row(sheet, headings)) and len(sheet.rows[row]) > 1:
                message = f"the sheet {quoted(sheet.name)} has headings like those of {title}, but is not read."
                self.log.error(
                    sheet.place(row), f"{message} Move its rows there, or rename it; if it is your own, {own}."
                )
                return
        self.log.notes.append(f"{sheet.place(1)}: this sheet is no part of the study. To silence this note, {own}.")

    def _pairs(self, headed: Headed) -> None:
        key, value, order, meaning = map(headed.claim, (*_PAIRS, layout.ORDER, layout.MEANING))
        comments = headed.claim_comments()
        headed.ignore_own()
        headed.ignored |= {meaning or 0}
        for at, cell in headed.headings.items():
            self._unknown_column(headed, at, cell, [*_PAIRS, layout.COMMENT])
        rows = [(headed.order(cells.get(order or 0)), number, cells) for number, cells in headed.rows([key or 0])]
        for _, number, cells in sorted(rows, key=lambda row: (row[0] is None, row[0] or 0)):
            field = self._pair(headed, number, cells, key, value)
            self._comment(field.path if field else ("format",), cells, comments)

    def _pair(
        self, headed: Headed, row: int, cells: dict[int, Cell], key: int | None, value: int | None
    ) -> Field | None:
        """Read one row's key and value, from those columns. Returns what the key stands for, if anything."""
        given = cells.get(value or 0)
        text = headed.name(row, key or 0, layout.KEY) if given or key in cells else None
        field = (_field(text, STUDY) or _any_field(text)) if text else None
        if field and given:
            self._put(field.path, field, headed, given)
        elif field:
            self._empty_cells[field.path] = headed.sheet.place(row, value or 0)
        elif text and given:
            self.log.error(given.place, f"{quoted(text)} is no key. Write it like settings.rounding.")
        return field

    def _comment(self, path: KeyPath, cells: dict[int, Cell], columns: list[int]) -> None:
        if texts := [cells[at].text for at in columns if at in cells]:
            self.comments[path] = "\n".join(filter(None, (self.comments.get(path), *texts)))

    def _unknown_column(self, headed: Headed, at: int, cell: Cell, known: list[str]) -> None:
        if headed.is_empty(at):
            return
        if folded(cell.text) in map(folded, known):
            self.log.error(cell.place, f"there are two columns {quoted(cell.text)}. Keep one of them.")
            return
        remedy = f"{suggestion(cell.text, known)} If the column is your own, start its heading with {IGNORED}."
        self.log.error(cell.place, f"{quoted(cell.text)} is no column of this sheet. {remedy}")

    def _fields(self, table: ItemSheet, headed: Headed) -> dict[int, Field]:
        """What each column holds, the layers in the order of their numbers."""
        fields: dict[int, Field] = {}
        known = [*table.ids, *(path_text(path) or layout.RULE for path in table.columns), layout.COMMENT]
        for at, cell in headed.headings.items():
            if table is layout.LOPA and (layer := _LAYER.fullmatch(folded(cell.text))):
                field: Field | None = Field(("layers", int(layer[1])), TEXT)
            elif table is layout.CONSEQUENCES:
                field = Field((), table.spec) if folded(cell.text) == layout.RULE else None
            else:
                field = _field(cell.text, table.spec)
            if field is None:
                self._unknown_column(headed, at, cell, known)
            elif any(field.path == other.path for other in fields.values()):
                self._unknown_column(headed, at, cell, [cell.text])
            else:
                fields[at] = field
        slots = [at for at, field in fields.items() if field.spec is TEXT]
        by_number = dict(zip(slots, sorted(slots, key=lambda at: fields[at].path), strict=True))
        return {by_number.get(at, at): fields[by_number.get(at, at)] for at in fields}

    def _table(self, table: ItemSheet, headed: Headed) -> None:
        id_columns = [headed.claim(heading) or 0 for heading in table.ids]
        order, comments = headed.claim(layout.ORDER) if table.ordered else None, headed.claim_comments()
        headed.ignore_own()
        fields = self._fields(table, headed)
        groups: dict[tuple[str | int, ...], list[_ReadRow]] = {}
        for row in self._rows(table, headed, id_columns, order):
            groups.setdefault(row.ids[:-1], []).append(row)
        for rows in groups.values():
            for row in self._in_order(table, headed, rows, order):
                place = headed.sheet.place(row.number, id_columns[-1] if id_columns else 1)
                path = table.path_of(row.ids)
                if table is layout.CONSEQUENCES:
                    self._rule(headed, row, fields, place, alone=len(rows) == 1)
                else:
                    self.tree.put(path, {}, place)
                    self._item(headed, row, fields, path)
                self._comment(path, row.cells, comments)
                if folded(str(row.ids[-1])) in ("total", "subtotal", "sum"):
                    self.log.notes.append(f"{place}: this row is read as an item. If it is a sum, delete it.")

    def _rows(self, table: ItemSheet, headed: Headed, id_columns: list[int], order: int | None) -> list[_ReadRow]:
        rows: dict[tuple[str | int, ...], _ReadRow] = {}
        for number, cells in headed.rows(id_columns):
            if cells.keys() == {order}:
                continue
            names = [headed.name(number, at, heading) for at, heading in zip(id_columns, table.ids, strict=True)]
            ids = tuple(filter(None, names)) if names else (len(rows),)
            if None in names or not self._has_owner(table, ids, cells[id_columns[0]] if names else None):
                continue
            if ids in rows:
                first = local(headed.sheet.place(rows[ids].number, id_columns[-1]))
                message = (
                    f"the {table.ids[-1]} {quoted(ids[-1])} is there twice, first at {first}. Rename or remove one."
                )
                self.log.error(headed.sheet.place(number, id_columns[-1]), message)
            else:
                rows[ids] = _ReadRow(number, ids, cells, headed.order(cells.get(order or 0)))
        return list(rows.values())

    def _has_owner(self, table: ItemSheet, ids: tuple[str | int, ...], cell: Cell | None) -> bool:
        """A misspelt hazard must not become a second one, which would split the sum of its causes."""
        owners = self.tree.section(table.pattern[0])
        if len(ids) < 2 or ids[0] in owners or cell is None:
            return True
        home = next(each.name for each in layout.TABLES if each.pattern == table.pattern[:2])
        message = f"the {table.ids[0]} {quoted(ids[0])} is not on the sheet {home}. {suggestion(str(ids[0]), owners)}"
        self.log.error(cell.place, message)
        return False

    def _in_order(self, table: ItemSheet, headed: Headed, rows: list[_ReadRow], order: int | None) -> list[_ReadRow]:
        numbers = [row.order for row in rows]
        if len(rows) == 1 or set(numbers) == {None}:
            return rows
        seen: set[float | None] = {None}
        for row in rows:
            if row.order in seen:
                fault = "is missing" if row.order is None else f"{row.order:g} is used twice"
                message = f"the order {fault} for {quoted(row.ids[0])}. {table.ordered} Number the rows 1, 2, 3."
                self.log.error(headed.sheet.place(row.number, order or 1), message)
            seen.add(row.order)
        return sorted(rows, key=lambda row: row.order or 0)

    def _rule(self, headed: Headed, row: _ReadRow, fields: dict[int, Field], place: str, *, alone: bool) -> None:
        path = layout.CONSEQUENCES.path_of(row.ids)
        at = next(iter(fields), None)
        if at is not None and at in row.cells:
            self._put(path, fields[at], headed, row.cells[at])
        elif alone:
            self.tree.put(path[:-1], path[-1], place)
        else:
            message = f"{quoted(path[-1])} is one of several segments, so it needs a rule. The last may be: otherwise."
            self.log.error(place if at is None else headed.sheet.place(row.number, at), message)

    def _item(self, headed: Headed, row: _ReadRow, fields: dict[int, Field], path: KeyPath) -> None:
        layers, shortened = 0, []
        for at, field in fields.items():
            here = (*path, *field.path)
            if at not in row.cells:
                if at not in headed.sheet.hidden_columns and len(field.path) == 1:
                    self._empty_cells[here] = headed.sheet.place(row.number, at)
            elif field.spec is TEXT:
                self._put((*here[:-1], layers), field, headed, row.cells[at])
                layers += 1
            else:
                self._put(here, field, headed, row.cells[at])
                if len(field.path) > 1 and STUDY.at(here[:-1]).main_key == here[-1]:
                    shortened.append(here)
        for *holder, name, key in shortened:
            group = self.tree.get((*holder, name))
            if isinstance(group, dict) and group.keys() == {key} and not isinstance(group[key], dict):
                self.tree.get(tuple(holder))[name] = group[key]

    def _put(self, path: KeyPath, field: Field, headed: Headed, cell: Cell) -> None:
        self.tree.put(path, headed.value(cell, field.spec, field.unit), cell.place)


def _field(heading: str, within: Spec) -> Field | None:
    """The place that a heading such as "frequency (/yr)" or "human.action" names."""
    if len(heading) > _LONGEST_HEADING:
        return None
    if found := _UNIT.fullmatch(heading):
        field, unit = _plain_field(found[1], within), re.sub(r"^(per\s+|1?/\s*)", "/", found[2].strip().lower())
        if field and field.spec.quantity and unit in field.spec.quantity.units:
            return field._replace(unit=unit)
    return _plain_field(heading, within)


def _plain_field(heading: str, within: Spec) -> Field | None:
    if (typed := parse_path(heading)) is None or len(typed) > MAX_NESTING:
        return None
    path, known = within.resolve(typed)
    if within is not STUDY and (main := within.at(path).main_key):
        path = (*path, main)
    return Field(path, within.at(path)) if known else None


def _any_field(text: str) -> Field | None:
    """A key that the format does not have. It is passed on, for the check of the study to name the nearest one."""
    if len(text) > _LONGEST_HEADING or (typed := parse_path(text)) is None or len(typed) > MAX_NESTING:
        return None
    path, _ = STUDY.resolve(typed)
    return Field(path, STUDY.at(path))
