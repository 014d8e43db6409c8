"""Every state of a plant at every time, and the means that follow. It shares no product code.

A state is a set of faults. The chance that the faults lie within a set is a plain product over the ways to fail, and
inclusion and exclusion turns those into the chance of each state exactly.
"""

import numpy as np
from support.plants import DEPTHS, DETECTED, YEAR, State

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_LIFE = 0.0, 25 * YEAR
_STEADY = 40 * YEAR, 44 * YEAR
"""Every interval of `random_plants` divides 4 years."""


class Listing:
    """The states of all that some names depend on."""

    def __init__(self, plant, names):
        self.plant, self.items, inside = plant, plant.items_in(names), plant.beneath((0, names))
        degraded = [vote for vote in plant.votes if vote in inside and "degrades_to" in plant.votes[vote]]
        bypasses = [[each for each in turns if each[0] in inside] for turns in plant.bypasses()]
        faults = [("hidden", item) for item in sorted(self.items)]
        faults += [("detected", item) for item in sorted(plant.items_in(degraded))]
        faults += [("hidden", name) for turns in bypasses for name, _ in turns if name not in self.items]
        self.has = {fault: (np.arange(2 ** len(faults)) >> bit) % 2 == 1 for bit, fault in enumerate(faults)}
        of_kind = [{name: self.has[k, name] for k, name in faults if k == kind} for kind in ("hidden", "detected")]
        self.state = State(*of_kind, {name: cases for name, cases in of_kind[0].items() if name not in self.items})
        self.times, self.weights = self._times([(0.0, plant.mission)] if plant.mission else [_STEADY, _LIFE])
        self.chances = self._chances(bypasses)

    def _chances(self, bypasses):
        within = np.exp(-sum(mode.rate * self._exposure(mode) for mode in self.plant.stated_modes(self.items)))
        for turns in bypasses:
            within *= 1 - sum(share * ~self.has["hidden", name][:, None] for name, share in turns)
        for bit in range(len(self.has)):
            pairs = within.reshape(-1, 2, 2**bit, len(self.times))
            pairs[:, 1] -= pairs[:, 0]
        return within

    def _restored(self, item, depth):
        tests = self.plant.tests(item, depth, _STEADY[1])
        return tests, tests + self.plant.items[item].get("mttr", 0.0)

    def _times(self, stretches):
        drops = np.concatenate([self._restored(item, 0)[1] for item in self.items])
        times, weights = [], []
        for start, end in stretches:
            edges = np.unique(np.clip([start, *drops, end], start, end))
            halves = np.diff(edges)[:, None] / 2
            times.append((edges[:-1, None] + halves * (_NODES + 1)).ravel())
            weights.append((halves * _WEIGHTS).ravel() / (end - start))
        rows = np.repeat(np.arange(len(times)), list(map(len, times)))
        return np.concatenate(times), (rows == np.arange(len(times))[:, None]) * np.concatenate(weights)

    def _exposure(self, mode):
        """For each set of faults and each time: for how long a mode must not have happened, to leave no other fault."""
        longest = np.zeros((1, 1))
        for item in mode.items:
            if mode.kind in DEPTHS:
                tests, restored = self._restored(item, mode.kind)
                hours = self.times - np.append(0.0, tests)[np.searchsorted(restored, self.times)]
            else:
                hours = np.full(1, self.plant.items[item]["mttr"])
            apart = mode.kind == DETECTED and ("detected", item) in self.has
            longest = np.maximum(longest, ~self.has["detected" if apart else "hidden", item][:, None] * hours)
        return np.broadcast_to(longest, (len(longest), len(self.times)))

    def over_time(self, cases):
        return np.broadcast_to(cases, len(self.chances)).astype(float) @ self.chances

    def means(self, curve):
        """Over the mission time; or over the steady cycle and over the first 25 years."""
        return self.weights @ curve


def pfd(plant, name, bypassed=()):
    """The worse mean of a function's PFD."""
    listing = Listing(plant, [name])
    state = listing.state._replace(bypassed=listing.state.bypassed | dict.fromkeys(bypassed, np.True_))
    return listing.means(listing.over_time(plant.fails(name, state))).max()


def frequency(plant, hazard):
    """The worse mean of a hazard's frequency per year."""
    causes = plant.data["hazards"][hazard]["causes"].values()
    names = [name for cause in causes for name in (*plant.hardware_layers(cause)[0], *cause.get("fails", ()))]
    listing, total = Listing(plant, names), 0.0
    for cause in causes:
        layers, others = plant.hardware_layers(cause)
        total += cause["frequency"] * others * listing.means(_all_fail(listing, layers, *cause.get("fails", ())))
    return total.max()


def _all_fail(listing, layers, lost=None):
    """At each time, the chance that the layers all fail just as the item or the vote `lost` does."""
    plant, before = listing.plant, listing.state
    if lost is None:
        return listing.over_time(plant.fails((1, layers), before))
    both = happening = 0.0
    inside = plant.items_in([lost])
    modes = plant.stated_starts(lost, listing.items) if lost in inside else plant.stated_modes(listing.items)
    for mode in (mode for mode in modes if mode.items & inside):
        after = before.after(mode.kind, mode.items)
        is_cause = np.True_ if lost in inside else plant.fails(lost, after) & ~plant.fails(lost, before)
        both = both + mode.rate * listing.over_time(is_cause & plant.fails((1, layers), after))
        happening = happening + mode.rate * listing.over_time(is_cause)
    return both / happening
