"""Findings on things that back each other up: what they may have in common, and what a demand leaves of them."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations

from silforge.analysis.allocation.demand import measure_of
from silforge.analysis.allocation.requirements import is_met
from silforge.analysis.findings.rules import Obstructed, Raised, Rules
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.results.study import FunctionResult, Result
from silforge.analysis.verification.architecture import fault_tolerance
from silforge.methods import sil
from silforge.methods.levels import LEVELS, meets
from silforge.methods.printing import figure, listed, risk
from silforge.study.logic import Logic
from silforge.study.sections.model import Cause, cause_path
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names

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


@RULES.obstacle("bypass-order-matters")
def bypass_order_matters(result: Result) -> Iterator[Obstructed]:
    """A limit or a target is met only if the bypasses for tests fall at random times. It is missed if an item is
    bypassed just before its backup's test, or while the backup is bypassed too. The verdict is not determined.
    """
    study, structure = result.study, result.structure
    remedy = (
        "Move the tests apart with first_test, or shorten the bypass. "
        "If the process is stopped for the test, remove bypass_per_test."
    )

    def order(names: Iterable[str]) -> str:
        bypassed = [name for name in structure.reach(names) if name in timing_of(structure).bypassed]
        return f"with the test bypass of {listed(bypassed)} just before a backup's test, or during its bypass,"

    for each in result.criteria:
        worst = (each.as_designed or 0.0) + each.bypass_excess
        if each.bypass_excess and each.met and each.tolerable and not sil.judge(worst, each.tolerable):
            counted = [each.hazard] if each.hazard else study.hazards
            hazards = tuple(name for name in counted if each.dimension in study.hazards[name].consequences)
            figures = f"{risk(worst, each.tolerable)}{each.unit} against {figure(each.tolerable)}{each.unit}"
            names = [name for hazard in hazards for name in hazard_names(study.hazards[hazard])]
            yield Obstructed(each.path, f"{order(names)} {each.label} is {figures}", remedy, None, (), hazards)
    for name, function in result.functions.items():
        if function.bypass_excess and (missed := _missed_in_worst_order(function, study.functions[name].allocated)):
            yield Obstructed(("functions", name), f"{order([name])} {name} has {missed}", remedy, None, (name,))


def _missed_in_worst_order(function: FunctionResult, allocated: bool) -> str | None:
    """The figure with which a function would lose a target that it meets, or the SIL with which it meets a level."""
    achieved, target, measure = function.achieved, function.target, measure_of(function.mode)
    pfd, pfh = achieved.pfd, achieved.pfh
    if pfd is None:
        return None
    pfd = min(pfd + function.bypass_excess, 1.0)
    if pfh is not None and measure == "pfh":
        pfh += function.bypass_excess * (function.demand or 0.0) / sil.HOURS_PER_YEAR
    judged = pfd if measure == "pfd" else pfh
    if judged is None or achieved.sil is None:
        return None
    worst = replace(achieved, pfd=pfd, pfh=pfh, sil=min(achieved.sil, sil.achieved_sil(judged, measure)))
    loses_target = target and target.met and not is_met(target, worst, function.mode, (), not allocated)
    methods = function.screening.methods if function.screening and function.screening.met else ()
    loses_level = any(not meets(LEVELS[m.level], worst.sil, True) for m in methods if m.lookup and m.level)
    return (
        f"a {measure.upper()} of {figure(judged)}, which misses what it needs" if loses_target or loses_level else None
    )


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


@RULES.add("all-members-taken", "note")
def all_members_taken(result: Result) -> Iterator[Raised]:
    """A cause names a vote under `fails`, and that vote shares tags with the rest of the hazard. One member has no
    failure rate, so silforge cannot tell which members have failed. It takes them all as failed.
    """
    structure = result.structure
    for hazard, name, cause in _causes(result) if structure.votes else ():
        for vote in (each for each in cause.fails if each in structure.votes and cause.kind != "attack"):
            rest = structure.reach(hazard_names(result.study.hazards[hazard]), skip=vote)
            lacking = [tag for tag in structure.tags([vote]) if tag not in structure.hardware]
            if lacking and not structure.couplings.tied([vote]).isdisjoint(rest):
                message = f"With no rate for {listed(lacking)}, cause {name} is taken to fail every member of {vote}."
                remedy = "Give each member its lambda_du, or give the failure of each a cause of its own."
                yield Raised((*cause_path(hazard, name), "fails"), message, remedy)


@RULES.add("demand-takes-a-channel", "warning")
def demand_takes_a_channel(result: Result) -> Iterator[Raised]:
    """The cause of a demand is the failure of a channel in the very vote that must answer it. The hazard's frequency
    allows for that. The architecture limit does not: on this demand, the vote tolerates fewer failures than that limit
    assumes.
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
