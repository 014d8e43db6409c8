"""The chances of the events of a vote whose tags count on their own, for its state table."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from silforge.analysis.quantify.hardware import beta_multiplier
from silforge.analysis.quantify.makeup import Makeup
from silforge.report.workbook.hardware import HardwareSheet
from silforge.report.workbook.inputs import PROBABILITY
from silforge.report.workbook.terms import ONE, ZERO, Formula, greatest, least, number, quotient
from silforge.report.workbook.votes import split
from silforge.study.couplings import Coupling
from silforge.study.sections.model import Cause


class _CommonRate(NamedTuple):
    """One kind of failure in a vote's common cause."""

    beta: Formula
    rate: Formula
    taken: dict[str, Formula]
    """For each tag, the share of its own rate that is counted here."""


class TagFormulas:
    """As in `analysis.quantify.vote_causes`, for single items with rates and for votes with `channel_pfd`."""

    def __init__(self, hardware: HardwareSheet) -> None:
        self.hardware, self.working = hardware, hardware.working
        self.structure, self.study = hardware.structure, hardware.study
        self._rates: dict[tuple[Coupling, str], _CommonRate] = {}
        votes = (name for name in self.structure.votes if self.study.subsystems[name].channel_pfd is not None)
        self.vote_of = {member: name for name in votes for member in self.structure.below[name]}
        """For each channel of a vote with `channel_pfd`, that vote."""

    def cover(self, makeup: Makeup, causes: Iterable[Cause]) -> bool:
        """Whether there are formulas for all that the votes of a hazard or a function add."""
        structure = self.structure
        if not _covers_causes(makeup, causes):
            return False
        if not makeup.opened and not makeup.couplings:
            return True
        struck = {tag for coupling in makeup.couplings for tag in coupling.tags}
        grouped = {member for members in makeup.groups.values() for member in members}
        return (
            self.study.settings.rounding == "none"
            and not makeup.split
            and (not makeup.turns or all(map(structure.couplings.tolerates, makeup.opened)))
            and all(len(classes) == 1 for classes in makeup.classes.values())
            and all(map(self._has_common_part, struck))
            and grouped.isdisjoint({*struck, *makeup.turns, *structure.reach(makeup.opened)})
            and all(vote in self.hardware.pfds for vote in makeup.opened if self.has_formula(vote))
        )

    def _has_common_part(self, tag: str) -> bool:
        return self.structure.is_one_channel(tag) or self.has_plain_channels(self.vote_of.get(tag, ""))

    def has_plain_channels(self, name: str) -> bool:
        """Whether it is a vote with `channel_pfd`, whose channels have no common cause but its own."""
        first = self.structure.below[name][0] if name in self.structure.votes else None
        if first is None or self.vote_of.get(first) != name or not self.structure.can_be_one_block(name):
            return False
        couplings = (
            each for tag in self.structure.below[name] for each in self.structure.couplings.of_tag.get(tag, ())
        )
        return all(place.vote == name for each in couplings for place in each.places)

    def channel_pfd(self, vote: str) -> Formula:
        """The one cell for all the channels of such a vote."""
        return self.hardware.inputs.figure(
            vote, "PFD of a channel", self.study.subsystems[vote].channel_pfd, PROBABILITY
        )

    def _split_pfd(self, vote: str) -> tuple[Formula, Formula]:
        """A channel's own part, (p - βp) / (1 - βp), and the chance that all fail together."""
        pfd = self.channel_pfd(vote)
        if not self.structure.couplings.tolerates(vote):
            return pfd, ZERO
        common = self.hardware.betas(vote)[0] * pfd
        return quotient(pfd - common, ONE - common), least(
            common * number(beta_multiplier(self.study.subsystems[vote])), ONE
        )

    def of_plain_channels(self, vote: str) -> Formula:
        """The PFD of such a vote: too many channels fail by themselves, or all together, or it is bypassed."""
        (own, common), (k, n, _) = self._split_pfd(vote), self.study.subsystems[vote].voting
        outvoted = self.working.at_least(
            f"{vote}, failed channels", n - k + 1, [self.working.step(f"{vote}: a channel by itself", own)] * n
        )
        ways = [each for each in (outvoted, common, self.hardware.bypass(vote)) if each is not ZERO]
        return self.working.step(f"{vote}: PFD", self.working.either(vote, ways))

    def has_formula(self, vote: str) -> bool:
        """Whether the standard's formula for a vote applies, and so adds to the product of its tags' means."""
        return all(map(self.structure.is_one_channel, self.structure.below[vote]))

    def _common(self, coupling: Coupling, kind: str) -> _CommonRate:
        if (coupling, kind) not in self._rates:
            self._rates[coupling, kind] = self._common_rate(coupling, kind)
        return self._rates[coupling, kind]

    def _common_rate(self, coupling: Coupling, kind: str) -> _CommonRate:
        working, label = self.working, f"common cause {coupling.name}: {kind} rate"
        votes = [self.study.subsystems[place.vote] for place in coupling.places]
        beta = greatest(*(self.hardware.betas(place.vote)[kind == "detected"] for place in coupling.places))
        sizes = [[self._size(members, kind) for members in place.channels] for place in coupling.places]
        rates = [
            (split(working, label, each, beta, vote.voting.n - vote.voting.k + 1)[1], number(beta_multiplier(vote)))
            for vote, each in zip(votes, sizes, strict=True)
            if vote.voting.k < vote.voting.n
        ]
        plain = greatest(*(rate for rate, _ in rates))
        taken: dict[str, Formula] = {}
        for place, of_place in zip(coupling.places, sizes, strict=True):
            for members, size in zip(place.channels, of_place, strict=True):
                for tag in self.structure.tags(members):
                    highest = size if tag in members else greatest(size, getattr(self.hardware.item(tag), kind))
                    taken[tag] = least(taken.get(tag, beta), quotient(plain, highest))
        return _CommonRate(beta, working.step(label, greatest(*(rate * factor for rate, factor in rates))), taken)

    def _size(self, members: Iterable[str], kind: str) -> Formula:
        rates = [getattr(self.hardware.exposure(member), kind) for member in members]
        return self.working.step(f"{' + '.join(members)}: {kind} rate", self.working.total("a chain", rates))

    def own(self, tag: str, couplings: Iterable[Coupling], in_turn: bool) -> Formula:
        """A tag's PFD without the failures that are counted as common; with `in_turn`, without its turn to be out."""
        if tag in self.vote_of:
            return self._split_pfd(self.vote_of[tag])[0]
        item, label = self.hardware.item(tag), f"{tag} by itself"
        item = replace(item, bypass=ZERO) if in_turn else item
        hidden, detected = (
            self.working.step(
                f"{label}: {kind} rate",
                getattr(item, kind)
                * greatest(
                    ONE - self.working.total(label, [self._common(c, kind).taken[tag] for c in couplings]), ZERO
                ),
            )
            for kind in ("hidden", "detected")
        )
        alone = replace(
            self.hardware.votes[tag], label=label, channels=(replace(item, hidden=hidden, detected=detected),)
        )
        return self.working.step(label, alone.with_bypasses(*alone.in_service())[0])

    def common(self, coupling: Coupling, tag: str) -> Formula:
        """That a common failure, hidden or in repair, holds the tags that are tested as this one is."""
        if tag in self.vote_of:
            return self._split_pfd(self.vote_of[tag])[1]
        struck, label = list(map(self.hardware.item, coupling.tags)), f"common cause {coupling.name}"
        down = self.hardware.item(tag).common_down_time(struck)
        chances = [least(self._common(coupling, "hidden").rate * down, ONE)]
        expected = self._common(coupling, "detected").rate * greatest(*(each.mttr for each in struck))
        expected = self.working.step(f"{label}: detected rate × MTTR", expected)
        return self.working.step(label, self.working.either(label, [*chances, expected / (ONE + expected)]))

    def together(self, vote: str) -> Formula:
        """What brings a vote from the product of its tags' means up to the standard's figure."""
        working, label = self.working, f"{vote}, from its tags' means"
        couplings = self.structure.couplings.among(self.structure.below[vote])

        members, cells = self.structure.below[vote], self.hardware.votes[vote]
        turns = [tag for tag in members if cells.needed > 1 and self.hardware.item(tag).bypass is not ZERO]
        own = {tag: self.own(tag, [c for c, tags in couplings.items() if tag in tags], tag in turns) for tag in members}

        def outvoted(chances: dict[str, Formula]) -> Formula:
            chains = [working.either(label, [chances[tag] for tag in each]) for each in self.structure.votes[vote]]
            return working.at_least(label, cells.needed, chains)

        usual = outvoted(own)
        while_out = [self.hardware.item(tag).bypass * (outvoted(own | {tag: ONE}) - usual) for tag in turns]
        common = (self.common(each, tags[0]) for each, tags in couplings.items())
        ways = [working.total(label, [usual, *while_out]), *common, cells.bypass]
        product = working.step(label, working.either(label, ways))
        return quotient(greatest(self.hardware.pfds[vote] - product, ZERO), ONE - product)

    def turn(self, tag: str, earlier: Iterable[str]) -> Formula:
        """That a tag is out for its test, given that no earlier one is."""
        taken = self.working.total(f"before the turn of {tag}", [self.hardware.item(each).bypass for each in earlier])
        return least(quotient(self.hardware.item(tag).bypass, ONE - taken), ONE)

    def struck(self, coupling: Coupling, tag: str) -> Formula:
        """The share of a tag's failures that strike the whole vote."""
        item = self.hardware.item(tag)
        hidden, detected = (
            least(greatest(common.beta * own, common.rate), own)
            for kind, own in (("hidden", item.hidden), ("detected", item.detected))
            for common in [self._common(coupling, kind)]
        )
        return quotient(hidden + detected, item.hidden + item.detected)


def _covers_causes(makeup: Makeup, causes: Iterable[Cause]) -> bool:
    """Not where one is the loss of a vote with shared tags or common causes, whose shares change with time."""
    structure = makeup.structure
    started = [name for cause in causes if cause.kind != "attack" for name in cause.fails]
    votes = (name for name in started if structure.has_rates(name) and not structure.is_one_channel(name))
    return makeup.opened.isdisjoint(started) and not any(map(makeup.struck_by, votes))
