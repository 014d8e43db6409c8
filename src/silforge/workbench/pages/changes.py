"""What the unsaved edits do to the results, against the study as it is saved."""

from collections.abc import Iterator

from silforge.analysis.results.revisions import Diff, FunctionState
from silforge.analysis.revisions.comparison import diff
from silforge.methods.printing import figure, risk
from silforge.report.wording.words import level_text, requirement, tone_of, verdict
from silforge.workbench.pages.blocks import button, go, listing, note, remark, said, toolbar
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json
from silforge.workbench.places import place_words

_MOST_ROWS = 100


def changes(sheet: PageBuilder) -> Iterator[Json]:
    """The what-if: keep it, or go back."""
    saved = sheet.around.saved()
    if saved.text == sheet.draft.text:
        yield note("This is the saved study. Change any cell to try a what-if; its effects are listed here.")
        return
    yield toolbar(
        "decision",
        remark("These edits are not saved." if saved.text else "The study is not saved yet."),
        button("Keep and save", {"act": "save"}, look="primary"),
        button("Back to the saved study", {"act": "revert"}, look="plain") if saved.text else None,
    )
    if saved.result and sheet.draft.result:
        yield from _compared(sheet, diff(saved.result, sheet.draft.result))
    elif saved.text:
        yield note(
            f"Results can be compared once the {'saved' if sheet.draft.result else 'edited'} study has no errors."
        )


def _compared(sheet: PageBuilder, found: Diff) -> Iterator[Json]:
    def table(title: str, heads: tuple[str, ...], rows: list[list[Json | str]], empty: str) -> Json:
        more = f": the first {_MOST_ROWS} of {len(rows):,}" * (len(rows) > _MOST_ROWS)
        return listing(title + more, heads, rows[:_MOST_ROWS], empty=empty)

    inputs: list[list[Json | str]] = [
        [
            said(place_words(sheet.data, each.path), None if each.kind == "removed" else go(*each.path)),
            each.old or "",
            each.new or each.kind,
        ]
        for each in found.inputs
    ]
    yield table("What you changed", ("What", "Saved", "Now"), inputs, "Only comments or the layout differ.")
    functions: list[list[Json | str]] = [
        [said(each.function, go("functions", each.function)), *_state(each.old), *_state(each.new)]
        for each in found.functions
    ]
    yield table(
        "What it does to the functions",
        ("Function", "Saved", "", "Now", ""),
        functions,
        "No target or verdict changes.",
    )
    criteria: list[list[Json | str]] = [
        [
            each.label,
            *(
                said(
                    f"{risk(s.as_designed, s.tolerable)}{each.unit}, {verdict(s.met)}",
                    note=f"TMEL {figure(s.tolerable)}",
                )
                | {"tone": tone_of(s.met)}
                if s
                else said("")
                for s in (each.old, each.new)
            ),
        ]
        for each in found.criteria
    ]
    yield table("What it does to the risk", ("Limit", "Saved", "Now"), criteria, "No frequency changes.")
    raised: list[list[Json | str]] = [
        [each.kind, each.finding.severity, each.finding.message] for each in found.findings
    ]
    yield table("What it does to the findings", ("", "", "Finding"), raised, "No finding comes or goes.")


def _state(state: FunctionState | None) -> list[Json]:
    if state is None:
        return [said(""), said("")]
    asked = requirement(state.status, state.target_pfd, state.target_sil).text if state.status else state.screening
    achieved = (
        "" if state.pfd is None else f"achieves PFD {risk(state.pfd, state.function_pfd)}, {level_text(state.sil)}"
    )
    tag = {"text": verdict(state.met), "tone": tone_of(state.met), "tag": True} if asked else said("")
    return [said(f"requires {asked}" if asked else "no target", note=achieved), tag]
