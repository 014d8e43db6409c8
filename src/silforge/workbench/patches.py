"""The difference between two texts, so that neither the page nor the server sends a whole study for one edit."""

from typing import NamedTuple


class Patch(NamedTuple):
    """Lines that take the place of those from `start` up to `end`. Lines are counted alike in Python and JavaScript."""

    start: int
    end: int
    lines: list[str]

    @classmethod
    def between(cls, old: str, new: str) -> "Patch":
        """The one patch that turns a text into another."""
        before, after = old.split("\n"), new.split("\n")
        most = min(len(before), len(after))
        start = next((n for n, (one, other) in enumerate(zip(before, after, strict=False)) if one != other), most)
        tail = next((n for n in range(most - start) if before[-1 - n] != after[-1 - n]), most - start)
        return cls(start, len(before) - tail, after[start : len(after) - tail])

    def applied_to(self, text: str) -> str:
        """The text with this patch."""
        lines = text.split("\n")
        return "\n".join([*lines[: self.start], *self.lines, *lines[self.end :]])
