"""A document laid out for A4, as far as the PDF and the Word file are alike. Lengths are in points.

Each format breaks its own pages. This says what must stay together, and where a new page starts.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from silforge.report.document.blocks import Block, Illustration, ReportTable, Section, Text
from silforge.report.document.columns import column_widths, notes_fit_beside, row_heights, text_height, turned_height
from silforge.report.document.publication import Publication

PORTRAIT, LANDSCAPE = (493.0, 720.0), (740.0, 474.0)
"""The room inside the margins."""
MOST_LISTED = 40
"""A chapter with more sections has only its own line in the contents."""
_TEXT_SIZE, _POINTS_PER_PIXEL = 9.5, 0.75
_AROUND_A_BLOCK, _HEADING, _CONTENTS_LINE = 26.0, 34.0, 13.5
_WHOLE_UP_TO = {"facts": 0.45, "matrix": 0.45, "worksheet": 0.45}
_LEAST_ON_A_PAGE, _TALLEST_FIGURE = 0.3, 0.8
"""Shares of a page's height."""
_SVG_SIZE = re.compile(r'viewBox="0 0 ([\d.]+) ([\d.]+)"')


@dataclass
class Piece:
    """One thing on paper."""

    kind: Literal["heading", "text", "table", "figure", "contents", "break"]
    item: Section | Block | None = None
    height: float = 0.0
    """An estimate, but for a figure."""
    keep: bool = False
    """Whether it stays on the page of what follows."""
    width: float = 0.0
    widths: Sequence[float] = ()
    whole: bool = False
    """Whether a table stays on one page."""
    may_split: Sequence[bool] = ()
    """For each row below the heads: whether it is so tall that it may run on to the next page."""
    turned: float = 0.0
    beside: bool = False
    """Whether the notes of its first column follow their text on the same line."""


@dataclass
class Stretch:
    """Pages that lie the same way."""

    landscape: bool
    pieces: list[Piece] = field(default_factory=list)

    @property
    def width(self) -> float:
        """That of its text."""
        return (LANDSCAPE if self.landscape else PORTRAIT)[0]


def contents_of(document: Publication) -> list[Section]:
    """The chapters and sections that the contents list."""
    return [
        each
        for chapter in document.chapters
        for each in (chapter, *(chapter.sections if len(chapter.sections) <= MOST_LISTED else ()))
    ]


def stretches(document: Publication) -> list[Stretch]:
    """All that follows the cover. A summary comes before the contents."""
    chapters = [list(_chapter(each)) for each in document.chapters]
    summary = chapters.pop(0) if document.opens_with_summary else []
    contents = Piece("contents", height=_HEADING + _CONTENTS_LINE * len(contents_of(document)))
    front = [piece for _, piece in summary]
    if _fills_its_page(front):
        front.append(Piece("break"))
    ends_a_page = _fills_its_page([contents] if front and front[-1].kind == "break" else [*front, contents])
    front += [contents, Piece("break")] if ends_a_page else [contents]
    pieces = [(False, each) for each in front] + [each for chapter in chapters for each in chapter]
    found = [Stretch(way, [piece for _, piece in alike]) for way, alike in groupby(pieces, lambda each: each[0])]
    for each in found:
        _end_well(each)
    return found


def _fills_its_page(pieces: Sequence[Piece]) -> bool:
    """Whether a new page after them surely leaves no page nearly empty."""
    return 0.4 < sum(each.height for each in pieces) / PORTRAIT[1] % 1 < 0.95


def _end_well(stretch: Stretch) -> None:
    """Keep enough together at the end that the last page is not nearly empty."""
    pieces, room = stretch.pieces, (LANDSCAPE if stretch.landscape else PORTRAIT)[1]
    if pieces[-1].kind == "break":
        pieces.pop()
    pieces[-1].keep, height = False, pieces[-1].height
    for each in reversed(pieces[:-1]):
        if height > _LEAST_ON_A_PAGE * room or height + each.height > room / 2 or each.kind in ("break", "contents"):
            return
        each.keep, each.whole, height = True, True, height + each.height


def _chapter(chapter: Section) -> Iterator[tuple[bool, Piece]]:
    """A heading with nothing of its own lies as its first section does."""
    for section in (chapter, *chapter.sections):
        landscape = chapter.landscape or (section if section.blocks else chapter.sections[0]).landscape
        yield landscape, Piece("heading", section, _HEADING, keep=True)
        for number, block in enumerate(section.blocks):
            piece = piece_of(block, landscape)
            piece.keep = number == 0 and piece.kind == "text" and piece.height < 80 and len(section.blocks) > 1
            yield landscape, piece


def piece_of(block: Block, landscape: bool = False) -> Piece:
    """A block with its measures."""
    width, room = LANDSCAPE if landscape else PORTRAIT
    if isinstance(block, Text):
        return Piece("text", block, text_height(f"{block.lead} {block.text}", _TEXT_SIZE, width) + 7)
    return _figure(block, width, room) if isinstance(block, Illustration) else _table(block, width, room)


def _figure(figure: Illustration, width: float, room: float) -> Piece:
    size = _SVG_SIZE.search(figure.svg)
    assert size, "every drawing comes from a canvas"
    across, down = float(size[1]), float(size[2])
    scale = min(_POINTS_PER_PIXEL, width / across, _TALLEST_FIGURE * room / down)
    return Piece("figure", figure, down * scale, width=across * scale)


def _table(table: ReportTable, width: float, room: float) -> Piece:
    widths = column_widths(table, width)
    heights = row_heights(table, widths)
    return Piece(
        "table",
        table,
        sum(heights) + (_AROUND_A_BLOCK if table.caption else 10),
        width=width,
        widths=widths,
        whole=sum(heights) <= _WHOLE_UP_TO.get(table.style, 0.25) * room,
        may_split=[each > room / 3 for each in heights[len(table.heads) :]],
        turned=turned_height(table),
        beside=notes_fit_beside(table, widths),
    )
