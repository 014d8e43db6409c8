"""The findings that a change leaves as they were, so that their rules need not look at the whole study again."""

from dataclasses import replace
from typing import Any

from silforge.analysis.findings.catalogue import RULES
from silforge.analysis.findings.rules import Raised
from silforge.analysis.results.study import Result
from silforge.study.differences import Differences
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

_BY_ITEM = (
    "bpcs-cause-rate",
    "bpcs-layers",
    "credited-twice",
    "demand-outruns-tests",
    "demand-takes-a-channel",
    "formula-out-of-range",
    "human-dependence",
    "no-source",
    "point-estimate",
    "same-device-in-layers",
    "small-modifiers",
    "unknown-kind",
    "unlikely-rate",
    "unlikely-times",
    "unscoped-modifier",
)
"""Slow rules that look at one item at a time, and report each case, or the first of a kind and how many there are.

If one says the same of the changed part as it did, it says the same of the whole. Any other rule is applied anew.
"""
_BY_SILENT_ITEM = ("bpcs-credit", "test-cycle-cut", "weak-layer")
"""The same, but their findings do not show which case came first. They are kept if the part had and has none."""


def kept_findings(
    previous: Result, result: Result, differences: Differences, parts: tuple[Study, Study]
) -> dict[str, list[Raised]]:
    """By their codes, what some rules raised before and would raise again. `parts` hold all that differs."""
    if differences.keys & {"source", "waivers"}:
        return {}
    before, after = map(_within, (previous, result), parts)
    kept: dict[str, list[Raised]] = {}
    for rule in (rule for rule in RULES if rule.code in (*_BY_ITEM, *_BY_SILENT_ITEM)):
        raised = list(rule.check(before))
        if raised == list(rule.check(after)) and (rule.code in _BY_ITEM or not raised):
            kept[rule.code] = []
    for each in (each for each in previous.findings if each.code in kept):
        kept[each.code].append(Raised(each.path, each.message, each.remedy, each.root_cause))
    return kept


def _within(result: Result, part: Study) -> Result:
    """A result as far as it speaks of a part of its study."""

    def only(results: dict[str, Any], names: dict[str, Any]) -> dict[str, Any]:
        return {name: results[name] for name in names if name in results}

    verification = result.verification
    return replace(
        result,
        study=part,
        functions=only(result.functions, part.functions),
        hazards=only(result.hazards, part.hazards),
        verification=replace(
            verification,
            subsystems=only(verification.subsystems, part.subsystems),
            functions=only(verification.functions, part.functions),
            groups=only(verification.groups, part.subsystems),
        ),
        workings={"structure": Structure(part)},
    )
