"""A sheet for each function, of what the safety requirements specification and operations must inherit."""

from collections.abc import Iterator

from silforge.analysis.exhibits.charts import sweep, unmitigated
from silforge.analysis.exhibits.trees import fault_tree
from silforge.analysis.results.study import CriterionResult, Finding, Target
from silforge.methods import printing
from silforge.methods.printing import figure, listed
from silforge.report.document.blocks import Block, Row, Section, TableCell, Text, facts, judged, picture, table
from silforge.report.document.chapters.equipment import members_text, upkeep
from silforge.report.document.chapters.hazards import conditions
from silforge.report.document.chapters.summary import FIRST_FUNCTIONS, function_table
from silforge.report.document.context import Context, joined, source_of, titled
from silforge.report.drawings.curves import sweep_chart
from silforge.report.drawings.function import function_drawing
from silforge.report.drawings.trees import fault_tree_drawing
from silforge.report.wording.numbers import interval_text, percent
from silforge.report.wording.reasons import function_verdict
from silforge.report.wording.register import Rating, has_goal, register_entry
from silforge.report.wording.response import response_text, slowest_way, spurious_text
from silforge.report.wording.targets import MODE_NAMES, beta_advice, by_dimension, floor_text, solved_together
from silforge.report.wording.words import at_most, requirement, tone_of
from silforge.study.sections.hardware import channel_values
from silforge.study.uses import hazard_names

Fact = tuple[str, TableCell | str | None]

_READING = (
    "Each sheet holds what the safety requirements specification and operations must inherit. If one of its figures "
    "or assumptions changes, the study must be run again. Targets are rounded down."
)


def functions(context: Context) -> Section:
    """The sheets, after a table of all functions where there are several."""
    result, chapter = context.result, Section(("functions",), "Requirements for each function")
    if not context.functions:
        return chapter
    names = context.functions_by_urgency
    chapter.add(Text(_READING))
    if len(names) > FIRST_FUNCTIONS:
        chapter.add(function_table(context, "All functions, worst first", names))
    pictured = context.pictured(names, "The drawings, risk curves and fault trees", "function")
    criteria: dict[str, list[CriterionResult]] = {}
    for criterion in result.criteria:
        for name in criterion.functions:
            criteria.setdefault(name, []).append(criterion)
    findings: dict[tuple[object, ...], list[Finding]] = {}
    for finding in result.findings:
        findings.setdefault(finding.path[:2], []).append(finding)
    for name, function in sorted(context.functions.items(), key=lambda item: not has_goal(item[1])):
        tone = tone_of(function_verdict(function)) if has_goal(function) else ""
        section = Section(("function", name), titled(name, context.study.functions[name]), tone=tone)
        section.add(facts(_facts(context, name)))
        if name in pictured and context.study.needs(name):
            section.add(picture(function_drawing(result, name), f"The parts of {name}, with their PFDs and shares"))
        section.add(context.criteria_table(f"The criteria for which {name} answers", criteria.get(name, ())))
        section.add(*(_pictures(context, name) if name in pictured else ()), *_inherited(context, name))
        own = [
            each for part in context.structure.reach([name]) for each in findings.get(context.study.path_of(part), ())
        ]
        chapter.sections.append(section.add(context.findings_table(f"Findings on {name} and its subsystems", own)))
    return chapter


def _in_line(rating: Rating) -> TableCell:
    return TableCell(joined(rating.level, rating.detail.text, by=": "), tone="heading")


def _facts(context: Context, name: str) -> Iterator[Fact]:
    each, definition = context.result.functions[name], context.study.functions[name]
    yield "Purpose", definition.description
    entry = register_entry(context.result, name)
    no_target = "No target is asked for. The study credits it as designed."
    yield "Required", _in_line(entry.required) if entry.required else no_target
    yield "Achieved", _in_line(entry.achieved)
    yield "Verdict", judged(entry.met) if entry.required else None
    yield "Why", "\n".join(reason.clause.text for reason in entry.reasons)
    yield "Risk reduction given", f"RRF {printing.achieved_rrf(each.achieved.rrf)}" if each.achieved.rrf else None
    mode = MODE_NAMES[each.mode] + ("" if each.mode == "low" else ": the PFH sets the SIL")
    yield "Mode", mode + ("" if each.demand is None else f"; {figure(each.demand)} demands a year")
    timed = any(_is_tested(context, tag) for tag in context.structure.tags([name]))
    yield (
        "Proof-test interval",
        (definition.proof_test and interval_text(definition.proof_test))
        or ("By subsystem, below" if timed else "Not given"),
    )
    if response := each.response:
        yield "Response time", TableCell(response_text(response), slowest_way(response) * (len(response.slowest) > 1))
    yield "Spurious trips", spurious_text(each.spurious_trips) if each.spurious_trips else None
    yield "Hazards", ", ".join(context.called(hazard, context.study.hazards[hazard]) for hazard in each.hazards)
    planned = [part for part in context.structure.reach([name]) if part in context.structure.planned]
    yield "Not built yet", ", ".join(map(context.called, planned))
    if each.target:
        yield from _target(context, name, each.target)


def _target(context: Context, name: str, target: Target) -> Iterator[Fact]:
    result = context.result
    criterion = None if target.criterion is None else result.criteria[target.criterion]
    yield "Set by", target.limited_by
    yield "Still to be given", ", ".join(target.missing)
    if target.floor:
        yield "Why out of reach", floor_text(target.floor, criterion.unit if criterion else "")
    if criterion and target.pfd and target.rrf:
        working = _working(context, name, criterion, target.pfd)
        yield "Working", f"{working} RRF = 1 / PFD = {printing.required_rrf(target.rrf)}."
    if target.pfh is not None and target.pfd is not None:
        yield "As a rate", joined(at_most("PFH", target.pfh, "/h").text, _rate_rule(context, name), by=", from ")
    if target.own_subsystems and len(target.own_subsystems) < len(context.structure.blocks([name])):
        yield "Its own part", f"{', '.join(target.own_subsystems)}: together {at_most('PFD', target.own_pfd).text}"
    yield "Each channel", "\n".join(f"{vote}: {at_most('PFD', pfd).text}" for vote, pfd in target.channels.items())
    if len(target.dimensions) > 1:
        yield "By dimension", "\n".join(each.text for each in by_dimension(target))
    if baseline := target.without_common_cause:
        advice = " ".join(beta_advice(result, result.functions[name]))
        yield "Without common cause", TableCell(requirement(baseline.status, baseline.pfd, baseline.sil).text, advice)
    if target.joint is not None:
        yield "Solved together", solved_together(result.joint[target.joint]).text


def _working(context: Context, name: str, criterion: CriterionResult, target_pfd: float) -> str:
    limit, pfd = figure(criterion.tolerable) + criterion.unit, printing.target(target_pfd)
    if without := unmitigated(context.result, name):
        return f"PFD = tolerable / frequency without the function = {limit} / {figure(without)}/yr = {pfd}."
    return f"The exact frequency rises from its floor, {figure(criterion.floor)}, to {limit} at PFD {pfd}."


def _rate_rule(context: Context, name: str) -> str | None:
    """How a target PFH follows from the PFD, unless the study gives it."""
    definition = context.study.functions[name]
    by_test = "2 × PFD / proof-test interval" if definition.proof_test else None
    by_demand = "PFD × demands a year / 8,760 h" if context.result.functions[name].mode != "low" else None
    rule = f"the lower of {by_test} and {by_demand}" if by_test and by_demand else by_test or by_demand
    return rule if definition.allocated else None


def _pictures(context: Context, name: str) -> Iterator[Block | None]:
    result = context.result
    if result.functions[name].target and result.functions[name].hazards and (found := sweep(result, name)).criteria:
        others = (
            "other allocated functions at their targets"
            if name in result.structure.allocated
            else "the rest as designed"
        )
        caption = f"{found.criteria[0].label} against the PFD of {name}, with {others}"
        yield picture(sweep_chart(result, found), f"{caption}. The floor is what a perfect function leaves")
    if context.study.needs(name) and (result.functions[name].target or not context.structure.is_series(name)):
        tree = fault_tree(result, name)
        if not tree or not (svg := fault_tree_drawing(result, tree)):
            context.left_out.append(f"The fault tree of {name}, which is too large for a page.")
            return
        nested = any(context.study.needs(leaf.name) for leaf in tree.leaves())
        sentences = (
            f"Fault tree of {name}, with PFDs as designed",
            "A triangle is a function with a tree of its own" if nested else None,
            "◆ marks what stands twice or has a common cause" if "◆" in svg else None,
        )
        yield picture(svg, joined(*sentences, by=". "))


def _is_tested(context: Context, name: str) -> bool:
    each = context.study.subsystems.get(name)
    return bool(each and any("proof_test" in values for values in channel_values(each, context.study.devices)))


def _inherited(context: Context, name: str) -> Iterator[Block | None]:
    study, structure, function = context.study, context.structure, context.result.functions[name]
    shares = function.target.subsystems if function.target else {}
    inside = structure.reach([name])
    rows: list[Row] = [
        (
            context.part(part),
            _made_of(context, part),
            figure(context.pfd(part)),
            at_most("", shares[part]).text if part in shares else "",
        )
        for part in structure.reach([name], stop=structure.votes) | dict.fromkeys(p for p in shares if p in inside)
        if part != name
    ]
    yield table(f"Subsystems of {name}", ("Subsystem", "Made of", "PFD", "Target"), rows, "parts")
    others = []
    if function.target or function.screening:
        direct = [part for hazard in function.hazards for part in hazard_names(study.hazards[hazard])]
        others = [part for part in structure.reach(direct) if part not in inside]
        layers = [part for part in structure.reach(direct, stop=structure.votes) if part not in inside]
        rows = [(context.part(part), _made_of(context, part), _credit(context, part)) for part in layers]
        heads = ("Layer or subsystem", "Made of", "PFD credited")
        yield table(f"The other layers credited in the hazards of {name}", heads, rows, "credited")
    tags = [part for part in (*inside, *others) if part in study.subsystems]
    yield from upkeep(context, f"The rates per hour, tests and repairs on which {name} rests", tags, with_rates=True)
    hazards = _on_hazards(context, name) if function.target or function.screening else ()
    yield _assumptions_table(name, [*hazards, *_on_subsystems(context, [*inside, *others])])


def _credit(context: Context, part: str) -> TableCell:
    function = context.result.functions.get(part)
    target = function.target if function else None
    return TableCell(
        figure(context.pfd(part)),
        f"target: {requirement(target.status, target.pfd, target.sil).text}" if target else "",
    )


def _made_of(context: Context, part: str) -> str:
    """A function's logic, or a subsystem's vote with its members and its β."""
    study = context.study
    if function := study.functions.get(part):
        tested = function.proof_test and f"proof test {interval_text(function.proof_test)}"
        return joined(str(function.needs or ""), tested or None)
    each = study.subsystems[part]
    return joined(
        joined(each.vote, members_text(each), by=" of "), None if each.beta is None else f"β {percent(each.beta)}"
    )


def _assumptions_table(name: str, rows: list[Row]) -> Block | None:
    return table(
        f"Assumptions on which the result for {name} rests",
        ("Assumption", "Value", "Source and notes"),
        rows,
        "assumptions",
    )


def _on_hazards(context: Context, name: str) -> Iterator[Row]:
    study, hazards = context.study, context.result.functions[name].hazards
    for hazard in hazards:
        definition, outcome = study.hazards[hazard], context.result.hazards[hazard]
        if not definition.causes:
            yield f"{hazard} happens no more often than", f"{figure(outcome.frequency)}/yr", source_of(definition)
        elif definition.notes:
            yield f"Note on {hazard}", "", definition.notes
        if (count := study.operations(hazard)) is not None:
            yield f"{hazard}: operations a year", f"{count:g}", ""
        users: dict[tuple[str, float | None, TableCell], list[str]] = {}
        for key, cause in definition.causes.items():
            layers = f"A cause of {hazard}. Layers: {', '.join(cause.layers) or 'none'}"
            yield (
                TableCell(titled(key, cause), layers),
                f"{figure(outcome.causes[key].frequency)}/yr",
                source_of(cause),
            )
            for condition in conditions(cause):
                users.setdefault(condition, []).append(key)
        for (label, probability, source), causes in users.items():
            which = "every cause" if len(causes) == len(definition.causes) else ", ".join(causes)
            yield TableCell(f"{hazard}: {label}", f"For {which}"), figure(probability), source
    if any(each.hazard is None for hazard in hazards for each in context.criteria[hazard]):
        yield "A criterion sums over all hazards, so every other hazard stays as this report gives it", "", ""
    if hazards:
        yield "The layers are independent of each other and of the causes, but for what this report names", "", ""


def _on_subsystems(context: Context, parts: list[str]) -> list[Row]:
    study, rows = context.study, list[Row]()
    for name in parts:
        part = study.part(name)
        for key in ("coverage", "effectiveness"):
            if (chance := getattr(part, key, 1.0)) != 1:
                rows.append((f"{context.called(name)}: {key}", percent(chance), part.source or ""))
        if part.notes:
            rows.append((f"Note on {name}", "", part.notes))
    for group in dict.fromkeys(group for name in parts for group in context.structure.groups_of.get(name, ())):
        members, beta = listed(study.common_cause[group].members), context.result.common_cause[group].beta
        rows.append((f"Common cause of {members}", f"β {percent(beta)}", source_of(study.common_cause[group])))
    return rows
