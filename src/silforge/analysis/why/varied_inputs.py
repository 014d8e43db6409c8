"""The inputs that a sensitivity analysis varies, and batches of a study with one of them varied in each case."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import Array
from silforge.analysis.quantify.bowties import Criterion
from silforge.analysis.quantify.limits import limits_of
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.results.records import FieldRecord
from silforge.analysis.variation.batches import Batch, batch_size
from silforge.analysis.variation.coincidences import tests_meet
from silforge.analysis.variation.retiming import Compiled, RetimedValues
from silforge.methods import spar_h
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.checks.hardware import HIGHEST_RATE
from silforge.study.errors import KeyPath
from silforge.study.inputs import COVERAGES, DURATIONS, LIFETIMES, RESPONSES, Input, inputs_of, like, with_values
from silforge.study.sections.hardware import channel_values
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

InputRoute = Literal["read", "limit", "retime", "rebuild"]
"""How a value gets into a batch: through `InputValues.read` or a criterion's limit. Otherwise each case is a batch of
its own: on the same diagrams with other times, or on a model of its own."""

_READ = {
    "pfd",
    "channel_pfd",
    "fails",
    "pfh",
    "frequency",
    "opportunities",
    "enabling",
    "probability",
    "beta",
    "beta_d",
    "demand",
    *COVERAGES,
}
_LIMITS = {"tolerable", "individual_risk", "pll", "far", "fn_limit", "ratio", "restitution_time"}
_REBUILT = {"severity", "fatalities", "lethality", "headcount", "exposed_hours", "operations"}
_ONLY_OBSTRUCT = {*RESPONSES, "useful_life", "max_spurious_trips"}
"""No figure follows from these."""
_TESTS = ("partial_stroke", "proof_test", "overhaul")
_LONGEST_H = 50 * HOURS_PER_YEAR
FURTHEST = 3.0
"""In decades, up and down."""
_GRAINS = 12
"""Where its days matter, an interval moves in twelfths: any other value shares no short cycle with the other tests."""


@dataclass(frozen=True, eq=False)
class VariedInput:
    """An input, the range in which it is valid, and where in the study another value of it goes."""

    input: Input
    route: InputRoute
    lowest: float
    highest: float
    slot: KeyPath
    scale: float = 1.0
    """The slot takes the value times this."""
    grain: float = 0.0
    """If above 0, only whole multiples of it are tried."""
    obstructs: bool = False
    """Whether another value can raise or lift an obstacle."""
    needs_plain_runs: bool = False
    """Whether it can do so through the risk: as a record from the field, and the order of bypasses, do."""

    @property
    def is_batched(self) -> bool:
        """Whether many of its values can be worked out at once."""
        return self.route in ("read", "limit")

    def nearest(self, value: float) -> float:
        """The nearest value that may be tried."""
        return min(max(round(value / self.grain) * self.grain if self.grain else value, self.lowest), self.highest)

    def shifted(self, decades: float) -> float:
        """The value so many decades up. A coverage rises as what it misses falls."""
        value = self.input.value
        moved = round(1 - (1 - value) / 10**decades, 14) if self.input.key in COVERAGES else value * 10**decades
        return self.nearest(moved)


class Variation(NamedTuple):
    """One case: the study with one input at another value."""

    varied: VariedInput
    value: float


class VariedStudy:
    """A study with the inputs that can be varied. Its `study` is a copy in which each has a figure of its own."""

    def __init__(self, study: Study, function: str | None = None, records: Sequence[FieldRecord] = ()) -> None:
        """`function` is the one whose verdict is watched, if any is. `records` may be those of a larger study."""
        self.function = function
        self._records = [
            each for each in records if each.kind != "field-data" and each.path[1] in getattr(study, str(each.path[0]))
        ]
        limits = study.functions[function] if function else None
        self._trips = bool(limits and limits.max_spurious_trips is not None)
        self._responses = bool(limits and limits.process_safety_time)
        self._ages = any(each.key == "useful_life" for each in inputs_of(study))
        self._structure = Structure(study)
        self._timed = not timing_of(self._structure).is_constant
        self._ranges = _duration_ranges(self._structure)
        inputs = [*filter(None, (self._varied(study, each) for each in inputs_of(study))), *_derived_inputs(study)]
        self.inputs = [varied for varied in inputs if varied.shifted(-1) < varied.shifted(1)]
        self._figures = {
            varied.slot: like(varied.input.value, varied.input.value * varied.scale) for varied in reversed(inputs)
        }
        self.study = with_values(study, self._figures)
        self.inputs = [each for each in self.inputs if each.slot[0] != "criteria" or self._moves_a_limit(each)]
        self.model = Model(self.study)
        self.compiled = Compiled(self.model)

    def _moves_a_limit(self, varied: VariedInput) -> bool:
        studies = [
            self.study,
            *(self.changed(Variation(varied, varied.shifted(step))) for step in (-FURTHEST, FURTHEST)),
        ]
        given, *others = (limits_of(each.criteria[str(varied.slot[1])]) for each in studies)
        return any(each != given for each in others)

    def _varied(self, study: Study, each: Input) -> VariedInput | None:
        key, section = each.key, each.path[0]
        route: InputRoute
        grain, lowest, highest = 0.0, 0.0, 1.0 if each.is_probability else math.inf
        if section == "functions" and each.path[2] in ("target", "cost"):
            return None
        if key.startswith("lambda_"):
            route, highest = "read", HIGHEST_RATE
        elif key in _ONLY_OBSTRUCT:
            route, highest = "read", _LONGEST_H if key in DURATIONS else math.inf
        elif key in _READ or ((section, key) == ("functions", "proof_test") and not self._timed):
            route = "read"
        elif key in DURATIONS:
            route = "retime"
            longest = HOURS_PER_YEAR / 2 if key == "bypass_per_year" else _LONGEST_H
            lowest, highest = self._ranges.get(id(each.value), (0.0, longest))
            if key == "mission_time" or (key in _TESTS and self._days_matter(each)):
                grain = each.value / _GRAINS
                lowest, highest = max(lowest, grain), min(highest, each.value * _GRAINS)
        elif key in _LIMITS or key in _REBUILT:
            route = "limit" if key in _LIMITS else "rebuild"
        else:
            return None
        return self._with_obstacles(
            VariedInput(each, route, min(lowest, each.value), max(highest, each.value), each.path, grain=grain)
        )

    def _with_obstacles(self, varied: VariedInput) -> VariedInput | None:
        each = varied.input
        recorded = each.key not in _ONLY_OBSTRUCT and any(_is_tested_by(record, each) for record in self._records)
        plain = recorded or each.key == "bypass_per_test"
        if plain or self._obstructs(each):
            return replace(varied, obstructs=True, needs_plain_runs=plain)
        return None if each.key in _ONLY_OBSTRUCT else varied

    def _obstructs(self, each: Input) -> bool:
        if each.key in RESPONSES:
            return self._responses
        sets_trips = each.path[0] in ("subsystems", "devices") or each.key in ("max_spurious_trips", "mission_time")
        return (self._trips and sets_trips) or (self._ages and each.key in LIFETIMES)

    def _days_matter(self, interval: Input) -> bool:
        structure, study = self._structure, self._structure.study
        if study.settings.hardware_model == "time-dependent":
            return True
        tags = [tag for tag, tested in timing_of(structure).tested.items() if tested.item == interval.path[1]]
        for tag in structure.hardware:
            channels = channel_values(study.subsystems[tag], study.devices)
            tags += [tag] * any(given.get(interval.key) is interval.value for given in channels)
        return tests_meet(structure, tags)

    def changed(self, variation: Variation) -> Study:
        """The study of one variation."""
        varied, value = variation
        return with_values(self.study, {varied.slot: like(self._figures[varied.slot], value * varied.scale)})

    def batches(self, variations: Sequence[Variation]) -> Iterator[tuple[list[int], Batch]]:
        """The variations in batches, each batch with the places of its cases among them."""
        together = [place for place, each in enumerate(variations) if each.varied.is_batched]
        step = batch_size(self.model)
        for first in range(0, len(together), step):
            places = together[first : first + step]
            yield places, self._batch([variations[place] for place in places])
        for place, each in enumerate(variations):
            if each.varied.route == "retime":
                yield [place], self.compiled.batch(self.changed(each))
            elif each.varied.route == "rebuild":
                model = Model(self.changed(each))
                yield [place], Batch(model, RetimedValues(model.study, structure=model.structure), 1)

    def _batch(self, variations: Sequence[Variation]) -> Batch:
        columns: dict[int, Array] = {}
        studies: dict[int, Study] = {}
        for case, (varied, value) in enumerate(variations):
            if varied.route == "read":
                figure = self._figures[varied.slot]
                if id(figure) not in columns:
                    columns[id(figure)] = np.full(len(variations), float(figure))
                columns[id(figure)][case] = value * varied.scale
            else:
                studies[case] = self.changed(variations[case])
        limits = {
            case: {(name, x.name, x.segment): x.limit for name, each in study.criteria.items() for x in limits_of(each)}
            for case, study in studies.items()
        }

        def limit(criterion: Criterion) -> Array:
            values, given = np.full(len(variations), criterion.tolerable), criterion.limit
            for case, changed in limits.items() if given.limit else ():
                values[case] *= (changed[criterion.dimension, given.name, given.segment] or 0) / (given.limit or 1)
            return values

        figures = RetimedValues(self.study, lambda value: columns.get(id(value), value), self.model.structure)
        return Batch(self.model, figures, len(variations), limit if limits else None)


def _is_tested_by(record: FieldRecord, each: Input) -> bool:
    """Whether a record could refute another value; or, if it refutes already, give another verdict at its rate."""
    if record.kind == "demands":
        return record.refuted or each.key in ("frequency", "opportunities", "demand")
    return record.refuted or (
        each.key in ("lambda_du", "lambda_d", "lambda_total") and each.path[:2] == record.path[:2]
    )


def _derived_inputs(study: Study) -> Iterator[VariedInput]:
    """What is varied through another figure: the probabilities of human tasks and fault trees, and counts of items."""

    def derived(path: KeyPath, label: str, value: float, slot: str, scale: float = 1.0) -> VariedInput:
        return VariedInput(Input(path, str(path[-1]), label, value), "read", 0.0, 1.0, (*path[:-1], slot), scale)

    for name, subsystem in study.subsystems.items():
        if subsystem.human:
            error = spar_h.task_error(subsystem.human.steps)
            yield derived(("subsystems", name, "human"), f"{name} human error", error, "pfd")
        elif subsystem.tree:
            yield derived(("subsystems", name, "tree"), f"{name} fault tree", study.origin.tree_pfds[name], "pfd")
    for name, hazard in study.hazards.items():
        for key, cause in hazard.causes.items():
            if cause.human and cause.opportunities:
                error, path = spar_h.task_error(cause.human.steps), ("hazards", name, "causes", key, "human")
                yield derived(path, f"{name} {key} human error", error, "opportunities", cause.opportunities / error)
            slot = "opportunities" if cause.human else "frequency"
            if "count" in cause.model_fields_set and (frequency := getattr(cause, slot)):
                count = Input(("hazards", name, "causes", key, "count"), "count", f"{name} {key} count", cause.count)
                yield VariedInput(count, "read", 1, math.inf, (*count.path[:-1], slot), frequency / cause.count, 1)


def _duration_ranges(structure: Structure) -> dict[int, tuple[float, float]]:
    """By the identity of each duration, the range in which it makes sense beside the others.

    Partial tests, proof tests and overhauls stay in order, and bypasses take no more than half of the time.
    """
    study, ranges = structure.study, dict[int, tuple[float, float]]()

    def narrow(duration: float, shortest: float, longest: float) -> None:
        lowest, highest = ranges.get(id(duration), (0.0, _LONGEST_H))
        ranges[id(duration)] = max(lowest, shortest), min(highest, longest)

    for name, subsystem in study.subsystems.items():
        channels = [
            each for tag in structure.tags([name]) for each in channel_values(study.subsystems[tag], study.devices)
        ]
        bypasses = list(filter(None, [subsystem.bypass_per_test, *(each.get("bypass_per_test") for each in channels)]))
        room = 2 * max(subsystem.voting.n, len(channels))
        for given in channels:
            chain = [0.0, *(given[key] for key in _TESTS if key in given), _LONGEST_H]
            for shorter, interval, longer in zip(chain, chain[1:], chain[2:], strict=False):
                narrow(interval, shorter, longer)
            for bypass in bypasses if "proof_test" in given else ():
                narrow(bypass, 0.0, given["proof_test"] / room)
                narrow(given["proof_test"], bypass * room, _LONGEST_H)
    return ranges
