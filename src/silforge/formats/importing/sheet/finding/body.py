"""Sorts the rows around and under a header: scenarios, totals, labelled values, banners, footnotes and sign-offs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.finding.header import is_banner
from silforge.formats.importing.sheet.finding.labels import (
    BANNER,
    OF_FIGURES,
    OF_SECTIONS,
    Labelled,
    is_sign_off,
    labelled_in,
    split_label,
    unnumbered,
)
from silforge.formats.importing.sheet.finding.table import FoundRow, KnownHeadings, LayoutDoubt, own_cells, texts_of
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import TOTAL_ROW
from silforge.formats.spreadsheet.cells import Cell, Sheet

FOOTER = re.compile(r"\b(confidential|page \d|printed|exported|generated|end of|continued|cont'?d)\b|©", re.IGNORECASE)

_FOOTNOTE = re.compile(r"(notes?|key|legend|n\.?b\.?)\b ?\d?[:.]|[*#†]|\(\d\) ", re.IGNORECASE)
_SECTION_LABEL = re.compile(r"consequence|node|scenario|event", re.IGNORECASE)
_PLAIN_BANNER = (
    "a row with a text but no frequency is read as the consequence of the rows under it, though it could be a cause "
    'without its figures. Write "Consequence:" before it, or give the cause its figures.'
)
_OTHER_TABLE = (
    "a table without causes stands here, and is not read. If it bears on the scenarios, put it in their rows."
)


@dataclass
class HeadedBlock:
    """The rows under one header."""

    header: list[int]
    cause: int
    rows: list[FoundRow] = field(default_factory=list)


class RowSorter:
    """Gives each block its rows, and keeps what is no scenario."""

    def __init__(self, sheet: Sheet, known: KnownHeadings, gaps: set[int], before_headers: set[int]) -> None:
        """`gaps` are the rows that follow an unusual gap."""
        self._sheet, self._known, self._gaps, self._before_headers = sheet, known, gaps, before_headers
        self.values: list[Labelled] = []
        self.asides: list[Cell] = []
        self.skipped: list[Cell] = []
        self.doubts: list[LayoutDoubt] = []
        self._limit_headings: dict[int, str] = {}
        self._lacks_consequences = self._has_rates = self._has_rows = self._has_plain_banners = False

    def read_top(self, numbers: Sequence[int]) -> None:
        """The rows above the first header."""
        above: dict[int, Cell] = {}
        for number in numbers:
            row = own_cells(self._sheet.rows[number])
            self.asides += row.values()
            if self._are_labels(above):
                found = [Labelled(above[index].text, cell) for index, cell in row.items() if index in above]
            else:
                found = [] if self._are_labels(row) else labelled_in(row, above, self._known)[0]
            signed = bool(row) and is_sign_off(list(row.values()))
            self.values += [replace(e, number=number) for e in found if not signed or self._known.field(e.label)]
            above = row

    def _are_labels(self, row: dict[int, Cell]) -> bool:
        """Whether a row holds only labels, whose values stand under them."""
        fields = [self._known.field(cell.text) for cell in row.values()]
        return len(fields) > 1 and all(fields) and "category" not in fields

    def read_block(self, block: HeadedBlock, numbers: Sequence[int]) -> None:
        """The rows under a header."""
        rows = self._sheet.rows
        headings = [texts_of(rows[number].values()) for number in block.header]
        self._learn_headings(block)
        last = max((n for n in numbers if block.cause in rows[n] and len(own_cells(rows[n])) > 1), default=0)
        above: dict[int, Cell] = {}
        signed = in_other_table = False
        for at, number in enumerate(numbers):
            own = own_cells(rows[number])
            cells = list(own.values())
            if not own or texts_of(rows[number].values()) in headings:
                in_other_table = False
                continue
            signed = is_sign_off(cells) or (signed and len(numbers) - at < 12 and _may_be_names(cells))
            in_other_table = not signed and (self._heads_other_table(cells) if number in self._gaps else in_other_table)
            if signed or in_other_table:
                self.skipped.append(cells[0])
            else:
                self._sort(block, number, own, above, after_table=number > last)
            above = own

    def _learn_headings(self, block: HeadedBlock) -> None:
        cells = [each for number in block.header for each in self._sheet.rows[number].items()]
        fields = [(index, cell.text, self._known.field(cell.text)) for index, cell in cells]
        self._lacks_consequences = all(name not in OF_SECTIONS[:2] for _, _, name in fields)
        self._has_rates = any(name == "frequency" for _, _, name in fields)
        self._limit_headings = {index: text for index, text, name in fields if name == "tolerable"}

    def _heads_other_table(self, cells: list[Cell]) -> bool:
        """Whether a row is the header of a key, or of some other table. If so, that is asked about."""
        if not self._has_rows or len(cells) < 2 or not all(self._known.is_plain(cell.text) for cell in cells):
            return False
        fields = {self._known.field(cell.text) for cell in cells}
        is_key = bool(fields & {"severity", "category"}) and not fields & {"frequency", "layer"}
        self.doubts.append(LayoutDoubt(cells[0].place, _OTHER_TABLE, blocking=not is_key))
        return True

    def _sort(
        self, block: HeadedBlock, number: int, own: dict[int, Cell], above: dict[int, Cell], *, after_table: bool
    ) -> None:
        if self._is_total(own, block):
            block.rows.append(FoundRow(f"row {number}", number, own, total=True))
        elif values := self._labelled(own, above) or self._title(number, own, after_table=after_table):
            self.values += [replace(each, number=number) for each in values]
        elif len(own) == 1 and self._is_footnote(number, next(iter(own.values())), after_table=after_table):
            self.asides += own.values()
            self.skipped += own.values()
        else:
            hidden, apart = number in self._sheet.hidden_rows, number in self._gaps and after_table
            block.rows.append(FoundRow(f"row {number}", number, dict(self._sheet.rows[number]), hidden, apart=apart))
            self._has_rows = True

    def _is_total(self, own: dict[int, Cell], block: HeadedBlock) -> bool:
        cells = [own[block.cause]] if block.cause in own else own.values()
        return any(TOTAL_ROW.fullmatch(folded(cell.text)) for cell in cells if len(cell.text) < 60)

    def _labelled(self, own: dict[int, Cell], above: dict[int, Cell]) -> list[Labelled]:
        """The values of a row that is no scenario, but gives a consequence, a limit or a result beside its label."""
        first = next(iter(own.values()))
        if len(own) > 9 or is_figure(first):
            return []
        both = split_label(first, self._known)
        name = self._known.field(both.label if both else unnumbered(first.text))
        if name not in (*OF_FIGURES, *OF_SECTIONS, "severity"):
            return self._more_limits(own, above)
        marked = both is not None or first.text.endswith(":")
        if name in OF_FIGURES:
            could_be_cause = name in ("count", "operations", "verdict") and (
                len(own) > 3 or (len(own) > 2 and not marked)
            )
            return [] if could_be_cause else labelled_in(own, above, self._known)[0]
        return self._all_labelled(own, above) if marked or _SECTION_LABEL.search(first.text) else []

    def _all_labelled(self, own: dict[int, Cell], above: dict[int, Cell]) -> list[Labelled]:
        """The values of some cells, if each has a known label or stands under the heading of the limits."""
        values, others = labelled_in(own, above, self._known)
        for index, cell in own.items():
            if index in self._limit_headings and is_figure(cell) and any(cell is other for other in others):
                values.append(Labelled(self._limit_headings[index], cell))
                others = [other for other in others if other is not cell]
        return values if not others and all(self._known.field(each.label) for each in values) else []

    def _more_limits(self, own: dict[int, Cell], above: dict[int, Cell]) -> list[Labelled]:
        """A line such as "Environment, 1e-4" under one that gives a limit."""
        last = self.values[-1] if self.values else None
        if last and last.cell in above.values() and self._known.field(last.label) == "tolerable":
            first, *others = own.values()
            if self._known.field(first.text) == "category" and others and is_figure(others[0]):
                return labelled_in({0: Cell(first.place, "Tolerable frequency"), **own}, {}, self._known)[0]
        return []

    def _title(self, number: int, own: dict[int, Cell], *, after_table: bool) -> list[Labelled]:
        """A banner, with any limit beside it. One that is not merged is so only if the table starts with one."""
        (index, cell), *rest = own.items()
        row = self._sheet.rows[number]
        if len(rest) > 3 or after_table or is_figure(cell) or _is_note(cell) or next(iter(row)) != index:
            return []
        limits = self._all_labelled(dict(rest), {})
        if len(limits) < bool(rest) or any(self._known.field(each.label) != "tolerable" for each in limits):
            return []
        is_marked = is_banner(row) if not rest else (index + 1 in row and row[index + 1].merged) or len(rest) > 1
        if not is_marked and not self._takes_plain_banner(cell):
            return []
        self.asides.append(cell)
        return [Labelled(BANNER, cell), *limits]

    def _takes_plain_banner(self, cell: Cell) -> bool:
        is_labelled = any(self._known.field(each.label) in OF_SECTIONS[:2] for each in self.values[:50])
        self._has_plain_banners |= self._lacks_consequences and self._has_rates and not (self._has_rows or is_labelled)
        if self._has_plain_banners:
            self.doubts.append(LayoutDoubt(cell.place, _PLAIN_BANNER))
        return self._has_plain_banners

    def _is_footnote(self, number: int, cell: Cell, *, after_table: bool) -> bool:
        row = self._sheet.rows[number]
        if is_banner(row) or any(other.place != cell.place for other in row.values()):
            return is_banner(row)
        is_sentence = cell.text.endswith(".") or cell.text.count(" ") > 8 or FOOTER.search(cell.text)
        stands_off = number in self._gaps and after_table and (number in self._before_headers or is_sentence)
        return bool(stands_off) or _is_note(cell)


def _is_note(cell: Cell) -> bool:
    return bool(_FOOTNOTE.match(cell.text) or (len(cell.text) < 60 and FOOTER.match(cell.text)))


def _may_be_names(cells: Sequence[Cell]) -> bool:
    """Whether a row under a sign-off could be more of it: a few names, roles and dates."""
    return len(cells) <= 5 and all(len(cell.text) <= 40 and not is_figure(cell) for cell in cells)
