"""What holds for the whole study: its cover, criteria, risk tables, options, economics and settings."""

import itertools
from collections.abc import Callable, Iterator

from silforge.formats.yaml.reader import read_yaml
from silforge.formats.yaml.writer import write_value
from silforge.study.errors import dotted
from silforge.study.fields import Item
from silforge.study.risk_tables.rows import built_in_files
from silforge.study.sections.hardware import CHANNEL_KEYS
from silforge.workbench.cells import cell_text, fields_at, value_at
from silforge.workbench.pages.blocks import button, remark, toolbar
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json, plain_column
from silforge.workbench.places import label_of, place_words
from silforge.workbench.writing import unused

TITLE_KEYS = ("title", "revision", "authors", "description", "source", "notes", "include")
_MOST_OFFERED = 400
_CHANGEABLE = ("pfd", "channel_pfd", "vote", "beta", "device", "frequency", "fails", *CHANNEL_KEYS)
_LIMITS = {"people": "Limits for people", "restitution": "Limits from restitution time"}


def study(sheet: PageBuilder) -> Iterator[Json]:
    """One of its sections."""
    section = next(iter(sheet.selection.focus), None)
    wanted = "title" if section in (*TITLE_KEYS, "document") else "text" if sheet.draft.document is None else section
    sections = sheet.sections("study", {key: label for key, (label, _) in _SECTIONS.items()}, wanted)
    yield toolbar("study", sections)
    yield from _SECTIONS[sections["chosen"]][1](sheet)


def _title(sheet: PageBuilder) -> Iterator[Json]:
    yield sheet.form((), "Study", TITLE_KEYS)
    yield sheet.form(
        ("document",), "Cover of its documents", [key for key in fields_at(("document",)) if key != "revisions"]
    )
    yield sheet.grid(("document", "revisions"), "Revisions", "revision", list(fields_at(("document", "revisions", 0))))


def _criteria(sheet: PageBuilder) -> Iterator[Json]:
    for name in sheet.ids("criteria"):
        path = ("criteria", name)
        empty = "Name each severity and its TMEL, such as Fatality and 1e-5."
        grid = sheet.grid(
            (*path, "segments"), f"Severities: {name}", "severity", ("tolerable", "description"), empty=empty
        )
        absent = [
            key for key in _LIMITS if key not in sheet.ids(*path) and f"open:{name}:{key}" not in sheet.selection.picks
        ]
        offers = [button(f"+ {_LIMITS[key]}", {"pick": {f"open:{name}:{key}": "yes"}}) for key in absent]
        yield grid | {"controls": offers + grid["controls"]}
        for key in (key for key in _LIMITS if key not in absent):
            fields = [each for each in fields_at((*path, key)) if each not in Item.model_fields] + ["source"]
            yield sheet.form((*path, key), f"{_LIMITS[key]}: {name}", fields)
    grid = sheet.grid(
        ("criteria",),
        "Kinds of harm",
        "harm",
        ("kind", "rule", "applies_to"),
        others=[key for key in fields_at(("criteria", 0)) if key not in ("segments", *_LIMITS)],
    )
    yield grid | {"help": "Such as safety, environment or asset. Each has severities of its own."}


def _tables(sheet: PageBuilder) -> Iterator[Json]:
    copies = []
    for name, file in built_in_files().items():
        data = read_yaml(file.read_text("utf-8"), name).data
        if "criteria" not in data:
            path = ("tables", unused(f"our {name}", sheet.ids("tables"), numbered=False))
            edit = {"action": "set", "path": path, "text": write_value(data["tables"][name] | {"name": path[1]})}
            copies.append(button(data["tables"][name].get("name", name), {"edits": [edit]}, look="plain"))
    empty = "Your company's own risk graphs and matrices. Type a name, or start from a copy of a built-in one."
    others = [key for key in fields_at(("tables", 0)) if key not in ("parameters", "cells", "calibration")]
    yield sheet.grid(
        ("tables",), "Risk graphs and matrices", "table", ("name", "kind", "source"), others=others, empty=empty
    )
    yield toolbar("copies", remark("Start from a copy of"), *copies)
    if tables := sheet.ids("tables"):
        picker = sheet.pick(
            "table", "Table", {name: name for name in tables}, sheet.focused_in(("tables",)), tables[-1]
        )
        yield toolbar("table", picker)
        yield from _table(sheet, ("tables", picker["chosen"]))


def _table(sheet: PageBuilder, path: tuple[str, ...]) -> Iterator[Json]:
    others = [key for key in fields_at((*path, "parameters", 0)) if key != "classes"]
    empty = "Name each parameter, such as severity and likelihood."
    yield sheet.grid(
        (*path, "parameters"), "Parameters", "parameter", ("description", "unit"), others=others, empty=empty
    )
    classes = {name: sheet.ids(*path, "parameters", name, "classes") for name in sheet.ids(*path, "parameters")}
    for name in classes:
        place = (*path, "parameters", name, "classes")
        yield sheet.grid(
            place, f"Classes of {name}", "class", ("description", "min", "max"), empty="List them worst first."
        )
    if classes:
        *leading, last = classes
        rows = map(", ".join, itertools.product(*(classes[name] for name in leading or [last])))
        first = plain_column(
            "id",
            ", ".join(leading or [last]),
            "Its classes, with commas.",
            choices=list(itertools.islice(rows, _MOST_OFFERED)),
        )
        label = f"Levels for {last}: {', '.join(classes[last])}" if leading else "Level"
        second = plain_column(
            "field", label, "One level for the whole row, or one for each class, such as 3, 2, 1.", "list"
        )
        yield sheet.pairs(
            (*path, "cells"), "Levels", "Give a row for each path, or calibrate the table below.", first, second
        )
    yield sheet.form(
        (*path, "calibration"), "Calibration", ("criteria", "tolerable", "aversion", "tolerated", "source")
    )


def _options(sheet: PageBuilder) -> Iterator[Json]:
    empty = "Name something that could be bought, with its cost. Then say below what it changes."
    others = [key for key in fields_at(("options", 0)) if key not in ("set", "add")]
    yield sheet.grid(("options",), "Options", "option", ("name", "capital", "yearly_cost"), others=others, empty=empty)
    if not (options := sheet.ids("options")):
        return
    picker = sheet.pick(
        "option", "Option", {key: sheet.title("options", key) for key in options}, sheet.focused_in(("options",))
    )
    path = ("options", picker["chosen"])
    yield toolbar("option", picker)
    places = list(itertools.islice(_changeable(sheet), _MOST_OFFERED))
    first = plain_column("id", "What changes", "A tag and its field, such as XV-1.proof_test.", choices=places)
    yield sheet.pairs(
        (*path, "set"),
        "What it changes",
        "Choose a figure from the list, and give its new value.",
        first,
        plain_column("field", "Becomes", "The new value.", "list"),
    ) | {"width": "half"}
    causes = itertools.islice(_causes(sheet), _MOST_OFFERED)
    lists = [[dotted((*cause, "layers")), f"one more IPL for {place_words(sheet.data, cause)}"] for cause in causes]
    first = plain_column(
        "id", "What is added", "Choose a cause, or type subsystems.PSV-2 for a new IPL.", choices=lists
    )
    second = plain_column(
        "field", "With", "Its keys, such as pfd: 0.01; or the name of the IPL that the cause gains.", "list"
    )
    help = "Choose a cause from the list, and name the IPL that it gains. A new IPL gets a row for its PFD."
    yield sheet.pairs((*path, "add"), "What it adds", help, first, second) | {"width": "half"}
    if not sheet.draft.problems:
        yield {"type": "job", "key": "options:", "title": "Are they worth it?", "version": sheet.draft.version}


def _causes(sheet: PageBuilder) -> Iterator[tuple[str, ...]]:
    for hazard in sheet.ids("hazards"):
        yield from (("hazards", hazard, "causes", cause) for cause in sheet.ids("hazards", hazard, "causes"))


def _changeable(sheet: PageBuilder) -> Iterator[list[str]]:
    """The figures that an option is likely to change, each with its present value."""
    items = ((section, name) for section in ("subsystems", "devices", "functions") for name in sheet.ids(section))
    for item in itertools.chain(items, _causes(sheet)):
        for path in ((*item, key) for key in sheet.ids(*item) if key in _CHANGEABLE):
            now = cell_text(value_at(sheet.data, path), path)
            yield [dotted(path[item[0] == "subsystems" :]), f"{label_of(path[-1])}, now {now}"]


def _typical(sheet: PageBuilder) -> Iterator[Json]:
    empty = "Your company's own typical figures, which take the place of the built-in ones."
    usual = ("name", "kind", "frequency", "pfd", "conditions", "source")
    yield sheet.grid(("typical",), "Typical figures", "figure", usual, empty=empty)


def _economics(sheet: PageBuilder) -> Iterator[Json]:
    keys = [key for key in fields_at(("economics",)) if key not in Item.model_fields]
    yield sheet.form(
        ("economics",), "Economics", [*keys, "source"], "What turns risk into money, to weigh the options."
    )


def _settings(sheet: PageBuilder) -> Iterator[Json]:
    yield sheet.form(("settings",), "Settings", help="Choices of method. A grey value is the default.")


def _specification(sheet: PageBuilder) -> Iterator[Json]:
    yield sheet.form(("srs",), "Specification", help="Text for every SIF that gives none of its own.")


def _text(_: PageBuilder) -> Iterator[Json]:
    yield {"type": "text", "key": "text"}


_SECTIONS: dict[str, tuple[str, Callable[[PageBuilder], Iterator[Json]]]] = {
    "title": ("Title and cover", _title),
    "criteria": ("Criteria", _criteria),
    "tables": ("Risk tables", _tables),
    "typical": ("Typical figures", _typical),
    "options": ("Options", _options),
    "economics": ("Economics", _economics),
    "settings": ("Settings", _settings),
    "srs": ("Specification", _specification),
    "text": ("Text", _text),
}
