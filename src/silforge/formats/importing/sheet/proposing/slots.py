"""Gathers the columns of each layer, SIF, enabling condition and modifier, and sets aside those that may be none."""

import math
import re
from dataclasses import replace

from silforge.formats.importing.sheet.headings import CHECKS, FACTORS, MEASURES, Meaning
from silforge.formats.importing.sheet.mapping import reading_of
from silforge.formats.importing.sheet.proposing.table import IGNORED, HeadedColumn, LopaTable, Slot
from silforge.formats.importing.sheet.texts import is_figure, split_name
from silforge.formats.importing.sheet.words import PLANNED, without, words_of
from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.spreadsheet.numbers import cell_number

_ONE_OF_A_KIND = ("ignition", "occupancy|presence|present", "fatality|vulnerability")
_BETWEEN_PARTS = (None, "source", "notes", "ignore", "equipment")


def fill_slots(table: LopaTable) -> None:
    """Give each column of a factor to a slot."""
    _recommendations(table)
    previous: Slot | None = None
    for column in table.columns:
        meaning = column.meaning
        if meaning and meaning.inferred and not meaning.part and not _holds_probabilities(table, column):
            column.read_as(None, "")
        elif meaning and not meaning.of_scenario and meaning.part not in CHECKS:
            previous = _place(table, column, meaning, None if column.outside else previous)
        elif meaning and meaning.of_scenario and (meaning.field not in _BETWEEN_PARTS or meaning.stem):
            previous = None
    _name_inferred_slots(table)
    for slot in list(table.slots):
        if not any(column.mapped for column in slot.parts.values()) and (reason := _why_no_factor(table, slot)):
            _set_aside(table, slot, *reason)


def _recommendations(table: LopaTable) -> None:
    """A recommendation with a figure beside it is a planned layer."""
    for column, after in zip(table.inside, table.inside[1:], strict=False):
        if column.mapped or column.field_name != "notes" or not after.meaning or after.meaning.part not in MEASURES:
            continue
        if column.words.startswith("recommend") and (not after.meaning.field or "recommend" in after.meaning.stem):
            column.read_as(Meaning("layer", "name", after.meaning.stem or "proposed", planned=True), "it has a figure")


def _number(table: LopaTable, cell: Cell | None) -> float | None:
    try:
        return cell_number(split_name(cell)[1], table.decimal_commas) if cell else None
    except ValueError:
        return None


def _holds_probabilities(table: LopaTable, column: HeadedColumn) -> bool:
    numbers = [_number(table, cell) for cell in column.said]
    return any(numbers) and all(number is not None and 0 <= number <= 1 for number in numbers)


def _place(table: LopaTable, column: HeadedColumn, meaning: Meaning, previous: Slot | None) -> Slot | None:
    """Put a column in the slot with its stem, in its neighbour's or in a new one."""
    if previous and _holds_figures_of(previous, column, meaning):
        previous.parts["name"] = previous.parts.pop("")
        slot: Slot | None = previous
    else:
        slot = _with_stem(table, meaning, previous)
    if slot is None and previous and _follows(previous, meaning):
        slot = previous
    if slot is None:
        if not meaning.field and not (column.mapped and meaning.part in MEASURES):
            return _without_slot(table, column, meaning)
        meaning = replace(meaning, field=meaning.field or ("sif" if meaning.part == "sil" else "layer"))
        table.slots.append(slot := Slot(meaning, _label(column) or meaning.field))
    slot.parts[meaning.part] = column
    return slot


def _holds_figures_of(previous: Slot, column: HeadedColumn, meaning: Meaning) -> bool:
    """Whether a column has the figures for the names to its left, under the same heading or mapped as the same."""
    same = meaning.field == previous.meaning.field and meaning.stem == (previous.meaning.stem if meaning.stem else "")
    names = previous.parts.get("")
    is_bare = not meaning.part and column.holds_figures and not previous.has_figures
    return same and is_bare and names is not None and bool(names.said)


def _with_stem(table: LopaTable, meaning: Meaning, previous: Slot | None) -> Slot | None:
    for slot in reversed(table.slots):
        same = meaning.stem and (slot.meaning.field, slot.meaning.stem) == (meaning.field, meaning.stem)
        numbered = meaning.stem.isdigit() and slot.meaning.stem.endswith(f" {meaning.stem}")
        starts_anew = meaning.part == "name" and "" in slot.parts and slot.holds_figures and slot is not previous
        if (same or numbered) and meaning.part not in slot.parts and (meaning.part or slot is previous):
            return None if starts_anew or (meaning.generic and slot is not previous and slot.has_figures) else slot
        if same and meaning.generic:
            break
    return None


def _follows(previous: Slot, meaning: Meaning) -> bool:
    """Whether a column with a shorter heading, such as PFD, is one more part of the slot to its left."""
    if meaning.part in previous.parts or (meaning.part in MEASURES and (previous.figures or previous.holds_figures)):
        return False
    if not meaning.field:
        return True
    shortened = meaning.generic or (meaning.stem and f"{previous.meaning.stem} ".startswith(f"{meaning.stem} "))
    same = meaning.field == previous.meaning.field and (previous.meaning.planned or not meaning.planned)
    return bool(shortened and same and meaning.part)


def _without_slot(table: LopaTable, column: HeadedColumn, meaning: Meaning) -> Slot | None:
    if meaning.part not in MEASURES:
        column.read_as(None, "it belongs to no layer")
    elif _is_product(table, column, [slot for slot in table.slots if slot.is_layer]):
        column.read_as(IGNORED, "it is the total of the layers")
    else:
        column.leave("it is not clear which layer it belongs to, and it may be a total", meaning.part)
    return None


def _label(column: HeadedColumn) -> str:
    label = column.heading if words_of(column.heading) not in ("", *MEASURES, "probability") else column.title
    label = re.sub(r"^\(?(\d[\d.]*|[a-z](?=[.)]))[.)]? | ?[(\[]\d[\d.]*[)\]]$", "", label)
    return re.sub(r"(?i)\W*\b(pfd|rrf|credits?|description|integrity level)\b\W*", " ", label[:200]).strip()


def _name_inferred_slots(table: LopaTable) -> None:
    """Beside "Cross-check PFD", the columns "Cross-check" and "Cross-check tag" are of the same layer."""
    inferred = {slot.meaning.stem: slot for slot in table.slots if slot.meaning.inferred}
    for column in table.inside:
        slot = inferred.get(without(column.words, "tag|description|name"))
        part = "tag" if "tag" in column.words.split() else "name"
        if slot and column.meaning is None and part not in slot.parts and not column.holds_figures:
            column.read_as(replace(slot.meaning, part=part), "its heading")
            slot.parts[part] = column


def _pfd(table: LopaTable, column: HeadedColumn, cell: Cell | None) -> float:
    """A cell's PFD, roughly: enough to tell a total. It is 1 where there is none."""
    number, part = _number(table, cell), column.meaning.part if column.meaning else ""
    if not number or abs(number) > 1e12:
        return 1.0
    if part == "credits" or (column.meaning and column.meaning.scale):
        return float(10 ** -min(abs(number), 99))
    return 1 / number if part == "rrf" else number


def _figure_column(slot: Slot) -> HeadedColumn:
    return next(iter((slot.figures or slot.parts).values()))


def _is_product(table: LopaTable, column: HeadedColumn, slots: list[Slot], least: int = 1) -> bool:
    """Whether each figure of a column is the product of those of some slots, at `least` so many of them in one row."""
    others, most = [_figure_column(slot) for slot in slots if slot.has_figures], 0
    for row in table.found.rows:
        if not row.total and (cell := row.cells.get(column.index)) and is_figure(cell):
            pfds = [_pfd(table, other, row.cells.get(other.index)) for other in others]
            if not math.isclose(math.prod(pfds), _pfd(table, column, cell), rel_tol=0.05):
                return False
            most = max(most, sum(pfd < 1 for pfd in pfds))
    return most >= least


def _why_no_factor(table: LopaTable, slot: Slot) -> tuple[str, bool] | None:
    """Why a slot earns no credit, and whether that is in doubt."""
    others = [other for other in table.slots if other is not slot and other.meaning.field == slot.meaning.field]
    may_be_total = _may_be_total(table, slot, others)
    if may_be_total and not slot.meaning.inferred and _is_product(table, _figure_column(slot), others):
        return "it may be the total of the other columns, and its figures agree", False
    if slot.meaning.generic and _stands_apart(table, slot):
        return "it stands apart from the table, as a list of standard figures does", False
    if all(column.hidden for column in (slot.figures or slot.parts).values()):
        return "it is hidden, or its figures are", slot.has_figures
    if may_be_total:
        return "it may be the total of other columns", True
    if _repeats_another(slot, [other for other in others if other.start < slot.start]):
        return "it may be another figure for a factor that the sheet already has", True
    return None


def _set_aside(table: LopaTable, slot: Slot, why: str, asked: bool) -> None:
    table.slots.remove(slot)
    for column in slot.parts.values():
        assert column.meaning
        if asked and column is _figure_column(slot):
            column.leave(why, reading_of(column.meaning))
        else:
            column.read_as(None if asked else IGNORED, why)


def _may_be_total(table: LopaTable, slot: Slot, others: list[Slot]) -> bool:
    if not slot.only_figures or slot.meaning.planned:
        return False
    if slot.meaning.inferred:
        has_result = table.having("intermediate", "mitigated")
        is_named = re.search(r"\b(alarm|trip|valve|bund|dike|dis[ck]|check|interlock)", slot.meaning.stem)
        return slot.is_layer and not (has_result or is_named) and _is_product(table, _figure_column(slot), others, 2)
    itemised = (other for other in others if other.holds_figures)
    return slot.meaning.generic and any(not other.meaning.generic for other in itemised)


def _stands_apart(table: LopaTable, slot: Slot) -> bool:
    is_first = not any(other.is_layer and other.start < slot.start for other in table.slots)
    return not is_first and not slot.meaning.planned and all(c.index != slot.start - 1 for c in table.columns)


def _repeats_another(slot: Slot, earlier: list[Slot]) -> bool:
    """Two figures for one factor, such as the ignition by day and by night, must not be multiplied."""
    meaning = slot.meaning
    if not slot.only_figures:
        return False
    if meaning.planned and not PLANNED.sub("", meaning.stem).strip():
        return bool(earlier)
    kinds = [kind for kind in _ONE_OF_A_KIND if re.search(kind, meaning.stem)] if meaning.field == "modifier" else []
    alike = (other.meaning for other in earlier if other.meaning.dimension == meaning.dimension and other.holds_figures)
    return not meaning.generic and any(
        other.stem == meaning.stem or any(re.search(kind, other.stem) for kind in kinds[:1]) for other in alike
    )


def belongs_to_layers(table: LopaTable, column: HeadedColumn) -> bool:
    """Whether a column tells of a layer or a SIF, be it read or not."""
    slots = [slot for slot in table.slots if slot.meaning.field in FACTORS[:2]]
    if any(column is each for slot in slots for each in (*slot.parts.values(), *slot.checks)):
        return True
    groups = {each.group for slot in slots for each in slot.parts.values() if each.spans or not column.spans}
    is_free = column.field_name in _BETWEEN_PARTS and not column.outside
    in_group = bool(column.group) and column.group in groups and (column.spans or column.field_name == "equipment")
    return is_free and (in_group or bool(re.search(r"\b(ipls?|safeguards?|layers?|barriers?|pfd)\b", column.words)))
