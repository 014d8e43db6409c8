"""Writes a study's workbook."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from silforge.formats.spreadsheet.cells import column_letters
from silforge.formats.workbook import layout
from silforge.formats.workbook.book import Book, Worksheet
from silforge.formats.workbook.columns import PARTS, columns_of
from silforge.formats.workbook.guide import write_guide
from silforge.formats.workbook.layout import ItemSheet
from silforge.formats.workbook.rows import StudyRows
from silforge.formats.workbook.specs import TEXT, Spec, path_text
from silforge.formats.workbook.values import TO_BE_GIVEN, CellContent, entry_for
from silforge.study.errors import KeyPath

SPARE_ROWS = 15
_SPARE_NAMES = 300
"""How many rows beyond the last still have their drop-down lists."""
_WIDEST = 46
_RANGES = {"dimension": "Criteria", "segment": "Segments", "hazard": "Hazards", "function": "Functions"}
_RANGES |= {"device": "Devices"}
"""The sheet on which each kind of id is defined. Its plural names the range of those ids."""
_COMMENT = "A remark that has no effect on the study. In a YAML file it is a comment."
_MATRIX = "Which subsystems each function needs: put x where it does."
_MARKS = (
    "Put x where the function above needs the subsystem on the left. It works when all that are marked work. "
    "1, 2, 3 in place of x give their order. For other logic, use the column needs on the sheet Functions."
)
_OTHER = "Whatever has no column, as a key and its value."
_OTHER_NOTES = (
    "Rows are read in this order, which matters for the classes of a table.",
    'The keys that lead to the value, with dots between them, as in tables.matrix.name. Quote one with a dot: "A.1".',
    "A number, text, a list like [3, 2, 1], or keys like  min: 0.01, max: 0.1",
    _COMMENT,
)


class StudyWriter:
    """Lays a study's rows out on sheets."""

    def __init__(self, data: dict[str, Any], comments: Mapping[KeyPath, str]) -> None:
        self.rows, self.book = StudyRows(data, comments), Book()
        self.purposes: dict[str, str] = {}
        self.hidden: list[str] = []
        self._lines: dict[tuple[str, int], int] = {}

    def write(self) -> bytes:
        """The whole file."""
        guide = self.book.sheet(layout.GUIDE)
        self._general()
        for table in layout.TABLES:
            self._table(table)
            if table is layout.FUNCTIONS and self.rows.has_matrix:
                self._matrix()
        self._other()
        self._lists()
        write_guide(self.book, guide, self.purposes, self.hidden)
        return self.book.close()

    def _sheet(self, name: str, purpose: str, frozen: int, *, hidden: bool = False) -> Worksheet:
        sheet = self.book.sheet(name)
        sheet.freeze_panes(1, frozen)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.purposes[name] = purpose
        if hidden:
            sheet.hide()
            self.hidden.append(name)
        return sheet

    def _column(
        self,
        sheet: Worksheet,
        at: int,
        heading: str,
        note: str,
        entries: Sequence[CellContent | None] | None,
        *styles: str,
    ) -> None:
        """A heading with its note, its entries and spare cells.

        A column with no entries at all is folded away, and its format serves for all its cells.
        """
        self.book.write(sheet, 0, at, heading, "cell", "heading")
        self._fit(sheet, 0, heading if "\n" in heading else "\n", _WIDEST)
        sheet.repeat_rows(0)
        if note:
            height = 30 + 18 * sum(math.ceil(len(line) / 48) for line in note.splitlines())
            sheet.write_comment(0, at, note, {"width": 340, "height": height, "font_size": 10, "author": "silforge"})
        if entries is None:
            width = max(14, *(len(word) + 5 for word in heading.split()))
            sheet.set_column(at, at, width, self.book.style("cell", *styles), {"level": 1, "hidden": True})
            return
        for row, entry in enumerate([*entries, *[None] * SPARE_ROWS], 1):
            self._entry(sheet, row, at, entry, *styles)
        lengths = [len(line) for entry in entries if entry for line in str(entry.value).splitlines()]
        roomy = 24 if heading in ("name", "description", "source", "notes", "rule", "members", "modifiers") else 11
        needed = max(
            roomy + 1, *(len(word) + 5 for word in heading.split()), math.ceil(1.1 * max(lengths, default=0)) + 1
        )
        width = min(needed, _WIDEST)
        sheet.set_column(at, at, width, self.book.style(*(style for style in styles if style != "id")))
        for row, entry in enumerate(entries, 1):
            if entry and isinstance(entry.value, str):
                self._fit(sheet, row, entry.value, width)

    def _fit(self, sheet: Worksheet, row: int, text: str, width: float) -> None:
        self._lines[sheet.name, row] = self.book.fit_row(sheet, row, text, width, self._lines.get((sheet.name, row), 1))

    def _entry(self, sheet: Worksheet, row: int, at: int, entry: CellContent | None, *styles: str) -> None:
        if entry and entry.percent:
            styles = (*styles, "percent" if round(float(entry.value), 2) == entry.value else "fine percent")
        self.book.write(sheet, row, at, entry.value if entry else None, "cell", *styles)

    def _comments(self, sheet: Worksheet, at: int, paths: Sequence[KeyPath]) -> None:
        entries = [CellContent(text) if (text := self.rows.comments.get(path)) else None for path in paths]
        self._column(sheet, at, layout.COMMENT, _COMMENT, entries, "text", "wrap", "quiet")

    def _table(self, table: ItemSheet) -> None:
        rows = self.rows.tables[table]
        sheet = self._sheet(table.name, table.purpose, len(table.ids), hidden=table.rare and not rows)
        last_row, at = len(rows) + _SPARE_NAMES, 0
        for at, heading in enumerate(table.ids):
            home = _RANGES.get(heading, table.name)
            note = f"One of the ids on the sheet {home}." if home != table.name else "A short name, used only once."
            self._column(sheet, at, heading, note, [entry_for(row.ids[at], TEXT) for row in rows], "text", "id")
            if home != table.name:
                _drop_down(sheet, (1, at, last_row, at), (), f"{heading}s")
        at = len(table.ids)
        if table.ordered:
            note = f"{table.ordered} Number the rows 1, 2, 3, so that sorting cannot change their meaning."
            self._column(sheet, at, layout.ORDER, note, [CellContent(row.order) for row in rows], "centre")
            at += 1
        for column in columns_of(table, self.rows):
            entries = [row.cells.get(column.path) for row in rows] if column.shown else None
            self._column(sheet, at, column.stacked_heading, column.note, entries, *_styles(column.spec))
            _drop_down(sheet, (1, at, last_row, at), column.choices, column.suggestions)
            at += 1
        self._comments(sheet, at, [row.path for row in rows])
        commented = any(row.path in self.rows.comments for row in rows)
        sheet.set_column(at, at, _WIDEST if commented else 14, None, {"collapsed": True})
        to_give = self.book.workbook.add_format({"bg_color": "#FFD966"})
        marked = {"type": "cell", "criteria": "==", "value": f'"{TO_BE_GIVEN}"', "format": to_give}
        sheet.conditional_format(1, 0, last_row, at, marked)
        sheet.autofilter(0, 0, len(rows) + SPARE_ROWS, at)

    def _general(self) -> None:
        book, columns = self.book, columns_of(layout.GENERAL, self.rows)
        sheet = self._sheet(layout.GENERAL.name, layout.GENERAL.purpose, 1)
        book.headings(sheet, 0, (layout.KEY, layout.VALUE, layout.MEANING, layout.COMMENT))
        widths = (32, 36, 70, _WIDEST)
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        for row, column in enumerate(columns, 1):
            book.write(sheet, row, 0, column.heading, "cell", "id")
            self._entry(sheet, row, 1, self.rows.general.cells.get(column.path), *_styles(column.spec), "left")
            book.write(sheet, row, 2, column.note.replace("\n", " "), "cell", "wrap", "quiet")
            book.write(sheet, row, 3, self.rows.comments.get(column.path), "cell", "text", "wrap", "quiet")
            _drop_down(sheet, (row, 1, row, 1), column.choices, ())
            entry = self.rows.general.cells.get(column.path) or CellContent("")
            texts = (str(entry.value), column.note.replace("\n", " "), self.rows.comments.get(column.path, ""))
            for text, width in zip(texts, widths[1:], strict=True):
                self._fit(sheet, row, text, width)
            if not column.shown:
                sheet.set_row(row, 31, None, {"level": 1, "hidden": True})

    def _matrix(self) -> None:
        needs = self.rows.needs
        sheet = self._sheet(layout.MATRIX, _MATRIX, 1)
        parts = list(dict.fromkeys([*self.rows.subsystems, *(name for names in needs.values() for name in names)]))
        self._column(sheet, 0, "subsystem", _MARKS, [entry_for(name, TEXT) for name in parts], "text", "id")
        _drop_down(sheet, (1, 0, len(parts) + _SPARE_NAMES, 0), (), PARTS)
        taken = {row.ids[0] for row in self.rows.tables[layout.FUNCTIONS] if {("needs",), ("pfd",)} & row.cells.keys()}
        functions = [str(entry_for(name, TEXT).value) for name in self.rows.functions if name not in taken]
        for at, function in enumerate([*functions, "", "", ""], 1):
            listed = needs.get(function, [])
            in_order = listed == [name for name in parts if name in listed]
            marks = {name: CellContent("x" if in_order else order) for order, name in enumerate(listed, 1)}
            self._column(sheet, at, function, "", [marks.get(name) for name in parts], "centre")
            self.book.write(sheet, 0, at, function, "cell", "heading", "text", "centre")
        last = len(functions) + 3
        _drop_down(sheet, (0, 1, 0, last), (), "functions")
        marked = {"type": "no_blanks", "format": self.book.workbook.add_format({"bg_color": "#CFE3CF"})}
        sheet.conditional_format(1, 1, len(parts) + SPARE_ROWS, last, marked)

    def _other(self) -> None:
        other = self.rows.other
        sheet = self._sheet(layout.OTHER, _OTHER, 0, hidden=not other)
        order, key, value, _ = _OTHER_NOTES
        self._column(sheet, 0, layout.ORDER, order, [CellContent(number + 1) for number in range(len(other))], "centre")
        self._column(sheet, 1, layout.KEY, key, [CellContent(path_text(path)) for path in other], "text", "wrap", "id")
        self._column(sheet, 2, layout.VALUE, value, list(other.values()), "wrap", "left")
        self._comments(sheet, 3, list(other))
        sheet.set_column(1, 2, 64)

    def _lists(self) -> None:
        """The ranges behind the drop-down lists of the study's own names. They grow as rows are filled in."""
        define = self.book.workbook.define_name
        for table in (table for table in layout.TABLES if table.name in _RANGES.values()):
            letter = column_letters(len(table.ids))
            count = f"COUNTA({table.name}!${letter}:${letter})-1"
            define(f"{table.ids[-1]}s", f"=OFFSET({table.name}!${letter}$1,1,0,MAX(1,{count}),1)")
        sheet = self.book.sheet(layout.LISTS)
        sheet.hide()
        names = [*self.rows.subsystems, *self.rows.functions]
        sheet.write_formula(0, 1, "=COUNTA(Subsystems!A:A)-1", None, len(self.rows.subsystems))
        sheet.write_formula(1, 1, "=B1+COUNTA(Functions!A:A)-1", None, len(names))
        formula = '=IF(ROW()<=$B$1,INDEX(Subsystems!A:A,ROW()+1),INDEX(Functions!A:A,ROW()-$B$1+1))&""'
        for row, name in enumerate([*names, *[""] * _SPARE_NAMES]):
            sheet.write_formula(row, 0, formula, None, name if name.isprintable() else "")
        define(PARTS, f"=OFFSET({layout.LISTS}!$A$1,0,0,MAX(1,{layout.LISTS}!$B$2),1)")


def _styles(spec: Spec) -> tuple[str, ...]:
    """Text cells are formatted as text, or Excel would make a date of a tag such as 1-2."""
    return ("number", "wrap") if spec.kind in ("figure", "whole") else ("text", "wrap")


def _drop_down(
    sheet: Worksheet, cells: tuple[int, int, int, int], choices: tuple[str, ...], suggestions: tuple[str, ...] | str
) -> None:
    """Choices are enforced. Suggestions are not: a name may come from an included file, or be defined later."""
    if choices or suggestions:
        source = list(choices or suggestions) if choices or isinstance(suggestions, tuple) else f"={suggestions}"
        sheet.data_validation(*cells, {"validate": "list", "source": source, "show_error": bool(choices)})
