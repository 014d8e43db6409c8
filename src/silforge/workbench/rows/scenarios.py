"""What typing in the worksheet does to the study. A name that is new makes its hazard, severity, cause, IPL or SIF.

A row's key is its hazard and its cause. A hazard without causes has "" for one. An empty row has only the hazard
above it, which a cause typed there joins.
"""

from collections.abc import Sequence
from typing import Any

from silforge.formats.yaml.editing import CannotEdit
from silforge.study import units
from silforge.study.errors import quoted
from silforge.workbench.cells import cell_value, names_in, number_of, same_figure, tidy, title_of
from silforge.workbench.completion import completed
from silforge.workbench.rows import severities
from silforge.workbench.rows.layers import in_columns, kind_by_name, split_layers, takes_pfd, with_ipl, with_sif
from silforge.workbench.typical import offered
from silforge.workbench.usage import Usage, has_target
from silforge.workbench.writing import Editing, RowEdit, called, is_id, unused

_NOTHING = ("-", "–", "—", "n/a", "na", "none")
_OF_THE_HAZARD = ("hazard", "severity", "tolerable")
_MOST_REMEMBERED, _MOST_COLUMNS = 20, 100


def edit_scenarios(editing: Editing, path: tuple[str, ...], rows: Sequence[RowEdit]) -> None:
    """`path` ends with the dimension whose severities the sheet shows."""
    renamed: dict[str, str] = {}
    above: tuple[str, ...] = ()
    for edit in rows:
        key = above if edit.key is None else edit.key
        row = _Scenario(editing, path[-1], renamed.get(key[0], key[0]) if key else "", key[1] if key[1:] else None)
        if edit.remove:
            row.remove()
        elif edit.move:
            row.move(edit.move)
        else:
            row.fill(edit.cells)
            renamed |= row.renamed
        above = (row.hazard,) if row.hazard else ()
        editing.landed = None if edit.remove else (*above, *([] if row.cause is None else [row.cause]))
    if editing.landed:
        editing.selection.picks["hazard"] = editing.landed[0]
        if any(edit.key is None or len(edit.key) < 2 for edit in rows) or renamed:
            editing.selection.picks["open"] = editing.landed[0]


def ends_in(rules: dict[str, Any]) -> str | None:
    """The one severity of a hazard in a dimension: "" if it has none, and None if mitigation decides."""
    return next(iter(rules), "") if all(rule == "otherwise" for rule in rules.values()) and len(rules) < 2 else None


class _Scenario:
    def __init__(self, editing: Editing, dimension: str, hazard: str, cause: str | None) -> None:
        self.editing, self.dimension, self.hazard, self.cause = editing, dimension, hazard, cause
        if (hazard and hazard not in editing.items("hazards")) or (cause and cause not in self.causes):
            raise CannotEdit("this row is no longer in the study. Type it again.")
        self.is_new = cause is None
        self.is_first = not self.is_new and cause == next(iter(self.causes), "")
        self.renamed: dict[str, str] = {}

    @property
    def causes(self) -> dict[str, Any]:
        return self.editing.items("hazards", self.hazard, "causes")

    @property
    def path(self) -> tuple[str, ...]:
        return "hazards", self.hazard, "causes", self.cause or ""

    def remove(self) -> None:
        if not self.is_new:
            layers = names_in(self.editing.items(*self.path).get("layers"))
            self.editing.remove(self.path if len(self.causes) > 1 else self.path[:2])
            self._drop(layers)

    def move(self, step: int) -> None:
        """At the edge of its hazard, a row takes the whole hazard along."""
        if not self.is_new:
            order = list(self.causes)
            inside = self.cause in order and 0 <= order.index(self.cause) + step < len(order)
            self.editing.move(self.path if inside else self.path[:2], step)

    def fill(self, typed: dict[str, str]) -> None:
        cells = {key: tidy(text) for key, text in typed.items()}
        cells |= {key: "" for key, text in cells.items() if ":" in key and text.lower() in _NOTHING}
        cells = {key: text for key, text in cells.items() if text or not self.is_new}
        if not cells:
            return
        earlier = self.editing.selection.slots.get(self.hazard, [])
        self._hazard(cells.get("hazard", ""))
        self._consequence(cells)
        own = {key: text for key, text in cells.items() if key not in _OF_THE_HAZARD}
        name, typical = completed("frequencies", own.get("frequency", ""), self.editing.whole)
        if typical and not self.cause and not own.get("cause"):
            own["cause"] = name
        if own.keys() == {"frequency"} and self.cause == "":
            self.editing.type_in(("hazards", self.hazard, "frequency"), own["frequency"])
        elif self.cause or any(own.values()):
            self._cause(own.get("cause", ""))
            for key, text in own.items():
                self._figure(key, text)
            self._layers(own, earlier)

    def _hazard(self, text: str) -> None:
        editing, hazards = self.editing, self.editing.items("hazards")
        is_own = self.hazard and text in (self.hazard, title_of(self.hazard, hazards[self.hazard]))
        found = self.hazard if is_own else called(text, hazards) if text else self.hazard or None
        if self.is_first and text and not is_own:
            if found not in (None, self.hazard):
                raise CannotEdit(f"there is already a hazard {quoted(text)}. Add the cause to it, or use another name.")
            old, self.hazard = self.hazard, self._retitle(("hazards", self.hazard), text)
            self.renamed = {old: self.hazard} if old != self.hazard else {}
        elif found != self.hazard:
            order = [*hazards, ""]
            before = order[order.index(self.hazard) + 1] if self.hazard else ""
            self._join(found or self._new(("hazards",), text, "Hazard", {}, before))
        if self.is_new and not self.causes and "frequency" not in editing.items("hazards", self.hazard):
            self.cause, self.is_first = "", True

    def _join(self, hazard: str) -> None:
        """A cause that is given another hazard moves to it."""
        if self.cause:
            cause = self.editing.items(*self.path)
            self.editing.remove(self.path)
            self.hazard = hazard
            self._own_frequency_as_cause()
            self.editing.create(self.path[:3], self.cause, cause)
        self.hazard = hazard

    def _new(self, path: tuple[str, ...], text: str, stem: str, item: dict[str, Any], before: str = "") -> str:
        """A text that cannot be an id, being long or there already, is the item's name."""
        taken = self.editing.items(*path)
        if is_id(text) and text not in taken:
            return self.editing.create(path, text, item, before)
        return self.editing.create(path, unused(stem, taken), ({"name": text} if text else {}) | item, before)

    def _retitle(self, path: tuple[str, ...], text: str) -> str:
        if "name" in self.editing.items(*path) or not is_id(text) or text in self.editing.items(*path[:-1]):
            self.editing.put((*path, "name"), text)
            return path[-1]
        self.editing.rename(path, text)
        return text

    def _consequence(self, cells: dict[str, str]) -> None:
        editing, path = self.editing, ("hazards", self.hazard, "consequences", self.dimension)
        old = ends_in(editing.items(*path))
        may_change = self.is_first or old == ""
        if (text := cells.get("severity")) or (text == "" and self.is_first and old):
            self._severity(path, text or "", may_change)
        new = ends_in(editing.items(*path))
        if (limit := cells.get("tolerable")) and not new:
            raise CannotEdit("a TMEL belongs to a severity. Type the severity first.")
        if new and (limit or (limit == "" and self.is_first and len(cells) == 1)):
            severities.set_tolerable(editing, self.dimension, new, limit, must_agree=len(cells) > 1 or not may_change)

    def _severity(self, path: tuple[str, ...], text: str, may_change: bool) -> None:
        editing = self.editing
        old, new = ends_in(editing.items(*path)), text and severities.severity_called(editing, self.dimension, text)
        if new != old and (old is None or not may_change):
            how = "is decided by its mitigation" if old is None else f"is {old}"
            raise CannotEdit(f"the severity of this hazard {how}. For another severity, name another hazard.")
        editing.put(path, new or None)
        severities.drop_if_unused(editing, self.dimension, old or "")

    def _own_frequency_as_cause(self, text: str = "") -> str:
        """A hazard has a frequency or causes, so the frequency that it had becomes its first cause."""
        frequency = self.editing.items("hazards", self.hazard).get("frequency")
        if frequency is None or self.causes:
            return ""
        self.editing.remove(("hazards", self.hazard, "frequency"))
        return self._new(self.path[:3], text, "Cause", {"frequency": frequency})

    def _cause(self, text: str) -> None:
        text, typical = completed("frequencies", text, self.editing.whole) if text else ("", {})
        if self.cause and text and text != title_of(self.cause, self.causes[self.cause]):
            self.cause = self._retitle(self.path, text)
        elif not self.cause:
            first = self._own_frequency_as_cause("" if self.cause is None else text)
            if self.cause is None or not first:
                known = {} if typical else completed("causes", text, self.editing.whole)[1]
                first = self._new(self.path[:3], text, "Cause", known)
            self.cause = first
        if typical:
            self.editing.copy_figure(self.path, typical)

    def _figure(self, key: str, text: str) -> None:
        kind, _, name = key.partition(":")
        if kind == "frequency" and (typical := completed("frequencies", text, self.editing.whole)[1]):
            self.editing.copy_figure(self.path, typical)
        elif kind == "frequency":
            self.editing.type_in((*self.path, kind), text)
        elif kind in ("enabling", "modifiers"):
            self.editing.type_in((*self.path, kind, name, *["probability"] * (kind == "modifiers")), text)

    def _layers(self, cells: dict[str, str], remembered: list[list[str]]) -> None:
        editing, functions = self.editing, self.editing.items("functions")
        rows = in_columns([split_layers(each, functions)[0] for each in self.causes.values()], remembered)
        slots, typed = rows[list(self.causes).index(self.cause or "")], _by_column(cells)
        slots += [""] * (max([*typed["ipl"], *typed["pfd"]], default=0) + 1 - len(slots))
        old = names_in(editing.items(*self.path).get("layers"))
        layers = self._sifs(self._ipls(old, slots, typed), typed["sif"])
        if layers != old:
            editing.put((*self.path, "layers"), layers or None)
            self._drop([name for name in old if name not in layers])
        for n, text in typed["pfd"].items():
            self._pfd(slots[n], text, is_alone=n not in typed["ipl"])
        others = [each for each in editing.selection.slots.items() if each[0] != self.hazard]
        editing.selection.slots = dict([*others[-_MOST_REMEMBERED:], (self.hazard, rows)])

    def _ipls(self, layers: list[str], slots: list[str], typed: dict[str, dict[int, str]]) -> list[str]:
        """The layers with what was typed in the columns, which `slots` gets too. A PFD alone makes an IPL."""
        names = {n: text and self._ipl_called(text) for n, text in typed["ipl"].items()}
        for n, text in typed["pfd"].items():
            if text and not names.get(n, slots[n]) and number_of(text, units.PROBABILITY) != 1:
                names[n] = self._ipl_called(text if self._typical_pfd(text) else unused("IPL", self.editing.parts))
        changed = {n: name for n, name in sorted(names.items()) if name != slots[n]}
        layers = [name for name in layers if name not in [slots[n] for n in changed]]
        for n, name in changed.items():
            slots[n] = name
            if name:
                after = next(filter(None, reversed(slots[:n])), None)
                layers = with_ipl(_without_twice(layers, name), name, after, self.editing.parts)
        return layers

    def _typical_pfd(self, text: str) -> dict[str, Any]:
        return completed("pfds", text, self.editing.whole)[1]

    def _ipl_called(self, text: str) -> str:
        editing = self.editing
        if found := called(text, editing.parts):
            if has_target(editing.parts[found]):
                raise CannotEdit(f"{quoted(found)} is a SIF. Type it under SIF.")
            return found
        name, item = completed("layers", text, editing.whole)
        text = unused(name, editing.parts, numbered=False)
        item = ({"kind": kind} if (kind := kind_by_name(text)) else {}) | item
        editing.remarks.append(f"{text} is a new IPL" + (f", of the kind {item['kind']}." if "kind" in item else "."))
        editing.remarks += [item["notes"]] if "notes" in item else []
        return editing.create(("subsystems",), text, item)

    def _sifs(self, layers: list[str], typed: dict[int, str]) -> list[str]:
        sifs = split_layers({"layers": layers}, self.editing.items("functions"))[1]
        for n, text in sorted(typed.items()):
            old, new = sifs[n] if n < len(sifs) else "", text and self._sif_called(text)
            if new and new != old:
                _without_twice(layers, new)
            if old:
                layers = [name for each in layers if (name := new if each == old else each)]
            elif new:
                layers = with_sif(layers, new, self.editing.parts)
        return layers

    def _sif_called(self, text: str) -> str:
        editing = self.editing
        name = called(text, editing.parts) or editing.create(("functions",), text, {})
        if name not in editing.items("functions"):
            raise CannotEdit(f"{quoted(name)} is an IPL or a tag. Give the SIF a name of its own.")
        if not has_target(editing.parts[name]):
            editing.put(("functions", name, "allocate"), "true")
        return name

    def _pfd(self, name: str, text: str, *, is_alone: bool) -> None:
        """A PFD that comes with its IPL's name, as in a pasted row, must not change what other rows count on."""
        editing = self.editing
        if not name or not (text or is_alone):
            return
        path = (*editing.part_path(name), "pfd")
        old, new = editing.items(*path[:2]).get("pfd"), cell_value(text, path)
        if not takes_pfd(editing.parts.get(name)):
            editing.remarks.append(f"The PFD of {name} is worked out from its own data, so it stays.")
            return
        typical = self._typical_pfd(text)
        new = typical.get("pfd", new)
        is_changed = old is not None and not same_figure(old, new, units.PROBABILITY)
        if is_changed and not is_alone:
            raise CannotEdit(f"{quoted(name)} already has a PFD of {old}, not {new}. Make them agree, or rename one.")
        if typical:
            editing.copy_figure(path[:2], typical)
        elif is_changed or old is None:
            editing.put(path, new)
        if is_changed and (others := Usage(editing.whole).where(name, but=self.hazard)):
            editing.remarks.append(f"The PFD of {name} has changed in {others} too.")

    def _drop(self, names: Sequence[str]) -> None:
        for name in names:
            item = self.editing.parts.get(name)
            copied = next((each.figure.keys for each in offered(self.editing.whole) if each.figure.keys == item), {})
            self.editing.drop_if_unused(name, ("pfd", "kind", "allocate", *copied))


def _by_column(cells: dict[str, str]) -> dict[str, dict[int, str]]:
    typed: dict[str, dict[int, str]] = {"ipl": {}, "pfd": {}, "sif": {}}
    for key, text in cells.items():
        kind, _, number = key.partition(":")
        if kind in typed and number.isdecimal() and len(number) < 4 and int(number) < _MOST_COLUMNS:
            typed[kind][int(number)] = text
    return typed


def _without_twice(layers: list[str], name: str) -> list[str]:
    if name in layers:
        raise CannotEdit(f"{quoted(name)} is in this row already, and can act only once.")
    return layers
