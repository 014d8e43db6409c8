"""The circuit of one hazard or one function: its logic in terms of independent events."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from silforge.engine import FALSE, TRUE, Circuit
from silforge.study.circuits import holds
from silforge.study.structure import Structure


class Event(NamedTuple):
    """An independent event of a fault model.

    own            a block fails by itself (`name` is a function where its own subsystems are allocated as one block)
    coverage       the event is out of reach of `name`
    effectiveness  function `name` works and has no effect
    dependence     the failure of an earlier task carries over to task `name`
    common         event number `level` of the common-cause group `name`
    rank           0 or 1: whether that event reaches `member`, which depends on the order of the members' PFDs
    absent         0 or 1: whether the allocated function `name` is taken as failed for certain
    """

    kind: Literal["own", "coverage", "effectiveness", "dependence", "common", "rank", "absent"]
    name: str
    level: int = 0
    member: str = ""


@dataclass(frozen=True)
class CircuitOptions:
    """How fault models are built."""

    allocating: bool = False
    """Whether each function with `allocate: true` has its own subsystems as one block."""
    common_cause: bool = True
    fixed: Mapping[Event, bool] = field(default_factory=dict)
    """Events to build in as constants."""
    missing: frozenset[str] = frozenset()
    """Subsystems and functions that are not there, and so always fail."""


class FaultModel:
    """Everything that some names depend on, as one circuit, and the roots whose probabilities are wanted."""

    def __init__(self, structure: Structure, names: Iterable[str], options: CircuitOptions) -> None:
        self.structure, self.study, self.options = structure, structure.study, options
        self.circuit = Circuit()
        self.names = structure.reach(names)
        self.merged = {name: structure.own[name] for name in self.names if options.allocating and name in structure.own}
        """For each function whose own subsystems are one block, those subsystems."""
        self.block_of = {own: name for name, subsystems in self.merged.items() for own in subsystems}
        self.groups = self._groups() if options.common_cause and structure.groups_of else {}
        """For each group with two or more blocks here: each such block, with the members that it stands for."""
        self.roots: list[int] = []
        self.conditions: list[tuple[int, int]] = []
        """Each root that is conditional, with the root of its condition."""
        self.conditioned: set[str] = set()
        self.first_event = self.first_root = 0
        """Where its events and roots start in its network."""
        self._numbers: dict[tuple[int, int], int] = {}
        self._situations: dict[tuple[frozenset[str], str | None, bool], Situation] = {}
        for blocks in self.groups.values():
            for block in blocks:
                self.circuit.event(Event("own", block))

    def _groups(self) -> dict[str, dict[str, list[str]]]:
        """Members outside the fault model are left out: that changes the joint failures of no others."""
        groups: dict[str, dict[str, list[str]]] = {}
        for name in self.names:
            for group in self.structure.groups_of.get(name, ()):
                groups.setdefault(group, {}).setdefault(self.block_of.get(name, name), []).append(name)
        return {group: blocks for group, blocks in groups.items() if len(blocks) > 1}

    def event(self, event: Event) -> int:
        """The gate of an event."""
        if self.options.fixed and event in self.options.fixed:
            return TRUE if self.options.fixed[event] else FALSE
        return self.circuit.event(event)

    def situation(
        self, failed: frozenset[str] = frozenset(), cause: str | None = None, pfd_only: bool = False
    ) -> "Situation":
        """The logic once some things have failed for certain, after a cause.

        With `pfd_only`, coverage and effectiveness are left out, as they are no part of a PFD.
        """
        key = (failed | self.options.missing, cause if self.structure.after else None, pfd_only)
        if key not in self._situations:
            self._situations[key] = Situation(self, *key)
        return self._situations[key]

    def add(self, gate: int, given: int = TRUE) -> int:
        """Ask for the probability of a gate, given another. Returns the root's number within this fault model."""
        if (gate, given) not in self._numbers:
            condition = None if given == TRUE else self.add(given)
            number = self._numbers[gate, given] = len(self.roots)
            self.roots.append(gate if condition is None else self.circuit.all_of([gate, given]))
            if condition is not None:
                self.conditions.append((number, condition))
        return self._numbers[gate, given]

    def condition(self, fails: Iterable[str], cause: str | None) -> int:
        """The gate on which all that follows a cause is conditioned. A failure that says nothing of others is TRUE."""
        grouped = {block for blocks in self.groups.values() for block in blocks}
        telling = [name for name in fails if name in grouped or self.structure.after.get(name) in self.names]
        situation = self.situation(frozenset(fails) - frozenset(telling), cause)
        self.conditioned.update(telling)
        return self.circuit.all_of([situation.block_fails(name) for name in telling])


class Situation:
    """The gates of a fault model's subsystems and functions under one set of assumptions."""

    def __init__(self, faults: FaultModel, failed: frozenset[str], cause: str | None, pfd_only: bool) -> None:
        self.faults, self.circuit = faults, faults.circuit
        self.failed, self.cause, self.pfd_only = failed, cause, pfd_only
        self._works: dict[str, int] = {}

    def fails(self, name: str) -> int:
        """The gate that is true where a subsystem or function does not do its job."""
        return self.circuit.negate(self.works(name))

    def works(self, name: str) -> int:
        """The gate that is true where it does."""
        if name not in self._works:
            self._works[name] = FALSE if name in self.failed else self._build(name)
        return self._works[name]

    def _build(self, name: str) -> int:
        faults, negate = self.faults, self.circuit.negate
        function = faults.study.functions.get(name)
        needs = function.needs if function else None
        gates = [holds(self.circuit, needs, self.works) if needs else negate(self.block_fails(name))]
        if not self.pfd_only:
            if _uncertain_or_partial((function or faults.study.subsystems[name]).coverage):
                gates.append(negate(faults.event(Event("coverage", name))))
            if function and _uncertain_or_partial(function.effectiveness):
                gates.append(negate(faults.event(Event("effectiveness", name))))
            if function and function.allocated and faults.options.allocating:
                gates.append(negate(faults.event(Event("absent", name))))
        return gates[0] if len(gates) == 1 else self.circuit.all_of(gates)

    def block_fails(self, name: str) -> int:
        """The gate of a block's own failure, of its common causes, and of its dependence on an earlier task."""
        if name in self.failed:
            return TRUE
        faults, block = self.faults, self.faults.block_of.get(name, name)
        gates = [faults.event(Event("own", block))]
        for group in (group for group, blocks in faults.groups.items() if block in blocks):
            gates.append(faults.event(Event("common", group)))
            for level in range(1, len(faults.groups[group]) - 1):
                nested = [Event("common", group, level), Event("rank", group, level, block)]
                gates.append(self.circuit.all_of(map(faults.event, nested)))
        if (earlier := faults.structure.after.get(name)) is not None and (
            earlier == self.cause or earlier in faults.names
        ):
            before = TRUE if earlier == self.cause or faults.study.needs(earlier) else self.block_fails(earlier)
            gates.append(self.circuit.all_of([before, faults.event(Event("dependence", name))]))
        return gates[0] if len(gates) == 1 else self.circuit.any_of(gates)


def _uncertain_or_partial(chance: float) -> bool:
    """A chance of exactly 1 needs no event, unless it is a marked figure for which samples may be put in."""
    return chance != 1 or type(chance) is not float
