"""Which functions may be in high demand, where a demand on which one fails reveals that failure."""

from weakref import WeakKeyDictionary

from silforge.methods.sil import is_high_demand
from silforge.study.sections.model import Cause
from silforge.study.structure import Structure
from silforge.study.uses import hazard_names

_FOUND: WeakKeyDictionary[Structure, dict[str, list[str]]] = WeakKeyDictionary()


def revealing_functions(structure: Structure) -> dict[str, list[str]]:
    """Each function whose failures a demand may find, with the functions on which that demand is made.

    They are those with hardware that could be in high demand for any figures, and the functions that fail them alone.
    """
    if structure not in _FOUND:
        found = _FOUND[structure] = {}
        for name in structure.study.functions if structure.hardware else ():
            if _may_be_high(structure, name) and structure.has_hardware([name]):
                for inner in structure.series_functions(name):
                    found.setdefault(inner, []).append(name)
    return _FOUND[structure]


def _may_be_high(structure: Structure, name: str) -> bool:
    study = structure.study
    function = study.functions[name]
    hazards = [study.hazards[each] for each in structure.hazards_of.get(name, ())]
    causes = [cause for hazard in hazards if name in hazard_names(hazard) for cause in hazard.paths.values()]
    most = max(sum(map(_at_most, causes)), _highest(function.demand))
    return function.mode not in (None, "low") or is_high_demand(most)


def _at_most(cause: Cause) -> float:
    return _highest(cause.opportunities if cause.human else cause.frequency) * cause.count


def _highest(frequency: float | None) -> float:
    """A marked figure is per operation, or may have samples put in its place."""
    return 0.0 if frequency is None else frequency if type(frequency) is float else float("inf")
