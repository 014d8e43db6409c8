"""Turns the layers that scenarios claim into one pool of subsystems and functions.

A tag is one piece of equipment wherever it appears. A layer without a tag belongs to its own scenario.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import combinations

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Given, Layer, Scenario, folded, shared_tag, tags_in
from silforge.methods.printing import figure
from silforge.study.errors import quoted
from silforge.study.sections.model import KINDS_BEFORE_A_SIF

MAX_LAYERS = 50
_LINKS = ("a", "and", "at", "by", "for", "from", "in", "of", "on", "or", "the", "to", "under", "with")
_LOOP = re.compile(r"(.*?[A-Z])[A-Z]+(-\d.*)")
_RELIEF = re.compile(r"\bP(SV|RV|SE|VRV)-")


class Identifiers:
    """Makes short ids from users' text, none of them twice."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._repeats: dict[str, int] = {}

    def new(self, text: str, fallback: str, suffix: str = "") -> str:
        """An id from the first words of a text."""
        words = re.findall(r"[^\W_]+(?:[-.][^\W_]+)*", text[:200])
        while len(words) > 1 and (len("_".join(words)) > 32 or words[-1] in _LINKS):
            words.pop()
        stem = name = "_".join(filter(None, ["_".join(words)[:40] or fallback, suffix]))
        while name.lower() in self._taken:
            self._repeats[stem] = self._repeats.get(stem, 1) + 1
            name = f"{stem}_{self._repeats[stem]}"
        self._taken.add(name.lower())
        return name


@dataclass
class Member:
    """A subsystem or function of the study, with every claim that was made of it."""

    claims: list[Layer] = field(default_factory=list)

    @property
    def allocate(self) -> bool:
        return any(claim.allocate for claim in self.claims)

    @property
    def acts_early(self) -> bool:
        """Whether it is a SIF itself, or of a kind that acts before one."""
        return self.allocate or all(claim.kind in KINDS_BEFORE_A_SIF for claim in self.claims)

    @property
    def planned(self) -> bool:
        """Whether any scenario says that it is not built yet."""
        return any(claim.planned for claim in self.claims)

    @property
    def pfd(self) -> Given:
        """The highest PFD that is claimed for it."""
        return max((claim.pfd for claim in self.claims), key=lambda pfd: pfd.value or 0.0)


class Pool:
    """The subsystems and functions of all scenarios, and the groups of them that share equipment."""

    def __init__(self, layers: Iterable[Layer], log: ImportLog) -> None:
        """`layers` are all that will be claimed."""
        self._of_functions = {frozenset(layer.tags) for layer in layers if layer.allocate}
        self.members: dict[str, Member] = {}
        self.groups: list[set[str]] = []
        self._log = log
        self._ids = Identifiers()
        self._lacking: set[int] = set()
        self._known: dict[object, str] = {}

    def add(self, layer: Layer, hazard: str, cause: str) -> str:
        """The id of a layer. Untagged functions of one name are one function within their hazard.

        An alarm or control loop is never merged into a SIF with its tag, as it would then take the SIF's target.
        """
        own = (hazard, layer.name) if layer.allocate else object()
        key: object = frozenset(layer.tags) or layer.record or own
        apart = key in self._of_functions and not layer.allocate and layer.kind in ("alarm", "bpcs")
        key = key, apart
        if key not in self._known:
            suffix = "" if layer.tags or layer.record else hazard if layer.allocate else cause
            text = layer.name if apart else " ".join(layer.tags) or layer.name
            self._known[key] = self._ids.new(text, "layer", suffix)
        self.members.setdefault(self._known[key], Member()).claims.append(layer)
        return self._known[key]

    def claim(self, scenario: Scenario, hazard: str, cause: str) -> tuple[list[str], list[str]]:
        """The ids of a scenario's layers, and of those among them whose equipment the cause names."""
        if len(scenario.layers) > MAX_LAYERS:
            self._log.error(scenario.place, f"this scenario is over the limit of {MAX_LAYERS} layers. Check its rows.")
            return [], []
        tags: dict[str, set[str]] = {}
        for layer in scenario.layers:
            member = self.add(layer, hazard, cause)
            if member in tags:
                self._note(layer.pfd.place, f"{member} is claimed twice in one scenario. It counts once.")
            tags.setdefault(member, set()).update(layer.tags, tags_in(layer.name))
        for first, second in combinations(tags, 2):
            self._compare(scenario.place, first, tags[first], second, tags[second])
        self._note_untagged(scenario)
        in_cause, fails = set(tags_in(scenario.cause)), []
        for member in tags:
            if shared := shared_tag(in_cause, tags[member]):
                fails.append(member)
                remedy = "If the cause leaves it working, remove it from `fails`."
                self._note(scenario.place, f"the cause names {shared}, so {member} earns no credit here. {remedy}")
            else:
                self._note_loops(scenario.place, in_cause, tags[member])
        return self.in_order_of_action(list(tags)), fails

    def in_order_of_action(self, layers: list[str]) -> list[str]:
        """A sheet has its SIF last because that is what it works out, not because it acts last. So a SIF goes ahead of
        all but the control loops and alarms, and its demand is never taken to be lower than it may be."""
        ordered: list[str] = []
        for name in layers:
            late = (n for n, each in enumerate(ordered) if not self.members[each].acts_early)
            ordered.insert(next(late, len(ordered)) if self.members[name].allocate else len(ordered), name)
        return ordered

    def _compare(self, place: str, first: str, first_tags: set[str], second: str, second_tags: set[str]) -> None:
        if not (shared := shared_tag(first_tags, second_tags)):
            self._note_loops(place, first_tags, second_tags)
            return
        joined = [group for group in self.groups if group & {first, second}]
        self.groups = [group for group in self.groups if group not in joined] + [{first, second}.union(*joined)]
        self._note(
            place,
            f"{first} and {second} both use {shared}, so together they earn the credit of the better one (a common "
            f"cause of 100%). For the exact figure, make {shared} a subsystem that both need.",
        )

    def _note_untagged(self, scenario: Scenario) -> None:
        """Dependence that the words suggest, though no tag shows it."""
        untagged = [layer for layer in scenario.layers if not layer.tags]
        for first, second in combinations(untagged, 2):
            if folded(first.name) == folded(second.name) and not (first.record and first.record == second.record):
                message = f"{quoted(first.name)} counts twice, as two independent layers. Tag them, or delete one."
                self._note(second.pfd.place, message)
        if scenario.bpcs_is_cause and any(layer.kind == "bpcs" for layer in untagged):
            message = "the BPCS is the cause, and its layer still earns credit. Check that the two share no equipment."
            self._note(scenario.place, message)

    def _note_loops(self, place: str, first: Iterable[str], second: Iterable[str]) -> None:
        loops = [{_LOOP.sub(r"\1\2", t): t for t in sorted(tags) if not _RELIEF.search(t)} for tags in (first, second)]
        for loop in sorted(loops[0].keys() & loops[1].keys()):
            pair = f"{loops[0][loop]} and {loops[1][loop]}"
            self._note(place, f"{pair} are independent, though they have one loop number. Check that they are.")

    def lacks_pfd(self, layer: Layer) -> bool:
        """Whether no scenario gives a PFD for the item that a layer claims."""
        return id(layer) in self._lacking

    def note_figures(self) -> None:
        """List the PFDs that are missing or only proposed, and those on which the scenarios disagree."""
        for name, member in self.members.items():
            worst = member.pfd
            if worst.value is None and not member.allocate:
                self._lacking.update(map(id, member.claims))
                self._log.note("to give", worst.place, f"the PFD of {name} ({quoted(member.claims[0].name)}).")
            elif member.allocate and not member.planned and (worst.value or 1) < 1:
                message = "a SIF or recommendation counts as built, with the file's PFD. Verify that figure."
                self._note(worst.place, message)
            for claim in member.claims:
                if claim.pfd.value != worst.value:
                    here = "no PFD" if claim.pfd.value is None else figure(claim.pfd.value)
                    message = f"{name} has {here} here. It is one item, and takes its highest, {figure(worst.value)}."
                    self._note(claim.pfd.place, message)

    def _note(self, place: str, message: str) -> None:
        self._log.note("assumed", place, message)
