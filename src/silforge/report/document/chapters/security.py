"""The chapter on attacks: the threats, what each defeats, their risk beside the accidental, and countermeasures."""

from collections.abc import Iterator

from silforge.analysis.results.study import CauseResult
from silforge.methods.printing import figure, listed, risk
from silforge.report.document.blocks import Block, Row, Section, TableCell, Text, judged, table
from silforge.report.document.context import Context, joined, named
from silforge.report.wording.causes import defeat_chance
from silforge.report.wording.decisions import worth_text
from silforge.report.wording.numbers import money, percent_text
from silforge.study.sections.model import Cause

_METHOD = (
    "The risk of an attack is its frequency, times the vulnerability, times the consequence (Kosmowski, equation 8). "
    "The vulnerability is the chance that every layer is either defeated or fails by itself. Attacks count in the "
    "total that is held against each criterion. Their figures are judgements, and an attacker need not keep to them."
)
_HOW_TO_ADD = (
    "No option of the study lowers the risk of attacks. To weigh a countermeasure, add an option that sets a lower "
    "frequency for a threat, or a lower chance under its fails, or that adds a layer which it cannot reach."
)

Threat = tuple[str, str, Cause, CauseResult]


def security(context: Context) -> Section:
    """Empty where no cause is an attack."""
    chapter = Section(("security",), "Security")
    threats: list[Threat] = [
        (hazard, name, context.study.hazards[hazard].causes[name], row)
        for hazard, each in context.hazards.items()
        for name, row in each.causes.items()
        if row.attack
    ]
    if not threats:
        return chapter
    heads = ("Threat", "Hazard", "Attacks", "Conditions", "Vulnerability", "Succeeds", "Source and notes")
    defeats = [row for each in threats for row in _defeated(context, each)]
    return chapter.add(
        Text(_METHOD),
        table("Threats, per year", heads, [_threat(context, each) for each in threats]),
        table("What each threat defeats", ("Threat", "Layer or subsystem", "Defeated", "PFD if it is not"), defeats),
        _risks(context, list(dict.fromkeys(hazard for hazard, *_ in threats))),
        *_countermeasures(context),
    )


def _threat(context: Context, threat: Threat) -> Row:
    hazard, name, cause, row = threat
    conditions = None if row.enabling is None or row.modifiers is None else row.enabling * row.modifiers
    reaching = (row.frequency or 0.0) * (conditions or 0.0)
    title = named(name, cause)
    return (
        title._replace(note=joined(title.note, cause.description, by=". ")),
        named(hazard, context.study.hazards[hazard], ("hazard", hazard)),
        figure(row.frequency),
        "" if conditions == 1 else figure(conditions),
        figure(row.mitigated / reaching if reaching and row.mitigated is not None else None),
        figure(row.mitigated),
        context.source(cause),
    )


def _defeated(context: Context, threat: Threat) -> Iterator[Row]:
    """Its layers in their order, and then whatever else it reaches."""
    hazard, name, cause, _ = threat
    title = TableCell(cause.name or name, hazard if len(context.hazards) > 1 else "")
    for part in dict.fromkeys([*cause.layers, *cause.fails]):
        if part in cause.fails:
            how = defeat_chance(cause.defeats[part]) if part in cause.defeats else "always"
        else:
            inside = [each for each in context.structure.reach([part]) if each in cause.fails]
            how = f"through {listed(inside, 3)}" if inside else "no"
        yield title, context.part(part), how, "" if how == "always" else figure(context.pfd(part))


def _risks(context: Context, hazards: list[str]) -> Block | None:
    rows = [
        (
            named(hazard, context.study.hazards[hazard]),
            TableCell(segment, dimension if len(context.study.criteria) > 1 else ""),
            figure(each.accidental),
            figure(each.attack),
            risk(each.as_designed, each.tolerable),
            percent_text(each.attack / each.as_designed if each.as_designed and each.attack is not None else None),
            "" if each.tolerable is None else figure(each.tolerable),
            judged(each.met),
        )
        for hazard in hazards
        for dimension, segments in context.hazards[hazard].consequences.items()
        for segment, each in segments.items()
        if each.as_designed != 0
    ]
    heads = ("Hazard", "Segment", "Accidental", "Attacks", "In all", "Attacks' share", "Tolerable", "Verdict")
    return table("The risk of attacks beside the accidental, per year", heads, rows)


def _countermeasures(context: Context) -> Iterator[Block | None]:
    if context.study.options and context.appraisal is None:
        yield Text("The study has too many options to weigh them here. “silforge options” does.", "Countermeasures.")
        return
    rows = []
    for option in context.appraisal.options if context.appraisal else ():
        falls = [each for each in option.reductions if each.hazard in context.hazards and (each.attack_per_yr or 0) > 0]
        effects = [f"{each.hazard}, {each.segment}: by {figure(each.attack_per_yr)}" for each in falls]
        if falls:
            title = named(option.id, context.study.options[option.id])
            rows.append(
                (title, "\n".join(effects), money(option.cost), money(option.justified_spend), worth_text(option))
            )
    heads = ("Option", "Lowers the attacks' risk, per year", "Cost", "Justified spend", "Worth it")
    caption = "Countermeasures, best first. The justified spend also counts what each does for accidents"
    yield table(caption, heads, rows) or Text(_HOW_TO_ADD, "Countermeasures.")
