"""Any result as JSON data. The names of a result's fields are the keys of its JSON."""

import math
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, cast

RESULT_FORMAT = 1
INTERNAL = {"json": False}
"""The metadata of a field that is no part of the JSON result, or of the public contract."""


@cache
def _json_keys(kind: type) -> tuple[str, ...]:
    return tuple(each.name for each in fields(kind) if each.metadata.get("json", True))


def plain_data(value: Any) -> Any:
    """Any part of a result as JSON data. A figure that is not finite becomes None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, dict):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    if is_dataclass(value):
        return {key: plain_data(getattr(value, key)) for key in _json_keys(cast(type, type(value)))}
    return plain_data(value.tolist())
