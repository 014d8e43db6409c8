"""The results of hazards: segment frequencies and the LOPA worksheet."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from silforge.analysis.quantify.arrays import Array, known
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.limits import tolerable_of
from silforge.analysis.results.study import CauseResult, CriterionResult, HazardResult, SegmentResult, all_hold, total
from silforge.methods.lopa import classical_frequency
from silforge.study.sections.model import Cause
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_names


class Frequencies:
    """The bowties at one input: as designed, or at the targets.

    A sum over causes is taken under each mean, and the worst counts. Its terms are those of that mean, so they add up.
    """

    def __init__(self, risk: Risk, inputs: Array) -> None:
        self.risk, self.bowties, self.inputs = risk, risk.bowties, inputs
        self.means = means = risk.evaluator.means(inputs)
        self.criteria: list[float] = risk.sums(means)[:, 0].tolist()
        self.criteria_by_formula: list[float] = risk.each_mean(means)[0, :, 0].tolist()
        self._worst: list[float] = risk.evaluator.worst(means)[:, 0].tolist()
        self._means: list[list[float]] = means[:, :, 0].tolist()
        self._judged = range(len(means))[risk.evaluator.judged]

    def chance(self, hazard: str, root: int) -> float:
        """The probability of one of a hazard's roots, taken alone."""
        return self._worst[self.bowties.hazards[hazard].faults.first_root + root]

    def times(self, frequency: float, hazard: str, root: int) -> float:
        """A frequency times a root's probability. What cannot happen is 0 even while the frequency is missing."""
        chance = self.chance(hazard, root)
        return frequency * chance if chance else 0.0

    def terms(self, hazard: str, ways: Sequence[tuple[float, int]], by_formula: bool = False) -> list[float]:
        """Each frequency times its root's probability, under the mean that makes their sum worst."""
        first = self.bowties.hazards[hazard].faults.first_root
        found = [
            [frequency * chance if (chance := self._means[mean][first + root]) else 0.0 for frequency, root in ways]
            for mean in ((0,) if by_formula else self._judged)
        ]
        return found[0] if len(found) == 1 else max(found, key=lambda each: sum(filter(math.isfinite, each)))

    def of_causes(self, hazard: str, by_formula: bool = False) -> list[float]:
        """How often each cause leads to a hazard."""
        causes = self.bowties.hazards[hazard].causes.items()
        return self.terms(
            hazard, [(float(self.risk.frequency(hazard, k)), each.passes) for k, each in causes], by_formula
        )

    def layers(self, hazard: str, cause: Cause) -> dict[str, float]:
        """Each layer's chance of failing, taken alone."""
        roots = self.bowties.hazards[hazard].layers
        return {layer: self.chance(hazard, roots[layer]) for layer in cause.layers}


def hazard_results(
    designed: Frequencies, built: Frequencies, target: Frequencies, criteria: Sequence[CriterionResult]
) -> dict[str, HazardResult]:
    """Every hazard, as designed, as built and at the targets."""
    study = designed.bowties.study
    limits = {name: tolerable_of(dimension) for name, dimension in study.criteria.items()}
    verdicts = _verdicts(designed.bowties, criteria)
    results = {}
    for name, hazard in study.hazards.items():
        as_designed = designed.of_causes(name)
        mitigated = zip(as_designed, target.of_causes(name), strict=True)
        causes = {
            key: _cause(name, key, designed, target, each) for key, each in zip(hazard.paths, mitigated, strict=True)
        }
        consequences: dict[str, dict[str, SegmentResult]] = {}
        for dimension in hazard.consequences:
            now, then = (_segment_sums(state, name, dimension) for state in (designed, target))
            today = now if built is designed else _segment_sums(built, name, dimension)
            consequences[dimension] = {}
            for segment, (limit, per_operation) in limits[dimension].items():
                count = study.operations(name) if per_operation else 1.0
                accidental, attack, classical, formula = now.get(segment, (0.0, 0.0, 0.0, 0.0))
                at_target = then.get(segment, (0.0, 0.0, 0.0))
                consequences[dimension][segment] = SegmentResult(
                    tolerable=None if limit is None or count is None else limit * count,
                    as_designed=known(accidental + attack),
                    as_built=known(sum(today.get(segment, ())[:2], 0.0)),
                    formula=known(formula),
                    at_target=known(at_target[0] + at_target[1]),
                    met=all_hold(verdicts.get((name, dimension, segment), ())),
                    accidental=known(accidental),
                    attack=known(attack),
                    classical=known(classical),
                    classical_at_target=known(at_target[2]),
                )
        segments = [segment.met for each in consequences.values() for segment in each.values()]
        results[name] = HazardResult(
            frequency=total(cause.mitigated for cause in causes.values()),
            frequency_as_built=known(sum(as_designed if built is designed else built.of_causes(name))),
            frequency_by_formula=known(sum(designed.of_causes(name, by_formula=True))),
            frequency_at_target=total(cause.at_target for cause in causes.values()),
            met=all_hold(segments or [None]),
            causes={key: cause for key, cause in causes.items() if key is not None},
            consequences=consequences,
        )
    return results


def _verdicts(bowties: Bowties, results: Sequence[CriterionResult]) -> dict[tuple[str, str, str], list[bool | None]]:
    verdicts = defaultdict(list)
    met = {(each.hazard, each.cause, each.dimension, each.name): each.met for each in results}
    for criterion in bowties.criteria:
        for hazard in dict.fromkeys(term.hazard for term in criterion.terms):
            rules = bowties.study.hazards[hazard].consequences[criterion.dimension]
            for segment in (segment for segment in rules if criterion.limit.weights.get(segment)):
                verdicts[hazard, criterion.dimension, segment].append(met[criterion.key])
    return verdicts


def _segment_sums(state: Frequencies, hazard: str, dimension: str) -> dict[str, tuple[float, float, float, float]]:
    """For each segment: its accidental frequency, that from attacks, and the classical and the formulas' for both."""
    bowtie = state.bowties.hazards[hazard]
    causes = bowtie.hazard.paths
    frequencies = {key: float(state.risk.frequency(hazard, key, dimension)) for key in causes}
    classical = [classical_frequency(frequencies[key], state.layers(hazard, c).values()) for key, c in causes.items()]
    attacks = [cause.kind == "attack" for cause in causes.values()]
    sums = {}
    for segment, outcome in bowtie.outcomes[dimension].items():
        ways = [(frequencies[key], bowtie.causes[key].segments[dimension][segment]) for key in causes]
        terms = state.terms(hazard, ways)
        sums[segment] = (
            sum((term for term, attack in zip(terms, attacks, strict=True) if not attack), 0.0),
            sum((term for term, attack in zip(terms, attacks, strict=True) if attack), 0.0),
            sum(state.times(each, hazard, outcome) for each in classical),
            sum(state.terms(hazard, ways, by_formula=True)),
        )
    return sums


def _cause(
    hazard: str, name: str | None, designed: Frequencies, target: Frequencies, mitigated: tuple[float, float]
) -> CauseResult:
    figures, bowtie = designed.risk.figures, designed.bowties.hazards[hazard]
    cause, roots, frequency = (
        bowtie.hazard.paths[name],
        bowtie.causes[name],
        float(designed.risk.frequency(hazard, name)),
    )
    layers, layers_at_target = designed.layers(hazard, cause), target.layers(hazard, cause)
    return CauseResult(
        frequency=known(float(figures.frequency(hazard, cause))),
        enabling=known(float(figures.enabling(cause))),
        modifiers=known(float(figures.modifiers(cause))),
        attack=cause.kind == "attack",
        layers={layer: known(chance) for layer, chance in layers.items()},
        layers_at_target={layer: known(chance) for layer, chance in layers_at_target.items()},
        intermediate=known(designed.times(frequency, hazard, roots.intermediate)),
        without_function={f: known(designed.times(frequency, hazard, root)) for f, root in roots.without.items()},
        mitigated=known(mitigated[0]),
        at_target=known(mitigated[1]),
        classical=known(classical_frequency(frequency, layers.values())),
        classical_at_target=known(classical_frequency(frequency, layers_at_target.values())),
        dimensions={each: known(float(figures.modifiers(cause, each))) for each in bowtie.hazard.consequences},
        shared=figures.kept((roots, "shared"), lambda: _shared(designed.bowties, hazard, name, cause)),
    )


def used_twice(structure: Structure, hazard: str, cause: Cause) -> tuple[list[str], list[dict[str, None]]]:
    """The tags that stand in more than one of a cause's layers, its `fails` and the mitigation; and those places."""
    mitigation = mitigation_names(structure.study.hazards[hazard])
    places = [
        structure.reach(names) for names in (cause.fails, mitigation, *([layer] for layer in cause.layers)) if names
    ]
    if sum(map(len, places)) == len(set().union(*places)):
        return [], places
    counts = Counter(name for place in places for name in place)
    return [name for name, count in counts.items() if count > 1 and name not in structure.below], places


def _shared(bowties: Bowties, hazard: str, name: str | None, cause: Cause) -> tuple[str, ...]:
    structure, faults = bowties.structure, bowties.hazards[hazard].faults
    shared, places = used_twice(structure, hazard, cause)

    def spans(names: Iterable[str]) -> bool:
        return sum(not place.keys().isdisjoint(names) for place in places) > 1

    for group in faults.groups:
        if spans(bowties.study.common_cause[group].members):
            shared.append(f"common cause {group}")
    for task in (task for place in places for task in place if task in structure.after):
        if structure.after[task] == name or spans([task, structure.after[task]]):
            shared.append(f"{task} after {structure.after[task]}")
    shared += [f"common cause {each.name}" for each, tags in faults.couplings.items() if spans(tags)]
    tested = {tag for tag in faults.names if tag in structure.hardware or tag in faults.timing.tested}
    if spans(tested) and faults.timing.timeline(faults.tops):
        shared.append("the timing of proof tests")
    return tuple(dict.fromkeys(shared))
