"""A study's text cut into its items, so that an edit reads and rewrites only the items that it changes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from silforge.formats.yaml.editing import CannotEdit, rewrite, same
from silforge.formats.yaml.spans import TextSpan, spans_of

_ANCHOR_OR_ALIAS = re.compile(r"(?<![^\s\[{,])[&*]\S")
_MOST_APART = 20


class _Piece(NamedTuple):
    """An item's text, and all between it and the item before."""

    key: str
    gap: str
    text: str


@dataclass(frozen=True)
class _SectionText:
    indent: int
    flow: bool
    pieces: list[_Piece]


@dataclass(frozen=True)
class Outline:
    """Each section whose items start their own lines. Any other text lies in the gaps, and in `tail`."""

    sections: dict[str, _SectionText]
    tail: str

    @classmethod
    def of(cls, text: str) -> "Outline":
        """The outline of a text that can be read."""
        sections, end = {}, 0
        for entry in spans_of(text).entries:
            span = entry.value
            if span.kind == "mapping" and span.entries and not span.anchor:
                start = span.entries[0].start
                margin = text[text.rfind("\n", 0, start) + 1 : start]
                if margin and not margin.strip(" "):
                    sections[str(entry.key)] = _SectionText(len(margin), span.flow, _pieces(text, span, end))
                    end = span.entries[-1].end
        return cls(sections, text[end:])

    @property
    def text(self) -> str:
        """The whole text."""
        pieces = (piece for section in self.sections.values() for piece in section.pieces)
        return "".join([part for piece in pieces for part in piece[1:]]) + self.tail

    def rewritten(self, old: dict[str, Any], new: dict[str, Any]) -> "Outline | None":
        """The outline of the text that reads as `new`; None if more than items must change."""
        if list(old) != list(new):
            return None
        sections = dict(self.sections)
        for name in (name for name in old if old[name] is not new[name]):
            before, after, section = old[name], new[name], sections.get(name)
            if not section or not after or not isinstance(after, dict) or [p.key for p in section.pieces] != [*before]:
                return None
            pieces, were, are = list(section.pieces), list(before.items()), list(after.items())
            for start, end, new_end in _stretches(were, are):
                changed = _rewritten(name, section, pieces[start:end], dict(were[start:end]), dict(are[start:new_end]))
                if changed is None:
                    return None
                pieces[start:end] = changed
            sections[name] = replace(section, pieces=pieces)
        return replace(self, sections=sections)


def _pieces(text: str, span: TextSpan, start: int) -> list[_Piece]:
    ends = [start, *(entry.end for entry in span.entries)]
    return [
        _Piece(str(e.key), text[end : e.start], text[e.start : e.end])
        for e, end in zip(span.entries, ends, strict=False)
    ]


def _stretches(old: list[tuple[str, Any]], new: list[tuple[str, Any]]) -> Iterator[tuple[int, int, int]]:
    """Where the items differ: the start, and the end among the old and among the new."""

    def kept(one: tuple[str, Any], other: tuple[str, Any]) -> bool:
        return one[0] == other[0] and (one[1] is other[1] or same(one[1], other[1]))

    if [key for key, _ in old] == [key for key, _ in new]:
        places = [place for place, pair in enumerate(zip(old, new, strict=True)) if not kept(*pair)]
        if len(places) <= _MOST_APART:
            yield from ((place, place + 1, place + 1) for place in places)
            return
    most = min(len(old), len(new))
    start = next((place for place in range(most) if not kept(old[place], new[place])), most)
    tail = next((n for n in range(most - start) if not kept(old[-1 - n], new[-1 - n])), most - start)
    start, tail = max(start - 1, 0), max(tail - 1, 0)  # with a neighbour on each side, which keeps its comments
    yield start, len(old) - tail, len(new) - tail


def _rewritten(
    name: str, section: _SectionText, pieces: list[_Piece], old: dict[str, Any], new: dict[str, Any]
) -> list[_Piece] | None:
    """Some items, rewritten as a study that holds nothing else."""
    head = f"{name}:{' {' * section.flow}\n{' ' * section.indent}"
    foot = "}\n" if section.flow else "\n"
    body = pieces[0].text + "".join(piece.gap + piece.text for piece in pieces[1:])
    if _ANCHOR_OR_ALIAS.search(body) or not name.isidentifier():
        return None
    try:
        text = rewrite(head + body + foot, {name: old}, {name: new})
    except CannotEdit:
        return None
    span = spans_of(text).entries[0].value
    if not span.entries or (text[: span.entries[0].start], text[span.entries[-1].end :]) != (head, foot):
        return None
    first, *others = _pieces(text, span, 0)
    return [first._replace(gap=pieces[0].gap), *others]
