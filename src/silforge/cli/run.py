"""`silforge run` and `silforge check`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result
from silforge.cli.common import echo_json, echo_lines, open_study, protect, sheet_options
from silforge.cli.paths import FILE, INPUT
from silforge.formats.files import write_atomically
from silforge.report.terminal import summary as terminal
from silforge.study.errors import plain
from silforge.verbs.reports import check_output, endings_of, write_report
from silforge.verbs.srs import write_srs

MISSED = 1


@click.command("run")
@click.argument("study", type=INPUT)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--all", "everything", is_flag=True, help="List everything, however large the study.")
@click.option("--report", type=FILE, metavar="OUT.pdf", help="Write the report, as .pdf, .docx or .html.")
@click.option("--chapter", "chapters", multiple=True, metavar="NAME", help="Keep the report to this chapter.")
@click.option("--function", "functions", multiple=True, metavar="ID", help="Keep the report to this function.")
@click.option(
    "--srs", type=FILE, metavar="OUT.pdf", help="Write the safety requirements specification: .pdf, .docx or .html."
)
@click.option("--workbook", type=FILE, metavar="OUT.xlsx", help="Write the results with live formulas.")
@click.option("--states", type=FILE, metavar="OUT.csv", help="Write every state of up to 16 subsystems.")
@sheet_options
def command(
    study: Path,
    as_json: bool,
    everything: bool,
    report: Path | None,
    chapters: tuple[str, ...],
    functions: tuple[str, ...],
    srs: Path | None,
    workbook: Path | None,
    states: Path | None,
    columns: tuple[str, ...],
    mapping: Path | None,
) -> None:
    """Work out a study's targets, verdicts and findings."""
    if (chapters or functions) and not report:
        raise click.UsageError("--chapter and --function cut down the report. Add --report OUT.pdf.")
    asked: list[tuple[Path | None, tuple[str, ...], Callable[[Result, Path], None]]] = [
        (report, endings_of("document"), partial(write_report, chapters=chapters, functions=functions)),
        (srs, endings_of("document"), write_srs),
        (workbook, endings_of("workbook"), write_report),
        (states, (".csv",), _write_states),
    ]
    outputs = [(path, endings, write) for path, endings, write in asked if path]
    for path, endings, _ in outputs:
        protect(study, path)
        check_output(path, endings)
    result = analyse(open_study(study, columns, mapping))
    for path, _, write in outputs:
        write(result, path)
        click.echo(plain(f"Wrote {path}"), err=True)
    if as_json:
        echo_json(result.to_dict())
    else:
        echo_lines(terminal.summary(result, everything))


def _write_states(result: Result, path: Path) -> None:
    from silforge.formats.state_csv import state_csv

    write_atomically(path, state_csv(result))


@click.command("check")
@click.argument("study", type=INPUT)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@sheet_options
def check(study: Path, as_json: bool, columns: tuple[str, ...], mapping: Path | None) -> None:
    """Exit with 1 if a criterion or target is missed or not determined."""
    result = analyse(open_study(study, columns, mapping))
    if as_json:
        echo_json(result.to_dict())
    else:
        echo_lines(terminal.check_summary(result))
    if not result.passed:
        raise SystemExit(MISSED)
