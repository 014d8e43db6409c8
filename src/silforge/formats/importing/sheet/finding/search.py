"""Looks through a sheet for its tables. Each is found by the heading of its causes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.importing.sheet.finding.across import TablesAcross
from silforge.formats.importing.sheet.finding.body import HeadedBlock
from silforge.formats.importing.sheet.finding.down import tables_down
from silforge.formats.importing.sheet.finding.header import header_rows
from silforge.formats.importing.sheet.finding.labels import split_label, unnumbered
from silforge.formats.importing.sheet.finding.lines import RATES
from silforge.formats.importing.sheet.finding.table import (
    MAX_COLUMNS,
    MAX_ROWS,
    ROWS_SEARCHED,
    FoundTable,
    KnownHeadings,
    own_cells,
)
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.study.errors import refusal

_SHORT_OR_VAGUE = ("notes", "node", "category", "rank", "ignore")
_MAY_HEAD_CAUSES = re.compile(r"cause|initiat|\bie", re.IGNORECASE)


def find_tables(sheet: Sheet, known: KnownHeadings) -> list[FoundTable]:
    """The tables of a sheet. The first heading of causes must stand in its first filled rows."""
    numbers = list(sheet.rows)
    for at, number in enumerate(numbers[:ROWS_SEARCHED]):
        if (labels := _column_of_labels(sheet, numbers, at, known)) is not None:
            _check_size(sheet)
            return tables_down(sheet, labels, known)
        if _block_at(sheet, numbers, at, known, first=True):
            _check_size(sheet)
            return [table for part in _side_by_side(sheet, number, known) for table in _across(part, known)]
    return []


def likeliest_table(sheet: Sheet, known: KnownHeadings) -> FoundTable | None:
    """For a sheet whose headings are not known: the table under its widest row of text above any row of figures."""
    numbers, best, width = list(sheet.rows), None, 1
    for at, number in enumerate(numbers[:ROWS_SEARCHED]):
        cells = own_cells(sheet.rows[number]).values()
        figures = sum(map(is_figure, cells))
        if not figures and len(cells) > width:
            best, width = at, len(cells)
        elif figures > 1 and best is not None:
            break
    if best is None:
        return None
    _check_size(sheet)
    block = HeadedBlock([numbers[best]], min(sheet.rows[numbers[best]]))
    return TablesAcross(sheet, [block], known).tables()[0]


def rows_seen(sheet: Sheet, most: int = 4) -> str:
    """The start of a sheet, for a message."""
    shown = []
    for number in list(sheet.rows)[:most]:
        texts = [one_line(cell.text)[:30] for cell in own_cells(sheet.rows[number]).values()]
        shown.append(f"row {number}: {' | '.join(texts[:8])}{' ...' if len(texts) > 8 else ''}")
    return "; ".join(shown)


def _check_size(sheet: Sheet) -> None:
    if len(sheet.rows) > MAX_ROWS or len({index for row in sheet.rows.values() for index in row}) > MAX_COLUMNS:
        limit = f"the sheet is over the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS} columns. Split it."
        raise refusal(sheet.place(1), limit)


def _cause_headings(row: dict[int, Cell], known: KnownHeadings, *, numbered: bool = False) -> list[int]:
    """The cells of a row that could head its causes. If `numbered`, "Cause 2" and "Cause: Leak" can."""
    found = []
    for index, cell in list(row.items())[: MAX_COLUMNS + 1]:
        if not cell.merged and isinstance(cell.value, str) and (known.mapped or _MAY_HEAD_CAUSES.search(cell.value)):
            both = split_label(cell, known) if numbered and len(row) == 1 else None
            text = both.label if both else unnumbered(cell.text) if numbered else cell.text
            found += [index] if known.field(text) == "cause" else []
    return found


def _column_of_labels(sheet: Sheet, numbers: Sequence[int], at: int, known: KnownHeadings) -> int | None:
    """The column in which labels run down the side, if this row has the cause's."""
    row = own_cells(sheet.rows[numbers[at]])
    if not (causes := _cause_headings(row, known, numbered=True)):
        return None
    beside = [cell for index, cell in row.items() if index not in causes]
    has_figure = any(map(is_figure, beside))
    meanings = [meaning for cell in beside if (meaning := known.meaning(cell.text))]
    if not has_figure and any(meaning.of_scenario and meaning.field not in _SHORT_OR_VAGUE for meaning in meanings):
        return None
    near = [sheet.rows[number] for number in numbers[max(at - ROWS_SEARCHED, 0) : at + ROWS_SEARCHED]]
    for index in (causes[0], min(map(min, near))) if len(causes) > 1 else causes:
        fields = {_field_of_label(each[index], known) for each in near if index in each}
        if fields & set(RATES) or (
            fields & {"consequence", "tolerable", "scenario"}
            and (has_figure or all(each.of_scenario for each in meanings))
        ):
            return index
    return None


def _field_of_label(cell: Cell, known: KnownHeadings) -> str:
    both = split_label(cell, known)
    return known.field(both.label if both else cell.text)


def _block_at(
    sheet: Sheet, numbers: Sequence[int], at: int, known: KnownHeadings, *, first: bool
) -> HeadedBlock | None:
    """The block whose header starts in this row. A later one must be plainer than the `first`."""
    row = sheet.rows[numbers[at]]
    if not (causes := _cause_headings(row, known)) or sum(map(is_figure, own_cells(row).values())) > first:
        return None
    header = header_rows(sheet, numbers, at, causes[0], known)
    cells = [cell for number in header for cell in own_cells(sheet.rows[number]).values() if not is_figure(cell)]
    headings = sum(known.meaning(cell.text) is not None for cell in cells[: 4 * MAX_COLUMNS])
    is_named = first and len(cells) > 1 and folded(row[causes[0]].text) in known.mapped
    return HeadedBlock(header, causes[0]) if is_named or headings >= max(2, 0 if first else len(cells) / 3) else None


def _across(sheet: Sheet, known: KnownHeadings) -> list[FoundTable]:
    numbers, at = list(sheet.rows), 0
    blocks: list[HeadedBlock] = []
    while at < len(numbers):
        block = _block_at(sheet, numbers, at, known, first=not blocks)
        blocks += [block] if block else []
        at += len(block.header) if block else 1
    return TablesAcross(sheet, blocks, known).tables() if blocks else []


def _side_by_side(sheet: Sheet, number: int, known: KnownHeadings) -> Iterator[Sheet]:
    """The sheet, or its parts where tables stand beside each other with an empty column between them."""
    causes = _cause_headings(sheet.rows[number], known)
    filled = {index for row in sheet.rows.values() for index in row} if len(causes) > 1 else set()
    gaps = [[at for at in range(left, right) if at not in filled] for left, right in pairwise(causes)]
    edges = [0, *(each[-1] for each in gaps if each)]
    if len(edges) == 1:
        yield sheet
        return
    for start, end in zip(edges, [*edges[1:], max(filled) + 1], strict=True):
        rows = {n: {at: cell for at, cell in row.items() if start < at < end} for n, row in sheet.rows.items()}
        yield replace(sheet, rows={n: row for n, row in rows.items() if row})
