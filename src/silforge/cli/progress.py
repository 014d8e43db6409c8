"""Progress on a terminal: one line on standard error, once a command has run for two seconds."""

import shutil
import sys
import time
from contextlib import AbstractContextManager, nullcontext

import click

from silforge.analysis.results.progress import Stage, reporting

_QUIET_S, _BETWEEN_S = 2.0, 0.1


class _StatusLine:
    def __init__(self) -> None:
        self._next, self._width = time.monotonic() + _QUIET_S, 0

    def show(self, stages: tuple[Stage, ...]) -> None:
        if (now := time.monotonic()) >= self._next:
            self._next = now + _BETWEEN_S
            self._write(
                f"{'; '.join(map(_words, stages[:2]))}. Ctrl-C stops."[: shutil.get_terminal_size().columns - 1]
            )

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _write(self, text: str) -> None:
        click.echo(f"\r{text:{self._width}}\r", err=True, nl=False)
        self._width = len(text)


def _words(stage: Stage) -> str:
    return f"{stage.label}: {stage.done + 1:,}" + ("" if stage.total is None else f" of {stage.total:,}")


def on_the_terminal() -> AbstractContextManager[None]:
    """Show the progress of all that is done within. A file or a pipe gets none."""
    if not (sys.stderr and sys.stderr.isatty()):
        return nullcontext()
    line = _StatusLine()
    return reporting(line.show, line.clear)
