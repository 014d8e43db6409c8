"""A second calculation that shares no code with the product: every state of a study's events, listed and summed.

It reads the plain dicts of `random_studies`, and evaluates their logic as Python.
"""

import math
import re

import numpy as np


def common_events(study, pfds):
    """Each common-cause event as (members, probability)."""
    events = []
    for group in study.get("common_cause", {}).values():
        members, beta = sorted(group["members"], key=pfds.get), group["beta"]
        if group.get("basis") == "geometric":
            events.append((members, min(beta * math.sqrt(pfds[members[0]] * pfds[members[1]]), pfds[members[0]])))
            continue
        so_far = 0.0
        for position, member in enumerate(members[:-1]):
            events.append((members[position:], (beta * pfds[member] - so_far) / (1 - so_far)))
            so_far = beta * pfds[member]
    return events


class States:
    """All states, with some PFDs replaced and some functions failed for certain."""

    def __init__(self, study, replaced=None, absent=()):
        self.study, self.absent = study, absent
        self.parts = {**study.get("subsystems", {}), **study.get("functions", {})}
        pfds = {name: part["pfd"] for name, part in self.parts.items() if "pfd" in part} | (replaced or {})
        common, chances = common_events(study, pfds), {}
        for name, pfd in pfds.items():
            taken = 0.0
            for members, chance in common:
                taken += chance * (1 - taken) * (name in members)
            chances[name] = (pfd - taken) / (1 - taken)
        chances |= {number: chance for number, (_, chance) in enumerate(common)}
        for name, part in self.parts.items():
            chances |= {(name, key): 1 - part[key] for key in ("coverage", "effectiveness") if key in part}
        numbers = np.arange(2 ** len(chances))
        self.happens = {key: (numbers >> bit) & 1 == 1 for bit, key in enumerate(chances)}
        self.weight = np.prod([np.where(self.happens[key], p, 1 - p) for key, p in chances.items()], axis=0)
        self.failed = {
            name: np.any([self.happens[name], *(self.happens[n] for n, e in enumerate(common) if name in e[0])], axis=0)
            for name in pfds
        }

    def holds(self, logic, forced=(), pfd_only=False):
        text = " and ".join(logic) if isinstance(logic, list) else logic
        if text == "otherwise":
            return np.ones(len(self.weight), dtype=bool)
        names = {name: self.works(name, forced, pfd_only) for name in re.findall(r"\w+", text) if name in self.parts}
        python = text.replace("not ", "~").replace(" and ", " & ").replace(" or ", " | ")
        return eval(python, {"atleast": lambda k, *terms: np.sum(terms, axis=0) >= k, **names})

    def works(self, name, forced=(), pfd_only=False):
        part = self.parts[name]
        works = self.holds(part["needs"], forced, pfd_only) if "needs" in part else ~self.failed[name]
        for key in () if pfd_only else ("coverage", "effectiveness"):
            works = works & ~self.happens.get((name, key), np.False_)
        return works & (name not in forced and name not in self.absent)

    def pfd(self, name):
        return self.weight[~self.works(name, pfd_only=True)].sum()

    def frequencies(self):
        """By (hazard, cause, dimension, segment)."""
        found = {}
        for name, hazard in self.study["hazards"].items():
            for key, cause in (hazard.get("causes") or {None: hazard}).items():
                forced, weight = cause.get("fails", ()), self.weight
                if forced and cause.get("kind") != "attack":
                    weight = weight * np.all([self.failed[block] for block in forced], axis=0)
                    weight = weight / weight.sum()
                for layer in cause.get("layers", ()):
                    weight = weight * ~self.works(layer, forced)
                for dimension, rules in hazard["consequences"].items():
                    frequency = cause["frequency"] * math.prod(cause.get("enabling", {}).values())
                    for modifier in cause.get("modifiers", {}).values():
                        frequency *= modifier["probability"] if dimension in modifier["dimensions"] else 1
                    left = weight
                    for segment, rule in ({rules: "otherwise"} if isinstance(rules, str) else rules).items():
                        decides = self.holds(rule, forced)
                        found[name, key, dimension, segment] = frequency * left[decides].sum()
                        left = left * ~decides
        return found

    def ratios(self):
        """Each criterion over its limit, by (hazard or None, cause or None, dimension, name)."""
        found = {}
        for (hazard, cause, dimension, segment), frequency in self.frequencies().items():
            criteria = self.study["criteria"][dimension]
            scope = {"cause": (hazard, cause), "hazard": (hazard, None), "study": (None, None)}
            where, segments = scope[criteria.get("applies_to", "hazard")], criteria["segments"]
            name, ratio = segment, frequency / segments[segment]["tolerable"]
            if criteria.get("rule") == "collective":
                limit = sum(each["tolerable"] * each["severity"] for each in segments.values())
                name, ratio = "collective", frequency * segments[segment]["severity"] / limit
            found[*where, dimension, name] = found.get((*where, dimension, name), 0.0) + ratio
        return found
