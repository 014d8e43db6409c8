"""Seeded random studies of shared tags, as the plain data that `plants.Plant` reads."""

import random

from support.plants import YEAR, Plant

_HOURS = ("proof_test", "first_test", "overhaul", "partial_stroke", "mttr", "mission_time")
_UNITS = dict.fromkeys((*_HOURS, "bypass_per_test", "bypass_per_year"), "h") | {"frequency": "/yr", "demand": "/yr"}


def as_study(data, key=None):
    """The same data as a user would write them."""
    if key == "needs":
        return " and ".join(map(_text, data))
    if isinstance(data, dict):
        return {each: as_study(value, each) for each, value in data.items()}
    return f"{data!r} {_UNITS[key]}" if key in _UNITS else data


def _text(logic):
    if isinstance(logic, str):
        return logic
    count, terms = logic[0], list(map(_text, logic[1]))
    return f"({' or '.join(terms)})" if count == 1 else f"atleast({count}, {', '.join(terms)})"


def for_listing(seed):
    """Rates as in real plants, and low demand.

    Two rules are meant to be safe and not exact, and are left to the simulation: that for a group between unlike
    layers, and that for a detected common failure of items with unlike repair times.
    """
    return _Maker(seed, inflated=False).study()


def for_simulation(seed):
    """Rates and bypasses so high that a simulation sees failures meet. Half of these are in high demand."""
    for attempt in range(100):
        data = _Maker(f"{seed}.{attempt}", inflated=True).study()
        if all(mode.rate > 0 for mode in Plant(data).physical_modes()):
            return data
    raise AssertionError("the common causes always ask for more failures than there are")


class _Maker:
    def __init__(self, seed, inflated):
        self.random, self.inflated = random.Random(seed), inflated
        self.settings = {"hardware_model": "time-dependent"}
        if self.sometimes(0.6):
            self.settings["mission_time"] = self.random.choice((4, 7, 10)) * YEAR
        self.bypassing, self.offsets, self.diagnosed = (self.sometimes(0.5) for _ in range(3))
        self.repairs = (8.0, 72.0, 200.0) if inflated else (8.0, 72.0)
        if self.diagnosed and not inflated:
            self.repairs = [self.random.choice(self.repairs)]
        self.devices = [self.device() for _ in range(self.random.choice((1, 2, 3)))]
        self.parts = {f"T{number}": self.tag() for number in range(self.random.choice((4, 5, 6)))}
        self.tags = list(self.parts)

    def sometimes(self, chance):
        return self.random.random() < chance

    def device(self):
        pick = self.random.choice
        device = {"lambda_du": self.random.uniform(1, 4) * (5e-6 if self.inflated else 5e-7)}
        device |= {"proof_test": pick((0.5, 1, 1, 2)) * YEAR, "mttr": pick(self.repairs)}
        if self.diagnosed and self.sometimes(0.8):
            device["lambda_dd"] = device["lambda_du"] * self.random.uniform(0.5, 5)
        if self.sometimes(0.3):
            device["proof_test_coverage"] = pick((0.7, 0.9))
            if "mission_time" not in self.settings or self.sometimes(0.5):
                device["overhaul"] = 4 * YEAR
        if self.sometimes(0.15):
            device |= {"partial_stroke": YEAR / 4, "partial_stroke_coverage": 0.6}
        return device | self.bypass("bypass_per_test", 0.5)

    def bypass(self, key, chance):
        hours = self.random.uniform(1, 8) * (15 if self.inflated else 1)
        return {key: hours} if self.bypassing and self.sometimes(chance) else {}

    def tag(self):
        tag = dict(self.random.choice(self.devices))
        if self.offsets and self.sometimes(0.4):
            tag["first_test"] = self.random.choice((0.25, 0.5, 3)) * YEAR
        return tag | self.bypass("bypass_per_year", 0.05)

    def vote(self, count):
        needed = self.random.choice([*range(1, count)] * 4 + [count])
        vote = {"vote": f"{needed}oo{count}", "beta": self.random.choice((0.0, 0.02, 0.05, 0.1, 0.2))}
        if self.sometimes(0.3):
            vote["beta_d"] = vote["beta"] / 2
        if self.diagnosed and self.sometimes(0.25):
            vote["degrades_to"] = f"{needed - 1}oo{count - 1}" if needed > 1 else "trip"
        elif self.sometimes(0.2):
            vote["on_detected"] = "continue"
        return vote | self.bypass("bypass_per_test", 0.1) | self.bypass("bypass_per_year", 0.1)

    def named_vote(self):
        lengths = self.random.choice(((1, 1), (1, 1), (1, 1, 1), (1, 1, 1), (2, 2), (2, 1), (1, 1, 2)))
        members = self.random.sample(list(self.parts), sum(lengths))
        return self.vote(len(lengths)) | {"of": [[members.pop() for _ in range(length)] for length in lengths]}

    def function(self):
        def term():
            count = self.random.choice((1, 1, 1, 1, 2, 3))
            names = self.random.sample(list(self.parts), count)
            if count == 1:
                return self.random.choice([*names, *(name for name in self.parts if name not in self.tags)])
            return count - 1, names

        return {"needs": [term() for _ in range(self.random.choice((1, 1, 2)))]} | self.bypass("bypass_per_year", 0.1)

    def groups(self):
        """For a listing, of like tags in no degraded vote."""
        members = self.random.sample(self.tags, self.random.choice((2, 2, 3)))
        if not self.inflated:
            degraded = [part.get("of", ()) for part in self.parts.values() if "degrades_to" in part]
            members = [name for name in members if not any(name in chain for of in degraded for chain in of)]
            self.parts |= dict.fromkeys(members, self.parts[members[0]]) if members else {}
        return {"g": {"members": members, "beta": self.random.choice((0.05, 0.1))}} if len(members) > 1 else {}

    def cause(self, layers, high):
        cause = {"frequency": self.random.choice((2.0, 5.0, 12.0, 30.0)) if high else 0.1}
        cause["layers"] = self.random.sample(layers[:2], 1) + self.random.sample(layers[2:], self.random.choice((0, 1)))
        if self.sometimes(0.4):
            cause["layers"].insert(1, next(name for name in layers if name not in cause["layers"]))
        if self.sometimes(0.2):
            cause["layers"].insert(0, "P")
        if not high and self.sometimes(0.5):
            cause["fails"] = [self.random.choice(self.starters())]
        return cause

    def starters(self):
        """The tags, and for a listing the votes of tags alone."""
        votes = [name for name, part in self.parts.items() if "of" in part and not self.inflated]
        return self.tags + [v for v in votes if all(set(chain) <= set(self.tags) for chain in self.parts[v]["of"])]

    def study(self):
        if self.sometimes(0.3):
            channel = {key: value for key, value in self.tag().items() if not key.startswith("bypass")}
            self.parts["S"] = channel | self.vote(self.random.choice((2, 3)))
        for number in range(self.random.choice((1, 2, 2, 3))):
            self.parts[f"V{number}"] = self.named_vote()
        functions = {"F": self.function(), "G": self.function()}
        groups = self.groups() if self.sometimes(0.4) else {}
        layers = ["F", "G", self.random.choice(self.tags), "Q"]
        given = {"P": {"pfd": 0.5}, "Q": {"pfd": 0.05 if self.inflated else 0.002, "proof_test": YEAR}}
        high = self.inflated and self.sometimes(0.5)
        causes = {"H": {"a": self.cause(layers, high)}, "K": {name: self.cause(layers, False) for name in "bc"}}
        return {
            "format": 1,
            "settings": self.settings,
            "subsystems": self.parts | given,
            "functions": functions,
            "common_cause": groups,
            "hazards": {name: {"causes": each} for name, each in causes.items()},
        }
