"""The inputs that differ between two studies, by what they mean and not by how they are written."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel

from silforge.analysis.results.revisions import InputChange
from silforge.study import schema, units
from silforge.study.changes import Change, edits_of, value_at
from silforge.study.distributions import distribution_of, is_per_operation
from silforge.study.errors import KeyPath, dotted
from silforge.study.fields import Item
from silforge.study.logic import Logic
from silforge.study.sections.model import Study

_NOISE = 1e-12
_SETS = ("members", "fails", "dimensions", "excludes", "lives_in")
"""Lists whose order means nothing."""
_ORDERED = ("segments", "classes", "parameters")
_WORDS = (*Item.model_fields, "title", "revision", "authors")
_ACTION_WORDS = ("text", "where", "owner", "due")
_LONGEST_TEXT = 200


def input_changes(old: Study, new: Study) -> Iterator[InputChange]:
    """Every difference, in the order of the format. Included files count by what they hold."""
    for path, before, after, reordered in _differences((), _contents(old), _contents(new)):
        if reordered:
            texts: list[str | None] = [", ".join(each) for each in (before, after)]
        else:
            texts = [None if v is None else _written(study, path, v) for study, v in ((old, before), (new, after))]
        wording = (path[-1] in _WORDS or (path[0] == "actions" and path[-1] in _ACTION_WORDS)) and schema.is_group(
            schema.type_at(path[:-1])
        )
        place = (old if after is None else new).origin.place(path)
        kind: Literal["added", "removed", "changed", "reordered"]
        kind = "reordered" if reordered else "added" if before is None else "removed" if after is None else "changed"
        yield InputChange(dotted(path), kind, texts[0], texts[1], wording, place, path)


def _contents(study: Study) -> dict[str, Any]:
    contents = {key: value for key, value in study if key not in ("format", "include")}
    contents["waivers"] = {}
    for waiver in study.waivers:
        key = f"{waiver.code} at {waiver.where}" if waiver.where else waiver.code
        contents["waivers"][key] = " ".join(filter(None, [contents["waivers"].get(key), waiver.justification]))
    contents["subsystems"] = {name: each for name, each in study.subsystems.items() if not each.implied}
    for name, subsystem in study.subsystems.items():
        if subsystem.channel_pfd is not None:
            contents["subsystems"][name] = {**dict(subsystem), "of": ()}
        if subsystem.tree:
            tree = {**dict(subsystem.tree), "pfd": study.origin.tree_pfds[name]}
            contents["subsystems"][name] = {**dict(subsystem), "tree": tree}
    contents["options"] = {
        name: {**dict(option), "set": {}, "add": {}, "remove": (), **_option_edits(study, name)}
        for name, option in study.options.items()
    }
    return contents


@dataclass(frozen=True)
class _Value:
    """A value that an option puts in: its meaning, and its text."""

    meaning: Any
    text: str


def _option_edits(study: Study, name: str) -> dict[str, dict[str, _Value]]:
    """The edits by their whole places, so that XV.vote and subsystems.XV.vote are one."""
    edits: dict[str, dict[str, _Value]] = {"set": {}, "add": {}, "remove": {}}
    for edit in edits_of(study, name)[0]:
        in_list = edit.action in ("append", "drop")
        place = dotted((*edit.path, _text(edit.value)) if in_list else edit.path)
        text = _text(edit.value) if edit.action == "put" else ""
        edits[str(edit.source[2])][place] = _Value(_typed(edit) if edit.action == "put" else True, text)
    return edits


def _typed(edit: Change) -> Any:
    own, holder = schema.type_at(edit.path), schema.type_at(edit.path[:-1])
    with suppress(ValueError):  # a value that is refused is compared as text
        if schema.is_group(own):
            return own.model_validate(edit.value)
        if schema.is_group(holder):
            return getattr(holder.model_validate({edit.path[-1]: edit.value}), str(edit.path[-1]))
    return edit.value


def _keyed(value: Any) -> Mapping[Any, Any] | None:
    if isinstance(value, BaseModel):
        return value.__dict__
    if isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
        return dict(enumerate(value))
    return value if isinstance(value, Mapping) else None


def _differences(path: KeyPath, old: Any, new: Any) -> Iterator[tuple[KeyPath, Any, Any, bool]]:
    before, after = _keyed(old), _keyed(new)
    if before is None or after is None or (path[2:] == ("allocate",) and not (before and after)):
        if not _same(path, old, new):
            yield path, None if old == () else old, None if new == () else new, False
        return
    for key in {**before, **after}:
        if (key in before) == (key in after):
            yield from _differences((*path, key), before[key], after[key])
        else:
            sides = ("" if side.get(key, 0) is None else side.get(key) for side in (before, after))
            yield (*path, key), next(sides), next(sides), False
    if _order_counts(path) and [key for key in before if key in after] != [key for key in after if key in before]:
        yield path, list(before), list(after), True


def _order_counts(path: KeyPath) -> bool:
    """Outcome rules, segments, classes and parameters mean something else in another order."""
    return path[2:-1] == ("consequences",) or (path[:1] in (("criteria",), ("tables",)) and path[-1] in _ORDERED)


def _same(path: KeyPath, old: Any, new: Any) -> bool:
    if isinstance(old, _Value) and isinstance(new, _Value):
        return not any(_differences(path, old.meaning, new.meaning))
    if isinstance(old, Logic) and isinstance(new, Logic):
        return _canonical(old) == _canonical(new)
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return _same_list(path, old, new)
    if isinstance(old, float) and isinstance(new, float):
        return _same_figure(path, old, new)
    if isinstance(old, str) and isinstance(new, str):
        return _same_text(path, old, new)
    return bool(old == new)


def _same_list(path: KeyPath, old: Sequence[Any], new: Sequence[Any]) -> bool:
    if path[-1] == "of":  # the order within a chain says which members share a common cause
        return sorted(old, key=str) == sorted(new, key=str)
    if path[-1] in _SETS:
        old, new = sorted(old, key=str), sorted(new, key=str)
    return len(old) == len(new) and not any(any(_differences(path, *pair)) for pair in zip(old, new, strict=True))


def _same_figure(path: KeyPath, old: float, new: float) -> bool:
    """The same value, with the same distribution, and per operation in both or in neither."""
    spreads = [each and {each.kind: each.parameters} for each in map(distribution_of, (old, new))]
    alike = is_per_operation(old) == is_per_operation(new) and not any(_differences((*path, ""), *spreads))
    return alike and math.isclose(old, new, rel_tol=_NOISE, abs_tol=0.0)


def _same_text(path: KeyPath, old: str, new: str) -> bool:
    untyped = path[0] in ("tables", "options") or "assessments" in path
    return old.split() == new.split() or (untyped and path[-1] not in _WORDS and _same_number(old, new))


def _same_number(old: str, new: str) -> bool:
    """For the values that the format leaves as text: 0.1 is 1e-1 and 10%."""
    try:
        (first, first_unit), (second, second_unit) = (units.split_unit(text, "") for text in (old, new))
    except ValueError:
        return False
    return first_unit.strip("%") == second_unit.strip("%") and math.isclose(first, second, rel_tol=_NOISE, abs_tol=0.0)


def _canonical(logic: Logic) -> tuple[Any, ...]:
    """Logic without its brackets and the order of its terms, so that [A, B] is "B and A"."""
    terms = [_canonical(term) for term in logic.terms if logic.op != "channels"]
    if logic.op in ("and", "or"):
        terms = list({inner for term in terms for inner in (term[3] if term[0] == logic.op else [term])})
        if len(terms) == 1:
            return terms[0]
    return logic.op, logic.name, logic.count, tuple(sorted(terms))


def _written(study: Study, path: KeyPath, value: Any) -> str:
    """A value in the study's own words, units included; one that it leaves out, as its default."""
    written = None if isinstance(value, _Value) else value_at(study.origin.data, path)
    text = " ".join(_text(value if written is None else written).split())
    return text if len(text) <= _LONGEST_TEXT else f"{text[: _LONGEST_TEXT - 3]}..."


def _text(value: Any) -> str:
    if isinstance(value, _Value):
        return value.text
    if isinstance(value, BaseModel):
        value = {key: item for key, item in value if key in value.model_fields_set}
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_text(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    return "" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)
