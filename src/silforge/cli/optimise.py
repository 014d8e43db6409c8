"""`silforge optimise`."""

import sys
from pathlib import Path

import click

from silforge.analysis.decisions.interval import longest_intervals, tested_functions
from silforge.analysis.decisions.least_cost import apportion
from silforge.analysis.pipeline import analyse
from silforge.analysis.results.decisions import Optimum
from silforge.cli.common import FILE, echo_json, echo_lines, open_study
from silforge.report.terminal.decisions import optimum_lines
from silforge.study.errors import quoted, refusal, suggestion

_MANY = 10


@click.command("optimise")
@click.argument("study", type=FILE)
@click.option("--function", "chosen", multiple=True, metavar="ID", help="Find intervals for this function only.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(study: Path, chosen: tuple[str, ...], as_json: bool) -> None:
    """Find the PFDs of least cost, and the longest proof-test intervals."""
    result = analyse(open_study(study))
    tested = tested_functions(result)
    for name in (name for name in chosen if name not in tested):
        remedy = suggestion(name, tested) if tested else "Give a function a target, and its subsystems failure rates."
        raise refusal(str(study), f"{quoted(name)} is no function with both a target and hardware. {remedy}")
    apportionments = apportion(result)
    if not (apportionments or tested):
        raise refusal(
            str(study),
            "there is nothing to optimise. Give subsystems a cost, as in cost: {per_decade: 20k}, "
            "or describe those of a function that has a target by their failure rates.",
        )
    names = list(dict.fromkeys(chosen)) or tested
    if len(names) > _MANY:
        click.echo(f"Searching the intervals of {len(names):,} functions. --function ID picks one.", err=True)
    quiet = len(names) < 2 or not sys.stderr.isatty()
    with click.progressbar(names, label="Proof-test intervals", file=sys.stderr, hidden=quiet) as progress:
        intervals = longest_intervals(result, progress)
    economics = result.study.economics
    optimum = Optimum(economics.currency if economics else None, apportionments, intervals)
    if as_json:
        echo_json(optimum.to_dict())
    else:
        echo_lines(optimum_lines(optimum))
