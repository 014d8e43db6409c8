"""The LOPA worksheet in the columns of IEC 61511-3, as Zhou (2013) prints it in Table 17."""

from collections.abc import Iterator

from silforge.analysis.results.study import CauseResult
from silforge.methods.printing import figure, listed, risk
from silforge.methods.sil import judge
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, Text, grid
from silforge.report.document.chapters.hazards import conditions
from silforge.report.document.context import Context, joined, titled
from silforge.report.wording.causes import fails_text
from silforge.report.wording.criteria import differs, why_not_met
from silforge.report.wording.words import requirement, tone_of, verdict
from silforge.study.sections.model import Cause

_COLUMN_OF_KIND = {"passive": 0, "bpcs": 1, "alarm": 2, "operator": 2, "relief": 3}
_OTHER = 4
_HEADS: list[Row] = [
    [
        TableCell("Ref.", rows=2),
        TableCell("Impact event", columns=2),
        TableCell("Initiating event", columns=2),
        TableCell("Protection layers (PFD)", columns=5),
        TableCell("Intermediate event likelihood", rows=2),
        TableCell("SIF integrity level", rows=2),
        TableCell("Mitigated event likelihood", rows=2),
    ],
    [
        *("Description", "Severity level", "Cause", "Likelihood"),
        *("General process design", "BPCS", "Alarms, etc.", "Engineered mitigation", "Additional mitigation"),
    ],
]
_WIDTHS = (4, 10, 6.5, 11.5, 7, 6.5, 7, 7, 7.5, 8.5, 8, 9, 7.5)
_READING = (
    "Likelihoods are per year. A layer stands in the column of its kind; layers of any other kind, conditions and "
    "modifiers stand under additional mitigation. The intermediate likelihood leaves out the functions that have a "
    "target. Both likelihoods are exact, so where layers depend on each other they differ from the product of the row."
)


def worksheets(context: Context) -> Section:
    """A table for each hazard that has causes."""
    sections = [
        Section(("worksheet", name), titled(name, each), [_worksheet(context, name)], tone=tone_of(result.met))
        for (name, each), result in zip(context.study.hazards.items(), context.result.hazards.values(), strict=True)
        if each.causes and name in context.hazards
    ]
    chapter = Section(("worksheets",), "LOPA worksheets", sections=sections, landscape=True)
    return chapter.add(Text(_READING) if sections else None)


def _worksheet(context: Context, name: str) -> ReportTable:
    hazard, rows = context.study.hazards[name], list[Row]()
    event = TableCell(hazard.name or name, link=("hazard", name))
    severity = "\n".join(" / ".join(rules) for rules in hazard.consequences.values())
    for number, (key, each) in enumerate(context.result.hazards[name].causes.items(), 1):
        cause = hazard.causes[key]
        rows.append(
            (
                cause.reference or str(number),
                *((event, severity) if number == 1 else ("as above", "as above" * bool(severity))),
                cause.name or key,
                figure(each.frequency),
                *_layer_columns(context, cause, each),
                figure(each.intermediate),
                _functions(context, each),
                TableCell(figure(each.mitigated), f"at target {figure(each.at_target)}" if context.moving else ""),
            )
        )
        if notes := joined(*_notes(cause, each), by=" "):
            rows.append(("", TableCell(f"Notes: {notes}", columns=len(_WIDTHS) - 1)))
    for dimension, rules in hazard.consequences.items():
        for segment in rules:
            total = context.result.hazards[name].consequences[dimension][segment]
            criteria = context.study.criteria[dimension]
            limited = total.tolerable is not None and criteria.rule == "each-segment"
            limit = f"; tolerable {figure(total.tolerable)}, applied per {criteria.applies_to}" if limited else ""
            label = f"{segment} ({dimension}): all causes, with its modifiers and mitigation{limit}"
            own_limit = (
                limited and criteria.applies_to == "hazard" and total.met == judge(total.as_designed, total.tolerable)
            )
            others = (each for each in context.criteria[name] if each.dimension == dimension)
            why = why_not_met(others).text if total.met is False and not own_limit else ""
            value = TableCell(risk(total.as_designed, total.tolerable), verdict(total.met), tone_of(total.met))
            rows.append((TableCell(label, why, columns=len(_WIDTHS) - 1), value))
    return grid(f"LOPA worksheet of {name}", _HEADS, rows, "worksheet", _WIDTHS)


def _layer_columns(context: Context, cause: Cause, result: CauseResult) -> list[str]:
    columns: list[list[str]] = [[] for _ in range(_OTHER + 1)]
    for layer, chance in result.layers.items():
        if layer not in result.without_function:
            credit = "no credit" if layer in cause.fails_for_certain else figure(chance)
            columns[_COLUMN_OF_KIND.get(context.study.part(layer).kind or "", _OTHER)].append(f"{layer} {credit}")
    if cause.enabling:
        columns[_OTHER].append(f"{', '.join(cause.enabling)} {figure(result.enabling)}")
    if everywhere := [name for name, modifier in cause.modifiers.items() if not modifier.dimensions]:
        columns[_OTHER].append(f"{', '.join(everywhere)} {figure(result.modifiers)}")
    return ["\n".join(column) for column in columns]


def _functions(context: Context, result: CauseResult) -> TableCell:
    targets = [(name, context.result.functions[name].target) for name in result.without_function]
    return TableCell(
        "\n".join(f"{name} {figure(result.layers[name])}" for name, _ in targets),
        "\n".join(f"target: {requirement(each.status, each.pfd, each.sil).text}" for _, each in targets if each),
    )


def _notes(cause: Cause, result: CauseResult) -> Iterator[str | None]:
    yield (f"Attack, which {fails_text(cause)}." if cause.defeats else "Attack.") if result.attack else None
    if differs(result.mitigated, result.classical):
        yield f"The product is {figure(result.classical)}; dependent through {listed(result.shared, 3)}."
    scoped = [(name, value) for name, value, _ in conditions(cause)][len(cause.enabling) :]
    later = [
        f"{n} {figure(v)}" for (n, v), each in zip(scoped, cause.modifiers.values(), strict=True) if each.dimensions
    ]
    yield f"Then {', '.join(later)}." if later else None
    yield cause.notes
