"""Works out each scenario with the exact analysis, and compares the results that the file has stored."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from silforge.analysis.pipeline import without_findings
from silforge.formats.importing.draft import StudyDraft
from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Scenario, Stored
from silforge.methods.printing import figure
from silforge.methods.sil import required_sil, within
from silforge.study.building import build_study
from silforge.study.document import Document
from silforge.study.errors import quoted

_WHAT = {
    "unmitigated": "unmitigated frequency",
    "intermediate": "frequency without the SIF",
    "mitigated": "mitigated frequency",
    "required-pfd": "required PFD",
    "required-rrf": "required RRF",
    "required-sil": "required SIL",
    "required-credits": "gap in credits",
    "verdict": "verdict",
}
_FREQUENCIES = ("unmitigated", "intermediate", "mitigated")


class ScenarioFrequencies(NamedTuple):
    """Per year: with and without the functions whose targets are sought, as designed and as built."""

    mitigated: float | None
    intermediate: float | None
    mitigated_as_built: float | None
    intermediate_as_built: float | None


Rows = dict[tuple[str, str], ScenarioFrequencies]
"""By the id of the cause, and the dimension."""


def row_frequencies(draft: StudyDraft) -> Rows:
    """Each scenario's own frequencies, from a study in which it is a hazard of its own."""
    data = draft.data("")
    functions = data.get("functions", {})
    hazards: dict[str, Any] = {}
    bare: dict[str, str] = {}
    for hazard in data["hazards"].values():
        for name, cause in hazard["causes"].items():
            hazards[name] = hazard | {"causes": {name: cause}}
            others = [layer for layer in cause.get("layers", ()) if layer not in functions]
            bare[name] = name if others == cause.get("layers", []) else f"{name} without"
            hazards[bare[name]] = hazard | {"causes": {name: cause | {"layers": others}}}
    fixed = {name: function | {"allocate": False} for name, function in functions.items()}
    study = build_study(Document(data | {"hazards": hazards, "functions": fixed}, places=draft.places))
    results = without_findings(study).hazards
    rows = {}
    for name, without in bare.items():
        for dimension, segment in hazards[name]["consequences"].items():
            one, other = (results[each].consequences[dimension][segment] for each in (name, without))
            rows[name, dimension] = ScenarioFrequencies(
                one.as_designed, other.as_designed, one.as_built, other.as_built
            )
    return rows


def is_met(draft: StudyDraft, hazard: str, rows: Rows) -> bool:
    """Whether a hazard is known to meet all its limits."""
    scenarios = draft.hazards[hazard].scenarios
    for dimension, outcome in draft.hazards[hazard].first.outcomes.items():
        each = [rows[name, dimension].mitigated for name in scenarios]
        for value in [_total(each)] if draft.summed else each:
            if value is None or outcome.tolerable.value is None or not within(value, outcome.tolerable.value):
                return False
    return True


@dataclass
class _Comparison:
    """A stored result, and our figures in its terms."""

    stored: Stored
    whose: str
    direct: list[float] = field(default_factory=list)
    """What it most plainly stands for, in each dimension and hazard that it could be of."""
    others: list[float] = field(default_factory=list)
    """What else it could stand for: the whole hazard, the plant as built, or a step on the way."""


def compare(draft: StudyDraft, rows: Rows, log: ImportLog) -> None:
    """Note each stored result that is none of ours, and ask where ours is the lower beyond the file's rounding."""
    comparisons: dict[object, _Comparison] = {}
    for hazard in draft.hazards.values():
        sharing: dict[object, dict[str, Stored]] = {}
        for name, scenario in hazard.scenarios.items():
            for stored in scenario.stored:
                sharing.setdefault((stored.place, stored.kind, stored.dimension, stored.value), {})[name] = stored
            _suggest_pfd(draft, scenario, log)
        outcomes = hazard.first.outcomes if sharing else {}
        totals = {d: _sums(hazard.scenarios, dict.fromkeys(hazard.scenarios, 1.0), rows, d) for d in outcomes}
        for key, by_cause in sharing.items():
            name, stored = next(iter(by_cause.items()))
            whose = "the hazard" if stored.of_hazard or len(by_cause) > 1 else hazard.scenarios[name].reference
            comparison = comparisons.setdefault(key, _Comparison(stored, whose))
            for dimension in (d for d in outcomes if stored.dimension in ("", d)):
                own = _sums(hazard.scenarios, {cause: each.omits for cause, each in by_cause.items()}, rows, dimension)
                levels = [totals[dimension]] if stored.of_hazard else [own, totals[dimension]]
                _gather(comparison, levels, outcomes[dimension].tolerable.value)
    asked: dict[str, str] = {}
    for comparison in comparisons.values():
        _report(comparison, asked, log)


def _sums(
    scenarios: dict[str, Scenario], omits: dict[str, float], rows: Rows, dimension: str
) -> dict[str, float | None]:
    """Each kind of frequency, summed over the causes in `omits`."""
    each = [rows[name, dimension] for name in omits]
    sums = dict(zip(ScenarioFrequencies._fields, map(_total, zip(*each, strict=True)), strict=True))
    steps = [row.mitigated and row.mitigated / factor for row, factor in zip(each, omits.values(), strict=True)]
    bare = [(rate := scenarios[name].frequency.value) and rate * scenarios[name].count for name in omits]
    return sums | {"step": _total(steps), "unmitigated": _total(bare)}


def _gather(comparison: _Comparison, levels: Sequence[dict[str, float | None]], limit: float | None) -> None:
    kind = comparison.stored.kind
    if kind in ("unmitigated", "verdict"):  # all that can be told is whether any figure of ours comes up to it
        whole = levels[-1]["unmitigated" if kind == "unmitigated" else "intermediate_as_built"]
        comparison.direct += _in_terms(kind, [whole], limit)
        return
    has_sif_figure = levels[0]["mitigated"] is not None
    plain = "mitigated" if kind == "mitigated" and has_sif_figure else "intermediate"
    comparison.direct += _in_terms(kind, [levels[0][plain]], limit)
    names = [plain, f"{plain}_as_built", "step", *(() if kind in _FREQUENCIES else ("mitigated", "mitigated_as_built"))]
    comparison.others += _in_terms(kind, [level[name] for level in levels for name in names], limit)


def _in_terms(kind: str, frequencies: Iterable[float | None], limit: float | None) -> Iterator[float]:
    """Our frequencies in the terms of a stored result. A verdict is 1 for met."""
    for frequency in dict.fromkeys(frequencies):
        if frequency is not None and kind in _FREQUENCIES:
            yield frequency
        elif frequency and limit:
            rrf = max(frequency / limit, 1.0)
            if kind == "required-sil":
                yield required_sil(1 / rrf)
            elif kind == "verdict":
                yield float(frequency < limit * (1 - 1e-9))
            else:
                yield {"required-pfd": 1 / rrf, "required-credits": math.log10(rrf)}.get(kind, rrf)
            if kind == "required-sil" and 1 + 1e-9 < rrf < 10:  # many sheets give any gap at least SIL 1
                yield 1


def _report(comparison: _Comparison, asked: dict[str, str], log: ImportLog) -> None:
    stored, kind = comparison.stored, comparison.stored.kind
    if not comparison.direct:
        log.note("not used", stored.place, f"the stored {_WHAT[kind]} cannot be checked while a figure is missing.")
        return
    # A target that asks for nothing can be written in many ways: an RRF of 0.1, a gap of -2.
    theirs = min(stored.value, 1.0) if kind == "required-pfd" else stored.value
    theirs = max(theirs, {"required-rrf": 1.0, "required-credits": 0.0}.get(kind, theirs))
    sign = -1 if kind in ("required-pfd", "verdict") else 1
    ours, candidates = max(comparison.direct, key=lambda value: sign * value), comparison.direct + comparison.others
    is_lower = sign * ours < sign * theirs
    if any(_agrees(theirs, value) for value in candidates) or (kind in ("unmitigated", "verdict") and not is_lower):
        return
    show = "{:.3g}".format if kind in ("required-sil", "required-credits") else figure
    figures = 'is "not met"; ours is "met"' if kind == "verdict" else f"is {show(stored.value)}; ours is {show(ours)}"
    message = f"the file's {_WHAT[kind]} for {comparison.whose} {figures}."
    log.note("differs", stored.place, message + ("" if is_lower else " The file is the more optimistic."))
    if is_lower and not any(_rounds_to(theirs, value, kind) for value in candidates):
        remedy = "Ours is the more optimistic, so something in the file may not have been read. Find what it is."
        log.ask(stored.place, asked.setdefault(kind, f"{message} {remedy}"))


def _suggest_pfd(draft: StudyDraft, scenario: Scenario, log: ImportLog) -> None:
    """Where one layer alone lacks its PFD, say which the row's own arithmetic has used. It is not taken."""
    lacking = [layer for layer in scenario.layers if layer.pfd.value is None and not layer.allocate]
    stored = [each for each in scenario.stored if each.kind == "intermediate"]
    if len(lacking) != 1 or len(stored) != 1 or not draft.pool.lacks_pfd(lacking[0]):
        return
    others = [layer.pfd for layer in scenario.layers if layer is not lacking[0] and not layer.allocate]
    factors = [factor.probability for factor in (*scenario.enabling, *scenario.modifiers)]
    rest = math.prod(given.value or 0.0 for given in (scenario.frequency, *factors, *others)) * scenario.count
    if stored[0].value < rest:
        name, pfd = lacking[0].name, f"{stored[0].value / rest:.3g}"
        message = f"the row's stored result implies a PFD of {pfd} for {quoted(name)}. If that is right, write"
        log.note("to give", lacking[0].pfd.place, f"{message} {quoted(f'{name} ({pfd})')}.")


def _total(values: Sequence[float | None]) -> float | None:
    return None if None in values else math.fsum(value or 0.0 for value in values)


def _agrees(theirs: float, ours: float) -> bool:
    """Equal, or equal once ours is rounded to two or three figures."""
    return any(
        math.isclose(theirs, v, rel_tol=1e-3, abs_tol=0) for v in (ours, float(f"{ours:.1e}"), float(f"{ours:.2e}"))
    )


def _rounds_to(theirs: float, ours: float, kind: str) -> bool:
    """Whether ours gives theirs when it is rounded to as many figures, or up to a whole RRF or credit."""
    if kind in ("required-sil", "verdict"):
        return False
    digits = len(f"{theirs:.5e}".partition("e")[0].rstrip("0").replace(".", ""))
    rounded = (float(f"{ours * nudge:.{max(digits, 1) - 1}e}") for nudge in (1 - 1e-9, 1 + 1e-9))
    is_whole = kind in ("required-rrf", "required-credits") and theirs == math.ceil(ours - 1e-9)
    return is_whole or any(math.isclose(theirs, each, rel_tol=1e-5) for each in rounded)
