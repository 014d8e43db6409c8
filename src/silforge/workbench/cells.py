"""Between a cell's text and the study's data. What a text means follows from the field at the cell's path."""

import re
import typing
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from pydantic.fields import FieldInfo

from silforge.formats.spreadsheet.numbers import parse_figure
from silforge.formats.yaml.reader import read_value
from silforge.formats.yaml.writer import write_value
from silforge.study import schema, units
from silforge.study.errors import KeyPath, StudyError
from silforge.study.fields import Measured
from silforge.study.logic import Logic
from silforge.workbench.distributions import distribution_in, distribution_text

USUAL_UNITS = {
    **dict.fromkeys(("mttr", "mrt", "bypass_per_test", "bypass_per_year"), "h"),
    **dict.fromkeys(("proof_test", "overhaul", "useful_life", "mission_time", "life"), "yr"),
    **dict.fromkeys(("response_time", "process_safety_time"), "s"),
}
"""The unit that stands in a column's heading, and that a bare number typed there is given."""
_RRF = re.compile(r"rrf\s*=?\s*(.+)|(.+?)\s*rrf", re.IGNORECASE)

type_at = lru_cache(4096)(schema.type_at)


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
    if path[-2:-1] == ("human",) and value == "nominal":
        return {}
    if path[-1:] == ("classes",) and isinstance(value, list):
        return {str(name): {} for name in value}
    if len(path) == 4 and path[2] == "consequences" and isinstance(value, str):
        return {value: "otherwise"}
    is_figure = isinstance(value, str) or (isinstance(value, dict) and "distribution" in value)
    return {"probability": value} if len(path) == 6 and path[4] == "modifiers" and is_figure else value


def keys_in(value: Any) -> dict[str, Any]:
    """A group of keys as it is; anything else as an empty one. A study that is being typed may hold anything."""
    return value if isinstance(value, dict) else {}


def names_in(value: Any) -> list[str]:
    """The names in a list and its inner lists, those that have a chance each, or the one that stands alone."""
    if isinstance(value, list):
        return [name for each in value for name in ((each,) if isinstance(each, str) else names_in(each))]
    return [value] if isinstance(value, str) else list(keys_in(value))


def title_of(key: str, item: Any) -> str:
    """What an item is called on a page: its name, or else its id."""
    name = keys_in(item).get("name")
    return name if isinstance(name, str) and name else key


def is_list(path: KeyPath) -> bool:
    """Whether the field at a path is a list."""
    return typing.get_origin(type_at(path)) in (tuple, list)


def holds_keys(path: KeyPath) -> bool:
    """Whether the field at a path is a group of fields, or of named things."""
    kind = type_at(path)
    return typing.get_origin(kind) is dict or schema.is_group(kind)


def fields_at(path: KeyPath) -> dict[str, FieldInfo]:
    """The fields of the group at a path, by the keys that users write."""
    return {field.alias or key: field for key, field in type_at(path).model_fields.items()}


def quantity_at(path: KeyPath) -> units.Quantity | None:
    """The kind of number that the field at a path takes, if it takes one."""
    if path[-2:-1] == ("enabling",) or (len(path) == 6 and path[4] == "modifiers"):
        return units.PROBABILITY
    field = fields_at(path[:-1]).get(str(path[-1])) if path and schema.is_group(type_at(path[:-1])) else None
    return next((each.quantity for each in _markers([field.annotation, *field.metadata])), None) if field else None


def _markers(annotations: Iterable[Any]) -> Iterator[Measured]:
    for annotation in annotations:
        if isinstance(annotation, Measured):
            yield annotation
        elif typing.get_origin(annotation) not in (dict, tuple):
            yield from _markers(typing.get_args(annotation))


def number_of(value: Any, quantity: units.Quantity) -> float | None:
    """A value in its quantity's own unit; None if it is no such number."""
    try:
        return quantity.parse(value)[0]
    except ValueError:
        return None


def same_figure(one: Any, other: Any, quantity: units.Quantity) -> bool:
    """Whether two values are one figure, however each is written."""
    first, second = number_of(one, quantity), number_of(other, quantity)
    return bool(one == other) if first is None or second is None else f"{first:.9e}" == f"{second:.9e}"


def tidy(text: str) -> str:
    """Typed or pasted text as a study file would give it back."""
    return text.replace("\xa0", " ").strip()


def cell_text(value: Any, path: KeyPath) -> str:
    """A value as its cell shows it: without the outer brackets, where they can be told from the field."""
    if value is None or isinstance(value, str):
        return value or ""
    whole = write_value(value)
    short = whole[1:-1]
    if path[2:3] == ("of",) and isinstance(value, list):
        short = ", ".join(" + ".join(names_in(chain)) for chain in (value if len(path) == 3 else [value]))
    elif isinstance(value, dict) and distribution_in(words := distribution_text(value)) == value:
        short = words
    return short if cell_value(short, path) == value else whole


def cell_value(text: str, path: KeyPath) -> Any:
    """The value that is typed into a cell; None for an empty cell. What cannot be read stays text, to be mended."""
    text, kind = tidy(text), type_at(path)
    if not text:
        return None
    if kind is str and schema.is_group(type_at(path[:-1])):
        return text
    if text[0] in "{[":
        source = text
    elif path[2:3] == ("of",) and len(path) < 5:
        return [_chain(each) for each in text.split(",") if each.strip()] if len(path) == 3 else _chain(text)
    elif (quantity_at(path) or _is_a_change(path)) and (distribution := distribution_in(text)):
        return distribution
    elif _has_keys(text, path):
        source = "{" + re.sub(r"(?<=\w):(?=[0-9.])", ": ", text) + "}"
    elif is_list(path) or ("," in text and (path[2:3] == ("cells",) or (kind is Logic and not is_logic(text)))):
        source = f"[{text}]"
    else:
        return _figure(text, path)
    try:
        return read_value(source, "")
    except StudyError:
        return text


def _is_a_change(path: KeyPath) -> bool:
    return len(path) == 4 and path[0] == "options" and path[2] in ("set", "add")


def _has_keys(text: str, path: KeyPath) -> bool:
    """Whether a text is keys with their values, such as "pfd: 0.01"."""
    if _is_a_change(path):
        return bool(re.match(r"[a-z_]+:[ 0-9.]", text))
    return (holds_keys(path) or path[4:] == ("fails",)) and ":" in text


def is_logic(text: str) -> bool:
    """Whether a text is more than a name, or a list of names."""
    return bool(re.search(r"""[("']|\s(and|or)\s|\b(not|atleast)\s|^otherwise$""", text, re.IGNORECASE))


def _chain(text: str) -> str | list[str]:
    """A channel of a vote, such as "SOV-1 + XV-1"."""
    names = [name.strip() for name in text.split("+") if name.strip()]
    return names[0] if len(names) == 1 else names


def _figure(text: str, path: KeyPath) -> str:
    """A figure as a study writes it, from the ways in which people do: 1/10, 1 in 10 years, 0,1 or RRF 10."""
    quantity = quantity_at(path)
    if quantity is None or number_of(text, quantity) is not None:
        return text
    factor = _RRF.fullmatch(text) if path[-1] == "pfd" else None
    try:
        number, unit = parse_figure(f"1/{factor[1] or factor[2]}" if factor else text)
    except ValueError:
        return text
    unit = re.sub(r"^/(a|y|yrs|years?)$", "/yr", unit) or USUAL_UNITS.get(str(path[-1]), "")
    written = f"{number:.10g}".replace("e-0", "e-") + (unit if unit[:1] in ("", "/") else f" {unit}")
    return text if number_of(written, quantity) is None else written
