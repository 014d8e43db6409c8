"""What can be said of a study from its events' means alone, on whichever days its tests fall.

A figure is a polynomial in the events' probabilities. Its linear terms have the same mean under any timing, so only
its products of tested things can differ from their value at the means. Their size comes from a second difference,
with every tested event at none, half and all of its mean. An estimate decides only what holds with room for them.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from silforge.analysis.allocation.solver import Mask
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.study import FunctionResult, Obstacle, Result
from silforge.analysis.variation.batches import Batch
from silforge.analysis.variation.cases import function_cases
from silforge.methods import sil
from silforge.methods.schedule import CUT_MARGIN
from silforge.study.structure import Structure

_SHARES = np.array([0.0, 0.5, 1.0])
_PAIRS, _MANY = 1.5, 30.0
"""The room for products, as a multiple of them. Two items tested on one day add 1/3, and two 1oo2 votes 4/5. Where
products are all of a figure they may have many factors, and the room rises by `_MANY`."""
_LINEAR = 2 * (CUT_MARGIN - 1)
"""The room for all that follows tests, as a share of it: twice the margin of a cycle that is cut."""
_TWO_MEANS = 1.1
"""By how much events that each have the worse of their two means over time may overstate a sum."""
_SURELY_LOW_DEMAND = 0.75
_LITTLE = 0.25
"""A level that may rise by a larger share than this is taken to have no upper bound."""
_NOISE = 1e-6
_CURVED = 1.25
"""Levels are moved in straight lines, by this many times what those give."""


class Bounds(NamedTuple):
    """The least and the most that a figure can be."""

    low: float
    high: float


class Prospect(NamedTuple):
    """One function by an estimate."""

    function: FunctionResult
    """With every event at its mean."""
    met: bool | None
    """None unless its verdict is the same under any timing."""
    sil: Bounds
    needed: Bounds
    is_needed: bool = False
    """Whether it is sure that it is needed."""

    @property
    def is_settled(self) -> bool:
        """Whether the verdict is sure, and so is whether the function falls short of the SIL that it needs."""
        return self.met is not None and (self.sil.low >= self.needed.high or self.is_short_of is not None)

    @property
    def is_short_of(self) -> int | None:
        """The SIL that it is sure to need and sure not to reach."""
        return int(self.needed.low) if self.sil.high < self.needed.low == self.needed.high < sil.BEYOND_SIL_4 else None


class _AtLevels(NamedTuple):
    """Arrays with a row for each criterion."""

    value: Array
    room: Array
    added: Array
    """By how much each function raises it."""


class Estimate:
    """One case of `Compiled.batch(..., at_means=True)`. `result` is that of the study as designed."""

    def __init__(self, result: Result, batch: Batch) -> None:
        self.result, self.batch, self.structure = result, batch, batch.figures.structure

    @staticmethod
    def suits(structure: Structure) -> bool:
        """Not where figures are rounded, or where a group between layers has a common cause that is not linear in
        its members' means: among hardware, or where groups overlap."""
        study, groups = structure.study, structure.groups_of.values()
        rated = (sum(structure.has_hardware([name]) for name in each.members) for each in study.common_cause.values())
        return study.settings.rounding == "none" and max([*rated, *map(len, groups)], default=0) < 2

    @cached_property
    def _overstated(self) -> float:
        """The factor by which a sum of events at their worst means may pass the worst mean of the sum."""
        figures, structure = self.batch.figures, self.structure
        if not figures.by_formula:
            return math.inf if structure.groups_of or structure.votes else _TWO_MEANS
        courses = [figures.course(name) for name in (*structure.hardware, *structure.votes)]
        return max([1.0, *(float(each.over_time / each.formula) for each in courses if each.formula > 0)])

    @cached_property
    def is_steady(self) -> bool:
        """Whether no hardware is in high demand. What a demand reveals is no polynomial, so nothing is decided then."""
        functions = (name for name in self.batch.study.functions if self.structure.has_hardware([name]))
        return not any(self.batch.high_demand(name)[0] for name in functions)

    def _scaled(self, evaluator: Evaluator, inputs: Array) -> Array:
        """An input with the tested events at each of `_SHARES`."""
        tested = [
            kind == "vote" or (kind == "own" and bool(self.batch.figures.timing.schedules(name)))
            for kind, name, *_ in evaluator.network.events
        ]
        return inputs * np.where(np.array(tested, dtype=bool)[:, None], _SHARES, 1.0)

    def _bounds(self, values: Array) -> list[Bounds]:
        room = _products(values) + _LINEAR * np.abs(values[:, 2] - values[:, 0])
        low, high = (values[:, 2] - room) / self._overstated, values[:, 2] + room
        return list(map(Bounds, np.fmax(low, 0.0).tolist(), np.nan_to_num(high, nan=np.inf).tolist()))

    @cached_property
    def criteria(self) -> dict[object, Bounds]:
        """Each criterion over its limit, by its key. One that lacks a figure has no bounds."""
        risk = self.batch.designed
        ratios = risk.values(self._scaled(risk.evaluator, risk.evaluator.designed)) / np.maximum(risk.tolerable, 1e-200)
        return dict(zip((each.key for each in risk.bowties.criteria), self._bounds(ratios), strict=True))

    @cached_property
    def _pfds(self) -> list[Bounds]:
        evaluator = self.batch.function_evaluator
        return self._bounds(evaluator.probability(self._scaled(evaluator, evaluator.designed)))

    @cached_property
    def at_levels(self) -> "_AtLevels":
        """The criteria with the allocated functions at their levels."""
        risk, allocator, level = self.batch.allocated_risk, self.batch.model.allocator, self.batch.allocation.level
        events, count = allocator.allocated_events, len(level)
        inputs = events.inputs(risk.evaluator.designed, (level * (1 - np.eye(count, count + 1, 1)))[events.functions])
        scaled = self._scaled(risk.evaluator, inputs[:, :1])
        levels_alone, exact = scaled[:, :1].copy(), np.delete(events.rows, events.scaled)
        levels_alone[exact] = inputs[exact, :1]  # a level is the mean under every model, with no margin
        values = risk.values(np.hstack([scaled, levels_alone, inputs[:, 1:]]))
        value = values[:, 2:3]
        room = _products(values)[:, None] + np.abs(value - values[:, 3:4]) * min(_LINEAR + self._overstated - 1, 1.0)
        return _AtLevels(value, np.nan_to_num(room), np.nan_to_num(np.abs(value - values[:, 4:])))

    @cached_property
    def levels(self) -> tuple[Array, Array]:
        """The least and the most that timing can make of each allocated function's level."""
        allocator, allocation, (value, room, added) = self.batch.model.allocator, self.batch.allocation, self.at_levels
        within, spare = np.zeros(added.shape, dtype=bool), self.batch.allocated_risk.tolerable - value
        within[allocator.pair_criteria, allocator.pair_functions] = True
        above_floor = np.nan_to_num(np.abs(value - allocation.floor))
        return _level_bounds(allocation.level[:, 0], within & (spare >= -room), spare, room, added, above_floor)

    def _allowed(self, name: str, function: FunctionResult) -> tuple[Bounds, Bounds]:
        """The PFD that a function's target allows, and the SIL that it asks."""
        target = function.target
        if target is None or not self.batch.study.functions[name].allocated:
            pfd, level = (target and target.pfd) or math.inf, (target and target.sil) or 0
            return Bounds(pfd, pfd), Bounds(level, level)
        row = self.batch.model.allocator.functions[name]
        if target.status == "unreachable" and self._is_out_of_reach(row):
            return Bounds(0.0, 0.0), Bounds(0, 0)
        if target.status not in ("required", "not-needed") or not (level := self.batch.allocation.level[row, 0]):
            return Bounds(0.0, math.inf), Bounds(0, sil.BEYOND_SIL_4)
        fall, rise = (float(each[row] / level) for each in self.levels)
        whole = lower = float(level)
        if target.status == "required":
            whole, lower = target.function_pfd or 0.0, min(target.pfd or 0.0, target.function_pfd or 0.0)
        if target.status != "required" or (self.batch.study.functions[name].allocate and lower * rise >= 0.1):
            rise = math.inf  # it may not be needed
        needed = Bounds(sil.required_sil(lower * rise, on_boundary="lower"), sil.required_sil(lower * fall))
        return Bounds(whole * fall, whole * rise), needed

    def _is_out_of_reach(self, row: int) -> bool:
        binding = self.batch.allocation.binding[row, 0]
        least = (self.batch.allocation.floor - self.at_levels.room)[binding, 0]
        return bool(binding >= 0 and least > self.batch.allocated_risk.tolerable[binding, 0])

    def _own_criteria(self, name: str) -> list[Bounds]:
        if not self.batch.study.functions[name].allocated:
            return []
        criteria, counts = self.batch.criteria_of(name)
        own = (each.key for each, counted in zip(criteria, counts[:, 0], strict=True) if counted)
        return [self.criteria[key] for key in own if key in self.criteria]

    def prospect(self, name: str, obstacles: Sequence[Obstacle]) -> Prospect:
        """A function's verdict and SILs."""
        (function,) = function_cases(self.result, self.batch, name, obstacles)
        target, limits = function.target, self.result.verification.limits[name]
        if "pfd" not in limits or not self._goes_by_pfd(function):
            return Prospect(function, None, Bounds(0, 4), Bounds(0, sil.BEYOND_SIL_4))
        pfd, (allowed, needed) = self._pfds[self.batch.model.functions.pfd_roots[name]], self._allowed(name, function)
        most = min([4, *(level or 0 for limit, level in limits.items() if limit != "pfd")])
        levels, own = Bounds(*(min(sil.achieved_sil(each), most) for each in pfd[::-1])), self._own_criteria(name)
        if pfd.low > allowed.high or levels.high < needed.low or any(each.low > 1 for each in own):
            return Prospect(function, False, levels, needed, allowed.high < 1)
        within = pfd.high <= allowed.low and levels.low >= needed.high and all(each.high <= 1 for each in own)
        met = within and (target is None or target.met) and self._asks_no_more(name, levels.low, pfd.high)
        return Prospect(function, met or None, levels, needed, allowed.high < 1)

    def _goes_by_pfd(self, function: FunctionResult) -> bool:
        surely_low = function.mode == "low" and (function.demand or 0.0) <= _SURELY_LOW_DEMAND
        return surely_low and self.is_steady and function.achieved.pfd is not None

    def _asks_no_more(self, name: str, level: float, pfd: float) -> bool:
        """Whether a function that meets its target with some SIL and PFD is sure to meet all else that it must.

        A look-up may draw on the function's hazards, and so is sure to stay only where it has none.
        """
        function, designed = self.batch.study.functions[name], self.result.functions[name]
        if function.max_spurious_trips is not None or (function.target and function.target.pfh) or designed.obstacles:
            return False
        if designed.screening is None:
            return True
        asked = (each.lookup.asked for each in designed.screening.methods if each.lookup and each.lookup.asked)
        enough = all(level >= each.step and each.allows(pfd) for each in asked)
        return bool(designed.screening.met) and not designed.hazards and enough


class Sharpened(Estimate):
    """An estimate with the exact figures of its case, but for the search for targets, which is what takes long.

    The criteria are worked out once, at the estimated levels. How far that is off is all the room that those need.
    """

    def __init__(self, rough: Estimate, exact: Batch) -> None:
        super().__init__(rough.result, exact)
        self.rough = rough
        if exact.model.allocated:
            exact.allocation = rough.batch.allocation

    def _scaled(self, evaluator: Evaluator, inputs: Array) -> Array:
        return inputs

    def _bounds(self, values: Array) -> list[Bounds]:
        low, high = np.nan_to_num(values[:, 0], nan=0.0), np.nan_to_num(values[:, 0], nan=np.inf)
        return list(map(Bounds, (low / (1 + 2 * sil.EDGE)).tolist(), (high * (1 + 2 * sil.EDGE)).tolist()))

    @cached_property
    def at_levels(self) -> _AtLevels:
        risk, events = self.batch.allocated_risk, self.batch.model.allocator.allocated_events
        exact = risk.values(events.inputs(risk.evaluator.designed, self.batch.allocation.level[events.functions]))
        value, _, added = self.rough.at_levels
        return _AtLevels(value, np.nan_to_num(_CURVED * np.abs(exact - value) + _NOISE * value), added)


def _products(values: Array) -> Array:
    """The room for the products in some figures, whose first columns are their values at `_SHARES`."""
    none, half, whole = values[:, :3].T
    products = 2 * np.abs(whole - 2 * half + none)
    share = np.minimum(products / np.maximum(whole, 1e-300), 1.0)
    return np.asarray(products * (_PAIRS + _MANY * share**2))


def _level_bounds(
    level: Array, within: Mask, spare: Array, room: Array, added: Array, above_floor: Array
) -> tuple[Array, Array]:
    """Arrays have a row for each criterion, and `within` and `added` a column for each function that it depends on.

    A criterion that may bind moves a level by its room, over what is added to it by all that rise with that function.
    The other functions' levels may move too, and so take up room or leave some.
    """
    may_bind = within & (spare <= room)
    alike = np.isclose(level[:, None], level, atol=0) & (may_bind.sum(axis=0) == 1)[:, None]
    along = alike | np.eye(len(level), dtype=bool)
    rising = np.maximum(added @ along, 1e-300) / _CURVED

    def rise_with(more: Array | float) -> Array:
        shares = np.where(may_bind, (spare + room + more) / rising, np.inf).min(axis=0, initial=np.inf)
        return np.where(shares > _LITTLE, np.inf, shares)

    ahead = np.maximum(level / np.maximum(level[:, None], 1e-300) - 1, 0.0)
    taken = added @ np.minimum(ahead, rise_with(0.0)[:, None])
    short = np.where(within, np.maximum(room + taken - spare, 0.0), 0.0)
    lowest = np.where(within, level, 1.0).min(axis=1, keepdims=True)
    all_fall = lowest * (1 - _CURVED * room / np.maximum(above_floor, 1e-300))
    least = np.maximum(level * (1 - short / rising), all_fall).min(axis=0, initial=1.0).clip(0.0, level)
    left = added @ ((1 - least / np.maximum(level, 1e-300))[:, None] * ~along)
    return least, np.maximum(level, 1e-300) * (1 + rise_with(left))
