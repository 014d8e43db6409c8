"""Numbers with units, as people write them. Each parser raises ValueError with a message for the user."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.errors import quoted

PER_OPERATION = "/operation"

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[eE]([+-]?[0-9]{1,4}))?\s*(.*)", re.DOTALL)
_LONGEST = 100
_HOURS = {
    name: hours
    for names, hours in {
        "ms": 1 / 3_600_000,
        "s sec second seconds": 1 / 3600,
        "min minute minutes": 1 / 60,
        "h hr hrs hour hours": 1.0,
        "d day days": 24.0,
        "wk week weeks": 168.0,
        "mo month months": HOURS_PER_YEAR / 12,
        "a y yr yrs year years": HOURS_PER_YEAR,
    }.items()
    for name in names.split()
}


@dataclass(frozen=True)
class Quantity:
    """A kind of number: the units that it takes, with their factors, and its range."""

    name: str
    example: str
    units: Mapping[str, float]
    highest: float = 1e15
    positive: bool = False

    def parse(self, value: object) -> tuple[float, str]:
        """The value in this quantity's own unit, and the unit in which it was written."""
        number, unit = split_unit(value, self.example)
        if unit not in self.units:
            fault = f"has the unit {quoted(unit)}, which a {self.name} cannot have" if unit else "has no unit"
            raise ValueError(f"{quoted(value)} {fault}. Write it like {self.example}.")
        number = number * self.units[unit] + 0.0  # the addition turns -0.0 into 0.0
        if number < 0:
            raise ValueError(f"{quoted(value)} is negative, which a {self.name} cannot be. Correct the sign.")
        if number == 0 and self.positive:
            raise ValueError(f"a {self.name} must be above 0. Write it like {self.example}.")
        if number > self.highest:
            raise ValueError(self._too_high(value, number, unit))
        return number, unit

    def _too_high(self, value: object, number: float, unit: str) -> str:
        if self.highest != 1:
            return f"{quoted(value)} is too large for a {self.name}. Check the exponent and the unit."
        as_factor = f"For a risk reduction factor (RRF) of {number:g} write {math.ceil(1e9 / number) / 1e9:.9g}"
        if unit or number > 1e6:
            remedy = "Check the exponent."
        elif number < 100:
            remedy = f"For a percentage write {number:g}%." + f" {as_factor}." * (number >= 10)
        else:
            remedy = as_factor + (", and for a percentage add its sign." if number == 100 else ".")
        return f"{quoted(value)} is above 1, and a {self.name} lies between 0 and 1. {remedy}"


def split_unit(value: object, example: str) -> tuple[float, str]:
    """A finite number and its unit in lower case, with "per " as "/". A percentage comes back divided by 100."""
    if value is None:
        raise ValueError(f"there is no value. Write one like {example}, or remove the key.")
    if isinstance(value, Mapping | list | tuple):
        raise ValueError(f"one number is needed here. Write it like {example}.")
    text = str(value).strip().replace("\u2212", "-")
    found = _NUMBER.fullmatch(text) if len(text) <= _LONGEST else None
    if not found:
        raise ValueError(f"{quoted(value)} is not a number. Write it like {example}.")
    digits, exponent, unit = found.groups()
    if re.match(r",[0-9]", unit):
        raise ValueError(decimal_comma(text))
    unit = re.sub(r"^(per\s+|/\s*)", "/", unit.lower())
    number = float(f"{digits}e{int(exponent or 0) - (2 if unit == '%' else 0)}")
    if not math.isfinite(number) or (abs(number) < 1e-100 and float(digits) != 0):
        raise ValueError(f"{quoted(value)} is too large or too small to be meant. Check the exponent.")
    return number, unit


def decimal_comma(text: str) -> str:
    """The message for a number that has a comma in it."""
    remedy = f"Write a decimal point, as in {text.replace(',', '.', 1)}, and no thousands separator."
    return f"{quoted(text)} has a decimal comma. {remedy}"


def _per(hours_in_unit: float) -> dict[str, float]:
    units = {f"/{name}": hours_in_unit / hours for name, hours in _HOURS.items()}
    return {"": 1.0, "fit": 1e-9 * hours_in_unit, "fits": 1e-9 * hours_in_unit, **units}


PROBABILITY = Quantity("probability", "0.01, 1e-2 or 1%", {"": 1.0, "%": 1.0}, highest=1)
FREQUENCY = Quantity("frequency", "0.1/yr or 1e-5/h", {**_per(HOURS_PER_YEAR), PER_OPERATION: 1.0})
YEARLY = Quantity("yearly count", "10/yr", _per(HOURS_PER_YEAR))
RATE = Quantity("failure rate", "5e-7/h, 500 FIT or 0.004/yr", _per(1.0))
DURATION = Quantity("duration", "8 h, 6 months or 1 yr", _HOURS)
INTERVAL = Quantity("time interval", "6 months or 1 yr", _HOURS, positive=True)
NUMBER = Quantity("plain number", "2.5 or 1e6", {"": 1.0}, highest=1e18)
TIME_IN_SERVICE = Quantity("time in service", "3e6 or 350 yr", {"": 1.0, **_HOURS}, positive=True)
