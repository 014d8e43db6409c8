"""The circuit of one hazard or one function: its logic in terms of independent events, and the roots to quantify."""

from collections.abc import Hashable, Iterable
from typing import Any

from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.makeup import CircuitOptions, Makeup
from silforge.analysis.quantify.situations import Alternatives, Situation
from silforge.engine import TRUE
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

        The failure of one item with rates, or of a vote of such items, is taken as it happens, so its kinds weigh by
        their rates. What follows anything else is conditional on its being failed. An attack says nothing of others.
        """
        failed = frozenset(cause.fails_for_certain)
        if chances := cause.defeats:
            events = {each: Event("defeated", each, member=name or "") for each in chances}
            self.defeats |= {event: chances[each] for each, event in events.items()}
            return Situation(self, failed, name, defeats=events), TRUE
        if not failed or cause.kind == "attack":
            return self.situation(failed, name), TRUE
        starting = tuple(each for each in cause.fails if self.structure.is_one_channel(each))
        vote = next(filter(self._fails_by_rates, cause.fails), None)
        telling = [each for each in cause.fails if each not in (*starting, vote) and self._tells_of_others(each)]
        before = self.situation(failed - frozenset(telling), name, starting=starting)
        self.conditioned.update(each for each in telling if each not in self.opened)
        given = self.circuit.all_of([before.block_fails(each) for each in telling])
        if vote is None:
            return self.situation(failed, name, starting=starting), given
        situation, lost = self._as_it_is_lost(vote, name, failed, starting)
        return situation, self.circuit.all_of([given, lost])

    def _fails_by_rates(self, name: str) -> bool:
        """Whether it is a vote that shares something here, and that nothing but the rates of its items can fail."""
        if name not in self.opened:
            return False
        inside = self.structure.reach([name])
        alone = self.structure.couplings.tied(inside).isdisjoint(self.structure.reach(self.tops, skip=name))
        if alone and self.structure.can_be_one_block(name):
            return False
        return self.options.missing.isdisjoint(inside) and all(
            each not in self.structure.groups_of if each in self.opened else self.structure.is_one_channel(each)
            for each in inside
        )

    def _as_it_is_lost(
        self, vote: str, cause: str | None, failed: frozenset[str], starting: tuple[str, ...]
    ) -> tuple[Situation, int]:
        """One of a vote's tags fails, by its rate; and the condition is that this takes the vote from working."""
        circuit, tags = self.circuit, self.structure.tags([vote])
        ways, lost, not_yet = [], [], TRUE
        for tag in tags:
            began = TRUE if tag == tags[-1] else self.event(Event("began", vote, member=tag))
            way, not_yet = circuit.all_of([not_yet, began]), circuit.all_of([not_yet, circuit.negate(began)])
            after = tuple(dict.fromkeys((*starting, tag)))
            ways.append((way, self.situation(failed | {tag}, cause, starting=after)))
            lost.append(circuit.all_of([way, self.situation(frozenset(after), cause, True, after).fails(vote)]))
        working = self.situation(pfd_only=True).works(vote)
        return Alternatives(self, failed, ways), circuit.all_of([working, circuit.any_of(lost)])

    def _tells_of_others(self, name: str) -> bool:
        tied = any(name in members for members in (*self.groups.values(), *self.couplings.values()))
        return tied or name in self.opened or self.structure.after.get(name) in self.names

    def add(self, gate: int, given: int = TRUE) -> int:
        """Ask for the probability of a gate, given another. Returns the root's number within this fault model."""
        if (gate, given) not in self._numbers:
            condition = None if given == TRUE else self.add(given)
            number = self._numbers[gate, given] = len(self.roots)
            self.roots.append(gate if condition is None else self.circuit.all_of([gate, given]))
            if condition is not None:
                self.conditions.append((number, condition))
        return self._numbers[gate, given]
