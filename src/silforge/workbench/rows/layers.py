"""A cause's layers as the worksheet shows them: IPLs in columns, and the SIFs apart.

The study lists them all in the order in which they act, and that order sets the demand on a SIF. A new SIF goes after
the control loops and alarms, and ahead of all else, so its demand is never taken to be lower than it may be.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from silforge.study.sections.model import KINDS_BEFORE_A_SIF
from silforge.workbench.cells import keys_in, names_in
from silforge.workbench.usage import has_target

LEAST_COLUMNS = 2
_KINDS = {
    "alarm": r"\balarms?\b|^[lptf]a[hl]{1,2}\b",
    "operator": r"\boperator\b",
    "bpcs": r"\b(bpcs|dcs|control loop)\b",
    "relief": r"\b(psv|prv|relief|rupture dis[ck]|bursting dis[ck])\b",
    "passive": r"\b(dike|dyke|bund|blast wall|fireproofing)\b",
}
_OTHER_SOURCES = ("needs", "of", "vote", "device", "channels", "human", "tree", "lambda_du", "lambda_d", "lambda_total")


def kind_by_name(name: str) -> str | None:
    """The kind of a new IPL, where its name leaves no doubt."""
    kinds = [kind for kind, pattern in _KINDS.items() if re.search(pattern, name, re.IGNORECASE)]
    return kinds[0] if kinds and (len(kinds) == 1 or set(kinds) <= set(KINDS_BEFORE_A_SIF)) else None


def takes_pfd(part: Any) -> bool:
    """Whether a layer's PFD is typed, and not worked out."""
    return not any(key in keys_in(part) for key in _OTHER_SOURCES)


def split_layers(cause: Any, functions: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """A cause's IPLs and its SIFs."""
    layers = names_in(keys_in(cause).get("layers"))
    sifs = [name for name in layers if has_target(functions.get(name))]
    return [name for name in layers if name not in sifs], sifs


def in_columns(rows: Sequence[list[str]], remembered: Sequence[list[str]] = ()) -> list[list[str]]:
    """Each cause's IPLs with gaps between them: as they were typed, or so that an IPL keeps to one column."""
    width, usual, placed = max([LEAST_COLUMNS, *map(len, rows)]), dict[str, int](), {}
    for number in sorted(range(len(rows)), key=lambda number: -len(rows[number])):
        slots: list[str] = []
        for left, name in zip(range(len(rows[number]), 0, -1), rows[number], strict=True):
            slots += [""] * (min(usual.setdefault(name, len(slots)), width - left) - len(slots)) + [name]
        placed[number] = slots
    for number, slots in enumerate(remembered[: len(rows)]):
        if list(filter(None, slots)) == rows[number]:
            placed[number] = list(slots)
    return [placed[number] for number in range(len(rows))]


def with_ipl(layers: list[str], name: str, after: str | None, parts: Mapping[str, Any]) -> list[str]:
    """The layers with an IPL put in behind another, or first."""
    place = layers.index(after) + 1 if after else 0
    while not _is_early(parts.get(name)) and place < len(layers) and has_target(parts.get(layers[place])):
        place += 1
    return [*layers[:place], name, *layers[place:]]


def with_sif(layers: list[str], name: str, parts: Mapping[str, Any]) -> list[str]:
    """The layers with a SIF put in. It goes behind the SIFs that are there, to stand in the next column."""
    place = max((number + 1 for number, each in enumerate(layers) if has_target(parts.get(each))), default=0)
    while place < len(layers) and _is_early(parts.get(layers[place])):
        place += 1
    return [*layers[:place], name, *layers[place:]]


def _is_early(part: Any) -> bool:
    return str(keys_in(part).get("kind")).lower() in KINDS_BEFORE_A_SIF
