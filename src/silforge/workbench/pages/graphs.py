"""Looking a function up in a risk graph or matrix, by clicking its path."""

from collections.abc import Iterator

from silforge.analysis.results.plain import plain_data
from silforge.analysis.results.screening import Lookup
from silforge.analysis.screening.lookups import FilledTable
from silforge.study.risk_tables.rows import built_in_files, class_named, find_table, matching
from silforge.study.sections.model import Study
from silforge.study.sections.screening import Assessment, Parameter
from silforge.workbench.cells import items_at, value_at
from silforge.workbench.pages.blocks import button, form_of, note, remark, toolbar
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json


def graphs(sheet: PageBuilder, function: str) -> Iterator[Json]:
    """One function's assessments."""
    path = ("functions", function, "assessments")
    tables = [name for name in dict.fromkeys([*sheet.ids("tables"), *built_in_files()]) if name not in sheet.ids(*path)]
    offers = [
        button(_table_title(sheet, name), {"edits": [{"action": "add", "path": path, "text": name}]}, look="plain")
        for name in tables
    ]
    if offers:
        yield toolbar("tables", remark("Look it up in"), *offers)
    for name in sheet.ids(*path):
        if sheet.result:
            yield from _assessment(sheet, sheet.result.study, (*path, name))
        else:
            yield note(f"{name} is drawn once the study's errors are mended.")


def _table_title(sheet: PageBuilder, name: str) -> str:
    built_in = None if name in sheet.ids("tables") else find_table(name, {}, {})
    return (built_in.table.name or name) if built_in else sheet.called("tables", name)


def _lookup(sheet: PageBuilder, path: tuple[str, ...]) -> Lookup | None:
    """The look-up in the result, unless the assessment has changed since."""
    result = sheet.result
    if result is None or value_at(result.study.origin.data, path) != value_at(sheet.data, path):
        return None
    screening = result.functions[path[1]].screening
    return next((method.lookup for method in screening.methods if method.id == path[-1]), None) if screening else None


def _assessment(sheet: PageBuilder, study: Study, path: tuple[str, ...]) -> Iterator[Json]:
    table_id = str(value_at(sheet.data, (*path, "table")) or path[-1])
    sourced = find_table(table_id, study.tables, study.criteria)
    given = items_at(sheet.data, (*path, "inputs"))
    parameters = sourced.table.parameters if sourced else {}
    if sourced:
        lookup = _lookup(sheet, path)
        grid = (
            lookup.grid
            if lookup
            else FilledTable(table_id, sourced, Assessment.model_validate({}), study.criteria).grid
        )
        typed = [class_named(str(given.get(matching(name, given) or "")), each) for name, each in parameters.items()]
        yield {
            "type": "graph",
            "key": f"graph:{path[1]}:{path[-1]}",
            "path": path,
            "grid": plain_data(grid) | {"axes": [vars(axis) | {"order": list(axis.classes)} for axis in grid.axes]},
            "taken": [branch.taken for branch in lookup.path] if lookup else typed,
            "answer": lookup.label if lookup else "",
            "remarks": [remark.text for remark in lookup.remarks] if lookup else [],
            "inputs": [_inputs_of(name, each, list(given), path) for name, each in parameters.items()],
        }
    rows = [
        [{"text": key}, sheet.cell((*path, "inputs", matching(key, given) or key), **offer), {"text": offer["help"]}]
        for name, parameter in parameters.items()
        for key, offer in _offers(name, parameter)
    ]
    for key in ("table", "from_hazards", "calibrate", "kind", "aversion", "review", "source"):
        column = sheet.column(path, (key,))
        label = sheet.cell(path, column["label"]) if key == "table" else {"text": column["label"]}
        rows.append([label, sheet.cell((*path, key), choices=column["choices"]), {"text": column["help"]}])
    yield form_of(
        f"inputs:{path[1]}:{path[-1]}",
        f"Inputs: {_table_title(sheet, table_id)}",
        "Numbers may stand in place of classes.",
        rows,
    )


def _inputs_of(name: str, parameter: Parameter, given: list[str], path: tuple[str, ...]) -> Json:
    """Where a click puts the class, and the numbers that the class then replaces."""
    numbers = [*parameter.factors, *parameter.scores, *filter(None, [parameter.reduced_by])]
    return {
        "path": (*path, "inputs", matching(name, given) or name),
        "replaces": [(*path, "inputs", key) for each in numbers if (key := matching(each, given))],
    }


def _offers(name: str, parameter: Parameter) -> Iterator[tuple[str, Json]]:
    yield name, {"choices": list(parameter.classes), "help": parameter.description or "Its class."}
    conditions = {
        key: f"{label} needs a yes to this: {text}."
        for label, each in parameter.classes.items()
        for key, text in each.conditions.items()
    }
    for key in parameter.extra_inputs:
        if key in conditions:
            yield key, {"choices": ["yes", "no"], "help": conditions[key]}
        else:
            yield key, {"help": f"Only where {name} is given in numbers."}
