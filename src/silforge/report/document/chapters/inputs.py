"""The chapter of inputs: criteria, subsystems, functions and what ties them, each with its source."""

from collections.abc import Iterator

from silforge.analysis.quantify.limits import tolerable_of
from silforge.methods import spar_h
from silforge.methods.printing import figure
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, Text, grid, table
from silforge.report.document.context import Context, joined, source_of
from silforge.report.wording.numbers import percent
from silforge.study.sections.human import HumanTask

_MATRIX_COLUMNS, _MOST_MATRIX_COLUMNS, _MOST_MATRIX_ROWS = 8, 24, 80
_SCOPES = {"cause": "each cause", "hazard": "each hazard, summed over its causes", "study": "the sum over all hazards"}
_RULES = {"each-segment": "Each segment must meet its limit", "collective": "The sum weighted by severity is limited"}


def inputs(context: Context) -> Section:
    """Causes stand with their hazards, and the inputs of look-ups with their tables."""
    study = context.study
    criteria = Section(("criteria",), "Risk criteria")
    for name in study.criteria:
        criteria.add(*_dimension(context, name))
    devices = [
        (TableCell(n, d.name or ""), context.given("devices", n), source_of(d)) for n, d in study.devices.items()
    ]
    subsystems = Section(("subsystems",), "Subsystems").add(
        table(
            "Subsystems", ("Subsystem", "Kind", "PFD", "From", "Source and notes"), _subsystems(context), "subsystems"
        ),
        table("Devices that subsystems draw on", ("Device", "Given", "Source and notes"), devices),
    )
    rows = [
        (
            context.part(name),
            str(each.needs or "one block"),
            context.given("functions", name, without=("needs", "assessments")),
            source_of(each),
        )
        for name, each in study.functions.items()
    ]
    functions = Section(("logic",), "Functions and what they share").add(
        table("Functions", ("Function", "Works if", "Given", "Source and notes"), rows), *_matrix(context)
    )
    sections = [criteria, subsystems, functions, _common_cause(context), _human_tasks(context)]
    source = Text(study.source, "Source, wherever no other is named:") if study.source else None
    return Section(("inputs",), "Inputs", sections=sections).add(source)


def _dimension(context: Context, name: str) -> Iterator[Text | ReportTable | None]:
    dimension = context.study.criteria[name]
    words = [
        dimension.description,
        f"{_RULES[dimension.rule]}, for {_SCOPES[dimension.applies_to]}.",
        dimension.source and f"Source: {dimension.source}.",
        dimension.notes,
    ]
    yield Text(joined(*words, by=" "), f"{name}." if name == dimension.kind else f"{name} ({dimension.kind}).")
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
                TableCell(key, (segment and segment.name) or ""),
                "" if limit is None else figure(limit) + ("/operation" if per_operation else "/yr"),
                (segment and segment.description) or "",
                context.given("criteria", name, "segments", key, without=["tolerable"]),
                source_of(segment) if segment else "",
            )
        )
    yield table(f"Segments of {name}, worst first", ("Segment", "Tolerable", "Meaning", "Given", "Source"), rows)


def _subsystems(context: Context) -> Iterator[Row]:
    for name, each in context.study.subsystems.items():
        plain = each.pfd is not None and each.pfd == context.pfd(name) and type(each.pfd) is float
        given = context.given("subsystems", name, without=["kind", *["pfd"] * plain])
        cell = TableCell(name, joined(each.name, each.description, by=". "))
        yield cell, each.kind or "", figure(context.pfd(name)), given, context.source(each)


def _matrix(context: Context) -> Iterator[ReportTable]:
    """Jahanian's function-by-subsystem matrix, turned so that the longer list runs down the page."""
    study = context.study
    uses = {name: context.structure.blocks([name]) for name, each in study.functions.items() if each.needs}
    blocks = list(dict.fromkeys(block for each in uses.values() for block in each))
    if len(uses) > _MOST_MATRIX_COLUMNS or len(blocks) > _MOST_MATRIX_ROWS:
        context.left_out.append("The function-by-subsystem matrix. Each function's sheet lists its subsystems.")
        return
    order = {name: number for number, name in enumerate([*study.subsystems, *study.functions])}
    for start in range(0, len(uses) if len(uses) > 1 else 0, _MATRIX_COLUMNS):
        names, rows = list(uses)[start : start + _MATRIX_COLUMNS], []
        for block in sorted(blocks, key=order.__getitem__):
            marks = [_mark(context, name, block) if block in uses[name] else "" for name in names]
            users = sum(block in each for each in uses.values())
            if any(marks):
                rows.append((context.part(block), *marks, f"◆ {users}" if users > 1 else ""))
        caption = "The function-by-subsystem matrix: ● is needed, a percentage is an allocated share, ◆ is shared"
        yield grid(caption, [("Subsystem", *names, "Shared by")], rows, "matrix")


def _mark(context: Context, function: str, block: str) -> TableCell:
    share = (context.study.functions[function].allocate or {}).get(block)
    return TableCell("●" if share is None else f"● {100 * share:.3g}%", tone="open")


def _common_cause(context: Context) -> Section:
    rows = []
    for name, group in context.study.common_cause.items():
        each = context.result.common_cause[name]
        checklist = "" if each.score is None else f"checklist score {each.score} of 100"
        answers = TableCell(checklist, context.given("common_cause", name, "checklist"))
        members = ", ".join(group.members)
        rows.append(
            (TableCell(name, group.name or ""), members, percent(each.beta), group.basis, answers, source_of(group))
        )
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
