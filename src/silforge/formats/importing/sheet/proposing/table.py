"""A table whose columns have been given their meanings."""

from dataclasses import dataclass, field
from functools import cached_property

from silforge.formats.importing.sheet.finding.table import FoundColumn, FoundTable
from silforge.formats.importing.sheet.headings import MEASURES, Meaning
from silforge.formats.importing.sheet.texts import is_answer, is_class, is_figure, is_open, says_nothing, split_name
from silforge.formats.importing.sheet.words import words_of
from silforge.formats.spreadsheet.cells import Cell

IGNORED = Meaning("ignore")


@dataclass(frozen=True)
class ColumnDoubt:
    """A question about a column, which a mapping answers with one of these readings."""

    text: str
    answers: tuple[str, ...]
    blocking: bool = True
    """False where the proposed reading is the safest, and the likeliest too."""


@dataclass
class HeadedColumn(FoundColumn):
    """A column, and what it is read as."""

    meaning: Meaning | None = None
    why: str = ""
    mapped: bool = False
    """The user has said what it holds, so its contents and neighbours do not decide."""
    doubt: ColumnDoubt | None = None

    @property
    def field_name(self) -> str | None:
        """Empty for a part that does not say whose it is, and None while the column is not read."""
        return self.meaning.field if self.meaning else None

    @property
    def words(self) -> str:
        return words_of(self.title)

    @cached_property
    def said(self) -> list[Cell]:
        """Each of its different cells once, without those that say "none" or "to be given"."""
        different = {(cell.text, cell.problem, cell.doubt): cell for cell in self.cells}.values()
        return [
            cell for cell in different if cell.problem or is_answer(cell) or not (says_nothing(cell) or is_open(cell))
        ]

    @cached_property
    def holds_figures(self) -> bool:
        return any(map(is_figure, self.said))

    @cached_property
    def holds_classes(self) -> bool:
        return bool(self.said) and all(map(is_class, self.said))

    @cached_property
    def holds_answers(self) -> bool:
        """Whether most of what it says is yes or no."""
        return 2 * sum(map(is_answer, self.said)) >= len(self.said) > 0

    @cached_property
    def holds_names_with_figures(self) -> bool:
        return any(split_name(cell)[1].text for cell in self.said if not is_answer(cell))

    def read_as(self, meaning: Meaning | None, why: str) -> None:
        self.meaning, self.why, self.doubt = meaning, why, None

    def ask(self, text: str, *answers: str, blocking: bool = True) -> None:
        self.doubt = ColumnDoubt(text, answers, blocking)

    def leave(self, why: str, *answers: str, blocking: bool = True) -> None:
        """Leave it unread, with a question if it says anything."""
        self.read_as(None, why)
        if self.said:
            self.ask(f"is not read: {why}", *answers, "ignore", blocking=blocking)


@dataclass(eq=False)
class Slot:
    """The columns that describe one layer, SIF, enabling condition or modifier."""

    meaning: Meaning
    label: str
    """Its name in a row that gives none."""
    parts: dict[str, HeadedColumn] = field(default_factory=dict)
    """By part. The column with the part "" may hold names, figures or both."""
    checks: list[HeadedColumn] = field(default_factory=list)
    """Its tests and its status. One column may serve several slots."""

    @property
    def figures(self) -> dict[str, HeadedColumn]:
        return {part: column for part, column in self.parts.items() if part in MEASURES}

    @property
    def start(self) -> int:
        return min(column.index for column in self.parts.values())

    @property
    def is_layer(self) -> bool:
        return self.meaning.field == "layer"

    @property
    def holds_figures(self) -> bool:
        return any(column.holds_figures for part, column in self.parts.items() if part in ("", *MEASURES))

    @property
    def has_figures(self) -> bool:
        """Whether it has a column for figures, or figures beside its names."""
        named = (self.parts[part] for part in ("", "name") if part in self.parts)
        return bool(self.figures) or any(column.holds_names_with_figures for column in named)

    @property
    def only_figures(self) -> bool:
        """Whether it has figures, and no row names what they are for."""
        names = (cell for part in ("", "name", "tag") if part in self.parts for cell in self.parts[part].said)
        return self.holds_figures and all(map(is_figure, names))


@dataclass
class LopaTable:
    """A table of a LOPA or a HAZOP, with its mapping."""

    found: FoundTable
    columns: list[HeadedColumn]
    slots: list[Slot] = field(default_factory=list)
    decimal_commas: bool = False

    def having(self, *fields: str) -> list[HeadedColumn]:
        """The columns of these fields."""
        return [column for column in self.columns if column.meaning and column.meaning.field in fields]

    def undecided(self, *fields: str) -> list[HeadedColumn]:
        """Those of them that the user has not mapped."""
        return [column for column in self.having(*fields) if not column.mapped]

    def own(self, *fields: str) -> list[HeadedColumn]:
        """Those of them that stand in the table itself."""
        return [column for column in self.having(*fields) if not column.outside]

    @property
    def inside(self) -> list[HeadedColumn]:
        return [column for column in self.columns if not column.outside]

    @property
    def first_layer(self) -> float:
        """The index of the first column of a layer."""
        return min((column.index for column in self.own("layer", "sif")), default=float("inf"))

    @property
    def is_hazop(self) -> bool:
        """Whether it has no column for a layer's figure, a limit or a result."""
        results = self.having("tolerable", "intermediate", "mitigated", "required-pfd", "required-rrf", "required-sil")
        return not results and not any(slot.has_figures for slot in self.slots)
