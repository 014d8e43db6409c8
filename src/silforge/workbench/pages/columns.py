"""A grid's columns, from the definition of the study's fields."""

import typing
from collections.abc import Iterator
from typing import Any, Literal

from pydantic.fields import FieldInfo

from silforge.study import schema, units
from silforge.study.errors import KeyPath
from silforge.study.fields import Measured
from silforge.study.logic import Logic
from silforge.workbench.cells import holds_keys, is_list

Json = dict[str, Any]

_NOTATION = {
    **{key: key.upper() for key in ("pfd", "pfh", "sil", "mttr", "mrt", "pll", "far")},
    **{f"lambda_{key}": f"λ {key.upper()}" for key in ("du", "dd", "s", "sd", "su", "d")},
    "lambda_total": "λ total",
    "beta_d": "Beta D",
    "fn_limit": "F-N limit",
    "fn_at": "F-N at",
    "fn_slope": "F-N slope",
}
_PROSE = ("name", "title", "description", "source", "notes", "justification", "review")


def label_of(key: str | int) -> str:
    """A field's key as a heading."""
    return _NOTATION.get(str(key), str(key).replace("_", " ").capitalize())


def fields_at(path: KeyPath) -> dict[str, FieldInfo]:
    """The fields of the group at a path, by the keys that users write."""
    return {field.alias or key: field for key, field in schema.type_at(path).model_fields.items()}


def field_column(item: KeyPath, at: KeyPath) -> Json:
    """The column for the field `at` within items such as `item`."""
    path = (*item, *at)
    field, kind = fields_at(path[:-1])[str(path[-1])], schema.type_at(path)
    quantity = next((each.quantity for each in _markers([field.annotation, *field.metadata])), None)
    choices = typing.get_args(kind) if typing.get_origin(kind) is Literal else ("yes", "no") * (kind is bool)
    many = is_list(path) or kind is Logic
    example = quantity.example if quantity and quantity not in (units.YEARLY, units.NUMBER) else ""  # too general
    wraps = many or holds_keys(path)
    default = f"{field.default:g}" if isinstance(field.default, float) else field.default
    return {
        "key": ".".join(map(str, at)),
        "kind": "field",
        "at": at,
        "label": " ".join([*(f"{label_of(key)}:" for key in at[:-1]), label_of(at[-1])]),
        "help": (field.description or "").replace("`", "") + (f" Like {example}." if example else ""),
        "choices": list(map(str, choices)),
        "many": many,
        "default": default if isinstance(default, str) else "",
        "look": "number" if quantity else "prose" if at[-1] in _PROSE else "list" if wraps else "word",
    }


def plain_column(
    kind: Literal["id", "label", "field", "tick", "result"], label: str, help: str, look: str = ""
) -> Json:
    """A column that is no field of its own: the id, a tick box, a figure of the result."""
    return {"key": f"{kind}:{label}", "kind": kind, "label": label, "help": help, "look": look or "word"}


def _markers(annotations: typing.Iterable[Any]) -> Iterator[Measured]:
    for annotation in annotations:
        if isinstance(annotation, Measured):
            yield annotation
        elif typing.get_origin(annotation) not in (dict, tuple):
            yield from _markers(typing.get_args(annotation))
