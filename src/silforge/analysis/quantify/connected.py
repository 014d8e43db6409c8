"""Sets of things that are tied to each other."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def connected(ties: Iterable[Iterable[Node]]) -> list[list[Node]]:
    """The sets that are tied, however indirectly. Sets and their members are in the order of first mention."""
    groups: dict[Node, list[Node]] = {}
    for tie in ties:
        joined: list[Node] = []
        for node in tie:
            if (other := groups.setdefault(node, [node])) is not joined:
                joined, other = (other, joined) if len(other) > len(joined) else (joined, other)
                joined += other
                groups.update(dict.fromkeys(other, joined))
    ordered: dict[int, list[Node]] = {}
    for node, group in groups.items():
        ordered.setdefault(id(group), []).append(node)
    return list(ordered.values())
