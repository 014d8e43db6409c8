"""What an Excel number format shows beside a number. A unit there is part of the figure."""

import operator
import re
from dataclasses import dataclass, replace

from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.spreadsheet.units import known_unit
from silforge.study.errors import quoted

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[(?P<test>[<>=]{1,2})(?P<edge>[-+.\de]+)\]'
    r"|(?P<date>\[[hms]+\])|[_*].|\[[^\]]*\]|(?P<digits>general|standard|@|[0#?.][0#?.,]*(?:e[-+]?[0#]+)?"
    r"(?:(?:\\? [0#?]+)?/[\d#?]+)?)|(?P<sign>.)",
    re.IGNORECASE | re.DOTALL,
)
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DECORATION = re.compile(r"[-+\s()'’.,$€£¥₹≈~]*(?:USD|EUR|GBP|CHF|CAD|AUD|NOK|SEK|DKK|kr\.?)?[\s)]*")
_READ_AS_SHOWN = re.compile(r"(?:SIL ?#|# ?%|[<≤] ?#|1 ?(?:in|/) ?#(?: ?(?:years?|yrs?))?)", re.IGNORECASE)


@dataclass
class _Section:
    """The part of a format that serves some numbers."""

    before: str = ""
    after: str = ""
    digits: str = ""
    test: tuple[str, float] | None = None
    date: bool = False
    percent: bool = False

    def add(self, token: re.Match[str]) -> None:
        sign = token["sign"] or ""
        if token["test"] in _TESTS:
            self.test = token["test"], float(token["edge"])
        elif token["digits"]:
            self.digits += token["digits"]
        elif token["date"] or sign.lower() in tuple("dmyhs"):
            self.date = True
        elif sign == "%":
            self.percent = True
        elif self.digits:
            self.after += token["quoted"] or token["escaped"] or token["currency"] or sign
        else:
            self.before += token["quoted"] or token["escaped"] or token["currency"] or sign

    @property
    def is_plain(self) -> bool:
        """Whether it shows the number as it is. A comma after the digits shows it in thousands."""
        return bool(self.digits) and not self.digits.endswith(",") and self.adds_nothing

    @property
    def adds_nothing(self) -> bool:
        return bool(_DECORATION.fullmatch(self.before + self.after))


class NumberFormat:
    """One format, such as 0.0E+00" h⁻¹"."""

    def __init__(self, code: str) -> None:
        self._code = code
        sections = [_Section()]
        for token in _TOKEN.finditer(code or "General"):
            if token["sign"] == ";":
                sections.append(_Section())
            else:
                sections[-1].add(token)
        self._for_text = next((each for each in sections if each.digits == "@" and not each.adds_nothing), None)
        self._sections = [each for each in sections if each.digits != "@"] or [_Section(digits="General")]
        self.date = any(section.date for section in sections)
        self._plain = all(section.is_plain and not section.percent for section in self._sections)

    def text(self, value: str) -> str:
        """Text as it is shown."""
        return f"{self._for_text.before}{value}{self._for_text.after}".strip() if self._for_text else value

    def cell(self, place: str, number: float, struck: bool) -> Cell:
        """The cell of a number. It holds text where the format adds a unit, and a doubt where it adds anything else."""
        cell = Cell(place, number, struck=struck)
        if self._plain:
            return cell
        section = self._section(number)
        if section.is_plain or (number == 0 and section.adds_nothing):
            return replace(cell, percent=section.percent)
        if not section.digits or section.digits.endswith(","):
            doubt = f"its number format, {quoted(self._code)}, shows something other than the number that it holds"
            return replace(cell, doubt=doubt, shown="" if section.digits else section.before.strip())
        before, after = section.before.lstrip(), section.after.rstrip()
        if not section.percent:
            if before.strip() in ("", "≈", "~", "<", "≤") and (unit := known_unit(after)):
                return replace(cell, value=f"{before.strip('≈~ ')}{number!r} {unit}")
            if _READ_AS_SHOWN.fullmatch(f"{before}#{after}"):
                return replace(cell, value=f"{before}{cell.text}{after}")
        digits = f"{100 * number:.15g}%" if section.percent else cell.text
        if not section.digits.strip("0"):
            digits = digits.zfill(len(section.digits))
        added = quoted(f"{before.strip()} {after.strip()}".strip())
        doubt = f"its number format adds {added}, which is no unit that silforge knows"
        return replace(cell, percent=section.percent, doubt=doubt, shown=f"{before}{digits}{after}")

    def _section(self, number: float) -> _Section:
        sections = self._sections
        if any(section.test for section in sections):
            fitting = (each for each in sections if not each.test or _TESTS[each.test[0]](number, each.test[1]))
            return next(fitting, sections[-1])
        at = 1 if number < 0 else 2 if number == 0 else 0
        return sections[at if at < len(sections) else 0]
