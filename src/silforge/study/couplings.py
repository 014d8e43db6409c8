"""Which tags the common causes of votes strike together.

Chains of one length share a vote's common cause place by place; other chains share it whole. Votes that share a
member share its common cause. Nesting is not sharing: an outer vote's common cause is one more, and strikes all the
tags beneath it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from silforge.study.connected import connected
from silforge.study.uses import Uses, hazard_names


class Place(NamedTuple):
    """What one vote puts side by side: for each of its channels, the members whose rates add."""

    vote: str
    channels: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, eq=False)
class Coupling:
    """One common cause of one or more votes."""

    name: str
    places: tuple[Place, ...]
    tags: tuple[str, ...]
    redundant: bool
    """Whether one of its votes tolerates a failure. If not, it would only lower a PFD, and is left out of it."""


class Couplings:
    """The common causes of all votes of named members."""

    def __init__(self, uses: Uses) -> None:
        self.uses, self.study = uses, uses.study
        places = [place for vote in uses.votes for place in self._places(vote)]
        ties = ([number, *(m for members in place.channels for m in members)] for number, place in enumerate(places))
        joined = [[places[node] for node in nodes if isinstance(node, int)] for nodes in connected(ties)]
        self.all = [self._coupling(each) for each in joined]
        self.of_tag: dict[str, list[Coupling]] = {}
        """For each tag, the common causes that can fail a vote, the widest first."""
        for coupling in sorted(self.all, key=lambda each: -len(each.tags)):
            for tag in coupling.tags if coupling.redundant else ():
                self.of_tag.setdefault(tag, []).append(coupling)

    def _places(self, vote: str) -> Iterator[Place]:
        chains = self.uses.votes[vote]
        if len(chains) > 1 and len(set(map(len, chains))) > 1:
            yield Place(vote, chains)
        elif len(chains) > 1:
            yield from (Place(vote, tuple((member,) for member in members)) for members in zip(*chains, strict=True))

    def _coupling(self, places: list[Place]) -> Coupling:
        members = list(dict.fromkeys(m for place in places for each in place.channels for m in each))
        votes = list(dict.fromkeys(place.vote for place in places))
        name = " and ".join(votes)
        if name in self.study.common_cause or any(place.channels != self.uses.votes[place.vote] for place in places):
            name += f": {', '.join(members)}"
        redundant = any(self.tolerates(vote) for vote in votes)
        return Coupling(name, tuple(places), tuple(self.uses.tags(members)), redundant)

    def tolerates(self, name: str) -> bool:
        """Whether a subsystem votes with a channel to spare."""
        k, n, _ = self.study.subsystems[name].voting
        return k < n

    def among(self, tags: Iterable[str]) -> dict[Coupling, list[str]]:
        """The common causes that matter among some tags, each with those of them that it strikes.

        A single item that stands alone keeps its whole rate, so it needs none.
        """
        struck: dict[Coupling, list[str]] = {}
        for tag in tags if self.of_tag else ():
            for coupling in self.of_tag.get(tag, ()):
                struck.setdefault(coupling, []).append(tag)
        return {each: names for each, names in struck.items() if len(names) > 1 or self.tolerates(names[0])}

    def tied(self, names: Iterable[str]) -> set[str]:
        """All beneath some names, and the tags that a vote's common cause strikes with those."""
        inside = self.uses.reach(names)
        return {*inside, *(tag for name in inside for each in self.of_tag.get(name, ()) for tag in each.tags)}

    def bearing_on(self, names: Iterable[str]) -> set[str]:
        """The names, all beneath them, and every vote with its members that sets a common cause of any of those."""
        found: dict[str, None] = {}
        while (more := self.uses.reach(names)).keys() - found.keys():
            found |= more
            names = [place.vote for name in more for each in self.every.get(name, ()) for place in each.places]
            names += [vote for name in more for vote in self.uses.grouped_above.get(name, ())]
        return set(found)

    @cached_property
    def every(self) -> dict[str, list[Coupling]]:
        """For each tag, all its common causes, those of votes that need every channel too."""
        every: dict[str, list[Coupling]] = {}
        for coupling in self.all:
            for tag in coupling.tags:
                every.setdefault(tag, []).append(coupling)
        return every

    @cached_property
    def _mentions(self) -> Counter[str]:
        direct = (name for hazard in self.study.hazards.values() for name in hazard_names(hazard))
        return Counter([*direct, *(name for below in self.uses.below.values() for name in below)])

    def is_private(self, vote: str) -> bool:
        """Whether nothing in the study uses a vote's members, or shares a common cause with them, but through it."""
        inside = self.uses.reach([vote])
        own = Counter(member for name in inside for member in self.uses.below.get(name, ()))
        return all(self._mentions[name] == count for name, count in own.items()) and self.tied([vote]) == set(inside)

    @cached_property
    def turns(self) -> dict[str, int]:
        """For each item beneath a redundant vote, the number of the set within which test bypasses take turns."""
        votes = (self.uses.tags([vote]) for vote in self.uses.votes if self.tolerates(vote))
        return {tag: number for number, tags in enumerate(connected(votes)) for tag in tags}
