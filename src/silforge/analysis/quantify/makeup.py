"""What one hazard or one function depends on, and which events stand for it in a circuit.

A vote of named members is one event, as a subsystem with its own channels is, unless something else here uses its
tags or shares a common cause with them. It is then opened, and each tag has its own event.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from silforge.analysis.quantify.courses import Columns, columns_of
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.timing import timing_of
from silforge.engine import FALSE, TRUE, Circuit
from silforge.study.couplings import Coupling
from silforge.study.logic import Logic
from silforge.study.structure import Scaled, Structure

_FOUND_BY = {"partial": ", found by partial tests", "overhaul": ", missed by proof tests"}


@dataclass(frozen=True)
class CircuitOptions:
    """How fault models are built."""

    allocating: bool = False
    """Whether each function with `allocate: true` has its own subsystems as one block, where they can be."""
    common_cause: bool = True
    """Whether groups between layers count. A vote's own common cause always does."""
    fixed: Mapping[Event, bool] = field(default_factory=dict)
    """Events to build in as constants."""
    missing: frozenset[str] = frozenset()
    """Subsystems and functions that are not there, and so always fail."""
    open_votes: bool = False
    """Whether to name the tags of every vote, where that leaves the figures as they are."""
    revealed: bool = True
    """Whether a demand reveals the failures of a function in high demand."""


class Nest(NamedTuple):
    """Events that a common cause strikes in nested sets. `members` are by their names in its `rank` events."""

    name: str
    members: dict[str, Event]
    coupling: Coupling | None = None
    """Set for a vote whose tags have unlike tests; else it is a group between layers."""


class Scaling(NamedTuple):
    """How an event follows the factor on a design's tags: to which power above 1, and to which below it."""

    scale: Scaled
    rising: int = 1
    falling: int = 1


class Makeup:
    """The events of one fault model. `FaultModel` adds the logic."""

    def __init__(
        self, structure: Structure, names: Iterable[str], options: CircuitOptions, inner: bool = False
    ) -> None:
        """With `inner`, every vote is opened, so that its own figures can be found."""
        self.structure, self.study, self.options = structure, structure.study, options
        self.timing = timing_of(structure)
        self.circuit = Circuit()
        self.tops = list(dict.fromkeys(names))
        self.tops += self._joining_votes() if options.common_cause and structure.grouped_above else []
        self.names = structure.reach(self.tops)
        self.merged = {name: structure.own[name] for name in self.names if options.allocating and name in structure.own}
        """For each function whose own subsystems are one block, those subsystems."""
        self.block_of = {own: name for name, subsystems in self.merged.items() for own in subsystems}
        self.scaled = self._scaled() if options.allocating and structure.scaled else {}
        self.shown, self.opened = self._open(inner)
        """The names without the members of the votes that are one event; and the votes that are not."""
        self.leaves = [
            name
            for name in self.shown
            if name not in structure.below or (name in structure.votes and name not in self.opened)
        ]
        self.couplings = (
            structure.couplings.among(n for n in self.leaves if n not in self.block_of) if structure.votes else {}
        )
        self.groups = self._groups() if options.common_cause and structure.groups_of else {}
        """For each group with two or more blocks here: each such block, with the members that it stands for."""
        self.terms: dict[str, tuple[Logic, set[str]]] = {}
        """For each `unrevealed` event: the part, and the functions whose demands find its failure."""
        self.found_in_groups: dict[str, str] = {}
        """For each such part that is a block in a group, its key in `terms`. Its own event has the credit, so that the
        group's events follow from what demands leave of it."""
        self._add_steering_events()

    def _joining_votes(self) -> list[str]:
        """The votes of which only members are used here, but through which a group joins those to something else."""
        structure, used = self.structure, self.structure.reach(self.tops)
        above = dict.fromkeys(vote for name in used for vote in structure.grouped_above.get(name, ()))

        def joins(vote: str) -> bool:
            members = (m for group in structure.groups_of[vote] for m in self.study.common_cause[group].members)
            return any(member != vote and (member in used or member in above) for member in members)

        return [vote for vote in above if vote not in used and joins(vote)]

    def _open(self, inner: bool) -> tuple[dict[str, None], set[str]]:
        votes = [name for name in self.names if name in self.structure.votes]
        closed = {name for name in votes if not inner and self._is_one_block(name)}
        shown = self.structure.reach(self.tops, stop=closed) if closed else self.names
        return shown, {name for name in votes if name in shown and name not in closed}

    def _add_steering_events(self) -> None:
        """Their rows are needed to work out other events, whether or not the logic uses them."""
        for event in [event for nest in self.nests for event in nest.members.values()]:
            self.circuit.event(event)
        for anchor in dict.fromkeys(each.anchor for each in self.scaled.values()):
            self.circuit.event(Event("anchor", anchor))

    def _scaled(self) -> dict[str, Scaled]:
        found = ((name, each) for name in self.names for each in self.structure.scaled.get(name, ()))
        return {name: each for name, each in found if each.anchor != each.function or each.function in self.names}

    def _is_one_block(self, vote: str) -> bool:
        structure = self.structure
        if vote in self.block_of:
            return True
        if not structure.can_be_one_block(vote) or (
            self.scaled and not self.scaled.keys().isdisjoint(structure.tags([vote]))
        ):
            return False
        if self.options.open_votes and not self._counts_as_a_block(vote):
            return False
        if vote in structure.private_votes:
            return True
        return structure.couplings.tied(structure.below[vote]).isdisjoint(structure.reach(self.tops, skip=vote))

    def _counts_as_a_block(self, vote: str) -> bool:
        shared_out = self.options.allocating and vote in self.structure.shares
        return shared_out or vote in self.structure.groups_of or self.study.settings.rounding != "none"

    def _groups(self) -> dict[str, dict[str, list[str]]]:
        """Members outside the fault model are left out: that changes the joint failures of no others."""
        groups: dict[str, dict[str, list[str]]] = {}
        for name in self.shown:
            for group in self.structure.groups_of.get(name, ()):
                groups.setdefault(group, {}).setdefault(self.block_of.get(name, name), []).append(name)
        return {group: blocks for group, blocks in groups.items() if len(blocks) > 1}

    @cached_property
    def classes(self) -> dict[Coupling, list[list[str]]]:
        """For each vote's common cause, its tags by their tests: a hidden common failure holds each until its own."""
        classes = {}
        for coupling, tags in self.couplings.items():
            alike: dict[object, list[str]] = {}
            by_rates = self.structure.hardware.issuperset(coupling.tags)
            for tag in tags:
                group = self.timing.group(tag) if by_rates else None
                alike.setdefault(group and (group.k, *(each.schedule for each in group.channels)), []).append(tag)
            classes[coupling] = list(alike.values())
        return classes

    @cached_property
    def nests(self) -> list[Nest]:
        """The common causes whose events follow from the PFDs of their members."""
        nests = [Nest(group, {block: Event("own", block) for block in blocks}) for group, blocks in self.groups.items()]
        for coupling, classes in self.classes.items() if self.couplings else ():
            for depth in self._depths(coupling) if len(classes) > 1 else ():
                members = {tags[0]: Event("vote", coupling.name, level, depth) for level, tags in enumerate(classes)}
                nests.append(Nest(coupling.name + _FOUND_BY.get(depth, ""), members, coupling))
        return nests

    def _depths(self, coupling: Coupling) -> list[str]:
        """The kinds of test that find a hidden common failure. Under each, the tags come back in another order."""
        if not self.structure.hardware.issuperset(coupling.tags):
            return [""]
        schedules = [tests for tag in coupling.tags for tests in self.timing.schedules(tag)]
        others = ["partial"] * all(each.partial_stroke_h for each in schedules)
        others += ["overhaul"] * any(each.overhaul_h for each in schedules)
        return ["proof", *others] if others else [""]

    @cached_property
    def degrading(self) -> set[str]:
        """The single items whose detected failures a vote takes as votes to trip."""
        votes = (vote for vote in self.opened if self.study.subsystems[vote].detected_votes_to_trip)
        return {m for vote in votes for m in self.structure.below[vote] if self.structure.is_one_channel(m)}

    @cached_property
    def split(self) -> set[str]:
        """Those of them whose detected failures have an event of their own. A group or a share takes a PFD whole."""
        grouped = {block for blocks in self.groups.values() for block in blocks}
        return {name for name in self.degrading if name not in grouped and name not in self.structure.shares}

    @cached_property
    def turns(self) -> dict[str, list[str]]:
        """For each tag of a vote that is bypassed for its tests: the tags that have had their turn before it."""
        sets: dict[int, list[str]] = {}
        for name in self.leaves if self.opened else ():
            number = self.structure.couplings.turns.get(name)
            if (
                number is not None
                and self.structure.is_one_channel(name)
                and self.timing.group(name).channels[0].bypass
            ):
                sets.setdefault(number, []).append(name)
        return {tag: tags[:place] for tags in sets.values() for place, tag in enumerate(tags)}

    def groups_over(self, block: str) -> list[tuple[str, str]]:
        """The groups that strike a block, each with its member: the block itself, or a vote that holds it."""
        holders = (block, *self.structure.grouped_above.get(block, ()))
        return [(group, each) for group, blocks in self.groups.items() for each in holders if each in blocks]

    def with_members(self, blocks: Iterable[str]) -> list[str]:
        """Some blocks, and what has events of its own beneath those that are opened votes."""
        inside = (self.structure.reach([block]) if block in self.opened else [block] for block in blocks)
        return list(dict.fromkeys(name for names in inside for name in names if name in self.shown))

    def struck_by(self, tag: str, votes: bool = True) -> dict[str, list[str]]:
        """For each common cause that one item's failure may be, the widest first: the other blocks that it strikes."""
        couplings = self.couplings.items() if votes else ()
        others = {each.name: [name for name in tags if name != tag] for each, tags in couplings if tag in tags}
        for group, _ in self.groups_over(tag):
            others[group] = [name for name in self.with_members(self.groups[group]) if name != tag]
        return dict(sorted(others.items(), key=lambda item: -len(item[1])))

    def coupling(self, name: str) -> Coupling | None:
        """The vote's common cause of this name."""
        return next((each for each in self.couplings if each.name == name), None)

    def event(self, event: Event) -> int:
        """The gate of an event."""
        if self.options.fixed and event in self.options.fixed:
            return TRUE if self.options.fixed[event] else FALSE
        return self.circuit.event(event)

    def columns(self) -> Columns:
        """The cases in which to evaluate it, once its roots are made."""
        if self.timing.is_constant:
            return columns_of(None)
        timed = {self.block_of.get(name, name) for name in self.leaves if self.timing.schedules(name)}
        alone = len(timed) == 1 and not (self.opened or self.couplings or self.terms)
        return columns_of(self.timing.timeline(self.tops), alone)

    def moves_with(self, event: Event) -> Scaling | None:
        """How allocation scales an event. One that also depends on tags that stay is never taken as less than it can
        be: it rises with the tags that move, and does not fall with them."""
        if event.kind == "together":
            return self._together_moves(event.name)
        if event.kind in ("own", "detected", "turn"):
            tags = [] if event.name in self.opened else [event.name]
        elif event.kind in ("vote", "vote-detected"):
            tags = self.couplings[coupling] if (coupling := self.coupling(event.name)) else []
        else:
            tags = self.structure.tags([event.name]) if event.name in self.opened and event.kind == "bypass" else []
        scales = dict.fromkeys(map(self.scaled.get, tags))
        moving = next(filter(None, scales), None)
        if moving is None or (event.kind == "bypass" and len(scales) > 1):
            return None
        return Scaling(moving, falling=int(len(scales) == 1))

    def _together_moves(self, vote: str) -> Scaling | None:
        k, n, _ = self.study.subsystems[vote].voting
        chains = [[self.scaled.get(tag) for tag in chain] for chain in self.structure.votes[vote]]
        if (moving := next((scale for chain in chains for scale in chain if scale), None)) is None:
            return None
        staying = sum(set(chain) != {moving} for chain in chains)
        return Scaling(moving, min(n - k + 1, sum(map(any, chains))), max(n - k + 1 - staying, 0))
