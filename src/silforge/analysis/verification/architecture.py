"""The SIL that a function's architecture and systematic capability allow, for any logic."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from silforge.methods import architecture
from silforge.methods.architecture import DeviceType, Route
from silforge.methods.voting import Group
from silforge.study.logic import Logic
from silforge.study.sections.hardware import channel_values
from silforge.study.sections.model import Study
from silforge.study.structure import Structure
from silforge.study.uses import named

_LEVELS = (4, 3, 2, 1)
_MOST_KEPT = 4096
_KEPT: dict[Hashable, int | None] = {}


@dataclass(frozen=True)
class Element:
    """What the architecture tables ask about one channel."""

    type: DeviceType | None
    sff: float
    coverage: float

    @classmethod
    def from_rates(
        cls, device_type: DeviceType | None, lambda_du: float, lambda_dd: float, lambda_s: float
    ) -> "Element":
        """A channel of this type with these failure rates."""
        sff = architecture.safe_failure_fraction(lambda_du, lambda_dd, lambda_s)
        return cls(device_type, sff, architecture.diagnostic_coverage(lambda_du, lambda_dd))

    def limit(self, route: Route, fault_tolerance: int, high_demand: bool) -> int:
        """The highest SIL. A device of unknown type is taken as type B."""
        if route == "1H":
            return architecture.route_1h(self.type or "B", self.sff, fault_tolerance)
        if route == "2H":
            return architecture.route_2h(self.type or "B", self.coverage, fault_tolerance, high_demand)
        return architecture.iec_61511(fault_tolerance, high_demand)


@dataclass(frozen=True)
class Architecture:
    """A subsystem under one route and demand mode."""

    elements: tuple[Element, ...]
    fault_tolerance: int
    route: Route
    high_demand: bool

    def limit(self, backed_by: int = 0) -> int:
        """The SIL that its worst channel allows, when `backed_by` more failures elsewhere are needed to do harm."""
        tolerance = self.fault_tolerance + backed_by
        return min(element.limit(self.route, tolerance, self.high_demand) for element in self.elements)


def route_of(study: Study, function: str, elements: Sequence[Element]) -> Route:
    """The route chosen; else 1H where a type is given, and IEC 61511, which needs none, where not."""
    typed = any(element.type for element in elements)
    return study.functions[function].route or study.settings.route or ("1H" if typed else "iec-61511")


def elements_of(study: Study, name: str, group: Group) -> list[Element]:
    """The channels of a hardware subsystem, whose rates `group` holds. Like ones stand once."""
    given = channel_values(study.subsystems[name], study.devices)
    return [
        Element.from_rates(values.get("type"), each.lambda_du, each.lambda_dd, each.lambda_sd + each.lambda_su)
        for values, each in zip(given, group.channels, strict=False)
    ]


def architecture_limit(structure: Structure, name: str, parts: Mapping[str, Architecture]) -> int:
    """The least that any set of tags allows whose joint failure fails a function or a vote.

    Tags that back each other up add their fault tolerances, and are judged by the worst of their channels. Outside a
    vote the best alone counts if that gives more. Tags without hardware set no limit and add no tolerance.
    """
    limits = [_term_limit(structure, term, parts) for term in structure.series_terms(name)]
    return min((limit for limit in limits if limit is not None), default=_LEVELS[0])


def _term_limit(structure: Structure, term: Logic, parts: Mapping[str, Architecture]) -> int | None:
    """A plant has few designs, each many times, so the answer is kept by the term's make-up without its names."""
    if term.op == "name" and term.name not in structure.below:
        return parts[term.name].limit() if term.name in parts else None
    places = {name: place for place, name in enumerate(structure.reach(term.names()))}
    inner = [(name in structure.votes, logic.shape(places)) for name in places if (logic := structure.logic(name))]
    key = term.shape(places), *inner, *((name in structure.below, parts.get(name)) for name in places)
    if key not in _KEPT:
        if len(_KEPT) >= _MOST_KEPT:
            _KEPT.clear()
        _KEPT[key] = _highest_level(structure, term, parts)
    return _KEPT[key]


def _highest_level(structure: Structure, term: Logic, parts: Mapping[str, Architecture]) -> int | None:
    inside = structure.reach(term.names())
    alone = {name: parts[name].limit() for name in inside if name in parts}
    if not alone:
        return None
    in_company = dict(alone)
    for tags in (structure.tags([name]) for name in inside if name in structure.votes):
        worst = min((alone[tag] for tag in tags if tag in alone), default=0)
        in_company |= {tag: min(in_company[tag], worst) for tag in tags if tag in alone}

    def allows(level: int) -> bool:
        short = [name for name in alone if in_company[name] < level]
        cuts: list[Sequence[str]] = [[], *([name] for name in short if alone[name] < level)]
        cuts += [
            (a, b)
            for a, b in combinations(short, 2)
            if min(parts[a].limit(parts[b].fault_tolerance + 1), parts[b].limit(parts[a].fault_tolerance + 1)) < level
        ]
        if any(parts[name].limit(2) < level for name in short):  # the tables stop at a tolerance of 2
            cuts.append(short)
        return _survives(structure, term, alone, cuts)

    return next((level for level in _LEVELS if allows(level)), 0)


def fault_tolerance(structure: Structure, name: str, taken: Collection[str] = ()) -> int:
    """How many more of its channels a subsystem can always lose, with the single items `taken` failed; -1 if those
    fail it. Where nested votes share tags, it is followed up to 2, as far as the tables go."""
    hardware = structure.study.subsystems[name]
    k, n, _ = hardware.voting
    if not hardware.of:
        return -1 if name in taken else n - k
    weakest = sorted(min(fault_tolerance(structure, member, taken) for member in chain) + 1 for chain in hardware.of)
    tolerance = sum(weakest[: n - k + 1]) - 1
    members = [member for each in structure.reach([name]) for member in structure.below.get(each, ())]
    if len(set(members)) == len(members):
        return tolerance
    tags = {tag: fault_tolerance(structure, tag, taken) + 1 for tag in structure.tags([name])}
    cuts = [cut for size in (1, 2) for cut in combinations([tag for tag in tags if tag not in taken], size)]
    for failures in (1, 2):
        if not _survives(
            structure, named(name), tags, [[*taken, *c] for c in cuts if sum(map(tags.__getitem__, c)) <= failures]
        ):
            return min(failures - 1, tolerance)
    return min(2, tolerance)


def capability_limit(structure: Structure, function: str, capabilities: Mapping[str, int]) -> int:
    """The highest level at which the function works without all that has a lower capability. Redundancy adds none.

    A vote has the least capability among its members.
    """
    of_blocks = {
        block: [capabilities[t] for t in structure.tags([block]) if t in capabilities]
        for block in structure.blocks([function])
    }
    rated = {block: min(levels) for block, levels in of_blocks.items() if levels}
    if structure.is_series(function):
        return min(rated.values())
    for level in _LEVELS:
        if _survives(structure, named(function), rated, [[name for name in rated if rated[name] < level]]):
            return level
    return 0


def _survives(structure: Structure, whole: Logic, rated: Collection[str], cuts: Sequence[Sequence[str]]) -> bool:
    """Whether some logic holds in every case, each case being the blocks that have failed.

    Blocks that are not `rated` are struck out of the logic. Taken as working, they would stand in for rated ones.
    """
    failed_in: dict[str, list[int]] = {}
    for case, cut in enumerate(cuts):
        for name in cut:
            failed_in.setdefault(name, []).append(case)

    @cache
    def works(name: str) -> NDArray[np.bool_] | None:
        if name not in rated:
            logic = structure.logic(name)
            return holds(logic) if logic else None
        states = np.ones(len(cuts), dtype=np.bool_)
        states[failed_in.get(name, [])] = False
        return states

    def holds(logic: Logic) -> NDArray[np.bool_] | None:
        if logic.op == "name":
            return works(logic.name)
        if not (terms := [term for term in map(holds, logic.terms) if term is not None]):
            return None
        count = np.sum(terms, axis=0)
        needed = min({"and": len(terms), "or": 1}.get(logic.op, logic.count), len(terms))
        return np.asarray(count == 0 if logic.op == "not" else count >= needed)

    states = holds(whole)
    return states is None or bool(states.all())
