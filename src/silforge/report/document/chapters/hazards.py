"""The chapter of hazards: each bowtie with its inputs, its working and its verdicts."""

from collections.abc import Iterator

from silforge.analysis.exhibits.charts import fn_curves, nearness
from silforge.analysis.exhibits.trees import event_tree
from silforge.methods.printing import figure, listed, risk
from silforge.report.document.blocks import Block, Row, Section, TableCell, Text, judged, picture, see, table
from silforge.report.document.context import MOST_PICTURED, Context, joined, named, source_of, titled
from silforge.report.drawings.bowtie import bowtie_sheets
from silforge.report.drawings.curves import fn_chart
from silforge.report.drawings.limits import criteria_chart
from silforge.report.drawings.trees import event_tree_drawing
from silforge.report.wording.causes import fails_text
from silforge.report.wording.criteria import WHOLE_STUDY, differs, why_hazard_not_met
from silforge.report.wording.words import tone_of, worst_first
from silforge.study.sections.model import Cause, cause_path

_SHEET_HEIGHT = 720
_METHOD = (
    "A segment's frequency is the sum over the causes of frequency × conditions × the probability that every layer "
    "fails and the outcome rules lead to it. That probability is exact: what several parts share is counted "
    "once. “At targets” puts each allocated function at its target, and the floor makes each of them perfect. "
    "A question mark stands for a figure that the study does not determine."
)
_BY_FORMULA = (
    "“By formula” takes hardware by the IEC 61508-6 formulas alone, for comparing with other tools. It is not judged."
)
_AS_BUILT = "“As built” takes all that is only planned as failed."
_LIMITS = "Each frequency against its limit, on a logarithmic scale; zero is drawn at the left edge"


def hazards(context: Context) -> Section:
    """A section for each hazard, and one for what is judged over the whole study."""
    result, chapter = context.result, Section(("hazards",), "Hazards")
    if not context.hazards:
        return chapter

    def urgency(name: str) -> tuple[int, float, float]:
        hazard, worst = result.hazards[name], max(map(nearness, context.criteria[name]), default=0.0)
        return worst_first(hazard.met), -worst, -(hazard.frequency or 0.0)

    ordered = sorted(context.hazards, key=urgency)
    pictured = context.pictured(ordered, "The bowties, limit charts and event trees", "hazard")
    index: list[Row] = [
        (
            named(name, context.study.hazards[name], ("hazard", name)),
            figure(result.hazards[name].frequency),
            judged(result.hazards[name].met),
            why_hazard_not_met(result, name, context.criteria[name]).text,
            see("hazard", name),
            see("worksheet", name) if result.hazards[name].causes else "",
        )
        for name in ordered
    ]
    chapter.add(
        Text(joined(_METHOD, _BY_FORMULA * context.by_formula_too, _AS_BUILT * bool(context.structure.planned), by=" "))
    )
    if len(index) > 1:
        heads = ("Hazard", "Frequency per year, as designed", "Verdict", "Why", "Section", "Worksheet")
        chapter.add(table("Hazards, worst first", heads, index))
    chapter.sections = [*(_hazard(context, name, name in pictured) for name in context.hazards), _whole_study(context)]
    return chapter


def _hazard(context: Context, name: str, pictured: bool) -> Section:
    result, definition = context.result, context.study.hazards[name]
    section = Section(("hazard", name), titled(name, definition), tone=tone_of(result.hazards[name].met))
    about = joined(
        definition.description,
        None if definition.causes else f"Frequency as given: {context.given('hazards', name, 'frequency') or '?'}.",
        None if definition.operations is None else f"Operations a year: {definition.operations:g}.",
        definition.source and f"Source: {definition.source}.",
        definition.reference and f"Reference: {definition.reference}.",
        definition.notes,
        by=" ",
    )
    section.add(Text(about) if about else None)
    sheets = bowtie_sheets(result, name, _SHEET_HEIGHT) if pictured else []
    for number, svg in enumerate(sheets, 1):
        part = f", sheet {number} of {len(sheets)}" if len(sheets) > 1 else ""
        caption = (
            f"Bowtie of {name} as designed{part}. Each barrier shows its chance of failing alone. A heavy frame "
            "marks a function with a target, or a segment over its limit; parts with the same ◆ letter share something"
        )
        section.add(picture(svg, caption))
    criteria = [each for each in context.criteria[name] if each.hazard]
    section.add(*_causes(context, name), _segments(context, name))
    section.add(context.criteria_table(f"Criteria of {name}", criteria))
    if pictured:
        section.add(picture(criteria_chart(result, criteria, name), _LIMITS), *_event_trees(context, name))
    return section


def conditions(cause: Cause) -> Iterator[tuple[str, float | None, TableCell]]:
    """Each enabling condition and modifier of a cause, with its probability and its source."""
    for name, probability in cause.enabling.items():
        yield f"{name} (enabling)", probability, TableCell("")
    for name, each in cause.modifiers.items():
        yield name + (f" ({', '.join(each.dimensions)})" if each.dimensions else ""), each.probability, source_of(each)


def _causes(context: Context, hazard: str) -> Iterator[Block | None]:
    given: list[Row] = []
    working: list[Row] = []
    for name, each in context.result.hazards[hazard].causes.items():
        cause = context.study.hazards[hazard].causes[name]
        written = context.given(*cause_path(hazard, name), "opportunities" if cause.human else "frequency")
        written += f" × {cause.count} like items" * (cause.count > 1)
        factors = [
            joined(f"{key} {figure(value)}", source.text, source.note, by=", ")
            for key, value, source in conditions(cause)
        ]
        given.append(
            (
                TableCell(cause.name or name, joined(named(name, cause).note, cause.description, by=". ")),
                joined(cause.kind, fails_text(cause)),
                f"{written} × human error" if cause.human else written or "?",
                joined(*factors),
                context.source(cause),
            )
        )
        chances = each.layers.values()
        numbers = [each.frequency, *(factor for factor in (each.enabling, each.modifiers) if factor != 1), *chances]
        product = f"{' × '.join(map(figure, numbers))} = {figure(each.classical)}"
        tied = f"Dependent through {listed(each.shared)}" if each.shared else ""
        working.append(
            (
                named(name, cause),
                TableCell(product, tied),
                figure(each.mitigated),
                figure(each.at_target) * context.moving,
            )
        )
    yield table(f"Causes of {hazard}", ("Cause", "Kind", "Frequency", "Conditions", "Source and notes"), given)
    if len(working) > 1:
        total = context.result.hazards[hazard]
        at_target = figure(total.frequency_at_target) * context.moving
        working.append(
            (TableCell("Sum", tone="heading"), "", TableCell(figure(total.frequency), tone="heading"), at_target)
        )
    heads = ("Cause", "Classical LOPA: frequency × conditions × layers", "Exact", "At targets")
    caption = f"How often {hazard} happens, per year, before any modifier that applies to only some dimensions"
    yield table(caption, heads, working, "working")


def _segments(context: Context, hazard: str) -> Block | None:
    definition, outcome, rows = context.study.hazards[hazard], context.result.hazards[hazard], []
    attacked = any(cause.attack for cause in outcome.causes.values())
    for dimension, rules in definition.consequences.items():
        for name, rule in rules.items():
            each = outcome.consequences[dimension][name]
            rows.append(
                (
                    TableCell(name, dimension if len(definition.consequences) > 1 else ""),
                    str(rule) if len(rules) > 1 else "",
                    risk(each.as_designed, each.tolerable),
                    risk(each.as_built, each.tolerable) if context.structure.planned else "",
                    figure(each.attack) if attacked else "",
                    figure(each.classical) if differs(each.as_designed, each.classical) else "",
                    risk(each.at_target, each.tolerable) if context.moving else "",
                )
            )
    heads = (
        "Segment",
        "Rule (the first that holds decides)",
        "As designed",
        "As built",
        "Of it attacks",
        "Classical",
        "At targets",
    )
    return table(f"Consequences of {hazard}, per year", heads, rows, "segments")


def _event_trees(context: Context, hazard: str) -> Iterator[Block | None]:
    """From the hazard where there is mitigation, else from the leading cause. Dimensions of one shape share a tree."""
    outcome, definition = context.result.hazards[hazard], context.study.hazards[hazard]
    at_target = outcome.frequency is None or any(
        each.as_designed is None for segments in outcome.consequences.values() for each in segments.values()
    )
    causes = outcome.causes
    leading = max(causes, key=lambda name: causes[name].mitigated or causes[name].at_target or 0.0, default=None)
    shapes = {tuple(rules.values()): dimension for dimension, rules in reversed(definition.consequences.items())}
    for rules, dimension in reversed(shapes.items()):
        cause = leading if len(causes) == 1 or len(rules) == 1 else None
        tree = event_tree(context.result, hazard, dimension, cause, at_target)
        if tree and not tree.start.branches:
            continue
        if not tree or not (svg := event_tree_drawing(tree)):
            context.left_out.append(f"The event tree of {hazard} for {dimension}, which is too large for a page.")
            continue
        start = f"from the {'leading ' * (len(causes) > 1)}cause {cause}" if cause else f"from {hazard}"
        yield picture(
            svg,
            f"Event tree {start}, {'at the targets' if tree.at_target else 'as designed'}, for {dimension} with its "
            "modifiers. Up works, down fails. Each branch gives its exact probability given those before it; "
            "impossible branches and questions that change nothing are left out",
        )


def _whole_study(context: Context) -> Section:
    criteria = [each for each in context.result.criteria if each.hazard is None]
    section = Section(("whole-study",), "All hazards together")
    section.add(context.criteria_table("Criteria for the sum over all hazards", criteria))
    section.add(picture(criteria_chart(context.result, criteria, WHOLE_STUDY), _LIMITS))
    curves = fn_curves(context.result)
    if len(curves) > MOST_PICTURED:
        context.left_out.append(f"The F-N curves after the first {MOST_PICTURED}. Their points stand as criteria.")
    caption = "F-N curve: how often N or more people die"
    return section.add(
        *(picture(fn_chart(c, context.moving), f"{caption} ({c.title})") for c in curves[:MOST_PICTURED])
    )
