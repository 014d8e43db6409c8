"""Tables with their headings across the top: a row for each cause, in one block or in several."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.finding.body import FOOTER, HeadedBlock, RowSorter
from silforge.formats.importing.sheet.finding.header import has_groups, headed_columns, is_numbering
from silforge.formats.importing.sheet.finding.labels import BANNER, OF_SECTIONS, Labelled, split_label, spread
from silforge.formats.importing.sheet.finding.table import (
    MAX_COLUMNS,
    FoundColumn,
    FoundTable,
    KnownHeadings,
    own_cells,
    texts_of,
)
from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.study.errors import refusal

_OUTSIDE = 20_000
"""The first index of the columns that stand outside the table: beyond any of a sheet."""


class TablesAcross:
    """The tables under the headers of one sheet, with what stands outside them as further columns."""

    def __init__(self, sheet: Sheet, blocks: Sequence[HeadedBlock], known: KnownHeadings) -> None:
        self._sheet, self._blocks, self._known = sheet, blocks, known
        self._numbers = list(sheet.rows)
        self._gaps = self._unusual_gaps()
        self._at = {number: at for at, number in enumerate(self._numbers)}
        self._add_groups()
        self._header_tops = {block.header[0] for block in blocks}
        before_headers = {above for above, number in pairwise(self._numbers) if number in self._header_tops}
        self._sorter = RowSorter(sheet, known, self._gaps, before_headers)

    def tables(self) -> list[FoundTable]:
        """A table for each header. Blocks in a run with the same header are one table."""
        self._sorter.read_top(self._numbers[: self._at[self._blocks[0].header[0]]])
        ends = [self._at[block.header[0]] for block in self._blocks[1:]] + [len(self._numbers)]
        for block, end in zip(self._blocks, ends, strict=True):
            self._sorter.read_block(block, self._numbers[self._at[block.header[-1]] + 1 : end])
        self._titles_as_banners()
        outside = self._outside_columns()
        tables = [self._table(list(blocks), outside) for _, blocks in groupby(self._blocks, key=self._headings)]
        tables = [table for table in tables if table.rows] or tables[:1]
        tables[0].skipped, tables[0].doubts = self._sorter.skipped, self._sorter.doubts
        return tables

    def _headings(self, block: HeadedBlock) -> object:
        rows = (self._sheet.rows[number] for number in block.header)
        return [(*row, *texts_of(row.values())) for row in rows]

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

    def _titles_as_banners(self) -> None:
        """Where every one of several blocks has a title of its own above its header, those titles are banners."""
        titles = []
        for block in self._blocks:
            at = self._at[block.header[0]]
            number = self._numbers[at - 1] if at else 0
            own = list(own_cells(self._sheet.rows.get(number, {})).values())
            if len(own) != 1 or FOOTER.search(own[0].text) or split_label(own[0], self._known):
                return
            titles.append(Labelled(BANNER, own[0], number))
        if len(titles) > 1:
            self._sorter.values += titles
            cells = {id(title.cell) for title in titles}
            self._sorter.skipped = [cell for cell in self._sorter.skipped if id(cell) not in cells]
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
        for value in sorted(self._sorter.values, key=lambda value: value.number):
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
        return FoundTable(self._sheet, "rows", columns, rows, self._sorter.asides).finish()
