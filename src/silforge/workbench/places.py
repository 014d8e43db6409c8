"""Places in a study in the user's words, never as paths."""

import re
from collections.abc import Iterable
from typing import Any

from silforge.study import schema
from silforge.study.errors import KeyPath, dotted
from silforge.workbench.cells import items_at, title_of, type_at, value_at

_LABELS = {
    **{key: key.upper() for key in ("pfd", "pfh", "sil", "pll", "far")},
    **{f"lambda_{key}": f"λ{key.upper()}" for key in ("du", "dd", "s", "sd", "su", "d")},
    "lambda_total": "λ total",
    "beta": "β",
    "beta_d": "βD",
    "fn_limit": "F-N limit",
    "fn_at": "F-N at",
    "fn_slope": "F-N slope",
    "channel_pfd": "PFD of a channel",
    "mttr": "Repair",
    "mrt": "Repair after a test",
    "tolerable": "TMEL",
    "segments": "Severities",
    "segment": "Severity",
    "severity": "Weight",
    "consequences": "Severity",
    "subsystems": "Equipment",
    "layers": "IPLs and SIFs",
    "of": "Members",
    "needs": "What must work",
    "allocate": "Ask for its target",
    "fails": "Is a failure of",
    "where": "Concerns",
    "text": "Action",
    "action": "Action on a trip",
    "srs": "Specification",
    "human": "Human task",
    "tree": "Fault tree",
    "systematic_capability": "SC",
}
_SECTION = re.compile(r"\b(hazards|subsystems|functions|criteria|devices|common_cause)\.(?=\S)")


def label_of(key: str | int) -> str:
    """A field's key as a heading."""
    return _LABELS.get(str(key), str(key).replace("_", " ").capitalize())


def _in_a_sentence(key: str) -> str:
    label = label_of(key)
    return label if label[1:2].isupper() or label[:2] == "F-" else label[0].lower() + label[1:]


def place_words(data: dict[str, Any], path: KeyPath) -> str:
    """Such as "Overfill, Level loop: frequency"."""
    items, fields = list[str](), list[str]()
    for length, key in enumerate(path):
        if isinstance(key, int):
            items += (
                [f"{fields.pop().removesuffix('s')} {key + 1}"]
                if fields and schema.is_group(type_at(path[: length + 1]))
                else []
            )
        elif schema.is_group(type_at(path[:length])):
            fields.append(_in_a_sentence(key))
        else:
            is_titled = path[length - 1] in ("hazards", "causes")
            items.append(title_of(key, value_at(data, path[: length + 1])) if is_titled else key)
            fields = []
    words = ": ".join(filter(None, [", ".join(items), ", ".join(fields)]))
    return words if items else words[:1].upper() + words[1:] or "The study"


def path_of_dotted(data: dict[str, Any], where: Any) -> KeyPath:
    """The item that an action or a waiver concerns; empty if there is none such."""
    section, _, rest = where.partition(".") if isinstance(where, str) else ("", "", "")
    items = items_at(data, (section,))
    names = (".".join(rest.split(".")[:count]) for count in range(rest.count(".") + 1, 0, -1))
    return next(((section, name) for name in names if name in items), ())


def without_paths(text: str, data: dict[str, Any], paths: Iterable[KeyPath]) -> str:
    """A sentence in which each of some known paths has given way to words."""
    if not _SECTION.search(text):
        return text
    for path in sorted((path for path in paths if dotted(path) in text), key=lambda path: -len(dotted(path))):
        text = text.replace(dotted(path), figure_words(data, path))
    return text


def figure_words(data: dict[str, Any], path: KeyPath) -> str:
    """A figure as a sentence names it, such as "the PFD of Dike"."""
    is_field = len(path) > 2 and schema.is_group(type_at(path[:-1]))
    holder = place_words(data, path[:-1]) if path[:1] != ("criteria",) else path[-2]
    return f"the {_in_a_sentence(str(path[-1]))} of {holder}" if is_field else place_words(data, path)
