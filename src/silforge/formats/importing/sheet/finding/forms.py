"""A block that is the form of one scenario: each line has a label, and a text, a figure or both."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from silforge.formats.importing.scenarios import one_line
from silforge.formats.importing.sheet.finding.lines import MULTIPLIERS, RATES, LabelledLine, LineColumn, is_unit
from silforge.formats.importing.sheet.finding.table import KnownHeadings
from silforge.formats.importing.sheet.headings import FACTORS, MEASURES, STORED, Meaning
from silforge.formats.importing.sheet.texts import is_answer, is_figure, is_open, says_nothing
from silforge.formats.importing.sheet.words import heading_unit, known_dimension, words_of
from silforge.formats.spreadsheet.cells import Cell

_OF_CAUSE = ("cause", *RATES, *MULTIPLIERS)
_OF_FIGURES = ("tolerable", "working", *RATES, *MULTIPLIERS, *STORED)


class FormReader:
    """Makes a column of each value in a form. A line without a label has that of the line above."""

    def __init__(self, known: KnownHeadings) -> None:
        self._known = known
        self._over: dict[int, str] = {}
        """The form's own column headings, such as Description and Probability."""
        self._section: LabelledLine | None = None
        """A label such as "Protection layers" on a line of its own, under which the layers are listed."""

    def columns(self, block: Sequence[LabelledLine]) -> list[LineColumn]:
        entries: list[LineColumn] = []
        of_causes: dict[str, LineColumn] = {}
        for whole in self._labelled(block):
            for line in self._pairs(whole):
                for heading, group, cell in self._values(line):
                    if line.meaning.field not in _OF_CAUSE:
                        entries.append(LineColumn(heading, line, [cell], group))
                        continue
                    if heading not in of_causes:
                        entries.append(of_causes.setdefault(heading, LineColumn(heading, line, [], group)))
                    cells = of_causes[heading].cells
                    named = max(len(each.cells) for each in of_causes.values())
                    cells += [None] * (named - len(cells) - 1) + [cell]
        causes = max((len(entry.cells) for entry in entries), default=0)
        for entry in entries:
            own = entry.line.meaning.field in ("cause", *RATES)
            entry.cells += [None if own else entry.cells[-1]] * (causes - len(entry.cells))
        return entries

    def _labelled(self, block: Sequence[LabelledLine]) -> Iterator[LabelledLine]:
        """The lines that hold values, each under the label that it belongs to."""
        above: LabelledLine | None = None
        for line in block:
            if self._section and _ends_section(self._section, line):
                self._section = None
            if self._is_subheader(line):
                self._over = {at: one_line(cell.text) for at, cell in line.cells.items()}
                line = replace(line, cells={})
            if line.names_a_kind and not line.cells:
                self._section = line
            elif self._section and line.label.text and not (line.meaning.part and not line.meaning.field):
                yield replace(self._section, number=line.number, cells={0: line.label, **line.cells})
                continue
            if not line.label.text and above:
                line = replace(above, number=line.number, cells=line.cells)
            above = line
            if line.cells:
                yield line

    def _is_subheader(self, line: LabelledLine) -> bool:
        meanings = [self._known.meaning(cell.text) for cell in line.cells.values() if words_of(cell.text)]
        plain = [m for m in meanings if m and (not m.field or m.field in ("frequency", "notes", "source", "unit"))]
        enough = len(line.cells) > 1 or not line.meaning.of_scenario
        return enough and 2 * len(plain) > len(meanings) and not any(map(is_figure, line.cells.values()))

    def _pairs(self, line: LabelledLine) -> Iterator[LabelledLine]:
        """A line may hold several labels, each with its value."""
        cells = [(at, cell) for at, cell in line.cells.items() if not cell.merged or at - 1 not in line.cells]
        current = replace(line, cells={})
        for nth, (at, cell) in enumerate(cells):
            if current.cells and nth + 1 < len(cells) and self._is_label(cell):
                yield current
                current = LabelledLine(line.number, cell, {}, meaning=self._known.meaning(cell.text) or Meaning())
            else:
                current.cells[at] = cell
        yield current

    def _is_label(self, cell: Cell) -> bool:
        meaning = self._known.meaning(cell.text) or Meaning()
        is_heading = (meaning.of_scenario or meaning.part) and meaning.field not in ("category", "rank")
        return cell.text.endswith(":") or (bool(is_heading) and not is_answer(cell))

    def _values(self, line: LabelledLine) -> Iterator[tuple[str, str, Cell]]:
        """The heading, the group and the cell of each value of a line."""
        label, meaning = line.heading, line.meaning
        unit = next((f" {cell.text}" for cell in line.cells.values() if is_unit(cell)), "")
        cells = {at: cell for at, cell in line.cells.items() if not is_unit(cell)}
        is_measure = meaning.field in _OF_FIGURES or meaning.part in MEASURES
        text = next((at for at in cells if not self._is_figure(at, cells[at])), None)
        for at, cell in cells.items():
            over = self._over.get(at, "")
            if at == text and not (is_measure and len(cells) > 1):
                yield label + (unit if is_measure else ""), line.group, cell
            elif at == text:
                yield from () if known_dimension(cell.text) else [(f"{label} description", line.group, cell)]
            elif not self._is_figure(at, cell) and not _stands_for_figure(cell):
                yield over or "Beside it", "", cell
            else:
                dimension = known_dimension(cells[text].text if text is not None else over)
                yield _figure_heading(line, over, dimension, named=text is not None) + unit, line.group, cell

    def _is_figure(self, at: int, cell: Cell) -> bool:
        over = self._known.meaning(self._over.get(at, "")) or Meaning()
        return is_figure(cell) or bool(cell.problem) or over.field == "frequency" or over.part in MEASURES


def _ends_section(section: LabelledLine, line: LabelledLine) -> bool:
    """Whether a line is no more of the list under a label such as "Protection layers"."""
    meaning, over = line.meaning, section.meaning
    if meaning.of_scenario or line.names_a_kind or re.search(r"\bIPL ?\d", line.label.text):
        return True
    is_other_kind = meaning.field not in ("", over.field) and over.field != "uncredited" and not over.planned
    return is_other_kind or (line.follows_gap and not meaning.field)


def _stands_for_figure(cell: Cell) -> bool:
    return (says_nothing(cell) and not is_answer(cell)) or is_open(cell)


def _figure_heading(line: LabelledLine, over: str, dimension: str, *, named: bool) -> str:
    """The heading of a figure in a form, from its label and from the heading `over` it."""
    label, meaning = line.heading, line.meaning
    if meaning.field in _OF_FIGURES or meaning.part in MEASURES:
        unit = re.search(r"[(\[].*[)\]]|(/|\bper ).*", over) if heading_unit(over)[1] else None
        return " ".join(filter(None, [label, dimension if meaning.field == "tolerable" else "", unit and unit[0]]))
    if meaning.field == "cause":
        return f"{label} {over if words_of(over) else f'frequency {over}'}".strip()
    if meaning.field in FACTORS:
        return f"{label} {over if words_of(over) else 'probability'}" if named or over else label
    return f"{label} {over or 'figure'}" if named or (over and not meaning.field) else label
