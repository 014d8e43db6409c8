"""Findings on things that back each other up: what they may have in common, and what a demand leaves of them."""

from collections.abc import Iterator
from itertools import combinations

from silforge.analysis.findings.rules import Obstructed, Raised, Rules
from silforge.analysis.results.study import Result
from silforge.analysis.verification.architecture import fault_tolerance
from silforge.methods.printing import listed
from silforge.study.logic import Logic
from silforge.study.sections.model import Cause, cause_path
from silforge.study.structure import Structure

RULES = Rules()

_MOST_COMPARED = 100


def _common_causes(structure: Structure, tag: str, holders: list[str]) -> set[object]:
    """The votes and groups that strike a tag, itself or through a vote that holds it."""
    votes = (vote for vote in holders if vote in structure.groups_of and tag in structure.tags([vote]))
    groups = (group for member in (tag, *votes) for group in structure.groups_of.get(member, ()))
    return {*structure.couplings.of_tag.get(tag, ()), *groups}


def _unjoined(structure: Structure, first: list[str], second: list[str]) -> list[str]:
    """The hardware of two branches that has nothing in common with the other branch, if both have some."""
    inside = structure.reach(first), structure.reach(second)
    causes = [
        {
            tag: _common_causes(structure, tag, list(own))
            for tag in own
            if tag in structure.hardware and tag not in other
        }
        for own, other in (inside, inside[::-1])
    ]
    across = [set().union(*each.values()) for each in causes[::-1]]
    alone = [
        [tag for tag, own in each.items() if own.isdisjoint(other)] for each, other in zip(causes, across, strict=True)
    ]
    return [*alone[0], *alone[1]] if all(alone) else []


def _redundancies(logic: Logic, negated: bool = False) -> Iterator[Logic]:
    """The nodes in which one branch stands in for another. Under `not`, needing all is what does that."""
    needed = {"and": len(logic.terms), "or": 1}.get(logic.op, logic.count)
    if logic.op in ("and", "or", "atleast") and (needed > 1 if negated else needed < len(logic.terms)):
        yield logic
    for term in logic.terms:
        yield from _redundancies(term, negated != (logic.op == "not"))


@RULES.obstacle("redundancy-without-beta")
def redundancy_without_beta(result: Result) -> Iterator[Obstructed]:
    """Inside one function, hardware backs up hardware, and no vote or common-cause group joins them. Common cause
    usually dominates such a function, so it is not determined until a beta is given. A beta of 0 is an answer.
    """
    study, structure = result.study, result.structure
    for name, function in study.functions.items() if structure.hardware else ():
        tags: dict[str, None] = {}
        for node in _redundancies(function.needs) if function.needs else ():
            branches = [list(term.names()) for term in node.terms if structure.has_hardware(term.names())]
            for first, second in combinations(branches[:_MOST_COMPARED], 2):
                tags |= dict.fromkeys(_unjoined(structure, first, second))
        if tags:
            users = tuple(each for each in study.functions if name in structure.reach([each]))
            reason = f"in {name}, {listed(list(tags))} back each other up, and no beta is given for them"
            remedy = "Make them the members of a vote (of, with beta), or list them under common_cause. 0 is an answer."
            hazards = tuple(structure.hazards_of.get(name, ()))
            yield Obstructed(("functions", name, "needs"), reason, remedy, None, users, hazards)


def _causes(result: Result) -> Iterator[tuple[str, str, Cause]]:
    return (
        (hazard, name, cause) for hazard, each in result.study.hazards.items() for name, cause in each.causes.items()
    )


@RULES.add("same-device-in-layers", "warning")
def same_device_in_layers(result: Result) -> Iterator[Raised]:
    """Two layers of one cause, or a layer and the item whose failure is the cause, use the same device, and no vote or
    common-cause group joins those items. Items of one make can fail from one cause.
    """
    study, structure = result.study, result.structure
    seen: set[tuple[str, ...]] = set()

    def devices(name: str) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for tag in (tag for tag in structure.tags([name]) if tag in structure.hardware):
            entries = study.subsystems[tag], *study.subsystems[tag].channels
            for device in dict.fromkeys(entry.device for entry in entries if entry.device):
                found.setdefault(device, []).append(tag)
        return found

    for hazard, name, cause in _causes(result) if study.devices else ():
        failing = cause.fails if cause.kind != "attack" else ()
        layers = [each for each in (*failing, *cause.layers) if structure.has_hardware([each])]
        for first, second in (pair for pair in combinations(layers, 2) if pair not in seen):
            seen.add((first, second))
            theirs, unjoined = devices(second), set(_unjoined(structure, [first], [second]))
            for device, tags in devices(first).items():
                sides = [[tag for tag in side if tag in unjoined] for side in (tags, theirs.get(device, []))]
                if all(sides):
                    message = f"{first} and {second} both use the device {device} ({listed([*sides[0], *sides[1]])})."
                    remedy = "List those items under common_cause, with a beta."
                    root = f"Layers of one cause use the same device, {device}, and no common cause joins them."
                    yield Raised(cause_path(hazard, name), message, remedy, root)


@RULES.add("demand-takes-a-channel", "warning")
def demand_takes_a_channel(result: Result) -> Iterator[Raised]:
    """The failure that makes the demand is that of a member of a vote which is to answer it. The frequency counts
    that. The architecture limit is for the vote as a whole, and on this demand the vote tolerates fewer failures.
    """
    structure = result.structure
    for hazard, name, cause in _causes(result) if structure.votes else ():
        blocks = structure.blocks(cause.layers) if cause.fails else []
        for vote in (block for block in blocks if block in structure.votes and block not in cause.fails_for_certain):
            if taken := [each for each in cause.fails_for_certain if each in structure.reach([vote])]:
                before, after = fault_tolerance(structure, vote), fault_tolerance(structure, vote, taken)
                left = f"its fault tolerance is {after}, not {before}" if after >= 0 else "it cannot trip"
                message = f"Cause {name} has itself taken {listed(taken)} from {vote}, so on this demand {left}."
                remedy = "Give the control loop its own sensor, or show that the SIL needs no more fault tolerance."
                if after < before:
                    yield Raised((*cause_path(hazard, name), "fails"), message, remedy)
