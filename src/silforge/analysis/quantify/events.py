"""The independent events of which fault models are made."""

from typing import Literal, NamedTuple

EventKind = Literal[
    "own",
    "detected",
    "turn",
    "bypass",
    "vote",
    "vote-detected",
    "together",
    "struck",
    "noticed",
    "began",
    "defeated",
    "unrevealed",
    "coverage",
    "effectiveness",
    "dependence",
    "common",
    "rank",
    "absent",
    "anchor",
]

ANY_KIND, HIDDEN, DETECTED, APART = range(4)
"""The `level` of a `struck` or `began` event: which failures it speaks of. `APART` are those that strike no vote."""


class Event(NamedTuple):
    """An independent event of a fault model.

    own            a tag, or a vote taken whole, fails by itself; or a function's own subsystems do, as one block
    detected       a tag has a detected failure, which some vote takes as a vote to trip
    turn           a tag's turn to be bypassed for its test has come, given that no earlier tag's has
    bypass         a whole vote or function is bypassed
    vote           a hidden common failure of the vote `name` holds those of its tags that have tests number `level`;
                   where those differ, `member` is the kind of test that finds it
    vote-detected  a detected common failure holds them all
    together       what the formulas add to a vote for the testing of its channels on one day; 0 over time
    struck         the failure of `member` that is the cause has struck its whole vote or group `name`
    noticed        the failure of `name` that is the cause is a detected one
    defeated       the attack `member` defeats `name`
    began          the failure of the vote `name` that is the cause came with one of `member`, if with no earlier one:
                   a block's own failure or, at a `level`, the common cause of a vote
    unrevealed     in high demand, no earlier demand has found the failure of the part `name` of a function
    coverage       the event is out of reach of `name`
    effectiveness  function `name` works and has no effect
    dependence     the failure of an earlier task carries over to task `name`
    common         event number `level` of the common-cause group `name`, or of a vote whose tags have unlike tests
    rank           0 or 1: whether that event reaches `member`, which depends on the order of the members' PFDs
    absent         0 or 1: whether the allocated function `name` is taken as failed for certain
    anchor         no part of the logic: the PFD at which the tags that move with `name` are as designed
    """

    kind: EventKind
    name: str
    level: int = 0
    member: str = ""

    @property
    def label(self) -> str:
        """Its name for people."""
        if self.kind == "began" and self.level:
            return f"{self.name} (lost by a {'detected ' * (self.level == DETECTED)}common failure of {self.member})"
        return _LABELS.get(self.kind, "{name} ({kind})").format(kind=self.kind, name=self.name, member=self.member)


_LABELS: dict[EventKind, str] = {
    "own": "{name}",
    "detected": "{name} (detected failure)",
    "turn": "{name} (bypassed for its test)",
    "bypass": "{name} (bypassed)",
    "vote": "{name} (common cause)",
    "vote-detected": "{name} (common cause, detected)",
    "together": "{name} (channels tested together)",
    "struck": "{name} (common cause with {member})",
    "noticed": "{name} (its failure is detected)",
    "began": "{name} (lost by a failure of {member})",
    "defeated": "{name} (defeated by {member})",
    "unrevealed": "{name} (not found by an earlier demand)",
    "common": "{name} (common cause)",
}
