"""The items of a study that any change, even of what uses what, could make bear on each other."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from silforge.analysis.quantify.high_demand import tied_by_demands
from silforge.analysis.quantify.limits import limits_of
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
