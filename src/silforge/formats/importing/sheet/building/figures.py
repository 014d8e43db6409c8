"""The figures of a LOPA sheet: frequencies, counts, and PFDs in their several guises."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Given, folded, one_line
from silforge.formats.importing.sheet.headings import Meaning
from silforge.formats.importing.sheet.proposing.table import HeadedColumn
from silforge.formats.importing.sheet.texts import SIL, answer_of, is_open, says_nothing, unit_of
from silforge.formats.importing.sheet.words import split_unit
from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.spreadsheet.numbers import cell_figure, cell_number
from silforge.study.errors import quoted
from silforge.study.units import DURATION, FREQUENCY

MOST_CREDITS = 4

_RAREST, _COMMONEST, _MOST_ITEMS = 1e-30, 1e9, 1_000_000
_NONE_NEEDED = re.compile("none|nil|no|not required")
_NOT_MET = re.compile(r"not (met|acceptable|tolerable|ok)|unacceptable|intolerable")
_IN_WORDS = {"once": "1", "twice": "2"}


class Rate(NamedTuple):
    """A frequency per year, or per operation; and the unit in which it was given, if any."""

    given: Given
    unit: str = ""


def _under_percent(number: float, cell: Cell, column: HeadedColumn) -> float:
    """The number of a cell, as a fraction where only its heading says that it is a percentage."""
    if cell.percent or "%" in cell.text or not re.search(r"(?<!\d)(?<!\d )%", column.heading):
        return number
    if number <= 1:
        raise ValueError(f"{quoted(cell.text)} may be {number:g}% or {100 * number:g}%. Write it with its % sign.")
    return number / 100


def _power(number: float, cell: Cell, sign: int) -> float:
    if 0 < abs(number) < 0.25 or abs(number) > 30:
        raise ValueError(f"{quoted(cell.text)} is no exponent, as the others of its column are. Write one like -2.")
    return float(10.0 ** (sign * number))


def _rounded(number: float) -> float:
    return float(f"{number:.15g}")


class FigureReader:
    """Reads the figures of one sheet. A cell that cannot be read leaves a figure to give, and a question."""

    def __init__(self, decimal_commas: bool, log: ImportLog) -> None:
        self._decimal_commas = decimal_commas
        self._log = log

    def rate(self, cell: Cell, column: HeadedColumn, unit: Cell | None = None) -> Rate:
        """A frequency. A unit in the cell comes before one beside it, and that before one in the heading."""
        if says_nothing(cell) or is_open(cell):
            return Rate(Given(None, cell.place))
        try:
            value, stated = self._frequency(cell, column, unit)
        except ValueError as error:
            return Rate(self._unread(cell, column, error))
        return Rate(Given(value, cell.place), stated)

    def tolerable(self, cell: Cell, column: HeadedColumn, unit: Cell | None = None) -> Given:
        """A tolerable frequency. One over 1/yr is more likely an exponent or a number of years."""
        limit, stated = self.rate(cell, column, unit)
        if limit.value is not None and (limit.value > 1 or stated == "/operation"):
            why = "it is over 1/yr" if limit.value > 1 else "it is per operation"
            message = f"{quoted(cell.text)} is no tolerable frequency: {why}. Write it per year, such as 1E-04."
            return self._unread(cell, column, ValueError(message))
        return limit

    def count(self, cell: Cell, column: HeadedColumn) -> Given:
        """A number of like items. An empty cell is one."""
        if not cell.text or folded(cell.text) in ("-", "–", "n/a", "na"):
            return Given(1.0, cell.place)
        return self._read(cell, column, lambda: self._count(cell))

    def pfd(self, cell: Cell, column: HeadedColumn, measure: str) -> Given:
        """A PFD or probability, from a figure in a measure: pfd, rrf, credits, sil, or "" where none is stated."""
        return self._read(cell, column, lambda: self._pfd(cell, column, measure))

    def result(self, cell: Cell, column: HeadedColumn, kind: str) -> float | None:
        """A stored result. One that cannot be read does no harm, so it is only noted."""
        if kind == "verdict":
            return self._verdict(cell, column)
        if kind.startswith("required") and _NONE_NEEDED.fullmatch(folded(cell.text)):
            return 0.0 if kind == "required-sil" else 1.0
        if says_nothing(cell) or is_open(cell):
            return None
        try:
            if kind == "required-sil":
                return self._sil(cell)
            if not kind.startswith("required"):
                return self._frequency(cell, column, None)[0]
            number, is_log = self._number(cell), column.meaning and column.meaning.scale
            return _power(abs(number), cell, 1 if kind == "required-rrf" else -1) if is_log else number
        except ValueError:
            self._log.note("not used", cell.place, f"a result in {quoted(column.title)} that is not a plain figure.")
            return None

    def _read(self, cell: Cell, column: HeadedColumn, reader: Callable[[], float]) -> Given:
        try:
            return Given(None if is_open(cell) else _rounded(reader()), cell.place)
        except ValueError as error:
            return self._unread(cell, column, error)

    def _unread(self, cell: Cell, column: HeadedColumn, error: ValueError) -> Given:
        self._log.ask(cell.place, f"{quoted(column.title)}: {error}")
        return Given(None, cell.place)

    def _number(self, cell: Cell) -> float:
        return cell_number(cell, self._decimal_commas)

    def _count(self, cell: Cell) -> float:
        bare = re.fullmatch(r"[x×]? ?(\d+) ?(x|×|off|no\.?|[a-z]+(?<!year)(?<!hour)(?<!day)s)?", folded(cell.text))
        number = self._number(replace(cell, value=bare[1]) if bare else cell)
        if not 1 <= number <= _MOST_ITEMS or number % 1:
            raise ValueError(
                f"{quoted(cell.text)} is no number of items. Give a whole number from 1 to {_MOST_ITEMS:,}."
            )
        return number

    def _verdict(self, cell: Cell, column: HeadedColumn) -> float | None:
        """0 where the sheet says that the limit is not met. Whether a gap is an RRF or credits, one over 1 says so."""
        if "gap" not in column.words:
            is_no = answer_of(cell) is False and cell.text not in ("-", "–")
            return 0.0 if is_no or _NOT_MET.fullmatch(folded(cell.text)) else None
        try:
            return 0.0 if (answer_of(cell) and cell.text != "1") or self._number(cell) > 1 else None
        except ValueError:
            return None

    def _figure(self, cell: Cell) -> tuple[float, str]:
        """A number and its unit, also in the forms that only a frequency takes: "twice a year", "1e-3 per batch"."""
        try:
            return cell_figure(cell, self._decimal_commas)
        except ValueError:
            text, unit = split_unit(re.sub(r"\ban? ", "per ", one_line(cell.text[:200])))
            if cell.date or not unit or not text:
                raise
        return self._number(replace(cell, value=_IN_WORDS.get(text.lower(), text))), unit

    def _frequency(self, cell: Cell, column: HeadedColumn, beside: Cell | None) -> tuple[float, str]:
        meaning = column.meaning or Meaning()
        number, unit = self._figure(cell)
        if beside and not unit and not says_nothing(beside) and not (unit := unit_of(beside.text)):
            raise ValueError(f'{quoted(beside.text)} is no unit of frequency. Write one like "per year".')
        if meaning.scale:
            number = _power(number, cell, 1 if meaning.scale == "log" else -1)
        if (number := _under_percent(number, cell, column)) <= 0:
            raise ValueError(f"{quoted(cell.text)} is no frequency. Give one above 0, or leave the cell empty.")
        if meaning.field == "years" and (not unit or unit in DURATION.units):
            number, unit = 1 / number, f"/{unit or 'yr'}"
        unit = unit or meaning.unit
        if unit not in FREQUENCY.units:
            raise ValueError(f'{quoted(cell.text)} is a time, not a frequency. Write it like "1 in 10 years".')
        if not _RAREST <= (frequency := number * FREQUENCY.units[unit]) <= _COMMONEST:
            raise ValueError(f"{quoted(cell.text)} is not from {_RAREST:g} to {_COMMONEST:g} a year. Check it.")
        return _rounded(frequency), unit

    def _sil(self, cell: Cell) -> float:
        if found := SIL.fullmatch(folded(cell.text)):
            return float(found[1]) if found[1] and found[1].isdigit() else 0.0
        level = self._number(cell)
        if level not in range(5):
            raise ValueError(f"{quoted(cell.text)} is no SIL. Give 1 to 4.")
        return level

    def _pfd(self, cell: Cell, column: HeadedColumn, measure: str) -> float:
        is_level = SIL.fullmatch(folded(cell.text))
        if is_level or (measure == "sil" and not 0 < self._number(cell) < 1):
            return self._band_top(cell, column)
        at_least = re.fullmatch(r"[>≥]=? ?(.+)", cell.text) if measure == "rrf" else None
        number = self._number(replace(cell, value=at_least[1]) if at_least else cell)
        remedy = f'If the column holds something else, say so with --column "{column.key}=pfd", =rrf or =credits.'
        is_log = column.meaning is not None and bool(column.meaning.scale)
        if is_log or measure == "credits":
            return self._credits(abs(number) if is_log else number, cell, column, remedy)
        if number == 0:
            self._log.note("assumed", cell.place, "0 means that no credit is taken, not that failure is impossible.")
            return 1.0
        if measure == "rrf":
            if number < 1:
                raise ValueError(f"{quoted(cell.text)} is no risk reduction factor, which is 1 or more. {remedy}")
            return 1 / number
        number = _under_percent(number, cell, column)
        if not 0 < number <= 1:
            raise ValueError(f"{quoted(cell.text)} is no probability, from 0 to 1. {remedy}")
        return number

    def _credits(self, number: float, cell: Cell, column: HeadedColumn, remedy: str) -> float:
        if not 0 <= number <= MOST_CREDITS or (0 < number < 1 and not column.mapped):
            raise ValueError(f"{quoted(cell.text)} is no number of credits, from 0 to {MOST_CREDITS}. {remedy}")
        if number:
            self._log.note("assumed", column.place, "a credit is a factor of 10: two credits are a PFD of 1e-2.")
        return float(10.0**-number)

    def _band_top(self, cell: Cell, column: HeadedColumn) -> float:
        if cell.text == "1" and "sil" not in column.title.lower() and not column.mapped:
            self._log.note("assumed", cell.place, '1 is a PFD, and earns no credit. For the level, write "SIL 1".')
            return 1.0
        self._log.note("assumed", cell.place, "a SIL stands for the highest PFD of its band: SIL 2 for 1e-2.")
        return float(10.0 ** -self._sil(cell))
