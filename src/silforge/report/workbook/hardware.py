"""The sheet Hardware: the inputs of each hardware subsystem and vote, and its PFD and PFH by the formulas."""

from dataclasses import replace
from functools import partial

from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import known
from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.methods import iec61508, sil
from silforge.methods.iec61508 import VALID_UP_TO
from silforge.methods.voting import Channel, Group
from silforge.report.workbook.channels import ChannelCells, chain, representative
from silforge.report.workbook.inputs import PROBABILITY, Inputs
from silforge.report.workbook.pages import COMPARED, JUDGED, REMARK, FormulaRow, ResultSheet
from silforge.report.workbook.terms import ONE, ZERO, Formula, greatest, least, number
from silforge.report.workbook.votes import VoteCells
from silforge.study.sections.hardware import channel_values

MAX_FAILURES = 6
"""A vote that takes more failures than this to fail gets no formula."""
MAX_UNLIKE = 5
"""Nor does one of more unlike or named channels than this."""

_VALID = "λDU T is within the range of the formulas."
_TITLES = (
    "Hardware",
    "IEC 61508-6 Annex B. L = (1 − β) λDU + (1 − βD) λDD;  tj = (λDU (T/j + MRT) + λDD MTTR) / λD;  "
    "own = N!/(K − 1)! × L t2 × L t3 …;  common = β λDU (T/2 + MRT) + βD λDD MTTR.  The PFD includes bypasses.",
)


def _is_alike(group: Group) -> bool:
    return len({replace(each, schedule=replace(each.schedule, first_test_h=0)) for each in group.channels}) == 1


class HardwareSheet:
    """One row for each subsystem with hardware. A vote's members must be added before it."""

    def __init__(self, book: Book, result: Result, inputs: Inputs) -> None:
        self.result, self.study, self.structure, self.inputs = result, result.study, result.structure, inputs
        self.figures, self.working = model_of(result).figures.unrounded, inputs.working
        self.votes: dict[str, VoteCells] = {}
        self.pfds: dict[str, Formula] = {}
        """Both hold the subsystems that have formulas."""
        self._channels: dict[str, tuple[ChannelCells, ...]] = {}
        groups = [group for name, group in result.verification.groups.items() if name in self.structure.hardware]
        self.times = max((each.failures_to_fail for each in groups if each.failures_to_fail <= MAX_FAILURES), default=1)
        columns = [("subsystem", 18), ("vote", 8), ("T (h)", 10), ("L (/h)", 15)]
        columns += [(f"t{j} (h)", 10) for j in range(2, self.times + 2)]
        columns += [("PFD own", 15), ("PFD common", 15), ("PFD", 15), *COMPARED, JUDGED, ("PFH (/h)", 15), *COMPARED]
        self.page = ResultSheet(book, "Hardware", _TITLES, [*columns, (REMARK[0], 50)])

    def _why_no_formula(self, name: str) -> str:
        if (group := self.result.verification.groups.get(name)) is None:
            return "not all its members are single items with rates"
        named, pfd = name in self.structure.votes, self.result.verification.subsystems[name].formula.pfd
        if group.comparison is not None:
            return "1oo2D is solved as a Markov model"
        if group.failures_to_fail > MAX_FAILURES or (group.n > MAX_UNLIKE and (named or not _is_alike(group))):
            return "its vote is too large"
        if named and not sil.on_edge(float(iec61508.means(group)[0]), pfd or 0.0):
            return "its tags, taken one by one, give more than the formula of its channels"
        return ""

    def add(self, name: str) -> None:
        """Write a subsystem's row."""
        ours, row = self.result.verification.subsystems[name], self.page.row(name)
        judged = known(self.figures.pfd(name))
        row.text(ours.vote, "centre")
        if reason := self._why_no_formula(name):
            row.skip(self.times + 5)
            for figure, gap in ((ours.formula.pfd, 1), (judged, 1), (ours.formula.pfh, 1)):
                row.fixed(figure, "scientific", "quiet")
                row.skip(gap)
            row.text(f"No formula here, as {reason}. The sheet Inputs has its PFD.", "warning")
            return
        vote = self.votes[name] = self._named(name) if name in self.structure.votes else self._described(name, row)
        steps = []
        if vote.alike and name in self.structure.hardware:
            rate = row.live(vote.rate(0))
            steps = [rate * row.live(vote.channels[0].down_time(j), "plain") for j in range(2, vote.needed + 2)]
        row.skip(self.times + 4 - row.column)
        (own_pfd, own_pfh), (common_pfd, common_pfh) = vote.independent(steps), vote.common()
        pfd, pfh = vote.with_bypasses(least(row.live(own_pfd) + row.live(common_pfd), ONE), own_pfh + common_pfh)
        self.pfds[name] = row.compared(pfd, ours.formula.pfd)
        row.fixed(judged, "scientific", "quiet")
        row.compared(pfh, ours.formula.pfh)
        expected = greatest(*(each.hidden * each.interval for each in dict.fromkeys(vote.channels)))
        warning = f"λDU T is over {VALID_UP_TO}, so these formulas overstate."
        formula = f'IF({expected.text}>{VALID_UP_TO},"{warning}","{_VALID}")'
        row.live(Formula(formula, warning if expected.value > VALID_UP_TO else _VALID), "quiet")

    def betas(self, name: str) -> tuple[Formula, Formula]:
        """A vote's β and βD."""
        given = self.study.subsystems[name]
        beta = ZERO if given.beta is None else self.inputs.figure(name, "β", given.beta, PROBABILITY)
        return beta, beta if given.beta_d is None else self.inputs.figure(name, "βD", given.beta_d, PROBABILITY)

    def _vote(self, name: str, channels: tuple[ChannelCells, ...], betas: tuple[Formula, Formula]) -> VoteCells:
        group = self.result.verification.groups[name]
        (beta, beta_d), trips = betas, group.trips_on_detection
        return VoteCells(
            self.working, name, group.k, channels, beta, beta_d, group.multiplier, trips, self.bypass(name)
        )

    def _described(self, name: str, row: FormulaRow) -> VoteCells:
        """A subsystem with its own channels."""
        group, given = (
            self.result.verification.groups[name],
            channel_values(self.study.subsystems[name], self.study.devices),
        )
        own_mrt = any("mrt" in each for each in given)
        if _is_alike(group):
            cells = self._channel(name, group.channels[0], own_mrt)
            channels = (replace(cells, interval=row.live(cells.interval, "plain")),) * group.n
        else:
            unlike = [self._channel(f"{name}, channel {i}", each, own_mrt) for i, each in enumerate(group.channels, 1)]
            channels = tuple(replace(each, interval=self.working.step(f"{name}: T", each.interval)) for each in unlike)
        self._channels[name] = channels
        return self._vote(name, channels, self.betas(name) if group.k < group.n else (ZERO, ZERO))

    def _named(self, name: str) -> VoteCells:
        """A vote of single items and chains. Votes that share a member have the highest of their betas."""

        def member(tag: str) -> ChannelCells:
            cells, whole = self.item(tag), self.votes[tag].bypass
            return cells if whole is ZERO else replace(cells, bypass=cells.bypass + whole)

        chains = self.structure.votes[name]
        channels = tuple(chain(self.working, " + ".join(each), list(map(member, each))) for each in chains)
        self._channels[name] = channels
        if self.study.subsystems[name].detected_votes_to_trip:
            channels = tuple(replace(each, detected=ZERO) for each in channels)
        sharing = [[place.vote for place in each.places] for each in self.structure.couplings.among(sum(chains, ()))]
        votes = dict.fromkeys([name, *(vote for votes in sharing if name in votes for vote in votes)])
        beta, beta_d = (greatest(*each) for each in zip(*map(self.betas, votes), strict=True))
        return self._vote(name, channels, (beta, beta_d))

    def item(self, tag: str) -> ChannelCells:
        """The cells of a single item."""
        return self.votes[tag].channels[0]

    def exposure(self, name: str) -> ChannelCells:
        """The channel on which a common cause between layers acts."""
        if name in self.votes:
            return representative(self.working, name, self.votes[name].k, self._channels[name])
        ours = self.figures.exposure(name)
        repair_h = ours.hidden_h.formula - ours.interval_h / 2
        figures = ours.lambda_du, ours.lambda_dd, ours.mttr_h, repair_h, ours.interval_h, ours.interval_h
        hidden, detected, mttr, mrt, interval, proof_test = (number(float(each)) for each in figures)
        return ChannelCells(hidden, detected, mttr, mrt, interval, proof_test)

    def bypass(self, name: str) -> Formula:
        """The share of time for which a subsystem, a vote or a function is bypassed as a whole."""
        part, share, year = self.study.part(name), self.figures.bypass(name), number(sil.HOURS_PER_YEAR)
        if not share:
            return ZERO
        hours = [self.inputs.figure(name, "bypass per year", part.bypass_per_year, "h")] if part.bypass_per_year else []
        for_tests_h, subsystem = share * year.value - (part.bypass_per_year or 0.0), self.study.subsystems.get(name)
        if subsystem and subsystem.bypass_per_test and not (subsystem.is_hardware and subsystem.vote is None):
            each = self.inputs.figure(name, "bypass per test, as a whole", subsystem.bypass_per_test, "h")
            days, remark = for_tests_h / subsystem.bypass_per_test, "Change it with the test intervals."
            hours.append(each * self.inputs.figure(name, "days of tests", days, "/yr", remark))
        return self.working.step(f"{name}: share of time bypassed", self.working.total(name, hours) / year)

    def _channel(self, item: str, channel: Channel, own_mrt: bool) -> ChannelCells:
        figure, tests = partial(self.inputs.figure, item), channel.schedule
        hidden, detected = figure("λDU", channel.lambda_du, "/h"), figure("λDD", channel.lambda_dd, "/h")
        mttr = figure("MTTR", channel.mttr_h, "h")
        mrt = figure("MRT", tests.repair_h, "h") if own_mrt else mttr
        proof_test = figure("proof test", tests.proof_test_h, "h")
        cells = ChannelCells(hidden, detected, mttr, mrt, proof_test, proof_test)
        if tests.overhaul_h:
            found = figure("proof-test coverage", channel.proof_test_coverage, PROBABILITY)
            cells = replace(cells, found=found, overhaul=figure("overhaul", tests.overhaul_h, "h"))
        if tests.partial_stroke_h:
            stroked = figure("partial-stroke coverage", channel.partial_stroke_coverage, PROBABILITY)
            cells = replace(
                cells, stroked=stroked, partial_stroke=figure("partial stroke", tests.partial_stroke_h, "h")
            )
        if channel.bypass:
            hours = figure("bypass per test", float(f"{channel.bypass * tests.proof_test_h:.14g}"), "h")
            cells = replace(cells, bypass=hours / proof_test)
        return replace(cells, interval=cells.interval_at(cells.found, cells.stroked))
