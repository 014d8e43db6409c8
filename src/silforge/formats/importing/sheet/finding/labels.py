"""Values that stand above, between or under a table's rows, each beside its label, and the rows for which they hold."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.importing.sheet.finding.table import KnownHeadings
from silforge.formats.importing.sheet.headings import STORED
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import known_dimension, split_unit
from silforge.formats.spreadsheet.cells import Cell

BANNER = "Banner"
"""The heading of the titles that stand alone between the rows."""
OF_FIGURES = ("tolerable", "count", "operations", "working", *STORED)
OF_SECTIONS = ("consequence", "scenario", "node")

_LABELLED = re.compile(r"(?P<label>[^:=\n]{2,70}?) ?(?:[:=]| [-–—] )\s*(?P<value>\S.*)", re.DOTALL)
_THEN_FIGURE = re.compile(r"(?P<label>\D{3,70}?)(?: is| of)? (?P<value>[<≤]? ?\d.{0,30})")
_NUMBERED = re.compile(r" ?(?:no\.? ?|#)?\d[\d.]*[a-z]?$", re.IGNORECASE)
_SIGNED = (
    "(prepared|checked|approved|reviewed|verified|authori[sz]ed|issued|compiled|completed|signed|recorded|facilitated"
    "|accepted|performed|originated)"
)
_SIGNATORY = (
    "signatures?|sign[- ]?off|approvals?|date|name|(lopa |study )?(team|leader|chair(man)?|facilitator)( members)?"
    "|scribe|attendees|author|reviewer|checker|approver|rev(ision)?"
)
_SIGN_OFF = re.compile(rf"{_SIGNED}( off)? by\b.*|({_SIGNED}|{_SIGNATORY}) ?:.*")
_BARE_SIGN_OFF = re.compile(f"{_SIGNED}|{_SIGNATORY}")


@dataclass(frozen=True)
class Labelled:
    """A value with its label, and the number of its row."""

    label: str
    cell: Cell
    number: int = 0


def unnumbered(label: str) -> str:
    """A label such as "Node 2:" without its number and its colon."""
    return _NUMBERED.sub("", one_line(label).rstrip(": ")) or label


def is_sign_off(cells: Sequence[Cell]) -> bool:
    """Whether a row says who made or approved the sheet."""
    first, figures = folded(cells[0].text[:200]), [cell for cell in cells if is_figure(cell)]
    if any(re.search(r"^\W*0?[.,]\d|e ?-|/|%| in ", cell.text.lower()) for cell in figures):
        return False  # it has a frequency or a PFD, so it is a cause that is worded like one
    if _BARE_SIGN_OFF.fullmatch(first):
        return len(cells) <= 4 and not figures
    return bool(_SIGN_OFF.fullmatch(first)) and not re.search(r" by [a-z]{2}", cells[0].text)


def split_label(cell: Cell, known: KnownHeadings) -> Labelled | None:
    """The label and the value of a cell that holds both: "Consequence: Fire", "TMEL 1e-5"."""
    if not isinstance(cell.value, str) or cell.date or len(cell.value) > 1000:
        return None
    for pattern in (_LABELLED, _THEN_FIGURE):
        if found := pattern.fullmatch(cell.value):
            label, value = unnumbered(found["label"]), replace(cell, value=found["value"])
            field = known.field(label)
            if field == "node":
                return Labelled(label, cell)  # its number may be all that tells it from the next
            if field in OF_FIGURES or (pattern is _LABELLED and (field or is_figure(value))):
                return Labelled(label, value)
    return None


def labelled_in(
    row: Mapping[int, Cell], above: Mapping[int, Cell], known: KnownHeadings
) -> tuple[list[Labelled], list[Cell]]:
    """The labelled values of a row, and its other cells. The row `above` may name a category over each figure."""
    found: list[Labelled] = []
    others: list[Cell] = []
    cells, at = list(row.items()), 0
    while at < len(cells):
        cell, at = cells[at][1], at + 1
        if both := split_label(cell, known):
            found.append(both)
        elif at == len(cells) or is_figure(cell):
            others.append(cell)
        elif known.field(label := unnumbered(cell.text)) in OF_FIGURES:
            end = next((n for n in range(at + 1, len(cells)) if _is_label(cells[n][1], known)), len(cells))
            found += _figures(label, cells[at:end], above)
            at = end
        elif known.field(label) or cell.text.endswith(":") or is_figure(cells[at][1]):
            value = cells[at][1]
            is_node = known.field(label) == "node" and label != cell.text.rstrip(": ")
            found.append(Labelled(label, replace(value, value=f"{cell.text} {value.text}") if is_node else value))
            at += 1
        else:
            others.append(cell)
    return found, others


def _is_label(cell: Cell, known: KnownHeadings) -> bool:
    if is_figure(cell) or known_dimension(cell.text) or not split_unit(cell.text[:60])[0].strip("()"):
        return False
    return cell.text.endswith(":") or known.field(cell.text) in (*OF_FIGURES, *OF_SECTIONS, "severity")


def _figures(label: str, cells: list[tuple[int, Cell]], above: Mapping[int, Cell]) -> Iterator[Labelled]:
    """The figures after a label, each with the category and the unit that stand beside it."""
    figures = [at for at, (_, cell) in enumerate(cells) if is_figure(cell) or cell.problem or cell.date]
    units = [cell.text for _, cell in cells if not is_figure(cell) and split_unit(cell.text[:60])[1]]
    for at in figures or [len(cells) - 1]:
        index, cell = cells[at]
        beside = [cells[at - 1][1].text if at else "", above[index].text if index in above else ""]
        dimension = next(filter(None, map(known_dimension, beside)), "")
        unit = units[0] if figures and units and len(units[0]) < 20 else ""
        yield Labelled(" ".join(filter(None, [label, dimension, unit])), cell)


def spread(values: Sequence[Labelled], rows: Sequence[int], stops: Sequence[int], *, leads: bool) -> list[list[Cell]]:
    """For each of the rows, the values of one label that hold for it.

    Values hold for the rows after them if the first stands above all rows, and for the rows before them if the last
    stands under all. Otherwise they do the first if the label `leads`. None reaches past a row among the `stops`,
    unless it is the only one and stands above them all.
    """
    gaps: dict[int, list[Labelled]] = {}
    for value in values:
        gaps.setdefault(bisect_left(rows, value.number), []).append(value)
    places = sorted(gaps)
    first_stop = {bisect_left(rows, stop): stop for stop in reversed(stops)}
    for_all = places == [0] and not (stops and stops[0] <= values[0].number)
    edges = sorted({0, len(rows), *places, *(() if for_all else first_stop)})
    held: list[list[Cell]] = [[] for _ in rows]
    for at, here in gaps.items():
        for value in here[:10]:
            under_stop = first_stop.get(at, value.number + 1) <= value.number
            forward = at < len(rows) and (places[0] == 0 or (places[-1] < len(rows) and (leads or under_stop)))
            span = (at, edges[bisect_right(edges, at)]) if forward else (edges[bisect_left(edges, at) - 1], at)
            for cells in held[slice(*span)]:
                if len(cells) < 10 and all(cell.text != value.cell.text for cell in cells):
                    cells.append(value.cell)
    return held
