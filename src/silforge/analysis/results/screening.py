"""What screening by graphs, matrices and minimum tables finds. Levels are text: `2`, `3b`, `a`, `-`."""

from dataclasses import dataclass, field

from silforge.analysis.results.plain import INTERNAL
from silforge.methods.levels import Level


@dataclass(frozen=True)
class Remark:
    """Something that the reader of a table or a look-up must know, under the code of its finding."""

    code: str
    text: str


@dataclass(frozen=True)
class Axis:
    """A parameter of a table."""

    name: str
    description: str | None
    classes: dict[str, str]
    """Each class, worst first, with its numbers and description in words."""
    inputs: tuple[str, ...]
    """What it reads beside its own name."""


@dataclass(frozen=True)
class TableRow:
    """A row of a table: a class of every parameter but the last, and a level for each class of the last."""

    classes: tuple[str, ...]
    levels: tuple[str | None, ...]
    """None where a calibration lacks a tolerable frequency."""


@dataclass(frozen=True)
class Grid:
    """A table with all its cells, ready to draw."""

    id: str
    name: str
    source: str | None
    example: bool
    minimum: bool
    calibration: str | None
    """In words, what the cells were computed from."""
    axes: tuple[Axis, ...]
    rows: tuple[TableRow, ...]
    legend: dict[str, str]
    """The meaning of each lettered level in it."""
    remarks: tuple[Remark, ...]
    """Its gaps, overlaps and cells that ask less as risk rises."""


@dataclass(frozen=True)
class ClassTaken:
    """The class taken for one parameter."""

    parameter: str
    taken: str | None
    given: str
    """The input in words: the class itself, or the arithmetic that led to it."""


@dataclass(frozen=True)
class Lookup:
    """One function in one table."""

    table: str
    calibration: str | None
    scale: str
    """SIL, EIL or AIL."""
    path: tuple[ClassTaken, ...]
    level: str | None
    label: str
    """The level in words, with the meaning of a lettered one, or why there is none."""
    example: bool
    """Whether the level rests on an example table."""
    minimum: bool
    direct_pfd: float | None
    """In a calibrated table, the required PFD from the given numbers themselves; at most 1."""
    remarks: tuple[Remark, ...]
    grid: Grid = field(metadata=INTERNAL, repr=False)
    cell: tuple[int, int] | None = field(metadata=INTERNAL)
    """The row and the column of the grid at which the path ends, from 0."""
    pfd: float | None = None
    """A limit inside the level's band, where a table of minimum SILs gives one."""
    asked: Level | None = field(default=None, metadata=INTERNAL)
    """The level with that limit."""


@dataclass(frozen=True)
class Method:
    """What one method asks of a function."""

    id: str | None
    """The assessment's id, or None for the function's target."""
    name: str
    scale: str
    level: str | None
    label: str
    met: bool | None
    """Where it gives no level, whether another method stands in for it; else whether the design meets it."""
    lookup: Lookup | None


@dataclass(frozen=True)
class Screening:
    """All methods for one function, side by side."""

    methods: tuple[Method, ...]
    level: str | None
    """The governing level: the highest, or None while a method that could ask more has no answer."""
    label: str
    method: str | None
    """The name of the method that asks the most."""
    example: bool
    """Whether the governing level rests on example tables alone."""
    met: bool | None
    """Whether the design meets every method."""
