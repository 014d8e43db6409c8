"""What uses what.

A block is what a function's logic comes down to: a subsystem, or a function without `needs`. A tag is what is left
when the votes among the blocks are opened too: a block, or a member of a vote, that has no members itself.
"""

from collections.abc import Container, Iterable, Mapping
from functools import cached_property

from silforge.study.logic import Logic, all_named
from silforge.study.sections.model import Hazard, Study


def mitigation_names(hazard: Hazard) -> list[str]:
    """The names in a hazard's outcome rules."""
    return [name for rules in hazard.consequences.values() for rule in rules.values() for name in rule.names()]


def mitigation_asked(hazard: Hazard) -> list[str]:
    """Those that the rules spell out: a vote whose channels they count, without those channels."""
    return [each.name for rules in hazard.consequences.values() for rule in rules.values() for each in rule.atoms()]


def hazard_names(hazard: Hazard) -> list[str]:
    """The names that a hazard uses directly, on either side."""
    left = [name for cause in hazard.causes.values() for name in (*cause.fails, *cause.layers)]
    return left + mitigation_names(hazard)


def named(name: str) -> Logic:
    """The logic that holds where one thing works."""
    return Logic("name", name=name)


class Uses:
    """The dependencies of a study, worked out once. Every collection keeps the order of first use."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.votes = {name: each.of for name, each in study.subsystems.items() if each.of}
        """The chains of each vote of named members. A member on its own is a chain of one."""
        self.hardware = frozenset(name for name, each in study.subsystems.items() if each.is_hardware)
        self._tags: dict[tuple[str, ...], list[str]] = {}
        self._terms: dict[str, list[Logic]] = {}
        self._votes_logic: dict[str, Logic] = {}
        self._needed = {name: tuple(f.needs.names()) for name, f in study.functions.items() if f.needs is not None}
        self.below = self._needed | {name: sum(chains, ()) for name, chains in self.votes.items()}
        """What each function needs, and what each vote lists."""
        self.groups_of: dict[str, list[str]] = {}
        """For each block, its common-cause groups."""
        for name, group in study.common_cause.items():
            for member in group.members:
                self.groups_of.setdefault(member, []).append(name)
        self.after = {name: s.human.after for name, s in study.subsystems.items() if s.human and s.human.after}
        """For each dependent human task, the earlier one."""

    def reach(self, names: Iterable[str], skip: str | None = None, stop: Container[str] = ()) -> dict[str, None]:
        """The names and all beneath them, leaving out `skip`, and not looking into those in `stop`."""
        return _walk(self.below, names, skip, stop)

    def blocks(self, names: Iterable[str]) -> list[str]:
        """The blocks that the names come down to."""
        return [name for name in _walk(self._needed, names, None, ()) if name not in self._needed]

    def tags(self, names: Iterable[str]) -> list[str]:
        """The tags that the names come down to."""
        if (key := tuple(names)) not in self._tags:
            self._tags[key] = [name for name in self.reach(key) if name not in self.below]
        return self._tags[key].copy()

    def has_hardware(self, names: Iterable[str]) -> bool:
        """Whether any tag beneath the names has failure rates."""
        return not self.hardware.isdisjoint(self.tags(names))

    def has_rates(self, name: str) -> bool:
        """Whether every tag beneath a name has failure rates."""
        return self.hardware.issuperset(self.tags([name]))

    def is_one_channel(self, name: str) -> bool:
        """Whether it is one item with failure rates."""
        return name in self.hardware and self.study.subsystems[name].voting.n == 1

    def logic(self, name: str) -> Logic | None:
        """What must work of a function's needs, or of a vote's members. It is None for a tag."""
        if name not in self.votes:
            return self.study.needs(name)
        if name not in self._votes_logic:
            self._votes_logic[name] = self._vote_logic(name)
        return self._votes_logic[name]

    def _vote_logic(self, name: str) -> Logic:
        return Logic("atleast", tuple(map(all_named, self.votes[name])), count=self.study.subsystems[name].voting.k)

    def is_series(self, name: str) -> bool:
        """Whether a function fails as soon as any one of its blocks does."""
        return all(term.op == "name" for term in self.series_terms(name))

    def series_terms(self, name: str) -> list[Logic]:
        """The parts of which each fails a function alone: blocks, and logic in which one thing backs up another."""
        if name not in self._terms:
            self._terms[name] = self._series_terms(name)
        return self._terms[name].copy()

    def _series_terms(self, name: str) -> list[Logic]:
        terms: dict[Logic, None] = {}
        seen: set[str] = set()
        waiting = [named(name)]
        while waiting:
            logic = waiting.pop()
            if logic.op == "and":
                waiting += logic.terms[::-1]
            elif logic.op != "name" or (needs := self.study.needs(logic.name)) is None:
                terms[logic] = None
            elif logic.name not in seen:
                seen.add(logic.name)
                waiting.append(needs)
        return list(terms)

    def series_functions(self, name: str) -> list[str]:
        """A function, and the functions with `needs` of which each fails it alone."""
        found: dict[str, None] = {}
        waiting = [named(name)]
        while waiting:
            logic = waiting.pop()
            if logic.op == "and":
                waiting += logic.terms
            elif logic.op == "name" and logic.name not in found and (needs := self.study.needs(logic.name)):
                found[logic.name] = None
                waiting.append(needs)
        return list(found)

    @cached_property
    def grouped_above(self) -> dict[str, list[str]]:
        """For each subsystem, the votes that hold it and are members of a common-cause group."""
        above: dict[str, list[str]] = {}
        for vote in (name for name in self.groups_of if name in self.votes):
            for name in self.reach(self.below[vote]):
                above.setdefault(name, []).append(vote)
        return above

    @cached_property
    def hazards_of(self) -> dict[str, list[str]]:
        """For each subsystem and function that a hazard uses, those hazards."""
        users: dict[str, list[str]] = {}
        for name, hazard in self.study.hazards.items():
            for used in self.reach(hazard_names(hazard)):
                users.setdefault(used, []).append(name)
        return users


def _walk(
    below: Mapping[str, tuple[str, ...]], names: Iterable[str], skip: str | None, stop: Container[str]
) -> dict[str, None]:
    found: dict[str, None] = {}
    waiting = list(names)[::-1]
    while waiting:
        name = waiting.pop()
        if name not in found and name != skip:
            found[name] = None
            if name in below and name not in stop:
                waiting += below[name][::-1]
    return found
