"""What the checks share: names that are undefined, repeated or in a circle."""

import graphlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from silforge.study.errors import KeyPath, Problem, quoted, suggestion
from silforge.study.sections.model import Study

MAX_DEPTH = 100
"""Levels of logic from a function down to its subsystems, or tasks in a chain of dependence."""


def undefined(study: Study, names: Iterable[str], path: KeyPath, user: str) -> Iterator[Problem]:
    """The names that are neither a subsystem nor a function. `user` starts the message."""
    for name in dict.fromkeys(names):
        if name not in study.subsystems and name not in study.functions:
            remedy = suggestion(name, [*study.subsystems, *study.functions])
            yield Problem(path, f"{user} {quoted(name)}, which is not defined. {remedy}")


def repeated(names: tuple[str, ...], path: KeyPath, user: str, why: str = "") -> Iterator[Problem]:
    """The names that a list holds twice."""
    if len(set(names)) < len(names):
        for name in (name for name, count in Counter(names).items() if count > 1):
            yield Problem(path, f"{user} {quoted(name)} twice{why}. List it once.")


def unknown_dimension(study: Study, dimension: str, path: KeyPath) -> Problem:
    """The error for a name that is not under criteria."""
    return Problem(path, f"{quoted(dimension)} is no dimension under criteria. {suggestion(dimension, study.criteria)}")


def in_order(needs: Mapping[str, Iterable[str]]) -> tuple[list[str], list[str]]:
    """The names with each after those that it needs; or else a circle among them."""
    try:
        return list(graphlib.TopologicalSorter(needs).static_order()), []
    except graphlib.CycleError as error:
        return [], error.args[1][::-1]
