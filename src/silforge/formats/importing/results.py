"""Works out each scenario with the exact analysis, and compares the results that the file has stored."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from silforge.analysis.pipeline import analyse
from silforge.formats.importing.draft import StudyDraft
from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Scenario, Stored
from silforge.methods.printing import figure
from silforge.methods.sil import required_sil, within
from silforge.study.building import build_study
from silforge.study.document import Document
from silforge.study.errors import quoted

_WHAT = {
    "intermediate": "frequency without the SIF",
    "mitigated": "mitigated frequency",
    "required-pfd": "required PFD",
    "required-rrf": "required RRF",
    "required-sil": "required SIL",
    "required-credits": "gap in credits",
}


@dataclass(frozen=True)
class ScenarioFrequencies:
    """Per year, with and without the functions whose targets are sought."""

    mitigated: float | None
    intermediate: float | None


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
    result = analyse(build_study(Document(data | {"hazards": hazards, "functions": fixed}, places=draft.places)))

    def frequency(name: str, dimension: str) -> float | None:
        segment = hazards[name]["consequences"][dimension]
        return result.hazards[name].consequences[dimension][segment].as_designed

    return {
        (name, dimension): ScenarioFrequencies(frequency(name, dimension), frequency(without, dimension))
        for name, without in bare.items()
        for dimension in hazards[name]["consequences"]
    }


def is_met(draft: StudyDraft, hazard: str, rows: Rows) -> bool:
    """Whether a hazard is known to meet all its limits."""
    scenarios = draft.hazards[hazard].scenarios
    for dimension, outcome in draft.hazards[hazard].first.outcomes.items():
        each = [rows[name, dimension].mitigated for name in scenarios]
        for value in [_total(each)] if draft.summed else each:
            if value is None or outcome.tolerable.value is None or not within(value, outcome.tolerable.value):
                return False
    return True


def compare(draft: StudyDraft, rows: Rows, log: ImportLog) -> None:
    """Note each stored result that is neither ours for its row nor ours for the row's whole hazard."""
    for hazard in draft.hazards.values():
        totals = {}
        for dimension in hazard.first.outcomes:
            each = [rows[name, dimension] for name in hazard.scenarios]
            totals[dimension] = ScenarioFrequencies(
                _total([r.mitigated for r in each]), _total([r.intermediate for r in each])
            )
        for name, scenario in hazard.scenarios.items():
            for stored in scenario.stored:
                dimensions = [d for d in scenario.outcomes if stored.dimension in ("", d)]
                limits = [scenario.outcomes[dimension].tolerable.value for dimension in dimensions]
                levels = ([totals[d] for d in dimensions], [rows[name, d] for d in dimensions])
                ours = [
                    value
                    for level in (levels[:1] if stored.of_hazard else levels[::-1])
                    for frequencies, limit in zip(level, limits, strict=True)
                    for value in _as_stored(stored, frequencies, limit)
                ]
                _note(stored, scenario, ours, log)
            _suggest_pfd(draft, scenario, log)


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


def _total(values: list[float | None]) -> float | None:
    return None if None in values else math.fsum(value or 0.0 for value in values)


def _as_stored(stored: Stored, ours: ScenarioFrequencies, limit: float | None) -> Iterator[float]:
    """Our figure in the stored one's terms. A stored target may be the whole, or what the SIF leaves to be found."""
    frequencies = {"intermediate": [ours.intermediate], "mitigated": [ours.mitigated]}
    for frequency in frequencies.get(stored.kind, [ours.intermediate, ours.mitigated]):
        if frequency is not None and stored.kind in frequencies:
            yield frequency
        elif frequency and limit:
            rrf = max(frequency / limit, 1.0)
            in_terms = {
                "required-pfd": 1 / rrf,
                "required-sil": required_sil(1 / rrf),
                "required-credits": math.log10(rrf),
            }
            yield in_terms.get(stored.kind, rrf)


def _note(stored: Stored, scenario: Scenario, ours: list[float], log: ImportLog) -> None:
    what = _WHAT[stored.kind]
    if not ours:
        log.note("not used", stored.place, f"the stored {what} cannot be checked while a figure is missing.")
        return
    # A target that asks for nothing can be written in many ways: an RRF of 0.1, a gap of -2.
    floors = {"required-rrf": 1.0, "required-credits": 0.0}
    theirs = min(stored.value, 1.0) if stored.kind == "required-pfd" else stored.value
    theirs = max(theirs, floors.get(stored.kind, theirs))
    if not any(_agrees(theirs, value) for value in ours):
        show = "{:.3g}".format if stored.kind in ("required-sil", "required-credits") else figure
        flatters = theirs > ours[0] if stored.kind == "required-pfd" else theirs < ours[0]
        whose = "the hazard" if stored.of_hazard else scenario.reference
        message = f"the file's {what} for {whose} is {show(stored.value)}; ours is {show(ours[0])}."
        log.note("differs", stored.place, message + (" The file is the more optimistic." if flatters else ""))


def _agrees(theirs: float, ours: float) -> bool:
    """Equal, or equal once ours is rounded to two or three figures."""
    return any(
        math.isclose(theirs, v, rel_tol=1e-3, abs_tol=0) for v in (ours, float(f"{ours:.1e}"), float(f"{ours:.2e}"))
    )
