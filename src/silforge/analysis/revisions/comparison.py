"""What a revision changed, and what that did to each target, criterion, verdict and finding."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.results.revisions import (
    CriterionChange,
    CriterionState,
    Diff,
    Effect,
    FindingChange,
    FunctionChange,
    FunctionState,
    Verdict,
)
from silforge.analysis.results.study import CriterionResult, Finding, FunctionResult, Result
from silforge.analysis.revisions.inputs import input_changes
from silforge.methods.sil import on_edge, within

_FIGURE = re.compile(r"(?<![\w.\-])[0-9][0-9.,]*(?:e[+-]?[0-9]+)?")


def diff(old: Result, new: Result) -> Diff:
    """Compare the results of two revisions of a study."""
    inputs = tuple(input_changes(old.study, new.study))
    functions, criteria = function_changes(old, new), criterion_changes(old, new)
    # A finding may name whichever item comes first, so a mere change of order can reword it.
    findings = tuple(finding_changes(old.findings, new.findings)) if inputs else ()
    verdicts = Verdict(old.tolerable, new.tolerable), Verdict(old.passed, new.passed)
    return Diff(not (inputs or functions or criteria or findings), *verdicts, inputs, functions, criteria, findings)


def function_changes(old: Result, new: Result) -> tuple[FunctionChange, ...]:
    """The functions that differ."""
    before, after = ({name: function_state(f) for name, f in result.functions.items()} for result in (old, new))
    changes = [
        FunctionChange(name, before.get(name), after.get(name), _effect(before.get(name), after.get(name)))
        for name in after | before
        if not _alike(before.get(name), after.get(name))
    ]
    return tuple(sorted(changes, key=_worse_first))


def function_state(function: FunctionResult) -> FunctionState:
    """What a comparison needs of a function's result."""
    target, achieved, screening = function.target, function.achieved, function.screening
    return FunctionState(
        status=target.status if target else None,
        target_pfd=target.pfd if target else None,
        function_pfd=target.function_pfd if target else None,
        target_pfh=target.pfh if target else None,
        target_sil=target.sil if target else None,
        limited_by=target.limited_by if target else None,
        subsystems=target.subsystems if target else {},
        screening=screening.label if screening else None,
        mode=function.mode,
        pfd=achieved.pfd,
        pfh=achieved.pfh,
        sil=achieved.sil,
        met=meets_all(function),
    )


def criterion_changes(old: Result, new: Result) -> tuple[CriterionChange, ...]:
    """The criteria that differ."""
    before, after = ({(c.dimension, c.label): c for c in result.criteria} for result in (old, new))
    changes = []
    for key, criterion in (after | before).items():
        was, now = _criterion_state(before.get(key)), _criterion_state(after.get(key))
        if not _alike(was, now):
            limits = [state.tolerable if state and state.tolerable else math.nan for state in (was, now)]
            loosened = limits[1] > limits[0] and not on_edge(*limits)
            changes.append(CriterionChange(key[1], key[0], criterion.unit, was, now, _effect(was, now), loosened))
    return tuple(sorted(changes, key=_worse_first))


def does_harm(criteria: Sequence[CriterionChange], functions: Sequence[FunctionChange]) -> bool:
    """Whether a change loses a verdict, or moves further from a limit or a target that was already missed."""
    missed = [(c.old.as_designed, c.new.as_designed) for c in criteria if c.old and c.new and c.new.met is False]
    missed += [
        (f.old.pfd, f.new.pfd) if f.new.mode == "low" or f.new.pfh is None else (f.old.pfh, f.new.pfh)
        for f in functions
        if f.old and f.new and f.new.met is False
    ]
    further = any(old is not None and new is not None and not within(new, old) for old, new in missed)
    return further or any(change.effect == "worse" for changes in (criteria, functions) for change in changes)


def _criterion_state(criterion: CriterionResult | None) -> CriterionState | None:
    return CriterionState(criterion.tolerable, criterion.as_designed, criterion.met) if criterion else None


def _effect(old: FunctionState | CriterionState | None, new: FunctionState | CriterionState | None) -> Effect:
    before, after = ([False, None, True].index(state.met if state else True) for state in (old, new))
    return "worse" if after < before else "better" if after > before else "same"


def _worse_first(change: FunctionChange | CriterionChange) -> int:
    return ("worse", "better", "same").index(change.effect)


def _alike(old: Any, new: Any) -> bool:
    """Equal but for rounding noise."""
    if isinstance(old, FunctionState | CriterionState) and isinstance(new, FunctionState | CriterionState):
        old, new = vars(old), vars(new)
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(_alike(value, new[key]) for key, value in old.items())
    return on_edge(old, new) if isinstance(old, float) and isinstance(new, float) else bool(old == new)


def finding_changes(old: Iterable[Finding], new: Iterable[Finding]) -> Iterator[FindingChange]:
    """A finding stays the same one while its code, its item and its words do, whatever its figures."""
    waiting: dict[tuple[Any, ...], list[Finding]] = defaultdict(list)
    for finding in old:
        waiting[_identity(finding)].append(finding)
    for finding in new:
        if not (earlier := waiting[_identity(finding)]):
            yield FindingChange("new", finding)
        elif (earlier.pop(0).waived is None) != (finding.waived is None):
            yield FindingChange("reopened" if finding.waived is None else "waived", finding)
    yield from (FindingChange("gone", finding) for findings in waiting.values() for finding in findings)


def _identity(finding: Finding) -> tuple[Any, ...]:
    """The order of the words is left out, as it follows that of the study's items."""
    words = re.findall(r"\w+", _FIGURE.sub("", finding.message))
    return finding.code, None if finding.path[:1] == ("waivers",) else finding.where, frozenset(words)
