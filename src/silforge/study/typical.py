"""Typical figures for causes and layers: finding one by what is typed, and what choosing it puts into a study."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import yaml

from silforge import methods
from silforge.methods.printing import figure
from silforge.study.sections.model import Study
from silforge.study.sections.typical import TypicalFigure

Use = Literal["cause", "layer"]

BUILT_IN_FILE = Path(methods.__file__).parent / "data" / "typical" / "figures.yaml"
"""It has the form of a file that a study includes."""
_COMMON_WORDS = frozenset({"a", "an", "and", "fail", "fails", "failure", "in", "of", "on", "or", "the", "to", "with"})
_LONGEST_TEXT = 500


@dataclass(frozen=True)
class Suggestion:
    """One typical figure, as it is offered."""

    id: str
    use: Use
    name: str
    figure: str
    """With its unit. Of a range, it is the high end."""
    lowest: str | None
    conditions: str | None
    source: str | None
    keys: dict[str, str]
    """What choosing it writes into the cause, or into the layer's subsystem. Nothing there points back to the list."""


@cache
def _built_in() -> dict[str, TypicalFigure]:
    data = yaml.load(BUILT_IN_FILE.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))  # every scalar as text
    return {name: TypicalFigure.model_validate(each) for name, each in data["typical"].items()}


def typical_figures(study: Study | None) -> Mapping[str, TypicalFigure]:
    """The study's own list or, if it has none, the built-in one."""
    return (study.typical if study else None) or _built_in()


def best_pfd(study: Study, kind: str) -> float | None:
    """The lowest typical PFD of a kind of layer. An alarm is as good as the operator who answers it."""
    layers = [each for each in typical_figures(study).values() if each.pfd is not None]
    alike = [each for each in layers if each.kind == kind]
    alike = alike or [each for each in layers if (kind, each.kind) == ("alarm", "operator")]
    return min((each.lowest_pfd or each.pfd or 0.0 for each in alike), default=None)


def suggestions(study: Study | None, text: str = "", use: Use | None = None) -> list[Suggestion]:
    """The figures that fit a typed text: first those with most of its words, and among equals the more cautious.

    A word fits one that it begins, so the list follows the typing. An empty text lists them all.
    """
    typed = set(_words(text[:_LONGEST_TEXT]))
    typed = {word for word in typed - _COMMON_WORDS if len(word) > 1 and not word.isdecimal()} or typed
    ranked = []
    for name, each in typical_figures(study).items():
        own = _words(" ".join([each.name or name, each.kind or "", *each.keywords]))
        fitting = sum(any(word.startswith(start) or start == f"{word}s" for word in own) for start in typed)
        offer = _suggestion(name, each)
        if use in (None, offer.use) and (fitting or not typed):
            ranked.append(((-fitting, offer.use, -(each.frequency or each.pfd or 0.0) if typed else 0.0), offer))
    return [offer for _, offer in sorted(ranked, key=lambda pair: pair[0])]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _suggestion(name: str, given: TypicalFigure) -> Suggestion:
    use: Use = "cause" if given.pfd is None else "layer"
    key, unit = ("frequency", "/yr") if use == "cause" else ("pfd", "")
    value, lowest = (_in_full(getattr(given, each), unit) for each in (key, f"lowest_{key}"))
    title = given.name or name
    notes = [
        f"Typical figure for: {title}",
        lowest and f"It is the high end of {lowest} to {value}",
        given.conditions and f"Conditions: {given.conditions}",
        given.notes,
    ]
    keys = {
        key: value,
        "kind": given.kind,
        "source": given.source,
        "reference": given.reference,
        "notes": " ".join(f"{each.rstrip('.')}." for each in notes if each),
    }
    copied = {each: text for each, text in keys.items() if text}
    return Suggestion(name, use, title, value, lowest or None, given.conditions, given.source, copied)


def _in_full(value: float | None, unit: str) -> str:
    """With as many digits as it has."""
    if value is None:
        return ""
    return next(text for digits in range(1, 18) if float(text := figure(value, digits)) == value) + unit
