"""What stands beside every page: the verdict, each target, and the errors to mend."""

import re
from collections import Counter

from silforge.analysis.results.study import Result
from silforge.report.wording.headline import headline
from silforge.report.wording.phrases import Phrase
from silforge.report.wording.reasons import function_verdict, is_undesigned
from silforge.report.wording.register import register_entry, required
from silforge.report.wording.targets import account, needs
from silforge.report.wording.words import counted, worst_first
from silforge.study.errors import Problem
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json
from silforge.workbench.pages.tabs import page_of

_MOST_CARDS = 12
_STEPS = {
    "criteria": "Say how often each harm may occur",
    "subsystems": "List the layers and parts, with their PFDs",
    "functions": "Add the safety function, and ask for its target",
    "hazards": "Name the hazard and where it ends",
}


def results_aside(sheet: PageBuilder) -> Json:
    """The headline, a card for each function that has something to meet, and a count of the findings."""
    result = sheet.result
    if result is None:
        return {"headline": [], "cards": [], "more": "", "findings": 0, "steps": _steps(sheet)}
    names = [name for name, function in result.functions.items() if function.target or function.screening]
    if len(names) > 3:
        names.sort(key=lambda name: worst_first(function_verdict(result.functions[name])))
    left = len(names) - _MOST_CARDS
    severities = Counter(finding.severity for finding in result.findings if not finding.waived)
    return {
        "headline": [{"text": each.text, "tone": each.tone} for each in headline(result)],
        "cards": [_card(result, name, sheet.saved.result) for name in names[:_MOST_CARDS]],
        "more": f"and {counted(left, 'more function')}" if left > 0 else "",
        "findings": severities.total(),
        "severities": ", ".join(counted(count, severity) for severity, count in severities.items()),
        "steps": _steps(sheet),
    }


def _card(result: Result, name: str, saved: Result | None) -> Json:
    function, entry = result.functions[name], register_entry(result, name)
    before = required(saved.functions[name]) if saved and name in saved.functions else entry.required
    asked = needs(function, with_level=bool(function.screening))
    waiting = entry.met is None and is_undesigned(function)
    return {
        "id": name,
        "name": entry.title,
        "level": entry.required.level if entry.required else "",
        "needs": f"by its target alone, it {asked.text}" if asked and function.screening else asked.text,
        "achieved": entry.achieved.in_line.text,
        "why": "" if entry.met else entry.conclusion.text,
        "saved": "" if before == entry.required else before.in_line.text if before else "no target",
        "verdict": entry.achieved.level if waiting else entry.verdict.text,
        "tone": entry.verdict.tone,
        "details": [each.text for each in account(result, name) if isinstance(each, Phrase)],
    }


def _steps(sheet: PageBuilder) -> list[Json]:
    """What a newcomer does next, until the study gives a target or a verdict."""
    result = sheet.result
    if result and (
        result.tolerable is not None
        or any(f.screening or (f.target and f.target.pfd) or f.achieved.pfh for f in result.functions.values())
    ):
        return []
    steps = [{"page": page, "text": text, "done": bool(sheet.ids(page))} for page, text in _STEPS.items()]
    steps[0]["done"] = any(sheet.ids("criteria", name, "segments") for name in sheet.ids("criteria"))
    hazards = sheet.ids("hazards")
    caused = any({"causes", "frequency"} & {*sheet.ids("hazards", name)} for name in hazards)
    return [*steps, {"page": "lopa", "text": "Give its causes and their layers", "done": caused}]


def problem_entry(problem: Problem, name: str, readable: bool) -> Json:
    """An error, with the page and the line at which to mend it."""
    line = re.fullmatch(rf"{re.escape(name)}:([0-9]+)", problem.place)
    return {
        "message": problem.brief or problem.message,
        "where": (" › ".join(map(str, problem.path)) or f"line {line[1]}") if line else problem.place,
        "path": problem.path,
        "page": page_of(problem.path) if readable else "text",
        "line": int(line[1]) if line else None,
    }
