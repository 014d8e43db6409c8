"""Tables with their headings across the top: a row for each cause, in one block or in several."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.finding.header import has_groups, headed_columns, is_banner, is_numbering
from silforge.formats.importing.sheet.finding.labels import (
    BANNER,
    OF_FIGURES,
    OF_SECTIONS,
    Labelled,
    is_sign_off,
    labelled_in,
    split_label,
    spread,
    unnumbered,
)
from silforge.formats.importing.sheet.finding.table import (
    MAX_COLUMNS,
    FoundColumn,
    FoundRow,
    FoundTable,
    KnownHeadings,
    own_cells,
    texts_of,
)
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import TOTAL_ROW
from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.study.errors import refusal

_FOOTNOTE = re.compile(r"(notes?|key|legend|n\.?b\.?)\b ?\d?[:.]|[*#†]|\(\d\) ", re.IGNORECASE)
_FOOTER = re.compile(r"\b(confidential|page \d|printed|exported|generated|end of|continued|cont'?d)\b|©", re.IGNORECASE)
_SECTION_LABEL = re.compile(r"consequence|node|scenario|event", re.IGNORECASE)
_PLAIN_BANNER = (
    "a row with one cell of text is read as the consequence of the rows under it, though it could be a cause without "
    'its figures. Write "Consequence:" before it, or give the cause its figures.'
)
_OUTSIDE = 20_000
"""The first index of the columns that stand outside the table: beyond any of a sheet."""


@dataclass
class HeadedBlock:
    """The rows under one header."""

    header: list[int]
    cause: int
    rows: list[FoundRow] = field(default_factory=list)


class TablesAcross:
    """Sorts the rows of a sheet into headers, scenarios, labelled values and asides."""

    def __init__(self, sheet: Sheet, blocks: Sequence[HeadedBlock], known: KnownHeadings) -> None:
        self._sheet, self._blocks, self._known = sheet, blocks, known
        self._numbers = list(sheet.rows)
        self._values: list[Labelled] = []
        self._asides: list[Cell] = []
        self._skipped: list[Cell] = []
        self._doubts: list[tuple[str, str]] = []
        self._has_plain_banners = False
        self._gaps = self._unusual_gaps()
        self._at = {number: at for at, number in enumerate(self._numbers)}
        self._add_groups()
        self._header_tops = {block.header[0] for block in blocks}

    def tables(self) -> list[FoundTable]:
        """A table for each header. Blocks with the same header are one table."""
        self._read_top(self._numbers[: self._at[self._blocks[0].header[0]]])
        ends = [self._at[block.header[0]] for block in self._blocks[1:]] + [len(self._numbers)]
        for block, end in zip(self._blocks, ends, strict=True):
            self._read_block(block, self._numbers[self._at[block.header[-1]] + 1 : end])
        self._titles_as_banners()
        outside = self._outside_columns()
        alike: dict[object, list[HeadedBlock]] = {}
        for block in self._blocks:
            rows = (self._sheet.rows[number] for number in block.header)
            alike.setdefault(tuple((*row, *texts_of(row.values())) for row in rows), []).append(block)
        tables = [self._table(blocks, outside) for blocks in alike.values()]
        tables = [table for table in tables if table.rows] or tables[:1]
        tables[0].skipped, tables[0].doubts = self._skipped, self._doubts[1:]
        return tables

    def _unusual_gaps(self) -> set[int]:
        """The rows that have more empty rows above them than is usual in the sheet."""
        gaps = {}
        for above, number in pairwise(self._numbers):
            cells = () if self._sheet.name else self._sheet.rows[above].values()
            gaps[number] = number - above - sum(cell.text.count("\n") for cell in cells)
        usual = min(gaps.values(), default=1)
        return {number for number, gap in gaps.items() if gap > usual}

    def _add_groups(self) -> None:
        rows, floor, first = self._sheet.rows, 0, None
        for block in self._blocks:
            at = self._at[top := block.header[0]]
            above = [n for n in self._numbers[max(at - 2, floor) : at] if not is_numbering(rows[n])]
            strictly = block is not self._blocks[0] or top in self._gaps
            texts = texts_of(rows[above[-1]].values()) if above else None
            if above and (texts == first or has_groups(self._sheet, above[-1], top, self._known, strictly=strictly)):
                block.header[:0] = self._numbers[self._at[above[-1]] : at]
                first = first or texts
            floor = self._at[block.header[-1]] + 1

    def _read_top(self, numbers: Sequence[int]) -> None:
        above: dict[int, Cell] = {}
        for number in numbers:
            row = own_cells(self._sheet.rows[number])
            self._asides += row.values()
            if self._are_labels(above):
                found = [Labelled(above[index].text, cell) for index, cell in row.items() if index in above]
            else:
                found = [] if self._are_labels(row) else labelled_in(row, above, self._known)[0]
            signed = bool(row) and is_sign_off(list(row.values()))
            self._values += [replace(e, number=number) for e in found if not signed or self._known.field(e.label)]
            above = row

    def _are_labels(self, row: dict[int, Cell]) -> bool:
        """Whether a row holds only labels, whose values stand under them."""
        fields = [self._known.field(cell.text) for cell in row.values()]
        return len(fields) > 1 and all(fields) and "category" not in fields

    def _read_block(self, block: HeadedBlock, numbers: Sequence[int]) -> None:
        rows = self._sheet.rows
        headings = [texts_of(rows[number].values()) for number in block.header]
        last = max((n for n in numbers if block.cause in rows[n] and len(own_cells(rows[n])) > 1), default=0)
        above: dict[int, Cell] = {}
        signed = False
        self._has_plain_banners = self._has_plain_banners or self._starts_with_banner(block, numbers)
        for at, number in enumerate(numbers):
            own = own_cells(rows[number])
            cells = list(own.values())
            if not own or texts_of(rows[number].values()) in headings:
                continue
            signed = is_sign_off(cells) or (signed and len(numbers) - at < 12 and _may_be_names(cells))
            if signed:
                self._skipped.append(cells[0])
            elif self._is_total(own, block):
                block.rows.append(FoundRow(f"row {number}", number, own, total=True))
            elif values := self._labelled(own, above):
                self._values += [replace(each, number=number) for each in values]
            elif len(own) > 1 or not self._is_title(number, cells[0], after_table=number > last):
                hidden, apart = number in self._sheet.hidden_rows, number in self._gaps and number > last
                block.rows.append(FoundRow(f"row {number}", number, dict(rows[number]), hidden, apart=apart))
            above = own

    def _starts_with_banner(self, block: HeadedBlock, numbers: Sequence[int]) -> bool:
        """Whether a table without a column of consequences starts with a row of one cell, over a row with figures."""
        rows = self._sheet.rows
        fields = {self._known.field(cell.text) for number in block.header for cell in rows[number].values()}
        if len(numbers) < 2 or len(rows[numbers[0]]) > 1 or fields & {"consequence", "scenario"}:
            return False
        (cell,) = rows[numbers[0]].values()
        return not split_label(cell, self._known) and any(map(is_figure, rows[numbers[1]].values()))

    def _is_total(self, own: dict[int, Cell], block: HeadedBlock) -> bool:
        cells = [own[block.cause]] if block.cause in own else own.values()
        return any(TOTAL_ROW.fullmatch(folded(cell.text)) for cell in cells if len(cell.text) < 60)

    def _labelled(self, own: dict[int, Cell], above: dict[int, Cell]) -> list[Labelled]:
        """The values of a row that is no scenario, but gives a consequence, a limit or a result beside its label."""
        first = next(iter(own.values()))
        if len(own) > 9 or is_figure(first):
            return []
        both = split_label(first, self._known)
        field = self._known.field(both.label if both else unnumbered(first.text))
        if field not in (*OF_FIGURES, *OF_SECTIONS, "severity"):
            return self._more_limits(own, above)
        values, others = labelled_in(own, above, self._known)
        marked = both is not None or first.text.endswith(":")
        if field in ("count", "operations"):
            return values if marked or len(own) == 2 else []
        if field in OF_FIGURES:
            return values
        known = all(self._known.field(each.label) for each in values)
        return values if known and not others and (marked or _SECTION_LABEL.search(first.text)) else []

    def _more_limits(self, own: dict[int, Cell], above: dict[int, Cell]) -> list[Labelled]:
        """A line such as "Environment, 1e-4" under one that gives a limit."""
        last = self._values[-1] if self._values else None
        if last and last.cell in above.values() and self._known.field(last.label) == "tolerable":
            first, *others = own.values()
            meaning = self._known.meaning(first.text)
            if meaning and meaning.field == "category" and others and is_figure(others[0]):
                return labelled_in({0: Cell(first.place, "Tolerable frequency"), **own}, {}, self._known)[0]
        return []

    def _is_title(self, number: int, cell: Cell, *, after_table: bool) -> bool:
        """Whether the one cell of a row is a banner or a footnote. If so, it is set aside."""
        merged, at = is_banner(self._sheet.rows[number]), self._at[number]
        if any(other.place != cell.place for other in self._sheet.rows[number].values()):
            return False
        before_header = at + 1 < len(self._numbers) and self._numbers[at + 1] in self._header_tops
        is_sentence = cell.text.endswith(".") or cell.text.count(" ") > 8 or _FOOTER.search(cell.text)
        stands_off = number in self._gaps and after_table and (before_header or is_sentence)
        is_note = _FOOTNOTE.match(cell.text) or (len(cell.text) < 60 and _FOOTER.match(cell.text))
        if not (merged or stands_off or is_note):
            if not self._has_plain_banners or after_table:
                return False
            self._doubts.append((cell.place, _PLAIN_BANNER))
        self._asides.append(cell)
        if is_note or after_table:
            self._skipped.append(cell)
        else:
            self._values.append(Labelled(BANNER, cell, number))
        return True

    def _titles_as_banners(self) -> None:
        """Where every one of several blocks has a title of its own above its header, those titles are banners."""
        titles = []
        for block in self._blocks:
            at = self._at[block.header[0]]
            number = self._numbers[at - 1] if at else 0
            own = list(own_cells(self._sheet.rows.get(number, {})).values())
            if len(own) != 1 or _FOOTER.search(own[0].text) or split_label(own[0], self._known):
                return
            titles.append(Labelled(BANNER, own[0], number))
        if len(titles) > 1:
            self._values += titles
            self._skipped = [cell for cell in self._skipped if all(cell is not title.cell for title in titles)]
            numbers = {title.number for title in titles}
            for block in self._blocks:
                block.rows = [row for row in block.rows if row.number not in numbers]

    def _outside_columns(self) -> list[FoundColumn]:
        """A column for each label, whose values are put into the rows for which they hold."""
        rows = [row for block in self._blocks for row in block.rows if not row.total]
        numbers = [row.number for row in rows]
        columns, indexes = [], count(_OUTSIDE)
        for values, held in self._spread_values(numbers) if rows else ():
            for nth in range(max(map(len, held))):
                first, index = values[min(nth, len(values) - 1)], next(indexes)
                columns.append(FoundColumn(index, first.label, first.cell.place, f"row {first.number}", outside=True))
                for row, cells in zip(rows, held, strict=True):
                    row.cells |= {index: cells[nth]} if nth < len(cells) else {}
        return columns

    def _spread_values(self, numbers: list[int]) -> Iterator[tuple[list[Labelled], list[list[Cell]]]]:
        """For each label: its values, and those of them that hold for each row."""
        by_label: dict[str, list[Labelled]] = {}
        for value in sorted(self._values, key=lambda value: value.number):
            by_label.setdefault(folded(value.label), []).append(value)
        if len(by_label) > MAX_COLUMNS:
            raise refusal(self._sheet.place(1), f"over {MAX_COLUMNS} labels stand outside the table. Move them away.")
        fields = {key: self._known.field(values[0].label) for key, values in by_label.items()}
        sections = [key for key in by_label if fields[key] in OF_SECTIONS[:2]] or [folded(BANNER)]
        stops = {value.number for key in sections for value in by_label.get(key, ())}
        for key, values in by_label.items():
            leads = fields[key] in OF_SECTIONS or key == folded(BANNER)
            several = self._header_tops if len({value.number for value in values}) > 1 else set()
            yield values, spread(values, numbers, [] if leads else sorted(stops | several), leads=leads)

    def _table(self, blocks: list[HeadedBlock], outside: list[FoundColumn]) -> FoundTable:
        rows = [row for block in blocks for row in block.rows]
        filled = {index for row in rows for index in row.cells}
        columns = headed_columns(self._sheet, blocks[0].header, {index for index in filled if index < _OUTSIDE})
        columns += [replace(column, cells=[]) for column in outside if column.index in filled]
        return FoundTable(self._sheet, "rows", columns, rows, self._asides).finish()


def _may_be_names(cells: Sequence[Cell]) -> bool:
    """Whether a row under a sign-off could be more of it: a few names, roles and dates."""
    return len(cells) <= 5 and all(len(cell.text) <= 40 and not is_figure(cell) for cell in cells)
