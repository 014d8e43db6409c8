"""The chapter of inputs: criteria, subsystems, functions and what ties them, each with its source."""

from collections.abc import Iterator

from silforge.analysis.quantify.limits import tolerable_of
from silforge.methods import spar_h
from silforge.methods.printing import figure
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, Text, matrix, table
from silforge.report.document.chapters.equipment import IN_COLUMNS, failure_data, upkeep, votes
from silforge.report.document.chapters.records import field_records
from silforge.report.document.context import Context, joined, named, source_of
from silforge.report.wording.numbers import percent
from silforge.study.sections.human import HumanTask

_MOST_MATRIX_COLUMNS, _MOST_MATRIX_ROWS = 24, 80
_SCOPES = {"cause": "each cause", "hazard": "each hazard, summed over its causes", "study": "the sum over all hazards"}
_RULES = {"each-segment": "Each segment must meet its limit", "collective": "The sum weighted by severity is limited"}


def inputs(context: Context) -> Section:
    """Causes stand with their hazards, and the inputs of look-ups with their tables."""
    study = context.study
    criteria = Section(("criteria",), "Risk criteria")
    for name in study.criteria:
        criteria.add(*_dimension(context, name))
    names = context.subsystems
    hardware = [name for name in names if study.subsystems[name].is_hardware or study.subsystems[name].of]
    heads = ("Subsystem", "Kind", "PFD", "Also given", "Source and notes")
    subsystems = Section(("subsystems",), "Subsystems").add(
        table("Subsystems", heads, _subsystems(context), "subsystems"),
        votes(context, "Votes", hardware),
        failure_data(context, hardware),
        *upkeep(context, "Tests, repairs and bypasses", names),
    )
    rows = [
        (
            context.part(name),
            str(each.needs or "one block"),
            _asked(context, name),
            context.given("functions", name, without=("needs", "assessments", "allocate", "target", "srs", "record")),
            source_of(each),
        )
        for name, each in study.functions.items()
        if name in context.parts
    ]
    heads = ("Function", "Works if", "Target", "Also given", "Source and notes")
    functions = Section(("logic",), "Functions and what they share").add(
        table("Functions", heads, rows), *_matrix(context)
    )
    sections = [criteria, subsystems, functions, _common_cause(context), _human_tasks(context), field_records(context)]
    source = Text(study.source, "Source, wherever no other is named:") if study.source else None
    return Section(("inputs",), "Basis of the study", sections=sections).add(source)


def _dimension(context: Context, name: str) -> Iterator[Text | ReportTable | None]:
    dimension = context.study.criteria[name]
    words = [
        dimension.description,
        f"{_RULES[dimension.rule]}, for {_SCOPES[dimension.applies_to]}.",
        dimension.source and f"Source: {dimension.source}.",
        dimension.notes,
    ]
    yield Text(joined(*words, by=" "), f"Dimension {name}{f' ({dimension.kind})' * (name != dimension.kind)}.")
    if each := dimension.restitution:
        given = joined(context.given("criteria", name, "restitution"), each.source, each.notes)
        yield Text(f"A limit is the ratio over the restitution time, divided down from the region. Given: {given}.")
    if people := dimension.people:
        given = joined(context.given("criteria", name, "people"), people.source, people.notes)
        yield Text(f"Limits for people, for {_SCOPES[people.applies_to]}: {given}.")
    rows = []
    for key, (limit, per_operation) in tolerable_of(dimension).items():
        segment = dimension.segments.get(key)
        rows.append(
            (
                named(key, segment) if segment else key,
                "" if limit is None else figure(limit) + ("/operation" if per_operation else "/yr"),
                (segment and segment.description) or "",
                context.given("criteria", name, "segments", key, without=["tolerable"]),
                source_of(segment) if segment else "",
            )
        )
    yield table(f"Segments of {name}, worst first", ("Segment", "Tolerable", "Meaning", "Given", "Source"), rows)


def _asked(context: Context, name: str) -> str:
    each = context.study.functions[name]
    shares = ", ".join(f"{block} {percent(share)}" for block, share in (each.allocate or {}).items())
    return joined("allocated", shares, by=": ") if each.allocated else context.given("functions", name, "target")


def _subsystems(context: Context) -> Iterator[Row]:
    """A tag that only names its device and its tests stands in the tables of hardware alone."""
    members = {member for vote in context.structure.votes for member in context.structure.below[vote]}
    for name in context.subsystems:
        each = context.study.subsystems[name]
        plain = each.pfd is not None and each.pfd == context.pfd(name) and type(each.pfd) is float
        given = context.given("subsystems", name, without=["kind", *IN_COLUMNS, *["pfd"] * plain])
        about = given or each.description or any(source_of(each)[:2])
        if name in members and each.is_hardware and not about:
            continue
        cell = context.part(name)
        cell = cell._replace(note=joined(cell.note, each.description, by=". "))
        source = source_of(each) if (each.is_hardware or each.of) and each.channel_pfd is None else context.source(each)
        yield cell, each.kind or "", figure(context.pfd(name)), given, source


def _matrix(context: Context) -> Iterator[ReportTable]:
    """Jahanian's function-by-subsystem matrix, turned so that the longer list runs down the page."""
    study = context.study
    uses = {name: context.structure.blocks([name]) for name in context.functions if study.needs(name)}
    blocks = list(dict.fromkeys(block for each in uses.values() for block in each))
    if len(uses) > _MOST_MATRIX_COLUMNS or len(blocks) > _MOST_MATRIX_ROWS:
        context.left_out.append("The function-by-subsystem matrix. Each function's sheet lists its subsystems.")
        return
    order = {name: number for number, name in enumerate([*study.subsystems, *study.functions])}
    rows = []
    for block in sorted(blocks, key=order.__getitem__) if len(uses) > 1 else ():
        users = sum(block in each for each in uses.values())
        marks = [_mark(context, name, block) if block in uses[name] else "" for name in uses]
        rows.append((context.part(block), f"{users} functions" if users > 1 else "", *marks))
    caption = "The function-by-subsystem matrix: ● is needed, and a percentage is an allocated share"
    yield from matrix(caption, ("Subsystem", "Shared by"), list(uses), rows) if rows else ()


def _mark(context: Context, function: str, block: str) -> TableCell:
    share = (context.study.functions[function].allocate or {}).get(block)
    return TableCell("●" if share is None else f"{100 * share:.3g}%", tone="open")


def _common_cause(context: Context) -> Section:
    rows = []
    for name, group in context.study.common_cause.items():
        each = context.result.common_cause[name]
        checklist = "" if each.score is None else f"checklist score {each.score} of 100"
        answers = TableCell(checklist, context.given("common_cause", name, "checklist"))
        members = ", ".join(group.members)
        rows.append((named(name, group), members, percent(each.beta), group.basis, answers, source_of(group)))
    heads = ("Group", "Members", "β", "Basis", "From", "Source and notes")
    return Section(("common-cause",), "Common causes between layers").add(table("Common-cause groups", heads, rows))


def _human_tasks(context: Context) -> Section:
    study = context.study
    tasks = [(name, each.human) for name, each in study.subsystems.items() if each.human]
    for hazard, definition in study.hazards.items():
        tasks += [(f"{hazard}: {name}", each.human) for name, each in definition.causes.items() if each.human]
    rows = [
        (
            name,
            " + ".join(_step(step, levels) for step, levels in task.steps.items()),
            figure(spar_h.task_error(task.steps)),
            _dependence(task),
        )
        for name, task in tasks
    ]
    caption = (
        "Human error probabilities by SPAR-H: the nominal error N times the product C of the factors or, with three "
        "or more factors over 1, N C / (N (C − 1) + 1)"
    )
    return Section(("human",), "Human tasks").add(table(caption, ("Task", "Working", "Error", "Dependence"), rows))


def _step(step: str, levels: dict[str, str]) -> str:
    factors = [f"{step} {figure(spar_h.NOMINAL[step])}"]
    for factor, level in levels.items():
        multiplier = spar_h.MULTIPLIERS[step][factor][level]
        factors.append(f"{'certain' if multiplier == spar_h.CERTAIN else multiplier} ({factor} {level})")
    return f"[{' × '.join(factors)} → {figure(spar_h.step_error(step, levels))}]"


def _dependence(task: HumanTask) -> str:
    return f"{task.dependence}, after {task.after}" if task.after else ""
