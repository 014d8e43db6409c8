"""`silforge new`."""

from pathlib import Path

import click

from silforge.cli.paths import literal
from silforge.formats.examples import STARTER, example_names, example_path
from silforge.formats.files import decode, read_bytes, write_atomically
from silforge.formats.loading import named_files, parse_document
from silforge.study.errors import plain, refusal


@click.command("new", epilog=f"Examples: {', '.join(example_names())}.")
@click.argument("arguments", nargs=-1, required=True, metavar="[EXAMPLE] PATH")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
def command(arguments: tuple[str, ...], force: bool) -> None:
    """Write a commented study to start from: YAML, or a workbook if PATH ends in .xlsx."""
    if len(arguments) > 2:
        raise click.UsageError("Give at most an example and a path. Put a path that has spaces in quotes.")
    example, path = example_path(arguments[0] if len(arguments) == 2 else STARTER), literal(arguments[-1])
    if path.suffix.lower() not in (".yaml", ".yml", ".xlsx"):
        raise refusal(str(path), "a study's name ends in .yaml or .xlsx. Try: silforge new tunnel my-study.yaml")
    content = read_bytes(example)
    document = parse_document(content, str(example))
    if path.suffix.lower() == ".xlsx":
        from silforge.formats.workbook import write_workbook
        from silforge.formats.workbook.comments import comments_of

        content = write_workbook(document.data, comments_of(decode(content, str(example))))
    write_atomically(path, content, overwrite=force)
    for name in named_files(document.data):
        _copy_beside(example.parent / name, path.parent / name)
    click.echo(plain(f"Wrote {path}. Next: silforge run {path}"))


def _copy_beside(source: Path, target: Path) -> None:
    """Copy a file that the example includes. One that is there already is the user's, and stays."""
    if target.exists():
        click.echo(plain(f"Kept {target}, which the study includes."))
        return
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(str(target.parent), f"the folder cannot be made ({error.strerror}). Choose another.") from None
    write_atomically(target, read_bytes(source))
    click.echo(plain(f"Wrote {target}, which the study includes."))
