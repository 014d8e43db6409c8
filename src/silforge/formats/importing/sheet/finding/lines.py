"""The rows of a sheet whose labels run down the side, and the blocks that they form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.importing.sheet.finding.labels import is_sign_off, split_label, unnumbered
from silforge.formats.importing.sheet.finding.table import KnownHeadings
from silforge.formats.importing.sheet.headings import FACTORS, STORED, Meaning
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import split_unit
from silforge.formats.spreadsheet.cells import Cell, Sheet

OF_HAZARD = ("scenario", "node", "equipment", "deviation", "consequence", "dimension", "severity", "tolerable")
RATES = ("frequency", "years", "chance")
MULTIPLIERS = ("count", "operations")


@dataclass
class LabelledLine:
    """A row of the sheet: its label, which may be empty, and the cells to the right of that."""

    number: int
    label: Cell
    cells: dict[int, Cell]
    group: str = ""
    meaning: Meaning = field(default_factory=Meaning)
    follows_gap: bool = False

    @property
    def heading(self) -> str:
        text = one_line(self.label.text).rstrip(": ")
        return unnumbered(text) if self.meaning.field in ("cause", "scenario") else text

    @property
    def names_a_kind(self) -> bool:
        """Whether its label is a kind of factor, such as "Conditional modifiers", under which some may be listed."""
        is_kind = self.meaning.generic or self.meaning.field == "enabling"
        return self.meaning.field == "uncredited" or (is_kind and not self.meaning.part)


@dataclass
class LineColumn:
    """What becomes a column: a heading, and its cell for each cause of the block."""

    heading: str
    line: LabelledLine
    cells: list[Cell | None]
    group: str = ""


def is_unit(cell: Cell) -> bool:
    rest, unit = split_unit(cell.text[:60])
    return bool(unit) and not rest.strip("1()[] ")


def labelled_lines(sheet: Sheet, index: int, known: KnownHeadings) -> list[LabelledLine]:
    """The rows of a sheet whose labels stand in this column."""
    lines: list[LabelledLine] = []
    for above, number in pairwise([0, *sheet.rows]):
        line = _line(sheet, number, index, known)
        line.follows_gap = number > above + 1
        if line.label.text and is_sign_off([line.label, *line.cells.values()]):
            is_subheader = sum(known.is_plain(cell.text) for cell in line.cells.values()) == len(line.cells) > 1
            line = LabelledLine(number, Cell(line.label.place), line.cells if is_subheader else {})
        if line.meaning == Meaning(part="name") and lines and lines[-1].meaning.field and not lines[-1].cells:
            line = replace(lines.pop(), number=number, cells=line.cells)  # "Description", under a label of its own
        lines += [line] if line.label.text or line.cells else []
    return lines if any(line.meaning.field == "cause" for line in lines) else list(_with_causes(lines, known))


def _line(sheet: Sheet, number: int, index: int, known: KnownHeadings) -> LabelledLine:
    row = sheet.rows[number]
    left = [cell for at, cell in row.items() if at < index and len(cell.text) > 3 and not is_figure(cell)]
    label = row.get(index) or (left.pop() if left else Cell(sheet.place(number, index)))
    cells = _right_of(row, index, label)
    if not cells and (both := split_label(label, known)):
        label, cells = replace(label, value=both.label), {index + 1: both.cell}
    meaning = known.meaning(label.text) or known.meaning(unnumbered(label.text)) or Meaning()
    group = one_line(left[-1].text) if left and left[-1].text != label.text else ""
    return LabelledLine(number, label, cells, group, meaning)


def _right_of(row: Mapping[int, Cell], index: int, label: Cell) -> dict[int, Cell]:
    return {at: cell for at, cell in row.items() if at > index and not (cell.merged and cell.place == label.place)}


def _with_causes(lines: Sequence[LabelledLine], known: KnownHeadings) -> Iterator[LabelledLine]:
    """Where no label names the causes, the row that reads "Cause 1, Cause 2" does."""
    for line in lines:
        if any(known.field(unnumbered(cell.text)) == "cause" for cell in line.cells.values()):
            yield replace(line, label=replace(line.label, value="Cause"), meaning=Meaning("cause"))
        else:
            yield line


def blocks_of(lines: Sequence[LabelledLine]) -> list[list[LabelledLine]]:
    """The lines of each form, or of each set of columns. A block without a consequence has that of the one before."""
    blocks = list(_split(lines))
    if len(blocks) > 1 and all(line.meaning.field != "cause" for line in blocks[-1]):
        blocks[-2:] = [blocks[-2] + blocks[-1]]
    for before, block in pairwise(blocks):
        own = {line.meaning.field for line in block}
        if not own & {"consequence", "scenario"}:
            block[:0] = [line for line in before if line.meaning.field in set(OF_HAZARD) - own]
    return blocks


def _split(lines: Sequence[LabelledLine]) -> Iterator[list[LabelledLine]]:
    """A block ends where a label that led up to its cause comes again, or a cause follows its layers."""
    block: list[LabelledLine] = []
    leading: set[str] = set()
    has_cause = has_more = False
    for line in lines:
        name, key = line.meaning.field, folded(line.heading)
        if has_cause and line.cells and not line.label.merged and (key in leading or (name == "cause" and has_more)):
            yield block
            block, has_cause, has_more = [], False, False
        block.append(line)
        if not has_cause and name in ("reference", *OF_HAZARD):
            leading.add(key)
        if has_cause and (line.cells if name in (*FACTORS, *STORED) else sum(map(is_figure, line.cells.values())) > 1):
            has_more = True
        has_cause = has_cause or name == "cause"
    yield block
