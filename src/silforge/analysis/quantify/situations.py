"""The gates of a fault model's subsystems and functions, under one set of assumptions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, takewhile

from silforge.analysis.quantify.events import ANY_KIND, APART, DETECTED, HIDDEN, Event
from silforge.analysis.quantify.makeup import Makeup
from silforge.analysis.quantify.revealing import revealing_functions
from silforge.engine import FALSE, TRUE
from silforge.study.circuits import holds
from silforge.study.logic import Logic
from silforge.study.structure import is_partial


class Situation:
    """The logic once some things have failed for certain, after a cause."""

    def __init__(
        self,
        makeup: Makeup,
        failed: frozenset[str] = frozenset(),
        cause: str | None = None,
        pfd_only: bool = False,
        *,
        starting: Iterable[str] = (),
        perfect: frozenset[str] = frozenset(),
        seen: frozenset[str] = frozenset(),
        defeats: Mapping[str, Event] | None = None,
        apart: str | None = None,
    ) -> None:
        """With `pfd_only`, coverage and effectiveness are left out, as they are no part of a PFD.

        `starting` are those of `failed` whose failure, as it happens, is the cause. It may be a common one.
        The failure of `apart`, which is one of them, is not common to any vote.
        `seen` have a detected failure, which counts only where it does not vote to trip.
        `defeats` has what an attack may defeat, each with the event that it does.
        """
        self.makeup, self.circuit, self.structure, self.study = makeup, makeup.circuit, makeup.structure, makeup.study
        self.failed, self.cause, self.pfd_only, self.perfect = failed | makeup.options.missing, cause, pfd_only, perfect
        self.starting, self.seen, self.defeats = frozenset(starting), seen, defeats or {}
        self.apart = apart
        self._struck: dict[str, list[tuple[str, str]]] = {}
        for tag in sorted(self.starting):
            for name, others in makeup.struck_by(tag, votes=tag != apart).items():
                for other in others:
                    self._struck.setdefault(other, []).append((name, tag))
        self._works: dict[tuple[str, int], int] = {}

    def fails(self, name: str) -> int:
        """The gate that is true where a subsystem or function does not do its job."""
        return self.circuit.negate(self.works(name))

    def works(self, name: str, needed: int = 0) -> int:
        """The gate that is true where it does; or, of an opened vote, where `needed` of its channels do.

        What takes out a vote as a whole, such as a bypass, leaves none of them.
        """
        if (key := (name, needed)) not in self._works:
            certain = FALSE if name in self.failed else TRUE if name in self.perfect else None
            self._works[key] = self._build(name, needed=needed) if certain is None else certain
        return self._works[key]

    def holds(self, logic: Logic) -> int:
        """The gate of any logic over them."""
        return holds(self.circuit, logic, self.works)

    def _build(self, name: str, detected: bool = True, needed: int = 0) -> int:
        makeup, function = self.makeup, self.study.functions.get(name)
        if function and function.needs:
            revealing = makeup.options.revealed and name in revealing_functions(self.structure)
            gate = self._revealed(name, function.needs) if revealing else self.holds(function.needs)
        else:
            gate = self.circuit.negate(self.block_fails(name, detected, needed))
        events = [Event("bypass", name)] if function and function.bypass_per_year else []
        events += [self.defeats[name]] if name in self.defeats and self.study.needs(name) else []
        if not self.pfd_only:
            events += [Event("coverage", name)] * is_partial((function or self.study.subsystems[name]).coverage)
            if function:
                events += [Event("effectiveness", name)] * is_partial(function.effectiveness)
                events += [Event("absent", name)] * (function.allocated and makeup.options.allocating)
        return self.circuit.all_of([gate, *(self.circuit.negate(makeup.event(e)) for e in events)]) if events else gate

    def block_fails(self, name: str, detected: bool = True, needed: int = 0) -> int:
        """The gate of a subsystem's own failure, of its common causes, and of its dependence on an earlier task.

        Without `detected`, a detected failure is none, as it votes to trip.
        """
        makeup = self.makeup
        if name in self.failed and (detected or name not in self.starting):
            return TRUE
        detected = detected and not self._trips_itself(name)
        if detected and name in self.seen:
            return TRUE
        block = makeup.block_of.get(name, name)
        gates = [self._outvoted(name, needed) if name in makeup.opened else makeup.event(Event("own", block))]
        if name in self.defeats:
            gates.append(makeup.event(self.defeats[name]))
        if name in self.failed:
            gates.append(self.circuit.negate(self._noticed(name)))
        if makeup.couplings or makeup.opened:
            gates += self._in_votes(name, detected)
        for group, member in makeup.groups_over(block) if makeup.groups else ():
            gates += self._nested(group, len(makeup.groups[group]), member)
        for source, tag in self._struck.get(block, ()):
            gates += self._struck_with(block, source, tag, detected)
        gates += self._dependence(name)
        return gates[0] if len(gates) == 1 else self.circuit.any_of(gates)

    def _trips_itself(self, name: str) -> bool:
        """Whether it is a subsystem with its own channels, whose detected failures vote to trip."""
        return name in self.structure.hardware and self.study.subsystems[name].detected_votes_to_trip

    def _dependence(self, task: str) -> Iterator[int]:
        earlier = self.structure.after.get(task)
        if earlier is not None and (earlier == self.cause or earlier in self.makeup.names):
            before = TRUE if earlier == self.cause or self.study.needs(earlier) else self.block_fails(earlier)
            yield self.circuit.all_of([before, self.makeup.event(Event("dependence", task))])

    def _nested(self, name: str, size: int, member: str) -> Iterator[int]:
        yield self.makeup.event(Event("common", name))
        for level in range(1, size - 1):
            nested = [Event("common", name, level), Event("rank", name, level, member)]
            yield self.circuit.all_of(map(self.makeup.event, nested))

    def _outvoted(self, name: str, needed: int) -> int:
        """Too few of a vote's channels work, or all are bypassed."""
        makeup, vote, logic = self.makeup, self.study.subsystems[name], self.structure.logic(name)
        assert logic is not None

        def member_works(member: str) -> int:
            votes_to_trip = vote.detected_votes_to_trip and member in makeup.split and member not in self.perfect
            return self._build(member, detected=False) if votes_to_trip else self.works(member)

        gates = [self.circuit.negate(holds(self.circuit, replace(logic, count=needed or logic.count), member_works))]
        if vote.bypass_per_test or vote.bypass_per_year:
            gates.append(makeup.event(Event("bypass", name)))
        if not 0 < needed < logic.count and all(map(self.structure.is_one_channel, self.structure.below[name])):
            gates.append(makeup.event(Event("together", name)))
        return self.circuit.any_of(gates)

    def _in_votes(self, tag: str, detected: bool) -> Iterator[int]:
        """How a tag is out through the votes in which it stands."""
        makeup = self.makeup
        if tag in makeup.split and detected:
            yield makeup.event(Event("detected", tag))
        if tag in makeup.turns:
            earlier = [self.circuit.negate(makeup.event(Event("turn", other))) for other in makeup.turns[tag]]
            yield self.circuit.all_of([*earlier, makeup.event(Event("turn", tag))])
        for coupling in (each for each, tags in makeup.couplings.items() if tag in tags):
            classes = makeup.classes[coupling]
            level = next(level for level, tags in enumerate(classes) if tag in tags)
            if len(classes) == 1:
                yield makeup.event(Event("vote", coupling.name))
            for nest in (nest for nest in makeup.nests if nest.coupling is coupling):
                yield makeup.event(nest.members[classes[level][0]])
                yield from self._nested(nest.name, len(classes), classes[level][0])
            if (
                detected
                and self.structure.hardware.issuperset(coupling.tags)
                and any(map(makeup.timing.is_diagnosed, coupling.tags))
            ):
                yield makeup.event(Event("vote-detected", coupling.name))

    def _noticed(self, tag: str) -> int:
        return self.makeup.event(Event("noticed", tag))

    def struck_by(self, tag: str, block: str) -> list[int]:
        """The gates by which the failure of one of `starting` is a common one that has struck another block."""
        sources = (source for source, each in self._struck.get(block, ()) if each == tag)
        return [gate for source in sources for gate in self._struck_with(block, source, tag, detected=True)]

    def _struck_with(self, block: str, source: str, tag: str, detected: bool) -> Iterator[int]:
        """One failure is of one kind, so it is none of the wider common causes that would have spared this block."""
        sources = self.makeup.struck_by(tag, votes=tag != self.apart)
        sparing = [name for name in takewhile(lambda each: each != source, sources) if block not in sources[name]]

        def event(kind: int) -> int:
            own, *others = (self.makeup.event(Event("struck", name, kind, tag)) for name in (source, *sparing))
            return self.circuit.all_of([own, *map(self.circuit.negate, others)])

        degrading = (name in self.makeup.split or self._trips_itself(name) for name in chain([tag], *sources.values()))
        if tag == self.apart or not (self.structure.is_one_channel(tag) and any(degrading)):
            yield event(APART if tag == self.apart else ANY_KIND)
            return
        yield self.circuit.all_of([self.circuit.negate(self._noticed(tag)), event(HIDDEN)])
        if detected:
            yield self.circuit.all_of([self._noticed(tag), event(DETECTED)])

    def _revealed(self, function: str, logic: Logic) -> int:
        """A function's logic where each part that fails it alone is failed only until a demand finds that."""
        if logic.op == "and":
            return self.circuit.all_of([self._revealed(function, term) for term in logic.terms])
        gate = self.holds(logic)
        if (logic.op == "name" and self.study.needs(logic.name)) or not self._can_be_revealed(function, logic):
            return gate
        makeup = self.makeup
        makeup.terms.setdefault(str(logic), (logic, set()))[1].add(function)
        if self._is_one_event(logic) and any(logic.name in blocks for blocks in makeup.groups.values()):
            makeup.found_in_groups[logic.name] = str(logic)
            return gate
        return self.circuit.any_of([gate, self.circuit.negate(makeup.event(Event("unrevealed", str(logic))))])

    def _is_one_event(self, logic: Logic) -> bool:
        makeup = self.makeup
        return logic.name in makeup.leaves and not any(logic.name in tags for tags in makeup.couplings.values())

    def _can_be_revealed(self, function: str, logic: Logic) -> bool:
        """The credit is that of the part on its own. It is withheld where the rest of the hazard bears on its make-up.

        An allocated part needs none: its level is already the chance of failing a demand.
        """
        makeup, structure = self.makeup, self.structure
        inside = structure.reach(logic.names())
        if structure.hardware.isdisjoint(inside) or any(map(self._is_affected, inside)):
            return False
        if self._is_one_event(logic):
            return True
        grouped = (b for name in inside for group, _ in makeup.groups_over(name) for b in makeup.groups[group])
        tied = {*structure.couplings.tied(inside), *grouped, *filter(None, map(structure.after.get, inside))}
        return tied.isdisjoint(structure.reach(makeup.tops, skip=function))

    def _is_affected(self, name: str) -> bool:
        makeup, part, function = self.makeup, self.study.part(name), self.study.functions.get(name)
        allocated = name in self.structure.shares or bool(function and function.allocated)
        return (
            name in self.failed
            or name in self.defeats
            or name in self._struck
            or name in makeup.block_of
            or name in makeup.scaled
            or (allocated and makeup.options.allocating)
            or part.coverage != 1
            or bool(function and function.effectiveness != 1)
        )


class Alternatives(Situation):
    """The logic after a cause that can come about in several ways, each with a gate that excludes the others."""

    def __init__(self, makeup: Makeup, failed: frozenset[str], ways: Sequence[tuple[int, Situation]]) -> None:
        super().__init__(makeup, failed)
        self._ways = ways

    def _build(self, name: str, detected: bool = True, needed: int = 0) -> int:
        gates = [situation.works(name, needed) for _, situation in self._ways]
        if len(set(gates)) == 1:
            return gates[0]
        ways = zip(self._ways, gates, strict=True)
        return self.circuit.any_of([self.circuit.all_of([way, works]) for (way, _), works in ways])
