"""From an allocation to each function's target, with the reasons for it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from silforge.analysis.allocation.channels import channel_targets
from silforge.analysis.allocation.demand import Demands
from silforge.analysis.allocation.levels import AllocatedEvents, Allocation, Need
from silforge.analysis.allocation.problem import AllocationProblem
from silforge.analysis.allocation.requirements import defeated_in, requirements
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.results.study import CriterionResult, Floor, Joint, PartialTarget, Target
from silforge.methods.levels import SCALES
from silforge.study.connected import connected
from silforge.study.errors import dotted

_LEAST_SHARE = 1e-9


class Targets:
    """The targets of the allocated functions."""

    def __init__(self, problem: AllocationProblem, risk: Risk, allocation: Allocation) -> None:
        self.problem, self.risk, self.allocation = problem, risk, allocation
        self.structure, self.study, self.allocator = problem.structure, problem.study, problem.allocator
        self.criteria_of: dict[str, list[int]] = {name: [] for name in self.structure.allocated}
        """The criteria for which each function answers."""
        for (criterion, function), counts in zip(self.allocator.pairs, allocation.counts[:, 0], strict=True):
            if counts:
                self.criteria_of[self.structure.allocated[function]].append(criterion)
        self._floor_inputs = _perfect(self.allocator.allocated_events, risk)

    def all(self, demands: Demands, criteria: Sequence[CriterionResult]) -> dict[str, Target]:
        """Every allocated function's target, without `met`."""
        hopeless = defeated_in(self.problem, self.risk, self.allocation)
        targets = _plain_targets(self.problem, self.risk, self.allocation, demands, hopeless)
        baselines = self._without_common_cause(demands)
        joint = {name: number for number, group in enumerate(self.joint) for name in group.functions}
        for number, (name, target) in enumerate(targets.items()):
            binding = int(self.allocation.binding[number, 0])
            if target.status == "unreachable" and self.allocation.need[number, 0] == Need.NOT_NEEDED:
                binding = int(hopeless[number, 0])
            target = self._explained(name, number, target, binding, criteria)
            targets[name] = replace(target, without_common_cause=baselines.get(name), joint=joint.get(name))
        return self._by_dimension(targets, demands)

    def _explained(
        self, name: str, number: int, target: Target, binding: int, criteria: Sequence[CriterionResult]
    ) -> Target:
        if target.status == "undetermined":
            return replace(target, missing=self._missing(name))
        if binding >= 0:
            target = replace(target, limited_by=criteria[binding].label, criterion=binding)
        if target.status == "unreachable":
            return replace(target, floor=self._floor(binding))
        if target.status == "not-needed":
            return target
        level, own = float(self.allocation.level[number, 0]), self.structure.own.get(name, ())
        shares = {block: share * level for block, share in (self.study.functions[name].allocate or {}).items()}
        shares |= self.problem.scaled_targets(self.risk.figures, name, level) if self.structure.scaled else {}
        allowed = shares | dict.fromkeys(own if len(own) == 1 else (), level)
        channels = dict(channel_targets(self.risk.figures, name, level, allowed))
        shares = {block: pfd for block, pfd in shares.items() if not self.study.part(block).implied}
        own_pfd = level if own else None
        return replace(target, subsystems=shares, own_pfd=own_pfd, own_subsystems=tuple(own), channels=channels)

    def _missing(self, name: str) -> tuple[str, ...]:
        structure, study = self.structure, self.study
        criteria = [self.allocator.bowties.criteria[number] for number in self.criteria_of[name]]
        paths = [path for criterion in criteria for path in self.risk.missing(criterion, self._floor_inputs)]
        asked = {*structure.shares, *self.structure.allocated, *structure.own_tags.get(name, ())}
        asked.update(structure.tags(structure.shares))
        paths += [
            (*study.path_of(block), "pfd")
            for block in structure.tags([name])
            if block not in asked and np.isnan(self.risk.figures.pfd(block))
        ]
        hazards = structure.hazards_of.get(name, ())
        paths += [("hazards", hazard, "consequences") for hazard in hazards if not study.hazards[hazard].consequences]
        otherwise = f"the demand on {name}" if hazards else f"a hazard that uses {name}"
        return tuple(dict.fromkeys(map(dotted, paths))) or (otherwise,)

    def _floor(self, number: int) -> Floor:
        """The floor's causes are worked out on the criterion's own hazards, not on the whole plant."""
        whole = self.allocator.bowties.criteria[number]
        hazards = dict.fromkeys(term.hazard for term in whole.terms)
        bowties = Bowties(self.structure, self.allocator.bowties.options, hazards=hazards)
        row = [(c.dimension, c.label) for c in bowties.criteria].index((whole.dimension, whole.label))
        risk, total = Risk(bowties, self.risk.figures), float(self.allocation.floor[number, 0])
        inputs = _perfect(AllocatedEvents(self.structure, self.allocator.functions, bowties.network), risk)
        parts = risk.evaluator.contributions(inputs, risk.root_weights(row))[:, 0]
        subsystems = [
            (event.label, part)
            for event, part in zip(bowties.network.events, parts, strict=True)
            if event.kind not in ("rank", "anchor")
        ]
        means = risk.evaluator.means(inputs)
        chances = means[risk.evaluator.governing(risk.each_mean(means)[:, row, 0]), :, 0]
        causes = [
            (f"{term.hazard}: {term.cause}" if term.cause else term.hazard, factor * chances[term.root])
            for term, factor in zip(
                bowties.criteria[row].terms, risk.term_factors[risk.first_terms[row] :, 0], strict=False
            )
        ]
        return Floor(total, whole.tolerable, _shares(subsystems, total), _shares(causes, total))

    @cached_property
    def joint(self) -> tuple[Joint, ...]:
        """The sets of functions that are tied by the criteria which they share."""
        names, least_cost = self.structure.allocated, self.allocator.least_cost
        return tuple(
            Joint(tuple(names[member] for member in members), "least-cost" if members[0] in least_cost else "alike")
            for members in self.allocator.joint_sets(self.allocation)
        )

    def _without_common_cause(self, demands: Demands) -> dict[str, PartialTarget]:
        bowties = self.allocator.bowties.hazards.values()
        exposed = {name for bowtie in bowties if bowtie.faults.groups for name in bowtie.faults.names}
        if exposed.isdisjoint(self.structure.allocated):
            return {}
        problem = AllocationProblem(self.structure, common_cause=False, hazards=self._tied_hazards(exposed))
        risk = Risk(problem.allocator.bowties, self.risk.figures)
        targets = _plain_targets(problem, risk, problem.allocator.solve(risk), demands)
        return {name: _level(target) for name, target in targets.items() if name in exposed}

    def _tied_hazards(self, names: Collection[str]) -> list[str]:
        """The hazards of some functions, and those tied to them by other allocated functions or by a sum."""
        structure, bowties = self.structure, self.allocator.bowties
        ties: list[list[object]] = [
            [("hazard", term.hazard) for term in each.terms] for each in bowties.criteria if each.hazard is None
        ]
        for hazard, bowtie in bowties.hazards.items():
            owners = (structure.shares.get(name, (name,))[0] for name in bowtie.faults.names)
            owners_of_tags = (each.function for each in bowtie.faults.scaled.values())
            ties.append([("hazard", hazard), *(f for f in (*owners, *owners_of_tags) if f in self.allocator.functions)])
        wanted = {node for nodes in connected(ties) if any(node in names for node in nodes) for node in nodes}
        return [hazard for hazard in bowties.hazards if ("hazard", hazard) in wanted]

    def _by_dimension(self, targets: dict[str, Target], demands: Demands) -> dict[str, Target]:
        """Each dimension's own level. None asks more than the target, which meets them all at once."""
        criteria = self.allocator.bowties.criteria
        alone: dict[str, dict[str, Target]] = {}
        for name, target in targets.items():
            dimensions = dict.fromkeys(criteria[number].dimension for number in self.criteria_of[name])
            governing = None if target.criterion is None else criteria[target.criterion].dimension
            for dimension in dimensions:
                own = target
                if len(dimensions) > 1 and dimension != governing:
                    if dimension not in alone:
                        allocation = self.allocator.solve(self.risk, dimension)
                        alone[dimension] = _plain_targets(self.problem, self.risk, allocation, demands)
                    own = alone[dimension][name]
                    own = target if own.pfd is not None and own.pfd < (target.pfd or 0) else own
                target.dimensions[dimension] = _level(own, SCALES[self.study.criteria[dimension].kind])
        return targets


def _perfect(allocated_events: AllocatedEvents, risk: Risk) -> Array:
    return allocated_events.inputs(risk.evaluator.designed, np.zeros((len(allocated_events.rows), 1)))


def _shares(parts: Sequence[tuple[str, float]], total: float) -> dict[str, float]:
    summed: dict[str, float] = {}
    for name, part in parts:
        summed[name] = summed.get(name, 0.0) + float(part) / total
    return {name: share for name, share in sorted(summed.items(), key=lambda item: -item[1]) if share > _LEAST_SHARE}


def _level(target: Target, scale: str = "SIL") -> PartialTarget:
    return PartialTarget(target.status, target.pfd, target.sil, scale)


def _plain_targets(
    problem: AllocationProblem,
    risk: Risk,
    allocation: Allocation,
    demands: Demands,
    hopeless: NDArray[np.int_] | None = None,
) -> dict[str, Target]:
    """Each function's status and figures, without the reasons."""
    required = requirements(problem, risk, allocation, demands, hopeless)
    return {name: required.target((row, 0)) for row, name in enumerate(problem.structure.allocated)}
