"""Words and plain-text layout that every view of a result shares."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from silforge.methods import printing

Tone = Literal["", "heading", "good", "bad", "open"]


class Line(NamedTuple):
    """A line for the terminal, and the tone in which to show it."""

    text: str
    tone: Tone = ""


def verdict(met: bool | None) -> str:
    """A verdict in words."""
    return "not determined" if met is None else "met" if met else "not met"


def tone_of(met: bool | None) -> Tone:
    """The tone of a verdict."""
    return "open" if met is None else "good" if met else "bad"


def worst_first(met: bool | None) -> int:
    """A sort key for verdicts: missed, then open, then met."""
    return 1 if met is None else 2 if met else 0


def level_text(sil: int | None, scale: str = "SIL") -> str:
    """A level in words."""
    return f"{scale} not determined" if sil is None else f"{scale} {sil}" if sil else f"below {scale} 1"


def requirement(status: str, pfd: float | None, sil: int | None, scale: str = "SIL") -> str:
    """A target in a few words, such as "PFD <= 2.09e-3, SIL 2"."""
    if status in ("not-needed", "unreachable", "undetermined"):
        return {"not-needed": "not needed", "unreachable": "unreachable", "undetermined": "not determined"}[status]
    level = f"beyond {scale} 4" if status == "beyond-sil-4" else level_text(sil, scale)
    return level if pfd is None else f"PFD <= {printing.target(pfd)}, {level}"


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def table(rows: Sequence[Sequence[str]], indent: str = "  ") -> list[str]:
    """Rows as aligned columns. A column that is empty below its heading is left out."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in columns]
    return [
        indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
        for row in zip(*columns, strict=True)
    ]
