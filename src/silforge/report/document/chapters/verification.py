"""The chapter of hardware: what each design achieves, by both models, with the formulas set out."""

import re
from collections.abc import Iterable, Sequence

from silforge.analysis.exhibits.working import Step, working
from silforge.methods.printing import figure, listed
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, Text, facts, picture, table
from silforge.report.document.context import Context, joined
from silforge.report.drawings.curves import over_time_chart
from silforge.report.wording.numbers import hours, percent, percent_text
from silforge.report.wording.verification import (
    LIMIT_NAMES,
    ROUTE_NAMES,
    architecture_cells,
    limiting,
    part_rows,
    spurious_trips,
    time_in_levels,
)
from silforge.report.wording.words import level_text

_MODELS = {
    "iec-61508-6": "Hardware is worked out by the IEC 61508-6 formulas and over time. The worse figure is judged.",
    "time-dependent": "The time-dependent model is judged. The formulas of IEC 61508-6 are shown for comparison.",
}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_OVER_TIME = "by the time-dependent model, with the low-demand SIL bands"


def verification(context: Context) -> Section:
    """A section for each function that has hardware, then one for each hardware subsystem."""
    verified, chapter = context.result.verification, Section(("verification",), "Verification of hardware")
    hardware = [name for name in context.subsystems if name in verified.subsystems]
    if not hardware:
        return chapter
    alike = _alike(context, hardware)
    rows: list[Row] = [
        (
            context.part(name)._replace(link=("hardware", name))
            if len(names) == 1
            else TableCell(", ".join(names), link=("hardware", name)),
            each.vote,
            *map(figure, (each.formula.pfd, each.time_dependent.pfd, each.formula.pfh, each.time_dependent.pfh)),
            *architecture_cells(each),
        )
        for name, names in alike.items()
        for each in [verified.subsystems[name]]
    ]
    heads = (
        "Subsystem",
        "Vote",
        "PFD, formula",
        "PFD, over time",
        "PFH, formula",
        "PFH, over time",
        "Type",
        "SFF",
        "HFT",
    )
    chapter.add(
        Text(_MODELS[verified.model]),
        table("Hardware by both models. PFH is per hour", heads, rows, "hardware"),
    )
    used = context.structure.reach(verified.functions)
    names = [name for name in context.functions_by_urgency if name in verified.functions]
    names += [name for name in alike if name not in used]
    pictured = context.pictured(names, "The charts of PFD over time", "design")
    chapter.sections = [_function(context, n, n in pictured) for n in context.functions if n in verified.functions]
    chapter.sections += [_subsystem(context, names, name in pictured) for name, names in alike.items()]
    return chapter


def _alike(context: Context, names: Iterable[str]) -> dict[str, list[str]]:
    """Subsystems with the same data and figures, under the first of them. Their working is set out once."""
    verified, found = context.result.verification, dict[object, list[str]]()
    for name in names:
        group = verified.groups.get(name)
        found.setdefault((tuple(working(group)), verified.subsystems[name]) if group else name, []).append(name)
    return {each[0]: each for each in found.values()}


def _function(context: Context, name: str, pictured: bool) -> Section:
    each, function = context.result.verification.functions[name], context.result.functions[name]
    achieved = function.achieved
    section = Section(("design", name), f"Function: {context.called(name)}").add(
        facts(
            [
                ("Achieved", TableCell(joined(level_text(each.sil), limiting(each), by=", set by "), tone="heading")),
                *((f"Allowed by {LIMIT_NAMES[limit]}", level_text(level)) for limit, level in each.limits.items()),
                ("PFD", _both(achieved.pfd, each.formula.pfd, each.time_dependent.pfd)),
                ("PFH per hour", _both(achieved.pfh, each.formula.pfh, each.time_dependent.pfh)),
                ("Share of time", time_in_levels(each.over_time) if each.over_time else None),
                ("Spurious trips", spurious_trips(each)),
            ]
        ),
        _parts(context, name),
    )
    if pictured and each.over_time:
        target = function.target.function_pfd if function.target else None
        chart = over_time_chart(name, each.over_time, each.time_dependent.pfd, target)
        section.add(picture(chart, f"PFD of {name} {_OVER_TIME}"))
    return section


def _both(judged: float | None, formula: float | None, over_time: float | None) -> TableCell:
    if judged is None:
        return TableCell("not determined")
    return TableCell(figure(judged), f"{figure(formula)} by formula, {figure(over_time)} over time")


def _value(step: Step) -> str:
    if step.unit == "h":
        return hours(step.value)
    return percent(step.value) if step.symbol.startswith("β") else figure(step.value, 4) + step.unit


def _parts(context: Context, function: str) -> ReportTable | None:
    """Each block and, under a vote, its tags."""
    verified, rows = context.result.verification, list[Row]()
    found = verified.functions[function]
    for name, block in part_rows(context.result, function):
        hardware, tag, part = verified.subsystems.get(name), found.tags.get(name), found.parts[block or name]
        label, share = context.part(name), (tag if block and tag else part).share
        rated = None if block else part.route
        rows.append(
            (
                label._replace(text=f"– {label.text}") if block else label,
                hardware.vote if hardware and not (block and hardware.vote == "1oo1") else "",
                figure(context.pfd(name)),
                "" if share is None else percent_text(share),
                figure(tag.pfd_bypassed) if tag else "",
                TableCell(level_text(part.architecture_sil), ROUTE_NAMES[rated]) if rated else "",
                str((hardware and hardware.systematic_capability) or ""),
            )
        )
    heads = ("Subsystem or tag", "Vote", "PFD", "Share", "Function's PFD with it bypassed", "Architecture allows", "SC")
    caption = f"Subsystems and tags of {function}. Of a subsystem with its own channels, the worst one is bypassed"
    return table(caption, heads, rows)


def _subsystem(context: Context, names: Sequence[str], pictured: bool) -> Section:
    verified, name = context.result.verification, names[0]
    each = verified.subsystems[name]
    title = f"Subsystem: {context.called(name)}" if len(names) == 1 else f"Subsystems: {listed(names, 4)}"
    section = Section(("hardware", name), title)
    if name not in verified.groups:
        return section
    steps = working(verified.groups[name])
    given = "; ".join(f"{step.symbol} = {_value(step)}" for step in steps if not step.formula)
    words = joined(
        f"{given}.",
        f"Assumed: {'; '.join(each.defaults)}." if each.defaults else "",
        f"It holds for each of {listed(names, len(names))}." if len(names) > 4 else "",
        by=" ",
    )
    rows = [
        (_lowered(step.symbol), TableCell(_lowered(step.formula), step.numbers), _value(step))
        for step in steps
        if step.formula
    ]
    heads = ("Quantity", "Formula, and the numbers put in", "Result")
    section.add(
        Text(words, f"{each.vote}."), table(f"Working for {name}, by IEC 61508-6, Annex B", heads, rows, "steps")
    )
    if pictured and each.over_time:
        chart = over_time_chart(name, each.over_time, each.time_dependent.pfd)
        section.add(picture(chart, f"PFD of {name} {_OVER_TIME}"))
    return section


def _lowered(formula: str) -> str:
    """With the numbers of times, as in t2 and T1, below the line."""
    return re.sub(r"(?<=\b[tT])\d+", lambda found: found[0].translate(_SUBSCRIPTS), formula)
