"""The items of a study that bear on each other, so that a change is worked out on its own neighbourhood alone."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from silforge.analysis.quantify.high_demand import tied_by_demands
from silforge.analysis.quantify.limits import limits_of
from silforge.analysis.quantify.timing import timing_of
from silforge.study.connected import connected
from silforge.study.errors import KeyPath
from silforge.study.sections.model import Study
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names

_SECTIONS = ("subsystems", "functions", "common_cause", "hazards")


def items(study: Study) -> Iterator[KeyPath]:
    """The subsystems, functions, common-cause groups and hazards."""
    return ((section, name) for section in _SECTIONS for name in getattr(study, section))


def ties(study: Study) -> Iterator[list[KeyPath]]:
    """Each item with those that it names, and the hazards that one criterion sums."""
    yield from ([item] for item in items(study))
    for name, function in study.functions.items():
        yield [("functions", name), *map(study.path_of, function.needs.names() if function.needs else ())]
    yield from _votes(study)
    for name, finder in tied_by_demands(Structure(study)):
        yield [("functions", name), ("functions", finder)]
    for name, group in study.common_cause.items():
        yield [("common_cause", name), *map(study.path_of, group.members)]
    for name, hazard in study.hazards.items():
        yield [("hazards", name), *map(study.path_of, hazard_names(hazard))]
    for name, subsystem in study.subsystems.items():
        if after := subsystem.human and subsystem.human.after:
            earlier: list[KeyPath] = [("hazards", h) for h, hazard in study.hazards.items() if after in hazard.causes]
            yield [("subsystems", name), ("subsystems", after), *earlier]
    for name, dimension in study.criteria.items():
        if any(limit.applies_to == "study" for limit in limits_of(dimension)):
            yield [("hazards", hazard) for hazard, each in study.hazards.items() if name in each.consequences]


def _votes(study: Study) -> Iterator[list[KeyPath]]:
    for name, subsystem in study.subsystems.items():
        if subsystem.of:
            yield [("subsystems", each) for each in (name, *sum(subsystem.of, ()))]


class Neighbourhoods:
    """The items that bear on one another while most subsystems keep their figures.

    A subsystem that neither changes nor follows another item ties nothing together, however many functions share it.
    Votes that share a member or nest count as one subsystem, with all their members.
    """

    def __init__(self, study: Study) -> None:
        self._ties = list(ties(study))
        self._ties_of: dict[KeyPath, list[int]] = {}
        for number, tie in enumerate(self._ties):
            for item in tie:
                self._ties_of.setdefault(item, []).append(number)
        following = {member for group in study.common_cause.values() for member in group.members}
        following.update(name for function in study.functions.values() for name in function.allocate or ())
        for name, subsystem in study.subsystems.items():
            if after := subsystem.human and subsystem.human.after:
                following.update((name, after))
        following.update(tag for tag, tested in timing_of(Structure(study)).tested.items() if tested.item != tag)
        self._units = {item: unit for unit in connected(_votes(study)) for item in unit}
        moving = self._with_votes(("subsystems", name) for name in following)
        self._fixed = {("subsystems", name) for name in study.subsystems} - moving

    def _with_votes(self, some: Iterable[KeyPath]) -> set[KeyPath]:
        return {each for item in some for each in self._units.get(item, [item])}

    def around(self, changed: Iterable[KeyPath]) -> frozenset[KeyPath]:
        """All items whose results a change to some can move, with all that those results rest on."""
        reached, followed = self._with_votes(changed), set()
        waiting = list(reached)
        while waiting:
            for number in self._ties_of[waiting.pop()]:
                if number not in followed:
                    followed.add(number)
                    waiting += [item for item in self._ties[number] if item not in reached and item not in self._fixed]
                    reached.update(self._ties[number])
        return frozenset(self._with_votes(reached))


def reached_by(study: Study, path: KeyPath) -> list[KeyPath]:
    """The items on which a change at a place acts directly."""
    if len(path) > 1 and path[0] in _SECTIONS:
        return [path[:2]]
    if len(path) > 1 and path[0] == "devices":
        users = (n for n, s in study.subsystems.items() if any(each.device == path[1] for each in (s, *s.channels)))
        return [path[:2], *(("subsystems", name) for name in users)]
    return list(items(study))


def cut_down(data: Mapping[str, Any], members: Iterable[KeyPath]) -> dict[str, Any]:
    """A study's data with only some of its items, and without options and waivers."""
    kept = set(members)
    sections = {s: {n: item for n, item in (data.get(s) or {}).items() if (s, n) in kept} for s in _SECTIONS}
    return {key: value for key, value in data.items() if key not in ("options", "waivers")} | sections
