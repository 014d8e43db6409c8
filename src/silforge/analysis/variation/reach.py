"""What a change to a study reaches: the items whose results it can move."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.variation.substudies import KindAndId, Substudies
from silforge.study.differences import Differences
from silforge.study.uses import hazard_names


def reached_by_changes(differences: Differences, before: Substudies, after: Substudies) -> set[KindAndId]:
    """The items of the new study to work out again. A tie that was cut counts as much as one that was made."""
    changed, study = differences.items, differences.new
    names = {*changed["subsystems"], *changed["functions"], *_following(differences)}
    if differences.rewired:
        names.update(_rewired(before, after))
    hazards = set(changed["hazards"])
    if dimensions := changed["criteria"]:
        hazards.update(name for name, each in study.hazards.items() if not dimensions.isdisjoint(each.consequences))
    reached = {("common_cause", name) for name in changed["common_cause"]}
    for substudies in (before, after) if differences.rewired else (after,):
        reached |= reached_from(substudies, names, hazards)
    return {(kind, name) for kind, name in with_all_they_use(after, reached) if name in getattr(study, kind)}


def _following(differences: Differences) -> Iterator[str]:
    """The subsystems and functions that take figures from changed items of other sections."""
    changed, study = differences.items, differences.new
    for name, each in study.subsystems.items() if changed["devices"] else ():
        if any(entry.device in changed["devices"] for entry in (each, *each.channels)):
            yield name
    for name in changed["common_cause"]:
        yield name  # a vote of the same id names its common cause otherwise
        for groups in (differences.old.common_cause, study.common_cause):
            yield from groups[name].members if name in groups else ()
    if changed["criteria"] or changed["tables"]:
        yield from (name for name, each in study.functions.items() if each.assessments)


def _rewired(before: Substudies, after: Substudies) -> Iterator[str]:
    """The parts that are tested or allocated otherwise, though they have not changed themselves."""
    old, new = before.structure, after.structure
    pairs: list[tuple[Mapping[str, Any], Mapping[str, Any]]] = [
        (old.shares, new.shares),
        (old.scaled, new.scaled),
        (timing_of(old).tested, timing_of(new).tested),
    ]
    for was, now in pairs:
        yield from (name for name in {*was, *now} if was.get(name) != now.get(name))


def reached_from(substudies: Substudies, names: Iterable[str], hazards: Iterable[str] = ()) -> set[KindAndId]:
    """All that other figures of some subsystems, functions and hazards can move."""
    study, users = substudies.study, substudies.structure.hazards_of
    moved = moved_with(substudies, names)
    starts = {("hazards", name) for name in hazards} | {("hazards", h) for name in moved for h in users.get(name, ())}
    starts.update(study.path_of(name) for name in moved if name in study.subsystems or name in study.functions)
    return with_all_they_use(substudies, starts)


def moved_with(substudies: Substudies, names: Iterable[str]) -> set[str]:
    """Some subsystems and functions, all that holds them, and all that has a common cause or a task with them."""
    structure, study = substudies.structure, substudies.study
    later: dict[str, list[str]] = {}
    for task, earlier in structure.after.items():
        later.setdefault(earlier, []).append(task)
        later.setdefault(task, []).append(earlier)
    moved, more = set[str](), set(names)
    while more:
        moved |= more
        beside = structure.couplings.bearing_on(more & study.subsystems.keys())
        for name in more:
            beside.update(substudies.above.get(name, ()), later.get(name, ()))
            beside.update(*(study.common_cause[group].members for group in structure.groups_of.get(name, ())))
        more = beside - moved
    return moved


def with_all_they_use(substudies: Substudies, items: set[KindAndId]) -> set[KindAndId]:
    """Some items, those tied to them, and every function that they call on, as its demand follows them."""
    study, found = substudies.study, set[KindAndId]()
    while more := substudies.tied_to(items) - found:
        found |= more
        names = [name for kind, name in more if kind == "functions"]
        hazards = (study.hazards[name] for kind, name in more if kind == "hazards" and name in study.hazards)
        used = substudies.structure.reach([*names, *(name for each in hazards for name in hazard_names(each))])
        items = {("functions", name) for name in used if name in study.functions}
    return found
