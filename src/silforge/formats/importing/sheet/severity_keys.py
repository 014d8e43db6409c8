"""A key that gives each severity its limit. It may stand above, beside or under a table, or on a sheet of its own."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, takewhile

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import ANY_HARM, Given, Scenario, folded
from silforge.formats.importing.sheet.building.figures import FigureReader
from silforge.formats.importing.sheet.headings import Meaning, meaning_of
from silforge.formats.importing.sheet.proposing.table import HeadedColumn
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import known_dimension, words_of
from silforge.formats.spreadsheet.cells import Cell, Sheet, column_letters
from silforge.formats.spreadsheet.numbers import has_decimal_commas
from silforge.methods.printing import figure
from silforge.methods.sil import within
from silforge.study.errors import quoted

_MAY_HEAD_LIMITS = re.compile("toler|tme[lf]|target|accept|limit|tef|rtc", re.IGNORECASE)
_BESIDE_LEVELS = ("severity", "dimension", "category", "consequence", "notes", "source", "rank", "tolerable", "")
_MOST_LEVELS, _MOST_KEYS = 30, 20


@dataclass
class SeverityKey:
    """Its rows, each with the names of one severity and its limits."""

    sheet: Sheet
    top: int
    indexes: list[int]
    limits: list[HeadedColumn]
    levels: dict[int, set[str]] = field(default_factory=dict)
    """The names of each severity, by the number of its row."""

    def row_of(self, severity: str) -> int | None:
        """The one row that has a severity, which may be written as "3", "Major" or "3 - Major"."""
        for wanted in ({folded(severity)}, _names(severity)):
            if len(rows := [number for number, names in self.levels.items() if names & wanted]) == 1:
                return rows[0]
        return None


def _names(text: str) -> set[str]:
    whole = folded(text[:200])
    return {whole, *(part.strip() for part in re.split(r" [-–] |[:()=]", whole))} - {""}


def find_keys(sheet: Sheet) -> list[SeverityKey]:
    """The keys of a sheet."""
    keys: dict[tuple[int, int], SeverityKey] = {}
    for number, row in sheet.rows.items():
        for index, cell in row.items():
            may_head = isinstance(cell.value, str) and 2 < len(cell.value) < 80 and _MAY_HEAD_LIMITS.search(cell.value)
            if (
                may_head
                and len(keys) < _MOST_KEYS
                and _field(cell) == "tolerable"
                and (key := _key_at(sheet, number, index))
            ):
                keys[number, key.indexes[0]] = key
    return list(keys.values())


def _field(cell: Cell) -> str:
    return (meaning_of(cell.text[:200]) or Meaning()).field


def _key_at(sheet: Sheet, top: int, index: int) -> SeverityKey | None:
    header = sheet.rows[top]
    first = min(takewhile(header.__contains__, count(index, -1)))
    fields = {at: _field(header[at]) for at in takewhile(header.__contains__, count(first))}
    named = [
        at
        for at, name in fields.items()
        if name in ("severity", "dimension") or words_of(header[at].text) in ("level", "class", "consequence class")
    ]
    leads_a_table = any(_field(cell) == "cause" for at, cell in header.items() if at > index)
    if not named or leads_a_table or any(name not in _BESIDE_LEVELS for name in fields.values()):
        return None
    limits = [_limit_column(header[at], at) for at, name in fields.items() if name == "tolerable"]
    key = SeverityKey(sheet, top, list(fields), limits)
    return _with_levels(key, named[0])


def _with_levels(key: SeverityKey, named: int) -> SeverityKey | None:
    """The key with its rows, whose severities stand in the column `named`; None if they are no severities."""
    limits = [column.index for column in key.limits]
    for number in range(key.top + 1, key.top + 1 + _MOST_LEVELS):
        row = key.sheet.rows.get(number, {})
        if named not in row or not any(is_figure(row[at]) for at in limits if at in row):
            break
        texts = [row[at].text for at in key.indexes if at in row and at not in limits]
        key.levels[number] = {name for text in texts for name in _names(text)}
    return key if _are_severities([key.sheet.rows[number][named].text for number in key.levels]) else None


def _are_severities(texts: list[str]) -> bool:
    return len(set(texts)) == len(texts) > 1 and not any(len(text) > 1 and known_dimension(text) for text in texts)


def _limit_column(heading: Cell, at: int) -> HeadedColumn:
    meaning = meaning_of(heading.text)
    return HeadedColumn(at, heading.text, heading.place, column_letters(at), key=heading.text, meaning=meaning)


def without_keys(sheet: Sheet, keys: Sequence[SeverityKey]) -> Sheet:
    """A sheet in which the keys are empty, so that no table takes them for its own columns or rows."""
    own = [key for key in keys if key.sheet is sheet]
    taken = {(number, at) for key in own for number in (key.top, *key.levels) for at in key.indexes}
    if not taken:
        return sheet
    rows = {n: {at: cell for at, cell in row.items() if (n, at) not in taken} for n, row in sheet.rows.items()}
    return replace(sheet, rows={number: row for number, row in rows.items() if row})


def apply_keys(keys: Sequence[SeverityKey], scenarios: Sequence[Scenario], log: ImportLog) -> None:
    """Give each severity the limit of its key. A row's own limit holds only if it is no laxer."""
    readers = {key.sheet.name: FigureReader(has_decimal_commas(key.sheet), log) for key in keys}
    known: dict[tuple[str, str], Given | None] = {}
    for scenario in scenarios if keys else ():
        for dimension, outcome in scenario.outcomes.items():
            if (wanted := (outcome.severity, dimension)) not in known:
                known[wanted] = min(_limits(keys, *wanted, readers), key=lambda each: each.value or 0, default=None)
            limit, own = known[wanted], outcome.tolerable
            if not limit or not limit.value or (own.value and within(own.value, limit.value)):
                continue
            scenario.outcomes[dimension] = replace(outcome, tolerable=limit)
            text = f"severity {quoted(outcome.severity)} may occur {figure(limit.value)}/yr, as the sheet's key says."
            if own.value:
                log.ask(
                    own.place, f"{text} This row gives {figure(own.value)}/yr, and the lower is taken. Make them agree."
                )
            else:
                log.note("assumed", limit.place, text)


def _limits(
    keys: Sequence[SeverityKey], severity: str, dimension: str, readers: Mapping[str, FigureReader]
) -> Iterator[Given]:
    for key in keys:
        row = key.sheet.rows[number] if (number := key.row_of(severity)) else {}
        for column in key.limits:
            harm = column.meaning.dimension if column.meaning else ""
            if column.index in row and (not harm or dimension in (harm, ANY_HARM)):
                yield readers[key.sheet.name].tolerable(row[column.index], column)
