"""Least-cost apportionment: the PFDs of the blocks that have cost curves, at which every limit holds for least money.

Everything without a curve stays as designed.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from silforge.analysis.allocation.constraints import Constraints, cheapest_pfds, criteria_alone, curve_of
from silforge.analysis.allocation.requirements import given_limits
from silforge.analysis.allocation.solver import HOLDS, first_crossing
from silforge.analysis.decisions.costed import Costed
from silforge.analysis.findings.lopa import LAYER_PFD
from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import Array, known
from silforge.analysis.quantify.bowties import Criterion
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.decisions import Apportioned, Apportionment, LimitAtOptimum
from silforge.analysis.results.study import Result
from silforge.methods import sil
from silforge.methods.cost_curves import MAX_CURVES
from silforge.methods.lopa import rounded_up
from silforge.study.connected import connected
from silforge.study.errors import dotted

_NEAR = 1e-6


@dataclass(frozen=True)
class _Goal:
    """A criterion, or a function's given target, with the costed blocks on which it depends."""

    label: str
    unit: str
    limit: float
    blocks: list[str]
    criterion: Criterion | None = None
    function: str = ""


def apportion(result: Result) -> tuple[Apportionment, ...]:
    """One apportionment for each set of costed blocks that share limits."""
    study = result.study
    costed = [name for name in (*study.subsystems, *study.functions) if study.part(name).cost]
    goals = [goal for goal in _goals(result, costed) if goal.blocks] if costed else []
    groups = connected([*([name] for name in costed), *(goal.blocks for goal in goals)])
    own: dict[str, list[_Goal]] = {}
    first = {name: blocks[0] for blocks in groups for name in blocks}
    for goal in goals:
        own.setdefault(first[goal.blocks[0]], []).append(goal)
    return tuple(_CostProblem(result, blocks, own.get(blocks[0], [])).solve() for blocks in groups)


def _goals(result: Result, costed: list[str]) -> Iterator[_Goal]:
    bowties, study, order = model_of(result).designed, result.study, {name: place for place, name in enumerate(costed)}

    def costed_among(names: list[str]) -> list[str]:
        """Those names, their members, and the tags that a vote's common cause strikes with them."""
        tied = sorted(result.structure.couplings.tied(names) & order.keys(), key=order.__getitem__)
        return list(dict.fromkeys([*(name for name in names if name in order), *tied]))

    for criterion in bowties.criteria:
        events = (bowties.network.events[row] for row in bowties.support(criterion))
        named = [
            name
            for event in events
            for name in (
                study.common_cause[event.name].members
                if event.kind == "common" and event.name in study.common_cause
                else [event.name] * (event.kind == "own")
            )
        ]
        blocks = costed_among(named)
        yield _Goal(criterion.label, criterion.limit.unit, criterion.tolerable, blocks, criterion)
    for name, function in study.functions.items():
        if function.target and (limit := _given_limit(result, name)) < 1:
            blocks = costed_among(result.structure.blocks([name]))
            yield _Goal(f"the PFD of {name}", "", limit, blocks, function=name)


def _given_limit(result: Result, name: str) -> float:
    """A given SIL asks, in low demand, for a PFD just inside its band."""
    function = result.functions[name]
    if (target := function.target) is None:
        return 1.0
    return min(given_limits(target, function.mode, 10 * sil.EDGE)["pfd"], 1.0)


class _CostProblem:
    """One set of blocks and its goals, criteria first."""

    def __init__(self, result: Result, blocks: list[str], goals: list[_Goal]) -> None:
        self.result, self.model, self.blocks, self.goals = result, model_of(result), blocks, goals
        self.curves = [curve_of(cost) for name in blocks if (cost := result.study.part(name).cost)]
        self.worst, self.best = (10 ** -np.array([[curve.decades[end]] for curve in self.curves]) for end in (0, -1))
        self.costed = Costed(self.model, blocks)
        self.limits = list(self._limits())

    def _limits(self) -> Iterator[Constraints]:
        model = self.model
        if criteria := [goal.criterion for goal in self.goals if goal.criterion]:
            risk, weights = criteria_alone(model.designed, criteria, model.figures)
            yield self.costed.constraints(risk.evaluator, weights)
        if targets := {goal.function: goal.limit for goal in self.goals if not goal.criterion}:
            functions = FunctionNetwork(model.structure, targets, CircuitOptions())
            weights = np.zeros((len(targets), functions.network.roots))
            weights[range(len(targets)), list(functions.pfd_roots.values())] = [1 / each for each in targets.values()]
            yield self.costed.constraints(Evaluator(functions.network, model.figures), weights)

    def _ratios(self, pfds: Array) -> Array:
        return np.concatenate([np.empty((0, pfds.shape[1])), *(limits.ratios(pfds) for limits in self.limits)])

    def solve(self) -> Apportionment:
        blank = Apportionment("not-found", self._blocks(None), None, self._cost_at_shares(), {}, (), None, ())
        if refusals := tuple(self.costed.refusals()):
            return replace(blank, status="undetermined", remarks=refusals)
        if not self.goals:
            remark = "No criterion and no given PFD or SIL depends on it, so nothing sets its PFD."
            return replace(blank, status="undetermined", remarks=(remark,))
        if len(self.blocks) > MAX_CURVES:
            remark = f"These are over the limit of {MAX_CURVES} cost curves that act together. Remove some."
            return replace(blank, remarks=(remark,))
        along = self._ratios(self.best * (self.worst / self.best) ** np.linspace(0.0, 1.0, 9))
        if np.isnan(along).any():
            return replace(blank, status="undetermined", remarks=(f"Give these first: {self._missing()}.",))
        failing = along[:, 0] > 1 + sil.EDGE
        if (failing & (along.max(axis=1) > along[:, 0] * (1 + sil.EDGE))).any():
            return replace(blank, status="unreachable", limits=self._put_back(self.best))
        kept = np.split(~failing, np.cumsum([len(limits.weights) for limits in self.limits])[:-1])
        limits = [replace(each, weights=each.weights[rows]) for each, rows in zip(self.limits, kept, strict=True)]
        limits = [each for each in limits if len(each.weights)]
        if (pfds := self._safe_optimum(limits) if limits else self.worst) is None:
            return replace(blank, remarks=("The optimiser found no PFDs that it could show to be safe.",))
        return self._found(blank, pfds, limits)

    def _safe_optimum(self, limits: Sequence[Constraints]) -> Array | None:
        """The optimum, or as near to it as the limits are proven to hold on the way up from the best PFDs."""
        if (optimum := cheapest_pfds(self.curves, limits)) is None:
            return None

        def at(part: Array) -> Array:
            return np.asarray(self.best + part * np.maximum(optimum[:, None] - self.best, 0.0))

        def highest(ratios: Iterator[Array]) -> Array:
            return np.asarray(np.concatenate(list(ratios)).max(axis=0, keepdims=True))

        reach, _ = first_crossing(
            lambda part: highest(each.ratios(at(part)) for each in limits),
            lambda low, high: highest(each.bounds(at(low), at(high)) for each in limits),
            (1, 1),
        )
        pfds = _rounded_down(at(reach), self.result.study.settings.rounding)
        safe = all(
            sil.within(each.ratios(pfds), 1.0).all() and not each.evaluator.overdrawn(each.inputs(pfds))
            for each in limits
        )
        return pfds if safe and (pfds >= self.best * (1 - _NEAR)).all() else None

    def _found(self, blank: Apportionment, pfds: Array, limits: Sequence[Constraints]) -> Apportionment:
        study, blocks, remarks = self.result.study, self._blocks(pfds), []
        shares = {}
        for name, function in study.functions.items():
            if function.allocate and function.allocate.keys() <= blocks.keys():
                parts = {block: blocks[block].pfd or 0.0 for block in function.allocate}
                shares[name] = {block: pfd / sum(parts.values()) for block, pfd in parts.items()}
        checked = self._put_back(pfds)
        if not all(each.met for each in checked):
            remarks.append("What is not met here would not be helped by lower PFDs, and was left out.")
        if study.settings.rounding != "none":
            remarks.append("The study rounds PFDs up, so these were rounded down. A cheaper rounded set may exist.")
        for name, block in blocks.items():
            if study.part(name).kind == "bpcs" and not sil.within(LAYER_PFD, block.pfd or 0.0):
                remarks.append(f"{name} is a BPCS, which may claim no less than {LAYER_PFD}. Give it that best_pfd.")
        used = self.result.structure.reach(n for n, f in self.result.functions.items() if f.mode != "low")
        if not blocks.keys().isdisjoint(used):
            remarks.append("A function in high demand must also meet its PFH, which a cost curve does not set.")
        return replace(
            blank,
            status="found",
            blocks=blocks,
            cost=sum(block.cost or 0.0 for block in blocks.values()),
            shares=shares,
            limits=checked,
            holds_below=all((each.bounds(pfds * 1e-20, pfds) <= HOLDS).all() for each in limits),
            remarks=tuple(remarks),
        )

    def _put_back(self, pfds: Array) -> tuple[LimitAtOptimum, ...]:
        """Each goal on the networks of the whole study, which the optimiser did not use."""
        model = self.model
        means = self.costed.evaluator(model.designed.network, pfds).means()
        values = model.risk.sums(means)[:, 0] if model.designed.criteria else ()
        by_criterion = {id(criterion): value for criterion, value in zip(model.designed.criteria, values, strict=True)}
        roots = self.costed.evaluator(model.functions.network, pfds).probability()[:, 0]
        checked = []
        for goal in self.goals:
            found = (
                by_criterion[id(goal.criterion)] if goal.criterion else roots[model.functions.pfd_roots[goal.function]]
            )
            value, met = float(found), sil.within(float(found), goal.limit)
            binds = met and value > goal.limit * (1 - _NEAR)
            checked.append(LimitAtOptimum(goal.label, goal.unit, goal.limit, value, met, binds))
        return tuple(checked)

    def _blocks(self, pfds: Array | None) -> dict[str, Apportioned]:
        blocks = {}
        for row, (name, curve) in enumerate(zip(self.blocks, self.curves, strict=True)):
            block = Apportioned(None, None, None, known(float(self.model.figures.pfd(name))), self._target(name))
            if pfds is not None:
                pfd = float(pfds[row, 0])
                block = replace(block, pfd=pfd, cost=curve.cost(pfd))
                if math.isclose(pfd, self.best[row, 0], rel_tol=_NEAR):
                    block = replace(block, bound="best")
                elif math.isclose(pfd, self.worst[row, 0], rel_tol=_NEAR):
                    block = replace(block, bound="worst")
            blocks[name] = block
        return blocks

    def _target(self, block: str) -> float | None:
        """The PFD that the study's own allocation asks of a block."""
        name = self.result.structure.shares.get(block, (block,))[0]
        if name not in self.result.structure.allocated or (target := self.result.functions[name].target) is None:
            return None
        return target.pfd if name == block else target.subsystems.get(block)

    def _cost_at_shares(self) -> float | None:
        pfds = [self._target(name) for name in self.blocks]
        total = sum(curve.cost(pfd or 0.0) for curve, pfd in zip(self.curves, pfds, strict=True))
        return total if math.isfinite(total) else None

    def _missing(self) -> str:
        result, own = self.result, {(*self.result.study.path_of(name), "pfd") for name in self.blocks}
        labels = {goal.label for goal in self.goals}
        paths = [path for criterion in result.criteria if criterion.label in labels for path in criterion.missing]
        blocks = result.structure.tags(goal.function for goal in self.goals if goal.function)
        paths += [(*result.study.path_of(name), "pfd") for name in blocks if np.isnan(self.model.figures.pfd(name))]
        return ", ".join(dotted(path) for path in dict.fromkeys(paths) if path not in own)


def _rounded_down(pfds: Array, rounding: str) -> Array:
    """The highest PFDs that the study's rounding leaves no higher than these."""
    if rounding == "none":
        return pfds
    unit = 10.0 ** np.floor(np.log10(pfds * (1 + _NEAR)))
    digit = 1.0 if rounding == "decade" else np.floor(pfds * (1 + _NEAR) / unit)
    return np.asarray(rounded_up(digit * unit, rounding))
