"""Sorts the tags of one part of a function into votes. What is unclear is put in series, which gives no credit."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.register.tags import Chain, loop_of, vote_text
from silforge.study.sections.hardware import Vote


@dataclass(frozen=True)
class TagGroup:
    """Some tags of a function. Without a vote, all must work."""

    place: str
    kind: str
    chains: tuple[Chain, ...]
    vote: Vote | None = None
    label: str = ""
    """The name of its voting group, where the register gives one."""
    leg: str = ""
    betas: tuple[tuple[str, str], ...] = ()

    @property
    def tags(self) -> list[str]:
        return list(dict.fromkeys(tag for chain in self.chains for tag in chain))


def votes_of(function: str, rows: list[TagGroup], log: ImportLog) -> Iterator[TagGroup]:
    """The groups of a function, from the tags of each of its rows. Each vote has as many chains as it counts."""
    runs: list[list[TagGroup]] = []
    latest: dict[tuple[str, str], list[TagGroup]] = {}
    voted: dict[tuple[str, str, Vote | None], list[TagGroup]] = {}
    for row in dict.fromkeys(rows):
        before = latest.get((row.kind, row.label))
        if row.vote is None and before and _continues(before, row):
            before.append(row)
        elif row.vote is None or len(row.chains) == row.vote.n:
            runs.append([row])
            latest[row.kind, row.label] = runs[-1]
        else:
            run = latest[row.kind, row.label] = voted.setdefault((row.kind, row.label, row.vote), [])
            runs += [] if run else [run]
            run.append(row)
    for run in runs:
        yield from _settled(function, _joined(run), log)


def _letters(chains: tuple[Chain, ...]) -> list[str]:
    return re.findall("[A-Z]{2,}", chains[0][0])[:1]


def _continues(run: list[TagGroup], row: TagGroup) -> bool:
    """Whether a row without a vote is one more channel of the vote above it."""
    vote = run[0].vote
    if vote is None or row.label or row.leg:
        return vote is not None
    return sum(len(each.chains) for each in run) < vote.n and _letters(row.chains) == _letters(run[0].chains)


def _joined(run: list[TagGroup]) -> TagGroup:
    legs: dict[object, Chain] = {}
    for row in run:
        for chain in row.chains:
            legs[row.leg or chain] = tuple(dict.fromkeys((*legs.get(row.leg or chain, ()), *chain)))
    betas = tuple(dict.fromkeys(beta for row in run for beta in row.betas))
    return replace(run[0], chains=tuple(legs.values()), betas=betas)


def _sorted_by(group: TagGroup, key: Callable[[str], str]) -> list[list[str]]:
    found: dict[str, list[str]] = {}
    for tag in group.tags:
        found.setdefault(key(tag), []).append(tag)
    return list(found.values())


def _settled(function: str, group: TagGroup, log: ImportLog) -> list[TagGroup]:
    vote = group.vote
    if vote is None or vote.n == 1:
        if vote is None and len(group.chains) > 1:
            log.note("assumed", group.place, "tags that are listed with no vote must all work.")
        return [replace(group, vote=None)]
    if _is_clear(group, vote.n):
        return [group]
    if regrouped := _regrouped(group, vote.n, log):
        return regrouped
    names = ", ".join(group.tags[:12])
    message = f"{function} votes {vote_text(vote)}, but {names} do not clearly make {vote.n} separate channels."
    log.ask(group.place, f"{message} Meanwhile all must work. List each channel, with + between the tags of one leg.")
    return [replace(group, vote=None)]


def _is_clear(group: TagGroup, channels: int) -> bool:
    """Whether the chains are the channels. A logic solver has them within it; a valve and its solenoid are but one."""
    count = len(group.tags)
    if count == 1:
        return group.kind == "logic-solver"
    if group.kind == "final-element" and count == channels and len(_sorted_by(group, loop_of)) < channels:
        return False
    return len(group.chains) == channels and sum(map(len, group.chains)) == count


def _regrouped(group: TagGroup, channels: int, log: ImportLog) -> list[TagGroup]:
    """The legs, or the several votes, that the numbers of loose tags show."""
    if any(len(chain) > 1 for chain in group.chains):
        return []
    loops = _sorted_by(group, loop_of)
    if group.kind == "final-element" and len(loops) == channels and len(set(map(len, loops))) == 1:
        log.note("assumed", group.place, "final elements with one number, such as SOV-1A and XV-1A, are one leg.")
        return [replace(group, chains=tuple(map(tuple, loops)))]
    stems = _sorted_by(group, lambda tag: re.sub(r"(?<=\d)[A-Z]$", "", tag))
    if len(stems) > 1 and all(len(stem) == channels for stem in stems):
        log.note(
            "assumed", group.place, "tags that differ only in their last letter are one vote. All votes must work."
        )
        return [replace(group, chains=tuple((tag,) for tag in stem)) for stem in stems]
    return []
