"""Where each name is used, read from data that may have errors in it."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cached_property, lru_cache
from typing import Any

from silforge.methods.printing import listed
from silforge.study import logic
from silforge.workbench.cells import is_logic, keys_in, names_in, title_of


def rule_of(value: Any, defined: Container[str]) -> logic.Logic | None:
    """The logic that a `needs` or an outcome rule stands for; None if it cannot be read."""
    if isinstance(value, list):
        terms = [term for each in value if (term := rule_of(each, defined))]
        return logic.Logic("and", tuple(terms)) if len(terms) == len(value) else None
    if not isinstance(value, str):
        return None
    return logic.Logic("name", name=value) if value in defined else _parsed(value)


@lru_cache(1024)
def _parsed(text: str) -> logic.Logic | None:
    try:
        return logic.parse(text) if is_logic(text) else logic.Logic("name", name=text)
    except ValueError:
        return None


def named_by(value: Any, defined: Container[str]) -> list[str]:
    """The names in a `needs` or an outcome rule."""
    if isinstance(value, list) and all(isinstance(name, str) and name in defined for name in value):
        return list(dict.fromkeys(value))
    rule = rule_of(value, defined)
    return list(dict.fromkeys(rule.names())) if rule else []


def all_needed(needs: Any, defined: Container[str]) -> list[str] | None:
    """The names in a `needs` that asks simply for all of them; None for any other logic."""
    rule = rule_of([] if needs is None else needs, defined)
    return list(rule.names()) if rule and all(node.op in ("and", "name") for node in rule.walk()) else None


def has_target(function: Any) -> bool:
    """Whether a function is a SIF of the worksheet: its target is asked for, or given."""
    given = keys_in(function)
    return "target" in given or str(given.get("allocate") or "no").lower() not in ("no", "false")


class Usage:
    """The users of a study's subsystems, functions and devices."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.hazards, self.subsystems, self.functions = (
            keys_in(data.get(section)) for section in ("hazards", "subsystems", "functions")
        )
        self.parts = self.subsystems | self.functions

    @cached_property
    def in_hazards(self) -> dict[str, dict[str, None]]:
        """For each layer, and each name in an outcome rule: the hazards that count on it."""
        users: dict[str, dict[str, None]] = defaultdict(dict)
        for key, hazard in self.hazards.items():
            for name in self._counted_on(keys_in(hazard)):
                users[name][key] = None
        return dict(users)

    def _counted_on(self, hazard: dict[str, Any]) -> Iterator[str]:
        for cause in keys_in(hazard.get("causes")).values():
            yield from names_in(keys_in(cause).get("layers"))
        for rules in keys_in(hazard.get("consequences")).values():
            for rule in keys_in(rules).values():
                yield from named_by(rule, self.parts)

    @cached_property
    def in_parts(self) -> dict[str, list[str]]:
        """For each name, the functions that need it and the votes that list it."""
        users = defaultdict(list)
        for key, part in self.parts.items():
            given = keys_in(part)
            for name in named_by(given["needs"], self.parts) if "needs" in given else names_in(given.get("of")):
                users[name].append(key)
        return dict(users)

    def above(self, name: str) -> list[str]:
        """The functions that a subsystem serves, directly or through votes."""
        found, waiting = dict[str, None](), list(self.in_parts.get(name, ()))
        while waiting:
            if (user := waiting.pop(0)) not in found:
                found[user] = None
                waiting += () if user in self.functions else self.in_parts.get(user, ())
        return [user for user in found if user in self.functions]

    def is_shared(self, name: str) -> bool:
        """Whether more than one vote, function or hazard counts on it."""
        return len(self.in_parts.get(name, ())) + len(self.in_hazards.get(name, ())) > 1

    def where(self, name: str, but: str = "") -> str:
        """The functions and hazards that use it, in words."""
        hazards = [title_of(key, self.hazards[key]) for key in self.in_hazards.get(name, ()) if key != but]
        return listed([*(each for each in self.above(name) if each != but), *hazards], 3)
