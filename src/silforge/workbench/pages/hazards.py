"""The pages for hazards: their list, the LOPA worksheet of each, and its outcome rules."""

from collections.abc import Callable, Iterator
from typing import Any

from silforge.analysis.exhibits.charts import criteria_by_hazard
from silforge.analysis.results.study import CauseResult, Result, SegmentResult
from silforge.methods.printing import figure, risk
from silforge.report.drawings.bowtie import bowtie
from silforge.report.wording.criteria import why_hazard_not_met
from silforge.report.wording.text import Line
from silforge.report.wording.words import tone_of, verdict
from silforge.study.errors import KeyPath
from silforge.workbench.cells import items_at, tidy, value_at
from silforge.workbench.pages.builder import Computed, PageBuilder, drawing, note, table_of
from silforge.workbench.pages.columns import Json, fields_at, plain_column

Extra = tuple[Json, Callable[[Any], Json]]


def hazards(sheet: PageBuilder) -> Iterator[Json]:
    """A row for each hazard, with the segment in which it ends in each dimension."""
    criteria = criteria_by_hazard(sheet.result) if sheet.result else {}

    def why(result: Result, name: str) -> str:
        return why_hazard_not_met(result, name, criteria[name]).text

    yield sheet.grid(
        ("hazards",),
        "Hazards",
        "hazard",
        ("name", "frequency"),
        others=[key for key in fields_at(("hazards", 0)) if key not in ("causes", "consequences")],
        empty="Name the hazardous event, such as release, and pick the segment in which it ends. "
        "Leave the frequency empty if you will list its causes.",
        extra=[_consequence(sheet, dimension) for dimension in sheet.ids("criteria")],
        results=[
            Computed(
                "Per year", "How often it happens, as designed.", lambda r, name: figure(r.hazards[name].frequency)
            ),
            Computed("Verdict", "Whether its criteria hold.", lambda r, name: _verdict(r.hazards[name].met), "word"),
            Computed("Why", "What keeps it from being met.", why, "reason"),
        ],
    )
    if not sheet.ids("criteria"):
        yield note("A hazard ends in a segment, and there is none yet. Set out the", "criteria", "criteria")
    elif sheet.ids("hazards"):
        yield note("Each hazard's causes and layers go in its", "lopa", "LOPA worksheet")


def _verdict(met: bool | None) -> Line:
    return Line(verdict(met), tone_of(met))


def _segments(sheet: PageBuilder, dimension: str) -> list[str]:
    known = sheet.result.study.criteria.get(dimension) if sheet.result else None
    return sheet.ids("criteria", dimension, "segments") or list(known.segment_names if known else ())


def _consequence(sheet: PageBuilder, dimension: str) -> Extra:
    def cell(hazard: str) -> Json:
        path = ("hazards", hazard, "consequences", dimension)
        rules = items_at(sheet.data, path)
        if len(rules) > 1 or any(rule != "otherwise" for rule in rules.values()):
            return sheet.cell(path, f"{len(rules)} by rules", locked="Rules decide this. Change them under Outcomes.")
        return sheet.cell(path, next(iter(rules), None))

    help = f"The segment of {dimension} in which it ends. Where mitigation decides, write rules under Outcomes."
    column = plain_column("field", f"Ends in: {dimension}", help)
    return column | {"at": ("consequences", dimension), "choices": _segments(sheet, dimension)}, cell


def _one_hazard(sheet: PageBuilder, blocks: Callable[[PageBuilder, str], Iterator[Json]]) -> Iterator[Json]:
    names = {name: sheet.title("hazards", name) for name in sheet.ids("hazards")}
    if not names:
        yield note("There is no hazard yet. Add one under", "hazards", "Hazards")
        return
    yield (picker := sheet.pick("hazard", "Hazard", names, sheet.focused_in(("hazards",))))
    yield from blocks(sheet, picker["chosen"])


def _bowtie(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    if sheet.result and hazard in sheet.result.hazards:
        yield drawing("Bowtie", bowtie(sheet.result, hazard))


def lopa(sheet: PageBuilder) -> Iterator[Json]:
    """The worksheet of one hazard."""
    return _one_hazard(sheet, _worksheet)


def outcomes(sheet: PageBuilder) -> Iterator[Json]:
    """The rules that take one hazard to its segments."""
    return _one_hazard(sheet, _outcomes)


def _worksheet(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    path = ("hazards", hazard, "causes")
    if value_at(sheet.data, ("hazards", hazard, "frequency")) is not None and not sheet.ids(*path):
        yield note(
            "This hazard has a frequency of its own. To list causes instead, clear it under", "hazards", "Hazards"
        )

    def of(label: str, help: str, value: Callable[[CauseResult], float | None]) -> Computed:
        return Computed(label, help, lambda result, name: figure(value(result.hazards[hazard].causes[name])))

    grid = sheet.grid(
        path,
        "Causes",
        "cause",
        ("name", "frequency", "layers", "fails"),
        others=[key for key in fields_at((*path, 0)) if key not in ("modifiers", "enabling")],
        empty="Add an initiating event, its frequency, like 0.1/yr, and its layers in order, like BPCS, PL1, SIF1.",
        extra=[*_conditions(sheet, path, "enabling"), *_conditions(sheet, path, "modifiers")],
        results=[
            of("Without SIF", "Per year, without the functions that have a target.", lambda c: c.intermediate),
            of("As designed", "Per year, with every layer and any dependence between them.", lambda c: c.mitigated),
            of("At target", "Per year, with each allocated function at its target.", lambda c: c.at_target),
        ],
    )
    asks = {"modifiers": ("Add modifier", "ignition or occupancy"), "enabling": ("Add enabling condition", "start-up")}
    actions = [
        {"label": label, "ask": f"Its name, such as {like}", "pick": [f"{key}:{hazard}", ""]}
        for key, (label, like) in asks.items()
    ]
    help = "What can lead to the hazard, and the layers that stand in the way."
    causes = sheet.result.study.hazards[hazard].causes if sheet.result and hazard in sheet.result.hazards else {}
    if any(modifier.dimensions for cause in causes.values() for modifier in cause.modifiers.values()):
        help += " Modifiers that name their dimensions count under Outcomes, not in these results."
    yield grid | {"actions": actions, "help": help}
    yield from _layers(sheet, hazard)
    yield from _bowtie(sheet, hazard)
    yield from _scopes(sheet, path)


def _conditions(sheet: PageBuilder, path: tuple[str, ...], key: str) -> Iterator[Extra]:
    """A column for each modifier or enabling condition that a cause has, and for one that was just asked for."""
    names = [name for cause in sheet.ids(*path) for name in sheet.ids(*path, cause, key)]
    asked = tidy(sheet.selection.picks.get(f"{key}:{path[1]}", ""))
    for name in dict.fromkeys([*names, *filter(None, [asked])]):
        at: KeyPath = (key, name, "probability") if key == "modifiers" else (key, name)
        kind = "A modifier" if key == "modifiers" else "An enabling condition"
        column = plain_column("field", name, f"{kind}: the probability of {name}, like 0.1. Empty if it has no part.")

        def cell(cause: str, at: KeyPath = at) -> Json:
            return sheet.cell((*path, cause, *at))

        yield column | {"key": f"{key}:{name}", "at": at, "look": "number"}, cell


def _layers(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    """The layers against the causes, as a paper worksheet shows them."""
    causes = sheet.result.hazards[hazard].causes if sheet.result and hazard in sheet.result.hazards else {}
    sections = {name: section for section in ("functions", "subsystems") for name in sheet.ids(section)}
    layers = [name for name in dict.fromkeys(n for cause in causes.values() for n in cause.layers) if name in sections]
    if not layers:
        return

    def row(name: str) -> list[Json]:
        credits = [{"text": figure(cause.layers[name]) if name in cause.layers else ""} for cause in causes.values()]
        item = (sections[name], name)
        return [{"text": name}, sheet.cell((*item, "name")), sheet.cell((*item, "pfd")), *credits]

    fields = [sheet.column(("subsystems", 0), (key,)) for key in ("name", "pfd")]
    help = "Its chance of failing on this cause's demand, taken alone."
    columns = [
        plain_column("label", "Layer", ""),
        *fields,
        *(plain_column("result", c, help, "number") for c in causes),
    ]
    yield table_of(
        "layers", "Layers", "A layer is defined once: a change holds wherever it is used.", columns, map(row, layers)
    )


def _scopes(sheet: PageBuilder, path: tuple[str, ...]) -> Iterator[Json]:
    pairs = [(cause, name) for cause in sheet.ids(*path) for name in sheet.ids(*path, cause, "modifiers")]
    keys = ("dimensions", "source")
    if pairs:
        yield table_of(
            "scopes",
            "Modifiers",
            "A modifier counts for every dimension unless some are named. The sea is exposed whoever is present.",
            [plain_column("label", "Cause", ""), plain_column("label", "Modifier", "")]
            + [sheet.column((*path, 0, "modifiers", 0), (key,)) for key in keys],
            (
                [{"text": cause}, {"text": name}, *(sheet.cell((*path, cause, "modifiers", name, key)) for key in keys)]
                for cause, name in pairs
            ),
        )


def _outcomes(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    if not sheet.ids("criteria"):
        yield note("Rules lead to segments, and there is none yet. Set out the", "criteria", "criteria")
    for dimension in sheet.ids("criteria"):
        yield _rules(sheet, hazard, dimension)
    yield from _bowtie(sheet, hazard)


def _rules(sheet: PageBuilder, hazard: str, dimension: str) -> Json:
    """Every segment has a row. The rows stand in the order in which their rules are tried."""
    path = ("hazards", hazard, "consequences", dimension)
    used, known = sheet.ids(*path), _segments(sheet, dimension)
    order = known if used == [name for name in known if name in used] else list(dict.fromkeys([*used, *known]))

    def of(label: str, help: str, value: Callable[[SegmentResult], Line | str], look: str = "number") -> Computed:
        def text(result: Result, name: str) -> Line | str:
            return value(result.hazards[hazard].consequences[dimension][name]) if name in used else ""

        return Computed(label, help, text, look)

    results = [
        of("Tolerable", "Per year.", lambda each: "" if each.tolerable is None else figure(each.tolerable)),
        of("As designed", "Per year.", lambda each: risk(each.as_designed, each.tolerable)),
        of(
            "At target",
            "With each allocated function at its target.",
            lambda each: risk(each.at_target, each.tolerable),
        ),
        of("Verdict", "Whether the criteria that count it hold.", lambda each: _verdict(each.met), "word"),
    ]
    help = 'A name means "it works". Write and, or, not, atleast(2, A, B, C), or otherwise. Empty: it never ends here.'
    choices = [*sheet.ids("functions"), *sheet.ids("subsystems"), "otherwise"]
    columns = [plain_column("label", "Segment", ""), plain_column("field", "When", help, "rule")]
    columns[1] |= {"choices": choices, "many": True}
    rows = []
    for place, name in enumerate(order):
        before = next((later for later in order[place + 1 :] if later in used), "")
        label = sheet.cell(path, name) if place == 0 else {"text": name}
        cells = [label, sheet.cell((*path, name), name=before), *(sheet.computed(each, name) for each in results)]
        rows.append({"path": (*path, name) if name in used else None, "cells": cells})
    columns += [plain_column("result", each.label, each.help, each.look) for each in results]
    about = "From the top, the first rule that holds decides. End with otherwise."
    return table_of(f"rules:{hazard}:{dimension}", f"Outcomes: {dimension}", about, columns, [], noun="rule") | {
        "rows": rows
    }
