"""Errors in what functions need."""

from collections.abc import Iterator

from silforge.study.checks.names import MAX_DEPTH, in_order, undefined
from silforge.study.errors import Problem
from silforge.study.sections.model import Study


def check_functions(study: Study) -> Iterator[Problem]:
    """A function's logic names things that exist, and its figures and target have one source each."""
    for name, function in study.functions.items():
        path = ("functions", name)
        if function.needs is not None:
            yield from undefined(study, function.needs.names(), (*path, "needs"), f"function {name} needs")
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


def check_nesting(study: Study) -> Iterator[Problem]:
    """Functions do not need each other in a circle, or to any great depth."""
    logic = {name: function.needs for name, function in study.functions.items() if function.needs is not None}
    needs = {name: list(rule.names()) for name, rule in logic.items()}
    order, circle = in_order(needs)
    if circle:
        message = f"functions need each other in a circle: {' -> '.join(circle[:20])}. Remove one of these needs."
        yield Problem(("functions", circle[0], "needs"), message)
    depth: dict[str, int] = {}
    for name in (name for name in order if name in logic):
        depth[name] = logic[name].depth() + max((depth.get(needed, 0) for needed in needs[name]), default=0)
        if depth[name] > MAX_DEPTH:
            message = f"function {name} is nested past the limit of {MAX_DEPTH} levels. Flatten its needs."
            yield Problem(("functions", name, "needs"), message)
            return
