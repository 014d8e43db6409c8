"""Errors in votes that are given by `channel_pfd`, and in rules that count a vote's channels."""

from collections.abc import Iterator

from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.logic import Logic
from silforge.study.sections.channels import channel_names
from silforge.study.sections.model import Study


def check_channels(study: Study) -> Iterator[Problem]:
    """The channels' ids are free, and only outcome rules count channels, of a vote that has as many."""
    for name, each in study.subsystems.items():
        for member in channel_names(name, each.voting.n) if each.channel_pfd is not None else ():
            if member in study.functions or (member in study.subsystems and not study.subsystems[member].implied):
                yield Problem(study.path_of(member), f"{quoted(member)} is the id of a channel of {name}. Rename it.")
    for name, function in study.functions.items():
        for count in _counts(function.needs):
            remedy = "Name the vote, or make a second vote of the same members."
            yield Problem(("functions", name, "needs"), f"{quoted(count)} belongs in an outcome rule. {remedy}")
    for name, hazard in study.hazards.items():
        for dimension, rules in hazard.consequences.items():
            for segment, rule in rules.items():
                for count in _counts(rule):
                    yield from _check_count(study, count, ("hazards", name, "consequences", dimension, segment))


def _counts(logic: Logic | None) -> list[Logic]:
    return [each for each in logic.atoms() if each.op == "channels"] if logic else []


def _check_count(study: Study, count: Logic, path: KeyPath) -> Iterator[Problem]:
    name, vote = count.name, study.subsystems.get(count.name)
    if vote and vote.of:
        if count.count > len(vote.of):
            yield Problem(path, f"the rule asks for {count.count} of {name}, which has {len(vote.of)}. Ask for fewer.")
    elif vote and vote.is_hardware and vote.voting.n > 1:
        remedy = "Make each channel a subsystem, with the rates on a device that they share, and list them under of."
        yield Problem(
            path, f"the rule counts the channels of {name}, whose rates are given for the whole vote. {remedy}"
        )
    elif vote or name in study.functions:
        remedy = "Count a vote that has channel_pfd or of, or write the name alone."
        yield Problem(path, f"the rule counts the channels of {name}, which has none. {remedy}")
