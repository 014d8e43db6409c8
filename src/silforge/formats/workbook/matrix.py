"""Reads Jahanian's matrix: a row for each subsystem, a column for each function, and a mark where it is needed."""

from silforge.formats.spreadsheet.cells import Cell
from silforge.formats.workbook.headed import REMARKS, UNREADABLE, Headed
from silforge.formats.workbook.layout import FUNCTIONS, IGNORED, SUBSYSTEMS
from silforge.formats.workbook.specs import TEXT
from silforge.formats.workbook.tree import GatheredData, local
from silforge.study.errors import quoted, suggestion

_NEEDED = frozenset({"x", "×", "yes", "y", "true", "✓", "✔"})
_NOT_NEEDED = frozenset({"0", "-", "–", "no", "n", "false"})


def read_matrix(headed: Headed, tree: GatheredData) -> None:
    """Give each function that has marks its list of needs: by the marks' numbers, and else by their rows."""
    names = headed.claim("subsystem") or 0
    functions = _functions(headed, tree)
    needs: dict[int, list[tuple[float, str]]] = {at: [] for at in functions}
    parts = tree.section("subsystems") | tree.section("functions")
    seen: dict[str, str] = {}
    for number, cells in headed.rows([names]):
        marks = {at: order for at in cells if at in functions and (order := _mark(headed, cells[at]))}
        if not marks or (name := headed.name(number, names, "subsystem")) is None:
            continue
        place = headed.sheet.place(number, names)
        if name not in parts:
            message = f"{quoted(name)} is on neither of the sheets {SUBSYSTEMS.name} and {FUNCTIONS.name}."
            headed.log.error(place, f"{message} {suggestion(name, parts)}")
            continue
        if name in seen:
            headed.log.error(place, f"{quoted(name)} has two rows, the first at {local(seen[name])}. Keep one.")
        seen[name] = place
        for at, order in marks.items():
            needs[at].append((order, name))
    for at, listed in needs.items():
        path = ("functions", functions[at], "needs")
        listed.sort(key=lambda need: need[0])
        if listed:
            tree.put(path, [name for _, name in listed], headed.sheet.place(headed.row, at))


def _functions(headed: Headed, tree: GatheredData) -> dict[int, str]:
    """The function of each column. Letter case may differ where that leaves no doubt."""
    defined = tree.section("functions")
    functions = {}
    for at, cell in headed.headings.items():
        name = headed.value(cell, TEXT)
        alike = [each for each in defined if each == name] or [e for e in defined if e.lower() == str(name).lower()]
        if len(alike) == 1:
            functions[at] = alike[0]
        elif name is UNREADABLE or cell.text.startswith(IGNORED) or cell.text.lower() in REMARKS:
            headed.ignored.add(at)
        elif not headed.is_empty(at):
            message = f"the function {quoted(name)} is not on the sheet {FUNCTIONS.name}."
            headed.log.error(cell.place, f"{message} {suggestion(str(name), defined)}")
    return functions


def _mark(headed: Headed, cell: Cell) -> float:
    """The place of a need in its list; 0 where it is not needed."""
    if headed.value(cell, TEXT) is UNREADABLE or (word := cell.text.lower()) in _NOT_NEEDED:
        return 0
    if word in _NEEDED:
        return float("inf")
    if word.isascii() and word.isdigit() and not cell.percent:
        return float(word)
    remedy = f"Put x, or leave it empty. Shares of a target go under allocate on the sheet {FUNCTIONS.name}."
    headed.log.error(cell.place, f"{quoted(cell.text)} is no mark. {remedy}")
    return 0
