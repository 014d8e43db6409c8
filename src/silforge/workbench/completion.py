"""What is offered while a name is typed.

To offer more, add a source to its list in `SOURCES`. The page shows each suggestion with its
detail, and a new cause or IPL that is given a suggestion's text gets the values in its `fills`. One that would give
credit, as a typical PFD does, must have a `name` and `words`, so that nobody gets it by merely typing a word.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

from silforge.study.typical import Use
from silforge.workbench.cells import keys_in, title_of
from silforge.workbench.typical import is_copied, offered
from silforge.workbench.usage import Usage, has_target

_OF_A_CAUSE = ("kind", "frequency", "count", "fails", "source")


class Completion(NamedTuple):
    """One line of the list."""

    text: str
    detail: str = ""
    fills: Mapping[str, Any] = MappingProxyType({})
    """Keys of the item, with their values as a study writes them, such as {"pfd": "0.1", "source": "..."}."""
    name: str = ""
    """What the item is called, where `text` says more, as in "Dike (typical)". It is then taken only if chosen."""
    words: tuple[str, ...] = ()
    """For one with a `name`, the words by which it is found."""


Source = Callable[[dict[str, Any], Usage], Iterator[Completion]]


def _hazards(_: dict[str, Any], usage: Usage) -> Iterator[Completion]:
    return (Completion(title_of(key, hazard), "adds a cause to it") for key, hazard in usage.hazards.items())


def _causes(_: dict[str, Any], usage: Usage) -> Iterator[Completion]:
    """A cause of other hazards brings along whatever all of those agree on."""
    alike: dict[str, list[dict[str, Any]]] = {}
    for hazard in usage.hazards.values():
        for key, cause in keys_in(keys_in(hazard).get("causes")).items():
            alike.setdefault(title_of(key, cause), []).append(keys_in(cause))
    for text, (first, *others) in alike.items():
        keys = (*_OF_A_CAUSE, *("reference", "notes") * is_copied(first))
        agreed = {k: first[k] for k in keys if k in first and all(each.get(k) == first[k] for each in others)}
        frequency = agreed.get("frequency")
        yield Completion(text, f"{frequency.removesuffix('/yr')}/yr" if isinstance(frequency, str) else "", agreed)


def _described(name: str, usage: Usage) -> Completion:
    given, where = keys_in(usage.parts[name]), usage.where(name)
    pfd = given.get("pfd")
    details = [given.get("name"), isinstance(pfd, str) and f"PFD {pfd}", where and f"in {where}"]
    return Completion(name, " · ".join(each for each in details if each and isinstance(each, str)))


def _layers(_: dict[str, Any], usage: Usage) -> Iterator[Completion]:
    """What is only a part of a function is no layer by itself."""
    for name, part in usage.parts.items():
        if not has_target(part) and (name in usage.in_hazards or name not in usage.in_parts):
            yield _described(name, usage)


def _functions(_: dict[str, Any], usage: Usage) -> Iterator[Completion]:
    return (_described(name, usage) for name in usage.functions)


def _tags(_: dict[str, Any], usage: Usage) -> Iterator[Completion]:
    return (_described(name, usage) for name in usage.subsystems)


def _devices(data: dict[str, Any], _: Usage) -> Iterator[Completion]:
    for name, device in keys_in(data.get("devices")).items():
        rate = keys_in(device).get("lambda_du")
        yield Completion(name, f"λDU {rate}" if isinstance(rate, str) else "")


def _typical(use: Use, data: dict[str, Any], _: Usage) -> Iterator[Completion]:
    for text, detail, words, figure in offered(data, use):
        yield Completion(text, detail, figure.keys, figure.name, words)


SOURCES: dict[str, list[Source]] = {
    "hazards": [_hazards],
    "causes": [_causes, partial(_typical, "cause")],
    "frequencies": [partial(_typical, "cause")],
    "layers": [_layers, partial(_typical, "layer")],
    "pfds": [partial(_typical, "layer")],
    "functions": [_functions],
    "tags": [_tags],
    "parts": [_functions, _tags],
    "devices": [_devices],
}
"""For each list that a column can offer, where its suggestions come from. Of two with one text, the first counts."""


def suggestions(name: str, data: dict[str, Any], usage: Usage) -> list[Completion]:
    """One of the lists."""
    found: dict[str, Completion] = {}
    for source in SOURCES[name]:
        for each in source(data, usage):
            found.setdefault(each.text, each)
    return list(found.values())


def completed(name: str, text: str, data: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """What a new item is called and starts with, given the text that was typed in a column with this list."""
    chosen = next((each for each in suggestions(name, data, Usage(data)) if each.text == text), Completion(text))
    return chosen.name or text, dict(chosen.fills)
