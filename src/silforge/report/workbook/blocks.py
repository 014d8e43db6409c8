"""The formulas for the things that fail, for their common causes, and the ties that keep them from multiplying."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from silforge.analysis.model import model_of
from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.methods import printing
from silforge.report.workbook.hardware import HardwareSheet, Rated
from silforge.report.workbook.inputs import PROBABILITY, Inputs
from silforge.report.workbook.terms import ONE, Formula, greatest, least, number, root
from silforge.report.workbook.working import Working

TIMING = "it takes mean PFDs, while the study follows the proof tests in time"


class Blocks:
    """The PFD of each subsystem and one-block function, and each coverage and effectiveness, from the inputs."""

    def __init__(self, book: Book, result: Result, inputs: Inputs, working: Working) -> None:
        self.result, self.study, self.structure = result, result.study, result.structure
        self.inputs, self.working = inputs, working
        self.pfds: dict[str, Formula] = {}
        self.shortfalls: dict[str, dict[str, Formula]] = {}
        """For each subsystem and function, the chances that its coverage and its effectiveness fall short."""
        self._rated: dict[str, Rated] = {}
        hardware = HardwareSheet(book, result, inputs)
        for name in (*self.study.subsystems, *self.study.functions):
            if not self.study.needs(name):
                self.pfds[name] = inputs.rounded(f"{name}: PFD", self._pfd(name, hardware))
            chances = {key: getattr(self.study.part(name), key, 1) for key in ("coverage", "effectiveness")}
            self.shortfalls[name] = {
                key: ONE - inputs.figure(name, key, chance, PROBABILITY)
                for key, chance in chances.items()
                if chance != 1
            }
        hardware.page.hide_if_empty()
        self._betas = {group: self._beta(group) for group in self.study.common_cause}
        self._strengths: dict[tuple[str, str], Formula] = {}

    def _pfd(self, name: str, hardware: HardwareSheet) -> Formula:
        subsystem, value, remark = self.study.subsystems.get(name), self.study.part(name).pfd, ""
        if name in self.result.verification.subsystems:
            if name in self.structure.hardware and (rated := hardware.add(name)):
                self._rated[name] = rated
                return rated.pfd
            value, channel = self.result.subsystems[name].pfd, model_of(self.result).figures.exposure(name)
            remark = "From its hardware data, by silforge; no formula here."
            self._rated[name] = Rated(
                number(value or 0.0), number(float(channel.lambda_du)), number(float(channel.interval_h))
            )
        elif subsystem and (subsystem.human or subsystem.tree):
            value = self.result.subsystems[name].pfd
            remark = f"From {'SPAR-H' if subsystem.human else 'its fault tree'}, by silforge; no formula here."
        elif (target := self._target(name)) is not None:
            remark = (
                f"{'The study does not give it. ' if value is None else ''}Its target is {printing.target(target)}."
            )
        return self.inputs.figure(name, "PFD", value, PROBABILITY, remark)

    def _target(self, name: str) -> float | None:
        owner = self.result.functions.get(self.structure.shares.get(name, (name,))[0])
        if not (owner and owner.target):
            return None
        return owner.target.subsystems.get(name) if name in self.structure.shares else owner.target.pfd

    def _beta(self, group: str) -> Formula:
        given = self.study.common_cause[group].beta
        value, remark = (self.result.common_cause[group].beta, "From the checklist.") if given is None else (given, "")
        return self.inputs.figure(f"common cause {group}", "β", value, PROBABILITY, remark)

    def strength(self, group: str, member: str) -> Formula:
        """Any two members fail together, through the group, with the lesser of their strengths (Zhou 6.3)."""
        if (group, member) not in self._strengths:
            label = f"common cause {group}: strength of {member}"
            self._strengths[group, member] = self.working.step(label, self._strength(group, member))
        return self._strengths[group, member]

    def _strength(self, group: str, member: str) -> Formula:
        definition, beta, pfd = self.study.common_cause[group], self._betas[group], self.pfds[member]
        rated = [self._rated[name] for name in definition.members if name in self._rated]
        geometric = definition.basis == "geometric"
        if len(rated) < 2 or member not in self._rated:
            first, second = (self.pfds[name] for name in definition.members[:2])
            return least(beta * root(first * second), pfd) if geometric else beta * pfd
        intervals = [each.interval_h for each in rated]
        two_longest = greatest(*(a + b for position, a in enumerate(intervals) for b in intervals[:position]))
        rate = root(rated[0].lambda_du * rated[1].lambda_du) if geometric else self._rated[member].lambda_du
        rate_form = least(beta * rate * two_longest / number(4), pfd)
        return rate_form if len(rated) == len(definition.members) else greatest(rate_form, beta * pfd)

    def groups_among(self, names: Iterable[str]) -> dict[str, list[str]]:
        """The common-cause groups of which two or more members are among some names, with those members."""
        groups: dict[str, list[str]] = {}
        for name in names:
            for group in self.structure.groups_of.get(name, ()):
                groups.setdefault(group, []).append(name)
        return {group: members for group, members in groups.items() if len(members) > 1}

    def ties(self, names: Sequence[str], others: Iterable[str | None] = ()) -> Iterator[str]:
        """Why the chances of some names, and of all that they need, do not simply multiply.

        `others` are further tasks on which a human task among them may depend.
        """
        reached = self.structure.reach(names)
        uses = Counter(names)
        uses.update(used for name in reached if (needs := self.study.needs(name)) for used in needs.names())
        yield from (f"{name} counts more than once" for name, count in uses.items() if count > 1)
        yield from (f"it leaves out the common cause {group}" for group in self.groups_among(reached))
        for name, earlier in ((name, self.structure.after.get(name)) for name in reached):
            if earlier is not None and (earlier in reached or earlier in others):
                yield f"it leaves out that {name} depends on {earlier}"
        yield from self.timing(reached)

    def timing(self, names: Iterable[str]) -> tuple[str, ...]:
        """Why even a state table of these names is not exact, if it is not."""
        if self.result.verification.model != "time-dependent":
            return ()
        hardware = [name for name in names if name in self._rated]
        return (TIMING,) if len(hardware) > 1 or any(name in self.structure.groups_of for name in hardware) else ()
