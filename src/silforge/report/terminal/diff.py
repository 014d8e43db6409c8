"""Two revisions of a study side by side, as text."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.revisions import (
    CriterionChange,
    CriterionState,
    Diff,
    FunctionChange,
    FunctionState,
    InputChange,
    Verdict,
)
from silforge.methods import printing
from silforge.report.wording.text import Line, Tone, counted, level_text, requirement, tone_of, verdict

MOST_LISTED = 40

_TONES: dict[str, Tone] = {"worse": "bad", "better": "good", "new": "open", "reopened": "open"}


def diff_lines(diff: Diff, everything: bool = False) -> Iterator[Line]:
    """The verdicts, then the inputs, targets, criteria and findings that differ."""
    if diff.same:
        yield Line("No difference: both say the same and give the same result.", "good")
        return
    yield _verdict_line("Risk", diff.tolerable, {True: "tolerable", False: "not tolerable", None: "not determined"})
    yield _verdict_line("silforge check", diff.passed, {True: "passes", False: "fails"})
    for heading, wording in (("Inputs", False), ("Wording", True)):
        inputs = [Line(f"  {_input(change)}") for change in diff.inputs if change.wording == wording]
        yield from _section(heading, [[line] for line in inputs], everything)
    yield from _section("Functions", [list(_function(change)) for change in diff.functions], everything)
    criteria = [[Line(f"  {criterion_text(change)}", _TONES.get(change.effect, ""))] for change in diff.criteria]
    yield from _section("Criteria", criteria, everything)
    findings = [
        [Line(f"  {change.kind}: {each.severity} {each.code}: {each.message}", _TONES.get(change.kind, ""))]
        for change in diff.findings
        for each in [change.finding]
    ]
    yield from _section("Findings", findings, everything)
    if not (diff.functions or diff.criteria or diff.findings):
        yield from (Line(""), Line("No target, criterion or finding changed."))


def _section(heading: str, entries: Sequence[Sequence[Line]], everything: bool) -> Iterator[Line]:
    if entries:
        yield from (Line(""), Line(heading, "heading"))
    shown = entries if everything else entries[:MOST_LISTED]
    yield from (line for entry in shown for line in entry)
    if len(shown) < len(entries):
        yield Line(f"  ... and {counted(len(entries) - len(shown), 'more change')}; --all lists them.")


def _verdict_line(subject: str, change: Verdict, words: dict[bool | None, str]) -> Line:
    if change.old == change.new:
        return Line(f"{subject}: {words[change.new]}, as before")
    return Line(f"{subject}: {words[change.old]} -> {words[change.new]}", tone_of(change.new))


def _input(change: InputChange) -> str:
    if change.kind in ("added", "removed"):
        value = change.new or change.old
        return f"{change.where} {change.kind}{f': {value}' if value else ''}"
    return f"{change.where}{' reordered' if change.kind == 'reordered' else ''}: {change.old} -> {change.new}"


def _arrow(old: str, new: str) -> str:
    return new if old == new else f"{old} -> {new}"


def _function(change: FunctionChange) -> Iterator[Line]:
    old, new = (_function_words(state) if state else {} for state in (change.old, change.new))
    if change.old and change.new:
        summary = _arrow(_judged(change.old), _judged(change.new))
    else:
        summary = f"added, {_judged(change.new)}" if change.new else "removed"
    yield Line(f"  {change.function}: {summary}", _TONES.get(change.effect, ""))
    differing = [key for key in new | old if old.get(key) != new.get(key)]
    for key in differing:
        text = _arrow(old.get(key, "none"), new.get(key, "none")) if old and new else (old or new)[key]
        yield Line(f"    {key}: {text}")
    if not differing:
        yield Line("    Its figures moved by less than is printed here.")


def _judged(state: FunctionState) -> str:
    return verdict(state.met) if state.status or state.screening else "no target"


def _function_words(state: FunctionState) -> dict[str, str]:
    words = {
        "target": state.status and requirement(state.status, state.target_pfd, state.target_sil),
        "target PFH": state.target_pfh and f"{printing.target(state.target_pfh)}/h",
        "set by": state.limited_by,
        "shares": ", ".join(f"{name} {printing.target(pfd)}" for name, pfd in sorted(state.subsystems.items())),
        "assessed": state.screening,
        "demand": state.mode != "low" and state.mode,
        "achieves": f"PFD {printing.risk(state.pfd, state.function_pfd)}, {level_text(state.sil)}",
        "achieved PFH": state.pfh and f"{printing.risk(state.pfh, state.target_pfh)}/h",
    }
    return {key: text for key, text in words.items() if text}


def criterion_text(change: CriterionChange) -> str:
    """One criterion before and after, such as "fire: Major: 2.00e-2 -> 5.00e-3/yr, limit 1.00e-2, not met -> met"."""
    if not (new := change.new):
        was = change.old or CriterionState(None, None, None)
        risk, limit = printing.risk(was.as_designed, was.tolerable), printing.figure(was.tolerable)
        return f"{change.label}: {risk}{change.unit}, limit {limit}, {verdict(was.met)} -> no longer judged"
    old = change.old or CriterionState(new.tolerable, 0.0, True)
    risk = _arrow(*(printing.risk(state.as_designed, state.tolerable) for state in (old, new)))
    limit = _arrow(printing.figure(old.tolerable), printing.figure(new.tolerable))
    judged = _arrow(verdict(old.met), verdict(new.met))
    note = "" if change.old else " (new)"
    return f"{change.label}: {risk}{change.unit}, limit {limit}{' (loosened)' * change.loosened}, {judged}{note}"
