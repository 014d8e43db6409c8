"""The SIL that a function's architecture and systematic capability allow, for any logic."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from silforge.methods import architecture
from silforge.methods.architecture import DeviceType, Route
from silforge.study.logic import Logic
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

_LEVELS = (4, 3, 2, 1)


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

    elements: Sequence[Element]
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


def architecture_limit(structure: Structure, function: str, parts: Mapping[str, Architecture]) -> int:
    """The least that any set of subsystems allows whose joint failure fails the function.

    Subsystems that back each other up add their fault tolerances, and are judged by the worst of their channels, or
    by the best subsystem alone if that gives more. Blocks without hardware set no limit and add no tolerance.
    """
    alone = {name: part.limit() for name, part in parts.items()}
    if structure.is_series(function):
        return min(alone.values())

    def allows(level: int) -> bool:
        short = [name for name in parts if alone[name] < level]
        cuts: list[Sequence[str]] = [[name] for name in short]
        cuts += [
            (a, b)
            for a, b in combinations(short, 2)
            if min(parts[a].limit(parts[b].fault_tolerance + 1), parts[b].limit(parts[a].fault_tolerance + 1)) < level
        ]
        if any(parts[name].limit(2) < level for name in short):  # the tables stop at a tolerance of 2
            cuts.append(short)
        return _survives(structure.study, function, parts, cuts)

    return next((level for level in _LEVELS if allows(level)), 0)


def capability_limit(structure: Structure, function: str, capabilities: Mapping[str, int]) -> int:
    """The highest level at which the function works without all that has a lower capability. Redundancy adds none."""
    if structure.is_series(function):
        return min(capabilities.values())
    for level in _LEVELS:
        lower = [name for name, capability in capabilities.items() if capability < level]
        if _survives(structure.study, function, capabilities, [lower]):
            return level
    return 0


def _survives(study: Study, function: str, rated: Collection[str], cuts: Sequence[Sequence[str]]) -> bool:
    """Whether the function works in every case, each case being the blocks that have failed.

    Blocks that are not `rated` are struck out of the logic. Taken as working, they would stand in for rated ones.
    """
    failed_in: dict[str, list[int]] = {}
    for case, cut in enumerate(cuts):
        for name in cut:
            failed_in.setdefault(name, []).append(case)

    @cache
    def works(name: str) -> NDArray[np.bool_] | None:
        if logic := study.needs(name):
            return holds(logic)
        if name not in rated:
            return None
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

    states = works(function)
    return states is None or bool(states.all())
