"""The panel that follows every edit: the verdict, each target, and the errors to mend."""

import itertools
import re
from collections import Counter

from silforge.analysis.results.study import Result
from silforge.report.terminal import summary as terminal
from silforge.report.terminal.functions import function_lines, function_verdict
from silforge.report.wording.text import counted, requirement, tone_of, verdict, worst_first
from silforge.study.errors import Problem, dotted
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


def panel(sheet: PageBuilder) -> Json:
    """What stands beside every page."""
    result = sheet.result
    if result is None:
        return {"headline": [], "cards": [], "more": "", "findings": 0, "steps": _steps(sheet)}
    headline = itertools.takewhile(lambda line: line.text, itertools.islice(terminal.summary(result), 1, None))
    names = [name for name, function in result.functions.items() if function.target or function.screening]
    if len(names) > 3:
        names.sort(key=lambda name: worst_first(function_verdict(result.functions[name])))
    left = len(names) - _MOST_CARDS
    severities = Counter(finding.severity for finding in result.findings if not finding.waived)
    return {
        "headline": [{"text": part, "tone": tone} for text, tone in headline for part in re.split(r"(?<=\.) ", text)],
        "cards": [_card(result, name, sheet.saved.result) for name in names[:_MOST_CARDS]],
        "more": f"and {counted(left, 'more function')}" if left > 0 else "",
        "findings": severities.total(),
        "severities": ", ".join(counted(count, severity) for severity, count in severities.items()),
        "steps": _steps(sheet),
    }


def _needs(result: Result, name: str) -> tuple[str, str]:
    """The level that a function must reach, and the PFD if there is one."""
    target, screening = result.functions[name].target, result.functions[name].screening
    words = requirement(target.status, target.pfd, target.sil) if target else ""
    figure, _, level = words.replace("<=", "≤").rpartition(", ")
    return screening.label if screening else level, figure


def _card(result: Result, name: str, saved: Result | None) -> Json:
    heading, *details = function_lines(result, name)
    function, needs = result.functions[name], _needs(result, name)
    met = function_verdict(function)
    before = _needs(saved, name) if saved and name in saved.functions else needs
    asked = heading.text.rpartition("   ")[2] if function.target else ""
    asked = f"by its target alone, it {asked}" if asked and function.screening else asked
    undesigned = function.achieved.pfd is None and function.achieved.pfh is None
    return {
        "id": name,
        "name": result.study.functions[name].name,
        "level": needs[0],
        "needs": asked.replace("<=", "≤").removesuffix(f", {needs[0]}").partition("; governing")[0],
        "saved": "" if before == needs else ", ".join(filter(None, before)),
        "verdict": "no design yet" if met is None and undesigned else verdict(met),
        "tone": tone_of(met),
        "details": [line.text.strip().replace("<=", "≤") for line in details if "  " not in line.text.strip()],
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
        "message": problem.message.removeprefix(f"{dotted(problem.path)}: "),
        "where": (" › ".join(map(str, problem.path)) or f"line {line[1]}") if line else problem.place,
        "path": problem.path,
        "page": page_of(problem.path) if readable else "text",
        "line": int(line[1]) if line else None,
    }
