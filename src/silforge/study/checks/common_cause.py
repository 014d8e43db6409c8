"""Errors in common-cause groups."""

from collections.abc import Iterator

from silforge.study.checks.names import repeated, undefined
from silforge.study.errors import Problem
from silforge.study.sections.model import Study

MAX_GROUP = 16


def check_common_cause(study: Study) -> Iterator[Problem]:
    """A group has two or more blocks, and one source for beta."""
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
        if group.basis == "geometric" and len(group.members) > 2:
            yield Problem((*path, "basis"), "the geometric basis is for pairs only. Split the group, or remove basis.")
        if (group.beta is None) == (group.checklist is None):
            yield Problem(path, f"group {name} needs either beta or a checklist. Give one of the two.")
        if group.checklist and (unanswered := [question for question, answer in group.checklist if answer is None]):
            message = f"the checklist of {name} is incomplete. Answer yes or no to: {', '.join(unanswered)}."
            yield Problem((*path, "checklist"), message)
