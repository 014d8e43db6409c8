"""The worksheet: a row for each cause, with all of its scenario, and each hazard's answer beneath its rows."""

from collections.abc import Iterator
from typing import Any

from silforge.analysis.results.study import CauseResult, total
from silforge.methods.printing import figure
from silforge.study.errors import KeyPath
from silforge.study.sections.model import Cause
from silforge.workbench.cells import cell_text, items_at, keys_in, names_in, title_of, value_at
from silforge.workbench.pages import mitigation
from silforge.workbench.pages.answers import hazard_answer
from silforge.workbench.pages.blocks import GAP, button, go, keyed_grid, new_action, said, table_of, toolbar
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json, plain_column
from silforge.workbench.pages.equipment import human_task
from silforge.workbench.pages.hazard_order import HazardOrder
from silforge.workbench.rows.layers import LEAST_COLUMNS, in_columns, split_layers, takes_pfd
from silforge.workbench.rows.scenarios import ends_in
from silforge.workbench.rows.severities import FIRST_DIMENSION, severities, tolerable_path
from silforge.workbench.typical import is_copied
from silforge.workbench.writing import is_id

_USUAL_MODIFIERS = ("ignition", "occupancy")
_IN_THE_SHEET = ("name", "frequency", "layers", "enabling", "modifiers")
_MOST_ASKED = 12
_CONDITIONS = {
    "modifiers": ("+ Modifier", "Add a conditional modifier", "Its name, such as Fatal injury or Wind"),
    "enabling": ("+ Enabling condition", "Add an enabling condition", "Its name, such as Start-up or Time at risk"),
}
_HELP = {
    "hazard": "The hazardous event. A new name adds a hazard. Leave it empty for another cause of the one above.",
    "severity": "How bad the consequence is, such as Fatality. A new name adds a severity.",
    "tolerable": "The tolerable frequency of that severity, such as 1e-5. It holds wherever the severity is used.",
    "cause": "The initiating event. One that other hazards have brings its frequency along.",
    "frequency": "How often the cause occurs, such as 0.1, 1/10 or 1 in 10 years. Alt-Down lists typical figures.",
    "ipl": "An independent protection layer. A new name adds one; a known one is the same layer, counted once.",
    "pfd": "The IPL's chance of failing on demand, such as 0.1, 1/100 or RRF 100. It holds wherever it is used. "
    "Alt-Down lists typical figures.",
    "sif": "The safety instrumented function. A new name adds one, and asks for its target. Ctrl-Enter opens its page.",
}


def worksheet(sheet: PageBuilder) -> Iterator[Json]:
    """All hazards; or one, with its mitigation and its details."""
    picks = sheet.selection.picks
    step, name = picks.pop("do", ""), picks.pop("name", "").strip()
    views = sheet.sections("view", {"all": "All hazards", "one": "One hazard, in full"}, _view_for(sheet))
    order = HazardOrder(sheet, step, alone=views["chosen"] == "one")
    dimensions = {key: sheet.called("criteria", key) for key in sheet.ids("criteria") or [FIRST_DIMENSION]}
    harm = sheet.pick("dimension", "Harm", dimensions, sheet.focused_in(("hazards", order.current, "consequences")))
    grid = _Worksheet(sheet, order, harm["chosen"])
    cursor = grid.take(step, name)
    yield toolbar("worksheet", views, harm if len(dimensions) > 1 else None, GAP, *order.controls())
    yield grid.block() | {"cursor": cursor}
    if order.alone and order.current:
        yield from mitigation.blocks(sheet, order.current, harm["chosen"])
        yield from _details(sheet, order.current)


def _view_for(sheet: PageBuilder) -> str | None:
    """What has no cell in the sheet is on the page of its hazard."""
    focus = sheet.selection.focus
    if focus[:1] != ("hazards",) or len(focus) < 3:
        return None
    if focus[2] == "consequences":
        return "one" if ends_in(items_at(sheet.data, focus[:4])) is None else None
    in_sheet = focus[4:5] in ((), *zip(_IN_THE_SHEET)) and "dimensions" not in focus[6:7]
    return None if focus[2] in _IN_THE_SHEET or (focus[2] == "causes" and in_sheet) else "one"


class _Worksheet:
    def __init__(self, sheet: PageBuilder, order: HazardOrder, dimension: str) -> None:
        self.sheet, self.order, self.dimension = sheet, order, dimension
        self.causes = {hazard: items_at(sheet.data, ("hazards", hazard, "causes")) for hazard in order.shown}
        self.slots, self.sifs = dict[str, list[list[str]]](), dict[str, list[list[str]]]()
        for hazard, causes in self.causes.items():
            layers = [split_layers(cause, sheet.usage.functions) for cause in causes.values()]
            self.slots[hazard] = in_columns([ipls for ipls, _ in layers], sheet.selection.slots.get(hazard, ()))
            self.sifs[hazard] = [sifs for _, sifs in layers]
        self.conditions = {kind: self._conditions(kind) for kind in ("enabling", "modifiers")}
        self.counts = {"ipl": self._count("ipl", self.slots, LEAST_COLUMNS), "sif": self._count("sif", self.sifs, 1)}

    def _count(self, kind: str, rows: dict[str, list[list[str]]], least: int) -> int:
        used = (max((n + 1 for n, name in enumerate(row) if name), default=0) for each in rows.values() for row in each)
        return max(least, min(self.sheet.selection.number(f"{kind}s"), _MOST_ASKED), *used)

    def _conditions(self, kind: str) -> list[str]:
        """Those that were added on the page keep their order. Until a study has others, the usual two are offered."""
        given = (keys_in(keys_in(cause).get(kind)) for causes in self.causes.values() for cause in causes.values())
        used = {name: None for each in given for name in each}
        spelt = {name.casefold(): name for name in used}
        usual = _USUAL_MODIFIERS if kind == "modifiers" and spelt.keys() <= {*_USUAL_MODIFIERS} else ()
        return list(
            dict.fromkeys([*self.sheet.selection.listed(kind), *(spelt.get(name, name) for name in usual), *used])
        )

    def take(self, step: str, name: str) -> Json | None:
        """Do what a button has asked for, and say where the cursor then belongs. It never goes to make a new cause."""
        picks, hazard = self.sheet.selection.picks, self.order.current
        causes = list(self.causes.get(hazard, ()))
        row = [hazard, picks["cause"] if picks.get("cause") in causes else next(iter(causes), "")] if hazard else []
        if step in self.counts:
            self.counts[step] += 1
            picks[f"{step}s"] = str(self.counts[step])
            return {"row": row, "column": f"{step}:{self.counts[step] - 1}"}
        if step in self.conditions and is_id(name):
            name = next((each for each in self.conditions[step] if each.casefold() == name.casefold()), name)
            self.conditions[step] = list(dict.fromkeys([*self.conditions[step], name]))
            picks[step] = "\n".join(self.conditions[step])
            return {"row": row, "column": f"{step}:{name}"}
        if step == "cause":
            picks["open"] = hazard
            return {"row": row if row[1:] == [""] and not self._has_frequency(hazard) else row[:1], "column": "cause"}
        if step == "hazard":
            picks["open"] = hazard
            return {"row": row[:1], "column": "hazard"}
        return {"row": [hazard, next(iter(causes), "")], "quietly": True} if step or self.order.is_anew else None

    def _has_frequency(self, hazard: str) -> bool:
        return "frequency" in items_at(self.sheet.data, ("hazards", hazard))

    def block(self) -> Json:
        columns = list(self._columns())
        rows = [row for hazard in self.order.shown for row in self._rows(hazard, columns)]
        if not rows or not rows[-1].get("blank"):
            rows.append(self._blank(self.order.shown[-1] if self.order.shown else "", columns))
        asks = [
            button(
                label,
                {
                    "ask": {
                        "title": title,
                        "fields": [{"key": "name", "label": like, "needed": True}],
                        "pick": {"do": kind},
                    }
                },
            )
            for kind, (label, title, like) in _CONDITIONS.items()
        ]
        controls = [
            button("+ Hazard", {"pick": {"do": "hazard"}}, "Add a hazard below this one"),
            button("+ Cause", {"pick": {"do": "cause"}}, "Add a cause to this hazard (Insert)", insert=True),
            *asks,
            button("+ IPL", {"pick": {"do": "ipl"}}, "Add a column for one more IPL"),
            button("+ SIF", {"pick": {"do": "sif"}}, "Add a column for one more SIF"),
            button("+ Action", new_action({"pick": "hazard"}), "Record an action on this hazard"),
        ]
        help = (
            ""
            if self.sheet.usage.hazards
            else "Type a scenario across the row, with Tab between cells and Enter at the end. Or paste from Excel."
        )
        return keyed_grid("scenarios", ("hazards", self.dimension), "Worksheet", help, columns, rows=rows) | {
            "key": "worksheet",
            "noun": "row",
            "look": "sheet" if self.order.alone else "sheet filling",
            "controls": controls,
        }

    def _columns(self) -> Iterator[Json]:
        def column(key: str, label: str, look: str = "word", **more: Any) -> Json:
            kind = key.partition(":")[0]
            return plain_column("id" if kind in ("hazard", "cause") else "field", label, _HELP.get(kind, ""), look) | {
                "key": key,
                **more,
            }

        limits = severities(self.sheet.data, self.dimension)
        offered = [
            [key, f"TMEL {tmel}" if isinstance(tmel := keys_in(each).get("tolerable"), str) else ""]
            for key, each in limits.items()
        ]
        yield column("hazard", "Hazard", "name", list="hazards")
        yield column("severity", "Severity", "wrapped", choices=offered, new="severity")
        yield column("tolerable", "TMEL", "number", unit="/yr", also=["Tolerable"])
        yield column("cause", "Cause", "name parted", list="causes", new="cause", also=["Initiating event"])
        yield column("frequency", "Frequency", "number", unit="/yr", list="frequencies", also=["/yr"])
        for kind, names in self.conditions.items():
            what = "A conditional modifier" if kind == "modifiers" else "An enabling condition"
            for name in names:
                help = f"{what}: the probability of {name}, such as 0.1. Leave it empty where it plays no part."
                yield column(f"{kind}:{name}", name[0].upper() + name[1:].replace("_", " "), "number", help=help)
        for n in range(self.counts["ipl"]):
            yield column(f"ipl:{n}", f"IPL {n + 1}", "word parted", list="layers", new="IPL")
            yield column(f"pfd:{n}", "PFD", "number short", list="pfds")
        for n in range(self.counts["sif"]):
            yield column(f"sif:{n}", f"SIF {n + 1}" if n else "SIF", "word parted", list="functions", new="SIF")
        yield plain_column("result", "Without SIF", "With the IPLs and modifiers alone.", "number parted", unit="/yr")
        yield plain_column(
            "result", "As designed", "With the SIF as designed, and all that is shared.", "number", unit="/yr"
        )

    def _blank(self, hazard: str, columns: list[Json]) -> Json:
        hints = {"hazard": "+ Hazard", "cause": "+ Cause"}
        cells = [{"text": "", "default": hints.get(column["key"], "")} for column in columns]
        return {"key": [hazard] if hazard else [], "blank": True, "cells": cells, "picks": {"hazard": hazard}}

    def _rows(self, hazard: str, columns: list[Json]) -> list[Json]:
        rows = []
        for number, cause in enumerate(self.causes[hazard] or [""]):
            cells = self._of_hazard(hazard, is_first=not number) | self._of_cause(hazard, cause, number)
            row = [cells.get(column["key"], {"text": ""}) for column in columns]
            rows.append({"key": [hazard, cause], "cells": row, "picks": {"hazard": hazard, "cause": cause}})
        if self.sheet.selection.picks.get("open") == hazard and hazard != self.order.shown[-1]:
            rows.append(self._blank(hazard, columns))
        figures = [self._figures(hazard, cause) for cause in self.causes[hazard] or [""]]
        sums = [said("" if (value := total(each)) is None else figure(value)) for each in zip(*figures, strict=True)]
        rows[-1]["footer"] = {
            "parts": hazard_answer(self.sheet, hazard, self.order.alone),
            "label": "Sum",
            "cells": sums,
        }
        return rows

    def _of_hazard(self, hazard: str, *, is_first: bool) -> dict[str, Json]:
        sheet, path = self.sheet, ("hazards", hazard)
        if not is_first:
            return {"hazard": {"text": "", "help": "Type another hazard's name here to move this cause to it."}}
        cells = {"hazard": sheet.cell(path, sheet.called(*path), command=go(*path, view="one"), list="")}
        place = (*path, "consequences", self.dimension)
        if (severity := ends_in(items_at(sheet.data, place))) is None:
            locked = "Mitigation decides the severity. Ctrl-Enter shows how."
            return cells | {
                "severity": {"text": "by mitigation", "locked": locked, "command": go(*place)},
                "tolerable": {"text": "", "locked": locked},
            }
        others = {
            key: items_at(sheet.data, (*place[:3], key)) for key in sheet.ids(*place[:3]) if key != self.dimension
        }
        elsewhere = ", ".join(f"{key}: {ends_in(rules) or 'by mitigation'}" for key, rules in others.items())
        cells["severity"] = sheet.cell(place, severity, note=elsewhere, default=elsewhere)
        if severity:
            cells["tolerable"] = self._yearly(tolerable_path(self.dimension, severity))
            known = sheet.result.study.criteria.get(self.dimension) if sheet.result else None
            if known and (limit := known.tolerable(severity)).value:
                cells["tolerable"]["default"] = figure(limit.value) + "/operation" * limit.per_operation
        return cells

    def _yearly(self, path: KeyPath) -> Json:
        return self.sheet.cell(path, cell_text(value_at(self.sheet.data, path), path).removesuffix("/yr"))

    def _of_cause(self, hazard: str, cause: str, number: int) -> dict[str, Json]:
        sheet, path = self.sheet, ("hazards", hazard, "causes", cause)
        labels = ("result:Without SIF", "result:As designed")
        cells = {
            key: said("" if value is None else figure(value))
            for key, value in zip(labels, self._figures(hazard, cause), strict=True)
        }
        if not cause:
            hint = "any" if self._has_frequency(hazard) else "+ Cause"
            return cells | {
                "cause": {"text": "", "default": hint},
                "frequency": self._yearly(("hazards", hazard, "frequency")),
            }
        given, found = items_at(sheet.data, path), self._result(hazard, cause)
        chances = {name: f"{name} ({chance})" for name, chance in keys_in(given.get("fails")).items()}
        fails = ", ".join(chances.get(name, name) for name in names_in(given.get("fails")))
        cells["cause"] = sheet.cell(path, sheet.called(*path), note=fails and f"fails {fails}")
        cells["frequency"] = self._yearly((*path, "frequency")) | _origin(given)
        if "count" in given:
            cells["frequency"]["note"] = f"× {given['count']}"
        if "human" in given:
            locked = "This follows from its human task, on the page of its hazard."
            cells["frequency"] |= {"default": figure(found.frequency) if found else "", "locked": locked}
        for kind in self.conditions:
            for name in keys_in(given.get(kind)):
                scope = ", ".join(names_in(value_at(given, (kind, name, "dimensions"))))
                place = (*path, kind, name, *["probability"] * (kind == "modifiers"))
                cells[f"{kind}:{name}"] = sheet.cell(place, note=scope and f"{scope} only")
        return cells | self._layers(path, number, found)

    def _layers(self, path: tuple[str, ...], number: int, found: CauseResult | None) -> dict[str, Json]:
        sheet, hazard, cells = self.sheet, path[1], {}
        layers = names_in(value_at(sheet.data, (*path, "layers")))
        for kind, names in (("ipl", self.slots[hazard][number]), ("sif", self.sifs[hazard][number])):
            for n, name in ((n, name) for n, name in enumerate(names) if name):
                item, where = sheet.part_path(name), sheet.usage.where(name, but=hazard)
                help = f"{sheet.title(*item)}. " + (f"Also used in {where}." if where else "Used only in this hazard.")
                note = _layer_note(name, items_at(sheet.data, item))
                cells[f"{kind}:{n}"] = sheet.cell(
                    (*path, "layers", layers.index(name)), name, help=help, note=note, command=go(*item)
                )
                if kind == "ipl" and takes_pfd(sheet.usage.parts.get(name)):
                    cells[f"pfd:{n}"] = sheet.cell((*item, "pfd"), help=f"{_HELP['pfd']} {help}", default="?")
                    cells[f"pfd:{n}"] |= _origin(sheet.usage.parts.get(name))
                elif kind == "ipl":
                    chance = found.layers.get(name) if found else None
                    cells[f"pfd:{n}"] = {
                        "text": figure(chance),
                        "locked": f"This is worked out from the data of {name}.",
                    }
        return cells

    def _result(self, hazard: str, cause: str) -> CauseResult | None:
        found = self.sheet.result.hazards.get(hazard) if self.sheet.result else None
        return found.causes.get(cause) if found else None

    def _figures(self, hazard: str, cause: str) -> tuple[float | None, float | None]:
        """Without the SIFs, and as designed; with the modifiers of the dimension that is shown."""
        if not cause:
            whole = self.sheet.result.hazards.get(hazard) if self.sheet.result else None
            return (whole.frequency, whole.frequency) if whole else (None, None)
        if (found := self._result(hazard, cause)) is None:
            return None, None
        own = found.dimensions.get(self.dimension)
        factor = own / found.modifiers if own is not None and found.modifiers else 1.0
        return found.intermediate and found.intermediate * factor, found.mitigated and found.mitigated * factor


def _layer_note(key: str, given: dict[str, Any]) -> str:
    """An id with underscores, such as an imported one, has the name that people know beneath it."""
    name = title_of(key, given) if "_" in key and "name" in given else ""
    return ", ".join(filter(None, [name, "planned" * (given.get("status") == "planned")]))


def _origin(item: Any) -> Json:
    """A typical figure says so, and gives its conditions and its source in the status bar."""
    return {"note": "typical", "help": f"{item['notes']} {item.get('source', '')}"} if is_copied(item) else {}


def _details(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    path = ("hazards", hazard, "causes")
    if sheet.ids(*path):
        others = [key for key in Cause.model_fields if key not in ("frequency", "modifiers", "enabling", "human")]
        grid = sheet.grid(
            path, "More about the causes", "cause", ("kind", "fails", "layers", "source", "notes"), others=others
        )
        yield grid | {
            "add": None,
            "help": "IPLs and SIFs are listed in the order in which they act, which sets the demand on a SIF.",
        }
    for cause in (cause for cause in sheet.ids(*path) if {"human", "opportunities"} & {*sheet.ids(*path, cause)}):
        yield human_task(sheet, (*path, cause, "human"), f"The error that is the cause {sheet.called(*path, cause)}.")
    pairs = [(cause, name) for cause in sheet.ids(*path) for name in sheet.ids(*path, cause, "modifiers")]
    if pairs:
        keys, help = ("dimensions", "source"), "A modifier counts for every kind of harm, unless some are named."
        columns = [plain_column("label", "Cause", ""), plain_column("label", "Modifier", "")]
        rows = (
            [
                said(sheet.called(*path, cause)),
                said(name),
                *(sheet.cell((*path, cause, "modifiers", name, key)) for key in keys),
            ]
            for cause, name in pairs
        )
        yield table_of(
            "scopes",
            "Modifiers",
            help,
            columns + [sheet.column((*path, 0, "modifiers", 0), (key,)) for key in keys],
            rows,
        )
    yield sheet.form(path[:2], "More about the hazard", ("description", "reference", "source", "notes", "operations"))
