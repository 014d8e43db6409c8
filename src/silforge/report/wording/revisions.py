"""Two revisions of a study side by side, in words."""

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
from silforge.report.wording.phrases import Passage, Phrase, Sign, Tone, Words, phrase, series
from silforge.report.wording.text import heading
from silforge.report.wording.words import left_out, level_text, requirement, tone_of, verdict

MOST_LISTED = 40

_TONES: dict[str, Tone] = {"worse": "bad", "better": "good", "new": "open", "reopened": "open"}


def diff_passages(diff: Diff, everything: bool = False) -> Iterator[Passage]:
    """The verdicts, then the inputs, targets, criteria and findings that differ."""
    if diff.same:
        yield Passage(phrase("No difference: both say the same and give the same result.", tone="good"), [])
        return
    risk = _verdict("Risk", diff.tolerable, {True: "tolerable", False: "not tolerable", None: "not determined"})
    yield Passage(None, [risk, _verdict("silforge check", diff.passed, {True: "passes", False: "fails"})], indent=0)
    for title, wording in (("Inputs", False), ("Wording", True)):
        yield _section(title, [_input(change) for change in diff.inputs if change.wording == wording], everything)
    yield _section("Functions", list(map(_function, diff.functions)), everything)
    yield _section("Criteria", list(map(criterion_change, diff.criteria)), everything)
    findings = [
        phrase(f"{change.kind}: {each.severity} {each.code}: {each.message}", tone=_TONES.get(change.kind, ""))
        for change in diff.findings
        for each in [change.finding]
    ]
    yield _section("Findings", findings, everything)
    if not (diff.functions or diff.criteria or diff.findings):
        yield Passage(phrase("No target, criterion or finding changed."), [])


def _section(title: str, entries: Sequence[Phrase | Passage], everything: bool) -> Passage:
    shown = entries if everything else entries[:MOST_LISTED]
    return Passage(heading(title) if entries else None, [*shown, *left_out(len(entries) - len(shown), "change")])


def _becomes(old: Words, new: Words) -> Phrase:
    return phrase(old, " ", Sign.BECOMES, " ", new)


def _changed(old: Words, new: Words) -> Phrase:
    return phrase(new) if old == new else _becomes(old, new)


def _verdict(subject: str, change: Verdict, words: dict[bool | None, str]) -> Phrase:
    if change.old == change.new:
        return phrase(f"{subject}: {words[change.new]}, as before")
    return phrase(f"{subject}: ", _becomes(words[change.old], words[change.new]), tone=tone_of(change.new))


def _input(change: InputChange) -> Phrase:
    if change.kind in ("added", "removed"):
        value = change.new or change.old
        return phrase(f"{change.where} {change.kind}{f': {value}' if value else ''}")
    subject = f"{change.where}{' reordered' if change.kind == 'reordered' else ''}: "
    return phrase(subject, _becomes(str(change.old), str(change.new)))


def _function(change: FunctionChange) -> Passage:
    old, new = (_function_words(state) if state else {} for state in (change.old, change.new))
    if change.old and change.new:
        summary = _changed(_judged(change.old), _judged(change.new))
    else:
        summary = phrase(f"added, {_judged(change.new)}" if change.new else "removed")
    differing = [key for key in new | old if old.get(key) != new.get(key)]
    missed = ("required", "achieved") if differing and change.new and change.new.met is False else ()
    details = [
        phrase(f"{key}: ", _changed(old.get(key, "none"), new.get(key, "none")) if old and new else (old or new)[key])
        for key in new | old
        if key in differing or key in missed
    ]
    item = ("functions", change.function)
    title = phrase(f"{change.function}: ", summary, tone=_TONES.get(change.effect, ""), item=item)
    return Passage(title, details or [phrase("Its figures moved by less than is printed here.")])


def _judged(state: FunctionState) -> str:
    return verdict(state.met) if state.status or state.screening else "no target"


def _function_words(state: FunctionState) -> dict[str, Words]:
    words: dict[str, Words | None] = {
        "required": requirement(state.status, state.target_pfd, state.target_sil) if state.status else None,
        "required PFH": f"{printing.target(state.target_pfh)}/h" if state.target_pfh else None,
        "set by": state.limited_by,
        "shares": ", ".join(f"{name} {printing.target(pfd)}" for name, pfd in sorted(state.subsystems.items())),
        "assessed": state.screening,
        "demand": None if state.mode == "low" else state.mode,
        "achieved": f"PFD {printing.risk(state.pfd, state.function_pfd)}, {level_text(state.sil)}",
        "achieved PFH": f"{printing.risk(state.pfh, state.target_pfh)}/h" if state.pfh else None,
    }
    return {key: text for key, text in words.items() if text}


def target_change(name: str, old: FunctionState | None, new: FunctionState) -> Phrase:
    """A function's verdict before and after, with both levels where it is not met."""
    words = _function_words(new)
    levels = series(phrase(f"{key} ", words[key]) for key in ("required", "assessed", "achieved") if key in words)
    change = _becomes(verdict(old.met if old else None), verdict(new.met))
    why = None if new.met else phrase(" (", levels, ")")
    return phrase(f"{name}: target ", change, why, tone=tone_of(new.met), item=("functions", name))


def criterion_change(change: CriterionChange) -> Phrase:
    """One criterion before and after, such as "fire: Major: 0.02 → 5.00e-3/yr, limit 0.01, not met → met"."""
    tone = _TONES.get(change.effect, "")
    if not (new := change.new):
        was = change.old or CriterionState(None, None, None)
        figures = (
            f"{printing.risk(was.as_designed, was.tolerable)}{change.unit}, limit {printing.figure(was.tolerable)}"
        )
        return phrase(f"{change.label}: {figures}, ", _becomes(verdict(was.met), "no longer judged"), tone=tone)
    old = change.old or CriterionState(new.tolerable, 0.0, True)
    risk = phrase(_changed(*(printing.risk(state.as_designed, state.tolerable) for state in (old, new))), change.unit)
    limit = _changed(printing.figure(old.tolerable), printing.figure(new.tolerable))
    judged = phrase(_changed(verdict(old.met), verdict(new.met)), None if change.old else " (new)")
    pieces = [risk, phrase("limit ", limit, " (loosened)" * change.loosened), judged]
    return phrase(f"{change.label}: ", series(pieces, ", "), tone=tone)
