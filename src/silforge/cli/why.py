"""`silforge why`."""

from pathlib import Path

import click

from silforge.analysis.pipeline import analyse
from silforge.analysis.why.explanation import DEFAULT_MOST
from silforge.cli.common import echo_json, echo_lines, open_study
from silforge.cli.paths import INPUT
from silforge.report.terminal.why import why_lines
from silforge.verbs.why import MOST_ROWS, ROWS, explain


@click.command("why")
@click.argument("study", type=INPUT)
@click.option("--hazard", "hazards", multiple=True, metavar="ID", help="Explain this hazard. May be repeated.")
@click.option("--function", "functions", multiple=True, metavar="ID", help="Explain this function. May be repeated.")
@click.option("--all", "everything", is_flag=True, help=f"Explain all, not the {DEFAULT_MOST} worst of each.")
@click.option("--top", type=click.IntRange(1, MOST_ROWS), default=ROWS, show_default=True, help="Rows in each table.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(
    study: Path, hazards: tuple[str, ...], functions: tuple[str, ...], everything: bool, top: int, as_json: bool
) -> None:
    """Show cut sets, importance, and what would change a SIL or a verdict."""
    if everything and (hazards or functions):
        raise click.UsageError("--all and --hazard or --function exclude each other. Give one or the other.")
    result = analyse(open_study(study))
    why = explain(result, hazards, functions, top, everything)
    if as_json:
        echo_json(why.to_dict())
    else:
        echo_lines(why_lines(result, why, top))
