"""How often hardware trips with no demand, by the same logic as its failures.

A channel trips if any item of its chain does, and a vote if K of its channels do. In a function, any part that trips
stops the process, unless `atleast` asks for more. A safe failure is a vote to trip until it is repaired: within MTTR
if it is detected, else after the next proof test. For like channels whose safe failures are all detected, the rate is
K C(N, K) lambda^K MTTR^(K-1) + beta lambda_S to first order, with lambda = (1 - beta) lambda_S.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple, cast

import numpy as np

from silforge.analysis.quantify.courses import worse_mean
from silforge.analysis.quantify.hardware import betas
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.terms import Term
from silforge.engine import FALSE, Circuit, build
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.methods.voting import Channel, split_rates
from silforge.study.logic import Logic
from silforge.study.sections.hardware import channel_values

SAFE_RATES = frozenset({"lambda_s", "lambda_sd", "lambda_su", "safe_fraction"})


def spurious_trips_per_yr(figures: InputValues, terms: Sequence[Logic]) -> float | None:
    """The rate of some independent terms together. None unless all their hardware has a safe failure rate."""
    study, structure = figures.study, figures.structure
    hardware = [tag for logic in terms for tag in structure.tags(logic.names()) if tag in structure.hardware]
    if not all(
        given.keys() & SAFE_RATES for tag in hardware for given in channel_values(study.subsystems[tag], study.devices)
    ):
        return None
    rated = (figures.unrounded.term(logic) for logic in terms if structure.has_hardware(logic.names()))
    return sum((_rate(figures, term) for term in rated), 0.0) * HOURS_PER_YEAR


def _rate(figures: InputValues, term: Term) -> float:
    return figures.kept((term, "spurious"), lambda: _TripLogic(figures, term).rate())


class _Mode(NamedTuple):
    """One kind of failure of one channel."""

    tag: str
    channel: int
    kind: str
    """`safe`; `detected`, which is dangerous; or for 1oo2D `unplaced` and `out`."""


class _Common(NamedTuple):
    """A common cause of some modes: for each channel, the modes whose rates add."""

    channels: list[list[_Mode]]
    beta: float
    needed: int


class _TripLogic:
    """The trip logic of one term, as a circuit over its channels' modes and their common causes."""

    def __init__(self, figures: InputValues, term: Term) -> None:
        self.figures, self.term, self.structure, self.study = figures, term, figures.structure, figures.study
        self.circuit = Circuit()
        self.common_rates: list[float] = []
        self.struck: dict[_Mode, list[int]] = {}
        self.taken: dict[_Mode, float] = {}
        for common in (*self._of_channels(), *self._of_members()):
            self._add(common)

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

    def _of_channels(self) -> Iterator[_Common]:
        for tag in (name for name in self.term.names if name in self.structure.hardware):
            group = self.figures.rates(tag)
            needed = group.k if self.study.subsystems[tag].detected_votes_to_trip else group.failures_to_fail
            for kind, beta, count in (
                ("safe", group.beta, group.k),
                ("detected", group.beta_d, needed),
                ("out", group.beta_d, 2),
            ):
                if 1 < count <= group.n:
                    yield _Common([[mode] for mode in self._modes([tag], kind)], beta, count)

    def _of_members(self) -> Iterator[_Common]:
        """Where one failure trips anyway, a common cause would only lower the rate, so it is left out."""
        inside = set(self.term.names)
        for coupling in self.structure.couplings.all:
            places = [place for place in coupling.places if place.vote in inside]
            votes = [self.study.subsystems[place.vote] for place in coupling.places]
            highest = (
                [float(reduce(np.maximum, each)) for each in zip(*(betas(v, float) for v in votes), strict=True)]
                if places
                else []
            )
            channels = list(dict.fromkeys(each for place in places for each in place.channels))
            for kind, beta in zip(("safe", "detected"), highest, strict=False):
                needed = max(self._needed(place.vote, kind) for place in places)
                if needed > 1:
                    yield _Common([self._modes(each, kind) for each in channels], beta, needed)
        logics = [self.term.logic, *filter(None, map(self.study.needs, inside))]
        if any(node.op == "atleast" and node.count > 1 for logic in logics for node in logic.walk()):
            for group in dict.fromkeys(g for name in self.term.names for g in self.structure.groups_of.get(name, ())):
                members = [self._modes([m], "safe") for m in self.study.common_cause[group].members if m in inside]
                if len(members) > 1:
                    yield _Common(members, float(self.figures.beta(group)), 2)

    def _needed(self, vote: str, kind: str) -> int:
        hardware = self.study.subsystems[vote]
        k, n, _ = hardware.voting
        return k if kind == "safe" or hardware.detected_votes_to_trip else n - k + 1

    def _add(self, common: _Common) -> None:
        """A member that has several channels counts with the rate of one."""
        sizes = [
            sum(sum(self._rates(mode)) for mode in modes if not mode.channel) or sum(sum(self._rates(m)) for m in modes)
            for modes in common.channels
        ]
        split = split_rates(sizes, common.beta, common.needed)
        for modes, size, own in zip(common.channels, sizes, split.own, strict=True):
            for mode in modes:
                self.struck.setdefault(mode, []).append(len(self.common_rates))
                self.taken[mode] = self.taken.get(mode, 0.0) + (1 - own / size if size else 0.0)
        self.common_rates.append(float(split.common))

    def _gate(self, mode: _Mode) -> int:
        return self.circuit.any_of(map(self.circuit.event, (mode, *self.struck.get(mode, ()))))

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

    def rate(self) -> float:
        """Each failure's rate times the chance that it completes a trip, given that there is none yet; per hour."""
        root, timeline = self._trips(self.term.logic), self.term.timeline
        assert timeline is not None, "it has hardware"
        if root == FALSE:
            return 0.0
        rates, exponents = np.zeros((2, len(self.circuit.events), len(timeline.times_h)))
        for row, event in enumerate(self.circuit.events):
            if not isinstance(event, _Mode):
                rates[row] = self.common_rates[cast(int, event)]
                continue
            channel, own = self._channel(event), max(1 - self.taken.get(event, 0.0), 0.0)
            at_once, waiting = self._rates(event)
            rates[row] = own * (at_once + waiting)
            exponents[row] = own * (
                at_once * channel.mttr_h
                + waiting * channel.schedule.exposures_h(timeline.times_h, timeline.from_new)[1]
            )
        chances = -np.expm1(-np.minimum(exponents, 5.0))
        diagram = build([(self.circuit, [self.circuit.negate(root)])])
        critical = -diagram.gradient(chances, np.ones(1)) * (1 - chances)
        curve = (rates * critical).sum(axis=0) / np.maximum(diagram.probability(chances)[0], 1e-300)
        return float(worse_mean(timeline, curve[:, None]))
