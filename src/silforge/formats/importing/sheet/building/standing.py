"""Whether a layer that a row names is there to be credited: its tests, its status, and the words beside it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from silforge.formats.importing.sheet.proposing.table import HeadedColumn
from silforge.formats.importing.sheet.texts import NOT_CREDITED, answer_of, says_nothing, status_in, status_of
from silforge.formats.spreadsheet.cells import Cell
from silforge.study.errors import quoted


@dataclass(frozen=True)
class Standing:
    """A layer earns credit unless there is a reason `against` it."""

    against: str = ""
    planned: bool = False
    absent: bool = False
    """It is not in service, so no other row should credit it either."""
    unclear: Cell | None = None
    """The cell that says neither yes nor no, if that is the only reason."""


def standing_of(cells: Iterable[Cell], checks: Iterable[tuple[Cell, HeadedColumn]]) -> Standing:
    """From the cells that describe a layer, and those of its tests and its status. A plain reason comes first."""
    found = [each for each in (*map(_in_words, cells), *(_checked(*check) for check in checks)) if each]
    against = sorted((each for each in found if each.against), key=lambda each: (not each.absent, bool(each.unclear)))
    return (against or found or [Standing()])[0]


def _in_words(cell: Cell) -> Standing | None:
    if cell.struck:
        return Standing("it is struck through")
    if not isinstance(cell.value, str) or len(cell.value) < 3:
        return None
    if NOT_CREDITED.search(cell.value):
        return Standing("the sheet says so")
    return _by_status(status_in(cell.value))


def _by_status(status: str | None) -> Standing | None:
    if status == "absent":
        return Standing("it is not in service", absent=True)
    return Standing(planned=True) if status == "planned" else None


def _checked(cell: Cell, column: HeadedColumn) -> Standing | None:
    part, answer = column.meaning.part if column.meaning else "", answer_of(cell)
    if status := status_of(cell):
        return _by_status(status)
    if part == "credited" and (answer is False or (not cell.text and _has_only_ticks(column))):
        return Standing(f"it is not marked as an IPL under {quoted(column.heading)}")
    if part != "credited" and says_nothing(cell) and (part != "status" or answer is None or cell.text in "-–—"):
        return None
    if answer is None:
        says = f"says {quoted(cell.text)}" if cell.text else "is empty"
        return Standing(f"{quoted(column.heading)} {says}", unclear=cell)
    if answer is (part in ("credited", "status")):
        return None
    if part == "proposed":
        return Standing(planned=True)
    return Standing(f"{quoted(column.heading)} says {quoted(cell.text)}", absent=_is_about_service(column))


def _has_only_ticks(column: HeadedColumn) -> bool:
    """Whether a column marks the layers that count, and leaves the others empty."""
    return bool(column.said) and all(map(answer_of, column.said))


def _is_about_service(column: HeadedColumn) -> bool:
    return not re.search("shar|common|depend|reject|exclud", column.words)
