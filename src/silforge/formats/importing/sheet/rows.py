"""Reads the rows of a LOPA or HAZOP table into scenarios."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import ANY_HARM, RESULTS, Given, Scenario, Severity, Stored, folded, one_line
from silforge.formats.importing.sheet.figures import FigureReader, says_nothing, split_limit
from silforge.formats.importing.sheet.hazop import by_cause, is_dismissed, is_hazop
from silforge.formats.importing.sheet.headings import dimension_of, split_unit
from silforge.formats.importing.sheet.layers import PROPOSED, LayerReader, Row
from silforge.formats.importing.sheet.table import MAX_COLUMNS, HeadedColumn, LopaTable, is_banner
from silforge.formats.spreadsheet.cells import Cell, column_letters
from silforge.study.errors import quoted

MAX_ROWS = 20_000

_DITTO = re.compile(r"""["”“〃]|''|ditto|idem|(same )?as above|same|see above""")
_TOTAL = re.compile(r"(sub ?|grand )?(total|sum)( (of|for|all|the|causes|scenarios|frequency|likelihood))*:?")
_FOOTNOTE = re.compile(r"(notes?|key|legend)\b ?\d?:|[*#]", re.IGNORECASE)
_NOT_YEARS = r"(h|hrs?|hours?|d|days?|wk|weeks?|months?|operations?|demands?|opportunit(y|ies)|batch(es)?)"
_UNIT = re.compile(rf"(events? ?|1)?(/|per ) ?[a-z]+|{_NOT_YEARS}(\^?-1|⁻¹)?|fit")
_UNIT_HEADING = re.compile(r"(freq|likelihood|rate|time|tmel).* (units?|basis)$")
_UNIT_IN_WORDS = re.compile(rf"(frequenc|likelihood|failure rate)[^;]{{0,40}}?(\bper |/){_NOT_YEARS}\b")
_AS_ABOVE = "an empty cell that describes the scenario is as above; an empty layer or modifier never is."
_CAUSE = ("cause", "frequency", "years")
_OUTCOME = ("consequence", "dimension", "severity", "tolerable")


def read_scenarios(table: LopaTable, log: ImportLog) -> list[Scenario]:
    """The scenarios of a table. What is not used or is assumed goes to the log, and so do errors."""
    _check_columns(table, log)
    _check_units(table, log)
    scenarios = []
    rows = list(_RowReader(table, log).scenarios())
    for scenario in (each for row in rows for each in by_cause(row)) if is_hazop(table) else rows:
        if is_dismissed(scenario):
            log.note("not used", scenario.place, "a row without a consequence of interest or a credible cause.")
        else:
            scenarios.append(scenario)
    return scenarios


def _check_columns(table: LopaTable, log: ImportLog) -> None:
    sheet = table.sheet
    if len(sheet.rows) > MAX_ROWS or len({index for row in sheet.rows.values() for index in row}) > MAX_COLUMNS:
        log.error(
            sheet.place(1), f"the sheet is over the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS} columns. Split it."
        )
        log.raise_errors()
    last = max(column.index for column in table.columns if column.heading)
    seen: dict[tuple[str, str], HeadedColumn] = {}
    for column in table.columns:
        if column.meaning is None and column.cells and not sheet.name and column.index > last:
            message = "this row has more cells than the header. Put quotes around any text or number with a separator."
            for cell in column.cells:
                log.error(cell.place, message)
        elif column.meaning is None and column.cells:
            name = quoted(column.heading) if column.heading else column_letters(column.index)
            remedy = f'To use it, convert with --column "{column.heading or name}=FIELD".'
            log.note("not used", column.place, f"column {name}: {column.why_unused}. {remedy}")
            for cell in (cell for cell in column.cells if PROPOSED.fullmatch(cell.text)):
                message = f"{quoted(cell.text)} is not read: the layer counts as built. If it is not, take it out."
                log.note("assumed", cell.place, message)
        elif column.meaning and column.meaning.field in ("frequency", "years", "tolerable", "severity", "dimension"):
            key = column.meaning.field.replace("years", "frequency"), column.meaning.dimension
            if seen.setdefault(key, column) is not column:
                both = f"{quoted(seen[key].title)} and {quoted(column.title)} both give the {key[0]}"
                log.error(column.place, f'{both}. Convert with --column "{column_letters(column.index)}=ignore".')


def _check_units(table: LopaTable, log: ImportLog) -> None:
    """A unit in a column of its own, a title or a footnote would change the frequencies, so it must be "per year"."""
    beside = {column.index + 1 for column in table.having("frequency", "tolerable")}
    remedy = "Give the frequency per year, or put its unit in its heading or its own cell, like 1E-05/h."
    for column in table.columns:
        heading = folded(column.heading)
        for cell in column.cells if column.index in beside or _UNIT_HEADING.search(heading) else ():
            text = folded(cell.text)
            is_class = len(text) == 1 and "unit" not in heading
            if _UNIT.fullmatch(text) and not is_class and split_unit(text.removeprefix("1")) != ("", 1.0):
                log.error(cell.place, f"the unit {quoted(cell.text)} is in a column of its own. {remedy}")
    if any(split_unit(column.title)[1] is None for column in table.having("frequency")):
        for number, row in table.sheet.rows.items():
            texts = dict.fromkeys(cell.text[:500] for cell in row.values())
            outside = number < table.header[0] or len(texts) == 1
            if outside and (found := _UNIT_IN_WORDS.search(folded(" ".join(texts)))):
                log.error(table.sheet.place(number), f"{quoted(found[0])} gives a unit outside the table. {remedy}")


def _below_the_table(table: LopaTable) -> set[int]:
    """The rows after the last cause that have more empty rows above them than is usual in the sheet."""
    sheet, cause = table.sheet, table.having("cause")[0].index
    last = max((number for number, row in sheet.rows.items() if cause in row), default=0)
    gaps = {}
    for above, number in pairwise(sheet.rows):
        lines = 0 if sheet.name else sum(cell.text.count("\n") for cell in sheet.rows[above].values())
        gaps[number] = number - above - lines
    usual = min(gaps.values(), default=1)
    return {number for number, gap in gaps.items() if gap > usual and number > last}


class _RowReader:
    def __init__(self, table: LopaTable, log: ImportLog) -> None:
        self.table, self.log = table, log
        self.figures = FigureReader(table.sheet, log)
        self.layers = LayerReader(table, self.figures, log)
        self.used = [column for column in table.columns if column.meaning and column.meaning.field != "ignore"]
        self.row_per_layer = sum(slot.meaning.field == "layer" for slot in table.slots) == 1
        sifs = [slot for slot in table.slots if slot.meaning.field == "sif"]
        self.seeks_target = not is_hazop(table) and bool(sifs or table.having(*RESULTS[2:]))
        self.above: dict[int, Cell] = {}
        """The row that began the last scenario, with what it took from the rows above it."""

    def scenarios(self) -> Iterator[Scenario]:
        scenario: Scenario | None = None
        named: list[list[str]] = []
        taken: set[tuple[str, int]] = set()
        apart = _below_the_table(self.table)
        for number, row in self._rows():
            if scenario and self._continues(row, named):
                if number in apart and any(self.layers.names(row)):
                    remedy = "Delete the empty row if it belongs to the scenario above; else move it off the table."
                    self.log.error(self.table.sheet.place(number), f"a row without a cause follows a gap. {remedy}")
                row = {i: Cell(cell.place) if (cell.place, i) in taken else cell for i, cell in row.items()}
                self._add(row, scenario, continued=True)
            else:
                named, taken = [], set()
                self._inherit(row)
                scenario = self._scenario(number, row)
                self._add(row, scenario, continued=False)
                yield scenario
            named.append(self.layers.names(row))
            taken.update((cell.place, index) for index, cell in row.items())

    def _rows(self) -> Iterator[tuple[int, dict[int, Cell]]]:
        """The rows that belong to scenarios, with ditto marks resolved."""
        sheet = self.table.sheet
        headings = [[cell.text for cell in sheet.rows[number].values()] for number in self.table.header]
        last: dict[int, Cell] = {}
        for number, filled in sheet.rows.items():
            if number <= self.table.header[-1] or [cell.text for cell in filled.values()] in headings:
                continue
            row = {column.index: sheet.cell(number, column.index) for column in self.used}
            first = next(iter(filled.values()))
            if self._is_aside(filled, row):
                self.log.note("not used", first.place, f"the row {quoted(one_line(first.text))}: it is no scenario.")
                nodes = self.table.having("node")
                if self._text(row, "node") and not is_banner(filled):
                    self.above = {column.index: row[column.index] for column in nodes}
                continue
            if number in sheet.hidden_rows:
                self.log.note("assumed", first.place, "a hidden row counts like any other.")
            for column in self.used:
                cell = row[column.index]
                if cell.problem and column.meaning and column.meaning.field not in (*RESULTS, "notes", "source"):
                    self.log.error(cell.place, f"{quoted(column.title)}: {cell.problem}")
                elif _DITTO.fullmatch(folded(cell.text)) and column.index in last:
                    row[column.index] = replace(last[column.index], place=cell.place, merged=False)
            last.update({index: cell for index, cell in row.items() if cell.text})
            yield number, row

    def _is_aside(self, filled: Row, row: Row) -> bool:
        """Whether a row is a section's title, a total or a footnote."""
        first = next(iter(filled.values())).text
        if is_banner(filled) or (len(filled) == 1 and _FOOTNOTE.match(first)):
            return True
        cause = folded(self._text(row, "cause", own=True))
        if _TOTAL.fullmatch(cause) or (not cause and any(_TOTAL.fullmatch(folded(c.text)) for c in filled.values())):
            return True
        labels = {column.index for column in self.table.having("reference", "node")}
        return not any(cell.text for index, cell in row.items() if index not in labels)

    def _text(self, row: Row, *fields: str, own: bool = False) -> str:
        """The text in the columns of these fields. Unless `own`, a cell merged from above counts."""
        cells = [row[column.index] for column in self.table.having(*fields)]
        return " ".join(dict.fromkeys(one_line(cell.text) for cell in cells if cell.text and not (own and cell.merged)))

    def _repeats(self, row: Row, *fields: str) -> bool:
        """Whether a row has nothing new in these fields."""
        pairs = [(row[column.index], self.above.get(column.index)) for column in self.table.having(*fields)]
        return all(not cell.text or (old and folded(cell.text) == folded(old.text)) for cell, old in pairs)

    def _continues(self, row: Row, named: list[list[str]]) -> bool:
        """Whether a row only adds layers to the scenario above it."""
        fields = ("reference", "node", "deviation", *_CAUSE, *_OUTCOME)
        if self.table.having("cause")[0].index not in self.above or not self._repeats(row, *fields):
            return False
        place = row[self.table.having("cause")[0].index].place
        if not self._text(row, *_CAUSE, own=True):
            self.log.note("assumed", place, "a row with no cause or consequence of its own adds to the scenario above.")
            return True
        names = self.layers.names(row)
        if not self.row_per_layer or not any(names) or names in named:
            return False
        self.log.note(
            "assumed", place, "a row that repeats the scenario above with another layer adds that layer to it."
        )
        return True

    def _inherit(self, row: dict[int, Cell]) -> None:
        """Fill the blanks that mean "as above". Nothing is carried into another node or deviation."""
        fields = ["node"]
        if self._repeats(row, "node"):
            fields.append("deviation")
            if self._repeats(row, "deviation"):
                if not self._text(row, "cause"):
                    fields += _CAUSE
                if self.table.having("consequence") and self._repeats(row, "consequence"):
                    fields += _OUTCOME if self._repeats(row, "dimension", "severity") else ["consequence"]
                if not self._text(row, "cause") or not self._text(row, "consequence"):
                    fields.append("reference")
        for column in self.table.having(*fields):
            old = self.above.get(column.index)
            if old and old.text and not row[column.index].text:
                self.log.note("assumed", row[column.index].place, _AS_ABOVE)
                row[column.index] = old
        self.above = row

    def _scenario(self, number: int, row: Row) -> Scenario:
        sheet = self.table.sheet
        place = sheet.place(number, self.table.having("cause")[0].index)
        frequency = Given(None, place)
        for column in self.table.having("frequency", "years"):
            frequency = self.figures.per_year(row[column.index], column)
        consequence, outcomes = self._outcomes(row, place)
        node = self._text(row, "node")
        return Scenario(
            place,
            self._text(row, "reference") or f"row {number}",
            self._text(row, "cause"),
            consequence,
            frequency,
            group=(sheet.name, folded(node)),
            node=node,
            deviation=self._text(row, "deviation"),
            outcomes=outcomes,
            seeks_target=self.seeks_target,
        )

    def _outcomes(self, row: Row, place: str) -> tuple[str, dict[str, Severity]]:
        consequence = self._text(row, "consequence")
        own = dimension_of(self._text(row, "dimension")) or ANY_HARM
        severities: dict[str, str] = {}
        limits: dict[str, Given] = {}
        for column in self.table.having("severity", "tolerable"):
            assert column.meaning
            dimension, cell = column.meaning.dimension or own, row[column.index]
            if column.meaning.field == "tolerable":
                limits[dimension] = self.figures.tolerable(cell, column)
            elif not says_nothing(cell):
                severities[dimension] = one_line(cell.text)
        for column in [] if limits else self.table.having("consequence")[:1]:
            name, cell = split_limit(row[column.index])
            if cell.text:
                consequence, limits[own] = name, self.figures.tolerable(cell, column)
                self.log.note("assumed", cell.place, "the figure that ends a consequence is its tolerable frequency.")
        rated = [*severities, *(dimension for dimension, limit in limits.items() if limit.value is not None)]
        return consequence, {
            dimension: Severity(severities.get(dimension, ""), limits.get(dimension, Given(None, place)))
            for dimension in rated or [own]
        }

    def _add(self, row: Row, scenario: Scenario, *, continued: bool) -> None:
        self.layers.read(row, scenario, continued=continued)
        for kind in RESULTS:
            for column in self.table.having(kind):
                cell = row[column.index]
                if column.meaning and (value := self.figures.result(cell, column, kind)) is not None:
                    scenario.stored.append(Stored(kind, value, cell.place, column.meaning.dimension))
        for texts, field in ((scenario.notes, "notes"), (scenario.sources, "source")):
            cells = [(column, row[column.index]) for column in self.table.having(field)]
            texts += [f"{column.heading}: {cell.text}" for column, cell in cells if cell.text and not cell.problem]
