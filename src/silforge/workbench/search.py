"""Search over everything that a study names or says."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from silforge.study.errors import KeyPath
from silforge.workbench.cells import keys_in, title_of
from silforge.workbench.usage import has_target

MOST_HITS = 12
_NOUNS = {
    "hazards": "Hazard",
    "functions": "Function",
    "subsystems": "IPL or tag",
    "devices": "Device",
    "common_cause": "Common cause",
    "actions": "Action",
    "options": "Option",
    "tables": "Risk table",
}
_INNER = {"hazards": ("causes", "Cause"), "criteria": ("segments", "Severity")}
_WORDED = ("name", "text", "description", "reference", "notes", "source", "owner", "trip_point", "action")


class SearchHit(NamedTuple):
    """Something that was found."""

    title: str
    kind: str
    detail: str
    path: KeyPath


def search(data: dict[str, Any], query: str) -> tuple[list[SearchHit], int]:
    """The best of the items that have every word of a query, and the number of all. Whole names come first."""
    words, found = query.casefold().split(), []
    whole = " ".join(words)
    for path, kind, item, holder in _items(data) if words else ():
        key = str(path[-1])
        texts = [key, *(item[each] for each in _WORDED if isinstance(item.get(each), str))]
        own = " ".join([*texts, *map(str, keys_in(item.get("srs")).values())]).casefold()
        if any(word in own for word in words) and all(word in own or word in holder.casefold() for word in words):
            title = title_of(key, item) if path[0] == "hazards" else key
            names = key.casefold(), title_of(key, item).casefold()
            rank = whole not in names, not any(name.startswith(whole) for name in names), len(path)
            others = [text for text in texts if text != title]
            said = next((text for text in others if words[0] in text.casefold()), next(iter(others), ""))
            found.append((rank, SearchHit(title, kind, holder or said[:120], path)))
    return [hit for _, hit in sorted(found, key=lambda each: each[0])[:MOST_HITS]], len(found)


def _items(data: dict[str, Any]) -> Iterator[tuple[KeyPath, str, dict[str, Any], str]]:
    for section in (*_NOUNS, "criteria"):
        for key, item in keys_in(data.get(section)).items():
            if section in _NOUNS:
                yield (section, key), "SIF" if has_target(item) else _NOUNS[section], keys_in(item), ""
            inner, noun = _INNER.get(section, ("", ""))
            for name, each in keys_in(keys_in(item).get(inner)).items():
                yield (section, key, inner, name), noun, keys_in(each), title_of(key, item)
