"""Numbers as people type them into cells. Whatever could be read in two ways is refused."""

import math
import re
import unicodedata
from decimal import Decimal

from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.study.errors import quoted

_LONGEST = 60
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(r"(?:(?P<mantissa>[\d.,]+) ?[x×*·] ?10 ?(?:\^|\*\*|(?=-))|10 ?(?:\^|\*\*)) ?\(?(?P<n>[-+]?\d+)\)?")
_PLAIN = re.compile(r"(?P<sign>[-+]?)(?P<digits>[.,]?\d[\d.,' ]*?)(?: ?e ?(?P<exponent>[-+]? ?\d{1,3}))?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"0,\d+%?|\d+,\d+ ?[eE] ?[-+]? ?\d+|\d+,\d\d? ?%?")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}|\d\d?[-. ]+[a-z]{3}\.?|[a-z]{3}[-. ]\d\d")
_DATE_REMEDY = "Excel makes dates of entries such as 1/10 or 1.2: format the cell as a number and type it again."


def has_decimal_commas(sheet: Sheet) -> bool:
    """Whether any cell is a number with a decimal comma, or the file has the semicolons that go with them."""
    texts = (cell.value for row in sheet.rows.values() for cell in row.values())
    return sheet.separator == ";" or any(isinstance(text, str) and _DECIMAL_COMMA.fullmatch(text) for text in texts)


def cell_number(cell: Cell, decimal_commas: bool = False) -> float:
    """The number in a cell. Raises ValueError with the cause and the remedy."""
    if cell.problem:
        raise ValueError(cell.problem)
    if cell.date:
        raise ValueError(f"the cell holds the date {cell.text}, not a number. {_DATE_REMEDY}")
    return cell.value if isinstance(cell.value, float) else parse_number(cell.text, decimal_commas)


def parse_number(text: str, decimal_commas: bool = False) -> float:
    """Read 0.01, 0,01, 1,00E-02, 1%, 1/100, 10^-2 or 1 x 10⁻². Raises ValueError with the cause and the remedy.

    `1,000` is always ambiguous. `1.000` is so where other numbers of the sheet have `decimal_commas`.
    """
    if len(text) > _LONGEST:
        raise _not_a_number(text)
    typed = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), text)
    typed = "".join(unicodedata.normalize("NFKC", c) if "\uff00" < c < "\uff5f" else c for c in typed)  # full width
    typed = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(typed.lower().replace("’", "'").split())).lstrip("'")
    if _DATE.fullmatch(typed):
        raise ValueError(f"{quoted(text)} is a date, not a number. {_DATE_REMEDY}")
    if typed.endswith("%"):
        number = _decimal(typed[:-1].rstrip(), text, decimal_commas) / 100
    elif typed.count("/") == 1:
        above, below = (_decimal(part.strip(), text, decimal_commas) for part in typed.split("/"))
        if not below:
            raise _not_a_number(text)
        number = above / below
    else:
        number = _decimal(typed, text, decimal_commas)
    if not math.isfinite(float(number)) or (number and not float(number)):
        raise ValueError(f"{quoted(text)} is too large or too small a number. Check its exponent.")
    return float(number)


def _not_a_number(text: str) -> ValueError:
    return ValueError(f"{quoted(text)} is not a number. Write it as 0.01 or 1E-02.")


def _decimal(typed: str, text: str, decimal_commas: bool) -> Decimal:
    if power := _POWER.fullmatch(typed):
        typed = f"{power['mantissa'] or 1}e{power['n']}"
    elif slip := re.fullmatch(r"10 ?e ?- ?0?(\d)", typed):
        meant = int(slip[1])
        raise ValueError(f"{quoted(text)} is 1E-{meant - 1}, but often stands for 1E-{meant}. Write the one you mean.")
    found = _PLAIN.fullmatch(typed)
    if not found:
        raise _not_a_number(text)
    digits, exponent = found["digits"], (found["exponent"] or "").replace(" ", "")
    if not exponent and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits) and ("," in digits or decimal_commas):
        whole, fraction = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
        raise ValueError(f"{quoted(text)} is ambiguous: it may be {whole} or {fraction:g}. Write the one you mean.")
    if not re.fullmatch(r"\d*[.,]?\d*", digits):
        grouped = re.fullmatch(r"[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", digits)
        if not grouped:
            raise _not_a_number(text)
        digits = digits.replace(grouped[1], "")
    return Decimal(f"{found['sign']}{digits.replace(',', '.')}e{exponent or 0}")
