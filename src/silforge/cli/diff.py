"""`silforge diff`."""

from pathlib import Path

import click

from silforge.analysis.pipeline import analyse
from silforge.cli.common import echo_json, echo_lines, open_study
from silforge.cli.paths import FILE, matches
from silforge.report.terminal.diff import diff_lines
from silforge.study.errors import Problem, StudyError
from silforge.verbs.revisions import compare


@click.command("diff")
@click.argument("old", type=FILE)
@click.argument("new", type=FILE, required=False, metavar="NEW")
@click.option("--all", "everything", is_flag=True, help="List every change, however many there are.")
@click.option("--json", "as_json", is_flag=True, help="Print the differences as JSON.")
def command(old: Path, new: Path | None, everything: bool, as_json: bool) -> None:
    """Show what a revision changed, and what that did to targets and verdicts."""
    paths = [path for name in (old, new) if name for path in matches(name)]
    if len(paths) != 2:
        raise click.UsageError(f"Two studies are needed, OLD and NEW, but this names {len(paths):,}.")
    results = []
    problems: list[Problem] = []
    for path in paths:
        try:
            results.append(analyse(open_study(path)))
        except StudyError as error:
            problems += error.problems
    if problems:
        raise StudyError(dict.fromkeys(problems))
    difference = compare(*results)
    if as_json:
        echo_json(difference.to_dict())
    else:
        echo_lines(diff_lines(difference, everything))
