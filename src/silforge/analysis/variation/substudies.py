"""A study cut into substudies, each worked out alone, so that the cost of a question does not grow with the plant."""

from collections.abc import Collection, Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any, Self

from silforge.analysis.quantify.high_demand import revealing_demand, tied_by_demands
from silforge.analysis.quantify.limits import limits_of
from silforge.analysis.quantify.revealing import revealing_functions
from silforge.analysis.quantify.tag_values import TagValues
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.results.study import Result
from silforge.study.connected import connected
from silforge.study.sections.model import Hazard, Study
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names, mitigation_names

KindAndId = tuple[str, str]
"""An item of a study: its section and its id."""

_CUT = ("criteria", "devices", "subsystems", "functions", "common_cause", "hazards")


class Substudies:
    """Hazards belong together where one target moves them, a criterion sums them, an assessment draws on them, or the
    demands of one reveal the failures of a function in the other.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure, self.study = structure, structure.study
        study = self.study
        summed = {n for n, each in study.criteria.items() if any(x.applies_to == "study" for x in limits_of(each))}

        def owners(names: Iterable[str]) -> Iterator[KindAndId]:
            for name in names:
                if name in structure.shares:
                    yield "functions", structure.shares[name][0]
                elif name in study.functions and study.functions[name].allocated:
                    yield "functions", name
                scales = structure.scaled.get(name, ())
                yield from (("functions", each.function) for each in scales if each.anchor != each.function)

        ties = [
            [
                ("hazards", name),
                *owners(structure.reach(hazard_names(hazard))),
                *(("criteria", dimension) for dimension in hazard.consequences if dimension in summed),
            ]
            for name, hazard in study.hazards.items()
        ]
        ties += [list(owners(structure.reach([name]))) for name in structure.allocated]
        assessed = (name for name, each in study.functions.items() if each.assessments and name in structure.hazards_of)
        ties += [
            [*(("hazards", each) for each in structure.hazards_of[name]), ("functions", name)] for name in assessed
        ]
        steady = [name for name in study.functions if self._may_find(name)]
        self.finding = finding_functions(structure, steady)
        """The functions whose demands find failures."""
        self._sets = connected([*ties, *self._revealing(steady)])
        self._number_of = {node: number for number, nodes in enumerate(self._sets) for node in nodes}
        self._places: dict[str, dict[str, int]] = {}

    def with_figures(self, study: Study) -> Self:
        """The same for a study that is wired alike, and in which the demands of the same functions find failures.

        Its `structure` is still that of the first study, and serves only to say what uses what.
        """
        other = copy(self)
        other.study, other._places = study, {}
        return other

    def _may_find(self, name: str) -> bool:
        """Whether a function has hardware whose failures its demands could find, under other figures too."""
        hazards = (self.study.hazards[each] for each in self.structure.hazards_of.get(name, ()))
        stated = self.study.functions[name].demand is not None
        return self.structure.has_hardware([name]) and (stated or any(self._demands_steadily(h, name) for h in hazards))

    def _revealing(self, functions: Iterable[str]) -> Iterator[list[KindAndId]]:
        """Each such function with all that this bears on."""
        structure = self.structure
        for name in functions:
            served = (h for inner in structure.series_functions(name) for h in structure.hazards_of.get(inner, ()))
            yield [*(("hazards", hazard) for hazard in served), ("functions", name)]
        for name, finder in tied_by_demands(structure) if self.finding else ():
            yield [
                *(("hazards", h) for h in structure.hazards_of.get(finder, ())),
                ("functions", finder),
                ("functions", name),
            ]

    def _demands_steadily(self, hazard: Hazard, function: str) -> bool:
        """Demands that must first pass a tested layer reveal nothing."""
        mitigates = function in mitigation_names(hazard)
        for cause in hazard.paths.values():
            if function in cause.layers or mitigates:
                earlier = cause.layers[: cause.layers.index(function)] if function in cause.layers else cause.layers
                if self._tested.isdisjoint(self.structure.reach(each for each in earlier if each not in cause.fails)):
                    return True
        return False

    @cached_property
    def _tested(self) -> frozenset[str]:
        return self.structure.hardware.union(timing_of(self.structure).tested)

    @cached_property
    def above(self) -> dict[str, list[str]]:
        """For each subsystem and function, the votes and functions that name it."""
        found: dict[str, list[str]] = {}
        for user, used in self.structure.below.items():
            for name in used:
                found.setdefault(name, []).append(user)
        return found

    @cached_property
    def _shaping(self) -> dict[str, list[str]]:
        """For a subsystem, what changes its figures or its events merely by being in the study.

        A part takes the rarest proof test among its functions, so the two rarest are kept: either may be varied. A
        task that depends on it, or another user of its vote's members, keeps it from being allocated in one block.
        """
        study, structure, timing = self.study, self.structure, timing_of(self.structure)
        found: dict[str, list[str]] = {}
        for _, name in sorted(((f.proof_test, n) for n, f in study.functions.items() if f.proof_test), reverse=True):
            for tag in structure.tags([name]):
                if tag in timing.tested and timing.tested[tag].item != tag and len(found.setdefault(tag, [])) < 2:
                    found[tag].append(name)
        for task, earlier in structure.after.items():
            found.setdefault(earlier, []).append(task)
        shared_out = structure.reach(m for vote in structure.shares for m in structure.below.get(vote, ()))
        for user, used in structure.below.items() if shared_out else ():
            for name in shared_out.keys() & used:
                found.setdefault(name, []).append(user)
        return found

    def around(self, hazards: Iterable[str] = (), functions: Iterable[str] = ()) -> Study:
        """The least study that gives these hazards and functions the figures that they have in the whole."""
        named = list(functions)
        users = [hazard for name in named for hazard in self.structure.hazards_of.get(name, ())]
        starts = [*(("hazards", name) for name in (*hazards, *users)), *(("functions", name) for name in named)]
        return self.cut(self.tied_to(starts))

    def tied_to(self, items: Collection[KindAndId]) -> set[KindAndId]:
        """Some items, and all that belong together with them."""
        numbers = {self._number_of[node] for node in items if node in self._number_of}
        return {*items, *(node for number in numbers for node in self._sets[number])}

    def with_hazards(self) -> Iterator[Study]:
        """Substudies that hold each hazard once, and each allocated function that a hazard uses."""
        return (self.cut(set(nodes)) for nodes in self._sets if nodes[0][0] == "hazards")

    def alone(self, hazards: Iterable[str] = (), functions: Iterable[str] = ()) -> Study:
        """These hazards and functions with what they use, and without what is only tied to them."""
        return self.cut({*(("hazards", name) for name in hazards), *(("functions", name) for name in functions)})

    def cut(self, items: Iterable[KindAndId]) -> Study:
        """Some items with all that they use. A function that is there only for what it shapes has no target."""
        study, structure = self.study, self.structure
        named: dict[str, set[str]] = {section: set() for section in _CUT}
        for section, name in items:
            named.get(section, set()).add(name)
        hazards = self._only("hazards", named["hazards"])
        names = [*named["functions"], *named["subsystems"]]
        used = set(structure.reach([*names, *(name for each in hazards.values() for name in hazard_names(each))]))
        used |= structure.couplings.bearing_on(used)
        groups = self._only(
            "common_cause", named["common_cause"].union(*(structure.groups_of.get(n, ()) for n in used))
        )
        bystanders = {member for group in groups.values() for member in group.members} - used
        bystanders |= {each for name in used | bystanders for each in self._shaping.get(name, ())} - used
        bystanders |= structure.couplings.bearing_on(bystanders) - used
        subsystems = self._only("subsystems", used | bystanders)
        functions = self._only("functions", used | bystanders)
        for name in bystanders.intersection(functions):
            functions[name] = functions[name].model_copy(update={"allocate": None, "target": None, "assessments": {}})
        devices = (entry.device for each in subsystems.values() for entry in (each, *each.channels) if entry.device)
        dimensions = [name for each in hazards.values() for name in each.consequences]
        assessed = any(each.assessments for each in functions.values())
        sections = {
            "hazards": hazards,
            "subsystems": subsystems,
            "functions": functions,
            "common_cause": groups,
            "devices": self._only("devices", [*named["devices"], *devices]),
            "criteria": study.criteria if assessed else self._only("criteria", [*named["criteria"], *dimensions]),
        }
        return study.model_copy(update=sections)

    def _only(self, section: str, names: Iterable[str]) -> dict[str, Any]:
        """Some items of a section, in its order."""
        items = getattr(self.study, section)
        if section not in self._places:
            self._places[section] = {name: place for place, name in enumerate(items)}
        places = self._places[section]
        return {name: items[name] for name in sorted(places.keys() & set(names), key=places.__getitem__)}


def finding_functions(structure: Structure, among: Iterable[str]) -> set[str]:
    """Those of some functions that are in high demand, so that their demands find the failures of their tags."""
    figures, demanded = TagValues(structure.study, structure=structure), revealing_functions(structure)
    return {name for name in among if name in demanded.get(name, ()) and revealing_demand(figures, name)}


def substudies_of(result: Result) -> Substudies:
    """Those of a result's study, found once."""
    if "substudies" not in result.workings:
        result.workings["substudies"] = Substudies(result.structure)
    found: Substudies = result.workings["substudies"]
    return found
