"""What a study's short forms stand for: the channels of a vote with `channel_pfd`, and those that a rule counts.

Each is written out as the named members that a user could have typed, so all that follows needs no case of its own.
"""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Any, TypeVar, cast

from silforge.study.fields import Strict
from silforge.study.logic import Logic, all_named
from silforge.study.sections.hardware import Hardware

Part = TypeVar("Part", bound=Hardware)
Holder = TypeVar("Holder", bound=Strict)

OF_EACH_CHANNEL = ("proof_test", "first_test", "systematic_capability")
"""The keys that a vote with `channel_pfd` passes on to its channels."""


def channel_names(vote: str, count: int) -> list[str]:
    """The ids of the channels of a vote with `channel_pfd`."""
    return [f"{vote}#{number}" for number in range(1, count + 1)]


def with_channels(subsystems: dict[str, Part], channel: type[Part], functions: Container[str]) -> dict[str, Part]:
    """The subsystems with each such vote's channels after it. They hold its very figures, and so are drawn as one."""
    if not any(each.channel_pfd is not None or each.implied for each in subsystems.values()):
        return subsystems
    given, found = {name: each for name, each in subsystems.items() if not each.implied}, {}
    for name, each in given.items():
        found[name] = each
        if each.channel_pfd is not None and each.vote and "of" not in each.model_fields_set:
            names = channel_names(name, each.voting.n)
            found[name] = _with_implied(each, of=tuple((member,) for member in names))
            values: dict[str, Any] = {"pfd": each.channel_pfd, **{key: getattr(each, key) for key in OF_EACH_CHANNEL}}
            one = cast(Part, channel.model_construct(set(), **values))
            found |= {member: one for member in names if member not in given and member not in functions}
    return found


def with_counted_members(hazards: dict[str, Holder], subsystems: Mapping[str, Hardware]) -> dict[str, Holder]:
    """The hazards, in whose rules each count of a vote's channels lists those channels."""

    def resolved(logic: Logic) -> Logic:
        if logic.op == "channels":
            vote = subsystems.get(logic.name)
            return replace(logic, terms=tuple(map(all_named, vote.of if vote else ())))
        return replace(logic, terms=tuple(map(resolved, logic.terms))) if logic.terms else logic

    changed = {}
    for name, hazard in hazards.items():
        given: dict[str, dict[str, Logic]] = hazard.__dict__["consequences"]
        if any(node.op == "channels" for rules in given.values() for rule in rules.values() for node in rule.atoms()):
            rules = {key: {segment: resolved(rule) for segment, rule in each.items()} for key, each in given.items()}
            changed[name] = _with_implied(hazard, consequences=rules) if rules != given else hazard
    return hazards | changed if changed else hazards


def _with_implied(item: Holder, **values: object) -> Holder:
    """A copy with values that do not count as given."""
    copy = item.model_copy()
    copy.__dict__.update(values)
    return copy
