"""Phrases laid out as lines of text in a fixed-width font."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from silforge.report.wording.phrases import Passage, Phrase, Tabulation, Tone, Words, phrase


class Line(NamedTuple):
    """A line of text, and the tone in which to show it."""

    text: str
    tone: Tone = ""


def aligned(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    """Rows as aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        (indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))).rstrip()
        for row in rows
    ]


def table(rows: Sequence[Sequence[str]], indent: str = "  ") -> list[str]:
    """Rows as aligned columns. A column that is empty below its heading is left out."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return aligned(list(zip(*columns, strict=True)), indent)


def lines_of(passages: Iterable[Passage], *, for_page: bool = False) -> Iterator[Line]:
    """Passages with an empty line between them. A page has the proper signs, and no hints at the command line."""
    for number, passage in enumerate(each for each in passages if each.heading or each.entries):
        if number:
            yield Line("")
        yield from _lines(passage, "", for_page)


def _shown(words: Words, for_page: bool) -> str:
    return words if isinstance(words, str) else words.text if for_page else words.plain


def _lines(entry: Phrase | Tabulation | Passage, indent: str, for_page: bool) -> Iterator[Line]:
    if isinstance(entry, Phrase):
        yield Line(indent + _shown(entry, for_page), entry.tone)
    elif isinstance(entry, Tabulation):
        yield from _rows(entry, indent, for_page)
    else:
        if entry.heading:
            yield from _lines(entry.heading, indent, for_page)
        for each in entry.entries:
            yield from _lines(each, indent + " " * entry.indent, for_page)


def _rows(found: Tabulation, indent: str, for_page: bool) -> Iterator[Line]:
    rows = [found.heads, *found.rows] if found.heads else found.rows
    texts = (table if found.heads else aligned)([[_shown(cell, for_page) for cell in row] for row in rows], indent)
    for text, row in zip(texts, rows, strict=False):
        missed = any(isinstance(cell, Phrase) and cell.tone == "bad" for cell in row)
        yield Line(text, "bad" if missed else "")


def heading(name: str, title: str | None = None, answer: Words = "", item: tuple[str, ...] = ()) -> Phrase:
    """An id, its item's name, and the answer for it, set apart on one line."""
    return phrase(name, title and f"  {title}", answer and phrase("   ", answer), tone="heading", item=item)
