"""Gives each column of a table its meaning: from the user's mapping, its heading, its contents and its neighbours."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace

from silforge.formats.importing.scenarios import folded, wording
from silforge.formats.importing.sheet.finding.table import FoundColumn, FoundTable
from silforge.formats.importing.sheet.headings import FACTORS, Meaning, meaning_of
from silforge.formats.importing.sheet.mapping import reading_of
from silforge.formats.importing.sheet.proposing.checks import attach_checks, find_checks
from silforge.formats.importing.sheet.proposing.rates import settle_rates
from silforge.formats.importing.sheet.proposing.slots import fill_slots
from silforge.formats.importing.sheet.proposing.subjects import ask_about_equipment, settle_texts
from silforge.formats.importing.sheet.proposing.table import IGNORED, HeadedColumn, LopaTable
from silforge.formats.importing.sheet.texts import (
    NUMBER_WORDS,
    SIL,
    SMALL,
    is_answer,
    is_figure,
    split_number,
    status_of,
)
from silforge.formats.importing.sheet.words import heading_unit
from silforge.formats.spreadsheet.cells import Cell
from silforge.study.errors import quoted

SHEET_NAME = "Sheet name"
"""The heading of a column that each table is given where several sheets are read."""
UNKNOWN = "its heading is not recognised"

_NODE_NAME = re.compile(r"node\W*\d", re.IGNORECASE)
_IN_WORDS = re.compile(
    rf"({'|'.join(NUMBER_WORDS)})( [a-z]+s| off)?|(hour|dai|week|fortnight|month|quarter|year|annual|continuous)ly"
    r"|(once|twice) (a|per) [a-z]+|annual|continuous|overdue|expired|untested|unproven|degraded|impaired|partial(ly)?"
)
_HAS_FIGURE = re.compile(
    rf"^\W{{0,2}}\d+ ?(x|off|[a-z]+s)\b|^[x×] ?\d+$|(?<![\w.-]){SMALL}(?![\w.]| ?[a-z%°])|\b(rrf|pfd) ?[=:]? ?\d"
)


def keys_for(table: FoundTable, mapping: Mapping[str, Meaning]) -> dict[int, str]:
    """By the index of each column that a mapping names: the name that it uses, be it a heading or a letter."""
    titles = {folded(column.title) for column in table.columns}
    keys = {}
    for column in table.columns:
        letter = folded(column.position) if folded(column.position) not in titles else ""
        names = [folded(column.key), folded(column.title), folded(column.heading), letter]
        if len(names[2]) == 1 and column.group:  # beside "Severity A", a bare A is the first column
            del names[2]
        if key := next((name for name in names if name and name in mapping), None):
            keys[column.index] = key
    return keys


def read_columns(
    found: FoundTable, named: Mapping[str, Meaning], saved: Mapping[str, Meaning], decimal_commas: bool
) -> LopaTable:
    """A table under a mapping. What is `saved` counts only where it differs from the proposal or answers a question,
    so that a mapping that is saved and used again changes nothing.
    """
    given = {index: named[key] for index, key in keys_for(found, named).items()}
    waiting = {index: saved[key] for index, key in keys_for(found, saved).items() if index not in given}
    while True:
        table = _proposed(found, given, decimal_commas)
        differing = [c.index for c in table.columns if c.index in waiting and not _agrees(c, waiting[c.index])]
        if not differing:
            return table
        given |= {index: waiting.pop(index) for index in differing}


def _agrees(column: HeadedColumn, meaning: Meaning) -> bool:
    return not column.doubt and column.meaning is not None and reading_of(column.meaning) == reading_of(meaning)


def _proposed(found: FoundTable, given: Mapping[int, Meaning], decimal_commas: bool) -> LopaTable:
    table = LopaTable(found, [_headed(c, given.get(c.index)) for c in found.columns], decimal_commas=decimal_commas)
    for step in (settle_texts, settle_rates, find_checks, fill_slots, attach_checks, ask_about_equipment, _ask_unread):
        step(table)
    return table


def _headed(found: FoundColumn, given: Meaning | None) -> HeadedColumn:
    column = HeadedColumn(**{each.name: getattr(found, each.name) for each in fields(found)})
    recognised = meaning_of(found.heading, found.group, spans=found.spans)
    if given is None:
        column.read_as(recognised, "the form of its heading" if recognised and recognised.inferred else "its heading")
        if column.field_name == "ignore":
            column.why = "it has no bearing on a figure"
    else:
        column.read_as(_as_given(given, recognised or Meaning(), found), "the mapping")
        column.mapped = True
    return column


def _as_given(given: Meaning, recognised: Meaning, found: FoundColumn) -> Meaning:
    """The user's reading, with what the heading adds to it: a unit, a kind of harm, the layer that it belongs to."""
    unit = given.unit or heading_unit(found.heading)[1] or heading_unit(found.group)[1]
    if given.part and recognised.field in FACTORS:
        return replace(recognised, part=given.part, scale=given.scale or recognised.scale, inferred=False)
    if not given.field or given.field != recognised.field:
        return replace(given, unit=unit)
    scale, dimension = given.scale or recognised.scale, given.dimension or recognised.dimension
    return replace(recognised, unit=unit, scale=scale, dimension=dimension, planned=given.planned, inferred=False)


def _ask_unread(table: LopaTable) -> None:
    for column in table.columns:
        if column.meaning is not None or column.doubt:
            continue
        is_unknown = column.why in ("", "its heading")
        column.why = (UNKNOWN if column.heading else "it has no heading") if is_unknown else column.why
        if (is_unknown or "no layer" in column.why) and (cell := next(filter(_could_matter, column.said), None)):
            answers = ["count", "modifier", "layer"] if is_figure(cell) else ["status", "credited", "count"]
            if is_figure(cell) and not re.search(r"\d|illion|thousand", column.title):  # no reading scales a figure
                answers[:0] = [name for name in ("frequency", "tolerable") if not table.having(name)]
            holds = f"It holds {quoted(cell.text)}" if cell.text else "It holds formulas"
            column.ask(f"is not read: {column.why}. {holds}, which could change a figure", *answers, "ignore")


def _could_matter(cell: Cell) -> bool:
    """Whether an unread cell is a figure, an answer or a status, and no mere remark."""
    text = folded(cell.text[:200])
    is_status = text.count(" ") < 5 and status_of(cell)
    is_number = is_figure(cell) or _HAS_FIGURE.search(text) or SIL.fullmatch(text) or _IN_WORDS.fullmatch(text)
    return bool(cell.problem or (not cell.date and (is_number or is_answer(cell) or is_status)))


def add_sheet_names(tables: Sequence[LopaTable], given: Meaning | None) -> None:
    """Equal consequences are summed across the sheets, but for those that are named as nodes and name none."""
    if len({table.found.sheet.name for table in tables}) < 2:
        return
    seen: dict[str, str] = {}
    for table in tables:
        sheet = table.found.sheet
        column = HeadedColumn(0, SHEET_NAME, sheet.place(1), "", outside=True, key=SHEET_NAME, mapped=bool(given))
        column.cells.append(Cell(column.place, sheet.name))
        has_nodes = any(node.said for node in table.having("node"))
        if given:
            column.read_as(given if given.field == "node" else IGNORED, "the mapping")
        elif _NODE_NAME.match(sheet.name) and not has_nodes:
            column.read_as(Meaning("node"), "each sheet is named as a node")
        else:
            column.read_as(IGNORED, "equal consequences are summed across the sheets")
        texts = [split_number(cell.text)[1] for each in table.having("consequence")[:1] for cell in each.said]
        twins = [text for text in texts if seen.setdefault(wording(text), sheet.name) != sheet.name]
        if twins and not given and not has_nodes and column.meaning is IGNORED and table.found.layout != "form":
            text = f"does not part {quoted(twins[0])} from its like on another sheet. They are summed as one hazard"
            column.ask(text, "ignore", "node", blocking=False)
        table.columns.append(column)
