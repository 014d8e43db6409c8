"""What a document is made of. All text is plain, and each format escapes it; only a figure's SVG is markup."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from silforge.report.wording.phrases import Phrase, Tone
from silforge.report.wording.words import tone_of, verdict

_MARKS_PORTRAIT, _MARKS_LANDSCAPE = 14, 20


class TableCell(NamedTuple):
    """Text with a smaller line under it. `link` is the key of a section."""

    text: str
    note: str = ""
    tone: Tone = ""
    link: tuple[str, ...] = ()
    columns: int = 1
    rows: int = 1
    turned: bool = False
    """For a head: it reads upwards, over a narrow column."""


Row = Sequence[TableCell | str]


def judged(met: bool | None, why: str = "") -> TableCell:
    """A verdict, in words and in its tone, over its reason."""
    return TableCell(verdict(met), why, tone_of(met))


def cell_of(words: Phrase) -> TableCell:
    """A phrase in its tone."""
    return TableCell(words.text, tone=words.tone)


def see(*key: str) -> TableCell:
    """A section's number, by which a reader of the paper copy finds it."""
    return TableCell("§", link=key)


def _cells(row: Row) -> list[TableCell]:
    return [cell if isinstance(cell, TableCell) else TableCell(cell) for cell in row]


@dataclass
class ReportTable:
    """A numbered table. One without heads is a list of facts, whose first column names each."""

    caption: str
    heads: list[list[TableCell]]
    rows: list[list[TableCell]]
    style: str = ""
    number: str = ""
    widths: Sequence[float] = ()
    """The columns' proportions. Without them, the content decides."""
    kind = "table"

    @property
    def is_boxed(self) -> bool:
        """Whether lines part its columns too."""
        return self.style in ("worksheet", "matrix", "revisions")


def table(caption: str, heads: Sequence[str], rows: Iterable[Row], style: str = "") -> ReportTable | None:
    """A table without the columns that are empty throughout; nothing if it has no rows."""
    body = [_cells(row) for row in rows]
    used = [column for column in range(len(heads)) if any(row[column].text for row in body)]
    head = [TableCell(heads[column]) for column in used]
    return ReportTable(caption, [head], [[row[column] for column in used] for row in body], style) if body else None


def grid(
    caption: str, heads: Sequence[Row], rows: Iterable[Row], style: str, widths: Sequence[float] = ()
) -> ReportTable:
    """A table that keeps all its columns, and whose cells may span several."""
    return ReportTable(caption, [_cells(row) for row in heads], [_cells(row) for row in rows], style, widths=widths)


def matrix(
    caption: str, kept: Sequence[str], columns: Sequence[TableCell | str], rows: Iterable[Row], landscape: bool = False
) -> list[ReportTable]:
    """A table of marks under turned heads, in as many parts as the page's width asks for.

    Each part repeats the columns named in `kept`, and leaves out the rows that have no mark in it.
    """
    body, first, parts = [_cells(row) for row in rows], len(kept), []
    count = math.ceil(len(columns) / (_MARKS_LANDSCAPE if landscape else _MARKS_PORTRAIT))
    for part in range(count):
        start, end = (len(columns) * each // count for each in (part, part + 1))
        heads: list[TableCell | str] = [*kept, *(cell._replace(turned=True) for cell in _cells(columns[start:end]))]
        cut = [[*row[:first], *row[first + start : first + end]] for row in body]
        marked = [row for row in cut if count == 1 or any(cell.text for cell in row[first:])]
        parts.append(grid(caption + f" (part {part + 1} of {count})" * (count > 1), [heads], marked, "matrix"))
    return parts


def facts(pairs: Iterable[tuple[str, TableCell | str | None]]) -> ReportTable:
    """Named values. Those that are empty are left out."""
    return grid("", [], [(name, value) for name, value in pairs if value], "facts", (27, 73))


@dataclass
class Illustration:
    """A numbered drawing."""

    svg: str
    caption: str
    number: str = ""
    kind = "figure"


def picture(svg: str, caption: str) -> Illustration | None:
    """A figure, unless there was nothing to draw."""
    return Illustration(svg, caption) if svg else None


@dataclass
class Text:
    """A paragraph, with an optional bold start."""

    text: str
    lead: str = ""
    tone: Tone = ""
    kind = "text"


Block = ReportTable | Illustration | Text


@dataclass
class Section:
    """A chapter, or a section of one. Its key, such as ("hazard", "fire"), is what links name."""

    key: tuple[str, ...]
    title: str
    blocks: list[Block] = field(default_factory=list)
    sections: list["Section"] = field(default_factory=list)
    tone: Tone = ""
    landscape: bool = False
    """A chapter's holds for its sections too."""
    number: str = ""

    @property
    def level(self) -> int:
        """Once it is numbered: 1 for a chapter, 2 for a section."""
        return self.number.count(".") + 1

    def add(self, *blocks: Block | None) -> "Section":
        """Append the blocks that are there."""
        self.blocks += [block for block in blocks if block is not None]
        return self


def numbered(chapters: Iterable[Section]) -> list[Section]:
    """The chapters and sections that hold something, with numbers on them and on their tables and figures."""
    kept = []
    for chapter in chapters:
        chapter.sections = [section for section in chapter.sections if section.blocks]
        if chapter.blocks or chapter.sections:
            kept.append(chapter)
    counts = {"table": 0, "figure": 0}
    for number, chapter in enumerate(kept, 1):
        chapter.number = str(number)
        for place, section in enumerate(chapter.sections, 1):
            section.number = f"{number}.{place}"
        for block in (block for section in (chapter, *chapter.sections) for block in section.blocks):
            if not isinstance(block, Text) and block.caption:
                counts[block.kind] += 1
                block.number = str(counts[block.kind])
    return kept
