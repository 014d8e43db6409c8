"""A table as it was found: columns under their headings, and rows of cells. Nothing in it has been read yet."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.headings import Meaning, meaning_of
from silforge.formats.spreadsheet.cells import Cell, Sheet

ROWS_SEARCHED = 40
MAX_ROWS = 20_000
MAX_COLUMNS = 300

Layout = Literal["rows", "columns", "form"]
"""Whether each cause has a row, a column or a form."""


class LayoutDoubt(NamedTuple):
    """A question about how a table is laid out."""

    place: str
    text: str
    blocking: bool = True


@dataclass
class FoundColumn:
    """The cells under one heading. Where labels run down the side, they are a row of the sheet."""

    index: int
    heading: str
    place: str
    position: str
    """Where it stands in the sheet: `C`, or `row 5`."""
    group: str = ""
    spans: bool = True
    """The group heading is certainly over it, and does not merely stand to its left."""
    outside: bool = False
    """Its cells stand above, between or under the rows, and each holds for several of them."""
    hidden: bool = False
    key: str = ""
    """The name by which a mapping knows it. No other column of its table has it."""
    cells: list[Cell] = field(default_factory=list)
    """Those that are filled."""

    @property
    def title(self) -> str:
        """The heading with that of its group."""
        return f"{self.group} {self.heading}".strip() if self.group != self.heading else self.heading


@dataclass
class FoundRow:
    """The filled cells of one cause, or of one more of its layers, by the index of their column."""

    name: str
    """`row 7` or `column C`."""
    number: int
    cells: dict[int, Cell]
    hidden: bool = False
    total: bool = False
    """It sums the rows above it."""
    apart: bool = False
    """It stands after a gap, below the last cause."""


@dataclass
class FoundTable:
    """The columns and rows under one header, or under several that are alike."""

    sheet: Sheet
    layout: Layout
    columns: list[FoundColumn]
    rows: list[FoundRow] = field(default_factory=list)
    asides: list[Cell] = field(default_factory=list)
    """Titles and footnotes, which may still name a unit."""
    skipped: list[Cell] = field(default_factory=list)
    """The first cell of each row in or under it that is no scenario."""
    doubts: list[LayoutDoubt] = field(default_factory=list)

    @property
    def place(self) -> str:
        return next(column.place for column in self.columns if column.heading)

    def finish(self) -> "FoundTable":
        """Give each column its cells and its key."""
        columns = {column.index: column for column in self.columns}
        for row in self.rows:
            for index, cell in () if row.total else row.cells.items():
                columns[index].cells.append(cell)
        titles = Counter(folded(column.title[:200]) for column in self.columns)
        seen: Counter[str] = Counter()
        for column in self.columns:
            title = column.title[:200]
            seen[folded(title)] += 1
            numbered = f"{title} #{seen[folded(title)]}" if titles[folded(title)] > 1 else title
            column.key = numbered if title else column.position
        return self


class KnownHeadings:
    """The headings that can be told while a table is looked for: silforge's own, and those of a mapping."""

    def __init__(self, mapped: Mapping[str, Meaning]) -> None:
        self.mapped = dict(mapped)
        self._halves: dict[str, Meaning] = {}
        for key, meaning in mapped.items():  # a mapping names a column by its group and its heading together
            words = key.split(" ")
            for cut in range(1, len(words)):
                for half in (" ".join(words[:cut]), " ".join(words[cut:])):
                    if half not in self._halves or meaning.field == "cause":
                        self._halves[half] = meaning

    def meaning(self, text: str) -> Meaning | None:
        """What a cell would mean as a heading."""
        if not text or len(text) > 200:
            return None
        key = folded(text).rstrip(": ")
        mapped = self.mapped.get(key) if len(key) > 1 else None
        if mapped and mapped.field != "ignore":
            return mapped
        return meaning_of(text) or mapped or (self._halves.get(key) if len(key) > 3 else None)

    def field(self, text: str) -> str:
        """The field of that meaning, if it has one."""
        return meaning.field if (meaning := self.meaning(text)) else ""

    def is_plain(self, text: str) -> bool:
        """Whether a cell is a heading that could not as well be the name of a layer or of a category."""
        meaning = self.meaning(text)
        return bool(meaning and (not meaning.field or meaning.generic or meaning.of_scenario) and len(text) > 1)


def own_cells(row: Mapping[int, Cell]) -> dict[int, Cell]:
    """The cells of a row that no merged cell covers."""
    return {index: cell for index, cell in row.items() if not cell.merged}


def texts_of(cells: Iterable[Cell]) -> list[str]:
    return [folded(cell.text) for cell in cells]
