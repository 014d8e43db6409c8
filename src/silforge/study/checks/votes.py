"""Errors in the members of votes."""

from collections.abc import Iterable, Iterator

from silforge.study.checks.names import in_order, repeated
from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.sections.model import Study
from silforge.study.uses import Uses

MAX_VOTE_DEPTH = 20
MAX_MEMBERS = 200
"""The subsystems that one vote lists, those of its chains included."""


def check_votes(study: Study) -> Iterator[Problem]:
    """The members of a vote are other subsystems, each listed once, and none of them holds the vote itself."""
    members = {name: [m for chain in each.of for m in chain] for name, each in study.subsystems.items() if each.of}
    for name, listed in members.items():
        path = ("subsystems", name, "of")
        if len(listed) > MAX_MEMBERS:
            yield Problem(path, f"vote {name} is over the limit of {MAX_MEMBERS} members. Split it.")
            continue
        yield from repeated(tuple(listed), path, f"vote {name} lists", ", but one item cannot back itself up")
        yield from (_unknown(study, name, member, path) for member in listed if member not in study.subsystems)
    yield from _bypasses_without_tests(study, members)
    order, circle = in_order(members)
    if circle:
        message = f"vote {circle[0]} contains itself: {' -> '.join(circle[:20])}. Remove one of these members."
        yield Problem(("subsystems", circle[0], "of"), message)
    depth: dict[str, int] = {}
    for name in (name for name in order if name in members):
        depth[name] = 1 + max(depth.get(member, 0) for member in members[name])
        if depth[name] > MAX_VOTE_DEPTH:
            message = f"vote {name} is nested past the limit of {MAX_VOTE_DEPTH} levels. Flatten it."
            yield Problem(("subsystems", name, "of"), message)
            return


def _bypasses_without_tests(study: Study, members: Iterable[str]) -> Iterator[Problem]:
    for name in (name for name in members if study.subsystems[name].bypass_per_test):
        tags = [study.subsystems.get(tag) for tag in Uses(study).tags([name])]
        if tags and all(tag and not (tag.is_hardware or tag.proof_test) for tag in tags):
            remedy = "Give proof_test on its members, or give the time as bypass_per_year."
            message = f"vote {name} has bypass_per_test, and none of its members has a proof_test. {remedy}"
            yield Problem(("subsystems", name, "bypass_per_test"), message)


def _unknown(study: Study, vote: str, member: str, path: KeyPath) -> Problem:
    subject = f"vote {vote} has the member {quoted(member)}, which is"
    if member in study.functions:
        return Problem(path, f"{subject} a function. List subsystems, or write the logic in a function's needs.")
    if member in study.devices:
        return Problem(path, f"{subject} a device. Make a subsystem for each tag, like PT-1: {{device: {member}}}.")
    return Problem(path, f"{subject} not defined. {suggestion(member, study.subsystems)}")
