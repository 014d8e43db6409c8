"""Errors in hazards: their causes, their outcome rules and their counts of operations."""

from collections.abc import Iterator, Mapping

from silforge.study.checks.human import check_task
from silforge.study.checks.names import repeated, undefined, unknown_dimension
from silforge.study.distributions import is_per_operation
from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.logic import Logic
from silforge.study.sections.model import Cause, Hazard, Study, cause_path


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
        yield from undefined(study, [layer], (*path, "layers", index), f"cause {name} has the layer")
    yield from repeated(cause.layers, (*path, "layers"), f"cause {name} lists the layer", ", but it can act only once")
    yield from undefined(study, cause.fails, (*path, "fails"), f"cause {name} fails")
    yield from repeated(tuple(cause.fails), (*path, "fails"), f"cause {name} fails")
    if isinstance(cause.fails, dict) and cause.kind != "attack":
        remedy = "Add kind: attack, or list the subsystems whose failure is the cause, like [A, B]."
        yield Problem(
            (*path, "fails"), f"cause {name} has chances under fails, which only an attack can have. {remedy}"
        )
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
            yield unknown_dimension(study, dimension, (*path, "modifiers", modifier_name, "dimensions"))


def _check_rules(study: Study, dimension: str, rules: Mapping[str, Logic], path: KeyPath) -> Iterator[Problem]:
    known = study.criteria[dimension].segment_names if dimension in study.criteria else None
    if known is None:
        yield unknown_dimension(study, dimension, path)
    for position, (segment, rule) in enumerate(rules.items(), 1):
        if known is not None and segment not in known:
            message = f"{quoted(segment)} is no segment of {dimension}. {suggestion(segment, known)}"
            yield Problem((*path, segment), message)
        yield from undefined(study, rule.names(), (*path, segment), f"the rule for {segment} names")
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
