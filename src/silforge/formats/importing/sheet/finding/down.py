"""Tables with their labels down the side: a column for each cause, or a form for each scenario."""

from collections.abc import Sequence

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.finding.forms import FormReader
from silforge.formats.importing.sheet.finding.lanes import lane_columns, lanes_of
from silforge.formats.importing.sheet.finding.lines import LabelledLine, LineColumn, blocks_of, labelled_lines
from silforge.formats.importing.sheet.finding.table import (
    MAX_COLUMNS,
    FoundColumn,
    FoundRow,
    FoundTable,
    KnownHeadings,
    Layout,
    LayoutDoubt,
)
from silforge.formats.importing.sheet.headings import FACTORS
from silforge.formats.spreadsheet.cells import Sheet, column_letters
from silforge.study.errors import refusal

_SHARED_LAYERS = (
    "this form lists several causes and one set of layers, which is credited to each of them. Check that every layer "
    "acts on every cause, or give each cause a form of its own."
)


def tables_down(sheet: Sheet, index: int, known: KnownHeadings) -> list[FoundTable]:
    """The tables of a sheet whose labels stand in one column. Blocks in a run with the same labels are one."""
    lines = labelled_lines(sheet, index, known)
    if all(line.meaning.field != "cause" for line in lines):
        return []
    blocks = [(block, lanes_of(block, known)) for block in blocks_of(lines)]
    layout: Layout = "columns" if any(len(lanes) > 1 for _, lanes in blocks) else "form"
    asides = [line.label for line in lines if not line.cells]
    tables: list[FoundTable] = []
    last: object = None
    for block, lanes in blocks:
        columns = lane_columns(block, lanes) if len(lanes) > 1 else FormReader(known).columns(block)
        if len(columns) > MAX_COLUMNS:
            raise refusal(block[0].label.place, f"this block is over the limit of {MAX_COLUMNS} values. Split it.")
        key = tuple((folded(column.group), folded(column.heading)) for column in columns)
        if key != last:
            tables.append(FoundTable(sheet, layout, _found(sheet, columns), asides=asides))
        last = key
        _add_rows(tables[-1], block, columns, lanes if len(lanes) > 1 else [])
    return [table.finish() for table in tables if any(column.heading for column in table.columns)]


def _found(sheet: Sheet, columns: Sequence[LineColumn]) -> list[FoundColumn]:
    found = []
    for at, column in enumerate(columns, 1):
        number, place = column.line.number, column.line.label.place
        hidden = number in sheet.hidden_rows
        found.append(FoundColumn(at, column.heading, place, f"row {number}", column.group, hidden=hidden))
    return found


def _add_rows(table: FoundTable, block: list[LabelledLine], columns: list[LineColumn], lanes: list[int]) -> None:
    cause = next(line for line in block if line.meaning.field == "cause")
    causes = max((len(column.cells) for column in columns), default=0)
    for nth in range(causes):
        name = f"column {column_letters(lanes[nth])}" if lanes else f"row {cause.number}"
        cells = {at: cell for at, column in enumerate(columns, 1) if (cell := column.cells[nth])}
        table.rows.append(FoundRow(name, cause.number, cells, bool(lanes) and lanes[nth] in table.sheet.hidden_columns))
    if causes > 1 and not lanes and any(line.meaning.field in FACTORS for line in block):
        table.doubts.append(LayoutDoubt(cause.label.place, _SHARED_LAYERS))
