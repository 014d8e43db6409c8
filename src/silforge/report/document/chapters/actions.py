"""What is to be done: what the result calls for, and the actions that the study records."""

from collections.abc import Iterator, Sequence

from silforge.analysis.exhibits.charts import nearness
from silforge.analysis.results.study import Obstacle
from silforge.methods.printing import listed
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, cell_of, grid, table
from silforge.report.document.context import Context
from silforge.report.wording.reasons import reasons
from silforge.report.wording.words import counted, tone_of, toned_verdict

FIRST_STEPS = 8
"""As many as the summary has room for."""
_MOST_NAMED = 30
_FALLS_SHORT = "Improve the design of {}."
_MORE_RELIABLE = "Improve the reliability of {}: test more often, add redundancy or use better devices."
_TOO_MUCH = "Share the risk reduction with other layers: too much is asked of {}."
_STEPS = {
    "unreachable": "Add or improve another layer, or remove a cause: no design of {} is enough.",
    "beyond-sil-4": _TOO_MUCH,
    "not-by-one-function": _TOO_MUCH,
    "figure-too-high": _MORE_RELIABLE,
    "pfd-too-low": _MORE_RELIABLE,
    "pfh-too-low": _MORE_RELIABLE,
    "architecture-too-low": "Raise the hardware fault tolerance of {}.",
    "systematic-capability-too-low": "Use devices of a higher systematic capability in {}.",
    "no-design": "Complete the design of {}, and give its figures.",
    "no-target": "Give the figures from which the target of {} follows.",
    "no-level": "Complete the assessment of {}.",
    "unconfirmed": "Confirm the level of {} by a calculation or a review.",
}
_SAID_ELSEWHERE = ("criterion-missed", "criterion-open", "see-findings")


def to_be_done(context: Context, most_named: int) -> Iterator[str]:
    """The steps that stand between the study and a pass, each as a sentence, and then what else is open."""
    yield from (step.format(listed(names, most_named)) for step, names in _for_functions(context).items())
    yield from _for_hazards(context, most_named)
    for each in _obstacles(context):
        if each.code != "action-open":
            yield f"{_sentence(each.reason)} {each.remedy}"
    waiting = [(name, each) for name, each in context.study.actions.items() if each.status == "open"]
    for name, action in waiting:
        if action.blocking:
            yield f"Close the blocking action {name}: {_sentence(action.text)}"
    if others := [name for name, each in waiting if not each.blocking]:
        yield f"Follow up {counted(len(others), 'open action')}: {listed(others, most_named)}."
    for severity in ("error", "warning"):
        if codes := [each.code for each in context.findings if each.severity == severity and not each.waived]:
            yield f"Review {counted(len(codes), severity)} among the findings: {listed([*dict.fromkeys(codes)], 4)}."


def _for_functions(context: Context) -> dict[str, list[str]]:
    steps: dict[str, list[str]] = {}
    stated = {*_SAID_ELSEWHERE, *(each.code for each in context.result.obstacles)}
    for name in context.functions_by_urgency:
        codes = (each.code for each in reasons(context.result, name) if each.code not in stated)
        for step in dict.fromkeys(_STEPS.get(code, _FALLS_SHORT) for code in codes):
            steps.setdefault(step, []).append(context.called(name))
    return steps


def _for_hazards(context: Context, most_named: int) -> Iterator[str]:
    missed, lacking = list[str](), list[str]()
    for name in sorted(context.hazards, key=lambda name: -max(map(nearness, context.criteria[name]), default=0.0)):
        criteria, hazard = context.criteria[name], context.study.hazards[name]
        if context.result.hazards[name].met is False:
            missed.append(context.called(name, hazard))
        elif not hazard.consequences or any(each.met is None and each.missing for each in criteria):
            lacking.append(context.called(name, hazard))
    if missed:
        yield f"Bring the risk within its limits for {listed(missed, most_named)}."
    if lacking:
        yield f"Give what is missing to judge {listed(lacking, most_named)}."


def _obstacles(context: Context) -> Sequence[Obstacle]:
    return [
        each
        for each in context.result.obstacles
        if not each.functions
        or not context.functions.keys().isdisjoint(each.functions)
        or any(hazard in context.hazards for hazard in each.hazards)
    ]


def _sentence(clause: str) -> str:
    """Only our own words take a capital: an id keeps its letters."""
    words = clause.strip().rstrip(".")
    return f"{words[0].upper() + words[1:] if words.startswith(('the ', 'in ', 'as ')) else words}."


def steps_table(caption: str, steps: Sequence[str]) -> ReportTable | None:
    """Numbered steps."""
    rows = [(str(number), step) for number, step in enumerate(steps, 1)]
    return grid(caption, [], rows, "to-do", (5, 95)) if rows else None


def actions(context: Context) -> Section:
    """What keeps the study from passing apart from its limits, and the team's own list."""
    obstacles: list[Row] = [
        (
            TableCell(_sentence(each.reason), each.code),
            each.remedy,
            listed([*each.functions, *each.hazards]) or "the study",
            cell_of(toned_verdict(each.met)),
        )
        for each in _obstacles(context)
    ]
    ordered = sorted(context.study.actions.items(), key=lambda item: (item[1].status != "open", not item[1].blocking))
    recorded: list[Row] = [
        (
            name,
            TableCell(each.text, each.where or ""),
            each.owner or "",
            each.due or "",
            TableCell("open, blocking", tone=tone_of(False))
            if each.status == "open" and each.blocking
            else each.status,
        )
        for name, each in ordered
    ]
    steps = list(to_be_done(context, _MOST_NAMED))
    return Section(("actions",), "Actions").add(
        steps_table("All that is to be done", steps) if len(steps) > FIRST_STEPS else None,
        table(
            "What keeps the study from passing, whatever its figures. No waiver lifts these",
            ("Obstacle", "Remedy", "Bears on", "Verdict at best"),
            obstacles,
        ),
        table("Actions that the study records, open ones first", ("No.", "Action", "Owner", "Due", "Status"), recorded),
    )
