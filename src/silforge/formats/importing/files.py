"""Makes a study from a file that was written for another purpose: a LOPA sheet, a register, an Open PHA study."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from silforge.formats.files import path_of, read_bytes
from silforge.formats.importing.draft import StudyDraft
from silforge.formats.importing.imported import Imported, ImportLog, Kind
from silforge.formats.importing.open_pha.reader import OpenPha
from silforge.formats.importing.open_pha.records import read_document
from silforge.formats.importing.register.importer import NO_MAPPING, import_register
from silforge.formats.importing.register.table import find_register
from silforge.formats.importing.results import compare, is_met, row_frequencies
from silforge.formats.importing.scenarios import Scenario, folded
from silforge.formats.importing.sheet.book import MappedSheets
from silforge.formats.importing.sheet.mapping import SheetMapping
from silforge.formats.importing.sheet.proposal import OpenQuestion, Proposal
from silforge.formats.importing.text import note_encoding, read_composed
from silforge.formats.spreadsheet.cells import Sheet, chosen_sheets
from silforge.study.building import build_study
from silforge.study.document import Document
from silforge.study.errors import refusal

MAX_SCENARIOS = 20_000

_NO_COLUMNS = "an Open PHA file has no columns or sheets to choose. Leave out --column and --sheet, and any mapping."


def import_file(
    content: bytes,
    name: str,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    mapping: SheetMapping | None = None,
) -> Imported:
    """The study in a workbook, a CSV file or an .opha file. Raises StudyError with all that is wrong in it.

    `name` is the file's name in messages. `mapping` says how a template's sheets are read. `columns` maps a heading,
    or a column's letters, to a reading, and comes before the mapping. `sheet` picks one sheet of a workbook; without
    it, every visible sheet that holds a LOPA table is read.
    """
    log = ImportLog()
    stem = re.sub(r"\.\w+$", "", re.split(r"[/\\]", name)[-1])
    if name.lower().endswith(".opha"):
        if columns or sheet or mapping:
            raise refusal(name, _NO_COLUMNS)
        study = OpenPha(read_document(content, name, log))
        return _imported("open-pha", name, study.title or stem, study.scenarios(), log, summed=study.summed)
    sheets = read_composed(content, name)
    how = _for_sheet(mapping, sheet)
    if is_register(sheets, name, how, columns or {}):
        if how.columns:
            raise refusal(name, NO_MAPPING)
        if register := import_register(chosen_sheets(sheets, name, how.sheet), columns):
            return register
    mapped = MappedSheets(sheets, name, how, columns or {})
    scenarios = mapped.scenarios(log)
    note_encoding(sheets, log)
    imported = _imported("hazop" if mapped.is_hazop else "lopa", name, stem, scenarios, log, summed=True)
    return replace(imported, proposal=_with_questions(mapped.proposal, imported))


def propose(
    source: bytes | str | os.PathLike[str],
    name: str = "",
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    mapping: SheetMapping | None = None,
) -> Proposal:
    """The tables in a file, given by its bytes and `name` or by its path, and what each column would be read as.

    It builds no study, so it is quick, and it also shows a table of which no heading is known.
    """
    if not isinstance(source, bytes):
        source, name = read_bytes(file := path_of(source)), name or str(file)
    if name.lower().endswith(".opha"):
        raise refusal(name, _NO_COLUMNS)
    return MappedSheets(read_composed(source, name), name, _for_sheet(mapping, sheet), columns or {}).proposal


def is_register(sheets: Sequence[Sheet], name: str, mapping: SheetMapping, columns: Mapping[str, str]) -> bool:
    """Whether a file holds a SIF register or an instrument list, and no LOPA or HAZOP beside it."""
    chosen = chosen_sheets(sheets, name, mapping.sheet)
    named = {folded(heading): reading for heading, reading in columns.items()}
    registers = {sheet.name for sheet in chosen if (table := find_register(sheet, named)) and table.is_register}
    if not registers:
        return False
    causes = {heading: reading for heading, reading in columns.items() if folded(reading) == "cause"}
    tables = MappedSheets(sheets, name, mapping, causes).tables
    return all(table.is_hazop and table.found.sheet.name in registers for table in tables)


def _for_sheet(mapping: SheetMapping | None, sheet: str | None) -> SheetMapping:
    return replace(mapping or SheetMapping(), sheet=sheet) if sheet is not None else mapping or SheetMapping()


def _with_questions(proposal: Proposal, imported: Imported) -> Proposal:
    """The proposal with the questions that only building the study has raised."""
    asked = {question.with_remedy for question in proposal.questions}
    notes = (note for note in imported.notes if note.is_question and note.message not in asked)
    more = (OpenQuestion(note.place, note.message, note.kind == "to answer") for note in notes)
    return replace(proposal, questions=(*proposal.questions, *more))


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
