"""`silforge convert`."""

from dataclasses import replace
from pathlib import Path

import click

from silforge.cli.common import FILE, echo_notes, protect
from silforge.formats.files import read_bytes
from silforge.formats.loading import parse_document, study_from
from silforge.formats.saving import check_ending, save
from silforge.study.document import Document
from silforge.study.errors import plain, refusal

_SHEETS = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt", ".opha")


@click.command("convert")
@click.argument("source", type=FILE, metavar="IN")
@click.argument("output", type=FILE, metavar="OUT")
@click.option(
    "--column", "columns", multiple=True, metavar="HEADING=FIELD", help="What a column of your own LOPA sheet holds."
)
@click.option("--sheet", metavar="NAME", help="Read only this sheet of your own LOPA workbook.")
@click.option("--force", is_flag=True, help="Replace OUT if it exists.")
def command(source: Path, output: Path, columns: tuple[str, ...], sheet: str | None, force: bool) -> None:
    """Turn a study, a LOPA sheet or an Open PHA file into YAML, a workbook or Open-PSA XML.

    IN is a study (.yaml, .xlsx), your own LOPA or HAZOP sheet (.xlsx, .csv) or an Open PHA study (.opha).
    OUT is a study (.yaml, .xlsx), or its fault trees for another engine (.xml).
    """
    check_ending(output)
    protect(source, output)
    study = study_from(_read(source, columns, sheet), source.parent)
    echo_notes(study)
    save(study, output, overwrite=force)
    click.echo(plain(f"Wrote {output}"))


def _read(source: Path, columns: tuple[str, ...], sheet: str | None) -> Document:
    """The study as it stands, without what it includes."""
    content, name, ending = read_bytes(source), str(source), source.suffix.lower()
    if ending == ".xml":
        raise refusal(name, f"a fault tree is no study. Solve it with: silforge tree {name}")
    if ending in _SHEETS:
        from silforge.formats.importing import column_mapping, import_file
        from silforge.formats.sheets import own_workbook

        if not (reader := own_workbook(content, name)):
            return import_file(content, name, column_mapping(columns), sheet).study.origin
        document = replace(reader.document, comments=reader.comments)
    else:
        document = parse_document(content, name)
    if columns or sheet:
        raise refusal(name, "this is a study already, and is read whole. Leave out --column and --sheet.")
    return document
