"""What a cell may hold at each place in a study, derived from the definition of the fields."""

import json
import re
import types
import typing
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Annotated, Any, Literal, Union

from silforge.study import schema, units
from silforge.study.errors import KeyPath
from silforge.study.fields import Measured
from silforge.study.logic import Logic
from silforge.study.sections.model import Modifier, Study
from silforge.study.units import Quantity

ValueKind = Literal["text", "figure", "whole", "switch", "list", "logic", "group", "mapping", "any"]

_SIMPLE_KINDS: dict[Any, ValueKind] = {str: "text", int: "whole", bool: "switch", Logic: "logic"}
_KEY = re.compile(r'\s*(?:("(?:[^"\\]|\\.)*")\s*|([^."\s][^.]*))(\.|\Z)')


@dataclass(frozen=True, eq=False)
class Spec:
    """One place in a study."""

    kind: ValueKind
    type: Any = None
    quantity: Quantity | None = None
    choices: tuple[str, ...] = ()
    description: str = ""
    default: Any = None
    empty_is_absent: bool = False
    takes_chances: bool = False
    """Whether it is a list whose names may each have a probability."""

    @cached_property
    def fields(self) -> dict[str, "Spec"]:
        """The keys of a group."""
        return _fields(self.type) if self.kind == "group" else {}

    @cached_property
    def element(self) -> "Spec":
        """What a list or a mapping holds."""
        arguments = typing.get_args(self.type) if self.kind in ("list", "mapping") else ()
        return _spec(arguments[self.kind == "mapping"]) if arguments else ANY

    @property
    def holds_chains(self) -> bool:
        """Whether it is a list whose entries may be chains, which a cell writes with plus signs."""
        return self.kind == "list" and self.element.kind == "list"

    @property
    def main_key(self) -> str | None:
        """The key of a group whose value may stand for the whole group."""
        return "probability" if self.type is Modifier else None

    @property
    def bare_unit(self) -> str:
        """The unit of a number that is written without one."""
        factors = self.quantity.units if self.quantity else {}
        return next((unit for unit in ("/yr", "/h") if factors.get(unit) == factors.get("") == 1), "")

    def below(self, key: str | int) -> "Spec":
        """The place under a key."""
        return self.fields.get(str(key), ANY) if self.kind == "group" else self.element

    def at(self, path: KeyPath) -> "Spec":
        """The place at the end of a path."""
        return self.below(path[0]).at(path[1:]) if path else self

    def resolve(self, typed: tuple[str, ...]) -> tuple[tuple[str, ...], bool]:
        """A path as typed, with the format's keys spelt as defined; and whether the format has such a place."""
        path, spec, known = [], self, True
        for word in typed:
            key = next((key for key in spec.fields if folded(key) == folded(word)), word)
            known &= key in spec.fields or spec.kind in ("mapping", "figure", "any")
            path.append(key)
            spec = spec.below(key)
        return tuple(path), known


ANY = Spec("any")
TEXT = Spec("text")
STUDY = Spec("group", Study)


@cache
def _fields(group: Any) -> dict[str, Spec]:
    return {
        field.alias or key: replace(
            _spec(field.annotation, tuple(field.metadata)),
            description=field.description or "",
            default=field.default if isinstance(field.default, str | int | float) else None,
            empty_is_absent=field.default_factory is not None or field.default == (),
        )
        for key, field in group.model_fields.items()
    }


def _spec(annotation: Any, markers: tuple[Any, ...] = ()) -> Spec:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        return _spec(arguments[0], (*markers, *arguments[1:]))
    if origin in (Union, types.UnionType):
        options = [argument for argument in arguments if argument is not type(None)]
        if len(options) == 2 and typing.get_origin(options[0]) is tuple and typing.get_origin(options[1]) is dict:
            return replace(_spec(options[0], markers), takes_chances=True)
        return _spec(options[0], markers) if len(options) == 1 else ANY
    if origin is Literal:
        return Spec("text", choices=tuple(map(str, arguments)))
    if origin in (tuple, list, dict):
        return Spec("mapping" if origin is dict else "list", annotation)
    if annotation is float:
        quantities = [marker.quantity for marker in markers if isinstance(marker, Measured)]
        return Spec("figure", quantity=quantities[0] if quantities else units.NUMBER)
    return Spec("group", annotation) if schema.is_group(annotation) else Spec(_SIMPLE_KINDS.get(annotation, "any"))


def folded(heading: str) -> str:
    """A heading without what people vary freely: letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]+", "", heading.casefold())


def path_text(path: KeyPath) -> str:
    """A path with dots between its keys. A key that has a dot or a rare sign stands in quotes."""
    return ".".join(key if re.fullmatch(r"\w([\w ,/-]*\w)?", key) else json.dumps(key) for key in map(str, path))


def parse_path(text: str) -> tuple[str, ...] | None:
    """The keys of a path that `path_text` wrote or a person typed; None if it is no path."""
    keys, position = [], 0
    while found := _KEY.match(text, position):
        try:
            keys.append(json.loads(found[1]) if found[1] else found[2].strip())
        except ValueError:
            return None
        if not found[3]:
            return tuple(keys)
        position = found.end()
    return None
