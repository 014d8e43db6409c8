"""Common-cause groups, expanded into an independent event for each set of members that can fail together.

With Q the total probability of one of n members, a given set of k members fails together with probability

    beta-factor    (1 - β)·Q for k = 1, and β·Q for k = n
    MGL            ρ2·…·ρk·(1 - ρ(k+1))·Q / C(n-1, k-1)
    alpha-factor   k·αk / (α1 + 2·α2 + …)·Q / C(n-1, k-1)      (tests that are not staggered)
    phi-factor     φk·Q

Factors above the last one given are 0.
"""

import math
from itertools import combinations
from typing import NamedTuple

from silforge.formats.mef.definitions import Definition
from silforge.formats.mef.elements import Invalid, XmlElement
from silforge.formats.mef.expressions import Expressions
from silforge.study.errors import quoted, suggestion

MAX_EVENTS = 5000

_FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


class Expansion(NamedTuple):
    events: dict[tuple[Definition, ...], int]
    """For each set of members, the step of its probability."""
    fractions: list[tuple[int, XmlElement]]
    """Steps that must lie between 0 and 1."""
    whole: int | None
    """A step that must be 1."""


def expand(group: Definition, expressions: Expressions) -> Expansion:
    element, size = group.element, len(group.members)
    model = element.attribute("model")
    if model not in _FIRST_LEVEL:
        raise Invalid(element, f"the model {quoted(model)} is not supported. {suggestion(model, _FIRST_LEVEL)}")
    if size < 2:
        raise Invalid(element, f"group {group.name} has {size} member(s). List two or more under <members>.")
    distribution, listed = _parts(group, model)
    total = expressions.read(distribution.holding(1, 1)[0])
    factors = [expressions.read(factor.holding(1, 1)[0]) for factor in listed]
    shares = _shares(model, size, factors, expressions, element)
    count = 0
    for level in shares:
        if (count := count + math.comb(size, level)) > MAX_EVENTS:
            message = f"group {group.name} expands to more than {MAX_EVENTS:,} events, which is the limit."
            raise Invalid(element, f"{message} Give fewer members or factors.")
    steps = {level: expressions.add("mul", [share, total], element) for level, share in shares.items()}
    return Expansion(
        {members: step for level, step in steps.items() for members in combinations(group.members, level)},
        [(total, distribution), *zip(factors, listed, strict=True)],
        expressions.add("add", factors, element) if model == "phi-factor" else None,
    )


def _parts(group: Definition, model: str) -> tuple[XmlElement, list[XmlElement]]:
    """The group's distribution, and its factors in order of level."""
    distributions, factors = [], []
    for child in group.element.children:
        for part in child.children if child.tag == "factors" else [child]:
            if part.tag == "distribution":
                distributions.append(part)
            elif part.tag == "factor":
                factors.append(part)
            elif part.tag != "members":
                raise Invalid(part, f"<{part.tag}> has no place in a group. Give members, distribution and factors.")
    if len(distributions) != 1:
        raise Invalid(group.element, f"group {group.name} has {len(distributions)} of <distribution>. Give it one.")
    first, size = _FIRST_LEVEL[model], len(group.members)
    most = 1 if model == "beta-factor" else size - first + 1
    if not 3 - first <= len(factors) <= most:
        wanted = "one" if most == 1 else f"one for each level from {first} up to {size} at most"
        raise Invalid(group.element, f"group {group.name} has {len(factors)} factor(s). Give it {wanted}.")
    by_level, level = {}, first - 1
    for factor in factors:
        level = factor.whole_number("level") if "level" in factor.attributes else level + 1
        by_level[first if model == "beta-factor" and level == size else level] = factor
    levels = range(first, first + len(factors))
    if sorted(by_level) != list(levels):
        message = f"the factors of group {group.name} skip or repeat a level. Number them from {first}."
        raise Invalid(group.element, message)
    return distributions[0], [by_level[level] for level in levels]


def _shares(model: str, size: int, factors: list[int], expressions: Expressions, element: XmlElement) -> dict[int, int]:
    """For each size of set, the step of its share of Q."""

    def step(operation: str, *arguments: int) -> int:
        return expressions.add(operation, arguments, element)

    def number(value: float) -> int:
        return expressions.number(float(min(value, 1e300)), element)

    one = number(1)
    if model == "beta-factor":
        return {1: step("sub", one, factors[0]), size: factors[0]}
    if model == "phi-factor":
        return dict(enumerate(factors, 1))
    if model == "MGL":
        shares, reached = [], one
        for factor in factors:
            shares.append(step("mul", reached, step("sub", one, factor)))
            reached = step("mul", reached, factor)
        shares.append(reached)
    else:
        weighted = [step("mul", number(level), factor) for level, factor in enumerate(factors, 1)]
        total = step("add", *weighted)
        shares = [step("div", each, total) for each in weighted]
    return {level: step("div", share, number(math.comb(size - 1, level - 1))) for level, share in enumerate(shares, 1)}
