"""What the subcommands share: opening a study, and printing."""

import contextlib
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from silforge.cli.paths import INPUT
from silforge.formats.sheet_options import SheetOptions
from silforge.report.wording.text import Line
from silforge.study.errors import plain, refusal

if TYPE_CHECKING:
    from silforge.study.sections.model import Study

_COLOURS = {"bad": "red", "good": "green", "open": "yellow"}


def sheet_options(command: Callable[..., None]) -> Callable[..., None]:
    """The options that say how the user's own LOPA or HAZOP sheet is read."""
    mapping = click.option(
        "--mapping",
        type=INPUT,
        metavar="FILE",
        help="How your own sheets are read, as convert --save-mapping wrote it.",
    )
    column = click.option(
        "--column", "columns", multiple=True, metavar="HEADING=FIELD", help="What a column of your own sheet holds."
    )
    return mapping(column(command))


def open_study(path: Path, columns: tuple[str, ...] = (), mapping: Path | None = None) -> "Study":
    """Load a study, and show its reader's notes."""
    from silforge.formats.loading import load_with  # not at the top: `tree` starts faster without the study format

    study = load_with(path, SheetOptions(columns, mapping))
    echo_notes(study)
    return study


def echo_notes(study: "Study") -> None:
    """Show on standard error whatever a study's reader assumed or left out."""
    for note in study.origin.notes:
        click.echo(plain(note), err=True)


def protect(study: Path, output: Path) -> None:
    """Refuse to write over the study itself."""
    with contextlib.suppress(OSError):  # one of the two does not exist
        if output.samefile(study):
            raise refusal(str(output), "this is the study itself. Give the output another name.")


def echo_json(data: Any) -> None:
    """Print JSON in ASCII, which every console and code page passes on unchanged."""
    click.echo(json.dumps(data, indent=2, allow_nan=False))


def echo_lines(lines: Iterable[Line | str]) -> None:
    """Print lines, in colour on a terminal. Users' text cannot bring control characters with it."""
    styled = []
    for text, tone in (Line(line) if isinstance(line, str) else line for line in lines):
        shown = plain(text).rstrip()
        styled.append(click.style(shown, fg=_COLOURS.get(tone), bold=tone == "heading") if tone else shown)
    click.echo("\n".join(styled))
