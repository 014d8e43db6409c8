"""How often hardware trips with no demand, by the same logic as its failures.

A channel trips if any item of its chain does, and a vote if K of its channels do. In a function, any part that trips
stops the process, unless `atleast` asks for more. A safe failure is a vote to trip until it is repaired: within MTTR
if it is detected, else after the next proof test. For like channels whose safe failures are all detected, the rate is
K C(N, K) lambda^K MTTR^(K-1) + beta lambda_S to first order, with lambda = (1 - beta) lambda_S.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, cast

import numpy as np

from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.courses import worse_mean
from silforge.analysis.quantify.hardware import betas
from silforge.analysis.quantify.input_values import InputValues
from silforge.engine import FALSE, Circuit, build
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.methods.timeline import Timeline
from silforge.methods.voting import Channel, split_rates
from silforge.study.couplings import Coupling
from silforge.study.logic import Logic
from silforge.study.sections.hardware import channel_values
from silforge.study.sections.model import Function

SAFE_RATES = frozenset({"lambda_s", "lambda_sd", "lambda_su", "safe_fraction"})


def spurious_trips_per_yr(figures: InputValues, terms: Sequence[Logic], stops: bool = False) -> float | None:
    """The rate of some independent terms together. None unless all their hardware has a safe failure rate.

    With `stops`, the shutdowns count that the PFH takes credit for where `on_detected` is not given.
    """
    study, structure = figures.study, figures.structure
    hardware = [tag for logic in terms for tag in structure.tags(logic.names()) if tag in structure.hardware]
    if not all(
        given.keys() & SAFE_RATES for tag in hardware for given in channel_values(study.subsystems[tag], study.devices)
    ):
        return None
    rates = (_rate(figures, logic, stops) for logic in terms if structure.has_hardware(logic.names()))
    return sum(rates, 0.0) * HOURS_PER_YEAR


def judged_by_pfh(function: Function, mode: str) -> bool:
    """Whether a function's verdict rests on its PFH, and so on a shutdown when diagnostics show it to be lost."""
    return mode != "low" or bool(function.target and function.target.pfh)


def _rate(figures: InputValues, logic: Logic, stops: bool) -> float:
    """Terms of equal make-up share it, unless a vote outside them has a common cause with their tags."""
    inside = figures.structure.reach(logic.names())
    votes = (place.vote for each in _couplings(figures, inside) for place in each.places)
    alone = figures.structure.is_one_channel(logic.name) or inside.keys() >= set(votes)
    term = figures.unrounded.term(logic) if alone else None
    keeper = term.figures if term else figures
    return keeper.kept((term or logic, "spurious", stops), lambda: _TripLogic(figures, logic, stops).rate())


def _couplings(figures: InputValues, names: Iterable[str]) -> list[Coupling]:
    every = figures.structure.couplings.every
    return list(dict.fromkeys(each for name in names for each in every.get(name, ())))


class _Mode(NamedTuple):
    """One kind of failure of one channel."""

    tag: str
    channel: int
    kind: str
    """`safe`; `detected`, which is dangerous; or for 1oo2D `unplaced` and `out`."""


class _Common(NamedTuple):
    """A common cause: for each channel, the modes that it strikes and the channel's rate."""

    channels: list[tuple[list[_Mode], float]]
    beta: float
    needed: int


class _TripLogic:
    """The trip logic of one term, as a circuit over its channels' modes and their common causes."""

    def __init__(self, figures: InputValues, logic: Logic, stops: bool) -> None:
        self.stops = stops
        self.figures, self.logic, self.structure, self.study = figures, logic, figures.structure, figures.study
        self.names = self.structure.reach(logic.names())
        self.circuit = Circuit()
        self.commons: list[tuple[float, list[_Mode]]] = []
        self.struck: dict[_Mode, list[int]] = {}
        self.taken: dict[_Mode, float] = {}
        commons = [*self._of_channels(), *self._of_members(), *self._of_groups()]
        trips_alone = self._trips_alone() if commons else {}
        for common in commons:
            alone = [trips_alone[mode] for modes, _ in common.channels for mode in modes if mode in trips_alone]
            if len(alone) > 1 and not all(alone):  # where one failure trips anyway, it would only lower the rate
                self._add(common)

    def _trips_alone(self) -> dict[_Mode, bool]:
        """For each mode that the logic has, whether it needs no other."""
        diagram = build([(self.circuit, [self._root()])])
        modes = cast(list[_Mode], self.circuit.events)
        self.circuit = Circuit()
        return dict(zip(modes, diagram.probability(np.eye(len(modes)))[0] > 0.5, strict=True)) if modes else {}

    def _channel(self, mode: _Mode) -> Channel:
        return self.figures.rates(mode.tag).channels[mode.channel]

    def _rates(self, mode: _Mode) -> tuple[float, float]:
        """That of the failures which are repaired at once, and that of those which wait for a test."""
        c = self._channel(mode)
        rates = {"safe": (c.lambda_sd, c.lambda_su), "detected": (c.lambda_dd, 0.0), "unplaced": (0.0, c.lambda_su)}
        return rates.get(mode.kind, (c.lambda_sd + c.lambda_dd, 0.0))

    def _modes(self, names: Sequence[str], kind: str) -> list[_Mode]:
        tags = (tag for tag in self.structure.tags(names) if tag in self.structure.hardware)
        return [_Mode(tag, place, kind) for tag in tags for place in range(self.figures.rates(tag).n)]

    def _size(self, names: Iterable[str], kind: str) -> float:
        """The rate of members in series. One that has several channels counts with the highest of their rates."""
        total = 0.0
        for name in names:
            if name in self.structure.votes:
                total += max(self._size(chain, kind) for chain in self.structure.votes[name])
            else:
                total += max((sum(self._rates(mode)) for mode in self._modes([name], kind)), default=0.0)
        return total

    def _among(self, channels: Iterable[Sequence[str]], kind: str, beta: float, needed: int) -> _Common:
        return _Common([(self._modes(each, kind), self._size(each, kind)) for each in channels], beta, max(needed, 2))

    def _of_channels(self) -> Iterator[_Common]:
        for tag in (name for name in self.names if name in self.structure.hardware):
            group = self.figures.rates(tag)
            for kind in ("safe", "detected", "out") if group.n > 1 else ():
                channels = [([mode], sum(self._rates(mode))) for mode in self._modes([tag], kind)]
                needed = 2 if kind == "out" else max(self._needed(tag, kind), 2)
                yield _Common(channels, group.beta if kind == "safe" else group.beta_d, needed)

    def _of_members(self) -> Iterator[_Common]:
        for coupling in _couplings(self.figures, self.names):
            votes = [place.vote for place in coupling.places]
            channels = dict.fromkeys(each for place in coupling.places for each in place.channels)
            given = zip(*(betas(self.study.subsystems[vote], float) for vote in votes), strict=True)
            for kind, each in zip(("safe", "detected"), given, strict=True):
                yield self._among(channels, kind, max(each), min(self._needed(vote, kind) for vote in votes))

    def _of_groups(self) -> Iterator[_Common]:
        for group in dict.fromkeys(each for name in self.names for each in self.structure.groups_of.get(name, ())):
            members = [[member] for member in self.study.common_cause[group].members if member in self.names]
            if len(members) > 1:
                yield self._among(members, "safe", float(self.figures.beta(group)), 2)

    def _needed(self, vote: str, kind: str) -> int:
        hardware = self.study.subsystems[vote]
        k, n, _ = hardware.voting
        return k if kind == "safe" or hardware.detected_votes_to_trip else n - k + 1

    def _add(self, common: _Common) -> None:
        split = split_rates([size for _, size in common.channels], common.beta, common.needed)
        struck: dict[_Mode, float] = {}
        for (modes, size), own in zip(common.channels, split.own, strict=True):
            struck |= dict.fromkeys(modes, 1 - own / size if size else 0.0)
        for mode, taken in struck.items():
            self.struck.setdefault(mode, []).append(len(self.commons))
            self.taken[mode] = self.taken.get(mode, 0.0) + taken
        self.commons.append((float(split.common), list(struck)))

    def _gate(self, mode: _Mode) -> int:
        return self.circuit.any_of(map(self.circuit.event, (mode, *self.struck.get(mode, ()))))

    def _root(self) -> int:
        return self.circuit.any_of([self._trips(self.logic), self._seen_lost(self.logic) if self.stops else FALSE])

    def _seen_lost(self, logic: Logic) -> int:
        """Whether diagnostics show that some logic is lost, by parts that are not said to run on."""
        if logic.op != "name":
            needed = {"and": len(logic.terms), "or": 1}.get(logic.op, logic.count)
            lost = map(self._seen_lost, logic.terms)
            return FALSE if logic.op == "not" else self.circuit.at_least(len(logic.terms) - needed + 1, lost)
        part = self.study.subsystems.get(logic.name)
        if part and (part.on_detected == "continue" or part.voting[2]):
            return FALSE
        if inner := self.structure.logic(logic.name):
            return self._seen_lost(inner)
        return self._known_lost(logic.name) if logic.name in self.structure.hardware else FALSE

    def _trips(self, logic: Logic) -> int:
        if logic.op == "name":
            return self._votes(logic.name, detected_votes=False)
        return self.circuit.at_least(logic.count if logic.op == "atleast" else 1, map(self._trips, logic.terms))

    def _votes(self, name: str, detected_votes: bool) -> int:
        """Whether something calls for a trip. With `detected_votes`, a single item's detected failure does."""
        circuit, hardware = self.circuit, self.study.subsystems.get(name)
        if hardware is None or not (hardware.of or hardware.is_hardware):
            needs = self.study.needs(name)
            return self._trips(needs) if needs else FALSE
        k, n, diagnostic = hardware.voting
        if diagnostic:
            unplaced, out = (map(self._gate, self._modes([name], kind)) for kind in ("unplaced", "out"))
            return circuit.any_of([*unplaced, circuit.all_of(out)])
        degrades = hardware.detected_votes_to_trip or (detected_votes and n == 1)
        if hardware.of:
            channels = [circuit.any_of([self._votes(member, degrades) for member in chain]) for chain in hardware.of]
        else:
            kinds = ("safe", "detected") if degrades else ("safe",)
            channels = [circuit.any_of([self._gate(_Mode(name, place, kind)) for kind in kinds]) for place in range(n)]
        return circuit.any_of(
            [circuit.at_least(k, channels), self._known_lost(name) if hardware.on_detected == "trip" else FALSE]
        )

    def _known_lost(self, name: str) -> int:
        """Whether diagnostics show that too few channels work."""
        hardware = self.study.subsystems[name]
        k, n, _ = hardware.voting
        if hardware.of:
            return self.circuit.at_least(
                n - k + 1, [self.circuit.any_of(list(map(self._known_lost, c))) for c in hardware.of]
            )
        return self.circuit.at_least(n - k + 1, list(map(self._gate, self._modes([name], "detected"))))

    def _stays_h(self, mode: _Mode, timeline: Timeline) -> Array:
        """For how long, on average, the failures of a mode have built up at each time."""
        channel, (at_once, waiting) = self._channel(mode), self._rates(mode)
        since_test_h = channel.schedule.exposures_h(timeline.times_h, timeline.from_new)[1]
        return (at_once * channel.mttr_h + waiting * since_test_h) / (at_once + waiting or 1.0)

    def rate(self) -> float:
        """Each failure's rate times the chance that it completes a trip, given that there is none yet; per hour."""
        root, timeline = self._root(), self.figures.timing.timeline(self.logic.names())
        assert timeline is not None, "it has hardware"
        if root == FALSE:
            return 0.0
        rates, exponents = np.zeros((2, len(self.circuit.events), len(timeline.times_h)))
        for row, event in enumerate(self.circuit.events):
            if isinstance(event, _Mode):
                rate, modes = max(1 - self.taken.get(event, 0.0), 0.0) * sum(self._rates(event)), [event]
            else:
                rate, modes = self.commons[cast(int, event)]
            rates[row], exponents[row] = rate, rate * np.max([self._stays_h(each, timeline) for each in modes], axis=0)
        chances = -np.expm1(-np.minimum(exponents, 5.0))
        diagram = build([(self.circuit, [self.circuit.negate(root)])])
        critical = -diagram.gradient(chances, np.ones(1)) * (1 - chances)
        curve = (rates * critical).sum(axis=0) / np.maximum(diagram.probability(chances)[0], 1e-300)
        return float(worse_mean(timeline, curve[:, None]))
