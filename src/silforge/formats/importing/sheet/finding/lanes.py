"""A block with a column for each cause. Such a column is called a lane here, as each row becomes a column."""

from collections.abc import Sequence
from dataclasses import replace

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.finding.lines import (
    MULTIPLIERS,
    OF_HAZARD,
    RATES,
    LabelledLine,
    LineColumn,
    is_unit,
)
from silforge.formats.importing.sheet.finding.table import KnownHeadings
from silforge.formats.importing.sheet.headings import FACTORS, STORED, Meaning
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import TOTAL_ROW
from silforge.formats.spreadsheet.cells import Cell

_NO_LANES = ("notes", "source", "unit", "node", "working", "ignore", "tolerable", *STORED)


def lanes_of(block: Sequence[LabelledLine], known: KnownHeadings) -> list[int]:
    """The columns of the sheet that each hold a cause; fewer than two in a form."""
    cause = next(line for line in block if line.meaning.field == "cause")
    named = [at for at, cell in cause.cells.items() if not cell.merged or at - 1 not in cause.cells]
    figures = {at for line in block if line.meaning.field in RATES for at in _with_figures(line)}
    if len(figures) < 2 and (_with_figures(cause) or len(named) < 2):
        return []
    heads = [cause, *(line for line in block[: block.index(cause)] if len(line.cells) > 1 and not line.meaning.field)]
    return sorted({*named, *figures} - {at for line in heads for at in _no_lanes(line, known)})


def _with_figures(line: LabelledLine) -> list[int]:
    return [at for at, cell in line.cells.items() if is_figure(cell) and not cell.merged]


def _no_lanes(line: LabelledLine, known: KnownHeadings) -> list[int]:
    """The columns that a row heads as units, totals, remarks or the like."""
    meanings = {at: known.meaning(cell.text) or Meaning() for at, cell in line.cells.items()}
    totals = [at for at, cell in line.cells.items() if TOTAL_ROW.fullmatch(folded(cell.text))]
    return totals + [at for at, each in meanings.items() if each.field in _NO_LANES or (each.part and not each.field)]


def lane_columns(block: Sequence[LabelledLine], lanes: list[int]) -> list[LineColumn]:
    """A column for each row of the block."""
    columns: list[LineColumn] = []
    section, past_cause = "", False
    for line in block:
        if not line.cells or line.meaning.of_scenario:
            section = line.heading if line.names_a_kind and not line.cells else ""
        if line.cells:
            unit = next((cell.text for at, cell in line.cells.items() if at not in lanes and is_unit(cell)), "")
            heading = f"{line.heading or ('' if past_cause else 'Reference')} {unit}".strip()
            columns += _name_beside(line, lanes, heading)
            columns.append(LineColumn(heading, line, _cells(line, lanes, past_cause), line.group or section))
            past_cause = past_cause or line.meaning.field == "cause"
    return columns


def _cells(line: LabelledLine, lanes: list[int], past_cause: bool) -> list[Cell | None]:
    """A row's cell for each cause. Its only value may be that of them all, and may stand beside the lanes."""
    cells = [line.cells.get(lane) for lane in lanes]
    beside = [cell for cell in line.cells.values() if not is_unit(cell)]
    filled = [cell for cell in cells if cell] or sorted(beside, key=lambda cell: not is_figure(cell))[:1]
    for_all = line.meaning.field in (*OF_HAZARD, *STORED) or (not past_cause and line.meaning.field in MULTIPLIERS)
    if len(filled) == 1 and for_all:
        return [replace(filled[0], merged=nth > 0) for nth in range(len(lanes))]
    is_stray = filled and not any(cells) and (is_figure(filled[0]) or line.meaning.field not in FACTORS)
    return (
        [replace(filled[0], doubt="it stands beside the causes, and is taken for all")] * len(lanes)
        if is_stray
        else cells
    )


def _name_beside(line: LabelledLine, lanes: list[int], heading: str) -> list[LineColumn]:
    """A layer's name between its label and its figures, for each cause that has a figure."""
    names = [cell for at, cell in line.cells.items() if at < lanes[0] and not is_figure(cell) and not is_unit(cell)]
    if not names or line.meaning.field not in FACTORS:
        return []
    name = replace(names[0], value=" ".join(cell.text for cell in names))
    return [LineColumn(f"{heading} description", line, [name if lane in line.cells else None for lane in lanes])]
