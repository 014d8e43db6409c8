"""The first page, which answers; and the last chapters, which let the answer be traced."""

from collections import Counter
from collections.abc import Iterator, Sequence

from silforge.report.document.blocks import (
    ReportTable,
    Section,
    TableCell,
    Text,
    cell_of,
    facts,
    picture,
    see,
    table,
)
from silforge.report.document.context import Context
from silforge.report.drawings.limits import criteria_chart
from silforge.report.wording.headline import headline
from silforge.report.wording.register import Rating, register_entry
from silforge.report.wording.words import counted
from silforge.version import __version__

FIRST_FUNCTIONS = 10
_FIRST_CRITERIA, _FIRST_FINDINGS = 4, 3
_ROWS_BESIDE_A_CHART = 8

_LIMITS = {
    "Exact calculation": "Subsystems fail independently, except where the study names a shared subsystem, a common "
    "cause or a dependence. A state says only what works: order and timing within an event are not modelled, nor are "
    "failures that the hazard itself causes unless the study states them.",
    "LOPA": "No calculation makes up for a missing cause. Conditions and modifiers are taken as independent of the "
    "cause. A layer earns its credit only while it stays effective and is audited (Zhou, 2013).",
    "Allocation": "A target is the largest PFD at and below which its criteria hold (Jahanian, 2025). It is valid only "
    "while the other layers keep the figures given here. PFH = 2 PFD / T needs one channel and PFH × T far below 1.",
    "Common cause": "A group adds events of β times the lesser PFD, or the geometric mean where that is chosen; for "
    "hardware, of β times a rate. β is a judgement, and the checklist gives it only coarsely (Zhou, 2013).",
    "Human tasks": "SPAR-H (NUREG/CR-6883) is a screening method. Its multipliers were taken second-hand.",
    "Hardware": "Failure rates are constant, and tests find what their coverage says. The IEC 61508-6 formulas and the "
    "architecture tables were taken second-hand. The formulas need λ × T far below 1, ignore the timing of tests, and "
    "can be optimistic for PFH. Systematic failures are not quantified.",
    "Graphs and matrices": "A table takes layers as independent, and assumes low demand. Its inputs are typed, not "
    "taken from the hazards. A table marked as an example has not been checked against its source.",
    "Uncertainty": "Only the figures that have a distribution vary, each independently of the others. Doubt about the "
    "model itself is not covered.",
    "Cost and benefit": "A cost ratio never makes an intolerable risk acceptable. Losses and costs are as given.",
}


def function_table(
    context: Context, caption: str, names: Sequence[str], with_sheets: bool = True
) -> ReportTable | None:
    """The register of some functions."""
    rows = [
        (
            context.part(each.name),
            _rated(each.required),
            _rated(each.achieved),
            cell_of(each.verdict),
            TableCell(each.why.text, each.set_by.text) if each.why else each.set_by.text,
            see("function", each.name) if with_sheets else "",
        )
        for each in (register_entry(context.result, name) for name in names)
    ]
    return table(caption, ("Function", "Required", "Achieved", "Verdict", "Why", "Sheet"), rows, "functions")


def _rated(rating: Rating | None) -> TableCell:
    return TableCell(rating.level, rating.detail.text, "heading") if rating else TableCell("")


def summary(context: Context) -> Section:
    """The verdict, the functions, the criteria that are missed and the findings that matter."""
    result, section = context.result, Section(("summary",), "Summary")
    section.add(*(Text(line.text, tone=line.tone) for line in headline(result)))
    names = context.functions_by_urgency
    cut = f": the first {FIRST_FUNCTIONS} of {len(names):,}, worst first" if len(names) > FIRST_FUNCTIONS else ""
    section.add(function_table(context, f"Required and achieved levels{cut}", names[:FIRST_FUNCTIONS]))
    serious = [each for each in result.findings if each.severity != "note" and not each.waived]
    by_code = {each.code: each for each in reversed(serious)}
    leading = [by_code[code] for code in dict.fromkeys(each.code for each in serious)][:_FIRST_FINDINGS]
    section.add(context.findings_table("The findings that matter most", leading))
    counts = Counter("waived finding" if each.waived else each.severity for each in result.findings)
    tally = ", ".join(counted(count, kind) for kind, count in counts.items())
    section.add(Text(f"In all: {tally}." if tally else "No rule raised a finding.", "Findings."))
    room = len(names[:FIRST_FUNCTIONS]) + len(leading) <= _ROWS_BESIDE_A_CHART
    chart = criteria_chart(result, result.criteria, most=_FIRST_CRITERIA) if room else ""
    return section.add(picture(chart, "The risk against its limits"))


def findings(context: Context) -> Section:
    """Every finding that is not waived."""
    standing = [each for each in context.result.findings if not each.waived]
    return Section(("findings",), "Findings").add(context.findings_table("All findings, worst first", standing))


def traceability(context: Context) -> Section:
    """Made last, since it says what the other chapters left out."""
    study, result = context.study, context.result
    record = facts(
        [
            ("Calculated by", f"silforge {__version__}"),
            ("Study format", str(study.format)),
            ("Revision", study.revision),
            ("Authors", ", ".join(study.authors)),
            ("Source", study.source),
            ("Reference", study.reference),
            ("Notes", study.notes),
        ]
    )
    files = table("The files that were read", ("File", "SHA-256"), study.origin.sha256.items(), "digests")
    settings = [
        (
            key,
            "not set" if value is None else str(value),
            "study" if key in study.settings.model_fields_set else "default",
        )
        for key, value in study.settings
    ]
    waived = [each for each in result.findings if each.waived]
    no_files = None if files else Text("The study was built from data, not read from a file, so it has no digest.")
    sections = [
        Section(("record",), "Record").add(record, files, no_files),
        Section(("settings",), "Settings and defaults").add(
            table("Settings", ("Setting", "Value", "From"), settings),
            table("Defaults used", ("Where the study is silent",), ([each] for each in result.defaults)),
            table("What the reader assumed or left out", ("Note",), ([context.local(n)] for n in study.origin.notes)),
        ),
        Section(("waivers",), "Waivers").add(
            context.findings_table("Waived findings. A waiver changes no verdict", waived)
            or Text("No finding is waived.")
        ),
        Section(("limits",), "Limits of the methods used").add(
            Text("The calculation supports an assessment. It is no certificate, and shows no compliance by itself."),
            *(Text(_LIMITS[method], f"{method}.") for method in _methods_used(context)),
        ),
        Section(("left-out",), "Left out of this report").add(*map(Text, context.left_out)),
    ]
    return Section(("traceability",), "Traceability", sections=sections)


def _methods_used(context: Context) -> Iterator[str]:
    study, result = context.study, context.result
    causes = [cause for hazard in study.hazards.values() for cause in hazard.causes.values()]
    used = {
        "Exact calculation": True,
        "LOPA": causes,
        "Allocation": context.moving,
        "Common cause": study.common_cause,
        "Human tasks": any(each.human for each in causes) or any(each.human for each in study.subsystems.values()),
        "Hardware": result.verification.subsystems,
        "Graphs and matrices": any(each.screening for each in result.functions.values()),
        "Uncertainty": context.uncertain,
        "Cost and benefit": study.options,
    }
    return (method for method, present in used.items() if present)
