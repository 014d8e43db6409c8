"""Where it matters on which days tests fall, so that a shorter interval need not be a safer one."""

from collections.abc import Collection, Iterable

from silforge.analysis.quantify.timing import timing_of
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_names


def tests_meet(structure: Structure, tags: Collection[str]) -> bool:
    """Whether some tags back up anything else that is tested: in a vote, in a function's logic or as layers."""
    timing = timing_of(structure)

    def with_others(names: Iterable[str]) -> bool:
        tested = {tag for tag in structure.tags(names) if timing.schedules(tag)}
        return not tested.isdisjoint(tags) and not tested.issubset(tags)

    terms = (term for name in structure.study.functions for term in structure.series_terms(name))
    if any(with_others(names) for names in (*([vote] for vote in structure.votes), *(t.names() for t in terms))):
        return True
    for name in {hazard for tag in tags for hazard in structure.hazards_of.get(tag, ())}:
        hazard = structure.study.hazards[name]
        for cause in hazard.paths.values():
            parts = [part for part in {*cause.layers, *mitigation_names(hazard)} if timing.schedules(part)]
            if len(parts) > 1 and not structure.reach(parts).keys().isdisjoint(tags):
                return True
    return False
