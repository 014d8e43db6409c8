"""Makes a study from a file that was written for another purpose: a LOPA sheet, a HAZOP sheet, an Open PHA study."""

import re
from collections.abc import Iterable, Mapping, Sequence

from silforge.formats.importing.draft import StudyDraft
from silforge.formats.importing.imported import Imported, ImportLog, Kind
from silforge.formats.importing.open_pha.reader import OpenPha
from silforge.formats.importing.open_pha.records import read_document
from silforge.formats.importing.results import compare, is_met, row_frequencies
from silforge.formats.importing.scenarios import Scenario, folded
from silforge.formats.importing.sheet.hazop import is_hazop
from silforge.formats.importing.sheet.headings import FIELDS
from silforge.formats.importing.sheet.rows import read_scenarios
from silforge.formats.importing.sheet.table import ROWS_SEARCHED, LopaTable, find_table
from silforge.formats.spreadsheet.reader import Sheet, read_grid
from silforge.formats.spreadsheet.values_only import unseen
from silforge.study.building import build_study
from silforge.study.document import Document
from silforge.study.errors import quoted, refusal, suggestion

MAX_SCENARIOS = 20_000


def import_file(
    content: bytes, name: str, columns: Mapping[str, str] | None = None, sheet: str | None = None
) -> Imported:
    """The study in an xlsx, CSV or .opha file. Raises StudyError with all that is wrong in it.

    `name` is the file's name in messages. `columns` maps a heading, or a column's letters, to one of FIELDS.
    `sheet` picks one sheet of a workbook; without it, every visible sheet that holds a LOPA table is read.
    """
    log = ImportLog()
    stem = re.sub(r"\.\w+$", "", re.split(r"[/\\]", name)[-1])
    if name.lower().endswith(".opha"):
        if columns or sheet:
            raise refusal(name, "an Open PHA file has no columns or sheets to choose. Leave out --column and --sheet.")
        study = OpenPha(read_document(content, name, log))
        return _imported("open-pha", name, study.title or stem, study.scenarios(), log, summed=study.summed)
    sheets = _chosen(read_grid(content, name), name, sheet, log)
    tables = _tables(sheets, name, _checked(columns or {}), log)
    if question := unseen(sheets):
        log.ask(name, question)
    scenarios = [scenario for table in tables for scenario in read_scenarios(table, log)]
    return _imported("hazop" if is_hazop(tables[0]) else "lopa", name, stem, scenarios, log, summed=True)


def column_mapping(options: Iterable[str]) -> dict[str, str]:
    """The mapping that options of the form `Heading=field` give."""
    mapping = {}
    for option in options:
        heading, _, field = option.rpartition("=")
        if not heading.strip():
            raise refusal("--column", f'{quoted(option)} names no column. Write it like "Cause rate=frequency".')
        mapping[heading.strip()] = field.strip()
    return mapping


def _checked(columns: Mapping[str, str]) -> dict[str, str]:
    for field in columns.values():
        if folded(field) not in FIELDS:
            raise refusal("--column", f"{quoted(field)} is no field. {suggestion(field, FIELDS)}")
    return {folded(heading): folded(field) for heading, field in columns.items()}


def _chosen(sheets: list[Sheet], name: str, wanted: str | None, log: ImportLog) -> list[Sheet]:
    if wanted is None:
        for sheet in sheets:
            if sheet.hidden and sheet.rows:
                log.note("not used", sheet.place(1), f"sheet {quoted(sheet.name)}: it is hidden.")
        return [sheet for sheet in sheets if not sheet.hidden]
    chosen = [sheet for sheet in sheets if folded(sheet.name) == folded(wanted)]
    if not chosen:
        names = [sheet.name for sheet in sheets if sheet.name]
        remedy = suggestion(wanted, names) if names else "A CSV file has none: leave out --sheet."
        raise refusal(name, f"there is no sheet {quoted(wanted)}. {remedy}")
    return chosen


def _tables(sheets: list[Sheet], name: str, mapping: Mapping[str, str], log: ImportLog) -> list[LopaTable]:
    """The LOPA tables or, where there is none, the HAZOP tables."""
    found = [table for sheet in sheets if (table := find_table(sheet, mapping))]
    if not found:
        raise refusal(
            sheets[0].place(1) if sheets else name,
            f"there is no LOPA or HAZOP table: none of the first {ROWS_SEARCHED} rows has a heading such as Cause or "
            'Initiating event beside another known one. Name the columns: convert with --column "Ursache=cause".',
        )
    tables = [table for table in found if not is_hazop(table)] or found
    columns = [column for table in found for column in table.columns]
    for heading in sorted(mapping.keys() - {column.mapped for column in columns}):
        remedy = suggestion(heading, dict.fromkeys(column.heading for column in columns if column.heading))
        log.error(found[0].columns[0].place, f"there is no column {quoted(heading)}. {remedy}")
    read = [table.sheet.name for table in tables]
    for sheet in sheets:
        if sheet.name not in read and sheet.rows:
            log.note("not used", sheet.place(1), f"sheet {quoted(sheet.name)}: it holds no LOPA table.")
        elif len(read) > 1 and sheet.rows:
            log.note("assumed", sheet.place(1), "each sheet has hazards of its own; convert --sheet reads one alone.")
    return tables


def _imported(
    kind: Kind, name: str, title: str, scenarios: Sequence[Scenario], log: ImportLog, *, summed: bool
) -> Imported:
    if not 0 < len(scenarios) <= MAX_SCENARIOS:
        too_many = f"the file is over the limit of {MAX_SCENARIOS:,} scenarios. Split it."
        log.error(name, too_many if scenarios else "the file holds no scenario. Give it a cause and its consequence.")
    log.raise_errors()
    draft = StudyDraft(scenarios, log, summed=summed)
    log.raise_errors()
    if any(scenario.stored or scenario.seeks_target for scenario in scenarios):
        rows = row_frequencies(draft)
        compare(draft, rows, log)
        for hazard, entry in draft.hazards.items():
            has_function = any(layer.allocate for scenario in entry.scenarios.values() for layer in scenario.layers)
            if entry.first.seeks_target and not has_function and not is_met(draft, hazard, rows):
                draft.add_function(hazard)
    data, notes = draft.data(title), log.notes()
    data |= {"actions": actions} if (actions := draft.actions()) else {}
    study = build_study(Document(data, name, draft.places, notes=tuple(map(str, notes))))
    return Imported(kind, data, study, draft.places, notes)
