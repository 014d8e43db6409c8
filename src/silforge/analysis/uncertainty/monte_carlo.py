"""Monte Carlo over a study's distributions: every sample is the whole exact calculation, targets included."""

import hashlib
import math
import tempfile
from collections.abc import Callable, Hashable, Iterator
from typing import IO

import numpy as np
from numpy.typing import ArrayLike

from silforge.analysis.allocation.requirements import UNDETERMINED, given_limits, given_target, status_and_sil
from silforge.analysis.allocation.solver import Mask
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import Array, Value, known
from silforge.analysis.quantify.bowties import Criterion
from silforge.analysis.quantify.high_demand import tied_by_demands
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.results.progress import in_hundredths
from silforge.analysis.results.study import Result
from silforge.analysis.results.uncertainty import (
    Chance,
    Histogram,
    Spread,
    UncertainCriterion,
    UncertainFunction,
    UncertainHazard,
    UncertainInput,
    UncertainTarget,
    Uncertainty,
)
from silforge.analysis.variation.batches import Batch, batch_size
from silforge.analysis.variation.doubts import doubts_on
from silforge.analysis.variation.substudies import substudies_of
from silforge.methods import sampling, sil
from silforge.methods.printing import listed
from silforge.study.distributions import DEFAULT_CONFIDENCE, Distribution, distribution_of
from silforge.study.errors import dotted, refusal
from silforge.study.inputs import Input, uncertain_inputs
from silforge.study.sections.model import Study

DEFAULT_SAMPLES = 10_000
LEAST_SAMPLES, MOST_SAMPLES = 100, 10_000_000

_BINS = 40
_KEPT_IN_MEMORY = 1 << 24
"""Bytes of samples. More go to a temporary file."""
_WORKING_BYTES = 30 << 20
"""Once a block of this size has been freed, glibc keeps such memory for reuse instead of mapping it at every step."""
_LEAST_BEYOND = 10
"""A figure at a confidence rests on at least this many samples that are worse."""


def simulate(
    result: Result,
    samples: int = DEFAULT_SAMPLES,
    seed: int = 1,
    confidence: float = DEFAULT_CONFIDENCE,
    progress: Callable[[float], None] = lambda done: None,
) -> Uncertainty:
    """Sample the study of a result. `progress` is told what share is done. Raises StudyError for a bad request."""
    study = result.study
    uncertain = uncertain_inputs(study)
    if fault := _fault(bool(uncertain), samples, seed, confidence):
        valued = not uncertain and study.economics and distribution_of(study.economics.value_of_life)
        hint = " The value of a life moves no risk: silforge options uses its distribution." if valued else ""
        raise refusal(study.origin.place(()) or "silforge", fault + hint)
    np.empty(_WORKING_BYTES, dtype=np.uint8)
    run = _Run(result, samples, seed, confidence)
    try:
        with in_hundredths("Sampling") as report:
            for done in _sample_study(run, result):
                report(done)
                progress(done)
    except OSError as error:
        remedy = "Free some space in the folder for temporary files, or take fewer samples."
        raise refusal("silforge", f"the samples cannot be kept ({error.strerror}). {remedy}") from None
    inputs = tuple(_described(each, distribution, samples, seed) for each, distribution in uncertain)
    places = {(each.dimension, each.label): place for place, each in enumerate(result.criteria)}
    judged = study.hazards and all(each.consequences for each in study.hazards.values())
    judged = judged and all(each.met for each in run.criteria) and not any(each.hazards for each in result.obstacles)
    return Uncertainty(
        samples,
        seed,
        confidence,
        _chance(run.tolerable) if judged else None,
        inputs,
        tuple(sorted(run.criteria, key=lambda each: places[each.dimension, each.label])),
        {name: run.hazards[name] for name in study.hazards},
        {name: run.functions[name] for name in study.functions},
        tuple(_notes(result, run, inputs)),
    )


def _sample_study(run: "_Run", result: Result) -> Iterator[float]:
    """Each substudy in turn, and then the functions that serve several of them, or none. Yields the share done.

    Such a function needs its hazards only if their demands, taken together, may be high in some sample. One whose
    tags another function's demands restore needs that function's hazards.
    """
    study, substudies, users = result.study, substudies_of(result), result.structure.hazards_of
    whole, restored = len(study.hazards) + 1, {name for name, _ in tied_by_demands(result.structure)}
    for substudy in substudies.with_hazards():
        done, size = len(run.hazards), len(substudy.hazards)
        served = {name for name in substudy.functions if name in users and substudy.hazards.keys() >= set(users[name])}
        own = [name for name, each in substudy.functions.items() if each.allocated or name in served - restored]
        for share in run.sample(substudy, own):
            yield (done + share * size) / whole
    rest = [name for name in study.functions if name not in run.functions]
    busy = [name for name in rest if name in restored or _may_be_high(study, run, name)]
    quiet = [name for name in rest if name not in busy]
    parts = [(cut, names) for cut, names in ((substudies.around, busy), (substudies.alone, quiet)) if names]
    for done, (cut, names) in enumerate(parts):
        for share in run.sample(cut(functions=names), names):
            yield (whole - 1 + (done + share) / len(parts)) / whole


def _may_be_high(study: Study, run: "_Run", name: str) -> bool:
    return study.functions[name].mode not in (None, "low") or sil.is_high_demand(run.most_demand.get(name, 0.0))


def _fault(uncertain: bool, samples: int, seed: int, confidence: float) -> str | None:
    if not uncertain:
        example = "{distribution: lognormal, mean: 0.01, error_factor: 3}"
        return f"no figure is a distribution, so there is nothing to sample. Write one like pfd: {example}."
    if not LEAST_SAMPLES <= samples <= MOST_SAMPLES:
        return f"{samples:,} samples are out of range. Take {LEAST_SAMPLES} to {MOST_SAMPLES:,}."
    if seed < 0:
        return "the seed is negative. Take a whole number from 0 up."
    if not 0.5 <= confidence < 1:
        return "the confidence must be at least 50% and below 100%. The usual choice is 70%."
    if samples < (needed := math.ceil(round(_LEAST_BEYOND / (1 - confidence), 3))):
        return f"{samples:,} samples cannot show a confidence of {confidence * 100:.10g}%. Take {needed:,} or more."
    return None


def _stream(each: Input, seed: int) -> np.random.Generator:
    """A figure's draws follow from the seed and its place alone, so no other figure's presence changes them."""
    digest = hashlib.sha256(ascii(each.path).encode()).digest()
    return np.random.default_rng([int.from_bytes(digest[:16], "little"), seed])


def _described(each: Input, distribution: Distribution, samples: int, seed: int) -> UncertainInput:
    draws = distribution.draw(_stream(each, seed), samples)
    above = int((draws > 1).sum()) if each.is_probability else 0
    places = [sampling.covering_places(share, samples)[1] for share in (0.05, 0.95)]
    draws.partition(places)
    low, high = np.minimum(draws[places], 1.0 if each.is_probability else np.inf).tolist()
    return UncertainInput(
        dotted(each.path), each.label, each.unit, distribution.kind, distribution.point, low, high, above
    )


class _SampleStore:
    """The samples of many figures: written a batch at a time, and read back a figure at a time."""

    def __init__(self, file: IO[bytes], samples: int) -> None:
        self._file, self._samples = file, samples
        self._numbers: dict[Hashable, int] = {}

    def write(self, key: Hashable, first: int, values: ArrayLike) -> None:
        self._file.seek(8 * (self._numbers.setdefault(key, len(self._numbers)) * self._samples + first))
        self._file.write(np.asarray(values, dtype=np.float64).tobytes())

    def read(self, *key: Hashable) -> Array:
        self._file.seek(8 * self._numbers[key] * self._samples)
        return np.frombuffer(self._file.read(8 * self._samples))


class _Run:
    """What the substudies that have been sampled so far come to."""

    def __init__(self, result: Result, samples: int, seed: int, confidence: float) -> None:
        self.result, self.samples, self.seed, self.confidence = result, samples, seed, confidence
        self.tolerable = np.ones(samples, dtype=bool)
        self.criteria: list[UncertainCriterion] = []
        self.hazards: dict[str, UncertainHazard] = {}
        self.functions: dict[str, UncertainFunction] = {}
        self.most_demand: dict[str, float] = {}
        """For each function, the sum over the substudies of the highest demand in any sample."""
        self.overdrawn: dict[str, None] = {}
        self.unproven = np.zeros(samples, dtype=bool)

    def sample(self, substudy: Study, functions: list[str]) -> Iterator[float]:
        """Add a substudy's new hazards and some of its functions, yielding the share of it that is done."""
        model, most = Model(substudy), {name: 0.0 for name in substudy.functions if name not in functions}
        streams = [(each, distribution, _stream(each, self.seed)) for each, distribution in uncertain_inputs(substudy)]
        step = batch_size(model) if streams else self.samples
        with tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY) as file:
            rows = _SampleStore(file, self.samples)
            for first in range(0, self.samples, step):
                count = min(step, self.samples - first)
                figures = InputValues(substudy, _reader(streams, count), model.structure)
                self.overdrawn |= dict.fromkeys(Evaluator(model.groups, figures).overdrawn())
                batch = Batch(model, figures, count if streams else 1)
                self.tolerable[first : first + count] &= sil.within(batch.ratios, 1.0).all(axis=0)
                if model.allocated:
                    self.unproven[first : first + count] |= ~batch.allocation.proven.all(axis=0)
                most = {name: float(np.fmax.reduce(batch.demand(name), initial=value)) for name, value in most.items()}
                for key, values in _figures(batch, functions):
                    rows.write(key, first, np.broadcast_to(values, (count,)))
                yield (first + count) / self.samples
            self.most_demand |= {name: self.most_demand.get(name, 0.0) + value for name, value in most.items()}
            if self.hazards.keys().isdisjoint(substudy.hazards):
                criteria = enumerate(model.designed.criteria)
                self.criteria += [self._criterion(each, rows.read("criterion", n)) for n, each in criteria]
                self.hazards |= {name: self._hazard(name, substudy, rows) for name in substudy.hazards}
            self.functions |= {name: self._function(name, substudy, rows) for name in functions}

    def _spread(self, values: Array, lower_is_worse: bool = False) -> Spread | None:
        ordered = np.sort(values)
        if np.isnan(ordered[-1]):
            return None
        best_first = ordered[::-1] if lower_is_worse else ordered
        one, at, other = best_first[list(sampling.covering_places(self.confidence, self.samples))].tolist()
        p5, p50, p95 = (float(ordered[sampling.covering_places(share, self.samples)[1]]) for share in (0.05, 0.5, 0.95))
        zeros = int(np.searchsorted(ordered, 0.0, side="right"))
        edges, counts = sampling.log_histogram(ordered[zeros:], _BINS)
        ordered -= p50  # so that a figure which does not vary has no error at all
        mean, error = p50 + float(ordered.mean()), float(ordered.std(ddof=1)) / math.sqrt(self.samples)
        histogram = Histogram(tuple(edges), tuple(counts), zeros)
        return Spread(mean, error, p5, p50, p95, at, (min(one, other), max(one, other)), histogram)

    def _criterion(self, criterion: Criterion, values: Array) -> UncertainCriterion:
        spread, limit = self._spread(values), known(criterion.tolerable)
        in_doubt = doubts_on(criterion, self.result.study, self.result.obstacles)
        met = _chance(sil.within(values, limit)) if spread and limit is not None and not in_doubt else None
        where = criterion.label, criterion.dimension, criterion.hazard
        return UncertainCriterion(*where, criterion.limit.unit, limit, spread, met)

    def _hazard(self, name: str, substudy: Study, rows: _SampleStore) -> UncertainHazard:
        consequences = {
            dimension: {segment: self._spread(rows.read("segment", name, dimension, segment)) for segment in rules}
            for dimension, rules in substudy.hazards[name].consequences.items()
        }
        return UncertainHazard(self._spread(rows.read("hazard", name)), consequences)

    def _function(self, name: str, substudy: Study, rows: _SampleStore) -> UncertainFunction:
        within = rows.read("within", name)
        return UncertainFunction(
            self._spread(rows.read("pfd", name)),
            self._spread(rows.read("pfh", name)),
            self._target(name, rows) if substudy.functions[name].allocated else None,
            None if np.isnan(within).all() or self.result.functions[name].obstacles else _chance(within == 1),
        )

    def _target(self, name: str, rows: _SampleStore) -> UncertainTarget:
        """Each figure is the one that is enough in the chosen share of the samples, so the worst count in full."""
        places = list(sampling.covering_places(self.confidence, self.samples))
        ordered = np.sort(rows.read("target", name, "grade").astype(np.int8))
        lighter, grade, heavier = ordered[places].tolist()
        status, level = status_and_sil(grade)
        pfd, whole, pfh = (
            float(np.sort(rows.read("target", name, key))[::-1][places[1]]) if grade < UNDETERMINED else None
            for key in ("pfd", "function_pfd", "pfh")
        )
        chances = {_grade_key(each): _chance(ordered == each) for each in np.unique(ordered).tolist()}
        unknown = grade == UNDETERMINED
        spread = None if unknown else self._spread(rows.read("target", name, "pfd"), lower_is_worse=True)
        pfh, high = None if pfh == math.inf else pfh, _chance(rows.read("high", name))
        return UncertainTarget(status, pfd, whole, pfh, level, lighter == heavier, chances, high, spread)


def _reader(streams: list[tuple[Input, Distribution, np.random.Generator]], count: int) -> Callable[[float], Value]:
    """The next draws of each figure. Whatever uses a figure gets the same ones."""
    draws = {}
    for each, distribution, stream in streams:
        drawn = distribution.draw(stream, count)
        draws[id(each.value)] = np.minimum(drawn, 1.0) if each.is_probability else drawn
    return lambda value: draws.get(id(value), value)


def _figures(batch: Batch, functions: list[str]) -> Iterator[tuple[Hashable, Array | Mask]]:
    """All that is kept of some samples."""
    for number, values in enumerate(batch.criteria):
        yield ("criterion", number), values
    for name, hazard in batch.study.hazards.items():
        yield ("hazard", name), batch.frequency(name)
        for dimension, rules in hazard.consequences.items():
            for segment in rules:
                yield ("segment", name, dimension, segment), batch.frequency(name, dimension, segment)
    for name in functions:
        pfd, pfh = batch.pfd(name), batch.pfh(name)
        yield ("pfd", name), pfd
        yield ("pfh", name), pfh
        if batch.study.functions[name].allocated:
            target = batch.target(name)
            yield from ((("target", name, key), values) for key, values in target._asdict().items())
            yield ("high", name), (high := batch.high_demand(name))
            rate = np.where(high, target.pfh, np.inf)
            limit = np.where(np.isinf(rate), target.function_pfd, np.inf)
            within = _within(pfd, limit) * _within(pfh, rate) * (target.grade < sil.BEYOND_SIL_4)
            yield ("within", name), np.where(target.grade == UNDETERMINED, np.nan, within)
        else:
            yield ("within", name), _within_given(batch, name, pfd, pfh)


def _within(values: Array, limits: Value) -> Array:
    """1 or 0; NaN where a limit is set and the figure is missing."""
    return np.where(np.isinf(limits), 1.0, np.where(np.isnan(values), np.nan, sil.within(values, limits)))


def _within_given(batch: Batch, name: str, pfd: Array, pfh: Array) -> Array:
    """Against a target that the study gives, in each sample's demand mode."""

    def in_mode(mode: str) -> Array:
        if (target := given_target(batch.study, batch.study.functions[name], mode)) is None:
            return np.full(len(pfd), np.nan)
        limits = given_limits(target, mode, 2 * sil.EDGE)
        return _within(pfd, limits["pfd"]) * _within(pfh, limits["pfh"])

    return np.where(batch.high_demand(name), in_mode("high"), in_mode("low"))


def _grade_key(grade: int) -> str:
    status, level = status_and_sil(grade)
    return f"sil-{level}" if status == "required" else status


def _chance(hits: Array | Mask) -> Chance:
    count = int(np.count_nonzero(hits))
    return Chance(count / len(hits), *sampling.wilson_interval(count, len(hits)))


def _notes(result: Result, run: _Run, inputs: tuple[UncertainInput, ...]) -> Iterator[str]:
    for obstacle in result.obstacles:
        yield f"Whatever is drawn, the study does not pass: {obstacle.reason}. {obstacle.remedy}"
    if capped := [f"{each.label} ({each.above_one:,})" for each in inputs if each.above_one]:
        yield (
            f"Draws above 1 were taken as 1, of {run.samples:,} each: {listed(capped)}. That lowers the mean. "
            "A beta distribution never passes 1."
        )
    if run.overdrawn:
        yield (
            f"In some samples the common causes of {listed(list(run.overdrawn))} add up to more than the whole PFD. "
            "Their sum was taken as the PFD there. Narrow the betas."
        )
    if unproven := int(run.unproven.sum()):
        yield f"In {unproven:,} of the samples a target is safe, but may be lower than it need be."
    if unsettled := [name for name, each in run.functions.items() if each.target and not each.target.settled]:
        yield f"Sampling error could change the SIL of {listed(unsettled)}. Take more samples, or the higher SIL."
    if joint := [name for group in result.joint for name in group.functions]:
        yield (
            f"{listed(joint)} share criteria, and each sample keeps the proportions of a plain run. Each target "
            "has the confidence on its own; that they are all enough at once may be less sure."
        )
    if (rounding := result.study.settings.rounding) != "none":
        yield f"Each draw is rounded up, as settings.rounding ({rounding}) asks."
