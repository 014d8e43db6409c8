"""The hazards of a study on the engine, and their criteria as weighted sums of the roots' probabilities."""

import math
from collections.abc import Hashable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from silforge.analysis.quantify.arrays import Array, Rows, samples_of, stack
from silforge.analysis.quantify.circuits import FaultModel
from silforge.analysis.quantify.courses import Columns
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.limits import Limit, limits_of
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.analysis.quantify.situations import Situation
from silforge.engine import TRUE
from silforge.study.circuits import outcomes
from silforge.study.errors import KeyPath
from silforge.study.sections.model import Cause, cause_path
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names


@dataclass(eq=False)
class CauseRoots:
    """The roots that follow one cause, by their numbers within the hazard's fault model."""

    passes: int
    """Every layer fails."""
    segments: dict[str, dict[str, int]]
    """By dimension and segment: every layer fails, and the outcome is that segment."""
    demands: dict[str, int] = field(default_factory=dict)
    """By function: the layers before the first that uses it all fail."""
    without: dict[str, int] = field(default_factory=dict)
    """By function with a target: every other layer fails."""
    intermediate: int = 0
    """Every layer without a target fails."""


class Bowtie:
    """One hazard's fault model and roots. Without `worksheet` it has only the roots that its criteria need."""

    def __init__(
        self,
        structure: Structure,
        name: str,
        options: CircuitOptions,
        worksheet: bool,
        built: dict[Hashable, FaultModel] | None = None,
    ) -> None:
        """Hazards with the same layers, and causes that fail the same things, share one of the `built` fault models."""
        self.name, self.hazard = name, structure.study.hazards[name]
        names, built = tuple(dict.fromkeys(hazard_names(self.hazard))), {} if built is None else built
        alike = (
            names,
            frozenset(
                (tuple(each.fails), each.kind == "attack") if each.fails else None
                for each in self.hazard.causes.values()
            ),
            name if any(each.defeats for each in self.hazard.causes.values()) else None,  # the chances are its own
        )
        if alike not in built:
            built[alike] = FaultModel(structure, names, options)
        self.faults = faults = built[alike]
        rules = tuple((dimension, *each.items()) for dimension, each in self.hazard.consequences.items())
        self.causes: dict[str | None, CauseRoots] = {}
        for key, cause in self.hazard.paths.items():
            way = cause.layers, rules, *((name, key) if cause.fails or structure.after else ())
            if way not in faults.followed:
                faults.followed[way] = self._follow(key, cause, worksheet)
            self.causes[key] = faults.followed[way]
        self.layers: dict[str, int] = {}
        """Each layer fails, taken alone."""
        self.outcomes: dict[str, dict[str, int]] = {}
        """Each segment's rule decides, taken alone."""
        if worksheet:
            situation = faults.situation()
            layers = (layer for cause in self.hazard.causes.values() for layer in cause.layers)
            self.layers = {layer: faults.add(situation.fails(layer)) for layer in layers}
            self.outcomes = self._segments(situation, TRUE, TRUE)

    def _segments(self, situation: Situation, passes: int, given: int) -> dict[str, dict[str, int]]:
        faults, circuit = self.faults, self.faults.circuit
        return {
            dimension: {
                segment: faults.add(circuit.all_of([passes, gate]), given)
                for segment, gate in outcomes(circuit, rules, situation.works)[0].items()
            }
            for dimension, rules in self.hazard.consequences.items()
        }

    def _follow(self, name: str | None, cause: Cause, worksheet: bool) -> CauseRoots:
        faults, all_of, functions = self.faults, self.faults.circuit.all_of, self.faults.study.functions
        situation, given = faults.following(name, cause)
        fails = {layer: situation.fails(layer) for layer in cause.layers}
        passes = all_of(fails.values())
        roots = CauseRoots(faults.add(passes, given), self._segments(situation, passes, given))
        if not worksheet:
            return roots
        targeted = [
            name for name in fails if name in functions and (functions[name].allocated or functions[name].target)
        ]
        for function in targeted:
            roots.without[function] = faults.add(all_of(g for layer, g in fails.items() if layer != function), given)
        roots.intermediate = faults.add(all_of(g for layer, g in fails.items() if layer not in targeted), given)
        for position, layer in enumerate(cause.layers):
            for used in faults.structure.reach([layer]) if layer in functions else ():
                if used in functions and used not in roots.demands:
                    roots.demands[used] = faults.add(all_of(fails[name] for name in cause.layers[:position]), given)
        return roots


class CauseTerm(NamedTuple):
    """One cause's way to one segment: its frequency and modifiers, times a root's probability, times a weight."""

    hazard: str
    cause: str | None
    root: int
    weight: float


@dataclass(frozen=True)
class Criterion:
    """A limit where it applies: to one cause, one hazard, or the whole study (`hazard` is then None)."""

    dimension: str
    limit: Limit
    hazard: str | None
    cause: str | None
    tolerable: float
    """Per year; NaN where it is missing."""
    terms: tuple[CauseTerm, ...]

    @property
    def label(self) -> str:
        """Its name for people, such as "fire: Catastrophic"."""
        where = "all hazards" if self.hazard is None else self.hazard
        return f"{where}{'' if self.cause is None else f', cause {self.cause}'}: {self.limit.name}"

    @property
    def key(self) -> tuple[str | None, str | None, str, str]:
        """What tells it from the others, in any bowties of a study."""
        return self.hazard, self.cause, self.dimension, self.limit.name

    @property
    def path(self) -> KeyPath:
        """The item of the study to which it applies."""
        return ("criteria", self.dimension) if self.hazard is None else cause_path(self.hazard, self.cause)


class Bowties:
    """Some or all hazards of a study in one network. A criterion that nothing can lead to is left out."""

    def __init__(
        self,
        structure: Structure,
        options: CircuitOptions,
        *,
        hazards: Iterable[str] | None = None,
        worksheet: bool = False,
        columns: Columns | None = None,
    ) -> None:
        self.structure, self.study, self.options = structure, structure.study, options
        names = self.study.hazards if hazards is None else hazards
        built: dict[Hashable, FaultModel] = {}
        self.hazards = {name: Bowtie(structure, name, options, worksheet, built) for name in names}
        self.network = Network(list(built.values()), columns)
        self.criteria = list(self._criteria())

    def _criteria(self) -> Iterator[Criterion]:
        limits = {name: limits_of(dimension) for name, dimension in self.study.criteria.items()}
        gathered: dict[tuple[str | None, str | None, str, int], list[CauseTerm]] = {}
        for hazard, bowtie in self.hazards.items():
            for cause, roots in bowtie.causes.items():
                for dimension, segments in roots.segments.items():
                    rows = {segment: bowtie.faults.first_root + root for segment, root in segments.items()}
                    rows = {segment: root for segment, root in rows.items() if not self.network.is_false(root)}
                    for number, limit in enumerate(limits[dimension]):
                        terms = [
                            CauseTerm(hazard, cause, r, limit.weights[s])
                            for s, r in rows.items()
                            if limit.weights.get(s)
                        ]
                        if terms:
                            where = {"study": (None, None), "hazard": (hazard, None), "cause": (hazard, cause)}
                            gathered.setdefault((*where[limit.applies_to], dimension, number), []).extend(terms)
        for (within, one_cause, dimension, number), terms in gathered.items():
            limit = limits[dimension][number]
            count = self.study.operations(within) if limit.per_operation else 1.0
            tolerable = math.nan if limit.limit is None or count is None else limit.limit * count
            yield Criterion(dimension, limit, within, one_cause, tolerable, tuple(terms))

    def support(self, criterion: Criterion) -> list[int]:
        """The rows of the events on which a criterion depends."""
        return list(dict.fromkeys(row for term in criterion.terms for row in self.network.support(term.root)))


class Risk:
    """Bowties with figures: the value of each criterion, for any input of the network."""

    def __init__(self, bowties: Bowties, figures: InputValues) -> None:
        self.bowties, self.figures = bowties, figures
        self.evaluator = Evaluator(bowties.network, figures)
        criteria = bowties.criteria
        self.tolerable = np.array([criterion.tolerable for criterion in criteria]).reshape(-1, 1)
        self.term_roots = np.array([term.root for criterion in criteria for term in criterion.terms], dtype=np.intp)
        self.term_factors = stack(
            [self.frequency(t.hazard, t.cause, c.dimension) * t.weight for c in criteria for t in c.terms]
        )
        self.first_terms = np.cumsum([0, *(len(criterion.terms) for criterion in criteria)])

    def frequency(self, hazard: str, cause: str | None, dimension: str | None = None) -> float | Array:
        """A cause's frequency times its enabling conditions and its modifiers for a dimension."""
        return self.figures.reaching(hazard, cause, dimension)

    def narrowed(self, columns: Rows) -> "Risk":
        """The criteria of some samples alone."""
        part = copy(self)
        part.evaluator = self.evaluator.narrowed(columns)
        part.tolerable, part.term_factors = (samples_of(each, columns) for each in (self.tolerable, self.term_factors))
        return part

    def each_mean(self, means: Array) -> Array:
        """Each criterion's means, of shape (means, criteria, samples), from those of the roots."""
        terms = self.term_factors * means[:, self.term_roots]
        return terms if terms.shape[1] == len(self.tolerable) else np.add.reduceat(terms, self.first_terms[:-1], axis=1)

    def sums(self, means: Array) -> Array:
        """Each criterion's value, of shape (criteria, samples): the worst of its means."""
        return self.evaluator.worst(self.each_mean(means))

    def values(self, inputs: Array | None = None) -> Array:
        """Each criterion's value; as designed if no input is given."""
        return self.sums(self.evaluator.means(inputs))

    def root_weights(self, criterion: int) -> Array:
        """The weight of each root in one criterion, for the first sample."""
        terms = slice(*self.first_terms[criterion : criterion + 2])
        weights = np.bincount(self.term_roots[terms], self.term_factors[terms, 0], self.bowties.network.roots)
        return weights.astype(float)

    def missing(self, criterion: Criterion, inputs: Array) -> list[KeyPath]:
        """The figures without which a criterion cannot be judged."""
        paths: list[KeyPath] = []
        if math.isnan(criterion.tolerable):
            segments = ("segments", criterion.limit.segment, "tolerable") if criterion.limit.segment else ("segments",)
            paths.append(("criteria", criterion.dimension, *segments))
        for term in criterion.terms:
            paths += self._missing_in_cause(term, criterion.dimension)
        for row in (row for row in self.bowties.support(criterion) if math.isnan(inputs[row, 0])):
            paths += [(*self.bowties.study.path_of(each), "pfd") for each in self._without_pfd(row)]
        return list(dict.fromkeys(paths))

    def _missing_in_cause(self, term: CauseTerm, dimension: str) -> Iterator[KeyPath]:
        study = self.bowties.study
        cause, path = study.hazards[term.hazard].paths[term.cause], cause_path(term.hazard, term.cause)
        if cause.frequency is None and cause.opportunities is None:
            yield (*path, "opportunities" if cause.human else "frequency")
        yield from ((*path, "enabling", name) for name, value in cause.enabling.items() if value is None)
        for name, modifier in cause.modifiers.items():
            if modifier.probability is None and dimension in (modifier.dimensions or study.criteria):
                yield (*path, "modifiers", name)

    def _without_pfd(self, row: int) -> list[str]:
        """The parts for want of whose PFD an event has no figure."""
        structure, (kind, name, *_) = self.bowties.structure, self.bowties.network.events[row]
        if kind == "vote":
            tags = [tag for each in structure.couplings.all if each.name == name for tag in each.tags]
        else:
            tags = structure.tags([name]) if kind == "own" and name in structure.study.subsystems else []
        if not (lacking := self._lacking(tags)):
            lacking = self._lacking(structure.tags(sorted(structure.couplings.tied(tags))))
        return lacking or [name] * (kind == "own")

    def _lacking(self, tags: Iterable[str]) -> list[str]:
        return [tag for tag in tags if np.isnan(self.figures.pfd(tag)).any()]
