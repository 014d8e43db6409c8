"""Finds the header of a LOPA or HAZOP sheet and gives each column its job."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.importing.sheet.headings import FACTORS, MEASURES, Meaning, meaning_of, words_of
from silforge.formats.spreadsheet.cells import Cell, Sheet, column_letters

ROWS_SEARCHED = 40
MAX_COLUMNS = 300

_FIGURE = re.compile(r"[-+]?[.,]?\d[\d.,]*( ?e ?[-+]? ?\d+)? ?%?", re.IGNORECASE)
_COLUMN_NUMBER = re.compile(r"#|\(?\d\d?[a-z]?\)?")
_OF_A_LAYER = {"category": Meaning(part="type"), "id": Meaning(part="tag")}
_OF_A_LAYER |= dict.fromkeys(("ref", "reference"), Meaning("source"))
"""What these headings mean to the right of a layer."""
_DETAILS = ("tag", "credited")


@dataclass
class HeadedColumn:
    """A column under its heading."""

    index: int
    heading: str
    group: str
    place: str
    cells: list[Cell]
    meaning: Meaning | None
    mapped: str = ""
    """The key of the user's mapping that names it."""
    why_unused: str = "its heading is not recognised"

    @property
    def title(self) -> str:
        """The heading with that of its group."""
        return f"{self.group} {self.heading}".strip() if self.group != self.heading else self.heading

    @property
    def holds_figures(self) -> bool:
        return any(is_figure(cell) for cell in self.cells)


@dataclass
class Slot:
    """The columns that describe one layer, SIF, enabling condition or modifier."""

    meaning: Meaning
    label: str
    """Its name in a row that gives none."""
    parts: dict[str, HeadedColumn] = field(default_factory=dict)
    """By part. The column with the part "" may hold names, figures or both."""

    @property
    def figures(self) -> dict[str, HeadedColumn]:
        return {part: column for part, column in self.parts.items() if part in MEASURES}

    @property
    def holds_figures(self) -> bool:
        return any(column.holds_figures for part, column in self.parts.items() if part in ("", *MEASURES))

    @property
    def only_figures(self) -> bool:
        """Whether it has figures, and no row names what they are for."""
        names = (cell for part in ("", "name", "tag") if part in self.parts for cell in self.parts[part].cells)
        return self.holds_figures and all(map(is_figure, names))


@dataclass
class LopaTable:
    """A sheet whose header has been found."""

    sheet: Sheet
    header: list[int]
    columns: list[HeadedColumn]
    slots: list[Slot] = field(default_factory=list)

    def having(self, *fields: str) -> list[HeadedColumn]:
        """The columns of these fields of the scenario."""
        return [column for column in self.columns if column.meaning and column.meaning.field in fields]


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number and nothing else."""
    return len(cell.text) < 40 and bool(_FIGURE.fullmatch(cell.text))


def find_table(sheet: Sheet, mapping: Mapping[str, str]) -> LopaTable | None:
    """The table of a sheet: under the row that has a heading for the cause and the most other known headings."""
    numbers = list(islice(sheet.rows, ROWS_SEARCHED))
    best, most = None, 1
    for at, number in enumerate(numbers):
        cells = {index: cell for index, cell in sheet.rows[number].items() if index <= MAX_COLUMNS}
        meanings = {i: _mapped(mapping.get(folded(c.text)), None) or meaning_of(c.text) for i, c in cells.items()}
        by_letter = [index for index in cells if mapping.get(column_letters(index).lower()) == "cause"]
        causes = [i for i, meaning in meanings.items() if meaning and meaning.field == "cause"] or by_letter
        if causes and sum(map(is_figure, cells.values())) < 2:
            header = _header(sheet, numbers, at, causes[0])
            columns = _columns(sheet, header, mapping, {})
            known = sum(column.meaning is not None for column in columns if column.heading)
            if known > most and LopaTable(sheet, header, columns).having("cause"):
                best, most = header, known
    if best is None:
        return None
    body: dict[int, list[Cell]] = {}
    for number, row in sheet.rows.items():
        for index, cell in row.items() if number > best[-1] and not is_banner(row) else ():
            body.setdefault(index, []).append(cell)
    table = LopaTable(sheet, best, _columns(sheet, best, mapping, body))
    _settle_fields(table)
    _fill_slots(table)
    return table


def is_banner(row: Mapping[int, Cell]) -> bool:
    """Whether a row is one cell merged across the table, such as the title of a section."""
    first, *others = row.values()
    return len(others) > 2 and all(cell.merged and cell.place == first.place for cell in others)


def _is_numbering(row: Mapping[int, Cell]) -> bool:
    texts = [cell.text for cell in row.values() if not cell.merged]
    return len(set(texts)) == len(texts) > 3 and all(_COLUMN_NUMBER.fullmatch(text) for text in texts)


def _header(sheet: Sheet, numbers: list[int], at: int, cause: int) -> list[int]:
    """The rows of the header: that of the cause's heading, a row of groups above it, and subheadings below it."""
    header = [numbers[at]]
    for number in numbers[at + 1 : at + 4]:
        row = sheet.rows[number]
        own = [cell for cell in row.values() if not cell.merged]
        under = sheet.cell(number, cause)
        meaning = meaning_of(under.text)
        heads_cause = not words_of(under.text) or (meaning and (meaning.field == "cause" or meaning.part == "name"))
        known = sum(not words_of(cell.text) or meaning_of(cell.text) is not None for cell in own)
        if _is_numbering(row) or (heads_cause and not any(map(is_figure, own)) and 2 * known >= max(len(own), 1)):
            header.append(number)
        else:
            break
    above = [number for number in numbers[max(at - 2, 0) : at] if not _is_numbering(sheet.rows[number])]
    if above and not is_banner(row := sheet.rows[above[-1]]):
        groups = [cell.text for index, cell in row.items() if index > min(sheet.rows[numbers[at]]) or len(row) > 1]
        if any(meaning_of(text) or re.search("propos|recommend", text.lower()) for text in groups[:MAX_COLUMNS]):
            header.insert(0, above[-1])
    return header


def _mapped(target: str | None, recognised: Meaning | None) -> Meaning | None:
    if target is None:
        return None
    if target in (*MEASURES, *_DETAILS):
        return replace(recognised, part=target) if recognised and recognised.field in FACTORS else Meaning(part=target)
    return recognised if recognised and recognised.field == target else Meaning(target)


def _columns(
    sheet: Sheet, header: list[int], mapping: Mapping[str, str], body: dict[int, list[Cell]]
) -> list[HeadedColumn]:
    rows = [number for number in header if not _is_numbering(sheet.rows[number])] or header
    indexes = sorted({index for number in rows for index in sheet.rows[number]} | body.keys())
    columns = []
    spill = [""] * len(rows)  # a group heading that is not merged runs on over the empty cells to its right
    for index in indexes[:MAX_COLUMNS]:
        cells = [sheet.cell(number, index) for number in rows]
        leaf = max((level for level, cell in enumerate(cells) if cell.text), default=0)
        for level, cell in enumerate(cells):
            if cell.text:
                spill[level:] = ["" if cell.merged else cell.text] + [""] * (len(rows) - level - 1)
        texts = list(dict.fromkeys(one_line(cells[level].text or spill[level]) for level in range(leaf)))
        heading = one_line(cells[leaf].text)
        if texts and not words_of(heading):  # a unit under its heading
            heading = f"{texts.pop()} {heading}".strip()
        group = " ".join(text for text in texts if text and text != heading)
        meaning = meaning_of(heading, group, spans=all(cell.text for cell in cells[:leaf]))
        column = HeadedColumn(index, heading, group, cells[leaf].place, body.get(index, []), meaning)
        keys = (folded(column.title), folded(heading), column_letters(index).lower())
        column.mapped = next((key for key in keys if key in mapping), "")
        if column.mapped:
            column.meaning = _mapped(mapping[column.mapped], meaning)
        columns.append(column)
    return columns


def _drop(column: HeadedColumn, why: str) -> None:
    column.meaning, column.why_unused = None, why


def _settle_fields(table: LopaTable) -> None:
    """Decide, from their contents and neighbours, the headings that can mean several things."""
    for column in table.having("item", "scenario"):
        codes = all(len(cell.text) < 16 and re.search(r"\d", cell.text) for cell in column.cells)
        if codes and not table.having("reference"):
            column.meaning = Meaning("reference")
        elif column.meaning == Meaning("item"):
            column.meaning = Meaning("notes" if codes else "node")
        else:
            column.meaning = Meaning("notes" if table.having("consequence") else "consequence")
    first_layer = min((column.index for column in table.having("layer")), default=MAX_COLUMNS + 1)
    for column in table.columns:
        if column.mapped or not column.meaning:
            continue
        words = words_of(column.title)
        if column.meaning == Meaning(part="name") and column.index < first_layer and not table.having("consequence"):
            column.meaning = Meaning("consequence")
        elif words == "sil" and not any(sif.index < column.index for sif in table.having("sif")):
            column.meaning = Meaning("required-sil")
        elif column.meaning.field == "frequency" and "init" not in words and _follows_layers(table, column):
            _drop(column, "a frequency to the right of the layers may already take credit for them")
        elif words == "likelihood" and all(re.fullmatch(r"\d|\D+", cell.text) for cell in column.cells):
            _drop(column, "it holds classes of likelihood, not frequencies")
        elif column.meaning.generic and _holds_answers(column):
            column.meaning = Meaning(part="credited")
        elif column.index > first_layer and words in _OF_A_LAYER:
            column.meaning = _OF_A_LAYER[words]
        elif column.meaning.field == "severity" and any(
            other.meaning == column.meaning for other in table.columns if other.index < column.index
        ):
            _drop(column, "a second severity may already take credit for the safeguards")


def _follows_layers(table: LopaTable, column: HeadedColumn) -> bool:
    """Whether layers stand between the cause and a column. Those with figures count, if there are any."""
    cause = table.having("cause")[0].index
    figures = [c for c in table.columns if c.meaning and c.meaning.field in ("layer", "") and c.holds_figures]
    return any(cause < layer.index < column.index for layer in figures or table.having("layer"))


def _holds_answers(column: HeadedColumn) -> bool:
    texts = {folded(cell.text) for cell in column.cells} - {"-", "n/a"}
    return bool(texts) and texts <= {"y", "n", "yes", "no", "true", "false", "x"}


def _fill_slots(table: LopaTable) -> None:
    previous: Slot | None = None
    for column in table.columns:
        meaning = column.meaning
        if meaning and meaning.field in (*FACTORS, ""):
            previous = _slot_for(table, column, meaning, previous)
            if previous:
                previous.parts[meaning.part] = column
            else:
                _drop(column, "it is not clear which layer it belongs to, and it may be a total")
        elif meaning and meaning.field not in ("source", "notes", "ignore"):
            previous = None
    _drop_doubtful_slots(table)


def _drop_doubtful_slots(table: LopaTable) -> None:
    specific: set[str] = set()
    indexes = {column.index for column in table.columns}
    itemised = {slot.meaning.field for slot in table.slots if slot.holds_figures and not slot.meaning.generic}
    for slot in list(table.slots):
        apart = slot is not table.slots[0] and min(column.index for column in slot.parts.values()) - 1 not in indexes
        mapped = any(column.mapped for column in slot.parts.values())
        hidden = [c for c in (slot.figures or slot.parts).values() if c.index in table.sheet.hidden_columns]
        if not mapped and hidden and len(hidden) == len(slot.figures or slot.parts):
            _drop_slot(table, slot, "it is hidden, or its figures are")
        elif not mapped and slot.meaning.generic and slot.holds_figures and slot.meaning.field in specific:
            _drop_slot(table, slot, "it may be the total of the columns to its left")
        elif not mapped and slot.meaning.generic and slot.only_figures and slot.meaning.field in itemised:
            _drop_slot(table, slot, "it may be the total of the columns to its right")
        elif not mapped and slot.meaning.generic and apart:
            _drop_slot(table, slot, "it stands apart from the table, and may be a list of standard figures")
        elif slot.holds_figures and not slot.meaning.generic:
            specific.add(slot.meaning.field)


def _drop_slot(table: LopaTable, slot: Slot, why: str) -> None:
    table.slots.remove(slot)
    for column in slot.parts.values():
        _drop(column, why)


def _slot_for(table: LopaTable, column: HeadedColumn, meaning: Meaning, previous: Slot | None) -> Slot | None:
    """The slot that a column belongs to: one with its stem, its neighbour's, or a new one."""
    for slot in reversed(table.slots):
        same = meaning.stem and (slot.meaning.field, slot.meaning.stem) == (meaning.field, meaning.stem)
        numbered = meaning.stem.isdigit() and slot.meaning.stem.endswith(f" {meaning.stem}")
        if (same or numbered) and meaning.part not in slot.parts and (meaning.part or slot is previous):
            return slot
        if same and not meaning.generic and meaning.part in MEASURES and not column.mapped:
            return None
    if previous and meaning.part not in previous.parts:
        shortened = meaning.generic or (meaning.stem and f"{previous.meaning.stem} ".startswith(f"{meaning.stem} "))
        follows = not meaning.field or (shortened and meaning.field == previous.meaning.field and meaning.part)
        if column.mapped and meaning.field == previous.meaning.field and column.holds_figures and not meaning.stem:
            follows = not previous.holds_figures and not previous.figures
            if follows and "" in previous.parts:
                previous.parts["name"] = previous.parts.pop("")
        taken = meaning.part in MEASURES and (previous.figures or previous.holds_figures)
        if follows and not taken:
            return previous
    if not meaning.field:
        if not (column.mapped and meaning.part in MEASURES):
            return None
        meaning = replace(meaning, field="sif" if meaning.part == "sil" else "layer")
    label = column.heading if words_of(column.heading) not in ("", *MEASURES, "probability") else column.title
    label = re.sub(r"(?i)\W*\b(pfd|rrf|credits?|description|integrity level)\b\W*", " ", label[:200]).strip()
    table.slots.append(Slot(meaning, label or meaning.field))
    return table.slots[-1]
