"""Which sensors act on which final elements.

A part is a sensor or a final element by its `kind`, else by its `trip_point` or `action`, else as its vote is. A sensor
acts on all that is in series with it, so the two sides of an `or` or of a vote do not act on each other.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from silforge.analysis.exhibits.function import FINAL_ELEMENT, SENSOR, own_stage
from silforge.study.logic import Logic
from silforge.study.structure import Structure
from silforge.study.uses import named


class Initiator(NamedTuple):
    """A sensor, or a vote of sensors. A vote that is written as logic has no name."""

    name: str
    vote: str
    tags: tuple[str, ...]
    trip_points: tuple[tuple[str, str | None], ...]
    """Of each tag: its own, or its vote's."""


class Effect(NamedTuple):
    """One final element."""

    tag: str
    action: str | None
    """Its own, or its vote's."""
    vote: str
    """The vote of its own channels, or the one of which it is a member; empty if it stands alone."""


@dataclass(frozen=True)
class Wiring:
    """The sensors and final elements of some logic, each in the order in which it is written."""

    acts_on: dict[Initiator, tuple[Effect, ...]]
    effects: tuple[Effect, ...]


class _Given(NamedTuple):
    """What a vote hands down to its members."""

    stage: str | None = None
    trip_point: str | None = None
    action: str | None = None
    vote: str = ""


class Wirings:
    """The wiring of a study's functions."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.study = structure, structure.study
        self._known: dict[tuple[str, _Given], Wiring] = {}
        self._points: dict[tuple[str, _Given], dict[str, str | None] | None] = {}

    def of(self, function: str) -> Wiring:
        """A function that is one block has none."""
        return self._of(self.study.needs(function) or named(function), _Given())

    def _given(self, name: str, above: _Given) -> _Given:
        part = self.study.subsystems.get(name)
        point, action = (part.trip_point, part.action) if part else (None, None)
        stage = own_stage(self.structure, name) or (SENSOR if point else FINAL_ELEMENT if action else above.stage)
        vote = part.vote if part and part.vote and part.voting.n > 1 else above.vote
        return _Given(stage, point or above.trip_point, action or above.action, vote)

    def _trip_points(self, logic: Logic, above: _Given) -> dict[str, str | None] | None:
        """Those of all the tags in some logic, if all of them are sensors."""
        if logic.op != "name":
            found = [self._trip_points(term, above) for term in logic.terms]
            return (
                None if None in found else {tag: point for each in filter(None, found) for tag, point in each.items()}
            )
        if (logic.name, above) not in self._points:
            given, inner = self._given(logic.name, above), self.structure.logic(logic.name)
            own = {logic.name: given.trip_point} if given.stage == SENSOR else None
            self._points[logic.name, above] = self._trip_points(inner, given) if inner else own
        return self._points[logic.name, above]

    def _of(self, logic: Logic, above: _Given) -> Wiring:
        if logic.op == "name":
            if (logic.name, above) not in self._known:
                self._known[logic.name, above] = self._of_name(logic.name, above)
            return self._known[logic.name, above]
        if logic.op == "not":
            return Wiring({}, ())
        if logic.op == "atleast" and logic.count > 1 and (points := self._trip_points(logic, above)):
            return _sensors("", f"{logic.count}oo{len(logic.terms)}", points)
        parts = [self._of(term, above) for term in logic.terms]
        return _in_series(parts) if logic.op == "and" else _side_by_side(parts)

    def _of_name(self, name: str, above: _Given) -> Wiring:
        given, logic, part = self._given(name, above), self.structure.logic(name), self.study.subsystems.get(name)
        if part and (points := self._trip_points(named(name), above)):
            return _sensors(name, part.vote or "1oo1", points)
        if logic is None:
            return Wiring(
                {}, (Effect(name, given.action, given.vote),) if part and given.stage == FINAL_ELEMENT else ()
            )
        if not part:
            return self._of(logic, given)
        return _side_by_side([self._of_chain(chain, given) for chain in part.of])

    def _of_chain(self, chain: Iterable[str], given: _Given) -> Wiring:
        """Where a chain's valve has an action, its solenoid and actuator need none."""
        members = {name: self._of(named(name), given) for name in chain}
        acting = [name for name in members if self.study.subsystems[name].action]
        idle = [name for name in members if acting and name not in acting and name not in self.structure.votes]
        return _in_series([Wiring(each.acts_on, ()) if name in idle else each for name, each in members.items()])


def _sensors(name: str, vote: str, points: dict[str, str | None]) -> Wiring:
    return Wiring({Initiator(name, vote, tuple(points), tuple(points.items())): ()}, ())


def _merged(links: Iterable[tuple[Initiator, Iterable[Effect]]], parts: Iterable[Wiring]) -> Wiring:
    acts_on: dict[Initiator, dict[Effect, None]] = {}
    for initiator, effects in links:
        acts_on.setdefault(initiator, {}).update(dict.fromkeys(effects))
    every = dict.fromkeys(effect for part in parts for effect in part.effects)
    return Wiring({initiator: tuple(effects) for initiator, effects in acts_on.items()}, tuple(every))


def _side_by_side(parts: list[Wiring]) -> Wiring:
    return _merged((link for part in parts for link in part.acts_on.items()), parts)


def _in_series(parts: list[Wiring]) -> Wiring:
    def links() -> Iterator[tuple[Initiator, Iterable[Effect]]]:
        for part in parts:
            others = (
                [effect for other in parts if other is not part for effect in other.effects] if part.acts_on else []
            )
            yield from ((initiator, [*own, *others]) for initiator, own in part.acts_on.items())

    return _merged(links(), parts)
