"""The chapter of hardware: what each design achieves, by both models, with the formulas set out."""

from collections.abc import Iterator

from silforge.analysis.exhibits.working import Step, working
from silforge.methods.printing import figure
from silforge.report.document.blocks import Row, Section, TableCell, Text, facts, picture, table
from silforge.report.document.context import Context, joined, titled
from silforge.report.drawings.bars import share_chart
from silforge.report.drawings.curves import over_time_chart
from silforge.report.wording.numbers import hours, percent
from silforge.report.wording.verification import LIMIT_NAMES, ROUTE_NAMES, architecture_cells, limiting, time_in_levels
from silforge.report.wording.words import level_text

_MODELS = {"iec-61508-6": "The formulas of IEC 61508-6 decide", "time-dependent": "The time-dependent model decides"}
_OVER_TIME = "in steady operation, by the time-dependent model, with the low-demand SIL bands"


def verification(context: Context) -> Section:
    """A section for each function that has hardware, then one for each hardware subsystem."""
    verified, chapter = context.result.verification, Section(("verification",), "Verification of hardware")
    if not verified.subsystems:
        return chapter
    rows: list[Row] = [
        (
            TableCell(name, link=("hardware", name)),
            each.vote,
            *map(figure, (each.formula.pfd, each.time_dependent.pfd, each.formula.pfh, each.time_dependent.pfh)),
            *architecture_cells(each),
        )
        for name, each in verified.subsystems.items()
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
        Text(f"{_MODELS[verified.model]}, and the other model is shown as a check."),
        table("Hardware by both models. PFH is per hour", heads, rows, "hardware"),
    )
    used = {part for each in verified.functions.values() for part in each.parts}
    names = [name for name in context.functions_by_urgency if name in verified.functions]
    names += [name for name in verified.subsystems if name not in used]
    pictured = context.pictured(names, "The charts of PFD over time and of contributions", "design")
    chapter.sections = [_function(context, name, name in pictured) for name in verified.functions]
    chapter.sections += [_subsystem(context, name, name in pictured) for name in verified.subsystems]
    return chapter


def _function(context: Context, name: str, pictured: bool) -> Section:
    each, target = context.result.verification.functions[name], context.result.functions[name].target
    setting = limiting(each)
    trips = each.spurious_trips_per_yr
    section = Section(("design", name), f"Function {titled(name, context.study.functions[name])}").add(
        facts(
            [
                ("Achieved", TableCell(joined(level_text(each.sil), setting, by=", set by "), tone="heading")),
                *((f"Allowed by {LIMIT_NAMES[limit]}", level_text(level)) for limit, level in each.limits.items()),
                ("PFD", _both(each.formula.pfd, each.time_dependent.pfd)),
                ("PFH per hour", _both(each.formula.pfh, each.time_dependent.pfh)),
                ("Share of time", time_in_levels(each.over_time) if each.over_time else None),
                ("Spurious trips", None if trips is None else f"{figure(trips)}/yr"),
            ]
        ),
        table(
            f"Subsystems of {name}",
            ("Subsystem", "PFD", "Share", "Architecture allows", "Route", "Systematic capability"),
            _subsystem_rows(context, name),
        ),
    )
    if pictured:
        parts = {part: each.share for part, each in each.parts.items() if each.share is not None}
        if len(parts) > 1:
            section.add(picture(share_chart(parts, "Share of the PFD"), f"Contributions to the PFD of {name}"))
        if each.over_time:
            chart = over_time_chart(
                name, each.over_time, each.time_dependent.pfd, target.function_pfd if target else None
            )
            section.add(picture(chart, f"PFD of {name} {_OVER_TIME}"))
    return section


def _both(formula: float | None, over_time: float | None) -> str:
    return "not determined" if formula is None else f"{figure(formula)} by formula, {figure(over_time)} over time"


def _value(step: Step) -> str:
    if step.unit == "h":
        return hours(step.value)
    return percent(step.value) if step.symbol.startswith("β") else figure(step.value, 4) + step.unit


def _subsystem_rows(context: Context, function: str) -> Iterator[Row]:
    for name, part in context.result.verification.functions[function].parts.items():
        hardware = context.result.verification.subsystems.get(name)
        yield (
            context.part(name),
            figure(context.pfd(name)),
            "" if part.share is None else f"{part.share:.1%}",
            level_text(part.architecture_sil) if part.route else "",
            ROUTE_NAMES[part.route] if part.route else "",
            str((hardware and hardware.systematic_capability) or ""),
        )


def _subsystem(context: Context, name: str, pictured: bool) -> Section:
    verified = context.result.verification
    each = verified.subsystems[name]
    rows = [
        (step.symbol, TableCell(step.formula or "given", step.numbers), _value(step))
        for step in working(verified.groups[name])
    ]
    given = "; ".join(f"{symbol} = {value}" for symbol, formula, value in rows if formula.text == "given")
    section = Section(("hardware", name), f"Subsystem {titled(name, context.study.subsystems[name])}").add(
        Text(
            joined(f"{given}.", f"Assumed: {'; '.join(each.defaults)}." if each.defaults else "", by=" "),
            f"{each.vote}.",
        ),
        table(
            f"Working for {name}, by IEC 61508-6, Annex B",
            ("Quantity", "Formula, and the numbers put in", "Result"),
            [row for row in rows if row[1].text != "given"],
            "steps",
        ),
    )
    if pictured and each.over_time:
        section.add(
            picture(over_time_chart(name, each.over_time, each.time_dependent.pfd), f"PFD of {name} {_OVER_TIME}")
        )
    return section
