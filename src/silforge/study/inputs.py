"""The numbers that stand in a study, and copies of a study with other numbers in their place."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, cast

from silforge.study.distributions import Distribution, Figure, distribution_of, is_per_operation
from silforge.study.errors import KeyPath
from silforge.study.fields import Strict
from silforge.study.sections.model import Study

LIFETIMES = ("overhaul", "useful_life", "mission_time")
"""The durations that decide whether an item is renewed in time."""
RESPONSES = ("response_time", "process_safety_time")
_BYPASSES = ("bypass_per_test", "bypass_per_year")
DURATIONS = ("proof_test", "partial_stroke", "mttr", "mrt", *_BYPASSES, *LIFETIMES, *RESPONSES)
COVERAGES = (
    "coverage",
    "effectiveness",
    "diagnostic_coverage",
    "safe_fraction",
    "proof_test_coverage",
    "partial_stroke_coverage",
)
"""Probabilities of which it is the shortfall from 1 that does harm."""

_SECTIONS = ("hazards", "subsystems", "devices", "functions", "common_cause", "criteria", "settings")
_PROBABILITIES = {
    "pfd",
    "channel_pfd",
    "fails",
    "human",
    "tree",
    "beta",
    "beta_d",
    "probability",
    "enabling",
    "lethality",
    "ratio",
    *COVERAGES,
}
_YEARLY = {
    "frequency",
    "opportunities",
    "demand",
    "tolerable",
    "operations",
    "individual_risk",
    "pll",
    "fn_limit",
    "max_spurious_trips",
}
_UNSPOKEN = {"causes", "modifiers", "probability", "enabling", "segments", "people"}


class Input(NamedTuple):
    """One number of a study."""

    path: KeyPath
    key: str
    """The field that holds it."""
    label: str
    value: float
    """The study's very object, by which `InputValues` asks for it."""

    @property
    def is_probability(self) -> bool:
        """Whether it lies between 0 and 1."""
        return self.key in _PROBABILITIES

    @property
    def unit(self) -> str:
        """The unit of `value`."""
        if self.key in _YEARLY:
            return "/operation" if is_per_operation(self.value) else "/yr"
        if self.key == "pfh" or self.key.startswith("lambda_"):
            return "/h"
        return "h" if self.key in (*DURATIONS, "restitution_time") else ""


def inputs_of(study: Study, kind: type[float] = float) -> Iterator[Input]:
    """Every number that the study gives, or those of one subclass of float. Defaults are none of them."""
    for section in _SECTIONS:
        found: list[Input] = []
        _gather(getattr(study, section), (section,), "", () if section != "settings" else (section,), kind, found)
        yield from found


def _gather(node: Any, path: KeyPath, key: str, words: KeyPath, kind: type[float], found: list[Input]) -> None:
    if isinstance(node, Strict):
        given = node.model_fields_set
        for name, child in node.__dict__.items():
            if name in given and name not in ("assessments", "needs", "consequences"):
                _gather(child, (*path, name), name, words if name in _UNSPOKEN else (*words, name), kind, found)
    elif isinstance(node, kind):
        found.append(Input(path, key, " ".join(map(str, words)), node))
    elif isinstance(node, dict):
        for name, child in node.items():
            _gather(child, (*path, name), key, (*words, name), kind, found)
    elif key == "channels":
        for number, child in enumerate(node):
            _gather(child, (*path, number), key, (*words[:-1], f"channel {number + 1}"), kind, found)


def uncertain_inputs(study: Study) -> list[tuple[Input, Distribution]]:
    """The figures that are distributions or field data."""
    return [(each, given) for each in inputs_of(study, Figure) if (given := distribution_of(each.value))]


def like(figure: float, value: float) -> Figure:
    """A new figure of another value, per operation if the first one is."""
    made = Figure(value)
    made.per_operation = is_per_operation(figure)
    return made


def with_values(study: Study, values: Mapping[KeyPath, float]) -> Study:
    """A copy with some numbers replaced. It is not checked again, and all else in it is shared."""
    changed = cast(Study, _replaced(study, values))
    changed.write_out_channels()
    return changed


def _replaced(node: Any, values: Mapping[KeyPath, float]) -> Any:
    if () in values:
        return values[()]
    below: dict[Any, dict[KeyPath, float]] = {}
    for path, value in values.items():
        below.setdefault(path[0], {})[path[1:]] = value
    if isinstance(node, Strict):
        return node.model_copy(update={key: _replaced(getattr(node, key), rest) for key, rest in below.items()})
    changed = {key: _replaced(node[key], rest) for key, rest in below.items()}
    if isinstance(node, dict):
        return node | changed
    return tuple(changed.get(number, child) for number, child in enumerate(node))
