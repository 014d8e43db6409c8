"""The equipment: IPLs and tags, their failure data and votes, devices, and what can fail together."""

from collections.abc import Callable, Iterator
from typing import Any

from silforge.analysis.results.study import Result
from silforge.methods import spar_h
from silforge.methods.printing import figure
from silforge.study.errors import KeyPath
from silforge.study.sections.hardware import HARDWARE_KEYS
from silforge.study.sections.model import Checklist, Subsystem
from silforge.workbench.cells import fields_at, value_at
from silforge.workbench.pages.blocks import form_of, go, note, said, table_of, toolbar
from silforge.workbench.pages.builder import Computed, PageBuilder
from silforge.workbench.pages.columns import Json, plain_column
from silforge.workbench.usage import all_needed

_FUNCTIONS_AT_ONCE, _PARTS_AT_ONCE = 20, 50
_CHANNEL = ("lambda_du", "lambda_dd", "lambda_s", "mttr", "proof_test", "type")
_OF_ONE_ITEM = ("human", "tree", "cost")
_PFD = Computed("PFD used", "Its PFD alone, by the formulas.", lambda result, name: figure(result.subsystems[name].pfd))


def equipment(sheet: PageBuilder) -> Iterator[Json]:
    """One of its sections."""
    sections = sheet.sections("equipment", {key: label for key, (label, _) in _SECTIONS.items()}, _section_for(sheet))
    yield toolbar("equipment", sections)
    yield from _SECTIONS[sections["chosen"]][1](sheet)


def _section_for(sheet: PageBuilder) -> str | None:
    section, _, key = (*map(str, sheet.selection.focus), "", "", "")[:3]
    if section != "subsystems":
        return section or None
    if key in HARDWARE_KEYS or (
        not key and {*sheet.ids(*map(str, sheet.selection.focus))} & {"of", "device", "lambda_du"}
    ):
        return "hardware"
    return "item" if key in _OF_ONE_ITEM else "subsystems"


def _used_in(sheet: PageBuilder) -> Computed:
    return Computed(
        "Used in", "The functions and hazards that count on it.", lambda _, name: sheet.usage.where(name), "prose"
    )


def _subsystems(sheet: PageBuilder) -> Iterator[Json]:
    yield sheet.grid(
        ("subsystems",),
        "IPLs and tags",
        "IPL or tag",
        ("name", "kind", "pfd", "source"),
        others=[key for key in Subsystem.model_fields if key not in (*HARDWARE_KEYS, *_OF_ONE_ITEM)],
        empty="Each IPL of the worksheet and each tag of a SIF appears here. You can also type or paste them here.",
        results=[_PFD, _used_in(sheet)],
    )


def _hardware(sheet: PageBuilder) -> Iterator[Json]:
    focused = sheet.focused_in(("subsystems",))

    def has_rates(name: str) -> bool:
        given = {*sheet.ids("subsystems", name)}
        return name == focused or not given & {"pfd", "human", "tree"} or bool(given & {*HARDWARE_KEYS})

    yield sheet.grid(
        ("subsystems",),
        "Failure data and votes",
        "tag or vote",
        ("device", *_CHANNEL[:2], *_CHANNEL[3:5], "vote", "of", "beta"),
        others=HARDWARE_KEYS,
        empty="Type a tag such as PT-101, with its failure rate and its proof-test interval.",
        results=[_PFD],
        key="hardware",
        only=has_rates,
    )


def _devices(sheet: PageBuilder) -> Iterator[Json]:
    empty = "Give the failure data of each make once, and name it as the device of its tags."
    others = [
        *(key for key in fields_at(("devices", 0)) if key != "record"),
        "record.failures",
        "record.hours",
        "record.source",
    ]
    yield sheet.grid(("devices",), "Devices", "device", ("name", *_CHANNEL, "source"), others=others, empty=empty)


def _item(sheet: PageBuilder) -> Iterator[Json]:
    """What too few items have for a grid: a human task, a fault tree, a cost."""
    names = {name: sheet.title("subsystems", name) for name in sheet.ids("subsystems")}
    if not names:
        yield note("There is no IPL or tag yet. Type one in the", "worksheet", go(page="worksheet"))
        return
    picker = sheet.pick("subsystem", "IPL or tag", names, sheet.focused_in(("subsystems",)))
    path = ("subsystems", picker["chosen"])
    yield toolbar("subsystem", picker)
    yield human_task(sheet, (*path, "human"), "In place of a PFD: an operator's task, rated by SPAR-H.")
    yield sheet.form((*path, "tree"), "Fault tree", help="In place of a PFD: an Open-PSA file beside the study.")
    yield sheet.form((*path, "cost"), "What a lower PFD costs", help="For least-cost apportionment.")


def human_task(sheet: PageBuilder, path: KeyPath, help: str) -> Json:
    """The factors of a task's diagnosis and action, each with its levels to choose from."""
    rows = [
        [
            said(f"{step.capitalize()}: {factor.replace('_', ' ')}"),
            sheet.cell(
                (*path, step, factor),
                choices=list(levels),
                closed=True,
                default="nominal" * (value_at(sheet.data, (*path, step)) is not None),
            ),
            said(", ".join(levels)),
        ]
        for step, factors in spar_h.MULTIPLIERS.items()
        for factor, levels in factors.items()
    ]
    more = [row["cells"] for row in sheet.form(path, "", ("after", "dependence"))["rows"]]
    return form_of(
        f"human:{path}", "Human task", f"{help} Give at least one factor of each step that it has.", rows + more
    )


def _matrix(sheet: PageBuilder) -> Iterator[Json]:
    """Which subsystems each function needs."""
    if not sheet.ids("subsystems") or not sheet.ids("functions"):
        yield note("This sets equipment against the functions that need it, once the study has both.")
        return
    parts, rows = sheet.window("matrix:rows", "Rows", sheet.ids("subsystems"), _PARTS_AT_ONCE, None)
    names, columns = sheet.window("matrix:columns", "Columns", sheet.ids("functions"), _FUNCTIONS_AT_ONCE, None)
    defined = {*sheet.ids("subsystems"), *sheet.ids("functions")}
    needed = {name: all_needed(value_at(sheet.data, ("functions", name, "needs")), defined) for name in names}

    def box(part: str, name: str) -> Json:
        listed = needed[name]
        if listed is None:
            logic = sheet.result.study.needs(name) if sheet.result else None
            text = "logic" if logic and part in logic.names() else ""
            return {"text": text, "locked": f"{name} has logic, not a plain list. Change that on its own page."}
        if part not in listed and name in sheet.usage.above(part):
            return {"text": "indirectly", "locked": f"{name} needs {part} through a vote or another function."}
        return {"path": ("functions", name, "needs"), "name": part, "text": "x" * (part in listed)}

    def row(part: str) -> list[Json]:
        return [{"text": sheet.title("subsystems", part)}, *(box(part, name) for name in names)]

    yield table_of(
        "matrix",
        "Which function needs what",
        "Tick with a click or the space bar. What has several ticks is counted once, exactly.",
        [plain_column("label", "Equipment", "", "prose")]
        + [plain_column("tick", name, f"What {sheet.title('functions', name)} needs.") for name in names],
        map(row, parts),
        controls=rows + columns,
    )


def _common_cause(sheet: PageBuilder) -> Iterator[Json]:
    """The groups, and the checklist that estimates a beta."""
    beta = Computed("β used", "As given, or from the checklist.", _beta)
    yield sheet.grid(
        ("common_cause",),
        "Common cause",
        "group",
        ("members", "beta", "basis", "name"),
        others=[key for key in fields_at(("common_cause", 0)) if key != "checklist"],
        empty="Can one cause, such as the same fluid, fail two layers together? Name the group, "
        "list its members, like BPCS, SIF1, and give a beta, like 2%.",
        results=[beta],
    )
    if groups := sheet.ids("common_cause")[:_FUNCTIONS_AT_ONCE]:
        answer: dict[str, Any] = {"choices": ["yes", "no"]}
        yield table_of(
            "checklist",
            "Checklist",
            "Where no beta is known, leave it empty and answer all ten questions.",
            [plain_column("label", "Question", "", "remark")]
            + [plain_column("field", name, "Answer yes or no.") | answer for name in groups],
            (
                [{"text": field.description}, *(sheet.cell(("common_cause", g, "checklist", key)) for g in groups)]
                for key, field in Checklist.model_fields.items()
            ),
        )


def _beta(result: Result, name: str) -> str:
    return f"{100 * result.common_cause[name].beta:.3g}%"


_SECTIONS: dict[str, tuple[str, Callable[[PageBuilder], Iterator[Json]]]] = {
    "subsystems": ("IPLs and tags", _subsystems),
    "hardware": ("Failure data", _hardware),
    "devices": ("Devices", _devices),
    "common_cause": ("Common cause", _common_cause),
    "matrix": ("Who needs what", _matrix),
    "item": ("Tasks, trees and costs", _item),
}
