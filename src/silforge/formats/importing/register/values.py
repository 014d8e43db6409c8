"""A register's cells as values of a study, and what to do when two values are given for one thing."""

import math
import re
from collections.abc import Callable
from typing import Any

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.register.headings import Reading
from silforge.formats.importing.register.tags import vote_in, vote_text
from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.spreadsheet.durations import parse_duration
from silforge.formats.spreadsheet.numbers import cell_figure, cell_number
from silforge.study import units
from silforge.study.checks.hardware import HIGHEST_RATE
from silforge.study.errors import quoted
from silforge.study.sections.hardware import RATE_KEYS

TEXTS = ("name", "function_name", "description", "trip_point", "action", "source", "notes")
"""The fields that bear on no figure."""

_TIMES = ("proof_test", "partial_stroke", "overhaul", "useful_life", "mttr", "response_time", "process_safety_time")
_SHARES = ("beta", "beta_d", "diagnostic_coverage", "proof_test_coverage", "partial_stroke_coverage")
_QUANTITIES = {
    **dict.fromkeys(RATE_KEYS, units.RATE),
    **dict.fromkeys(_TIMES, units.DURATION),
    **dict.fromkeys((*_SHARES, "pfd", "target_pfd"), units.PROBABILITY),
    **dict.fromkeys(("target_sil", "systematic_capability"), units.NUMBER),
    "demand": units.YEARLY,
}
_SAFER_IF_LOW = (*_SHARES[2:], "useful_life", "process_safety_time", "systematic_capability", "target_pfd")
_SAFEST_FIRST = {"type": ("b", "a"), "status": ("planned", "existing"), "mode": ("continuous", "high", "low")}
_MISSED_IF_ABSENT = ("lambda_du", "proof_test", "beta", "pfd", "response_time", "device", *TEXTS)
"""What a study asks for by itself, or does without. Any other value that is open could be forgotten."""
_NOTHING = re.compile(r"n ?/ ?a|n\.?a|none|nil|not applicable|not required|[-–—/]*")
_OPEN = re.compile(r"t\.?b\.?[acd]|\?+|unknown|hold|to be \w+")
_STATUSES = {
    "existing": r"existing|installed|in (?:service|operation|use)|active|operational|commissioned|as.built|live",
    "planned": r"planned|proposed|future|new|recommended|(?:in )?design|to be installed|not (?:yet )?installed",
}
_HIGHEST_BARE_RATE = 1e-4


def is_blank(cell: Cell) -> bool:
    """Whether a cell is empty, or says N/A or the like."""
    return bool(_NOTHING.fullmatch(folded(cell.text)))


def is_to_come(cell: Cell) -> bool:
    """Whether a cell says TBD or the like."""
    return bool(_OPEN.fullmatch(folded(cell.text)))


def same(key: str, one: Any, other: Any) -> bool:
    """Whether two values mean the same, as 1 yr and 12 months do."""
    first, second = _size(key, one), _size(key, other)
    if first is None or second is None:
        return folded(str(one)) == folded(str(other))
    return math.isclose(first, second, rel_tol=1e-9, abs_tol=0)


def safer(key: str, one: Any, other: Any) -> Any:
    """Of two values, that which gives the less credit; the first, where neither does."""
    first, second = _size(key, one), _size(key, other)
    if first is None or second is None:
        return other if folded(str(other)) == _SAFEST_FIRST.get(key, ("",))[0] else one
    return other if (second < first if key in _SAFER_IF_LOW else second > first) else one


def _size(key: str, value: Any) -> float | None:
    try:
        return _QUANTITIES[key].parse(value)[0]
    except (KeyError, ValueError):
        return None


class CellValues:
    """Reads the cells of one sheet. A cell that cannot be read is a question, and counts as empty meanwhile."""

    def __init__(self, log: ImportLog, decimal_commas: bool) -> None:
        self._log, self._commas = log, decimal_commas
        self._readers: dict[str, Callable[[Cell, Reading], Any]] = {
            **dict.fromkeys(RATE_KEYS, self._rate),
            **dict.fromkeys(_TIMES, self._time),
            **dict.fromkeys((*_SHARES, "pfd", "target_pfd"), self._share),
            **dict.fromkeys(("target_sil", "systematic_capability"), self._level),
            **dict.fromkeys(_SAFEST_FIRST, self._word),
            "target_rrf": self._reduction,
            "demand": self._demand,
            "vote": lambda cell, _: vote_text(vote_in(cell.text)),
        }

    def read(self, cell: Cell, reading: Reading, heading: str) -> Any:
        """The value as a study writes it, or None."""
        field = reading.field
        if is_blank(cell):
            return None
        if is_to_come(cell) and field not in TEXTS:
            if field not in _MISSED_IF_ABSENT:
                self._log.ask(cell.place, f"{quoted(heading)} is still to be given. Add it to the study.")
            return None
        if field in TEXTS:
            unit = reading.unit if re.fullmatch(r"[-\d.,]+", cell.shown or cell.text) else ""
            return one_line(f"{cell.shown or cell.text} {unit}")
        if doubt := cell.doubt or ("it is struck through, and is read all the same" if cell.struck else ""):
            self._log.ask(cell.place, f"{quoted(heading)} is unclear: {doubt}. Check the value.")
        try:
            if cell.problem:
                raise ValueError(cell.problem)
            return self._readers[field](cell, reading) if field in self._readers else cell.text
        except ValueError as error:
            self._log.ask(cell.place, f"{quoted(heading)} is left to be given: {error}")
            return None

    def _rate(self, cell: Cell, reading: Reading) -> str:
        number, own = cell_figure(cell, self._commas)
        number, unit = (number, own) if own else (number * reading.scale, reading.unit)
        if not unit and number > _HIGHEST_BARE_RATE:
            raise ValueError(f"{quoted(cell.text)} has no unit. Put one in the heading, such as (FIT) or (/yr).")
        if not unit and number:
            self._log.note("assumed", cell.place, "a failure rate without a unit is per hour.")
        text = f"{number:.15g} FIT" if unit.startswith("fit") else f"{number:.15g}{unit or '/h'}"
        rate = units.RATE.parse(text)[0]
        if rate > HIGHEST_RATE or 0 < rate < 1e-13:
            raise ValueError(f"{text} is no likely failure rate. Check its unit.")
        return text

    def _time(self, cell: Cell, reading: Reading) -> str:
        text = f"{cell.value:.15g} {reading.unit}".strip() if isinstance(cell.value, float) else cell.text
        time = parse_duration(text, reading.unit, self._commas)
        (units.DURATION if reading.field in ("mttr", "response_time") else units.INTERVAL).parse(time)
        return time

    def _share(self, cell: Cell, reading: Reading) -> str:
        number = cell_number(cell, self._commas)
        if not cell.percent and "%" not in cell.text:
            if reading.unit == "%" and 0 < number < 1:
                raise ValueError(f"{quoted(cell.text)} may be {number:g}% or {100 * number:g}%. Write its % sign.")
            if reading.unit == "%" or (number > 1 and reading.field in _SHARES):
                number /= 100
        if not 0 <= number <= 1 or (number == 0 and reading.field not in _SHARES):
            raise ValueError(f"{quoted(cell.text)} is no probability. Write it like 0.01 or 1%.")
        return f"{100 * number:.12g}%" if reading.field in _SHARES else f"{number:.15g}"

    def _level(self, cell: Cell, reading: Reading) -> str | None:
        found = re.fullmatch(r"(?:sil|sc)?[- ]?([0-4a])(?:[.,]0+)?|no sil", folded(cell.text))
        if not found:
            raise ValueError(f"{quoted(cell.text)} is no level. Write 1, 2, 3 or 4.")
        return found[1] if found[1] in ("1", "2", "3", "4") else None

    def _reduction(self, cell: Cell, reading: Reading) -> str:
        factor = cell_number(cell, self._commas)
        if factor < 1:
            raise ValueError(f"{quoted(cell.text)} is no risk reduction factor, which is 1 or more. Correct it.")
        return f"{1 / factor:.15g}"

    def _demand(self, cell: Cell, reading: Reading) -> str:
        number, own = cell_figure(cell, self._commas)
        if not (own or reading.unit):
            self._log.note("assumed", cell.place, "a demand rate without a unit is per year.")
        return f"{units.YEARLY.parse(f'{number!r} {own or reading.unit}')[0]:.15g}/yr"

    def _word(self, cell: Cell, reading: Reading) -> str:
        text, choices = folded(cell.text), _SAFEST_FIRST[reading.field]
        for choice in choices:
            if re.fullmatch(_STATUSES.get(choice) or rf"(?:type )?{choice}(?: demand)?(?: mode)?", text):
                return choice.upper() if reading.field == "type" else choice
        if reading.field == "status":
            self._log.ask(cell.place, f"what has the status {quoted(cell.text)} is taken as planned. Is it in service?")
            return "planned"
        raise ValueError(f"{quoted(cell.text)} is not one of {', '.join(choices)}. Write one of them.")
