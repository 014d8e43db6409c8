"""Short times as text. A time is rounded up and its limit down, so that the printed pair never flatters."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_DIGITS = 4
_UNITS = {"h": 3600, "min": 60, "s": 1}


def _in(seconds: float, unit: str, rounding: str) -> str:
    exact = Decimal(f"{seconds / _UNITS[unit]:.9e}")
    rounded = exact.quantize(Decimal(1).scaleb(exact.adjusted() - _DIGITS + 1), rounding)
    return f"{rounded.normalize():,f} {unit}"


def _unit(seconds: float) -> str:
    return "h" if seconds >= 3 * 3600 else "min" if seconds >= 300 else "s"


def time_text(seconds: float) -> str:
    """How long something takes."""
    return _in(seconds, _unit(seconds), ROUND_CEILING)


def limit_text(seconds: float) -> str:
    """How long something may take."""
    return _in(seconds, _unit(seconds), ROUND_FLOOR)


def time_beside_limit(seconds: float, limit_s: float) -> tuple[str, str]:
    """A time and its limit in one unit: that of the shorter."""
    unit = _unit(min(seconds, limit_s))
    return _in(seconds, unit, ROUND_CEILING), _in(limit_s, unit, ROUND_FLOOR)
