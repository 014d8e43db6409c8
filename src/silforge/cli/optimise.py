"""`silforge optimise`."""

from pathlib import Path

import click

from silforge.cli.common import echo_json, echo_lines, open_study
from silforge.cli.paths import INPUT
from silforge.report.terminal.decisions import optimum_lines
from silforge.verbs.decisions import optimise


@click.command("optimise")
@click.argument("study", type=INPUT)
@click.option("--function", "chosen", multiple=True, metavar="ID", help="Find intervals for this function only.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(study: Path, chosen: tuple[str, ...], as_json: bool) -> None:
    """Find the PFDs of least cost, and the longest proof-test intervals."""
    optimum = optimise(open_study(study), chosen)
    if as_json:
        echo_json(optimum.to_dict())
    else:
        echo_lines(optimum_lines(optimum))
