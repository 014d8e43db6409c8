"""The last chapters, which let the answer be traced."""

from collections.abc import Iterator

from silforge.report.document.blocks import Section, Text, facts, table
from silforge.report.document.context import Context
from silforge.version import __version__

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


def findings(context: Context) -> Section:
    """Every finding that is not waived."""
    standing = [each for each in context.findings if not each.waived]
    return Section(("findings",), "Findings").add(context.findings_table("All findings, worst first", standing))


def traceability(context: Context) -> Section:
    """Made late, since it says what the other chapters left out."""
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
            key.replace("_", " "),
            "not set" if value is None else str(value),
            "study" if key in study.settings.model_fields_set else "default",
        )
        for key, value in study.settings
    ]
    waived = [each for each in context.findings if each.waived]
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
