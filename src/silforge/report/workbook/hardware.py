"""The formulas of IEC 61508-6 Annex B for each hardware subsystem, as in `methods.iec61508`."""

import math
import operator
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.methods.iec61508 import VALID_UP_TO
from silforge.methods.voting import Group
from silforge.report.workbook.inputs import PROBABILITY, Inputs
from silforge.report.workbook.pages import COMPARED, REMARK, FormulaRow, ResultSheet
from silforge.report.workbook.terms import ONE, ZERO, Formula, least, number
from silforge.study.sections.hardware import channel_values

MAX_FAILURES = 6
"""A vote that takes more failures than this to fail gets no formula."""

_VALID = "λDU T is within the range of the formulas."
_TITLES = (
    "Hardware",
    "IEC 61508-6 Annex B. L = (1 − β) λDU + (1 − βD) λDD;  tj = (λDU (T/j + MRT) + λDD MTTR) / λD;  "
    "own = N!/(K − 1)! × L t2 × L t3 …;  common = β λDU (T/2 + MRT) + βD λDD MTTR.",
)


class Rated(NamedTuple):
    """What other formulas take from a hardware subsystem."""

    pfd: Formula
    lambda_du: Formula
    interval_h: Formula


def _why_no_formula(group: Group) -> str:
    if group.comparison is not None:
        return "1oo2D is solved as a Markov model"
    if len({replace(each, schedule=replace(each.schedule, first_test_h=0)) for each in group.channels}) > 1:
        return "its channels are unlike"
    return "its vote is too large" if group.failures_to_fail > MAX_FAILURES else ""


class HardwareSheet:
    """One row for each hardware subsystem."""

    def __init__(self, book: Book, result: Result, inputs: Inputs) -> None:
        self.result, self.inputs = result, inputs
        groups = result.verification.groups.values()
        self.times = max((group.failures_to_fail for group in groups if not _why_no_formula(group)), default=1)
        columns = [("subsystem", 18), ("vote", 8), ("T (h)", 10), ("L (/h)", 15)]
        columns += [(f"t{j} (h)", 10) for j in range(2, self.times + 2)]
        columns += [("PFD own", 15), ("PFD common", 15), ("PFD", 15), *COMPARED, ("PFH (/h)", 15), *COMPARED]
        self.page = ResultSheet(book, "Hardware", _TITLES, [*columns, (REMARK[0], 50)])

    def add(self, name: str) -> Rated | None:
        """Write a subsystem's row. It gives None where the study's figure does not come from these formulas."""
        group, verified = self.result.verification.groups[name], self.result.verification.subsystems[name]
        row = self.page.row(name)
        row.text(verified.vote, "centre")
        if reason := _why_no_formula(group):
            row.skip(self.times + 5)
            for ours in (verified.formula.pfd, verified.formula.pfh):
                row.fixed(ours, "scientific", "quiet")
                row.skip(1 + (row.column < self.times + 9))
            row.text(f"No formula here, as {reason}. The sheet Inputs has its PFD.", "warning")
            return None
        rated = self._formulas(name, group, row)
        if self.result.verification.model == "time-dependent":
            row.text("For comparison only: the study takes the time-dependent PFD, which is on Inputs.", "warning")
            return None
        expected = rated.lambda_du * rated.interval_h
        warning = f"λDU T is over {VALID_UP_TO}, so these formulas overstate."
        formula = f'IF({expected.text}>{VALID_UP_TO},"{warning}","{_VALID}")'
        row.live(Formula(formula, warning if expected.value > VALID_UP_TO else _VALID), "quiet")
        return rated

    def _figure(self, name: str, label: str, value: float, unit: str) -> Formula:
        unused = self.result.verification.model == "time-dependent"
        remark = f"No frequency follows from this: change the PFD of {name}." if unused else ""
        return self.inputs.figure(name, label, value, unit, remark)

    def _formulas(self, name: str, group: Group, row: FormulaRow) -> Rated:
        study, channel, voted = self.result.study, group.channels[0], group.k < group.n
        figure = partial(self._figure, name)
        hidden, detected = figure("λDU", channel.lambda_du, "/h"), figure("λDD", channel.lambda_dd, "/h")
        beta = beta_d = figure("β", group.beta, PROBABILITY) if voted else ZERO
        if voted and study.subsystems[name].beta_d is not None:
            beta_d = figure("βD", group.beta_d, PROBABILITY)
        mttr = mrt = figure("MTTR", channel.mttr_h, "h")
        if any("mrt" in given for given in channel_values(study.subsystems[name], study.devices)):
            mrt = figure("MRT", channel.schedule.repair_h, "h")
        interval = row.live(self._interval(name, group), "plain")
        own_hidden = (ONE - beta) * hidden if voted else hidden
        rate = row.live(own_hidden + ((ONE - beta_d) * detected if voted else detected))
        dangerous, steps = hidden + detected, []
        for j in range(2, group.failures_to_fail + 2):
            down = (hidden * (interval / number(j) + mrt) + detected * mttr) / dangerous
            guarded = Formula(f"IF({dangerous.text}>0,{down.text},0)", down.value if dangerous.value else 0.0)
            steps.append(rate * row.live(guarded, "plain"))
        row.skip(self.times - len(steps))
        orders, scale = number(math.perm(group.n, group.failures_to_fail)), number(group.multiplier)
        own = row.live(reduce(operator.mul, steps, orders))
        common = scale * (beta * hidden * (interval / number(2) + mrt) + beta_d * detected * mttr) if voted else ZERO
        ours = self.result.verification.subsystems[name].formula
        pfd = row.compared(least(own + row.live(common), ONE), ours.pfd)
        pfh = reduce(operator.mul, steps[:-1], orders) * (own_hidden if group.trips_on_detection else rate)
        if voted:
            pfh += scale * (beta * hidden if group.trips_on_detection else beta * hidden + beta_d * detected)
        row.compared(least(pfh, number(group.n) * dangerous), ours.pfh)
        return Rated(pfd, hidden, interval)

    def _interval(self, name: str, group: Group) -> Formula:
        """T = PSC Tp + (PTC - PSC) T1 + (1 - PTC) T2."""
        channel, tests, figure = group.channels[0], group.channels[0].schedule, partial(self._figure, name)
        proof_test = figure("proof test", tests.proof_test_h, "h")
        found, others = ONE, []
        if tests.overhaul_h:
            found = figure("proof-test coverage", channel.proof_test_coverage, PROBABILITY)
            others.append((ONE - found) * figure("overhaul", tests.overhaul_h, "h"))
        if tests.partial_stroke_h:
            stroked = least(figure("partial-stroke coverage", channel.partial_stroke_coverage, PROBABILITY), found)
            others.append(stroked * figure("partial stroke", tests.partial_stroke_h, "h"))
            found -= stroked
        return reduce(operator.add, others, found * proof_test)
