"""The difference between two texts, so that neither the page nor the server sends a whole study for one edit."""

from bisect import bisect_left
from typing import NamedTuple


class Patch(NamedTuple):
    """Lines that take the place of those from `start` up to `end`. Lines are counted alike in Python and JavaScript."""

    start: int
    end: int
    lines: list[str]

    @classmethod
    def between(cls, old: str, new: str) -> "Patch":
        """The one patch that turns a text into another."""
        sizes = range(1, min(len(old), len(new)) + 1)
        start = old.rfind("\n", 0, bisect_left(sizes, True, key=lambda size: not new.startswith(old[:size]))) + 1
        tail = bisect_left(sizes[: len(sizes) - start], True, key=lambda size: not new.endswith(old[-size:]))
        kept = len(old) - end if (end := old.find("\n", len(old) - tail)) >= 0 else 0
        lines = new[start : len(new) - kept].split("\n")
        return cls(old.count("\n", 0, start), old.count("\n", 0, len(old) - kept) + 1, lines)

    def applied_to(self, text: str) -> str:
        """The text with this patch."""
        lines = text.split("\n")
        return "\n".join([*lines[: self.start], *self.lines, *lines[self.end :]])
