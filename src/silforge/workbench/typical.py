"""Typical figures in a study that is being typed: which are on offer, and what becomes of one that was copied."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from silforge.study.sections.model import FORMAT, Study
from silforge.study.sections.typical import TypicalFigure
from silforge.study.typical import Suggestion, Use, suggestions, typical_figures
from silforge.workbench.cells import keys_in

_COPIED = "Typical figure for: "


class OfferedFigure(NamedTuple):
    """A typical figure as the worksheet lists it."""

    text: str
    detail: str
    words: tuple[str, ...]
    """Those by which it is found."""
    figure: Suggestion


def offered(data: dict[str, Any], use: Use | None = None) -> Iterator[OfferedFigure]:
    """The study's own figures, as far as they can be read; or the built-in ones, if it has none. Cautious first."""
    given, own = keys_in(data.get("typical")), {}
    for name, each in given.items():
        with contextlib.suppress(ValueError):  # the study's checks report it
            own[name] = TypicalFigure.model_validate(each)
    study = Study.model_construct(format=FORMAT, typical=own) if own else None
    items = typical_figures(study)
    listed = suggestions(study, "", use) if own or not given else []
    for each in sorted(listed, key=lambda each: -(items[each.id].frequency or items[each.id].pfd or 0.0)):
        item = items[each.id]
        words = re.findall(r"[^\W_]+", " ".join([each.name, item.kind or "", *item.keywords]).lower())
        origin = "From your own list" if own else "Second-hand"
        details = [origin, each.lowest and f"high end of {each.lowest} to {each.figure}", each.conditions]
        if each.figure:
            text = f"{each.name} (typical {'PFD ' * (each.use == 'layer')}{each.figure})"
            yield OfferedFigure(text, " · ".join(filter(None, details)), tuple(words), each)


def is_copied(item: Any) -> bool:
    """Whether a cause or a layer has its figure from a list."""
    return str(keys_in(item).get("notes")).startswith(_COPIED)


def with_own_figure(data: dict[str, Any], item: dict[str, Any], key: str) -> dict[str, str | None]:
    """The keys to change once a copied figure is typed over. The list's source does not vouch for the new one."""
    cited = [each.figure.keys for each in (*offered(data), *offered({}))]
    gone = [name for name in ("source", "reference") if any(item.get(name) == keys.get(name) for keys in cited)]
    is_untouched = any(item["notes"] == keys["notes"] for keys in cited)
    notes = None if is_untouched else f"No longer {item.get(key)}, as it was when this was noted: {item['notes']}"
    return {**dict.fromkeys(gone), "notes": notes}
