"""The circuit of one hazard or one function: its logic in terms of independent events, and the roots to quantify."""

from collections.abc import Hashable, Iterable
from typing import Any

from silforge.analysis.quantify.events import ANY_KIND, DETECTED, HIDDEN, Event
from silforge.analysis.quantify.makeup import CircuitOptions, Makeup
from silforge.analysis.quantify.situations import Alternatives, Situation
from silforge.engine import TRUE
from silforge.study.couplings import Coupling
from silforge.study.sections.model import Cause
from silforge.study.structure import Structure


class FaultModel(Makeup):
    """Everything that some names depend on, as one circuit, and the roots whose probabilities are wanted."""

    def __init__(
        self, structure: Structure, names: Iterable[str], options: CircuitOptions, inner: bool = False
    ) -> None:
        super().__init__(structure, names, options, inner)
        self.roots: list[int] = []
        self.conditions: list[tuple[int, int]] = []
        """Each root that is conditional, with the root of its condition."""
        self.conditioned: set[str] = set()
        self.first_event = self.first_root = 0
        """Where its events and roots start in its network."""
        self.followed: dict[Hashable, Any] = {}
        """What its bowties have made of each way through the layers, for the next cause that takes it."""
        self.defeats: dict[Event, float] = {}
        """The study's figure for each `defeated` event."""
        self._numbers: dict[tuple[int, int], int] = {}
        self._situations: dict[tuple[frozenset[str], str | None, bool, tuple[str, ...]], Situation] = {}

    def situation(
        self,
        failed: frozenset[str] = frozenset(),
        cause: str | None = None,
        pfd_only: bool = False,
        starting: tuple[str, ...] = (),
    ) -> Situation:
        """The logic under some assumptions; see `Situation`."""
        key = (failed, cause if self.structure.after else None, pfd_only, starting)
        if key not in self._situations:
            self._situations[key] = Situation(self, *key[:3], starting=starting)
        return self._situations[key]

    def following(self, name: str | None, cause: Cause) -> tuple[Situation, int]:
        """The logic after a cause, and the gate on which it is conditioned.

        The failure of anything with rates is taken as it happens, so its kinds weigh by their rates. What follows a
        part that is given as a PFD is conditional on its being failed. Where nothing tells which members of a vote
        have failed, all have. An attack says nothing of others.
        """
        failed = frozenset(cause.fails_for_certain)
        if chances := cause.defeats:
            events = {each: Event("defeated", each, member=name or "") for each in chances}
            self.defeats |= {event: chances[each] for each, event in events.items()}
            return Situation(self, failed, name, defeats=events), TRUE
        if not failed or cause.kind == "attack":
            return self.situation(failed, name), TRUE
        return self._after_failures(name, cause, failed)

    def _after_failures(self, name: str | None, cause: Cause, failed: frozenset[str]) -> tuple[Situation, int]:
        vote = next(filter(self._fails_by_rates, cause.fails), None)
        whole = self.structure.reach(each for each in cause.fails if each != vote and self._shares_tags(each))
        taken = list(dict.fromkeys([*cause.fails, *filter(self.shown.__contains__, whole)]))
        starting = tuple(filter(self.structure.has_rates, taken))
        votes = [each for each in whole if each in self.opened]
        telling = self._telling([each for each in taken if each not in (vote, *votes)], votes)
        grouped = (others for each in votes if each not in starting for others in self.struck_by(each).values())
        before = self.situation(
            frozenset(taken) - frozenset(telling), name, starting=tuple(e for e in starting if e not in telling)
        )
        self.conditioned.update(each for each in telling if each not in self.opened)
        given = self.circuit.all_of([before.block_fails(each) for each in telling])
        failed = failed.union(taken, *grouped)
        if vote is None:
            return self.situation(failed, name, starting=starting), given
        situation, lost = self._as_it_is_lost(vote, name, failed, starting)
        return situation, self.circuit.all_of([given, lost])

    def _telling(self, blocks: Iterable[str], votes: Iterable[str]) -> list[str]:
        """Those on whose being failed the rest is conditioned: they have no rates, or a vote has lost them together."""
        structure = self.structure
        outvoted = structure.reach(filter(structure.couplings.tolerates, votes))
        return [
            each
            for each in blocks
            if (each in outvoted or not structure.has_rates(each)) and self._tells_of_others(each)
        ]

    def _shares_tags(self, name: str) -> bool:
        """Whether it is a vote whose members have ties of their own here."""
        structure = self.structure
        if name not in self.opened:
            return False
        alone = structure.couplings.tied([name]).isdisjoint(structure.reach(self.tops, skip=name))
        return not (alone and structure.can_be_one_block(name))

    def _fails_by_rates(self, name: str) -> bool:
        """Whether it is such a vote, and nothing but the rates of its members can fail it."""
        if not (self._shares_tags(name) and self.structure.has_rates(name)):
            return False
        inside = self.structure.reach(self.structure.below[name])
        return self.options.missing.isdisjoint(inside) and not any(
            each in self.opened and self.struck_by(each) for each in inside
        )

    def beginnings(self, vote: str) -> list[Event]:
        """The failures by which an opened vote can be lost: each block's own, and its common ones of both kinds."""
        blocks = [name for name in self.structure.reach([vote]) if name in self.leaves]
        found = [Event("began", vote, member=block) for block in blocks]
        for coupling in (each for each, tags in self.couplings.items() if not set(tags).isdisjoint(blocks)):
            kinds = (HIDDEN, DETECTED) if any(map(self.timing.is_diagnosed, self.rated(coupling))) else (HIDDEN,)
            found += [Event("began", vote, kind, coupling.name) for kind in kinds]
        return found

    def rated(self, coupling: Coupling) -> list[str]:
        """The tags of a common cause that have failure rates."""
        return [tag for tag in coupling.tags if tag in self.structure.hardware]

    def _as_it_is_lost(
        self, vote: str, cause: str | None, failed: frozenset[str], starting: tuple[str, ...]
    ) -> tuple[Situation, int]:
        """One of those failures comes, by its rate; and the condition is that this takes the vote from working.

        The common cause of a group is in the rate of each member, so it counts only with the first of them.
        """
        circuit, beginnings = self.circuit, self.beginnings(vote)
        blocks = [each.member for each in beginnings if each.level == ANY_KIND]
        self.conditioned.update(blocks)
        others = tuple(each for each in starting if each != vote)
        ways, lost, not_yet = [], [], TRUE
        for place, event in enumerate(beginnings):
            began = TRUE if event == beginnings[-1] else self.event(event)
            way, not_yet = circuit.all_of([not_yet, began]), circuit.all_of([not_yet, circuit.negate(began)])
            now = self._begun(event, frozenset(others), cause, others, pfd_only=True)
            counted = circuit.any_of([gate for each in blocks[:place] for gate in now.struck_by(event.member, each)])
            ways.append((way, self._begun(event, failed, cause, starting, pfd_only=False)))
            lost.append(circuit.all_of([way, circuit.negate(counted), now.fails(vote)]))
        working = self.situation(pfd_only=True).works(vote)
        return Alternatives(self, failed, ways), circuit.all_of([working, circuit.any_of(lost)])

    def _begun(
        self, event: Event, failed: frozenset[str], cause: str | None, starting: tuple[str, ...], pfd_only: bool
    ) -> Situation:
        if event.level == ANY_KIND:
            block = event.member
            return Situation(self, failed | {block}, cause, pfd_only, starting=(*starting, block), apart=block)
        tags = next(frozenset(tags) for each, tags in self.couplings.items() if each.name == event.member)
        if event.level == DETECTED:
            return Situation(self, failed, cause, pfd_only, starting=starting, seen=tags)
        return Situation(self, failed | tags, cause, pfd_only, starting=starting)

    def _tells_of_others(self, name: str) -> bool:
        return bool(self.struck_by(name)) or name in self.opened or self.structure.after.get(name) in self.names

    def add(self, gate: int, given: int = TRUE) -> int:
        """Ask for the probability of a gate, given another. Returns the root's number within this fault model."""
        if (gate, given) not in self._numbers:
            condition = None if given == TRUE else self.add(given)
            number = self._numbers[gate, given] = len(self.roots)
            self.roots.append(gate if condition is None else self.circuit.all_of([gate, given]))
            if condition is not None:
                self.conditions.append((number, condition))
        return self._numbers[gate, given]
