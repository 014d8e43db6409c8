"""`silforge run` and `silforge check`."""

import os
from collections.abc import Callable
from pathlib import Path

import click

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result
from silforge.cli.common import FILE, echo_json, echo_lines, open_study, protect
from silforge.formats.files import read_bytes, write_atomically
from silforge.report.terminal import summary as terminal
from silforge.study.errors import plain, refusal

MISSED = 1


@click.command("run")
@click.argument("study", type=FILE)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
@click.option("--all", "everything", is_flag=True, help="List everything, however large the study.")
@click.option("--report", type=FILE, metavar="OUT.html", help="Write the report: one file that prints to A4.")
@click.option("--workbook", type=FILE, metavar="OUT.xlsx", help="Write the results with live formulas.")
@click.option("--states", type=FILE, metavar="OUT.csv", help="Write every state of up to 16 subsystems.")
def command(
    study: Path, as_json: bool, everything: bool, report: Path | None, workbook: Path | None, states: Path | None
) -> None:
    """Work out a study's targets, verdicts and findings."""
    asked: list[tuple[Path | None, tuple[str, ...], Callable[[Result], bytes | str]]]
    asked = [(report, (".html", ".htm"), _report), (workbook, (".xlsx",), _workbook), (states, (".csv",), _states)]
    outputs = [(_checked(study, path, endings), make) for path, endings, make in asked if path]
    result = analyse(open_study(study))
    for path, make in outputs:
        write_atomically(path, make(result))
        click.echo(plain(f"Wrote {path}"), err=True)
    if as_json:
        echo_json(result.to_dict())
    else:
        echo_lines(terminal.summary(result, everything))


def _checked(study: Path, output: Path, endings: tuple[str, ...]) -> Path:
    """A result replaces an earlier result, and never a study."""
    if output.suffix.lower() not in endings:
        raise refusal(str(output), f"this output's name must end in {endings[0]}. Give it another name.")
    protect(study, output)
    if endings == (".xlsx",) and os.path.isfile(output):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        from silforge.formats.sheets import is_results

        if not is_results(read_bytes(output)):
            raise refusal(str(output), "this file exists and is no results workbook. Give the output another name.")
    return output


def _report(result: Result) -> str:
    from silforge.report.html import render_report

    return render_report(result)


def _workbook(result: Result) -> bytes:
    from silforge.report.workbook import results_workbook

    return results_workbook(result)


def _states(result: Result) -> bytes:
    from silforge.formats.state_csv import state_csv

    return state_csv(result)


@click.command("check")
@click.argument("study", type=FILE)
@click.option("--json", "as_json", is_flag=True, help="Print the whole result as JSON.")
def check(study: Path, as_json: bool) -> None:
    """Exit with 1 if a criterion or target is missed or not determined."""
    result = analyse(open_study(study))
    if as_json:
        echo_json(result.to_dict())
    else:
        echo_lines(terminal.check_summary(result))
    if not result.passed:
        raise SystemExit(MISSED)
