"""Reads the rows of a table into scenarios: which row starts a cause, and which only adds to the one above."""

import math
import re
from dataclasses import dataclass, field, replace

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import (
    ANY_HARM,
    RESULTS,
    Given,
    Scenario,
    Severity,
    Stored,
    folded,
    one_line,
    wording,
)
from silforge.formats.importing.sheet.building.cells import CellReader
from silforge.formats.importing.sheet.building.figures import FigureReader
from silforge.formats.importing.sheet.building.layers import Claims, LayerReader
from silforge.formats.importing.sheet.building.rates import RateReader, Row, stricter
from silforge.formats.importing.sheet.finding.table import FoundRow
from silforge.formats.importing.sheet.headings import STORED
from silforge.formats.importing.sheet.proposing.slots import belongs_to_layers
from silforge.formats.importing.sheet.proposing.table import HeadedColumn, LopaTable
from silforge.formats.importing.sheet.texts import split_number, without_asides
from silforge.formats.importing.sheet.words import dimension_of
from silforge.formats.spreadsheet.cells import Cell
from silforge.study.errors import quoted

_AS_ABOVE = "an empty cell that describes the scenario is as above; an empty layer or modifier never is."
_RATE = ("frequency", "years")
_CAUSE = ("cause", *_RATE, "count", "operations", "unit")
_CATEGORY = ("dimension", "severity", "tolerable")
_LABELS = ("reference", "node", "equipment")
_OF_HEADING = ("node", "deviation", "consequence", *_CATEGORY)
_NODE = re.compile(r"^(node\W*(no\b\W*)?)?0*(?=\d)", re.IGNORECASE)


@dataclass
class RowsOfScenario:
    """A scenario, with what its rows have shown so far."""

    scenario: Scenario
    row: Row
    """Its first row, with what that took from the rows above it."""
    family: int
    """The same for the rows that give one cause in its several categories."""
    rows: list[Row] = field(default_factory=list)
    """What each of its rows has added."""
    claims: Claims = field(default_factory=Claims)
    named: list[list[str]] = field(default_factory=list)
    taken: set[tuple[str, int]] = field(default_factory=set)
    stored: list[tuple[int, Stored]] = field(default_factory=list)
    """Each with the index of its column."""
    is_bare: bool = False
    """Its row gives only one more category of the cause above."""


class RowReader:
    """Reads one table."""

    def __init__(self, table: LopaTable, log: ImportLog) -> None:
        self._table, self._log = table, log
        self._figures, self._cells = FigureReader(table.decimal_commas, log), CellReader(table, log)
        self._rates, self.layers = RateReader(table, self._figures, log), LayerReader(table, self._figures, log)
        self._by_field: dict[tuple[str, ...], list[HeadedColumn]] = {}
        self._is_hazop = table.is_hazop
        self._row_per_layer = table.found.layout == "rows" and sum(slot.is_layer for slot in table.slots) == 1
        has_sif = any(slot.meaning.field == "sif" for slot in table.slots)
        self._seeks_target = not self._is_hazop and bool(has_sif or table.having(*RESULTS[2:]))
        self._sheet_is_node = any(not column.index for column in table.having("node"))
        self._telling = [c for c in table.inside if c.field_name not in _CATEGORY and not belongs_to_layers(table, c)]
        """The columns in which a difference makes another cause."""
        self._read: list[RowsOfScenario] = []
        self._family: dict[str, RowsOfScenario] = {}
        self._current: RowsOfScenario | None = None
        self._above: Row = {}
        self._totalled, self._has_headings = 0, False
        self._read_inside = [column for column in table.inside if column.field_name not in (None, "ignore")]

    def scenarios(self) -> list[RowsOfScenario]:
        """The scenarios of the table, in order."""
        for found in self._table.found.rows:
            row = self._cells.cells(found)
            if found.total:
                self._total(row)
            elif not self._is_heading(found, row):
                self._take(found, row)
        for each in self._read:
            for index, stored in each.stored:
                omits = math.prod(figure for at, figure in each.claims.credited if at > index)
                each.scenario.stored.append(replace(stored, omits=omits))
        return self._read

    def _having(self, *fields: str) -> list[HeadedColumn]:
        if fields not in self._by_field:
            self._by_field[fields] = [column for column in self._table.having(*fields) if column.index]
        return self._by_field[fields]

    def _text(self, row: Row, *fields: str, own: bool = False) -> str:
        """The text in the columns of these fields. Unless `own`, a cell merged from above counts."""
        cells = [row[c.index] for c in self._having(*fields) if not (own and (c.outside or row[c.index].merged))]
        return " ".join(dict.fromkeys(one_line(cell.text) for cell in cells if cell.text))

    def _repeats(self, row: Row, *fields: str, of: Row | None = None) -> bool:
        """Whether a row has nothing new in these fields."""
        return not any(_is_new(row, self._above if of is None else of, c) for c in self._having(*fields))

    def _is_heading(self, found: FoundRow, row: dict[int, Cell]) -> bool:
        """Whether a row only starts a section: it gives a node, or the consequence of the causes under it."""
        said = {column.field_name for column in self._read_inside if row[column.index].text}
        if "consequence" in said and said <= {*_LABELS, "deviation", "consequence", *_CATEGORY} and not self._is_hazop:
            self._has_headings |= not self._read  # else it may be one more consequence of the cause above
            if self._has_headings:
                self._inherit(row)
                self._above, self._current = {c.index: row[c.index] for c in self._having(*_OF_HEADING)}, None
            return self._has_headings
        if not said <= {*_LABELS}:
            return False
        if first := next((cell for cell in found.cells.values() if cell.text), None):
            self._log.note("not used", first.place, f"the row {quoted(one_line(first.text))}: it is no scenario.")
        if self._text(row, "node", own=True):
            self._above, self._current = {c.index: row[c.index] for c in self._having("node")}, None
        return True

    def _take(self, found: FoundRow, row: dict[int, Cell]) -> None:
        if found.hidden:
            self._log.note("assumed", self._place(row), "a hidden row counts like any other.")
        named = self._text(row, "dimension") or (self._text(self._current.row, "dimension") if self._current else "")
        category = dimension_of(named)
        is_kin = self._is_kin(row, self._family.get(category))
        same = self._family.get(category) if is_kin else None
        if same and self._adds_to(same, row):
            self._continue(same, found, row)
        else:
            self._start(found, row, is_kin=is_kin and not same)
        assert self._current
        self._current.named.append(self.layers.names(row))
        self._current.taken.update((cell.place, index) for index, cell in row.items() if cell.text)
        if self._cells.is_too_wide(found):
            self._current.scenario.frequency = Given(None, self._place(row))

    def _place(self, row: Row) -> str:
        return row[self._having("cause")[0].index].place

    def _is_kin(self, row: Row, same_category: RowsOfScenario | None) -> bool:
        """Whether a row tells of the cause above, and differs from it at most in a layer or in the category."""
        if not self._current or not self._repeats(row, "node", "deviation", "consequence", *_CAUSE):
            return False
        if self._table.found.layout != "rows" and same_category:
            return False
        old = (same_category or self._current).row
        news = [column for column in self._telling if _is_new(row, old, column)]
        if not same_category:
            news = [c for c in news if c.field_name not in ("modifier", "enabling", "", "ignore", "notes", *STORED)]
        if self._text(row, *_RATE, own=True):
            return not self._differs_with_frequency(row, old, news)
        news = [column for column in news if self._could_name_a_cause(row, column)]
        if news and same_category and not self._is_hazop and not self._text(row, "cause", own=True):
            self._ask_if_one_cause(row, news[0], blocking=True)
        return not news

    def _differs_with_frequency(self, row: Row, old: Row, news: list[HeadedColumn]) -> bool:
        """Any difference counts, but for a result that only the last row of a scenario gives."""
        news = [column for column in news if column.field_name not in STORED or old[column.index].text]
        if news and all(column.field_name in ("notes", "source") for column in news) and self._names_another(row):
            self._ask_if_one_cause(row, news[0], blocking=False)
        return bool(news)

    def _names_another(self, row: Row) -> bool:
        names = self.layers.names(row)
        return self._row_per_layer and any(names) and self._current is not None and names not in self._current.named

    def _could_name_a_cause(self, row: Row, column: HeadedColumn) -> bool:
        if column.field_name == "reference":
            return True
        is_item = column.field_name == "equipment" or (not column.meaning and re.search(r"\d", row[column.index].text))
        return bool(is_item) and column.index < self._table.first_layer

    def _ask_if_one_cause(self, row: Row, column: HeadedColumn, *, blocking: bool) -> None:
        text = (
            f"this row repeats the cause above, but differs under {quoted(column.title)}, so it is a cause of its own."
        )
        remedy = "If it only adds a layer, leave that cell and the frequency empty."
        self._log.ask(self._place(row), f"{text} {remedy}", blocking=blocking)

    def _adds_to(self, same: RowsOfScenario, row: Row) -> bool:
        """Whether a row of the same cause and category is more of that scenario, and no twin of it."""
        names = self.layers.names(row)
        if not self._repeats(row, "severity", "tolerable", of=same.row):
            slots = [column for slot in self._table.slots for column in slot.parts.values()]
            if self._text(row, *_RATE, own=True):
                return all(folded(row[c.index].text) == folded(same.row[c.index].text) for c in slots)
            return not any(_is_new(row, same.row, column) for column in slots)
        if not self._text(row, "cause", *_RATE, own=True):
            message = "a row with no cause or consequence of its own adds to the scenario above."
        elif self._row_per_layer and any(names) and names not in same.named:
            message = "a row that repeats the scenario above with another layer adds that layer to it."
        else:
            return False
        self._log.note("assumed", self._place(row), message)
        return True

    def _continue(self, same: RowsOfScenario, found: FoundRow, row: Row) -> None:
        self._current = same
        if found.apart and any(self.layers.names(row)):
            remedy = "Delete the empty row if it belongs to the scenario above; else move it off the table."
            self._log.ask(self._place(row), f"a row without a cause follows a gap, and is not read. {remedy}")
            return
        if not self._repeats(row, "severity", "tolerable", of=same.row):
            other = replace(same.scenario)
            self._rates.read_outcomes(row, other, dimension_of(self._text(same.row, "dimension")) or ANY_HARM)
            for dimension, outcome in other.outcomes.items():
                _tighten(same.scenario, dimension, outcome)
        fresh = {index: Cell(cell.place) if (cell.place, index) in same.taken else cell for index, cell in row.items()}
        checks = {column.index: row[column.index] for slot in self._table.slots for column in slot.checks}
        self._add(fresh | checks, same, continued=True)

    def _start(self, found: FoundRow, row: dict[int, Cell], *, is_kin: bool) -> None:
        before = self._current
        is_more = is_kin and not self._text(row, *_RATE, own=True)
        is_bare = is_more and not self._has_own_factor(row)
        self._inherit(row)
        place, node = self._place(row), self._text(row, "node")
        scenario = Scenario(
            place,
            self._text(row, "reference") or found.name,
            self._text(row, "cause"),
            self._text(row, "consequence"),
            Given(None, place),
            group=(
                self._table.found.sheet.name if self._sheet_is_node else "",
                wording(_NODE.sub("", without_asides(node))),
            ),
            node=node,
            deviation=self._text(row, "deviation"),
            seeks_target=self._seeks_target,
        )
        if before and any(row[c.index].merged and not c.outside for c in self._having("consequence")):
            scenario.group = before.scenario.group
        scenario.deviation = scenario.deviation or self._text(row, "equipment")
        self._rates.read_frequency(row, scenario)
        category = dimension_of(self._text(row, "dimension"))
        self._rates.read_outcomes(row, scenario, category or ANY_HARM)
        family = before.family if before and is_kin else len(self._read)
        self._current = RowsOfScenario(scenario, row, family, is_bare=is_bare)
        self._family = (self._family if is_kin else {}) | {category: self._current}
        self._read.append(self._current)
        self._add(row, self._current, continued=False)
        if is_more and not is_bare and self._row_per_layer:
            self._ask_about_category(row, before)

    def _has_own_factor(self, row: Row) -> bool:
        return any(row[column.index].text for slot in self._table.slots for column in slot.parts.values())

    def _ask_about_category(self, row: Row, before: RowsOfScenario | None) -> None:
        """The categories and the layers of one cause may be two lists that only happen to stand side by side."""
        layers = [c for slot in self._table.slots if slot.is_layer for c in slot.parts.values()]
        if before and not self._is_hazop and any(_is_new(row, before.row, column) for column in layers):
            text = (
                "this row gives the cause above another category and another layer. Each category has only the layers"
            )
            self._log.ask(self._place(row), f"{text} of its own rows. If a layer serves all, repeat it for each.")

    def _inherit(self, row: dict[int, Cell]) -> None:
        """Fill the blanks that mean "as above". Nothing is carried into another node or deviation."""
        fields = ["node"]
        if self._repeats(row, "node"):
            fields += ["deviation", "equipment"]
            if self._repeats(row, "deviation"):
                if not self._text(row, "cause"):
                    fields += _CAUSE
                elif self._repeats(row, "cause") and not self._text(row, "cause", *_RATE, own=True):  # it is merged
                    fields += _CAUSE[1:]
                if self._having("consequence") and self._repeats(row, "consequence"):
                    fields += ["consequence", *_CATEGORY] if self._repeats(row, *_CATEGORY[:2]) else ["consequence"]
                if not self._text(row, "cause") or (self._having("consequence") and not self._text(row, "consequence")):
                    fields.append("reference")
        for column in self._having(*fields):
            old = self._above.get(column.index)
            if old and old.text and not row[column.index].text and not column.outside:
                if column.field_name != "equipment":
                    self._log.note("assumed", row[column.index].place, _AS_ABOVE)
                row[column.index] = old
        self._above = row

    def _add(self, row: Row, rows: RowsOfScenario, *, continued: bool) -> None:
        scenario = rows.scenario
        rows.rows.append(row)
        self.layers.read(row, scenario, rows.claims, continued=continued)
        self._store(row, rows)
        for texts, name in ((scenario.notes, "notes"), (scenario.sources, "source")):
            cells = [(column, row[column.index]) for column in self._having(name)]
            texts += [f"{column.heading}: {cell.text}" for column, cell in cells if cell.text and not cell.problem]

    def _store(self, row: Row, rows: RowsOfScenario) -> None:
        own = dimension_of(self._text(rows.row, "dimension"))
        for column in self._having(*STORED):
            assert column.meaning
            cell, kind = row[column.index], column.meaning.field
            if cell.text and (value := self._figures.result(cell, column, kind)) is not None:
                rows.stored.append((column.index, Stored(kind, value, cell.place, column.meaning.dimension or own)))

    def _total(self, row: Row) -> None:
        """A total holds its limit and its results for the rows since the last one, if they share their limits."""
        summed, self._totalled = self._read[self._totalled :], len(self._read)
        for dimension, limit in self._rates.limits(row, "").items():
            if limit.value and not _sums_limits(limit.value, dimension, summed):
                self._limit_all(summed, dimension, limit)
        limits = {frozenset((d, o.tolerable.value) for d, o in each.scenario.outcomes.items()) for each in summed}
        for each in summed if len(limits) == 1 else ():
            self._store(row, each)
        sifs = [c for slot in self._table.slots if slot.meaning.field == "sif" for c in slot.parts.values()]
        for cell in [row[column.index] for column in sifs if row[column.index].text][:1]:
            self._log.ask(cell.place, "a SIF in a row of totals earns no credit. Give it in the row of each cause.")

    def _limit_all(self, summed: list[RowsOfScenario], dimension: str, limit: Given) -> None:
        for scenario in (each.scenario for each in summed):
            for name in [dimension] if dimension else list(scenario.outcomes):
                old = scenario.outcomes.get(name)
                if old and old.tolerable.value and stricter(old.tolerable, limit) is limit:
                    text = (
                        "this total has a lower limit than a row above it, and the lower is taken. Give them one limit."
                    )
                    self._log.ask(limit.place, text)
                _tighten(scenario, name, Severity("", limit))


def _sums_limits(total: float, dimension: str, summed: list[RowsOfScenario]) -> bool:
    """Whether the limit in a row of totals is only the sum of those above it, or of their exponents."""
    outcomes = (each.scenario.outcomes.items() for each in summed)
    own = [o.tolerable.value or math.nan for each in outcomes for name, o in each if dimension in ("", name)]
    return math.isclose(math.fsum(own), total) or math.isclose(math.prod(own), total)


def _is_new(row: Row, old: Row, column: HeadedColumn) -> bool:
    """Whether a row says something in a column, and not what an earlier row says."""
    cell, before = row.get(column.index), old.get(column.index)
    if not cell or not cell.text or (before and cell.text == before.text):
        return False
    if before and column.field_name == "consequence":
        return wording(split_number(cell.text)[1]) != wording(split_number(before.text)[1])
    return not before or folded(cell.text) != folded(before.text)


def _tighten(scenario: Scenario, dimension: str, outcome: Severity) -> None:
    """Give a scenario one more outcome, or a lower limit for one that it has."""
    unrated = scenario.outcomes.get(ANY_HARM)
    if dimension != ANY_HARM and unrated and not unrated.severity and unrated.tolerable.value is None:
        del scenario.outcomes[ANY_HARM]
    old = scenario.outcomes.get(dimension)
    if old is None or stricter(old.tolerable, outcome.tolerable) is not old.tolerable:
        scenario.outcomes[dimension] = replace(outcome, severity=outcome.severity or (old.severity if old else ""))
