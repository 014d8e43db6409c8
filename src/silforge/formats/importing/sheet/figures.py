"""The figures of a LOPA sheet: frequencies, and PFDs in their several guises."""

import re
from dataclasses import replace

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Given, folded, one_line
from silforge.formats.importing.sheet.headings import split_unit
from silforge.formats.importing.sheet.table import HeadedColumn
from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.formats.spreadsheet.numbers import cell_number, has_decimal_commas
from silforge.study.errors import quoted

MOST_CREDITS = 4

_RAREST, _COMMONEST = 1e-30, 1e9
_NOTHING = re.compile(r"n ?/ ?a|n\.?a|none|nil|no|n|not applicable|not credited|no credit|not required|[-–—/]*")
_NONE_NEEDED = re.compile("none|nil|no|not required")
_OPEN = re.compile(r"tb[acd]|\?+|unknown")
_EVERY = re.compile(r"(?:1|once) ?(?:in|per|every|/) ?(\d[\d.,]*) ?(?:years?|yrs?|y|a)")
_SIL = re.compile(r"sil[- ]?([0-4a])|no sil")
_NUMBER = r"\d+(?:[.,]\d+)?(?: ?e ?[-+]? ?\d+)?"
_SMALL = r"(?:0[.,]\d+|\d(?:[.,]\d+)? ?e ?- ?\d+)"
_WITH_NAME = (
    rf"(?P<name>.*?)[(\[]?\b(?P<measure>pfd|rrf) ?(?:of|[=:])? ?(?P<figure>{_NUMBER})[)\]]?",
    rf"(?P<name>.*?)[(\[](?P<figure>{_SMALL})[)\]]",
    rf"(?P<name>.*?)[:=] ?(?P<figure>{_SMALL})",
    rf"(?P<name>[a-z][^ ]*) (?P<figure>{_SMALL})",
    rf"(?P<figure>{_SMALL}) ?[(\[](?P<name>.*)[)\]]",
)
_LIMIT_IN_TEXT = re.compile(
    r"(?P<name>.*?)[ (,;.]+(?:(?:tolerable frequency|tmel):? )?(?P<figure>\d(?:[.,]\d+)?e- ?\d+)(?: ?/ ?y(?:ea)?r)?\)?",
    re.IGNORECASE,
)


def says_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or says N/A, none or the like."""
    return bool(_NOTHING.fullmatch(folded(cell.text)))


def is_open(cell: Cell) -> bool:
    """Whether a cell is empty, or says that its figure is still to come."""
    return not cell.text or bool(_OPEN.fullmatch(folded(cell.text)))


def split_name(cell: Cell) -> tuple[str, Cell, str]:
    """The name, figure and measure in a cell such as `PSV-1 (0.01)` or `Bund, RRF 100`. Each may be empty."""
    text = one_line(cell.text)
    if cell.problem or cell.date or _SIL.fullmatch(text.lower()) or re.fullmatch(r"[\W\deEx²³⁴¹]+", text):
        return "", cell, ""
    for pattern in _WITH_NAME if len(text) < 500 else ():
        if found := re.fullmatch(pattern, text, re.IGNORECASE):
            measure = found.groupdict().get("measure", "").lower()
            return found["name"].strip(" ,;:-"), replace(cell, value=found["figure"]), measure
    return text, Cell(cell.place), ""


def split_limit(cell: Cell) -> tuple[str, Cell]:
    """A consequence, and the tolerable frequency that IEC 61511's worksheet writes at its end."""
    text = one_line(cell.text)
    found = _LIMIT_IN_TEXT.fullmatch(text) if len(text) < 500 else None
    return (found["name"], replace(cell, value=found["figure"])) if found else (text, Cell(cell.place))


def _under_percent(number: float, cell: Cell, column: HeadedColumn) -> float:
    """The number of a cell, as a fraction where only its heading says that it is a percentage."""
    if cell.percent or "%" in cell.text or not re.search(r"(?<!\d)(?<!\d )%", column.heading):
        return number
    if number <= 1:
        raise ValueError(f"{quoted(cell.text)} may be {number:g}% or {100 * number:g}%. Write it with its % sign.")
    return number / 100


class FigureReader:
    """Reads the figures of one sheet. A cell that cannot be read is logged as an error, and counts as empty."""

    def __init__(self, sheet: Sheet, log: ImportLog) -> None:
        self._decimal_commas = has_decimal_commas(sheet)
        self._log = log

    def per_year(self, cell: Cell, column: HeadedColumn) -> Given:
        """A frequency. A unit in the cell comes before one in the heading; without either it is per year."""
        if says_nothing(cell) or is_open(cell):
            return Given(None, cell.place)
        try:
            return Given(self._frequency(cell, column), cell.place)
        except ValueError as error:
            self._log.error(cell.place, f"{quoted(column.title)}: {error}")
            return Given(None, cell.place)

    def tolerable(self, cell: Cell, column: HeadedColumn) -> Given:
        """A tolerable frequency. One over 1/yr is more likely an exponent or a number of years."""
        limit = self.per_year(cell, column)
        if limit.value is not None and limit.value > 1:
            message = "is no tolerable frequency: it is over 1/yr. Write it per year, such as 1E-04."
            self._log.error(cell.place, f"{quoted(cell.text)} {message}")
        return limit

    def result(self, cell: Cell, column: HeadedColumn, kind: str) -> float | None:
        """A stored result. One that cannot be read does no harm, so it is only noted."""
        if kind.startswith("required") and _NONE_NEEDED.fullmatch(folded(cell.text)):
            return 0.0 if kind == "required-sil" else 1.0
        if says_nothing(cell) or is_open(cell):
            return None
        try:
            if kind == "required-sil":
                return self._sil(cell)
            return self._number(cell) if kind.startswith("required") else self._frequency(cell, column)
        except ValueError:
            self._log.note("not used", cell.place, f"a result in {quoted(column.title)} that is not a plain figure.")
            return None

    def pfd(self, cell: Cell, column: HeadedColumn, measure: str) -> Given:
        """A PFD or probability, from a figure in a measure: pfd, rrf, credits, sil, or "" where none is stated."""
        if is_open(cell):
            return Given(None, cell.place)
        try:
            return Given(float(f"{self._pfd(cell, column, measure):.15g}"), cell.place)
        except ValueError as error:
            self._log.error(cell.place, f"{quoted(column.title)}: {error}")
            return Given(None, cell.place)

    def _number(self, cell: Cell) -> float:
        return cell_number(cell, self._decimal_commas)

    def _frequency(self, cell: Cell, column: HeadedColumn) -> float:
        per_year = split_unit(column.heading)[1] or split_unit(column.group)[1]
        in_years = column.meaning is not None and column.meaning.field == "years"
        if isinstance(cell.value, str) and not cell.problem and not cell.date:
            if every := _EVERY.fullmatch(folded(cell.text)):
                cell, in_years = replace(cell, value=every[1]), True
            else:
                text, own_unit = split_unit(one_line(cell.text)[:200])
                cell, per_year = replace(cell, value=text), own_unit or per_year
                in_years = in_years and own_unit is None
        number = _under_percent(self._number(cell), cell, column)
        if number <= 0:
            raise ValueError(f"{quoted(cell.text)} is no frequency. Give one above 0, or leave the cell empty.")
        if not in_years and not per_year:
            self._log.note("assumed", column.place, "a frequency without a unit is per year.")
        frequency = 1 / number if in_years else number * (per_year or 1.0)
        if not _RAREST <= frequency <= _COMMONEST:
            raise ValueError(f"{quoted(cell.text)} is not from {_RAREST:g} to {_COMMONEST:g} a year. Check it.")
        return float(f"{frequency:.15g}")

    def _sil(self, cell: Cell) -> float:
        if found := _SIL.fullmatch(folded(cell.text)):
            return float(found[1]) if found[1] and found[1].isdigit() else 0.0
        level = self._number(cell)
        if level not in range(5):
            raise ValueError(f"{quoted(cell.text)} is no SIL. Give 1 to 4.")
        return level

    def _pfd(self, cell: Cell, column: HeadedColumn, measure: str) -> float:
        is_fraction = measure == "sil" and not _SIL.fullmatch(folded(cell.text)) and 0 < self._number(cell) < 1
        if _SIL.fullmatch(folded(cell.text)) or (measure == "sil" and not is_fraction):
            return self._band_top(cell, column)
        number = self._number(cell)
        remedy = f'If the column holds something else, convert with --column "{column.title}=pfd", =rrf or =credits.'
        if number == 0:
            if measure != "credits":
                self._log.note(
                    "assumed", cell.place, "0 means that no credit is taken, not that failure is impossible."
                )
            return 1.0
        if measure == "credits":
            doubtful = number < 1 and not column.mapped
            if doubtful or not 0 < number <= MOST_CREDITS:
                raise ValueError(f"{quoted(cell.text)} is no number of credits, from 0 to {MOST_CREDITS}. {remedy}")
            self._log.note("assumed", column.place, "a credit is a factor of 10: two credits are a PFD of 1e-2.")
            return float(10.0**-number)
        if measure == "rrf":
            if number < 1:
                raise ValueError(f"{quoted(cell.text)} is no risk reduction factor, which is 1 or more. {remedy}")
            return 1 / number
        number = _under_percent(number, cell, column)
        if not 0 < number <= 1:
            raise ValueError(f"{quoted(cell.text)} is no probability, from 0 to 1. {remedy}")
        return number

    def _band_top(self, cell: Cell, column: HeadedColumn) -> float:
        if cell.text == "1" and "sil" not in column.title.lower() and not column.mapped:
            self._log.note("assumed", cell.place, '1 is a PFD, and earns no credit. For the level, write "SIL 1".')
            return 1.0
        self._log.note("assumed", cell.place, "a SIL stands for the highest PFD of its band: SIL 2 for 1e-2.")
        return float(10.0 ** -self._sil(cell))
