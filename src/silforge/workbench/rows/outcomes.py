"""A hazard's outcome rules as a grid: a row says of each mitigation function that it works, fails, or may do either.

A row's key is its severity and its number among the rows of that severity. The empty row has none.
"""

from collections.abc import Container, Iterator, Sequence
from typing import Any

from silforge.formats.yaml.editing import CannotEdit
from silforge.study.errors import quoted
from silforge.study.logic import Logic
from silforge.study.uses import named
from silforge.workbench.cells import cell_value, items_at, tidy
from silforge.workbench.rows import severities
from silforge.workbench.selection import Selection
from silforge.workbench.usage import named_by, rule_of
from silforge.workbench.writing import Editing, RowEdit, called

State = dict[str, bool]
"""Whether each of some functions works. The others may do either."""

WORDS = {True: "works", False: "fails", None: "either"}


def states_of(rule: Any, defined: Container[str]) -> list[State] | None:
    """The rows of a rule; None for logic that is no plain list of cases."""
    logic = rule_of(rule, defined)
    if logic is None or logic.op == "otherwise":
        return [{}] if logic else None
    states: list[State] = []
    for case in _flat(logic, "or"):
        terms = [(term.terms[0], False) if term.op == "not" else (term, True) for term in _flat(case, "and")]
        state = {term.name: works for term, works in terms}
        if len(state) < len(terms) or any(term.op != "name" for term, _ in terms):
            return None
        if list(state.values()) == [False] and states[-1:] == [dict.fromkeys(state, True)]:
            states[-1] = {}  # "A or not A" is how a row without conditions is written, unless it is the last
        else:
            states.append(state)
    return states


def _flat(logic: Logic, op: str) -> list[Logic]:
    return [each for term in logic.terms for each in _flat(term, op)] if logic.op == op else [logic]


def _rule(states: Sequence[State], names: Sequence[str], is_last: bool) -> str:
    if is_last and list(states) == [{}]:
        return "otherwise"
    if not names:
        raise CannotEdit("one hazard has several severities only if mitigation decides. Name a function first.")
    cases = [" and ".join("not " * (not s[name]) + str(named(name)) for name in names if name in s) for s in states]
    if len(cases) > 1:
        cases = [f"({case})" if len(state) > 1 else case for case, state in zip(cases, states, strict=True)]
    return " or ".join(case or f"{named(names[0])} or not {named(names[0])}" for case in cases)


def uncovered(states: Sequence[State], fixed: State | None = None) -> Iterator[State]:
    """The states that none of some rows covers."""
    fixed = fixed or {}
    left = [state for state in states if all(fixed.get(name, works) == works for name, works in state.items())]
    if not left:
        yield fixed
    elif not any(state.keys() <= fixed.keys() for state in left):
        name = next(name for name in left[0] if name not in fixed)
        for works in (False, True):
            yield from uncovered(left, fixed | {name: works})


def mitigators(data: dict[str, Any], hazard: str, selection: Selection) -> list[str]:
    """The columns of a hazard's grid: the functions that were added on the page, and any others in its rules."""
    defined = items_at(data, ("subsystems",)) | items_at(data, ("functions",))
    path = ("hazards", hazard, "consequences")
    rules = [rule for dimension in items_at(data, path) for rule in items_at(data, (*path, dimension)).values()]
    added = [name for name in selection.listed(f"mitigators:{hazard}") if name in defined]
    named_in_rules = dict.fromkeys(name for rule in rules for name in named_by(rule, defined))
    return list(dict.fromkeys([*added, *(name for name in defined if name in named_in_rules), *named_in_rules]))


def edit_mitigators(editing: Editing, path: tuple[str, ...], rows: Sequence[RowEdit]) -> None:
    """The list of a hazard's mitigation functions. A row's key is the function."""
    hazard = path[-1]
    names = mitigators(editing.whole, hazard, editing.selection)
    for edit in rows:
        name, text = next(iter(edit.key or ()), ""), tidy(edit.cells.get("name", ""))
        if edit.remove and name in names:
            if name in mitigators(editing.whole, hazard, Selection()):
                raise CannotEdit(f'outcomes still depend on {quoted(name)}. Set its cells to "either" first.')
            names.remove(name)
            editing.drop_if_unused(name, ("pfd",))
        elif name in names and text:
            editing.rename(editing.part_path(name), text)
            names[names.index(name)] = name = text
        elif text:
            names.append(name := called(text, editing.parts) or editing.create(("functions",), text, {}))
        _describe(editing, name, {key: text for key, text in edit.cells.items() if key in ("needs", "pfd")})
        editing.landed = (name,)
    editing.selection.picks[f"mitigators:{hazard}"] = "\n".join(dict.fromkeys(names))


def _describe(editing: Editing, name: str, cells: dict[str, str]) -> None:
    if any(map(tidy, cells.values())) and not name:
        raise CannotEdit("name the function first.")
    for key, text in cells.items() if name else ():
        path = (*editing.part_path(name), key)
        if path[0] == "functions" or key == "pfd":
            editing.put(path, value := cell_value(text, path))
            editing.define(named_by(value, editing.parts) if key == "needs" else ())


def edit_outcomes(editing: Editing, path: tuple[str, ...], rows: Sequence[RowEdit]) -> None:
    """`path` is that of the hazard's rules in one dimension."""
    if len(path) != 4 or path[1] not in editing.items("hazards"):
        raise CannotEdit("this hazard is no longer in the study.")
    table = _OutcomeTable(editing, path)
    found = [(edit, table.find(edit.key)) for edit in rows]
    for edit, row in found:
        if edit.remove and row:
            table.rows.remove(row)
        elif edit.move and row:
            table.move(row, edit.move)
        elif any(map(tidy, edit.cells.values())) or (row and edit.cells):
            table.fill(row, {key: tidy(text) for key, text in edit.cells.items()})
    table.write()


class _Outcome:
    """One row. Logic that the grid cannot show has its rule in place of a state."""

    def __init__(self, severity: str, state: State | None, rule: Any = None) -> None:
        self.severity, self.state, self.rule = severity, state, rule


class _OutcomeTable:
    def __init__(self, editing: Editing, path: tuple[str, ...]) -> None:
        self.editing, self.path, self.dimension = editing, path, path[3]
        self.names, self.before = mitigators(editing.whole, path[1], editing.selection), editing.items(*path)
        self.rows = [row for severity, rule in self.before.items() for row in self._rows_of(severity, rule)]
        self.last: _Outcome | None = None

    def _rows_of(self, severity: str, rule: Any) -> list[_Outcome]:
        states = states_of(rule, self.editing.parts)
        return [_Outcome(severity, state) for state in states] if states else [_Outcome(severity, None, rule)]

    def _of(self, severity: str) -> list[_Outcome]:
        return [row for row in self.rows if row.severity == severity]

    def find(self, key: tuple[str, ...] | None) -> _Outcome | None:
        return next((row for n, row in enumerate(self._of(key[0])) if key[1:] == (str(n),)), None) if key else None

    def move(self, row: _Outcome, step: int) -> None:
        order = list(dict.fromkeys(each.severity for each in self.rows))
        place = order.index(row.severity)
        order.insert(max(place + step, 0), order.pop(place))
        self.rows.sort(key=lambda each: order.index(each.severity))
        self.last = row

    def fill(self, row: _Outcome | None, cells: dict[str, str]) -> None:
        editing = self.editing
        if text := cells.get("severity"):
            severity, row = severities.severity_called(editing, self.dimension, text), row or _Outcome("", {})
            if severity != row.severity:
                self._place(row, severity)
        if row is None:
            raise CannotEdit("type the severity of this outcome first.")
        limit = cells.get("tolerable")
        is_given = limit or (limit == "" and len(cells) == 1)
        if is_given and severities.set_tolerable(
            editing, self.dimension, row.severity, limit or "", must_agree=len(cells) > 1
        ):
            for each in (moved := self._of(row.severity)):
                self.rows.remove(each)
            for each in moved:
                self._place(each, each.severity)
        for key, word in cells.items():
            if key.startswith("state:") and row.state is not None:
                row.state = _with(row.state, key.removeprefix("state:"), word)
        self.last = row
        if cells.get("logic"):
            self._by_logic(row.severity, cell_value(cells["logic"], (*self.path, row.severity)))

    def _by_logic(self, severity: str, rule: Any) -> None:
        place = self.rows.index(self._of(severity)[0])
        self.last = _Outcome(severity, None, rule)
        self.rows = [*self.rows[:place], self.last, *(row for row in self.rows[place:] if row.severity != severity)]

    def _place(self, row: _Outcome, severity: str) -> None:
        """Behind the other rows of its severity; or else ahead of the first milder one."""
        self.rows = [each for each in self.rows if each is not row]
        ranks = {name: rank for rank, name in enumerate(severities.severities(self.editing.whole, self.dimension))}
        if alike := self._of(severity):
            if row.state is None or alike[0].state is None:
                raise CannotEdit(f"{quoted(severity)} has a row of logic already. Add this case to that logic.")
            place = self.rows.index(alike[-1]) + 1
        else:
            milder = (n for n, each in enumerate(self.rows) if ranks.get(each.severity, -1) > ranks[severity])
            place = next(milder, len(self.rows))
        row.severity = severity
        self.rows.insert(place, row)

    def write(self) -> None:
        """A rule whose rows are as they were keeps its spelling."""
        editing, rules = self.editing, {}
        for severity in dict.fromkeys(row.severity for row in self.rows):
            rows, old = self._of(severity), self.before.get(severity)
            states = [row.state for row in rows if row.state is not None]
            if not states or (states != [{}] and states == states_of(old, editing.parts)):
                rules[severity] = old if states else rows[0].rule
            else:
                names = list(dict.fromkeys([*self.names, *(name for state in states for name in state)]))
                rules[severity] = _rule(states, names, rows[-1] is self.rows[-1])
        editing.put(self.path, next(iter(rules)) if list(rules.values()) == ["otherwise"] else rules or None)
        for severity in self.before.keys() - rules.keys():
            severities.drop_if_unused(editing, self.dimension, severity)
        editing.selection.picks[f"mitigators:{self.path[1]}"] = "\n".join(self.names)
        if self.last in self.rows and self.last:
            editing.landed = self.last.severity, str(self._of(self.last.severity).index(self.last))


def _with(state: State, name: str, word: str) -> State:
    meant = [works for works, each in WORDS.items() if each.startswith(word.lower())] if word.strip("-") else [None]
    if not meant:
        raise CannotEdit(f"{quoted(word)} says nothing of {name}. Type works, fails or either.")
    others = {key: works for key, works in state.items() if key != name}
    return others if meant[0] is None else others | {name: meant[0]}
