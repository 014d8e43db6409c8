"""Between a cell's text and the study's data. What a text means follows from the field at the cell's path."""

import re
import typing
from typing import Any

from silforge.formats.yaml.reader import read_value
from silforge.formats.yaml.writer import write_value
from silforge.study import schema
from silforge.study.errors import KeyPath, StudyError
from silforge.study.logic import Logic


def value_at(data: Any, path: KeyPath) -> Any:
    """The value at a path, or None. A short form counts as the long form for which it stands."""
    for length, key in enumerate(path):
        data = long_form(data, path[:length])
        if isinstance(data, dict):
            data = data.get(key)
        elif isinstance(data, list) and isinstance(key, int) and 0 <= key < len(data):
            data = data[key]
        else:
            return None
    return data


def items_at(data: Any, path: KeyPath) -> dict[str, Any]:
    """The named items at a path; none, if something else stands there."""
    value = long_form(value_at(data, path), path)
    return value if isinstance(value, dict) else {}


def long_form(value: Any, path: KeyPath) -> Any:
    """A segment's bare name as a rule, `allocate: true` as no shares, a modifier's bare figure as its probability."""
    if path[2:] == ("allocate",) and isinstance(value, str):
        return {}
    if len(path) == 4 and path[2] == "consequences" and isinstance(value, str):
        return {value: "otherwise"}
    is_figure = isinstance(value, str) or (isinstance(value, dict) and "distribution" in value)
    return {"probability": value} if len(path) == 6 and path[4] == "modifiers" and is_figure else value


def is_list(path: KeyPath) -> bool:
    """Whether the field at a path is a list."""
    return typing.get_origin(schema.type_at(path)) in (tuple, list)


def holds_keys(path: KeyPath) -> bool:
    """Whether the field at a path is a group of fields, or of named things."""
    kind = schema.type_at(path)
    return typing.get_origin(kind) is dict or schema.is_group(kind)


def tidy(text: str) -> str:
    """Typed or pasted text as a study file would give it back."""
    return text.replace("\xa0", " ").strip()


def cell_text(value: Any, path: KeyPath) -> str:
    """A value as its cell shows it: without the outer brackets, where they can be told from the field."""
    if value is None or isinstance(value, str):
        return value or ""
    whole = write_value(value)
    return whole[1:-1] if cell_value(whole[1:-1], path) == value else whole


def cell_value(text: str, path: KeyPath) -> Any:
    """The value that is typed into a cell; None for an empty cell. What cannot be read stays text, to be mended."""
    text, kind = tidy(text), schema.type_at(path)
    if not text:
        return None
    if kind is str and schema.is_group(schema.type_at(path[:-1])):
        return text
    if text[0] in "{[":
        source = text
    elif is_list(path) or (kind is Logic and "," in text and not re.search(r"\(|\s(and|or)\s|\bnot\s", text, re.I)):
        source = f"[{text}]"
    elif holds_keys(path) and ":" in text:
        source = "{" + re.sub(r"(?<=\w):(?=[0-9.])", ": ", text) + "}"
    else:
        return text
    try:
        return read_value(source, "")
    except StudyError:
        return text
