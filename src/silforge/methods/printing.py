"""Figures and lists as text. A figure is rounded so that the printed value never flatters."""

from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

from silforge.methods.sil import within

_LEAST_PLAIN, _MOST_PLAIN = Decimal("0.01"), Decimal(100_000)


def _rounded(value: float, digits: int, rounding: str) -> Decimal:
    exact = Decimal(f"{value:.9e}" if digits < 10 else repr(float(value)))  # drops noise such as 9.999999999e-3
    return exact.quantize(Decimal(1).scaleb(exact.adjusted() - digits + 1), rounding)


def _with_exponent(rounded: Decimal, digits: int) -> str:
    return f"{rounded:.{digits - 1}e}".replace("e+", "e") if rounded else "0"


def _written(rounded: Decimal, digits: int = 3) -> str:
    if _LEAST_PLAIN <= abs(rounded) < _MOST_PLAIN:
        return f"{rounded.normalize():f}"
    return _with_exponent(rounded, digits)


def figure(value: float | None, digits: int = 3) -> str:
    """A figure to the nearest, as in 0.25 or, below 0.01, 2.45e-3. A missing one is a question mark."""
    return "?" if value is None else _written(_rounded(value, digits, ROUND_HALF_EVEN), digits)


def scientific(value: float, digits: int = 3) -> str:
    """A figure to the nearest, with an exponent whatever its size: for an id, or beside a figure printed so."""
    return _with_exponent(_rounded(value, digits, ROUND_HALF_EVEN), digits)


def target(value: float | None) -> str:
    """A target, rounded down: a design that meets the printed figure meets the true one."""
    return "?" if value is None else _written(_rounded(value, 3, ROUND_FLOOR))


def risk(value: float | None, limit: float | None) -> str:
    """A figure beside its limit. One that is above the limit is never printed as equal to it."""
    if value is not None and limit is not None and not within(value, limit) and figure(value) == figure(limit):
        return _written(_rounded(float(figure(limit)) * (1 + 1e-6), 3, ROUND_CEILING))
    return figure(value)


def _factor(value: float, rounding: str) -> str:
    rounded = float(_rounded(value, 3, rounding))
    return f"{rounded:,.0f}" if 100 <= rounded < 1e9 else f"{rounded:.3g}"


def required_rrf(value: float) -> str:
    """A required risk reduction factor, rounded up."""
    return _factor(value, ROUND_CEILING)


def achieved_rrf(value: float | None) -> str:
    """An achieved risk reduction factor, rounded down."""
    return "?" if value is None else _factor(value, ROUND_FLOOR)


def listed(names: Sequence[str], most: int = 6) -> str:
    """Names in a sentence, cut short where there are many."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
