"""Test intervals and response times as people write them."""

import re

from silforge.formats.spreadsheet.numbers import parse_figure
from silforge.study.errors import quoted
from silforge.study.units import DURATION

_WORDS = {
    **dict.fromkeys(("annual", "annually", "yearly", "every year", "once a year", "once per year", "1/yr"), "1 yr"),
    **dict.fromkeys(("half yearly", "semi annual", "semi annually", "twice a year"), "6 months"),
    "quarterly": "3 months",
    "monthly": "1 month",
    "weekly": "1 week",
    "daily": "1 day",
}
_AROUND = re.compile(r"^(?:(?:once )?every |within |max(?:imum|\.)? ?|[≤<]=? ?)|(?:(?<=year)|(?<=month)|(?<=week))ly$")


def parse_duration(text: str, unit: str = "", decimal_commas: bool = False) -> str:
    """A time as a study writes it, from `12 months`, `every 2 years`, `6-monthly`, `annual` or `< 5 s`.

    `unit` is that of a bare number. Raises ValueError with the cause and the remedy.
    """
    typed = re.sub(r"(?<=[a-z])-(?=[a-z])|(?<=\d)-(?=[a-z])", " ", " ".join(text.lower().split()))
    try:
        number, own = parse_figure(_WORDS.get(typed) or _AROUND.sub("", typed), decimal_commas)
    except ValueError as error:
        if "ambiguous" in str(error):
            raise
        number, own = 0.0, "none"
    if not (own or unit):
        raise ValueError(f"{quoted(text)} has no unit. Write it like 12 months or 5 s.")
    if (own or unit) not in DURATION.units or number < 0:
        raise ValueError(f"{quoted(text)} is no length of time. Write it like 12 months or 5 s.")
    return f"{number:.15g} {own or unit}"
