"""Errors in common-cause groups."""

from collections.abc import Iterator

from silforge.study.checks.names import repeated, undefined
from silforge.study.errors import KeyPath, Problem
from silforge.study.sections.model import Study
from silforge.study.uses import Uses

MAX_GROUP = 16


def check_common_cause(study: Study) -> Iterator[Problem]:
    """A group has two or more blocks, and one source for beta."""
    if not study.common_cause:
        return
    uses = Uses(study)
    for name, group in study.common_cause.items():
        path = ("common_cause", name)
        members = (*path, "members")
        yield from undefined(study, group.members, members, f"group {name} has the member")
        yield from repeated(group.members, members, f"group {name} lists")
        if len(group.members) < 2:
            yield Problem(members, f"group {name} needs at least two members. Add the other layer, or remove it.")
        if len(group.members) > MAX_GROUP:
            yield Problem(members, f"group {name} is over the limit of {MAX_GROUP} members. Split it.")
        for member in (member for member in group.members if study.needs(member)):
            yield Problem(members, f"{member} is a function with needs. List those of its subsystems that are exposed.")
        yield from _within_each_other(uses, name, members)
        if group.basis == "geometric" and len(group.members) > 2:
            yield Problem((*path, "basis"), "the geometric basis is for pairs only. Split the group, or remove basis.")
        if (group.beta is None) == (group.checklist is None):
            yield Problem(path, f"group {name} needs either beta or a checklist. Give one of the two.")
        if group.checklist and (unanswered := [question for question, answer in group.checklist if answer is None]):
            message = f"the checklist of {name} is incomplete. Answer yes or no to: {', '.join(unanswered)}."
            yield Problem((*path, "checklist"), message)


def _within_each_other(uses: Uses, name: str, path: KeyPath) -> Iterator[Problem]:
    members = uses.study.common_cause[name].members
    for vote in (member for member in members if member in uses.votes):
        for inside in (member for member in members if member in uses.reach(uses.below[vote]) and member != vote):
            remedy = "List either the vote or its members."
            yield Problem(path, f"group {name} lists both {vote} and its own member {inside}. {remedy}")
