"""The records in which a result is put into words. Whoever shows one reads its fields, and never cuts up its text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Literal

Tone = Literal["", "heading", "good", "bad", "open"]


class Sign(Enum):
    """A sign as a page sets it, and as every console and code page can show it."""

    AT_MOST = ("≤", "<=")
    BECOMES = ("→", "->")
    PLUS_MINUS = ("±", "+/-")


@dataclass(frozen=True)
class Phrase:
    """A sentence or a few words. Its signs are parts of their own, so a user's text is never taken for one."""

    parts: tuple[str | Sign, ...] = ()
    tone: Tone = ""
    item: tuple[str, ...] = ()
    """What it speaks of, as a path in the study, such as ("functions", "SIF1")."""
    hint: str = ""
    """A further sentence that makes sense only on the command line."""

    @property
    def text(self) -> str:
        """For a page."""
        return "".join(part if isinstance(part, str) else part.value[0] for part in self.parts)

    @property
    def plain(self) -> str:
        """For a terminal."""
        words = "".join(part if isinstance(part, str) else part.value[1] for part in self.parts)
        return f"{words} {self.hint}" if self.hint else words

    def __bool__(self) -> bool:
        return bool(self.parts)


Words = Phrase | str


def phrase(*pieces: Words | Sign | None, tone: Tone = "", item: tuple[str, ...] = (), hint: str = "") -> Phrase:
    """One phrase of the pieces that are there."""
    parts = (part for piece in pieces if piece for part in (piece.parts if isinstance(piece, Phrase) else [piece]))
    return Phrase(tuple(parts), tone, item, hint)


def series(pieces: Iterable[Words | None], by: str = "; ") -> Phrase:
    """The pieces that are there, with a separator between them."""
    return phrase(*[each for piece in pieces if piece for each in (by, piece)][1:])


@dataclass(frozen=True)
class Tabulation:
    """Rows of words, under their heads if there are any."""

    heads: Sequence[str]
    rows: Sequence[Sequence[Words]]


@dataclass(frozen=True)
class Passage:
    """What belongs together, under a heading if it has one."""

    heading: Phrase | None
    entries: Sequence["Phrase | Tabulation | Passage"]
    indent: int = 2
    """How far plain text sets in its entries."""
