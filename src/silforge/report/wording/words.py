"""The few words for a verdict, a level and a count."""

from silforge.methods import printing
from silforge.report.wording.phrases import Phrase, Sign, Tone, phrase, series

_WITHOUT_A_LEVEL = {"not-needed": "not needed", "unreachable": "unreachable", "undetermined": "not determined"}


def verdict(met: bool | None) -> str:
    """A verdict in words."""
    return "not determined" if met is None else "met" if met else "not met"


def tone_of(met: bool | None) -> Tone:
    """The tone of a verdict."""
    return "open" if met is None else "good" if met else "bad"


def toned_verdict(met: bool | None) -> Phrase:
    """A verdict in words, and in its tone."""
    return phrase(verdict(met), tone=tone_of(met))


def worst_first(met: bool | None) -> int:
    """A sort key for verdicts: missed, then open, then met."""
    return 1 if met is None else 2 if met else 0


def level_text(sil: int | None, scale: str = "SIL") -> str:
    """A level in words."""
    return f"{scale} not determined" if sil is None else f"{scale} {sil}" if sil else f"below {scale} 1"


def target_level(status: str, sil: int | None = None, scale: str = "SIL") -> str:
    """The level of a target, or why it has none."""
    return _WITHOUT_A_LEVEL.get(status) or (f"beyond {scale} 4" if status == "beyond-sil-4" else level_text(sil, scale))


def at_most(subject: str, limit: float | None, unit: str = "") -> Phrase:
    """An upper limit, rounded down, such as "PFD ≤ 2.09e-3"."""
    return phrase(subject and f"{subject} ", Sign.AT_MOST, f" {printing.target(limit)}{unit}")


def requirement(status: str, pfd: float | None, sil: int | None, scale: str = "SIL") -> Phrase:
    """A target in a few words, such as "PFD ≤ 2.09e-3, SIL 2"."""
    limit = None if pfd is None or status in _WITHOUT_A_LEVEL else at_most("PFD", pfd)
    return series([limit, target_level(status, sil, scale)], ", ")


def counted(count: int, singular: str, plural: str = "") -> str:
    """A count with its noun."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def left_out(count: int, noun: str, plural: str = "") -> list[Phrase]:
    """The end of a list that is cut short by so many, if it is."""
    more = counted(count, f"more {noun}", plural and f"more {plural}")
    return [phrase(f"... and {more}.", hint="--all lists them.")] if count > 0 else []
