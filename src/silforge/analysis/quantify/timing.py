"""Which things rise and fall with their tests, and the timeline on which some of them are taken together."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from silforge.analysis.quantify.hardware import group_of
from silforge.methods.schedule import Schedule
from silforge.methods.timeline import Timeline, timeline
from silforge.methods.voting import Group
from silforge.study.logic import Logic
from silforge.study.structure import Structure


class Tested(NamedTuple):
    """The tests of something that is given as a PFD, or is not designed yet."""

    item: str
    """What has the `proof_test`: itself, or a function of which it is a part."""
    schedule: Schedule


class _Tests(NamedTuple):
    schedules: frozenset[Schedule]
    degree: int
    """The most hidden failures in one of its minimal cut sets."""
    rate: float
    items: frozenset[str]


class Timing:
    """The tests of a study. They follow from its figures as given, and serve every sample."""

    def __init__(self, structure: Structure) -> None:
        self._below, self._logic_of = structure.below, {name: structure.logic(name) for name in structure.below}
        self.study, self._hardware = structure.study, structure.hardware
        self.tested = _tested(structure)
        self._groups: dict[str, Group] = {}
        self._timelines: dict[tuple[tuple[str, ...], bool], Timeline | None] = {}
        self._tests: dict[str, _Tests] = {}

    @cached_property
    def is_constant(self) -> bool:
        """Whether nothing in the study can change with time."""
        return not self._hardware and len({each.item for each in self.tested.values()}) < 2

    @cached_property
    def bypassed(self) -> frozenset[str]:
        """The subsystems that are bypassed for their tests, whole or channel by channel."""
        return frozenset(
            name
            for name, part in self.study.subsystems.items()
            if part.bypass_per_test or (name in self._hardware and any(c.bypass for c in self.group(name).channels))
        )

    def group(self, name: str) -> Group:
        """A hardware subsystem with its figures as given."""
        if name not in self._groups:
            self._groups[name] = group_of(self.study, name)
        return self._groups[name]

    def is_diagnosed(self, name: str) -> bool:
        """Whether a hardware subsystem has detected dangerous failures."""
        return any(channel.lambda_dd for channel in self.group(name).channels)

    def schedules(self, name: str) -> frozenset[Schedule]:
        """The tests of everything beneath a name."""
        return self._of(name).schedules

    def timeline(self, names: Iterable[str], lone: bool = False) -> Timeline | None:
        """The timeline for the product of all these; None where their means will do.

        A PFD with a test interval rises and falls only where it meets hardware or another such item, or if `lone`.
        """
        if (key := (tuple(names), lone)) not in self._timelines:
            self._timelines[key] = self._timeline(*key)
        return self._timelines[key]

    def _timeline(self, names: Iterable[str], lone: bool) -> Timeline | None:
        parts = [self._of(name) for name in dict.fromkeys(names)]
        items = frozenset().union(*(part.items for part in parts))
        if len(items) < (1 if lone else 2) and self._hardware.isdisjoint(items):
            return None
        schedules = frozenset().union(*(part.schedules for part in parts))
        return timeline(schedules, sum(part.degree for part in parts), sum(part.rate for part in parts))

    def _of(self, name: str) -> _Tests:
        if name not in self._tests:
            self._tests[name] = self._found(name)
        return self._tests[name]

    def _found(self, name: str) -> _Tests:
        if name in self._hardware:
            group = self.group(name)
            rate = sum(channel.lambda_du for channel in group.channels)
            return _Tests(group.schedules, group.failures_to_fail, rate, frozenset([name]))
        if logic := self._logic_of.get(name):
            parts = [self._of(each) for each in self._below[name]]
            schedules = frozenset().union(*(part.schedules for part in parts))
            items = frozenset().union(*(part.items for part in parts))
            return _Tests(schedules, self._degree(logic), sum(part.rate for part in parts), items)
        if tested := self.tested.get(name):
            return _Tests(frozenset([tested.schedule]), 1, 0.0, frozenset([tested.item]))
        return _Tests(frozenset(), 0, 0.0, frozenset())

    def _degree(self, logic: Logic) -> int:
        if logic.op == "name":
            return self._of(logic.name).degree
        degrees = sorted(map(self._degree, logic.terms), reverse=True)
        needed = {"and": 1, "atleast": len(degrees) - logic.count + 1}.get(logic.op, len(degrees))
        return sum(degrees[:needed])


def _tested(structure: Structure) -> dict[str, Tested]:
    """A part without tests of its own has those of its function; of several, the rarest. A person has none."""
    study, mission_h = structure.study, structure.study.settings.mission_time
    tested = {}
    functions = [(function.proof_test, name) for name, function in study.functions.items() if function.proof_test]
    for interval_h, function in sorted(functions):
        for tag in structure.tags([function]):
            part = study.subsystems.get(tag)
            own = tag == function or not study.part(tag).proof_test
            if own and tag not in structure.hardware and not (part and (part.human or part.tree)):
                tested[tag] = Tested(function, Schedule(interval_h, mission_h=mission_h))
    for name, part in study.subsystems.items():
        if part.proof_test and name not in structure.hardware:
            tested[name] = Tested(name, Schedule(part.proof_test, part.first_test or 0.0, mission_h=mission_h))
    return tested


_TIMINGS: WeakKeyDictionary[Structure, Timing] = WeakKeyDictionary()


def timing_of(structure: Structure) -> Timing:
    """The timing of a study, worked out once."""
    if structure not in _TIMINGS:
        _TIMINGS[structure] = Timing(structure)
    return _TIMINGS[structure]
