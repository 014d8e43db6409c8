"""`silforge uncertainty`."""

from pathlib import Path

import click

from silforge.analysis.pipeline import analyse
from silforge.analysis.uncertainty.monte_carlo import DEFAULT_SAMPLES
from silforge.cli.common import echo_json, echo_lines, open_study
from silforge.cli.paths import INPUT
from silforge.report.terminal.uncertainty import uncertainty_lines
from silforge.study import units
from silforge.verbs.uncertainty import simulate


def _confidence(context: click.Context, option: click.Parameter, text: str) -> float:
    try:
        return units.PROBABILITY.parse(text)[0]
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@click.command("uncertainty")
@click.argument("study", type=INPUT)
@click.option("--samples", type=int, default=DEFAULT_SAMPLES, show_default=True, help="How many samples to draw.")
@click.option("--seed", type=int, default=1, show_default=True, help="The same seed gives the same result.")
@click.option("--confidence", default="70%", show_default=True, callback=_confidence, help="How sure a target must be.")
@click.option("--all", "everything", is_flag=True, help="List everything, however large the study.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
def command(study: Path, samples: int, seed: int, confidence: float, everything: bool, as_json: bool) -> None:
    """Sample the study's distributions, and give each target at a confidence."""
    result = analyse(open_study(study))
    found = simulate(result, samples, seed, confidence)
    if as_json:
        echo_json(found.to_dict())
    else:
        echo_lines(uncertainty_lines(result, found, everything))
