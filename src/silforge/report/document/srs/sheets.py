"""A sheet for each function."""

from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.results.study import Result
from silforge.report.document.blocks import ReportTable, Row, Section, TableCell, Text, grid, picture
from silforge.report.drawings.function import function_drawing
from silforge.report.wording.register import register_entry
from silforge.report.wording.srs.items import SUBJECTS, SpecifiedItem
from silforge.report.wording.srs.plan import TO_BE_GIVEN
from silforge.report.wording.words import counted, tone_of

_ALWAYS_IN_FULL = ("safe_state", "trip_principle")
_MOST_LINES = 12
"""In one cell, so that a page can break within a long item."""


def lacking(items: Sequence[SpecifiedItem]) -> int:
    """How many items are still to be given, in whole or in part."""
    return sum(bool(item.lacks) for item in items)


def text_rows(title: str, text: str | None) -> Iterator[Row]:
    """The rows of one item. Only the first has its title."""
    lines = text.splitlines() if text else []
    for start in range(0, len(lines), _MOST_LINES):
        yield title * (not start), "\n".join(lines[start : start + _MOST_LINES])


def item_table(rows: Sequence[Row], caption: str = "") -> ReportTable | None:
    """Items beside their requirements."""
    return grid(caption, [], rows, "facts") if rows else None


def _is_general(item: SpecifiedItem) -> bool:
    return item.text_from == "study" and not item.known and not item.lacks and item.key not in _ALWAYS_IN_FULL


def _rows(item: SpecifiedItem) -> Iterator[Row]:
    text = "\n".join(filter(None, [*item.known, item.text]))
    yield from text_rows(item.title, text)
    if item.lacks:
        words = "; ".join(f"{lack.words} ({lack.key})" for lack in item.lacks)
        yield item.title * (not text), TableCell(TO_BE_GIVEN, f"{words[0].upper()}{words[1:]}", "bad")


def _table(name: str, subject: str, items: Sequence[SpecifiedItem]) -> ReportTable | None:
    rows = [row for item in items if not _is_general(item) for row in _rows(item)]
    if general := [item.title.lower() for item in items if _is_general(item)]:
        words = "; ".join(general).capitalize()
        rows.append(("As for all functions", TableCell(f"{words}.", link=("general", "text"))))
    return item_table(rows, f"{subject} of {name}")


def _sheet(result: Result, name: str, items: Sequence[SpecifiedItem]) -> Section:
    entry, missing = register_entry(result, name), lacking(items)
    title = f"{entry.title} ({name})" if entry.title not in (None, name) else name
    section = Section(("function", name), title, tone=tone_of(entry.met) if entry.required else "")
    state = (
        f"{counted(missing, 'item')} of {len(items)} {TO_BE_GIVEN}."
        if missing
        else f"All {len(items)} items are given."
    )
    verdict = f" {entry.conclusion.text}" if entry.required else ""
    section.add(Text(f"{entry.levels.text}{verdict} {state}"))
    if result.study.needs(name):
        section.add(picture(function_drawing(result, name), f"Block diagram of {name}, as designed"))
    return section.add(*(_table(name, each, [item for item in items if item.subject == each]) for each in SUBJECTS))


def sheets(result: Result, items: Mapping[str, Sequence[SpecifiedItem]]) -> Section:
    """The functions in the study's order."""
    sections = [_sheet(result, name, each) for name, each in items.items()]
    return Section(("functions",), "Requirements for each function", sections=sections)
