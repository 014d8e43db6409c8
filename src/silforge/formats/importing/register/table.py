"""Finds a register's headings and rows in a sheet."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from silforge.formats.importing.register.headings import Reading, read_heading
from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.spreadsheet.cells import Cell, Sheet, column_letters
from silforge.formats.spreadsheet.units import known_unit
from silforge.study.errors import refusal
from silforge.study.sections.hardware import RATE_KEYS

ROWS_SEARCHED = 40
MAX_ROWS = 20_000
MAX_COLUMNS = 300

_OF_HARDWARE = {"vote", "proof_test", "device", *RATE_KEYS}
_TARGETS = {"target_sil", "target_pfd", "target_rrf"}
_OF_A_LOPA = re.compile(r"\b(?:ipls?|tmel|tolerable|likelihood|mitigated|safeguards?|ief)\b|^(?:\w+ event )?freq")
_DITTO = re.compile(r"""["“”〃]|''|ditto|(?:same )?as above""")
_TOTAL = re.compile(r"(?:sub|grand )?totals?:?", re.IGNORECASE)
_SECONDS = re.compile(r"\d ?(?:ms|s|secs?|seconds?|mins?|minutes?)$")


@dataclass(frozen=True)
class RegisterColumn:
    """One column. It has no reading if its heading is not understood."""

    number: int
    heading: str
    place: str
    reading: Reading | None


@dataclass
class RegisterTable:
    """The columns of a register, and the row on which its headings end."""

    sheet: Sheet
    row: int
    columns: list[RegisterColumn]

    @property
    def readings(self) -> list[Reading]:
        return [column.reading for column in self.columns if column.reading]

    @property
    def fields(self) -> set[str]:
        return {reading.field for reading in self.readings}

    @property
    def parts(self) -> list[str]:
        """The parts that have a column of tags, as where each row is a function. Else it is a list of instruments."""
        return list(dict.fromkeys(each.part for each in self.readings if each.field == "tags" and each.part))

    @property
    def lists_devices(self) -> bool:
        return "device" in self.fields and not self.fields & {"tags", "function"} and bool(self.fields & {*RATE_KEYS})

    @property
    def is_register(self) -> bool:
        fields = self.fields
        of_lopa = any(_OF_A_LOPA.search(folded(each.heading)) for each in self.columns if not each.reading)
        if "cause" in fields or of_lopa:
            return not ("cause" in fields and of_lopa) and "function" in fields and len(self.parts) > 1
        if "tags" in fields:
            return bool(fields & _OF_HARDWARE) or (
                "function" in fields and bool(self.parts or fields & {"kind", "pfd"})
            )
        return "function" in fields and bool(fields & _TARGETS)

    def rows(self) -> Iterator[dict[int, Cell]]:
        """The rows of items, with ditto marks filled in. Banners, totals and repeated headings are left out."""
        headings = [{at: cell.text for at, cell in self.sheet.rows.get(self.row - up, {}).items()} for up in (0, 1)]
        above: dict[int, Cell] = {}
        for number, cells in self.sheet.rows.items():
            texts = {at: cell.text for at, cell in cells.items()}
            if number > self.row and texts not in headings and self._is_item(cells):
                above = {
                    at: replace(above[at], merged=True) if at in above and _DITTO.fullmatch(folded(cell.text)) else cell
                    for at, cell in cells.items()
                }
                yield above

    def _is_item(self, cells: dict[int, Cell]) -> bool:
        is_banner = len(cells) > 2 and self.sheet.name and len({cell.place for cell in cells.values()}) == 1
        units = {each.number: each.reading.unit for each in self.columns if each.reading}
        bare = {at: cell.text.strip("-–[]() ") for at, cell in cells.items()}
        repeats_units = all(not text or (known_unit(text) or text) == units.get(at) for at, text in bare.items())
        return not (is_banner or repeats_units or _TOTAL.fullmatch(next(iter(bare.values()))))

    def texts(self, column: int) -> list[str]:
        """What stands in a column."""
        return [
            cells[column].text for number, cells in self.sheet.rows.items() if number > self.row and column in cells
        ]


def find_register(sheet: Sheet, mapping: Mapping[str, str]) -> RegisterTable | None:
    """The register or list of devices in a sheet. `mapping` gives known headings in place of the sheet's own."""
    found = []
    for row in islice(sheet.rows, ROWS_SEARCHED):
        if 1 < len(sheet.rows[row]) <= MAX_COLUMNS:
            found += [RegisterTable(sheet, row, _columns(sheet, row, mapping, grouped=two)) for two in (False, True)]
    table = max(found, key=_understood, default=None)
    if table is None or not (table.is_register or table.lists_devices):
        return None
    if len(sheet.rows) > MAX_ROWS + ROWS_SEARCHED:
        raise refusal(sheet.place(table.row), f"the register is over the limit of {MAX_ROWS:,} rows. Split it.")
    headed = {column.number for column in table.columns}
    bare = {at for number, cells in sheet.rows.items() if number > table.row for at in cells} - headed
    if len(headed | bare) > MAX_COLUMNS:
        raise refusal(sheet.place(table.row), f"the register is over the limit of {MAX_COLUMNS} columns. Split it.")
    table.columns += [_column(sheet, table.row, at, [""], mapping) for at in sorted(bare)]
    table.columns = _with_parts([_by_content(table, column) for column in table.columns])
    return table


def _understood(table: RegisterTable) -> tuple[int, int]:
    """How many headings are understood, and how many with their units, which may stand in a row beneath."""
    return len(set(table.readings)), sum(bool(reading.unit) for reading in table.readings)


def _columns(sheet: Sheet, row: int, mapping: Mapping[str, str], *, grouped: bool) -> list[RegisterColumn]:
    """The columns of one row of headings, or of that row and a row of groups or of headings above it."""
    own, upper = sheet.rows[row], sheet.rows.get(row - 1, {}) if grouped else {}
    columns, group = [], ""
    for at in sorted({*own, *islice(upper, MAX_COLUMNS)}):
        group = upper[at].text if at in upper else group
        text = own[at].text if at in own and not (at in upper and upper[at].text == own[at].text) else ""
        over = read_heading(group)
        if at in upper and not text.strip("-–[]() "):
            headings = [group]
        elif over and over.field == "tags" and over.part:
            headings = [f"{group} {text}"] + [text] * (at not in upper)
        else:
            headings = [f"{group} {text}", text] if at in upper else [text]
        columns.append(_column(sheet, row, at, headings, mapping))
    return columns


def _column(sheet: Sheet, row: int, at: int, headings: list[str], mapping: Mapping[str, str]) -> RegisterColumn:
    place = sheet.place(row, at)
    for name in (*headings, column_letters(at)):
        if folded(name) in mapping:
            return RegisterColumn(at, one_line(headings[0]), place, read_heading(mapping[folded(name)]))
    heading = next(filter(read_heading, headings), headings[0])
    return RegisterColumn(at, one_line(heading), place, read_heading(heading))


def _by_content(table: RegisterTable, column: RegisterColumn) -> RegisterColumn:
    """Settle the headings that have two meanings: Type, and PST, which is also a partial-stroke test."""
    reading = column.reading
    if reading is None or reading.field not in ("kind", "device", "process_safety_time"):
        return column
    texts = [folded(text) for text in table.texts(column.number)]
    if reading.field == "process_safety_time":
        timed = _SECONDS.search(f"1{reading.unit}") or any(map(_SECONDS.search, texts))
        return column if timed or "safety" in column.heading.lower() else replace(column, reading=None)
    is_type = texts and all(re.fullmatch("(?:type )?[ab]", text) for text in texts)
    return replace(column, reading=replace(reading, field="type")) if is_type else column


def _with_parts(columns: list[RegisterColumn]) -> list[RegisterColumn]:
    """A heading that is repeated after each part's tags, such as Voting, belongs to the part on its left."""
    plain = [each.reading.field for each in columns if each.reading and not each.reading.part]
    settled, part = [], ""
    for column in columns:
        reading = column.reading
        if reading and reading.field == "tags":
            part = reading.part
        elif reading and not reading.part and (reading.field == "vote" or plain.count(reading.field) > 1):
            reading = replace(reading, part=part)
        settled.append(replace(column, reading=reading))
    return settled
