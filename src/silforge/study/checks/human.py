"""Errors in human tasks."""

from collections.abc import Iterator

from silforge.methods import spar_h
from silforge.study.checks.names import MAX_DEPTH, in_order
from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.sections.human import HumanTask
from silforge.study.sections.model import Study


def check_tasks(study: Study) -> Iterator[Problem]:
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
    order, circle = in_order({name: [earlier] for name, earlier in after.items()})
    if circle:
        message = f"tasks come after each other in a circle: {' -> '.join(circle[:20])}. Remove one after."
        yield Problem(("subsystems", circle[0], "human", "after"), message)
    length: dict[str, int] = {}
    for name in (name for name in order if name in after):
        length[name] = length.get(after[name], 0) + 1
        if length[name] == MAX_DEPTH:
            message = f"the chain of tasks before {name} reaches the limit of {MAX_DEPTH}. Shorten it."
            yield Problem(("subsystems", name, "human", "after"), message)


def check_task(task: HumanTask, path: KeyPath) -> Iterator[Problem]:
    """The errors within one task."""
    if not task.steps:
        yield Problem(path, 'the human task has no step. Add "diagnosis", "action" or both, as in "action: nominal".')
    for step, levels in task.steps.items():
        factors = spar_h.MULTIPLIERS[step]
        for factor, level in levels.items():
            if factor not in factors:
                yield Problem((*path, step, factor), f"{quoted(factor)} is no factor. {suggestion(factor, factors)}")
            elif level not in factors[factor]:
                message = f"{quoted(level)} is no level of {factor}. Use one of: {', '.join(factors[factor])}."
                yield Problem((*path, step, factor), message)
    if (task.after is None) != (task.dependence is None):
        yield Problem(path, '"after" and "dependence" go together. Name the earlier task and give the level.')
