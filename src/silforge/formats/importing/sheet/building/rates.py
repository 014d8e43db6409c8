"""Reads from one row how often its cause happens, and how often its consequence may."""

import math
from collections.abc import Mapping

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import ANY_HARM, Given, Scenario, Severity, one_line
from silforge.formats.importing.sheet.building.figures import FigureReader
from silforge.formats.importing.sheet.proposing.table import HeadedColumn, LopaTable
from silforge.formats.importing.sheet.texts import last_line_figure, says_nothing, split_limit
from silforge.formats.importing.sheet.words import PER_OPERATION
from silforge.formats.spreadsheet.cells import Cell
from silforge.methods.sil import on_edge
from silforge.study.errors import quoted

Row = Mapping[int, Cell]
"""The cell of every column that is read, empty ones included."""


class RateReader:
    """Where two columns give one figure, the less favourable holds, and the user is asked."""

    def __init__(self, table: LopaTable, figures: FigureReader, log: ImportLog) -> None:
        self._figures, self._log = figures, log
        self._frequencies, self._limits = table.having("frequency", "years"), table.having("tolerable")
        self._counts, self._operations = table.having("count"), table.having("operations")
        self._any_per_operation = any(c.meaning and c.meaning.unit == PER_OPERATION for c in self._frequencies)
        self._severities = table.having("severity")
        self._cause, self._consequence = table.having("cause")[-1], table.having("consequence")[-1:]
        self._units = {each.index: unit for unit in table.having("unit") for each in self._measured_by(table, unit)}

    def _measured_by(self, table: LopaTable, unit: HeadedColumn) -> list[HeadedColumn]:
        if "tmel" in unit.words or "tolerable" in unit.words:
            return self._limits
        beside = [c for c in table.having("frequency", "tolerable", "operations") if c.index == unit.index - 1]
        return beside if beside and "freq" not in unit.words else self._frequencies

    def _unit(self, row: Row, column: HeadedColumn) -> Cell | None:
        return row[self._units[column.index].index] if column.index in self._units else None

    def read_frequency(self, row: Row, scenario: Scenario) -> None:
        """Give a scenario its frequency and its count."""
        cells = [(row[column.index], column) for column in self._frequencies]
        filled = [(cell, column) for cell, column in cells if not says_nothing(cell)]
        if not filled and (both := last_line_figure(row[self._cause.index])):
            scenario.cause, filled = both[0], [(both[1], self._cause)]
        counts = [self._figures.count(row[column.index], column).value for column in self._counts]
        given = [self._per_year(row, cell, column, scenario) for cell, column in filled]
        scenario.frequency = Given(None, next((cell.place for cell, _ in filled or cells), scenario.place))
        if given and None not in (*counts, *(each.value for each in given)):
            scenario.count = int(math.prod(filter(None, counts)))
            scenario.frequency = self._higher(given, [column for _, column in filled], scenario.count)

    def _higher(self, given: list[Given], columns: list[HeadedColumn], count: int) -> Given:
        """The higher of a row's frequencies, unless that is only the lower times the count."""
        lowest, highest = (pick(given, key=lambda each: each.value or 0.0) for pick in (min, max))
        low, high = lowest.value or 0.0, highest.value or 0.0
        if math.isclose(low * count, high, rel_tol=1e-6):
            return lowest
        if not on_edge(low, high):
            self._ask_which(columns, "frequency", "higher")
        return highest

    def _per_year(self, row: Row, cell: Cell, column: HeadedColumn, scenario: Scenario) -> Given:
        rate, unit = self._figures.rate(cell, column, self._unit(row, column))
        operations = [each for each in self._operations if not says_nothing(row[each.index])]
        has_own_unit = bool(unit) and not (column.meaning and column.meaning.unit == unit)
        is_yearly = unit != PER_OPERATION and (not operations or self._any_per_operation or has_own_unit)
        if rate.value is None or is_yearly:
            if rate.value and not unit:
                self._log.note("assumed", column.place, "a frequency without a unit is per year.")
            return rate
        if (times := self._operations_a_year(row, operations, cell, column)) is None:
            return Given(None, cell.place)
        if times < 1 and unit != PER_OPERATION:
            remedy = f'If it is, say so with --column "{column.key}=frequency per operation".'
            self._log.ask(
                cell.place, f"{quoted(column.title)} is not said to be per operation, so it is per year. {remedy}"
            )
            return rate
        scenario.notes.append(f"Frequency: {rate.value:g} per operation, and {times:g} operations a year")
        return Given(float(f"{rate.value * times:.15g}"), cell.place)

    def _operations_a_year(
        self, row: Row, operations: list[HeadedColumn], cell: Cell, column: HeadedColumn
    ) -> float | None:
        yearly = {self._figures.rate(row[each.index], each, self._unit(row, each)).given.value for each in operations}
        if not yearly:
            remedy = 'Give the number in a column "Operations per year", or the frequency per year.'
            self._log.ask(
                cell.place, f"{quoted(column.title)} is per operation, and no number of them is given. {remedy}"
            )
        elif len(yearly) > 1:
            self._ask_which(operations, "number of operations", "higher")
        return None if None in yearly else max(filter(None, yearly), default=None)

    def _ask_which(self, columns: list[HeadedColumn], what: str, taken: str) -> None:
        first, last = columns[0], columns[-1]
        both = f"{quoted(first.key)} and {quoted(last.key)} both give the {what}, and differ. The {taken} is taken."
        self._log.ask(last.place, f'{both} Leave one out, as with --column "{last.key}=ignore".')

    def read_outcomes(self, row: Row, scenario: Scenario, own: str) -> None:
        """Give a scenario its severities and limits. `own` is the dimension of the columns that name none."""
        limits = self.limits(row, own)
        for column in self._consequence:
            name, cell = split_limit(row[column.index])
            if cell.text and (not limits or "toler" in row[column.index].text.lower()):
                scenario.consequence = scenario.consequence.replace(one_line(row[column.index].text), name)
                limits[own] = stricter(limits.get(own), self._figures.tolerable(cell, column))
                self._log.note("assumed", cell.place, "the figure that ends a consequence is its tolerable frequency.")
        severities = self._rated(row, own, limits)
        blank = Given(None, row[self._limits[0].index].place if self._limits else scenario.place)
        scenario.outcomes = {
            dimension: Severity(severities.get(dimension, ""), limits.get(dimension, blank))
            for dimension in [*severities, *limits] or [own]
        }

    def limits(self, row: Row, own: str) -> dict[str, Given]:
        """The limits that a row gives, or says are to come, by dimension."""
        limits: dict[str, Given] = {}
        first: dict[str, HeadedColumn] = {}
        for column in self._limits:
            cell, named = row[column.index], column.meaning.dimension if column.meaning else ""
            dimension = named or own
            if says_nothing(cell) or (column.outside and limits and dimension == ANY_HARM not in limits):
                continue
            if column.outside and own not in (ANY_HARM, dimension):
                continue  # the row is of another category
            limit = self._figures.tolerable(cell, column, self._unit(row, column))
            other, old = first.setdefault(dimension, column), limits.get(dimension)
            if old and old.value and limit.value and not on_edge(old.value, limit.value):
                if column.outside and not other.outside and old.value < limit.value:
                    continue
                self._ask_which([other, column], "limit", "lower")
            limits[dimension] = stricter(old, limit)
        return limits

    def _rated(self, row: Row, own: str, limits: Mapping[str, Given]) -> dict[str, str]:
        """The severities by dimension. Where only they, or only the limits, are by dimension, the one serves all."""
        severities = {}
        for column in self._severities:
            cell, dimension = row[column.index], (column.meaning and column.meaning.dimension) or own
            if not says_nothing(cell) and (cell.text != "0" or dimension in limits or len(self._severities) == 1):
                severities[dimension] = one_line(cell.text)
        if severities.keys() == {ANY_HARM} and limits and ANY_HARM not in limits:
            return dict.fromkeys(limits, severities[ANY_HARM])
        if limits.keys() == {ANY_HARM} and severities and ANY_HARM not in severities:
            return {ANY_HARM: ", ".join(f"{dimension} {severity}" for dimension, severity in severities.items())}
        return severities


def stricter(old: Given | None, new: Given) -> Given:
    """The lower of two limits, of which either may be missing."""
    return new if old is None else min(old, new, key=lambda limit: limit.value or math.inf)
