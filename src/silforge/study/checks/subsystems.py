"""Errors in where a subsystem's PFD comes from."""

from collections.abc import Iterator

from silforge.study.errors import Problem, quoted
from silforge.study.sections.model import Study


def check_subsystems(study: Study) -> Iterator[Problem]:
    """A subsystem has one source for its PFD, and an id of its own."""
    for name, subsystem in study.subsystems.items():
        path = ("subsystems", name)
        sources = {
            "a pfd": subsystem.pfd is not None,
            "hardware data": subsystem.is_hardware,
            "members": bool(subsystem.of) and (subsystem.channel_pfd is None or "of" in subsystem.model_fields_set),
            "a channel_pfd": subsystem.channel_pfd is not None,
            "a human task": subsystem.human is not None,
            "a fault tree": subsystem.tree is not None,
        }
        if len(given := [source for source, present in sources.items() if present]) > 1:
            yield Problem(path, f"subsystem {name} has {' and '.join(given)}. Keep one of them.")
        if subsystem.pfh is not None and subsystem.channel_pfd is not None:
            remedy = "For a PFH, give the channels' failure rates in place of channel_pfd."
            yield Problem((*path, "pfh"), f"subsystem {name} has channel_pfd, beside which pfh is not used. {remedy}")
        elif subsystem.pfh is not None and (subsystem.is_hardware or subsystem.of):
            yield Problem((*path, "pfh"), f"the PFH of {name} follows from its hardware data. Remove pfh.")
        if subsystem.tree is not None and name not in study.origin.tree_pfds:
            yield Problem((*path, "tree"), f"the fault tree of {name} was not read. Load the study from its file.")
        if name in study.functions:
            yield Problem(("functions", name), f"{quoted(name)} is both a subsystem and a function. Rename one.")
