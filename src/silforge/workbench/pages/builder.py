"""What every page is made with: grids and forms over the study's data, with its errors marked at their cells."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from silforge.analysis.exhibits.charts import criteria_by_hazard
from silforge.analysis.results.study import CriterionResult, Result
from silforge.report.wording.phrases import Phrase
from silforge.study import schema
from silforge.study.errors import KeyPath, Problem, dotted
from silforge.study.risk_tables.rows import built_in_files
from silforge.workbench.cells import cell_text, fields_at, items_at, quantity_at, title_of, type_at, value_at
from silforge.workbench.drafts import Draft
from silforge.workbench.folder import Folder
from silforge.workbench.pages.blocks import button, form_of, said
from silforge.workbench.pages.columns import Json, field_column, plain_column
from silforge.workbench.places import path_of_dotted, without_paths
from silforge.workbench.selection import Selection
from silforge.workbench.unfinished import sorted_out
from silforge.workbench.uploads import Upload
from silforge.workbench.usage import Usage
from silforge.workbench.writing import Editing

ROWS_AT_ONCE = 100


class Surroundings(NamedTuple):
    """What a few pages need beside the draft. What is slow to get is asked for only where it is shown."""

    folder: Folder
    upload: Upload | None
    saved: Callable[[], Draft]
    """The study as its file now holds it."""
    with_lines: Callable[[], Draft]
    name: str


class Computed(NamedTuple):
    """A column of results. `of` takes the result and a row's id, and may raise KeyError for a row that is newer."""

    label: str
    help: str
    of: Callable[[Result, Any], Phrase | str]
    look: str = "number"
    unit: str = ""

    @property
    def column(self) -> Json:
        """Its heading."""
        return plain_column("result", self.label, self.help, self.look, unit=self.unit)


def included_in(result: Result | None) -> dict[str, dict[str, Any]]:
    """The items that a study has from included files, by section."""
    found: dict[str, dict[str, Any]] = {}
    if result:
        origin = result.study.origin
        for section, key in (item for items in origin.included.values() for item in items):
            found.setdefault(section, {})[key] = origin.data[section][key]
    return found


class PageBuilder:
    """One draft, and what the page shows of it. While the draft has errors, `result` is that of an earlier one."""

    def __init__(
        self,
        draft: Draft,
        result: Result | None,
        selection: Selection,
        around: Surroundings,
        landed: tuple[str, ...] | None,
    ) -> None:
        self.draft, self.result, self.selection, self.around = draft, result, selection, around
        self.landed = landed
        """The key of the row that was just edited."""
        self.own: dict[str, Any] = draft.document.data if draft.document else {}
        self.included = included_in(result) if self.own.get("include") else {}
        self.data = Editing(self.own, self.included).whole
        """The study's own data, and what it includes."""
        self.errors, self.lacks = sorted_out(self.data, draft.problems)
        self.usage = Usage(self.data)
        self._cells: dict[KeyPath, list[Json]] = {}

    @cached_property
    def criteria(self) -> dict[str, list[CriterionResult]]:
        """For each hazard of the result, the criteria that count it."""
        return criteria_by_hazard(self.result) if self.result else {}

    @cached_property
    def open_actions(self) -> dict[KeyPath, list[str]]:
        """The open actions, by the item that they concern."""
        found: dict[KeyPath, list[str]] = {}
        for key in self.ids("actions"):
            action = items_at(self.data, ("actions", key))
            if str(action.get("status")).lower() != "closed":
                found.setdefault(path_of_dotted(self.data, action.get("where")), []).append(key)
        return found

    def is_blocking(self, action: str) -> bool:
        """Whether the study waits for an action."""
        return bool(self.result and (found := self.result.study.actions.get(action)) and found.blocking)

    @cached_property
    def _missing(self) -> set[KeyPath]:
        return {path for each in self.result.criteria for path in each.missing} if self.result else set()

    def words(self, words: Phrase | str, command: Json | None = None, **more: Any) -> Json:
        """A phrase of the results, with any missing figure named in the user's words."""
        shown = said(words, command, **more)
        return shown | {"text": without_paths(shown["text"], self.data, self._missing)}

    def ids(self, *path: str) -> list[str]:
        """The ids of the items at a path."""
        return list(items_at(self.data, path))

    def title(self, *path: str) -> str:
        """An item's id, and its name if it has one."""
        name = value_at(self.data, (*path, "name"))
        return f"{path[-1]} · {name}" if isinstance(name, str) and name != path[-1] else path[-1]

    def called(self, *path: str) -> str:
        """An item's name, or else its id."""
        return title_of(path[-1], value_at(self.data, path))

    def part_path(self, name: str) -> tuple[str, str]:
        """Where a subsystem or function is defined."""
        return "functions" if name in self.usage.functions else "subsystems", name

    def pick(self, key: str, label: str, options: Mapping[str, str], focused: object = None, usual: str = "") -> Json:
        """A choice between things to show: the one in focus, else the one picked, else the usual one or the first."""
        wishes = (focused, self.selection.picks.get(key), usual, next(iter(options), ""))
        chosen = next((wish for wish in wishes if wish in options), "")
        self.selection.picks[key] = str(chosen)
        return {"control": "picker", "key": key, "label": label, "options": list(options.items()), "chosen": chosen}

    def sections(self, key: str, options: Mapping[str, str], focused: object = None) -> Json:
        """The same choice, with all its options in sight."""
        return self.pick(key, "", options, focused) | {"control": "sections"}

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
        cell = {"path": path, "text": self._text(path) if text is None else text, **more}
        if ", " in cell["text"] and quantity_at(path):
            cell["look"] = "distribution"
        if path[1:] and path[1] in self.included.get(str(path[0]), ()):
            cell["locked"] = "This comes from an included file. Change it there."
        self._cells.setdefault(path, []).append(cell)
        return cell

    def _text(self, path: KeyPath) -> str:
        value = value_at(self.data, path)
        if path[2:] == ("where",) and (item := path_of_dotted(self.data, value)) and dotted(item) == value:
            return self.called(*map(str, item)) if item[0] == "hazards" else str(item[1])
        if value in ("true", "false") and (type_at(path) is bool or path[2:] == ("allocate",)):
            return "yes" if value == "true" else "no"
        return "" if value == {} and type_at(path) in (Any, str) else cell_text(value, path)

    def computed(self, column: Computed, key: Any) -> Json:
        """The cell of a figure."""
        try:
            return self.words(column.of(self.result, key) if self.result else "")
        except KeyError:
            return {"text": ""}

    def column(self, item: KeyPath, at: KeyPath) -> Json:
        """A field's column, which offers the study's own names where the field takes them."""
        column = field_column(item, at)
        if at[-1] in ("dimensions", "calibrate", "lives_in", "criteria", "from_hazards") and not column["choices"]:
            return column | {"choices": self.ids("criteria")}
        if at[-1] == "table":
            return column | {"choices": list(dict.fromkeys([*self.ids("tables"), *built_in_files()]))}
        return column

    def grid(
        self,
        path: KeyPath,
        title: str,
        noun: str,
        usual: Sequence[str],
        *,
        others: Iterable[str] | None = None,
        empty: str = "",
        results: Sequence[Computed] = (),
        key: str = "",
        only: Callable[[Any], bool] = lambda _: True,
    ) -> Json:
        """A row for each item of a collection. The `usual` fields always show; the others if used, or on request."""
        key, value = key or dotted(path), value_at(self.data, path)
        numbered = isinstance(fields_at(path[:-1])[str(path[-1])].default, tuple)
        ids: list[Any] = list(
            filter(only, range(len(value)) if isinstance(value, list) and numbered else items_at(self.data, path))
        )
        ids, controls = self.window(f"{key}:rows", "Rows", ids, ROWS_AT_ONCE, self.focused_in(path))
        rest = [name for name in (fields_at((*path, 0)) if others is None else others) if name not in usual]
        shown, switch = self.spare_columns(key, rest, [(*path, each) for each in ids])
        about = "" if path[0] in ("tables", "options") else "If you rename it, whatever names it follows."
        first = plain_column("id", noun[0].upper() + noun[1:], about)
        columns: list[tuple[Json, Callable[..., Json]]] = [
            (plain_column("label", "No.", "") if numbered else first, lambda row: self._id_cell(path, row)),
            *(self._field(path, name) for name in usual),
            *((each.column, lambda row, each=each: self.computed(each, row)) for each in results),
            *(self._field(path, name) for name in shown),
        ]
        is_locked = len(path) > 1 and path[1] in self.included.get(str(path[0]), ())
        return {
            "type": "grid",
            "key": key,
            "title": title,
            "help": "" if ids else empty,
            "noun": noun,
            "add": path if len(ids) < ROWS_AT_ONCE and not is_locked else None,
            "controls": controls + switch,
            "columns": [column for column, _ in columns],
            "rows": [{"path": (*path, each), "cells": [cell(each) for _, cell in columns]} for each in ids],
        }

    def spare_columns(self, key: str, names: Sequence[str], items: Sequence[KeyPath]) -> tuple[list[str], list[Json]]:
        """Those of some fields that an item gives or lacks, or all on request; and the button for that."""
        everything = self.selection.picks.get(f"{key}:all") == "yes"
        used = {name for path in items for name in items_at(self.data, path)}
        used.update(str(each.path[-1]) for each in self.lacks if each.path[:-1] in items)
        used.update(str(key) for key in self.selection.focus[-1:] if self.selection.focus[:-1] in items)
        switch = button(
            "Fewer columns" if everything else "All columns", {"pick": {f"{key}:all": "no" if everything else "yes"}}
        )
        return [name for name in names if everything or name.partition(".")[0] in used], [switch] if names else []

    def _id_cell(self, path: KeyPath, row: str | int) -> Json:
        return self.cell((*path, row), str(row + 1) if isinstance(row, int) else row)

    def _field(self, path: KeyPath, name: str) -> tuple[Json, Callable[[Any], Json]]:
        at = tuple(name.split("."))
        return self.column((*path, 0), at), lambda row: self.cell((*path, row, *at))

    def pairs(self, path: KeyPath, title: str, help: str, first: Json, second: Json) -> Json:
        """A grid of named values, such as the changes of an option."""
        rows = [
            {"path": (*path, key), "cells": [self.cell((*path, key), key), self.cell((*path, key))]}
            for key in items_at(self.data, path)
        ]
        grid = {"type": "grid", "key": dotted(path), "title": title, "help": help, "noun": "row", "add": path}
        return grid | {"columns": [first, second | {"at": ()}], "rows": rows}

    def form(self, path: KeyPath, title: str, keys: Iterable[str] | None = None, help: str = "", **more: Any) -> Json:
        """A row for each field of one group, and for each field of the groups within it."""
        rows = [self._form_row(path, at) for key in keys or fields_at(path) for at in _within(path, key)]
        return form_of(f"form:{dotted(path)}:{title}", title, help, rows, **more)

    def _form_row(self, path: KeyPath, at: KeyPath) -> list[Json]:
        column = self.column(path, at)
        offer = {name: column[name] for name in ("help", "choices", "closed", "list", "default", "many")}
        return [
            {"text": column["label"] + f" ({column['unit']})" * bool(column["unit"])},
            self.cell((*path, *at), **offer),
            {"text": column["help"]},
        ]

    def mark(self) -> None:
        """Put each error, lack and finding on the nearest cell that holds its place."""
        findings = self.result.findings if self.result and not self.draft.problems else ()
        marks = [("error", each.path, message_of(each)) for each in self.errors]
        marks += [("lack", each.path, each.message) for each in self.lacks]
        marks += [
            ("finding", f.path, f"{f.message} {f.remedy}") for f in findings if f.severity != "note" and not f.waived
        ]
        for kind, path, message in marks:
            nearest = (self._cells[path[:length]] for length in range(len(path), 0, -1) if path[:length] in self._cells)
            for cell in next(nearest, ()):
                cell[kind] = f"{cell.get(kind, '')} {message}".strip()


def message_of(problem: Problem) -> str:
    """An error's words, for where its place is shown beside them."""
    return problem.brief or problem.message


def _within(path: KeyPath, key: str) -> Iterator[KeyPath]:
    at = tuple(key.split("."))
    if schema.is_group(type_at((*path, *at))):
        yield from ((*at, inner) for inner in fields_at((*path, *at)))
    else:
        yield at
