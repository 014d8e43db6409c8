"""What a cell of a risk graph or matrix can ask for. The lettered levels keep their meaning (Zhou, Figures 4, 11)."""

from typing import NamedTuple

from silforge.methods.sil import BEYOND_SIL_4, within


class Level(NamedTuple):
    """A level as it is written in a table."""

    symbol: str
    step: int
    """Its place on the scale of SILs, 0 to BEYOND_SIL_4. One function of a lower SIL never meets it."""
    meaning: str = ""
    """Empty for a plain SIL."""
    pfd: float | None = None
    """In a table of minimum SILs, a limit inside the level's band."""
    below: bool = False
    """Whether the PFD must be under that limit, and not just within it."""

    def label(self, scale: str = "SIL") -> str:
        """The level in words, on the scale SIL, EIL or AIL."""
        name = f"{scale} {self.symbol}" if self.symbol[0].isdigit() else self.symbol
        return f"{name} ({self.meaning})" if self.meaning else name + self.limit

    @property
    def limit(self) -> str:
        """What follows the level where it has a PFD limit."""
        return "" if self.pfd is None else f", PFD {'<' if self.below else '<='} {self.pfd:.10g}"

    def allows(self, pfd: float | None) -> bool | None:
        """Whether a PFD keeps to the limit, if there is one; None while the PFD is missing."""
        if self.pfd is None:
            return True
        return None if pfd is None else not within(self.pfd, pfd) if self.below else within(pfd, self.pfd)

    @property
    def order(self) -> int:
        """Sorts levels from the least demanding to the most."""
        return list(LEVELS).index(self.symbol)


LEVELS = {
    level.symbol: level
    for level in (
        Level("-", 0, "no requirement"),
        Level("c", 0, "no instrumented layer needed"),
        Level("a", 0, "no special requirement"),
        Level("1", 1),
        Level("2", 2),
        Level("3", 3),
        Level("3b", 3, "one SIL 3 function may not be enough"),
        Level("3a", 4, "one SIL 3 function is not enough"),
        Level("4", 4),
        Level("b", BEYOND_SIL_4, "one function is not enough"),
    )
}
SCALES = {"safety": "SIL", "environment": "EIL", "asset": "AIL"}


def read_level(text: str) -> Level | None:
    """The level that a cell names, as in `2`, `SIL 2`, `3b`, `-` or `none`. None for anything else."""
    symbol = "".join(text.casefold().split())
    for scale in SCALES.values():
        symbol = symbol.removeprefix(scale.casefold())
    return LEVELS.get("-" if symbol in ("none", "–", "—") else symbol)


def level_of_sil(sil: int) -> Level:
    """The level for a calculated SIL: 0 is `a`, and more than 4 is `b`."""
    return LEVELS["a" if sil == 0 else "b" if sil >= BEYOND_SIL_4 else str(sil)]


def meets(level: Level, achieved_sil: int | None, confirmed: bool) -> bool | None:
    """Whether one function meets a level; None where that cannot be told.

    No single function meets `b`. A table that says `3b` or `3a` does not say what would be enough, so SIL 3 and
    SIL 4 respectively meet them only when `confirmed` by a calculation or a recorded review.
    """
    if level.step == 0:
        return True
    if level.step == BEYOND_SIL_4:
        return False
    if achieved_sil is None:
        return None
    if achieved_sil < level.step:
        return False
    return True if confirmed or not level.meaning else None
