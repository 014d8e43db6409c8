"""`silforge options`."""

from pathlib import Path

import click

from silforge.cli.common import echo_json, echo_lines, open_study
from silforge.cli.paths import INPUT
from silforge.report.terminal.decisions import options_lines
from silforge.verbs.decisions import MOST_SETS, appraise


@click.command("options")
@click.argument("study", type=INPUT)
@click.option("--targets", is_flag=True, help="The cheapest set must meet every target too, not only the criteria.")
@click.option("--sets", type=click.IntRange(1, MOST_SETS), metavar="N", help="Try up to N sets of options for a proof.")
@click.option("--all", "everything", is_flag=True, help="List all that each option changes.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(study: Path, targets: bool, sets: int | None, everything: bool, as_json: bool) -> None:
    """Rank a study's options by benefit and cost, and find the cheapest set."""
    appraisal = appraise(open_study(study), targets, sets)
    if as_json:
        echo_json(appraisal.to_dict())
    else:
        echo_lines(options_lines(appraisal, everything))
