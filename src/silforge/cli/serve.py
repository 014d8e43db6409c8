"""`silforge serve`."""

import contextlib
import gc
import threading
from pathlib import Path

import click

from silforge.cli.paths import INPUT
from silforge.study.errors import plain


@click.command("serve")
@click.argument("study", type=INPUT, required=False)
@click.option("--port", type=click.IntRange(0, 65535), help="The port on this machine; else 8765, or any that is free.")
@click.option("--no-browser", is_flag=True, help="Print the address without opening it.")
def command(study: Path | None, port: int | None, no_browser: bool) -> None:
    """Build and question a study in the browser. STUDY need not exist yet.

    Without one, the page offers to start, open or bring in a study in the current folder.
    """
    import webbrowser

    from silforge.workbench.server import Workbench

    workbench = Workbench(study, port)
    click.echo(plain(f"The workbench for {study or Path.cwd()} is at"))
    click.echo(f"    {workbench.address}")
    click.echo("Only this machine can open it. Keep this window open; Ctrl-C stops it.")
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[workbench.address], daemon=True).start()
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)  # unlike one run, a day of edits does leave garbage
    with contextlib.suppress(KeyboardInterrupt):
        workbench.run()
