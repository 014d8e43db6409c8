"""Reads the layers, SIF, enabling conditions and modifiers of one row into its scenario."""

import re
from collections.abc import Mapping
from dataclasses import replace

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import RESULTS, Factor, Given, Layer, Scenario, folded, one_line
from silforge.formats.importing.sheet.figures import FigureReader, says_nothing, split_name
from silforge.formats.importing.sheet.hazop import listed
from silforge.formats.importing.sheet.headings import meaning_of, words_of
from silforge.formats.importing.sheet.table import HeadedColumn, LopaTable, Slot
from silforge.formats.spreadsheet.cells import Cell
from silforge.methods.sil import on_edge
from silforge.study.errors import quoted

Row = Mapping[int, Cell]
"""Every column's cell, empty ones included."""
Claims = dict[tuple[str, str, str], float | None]
"""The figures that the rows of one scenario have claimed, by field, name and tag."""

_YES = re.compile("y|yes|true|x|1|✓|✔")
_TOTAL = re.compile(
    r"(sub ?|grand )?(total|sum|combined|overall|product)"
    r"( (all|ipls?|layers?|safeguards?|protection|modifiers?|pfds?|rrf|credits?|risk|reduction|probability))*"
)
PROPOSED = re.compile(r"\b(proposed|recommended|future|to be (installed|added))\b", re.IGNORECASE)
_NOT_CREDITED = re.compile(r"\b(not credited|no credit|not an? ipl|non[- ]ipl)\b", re.IGNORECASE)


class LayerReader:
    """Reads the slots of a table. An empty cell is no layer: it never means "as above"."""

    def __init__(self, table: LopaTable, figures: FigureReader, log: ImportLog) -> None:
        self._slots, self._figures, self._log = table.slots, figures, log
        self._with_figures = [
            slot for slot in table.slots if slot.figures or any(split_name(c)[1].text for c in _own_cells(slot))
        ]
        self._any_layer_figures = any(slot.meaning.field == "layer" for slot in self._with_figures)
        self._earlier: Claims = {}

    def names(self, row: Row) -> list[str]:
        """What the row has in the columns that name layers."""
        columns = [c for s in self._slots for p, c in s.parts.items() if p in ("", "name", "tag")]
        return [folded(row[column.index].text) for column in columns]

    def read(self, row: Row, scenario: Scenario, *, continued: bool) -> None:
        """Add what a row claims. In a row that continues a scenario, a figure must say whose it is."""
        earlier = self._earlier if continued else None
        self._earlier = dict(earlier or {})
        for slot in self._slots:
            cells = {part: row[column.index] for part, column in slot.parts.items()}
            if not any(cell.text for cell in cells.values()):
                continue
            only_text = not any(slot is other for other in self._with_figures) and slot.meaning.field == "layer"
            if only_text and slot.meaning.generic and self._any_layer_figures:
                scenario.notes += [f"{slot.parts[part].title}: {c.text}" for part, c in cells.items() if c.text]
                message = f"{quoted(slot.label)} has no figures, so it earns no credit. Its text is kept in the notes."
                self._log.note("not used", next(iter(slot.parts.values())).place, message)
                continue
            for claim in _claims(cells, is_list=only_text):
                self._claim(slot, claim, scenario, earlier)

    def _claim(self, slot: Slot, cells: dict[str, Cell], scenario: Scenario, earlier: Claims | None) -> None:
        texts = {part: one_line(cells[part].text) for part in ("name", "tag", "type") if part in cells}
        texts = {part: text for part, text in texts.items() if not says_nothing(cells[part])}
        figures = [(cells[part], column, part) for part, column in slot.figures.items()]
        for part in ("", "name"):
            if part in cells and not (part and any(cell.text for cell, _, _ in figures)):
                text, cell, measure = split_name(cells[part])
                if cell.text or not figures:
                    figures.append((cell, slot.parts[part], measure))
                if text and not says_nothing(cells[part]):
                    texts["name"] = text if part else f"{text} {texts.get('name', '')}".strip()
        named = texts.get("name") or texts.get("tag", "")
        place = (figures[0][0] if figures else next(iter(cells.values()))).place
        if not named and all(says_nothing(cell) for cell, _, _ in figures):
            return
        name = named or texts.get("type") or slot.label
        if why := _why_not_credited(cells, [cell for cell, _, _ in figures], bool(named)):
            scenario.notes.append(f"Not credited: {name}")
            self._log.note("not used", place, f"{quoted(name)} earns no credit: {why}.")
            return
        if _is_result(named):
            self._log.note("not used", place, f"{quoted(name)} earns no credit: it is a total or a result.")
            return
        if PROPOSED.search(named) and slot.meaning.field == "layer":
            self._log.note("assumed", place, f"{quoted(name)} counts as built. If it is not, take it out.")
        pfd = self._worst([figure for figure in figures if not says_nothing(figure[0])], place)
        key = slot.meaning.field, folded(name), folded(texts.get("tag", ""))
        self._earlier[key] = pfd.value
        if earlier is not None and (key in earlier or not named):
            if key in earlier and earlier[key] == pfd.value:
                self._log.note("assumed", place, "what a further row of one scenario repeats counts once.")
            else:
                remedy = "Give the layer a name of its own, or the row a cause of its own."
                self._log.error(place, f"this row has no new cause, and its figure no new name. {remedy}")
            return
        if slot.meaning.field in ("enabling", "modifier"):
            (scenario.enabling if slot.meaning.field == "enabling" else scenario.modifiers).append(Factor(name, pfd))
        elif slot.meaning.field == "layer" and pfd.value == 1:
            scenario.notes += [f"Not credited: {name}"] if named else []
        else:
            category = texts.get("type") or slot.label
            is_sif = slot.meaning.field == "sif"
            scenario.layers.append(Layer(name, pfd, texts.get("tag", ""), category, allocate=is_sif))

    def _worst(self, figures: list[tuple[Cell, HeadedColumn, str]], place: str) -> Given:
        """The highest of the PFDs that the columns of one layer give."""
        pfds = [self._figures.pfd(*figure) for figure in figures]
        for _, column, measure in figures:
            if not measure and column.meaning and column.meaning.field in ("layer", "sif"):
                message = "a column of layers that does not say PFD, RRF or credits holds PFDs."
                self._log.note("assumed", column.place, message)
        worst = max(pfds, key=lambda pfd: pfd.value or 0.0, default=Given(None, place))
        if any(pfd.value and worst.value and not on_edge(pfd.value, worst.value) for pfd in pfds):
            self._log.note("assumed", worst.place, "where the figures of one layer disagree, the worst holds.")
        return worst


def _own_cells(slot: Slot) -> list[Cell]:
    return [c for p in ("", "name") if p in slot.parts for c in slot.parts[p].cells if not says_nothing(c)]


def _claims(cells: dict[str, Cell], *, is_list: bool) -> list[dict[str, Cell]]:
    """One claim, or several where the cells list layers line by line."""
    name = "name" if "name" in cells else ""
    if name not in cells or cells[name].problem:
        return [cells]
    if is_list:
        return [{**cells, name: replace(cells[name], value=item)} for item in listed(cells[name].text)] or [cells]
    lines = {part: [line.strip() for line in cell.text.split("\n") if line.strip()] for part, cell in cells.items()}
    filled = {part: texts for part, texts in lines.items() if texts}
    count = len(lines[name])
    has_figures = any(part in filled for part in ("pfd", "rrf", "credits"))
    each_has_own = all(text and figure.text for text, figure, _ in (split_name(Cell("", t)) for t in lines[name]))
    if count > 1 and (has_figures or each_has_own) and all(len(texts) == count for texts in filled.values()):
        return [{**cells, **{p: replace(cells[p], value=t[n]) for p, t in filled.items()}} for n in range(count)]
    return [cells]


def _is_result(name: str) -> bool:
    """Whether a name is that of a line of arithmetic under a scenario's layers, such as "Total PFD"."""
    meaning = meaning_of(name)
    return bool(_TOTAL.fullmatch(words_of(name)) or (meaning and meaning.field in (*RESULTS, "tolerable")))


def _why_not_credited(cells: dict[str, Cell], figures: list[Cell], named: bool) -> str:
    if any(cell.struck for cell in cells.values()):
        return "it is struck through"
    if "credited" in cells and not _YES.fullmatch(folded(cells["credited"].text)):
        return "it is not marked as an IPL"
    if any(_NOT_CREDITED.search(cell.text) for cell in cells.values()):
        return "the sheet says so"
    if any(cell.text for cell in figures) and all(map(says_nothing, figures)):
        return "its figure is N/A or none"
    if not named and any(cell.text and says_nothing(cell) for part, cell in cells.items() if part in ("", "name")):
        return "it has a figure, but its name is N/A or none"
    return ""
