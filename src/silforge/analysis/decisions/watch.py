"""The parts of a study in which a change must lose nothing, each compiled once."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.model import Model
from silforge.analysis.pipeline import without_findings
from silforge.analysis.quantify.arrays import Array, known
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.study import CriterionResult, FunctionResult, Result, total
from silforge.analysis.variation.batches import Batch
from silforge.analysis.variation.cases import function_cases, holds
from silforge.analysis.variation.estimates import Estimate, Prospect, Sharpened
from silforge.analysis.variation.reach import moved_with
from silforge.analysis.variation.retiming import Compiled
from silforge.analysis.variation.substudies import KindAndId, substudies_of
from silforge.methods import sil
from silforge.study.sections.model import Study
from silforge.study.uses import hazard_names

_BEST_FIRST = (True, None, False)


class Standing(NamedTuple):
    """A watched part, worked out exactly."""

    functions: dict[str, FunctionResult]
    lost: str | None
    """The first thing that is met as designed, and is not now."""
    loads: Mapping[object, float]
    """Each figure over its limit, by a criterion's key or a function's id."""


class Outlook(NamedTuple):
    """A watched part by an estimate."""

    functions: dict[str, Prospect]
    safe: bool
    """Whether nothing is lost, under any timing."""
    loads: Mapping[object, float]


class Watch:
    """A substudy. Its criteria are judged in it, and so is each function with a goal whose hazards it holds."""

    def __init__(self, watches: "Watches", items: frozenset[KindAndId]) -> None:
        self.result, self.items, self._designed = watches.result, items, watches.criteria
        self.model = Model(watches.substudies.cut(items))
        self.study, self.structure = self.model.study, self.model.structure
        self.functions = {
            name: meets_all(each)
            for name in self.study.functions
            if ("functions", name) in items
            and ((each := self.result.functions[name]).target or each.screening)
            and self.study.hazards.keys() >= set(each.hazards)
        }
        """The verdict of each as designed."""
        records = (each.path for each in self.result.records if each.kind != "field-data")
        self._has_records = any(path[1] in getattr(self.study, str(path[0])) for path in records)
        self.can_be_estimated = Estimate.suits(self.structure) and not self._has_records
        self._compiled = Compiled(self.model)

    @cached_property
    def _criteria(self) -> dict[object, CriterionResult]:
        """Those that there is something to lose in."""
        designed = ((each.key, self._designed[each.key]) for each in self.model.designed.criteria)
        return {
            key: each
            for key, each in designed
            if each.met is not False and None not in (each.as_designed, each.tolerable)
        }

    @cached_property
    def _needs_a_plain_run(self) -> bool:
        """A batch knows no tables or records, counts no spurious trips and refuses no groups that overlap too far."""
        functions = map(self.study.functions.__getitem__, self.functions)
        overlap = any(len(groups) > 1 for groups in self.structure.groups_of.values())
        return (
            overlap
            or self._has_records
            or any(each.assessments or each.max_spurious_trips is not None for each in functions)
        )

    def _judged(self, asked: str | None) -> list[str]:
        return [name for name, met in self.functions.items() if met is not False or name == asked]

    @property
    def may_be_refuted(self) -> bool:
        """Whether only a plain run would know that the order of bypasses matters."""
        return bool(self.model.figures.timing.bypassed) and not self._needs_a_plain_run

    def standing(self, study: Study, asked: str | None, plain: bool = False) -> Standing:
        """With other durations. Raises StudyError if they make it invalid.

        Targets are searched for only if an estimate of them leaves in doubt the verdict of the function `asked` about,
        or of one that has something to lose.
        """
        if plain or self._needs_a_plain_run:
            result = without_findings(study)
            functions = {name: result.functions[name] for name in self._judged(asked)}
            ratios = {_key(each): (each.as_designed or 0.0) / (each.tolerable or 1e-200) for each in result.criteria}
            in_doubt = {_key(each) for each in result.criteria if each.met is None}
        else:
            names = self._judged(asked)
            batch, obstacles = self._batch(study, names), self.result.obstacles
            functions = {name: next(function_cases(self.result, batch, name, obstacles)) for name in names}
            ratios, in_doubt = _ratios(batch), set()
        lost = [
            each.label
            for key, each in self._criteria.items()
            if holds(ratios.get(key, 0.0)) is False or (each.met and key in in_doubt)
        ]
        lost += [
            f"the target of {name}"
            for name, each in functions.items()
            if _BEST_FIRST.index(meets_all(each)) > _BEST_FIRST.index(self.functions[name])
        ]
        return Standing(functions, next(iter(lost), None), self._loads(ratios, functions))

    def _batch(self, study: Study, names: Iterable[str]) -> Batch:
        batch = self._compiled.batch(study)
        if self.can_be_estimated and self.model.allocated:
            sharp = Sharpened(Estimate(self.result, self._compiled.batch(study, at_means=True)), batch)
            if not all(sharp.prospect(name, self.result.obstacles).is_settled for name in names):
                return batch.solved_anew()
        return batch

    def pfd(self, study: Study, function: str) -> float | None:
        """One function's exact PFD with other durations."""
        figures = InputValues(study)
        functions = FunctionNetwork(figures.structure, [function], CircuitOptions())
        return known(Evaluator(functions.network, figures).probability()[functions.pfd_roots[function], 0])

    def outlook(self, study: Study, asked: str | None) -> Outlook:
        """With other durations, if it `can_be_estimated`."""
        estimate = Estimate(self.result, self._compiled.batch(study, at_means=True))
        functions = {name: estimate.prospect(name, self.result.obstacles) for name in self._judged(asked)}
        safe = all(each.met or self.functions[name] is False for name, each in functions.items())
        safe = safe and estimate.is_steady and all(estimate.criteria[key].high <= 1 for key in self._criteria)
        at_means = {name: each.function for name, each in functions.items()}
        return Outlook(functions, safe, self._loads(_ratios(estimate.batch), at_means))

    def _loads(self, ratios: Mapping[object, float], functions: Mapping[str, FunctionResult]) -> dict[object, float]:
        loads = {key: ratios.get(key, 0.0) for key in self._criteria}
        for name, each in functions.items():
            if (target := each.target) and each.achieved.pfd:
                edge = sil.band_edges()[target.sil - 1] if target.sil else 1.0
                loads[name] = each.achieved.pfd / min(target.function_pfd or 1.0, edge)
        return loads


def _key(criterion: CriterionResult) -> object:
    return criterion.hazard, criterion.cause, criterion.dimension, criterion.name


def _ratios(batch: Batch) -> dict[object, float]:
    ratios: Array = np.nan_to_num(batch.ratios[:, 0])
    return dict(zip((each.key for each in batch.model.designed.criteria), ratios.tolist(), strict=True))


class Watches:
    """The watched parts of one study."""

    def __init__(self, result: Result) -> None:
        self.result, self.structure, self.substudies = result, result.structure, substudies_of(result)
        self.criteria = {_key(each): each for each in result.criteria}
        self._by_items: dict[frozenset[KindAndId], Watch] = {}
        self._by_start: dict[KindAndId, Watch] = {}
        self._by_tag: dict[str, dict[Watch, None]] = {}

    def _holding(self, items: Iterable[KindAndId]) -> Watch:
        """The least part with some items, and with the hazards of those that are functions."""
        starts, users = set(items), self.structure.hazards_of
        starts |= {
            ("hazards", hazard) for kind, name in starts if kind == "functions" for hazard in users.get(name, ())
        }
        if (tied := frozenset(self.substudies.tied_to(starts))) not in self._by_items:
            self._by_items[tied] = Watch(self, tied)
        return self._by_items[tied]

    def of_function(self, name: str) -> Watch:
        """Its own part. That holds every other user of the parts that may take its `proof_test`."""
        structure, study = self.structure, self.result.study
        tags = structure.tags([name]) if study.functions[name].proof_test else []
        following = [tag for tag in tags if tag not in structure.hardware and not study.part(tag).proof_test]
        return self._holding([("functions", name), *self._reached(following)])

    def of_tag(self, tag: str) -> dict[Watch, None]:
        """The parts in which other figures of a tag can lose something."""
        if tag not in self._by_tag:
            for item in (reached := list(self._reached([tag]))):
                if item not in self._by_start:
                    self._by_start[item] = self._holding([item])
            found = map(self._by_start.__getitem__, reached)
            self._by_tag[tag] = dict.fromkeys(watch for watch in found if tag in watch.study.subsystems)
        return self._by_tag[tag]

    def _reached(self, tags: Iterable[str]) -> Iterator[KindAndId]:
        """The hazards that some tags move; and the functions with goals that they move, or may put in high demand."""
        result, moved = self.result, moved_with(self.substudies, tags)
        hazards = dict.fromkeys(h for name in sorted(moved) for h in self.structure.hazards_of.get(name, ()))
        yield from (("hazards", name) for name in hazards)
        used = self.structure.reach(name for h in hazards for name in hazard_names(result.study.hazards[h]))
        for name in sorted((moved | used.keys()) & result.functions.keys()):
            each = result.functions[name]
            if (each.target or each.screening) and (name in moved or self._may_turn_high(each, hazards)):
                yield "functions", name

    def _may_turn_high(self, function: FunctionResult, hazards: Mapping[str, None]) -> bool:
        """Its demand rises by no more than all that starts in some hazards."""
        starting = [
            cause.frequency
            for name in function.hazards
            if name in hazards
            for cause in self.result.hazards[name].causes.values()
        ]
        most = total([function.demand, *starting])
        return most is None or sil.is_high_demand(most)
