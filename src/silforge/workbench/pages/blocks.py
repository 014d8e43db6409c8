"""The parts of which pages are made, as the plain data that the page's script draws.

A button or a link carries one command: `go` to a page or a place, `pick` a choice, make `edits`, `ask` for some fields
first, or `act` in a way that the script knows by name.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from silforge.report.wording.phrases import Passage, Phrase, Tabulation, Words
from silforge.study.errors import KeyPath
from silforge.workbench.pages.columns import Json, plain_column


def go(*focus: str | int, page: str = "", **picks: str) -> Json:
    """The command to show a place in the study, or a page."""
    return {"go": {"page": page, "focus": focus, "picks": picks}}


def adding(title: str, path: KeyPath, fields: Sequence[Json], **more: Any) -> Json:
    """The command to ask for the fields of a new item. One with the key "" is its id."""
    return {"ask": {"title": title, "fields": fields, "edit": {"action": "add", "path": path}, **more}}


def new_action(where: Json) -> Json:
    """The command to record an action. `where` gives its `value`, or the `pick` that holds it."""
    fields: list[Json] = [
        {"key": "text", "label": "What is to be done or answered?", "needed": True},
        {"key": "owner", "label": "Who is to do it?"},
        {"key": "due", "label": "By when?"},
        {"key": "where", "label": "What does it concern?", **where},
        {"key": "blocking", "label": "It could change a verdict, so the study waits for it", "tick": True},
    ]
    return adding("Add an action", ("actions",), fields)


def button(label: str, command: Json, title: str = "", **more: Any) -> Json:
    """A control that gives a command."""
    return {"control": "button", "label": label, "title": title, "command": command, **more}


def remark(text: str) -> Json:
    """Words among the controls."""
    return {"control": "remark", "label": text}


GAP: Json = {"control": "gap"}
"""The controls after it stand at the right."""


def toolbar(key: str, *controls: Json | None) -> Json:
    """A row of controls."""
    return {"type": "toolbar", "key": key, "controls": list(filter(None, controls))}


def said(words: Words, command: Json | None = None, **more: Any) -> Json:
    """Some words in their tone, which may be a link."""
    text, tone = (words, "") if isinstance(words, str) else (words.text, words.tone)
    return {"text": text, "tone": tone, **({"command": command} if command else {}), **more}


def note(text: str, link: str = "", command: Json | None = None) -> Json:
    """A sentence, which may lead elsewhere."""
    return {"type": "note", "key": text, "text": text, "link": link, "command": command}


def sentences(title: str, listed: Iterable[Json], look: str = "", **more: Any) -> Json:
    """Paragraphs made by `said`."""
    return {"type": "sentences", "key": title or look, "title": title, "look": look, "lines": list(listed), **more}


def drawing(title: str, svg: str, **more: Any) -> Json:
    """One of the report's drawings."""
    return {"type": "drawing", "key": title, "title": title, "svg": svg, **more}


def listing(title: str, heads: Sequence[str], rows: Iterable[Sequence[Json | str]], **more: Any) -> Json:
    """A table of results, to be read and followed but not typed in."""
    cells = [[said(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return {"type": "listing", "key": title, "title": title, "heads": heads, "rows": cells, **more}


def table_of(key: str, title: str, help: str, columns: list[Json], rows: Iterable[list[Json]], **more: Any) -> Json:
    """A grid whose rows cannot be added or removed."""
    cells = [{"cells": row} for row in rows]
    return {"type": "grid", "key": key, "title": title, "help": help, "columns": columns, "rows": cells, **more}


def keyed_grid(action: str, path: KeyPath, title: str, help: str, columns: list[Json], **more: Any) -> Json:
    """A grid whose rows have keys, and whose edits go to the module of `rows` that `action` names."""
    key = ":".join(map(str, (action, *path)))
    return table_of(key, title, help, columns, [], edit={"action": action, "path": path}) | more


def form_of(key: str, title: str, help: str, rows: Iterable[list[Json]], **more: Any) -> Json:
    """A grid of labels, values and meanings."""
    columns = [plain_column("label", "Field", ""), plain_column("field", "Value", "", "prose")]
    return table_of(key, title, help, [*columns, plain_column("label", "Meaning", "", "remark")], rows, **more)


def prose(title: str, entries: Iterable[Phrase | Tabulation | Passage]) -> Iterator[Json]:
    """What the wording gives, as its tables and then its sentences."""
    flat = list(_flattened(entries))
    for number, table in enumerate(each for each in flat if isinstance(each, Tabulation)):
        used = [n for n, column in enumerate(zip(*table.rows, strict=True)) if any(column)]
        heads = [table.heads[n][:1].upper() + table.heads[n][1:] for n in used] if table.heads else []
        rows = ([said(row[n]) for n in used] for row in table.rows)
        yield listing("" if number else title, heads, rows) | {"key": f"{title}:{number}"}
    lines = [said(each) for each in flat if isinstance(each, Phrase) and each]
    yield sentences(title if len(lines) == len(flat) else "", lines) | {"key": title}


def _flattened(entries: Iterable[Phrase | Tabulation | Passage]) -> Iterator[Phrase | Tabulation]:
    for entry in entries:
        if isinstance(entry, Passage):
            yield from _flattened([*filter(None, [entry.heading]), *entry.entries])
        else:
            yield entry


def steps_of(key: str, ids: Sequence[str], chosen: str, noun: str) -> list[Json]:
    """The buttons to the previous and the next of some items."""
    place = ids.index(chosen)
    sides: Mapping[str, tuple[str, int]] = {"‹": ("Previous", place - 1), "›": ("Next", place + 1)}
    return [
        button(sign, {"pick": {key: ids[n % len(ids)]}}, f"{word} {noun}", off=not 0 <= n < len(ids), step=word)
        for sign, (word, n) in sides.items()
    ]
