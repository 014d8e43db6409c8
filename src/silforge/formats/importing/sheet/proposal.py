"""What silforge proposes to make of a file's sheets, as plain data to be shown, corrected and saved."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.importing.sheet.finding.table import Layout
from silforge.formats.importing.sheet.headings import CHECKS, FIELDS, PARTS
from silforge.formats.importing.sheet.mapping import UNDECIDED, SheetMapping, label_of, reading_of
from silforge.formats.importing.sheet.proposing.table import HeadedColumn, LopaTable
from silforge.formats.yaml.writer import write_value
from silforge.study.errors import plain, quoted

_VALUES_SHOWN, _LONGEST_VALUE = 3, 60


@dataclass(frozen=True)
class ProposedColumn:
    """A column, and what it is read as."""

    key: str
    """Its name in a mapping: its heading, numbered if that is used twice."""
    position: str
    """`C`; or `row 5`, where the labels run down the side or the value stands outside the table."""
    reading: str
    """One of CHOICES, or another field with its qualifiers. It is `?` for a column that is not read."""
    label: str
    why: str
    values: tuple[str, ...]
    """The first few that differ."""
    in_doubt: bool


@dataclass(frozen=True)
class ProposedTable:
    """A table that is read."""

    sheet: str
    place: str
    layout: Layout
    rows: int
    columns: tuple[ProposedColumn, ...]


@dataclass(frozen=True)
class OpenQuestion:
    """Something in doubt. It becomes an action of the study."""

    place: str
    text: str
    blocking: bool
    column: str = ""
    """The key of the column whose reading answers it. Without one, mend the sheet or close the action."""
    answers: tuple[str, ...] = ()
    """The likeliest readings of that column."""

    @property
    def with_remedy(self) -> str:
        """Its text, and how to answer it on the command line."""
        if not self.column:
            return self.text
        option, likeliest = f'--column "{self.column}=FIELD"', ", ".join(self.answers)
        return f"{self.text} Answer in a mapping, or run or convert with {option} (likely: {likeliest})."


@dataclass(frozen=True)
class Proposal:
    """The tables of a file with the reading of each column, and what is in doubt."""

    tables: tuple[ProposedTable, ...]
    questions: tuple[OpenQuestion, ...]
    mapping: SheetMapping
    """The same readings, to be changed and used again. A column that is in doubt or unknown is left as `?`."""

    def to_dict(self) -> dict[str, Any]:
        """The proposal as dicts, sequences and text, fit for JSON."""
        mapping = {"sheet": self.mapping.sheet, "columns": dict(self.mapping.columns)}
        return {
            "tables": list(map(asdict, self.tables)),
            "questions": list(map(asdict, self.questions)),
            "mapping": mapping,
        }

    def to_yaml(self) -> str:
        """The mapping as a file to be edited, with each column's first values and its question as comments."""
        lines = [
            "# How silforge reads a sheet. Correct what is wrong, and use it with --mapping.",
            f'# A column marked "{UNDECIDED}" is left to silforge, which asks about it if it could change a figure.',
            *(f"#   {name}: {meaning}" for name, meaning in FIELDS.items()),
            "format: 1",
            *([f"sheet: {write_value(self.mapping.sheet)}"] if self.mapping.sheet else []),
            "columns:",
        ]
        values = {column.key: column.values for table in reversed(self.tables) for column in table.columns}
        questions = {question.column: question for question in self.questions}
        for key, reading in self.mapping.columns.items():
            if question := questions.get(key):
                lines.append(plain(f"  # {question.text} Choose from: {', '.join(question.answers)}."))
            comment = f"  # {plain(' | '.join(values[key]))}" if values.get(key) else ""
            written = f'"{reading}"' if reading == UNDECIDED else reading
            lines.append(f"  {write_value(key)}: {written}{comment}")
        return "\n".join(lines) + "\n"


def proposal_of(tables: Sequence[LopaTable], given: SheetMapping) -> Proposal:
    """The proposal that these tables stand for. What the `given` mapping says of other columns is kept."""
    readings: dict[str, tuple[str, str]] = {}
    questions: dict[str, OpenQuestion] = {}
    for table in tables:
        for column in table.columns:
            reading = reading_of(column.meaning) if column.meaning and not column.doubt else UNDECIDED
            key, first = readings.setdefault(folded(column.key), (column.key, reading))
            readings[folded(key)] = key, first if first == reading else UNDECIDED
            if doubt := column.doubt:
                text = f"{'' if column.outside else 'column '}{quoted(column.key)} {doubt.text}."
                questions.setdefault(text, OpenQuestion(column.place, text, doubt.blocking, column.key, doubt.answers))
    others = {key: reading for key, reading in given.columns.items() if folded(key) not in readings}
    mapping = replace(given, columns=dict(readings.values()) | others)
    return Proposal(tuple(map(_table, tables)), tuple(questions.values()), mapping)


def _table(table: LopaTable) -> ProposedTable:
    found = table.found
    columns = tuple(_column(table, column) for column in table.columns)
    return ProposedTable(found.sheet.name, found.place, found.layout, len(found.rows), columns)


def _column(table: LopaTable, column: HeadedColumn) -> ProposedColumn:
    reading = reading_of(column.meaning) if column.meaning else UNDECIDED
    label, name = label_of(reading), reading.partition(" ")[0]
    owners = [s for s in table.slots if any(column is c for c in (s.checks if name in CHECKS else s.parts.values()))]
    if name in PARTS and owners:
        planned = ", planned" if owners[0].meaning.planned else ""
        label = f"{label} of {owners[0].label if len(owners) == 1 else 'every layer'}{planned}"
    values = _first_values(cell.shown or cell.text for cell in column.cells)
    return ProposedColumn(column.key, column.position, reading, label, column.why, values, bool(column.doubt))


def _first_values(texts: Iterable[str]) -> tuple[str, ...]:
    values: dict[str, None] = {}
    for text in filter(None, texts):
        short = re.sub(r"(?<=\d)0{8,}\d{1,2}(?=e|$)", "", one_line(text[: 4 * _LONGEST_VALUE]))
        values[short if len(short) <= _LONGEST_VALUE else f"{short[: _LONGEST_VALUE - 3]}..."] = None
        if len(values) == _VALUES_SHOWN:
            break
    return tuple(values)
