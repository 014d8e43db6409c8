"""The targets of all allocated functions, solved together, for one set of figures or a batch of samples.

Each function has a level: the p of its shares, or the PFD of its own block. All levels rise from 0, alike or
in the proportions of least cost. When a criterion binds, its functions are frozen, and the rest go on.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.allocation.levels import AllocatedEvents, Allocation, Need
from silforge.analysis.allocation.rising import rising_groups
from silforge.analysis.allocation.solver import HOLDS, Curves, Mask, first_crossing
from silforge.analysis.quantify.arrays import Array, Rows, samples_of
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.methods.sil import EDGE, within
from silforge.study.connected import connected

_NOISE = 1e-12
_SIL_0 = 0.1 * (1 + EDGE)


class _RowSets:
    """Reduces rows by the group to which each belongs."""

    def __init__(self, group_of: Rows, count: int) -> None:
        self.order = np.argsort(group_of, kind="stable")
        self.present, self.starts = np.unique(group_of[self.order], return_index=True)
        self.count = count

    def reduce(self, operation: np.ufunc, rows: NDArray[Any], empty: float) -> NDArray[Any]:
        reduced = np.full((self.count, rows.shape[1]), empty, dtype=rows.dtype)
        if len(self.present) == 1:
            reduced[self.present] = operation.reduce(rows, axis=0)
        elif len(self.present):
            reduced[self.present] = operation.reduceat(rows[self.order], self.starts, axis=0)
        return reduced

    def any(self, rows: Mask) -> Mask:
        return self.reduce(np.logical_or, rows, False)


class _Blocks:
    """The parts of a network that are each searched with a level of their own: its fault models, but for those of the
    hazards that are `joined`, which are one."""

    def __init__(self, bowties: Bowties, moving_rows: Rows, joined: Iterable[str]) -> None:
        block_of = {faults: number for number, faults in enumerate(bowties.network.fault_models, 1)}
        block_of |= {bowties.hazards[name].faults: 0 for name in joined}
        block_at = np.zeros(len(bowties.network.events), dtype=np.intp)
        for faults, block in block_of.items():
            block_at[faults.first_event :][: len(faults.circuit.events)] = block
        of_criteria = np.array(
            [block_of[bowties.hazards[c.terms[0].hazard].faults] for c in bowties.criteria], dtype=np.intp
        )
        blocks, numbers = np.unique(np.concatenate([of_criteria, block_at[moving_rows]]), return_inverse=True)
        self.of_criteria, self.of_events = np.split(numbers, [len(of_criteria)])
        self.criteria = _RowSets(self.of_criteria, len(blocks))


class Allocator:
    """Which criterion depends on which function, worked out once. The bowties must be built for allocating."""

    def __init__(self, bowties: Bowties) -> None:
        self.bowties = bowties
        allocated = [name for name, function in bowties.study.functions.items() if function.allocated]
        self.functions = {name: number for number, name in enumerate(allocated)}
        self.allocated_events = events = AllocatedEvents(bowties.structure, self.functions, bowties.network)
        rows, functions = [*events.rows, *events.absent_rows], [*events.functions, *events.absent_functions]
        function_at = {int(row): int(function) for row, function in zip(rows, functions, strict=True)}
        self.pairs = [
            (number, function)
            for number, criterion in enumerate(bowties.criteria)
            for function in sorted({function_at[row] for row in bowties.support(criterion) if row in function_at})
        ]
        """Each criterion with each function on which it depends."""
        self.pair_criteria, self.pair_functions = np.array(self.pairs, dtype=np.intp).reshape(-1, 2).T
        self.by_criterion = _RowSets(self.pair_criteria, len(bowties.criteria))
        self.by_function = _RowSets(self.pair_functions, len(allocated))
        self.has_shares = np.array([[bool(bowties.study.functions[name].allocate)] for name in allocated])
        self.proportion = np.ones((len(allocated), 1))
        """How fast each level rises, 1 or more."""
        self.least_cost: frozenset[int] = frozenset()
        """The functions whose proportions are those of least cost."""
        self.summed = np.array([criterion.hazard is None for criterion in bowties.criteria], dtype=bool).reshape(-1, 1)
        """The criteria that sum over all hazards."""
        self.rising = rising_groups(bowties, set(events.rows.tolist()))
        self.apart = self.together = _Blocks(bowties, events.rows, ())
        if self.summed.any():
            hazards = (term.hazard for each in bowties.criteria if each.hazard is None for term in each.terms)
            self.together = _Blocks(bowties, events.rows, hazards)

    def joint_sets(self, allocation: Allocation) -> list[list[int]]:
        """The sets of two or more functions that are tied by the criteria for which they answer."""
        sharing: dict[int, list[int]] = {}
        for (criterion, function), counts in zip(self.pairs, allocation.counts[:, 0], strict=True):
            if counts:
                sharing.setdefault(criterion, []).append(function)
        return sorted(sorted(group) for group in connected(sharing.values()) if len(group) > 1)

    def solve(self, risk: Risk, dimension: str | None = None) -> Allocation:
        """The targets that meet all criteria, or those of one dimension."""
        return _TargetSearch(self, risk, dimension).run()


class _BlockCurves:
    """For each block, the highest ratio of an active criterion to its limit, as the block's level rises."""

    def __init__(
        self, allocator: Allocator, blocks: _Blocks, risk: Risk, row_caps: Array, active: Mask, limits: Array
    ) -> None:
        self.allocator, self.risk, self.row_caps, self.active, self.limits = allocator, risk, row_caps, active, limits
        self.blocks = blocks
        self.proportions = allocator.proportion[allocator.allocated_events.functions]

    def inputs(self, level: Array) -> Array:
        levels = np.minimum(level[self.blocks.of_events] * self.proportions, self.row_caps)
        return self.allocator.allocated_events.inputs(self.risk.evaluator.designed, levels)

    def ratios(self, values: Array) -> Array:
        return np.where(self.active, values / self.limits, 0.0)

    def highest(self, values: Array) -> Array:
        return self.blocks.criteria.reduce(np.maximum, self.ratios(values), 0)

    def ratio(self, level: Array) -> Array:
        return self.highest(self.risk.values(self.inputs(level)))

    def bound(self, low: Array, high: Array) -> Array:
        bounds = self.risk.evaluator.upper_bounds(self.inputs(low), self.inputs(high), self.allocator.rising)
        return self.highest(self.risk.sums(bounds))


class _Levels(NamedTuple):
    level: Array
    binding: NDArray[np.int_]
    proven: Mask


class _TargetSearch:
    """One allocation. Masks have a column for each sample."""

    def __init__(self, allocator: Allocator, risk: Risk, dimension: str | None) -> None:
        self.allocator, self.risk, self.allocated_events = allocator, risk, allocator.allocated_events
        self.criteria, self.functions = allocator.pair_criteria, allocator.pair_functions
        self.floor = self._values(np.zeros((len(allocator.functions), 1)))
        self.shape = (len(allocator.functions), self.floor.shape[1])
        chosen = [[dimension in (None, criterion.dimension)] for criterion in allocator.bowties.criteria]
        self.chosen = np.array(chosen, dtype=bool).reshape(-1, 1)
        limits = np.maximum(risk.tolerable, 1e-200)
        self.floor_ratio = self.floor / limits
        self.usable = self.chosen & (within(self.floor_ratio, 1.0))
        self.limits = limits * np.where(self.floor_ratio > 1 - _NOISE, np.maximum(self.floor_ratio, 1) + _NOISE, 1)

    def _values(self, level: Array, absent: Mask | None = None) -> Array:
        events = self.allocated_events
        return self.risk.values(events.inputs(self.risk.evaluator.designed, level[events.functions], absent))

    def run(self) -> Allocation:
        allocator, by_function = self.allocator, self.allocator.by_function
        level, binding, proven = self._side_by_side()
        if len(allocator.functions) > 1 and self._broken(level).any():
            level, binding, proven = self._raise(*self._start(), self.usable, allocator.together, in_order=True)
        failing = (self.chosen & (self.floor_ratio > 1 + EDGE))[self.criteria]
        out_of_reach = self._would_help(failing)
        missing = (self.chosen & np.isnan(self.floor_ratio))[self.criteria]
        need = np.full(self.shape, int(Need.REQUIRED))
        need[by_function.any(missing)] = Need.UNDETERMINED
        need[by_function.any(out_of_reach)] = Need.UNREACHABLE
        spared = self._not_needed(level, need == Need.REQUIRED)
        need[spared], binding[spared] = Need.NOT_NEEDED, -1
        if out_of_reach.any():
            excess = np.where(out_of_reach, self.floor_ratio[self.criteria], 0.0)
            worst = out_of_reach & (excess == by_function.reduce(np.maximum, excess, 0)[self.functions])
            binding = np.where(need == Need.UNREACHABLE, self._first_criterion(worst), binding)
        counts = self.usable[self.criteria] | out_of_reach | missing
        return Allocation(level, need, binding, proven, self.floor, counts)

    def _first_criterion(self, pairs: Mask) -> NDArray[np.int_]:
        """For each function, the first criterion among the marked pairs, or -1."""
        none = len(self.floor)
        first = self.allocator.by_function.reduce(np.minimum, np.where(pairs, self.criteria[:, None], none), none)
        return np.where(first == none, -1, first)

    def _broken(self, level: Array, absent: Mask | None = None) -> Mask:
        """The pairs whose criterion fails at these levels."""
        holds: Mask = self._values(level, absent) <= self.limits * HOLDS
        broken: Mask = self.usable & ~holds
        return broken[self.criteria]

    def _start(self) -> tuple[_Levels, Mask]:
        levels = _Levels(np.ones(self.shape), np.full(self.shape, -1), np.ones(self.shape, dtype=bool))
        return levels, self.allocator.by_function.any(self.usable[self.criteria])

    def _side_by_side(self) -> _Levels:
        """Right wherever freezing one function never makes another's limit lower.

        The hazards' own criteria go first, each block by itself. The sums over all hazards then stop the
        functions that are still rising when they bind, and those that are in none of them go round again.
        """
        allocator, by_function = self.allocator, self.allocator.by_function
        settled, free = self._start()
        while free.any():
            levels = self._raise(settled, free, self.usable & ~allocator.summed, allocator.apart)
            open_pairs = (self.usable & allocator.summed)[self.criteria] & free[self.functions]
            if not open_pairs.any():
                return levels
            reach, binds, certain = self._search_blocks(
                allocator.together, levels.level, allocator.by_criterion.any(open_pairs)
            )
            stop = np.where(binds, reach, np.inf).min(axis=0) * allocator.proportion
            rising = free & (levels.level > stop * (1 + _NOISE))
            freezing = open_pairs & binds[self.criteria] & rising[self.functions]
            frozen = by_function.any(freezing)
            free = rising & ~frozen & frozen.any(axis=0)
            settled = _Levels(
                np.where(free, 1.0, np.where(rising, stop, levels.level)),
                np.where(rising, self._first_criterion(freezing), levels.binding),
                (levels.proven | rising) & ~by_function.any(freezing & ~certain[self.criteria]),
            )
        return settled

    def _raise(self, levels: _Levels, free: Mask, usable: Mask, blocks: _Blocks, in_order: bool = False) -> _Levels:
        """The levels of the free functions under some criteria.

        `in_order` freezes only at the lowest level of the whole study, and so is right always.
        """
        allocator, by_function = self.allocator, self.allocator.by_function
        level, binding, proven = levels
        free = free & by_function.any(usable[self.criteria])
        while free.any():
            open_pairs = usable[self.criteria] & free[self.functions]
            reach, binds, certain = self._search_blocks(blocks, level, allocator.by_criterion.any(open_pairs))
            offers = np.where(open_pairs, reach[self.criteria], np.inf)
            offer = by_function.reduce(np.minimum, offers, np.inf)
            lowest = offer.min(axis=0, keepdims=True) if in_order else offer[self.functions]
            waiting = allocator.by_criterion.any(open_pairs & (offers > lowest * (1 + _NOISE)))
            freezing = open_pairs & (binds & ~waiting)[self.criteria]
            frozen = by_function.any(freezing)
            level = np.where(frozen, np.minimum(offer * allocator.proportion, 1.0), level)
            binding = np.where(frozen, self._first_criterion(freezing), binding)
            proven = proven & ~by_function.any(freezing & ~certain[self.criteria])
            free &= ~frozen & (offer < 1 if not in_order else offer.min(axis=0) < 1)
        return _Levels(level, binding, proven)

    def _search_blocks(self, blocks: _Blocks, caps: Array, active: Mask) -> tuple[Array, Mask, Mask]:
        """For each criterion: the level that its block reaches, whether it binds there, and whether that is certain."""
        allocator, own = self.allocator, blocks.of_criteria
        given = caps[self.allocated_events.functions], active, self.limits
        curves = _BlockCurves(allocator, blocks, self.risk, *given)

        def narrow(columns: Rows) -> Curves:
            risk = self.risk.narrowed(columns)
            part = _BlockCurves(allocator, blocks, risk, *(samples_of(each, columns) for each in given))
            return part.ratio, part.bound

        reach, certain = first_crossing(curves.ratio, curves.bound, (blocks.criteria.count, self.shape[1]), narrow)
        values = self.risk.values(curves.inputs(reach))
        binds = active & (reach < 1)[own] & (curves.ratios(values) >= curves.highest(values)[own] * (1 - _NOISE))
        return reach[own], binds, certain[own]

    def _would_help(self, failing: Mask) -> Mask:
        """The pairs in which the criterion fails even so, and a worse function would make it worse."""
        helps = np.zeros_like(failing)
        pairs = [self.allocator.pairs[pair] for pair in np.flatnonzero(failing.any(axis=1))]
        for batch in _independent_batches(pairs, len(self.allocator.functions)):
            asked = failing & batch[self.functions]
            for others in (0.0, 0.5):
                perfect = self._values(np.where(batch, 0.0, others))
                for level, absent in ((1.0, batch), (0.3, None), (3e-2, None), (1e-3, None), (1e-5, None)):
                    if (asked & ~helps).any():
                        worse = self._values(np.where(batch, level, others), absent) > perfect * (1 + _NOISE)
                        helps |= asked & worse[self.criteria]
        return helps

    def _not_needed(self, level: Array, solved: Mask) -> Mask:
        """The functions whose criteria hold with all of them failed for certain."""
        spared = solved & np.where(self.allocator.has_shares, level > _SIL_0, level >= 1)
        while spared.any():
            needed = spared & self.allocator.by_function.any(self._broken(level, spared))
            if not needed.any():
                break
            spared &= ~needed
        return spared


def _independent_batches(pairs: Sequence[tuple[int, int]], functions: int) -> list[Mask]:
    """The functions of some pairs in batches, so that no criterion has two functions of one batch."""
    criteria_of: dict[int, set[int]] = {}
    for criterion, function in pairs:
        criteria_of.setdefault(function, set()).add(criterion)
    batches: list[tuple[Mask, set[int]]] = []
    for function, criteria in criteria_of.items():
        batch = next((batch for batch in batches if batch[1].isdisjoint(criteria)), None)
        if batch is None:
            batches.append(batch := (np.zeros((functions, 1), dtype=bool), set()))
        batch[0][function] = True
        batch[1].update(criteria)
    return [mask for mask, _ in batches]
