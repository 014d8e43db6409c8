"""The cause-and-effect matrix, in words."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from silforge.analysis.exhibits.cause_effect import Effect, Initiator, Wirings
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.report.wording.srs.plan import TO_BE_GIVEN, every

MARK = "X"
READING = (
    f"{MARK} marks each final element on which a sensor, or a vote of sensors, acts. The matrix holds what the "
    "functions need to prevent their hazards. Any further action of a trip is not in the study."
)


class MatrixColumn(NamedTuple):
    """A final element, with one action."""

    tag: str
    action: str


class MatrixRow(NamedTuple):
    """A sensor or a vote of sensors, in one function."""

    function: str
    sensor: str
    detail: str
    """Its name, and the tags of a vote."""
    vote: str
    trip_point: str
    marked: frozenset[MatrixColumn]


@dataclass(frozen=True)
class CauseAndEffect:
    """Columns are in the order in which the rows first mark them."""

    rows: tuple[MatrixRow, ...]
    columns: tuple[MatrixColumn, ...]
    left_out: tuple[str, ...]
    """The functions in which no sensor is known to act on a final element."""

    @property
    def remark(self) -> str:
        """What the matrix lacks, and how to give it."""
        remedy = "Give their subsystems the kind sensor or final-element."
        return f"Not in the matrix: {listed(self.left_out, 30)}. {remedy}" if self.left_out else ""

    def bands(self, widest: int) -> list["CauseAndEffect"]:
        """Runs of whole functions, each with only its own columns: at most so many, unless one function has more."""
        runs: list[list[MatrixRow]] = []
        used: set[MatrixColumn] = set()
        for _, group in groupby(self.rows, lambda row: row.function):
            rows = list(group)
            own = {column for row in rows for column in row.marked}
            if not runs or len(used | own) > widest:
                runs.append([])
                used = set()
            runs[-1] += rows
            used |= own
        places = {column: place for place, column in enumerate(self.columns)}
        return [
            CauseAndEffect(
                tuple(rows), tuple(sorted({c for row in rows for c in row.marked}, key=places.__getitem__)), ()
            )
            for rows in runs
        ]


def sensor_label(initiator: Initiator) -> str:
    """Its id; for a vote that is written as logic, its tags."""
    return initiator.name or every(initiator.tags)


def trip_point_text(initiator: Initiator) -> str:
    """One trip point, or each with its tags where they differ."""
    tags: dict[str, list[str]] = {}
    for tag, point in initiator.trip_points:
        tags.setdefault(point or TO_BE_GIVEN, []).append(tag)
    return next(iter(tags)) if len(tags) == 1 else "; ".join(f"{every(each)}: {point}" for point, each in tags.items())


def _columns(effects: Iterable[Effect]) -> list[MatrixColumn]:
    return [MatrixColumn(each.tag, each.action or f"action {TO_BE_GIVEN}") for each in effects]


def cause_and_effect(result: Result, functions: Sequence[str]) -> CauseAndEffect:
    """The matrix of some functions."""
    wirings, rows, columns, left_out = Wirings(result.structure), [], dict[MatrixColumn, None](), []
    for function in functions:
        acts_on = wirings.of(function).acts_on
        if not any(acts_on.values()):
            left_out.append(function)
            continue
        for initiator, effects in acts_on.items():
            columns |= dict.fromkeys(_columns(effects))
            title = result.study.subsystems[initiator.name].name if initiator.name else None
            members = ", ".join(initiator.tags) if initiator.name in result.structure.votes else None
            detail, marked = ": ".join(filter(None, [title, members])), frozenset(_columns(effects))
            rows.append(
                MatrixRow(function, sensor_label(initiator), detail, initiator.vote, trip_point_text(initiator), marked)
            )
    return CauseAndEffect(tuple(rows), tuple(columns), tuple(left_out))
