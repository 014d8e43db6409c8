"""Joins scenarios into a study: causes into hazards, severities into criteria, layers into one pool."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from silforge.formats.importing.grouping import hazard_keys
from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.pool import Identifiers, Pool
from silforge.formats.importing.scenarios import Factor, Given, Layer, Scenario, Severity, folded
from silforge.methods.printing import scientific
from silforge.study.errors import KeyPath, quoted

_KINDS = {"safety": "safety", "environment": "environment", "asset": "asset", "reputation": "asset"}


@dataclass
class DraftHazard:
    """The scenarios that share a consequence, by the id of their cause."""

    scenarios: dict[str, Scenario] = field(default_factory=dict)

    @property
    def first(self) -> Scenario:
        return next(iter(self.scenarios.values()))


class StudyDraft:
    """A study mapping under construction, with the place of each of its paths."""

    def __init__(self, scenarios: Sequence[Scenario], log: ImportLog, *, summed: bool) -> None:
        """If `summed`, a limit applies to the sum of a hazard's causes; else to each cause."""
        self.summed = summed
        self.places: dict[KeyPath, str] = {(): scenarios[0].place}
        self.hazards: dict[str, DraftHazard] = {}
        self.pool = Pool((layer for scenario in scenarios for layer in scenario.layers), log)
        self._log = log
        self._segments: dict[str, dict[tuple[str, float | None], tuple[str, Given]]] = {}
        self._entries: dict[str, dict[str, Any]] = {}
        self._group(scenarios)
        for name, hazard in self.hazards.items():
            self._entries[name] = self._hazard(name, hazard)
        self.pool.note_figures()

    def data(self, title: str) -> dict[str, Any]:
        """The study as it stands."""
        subsystems: dict[str, Any] = {}
        functions: dict[str, Any] = {}
        for name, member in self.pool.members.items():
            claim = member.claims[0]
            own: dict[str, Any] = {"allocate": True} if member.allocate else {"kind": claim.kind}
            own["status"] = "planned" if member.planned else None
            own |= {} if member.allocate else dict(claim.details)
            entry = _filled({"name": claim.name if claim.name != name else None, **own, "pfd": member.pfd.value})
            (functions if member.allocate else subsystems)[name] = entry
            self.places["functions" if member.allocate else "subsystems", name] = member.pfd.place
        groups = {
            f"shared_equipment_{number}": {"members": sorted(group), "beta": 1.0}
            for number, group in enumerate(self.pool.groups, 1)
        }
        criteria = {dimension: self._criterion(dimension) for dimension in self._segments}
        parts = {"subsystems": subsystems, "functions": functions, "common_cause": groups, "hazards": self._entries}
        return _filled({"format": 1, "title": title, "criteria": criteria, **parts})

    def actions(self) -> dict[str, Any]:
        """An action for each question that the import has asked."""
        actions = {}
        for number, note in enumerate((note for note in self._log.notes() if note.is_question), 1):
            where = re.sub(r"^.*[/\\]", "", note.place)
            actions[f"import_{number}"] = {"text": note.message, "where": where, "blocking": note.kind == "to answer"}
            self.places["actions", f"import_{number}"] = note.place
        return actions

    def add_function(self, hazard: str) -> None:
        """Give every cause of a hazard a function that does not exist yet, so that its target shows the gap."""
        place = self.hazards[hazard].first.place
        name = self.pool.add(Layer("New SIF", Given(1.0, place), allocate=True), hazard, "")
        for cause in self._entries[hazard]["causes"].values():
            cause["layers"] = self.pool.in_order_of_action([*cause.get("layers", []), name])
        message = (
            "a hazard that is not shown to meet its limit gets a new SIF with a PFD of 1, whose target is the gap."
        )
        self._log.note("assumed", place, message)

    def _group(self, scenarios: Sequence[Scenario]) -> None:
        ids, cause_ids = Identifiers(), Identifiers()
        names: dict[object, str] = {}
        for scenario, key in zip(scenarios, hazard_keys(scenarios, self._log, summed=self.summed), strict=True):
            if key not in names:
                names[key] = ids.new(scenario.consequence, "hazard")
            hazard = self.hazards.setdefault(names[key], DraftHazard())
            hazard.scenarios[cause_ids.new(scenario.reference, "row")] = scenario

    def _hazard(self, name: str, hazard: DraftHazard) -> dict[str, Any]:
        first = hazard.first
        self.places["hazards", name] = first.place
        if len(hazard.scenarios) > 1:
            rule = "are summed" if self.summed else "are each held to the limit alone"
            other = "`applies_to: cause` judges each alone" if self.summed else "`applies_to: hazard` sums them"
            self._log.note("assumed", first.place, f"the causes of one consequence {rule}; {other}.")
        causes = {key: self._cause(name, key, scenario) for key, scenario in hazard.scenarios.items()}
        consequences = {key: self._segment(key, outcome, name) for key, outcome in first.outcomes.items()}
        return _filled(
            {"name": first.consequence, "description": first.node, "causes": causes, "consequences": consequences}
        )

    def _cause(self, hazard: str, name: str, scenario: Scenario) -> dict[str, Any]:
        path = ("hazards", hazard, "causes", name)
        self.places[path] = scenario.place
        self.places[*path, "frequency"] = scenario.frequency.place
        if scenario.frequency.value is None:
            what = quoted(scenario.cause) if scenario.cause else "the cause"
            self._log.note("to give", scenario.frequency.place, f"the frequency of {what} ({scenario.reference}).")
        layers, fails = self.pool.claim(scenario, hazard, name)
        return _filled(
            {
                "name": scenario.cause,
                "reference": scenario.reference,
                "description": scenario.deviation,
                "kind": "bpcs" if scenario.bpcs_is_cause else None,
                "frequency": scenario.frequency.value,
                "count": scenario.count if scenario.count > 1 else None,
                "enabling": self._factors((*path, "enabling"), scenario.enabling, ()),
                "modifiers": self._factors((*path, "modifiers"), scenario.modifiers, tuple(scenario.outcomes)),
                "layers": layers,
                "fails": fails,
                "source": "; ".join(dict.fromkeys(scenario.sources)),
                "notes": "\n".join(dict.fromkeys(scenario.notes)),
            }
        )

    def _factors(self, path: KeyPath, factors: list[Factor], dimensions: tuple[str, ...]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        repeats: Counter[str] = Counter()
        for factor in factors:
            value, place, scope = factor.probability.value, factor.probability.place, factor.dimension
            if value is None:
                self._log.note("to give", place, f"the probability of {quoted(factor.name)}.")
            if not scope and len(dimensions) > 1 and factor.is_about_people:
                scope = "safety"
                self._log.note(
                    "assumed", place, f"{quoted(factor.name)} is about people, so it counts for safety only."
                )
            elif not scope and dimensions in (("environment",), ("asset",)) and factor.is_about_people:
                message = f"{quoted(factor.name)} seems to be about people, yet lowers the risk to the {dimensions[0]}."
                self._log.note("assumed", place, f"{message} Check that it should.")
            if scope and scope not in dimensions:
                self._log.note("not used", place, f"{quoted(factor.name)}: the consequence has no {scope} severity.")
                continue
            name = factor.name
            while name in entries:
                repeats[factor.name] += 1
                name = f"{factor.name} ({repeats[factor.name] + 1})"
            entries[name] = _filled({"probability": value, "dimensions": [scope]}) if scope else value
            self.places[*path, name] = place
        return entries

    def _segment(self, dimension: str, outcome: Severity, hazard: str) -> str:
        """The name of an outcome's segment. One severity with several limits makes several segments."""
        segments = self._segments.setdefault(dimension, {})
        limit = outcome.tolerable.value
        unrated = f"Unrated {hazard}" if limit is None else f"Limit {scientific(limit)}"
        key = folded(outcome.severity or unrated), limit
        if key not in segments:
            name, taken = outcome.severity or unrated, {name for name, _ in segments.values()}
            while name in taken:
                name = f"{name} ({'?' if limit is None else scientific(limit)})"
            segments[key] = name, outcome.tolerable
            self.places["criteria", dimension, "segments", name] = outcome.tolerable.place
            if limit is None:
                first = self.hazards[hazard].first
                harm = quoted(first.consequence) if first.consequence else f"the consequence ({first.reference})"
                what = f"severity {quoted(name)}" if outcome.severity else harm
                self._log.note("to give", outcome.tolerable.place, f"the tolerable frequency of {what}.")
        return segments[key][0]

    def _criterion(self, dimension: str) -> dict[str, Any]:
        worst_first = sorted(self._segments[dimension].values(), key=lambda segment: segment[1].value or math.inf)
        return _filled(
            {
                "kind": _KINDS.get(dimension),
                "applies_to": None if self.summed else "cause",
                "segments": {name: _filled({"tolerable": limit.value}) for name, limit in worst_first},
            }
        )


def _filled(entry: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if value not in (None, "", [], {})}
