"""What uses what, what is shared, and what each function's target sets."""

from functools import cached_property
from typing import NamedTuple

from silforge.study.couplings import Couplings
from silforge.study.sections.model import Study
from silforge.study.uses import Uses, hazard_names


class Scaled(NamedTuple):
    """A tag that keeps its proportion to others while a target is sought."""

    function: str
    share: float
    anchor: str
    """The function, or the vote that has the share: all its tags move by one factor."""


class Structure(Uses):
    """The dependencies of a study, with its votes' common causes and what allocation may move."""

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.allocated = [name for name, function in study.functions.items() if function.allocated]
        """The functions whose targets are asked for."""
        self.shares = {
            block: (name, share) for name, f in study.functions.items() for block, share in (f.allocate or {}).items()
        }
        """For each block in a list of shares: the function and the share."""
        self.planned = frozenset(
            name for name, each in (study.subsystems | study.functions).items() if each.status == "planned"
        )
        self._one_block: dict[str, bool] = {}

    @cached_property
    def couplings(self) -> Couplings:
        """The common causes of its votes."""
        return Couplings(self)

    def can_be_one_block(self, vote: str) -> bool:
        """Whether a vote's members do nothing but fail: none has a tie of its own to the rest of the study."""
        if vote not in self._one_block:
            self._one_block[vote] = not any(
                name in self.groups_of
                or name in self.shares
                or name in self.planned
                or name in self._dependent
                or is_partial(self.study.subsystems[name].coverage)
                for name in self.reach(self.below[vote])
            )
        return self._one_block[vote]

    @cached_property
    def private_votes(self) -> frozenset[str]:
        """The votes that are one block wherever they stand."""
        return frozenset(v for v in self.votes if self.can_be_one_block(v) and self.couplings.is_private(v))

    @cached_property
    def _dependent(self) -> set[str]:
        return {*self.after, *self.after.values()}

    @cached_property
    def own_tags(self) -> dict[str, list[str]]:
        """For each function with `needs` and `allocate: true`, the tags that nothing else in its hazards uses."""
        return {name: [tag for tag in self.tags([name]) if tag not in taken] for name, taken in self._taken.items()}

    @cached_property
    def _taken(self) -> dict[str, dict[str, None]]:
        functions, taken = self.study.functions, {}
        for name in (name for name in self.allocated if functions[name].needs and not functions[name].allocate):
            inside = self.reach(self.below[name])
            set_apart = [
                each
                for each in inside
                if each in self.shares or each in self._dependent or (each in functions and functions[each].allocated)
            ]
            used = [used for h in self.hazards_of.get(name, ()) for used in hazard_names(self.study.hazards[h])]
            taken[name] = self.reach(used + set_apart, skip=name)
        return taken

    @cached_property
    def own(self) -> dict[str, list[str]]:
        """For each of those functions whose own subsystems can be allocated as one block, those subsystems.

        They cannot where one of them backs up something shared: one block would then hide the sharing.
        """
        return {
            name: [block for block in self.blocks([name]) if self.tags([block])[0] not in taken]
            for name, taken in self._taken.items()
            if not self.entangled(name)
        }

    def entangled(self, function: str) -> list[str]:
        """The own tags of a function with `allocate: true` that stand in one vote with something shared."""
        taken, found = self._taken[function], []
        for term in self.series_terms(function):
            inside = self.reach(term.names())
            one_block = all(self.can_be_one_block(name) for name in inside if name in self.votes)
            if not one_block or not self.couplings.tied(inside).isdisjoint(taken):
                found += [name for name in inside if name not in self.below and name not in taken]
        return found

    def counts_alike(self, function: str) -> bool:
        """Whether the risk is the same however a PFD is split among the tags that are `entangled`.

        It is where there is one, or where they make whole branches of one `or`.
        """
        own = set(self.entangled(function))
        terms = [term for term in self.series_terms(function) if not own.isdisjoint(self.tags(term.names()))]
        branches = (set(self.tags(branch.names())) for branch in terms[0].terms)
        one_or = len(terms) == 1 and terms[0].op == "or" and all(b <= own or own.isdisjoint(b) for b in branches)
        return len(own) == 1 or one_or

    @cached_property
    def scaled(self) -> dict[str, list[Scaled]]:
        """The tags that allocation moves in the proportions of the design, where no one block can stand for them."""
        scaled: dict[str, list[Scaled]] = {}
        for name, tags in self.own_tags.items():
            for tag in tags if name not in self.own else ():
                scaled.setdefault(tag, []).append(Scaled(name, 1.0, name))
        for vote, (name, share) in self.shares.items():
            for tag in self.tags([vote]) if vote in self.votes and vote not in self.private_votes else ():
                if tag not in self.shares:
                    scaled.setdefault(tag, []).append(Scaled(name, share, vote))
        return scaled


def is_partial(chance: float) -> bool:
    """A chance of exactly 1 needs no event, unless it is a marked figure for which samples may be put in."""
    return chance != 1 or type(chance) is not float
