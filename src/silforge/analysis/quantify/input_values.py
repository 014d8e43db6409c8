"""The numbers of a study for each block, and for each event of a fault model. A missing one is NaN."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from silforge.analysis.quantify import cause_kinds, vote_causes
from silforge.analysis.quantify.arrays import Array, Value, plain
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Columns, Course, combined
from silforge.analysis.quantify.events import Event
from silforge.analysis.quantify.group_shares import group_shares, normalised
from silforge.analysis.quantify.high_demand import revealing_demand, unrevealed
from silforge.analysis.quantify.makeup import Nest
from silforge.analysis.quantify.revealing import revealing_functions
from silforge.analysis.quantify.terms import TermValues
from silforge.methods import spar_h
from silforge.study.uses import named

_STAND_IN = 1e-3
"""The PFD of a part that is not designed yet, where only its course in time or its proportion to others matters."""
_TINY = 1e-300


class InputValues(TermValues):
    """A study's figures, with its rounding and its hardware model."""

    def pfd(self, block: str) -> Value:
        """A block's PFD as designed, by the model that decides."""
        return self.course(block).judged(self.by_formula)

    def course(self, block: str) -> Course:
        """A block's PFD by the formulas and over time, as rounded."""
        return self.kept(("course", block), lambda: self._as_rounded(self.alone(block)[0]))

    def alone(self, block: str) -> tuple[Course, Course]:
        """A block's PFD, not rounded, and its frequency of failure."""
        if block not in self.structure.votes:
            return self.tag(block)
        term = self.unrounded.term(named(block))
        return term.pfd, term.rate

    def _as_rounded(self, course: Course) -> Course:
        if self.rounding == "none":
            return course
        formula, mean = self.rounded(course.formula), self.rounded(course.over_time)
        factor = mean / np.maximum(course.over_time, _TINY)
        return Course(formula, course.curve and (lambda times: np.minimum(course.at(times) * factor, 1.0)), None, mean)

    def event(self, faults: FaultModel, event: Event, columns: Columns) -> tuple[Value, Array | None]:
        if event.kind == "own":
            return self._own(faults, event.name, columns)
        if event.kind in ("rank", "common", "absent"):
            return 0.0, None
        course = self._other(faults, event)
        if not isinstance(course, Course):
            return course, None
        if event.kind == "together":
            return (
                (0.0, None)
                if columns.timeline is None
                else (course.formula, self._shape(course, course.formula, columns))
            )
        return self._bound(course, columns)

    def _bound(self, course: Course, columns: Columns) -> tuple[Value, Array | None]:
        if course.curve is None:
            return course.formula, None

        def bound() -> tuple[Value, Array | None]:
            mean = course.judged(self.by_formula)
            return mean, self._shape(course, mean, columns)

        return self.kept((course, columns), bound)

    def _shape(self, course: Course, mean: Value, columns: Columns) -> Array | None:
        if columns.timeline is None:
            return None
        positive = np.asarray(mean) > 0
        return np.where(positive, columns.of(course) / np.where(positive, mean, 1.0), 1.0)

    def _own(self, faults: FaultModel, name: str, columns: Columns) -> tuple[Value, Array | None]:
        """What is allocated keeps its test days, and has its level as its mean under each model."""
        allocated = name in self.structure.shares or (
            name in self.study.functions and self.study.functions[name].allocated
        )
        if not (allocated and faults.options.allocating) or name in faults.opened:
            mean, shape = self._bound(self._at_demands(faults, name), columns)
            return self._if_undesigned(faults, name, mean) if name in faults.scaled else mean, shape
        mean = np.nan if name in faults.merged else self._row(faults, name).judged(self.by_formula)
        if columns.timeline is None or (course := self._as_allocated(faults, name)).curve is None:
            return mean, None
        return mean, self.kept((course, columns, "level"), lambda: normalised(columns.of(course), columns))

    def _row(self, faults: FaultModel, name: str) -> Course:
        """A block's PFD, without what other events of a fault model stand for."""
        if name in self.structure.votes or not (faults.couplings or faults.opened):
            return self.course(name)
        return self._as_rounded(self.own_part(faults, name)[0])

    def _at_demands(self, faults: FaultModel, name: str) -> Course:
        """A block's row, less what demands have found of it where no `unrevealed` event stands for that."""
        row = self._row(faults, name)
        if name not in faults.found_in_groups:
            return row
        share = self._unrevealed(faults, faults.found_in_groups[name])
        return self.kept((row, share, "found"), lambda: combined(np.multiply, [row, share], share.timeline))

    def _as_allocated(self, faults: FaultModel, name: str) -> Course:
        """The sum of the parts that are allocated as one block, with a stand-in for each that has no figure."""
        blocks = faults.merged.get(name, [name])
        courses = []
        for logic in self.structure.series_terms(name) if len(blocks) > 1 else ():
            inside = self.structure.blocks(logic.names())
            votes = logic.op != "name" and self.structure.has_hardware(inside) and set(blocks).issuperset(inside)
            if votes and not np.isnan((course := self.unrounded.term(logic).pfd).formula).any():
                courses.append(course)
                blocks = [block for block in blocks if block not in inside]
        alone = len(blocks) + len(courses) == 1
        courses += [self._designed_or_not(faults, block, alone) for block in blocks]
        if len(courses) == 1:
            return courses[0]
        return self.kept(tuple(courses), lambda: combined(lambda *each: sum(each), courses, None))

    def _designed_or_not(self, faults: FaultModel, block: str, alone: bool) -> Course:
        row = self._row(faults, block)
        stands_in = not self.structure.has_hardware([block]) and (alone or np.isnan(row.formula).any())
        return self._stand_in(block) if stands_in else row

    def _stand_in(self, block: str) -> Course:
        tag = max(self.structure.tags([block]), key=self.timing.tested.__contains__)
        tested = self.timing.tested.get(tag)
        return self.kept(("stand-in", tested and tested.schedule), lambda: self.as_tested(tag, _STAND_IN))

    def _if_undesigned(self, faults: FaultModel, tag: str, pfd: Value) -> Value:
        """With no design to keep the proportions of, all of the PFD is put where the sharing makes it count most.

        Where it could stand in several such places that count differently, it is missing.
        """
        function, _, anchor = faults.scaled[tag]
        missing = np.isnan(pfd).any()
        if anchor != function:
            return self.anchor(anchor) if missing else pfd
        if tag not in self.structure.entangled(function):
            return 0.0 if missing or self.lacks_proportions(function) else pfd
        return self.anchor(anchor) if missing and self.structure.counts_alike(function) else pfd

    def lacks_proportions(self, function: str) -> bool:
        """Whether a tag that backs up something shared, in a function with `allocate: true`, is not designed yet."""
        return any(np.isnan(self.pfd(tag)).any() for tag in self.structure.entangled(function))

    def anchor(self, name: str) -> Value:
        """The level at which the tags that move with a function, or with a vote that has a share, are as designed."""
        tags = self.structure.own_tags.get(name, [name])
        highest = reduce(np.fmax, map(self.pfd, tags))
        return plain(np.where(highest > 0, highest, _STAND_IN))

    def _other(self, faults: FaultModel, event: Event) -> Course | Value:
        kind, name = event.kind, event.name
        if kind in ("coverage", "effectiveness"):
            return 1 - self.given(getattr(self.study.part(name), kind))
        if kind == "dependence":
            task = self.study.subsystems[name].human
            return spar_h.COUPLING[(task and task.dependence) or "complete"]
        if kind == "defeated":
            return self.given(faults.defeats[event])
        if kind == "bypass":
            return self.bypass(name)
        if kind == "anchor":
            return self.anchor(name)
        if kind == "together":
            return self.unrounded.term(named(name)).together
        if kind == "unrevealed":
            return self._unrevealed(faults, name)
        if kind == "struck":
            return cause_kinds.struck(self, faults, event)
        if kind == "began":
            return cause_kinds.began(self, faults, event)
        return self._of_vote(faults, event) if kind in ("vote", "vote-detected") else self._of_item(faults, event)

    def _of_item(self, faults: FaultModel, event: Event) -> Value:
        channel = self.group(event.name).channels[0]
        if event.kind == "turn":
            earlier = sum(self.group(tag).channels[0].bypass for tag in faults.turns[event.name])
            return min(channel.bypass / max(1 - earlier, _TINY), 1.0)
        if event.kind == "noticed":
            return plain(channel.lambda_dd / (channel.lambda_du + channel.lambda_dd + _TINY))
        expected = self.own_group(faults, event.name).channels[0].lambda_dd * channel.mttr_h
        return plain(expected / (1 + expected))

    def _of_vote(self, faults: FaultModel, event: Event) -> Course:
        coupling = faults.coupling(event.name)
        assert coupling is not None
        cause, tag = self.vote_cause(coupling), faults.classes[coupling][event.level][0]

        def course() -> Course:
            if cause.chance is not None:
                return Course(cause.chance.formula, cause.chance.curve, self.timing.timeline(coupling.tags))
            struck = list(map(self.group, coupling.tags))
            if event.kind == "vote-detected":
                return vote_causes.in_repair(cause.detected, struck)
            return vote_causes.held(cause.hidden, self.group(tag), struck, event.member)

        return self._as_rounded(self.kept((coupling, event.kind, tag, event.member), course))

    def _unrevealed(self, faults: FaultModel, text: str) -> Course:
        logic, functions = faults.terms[text]
        demanded = sorted({outer for name in functions for outer in revealing_functions(self.structure)[name]})

        def course() -> Course:
            demand = plain(reduce(np.maximum, (revealing_demand(self, name) for name in demanded)))
            if not np.any(demand):
                return Course(1.0)
            return unrevealed(self.unrounded.term(logic), self._hidden.term(logic), demand)

        return self.kept((logic, *demanded), course)

    def shares(self, faults: FaultModel, nest: Nest, columns: Columns) -> list[Array]:
        if nest.coupling:
            return [np.ones((1, 1))] * len(nest.members)
        rows: Mapping[str, Course] = {block: self._in_group(faults, block) for block in nest.members}
        return group_shares(self, faults, nest.name, columns, self.course, rows)

    def _in_group(self, faults: FaultModel, block: str) -> Course:
        if block in faults.merged or np.isnan((row := self._row(faults, block)).formula).any():
            return self._as_allocated(faults, block)
        return row
