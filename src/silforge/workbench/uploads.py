"""A file that is being brought in, and what it gives under the readings that the user has picked so far."""

import contextlib
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from silforge.analysis.pipeline import analyse
from silforge.analysis.results.study import Result
from silforge.formats.importing import Proposal, SheetMapping, import_file
from silforge.formats.importing.imported import Note
from silforge.formats.importing.sheet.book import MappedSheets
from silforge.formats.importing.text import read_composed
from silforge.formats.spreadsheet.cells import Sheet
from silforge.formats.yaml.writer import write_yaml
from silforge.study.errors import StudyError
from silforge.workbench import workbooks
from silforge.workbench.selection import Selection
from silforge.workbench.store import text_of_yaml

COLUMN = "column:"
"""Before a column's key, in the pick that holds its reading."""
_ROWS_SHOWN = 8


@dataclass
class ReadUpload:
    """A file under one mapping."""

    text: str = ""
    """The study as YAML; empty if it cannot be read yet."""
    notes: tuple[Note, ...] = ()
    errors: tuple[str, ...] = ()
    result: Result | None = None
    proposal: Proposal | None = None
    is_register: bool = False
    rows: list[list[list[str]]] = field(default_factory=list)
    """The first rows of each of the proposal's tables."""


class Upload:
    """The bytes of a file. Raises StudyError for one that cannot be read at all."""

    def __init__(self, content: bytes, name: str) -> None:
        self.content, self.name = content, name
        self.is_yaml = name.lower().endswith((".yaml", ".yml"))
        self.own = text_of_yaml(content, name) if self.is_yaml else workbooks.text_of_own(content, name)
        """The text and notes of a file that is a study already."""
        self.sheets: list[Sheet] = [] if self.own or name.lower().endswith(".opha") else read_composed(content, name)
        self._read = lru_cache(4)(self._reading)

    @cached_property
    def sheet_names(self) -> list[str]:
        """Those of a workbook that hold anything."""
        return [sheet.name for sheet in self.sheets if sheet.rows and sheet.name]

    def reading(self, selection: Selection) -> ReadUpload:
        """What it gives with the user's picks."""
        picks = selection.picks
        columns = tuple((key.removeprefix(COLUMN), value) for key, value in picks.items() if key.startswith(COLUMN))
        return self._read(columns, picks["sheet"] if picks.get("sheet") in self.sheet_names else None)

    def _reading(self, columns: tuple[tuple[str, str], ...], sheet: str | None) -> ReadUpload:
        if self.own:
            return ReadUpload(self.own[0], tuple(Note("assumed", "", each) for each in self.own[1]))
        mapping, reading = SheetMapping(dict(columns), sheet), ReadUpload()
        try:
            imported = import_file(self.content, self.name, mapping=mapping if self.sheets else None)
            notes = tuple(note for note in imported.notes if not note.is_question or not imported.proposal)
            reading = ReadUpload(
                write_yaml(imported.data), notes, (), None, imported.proposal, imported.kind == "register"
            )
            reading.result = analyse(imported.study)
        except StudyError as error:
            reading.errors = tuple(map(str, error.problems))
        if self.sheets and not reading.is_register:
            with contextlib.suppress(StudyError):  # it is among the errors already
                mapped = MappedSheets(self.sheets, self.name, mapping, {})
                reading.proposal = reading.proposal or mapped.proposal
                reading.rows = [
                    [
                        [
                            (cell.shown or cell.text)[:200] if (cell := row.cells.get(c.index)) else ""
                            for c in table.columns
                        ]
                        for row in table.found.rows[:_ROWS_SHOWN]
                    ]
                    for table in mapped.shown
                ]
        return reading
