"""A study's values in cells, both ways. A value is written in the plainest form that reads back as itself."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from silforge.formats.spreadsheet.cells import Cell, trimmed
from silforge.formats.spreadsheet.numbers import cell_number, is_bound, parse_figure, parse_number
from silforge.formats.workbook.specs import Spec
from silforge.formats.yaml.reader import read_value
from silforge.formats.yaml.writer import write_value
from silforge.study import units
from silforge.study.errors import StudyError, quoted

TO_BE_GIVEN = "?"
EXACT = "yaml:"
"""What follows this in a cell is read as YAML, whatever the column."""

_SWITCHES = {"yes": "true", "no": "false"}
_WITH_UNIT = re.compile(r"([-+.,0-9]+(?:[eE][-+]?[0-9]+)?) *((?:/ ?)?[^\W\d][\w /]*)")
_CHANCE = re.compile(r": +[0-9.{]")
_LONGEST_FIGURE = 100


class CellContent(NamedTuple):
    """What to put in a cell."""

    value: str | float
    percent: bool = False


def as_read(value: Any) -> Any:
    """Data with every scalar as text, as the YAML reader gives it."""
    if isinstance(value, dict):
        return {str(key): as_read(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_read(item) for item in value]
    if isinstance(value, float):
        return number_text(value)
    return value if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def number_text(number: float) -> str:
    """The shortest text that gives this very number: 0.025, 7e-4."""
    if 0 < abs(number) < 1e-3:
        return f"{Decimal(repr(float(number))):e}"
    return repr(float(number)).removesuffix(".0")


def read_cell(cell: Cell, spec: Spec, unit: str = "", decimal_commas: bool = False) -> Any:
    """The value in a filled cell. `unit` is that of the column's bare numbers. Raises ValueError for the user."""
    if cell.problem:
        raise ValueError(cell.problem)
    if cell.struck:
        raise ValueError("the cell is struck through, so it is unclear whether it counts. Clear it, or its format.")
    if cell.shown and spec.kind == "text":
        return cell.shown
    _check_certain(cell)
    text = cell.text
    if text.startswith(EXACT):
        return _yaml(text.removeprefix(EXACT))
    if spec.kind == "text":
        return text
    if text == TO_BE_GIVEN:
        return None
    if cell.date or isinstance(cell.value, float):
        return _number(cell_number(cell), cell.percent, spec, unit)
    return _typed_text(text, spec, unit, decimal_commas)


def _typed_text(text: str, spec: Spec, unit: str, decimal_commas: bool) -> Any:
    if text.startswith(("{", "[")):
        return _yaml(text)
    if (spec.kind in ("figure", "group", "mapping") and ":" in text) or (spec.takes_chances and _CHANCE.search(text)):
        return _yaml("{" + re.sub(r",?\n\s*", ", ", text) + "}")
    if spec.kind == "figure":
        return _figure(text, unit, decimal_commas)
    if spec.holds_chains:
        return _chains(text)
    if spec.kind == "list" or (spec.kind == "logic" and "," in text and not re.search("[(\"'“]", text)):
        return [name.strip() for name in re.split("[,;\n]", text) if name.strip()]
    return _SWITCHES.get(text.lower(), text) if spec.kind in ("switch", "mapping") else text


def _chains(text: str) -> list[str | list[str]]:
    chains = [[name.strip() for name in each.split("+")] for each in re.split("[,;\n]", text) if each.strip()]
    if not all(map(all, chains)):
        raise ValueError("a + stands between two members of a chain. Write them like SOV-1 + XV-1, SOV-2 + XV-2.")
    return [chain if len(chain) > 1 else chain[0] for chain in chains]


def _check_certain(cell: Cell) -> None:
    """Raise ValueError if a cell may not hold what it seems to."""
    if cell.doubt:
        remedy = (
            "Type the value, with its unit, in a cell of the format General; or recalculate the workbook and save it."
        )
        raise ValueError(f"this cell is unclear: {cell.doubt}. {remedy}")


def _yaml(text: str) -> Any:
    try:
        return read_value(text, "cell")
    except StudyError as error:
        raise ValueError(" ".join(problem.message for problem in error.problems)) from None


def _number(number: float, percent: bool, spec: Spec, unit: str) -> str:
    if percent and (spec.quantity is units.PROBABILITY or unit == "%"):
        return f"{Decimal(repr(number)).scaleb(2):f}%"
    return _with_unit(number_text(number), unit)


def _with_unit(number: str, unit: str) -> str:
    return f"{number} {unit}" if unit[:1].isalpha() else number + unit


def _figure(text: str, unit: str, decimal_commas: bool) -> str:
    """A figure that was typed as text, perhaps with a decimal comma or a unit of its own."""
    if is_bound(text):
        raise ValueError(f"{quoted(text)} is a bound, not a number. Write the figure to be used.")
    found = _WITH_UNIT.fullmatch(text) if len(text) <= _LONGEST_FIGURE else None
    if found and not re.search(r"[0-9]{2}|^[eE]$|^[eE][0-9]", found[2]) and not _is_respelt(text, found[2]):
        number = parse_number(found[1], decimal_commas)
        return _with_unit(number_text(number), found[2]) if "," in text else text
    number, own = parse_figure(text, decimal_commas)
    if own:
        return _with_unit(number_text(number), own)
    return f"{Decimal(repr(number)).scaleb(2):f}%" if "%" in text else _with_unit(number_text(number), unit)


def _is_respelt(text: str, words: str) -> bool:
    """Whether the words after a number are a sheet's way to give a unit, and not a study's: `pa`, `in 5 years`."""
    try:
        return parse_figure(text)[1] != units.split_unit(f"1 {words}", "")[1]
    except ValueError:
        return False


def entry_for(value: Any, spec: Spec, unit: str = "") -> CellContent:
    """How to write a value, which has every scalar as text."""
    if number := _as_number(value, spec, unit):
        return number
    if spec.kind == "list" and isinstance(value, str):
        value = [value]
    if spec.holds_chains and isinstance(value, list):
        value = [each[0] if isinstance(each, list) and len(each) == 1 else each for each in value]
    for text in _plain_forms(value, spec):
        if text and text == trimmed(text) and text.replace("\n", "").isprintable():
            with suppress(ValueError):
                # As if the sheet had decimal commas: one that is typed later must not make this cell ambiguous.
                if read_cell(Cell("", text), spec, unit, decimal_commas=True) == value:
                    return CellContent(text)
    exact = "".join(sign if sign.isprintable() else f"\\U{ord(sign):08X}" for sign in write_value(value))
    return CellContent(f"{EXACT} {exact}")


def _as_number(value: Any, spec: Spec, unit: str) -> CellContent | None:
    if not isinstance(value, str) or spec.kind not in ("figure", "whole"):
        return None
    try:
        number, given = units.split_unit(value, "")
    except ValueError:
        return None
    percent = given == "%" and spec.quantity is units.PROBABILITY
    kept_by_excel = float(f"{number:.15g}") == number
    return CellContent(number, percent) if kept_by_excel and (percent or given in ("", unit)) else None


def _plain_forms(value: Any, spec: Spec) -> Iterator[str]:
    if value is None:
        yield TO_BE_GIVEN
    elif isinstance(value, str):
        yield from (word for word, meaning in _SWITCHES.items() if meaning == value)
        yield value
    else:
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            yield ", ".join(value)
        elif isinstance(value, list) and spec.holds_chains:
            yield ", ".join(" + ".join(map(str, each)) if isinstance(each, list) else str(each) for each in value)
        flow = write_value(value)
        yield from (flow[1:-1], flow) if isinstance(value, dict) else (flow,)
