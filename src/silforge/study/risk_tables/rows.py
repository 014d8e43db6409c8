"""The built-in tables, and the reading and checking of any table's parameters and rows."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import product
from pathlib import Path as FilePath
from typing import NamedTuple

import yaml

from silforge import methods
from silforge.methods.classes import in_order
from silforge.methods.levels import LEVELS, Level, read_level
from silforge.methods.sil import band_edges, within
from silforge.methods.tables import MOST_CELLS, Path, paths
from silforge.study import units
from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.screening import Parameter, RiskClass, Table

NOT_LISTED = "not-listed"
"""The class of a function that a minimum table does not cover."""
_MOST_NAMED = 30
_WITH_LIMIT = re.compile(r"([^,;(]{1,20}?)[ ,;(]{1,4}pfd ?(<=|≤|<)? ?([^)]{0,100})\)?", re.IGNORECASE)


class SourcedTable(NamedTuple):
    """A table with the criteria that its calibration may name: those of its own file."""

    table: Table
    criteria: Mapping[str, Dimension]


def built_in_files() -> dict[str, FilePath]:
    """The data file of each built-in table. Each has the form of a file that a study includes."""
    return {file.stem: file for file in sorted((FilePath(methods.__file__).parent / "data").glob("*.yaml"))}


@cache
def _built_in(name: str) -> SourcedTable | None:
    file = built_in_files().get(name)
    if file is None:
        return None
    data = yaml.load(file.read_bytes(), getattr(yaml, "CBaseLoader", yaml.BaseLoader))  # every scalar as text
    criteria = {key: Dimension.model_validate(value) for key, value in data.get("criteria", {}).items()}
    return SourcedTable(Table.model_validate(data["tables"][name]), criteria)


def find_table(name: str, tables: Mapping[str, Table], criteria: Mapping[str, Dimension]) -> SourcedTable | None:
    """A study's table of that name, or else the built-in one."""
    return SourcedTable(tables[name], criteria) if name in tables else _built_in(name)


def unknown_table(name: str, tables: Iterable[str]) -> str:
    """The message for a table that is neither the study's nor built in."""
    return f"there is no table {quoted(name)}. {choices(dict.fromkeys([*tables, *built_in_files()]))}"


def choices(names: Iterable[str]) -> str:
    """The valid choices as a remedy."""
    listed = list(names)
    return f"Use one of: {', '.join(listed[:_MOST_NAMED])}{', ...' if len(listed) > _MOST_NAMED else ''}."


def folded(name: str) -> str:
    """A name without what people vary freely: letter case, spaces and underscores."""
    return "".join(name.casefold().replace("_", " ").split())


def matching(text: str, names: Iterable[str]) -> str | None:
    """The name that a user's text stands for."""
    wanted = folded(text)
    return next((name for name in names if folded(name) == wanted), None)


def class_named(text: str, parameter: Parameter) -> str | None:
    """The class that a user's text stands for, by its own name or another."""
    return next((name for name, each in parameter.classes.items() if matching(text, (name, *each.aliases))), None)


def check_parameters(table: Table, path: KeyPath) -> Iterator[Problem]:
    """Faults in a table's parameters. Its rows can be read only when there are none."""
    if not table.parameters:
        yield Problem(path, "the table has no parameters. List them, each with its classes.")
    if math.prod(len(names) for names in table.axes.values()) > MOST_CELLS:
        yield Problem(path, f"the table has more than {MOST_CELLS:,} cells. Use fewer classes, or split it.")
        return
    inputs: set[str] = set()
    for name, parameter in table.parameters.items():
        where = (*path, "parameters", name)
        for key in (name, *parameter.extra_inputs):
            if folded(key) in inputs:
                yield Problem(where, f"the table has two inputs named {quoted(key)}. Rename one.")
            inputs.add(folded(key))
        if sum(map(bool, (parameter.factors, parameter.scores, parameter.unit == "layers"))) > 1:
            yield Problem(where, "a number is made from factors, from scores or from layers. Keep one of them.")
        yield from _check_classes(name, parameter, (*where, "classes"))


def _check_classes(name: str, parameter: Parameter, path: KeyPath) -> Iterator[Problem]:
    if not parameter.classes:
        yield Problem(path, f"the parameter {quoted(name)} has no classes. List them, worst first.")
    seen = {folded(NOT_LISTED), ""}
    for label, risk_class in parameter.classes.items():
        where = (*path, label)
        if risk_class.conditions and len(seen) == 2:
            yield Problem(where, "the worst class is what remains when conditions fail, so it can have none.")
        for each in (label, *risk_class.aliases):
            if "," in each or folded(each) in seen:
                yield Problem(where, f"the class name {quoted(each)} is taken, or has a comma in it. Choose another.")
            seen.add(folded(each))
        if fault := _range_fault(risk_class):
            yield Problem(where, fault)
    if not in_order(parameter.spans, parameter.lower_is_worse):
        order, other = ("lowest", "remove") if parameter.lower_is_worse else ("highest", "add")
        remedy = (
            f"Put the {order} numbers first, and the rows' levels in the same order, or {other} lower_is_worse: true."
        )
        yield Problem(path, f"the classes of {quoted(name)} do not stand worst first. {remedy}")


def _range_fault(risk_class: RiskClass) -> str | None:
    given = {key for key in ("min", "above", "max", "below") if getattr(risk_class, key) is not None}
    if given and risk_class.value is not None:
        return "a class has one value, or a range from min to max. Keep one of them."
    for closed, opened in (("min", "above"), ("max", "below")):
        if {closed, opened} <= given:
            return f"{closed} and {opened} both give one end of the class. Keep one of them."
    low, high = risk_class.span or (0.0, math.inf)
    if low > high:
        return f"min {low:g} is above max {high:g}. Swap them."
    return "the class holds no number. Give it two ends." if low == high and given & {"above", "below"} else None


def written_cells(table: Table, path: KeyPath = ()) -> tuple[dict[Path, Level], list[Problem]]:
    """The cells that a table's rows write out, and the faults in those rows."""
    cells: dict[Path, Level] = {}
    problems = []
    for key, row in table.cells.items():
        try:
            for cell, level in _row_cells(table, key, row):
                if cell in cells:
                    raise ValueError(f"an earlier row already has the cell {', '.join(cell)}. Keep one of them.")
                cells[cell] = level
        except ValueError as error:
            problems.append(Problem((*path, "cells", key), f"row {quoted(key)}: {error}"))
    missing = [] if problems or table.calibration else [cell for cell in paths(table.axes) if cell not in cells]
    if missing:
        rows = list(dict.fromkeys(", ".join(cell[:-1] or cell) for cell in missing))
        named = "; ".join(rows[:5]) + (f" and {len(rows) - 5} more" if len(rows) > 5 else "")
        problems.append(Problem((*path, "cells"), f"the table lacks levels for {named}. Add a row for each."))
    return cells, problems


def _row_cells(table: Table, key: str, row: str | tuple[str, ...]) -> Iterator[tuple[Path, Level]]:
    axes = list(table.axes.items())
    words = key.split(",") if "," in key or class_named(key, table.parameters[axes[0][0]]) else key.split()
    if len(words) > len(axes) - isinstance(row, tuple):
        raise ValueError(
            f"it names too many classes. Name one each for {', '.join(table.axes)}, "
            "leaving out the last where a list of levels follows."
        )
    start = []
    for word, (parameter, names) in zip(words, axes, strict=False):
        if (name := class_named(word, table.parameters[parameter])) is None:
            raise ValueError(f"{quoted(word.strip())} is no class of {parameter}. {choices(names)}")
        start.append(name)
    last, columns = axes[-1]
    texts = row if isinstance(row, tuple) else (row,) * len(columns)
    if len(texts) != len(columns):
        raise ValueError(
            f"it needs {len(columns)} levels, not {len(texts)}: one for each {last} ({', '.join(columns)})."
        )
    levels = {column: _level(text, table.minimum) for column, text in zip(columns, texts, strict=True)}
    for rest in product(*(names for _, names in axes[len(start) :])):
        cell = (*start, *rest)
        yield cell, levels[cell[-1]]


def _level(text: str, minimum: bool) -> Level:
    """A cell: a level or, in a table of minimum SILs, a SIL with a limit, as in `SIL 1, PFD < 0.04`."""
    found = _WITH_LIMIT.fullmatch(text.strip())
    if (level := read_level(found[1] if found else text)) is None:
        raise ValueError(f"{quoted(text)} is no level. {choices(['none', *LEVELS])}")
    if not found:
        return level
    if not minimum or not level.symbol.isdigit():
        raise ValueError("a PFD limit goes only with SIL 1 to 4 in a table with minimum: true. Give the level alone.")
    pfd, top = units.PROBABILITY.parse(found[3])[0], band_edges()[level.step - 1]
    if within(pfd, top / 10) or not within(pfd, top):
        band = f"{level.label()}, which runs from {top / 10:g} to {top:g}"
        raise ValueError(f"the PFD limit {pfd:g} is not inside the band of {band}. Correct the limit or the level.")
    return level._replace(pfd=pfd, below=found[2] == "<")
