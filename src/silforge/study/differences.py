"""Which items differ between two studies, and whether that alters what uses what."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

from silforge.study.distributions import Figure
from silforge.study.fields import Strict
from silforge.study.sections.hardware import Device
from silforge.study.sections.model import Cause, CommonCause, Function, Hazard, Modifier, Study, Subsystem
from silforge.study.structure import is_partial

SECTIONS = ("criteria", "devices", "subsystems", "functions", "common_cause", "hazards", "tables")
"""Those that hold items on which figures rest."""

_WORDS = frozenset({"name", "description", "reference", "notes", "trip_point", "action", "srs"})
_WORDED = (Device, Function, CommonCause, Hazard, Cause, Modifier)
"""No figure follows from the words of these."""


class Differences:
    """What is not the same in two studies. An item that differs in its words alone counts as the same."""

    def __init__(self, old: Study, new: Study) -> None:
        self.old, self.new = old, new
        self.keys = {key for key, value in new if key not in SECTIONS and not _same(getattr(old, key), value)}
        """The keys of the study itself, outside `SECTIONS`."""
        self.items = {section: _changed(getattr(old, section), getattr(new, section)) for section in SECTIONS}
        """For each section, the ids that were changed, added or removed."""
        self.items["subsystems"].update(name for name, _ in old.origin.tree_pfds.items() ^ new.origin.tree_pfds.items())

    @cached_property
    def reordered(self) -> bool:
        """Whether the items that both have stand in another order."""
        pairs = ((getattr(self.old, section), getattr(self.new, section)) for section in SECTIONS)
        return any([name for name in old if name in new] != [name for name in new if name in old] for old, new in pairs)

    @cached_property
    def rewired(self) -> bool:
        """Whether anything differs that says what uses what, or what ties one result to another."""
        for section, wiring in _WIRING.items():
            old, new = getattr(self.old, section), getattr(self.new, section)
            for name in self.items[section]:
                if name not in old or name not in new or wiring(old[name]) != wiring(new[name]):
                    return True
        return bool(self.items["criteria"]) or self.reordered


def _changed(old: dict[str, Any], new: dict[str, Any]) -> set[str]:
    changed = {name for name, item in new.items() if item is not old.get(name) and not _same(old.get(name), item)}
    return changed | (old.keys() - new.keys())


def _same(old: Any, new: Any) -> bool:
    """The order of keys counts, as it does in outcome rules; so does a default that is written out."""
    if old is new or type(old) is not type(new):
        return old is new
    if isinstance(old, Strict):
        words = _WORDS if isinstance(old, _WORDED) else frozenset()
        keys = old.model_fields_set - words
        return keys == new.model_fields_set - words and all(_same(old.__dict__[k], new.__dict__[k]) for k in keys)
    if isinstance(old, dict):
        return list(old) == list(new) and all(map(_same, old.values(), new.values()))
    if isinstance(old, tuple | list):
        return len(old) == len(new) and all(map(_same, old, new))
    return bool(old == new) and (not isinstance(old, Figure) or vars(old) == vars(new))


def _of_subsystem(each: Subsystem) -> object:
    vote = each.of and (each.of, each.vote, each.channel_pfd is None, bool(each.bypass_per_test))
    source = each.is_hardware, each.human and [each.human.after], each.tree is None
    return vote, source, each.status, is_partial(each.coverage), each.proof_test is None


def _of_function(each: Function) -> object:
    return each.needs, repr(each.allocate), each.status, each.proof_test, each.demand is None, bool(each.assessments)


def _of_hazard(each: Hazard) -> object:
    causes = [(name, cause.layers, tuple(cause.fails)) for name, cause in each.causes.items()]
    return causes, [(dimension, list(rules.items())) for dimension, rules in each.consequences.items()]


_WIRING: dict[str, Callable[[Any], object]] = {
    "subsystems": _of_subsystem,
    "functions": _of_function,
    "common_cause": lambda each: each.members,
    "hazards": _of_hazard,
}
"""All that `Structure` and the substudies of an analysis read of an item."""
