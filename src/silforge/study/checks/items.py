"""Errors between fields and between items: one function for each part of a study."""

import graphlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from silforge.methods.sil import on_edge
from silforge.study.distributions import is_per_operation
from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.logic import Logic
from silforge.study.sections.human import check_task
from silforge.study.sections.model import Cause, Function, Hazard, Study, cause_path
from silforge.study.structure import Structure

MAX_FUNCTION_DEPTH = 100
"""Levels of logic from a function down to its subsystems, through the functions that it needs."""
MAX_GROUP = 16


def _undefined(study: Study, names: Iterable[str], path: KeyPath, user: str) -> Iterator[Problem]:
    for name in dict.fromkeys(names):
        if name not in study.subsystems and name not in study.functions:
            remedy = suggestion(name, [*study.subsystems, *study.functions])
            yield Problem(path, f"{user} {quoted(name)}, which is not defined. {remedy}")


def _repeated(names: tuple[str, ...], path: KeyPath, user: str, why: str = "") -> Iterator[Problem]:
    if len(set(names)) < len(names):
        for name in (name for name, count in Counter(names).items() if count > 1):
            yield Problem(path, f"{user} {quoted(name)} twice{why}. List it once.")


def check_subsystems(study: Study) -> Iterator[Problem]:
    """A subsystem has one source for its PFD, and an id of its own."""
    for name, subsystem in study.subsystems.items():
        path = ("subsystems", name)
        sources = {
            "a pfd": subsystem.pfd is not None,
            "hardware data": subsystem.is_hardware,
            "a human task": subsystem.human is not None,
            "a fault tree": subsystem.tree is not None,
        }
        if len(given := [source for source, present in sources.items() if present]) > 1:
            yield Problem(path, f"subsystem {name} has {' and '.join(given)}. Keep one of them.")
        if subsystem.pfh is not None and subsystem.is_hardware:
            yield Problem((*path, "pfh"), f"the PFH of {name} follows from its hardware data. Remove pfh.")
        if subsystem.tree is not None and name not in study.origin.tree_pfds:
            yield Problem((*path, "tree"), f"the fault tree of {name} was not read. Load the study from its file.")
        if name in study.functions:
            yield Problem(("functions", name), f"{quoted(name)} is both a subsystem and a function. Rename one.")


def check_functions(study: Study) -> Iterator[Problem]:
    """A function's logic names things that exist, and its figures and target have one source each."""
    for name, function in study.functions.items():
        path = ("functions", name)
        if function.needs is not None:
            yield from _undefined(study, function.needs.names(), (*path, "needs"), f"function {name} needs")
            if any(node.op == "otherwise" for node in function.needs.walk()):
                yield Problem((*path, "needs"), '"otherwise" belongs in outcome rules. Name what the function needs.')
            for key in ("pfd", "pfh"):
                if getattr(function, key) is not None:
                    yield Problem((*path, key), f"function {name} has both needs and {key}. Keep one of them.")
        if (target := function.target) is not None:
            if function.allocated:
                yield Problem((*path, "target"), f"function {name} has both allocate and target. Keep one of them.")
            if 0 in (target.pfd, target.pfh) or (target.pfd, target.pfh, target.sil) == (None, None, None):
                yield Problem((*path, "target"), "a target needs a pfd or a pfh above 0, or a sil. Give one.")


def _cycle(needs: Mapping[str, Iterable[str]]) -> tuple[list[str], list[str]]:
    """The names with each after those that it needs; or else a circle among them."""
    try:
        return list(graphlib.TopologicalSorter(needs).static_order()), []
    except graphlib.CycleError as error:
        return [], error.args[1][::-1]


def check_nesting(study: Study) -> Iterator[Problem]:
    """Functions do not need each other in a circle, or to any great depth."""
    logic = {name: function.needs for name, function in study.functions.items() if function.needs is not None}
    needs = {name: list(rule.names()) for name, rule in logic.items()}
    order, circle = _cycle(needs)
    if circle:
        message = f"functions need each other in a circle: {' -> '.join(circle[:20])}. Remove one of these needs."
        yield Problem(("functions", circle[0], "needs"), message)
    depth: dict[str, int] = {}
    for name in (name for name in order if name in logic):
        depth[name] = logic[name].depth() + max((depth.get(needed, 0) for needed in needs[name]), default=0)
        if depth[name] > MAX_FUNCTION_DEPTH:
            message = f"function {name} is nested past the limit of {MAX_FUNCTION_DEPTH} levels. Flatten its needs."
            yield Problem(("functions", name, "needs"), message)
            return


def check_allocation(study: Study) -> Iterator[Problem]:
    """Every allocated function has something to which its target can be given."""
    structure = Structure(study)
    for name, function in study.functions.items():
        if function.allocate:
            yield from _check_shares(structure, name, function)
    for name, own in structure.own.items():
        if not own and (blocks := structure.blocks([name])):
            example = ", ".join(f"{block}: {100 / len(blocks[:2]):g}%" for block in blocks[:2])
            message = (
                f"function {name} has no subsystem of its own, so allocate: true has nothing to set. "
                f"Give shares instead, like allocate: {{{example}}}."
            )
            yield Problem(("functions", name, "allocate"), message)


def _check_shares(structure: Structure, name: str, function: Function) -> Iterator[Problem]:
    study, shares, path = structure.study, function.allocate or {}, ("functions", name, "allocate")
    if function.needs is None:
        yield Problem(path, f"function {name} has shares but no needs. List what it needs, or write allocate: true.")
        return
    if not on_edge(total := sum(shares.values()), 1.0):
        yield Problem(path, f"the shares of {name} sum to {100 * total:.10g}%. Make them sum to 100%.")
    blocks = structure.blocks([name])
    for block, share in shares.items():
        if block not in blocks:
            message = f"{name} gives a share to {quoted(block)}, which is not a subsystem that it needs."
            yield Problem((*path, block), f"{message} {suggestion(block, blocks)}")
        elif share == 0:
            yield Problem((*path, block), f"a share of 0 asks for a perfect {block}. Raise it, or leave {block} out.")
        elif (other := structure.shares[block][0]) != name:
            yield Problem((*path, block), f"{block} has a share in both {name} and {other}. Keep it in one list.")
        elif block in study.functions and study.functions[block].allocated:
            yield Problem((*path, block), f"{block} is allocated itself. Remove its allocate, or its share in {name}.")


def check_common_cause(study: Study) -> Iterator[Problem]:
    """A group has two or more blocks, and one source for beta."""
    for name, group in study.common_cause.items():
        path = ("common_cause", name)
        members = (*path, "members")
        yield from _undefined(study, group.members, members, f"group {name} has the member")
        yield from _repeated(group.members, members, f"group {name} lists")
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


def check_people(study: Study) -> Iterator[Problem]:
    """Human tasks are rated at known levels, and depend on earlier tasks that exist."""
    tasks = {name: subsystem.human for name, subsystem in study.subsystems.items() if subsystem.human}
    causes = {name for hazard in study.hazards.values() for name in hazard.causes} if tasks else set()
    for name, task in tasks.items():
        path = ("subsystems", name, "human")
        yield from check_task(task, path)
        if task.after is not None and task.after not in study.subsystems and task.after not in causes:
            remedy = suggestion(task.after, [*study.subsystems, *sorted(causes)])
            yield Problem((*path, "after"), f"{quoted(task.after)} is neither a subsystem nor a cause. {remedy}")
    after = {name: task.after for name, task in tasks.items() if task.after}
    order, circle = _cycle({name: [earlier] for name, earlier in after.items()})
    if circle:
        message = f"tasks come after each other in a circle: {' -> '.join(circle[:20])}. Remove one after."
        yield Problem(("subsystems", circle[0], "human", "after"), message)
    length: dict[str, int] = {}
    for name in (name for name in order if name in after):
        length[name] = length.get(after[name], 0) + 1
        if length[name] == MAX_FUNCTION_DEPTH:
            message = f"the chain of tasks before {name} reaches the limit of {MAX_FUNCTION_DEPTH}. Shorten it."
            yield Problem(("subsystems", name, "human", "after"), message)


def check_hazards(study: Study) -> Iterator[Problem]:
    """A hazard has a frequency or causes, and consequences in known segments."""
    for name, hazard in study.hazards.items():
        if hazard.frequency is not None and hazard.causes:
            yield Problem(("hazards", name, "frequency"), f"hazard {name} has both a frequency and causes. Keep one.")
        for cause_name, cause in hazard.causes.items():
            yield from _check_cause(study, cause_name, cause, cause_path(name, cause_name))
        for dimension, rules in hazard.consequences.items():
            yield from _check_rules(study, dimension, rules, ("hazards", name, "consequences", dimension))
        yield from _check_operations(study, name, hazard)


def _check_cause(study: Study, name: str, cause: Cause, path: KeyPath) -> Iterator[Problem]:
    for index, layer in enumerate(cause.layers):
        yield from _undefined(study, [layer], (*path, "layers", index), f"cause {name} has the layer")
    yield from _repeated(cause.layers, (*path, "layers"), f"cause {name} lists the layer", ", but it can act only once")
    yield from _undefined(study, cause.fails, (*path, "fails"), f"cause {name} fails")
    yield from _repeated(cause.fails, (*path, "fails"), f"cause {name} fails")
    for failed in cause.fails if cause.kind != "attack" else ():
        if study.needs(failed):
            message = f"{failed} is a function with needs. List the subsystem whose failure is the cause."
            yield Problem((*path, "fails"), message)
        elif (part := study.subsystems.get(failed) or study.functions.get(failed)) and part.pfd == 0:
            message = f"cause {name} fails {failed}, which cannot fail: its PFD is 0. Give it a PFD above 0."
            yield Problem((*path, "fails"), message)
    if cause.human is not None:
        yield from check_task(cause.human, (*path, "human"))
        if cause.human.after is not None:
            yield Problem((*path, "human", "after"), "a cause comes first. Put after on the later task, the layer.")
        if cause.frequency is not None:
            message = f"cause {name} has both a frequency and a human task. Give opportunities in place of frequency."
            yield Problem((*path, "frequency"), message)
    elif cause.opportunities is not None:
        yield Problem((*path, "opportunities"), "opportunities go with a human task. Add human, or give a frequency.")
    for modifier_name, modifier in cause.modifiers.items():
        for dimension in (dimension for dimension in modifier.dimensions if dimension not in study.criteria):
            yield _unknown_dimension(study, dimension, (*path, "modifiers", modifier_name, "dimensions"))


def _unknown_dimension(study: Study, dimension: str, path: KeyPath) -> Problem:
    return Problem(path, f"{quoted(dimension)} is no dimension under criteria. {suggestion(dimension, study.criteria)}")


def _check_rules(study: Study, dimension: str, rules: Mapping[str, Logic], path: KeyPath) -> Iterator[Problem]:
    known = study.criteria[dimension].segment_names if dimension in study.criteria else None
    if known is None:
        yield _unknown_dimension(study, dimension, path)
    for position, (segment, rule) in enumerate(rules.items(), 1):
        if known is not None and segment not in known:
            message = f"{quoted(segment)} is no segment of {dimension}. {suggestion(segment, known)}"
            yield Problem((*path, segment), message)
        yield from _undefined(study, rule.names(), (*path, segment), f"the rule for {segment} names")
        if any(node.op == "otherwise" and (node is not rule or position < len(rules)) for node in rule.walk()):
            yield Problem((*path, segment), '"otherwise" can only be the last rule, on its own. Move it to the end.')


def _check_operations(study: Study, name: str, hazard: Hazard) -> Iterator[Problem]:
    """A figure per operation is never compared with one per year without the count."""
    remedy = "but the number of operations a year is not given. Add operations: 10/yr, say,"
    for cause_name, cause in hazard.paths.items():
        if is_per_operation(cause.frequency or cause.opportunities) and not study.operations(name):
            message = f"the frequency is per operation, {remedy} to hazard {name} or under settings."
            yield Problem((*cause_path(name, cause_name), "frequency"), message)
    for dimension in hazard.consequences:
        if (criteria := study.criteria.get(dimension)) and criteria.per_operation:
            whole_study = criteria.applies_to == "study"
            if whole_study and hazard.operations not in (None, study.settings.operations):
                message = f"the limits of {dimension} are per operation and sum all hazards, so they need one count."
                yield Problem(("hazards", name, "operations"), f"{message} Give operations under settings only.")
            elif not study.operations(None if whole_study else name):
                place = "under settings" if whole_study else f"to hazard {name} or under settings"
                message = f"the limits of {dimension} are per operation, {remedy} {place}."
                yield Problem(("hazards", name, "consequences", dimension), message)


def check_waivers(study: Study) -> Iterator[Problem]:
    """A waiver says why."""
    for index, waiver in enumerate(study.waivers):
        if not waiver.justification.strip():
            yield Problem(("waivers", index, "justification"), "a waiver needs a justification. Write down the reason.")
