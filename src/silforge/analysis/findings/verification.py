"""Findings on the hardware models: where one is outside its range, or the other is worse enough to matter."""

import math
from collections.abc import Iterator
from itertools import combinations

from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.model import model_of
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.circuits import CircuitOptions
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.study import Result
from silforge.methods import iec61508, sil
from silforge.methods.common_cause import rate_form
from silforge.methods.printing import figure, risk
from silforge.methods.schedule import Schedule, drift_time_h, joint_cycle
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.errors import KeyPath
from silforge.study.structure import Structure, hazard_names

RULES = Rules()

_MATTERS = 1.1
"""A figure that is this many times another is worse enough to matter."""
_MATTERS_ANYWHERE = 1.5
_RATE_FORM_LOW = 2
"""Unequal test intervals alone, which the rate form averages, stay under this."""
_PLANT_LIFE_H = 50 * HOURS_PER_YEAR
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


@RULES.add("formula-optimistic", "warning")
def formula_optimistic(result: Result) -> Iterator[Raised]:
    """The formulas decide, and the time-dependent model is worse by enough to matter: by 10%, a SIL band or a verdict
    on a function or a criterion, or by half on a subsystem. The formulas' PFH leaves out a detected failure that
    follows a hidden one, and a product of mean PFDs is too low for things that are tested on the same day.
    """
    if _by_formula(result) and result.verification.subsystems:
        for path, subject, formula, exact in (
            *_worse_functions(result),
            *_worse_criteria(result),
            *_worse_parts(result),
        ):
            message = f"{subject} is {figure(formula)} by the formulas, but {risk(exact, formula)} over time."
            yield Raised(path, message, f"The second is the better estimate. {_USE_TIME}")


_Worse = tuple[KeyPath, str, float, float]


def _matters(used: float, other: float, limit: float | None) -> bool:
    crosses = limit is not None and sil.within(used, limit) and not sil.within(other, limit)
    return crosses or other > _MATTERS * used


def _worse_functions(result: Result) -> Iterator[_Worse]:
    for name, each in result.verification.functions.items():
        function, given = result.functions[name], result.study.functions[name].target
        target = function.target
        limits: dict[sil.Measure, float | None] = {"pfd": target.function_pfd if target else None}
        if function.mode != "low" or (given and given.pfh):
            limits["pfh"] = target.pfh if target else None
        for measure, limit in limits.items():
            formula, exact = getattr(each.formula, measure), getattr(each.time_dependent, measure)
            if formula is None or exact is None:
                continue
            if _matters(formula, exact, limit) or sil.achieved_sil(exact, measure) < sil.achieved_sil(formula, measure):
                yield ("functions", name), f"The {measure.upper()} of {name}", formula, exact


def _worse_parts(result: Result) -> Iterator[_Worse]:
    for name, each in result.verification.subsystems.items():
        for measure in ("pfd", "pfh"):
            formula, exact = getattr(each.formula, measure), getattr(each.time_dependent, measure)
            if exact > _MATTERS_ANYWHERE * formula:
                yield ("subsystems", name), f"The {measure.upper()} of {name}", formula, exact


def _worse_criteria(result: Result) -> Iterator[_Worse]:
    """The hazards are worked out a second time, over time, if any has more than one thing with hardware."""
    study, verification = result.study, result.verification
    timed = {*verification.subsystems, *verification.functions}
    if not any(len(timed.intersection(hazard_names(hazard))) > 1 for hazard in study.hazards.values()):
        return
    settings = study.settings.model_copy(update={"hardware_model": "time-dependent"})
    over_time = study.model_copy(update={"settings": settings})
    exact = Risk(Bowties(Structure(over_time), CircuitOptions()), InputValues(over_time))
    values = exact.sums(exact.evaluator.probability())[:, 0].tolist()
    by_label = {(each.dimension, each.label): value for each, value in zip(exact.bowties.criteria, values, strict=True)}
    for each in result.criteria:
        value = by_label.get((each.dimension, each.label), 0.0)
        if each.as_designed is not None and _matters(each.as_designed, value, each.tolerable):
            path = each.path if each.hazard is None else ("hazards", each.hazard)
            yield path, f"The risk of {each.label}", each.as_designed, value


@RULES.add("pfh-lowered-by-downtime", "warning")
def pfh_lowered_by_downtime(result: Result) -> Iterator[Raised]:
    """The time-dependent PFH is lower than the formulas' by enough to matter, because hardware that lies failed cannot
    fail again. In high demand a demand finds the failure long before a test does, so that credit is doubtful.
    """
    for name, each in result.verification.functions.items():
        exact, formula, target = each.time_dependent.pfh, each.formula.pfh, result.functions[name].target
        if _by_formula(result) or "pfh" not in each.limits or exact is None or formula is None:
            continue
        worse_band = sil.achieved_sil(formula, "pfh") < sil.achieved_sil(exact, "pfh")
        if worse_band or _matters(exact, formula, target.pfh if target else None):
            message = f"The PFH of {name} is {figure(exact)} over time, but {risk(formula, exact)} by the formulas."
            yield Raised(("functions", name), message, "Check the design against the higher figure.")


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
    """The schedules of each thing that the time-dependent model averages, each set of them once."""
    groups, structure = result.verification.groups, result.structure
    if _by_formula(result) or not groups:
        return
    fault_models: dict[KeyPath, list[str]] = {("subsystems", name): [name] for name in groups}
    fault_models |= {("functions", name): list(each.parts) for name, each in result.verification.functions.items()}
    fault_models |= {
        ("hazards", name): structure.blocks(hazard_names(each)) for name, each in result.study.hazards.items()
    }
    seen = {frozenset[Schedule]()}
    for path, blocks in fault_models.items():
        schedules = frozenset(tests for block in blocks if block in groups for tests in groups[block].schedules)
        if schedules not in seen:
            seen.add(schedules)
            yield path, schedules


@RULES.add("tests-drift-apart", "warning")
def tests_drift_apart(result: Result) -> Iterator[Raised]:
    """Two test intervals nearly keep step, as 52 weeks and a year do. The time-dependent model averages over all the
    ways in which they come to fall, but in the plant's life they stay close together, which is worse.
    """
    for path, schedules in _averaged_together(result):
        for short, long in combinations(sorted({tests.proof_test_h for tests in schedules}), 2):
            if long < 5 * short and (drift_h := drift_time_h(short, long)) and drift_h > _PLANT_LIFE_H:
                message = (
                    f"In {path[1]}, tests every {short:,g} h and every {long:,g} h are credited with drifting apart, "
                    f"which takes {drift_h / HOURS_PER_YEAR:,.0f} years."
                )
                yield Raised(path, message, "If they are done together, write both in one unit, such as months.")
                break


@RULES.add("test-cycle-cut", "note")
def cycle_cut(result: Result) -> Iterator[Raised]:
    """Test intervals repeat together only after thousands of tests, so the mean is taken over a part of their cycle,
    or over a sample of its times. To cover the error, the figures of the hardware are raised by 0.5%.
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


@RULES.add("pfd-taken-as-constant", "warning")
def pfd_taken_as_constant(result: Result) -> Iterator[Raised]:
    """Under the time-dependent model, a subsystem has a `proof_test` but only a `pfd`, which is taken as constant.
    Beside another layer that is tested on the same day, that is too low: by a factor of 1.33 for two channels.
    """
    study, structure = result.study, result.structure
    tested = {name for name, each in study.subsystems.items() if each.is_hardware or each.proof_test}
    constant = tested - result.verification.subsystems.keys()
    if _by_formula(result) or not constant:
        return
    fault_models = [
        *map(hazard_names, study.hazards.values()),
        *([f] for f in study.functions if not structure.is_series(f)),
    ]
    together = (tested.intersection(structure.blocks(names)) for names in fault_models)
    for name in sorted(constant & {block for blocks in together if len(blocks) > 1 for block in blocks}):
        message = (
            f"{name} has a proof_test but no failure rate, so its PFD does not peak with the others' before a test."
        )
        yield Raised(("subsystems", name), message, "Give lambda_du in place of pfd.")


@RULES.add("rate-form-low", "warning")
def rate_form_low(result: Result) -> Iterator[Raised]:
    """Common cause between hardware of different layers counts the undetected failures of one channel. Where detected
    failures, long repairs or channels in series make up the PFDs, beta times the lesser PFD is over twice as high.
    """
    for name, group in result.study.common_cause.items():
        hardware = {member: each for member in group.members if (each := model_of(result).figures.hardware(member))}
        if len(hardware) < len(group.members):
            continue
        beta, intervals_h = result.common_cause[name].beta, [each.proof_test_h for each in hardware.values()]
        for (first, a), (second, b) in combinations(hardware.items(), 2):
            rate = math.sqrt(a.lambda_du * b.lambda_du) if group.basis == "geometric" else min(a.lambda_du, b.lambda_du)
            used, by_pfd = float(rate_form(beta, rate, intervals_h)), beta * min(a.pfd, b.pfd)
            if by_pfd > _RATE_FORM_LOW * used:
                message = (
                    f"The common cause of {first} and {second} is {figure(used)} by their undetected rates, but beta "
                    f"times the lesser PFD is {figure(by_pfd)}."
                )
                remedy = "If their other failures can be common too, give one of them by its pfd."
                yield Raised(("common_cause", name), message, remedy)
                break
