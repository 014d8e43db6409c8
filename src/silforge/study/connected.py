"""Sets of things that are tied to each other."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Tied = TypeVar("Tied", bound=Hashable)


def connected(ties: Iterable[Iterable[Tied]]) -> list[list[Tied]]:
    """The sets that are tied, however indirectly. Sets and their members are in the order of first mention."""
    groups: dict[Tied, list[Tied]] = {}
    for tie in ties:
        joined: list[Tied] = []
        for node in tie:
            if (other := groups.setdefault(node, [node])) is not joined:
                joined, other = (other, joined) if len(other) > len(joined) else (joined, other)
                joined += other
                groups.update(dict.fromkeys(other, joined))
    ordered: dict[int, list[Tied]] = {}
    for node, group in groups.items():
        ordered.setdefault(id(group), []).append(node)
    return list(ordered.values())
