"""The page of one function: its design, what is required of it, its risk graph, its slider and its specification."""

import re
from collections.abc import Callable, Iterator

from silforge.analysis.decisions.interval import tested_functions
from silforge.analysis.results.study import Result, total
from silforge.methods import printing
from silforge.methods.printing import figure
from silforge.report.drawings.curves import over_time_chart
from silforge.report.wording.reasons import is_undesigned
from silforge.report.wording.register import register_entry
from silforge.report.wording.targets import account
from silforge.report.wording.verification import LIMIT_NAMES, limiting
from silforge.report.wording.words import level_text, tone_of
from silforge.study.sections.model import Function
from silforge.workbench.cells import value_at
from silforge.workbench.pages.answers import RISK_WORDS
from silforge.workbench.pages.blocks import (
    GAP,
    adding,
    button,
    drawing,
    go,
    listing,
    new_action,
    note,
    prose,
    said,
    steps_of,
    table_of,
    toolbar,
)
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json, plain_column
from silforge.workbench.pages.design import DesignGrid, diagram
from silforge.workbench.pages.graphs import graphs
from silforge.workbench.pages.overview import rating_cell
from silforge.workbench.pages.slider import slider
from silforge.workbench.pages.specification import specification_blocks
from silforge.workbench.usage import has_target, named_by

_MOST_HAZARDS = 30
_FIRST = ("name", "allocate", "target", "needs", "pfd", "process_safety_time", "max_spurious_trips", "status")
_SECTION_OF = {"assessments": "graph", "srs": "specification", "": "design"}
_NEW = adding(
    "Add a SIF",
    ("functions",),
    [{"key": "", "label": "Its tag, such as PAHH-101", "needed": True}, {"key": "name", "label": "What it does"}],
    cells=[[["allocate"], "true"]],
    then="function",
)


def function_page(sheet: PageBuilder) -> Iterator[Json]:
    """One function at a time."""
    names = sheet.ids("functions")
    if not names:
        yield toolbar("function", button("+ SIF", _NEW, look="primary"))
        yield note(
            "There is no SIF yet. Add one here, or type its name in the SIF column of the",
            "worksheet",
            go(page="worksheet"),
        )
        return
    usual = next((name for name in names if has_target(sheet.usage.functions[name])), "")
    focused = sheet.focused_in(("functions",))
    picker = sheet.pick("function", "", {name: sheet.title("functions", name) for name in names}, focused, usual)
    name, path = picker["chosen"], ("functions", picker["chosen"])
    wanted = _SECTION_OF.get(str(sheet.focused_in(path) or ""), "requirement") if focused else None
    sections = sheet.sections("function:section", {key: label for key, (label, _) in _SECTIONS.items()}, wanted)
    rename = {"title": f"Rename {name}", "fields": [{"key": "", "label": "Its new tag", "value": name, "needed": True}]}
    yield toolbar(
        "function",
        picker | {"look": "large", "title": "Function"},
        *(steps_of("function", names, name, "function") if names[1:] else ()),
        sections,
        GAP,
        button("+ Action", new_action({"value": name})),
        button("+ SIF", _NEW),
        button("Rename", {"ask": rename | {"edit": {"action": "rename", "path": path}, "then": "function"}}),
        button("Delete", {"edits": [{"action": "delete", "path": path}]}, "Undo brings it back"),
    )
    yield from _SECTIONS[sections["chosen"]][1](sheet, name)


def _result_of(sheet: PageBuilder, name: str) -> Result | None:
    return sheet.result if sheet.result and name in sheet.result.functions else None


def _standing(sheet: PageBuilder, name: str) -> Json:
    """Required against achieved, and what limits the design."""
    if (result := _result_of(sheet, name)) is None:
        return note("Its results appear once what is listed below is mended.")
    entry, verified = register_entry(result, name), result.verification.functions.get(name)
    is_waiting = is_undesigned(result.functions[name])
    limits = {} if is_waiting else result.verification.limits[name]
    setting = limiting(verified) if verified and not is_waiting else ""
    return {
        "type": "standing",
        "key": name,
        "required": rating_cell(entry.required) if entry.required else said("no target"),
        "achieved": rating_cell(entry.achieved),
        "verdict": None if is_waiting and entry.met is None else said(entry.verdict, tag=True),
        "lines": [
            each
            for each in (
                sheet.words(entry.set_by) | {"label": "Target"},
                sheet.words("" if is_waiting and entry.met is None else entry.why) | {"label": "Why"},
                said(printing.listed(_without_figures(result, name)), label="No figures for", tone="open"),
                said(setting, label="Limited by"),
                said(
                    "; ".join(f"{LIMIT_NAMES[key]}: {level_text(sil)}" for key, sil in limits.items())
                    * (len(limits) > 1),
                    label="Allowed by",
                ),
            )
            if each["text"]
        ],
    }


def _without_figures(result: Result, name: str) -> list[str]:
    tags = (tag for tag in result.structure.tags([name]) if tag in result.subsystems)
    return list(dict.fromkeys(result.study.written_as(tag) for tag in tags if result.subsystems[tag].pfd is None))


def _design(sheet: PageBuilder, name: str) -> Iterator[Json]:
    yield diagram(sheet, name)
    yield _standing(sheet, name) | {"width": "third"}
    yield DesignGrid(sheet, name).block()
    if (result := _result_of(sheet, name)) is None:
        return
    function, verified = result.functions[name], result.verification.functions.get(name)
    if not sheet.draft.problems and not is_undesigned(function) and name in tested_functions(result):
        yield {
            "type": "job",
            "key": f"intervals:{name}",
            "title": "Longest proof-test interval",
            "version": sheet.draft.version,
            "width": "half",
        }
    if verified and verified.over_time:
        target = function.target.function_pfd if function.target else None
        yield drawing(
            "PFD over time",
            over_time_chart(name, verified.over_time, verified.time_dependent.pfd, target),
            width="half",
        )
    yield _hazards(sheet, result, name)


def _working(sheet: PageBuilder, name: str) -> Iterator[Json]:
    yield _standing(sheet, name)
    if result := _result_of(sheet, name):
        for block in prose("How the figures come about", account(result, name)):
            lines = [line | {"text": sheet.words(line["text"])["text"]} for line in block.get("lines", ())]
            yield block | {
                "lines": [line | {"text": re.sub("^set by", "Its target is set by", line["text"])} for line in lines]
            }
        yield _hazards(sheet, result, name)


def _hazards(sheet: PageBuilder, result: Result, name: str) -> Json:
    function = result.functions[name]
    setting = (
        result.criteria[function.target.criterion].hazard
        if function.target and function.target.criterion is not None
        else None
    )

    def row(hazard: str) -> list[Json | str]:
        found = result.hazards[hazard]
        without = total(cause.without_function.get(name, cause.mitigated) for cause in found.causes.values())
        is_layer = any(name in cause.without_function for cause in found.causes.values())
        severities = ", ".join(key for each in found.consequences.values() for key in each)
        return [
            said(
                sheet.called("hazards", hazard),
                go("hazards", hazard),
                note="sets its target" * (hazard == setting),
                strong=True,
            ),
            severities,
            figure(without) if is_layer else "",
            figure(total(cause.mitigated for cause in found.causes.values()) if found.causes else found.frequency),
            {"text": RISK_WORDS[found.met], "tone": tone_of(found.met), "tag": True},
        ]

    ordered = sorted(function.hazards, key=lambda hazard: hazard != setting)
    title = "Hazards that need it" + f": the first {_MOST_HAZARDS} of {len(ordered):,}" * (len(ordered) > _MOST_HAZARDS)
    heads = ("Hazard", "Severity", "Without it, /yr", "As designed, /yr", "Verdict")
    return listing(
        title,
        heads,
        map(row, ordered[:_MOST_HAZARDS]),
        empty="No hazard counts on it yet. Type its name in the worksheet's SIF column.",
    )


def _requirement(sheet: PageBuilder, name: str) -> Iterator[Json]:
    path = ("functions", name)
    yield _standing(sheet, name)
    keys = [*_FIRST, *(key for key in Function.model_fields if key not in (*_FIRST, "assessments", "srs"))]
    yield sheet.form(path, "Requirement", keys)
    parts = named_by(value_at(sheet.data, (*path, "needs")), sheet.usage.parts)
    if parts and "allocate" in sheet.ids(*path):
        result = _result_of(sheet, name)
        target = result.functions[name].target if result else None
        share = plain_column("field", "Share", "Such as 35%.", "number")
        columns = [plain_column("label", "Part", ""), share, plain_column("result", "Its target PFD", "", "number")]
        targets = {part: printing.target(pfd) for part, pfd in target.subsystems.items()} if target else {}
        rows = (
            [said(part), sheet.cell((*path, "allocate", part)), said(targets.get(part, ""))]
            for part in dict.fromkeys([*parts, *sheet.ids(*path, "allocate")])
        )
        help = "To divide its target among its parts, give shares that sum to 100%. Without any, it is one whole."
        yield table_of("shares", "Shares of its target", help, columns, rows)


def _graph(sheet: PageBuilder, name: str) -> Iterator[Json]:
    yield _standing(sheet, name)
    yield from graphs(sheet, name)


def _slider(sheet: PageBuilder, name: str) -> Iterator[Json]:
    """The real verdict stands above the what-if, whose bars are green at the target whatever the design achieves."""
    yield _standing(sheet, name)
    yield from slider(sheet, name)


_SECTIONS: dict[str, tuple[str, Callable[[PageBuilder, str], Iterator[Json]]]] = {
    "design": ("Design", _design),
    "requirement": ("Requirement", _requirement),
    "working": ("Working", _working),
    "graph": ("Risk graph", _graph),
    "slider": ("Slider", _slider),
    "specification": ("Specification", specification_blocks),
}
