"""The design of a function: its drawing, and the grid of its votes and tags."""

from collections.abc import Iterator

from silforge.analysis.results.study import Result
from silforge.methods.printing import figure
from silforge.report.drawings.function import function_drawing
from silforge.report.wording.numbers import percent_text
from silforge.report.wording.reasons import is_undesigned
from silforge.report.wording.sharing import STAGE_NAMES
from silforge.workbench.cells import cell_text, items_at, names_in, value_at
from silforge.workbench.pages.blocks import button, keyed_grid, said
from silforge.workbench.pages.builder import Computed, PageBuilder
from silforge.workbench.pages.columns import Json, plain_column
from silforge.workbench.rows.design import (
    OF_THE_TAG,
    OF_THE_VOTE,
    DesignRow,
    causes_near,
    chains_of,
    design_rows,
    home_of,
    is_stand_in,
    stage_of,
)

_USUAL = ("device", "lambda_du", "lambda_dd", "mttr", "proof_test", "pfd")
_MOST_ROWS = 200
_LABELS = {"pfd": "Or its PFD"}
_HELP = {
    "vote": "How many of how many channels must work, such as 2oo3. A row appears for each channel.",
    "beta": "The share of failures that strike all channels of the vote, such as 5%.",
    "tag": "Its tag, such as PT-101A. A known tag is shared, and counted once. Write a chain as SOV-1 + XV-1.",
    "device": "Its make or type, if you wish. The rates in this row then hold for every tag of that device.",
    "pfd": "In place of rates and a test interval: its PFD, as from a certificate.",
    "fails": "If this tag's failure causes the demand, as with the transmitter of a control loop, name that cause.",
}


def diagram(sheet: PageBuilder, name: str) -> Json:
    """The drawing, on whose parts a click leads to their rows. Before there is a design, its three stages."""
    result = sheet.result
    is_drawn = (
        result and name in result.functions and result.study.needs(name) and "needs" in sheet.ids("functions", name)
    )
    stages = [{"label": label, "row": ["", stage]} for stage, label in STAGE_NAMES.items()]
    svg = function_drawing(result, name) if result and is_drawn else ""
    return {
        "type": "diagram",
        "key": name,
        "svg": svg,
        "stages": stages,
        "grid": f"design:functions:{name}",
        "width": "most",
    }


class DesignGrid:
    """A row for each tag of one function."""

    def __init__(self, sheet: PageBuilder, name: str) -> None:
        self.sheet, self.name = sheet, name
        self.rows = list(design_rows(sheet.data, name))[:_MOST_ROWS]
        self.causes = causes_near(sheet.data, sheet.usage, name)
        tags = [("subsystems", row.tag) for row in self.rows]
        devices = [
            ("devices", device) for tag in tags if isinstance(device := value_at(sheet.data, (*tag, "device")), str)
        ]
        items = [*tags, *devices, *(("subsystems", row.part) for row in self.rows)]
        spare = [key for key in (*OF_THE_TAG, *OF_THE_VOTE[1:]) if key not in _USUAL]
        used, self.switch = sheet.spare_columns("design", spare, items)
        is_all = len(used) == len(spare)
        self.spare = [key for key in used if is_all or key not in ("name", "source")]
        self.results = [
            Computed("PFD", "The PFD of this tag alone.", lambda result, tag: figure(_pfd(result, tag))),
            Computed("Share", "Its share of the function's PFD.", self._share),
        ]

        found = sheet.result.functions.get(name) if sheet.result else None
        if sheet.result and found and not is_undesigned(found) and name not in sheet.result.verification.functions:
            self.results.pop()  # only hardware has shares of its tags; the drawing has those of the parts

    def _share(self, result: Result, tag: str) -> str:
        share = result.verification.functions[self.name].tags[tag].share
        return "" if share is None else percent_text(share)

    def block(self) -> Json:
        """The grid."""
        columns, path = list(self._columns()), ("functions", self.name)
        found = [([*row[:2]], self._cells(row)) for row in self.rows]
        for stage, label in () if self.rows else STAGE_NAMES.items():
            found.append(
                (
                    ["", stage],
                    {"label:Part": said(label), "vote": said("", default="1oo1"), "tag": said("", default="+ Tag")},
                )
            )
        rows = [
            {
                "key": key,
                "cells": [cells.get(each["key"], said("")) for each in columns],
                "look": "begins" * bool(cells["label:Part"]["text"]),
            }
            for key, cells in found
        ]
        adds = [
            button(f"+ {label}", {"edits": [{"action": "stage", "path": path, "text": stage}]})
            for stage, label in STAGE_NAMES.items()
        ]
        help = "Pick each vote, name the tags, and give their rates and tests. The first channel's figures go to all."
        controls = (adds if self.rows else []) + self.switch
        return keyed_grid(
            "design", path, "Design", help, columns, rows=rows, noun="tag", fixed=True, controls=controls, look="sheet"
        )

    def _columns(self) -> Iterator[Json]:
        def field(key: str) -> Json:
            column = self.sheet.column(("subsystems", 0), (key,))
            return column | {
                "label": _LABELS.get(key, column["label"]),
                "help": _HELP.get(key, column["help"]),
                "default": "",
            }

        yield plain_column("label", "Part", "")
        yield field("vote") | {"look": "word short"}
        yield field("beta") | {"look": "number short"}
        yield plain_column("id", "Tag", _HELP["tag"], "word parted", key="tag", list="tags", new="tag")
        yield field("device") | {"new": "device"}
        yield from map(field, _USUAL[1:])
        yield plain_column(
            "field",
            "Its failure is the cause",
            _HELP["fails"],
            "clipped parted",
            key="fails",
            choices=list(self.causes),
            closed=True,
        )
        yield from (each.column for each in self.results)
        yield from map(field, self.spare)

    def _cells(self, row: DesignRow) -> dict[str, Json]:
        sheet, tag = self.sheet, row.tag
        cells = {each.column["key"]: sheet.computed(each, tag) for each in self.results} | self._of_the_part(row)
        where = sheet.usage.where(tag, but=self.name)
        is_unnamed = is_stand_in(self.name, tag)
        cells["tag"] = sheet.cell(
            sheet.part_path(tag), "" if is_unnamed else tag, default="+ Tag", note=where and f"also in {where}"
        )
        cells["tag"] |= {"look": "chained"} if row.place else {}
        if tag not in sheet.usage.subsystems or chains_of(sheet.usage.parts[tag]):
            locked = {"text": "", "locked": f"{tag} has parts of its own. Change them under Equipment, or on its page."}
            return cells | dict.fromkeys(("device", "fails", *OF_THE_TAG), locked)
        device = items_at(sheet.data, ("devices", str(value_at(sheet.data, ("subsystems", tag, "device")))))
        for key in (key for key in (*_USUAL, *self.spare) if key not in OF_THE_VOTE):
            path = home_of(sheet.own, tag, key)
            cells[key] = sheet.cell(
                path, default=cell_text(device.get(key), path) if key not in ("name", "source") else ""
            )
        failing = [
            title
            for title, paths in self.causes.items()
            if any(tag in names_in(value_at(sheet.data, (*p, "fails"))) for p in paths)
        ]
        named = "; ".join(failing)
        return cells | {"fails": said(named, help=named and f"Its failure is the cause: {named}.")}

    def _of_the_part(self, row: DesignRow) -> dict[str, Json]:
        sheet, path = self.sheet, ("subsystems", row.part)
        if row.channel or row.place:
            locked = {"text": "", "locked": "This belongs to the vote, and stands in its first row.", "look": "void"}
            return {"label:Part": said("")} | dict.fromkeys(("vote", *OF_THE_VOTE), locked)
        cells = {key: sheet.cell((*path, key)) for key in OF_THE_VOTE} | {
            "vote": sheet.cell((*path, "vote"), default="1oo1")
        }
        label = STAGE_NAMES.get(stage_of(sheet.data, row.part) or "", "Part")
        where = sheet.usage.where(row.part, but=self.name) if row.part != row.tag else ""
        first = said(label) if row.part == row.tag else sheet.cell(path, label, note=where and f"also in {where}")
        return cells | {"label:Part": first}


def _pfd(result: Result, name: str) -> float | None:
    return result.subsystems[name].pfd if name in result.subsystems else result.functions[name].achieved.pfd
