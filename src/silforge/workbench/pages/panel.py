"""What stands beside a page, or beneath the worksheet: the verdict, each target, and the hazard under the cursor."""

from collections import Counter
from itertools import islice

from silforge.analysis.results.study import Result
from silforge.methods.printing import figure, risk
from silforge.report.drawings.bowtie import bowtie
from silforge.report.wording.criteria import by_urgency, differs, name_within
from silforge.report.wording.headline import headline
from silforge.report.wording.phrases import Phrase
from silforge.report.wording.reasons import function_verdict, is_undesigned
from silforge.report.wording.register import register_entry, required
from silforge.report.wording.targets import account, needs
from silforge.report.wording.words import counted, tone_of, verdict, worst_first
from silforge.workbench.cells import cell_text, value_at
from silforge.workbench.pages.answers import functions_of, still_to_give
from silforge.workbench.pages.blocks import go, said
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json

_MOST_CARDS, _MOST_LINES, _MOST_CAUSES = 4, 5, 3


def results_aside(sheet: PageBuilder, hazard: str = "") -> Json:
    """The headline, a card for the most urgent functions or for those of one hazard, and a count of the findings."""
    result = sheet.result
    if result is None:
        return {"headline": [], "cards": [], "more": "", "findings": 0, "steps": []}
    is_one = hazard in result.hazards
    names = (
        functions_of(result, hazard)
        if is_one
        else [n for n, each in result.functions.items() if each.target or each.screening]
    )
    if len(names) > _MOST_CARDS:
        names.sort(key=lambda name: worst_first(function_verdict(result.functions[name])))
    left, saved = len(names) - _MOST_CARDS, sheet.around.saved().result
    severities = Counter(finding.severity for finding in result.findings if not finding.waived)
    return {
        "headline": [] if is_one else [sheet.words(each) for each in headline(result)],
        "cards": [_card(sheet, result, name, saved) for name in names[:_MOST_CARDS]],
        "more": f"and {counted(left, 'more function')}" if left > 0 else "",
        "findings": severities.total(),
        "severities": ", ".join(counted(count, severity) for severity, count in severities.items()),
        "steps": list(still_to_give(sheet, hazard))[:_MOST_LINES],
        "scenario": _scenario(sheet, result, hazard) if is_one else None,
    }


def _card(sheet: PageBuilder, result: Result, name: str, saved: Result | None) -> Json:
    function, entry = result.functions[name], register_entry(result, name)
    before = required(saved.functions[name]) if saved and name in saved.functions else entry.required
    asked = needs(function, with_level=bool(function.screening))
    waiting = entry.met is None and is_undesigned(function)
    return {
        "id": name,
        "name": entry.title,
        "level": entry.required.level if entry.required else "",
        "needs": f"by its target alone, it {asked.text}" if asked and function.screening else asked.text,
        "achieved": "" if waiting else entry.achieved.in_line.text,
        "why": "" if entry.met or waiting else sheet.words(entry.conclusion)["text"],
        "saved": "" if before == entry.required else before.in_line.text if before else "no target",
        "verdict": entry.achieved.level if waiting else entry.verdict.text,
        "tone": entry.verdict.tone,
        "details": [each.text for each in islice(account(result, name), 1) if isinstance(each, Phrase)],
    }


def _scenario(sheet: PageBuilder, result: Result, hazard: str) -> Json:
    causes, cause = list(result.hazards[hazard].causes), sheet.selection.picks.get("cause", "")
    lines = [
        said(
            f"{name_within(each, hazard)}: {risk(each.as_designed, each.tolerable)}{each.unit} "
            f"against a limit of {figure(each.tolerable)}, {verdict(each.met)}"
        )
        | {"tone": tone_of(each.met)}
        for each in by_urgency(sheet.criteria[hazard])[:_MOST_LINES]
        if each.met is not None
    ]
    lines += [said(f"In doubt: {each.reason}.", tone="open") for each in result.obstacles if hazard in each.hazards][
        :_MOST_LINES
    ]
    if (
        (found := result.hazards[hazard].causes.get(cause))
        and found.shared
        and differs(found.mitigated, found.classical)
    ):
        title = sheet.called("hazards", hazard, "causes", cause)
        lines.append(
            said(
                f"{title}: its layers are tied by {', '.join(found.shared)}. "
                f"Plain multiplication would give {figure(found.classical)}/yr."
            )
        )
    for key in sheet.open_actions.get(("hazards", hazard), ())[:_MOST_LINES]:
        lines.append(
            said(f"{key}: {cell_text(value_at(sheet.data, ('actions', key, 'text')), ())}", go("actions", key))
        )
    first = max(0, min(causes.index(cause) - 1 if cause in causes else 0, len(causes) - _MOST_CAUSES))
    drawn = causes[first:][:_MOST_CAUSES] if len(causes) > _MOST_CAUSES else None
    return {"title": sheet.called("hazards", hazard), "lines": lines, "bowtie": bowtie(result, hazard, drawn)}
