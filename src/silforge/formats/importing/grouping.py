"""Which scenarios are causes of one hazard: within a group, one consequence is one hazard."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import ANY_HARM, Given, Scenario, Severity, folded, wording
from silforge.methods.printing import figure
from silforge.study.errors import quoted

_LINKS = ("the", "an", "of", "in", "at", "and", "with", "is")


def hazard_keys(scenarios: Sequence[Scenario], log: ImportLog, *, summed: bool) -> list[object]:
    """For each scenario, what it shares with the other causes of its hazard. Their outcomes are made the same."""
    _share_limits(scenarios, log)
    if summed:
        _join_rewordings(scenarios, log)
    by_consequence: dict[tuple[object, str], list[Scenario]] = {}
    for scenario in scenarios:
        by_consequence.setdefault((scenario.group, wording(scenario.consequence)), []).append(scenario)
    named = {group for group, consequence in by_consequence if consequence}
    for (group, consequence), causes in by_consequence.items() if summed else ():
        if consequence:
            for together in _by_dimensions(causes):
                _agree_on_outcomes(together, log)
        else:
            _ask_about_unnamed(causes, log, among_named=group in named)
    return [_key(scenario, summed=summed) for scenario in scenarios]


class _Spellings:
    """Takes words for one if they differ by an inner letter that is left out, or by two that are swapped."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}
        self._slips: dict[str, str] = {}

    def first(self, word: str) -> str:
        """The spelling of a word that was seen first."""
        if word not in self._first:
            inner = range(1, len(word) - 1) if word.isalpha() and 5 < len(word) < 30 else ()
            slips = [
                word[:at] + rest + word[at + 2 :] for at in inner for rest in (word[at + 1], word[at + 1] + word[at])
            ]
            known = self._slips.get(word) or next((self._first[slip] for slip in slips if slip in self._first), word)
            self._first[word] = known
            self._slips.update(dict.fromkeys(slips, known))
        return self._first[word]


def _join_rewordings(scenarios: Sequence[Scenario], log: ImportLog) -> None:
    """ "Rupture of the drum" and "Drum ruptures" are one consequence."""
    first: dict[object, str] = {}
    spellings = _Spellings()
    for scenario in scenarios:
        words = re.findall(r"[^\W_]+(?:[-.,][^\W_]+)*|[<>]", scenario.consequence.casefold())
        bare = (re.sub(r"(?<=[a-z]{3})(ing|e?s|ed|e)$", "", word) for word in words if word not in _LINKS)
        stems = frozenset(map(spellings.first, bare))
        known = first.setdefault((scenario.group, stems), scenario.consequence)
        if stems and wording(known) != wording(scenario.consequence):
            text = f"{quoted(scenario.consequence)} is taken to be {quoted(known)}, and is summed with it."
            log.ask(scenario.place, f"{text} If they are two, word them further apart.", blocking=False)
            scenario.consequence = known


def _has_limit(scenario: Scenario) -> bool:
    return any(outcome.tolerable.value for outcome in scenario.outcomes.values())


def _key(scenario: Scenario, *, summed: bool) -> object:
    limits = frozenset((d, folded(o.severity), o.tolerable.value) for d, o in scenario.outcomes.items())
    consequence = wording(scenario.consequence) or ("" if summed and _has_limit(scenario) else id(scenario))
    return scenario.group, consequence, limits


def _share_limits(scenarios: Sequence[Scenario], log: ImportLog) -> None:
    """A severity without a tolerable frequency takes the lowest that other scenarios give it."""
    limits: dict[tuple[str, str], float] = {}
    for scenario in scenarios:
        scenario.outcomes = scenario.outcomes or {ANY_HARM: Severity("", Given(None, scenario.place))}
        for dimension, outcome in scenario.outcomes.items():
            if outcome.severity and outcome.tolerable.value is not None:
                key = dimension, folded(outcome.severity)
                limits[key] = min(limits.get(key, math.inf), outcome.tolerable.value)
    for scenario in scenarios:
        for dimension, outcome in scenario.outcomes.items():
            limit = limits.get((dimension, folded(outcome.severity)))
            if outcome.tolerable.value is None and limit is not None:
                scenario.outcomes[dimension] = replace(outcome, tolerable=Given(limit, outcome.tolerable.place))
                message = f"severity {quoted(outcome.severity)} may occur {figure(limit)}/yr, as in other rows."
                log.note("assumed", outcome.tolerable.place, message)


def _by_dimensions(causes: list[Scenario]) -> list[list[Scenario]]:
    """The causes of one consequence, parted where they harm different things. One that does not say joins them all."""
    parts: list[tuple[set[str], list[Scenario]]] = []
    for cause in causes:
        own = set(cause.outcomes)
        joined = [part for part in parts if part[0] & own or ANY_HARM in part[0] | own]
        if len(joined) == 1:
            joined[0][0].update(own)
            joined[0][1].append(cause)
            continue
        parts = [part for part in parts if not any(part is each for each in joined)]
        parts.append((own.union(*(each[0] for each in joined)), [*(c for each in joined for c in each[1]), cause]))
    return [together for _, together in parts]


def _is_rated(outcome: Severity) -> bool:
    return bool(outcome.severity) or outcome.tolerable.value is not None


def _agree_on_outcomes(causes: list[Scenario], log: ImportLog) -> None:
    """Give the causes of one hazard its lowest limit in each dimension. A severity whose limit is missing stays."""
    rated: dict[str, list[Severity]] = {}
    for cause in causes:
        for dimension, outcome in cause.outcomes.items():
            if _is_rated(outcome) or dimension != ANY_HARM:
                rated.setdefault(dimension, []).append(outcome)
    worst = {d: min(each, key=lambda o: (o.tolerable.value or math.inf, not o.severity)) for d, each in rated.items()}
    for cause in causes if worst and len(causes) > 1 else ():
        own = {dimension: outcome for dimension, outcome in cause.outcomes.items() if _is_rated(outcome)}
        unknown = {
            d: o for d, o in own.items() if not o.tolerable.value and folded(o.severity) != folded(worst[d].severity)
        }
        cause.outcomes = worst | unknown
        name = quoted(cause.consequence)
        if unknown:
            log.note(
                "assumed", cause.place, f"{name} has another severity than in other rows, so it is a hazard of its own."
            )
        elif own and any(o.tolerable.value != (own[d].tolerable.value if d in own else None) for d, o in worst.items()):
            text = (
                f"the rows of {name} give different limits. They are one hazard, which is held to the lowest of each."
            )
            log.ask(cause.place, f"{text} If they are two, word their consequences differently.", blocking=False)


def _ask_about_unnamed(causes: list[Scenario], log: ImportLog, *, among_named: bool) -> None:
    limited = [cause for cause in causes if _has_limit(cause)]
    if among_named:
        for cause in limited:
            log.ask(
                cause.place, "this row has a limit but no consequence, so it is not summed with those that have one."
            )
    elif len(limited) > 1:
        text = "the rows give no consequence, so those with the same limit are summed as one hazard."
        log.ask(limited[0].place, f"{text} If they are several, give each its consequence.", blocking=False)
