"""The formulas for the things that fail, for their common causes, and the ties that keep them from multiplying."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache

from silforge.analysis.quantify.arrays import known
from silforge.analysis.quantify.makeup import CircuitOptions, Makeup
from silforge.analysis.results.study import Result
from silforge.formats.workbook.book import Book
from silforge.methods import printing
from silforge.report.workbook.hardware import HardwareSheet
from silforge.report.workbook.inputs import PROBABILITY, Inputs
from silforge.report.workbook.tags import TagFormulas
from silforge.report.workbook.terms import ONE, ZERO, Formula, greatest, least, number, quotient, root
from silforge.report.workbook.working import Working
from silforge.study.sections.model import Cause


class Blocks:
    """The PFD of each subsystem and one-block function, and each coverage and effectiveness, from the inputs."""

    def __init__(self, book: Book, result: Result, inputs: Inputs, working: Working) -> None:
        self.result, self.study, self.structure = result, result.study, result.structure
        self.inputs, self.working = inputs, working
        self.pfds: dict[str, Formula] = {}
        self.shortfalls: dict[str, dict[str, Formula]] = {}
        """For each subsystem and function, the chances that its coverage and its effectiveness fall short."""
        self.hardware = hardware = HardwareSheet(book, result, inputs)
        self.tags, self.exposure = TagFormulas(hardware), cache(hardware.exposure)
        self.bypasses: dict[str, Formula] = {}
        """For each function and vote that is bypassed as a whole, the share of time."""
        names = [*self.study.subsystems, *self.study.functions]
        for name in sorted(names, key=self.structure.votes.__contains__):
            if name in result.verification.subsystems:
                hardware.add(name)
            if not self.study.needs(name):
                self.pfds[name] = inputs.rounded(f"{name}: PFD", hardware.pfds.get(name) or self._pfd(name))
            if (name in self.study.functions or name in self.structure.votes) and hardware.figures.bypass(name):
                self.bypasses[name] = hardware.bypass(name)
            chances = {key: getattr(self.study.part(name), key, 1) for key in ("coverage", "effectiveness")}
            self.shortfalls[name] = {
                key: ONE - inputs.figure(name, key, chance, PROBABILITY)
                for key, chance in chances.items()
                if chance != 1
            }
        hardware.page.hide_if_empty()
        self._betas = {group: self._beta(group) for group in self.study.common_cause}
        self._strengths: dict[tuple[str, str], Formula] = {}

    def _pfd(self, name: str) -> Formula:
        """That of something without formulas of its own."""
        subsystem, value, remark = self.study.subsystems.get(name), self.study.part(name).pfd, ""
        figures = self.hardware.figures
        if subsystem and subsystem.implied:
            return self.tags.channel_pfd(self.study.written_as(name))
        if self.tags.has_plain_channels(name):
            return self.tags.of_plain_channels(name)
        if name in self.structure.votes or name in self.structure.hardware:
            source = "members" if name in self.structure.votes else "hardware data"
            remark = f"From its {source}, by silforge; no formula here, so it does not follow them."
            return self.inputs.figure(name, "PFD", known(figures.course(name).formula), PROBABILITY, remark)
        if subsystem and (subsystem.human or subsystem.tree):
            value = known(figures.stated_pfd(name))
            remark = f"From {'SPAR-H' if subsystem.human else 'its fault tree'}, by silforge; no formula here."
        elif (target := self._target(name)) is not None:
            remark = (
                f"{'The study does not give it. ' if value is None else ''}Its target is {printing.target(target)}."
            )
        pfd = self.inputs.figure(name, "PFD", value, PROBABILITY, remark)
        bypass = self.hardware.bypass(name) if subsystem else ZERO
        return pfd if bypass is ZERO else self.working.step(f"{name}: PFD", bypass + (ONE - bypass) * pfd)

    def defeats(self, hazard: str, causes: Mapping[str | None, Cause]) -> dict[tuple[str | None, str], Formula]:
        """For each attack, and each thing that it may defeat: the chance that it does."""
        return {
            (key, name): self.inputs.figure(
                f"{hazard}, cause {key}", f"defeats {name}", chance, PROBABILITY, key=(hazard, key)
            )
            for key, cause in causes.items()
            for name, chance in cause.defeats.items()
        }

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
        rated = [name for name in definition.members if self.structure.hardware.issuperset(self.structure.tags([name]))]
        geometric = definition.basis == "geometric"
        if len(rated) < 2 or member not in rated:
            first, second = (self.pfds[name] for name in definition.members[:2])
            return least(beta * root(first * second), pfd) if geometric else beta * pfd
        intervals = [self.exposure(name).interval for name in rated]
        two_longest = greatest(*(a + b for position, a in enumerate(intervals) for b in intervals[:position]))

        def rate_form(name: str) -> Formula:
            channel = self.exposure(name)
            return beta * (channel.hidden * (two_longest / number(4) + channel.mrt) + channel.detected * channel.mttr)

        strength = least(root(rate_form(rated[0]) * rate_form(rated[1])) if geometric else rate_form(member), pfd)
        return strength if len(rated) == len(definition.members) else greatest(strength, beta * pfd)

    def struck(self, makeup: Makeup, source: str, tag: str) -> Formula:
        """The share of an item's failures that strike a whole vote or group."""
        if coupling := makeup.coupling(source):
            return self.tags.struck(coupling, tag)
        definition, beta = self.study.common_cause[source], self._betas[source]
        if definition.basis != "geometric" or not all(self.structure.has_hardware([m]) for m in definition.members):
            return beta
        (first, second), item = map(self.exposure, definition.members), self.exposure(tag)
        kinds = (item.hidden, first.hidden * second.hidden), (item.detected, first.detected * second.detected)
        hidden, detected = (least(beta * greatest(own, root(both)), own) for own, both in kinds)
        return quotient(hidden + detected, item.hidden + item.detected)

    def makeup(self, names: Iterable[str]) -> Makeup:
        """Which votes among some names are taken whole, and which common causes join the rest."""
        return Makeup(self.structure, names, CircuitOptions())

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
        makeup = self.makeup(names)
        reached = makeup.shown
        uses = Counter(names)
        uses.update(used for name in reached if name not in makeup.leaves for used in self.structure.below[name])
        yield from (f"{name} counts more than once" for name, count in uses.items() if count > 1)
        yield from (f"it leaves out the common cause {group}" for group in self.groups_among(reached))
        yield from (
            f"it takes {name} whole, though its tags count on their own" for name in reached if name in makeup.opened
        )
        if not makeup.opened:
            yield from (f"it leaves out the common cause {coupling.name}" for coupling in makeup.couplings)
        for name, earlier in ((name, self.structure.after.get(name)) for name in reached):
            if earlier is not None and (earlier in reached or earlier in others):
                yield f"it leaves out that {name} depends on {earlier}"
