"""Findings on the hardware models: where one is outside its range, or gives no credit that the other would."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.model import model_of
from silforge.analysis.results.study import Result
from silforge.methods import iec61508, sil
from silforge.methods.printing import figure
from silforge.methods.schedule import Schedule, joint_cycle
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.errors import KeyPath
from silforge.study.uses import hazard_names

RULES = Rules()

_USE_TIME = "Set settings.hardware_model to time-dependent."


def _by_formula(result: Result) -> bool:
    return result.verification.model != "time-dependent"


@RULES.add("formula-out-of-range", "warning")
def formula_out_of_range(result: Result) -> Iterator[Raised]:
    """The IEC 61508-6 formulas are used where lambda_DU times the test interval, or lambda_DD times the repair time,
    is over 0.1. They then overstate, and a PFD that would pass 1 is given as 1.
    """
    for name, group in result.verification.groups.items():
        each = result.verification.subsystems[name]
        if _by_formula(result) and group.comparison is None:
            exposure = max(map(iec61508.expected_failures, group.channels))
            if not sil.within(exposure, iec61508.VALID_UP_TO) or each.formula.pfd == 1:
                pfds = f"{'1 or more' if each.formula.pfd == 1 else figure(each.formula.pfd)}"
                message = (
                    f"{name} is outside the range of the formulas, at {exposure:.3g} failures of a channel before one "
                    f"is put right. They give a PFD of {pfds}, and the time-dependent model "
                    f"{figure(each.time_dependent.pfd)}."
                )
                yield Raised(("subsystems", name), message, f"Check the rate and the interval. {_USE_TIME}")


@RULES.add("staggering-not-credited", "note")
def staggering_not_credited(result: Result) -> Iterator[Raised]:
    """A subsystem's tests are staggered, which the formulas give no credit for."""
    for name, group in result.verification.groups.items():
        each = result.verification.subsystems[name]
        staggered = len({tests.first_test_h for tests in group.schedules}) > 1
        if staggered and _by_formula(result) and each.fault_tolerance and group.comparison is None:
            pfds = f"{figure(each.formula.pfd)}; over time it is {figure(each.time_dependent.pfd)}"
            yield Raised(
                ("subsystems", name), f"The formulas test all of {name} at once, for a PFD of {pfds}.", _USE_TIME
            )


def _averaged_together(result: Result) -> Iterator[tuple[KeyPath, frozenset[Schedule]]]:
    """The schedules of each thing that is averaged over a steady cycle, each set of them once."""
    timing, study = model_of(result).figures.timing, result.study
    if timing.is_constant or study.settings.mission_time:
        return
    together: dict[KeyPath, list[str]] = {("subsystems", name): [name] for name in result.verification.subsystems}
    together |= {("functions", name): [name] for name in result.verification.functions}
    together |= {("hazards", name): hazard_names(each) for name, each in study.hazards.items()}
    seen = {frozenset[Schedule]()}
    for path, names in together.items():
        schedules = frozenset().union(*map(timing.schedules, names))
        if schedules not in seen and timing.timeline(names):
            seen.add(schedules)
            yield path, schedules


@RULES.add("test-cycle-cut", "note")
def cycle_cut(result: Result) -> Iterator[Raised]:
    """The test intervals fall into step only after thousands of tests. The mean is therefore taken over a part of that
    cycle, or over a sample of its times. To cover the error, the figures of the hardware are raised by 0.5%.
    """
    for path, schedules in _averaged_together(result):
        if not (cycle := joint_cycle(schedules)).whole:
            years = cycle.length_h / HOURS_PER_YEAR
            message = (
                f"The tests in {path[1]} have no short common cycle. Means over {years:,.0f} years stand in for it, "
                f"raised by {cycle.margin - 1:.1%}."
            )
            yield Raised(
                path, message, "For an exact mean, give intervals with a common measure, such as whole months."
            )
