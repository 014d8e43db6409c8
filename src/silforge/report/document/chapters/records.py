"""Counts from the field: the rates that they show, and expected against observed."""

from silforge.analysis.results.records import FieldRecord
from silforge.methods.printing import figure, listed
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.report.document.blocks import Row, Section, TableCell, Text, table
from silforge.report.document.context import Context, joined
from silforge.report.wording.words import tone_of, verdict

_METHOD = (
    "A record refutes a figure if so many events, or more, would have a chance of under 5% by Poisson's distribution. "
    "The study is then worked out again at the observed rate. A good record never lowers a figure."
)


def field_records(context: Context) -> Section:
    """Those of what the report shows."""
    records = [each for each in context.result.records if _is_shown(context, each)]
    rates: list[Row] = [
        (
            TableCell(each.label, each.kind.replace("field-data", "field data")),
            f"{each.observed:,} in {_time(each)}",
            "per hour" if each.unit == "/h" else "per year",
            *map(figure, (each.estimate, each.lower, each.upper, each.used)),
        )
        for each in records
    ]
    tested: list[Row] = [
        (
            TableCell(each.label, each.kind),
            figure(each.expected),
            f"{each.observed:,}",
            figure(each.chance, 2),
            TableCell("refuted", tone="bad") if each.refuted else "not known" if each.used is None else "not refuted",
            _at_observed(each),
            context.given(*map(str, each.path), "source") if len(each.path) == 3 else "",
        )
        for each in records
        if each.kind != "field-data"
    ]
    rate_heads = ("Of", "Counted", "Unit", "Estimate r/T", "10% bound", "90% bound", "Figure taken")
    test_heads = (
        "Record of",
        "Expected",
        "Observed",
        "Chance of so many",
        "The figure is",
        "At the observed rate",
        "Source",
    )
    return Section(("records",), "Field records").add(
        table("Rates from the field, with their one-sided χ² bounds (Kosmowski, 4.1)", rate_heads, rates),
        Text(_METHOD) if tested else None,
        table("Expected against observed", test_heads, tested),
    )


def _is_shown(context: Context, record: FieldRecord) -> bool:
    section, name = record.path[:2]
    if not context.is_extract or section != "devices":
        return not context.is_extract or name in (context.hazards if section == "hazards" else context.parts)
    subsystems = map(context.study.subsystems.__getitem__, context.subsystems)
    return any(entry.device == name for each in subsystems for entry in (each, *each.channels))


def _time(record: FieldRecord) -> str:
    length, unit = (record.hours, "h") if record.unit == "/h" else (record.hours / HOURS_PER_YEAR, "yr")
    return f"{round(length, 2):,.12g}\N{NO-BREAK SPACE}{unit}"


def _at_observed(record: FieldRecord) -> TableCell:
    if (found := record.at_observed) is None:
        return TableCell("")
    pfds = listed([f"{name} has a PFD of {figure(pfd)}" for name, pfd in found.pfds.items()], 3)
    lost = f"no longer met: {listed(found.lost, 3)}" if found.lost else None
    return TableCell(verdict(found.met), joined(pfds, lost), tone_of(found.met))
