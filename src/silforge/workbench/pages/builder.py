"""What every page is made with: grids and forms over the study's data, with its errors marked at their cells."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict

from silforge.analysis.findings.catalogue import RULES
from silforge.analysis.results.study import Result
from silforge.formats.loading import SHARED_SECTIONS
from silforge.report.wording.text import Line
from silforge.study import schema
from silforge.study.errors import KeyPath, Problem, dotted
from silforge.study.risk_tables.rows import built_in_files
from silforge.study.sections.model import KINDS
from silforge.workbench.cells import cell_text, items_at, value_at
from silforge.workbench.drafts import Draft
from silforge.workbench.pages.columns import Json, field_column, fields_at, label_of, plain_column

ROWS_AT_ONCE = 250
_WORDS: dict[str, Sequence[str]] = {
    "kind": KINDS,
    "vote": ("1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4", "1oo2D"),
    "allocate": ("true",),
    "code": [rule.code for rule in RULES],
}
"""What to offer for fields whose type is open text."""


class Selection(BaseModel):
    """What the page is looking at."""

    model_config = ConfigDict(extra="forbid")

    page: str = "study"
    picks: dict[str, str] = {}
    """The choice made in each picker, by its key."""
    focus: KeyPath = ()
    """A place in the study to bring into view."""


class Computed(NamedTuple):
    """A column of results. `of` takes the result and a row's id, and may raise KeyError for a row that is newer."""

    label: str
    help: str
    of: Callable[[Result, Any], Line | str]
    look: str = "number"


@dataclass
class PageBuilder:
    """One draft, and what the page shows of it. While the draft has errors, `result` is that of an earlier one."""

    own: dict[str, Any]
    result: Result | None
    problems: Sequence[Problem]
    selection: Selection
    text: str
    saved: Draft
    """The study as its file now holds it."""
    _cells: dict[KeyPath, list[Json]] = field(default_factory=dict)

    @cached_property
    def included(self) -> dict[KeyPath, str]:
        """The items that come from included files, each with its place."""
        if self.result is None or not self.own.get("include"):
            return {}
        document = self.result.study.origin
        paths = [(section, key) for section in SHARED_SECTIONS for key in items_at(document.data, (section,))]
        return {path: place for path in paths if isinstance(place := document.places.get(path), str)}

    @cached_property
    def data(self) -> dict[str, Any]:
        """The study's own data, and what it includes."""
        data = dict(self.own)
        for section, key in self.included:
            assert self.result is not None, "only a result tells what is included"
            data[str(section)] = {key: value_at(self.result.study.origin.data, (section, key))} | items_at(
                data, (section,)
            )
        return data

    def ids(self, *path: str) -> list[str]:
        """The ids of the items at a path."""
        return list(items_at(self.data, path))

    def title(self, *path: str) -> str:
        """An item's id, and its name if it has one."""
        name = value_at(self.data, (*path, "name"))
        return f"{path[-1]} · {name}" if isinstance(name, str) else path[-1]

    def pick(self, key: str, label: str, options: Mapping[str, str], focused: object = None, usual: str = "") -> Json:
        """A choice between things to show: the one in focus, else the one picked, else the usual one or the first."""
        wishes = (focused, self.selection.picks.get(key), usual, next(iter(options), ""))
        chosen = next((wish for wish in wishes if wish in options), "")
        self.selection.picks[key] = str(chosen)
        return {"type": "picker", "key": key, "label": label, "options": list(options.items()), "chosen": chosen}

    def focused_in(self, path: KeyPath) -> str | int | None:
        """The item of a collection in which the focus lies."""
        focus = self.selection.focus
        return focus[len(path)] if focus[: len(path)] == path and len(focus) > len(path) else None

    def window(self, key: str, label: str, ids: list[Any], size: int, focused: object) -> tuple[list[Any], list[Json]]:
        """As many of the ids as a page can show with ease, and the picker for the others."""
        if len(ids) < size:
            return ids, []
        starts = {str(start): f"{start + 1} to {start + size}" for start in range(0, len(ids) + 1, size)}
        picker = self.pick(key, label, starts, str(ids.index(focused) // size * size) if focused in ids else None)
        return ids[int(picker["chosen"]) :][:size], [picker]

    def cell(self, path: KeyPath, text: str | None = None, **more: Any) -> Json:
        """The cell of a path. It will be marked with the errors at that path, and below it."""
        cell = {"path": path, "text": cell_text(value_at(self.data, path), path) if text is None else text, **more}
        if place := self.included.get(path[:2]):
            cell["locked"] = f"This comes from an included file. Change it there: {place}."
        self._cells.setdefault(path, []).append(cell)
        return cell

    def computed(self, column: Computed, key: Any) -> Json:
        """The cell of a figure."""
        try:
            value = column.of(self.result, key) if self.result else ""
        except KeyError:
            value = ""
        return value._asdict() if isinstance(value, Line) else {"text": value}

    def column(self, item: KeyPath, at: KeyPath) -> Json:
        """A field's column, which offers the study's own names where the field takes them."""
        column = field_column(item, at)
        words = column["choices"] or _WORDS.get(str(at[-1]))
        return column | {"choices": words or self._names_for(str(at[-1])), "closed": bool(words) and at[-1] != "vote"}

    def _names_for(self, key: str) -> list[str]:
        if key in ("needs", "layers", "members", "fails"):
            return self.ids("subsystems") + self.ids("functions")
        if key in ("device", "channels", "dimensions", "calibrate"):
            return self.ids("devices" if key in ("device", "channels") else "criteria")
        if key == "table":
            return list(dict.fromkeys([*self.ids("tables"), *built_in_files()]))
        return []

    def grid(
        self,
        path: KeyPath,
        title: str,
        noun: str,
        usual: Sequence[str],
        *,
        others: Iterable[str] | None = None,
        empty: str = "",
        extra: Sequence[tuple[Json, Callable[[Any], Json]]] = (),
        results: Sequence[Computed] = (),
        key: str = "",
    ) -> Json:
        """A row for each item of a collection. The `usual` fields always show; the others if used, or on request."""
        key, value = key or dotted(path), value_at(self.data, path)
        numbered = schema.type_at(path[:-1]) and isinstance(fields_at(path[:-1])[str(path[-1])].default, tuple)
        ids: list[Any] = list(range(len(value)) if isinstance(value, list) else items_at(self.data, path))
        ids, pickers = self.window(f"{key}:rows", "Rows", ids, ROWS_AT_ONCE, self.focused_in(path))
        everything = self.selection.picks.get(f"{key}:all") == "yes"
        rest = [name for name in (fields_at((*path, 0)) if others is None else others) if name not in usual]
        shown = rest if everything else self._used(path, ids, rest)
        fields = [self._field(path, name) for name in usual], [self._field(path, name) for name in shown]
        figures = [
            (plain_column("result", each.label, each.help, each.look), lambda row, each=each: self.computed(each, row))
            for each in results
        ]
        first = plain_column("id", noun.capitalize(), f"The id by which others name this {noun}. References follow it.")
        columns: list[tuple[Json, Callable[..., Json]]] = [
            (plain_column("label", "No.", "") if numbered else first, lambda row: self._id_cell(path, row)),
            *fields[0],
            *extra,
            *figures,
            *fields[1],
        ]
        return {
            "type": "grid",
            "key": key,
            "title": title,
            "help": fields_at(path[:-1])[str(path[-1])].description,
            "empty": "" if ids else empty,
            "noun": noun,
            "add": path if len(ids) < ROWS_AT_ONCE and path[:2] not in self.included else None,
            "everything": everything if rest else None,
            "pickers": pickers,
            "columns": [column for column, _ in columns],
            "rows": [{"path": (*path, each), "cells": [cell(each) for _, cell in columns]} for each in ids],
        }

    def _used(self, path: KeyPath, ids: Sequence[Any], names: Sequence[str]) -> list[str]:
        """Those of some fields that any of the rows gives."""
        used = {name for each in ids for name in items_at(self.data, (*path, each))}
        return [name for name in names if name in used]

    def _id_cell(self, path: KeyPath, row: str | int) -> Json:
        return self.cell((*path, row), str(row + 1) if isinstance(row, int) else row)

    def _field(self, path: KeyPath, name: str) -> tuple[Json, Callable[[Any], Json]]:
        at = tuple(name.split("."))
        return self.column((*path, 0), at), lambda row: self.cell((*path, row, *at))

    def form(self, path: KeyPath, title: str, keys: Iterable[str] | None = None, help: str = "") -> Json:
        """A row for each field of one group."""
        rows = []
        for key in fields_at(path) if keys is None else keys:
            column = self.column(path, (key,))
            cell = self.cell(
                (*path, key), **{name: column[name] for name in ("help", "choices", "closed", "default", "many")}
            )
            rows.append([{"text": label_of(key)}, cell, {"text": column["help"]}])
        return form_of(dotted(path) or "study", title, help, rows)

    def mark(self) -> None:
        """Put each error and each finding on the nearest cell that holds its place."""
        findings = self.result.findings if self.result and not self.problems else ()
        marks = [("error", each.path, each.message.removeprefix(f"{dotted(each.path)}: ")) for each in self.problems]
        marks += [
            ("finding", f.path, f"{f.message} {f.remedy}") for f in findings if f.severity != "note" and not f.waived
        ]
        for kind, path, message in marks:
            nearest = (self._cells[path[:length]] for length in range(len(path), 0, -1) if path[:length] in self._cells)
            for cell in next(nearest, ()):
                cell[kind] = f"{cell.get(kind, '')} {message}".strip()


def table_of(key: str, title: str, help: str, columns: list[Json], rows: Iterable[list[Json]], **more: Any) -> Json:
    """A grid whose rows cannot be added or removed."""
    cells = [{"cells": row} for row in rows]
    return {"type": "grid", "key": key, "title": title, "help": help, "columns": columns, "rows": cells, **more}


def form_of(key: str, title: str, help: str, rows: Iterable[list[Json]]) -> Json:
    """A grid of labels, values and meanings."""
    columns = [plain_column("label", "Field", ""), plain_column("field", "Value", "", "prose")]
    return table_of(key, title, help, [*columns, plain_column("label", "Meaning", "", "remark")], rows)


def note(text: str, page: str = "", link: str = "") -> Json:
    """A sentence, which may lead to another page."""
    return {"type": "note", "key": text, "text": text, "page": page, "link": link}


def drawing(title: str, svg: str) -> Json:
    """One of the report's drawings."""
    return {"type": "drawing", "key": title, "title": title, "svg": svg}


def lines(title: str, listed: Iterable[Line], look: str = "") -> Json:
    """Lines of text as the terminal would show them."""
    return {"type": "lines", "key": title, "title": title, "look": look, "lines": [line._asdict() for line in listed]}
