"""A grid's columns, from the definition of the study's fields."""

import typing
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal

from silforge.analysis.findings.catalogue import RULES
from silforge.study import units
from silforge.study.errors import KeyPath
from silforge.study.logic import Logic
from silforge.study.sections.model import KINDS
from silforge.workbench.cells import USUAL_UNITS, fields_at, holds_keys, is_list, quantity_at, type_at
from silforge.workbench.places import label_of

Json = dict[str, Any]

VOTES = ("1oo1", "1oo2", "2oo2", "2oo3", "1oo3", "2oo4", "1oo2D")
_PROSE = ("name", "title", "description", "source", "notes", "justification", "review", "text")
_WORDS = {"kind": KINDS, "vote": VOTES, "allocate": ("yes", "no"), "code": [rule.code for rule in RULES]}
"""What to offer for fields whose type is open text."""
_LISTS = {
    **dict.fromkeys(("needs", "layers", "members", "fails"), "parts"),
    **dict.fromkeys(("of", "after"), "tags"),
    **dict.fromkeys(("device", "channels"), "devices"),
}
_HELP = {
    "of": "The channels of its vote, with commas between them. Write a chain as SOV-1 + XV-1.",
    "fails": "The IPLs or tags that this cause defeats. For an attack, give each a chance, as in BPCS: 0.3, SIS: 0.5.",
    "from_hazards": "To take the demand and the consequence from its hazards, choose the kind of harm.",
    "where": "The hazard, SIF or tag that it concerns, by its name.",
    "allocate": "Yes asks how reliable it must be. A target that was set elsewhere goes under Target instead.",
    "needs": "Its parts, with commas between them if all must work; or logic such as (A or B) and C.",
}


@lru_cache(1024)
def field_column(item: KeyPath, at: KeyPath) -> Json:
    """The column for the field `at` within items such as `item`. It is shared, so it must not be changed."""
    path, key = (*item, *at), str(at[-1])
    field, kind, quantity = fields_at(path[:-1])[key], type_at(path), quantity_at(path)
    choices: Sequence[Any] = (
        typing.get_args(kind) if typing.get_origin(kind) is Literal else ("yes", "no") * (kind is bool)
    )
    choices, many = choices or _WORDS.get(key, ()), is_list(path) or kind is Logic
    example = quantity.example if quantity and quantity not in (units.YEARLY, units.NUMBER) else ""  # too general
    example = "30 s or 2 min" if USUAL_UNITS.get(key) == "s" else example
    default = f"{field.default:g}" if type(field.default) in (float, int) else field.default
    return {
        "key": ".".join(map(str, at)),
        "kind": "field",
        "at": at,
        "label": ": ".join(map(label_of, at)),
        "unit": _unit(key, quantity),
        "help": (path[0] != "tables" and _HELP.get(key))
        or (field.description or "").replace("`", "") + f" Like {example}." * bool(example),
        "choices": list(map(str, choices)),
        "closed": bool(choices) and key != "vote",
        "list": _LISTS.get(key, ""),
        "many": many,
        "default": default if isinstance(default, str) else "no" * (default is False),
        "look": "number" if quantity else "prose" if key in _PROSE else "list" if many or holds_keys(path) else "word",
    }


def _unit(key: str, quantity: units.Quantity | None) -> str:
    """What a bare number is taken to be."""
    if quantity is None or "/yr" not in quantity.units:
        return USUAL_UNITS.get(key, "")
    return "/h or FIT" if quantity is units.RATE else "/yr"


def plain_column(
    kind: Literal["id", "label", "field", "tick", "result"], label: str, help: str, look: str = "", **more: Any
) -> Json:
    """A column that is no field of its own: the id, a tick box, a figure of the result."""
    return {"key": f"{kind}:{label}", "kind": kind, "label": label, "help": help, "look": look or "word", **more}
