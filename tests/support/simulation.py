"""An event simulation of many lives of a plant. It shares no product code.

Failures, common causes and demands come at random. A hidden failure stays until the next test that is deep enough, and
for the repair after it; a detected one for its repair. Bypasses come round at a phase that is drawn for each life.
A demand on which a function in high demand fails starts the repair of the part that failed it. One that succeeds
reveals nothing. Events come at a steady rate, so the states that they meet are a fair sample of all times.
"""

from typing import NamedTuple

import numpy as np
from support.plants import DETECTED, YEAR, State

_LEAST_EVENTS_A_YEAR = 3


class Estimate(NamedTuple):
    mean: float
    error: float
    """The standard error, from the spread between lives."""


def simulate(plant, seed, events):
    """Estimates by ("pfd" or "pfh", function) and ("frequency", hazard), from about so many events."""
    lives = _Lives(plant, np.random.default_rng(seed), events)
    found = {("pfh", name): lives.pfh(name) for name in plant.functions}
    if not lives.revealing:  # a PFD is what tests alone leave
        found |= {("pfd", name): lives.mean(plant.fails(name, lives.state)) for name in plant.functions}
    return found | {("frequency", name): lives.frequency(name) for name in plant.data["hazards"]}


def steady_demands(plant):
    """For each function, the demands a year that have passed nothing but bare PFDs."""
    demands = {}
    for hazard in plant.data["hazards"].values():
        for cause in hazard["causes"].values():
            passing = cause["frequency"]
            for layer in cause["layers"]:
                if layer in plant.functions and not _is_defeated(plant.functions[layer], cause):
                    demands[layer] = demands.get(layer, 0.0) + passing
                passing *= plant.given.get(layer, 0.0)
    return demands


def _is_defeated(function, cause):
    return any(name in function["needs"] for name in cause.get("fails", ()))


class _Lives:
    """`times` and `kinds` have the shape (events, lives). `state` holds each state that an event has met, once."""

    def __init__(self, plant, chance, events):
        self.plant, self.chance, self.modes = plant, chance, plant.physical_modes()
        self.length = plant.mission or 25 * YEAR
        self.revealing = {name: demand for name, demand in steady_demands(plant).items() if demand > 1}
        rates = [mode.rate for mode in self.modes] + [demand / YEAR for demand in self.revealing.values()]
        rates.append(max(_LEAST_EVENTS_A_YEAR / YEAR - sum(rates), 0.0))  # a look that changes nothing
        expected = sum(rates) * self.length
        shape = int(expected + 5 * expected**0.5 + 5), max(int(events / expected), 100)
        self.times = chance.exponential(1 / sum(rates), shape).cumsum(axis=0)
        self.kinds = np.searchsorted(np.cumsum(rates)[:-1] / sum(rates), chance.random(shape))
        self._gather(State(*self._live(), self._bypasses()))

    def _gather(self, met):
        faults = [(field, name) for field, each in enumerate(met) for name in each]
        alive, codes = self.times < self.length, np.zeros(self.times.shape, dtype=np.min_scalar_type(2 ** len(faults)))
        for field, name in faults:
            codes += codes + met[field][name]
        faulty = np.nonzero(alive & (codes > 0))
        distinct, self.met = np.unique(np.append(codes[faulty], codes.dtype.type(0)), return_inverse=True)
        self.life_of, self.looks = faulty[1], alive.sum(axis=0)
        self.state = State({}, {}, {})
        for bit, (field, name) in enumerate(reversed(faults)):
            self.state[field][name] = (distinct >> bit) % 2 == 1

    def _bypasses(self):
        bypassed = {}
        for turns in self.plant.bypasses():
            period = min(self.plant.items.get(name, {}).get("proof_test", YEAR) for name, _ in turns)
            phase = self.times / period + self.chance.random(self.times.shape[1])
            phase, start = phase - np.floor(phase), 0.0
            for name, share in turns:
                bypassed[name] = bypassed.get(name, False) | ((start <= phase) & (phase < start + share))
                start += share
        return bypassed

    def _failures(self, names):
        """Every failure of an item, in the order of the events: its event, life, row of the state, and its end."""
        found = []
        order = np.argsort(self.kinds.astype(np.int16), axis=None, kind="stable")
        bounds = np.searchsorted(self.kinds.ravel()[order], np.arange(len(self.modes) + 1))
        for number, mode in enumerate(self.modes):
            step, life = np.divmod(order[bounds[number] : bounds[number + 1]], self.times.shape[1])
            times = np.minimum(self.times[step, life], self.length)
            for item in mode.items:
                row, seen = names.index(item) + len(names), times
                if mode.kind != DETECTED:
                    tests = self.plant.tests(item, mode.kind, self.length)
                    row, seen = names.index(item), tests[np.searchsorted(tests, times)]
                found.append((step, life, np.full(len(step), row), seen + self.plant.items[item].get("mttr", 0.0)))
        columns = [np.concatenate(each) for each in zip(*found, strict=True)]
        order = np.argsort(columns[0].astype(np.int16), kind="stable")
        return [each[order] for each in columns]

    def _live(self):
        names = list(self.plant.items)
        steps, lives, rows, ends = self._failures(names)
        bounds = np.searchsorted(steps, np.arange(len(self.times) + 1))
        until = np.zeros((2 * len(names), self.times.shape[1]))
        failed = np.empty((len(until), *self.times.shape), dtype=bool)
        parts = list(self._revealed_parts(names))
        for step, now in enumerate(self.times):
            failed[:, step] = until > now
            new = slice(bounds[step], bounds[step + 1])
            where = rows[new], lives[new]
            in_repair = (rows[new] >= len(names)) & failed[rows[new], step, lives[new]]
            until[where] = np.where(in_repair, until[where], np.maximum(until[where], ends[new]))
            state = State(dict(zip(names, failed[:, step], strict=False)), {}, {})
            for number, part, items in parts:
                found = np.flatnonzero((self.kinds[step] == number) & self.plant.fails(part, state))
                for row, mttr in items if len(found) else ():
                    until[row, found] = np.minimum(until[row, found], now[found] + mttr)
        return (dict(zip(names, each, strict=True)) for each in np.split(failed, 2))

    def _revealed_parts(self, names):
        """Each part that alone fails a function in high demand: the kind of that demand, and its items' repairs."""
        for number, function in enumerate(self.revealing, len(self.modes)):
            for part in self.plant.functions[function]["needs"]:
                items = self.plant.items_in([part])
                yield number, part, [(names.index(item), self.plant.items[item]["mttr"]) for item in items]

    def mean(self, values):
        """The mean of a value that is given for each state. The first state is that with no fault."""
        values, looks = np.broadcast_to(values, self.met.max() + 1).astype(float), self.looks
        of_lives = values[0] * looks + np.bincount(self.life_of, (values - values[0])[self.met[:-1]], len(looks))
        mean = of_lives.sum() / looks.sum()
        return Estimate(mean, (of_lives - mean * looks).std() / looks.mean() / len(looks) ** 0.5)

    def frequency(self, hazard):
        """A cause that is an item's failure is one of the modes that strike that item, by their rates."""
        total = 0.0
        for cause in self.plant.data["hazards"][hazard]["causes"].values():
            layers, others = self.plant.hardware_layers(cause)
            starts = {(DETECTED, frozenset()): 1.0} if "fails" not in cause else self._starts(cause["fails"][0])
            for start, rate in starts.items():
                weight = cause["frequency"] * others * rate / sum(starts.values())
                total = total + weight * self.plant.fails((1, layers), self.state.after(*start))
        return self.mean(total)

    def _starts(self, item=None):
        starts = {}
        for mode in (mode for mode in self.modes if item is None or item in mode.items):
            key = DETECTED if mode.kind == DETECTED else 0, mode.items
            starts[key] = starts.get(key, 0.0) + mode.rate
        return starts

    def pfh(self, function):
        """Failures that take a working function, unless diagnostics show it lost and stop the process.

        In high demand, also the demands on which it would have worked but for a bypass.
        """
        plant, before = self.plant, self.state
        working, inside = ~plant.fails(function, before), plant.beneath(function)
        total = 0.0
        for (kind, items), rate in self._starts().items():
            after = before.after(kind, items)
            lost = working & plant.fails(function, after) if items & inside else np.False_
            for part in plant.functions[function]["needs"] if kind == DETECTED and lost.any() else ():
                if not self._runs_on(part):
                    lost = lost & ~plant.fails(part, State({}, after.detected, {}))
            total = total + rate * lost
        if demand := self.revealing.get(function):
            total = total + demand / YEAR * (~working & ~plant.fails(function, before._replace(bypassed={})))
        return self.mean(total)

    def _runs_on(self, part):
        return self.plant.votes.get(part, {}).get("on_detected") == "continue" if isinstance(part, str) else False
