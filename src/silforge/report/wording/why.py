"""Cut sets, importance and sensitivity in words."""

from collections.abc import Sequence

from silforge.analysis.results.why import RankedCutSet, Sensitivity, Swing, Switch
from silforge.methods import printing
from silforge.methods.printing import figure, listed
from silforge.report.wording.numbers import factor_text, target_text
from silforge.report.wording.words import level_text, target_level, verdict

CUT_SET_MEANING = (
    "A cut set is a least set of failures that leads to the outcome while all else works.",
    "Its figure counts every case in which they all fail and that outcome follows, so the shares overlap.",
)
NEEDS_WORKING = "* The outcome also needs something to work: a further failure can lead to another outcome."
IMPORTANCE_MEANING = (
    "Without an event, the share FV (Fussell-Vesely) goes and the figure falls by the factor RRW;",
    "with it certain, the figure rises by the factor RAW. Birnbaum is the difference between the two cases.",
)
AT_TARGET = "A figure of the design is missing, so the allocated functions are taken at their targets."


def single_points_text(events: Sequence[str], most: int) -> str:
    """The events that are cut sets on their own."""
    return f"Single points of failure: {listed(events, most) or 'none'}."


def cut_text(cut: RankedCutSet) -> str:
    """A cut set's events, with the star that NEEDS_WORKING explains."""
    return (" + ".join(cut.events) or "(no failure is needed)") + (" *" if cut.needs_working else "")


def figure_text(found: Sensitivity, value: float | None) -> str:
    """A value of the figure that a sensitivity follows."""
    if found.figure == "target":
        return target_text(value)
    return figure(value) if found.figure == "achieved" else factor_text(value)


def input_text(value: float, unit: str) -> str:
    """An input's value with its unit."""
    if _is_nearly_one(value, unit):
        return f"{1 - float(figure(1 - value)):.12g}"
    return f"{value:,.6g} h" if unit == "h" else figure(value) + unit


def _is_nearly_one(value: float, unit: str) -> bool:
    """Such a probability is shown to three figures of its shortfall."""
    return not unit and 0.9 < value < 1


def switch_text(switch: Switch, unit: str) -> str:
    """A switch in a few words, such as "above 1.42/yr: SIL 3". Its value is rounded towards the better side."""
    if switch.changes == "verdict":
        then = verdict(switch.met)
    else:
        then = target_level(switch.status, switch.sil) if switch.status else level_text(switch.sil)
    sign = 1 if (switch.direction == "above") == switch.worse else -1
    start = 1.0 if _is_nearly_one(switch.value, unit) else 0.0
    rounded = start + sign * float(printing.target(sign * (switch.value - start)))
    return f"{switch.direction} {input_text(rounded, unit)}: {then}"


def switches_text(swing: Swing) -> str:
    """An input's switches in rising order."""
    switches: Sequence[Switch] = sorted(swing.switches, key=lambda each: each.value)
    return "; ".join(switch_text(each, swing.unit) for each in switches)
