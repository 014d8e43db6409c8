"""A header across the top of a table: its rows, and the heading of each column."""

import re
from collections.abc import Mapping, Sequence

from silforge.formats.importing.scenarios import one_line
from silforge.formats.importing.sheet.finding.labels import OF_FIGURES, OF_SECTIONS, split_label
from silforge.formats.importing.sheet.finding.table import FoundColumn, KnownHeadings, own_cells
from silforge.formats.importing.sheet.texts import is_figure
from silforge.formats.importing.sheet.words import PLANNED, known_dimension, words_of
from silforge.formats.spreadsheet.cells import Cell, Sheet, column_letters

_COLUMN_NUMBER = re.compile(r"#|\(?\d\d?[a-z]?\)?|\(?[a-zA-Z]\)?")


def is_banner(row: Mapping[int, Cell]) -> bool:
    """Whether a row is one cell merged across the table, such as the title of a section."""
    first, *others = row.values()
    return len(others) > 1 and not first.merged and all(cell.merged and cell.place == first.place for cell in others)


def is_numbering(row: Mapping[int, Cell]) -> bool:
    """Whether a row numbers or letters the columns."""
    texts = [cell.text for cell in own_cells(row).values()]
    if not len(set(texts)) == len(texts) > 3 or not all(map(_COLUMN_NUMBER.fullmatch, texts)):
        return False
    letters = [text.strip("()") for text in texts if not re.search(r"[\d#]", text)]
    return not letters or (len(letters) == len(texts) and letters == sorted(letters) and letters[1] in "bB")


def header_rows(sheet: Sheet, numbers: Sequence[int], at: int, cause: int, known: KnownHeadings) -> list[int]:
    """The row that has the cause's heading, and the rows of subheadings under it."""
    header = [numbers[at]]
    for number in numbers[at + 1 : at + 4]:
        if not (is_numbering(sheet.rows[number]) or _has_subheadings(sheet, number, header[0], cause, known)):
            break
        header.append(number)
    return header


def _has_subheadings(sheet: Sheet, number: int, top: int, cause: int, known: KnownHeadings) -> bool:
    own = list(own_cells(sheet.rows[number]).values())
    if not own or any(map(is_figure, own)) or is_banner(sheet.rows[number]):
        return False
    under = sheet.cell(number, cause)
    meaning = known.meaning(under.text)
    plain = sum(known.is_plain(cell.text) or not words_of(cell.text) for cell in own)
    if under.merged or not words_of(under.text) or (meaning and (meaning.field == "cause" or meaning.part == "name")):
        headings = sum(not words_of(cell.text) or known.meaning(cell.text) is not None for cell in own)
        is_fact = len(own) == 2 and known.field(own[0].text) in OF_SECTIONS and not known.meaning(own[1].text)
        return 2 * headings >= len(own) and not is_fact and not split_label(own[0], known)
    beside = sheet.cell(top, cause + 1)
    return plain >= 2 and (beside.merged or not beside.text) and cause + 1 in sheet.rows[number]


def has_groups(sheet: Sheet, number: int, top: int, known: KnownHeadings, *, strictly: bool) -> bool:
    """Whether the row above a header holds headings for groups of its columns. If `strictly`, most must be known."""
    own = own_cells(sheet.rows[number])
    if not own or is_banner(sheet.rows[number]) or (len(own) == 1 and min(own) <= min(sheet.rows[top])):
        return False
    for index, cell in own.items():
        if is_figure(cell) or cell.text.endswith(":") or split_label(cell, known):
            return False
        if known.field(cell.text) in (*OF_SECTIONS, *OF_FIGURES) and _is_label(sheet, own, index, top, known):
            return False
    groups = sum(bool(known.meaning(cell.text) or PLANNED.search(cell.text.lower())) for cell in own.values())
    return 2 * groups > len(own) if strictly else groups > 0


def _is_label(sheet: Sheet, own: Mapping[int, Cell], index: int, top: int, known: KnownHeadings) -> bool:
    """Whether a cell above the header is the label of the text after it, and no group over the heading under it."""
    after = next((cell for other, cell in own.items() if other > index), None)
    under = sheet.cell(top, index)
    meaning = known.meaning(under.text)
    is_group = not under.text or under.merged or known_dimension(under.text) or (meaning and meaning.part == "name")
    return after is not None and not known.meaning(after.text) and not is_group


def headed_columns(sheet: Sheet, header: Sequence[int], filled: set[int]) -> list[FoundColumn]:
    """A column for each heading, and for each index that is `filled` under the header."""
    rows = [number for number in header if not is_numbering(sheet.rows[number])] or header
    columns = []
    spill = [""] * len(rows)  # a group heading that is not merged runs on over the empty cells to its right
    for index in sorted(filled.union(*(sheet.rows[number] for number in rows))):
        cells = [sheet.cell(number, index) for number in rows]
        leaf = max((level for level, cell in enumerate(cells) if cell.text), default=0)
        for level, cell in enumerate(cells):
            if cell.text:
                spill[level:] = ["" if cell.merged else cell.text] + [""] * (len(rows) - level - 1)
        heading, group = _heading(cells[leaf].text, [cells[level].text or spill[level] for level in range(leaf)])
        spans, hidden = all(cell.text for cell in cells[:leaf]), index in sheet.hidden_columns
        place = sheet.place(rows[leaf], index)
        columns.append(FoundColumn(index, heading, place, column_letters(index), group, spans, hidden=hidden))
    return columns


def _heading(lowest: str, above: list[str]) -> tuple[str, str]:
    texts, heading = list(dict.fromkeys(filter(None, map(one_line, above)))), one_line(lowest)
    if texts and not words_of(heading) and not known_dimension(heading):  # a unit under its heading
        heading = f"{texts.pop()} {heading}".strip()
    return heading, " ".join(text for text in texts if text != heading)
