"""Numbers as people type them into cells. Whatever could be read in two ways is refused."""

import math
import re
import unicodedata
from decimal import Decimal

from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.formats.spreadsheet.units import known_unit
from silforge.study.errors import quoted

_LONGEST = 60
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = re.compile(r"(?:(?P<mantissa>[\d.,]+) ?[x×*·] ?10 ?(?:\^|\*\*|(?=-))|10 ?(?:\^|\*\*)) ?\(?(?P<n>[-+]?\d+)\)?")
_PLAIN = re.compile(r"(?P<sign>[-+]?)(?P<digits>[.,]?\d[\d.,' ]*?)(?: ?e ?(?P<exponent>[-+]? ?\d{1,3}))?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"0,\d+%?|\d+,\d+ ?[eE] ?[-+]? ?\d+|\d+,\d\d? ?%?")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}|\d\d?[-. ]+[a-z]{3}\.?|[a-z]{3}[-. ]\d\d")
_FOOTNOTE = re.compile(r"(?<=\S) ?(?:[(\[](?:see )?(?:note|ref)s?\.? ?\d{1,2}[)\]]|\[\d{1,2}\]|[*†‡]{1,3})$", re.I)
_AT_MOST = re.compile(r"(?:[≤⩽≦]|<=?|=<) ?")
_ONE_IN = re.compile(
    r"(?:1|one|once) ?(?:in|per|every|/) ?(?P<count>\d(?:[\d.,' ]*\d)?(?:e\+?\d+)?) ?(?P<time>[a-z]*)\.?", re.I
)
_LONGEST_UNIT = 25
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


def cell_figure(cell: Cell, decimal_commas: bool = False) -> tuple[float, str]:
    """The number in a cell and its unit, as `parse_figure` gives them."""
    if isinstance(cell.value, str) and not cell.problem and not cell.date:
        return parse_figure(cell.value, decimal_commas)
    return cell_number(cell, decimal_commas), ""


def parse_figure(text: str, decimal_commas: bool = False) -> tuple[float, str]:
    """A number and its unit, spelt as in a study, or "" for none: `1e-5 pa` and `1 in 100,000 years` are 1e-5 /yr."""
    if len(text) > _LONGEST + _LONGEST_UNIT:
        raise _not_a_number(text)
    typed = _FOOTNOTE.sub("", " ".join(text.split()))
    one_in = _ONE_IN.fullmatch(_AT_MOST.sub("", typed, count=1) if _AT_MOST.match(typed) else typed)
    if one_in and one_in["time"]:
        if unit := known_unit(f"/{one_in['time']}"):
            return parse_number(typed.removesuffix(".").removesuffix(one_in["time"]), decimal_commas), unit
        raise _not_a_number(text)
    for end in range(max(1, len(typed) - _LONGEST_UNIT), len(typed)):
        before = typed[:end].rstrip()
        within_number = not before[-1].isdigit() or (typed[end].isdigit() and before == typed[:end])
        if not within_number and (unit := known_unit(typed[end:])):
            return parse_number(before, decimal_commas), unit
    return parse_number(text, decimal_commas), ""


def is_bound(text: str) -> bool:
    """Whether a figure is written as an upper bound, such as ≤ 1e-5."""
    return bool(_AT_MOST.match(text))


def parse_number(text: str, decimal_commas: bool = False) -> float:
    """Read 0.01, 0,01, 1,00E-02, 1%, 1/100, 1 in 100 or 1 x 10⁻². Raises ValueError with the cause and the remedy.

    `1,000` is always ambiguous. `1.000` is so where other numbers of the sheet have `decimal_commas`.
    The mark of a footnote is passed over. `≤ 0.01` is 0.01, the worst that it allows of a PFD or a frequency; a bound
    of 1 or more, or on a percentage, is refused, since it may be on a risk reduction or a coverage.
    """
    if len(text) > _LONGEST:
        raise _not_a_number(text)
    typed = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(_SUPERSCRIPTS), text)
    typed = "".join(unicodedata.normalize("NFKC", c) if "\uff00" < c < "\uff5f" else c for c in typed)  # full width
    typed = re.sub("[\u2010-\u2015\u2212]", "-", " ".join(typed.lower().replace("’", "'").split())).lstrip("'")
    if _DATE.fullmatch(typed):
        raise ValueError(f"{quoted(text)} is a date, not a number. {_DATE_REMEDY}")
    typed = _FOOTNOTE.sub("", typed)
    bound = _AT_MOST.match(typed)
    number = _quotient(typed[bound.end() :] if bound else typed, text, decimal_commas)
    if bound and (typed.endswith("%") or not 0 < number < 1):
        raise ValueError(f"{quoted(text)} is a bound, not a number. Write the figure to be used.")
    if not math.isfinite(float(number)) or (number and not float(number)):
        raise ValueError(f"{quoted(text)} is too large or too small a number. Check its exponent.")
    return float(number)


def _not_a_number(text: str) -> ValueError:
    return ValueError(f"{quoted(text)} is not a number. Write it as 0.01 or 1E-02.")


def _quotient(typed: str, text: str, decimal_commas: bool) -> Decimal:
    if typed.endswith("%"):
        return _decimal(typed[:-1].rstrip(), text, decimal_commas) / 100
    if (one_in := _ONE_IN.fullmatch(typed)) and not one_in["time"]:
        thousands = r"[1-9]\d{0,2}(?:,000|\.\d{3})" if decimal_commas else r"[1-9]\d{0,2},\d{3}"
        count = one_in["count"]
        typed = "1/" + (re.sub("[.,]", "", count) if re.fullmatch(thousands, count) else count)
        decimal_commas = True  # so that 1 in 10.000 is never taken for 1 in 10
    if typed.count("/") != 1:
        return _decimal(typed, text, decimal_commas)
    above, below = (_decimal(part.strip(), text, decimal_commas) for part in typed.split("/"))
    if not below:
        raise _not_a_number(text)
    return above / below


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
