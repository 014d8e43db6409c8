"""Errors in how a function's target is shared out."""

from collections.abc import Iterator

from silforge.methods.sil import on_edge
from silforge.study.errors import Problem, quoted, suggestion
from silforge.study.sections.model import Function, Study
from silforge.study.structure import Structure


def check_allocation(study: Study) -> Iterator[Problem]:
    """Every allocated function has something to which its target can be given."""
    structure = Structure(study)
    for name, function in study.functions.items():
        if function.allocate:
            yield from _check_shares(structure, name, function)
    for name, own in structure.own_tags.items():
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
