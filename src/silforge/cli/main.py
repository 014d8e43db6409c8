"""The `silforge` command: finds the subcommand, and turns errors into messages and exit codes."""

import gc
import importlib
import os
from typing import Any

import click

from silforge.cli.progress import on_the_terminal
from silforge.cli.streams import prepare_streams
from silforge.study.errors import StudyError
from silforge.version import __version__

BAD_INPUT = 2
INTERRUPTED = 130

COMMANDS = {
    "run": "run:command",
    "check": "run:check",
    "new": "new:command",
    "serve": "serve:command",
    "convert": "convert:command",
    "diff": "diff:command",
    "why": "why:command",
    "uncertainty": "uncertainty:command",
    "options": "options:command",
    "optimise": "optimise:command",
    "lookup": "lookup:command",
    "tree": "tree:command",
    "selftest": "selftest:command",
}
"""Each subcommand's module and name. Only the one that is asked for is imported."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(importlib.import_module(f"silforge.cli.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        from silforge.engine.limits import TooLarge

        try:
            with on_the_terminal():
                return super().invoke(ctx)
        except (StudyError, TooLarge) as error:
            click.echo(str(error), err=True)
        except MemoryError:
            click.echo("There is not enough memory for this. Close other programs, or split the study.", err=True)
        except BrokenPipeError:
            raise  # click ends quietly
        except OSError as error:
            click.echo(f"Reading or writing failed ({error}). Check the disk, and where the output goes.", err=True)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        ctx.exit(BAD_INPUT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="silforge")
def cli() -> None:
    """Allocate and verify the SILs of safety functions, from one study file.

    To start: silforge new tunnel my-study.yaml, then silforge run my-study.yaml.
    """


def main() -> None:
    """Run as a program."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # nothing here gains from its threads, which are slow to start
    gc.set_threshold(200_000, 100, 100)  # a large study is millions of objects, none of them garbage
    prepare_streams()
    try:
        cli(prog_name="silforge", windows_expand_args=False)  # see cli/paths.py
    finally:
        gc.freeze()  # spares the collection at exit
