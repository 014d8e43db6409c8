"""`silforge lookup`: one look-up in a risk graph, matrix or minimum table, with no study needed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import click

from silforge.analysis.results.plain import plain_data
from silforge.analysis.screening.lookups import FilledTable
from silforge.cli.common import echo_json, echo_lines, echo_notes
from silforge.cli.paths import INPUT
from silforge.formats.files import read_bytes
from silforge.formats.loading import parse_document, study_from
from silforge.report.terminal.screening import grid_lines, lookup_lines
from silforge.report.terminal.typical import typical_lines
from silforge.study import units
from silforge.study.checks.screening import check_assessment, check_calibration
from silforge.study.errors import Problem, StudyError, quoted, refusal
from silforge.study.risk_tables.from_hazards import with_operations
from silforge.study.risk_tables.paths import OPERATIONS
from silforge.study.risk_tables.rows import (
    SourcedTable,
    built_in_files,
    class_named,
    find_table,
    matching,
    unknown_table,
)
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.model import FORMAT, Study
from silforge.study.sections.screening import Assessment, Table
from silforge.study.typical import BUILT_IN_FILE, suggestions

_PLACE = "lookup"
_TYPICAL = "typical"


@click.command("lookup", short_help="Look up a level in a graph or matrix, or a typical figure.")
@click.argument("table_id", metavar="[TABLE]", required=False)
@click.argument("words", metavar="[CLASS | NAME=VALUE]...", nargs=-1)
@click.option("--study", type=INPUT, help="A study or shared file with tables and criteria.")
@click.option("--calibrate", metavar="DIMENSION", help="Compute all cells from these criteria of the study.")
@click.option("--aversion", metavar="EXPONENT", help="Weigh N fatalities as N to this power, for N over 1.")
@click.option("--json", "as_json", is_flag=True, help="Print the table or the look-up as JSON.")
@click.option("--yaml", "as_yaml", is_flag=True, help="Print a built-in table as a file to copy, change and include.")
def command(
    table_id: str | None,
    words: tuple[str, ...],
    study: Path | None,
    calibrate: str | None,
    aversion: str | None,
    as_json: bool,
    as_yaml: bool,
) -> None:
    """Look a level up in TABLE. Exit 1 where the table gives none.

    Without TABLE, list the tables. Without inputs, print TABLE and check it for gaps and for cells that ask less
    as risk rises. In place of TABLE, typical finds typical figures for causes and layers by their words.

    \b
    silforge lookup typical pump seal
    silforge lookup subsea-graph R4 V2 S2 I2
    silforge lookup hazard-matrix Serious likelihood=3e-3/yr
    silforge lookup risk-graph D=0.1 --study plant.yaml --calibrate safety
    """
    known = _from_study(study)
    tables, criteria = (known.tables, known.criteria) if known else ({}, {})
    if table_id is None:
        _list_tables(tables, as_json)
        return
    name = matching(table_id, [*tables, *built_in_files(), _TYPICAL]) or table_id
    if name == _TYPICAL and name not in tables:
        _typical(known, " ".join(words), as_json, as_yaml, bool(calibrate or aversion))
        return
    if (sourced := find_table(name, tables, criteria)) is None:
        raise refusal(_PLACE, unknown_table(table_id, tables))
    if as_yaml:
        _print_built_in(name, alone=not any((name in tables, words, calibrate, aversion, as_json)))
        return
    if calibrate is not None and study is None:
        raise refusal(_PLACE, "--calibrate needs criteria. Name their file with --study.")
    inputs = _inputs(sourced.table, words)
    assessment = Assessment.model_validate({"inputs": inputs, "calibrate": calibrate, "aversion": _exponent(aversion)})
    _look_up(
        name, sourced, with_operations(known, (), sourced.table, assessment) if known else assessment, criteria, as_json
    )


def _print_built_in(name: str, alone: bool) -> None:
    if not alone:
        raise refusal(_PLACE, "--yaml prints a built-in table as it is. Give nothing but its name.")
    click.echo(built_in_files()[name].read_text(encoding="utf-8"), nl=False)


def _look_up(
    name: str, sourced: SourcedTable, assessment: Assessment, criteria: Mapping[str, Dimension], as_json: bool
) -> None:
    scales = [parameter.scale for parameter in sourced.table.parameters.values() if parameter.scale]
    whole_table = all(matching(key, [*scales, OPERATIONS]) for key in assessment.inputs)
    check = check_calibration if whole_table else check_assessment
    if problems := list(check(sourced, assessment, criteria, ())):
        raise StudyError(Problem((), problem.message, _PLACE) for problem in problems)
    filled = FilledTable(name, sourced, assessment, criteria)
    if whole_table:
        _show(filled.grid, grid_lines(filled.grid), as_json)
        return
    lookup = filled.look_up(assessment)
    _show(lookup, lookup_lines(lookup), as_json)
    if lookup.level is None:
        raise SystemExit(1)


def _typical(study: Study | None, text: str, as_json: bool, as_yaml: bool, calibrating: bool) -> None:
    if calibrating or (as_yaml and (text or study or as_json)):
        raise refusal(_PLACE, "typical figures are found by their words, or printed whole with --yaml. Give no more.")
    if as_yaml:
        click.echo(BUILT_IN_FILE.read_text(encoding="utf-8"), nl=False)
        return
    found = suggestions(study, text)
    nothing = [f"No typical figure has the words {quoted(text)}. To see them all: silforge lookup typical"]
    _show(found, typical_lines(found, built_in=not (study and study.typical)) if found else nothing, as_json)
    if not found:
        raise SystemExit(1)


def _from_study(path: Path | None) -> Study | None:
    if path is None:
        return None
    document = parse_document(read_bytes(path), str(path))
    shared = replace(document, data={"format": str(FORMAT), **document.data})  # a shared file need not state it
    study = study_from(shared, path.parent)
    echo_notes(study)
    return study


def _list_tables(tables: Mapping[str, Table], as_json: bool) -> None:
    found = {name: sourced.table for name in [*tables, *built_in_files()] if (sourced := find_table(name, tables, {}))}
    listed = {name: {"name": table.name or name, "example": table.example} for name, table in found.items()}
    hints = ["To see a table and its inputs: silforge lookup TABLE", "For typical figures: silforge lookup typical"]
    width = max(map(len, found))
    lines = [f"{name:<{width}}  {t.name or ''}{' (an example)' if t.example else ''}" for name, t in found.items()]
    _show(listed, [*lines, "", *hints], as_json)


def _show(data: object, lines: Iterable[str], as_json: bool) -> None:
    if as_json:
        echo_json(plain_data(data))
    else:
        echo_lines(lines)


def _exponent(text: str | None) -> float | None:
    try:
        return None if text is None else units.NUMBER.parse(text)[0]
    except ValueError as error:
        raise refusal("--aversion", str(error)) from None


def _inputs(table: Table, words: Sequence[str]) -> dict[str, str | list[str]]:
    """NAME=VALUE, with commas for a list, or a bare class that only one parameter has."""
    inputs: dict[str, str | list[str]] = {}
    messages = []
    for word in words:
        key, equals, value = word.partition("=")
        if not equals:
            owners = [
                name for name, each in table.parameters.items() if class_named(word, each) or len(table.axes) == 1
            ]
            if len(owners) != 1:
                messages.append(_no_owner(table, word, owners))
                continue
            key, value = owners[0], word
        if key in inputs:
            messages.append(f"{key} is given twice. Keep one.")
        inputs[key] = value.split(",") if "," in value else value or []
    if messages:
        raise StudyError(Problem((), message, _PLACE) for message in messages)
    return inputs


def _no_owner(table: Table, word: str, owners: Sequence[str]) -> str:
    if owners:
        return f"{quoted(word)} is a class of {' and '.join(owners)}. Say which, as in {owners[0]}={word}."
    classes = "; ".join(f"{name}: {', '.join(labels)}" for name, labels in table.axes.items())
    return f"{quoted(word)} is no class of the table. Write a number as NAME=VALUE, or use one of: {classes}."
