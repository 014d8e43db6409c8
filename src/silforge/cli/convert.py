"""`silforge convert`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from silforge.cli.common import echo_lines, echo_notes, protect, sheet_options
from silforge.cli.paths import FILE, INPUT
from silforge.formats.files import read_bytes, write_atomically
from silforge.formats.loading import load, parse_document, study_from
from silforge.formats.saving import check_ending, save
from silforge.formats.sheet_options import SheetOptions
from silforge.report.wording.text import Line, table
from silforge.study.document import Document
from silforge.study.errors import plain, refusal

if TYPE_CHECKING:
    from silforge.formats.importing import Proposal
    from silforge.study.sections.model import Study

_SHEETS = (".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt", ".opha")
_LAYOUTS = {
    "rows": "its headings across the top",
    "columns": "a column for each cause",
    "form": "a form for each scenario",
}
_WIDEST = 40


@click.command("convert")
@click.argument("source", type=INPUT, metavar="IN")
@click.argument("output", type=FILE, metavar="OUT", required=False)
@sheet_options
@click.option(
    "--save-mapping", type=FILE, metavar="FILE.yaml", help="Write how your sheet is read, to edit and use again."
)
@click.option("--sheet", metavar="NAME", help="Read only this sheet of your own workbook.")
@click.option("--into", type=INPUT, metavar="STUDY", help="Add IN, a SIF register or instrument list, to this study.")
@click.option("--force", is_flag=True, help="Replace OUT, or the saved mapping, if it exists.")
def command(
    source: Path,
    output: Path | None,
    columns: tuple[str, ...],
    mapping: Path | None,
    save_mapping: Path | None,
    sheet: str | None,
    into: Path | None,
    force: bool,
) -> None:
    """Turn a study, a LOPA sheet or an Open PHA file into YAML, a workbook or Open-PSA XML.

    IN is a study (.yaml, .xlsx), your own LOPA, HAZOP or SIF register (.xlsx, .csv) or an Open PHA study (.opha).
    OUT is a study (.yaml, .xlsx), or its fault trees for another engine (.xml). It may be left out with --save-mapping.
    """
    how = SheetOptions(columns, mapping, sheet)
    if output:
        check_ending(output)
        protect(source, output)
        if output.resolve() in [each.resolve() for each in (mapping, save_mapping) if each]:
            raise refusal(str(output), "this is the mapping's name too. Give the study another.")
    elif not save_mapping:
        raise click.UsageError("Missing argument 'OUT'.")
    if into and (mapping or save_mapping):
        from silforge.formats.importing.register.importer import NO_MAPPING

        raise refusal("--into", NO_MAPPING)
    if save_mapping:
        proposal = _save_mapping(source, how, save_mapping, force)
        if not output:
            echo_lines(
                [*_shown(proposal), *(Line(f"{each.place}: {each.text}", "open") for each in proposal.questions)]
            )
        click.echo(plain(f"Wrote {save_mapping}"))
    if output:
        study = _added(source, how, into, output) if into else study_from(_read(source, how), source.parent)
        echo_notes(study)
        save(study, output, overwrite=force)
        click.echo(plain(f"Wrote {output}"))
        if any(": to answer: " in note for note in study.origin.notes):
            click.echo('It will not pass until each "to answer" is settled. They are under `actions` in it.', err=True)


def _added(source: Path, how: SheetOptions, into: Path, output: Path) -> "Study":
    """A study with a register added."""
    from silforge.formats.importing.register import add_register

    protect(into, output)
    columns, sheet, _ = how.arguments()
    return add_register(load(into), read_bytes(source), str(source), columns, sheet).study


def _read(source: Path, how: SheetOptions) -> Document:
    """The study as it stands, without what it includes. How a sheet was read is shown."""
    content, name, ending = read_bytes(source), str(source), source.suffix.lower()
    if ending == ".xml":
        raise refusal(name, f"a fault tree is no study. Solve it with: silforge tree {name}")
    if ending not in _SHEETS:
        return parse_document(content, name, how)
    from silforge.formats.sheets import read_sheets

    document, imported = read_sheets(content, name, how)
    if imported and imported.proposal:
        echo_lines(_shown(imported.proposal))
    return document


def _save_mapping(source: Path, how: SheetOptions, file: Path, force: bool) -> "Proposal":
    from silforge.formats.importing import SheetMapping, propose
    from silforge.formats.importing.files import is_register
    from silforge.formats.importing.register.importer import NO_MAPPING
    from silforge.formats.importing.text import read_composed
    from silforge.formats.sheets import own_workbook

    if file.suffix.lower() not in (".yaml", ".yml"):
        raise refusal(str(file), "a mapping is a YAML file. End its name in .yaml.")
    content, name = read_bytes(source), str(source)
    if source.suffix.lower() not in _SHEETS or own_workbook(content, name):
        raise refusal(
            name, "this is no LOPA or HAZOP sheet of your own, so it has no mapping. Leave out --save-mapping."
        )
    columns, sheet, given = how.arguments()
    if not name.lower().endswith(".opha") and is_register(
        read_composed(content, name), name, given or SheetMapping(sheet=sheet), columns
    ):
        raise refusal(name, NO_MAPPING)
    proposal = propose(content, name, columns, sheet, given)
    if not proposal.tables:
        raise refusal(
            name, "no row could be a header. Put one above the table, with headings such as Cause and Frequency."
        )
    write_atomically(file, proposal.to_yaml(), overwrite=force)
    return proposal


def _shown(proposal: "Proposal") -> Iterator[Line]:
    """Each column, what it is read as, and its first values. Tables that are read alike are shown once."""
    seen = set()
    for each in proposal.tables:
        if (readings := tuple((column.key, column.reading) for column in each.columns)) in seen:
            continue
        seen.add(readings)
        yield Line(f"{each.place}: a table with {_LAYOUTS[each.layout]}", "heading")
        rows = [["", "Heading", "Read as", "First values"]]
        for column in each.columns:
            texts = [column.key, column.label + " (?)" * column.in_doubt, " | ".join(column.values)]
            rows.append(
                [column.position, *(text if len(text) <= _WIDEST else f"{text[: _WIDEST - 3]}..." for text in texts)]
            )
        tones = ["", *("open" if column.in_doubt else "" for column in each.columns)]
        yield from (Line(text, "open") if tone else Line(text) for text, tone in zip(table(rows), tones, strict=True))
        yield Line("")
