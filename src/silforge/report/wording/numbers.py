"""Money, shares, chances and durations as text. Risks and targets are in `methods.printing`, as findings need them."""

import math

from silforge.analysis.results.uncertainty import Chance
from silforge.methods import printing
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.report.wording.phrases import Phrase, Sign, phrase
from silforge.report.wording.words import counted

MONTH_H = HOURS_PER_YEAR / 12


def unit_name(unit: str) -> str:
    """A criterion's unit as an axis names it. The only one that is not per year is that of a FAR."""
    return "per year" if unit == "/yr" else "per 1e8 h"


def money(amount: float | None, currency: str | None = None) -> str:
    """A sum of money: whole from 1,000 up, else with two decimals."""
    if amount is None:
        return "?"
    digits = f"{amount:,.0f}" if abs(amount) >= 1000 or amount == 0 else f"{amount:,.2f}"
    return f"{digits} {currency}" if currency else digits


def ratio_text(ratio: float | None, net_benefit: float | None) -> str:
    """A benefit-to-cost ratio. One under 1 is never printed as 1."""
    if ratio is None:
        return "?" if net_benefit is None else "no cost"
    return f"{ratio:,.0f}" if ratio >= 100 else f"{min(ratio, 0.99) if ratio < 1 else ratio:.2f}"


def factor_text(value: float | None) -> str:
    """A factor by which a figure rises or falls."""
    return f"{value:,.0f}" if value is not None and 100 <= value < 1e6 else printing.figure(value)


def hours(value: float | None) -> str:
    """A duration, or nothing."""
    return "" if value is None else f"{value:,.6g}\N{NO-BREAK SPACE}h"


def whole_units(length_h: float) -> tuple[int, str] | None:
    """A duration in the largest unit of which it is a whole number, if there is one."""
    for unit, unit_h in (("year", HOURS_PER_YEAR), ("month", MONTH_H), ("day", 24.0)):
        if round(length_h / unit_h, 9).is_integer():
            return round(length_h / unit_h), unit
    return None


def interval_text(length_h: float | None) -> str:
    """A test interval. None stands for several that differ."""
    if length_h is None:
        return "various"
    return counted(*whole) if (whole := whole_units(length_h)) else f"{length_h:g} h"


def percent(share: float) -> str:
    """A share as it was given."""
    return f"{100 * share:.6g}%"


def percent_text(share: float | None) -> str:
    """A share that was worked out, which is shown as 0 only if it is."""
    if share is None:
        return "?"
    return f"{share:.1%}" if abs(share) >= 5e-4 or not share else "<0.1%" if share > 0 else ">-0.1%"


def chance_text(chance: Chance) -> str:
    """A chance, never shown as certain or impossible unless every sample agrees."""
    if chance.value in (0, 1):
        return f"{chance.value:.0%}"
    return ">99.9%" if chance.value >= 0.9995 else percent_text(chance.value)


def chance_with_error(chance: Chance) -> Phrase:
    """A chance with its sampling error, in percentage points."""
    margin = math.ceil(max(chance.high - chance.value, chance.value - chance.low) * 1000) / 10
    return phrase(f"{chance_text(chance)} ", Sign.PLUS_MINUS, f" {margin:.1f}")


def target_text(pfd: float | None) -> str:
    """One of many targets, among which 0 stands for unreachable and 1 for not needed."""
    return "unreachable" if pfd == 0 else "not needed" if pfd == 1 else printing.target(pfd)
