"""YAML to a document. Every scalar stays text, for the schema to type: YAML 1.1 would read NO as false."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from silforge.study.document import MAX_NESTING, Document
from silforge.study.errors import KeyPath, Problem, StudyError, quoted, refusal
from silforge.study.units import decimal_comma

MAX_VALUES = 3_000_000
MAX_ALIASED_VALUES = 200_000
"""The values that aliases may expand to, in all."""

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_STANDARD_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)")
_HINTS = {
    "cannot start any token": "Indent with spaces, not tabs; remove any ``` line; quote text that starts with % or @.",
    "tab character": "Indent with spaces, not tabs.",
    "mapping values are not allowed": "Check the indentation, and put text that has a colon in quotes.",
    "expected ',' or": "Close the bracket, and put text that has a comma, colon or bracket in quotes.",
    "nesting depth": f"Flatten it: the file is nested past the limit of {MAX_NESTING} levels.",
    "escape": "Use single quotes around text that has a backslash.",
}
_GENERAL_HINT = "Check the indentation, the colons and the quotes on this line and the one before."


@dataclass
class _Anchored:
    value: Any
    size: int
    depth: int


def read_yaml(text: str, name: str) -> Document:
    """Read the one YAML document of a study."""
    reader = _EventReader(text, name)
    data = reader.read()
    if data is None:
        raise refusal(f"{name}:1", 'the file is empty. Start it with "format: 1", or make one with silforge new.')
    if not isinstance(data, dict):
        raise refusal(f"{name}:1", 'this is not a study: it has no keys. Start it with "format: 1".')
    return Document(data, name, reader.lines, tuple(reader.problems))


def read_value(text: str, place: str) -> Any:
    """One value written in YAML, such as a cell's {distribution: uniform, low: 0.01, high: 0.1}."""
    reader = _EventReader(text, place)
    try:
        value = reader.read()
    except StudyError as error:
        reader.problems.extend(error.problems)
    if reader.problems:
        raise StudyError(Problem((), problem.message, place) for problem in reader.problems)
    return value


class _EventReader:
    """Builds plain data from the parser's events, so that limits hold before anything large is made."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text.replace("\xa0", " "), name  # text copied from a page has no-break spaces
        self.lines: dict[KeyPath, int] = {(): 1}
        self.problems: list[Problem] = []
        self.anchors: dict[str, _Anchored] = {}
        self.values = self.aliased = self.deepest = 0

    def read(self) -> Any:
        try:
            self.next: Callable[[], Any] = _LOADER(self.text).get_event
            documents = []
            while not isinstance(event := self.next(), yaml.StreamEndEvent):
                if isinstance(event, yaml.NodeEvent) and (value := self._value(event, ())) is not None:
                    documents.append(value)
                    if len(documents) > 1:
                        raise self._refusal(event, 'a second document starts here. Remove the "---" before it.')
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except (yaml.YAMLError, UnicodeError):
            bad = yaml.reader.Reader.NON_PRINTABLE.search(self.text)
            line = self.text.count("\n", 0, bad.start()) + 1 if bad else 1
            message = "there is a control character here. Remove it, and save the file as UTF-8."
            raise refusal(f"{self.name}:{line}", message) from None
        return documents[0] if documents else None

    def _syntax_error(self, error: yaml.MarkedYAMLError) -> StudyError:
        problem = error.problem or "a syntax error"
        unclosed = error.context_mark and re.search("flow|quoted|simple key", error.context or "")
        mark = error.context_mark if unclosed else error.problem_mark
        hint = next((hint for sign, hint in _HINTS.items() if sign in problem), _GENERAL_HINT)
        message = f"this is not valid YAML ({problem}). {hint}"
        return StudyError([*self.problems, Problem((), message, f"{self.name}:{mark.line + 1 if mark else 1}")])

    def _refusal(self, event: Any, message: str) -> StudyError:
        return refusal(f"{self.name}:{event.start_mark.line + 1}", message)

    def _note(self, event: Any, path: KeyPath, message: str) -> None:
        self.problems.append(Problem(path, message, f"{self.name}:{event.start_mark.line + 1}"))

    def _value(self, event: Any, path: KeyPath) -> Any:
        kind = type(event)
        if kind is yaml.AliasEvent:
            return self._alias(event, path)
        before, self.values = self.values, self.values + 1
        if self.values > MAX_VALUES:
            raise self._refusal(event, f"the file is over the limit of {MAX_VALUES:,} values. Split the study.")
        if event.tag and not _STANDARD_TAG.fullmatch(event.tag):
            raise self._refusal(event, f"the tag {quoted(event.tag)} has no meaning here. Put the text in quotes.")
        if kind is yaml.ScalarEvent:
            value = None if not event.style and event.value in _NULLS else event.value.strip()
            depth = 0
        else:
            self._check_depth(event, len(path))
            outer, self.deepest = self.deepest, len(path)
            value = self._mapping(event, path) if kind is yaml.MappingStartEvent else self._sequence(path)
            depth, self.deepest = self.deepest - len(path), max(outer, self.deepest)
        if event.anchor:
            self.anchors[event.anchor] = _Anchored(value, self.values - before, depth)
        return value

    def _check_depth(self, event: Any, depth: int) -> None:
        if depth > MAX_NESTING:
            raise self._refusal(event, f"the file is nested past the limit of {MAX_NESTING} levels. Flatten it.")

    def _alias(self, event: Any, path: KeyPath) -> Any:
        if (anchored := self.anchors.get(event.anchor)) is None:
            message = f"the alias *{event.anchor} has no finished anchor before it. Define it, or use quotes."
            raise self._refusal(event, message)
        self.values += anchored.size
        self.aliased += anchored.size
        self.deepest = max(self.deepest, len(path) + anchored.depth)
        self._check_depth(event, self.deepest)
        if self.aliased > MAX_ALIASED_VALUES:
            message = f"aliases expand past the limit of {MAX_ALIASED_VALUES:,} values. Use fewer of them."
            raise self._refusal(event, message)
        return _copy(anchored.value)

    def _sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while type(event := self.next()) is not yaml.SequenceEndEvent:
            here = (*path, len(items))
            self.lines[here] = event.start_mark.line + 1
            items.append(self._value(event, here))
        return items

    def _mapping(self, start: Any, path: KeyPath) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        last_key, last = "", None
        while type(event := self.next()) is not yaml.MappingEndEvent:
            if not hasattr(event, "value"):
                raise self._refusal(event, "a key must be a plain name. Check the brackets and colons here.")
            key, value_event = event.value.strip(), self.next()
            here = (*path, key)
            value = self._value(value_event, here)
            if value is None and start.flow_style and self._cut_at_comma(last, event, (*path, last_key)):
                mapping.pop(last_key, None)
                continue
            if key == "<<" and not event.style:
                merged = self._merged(event, value) | merged
            elif key in mapping:
                first = self.lines[here]
                self._note(event, here, f"the key {quoted(key)} is there twice, first on line {first}. Keep one.")
            elif not key:
                self._note(event, here, "a key is empty. Give it a name.")
            else:
                mapping[key] = value
                self.lines[here] = event.start_mark.line + 1
            last_key, last = key, value_event
        return merged | mapping if merged else mapping

    def _merged(self, event: Any, value: Any) -> dict[str, Any]:
        sources = value if isinstance(value, list) else [value]
        if not all(isinstance(source, dict) for source in sources):
            raise self._refusal(event, '"<<" merges groups of keys only. Give it an alias of one.')
        merged: dict[str, Any] = {}
        for source in sources:
            merged |= {key: item for key, item in source.items() if key not in merged}
        return merged

    def _cut_at_comma(self, before: Any, stray: Any, path: KeyPath) -> bool:
        """Catch {pfd: 0,01} and {needs: atleast(2, A, B)}, which YAML reads as a short value and stray keys."""
        if type(before) is not yaml.ScalarEvent or before.style:
            return False
        if re.fullmatch("[+-]?[0-9]+", before.value) and stray.value[:1].isdigit():
            self._note(stray, path, f"{path[-1]}: {decimal_comma(f'{before.value},{stray.value}')}")
            return True
        if before.value.count("(") > before.value.count(")"):
            self._note(before, path, f"{path[-1]} is cut at a comma. Within {{ }}, put the whole of it in quotes.")
            return True
        return False


def _copy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copy(item) for key, item in value.items()}
    return [_copy(item) for item in value] if isinstance(value, list) else value
