"""`silforge convert`."""

import copy
import os
from pathlib import Path
from typing import Any

import click

from silforge.cli.common import FILE, protect
from silforge.formats.files import decode, read_bytes, write_atomically
from silforge.formats.loading import parse_document, study_from
from silforge.formats.workbook import write_workbook
from silforge.formats.workbook.comments import commented_yaml, comments_of
from silforge.study.document import Document
from silforge.study.errors import KeyPath, plain, refusal

_YAML = (".yaml", ".yml")
_SHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".opha")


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
    ending = output.suffix.lower()
    if ending not in (*_YAML, ".xlsx", ".xml"):
        raise refusal(str(output), "the ending chooses what to write. End the name in .yaml, .xlsx or .xml.")
    protect(source, output)
    document, comments = _read(source, columns, sheet)
    study = study_from(document, source.parent)
    for note in study.origin.notes:
        click.echo(plain(note), err=True)
    content: str | bytes
    if ending == ".xml":
        from silforge.formats.mef.export import export

        content = export(study)
    else:
        data = _moved(document.data, source.parent, output.parent)
        content = write_workbook(data, comments) if ending == ".xlsx" else commented_yaml(data, comments)
    write_atomically(output, content, overwrite=force)
    click.echo(plain(f"Wrote {output}"))


def _read(source: Path, columns: tuple[str, ...], sheet: str | None) -> tuple[Document, dict[KeyPath, str]]:
    """The study as it stands, without what it includes; and its comments."""
    content, name, ending = read_bytes(source), str(source), source.suffix.lower()
    if ending == ".xml":
        raise refusal(name, f"a fault tree is no study. Solve it with: silforge tree {name}")
    if ending in _SHEETS:
        from silforge.formats.importing import column_mapping, import_file
        from silforge.formats.sheets import own_workbook

        if not (reader := own_workbook(content, name)):
            return import_file(content, name, column_mapping(columns), sheet).study.origin, {}
        document, comments = reader.document, reader.comments
    else:
        document, comments = parse_document(content, name), comments_of(decode(content, name))
    if columns or sheet:
        raise refusal(name, "this is a study already, and is read whole. Leave out --column and --sheet.")
    return document, comments


def _moved(data: dict[str, Any], old: Path, new: Path) -> dict[str, Any]:
    """A valid study whose includes and fault trees are found from another folder."""
    if old.resolve() == new.resolve():
        return data

    def from_new(name: str) -> str:
        given = Path(name.replace("\\", "/"))
        if given.is_absolute():
            return name
        file = (old / given).resolve()
        try:
            return Path(os.path.relpath(file, new.resolve())).as_posix()
        except ValueError:
            remedy = "Write the output beside the study, then move them all together."
            raise refusal(str(new), f"the study needs {file}, which is on another drive. {remedy}") from None

    data = copy.deepcopy(data)
    if includes := data.get("include"):
        data["include"] = [from_new(name) for name in ([includes] if isinstance(includes, str) else includes)]
    for subsystem in (data.get("subsystems") or {}).values():
        if tree := (subsystem or {}).get("tree"):
            tree["file"] = from_new(tree["file"])
    return data
