"""A study of tags read as a plant: its items, their ways to fail, and the logic over them. It shares no product code.

It reads the plain data of `random_plants`: rates per hour, times in hours, and logic as a name or (count, terms).
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

YEAR = 8760.0
DEPTHS = PARTIAL, PROOF, OVERHAUL = range(3)
"""The lightest test that finds a hidden failure."""
DETECTED = 3
_OF_A_VOTE = ("vote", "beta", "beta_d", "degrades_to", "on_detected", "bypass_per_year")


class Mode(NamedTuple):
    """A failure that strikes some items at once, at a rate per hour."""

    rate: float
    kind: int
    items: frozenset


class State(NamedTuple):
    """Arrays of cases by name: which items have a hidden or a detected failure, and what is bypassed."""

    hidden: dict
    detected: dict
    bypassed: dict

    def after(self, kind, items):
        field = "detected" if kind == DETECTED else "hidden"
        return self._replace(**{field: getattr(self, field) | dict.fromkeys(items, np.True_)})


class Plant:
    def __init__(self, data):
        self.data, self.mission = data, data["settings"].get("mission_time")
        self.items, self.votes, self.given = {}, {}, {}
        self.functions = data["functions"]
        for name, part in data["subsystems"].items():
            self._read(name, part)
        self.couplings = self._couplings()

    def _read(self, name, part):
        if "of" in part:
            self.votes[name] = part
        elif "vote" in part:
            channel = {key: value for key, value in part.items() if key not in (*_OF_A_VOTE, "bypass_per_test")}
            names = [f"{name}.{number}" for number in range(int(part["vote"][-1]))]
            self.votes[name] = part | {"of": [[each] for each in names]}
            self.items |= dict.fromkeys(names, channel)
        elif "pfd" not in part:
            self.items[name] = part
        elif "proof_test" in part:
            self.items[name] = part | {"lambda_du": 2 * part["pfd"] / part["proof_test"]}
        else:
            self.given[name] = part["pfd"]

    def beneath(self, logic):
        """Every name in some logic, and beneath those."""
        if not isinstance(logic, str):
            return {name for term in logic[1] for name in self.beneath(term)}
        below = [name for chain in self.votes[logic]["of"] for name in chain] if logic in self.votes else []
        return {logic} | self.beneath((0, self.functions[logic]["needs"] if logic in self.functions else below))

    def items_in(self, names):
        return frozenset(self.beneath((0, names)) & self.items.keys())

    def needed(self, vote):
        return int(self.votes[vote]["vote"][0])

    def fails(self, logic, state):
        """In which cases some logic does not hold."""
        if not isinstance(logic, str):
            return sum((~self.fails(term, state) for term in logic[1]), np.int8(0)) < logic[0]
        out = state.bypassed.get(logic, np.False_)
        if logic in self.functions:
            needs = self.functions[logic]["needs"]
            return out | self.fails((len(needs), needs), state)
        if logic in self.items:
            return out | state.hidden.get(logic, np.False_) | state.detected.get(logic, np.False_)
        seen = state._replace(detected={}) if "degrades_to" in self.votes[logic] else state
        working = np.int8(0)
        for chain in self.votes[logic]["of"]:
            lost = np.False_
            for member in chain:
                lost = lost | self.fails(member, seen if member in self.items else state)
            working = working + ~lost
        return out | (working < self.needed(logic))

    def tests(self, item, depth, until):
        """The times of the tests that find an item's failures of this depth."""
        part = self.items[item]
        interval, first = part["proof_test"], part.get("first_test", 0.0)
        series = [(first or interval, interval)]
        if part.get("proof_test_coverage", 1) < 1:
            overhaul = part.get("overhaul", self.mission)
            series = [(overhaul + first % interval, overhaul)] + series * (depth < OVERHAUL)
        if depth == PARTIAL and (partial := part.get("partial_stroke")):
            series.append((first % partial or partial, partial))
        return np.unique(np.concatenate([np.arange(start, until + start + step, step) for start, step in series]))

    def bypasses(self):
        """Sets of (name, share of time). Those of one set take turns, and the sets are independent."""
        sets = [self.items_in([vote]) for vote in self.votes if self.needed(vote) < len(self.votes[vote]["of"])]
        found = [
            [
                (item, self.items[item].get("bypass_per_test", 0) / self.items[item]["proof_test"])
                for item in sorted(each)
            ]
            for each in _joined([*sets, *({item} for item in self.items)])
        ]
        for name, part in (self.items | self.votes | self.functions).items():
            share = part.get("bypass_per_year", 0) / YEAR
            if name in self.votes and "bypass_per_test" in part:
                days = {day for item in self.items_in([name]) for day in self._proof_days(item)}
                share += part["bypass_per_test"] * len(days) / (12 * YEAR)
            found.append([(name, share)])
        return [kept for each in found if (kept := [(name, share) for name, share in each if share])]

    def _proof_days(self, item):
        interval = self.items[item]["proof_test"]
        return np.arange(self.items[item].get("first_test", 0) % interval, 12 * YEAR, interval).round(3)

    def _couplings(self):
        """Lists of (vote, channels) that are one common cause: place by place, and joined where they share a member."""
        places = []
        for name, vote in self.votes.items():
            alike = len(set(map(len, vote["of"]))) == 1
            sides = [[[member] for member in side] for side in zip(*vote["of"], strict=True)] if alike else [vote["of"]]
            places += [(name, channels) for channels in sides]
        members = [set(itertools.chain(*channels)) for _, channels in places]
        return [[each for each, own in zip(places, members, strict=True) if own <= tied] for tied in _joined(members)]

    def _size(self, members, key):
        """The rate of members in series, a vote counting as its typical channel."""
        total = 0.0
        for name in members:
            if name in self.items:
                total += self.items[name].get(key, 0.0)
            else:
                sizes = [self._size(chain, key) for chain in self.votes[name]["of"]]
                total += sum(sizes) if self.needed(name) == len(sizes) else self._typical(name, sizes)[0]
        return total

    def _typical(self, vote, sizes):
        worst = sorted(sizes)[self.needed(vote) - 1 :]
        return math.prod(worst) ** (1 / len(worst)), worst[0]

    def commons(self, key):
        """Each common cause of votes: its beta, its rate, and the channels that it strikes."""
        for places in self.couplings:
            votes = [self.votes[name] for name, _ in places]
            beta = max(vote.get("beta_d", vote["beta"]) if key == "lambda_dd" else vote["beta"] for vote in votes)
            typical = [
                self._typical(name, [self._size(each, key) for each in channels])
                for name, channels in places
                if self.needed(name) < len(channels)
            ]
            if typical:
                channels = {tuple(each) for _, channels in places for each in channels}
                yield beta, max(min(beta * mean, least) for mean, least in typical), sorted(channels)

    def _group_events(self, key):
        for group in self.data.get("common_cause", {}).values():
            order = sorted(group["members"], key=lambda name: self._size([name], key))
            rates = [0.0] + [group["beta"] * self._size([name], key) for name in order]
            yield from ((rates[i + 1] - rates[i], frozenset(order[i:])) for i in range(len(order) - 1))

    def _by_kind(self, key, rate, items):
        """A hidden failure of several items is as hard to find as in the worst of them."""
        if key == "lambda_dd":
            return [Mode(rate, DETECTED, items)]
        proof = min(self.items[item].get("proof_test_coverage", 1.0) for item in items)
        partial = min(self.items[item].get("partial_stroke_coverage", 0.0) for item in items)
        return [Mode(rate * share, kind, items) for kind, share in enumerate((partial, proof - partial, 1 - proof))]

    def physical_modes(self):
        """Every item keeps exactly its own rates. The common cause of a chain strikes one of its members, by rate.

        A mode has a rate below 0 where the common causes ask for more failures than an item has.
        """
        modes = []
        for key in ("lambda_du", "lambda_dd"):
            events = list(self._group_events(key))
            for _, rate, channels in self.commons(key):
                for struck in itertools.product(*channels):
                    pairs = zip(struck, channels, strict=True)
                    shares = (
                        self._size([one], key) / total if (total := self._size(chain, key)) else 1 / len(chain)
                        for one, chain in pairs
                    )
                    events.append((rate * math.prod(shares), self.items_in(struck)))
            modes += [mode for rate, items in events for mode in self._by_kind(key, rate, items)]
            for item in self.items:
                for mode in self._by_kind(key, self._size([item], key), frozenset([item])):
                    common = sum(each.rate for each in modes if each.kind == mode.kind and item in each.items)
                    modes.append(mode._replace(rate=mode.rate - common))
        return [mode for mode in modes if abs(mode.rate) > 1e-18]

    def stated_modes(self, among):
        """The modes of some items by the manual's rule, in which no item gives up more than the share beta."""
        modes = []
        for key in ("lambda_du", "lambda_dd"):
            own = {item: self._size([item], key) for item in among}
            for beta, rate, channels in self.commons(key):
                struck = self.items_in(list(itertools.chain(*channels)))
                if rate and not self._stands_alone(struck & among):
                    modes += [mode._replace(items=struck & among) for mode in self._by_kind(key, rate, struck)]
                    for item in struck & among:
                        sizes = [self._size(each, key) for each in ([item], *channels) if item in self.items_in(each)]
                        own[item] -= self._size([item], key) * min(beta, rate / (max(sizes) or 1))
            for rate, struck in self._group_events(key):
                modes += self._by_kind(key, rate, struck & among) if struck & among else []
                own |= {item: own[item] - rate for item in struck & among}
            modes += [mode for item, rate in own.items() for mode in self._by_kind(key, rate, frozenset([item]))]
        return [mode for mode in modes if mode.rate]

    def _stands_alone(self, items):
        """Whether they are one subsystem with no channel to spare, which simply keeps its whole rate."""
        owners = {item.split(".")[0] for item in items}
        return len(owners) < 2 and all(name in self.items or self.needed(name) == len(items) for name in owners)

    def stated_starts(self, item, among):
        """The failures of an item as they happen. A share beta of them has struck its whole vote or group."""
        starts = []
        for key, kind in (("lambda_du", PROOF), ("lambda_dd", DETECTED)):
            own = self._size([item], key)
            wider = [
                Mode(min(max(beta * own, rate), own), kind, self.items_in(list(itertools.chain(*channels))) & among)
                for beta, rate, channels in self.commons(key)
            ]
            groups = self.data.get("common_cause", {}).values()
            wider += [Mode(group["beta"] * own, kind, frozenset(group["members"])) for group in groups]
            wider = [mode for mode in wider if item in mode.items]
            starts += [*wider, Mode(own - sum(mode.rate for mode in wider), kind, frozenset([item]))]
        return starts

    def hardware_layers(self, cause):
        """The layers of a cause that are not a bare PFD, and the chance that all the others fail."""
        layers = [name for name in cause["layers"] if name not in self.given]
        return layers, math.prod(self.given.get(name, 1.0) for name in cause["layers"])


def _joined(sets):
    """The unions of sets that overlap."""
    unions = []
    for each in map(set, sets):
        touching = [other for other in unions if other & each]
        unions = [other for other in unions if not other & each] + [each.union(*touching)]
    return unions
