"""`silforge tree`."""

import sys
from pathlib import Path

import click

from silforge.cli.common import echo_json, echo_lines
from silforge.cli.paths import FILE, matches
from silforge.formats.files import read_bytes
from silforge.formats.mef.quantify import DEFAULT_MISSION_TIME_H, Quantifier
from silforge.formats.mef.reader import FaultTrees
from silforge.formats.mef.results import add_samples, tree_results
from silforge.report.terminal.tree import tree_lines
from silforge.study import units
from silforge.study.errors import plain


def _hours(_context: click.Context, _option: click.Parameter, value: str | None) -> float | None:
    try:
        return None if value is None else units.INTERVAL.parse(value)[0]
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@click.command("tree")
@click.argument("models", type=FILE, nargs=-1, required=True, metavar="MODEL.xml...")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--top", "tops", multiple=True, metavar="GATE", help="Take this gate, not every top event.")
@click.option("--mission-time", callback=_hours, metavar="TIME", help="Such as 720h or 5yr.  [default: 8760h]")
@click.option("--mean", is_flag=True, help="Also give the mean over the mission time, as for a PFD.")
@click.option(
    "--cut-sets", type=click.IntRange(0, 100_000), metavar="N", help="Count them, and list the N most probable."
)
@click.option("--importance", is_flag=True, help="Give each event's Birnbaum, Fussell-Vesely, RAW and RRW.")
@click.option("--samples", type=click.IntRange(2), metavar="N", help="Draw N samples of the model's distributions.")
@click.option("--seed", type=click.IntRange(0), default=1, show_default=True, metavar="N", help="For the samples.")
def command(
    models: tuple[Path, ...],
    as_json: bool,
    tops: tuple[str, ...],
    mission_time: float | None,
    mean: bool,
    cut_sets: int | None,
    importance: bool,
    samples: int | None,
    seed: int,
) -> None:
    """Solve the fault trees of an Open-PSA model exactly.

    A model may be spread over several files.
    """
    trees = FaultTrees([(read_bytes(path), str(path)) for name in models for path in matches(name)], tops)
    model = Quantifier(trees, mission_time or DEFAULT_MISSION_TIME_H)
    results = tree_results(model, mean=mean, cut_sets=cut_sets, measures=importance)
    if samples:
        with click.progressbar(
            length=samples, label="Sampling", file=sys.stderr, hidden=not sys.stderr.isatty()
        ) as bar:
            add_samples(results, model.sample(samples, seed, bar.update), seed)
    if mean and (short := model.short_of_a_cycle()):
        warning = f"this is {short[1]}, so its mean over {model.mission_time_h:g} h is below that of the long run."
        click.echo(plain(f"{short[0]}: {warning} For a PFD, give the plant's life as --mission-time."), err=True)
    if as_json:
        echo_json(results)
    else:
        echo_lines(tree_lines(results, time_is_default=mission_time is None))
