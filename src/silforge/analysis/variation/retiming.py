"""A study that is compiled once and then worked out with other durations: its diagrams stay, and its times change."""

from collections.abc import Hashable
from copy import copy
from dataclasses import replace

import numpy as np

from silforge.analysis.allocation.levels import Allocation
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import Array, Value
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import AT_MEANS, Columns
from silforge.analysis.quantify.diagram_groups import DiagramGroup
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.variation.batches import Batch
from silforge.study.sections.model import Study
from silforge.study.structure import Structure
from silforge.study.uses import named


class RetimedValues(InputValues):
    """Figures for diagrams that were compiled under other durations. A PFD may stand in for a task or a tree."""

    def in_time(self, group: DiagramGroup) -> DiagramGroup:
        if group.fault_models[0].structure is self.structure:
            return group
        return replace(group, columns=list(map(self._columns, group.fault_models)))

    def _columns(self, faults: FaultModel) -> Columns:
        retimed = copy(faults)
        retimed.timing = self.timing
        return retimed.columns()

    def stated_pfd(self, block: str) -> Value:
        given = self.study.part(block).pfd
        return super().stated_pfd(block) if given is None else self.read(given)


class MeanValues(RetimedValues):
    """The same with every event at its mean, which needs no common cycle of all the tests."""

    def _columns(self, faults: FaultModel) -> Columns:
        return AT_MEANS

    def event(self, faults: FaultModel, event: Event, columns: Columns) -> tuple[Value, Array | None]:
        if event.kind == "together" and self.by_formula and faults.structure is not self.structure:
            return self.unrounded.term(named(event.name)).together.formula, None
        return super().event(faults, event, columns)


class Compiled:
    """The models of a study. Few durations alter its logic, so most of its variants share one."""

    def __init__(self, model: Model) -> None:
        study = model.study
        costed = any(each.cost for parts in (study.subsystems, study.functions) for each in parts.values())
        self._by_least_cost = costed and len(model.allocated) > 1
        self._shared_causes = [each.tags for each in model.structure.couplings.all]
        self._allocations: dict[Hashable, Allocation] = {}
        self._models = {self._logic_of(model.structure): model}

    def _logic_of(self, structure: Structure) -> Hashable:
        """Which tags of a common cause are tested alike, and the intervals that parts take from their functions."""
        timing, alike = timing_of(structure), []
        for tags in filter(structure.hardware.issuperset, self._shared_causes):
            tests = [[each.schedule for each in timing.group(tag).channels] for tag in tags]
            alike.append(tuple(map(tests.index, tests)))
        return *alike, *(each.proof_test for each in structure.study.functions.values())

    def batch(self, study: Study, at_means: bool = False) -> Batch:
        """The one case of a study that differs from the first in nothing but durations.

        `at_means` is for a study that `Estimate.suits`.
        """
        structure = Structure(study)
        if (logic := self._logic_of(structure)) not in self._models or self._by_least_cost:
            self._models[logic] = Model(study)
        model = self._models[logic]
        batch = Batch(model, (MeanValues if at_means else RetimedValues)(study, structure=structure), 1)
        if at_means and model.allocated and not self._by_least_cost:
            self._share_allocation(batch, logic)
        return batch

    def _share_allocation(self, batch: Batch, logic: Hashable) -> None:
        """At the means, the tests of what is allocated have no bearing on its level."""
        inputs, events = batch.allocated_risk.evaluator.designed.copy(), batch.model.allocator.allocated_events
        inputs[events.rows[~events.by_shares[:, 0] & ~np.isin(np.arange(len(events.rows)), events.scaled)]] = 0.0
        if (key := (logic, inputs.tobytes())) not in self._allocations:
            self._allocations[key] = batch.allocation
        batch.allocation = self._allocations[key]
