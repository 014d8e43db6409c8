"""A study cut into substudies, each worked out alone, so that the cost of a question does not grow with the plant."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from silforge.analysis.quantify.high_demand import tied_by_demands
from silforge.analysis.quantify.limits import limits_of
from silforge.analysis.quantify.timing import timing_of
from silforge.study.connected import connected
from silforge.study.sections.model import Hazard, Study
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names, mitigation_names

KindAndId = tuple[str, str]
"""A hazard, function or dimension: its kind and its id."""


class Substudies:
    """Hazards belong together where one target moves them, a criterion sums them, or the demands of one reveal the
    failures of a function in the other.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure, self.study = structure, structure.study
        study = self.study
        summed = {n for n, each in study.criteria.items() if any(x.applies_to == "study" for x in limits_of(each))}

        def owners(names: Iterable[str]) -> Iterator[KindAndId]:
            for name in names:
                if name in structure.shares:
                    yield "function", structure.shares[name][0]
                elif name in study.functions and study.functions[name].allocated:
                    yield "function", name
                scales = structure.scaled.get(name, ())
                yield from (("function", each.function) for each in scales if each.anchor != each.function)

        ties = [
            [
                ("hazard", name),
                *owners(structure.reach(hazard_names(hazard))),
                *(("dimension", dimension) for dimension in hazard.consequences if dimension in summed),
            ]
            for name, hazard in study.hazards.items()
        ]
        ties += [list(owners(structure.reach([name]))) for name in structure.allocated]
        self._sets = connected([*ties, *self._revealing()])
        self._number_of = {node: number for number, nodes in enumerate(self._sets) for node in nodes}
        sections = (study.hazards, study.subsystems, study.functions, study.devices, study.common_cause, study.criteria)
        self._places = {id(section): {name: place for place, name in enumerate(section)} for section in sections}

    def _revealing(self) -> Iterator[list[KindAndId]]:
        """Each function with hardware that other figures could put in high demand, with all that this bears on."""
        structure, hazards = self.structure, self.study.hazards
        for name, function in self.study.functions.items():
            users = structure.hazards_of.get(name, ())
            if structure.has_hardware([name]) and (
                function.demand is not None or any(self._demands_steadily(hazards[each], name) for each in users)
            ):
                served = (h for inner in structure.series_functions(name) for h in structure.hazards_of.get(inner, ()))
                yield [*(("hazard", hazard) for hazard in served), ("function", name)]
        for name, finder in tied_by_demands(structure):
            yield [
                *(("hazard", h) for h in structure.hazards_of.get(finder, ())),
                ("function", finder),
                ("function", name),
            ]

    def _demands_steadily(self, hazard: Hazard, function: str) -> bool:
        """Demands that must first pass a tested layer reveal nothing."""
        timing, mitigates = timing_of(self.structure), function in mitigation_names(hazard)
        for cause in hazard.paths.values():
            if function in cause.layers or mitigates:
                earlier = cause.layers[: cause.layers.index(function)] if function in cause.layers else cause.layers
                if not any(timing.schedules(layer) for layer in earlier if layer not in cause.fails):
                    return True
        return False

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
        starts = [*(("hazard", name) for name in (*hazards, *users)), *(("function", name) for name in named)]
        numbers = {self._number_of[node] for node in starts if node in self._number_of}
        return self._cut({*starts, *(node for number in numbers for node in self._sets[number])})

    def with_hazards(self) -> Iterator[Study]:
        """Substudies that hold each hazard once, and each allocated function that a hazard uses."""
        return (self._cut(set(nodes)) for nodes in self._sets if nodes[0][0] == "hazard")

    def alone(self, hazards: Iterable[str] = (), functions: Iterable[str] = ()) -> Study:
        """These hazards and functions with what they use, and without what is only tied to them."""
        return self._cut({*(("hazard", name) for name in hazards), *(("function", name) for name in functions)})

    def _cut(self, tied: set[KindAndId]) -> Study:
        study, structure = self.study, self.structure
        hazards = self._only(study.hazards, (name for kind, name in tied if kind == "hazard"))
        names = [name for kind, name in tied if kind == "function"]
        used = set(structure.reach([*names, *(name for each in hazards.values() for name in hazard_names(each))]))
        used |= structure.couplings.bearing_on(used)
        groups = self._only(study.common_cause, (group for name in used for group in structure.groups_of.get(name, ())))
        bystanders = {member for group in groups.values() for member in group.members} - used
        bystanders |= {each for name in used | bystanders for each in self._shaping.get(name, ())} - used
        bystanders |= structure.couplings.bearing_on(bystanders) - used
        subsystems = self._only(study.subsystems, used | bystanders)
        functions = self._only(study.functions, used | bystanders)
        for name in bystanders.intersection(functions):
            functions[name] = functions[name].model_copy(update={"allocate": None, "target": None})
        devices = (entry.device for each in subsystems.values() for entry in (each, *each.channels) if entry.device)
        sections = {
            "hazards": hazards,
            "subsystems": subsystems,
            "functions": functions,
            "common_cause": groups,
            "devices": self._only(study.devices, devices),
            "criteria": self._only(study.criteria, (name for each in hazards.values() for name in each.consequences)),
        }
        return study.model_copy(update=sections)

    def _only(self, section: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
        """Some items of a section, in its order."""
        places = self._places[id(section)]
        return {name: section[name] for name in sorted(places.keys() & set(names), key=places.__getitem__)}
