"""Units of time and rate as sheets write them, in the spelling of a study."""

import re

from silforge.study.units import DURATION, FREQUENCY

_PLAIN_SIGNS = str.maketrans("⁻¹−–⁄∕", "-1--//")
_COUNTED = r"(?:1|x|f|events?|failures?|demands?|occurrences?|occ\.?|times?|trips?)?"
_RATE = re.compile(rf"{_COUNTED} ?(?:/|per ) ?(?P<time>[a-z]+)|(?P<inverse>[a-z]+) ?\^? ?\(?-1\)?")
_SPELLINGS = {"annum": "yr", "secs": "s", "mins": "min", "wks": "wk", "mth": "months", "mths": "months"}
_YEARLY = ("pa", "p.a", "p/a", "py", "a year", "yearly", "annually")
_NO_TIMES = ("A", "Pa")
"""The ampere and the pascal, which only their capitals tell from years."""


def known_unit(text: str) -> str | None:
    """The unit that a text such as h⁻¹, 1/h, (per year), p.a., FIT or months stands for; None if it is no such unit."""
    typed = " ".join(text.translate(_PLAIN_SIGNS).split())
    if typed[:1] + typed[-1:] in ("()", "[]"):
        typed = typed[1:-1].strip()
    if typed in _NO_TIMES:
        return None
    typed = typed.lower().removesuffix(".")
    if typed in _YEARLY:
        return "/yr"
    if rate := _RATE.fullmatch(typed):
        time = rate["time"] or rate["inverse"]
        unit = "/" + _SPELLINGS.get(time, time)
    else:
        unit = _SPELLINGS.get(typed, typed)
    return unit if unit and (unit in FREQUENCY.units or unit in DURATION.units) else None
