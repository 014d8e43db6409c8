"""The proportions in which the targets of functions that share a criterion cost least.

The optimiser only chooses the proportions. The targets themselves come from the allocation's own search, which raises
them from 0 in these proportions and proves that the criteria hold all the way.
"""

from collections.abc import Sequence

import numpy as np

from silforge.analysis.allocation.allocator import Allocator
from silforge.analysis.allocation.constraints import Constraints, cheapest_pfds, criteria_alone, curve_of
from silforge.analysis.allocation.levels import AllocatedEvents, Allocation, Need
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Risk
from silforge.analysis.quantify.input_values import InputValues
from silforge.methods.cost_curves import MAX_CURVES, Curve, shared_out
from silforge.study.structure import Structure

_ROUNDING = 1e-6


def function_curves(structure: Structure, name: str) -> list[Curve] | None:
    """The curves of the parts in series that make up an allocated function's level; None if one has no cost."""
    study, shares = structure.study, structure.study.functions[name].allocate
    blocks = list(shares or structure.own.get(name, [name]))
    curves = [curve_of(cost) for block in blocks if (cost := study.part(block).cost)]
    if len(curves) < len(blocks):
        return None
    if shares:
        whole = shared_out(curves, list(shares.values()))
        return [whole] if whole else None
    logic = [needs for each in structure.reach([name]) if (needs := study.needs(each))]
    in_series = all(node.op in ("and", "name") for needs in logic for node in needs.walk())
    return curves if in_series or len(curves) == 1 else None


def set_least_cost_proportions(allocator: Allocator, figures: InputValues) -> None:
    """Give the allocator the proportions of least cost for each joint set whose functions all have costs."""
    structure = allocator.bowties.structure
    curves = [function_curves(structure, name) for name in allocator.functions]
    if sum(each is not None for each in curves) < 2:
        return
    risk = Risk(allocator.bowties, figures)
    alike, chosen, proportion = allocator.solve(risk), [], allocator.proportion.copy()
    for members in allocator.joint_sets(alike):
        parts = [(member, curve) for member in members for curve in curves[member] or ()]
        usable = all(curves[member] and alike.need[member, 0] <= Need.NOT_NEEDED for member in members)
        if usable and len(parts) <= MAX_CURVES and (level := _optimum(allocator, alike, figures, parts)) is not None:
            level = np.where(level > 1 - _ROUNDING, 1 + _ROUNDING, level)  # one that is done without gets there first
            proportion[members] = level[members] / level[members].min()
            chosen.append((members, level[members]))
    allocator.least_cost = _keep_reachable(allocator, risk, proportion, chosen)


def _keep_reachable(
    allocator: Allocator, risk: Risk, proportion: Array, optima: Sequence[tuple[list[int], Array]]
) -> frozenset[int]:
    """Set the proportions of the joint sets whose optimum the search reaches, and return their functions.

    Where a risk that is not monotone stops the way to an optimum, the set is solved alike after all.
    """
    while optima:
        allocator.proportion = proportion
        reached = allocator.solve(risk).level
        stopped = [members for members, level in optima if (reached[members] < level * (1 - 10 * _ROUNDING)).any()]
        if not stopped:
            break
        proportion[[member for members in stopped for member in members]] = 1.0
        optima = [(members, level) for members, level in optima if members not in stopped]
    return frozenset(member for members, _ in optima for member in members)


def _optimum(
    allocator: Allocator, alike: Allocation, figures: InputValues, parts: Sequence[tuple[int, Curve]]
) -> Array | None:
    """Every function's level, of shape (functions, 1), with those of one joint set at their least cost."""
    owners = [member for member, _ in parts]
    counted = alike.counts[:, 0] & np.isin(allocator.pair_functions, owners)
    criteria = [allocator.bowties.criteria[number] for number in np.unique(allocator.pair_criteria[counted])]
    risk, weights = criteria_alone(allocator.bowties, criteria, figures)
    allocated_events = AllocatedEvents(allocator.bowties.structure, allocator.functions, risk.bowties.network)

    def levels(pfds: Array) -> Array:
        level = np.repeat(alike.level, pfds.shape[1], axis=1)
        level[owners] = 0.0
        for owner, pfd in zip(owners, pfds, strict=True):
            level[owner] += pfd * (1 - level[owner])
        return level

    limits = Constraints(
        risk.evaluator,
        weights,
        lambda pfds: allocated_events.inputs(risk.evaluator.designed, levels(pfds)[allocated_events.functions]),
    )
    pfds = cheapest_pfds([curve for _, curve in parts], [limits])
    return None if pfds is None else levels(pfds[:, None])
