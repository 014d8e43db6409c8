"""What uses what. A block is a subsystem, or a function without `needs`."""

from collections.abc import Iterable
from functools import cached_property

from silforge.study.sections.model import Hazard, Study


def mitigation_names(hazard: Hazard) -> list[str]:
    """The names in a hazard's outcome rules."""
    return [name for rules in hazard.consequences.values() for rule in rules.values() for name in rule.names()]


def hazard_names(hazard: Hazard) -> list[str]:
    """The names that a hazard uses directly, on either side."""
    left = [name for cause in hazard.causes.values() for name in (*cause.fails, *cause.layers)]
    return left + mitigation_names(hazard)


class Structure:
    """The dependencies of a study, worked out once. Every collection keeps the order of first use."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._below = {name: tuple(f.needs.names()) for name, f in study.functions.items() if f.needs is not None}
        self.allocated = [name for name, function in study.functions.items() if function.allocated]
        """The functions whose targets are asked for."""
        self.shares = {
            block: (name, share) for name, f in study.functions.items() for block, share in (f.allocate or {}).items()
        }
        """For each block in a list of shares: the function and the share."""
        self.groups_of: dict[str, list[str]] = {}
        """For each block, its common-cause groups."""
        for name, group in study.common_cause.items():
            for member in group.members:
                self.groups_of.setdefault(member, []).append(name)
        self.planned = frozenset(
            name for name, each in (study.subsystems | study.functions).items() if each.status == "planned"
        )
        self.after = {name: s.human.after for name, s in study.subsystems.items() if s.human and s.human.after}
        """For each dependent human task, the earlier one."""

    def reach(self, names: Iterable[str], skip: str | None = None) -> dict[str, None]:
        """The names and all that they need, however indirectly, leaving out the function `skip`."""
        found: dict[str, None] = {}
        waiting = list(names)[::-1]
        while waiting:
            name = waiting.pop()
            if name not in found and name != skip:
                found[name] = None
                waiting.extend(self._below.get(name, ())[::-1])
        return found

    def blocks(self, names: Iterable[str]) -> list[str]:
        """The blocks that the names come down to."""
        return [name for name in self.reach(names) if name not in self._below]

    def is_series(self, name: str) -> bool:
        """Whether a function fails as soon as any one of its blocks does."""
        logic = filter(None, map(self.study.needs, self.reach([name])))
        return all(node.op in ("name", "and") for each in logic for node in each.walk())

    @cached_property
    def hazards_of(self) -> dict[str, list[str]]:
        """For each subsystem and function that a hazard uses, those hazards."""
        users: dict[str, list[str]] = {}
        for name, hazard in self.study.hazards.items():
            for used in self.reach(hazard_names(hazard)):
                users.setdefault(used, []).append(name)
        return users

    @cached_property
    def own(self) -> dict[str, list[str]]:
        """For each function with `needs` and `allocate: true`, the blocks that nothing else in its hazards uses."""
        functions = self.study.functions
        dependent = {*self.after, *self.after.values()}
        own = {}
        for name in (name for name in self._below if functions[name].allocate == {}):
            inner = [f for f in self.reach(self._below[name]) if f in functions and functions[f].allocated]
            used = [used for h in self.hazards_of.get(name, ()) for used in hazard_names(self.study.hazards[h])]
            shared = self.reach(used + inner, skip=name)
            blocks = self.blocks([name])
            own[name] = [b for b in blocks if b not in shared and b not in self.shares and b not in dependent]
        return own
