"""Where each value of a YAML text stands, by the parser's own marks."""

import re
from dataclasses import dataclass, field
from typing import Any, Literal

import yaml

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_BREAK = re.compile("[\n\x85\u2028\u2029]")
_TO_DASH = re.compile(r"(?:\s|#[^\n]*|[&!]\S*)*")


@dataclass
class TextSpan:
    """A value in the text. A block of lines ends with its last line, any comment on that line included."""

    kind: Literal["scalar", "alias", "mapping", "sequence"]
    start: int
    end: int
    anchor: str | None = None
    style: str = ""
    """A scalar's quote or block sign."""
    flow: bool = False
    """Whether a collection stands in brackets."""
    entries: list["Entry"] = field(default_factory=list)


@dataclass
class Entry:
    """A key with its value, or an item of a list."""

    key: str | None
    start: int
    head_end: int
    """The end of the key or of the dash."""
    value: TextSpan
    end: int


def spans_of(text: str) -> TextSpan:
    """The top value of a text that `read_yaml` has accepted."""
    reader = _SpanReader(text)
    while True:
        if isinstance(event := reader.next(), yaml.CollectionStartEvent):
            return reader.span(event)


class _SpanReader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.next = _LOADER(text.replace("\xa0", " ")).get_event  # as `read_yaml` takes a no-break space
        self.lines = [0, *(found.end() for found in _BREAK.finditer(text)), len(text)]

    def at(self, mark: Any) -> int:
        """By line and column, since builds of libyaml differ on whether an index counts bytes."""
        position: int = self.lines[mark.line] + mark.column
        return position

    def span(self, event: Any) -> TextSpan:
        start, end = self.at(event.start_mark), self.at(event.end_mark)
        if isinstance(event, yaml.AliasEvent):
            return TextSpan("alias", start, end)
        if isinstance(event, yaml.ScalarEvent):
            return TextSpan(
                "scalar", start, start + len(self.text[start:end].rstrip()), event.anchor, event.style or ""
            )
        kind: Literal["mapping", "sequence"] = "mapping" if isinstance(event, yaml.MappingStartEvent) else "sequence"
        span = TextSpan(kind, start, end, event.anchor, flow=bool(event.flow_style))
        while not isinstance(event := self.next(), yaml.CollectionEndEvent):
            span.entries.append(self._entry(span, event))
        span.end = self.at(event.end_mark) if span.flow else span.entries[-1].end
        return span

    def _entry(self, holder: TextSpan, event: Any) -> Entry:
        if holder.kind == "mapping":
            key, start, head_end = event.value.strip(), self.at(event.start_mark), self.at(event.end_mark)
            value = self.span(self.next())
        elif holder.flow:
            key, value = None, self.span(event)
            start = head_end = value.start
        else:
            before = _TO_DASH.match(self.text, holder.entries[-1].end if holder.entries else holder.start)
            assert before, "the pattern matches an empty text too"
            key, start, head_end, value = None, before.end(), before.end() + 1, self.span(event)
        if holder.flow:
            return Entry(key, start, head_end, value, value.end)
        line_end = self.text.find("\n", value.end)
        return Entry(key, start, head_end, value, len(self.text) if line_end < 0 else line_end)
