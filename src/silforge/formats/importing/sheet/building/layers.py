"""Reads the layers, SIF, enabling conditions and modifiers of one row into its scenario."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Factor, Given, Layer, Scenario, folded, one_line
from silforge.formats.importing.sheet.building.figures import FigureReader
from silforge.formats.importing.sheet.building.hazop import listed
from silforge.formats.importing.sheet.building.rates import Row
from silforge.formats.importing.sheet.building.standing import Standing, standing_of
from silforge.formats.importing.sheet.headings import MEASURES, STORED, meaning_of
from silforge.formats.importing.sheet.proposing.table import HeadedColumn, LopaTable, Slot
from silforge.formats.importing.sheet.texts import is_figure, says_nothing, split_name
from silforge.formats.spreadsheet.cells import Cell
from silforge.methods.sil import on_edge
from silforge.study.errors import quoted

_Cells = dict[str | int, Cell]
"""Those of one layer: by part, and those of its checks by the index of their column."""
_Figure = tuple[Cell, HeadedColumn, str]
"""A cell, its column, and its measure if one is stated."""

_MEASURE_ALONE = re.compile(r"[(\[]?(pfd|rrf)\w* ?[=:]? ?\d.{0,12}|[(\[][\d.,e -]+[)\]]", re.IGNORECASE)


@dataclass
class Claims:
    """What the rows of one scenario have claimed so far."""

    figures: dict[tuple[str, str, str], float | None] = field(default_factory=dict)
    """By field, name and tag."""
    credited: list[tuple[int, float]] = field(default_factory=list)
    """The index of the column, and the figure, of each factor that counts."""


@dataclass
class _Claim:
    """One factor as a row gives it."""

    name: str
    named: bool
    tag: str
    category: str
    figures: list[_Figure]
    place: str

    @property
    def has_figure(self) -> bool:
        return any(not says_nothing(cell) for cell, _, _ in self.figures)


class LayerReader:
    """Reads the slots of a table. An empty cell is no layer: it never means "as above"."""

    def __init__(self, table: LopaTable, figures: FigureReader, log: ImportLog) -> None:
        self._slots, self._figures, self._log = table.slots, figures, log
        self._only_text = {slot for slot in table.slots if slot.is_layer and not slot.has_figures}
        self._any_layer_figures = any(slot.is_layer and slot.has_figures for slot in table.slots)
        self._naming = [c.index for s in self._slots for part, c in s.parts.items() if part in ("", "name", "tag")]
        self.absent: dict[frozenset[str], str] = {}
        """The tags of each layer that some row says is not in service, and where it says so."""

    def names(self, row: Row) -> list[str]:
        """What the row has in the columns that name layers."""
        return [folded(row[index].text) for index in self._naming]

    def read(self, row: Row, scenario: Scenario, claims: Claims, *, continued: bool) -> None:
        """Add what a row claims. In a row that continues a scenario, a figure must say whose it is."""
        earlier = dict(claims.figures) if continued else None
        places: set[str] = set()
        for slot in self._slots:
            cells: _Cells = {part: row[column.index] for part, column in slot.parts.items()}
            filled = [cell for cell in cells.values() if cell.text]
            if all(cell.merged and cell.place in places for cell in filled):  # empty, or merged across two slots
                continue
            places.update(cell.place for cell in filled)
            if slot in self._only_text and slot.meaning.generic and self._any_layer_figures:
                self._keep_as_notes(slot, row, scenario)
                continue
            cells |= {column.index: row[column.index] for column in slot.checks}
            for each in _each_listed(cells, is_list=slot in self._only_text):
                if (claim := _claim_in(slot, each)) and (standing := self._standing(slot, each, claim, scenario)):
                    self._credit(slot, claim, standing, scenario, claims, earlier)

    def _keep_as_notes(self, slot: Slot, row: Row, scenario: Scenario) -> None:
        scenario.notes += [f"{c.title}: {row[c.index].text}" for c in slot.parts.values() if row[c.index].text]
        message = f"{quoted(slot.label)} has no figures, so it earns no credit. Its text is kept in the notes."
        self._log.note("not used", next(iter(slot.parts.values())).place, message)

    def _standing(self, slot: Slot, cells: _Cells, claim: _Claim, scenario: Scenario) -> Standing | None:
        """None, with a note, for a claim that earns no credit."""
        own = [cell for part, cell in cells.items() if isinstance(part, str)]
        standing = standing_of(own, [(cells[column.index], column) for column in slot.checks])
        if slot.meaning.field not in ("layer", "sif") and standing.absent:
            standing = Standing()  # "Trip is bypassed" is an enabling condition like any other
        if not (why := standing.against or _why_no_figure(cells, claim)):
            return standing
        scenario.notes.append(f"Not credited: {claim.name}")
        if standing.unclear and claim.has_figure:
            remedy = "Write yes or no, or a status such as existing, proposed or out of service."
            self._log.ask(standing.unclear.place, f"{why}, so the layer earns no credit. {remedy}")
        else:
            self._log.note("not used", claim.place, f"{quoted(claim.name)} earns no credit: {why}.")
        if standing.absent and (tags := Layer(claim.name, Given(None, ""), claim.tag).tags):
            self.absent.setdefault(frozenset(tags), claim.place)
        return None

    def _credit(
        self,
        slot: Slot,
        claim: _Claim,
        standing: Standing,
        scenario: Scenario,
        claims: Claims,
        earlier: dict[tuple[str, str, str], float | None] | None,
    ) -> None:
        pfd = self._worst([figure for figure in claim.figures if not says_nothing(figure[0])], claim.place)
        kind = slot.meaning.field
        key = kind, folded(claim.name), folded(claim.tag)
        claims.figures[key] = pfd.value
        if earlier is not None and (key in earlier or not claim.named):
            if key in earlier and earlier[key] == pfd.value:
                self._log.note("assumed", claim.place, "what a further row of one scenario repeats counts once.")
            else:
                remedy = "Give the layer a name of its own, or the row a cause of its own."
                self._log.ask(claim.place, f"this row has no new cause, and its figure no new name. {remedy}")
            return
        claims.credited.append((slot.start, pfd.value or 1.0))
        if kind in ("enabling", "modifier"):
            factors = scenario.enabling if kind == "enabling" else scenario.modifiers
            factors.append(Factor(claim.name, pfd, slot.meaning.dimension))
        elif kind == "layer" and pfd.value == 1:
            scenario.notes += [f"Not credited: {claim.name}"] if claim.named else []
        else:
            planned = standing.planned or slot.meaning.planned
            scenario.layers.append(
                Layer(claim.name, pfd, claim.tag, claim.category, allocate=kind == "sif", planned=planned)
            )

    def _worst(self, figures: list[_Figure], place: str) -> Given:
        """The highest of the PFDs that the columns of one layer give."""
        pfds = [self._figures.pfd(*figure) for figure in figures]
        for _, column, measure in figures:
            if not measure and column.field_name in ("layer", "sif"):
                message = "a column of layers that does not say PFD, RRF or credits holds PFDs."
                self._log.note("assumed", column.place, message)
        worst = max(pfds, key=lambda pfd: pfd.value or 0.0, default=Given(None, place))
        if any(pfd.value and worst.value and not on_edge(pfd.value, worst.value) for pfd in pfds):
            self._log.note("assumed", worst.place, "where the figures of one layer disagree, the worst holds.")
        return worst


def withdraw_absent(scenarios: Iterable[Scenario], absent: dict[frozenset[str], str], log: ImportLog) -> None:
    """An item that is out of service in one row is so in all."""
    for scenario in scenarios if absent else ():
        for layer in [layer for layer in scenario.layers if frozenset(layer.tags) in absent]:
            scenario.layers.remove(layer)
            scenario.notes.append(f"Not credited: {layer.name}")
            where = absent[frozenset(layer.tags)].rpartition(":")[2]
            message = f"{' '.join(layer.tags)} is not in service at {where}, so it earns no credit here either."
            log.ask(layer.pfd.place, f"{message} Give it one status in all rows.")


def _claim_in(slot: Slot, cells: _Cells) -> _Claim | None:
    """The name and the figures in the cells of one layer; None if they say nothing."""
    texts = {
        part: one_line(cells[part].text) for part in ("tag", "type") if part in cells and not says_nothing(cells[part])
    }
    names, figures = _names_and_figures(slot, cells)
    named = " ".join(dict.fromkeys(names)) or texts.get("tag", "")
    place = (figures[0][0] if figures else next(iter(cells.values()))).place
    name = named or texts.get("type") or slot.label
    claim = _Claim(name, bool(named), texts.get("tag", ""), texts.get("type") or slot.label, figures, place)
    return claim if claim.named or claim.has_figure else None


def _names_and_figures(slot: Slot, cells: _Cells) -> tuple[list[str], list[_Figure]]:
    names: list[str] = []
    figures: list[_Figure] = []
    for part, column in slot.figures.items():
        text, cell, measure = split_name(cells[part])
        names += [text] if text and cell.text else []
        figures.append((cell, column, measure or part) if cell.text else (cells[part], column, part))
    has_own = any(cell.text for cell, _, _ in figures)
    for part in (part for part in ("name", "") if part in cells):
        text, cell, measure = split_name(cells[part])
        if has_own and (part or (text and cell.text.isdigit() and not measure)):
            text, cell = one_line(cells[part].text), Cell(cell.place)
        if cell.text or not figures:
            figures.append((cell, slot.parts[part], measure))
        names[:0] = [text] if text and not says_nothing(cells[part]) else []
    return names, figures


def _each_listed(cells: _Cells, *, is_list: bool) -> list[_Cells]:
    """One claim, or several where the cells list layers line by line."""
    name = "name" if "name" in cells else "" if "" in cells else next(iter(cells))
    if is_list:
        return [{**cells, name: replace(cells[name], value=item)} for item in listed(cells[name].text)] or [cells]
    return _line_by_line(cells, name) if "\n" in cells[name].text else [cells]


def _line_by_line(cells: _Cells, name: str | int) -> list[_Cells]:
    """A claim for each line, if each has a figure. A test or a status on one line holds for all."""
    lines = {part: [line.strip() for line in cell.text.split("\n") if line.strip()] for part, cell in cells.items()}
    if not any(lines.get(part) for part in MEASURES if part != name):
        lines[name] = list(_with_their_figures(lines[name]))
        if not all(map(_has_name_and_figure, lines[name])):
            return [cells]
    count = len(lines[name])
    several = {part: texts for part, texts in lines.items() if len(texts) > (0 if isinstance(part, str) else 1)}
    if count < 2 or any(len(texts) != count for texts in several.values()):
        return [cells]
    return [{**cells, **{p: replace(cells[p], value=t[n]) for p, t in several.items()}} for n in range(count)]


def _has_name_and_figure(text: str) -> bool:
    name, figure, _ = split_name(Cell("", text))
    return bool(name and figure.text)


def _with_their_figures(lines: list[str]) -> Iterator[str]:
    """The lines of a cell, where a figure on a line of its own stays with the lines above it."""
    waiting: list[str] = []
    for line in lines:
        waiting.append(line)
        if is_figure(Cell("", line)) or _MEASURE_ALONE.fullmatch(line) or split_name(Cell("", line))[1].text:
            yield "\n".join(waiting)
            waiting = []
    yield from waiting


@lru_cache(maxsize=4096)
def _is_result(name: str) -> bool:
    """Whether a name is that of a line of arithmetic under a scenario's layers, such as "Total PFD"."""
    meaning = meaning_of(name)
    return bool(meaning and meaning.field in (*STORED, "tolerable", "working"))


def _why_no_figure(cells: _Cells, claim: _Claim) -> str:
    if any(cell.text for cell, _, _ in claim.figures) and not claim.has_figure:
        return "its figure is N/A or none"
    if not claim.named and any(cells[p].text and says_nothing(cells[p]) for p in ("", "name") if p in cells):
        return "it has a figure, but its name is N/A or none"
    return "it is a total or a result" if claim.named and _is_result(claim.name) else ""
