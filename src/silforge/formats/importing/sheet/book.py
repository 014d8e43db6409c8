"""The sheets of one file under a mapping: which of their tables are read, and how."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.register.table import find_register
from silforge.formats.importing.scenarios import Scenario, folded, one_line
from silforge.formats.importing.sheet.building.joining import read_scenarios
from silforge.formats.importing.sheet.finding.search import find_tables, likeliest_table, rows_seen
from silforge.formats.importing.sheet.finding.table import ROWS_SEARCHED, FoundTable, KnownHeadings
from silforge.formats.importing.sheet.mapping import SheetMapping, meanings_of
from silforge.formats.importing.sheet.proposal import Proposal, proposal_of
from silforge.formats.importing.sheet.proposing.columns import SHEET_NAME, add_sheet_names, keys_for, read_columns
from silforge.formats.importing.sheet.proposing.table import LopaTable
from silforge.formats.importing.sheet.severity_keys import apply_keys, find_keys, without_keys
from silforge.formats.spreadsheet.cells import Sheet, chosen_sheets
from silforge.formats.spreadsheet.numbers import has_decimal_commas
from silforge.formats.spreadsheet.values_only import unseen
from silforge.methods.printing import listed
from silforge.study.errors import StudyError, quoted, refusal, suggestion

_ADD_REGISTER = (
    "It may not bear out the LOPA's figures. To add it, convert this file to a study, convert it again with --into "
    "that study and --sheet, and close this action."
)


class MappedSheets:
    """`columns` are readings that the user has named for this file; each must find its column."""

    def __init__(self, sheets: Sequence[Sheet], name: str, mapping: SheetMapping, columns: Mapping[str, str]) -> None:
        self._all, self._name, self._mapping = sheets, name, mapping
        self._named, self._saved = meanings_of(columns, "--column"), meanings_of(mapping.columns, mapping.name)
        self._sheets = [sheet for sheet in chosen_sheets(sheets, name, mapping.sheet) if sheet.rows]
        self._commas = {sheet.name: has_decimal_commas(sheet) for sheet in self._sheets}
        given = self._saved | self._named
        self._known = KnownHeadings(given)
        self._keys = [key for sheet in sheets if not sheet.hidden or sheet in self._sheets for key in find_keys(sheet)]
        self._found = self._find()
        if self._keys and not self._uses_keys():
            self._keys = []
            self._found = self._find()
        usable = [table for table in self._found if table.having("cause")]
        self.tables = _of_the_study(usable)
        """Those that are read. There are none while no column is read as the cause."""
        add_sheet_names(self.tables, given.get(folded(SHEET_NAME)))

    def _find(self) -> list[LopaTable]:
        sheets = [without_keys(sheet, self._keys) for sheet in self._sheets]
        found = [self._read(table) for sheet in sheets for table in find_tables(sheet, self._known)]
        return found or [self._read(table) for sheet in sheets if (table := likeliest_table(sheet, self._known))]

    def _uses_keys(self) -> bool:
        severities = {cell.text for table in self._found for column in table.having("severity") for cell in column.said}
        return any(key.row_of(severity) for key in self._keys for severity in severities)

    def _read(self, table: FoundTable) -> LopaTable:
        return read_columns(table, self._named, self._saved, self._commas[table.sheet.name])

    @property
    def is_hazop(self) -> bool:
        return all(table.is_hazop for table in self.tables)

    @property
    def shown(self) -> list[LopaTable]:
        """The tables that are read; or, while there are none, those that the user could map."""
        return self.tables or self._found

    @cached_property
    def proposal(self) -> Proposal:
        """How each of the tables that are shown is read."""
        return proposal_of(self.shown, self._mapping)

    def scenarios(self, log: ImportLog) -> list[Scenario]:
        """The scenarios of the tables. Raises StudyError if there is no table, or a named column is not there."""
        self._check_names()
        if not self.tables:
            raise self._no_table()
        self._note_sheets(log)
        if unseen_question := unseen(self._sheets):
            log.ask(self._name, unseen_question)
        for question in self.proposal.questions:
            log.ask(question.place, question.with_remedy, blocking=question.blocking)
        for table in self.tables:
            _note_table(table, log)
        with_tables = {table.found.sheet.name for table in self._found}
        scenarios = read_scenarios(self.tables, [each for each in self._sheets if each.name not in with_tables], log)
        apply_keys(self._keys, scenarios, log)
        return scenarios

    def _check_names(self) -> None:
        used = {key for table in self._found for key in keys_for(table.found, self._named).values()}
        keys = dict.fromkeys(column.key for table in self._found for column in table.columns)
        for name in sorted(self._named.keys() - used - {folded(SHEET_NAME)}) if self._found else ():
            place = self._found[0].found.place
            raise refusal(place, f"there is no column {quoted(name)}. {suggestion(name, keys)}{self._too_low()}")

    def _too_low(self) -> str:
        """The way on for a header that stands below the rows that are searched."""
        is_long = not self.tables and any(len(sheet.rows) > ROWS_SEARCHED for sheet in self._sheets)
        return f" If the header is not in the first {ROWS_SEARCHED} filled rows, delete rows above it." * is_long

    def _no_table(self) -> StudyError:
        hidden = [sheet.name for sheet in self._all if sheet.hidden and sheet.rows and sheet not in self._sheets]
        unhide = f" To read the hidden sheet {quoted(hidden[0])}, name it with convert --sheet." if hidden else ""
        if not self._sheets:
            return refusal(self._name, f"there is no LOPA or HAZOP table: there is no filled cell to read.{unhide}")
        table = max(self._found, key=lambda table: len(table.columns), default=None)
        sheet = table.found.sheet if table else self._sheets[0]
        if table is None:
            way_on = "No row could be a header. Put one above the table, with headings such as Cause and Frequency."
        else:
            texts = [column for column in table.inside if not column.meaning and not column.holds_figures]
            way_on = (
                f"The columns seem to be {listed([quoted(column.key) for column in table.inside[:12]])}. Say which "
                f'holds the cause, as with --column "{(texts or table.inside)[0].key}=cause"; or let convert '
                "--save-mapping write them all to a file, and fill that in."
            )
        seen = f"there is no LOPA or HAZOP table: no column is read as the cause. It starts: {rows_seen(sheet)}."
        return refusal(table.found.place if table else sheet.place(1), f"{seen} {way_on}{self._too_low()}{unhide}")

    def _note_sheets(self, log: ImportLog) -> None:
        read = {table.found.sheet.name for table in self.tables} | {key.sheet.name for key in self._keys}
        for sheet in self._all if self._mapping.sheet is None else self._sheets:
            if sheet.name in read or not sheet.rows:
                continue
            if not sheet.hidden and (register := find_register(sheet, {})) and register.is_register:
                text = f"sheet {quoted(sheet.name)} is a SIF register or an instrument list, and is not read."
                log.ask(sheet.place(register.row), f"{text} {_ADD_REGISTER}", blocking="tags" in register.fields)
            elif not sheet.hidden and (table := self._without_causes(sheet)):
                text = f"sheet {quoted(sheet.name)} looks like a LOPA, but has no column of causes, and is left out."
                log.ask(table.found.place, f'{text} Name that column, as with --column "HEADING=cause".')
            else:
                why = "it is hidden" if sheet.hidden else "it holds no LOPA table"
                log.note("not used", sheet.place(1), f"sheet {quoted(sheet.name)}: {why}.")
        used = set(map(id, self.tables))
        for table in self._found:
            if table.found.sheet.name in read and id(table) not in used:
                log.note("not used", table.found.place, "this table: it is no LOPA, as the others are.")

    def _without_causes(self, sheet: Sheet) -> LopaTable | None:
        """The table of a sheet, if it has frequencies beside consequences or limits, and lacks only its causes."""
        try:
            found = likeliest_table(sheet, self._known)
        except StudyError:  # it is too large to be a LOPA
            return None
        table = self._read(found) if found else None
        has_rates = table and any(column.holds_figures for column in table.having("frequency", "years"))
        return (
            table
            if table and has_rates and table.having("consequence", "tolerable") and not table.having("cause")
            else None
        )


def _of_the_study(tables: list[LopaTable]) -> list[LopaTable]:
    """The LOPA tables; or all, where none is. A list of causes with frequencies is one unless it is a mere key."""
    lopa_sheets = {table.found.sheet.name for table in tables if not table.is_hazop}

    def counts(table: LopaTable) -> bool:
        has_rates = any(column.holds_figures for column in table.having("frequency", "years"))
        return not table.is_hazop or (
            has_rates and bool(table.having("consequence") or table.found.sheet.name in lopa_sheets)
        )

    return list(filter(counts, tables)) if lopa_sheets else tables


def _note_table(table: LopaTable, log: ImportLog) -> None:
    for place, text, blocking in table.found.doubts:
        log.ask(place, text, blocking=blocking)
    for cell in table.found.skipped:
        log.note("not used", cell.place, f"the row {quoted(one_line(cell.text))}: it is no scenario.")
    for column in table.inside:
        if column.cells and column.field_name in (None, "ignore") and not column.doubt and not column.mapped:
            remedy = f' To use it, run or convert with --column "{column.key}=FIELD".' if not column.meaning else ""
            log.note("not used", column.place, f"column {quoted(column.key)}: {column.why}.{remedy}")
