"""From a number to a class of a risk parameter, always on the safe side."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from silforge.methods.sil import on_edge, within

Span = tuple[float, float]
"""The two ends of a class. They are equal for a class that is one value."""
Placement = Literal["inside", "edge", "gap", "milder", "outside"]

LEAST_CREDIT = 0.1
"""A layer or an enabler counts only if it reduces the risk tenfold (Zhou 4.1, steps 3 and 4)."""
LOWEST_SCORE, HIGHEST_SCORE = 1, 10


class Pick(NamedTuple):
    """The class that a number takes, None beyond the worst one, and how the number lies to the classes."""

    name: str | None
    placement: Placement
    other: str | None = None
    """The milder class at the same edge or gap, or the worst class for a number outside."""

    def explain(self, number: str) -> str | None:
        """A sentence for any number that is not plainly inside its class."""
        return {
            "inside": None,
            "edge": f"{number} is on the edge of {self.other} and {self.name}: the safer class {self.name} is taken",
            "gap": f"{number} is in the gap between {self.other} and {self.name}: the safer class {self.name} is taken",
            "milder": f"{number} is milder than every numbered class: the safer class {self.name} is taken",
            "outside": f"{number} is beyond the worst class, {self.other}: the table gives no level",
        }[self.placement]


def pick_class(
    spans: Mapping[str, Span], value: float, lower_is_worse: bool = False, open_ends: Collection[tuple[str, float]] = ()
) -> Pick:
    """The class of a number, given the classes worst first. A class includes its ends, but for the `open_ends`.

    A number in two classes, or between two, takes the worse. One that is milder than all takes the mildest. One
    that is worse than all takes none, since the table was not made for it.
    """
    names = list(spans)
    left_out = {name: end for name, end in open_ends if on_edge(value, end)}
    holding = [
        name
        for name, (low, high) in spans.items()
        if within(low, value) and within(value, high) and name not in left_out
    ]
    if holding:
        return Pick(holding[0], "edge", holding[1]) if len(holding) > 1 else Pick(holding[0], "inside")
    worse = [
        name
        for name, (low, high) in spans.items()
        if (high <= left_out.get(name, value) if lower_is_worse else low >= left_out.get(name, value))
    ]
    if not worse:
        return Pick(None, "outside", names[0])
    if worse[-1] == names[-1]:
        return Pick(worse[-1], "milder")
    return Pick(worse[-1], "gap", names[names.index(worse[-1]) + 1])


def in_order(spans: Mapping[str, Span], lower_is_worse: bool = False) -> bool:
    """Whether both ends of the classes run steadily from worst to mildest."""
    ends = list(spans.values())[:: -1 if lower_is_worse else 1]
    return all(a != b and a[0] >= b[0] and a[1] >= b[1] for a, b in pairwise(ends))


class Seam(NamedTuple):
    """Numbers that two neighbouring classes both leave out, or both claim."""

    kind: Literal["gap", "overlap"]
    worse: str
    milder: str
    low: float
    high: float


def seams(spans: Mapping[str, Span], whole_numbers: bool = False) -> Iterator[Seam]:
    """The gaps and overlaps of a parameter. Classes that are single values stand apart by design."""
    for (worse, a), (milder, b) in pairwise(spans.items()):
        (_, end), (start, _) = sorted([a, b])
        if a[0] == a[1] or b[0] == b[1] or on_edge(start, end) or (whole_numbers and start - end == 1):
            continue
        yield Seam("gap" if start > end else "overlap", worse, milder, min(start, end), max(start, end))


def earns_credit(probability: float) -> bool:
    """Whether a layer or an enabler is good enough to count in a graph."""
    return within(probability, LEAST_CREDIT)


def enabled(frequency: float, enablers: Sequence[float]) -> float:
    """A frequency times the enablers that earn credit, to be classified afterwards.

    Zhou's example (4.1, step 3) puts 1e-3 * 0.1 in I2, the class of 1e-2. That is a slip: 1e-4 is in I1.
    """
    return frequency * math.prod(filter(earns_credit, enablers))


def credited_layers(pfds: Sequence[float]) -> float:
    """The PFD that a graph credits to independent layers: a decade for each that earns it (Zhou 4.1, step 4)."""
    return LEAST_CREDIT ** sum(map(earns_credit, pfds))
