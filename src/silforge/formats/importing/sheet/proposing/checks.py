"""Finds the columns that decide whether a layer counts, its tests and its status, and gives each to its layers."""

import re

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.headings import CHECKS, Meaning
from silforge.formats.importing.sheet.proposing.table import IGNORED, HeadedColumn, LopaTable, Slot
from silforge.formats.importing.sheet.texts import answer_of, status_of
from silforge.formats.spreadsheet.cells import Cell

_TESTS = re.compile(
    r"\b(independen\w*|effective\w*|audit\w*|qualif\w+|valid|credit\w*|claim\w*|counts?|counted|specific\w*|dependab\w+"
    r"|reliable|adequate|tested|meets|accepted|ipl|installed|fitted|existing|exists|implemented|available|operational"
    r"|in (place|service|use))\b"
)
_DEFEATS = re.compile(
    r"\b(bypass\w*|out (service|order|use)|disabled|inhibited|overrid\w+|isolated|removed|shared?s?|common (cause|mode)"
    r"|dependent|rejected|excluded?)\b"
)
_PROPOSES = re.compile(r"\b(proposed|planned|new|future|recommended)\b")
_SETTLED = re.compile("closed|complete(d)?|done|approved|final|issued|reviewed|checked|accepted|agreed|ok")
_UNSETTLED = re.compile("open|draft|in progress|ongoing|on hold")
_ANSWERS = ("credited", "defeated", "proposed", "ignore")


def find_checks(table: LopaTable) -> None:
    """Tell them by their contents: many headings could as well stand over a layer's name or its figure."""
    for column in table.inside:
        meaning = column.meaning
        if column.mapped or (meaning and (meaning.of_scenario or meaning.part in ("status", "tag"))):
            continue
        if part := _as_test(column):
            column.read_as(Meaning(part=part), "it says yes or no")
        elif (meaning is None or meaning.inferred) and column.said and all(map(_is_status, column.said)):
            column.read_as(Meaning(part="status"), "it says what is there and what is not")


def _is_status(cell: Cell) -> bool:
    """Whether a cell gives a status, and is no sentence that happens to hold one."""
    return cell.text.count(" ") < 5 and status_of(cell) is not None


def _as_test(column: HeadedColumn) -> str:
    meaning = column.meaning or Meaning()
    asks = column.heading.rstrip().endswith("?") and not column.holds_figures
    if not (asks or column.holds_answers):
        return ""
    names_a_layer = meaning.field and not (meaning.generic or meaning.inferred or meaning.part or asks)
    if names_a_layer and not re.search(r"\bipl \d", column.words):
        return ""
    return _kind_of_test(column.words) or ("credited" if meaning.generic and not meaning.part else "")


def _kind_of_test(words: str) -> str:
    negations = len(re.findall(r"\b(not|non|no|free|never)\b", words))
    if _DEFEATS.search(words) and "independen" not in words:
        return "credited" if negations else "defeated"
    if _PROPOSES.search(words):
        return "" if negations or "existing" in words else "proposed"
    if _TESTS.search(words):
        return "defeated" if negations else "credited"
    return ""


def attach_checks(table: LopaTable) -> None:
    """Give each to the layer that its heading names, or else to the layer beside it."""
    slots = [slot for slot in table.slots if slot.meaning.field in ("layer", "sif")]
    _guess_tests(table, slots)
    checks = [column for column in table.columns if column.meaning and column.meaning.part in CHECKS]
    leading = bool(slots and checks) and checks[0].index < slots[0].start and not _named(checks[0], slots)
    for column in checks:
        if not slots:
            column.read_as(IGNORED, "the sheet has no layer")
        elif column.meaning != Meaning(part="status") or column.mapped or not _settle_other_status(table, column):
            for slot in _named(column, slots) or _beside(column, slots, checks, leading=leading):
                slot.checks.append(column)


def _guess_tests(table: LopaTable, slots: list[Slot]) -> None:
    """A column of yes and no, among or after the layers, is taken for a test until the user says."""
    for column in table.inside if slots else ():
        if column.meaning is None and not column.doubt and column.holds_answers and column.index > slots[0].start:
            column.read_as(Meaning(part="credited"), "it says yes or no, beside the layers")
            column.ask('has a heading that is not known. A layer earns no credit after its "no"', *_ANSWERS)


def _settle_other_status(table: LopaTable, column: HeadedColumn) -> bool:
    """Whether a column of statuses is that of the actions or of the rows. If so, it is read as notes or asked about."""
    between = [other for other in table.inside if table.first_layer < other.index < column.index]
    actions = [other for other in between if other.field_name == "notes" and re.search("action|recommend", other.words)]
    texts = [folded(cell.text) for cell in column.said]
    if actions:
        cells = [(row.cells.get(column.index), actions[-1].index in row.cells) for row in table.found.rows]
        statuses = {(status_of(cell), has_action) for cell, has_action in cells if cell}
        is_doubtful = bool(statuses & {("absent", True), ("absent", False), ("planned", False)})
    elif all(_SETTLED.fullmatch(text) or _UNSETTLED.fullmatch(text) for text in texts):
        is_doubtful = not all(map(_SETTLED.fullmatch, texts))
    else:
        return False
    column.read_as(Meaning("notes"), "it is the status of an action, or of the row")
    if is_doubtful:
        column.leave("it may be the status of a layer", "status", "notes")
    return True


def _named(column: HeadedColumn, slots: list[Slot]) -> list[Slot]:
    """The one slot whose name is in a column's heading."""
    words = set(column.words.split())
    named = [slot for slot in slots if slot.meaning.stem and set(slot.meaning.stem.split()) <= words]
    specific = [slot for slot in named if not slot.meaning.generic]
    return specific if len(specific) == 1 else []


def _beside(column: HeadedColumn, slots: list[Slot], checks: list[HeadedColumn], *, leading: bool) -> list[Slot]:
    """The slot next to a column; or every layer, if one such column stands before or after them all."""
    before = [slot for slot in slots if slot.start < column.index]
    after = [slot for slot in slots if slot.start > column.index]
    nearest = (after[:1] if leading else before[-1:]) or before[-1:] or after[:1]
    layers = [slot for slot in slots if slot.is_layer and slot.has_figures]
    if set(layers) <= set(nearest) or not _may_be_of_all(column, nearest[0], layers, checks):
        return nearest
    if column.meaning and not column.mapped and not column.doubt and _withholds(column):
        column.ask("does not say which layer it tells of, and is applied to all of them", column.meaning.part, "ignore")
    return list(dict.fromkeys([*layers, *nearest]))


def _may_be_of_all(column: HeadedColumn, nearest: Slot, layers: list[Slot], checks: list[HeadedColumn]) -> bool:
    is_alone = sum(other.heading == column.heading for other in checks) == 1
    is_outer = not layers[0].start < column.index < layers[-1].start
    in_group = column.group and any(column.group == each.group for each in nearest.parts.values())
    return is_alone and is_outer and not (in_group and not nearest.meaning.generic)


def _withholds(column: HeadedColumn) -> bool:
    part = column.meaning.part if column.meaning else ""
    if part == "status":
        return any(status_of(cell) != "existing" and not answer_of(cell) for cell in column.said)
    return any(answer_of(cell) is not (part == "credited") for cell in column.said)
