"""The workbench's pages, which of them shows a place in the study, and all that is sent to draw one."""

import hashlib
import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from silforge.report.wording.findings import standing
from silforge.study.errors import KeyPath, Problem
from silforge.workbench.cells import type_at
from silforge.workbench.completion import suggestions
from silforge.workbench.pages import (
    changes,
    equipment,
    findings,
    function,
    importing,
    overview,
    start,
    study,
    worksheet,
)
from silforge.workbench.pages.builder import PageBuilder, message_of
from silforge.workbench.pages.columns import Json
from silforge.workbench.pages.panel import results_aside
from silforge.workbench.places import place_words

_MOST_PROBLEMS = 200


class Tab(NamedTuple):
    """A page, and where the results stand on it. One without a label is reached by a button."""

    label: str
    blocks: Callable[[PageBuilder], Iterator[Json]]
    panel: str = ""


PAGES = {
    "overview": Tab("Overview", overview.overview),
    "worksheet": Tab("Worksheet", worksheet.worksheet, "below"),
    "functions": Tab("Functions", function.function_page),
    "equipment": Tab("Equipment", equipment.equipment, "beside"),
    "findings": Tab("Findings and actions", findings.findings),
    "study": Tab("Study", study.study, "beside"),
    "changes": Tab("", changes.changes),
    "start": Tab("", start.start),
    "import": Tab("", importing.importing, "beside"),
}
TABS = {key: page.label for key, page in PAGES.items() if page.label}
_BY_SECTION = {
    "hazards": "worksheet",
    "functions": "functions",
    **dict.fromkeys(("subsystems", "devices", "common_cause"), "equipment"),
    **dict.fromkeys(("actions", "waivers"), "findings"),
}
_WITHOUT_A_STUDY = ("start", "import")


def page_of(path: KeyPath) -> str:
    """The page that has the cell for a place."""
    return _BY_SECTION.get(str(path[0]), "study") if path else "overview"


def shown(sheet: PageBuilder, lists: Mapping[str, str] | None) -> Json:
    """The page that is selected. Of the suggestions that it offers, only those that differ from `lists` are sent."""
    view = sheet.selection
    view.page = _page(sheet)
    blocks = list(PAGES[view.page].blocks(sheet))
    sheet.mark()
    panel = results_aside(sheet, view.picks.get("hazard", "") if view.page == "worksheet" else "")
    lined = sheet.around.with_lines() if blocks[-1]["type"] == "text" else sheet.draft
    places = lined.document.places if lined.document else {}

    def line_of(path: KeyPath) -> int | None:
        nearest = (places[path[:length]] for length in range(len(path), 0, -1) if path[:length] in places)
        return line if isinstance(line := next(nearest, None), int) else None

    problems = [(each, False) for each in sheet.errors] + [(each, True) for each in sheet.lacks]
    return {
        "page": view.page,
        "picks": view.picks,
        "view": view.model_dump(exclude={"focus"}),
        "landed": sheet.landed,
        "line": line_of(view.focus[view.focus[:1] == ("text",) :]),
        "blocks": blocks,
        "panel": panel
        | {
            "place": "" if view.page == "worksheet" and view.picks["view"] == "one" else PAGES[view.page].panel,
            "blocks": importing.beside(sheet) if view.page == "import" else None,
        },
        "to_review": len(standing(sheet.result.findings if sheet.result else ()))
        + sum(map(len, sheet.open_actions.values())),
        "lists": None if lists is None else dict(_lists(sheet, blocks, lists)),
        "problems": [
            _entry(sheet, each, line_of(each.path)) | {"lack": lack}
            for each, lack in problems[:_MOST_PROBLEMS]
            if sheet.draft.text
        ],
    }


def _page(sheet: PageBuilder) -> str:
    page, focus = sheet.selection.page, sheet.selection.focus
    if page in _WITHOUT_A_STUDY:
        return page
    if not sheet.draft.text and not sheet.around.saved().text:
        return "start"
    if sheet.draft.document is None and page != "changes":
        return "study"
    if page == "text":
        sheet.selection.picks["study"], sheet.selection.focus = "text", ("text", *focus)
        return "study"
    if page in PAGES:
        return page
    return (
        page_of(focus or (page,))
        if focus or page
        else "overview"
        if sheet.usage.hazards or sheet.usage.parts
        else "worksheet"
    )


def _lists(sheet: PageBuilder, blocks: list[Json], known: Mapping[str, str]) -> Iterator[tuple[str, Json]]:
    grids = [block for block in blocks if block["type"] == "grid"]
    offers = [
        *(column for grid in grids for column in grid["columns"]),
        *(c for g in grids for row in g["rows"] for c in row["cells"]),
    ]
    for name in {offer["list"] for offer in offers if offer.get("list")}:
        entries = [(each.text, each.detail, each.words) for each in suggestions(name, sheet.data, sheet.usage)]
        digest = hashlib.sha256(ascii(entries).encode()).hexdigest()[:16]
        if known.get(name) != digest:
            yield name, {"digest": digest, "entries": entries}


def _entry(sheet: PageBuilder, problem: Problem, line: int | None) -> Json:
    """An error, with the page and the line at which to mend it. One in another file keeps its own place."""
    found = re.fullmatch(r"(.*):([0-9]+)", problem.place)
    is_own = not found or found[1] == (sheet.draft.document.name if sheet.draft.document else found[1])
    line = int(found[2]) if found and is_own else line
    words = place_words(sheet.data, problem.path) if problem.path and sheet.draft.document else f"Line {line or 1}"
    has_cell = bool(sheet.draft.document and problem.path and type_at(problem.path) and problem.path != ("format",))
    return {
        "message": message_of(problem),
        "where": words if is_own else problem.place,
        "path": problem.path,
        "page": page_of(problem.path) if has_cell else "text",
        "line": line,
    }
