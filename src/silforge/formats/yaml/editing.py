"""Changes a study's YAML to hold other data, and leaves every character that need not change as it stands."""

import json
import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import Any, NamedTuple

from silforge.formats.yaml.reader import read_value, read_yaml
from silforge.formats.yaml.spans import Entry, TextSpan, spans_of
from silforge.formats.yaml.writer import write_value
from silforge.study.errors import KeyPath, StudyError

_PASSES = 4
"""A changed anchor changes its aliases too; each further pass writes those out with the values that they had."""
_LISTED_SECTIONS = ("criteria", "hazards", "tables", "options")
_LISTED_KEYS = ("segments", "causes", "consequences", "assessments")
_PLAIN = re.compile(r"\w[\w ,.()/%+\-]*")
_COMMENT = re.compile(r"\s#[^\n]*")


class CannotEdit(ValueError):
    """An edit that cannot be made. The message is for the user."""


def rewrite(text: str, old: dict[str, Any], new: dict[str, Any]) -> str:
    """The text, which reads as `old`, changed to read as `new`. The outcome is read back, and refused if it differs."""
    for _ in range(_PASSES):
        if same(old, new):
            return text
        top = spans_of(text)
        text = text[: top.start] + _Splicer(text).collection(top, old, new, ()) + text[top.end :]
        try:
            document = read_yaml(text, "")
        except StudyError:
            break
        if document.problems:
            break
        old = document.data
    raise CannotEdit("this part of the file uses YAML that a cell cannot change, such as an anchor. Edit it as text.")


def same(one: Any, other: Any) -> bool:
    """Whether two values are equal, the order of keys included."""
    return bool(one == other) and (not isinstance(one, dict | list) or repr(one) == repr(other))


class _Wanted(NamedTuple):
    """An entry of the new collection, with the place and value of the entry that it continues, if any."""

    key: str | None
    value: Any
    place: int | None = None
    old: Any = None


class _Splicer:
    def __init__(self, text: str) -> None:
        self.text = text

    def collection(self, span: TextSpan, old: Any, new: Any, path: KeyPath) -> str:
        """The text of a collection that has entries both before and after."""
        text, entries = self.text, span.entries
        wanted = _paired_keys(entries, old, new) if span.kind == "mapping" else _paired_items(old, new)
        indent = entries[0].start - text.rfind("\n", 0, entries[0].start) - 1
        usual = self._separator(span, indent)
        gaps = [usual, *(text[a.end : b.start] for a, b in pairwise(entries))]
        kept = {each.place for each in wanted}
        parts = []
        for number, each in enumerate(wanted):
            here = (*path, number if each.key is None else each.key)
            if each.place is None:
                gap = "\n" * (not path and not span.flow and isinstance(each.value, dict | list)) + usual
                parts += [gap, _fresh(each.key, each.value, here, indent, span.flow)]
            else:
                gap = _comments_left(gaps, each.place, kept, span.flow) + gaps[each.place]
                parts += [gap, self._entry(entries[each.place], each, here, indent, span.flow)]
        parts[0] = (parts[0].replace(",", "", 1) if span.flow else parts[0]).lstrip()
        parts.append(_comments_left(gaps, len(gaps), kept, span.flow))
        return text[span.start : entries[0].start] + "".join(parts) + text[entries[-1].end : span.end]

    def _separator(self, span: TextSpan, indent: int) -> str:
        if not span.flow:
            return "\n" + " " * indent
        on_own_lines = "\n" in self.text[span.start : span.entries[0].start]
        return ",\n" + " " * indent if on_own_lines else ", "

    def _entry(self, entry: Entry, wanted: _Wanted, path: KeyPath, indent: int, in_flow: bool) -> str:
        text, span = self.text, entry.value
        head = text[entry.start : entry.head_end] if wanted.key == entry.key else _scalar(wanted.key, in_flow)
        if same(wanted.old, wanted.value):
            return head + text[entry.head_end : entry.end]
        inner = self._in_place(span, wanted.old, wanted.value, path, in_flow)
        if inner is not None:
            return head + text[entry.head_end : span.start] + inner + text[span.end : entry.end]
        first, newline, rest = _fresh(wanted.key, wanted.value, path, indent, in_flow).partition("\n")
        comments = "" if in_flow else self._comments_of(entry, indent)
        return first + comments + newline + rest

    def _in_place(self, span: TextSpan, old: Any, new: Any, path: KeyPath, in_flow: bool) -> str | None:
        """The value's new text, or None where its whole entry must be written anew."""
        if span.kind == "scalar" and isinstance(new, str) and span.start < span.end and span.style not in ("|", ">"):
            keeps_quotes = span.style == '"' and new.isprintable()
            written = json.dumps(new, ensure_ascii=False) if keeps_quotes else _scalar(new, in_flow)
            return f"&{span.anchor} {written}" if span.anchor else written
        if not (span.entries and new and type(old) is type(new)):
            return None
        if span.flow and not in_flow and isinstance(new, dict) and not _COMMENT.search(self.text, span.start, span.end):
            grows = any(key in _LISTED_KEYS and key not in old for key in new)
            if grows and not span.anchor:
                return None
        return self.collection(span, old, new, path)

    def _comments_of(self, entry: Entry, indent: int) -> str:
        """The comments within an entry that is written anew."""
        edges = [entry.head_end, *self._scalar_edges(entry.value), entry.end]
        between = zip(edges[::2], edges[1::2], strict=True)
        found = [comment for start, end in between for comment in _COMMENT.findall(self.text, start, end)]
        return f"\n{' ' * indent}".join(f"  {comment.strip()}" for comment in found)

    def _scalar_edges(self, span: TextSpan) -> Iterator[int]:
        """The start and the end of each stretch in which a # is part of a text."""
        if span.style in ("|", ">"):
            yield from (span.start + len(self.text[span.start : span.end].partition("\n")[0]), span.end)
        elif span.kind == "scalar":
            yield from (span.start, span.end)
        for entry in span.entries:
            yield from (entry.start, entry.head_end, *self._scalar_edges(entry.value))


def _comments_left(gaps: Sequence[str], place: int, kept: set[int | None], flow: bool) -> str:
    """The comment lines that stood before the entries which were removed just ahead of this place."""
    left = ""
    while place > 0 and (place := place - 1) not in kept:
        if "#" in (gap := gaps[place]):
            left = (gap.replace(",", "", 1) if flow else gap[: gap.rindex("\n")]) + left
    return left


def _paired_keys(entries: Sequence[Entry], old: dict[str, Any], new: dict[str, Any]) -> list[_Wanted]:
    """A new key at the position of one that has gone is that key renamed."""
    places = {entry.key: place for place, entry in enumerate(entries)}
    before, wanted = list(old), []
    for number, (key, value) in enumerate(new.items()):
        renamed = key not in old and len(old) == len(new) and before[number] not in new
        source = before[number] if renamed else key
        wanted.append(_Wanted(key, value, places.get(source), old.get(source)))
    if "<<" in places and "<<" not in old and list(new)[: len(old)] == before:
        own = [
            each for each in wanted if each.place is not None or each.key not in old or not same(each.old, each.value)
        ]
        return sorted([_Wanted("<<", None, places["<<"]), *own], key=lambda each: (each.place is None, each.place))
    return wanted


def _paired_items(old: list[Any], new: list[Any]) -> list[_Wanted]:
    return [
        _Wanted(None, value, place, None if place is None else old[place])
        for value, place in zip(new, _sources(old, new), strict=True)
    ]


def _sources(old: list[Any], new: list[Any]) -> Iterator[int | None]:
    matcher = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), autojunk=False)
    for _, start, end, new_start, new_end in matcher.get_opcodes():
        yield from (place if place < end else None for place in range(start, start + new_end - new_start))


def _scalar(value: Any, in_flow: bool) -> str:
    needs_no_quotes = not in_flow and isinstance(value, str) and _PLAIN.fullmatch(value)
    return value if needs_no_quotes and read_value(f"- {value}", "") == [value] else write_value(value)


def _on_own_lines(path: KeyPath, value: Any) -> bool:
    """Sections and lists of items take a line for each entry; a single item takes one line."""
    if isinstance(value, list):
        return len(path) == 1 and any(isinstance(item, dict) for item in value)
    if not value or not isinstance(value, dict):
        return False
    if len(path) == 1 or (len(path) == 2 and path[0] in _LISTED_SECTIONS):
        return True
    return path[-1] in _LISTED_KEYS or path[-2] == "consequences" or any(key in _LISTED_KEYS for key in value)


def _fresh(key: str | None, value: Any, path: KeyPath, indent: int, in_flow: bool) -> str:
    """An entry that is written anew."""
    if in_flow:
        return write_value(value) if key is None else f"{write_value(key)}: {write_value(value)}"
    head = "-" if key is None else f"{_scalar(key, False)}:"
    if not _on_own_lines(path, value):
        return f"{head} {_scalar(value, False)}"
    lines = [
        _fresh(name if isinstance(name, str) else None, item, (*path, name), indent + 2, False)
        for name, item in (value.items() if isinstance(value, dict) else enumerate(value))
    ]
    return f"\n{' ' * (indent + 2)}".join([head, *lines])
