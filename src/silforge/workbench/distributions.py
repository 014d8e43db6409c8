"""A distribution as a cell takes and shows it, such as "lognormal, mean 1e-3, error factor 3"."""

import re
from typing import Any

from silforge.study.distributions import KINDS

_PARAMETER = re.compile(r"([a-z]+(?:[ _][a-z]+)?)(?:\s*[:=]\s*|\s+)([0-9.].*)", re.IGNORECASE | re.DOTALL)


def distribution_in(text: str) -> dict[str, str] | None:
    """The keys that a text stands for; None if it is no distribution. Field data need not name their kind."""
    first, *others = (part.strip() for part in re.split(r"[,;](?=\s*[A-Za-z])", text))
    kind, _, rest = first.partition(" ")
    keys = {"distribution": kind.lower()} if kind.lower() in KINDS else {}
    for part in filter(None, [rest.strip() if keys else first, *others]):
        found = _PARAMETER.fullmatch(part)
        if not found or (key := found[1].lower().replace(" ", "_")) in keys:
            return None
        keys[key] = found[2]
    return keys if keys.keys() & {"distribution", "failures"} else None


def distribution_text(keys: dict[str, Any]) -> str:
    """The text for some keys."""
    return ", ".join(
        str(each) if key == "distribution" else f"{key.replace('_', ' ')} {each}" for key, each in keys.items()
    )
