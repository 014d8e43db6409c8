"""Walking the definition of the fields: what may stand at a place in a study."""

import types
import typing
from typing import Annotated, Any, Union

from silforge.study.errors import KeyPath
from silforge.study.fields import Strict
from silforge.study.sections.model import Study


def bare(annotation: Any) -> Any:
    """A field's type without its markers and without "or None"."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        return bare(arguments[0])
    if origin in (Union, types.UnionType):
        return bare(next(argument for argument in arguments if argument is not type(None)))
    return annotation


def is_group(annotation: Any) -> bool:
    """Whether a bare type is a group of fields."""
    return isinstance(annotation, type) and typing.get_origin(annotation) is None and issubclass(annotation, Strict)


def keys_of(group: type[Strict]) -> dict[str, Any]:
    """The keys of a group as users write them, each with its bare type."""
    return {field.alias or key: bare(field.annotation) for key, field in group.model_fields.items()}


def type_at(path: KeyPath) -> Any:
    """The bare type of the value at a path, or None where the format has no such place."""
    current: Any = Study
    for key in path:
        arguments = typing.get_args(current)
        if is_group(current):
            current = keys_of(current).get(str(key))
        elif typing.get_origin(current) in (dict, tuple, list):
            current = bare(arguments[1 if typing.get_origin(current) is dict else 0])
        else:
            return None
    return current
