"""A study cut into substudies, each worked out alone, so that the cost of a question does not grow with the plant."""

from collections.abc import Iterable, Iterator
from typing import Any

from silforge.analysis.quantify.limits import limits_of
from silforge.study.connected import connected
from silforge.study.sections.model import Study
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names

KindAndId = tuple[str, str]
"""A hazard, function or dimension: its kind and its id."""


class Substudies:
    """Hazards belong together where they have an allocated function in common, or a criterion sums them."""

    def __init__(self, structure: Structure) -> None:
        self.structure, self.study = structure, structure.study
        study = self.study
        summed = {n for n, each in study.criteria.items() if any(x.applies_to == "study" for x in limits_of(each))}

        def owners(names: Iterable[str]) -> list[KindAndId]:
            found = (structure.shares[name][0] if name in structure.shares else name for name in names)
            return [("function", name) for name in found if name in study.functions and study.functions[name].allocated]

        ties = [
            [
                ("hazard", name),
                *owners(structure.reach(hazard_names(hazard))),
                *(("dimension", dimension) for dimension in hazard.consequences if dimension in summed),
            ]
            for name, hazard in study.hazards.items()
        ]
        ties += [owners(structure.reach([name])) for name, function in study.functions.items() if function.allocated]
        self._sets = connected(ties)
        self._number_of = {node: number for number, nodes in enumerate(self._sets) for node in nodes}
        sections = (study.hazards, study.subsystems, study.functions, study.devices, study.common_cause, study.criteria)
        self._places = {id(section): {name: place for place, name in enumerate(section)} for section in sections}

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
