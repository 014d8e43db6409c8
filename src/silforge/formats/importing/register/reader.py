"""Reads the rows of a register, whether each is a function or an instrument, into functions, votes and tags."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.register.columns import OF_FUNCTION, OF_ROW, OF_VOTE, used_columns
from silforge.formats.importing.register.headings import PARTS, read_heading
from silforge.formats.importing.register.table import RegisterTable, find_register
from silforge.formats.importing.register.tags import (
    Chain,
    Listed,
    join_key,
    kind_named,
    kind_of_tag,
    listed_in,
    spelt,
    vote_in,
    vote_text,
)
from silforge.formats.importing.register.values import TEXTS, CellValues, is_blank, safer, same
from silforge.formats.importing.register.votes import TagGroup, votes_of
from silforge.formats.importing.scenarios import folded, one_line
from silforge.formats.spreadsheet.cells import Cell, Sheet, column_letters
from silforge.formats.spreadsheet.numbers import has_decimal_commas
from silforge.formats.spreadsheet.values_only import unseen
from silforge.study.errors import KeyPath, quoted, refusal

_ONLY_FOR = {
    "trip_point": "sensor",
    **dict.fromkeys(("action", "partial_stroke", "partial_stroke_coverage"), "final-element"),
}
_NUMBERED = re.compile(r"(\S*[A-Za-z][- ]?\d\S*?)(?:[:,]? |\Z)[-–: ]*(.*)")

Values = dict[str, tuple[Any, str]]
"""By field: a value, and its place."""


@dataclass
class Register:
    """What a register says, in the keys of a study. It may lack what a study must have: `merge` makes one of it."""

    data: dict[str, Any] = field(default_factory=lambda: {"devices": {}, "subsystems": {}, "functions": {}})
    places: dict[KeyPath, str] = field(default_factory=dict)
    log: ImportLog = field(default_factory=ImportLog)
    set_aside: dict[str, dict[str, str]] = field(default_factory=dict)
    """After a merge: its targets for the functions whose targets the study works out, by their ids there."""


def read_register(sheets: Sequence[Sheet], columns: Mapping[str, str] | None = None) -> Register | None:
    """The register in these sheets, or None if they hold none.

    `columns` maps a heading, or a column's letters, to a heading that is understood, or to "ignore".
    """
    mapping = {folded(heading): meaning for heading, meaning in (columns or {}).items()}
    found = [(sheet, find_register(sheet, mapping)) for sheet in sheets]
    tables = [table for _, table in found if table]
    if not any(table.is_register for table in tables):
        return None
    _check_mapping(mapping, tables)
    gathered = _Gathered()
    log = gathered.register.log
    for sheet, table in found:
        if table:
            _RegisterRows(table, gathered).read()
        elif sheet.rows:
            log.note("not used", sheet.place(1), f"sheet {quoted(sheet.name)}: it holds no register.")
    if question := unseen(sheets):
        log.ask(sheets[0].file, question)
    return gathered.finished()


def _check_mapping(mapping: Mapping[str, str], tables: list[RegisterTable]) -> None:
    place = tables[0].sheet.place(tables[0].row)
    columns = [(table, column.number, column.heading) for table in tables for column in table.columns]
    names = {
        folded(name)
        for table, at, heading in columns
        for name in (heading, column_letters(at), table.sheet.cell(table.row, at).text)
    }
    for heading, meaning in mapping.items():
        if heading not in names:
            raise refusal(place, f"the register has no column {quoted(heading)}. Give its heading or its letter.")
        if read_heading(meaning) is None:
            remedy = 'Give a heading such as "sensor voting" or "test interval (months)", or "ignore".'
            raise refusal(place, f"{quoted(meaning)} is nothing that a register holds. {remedy}")


class _Gathered:
    """The items of all the sheets. An item may be spoken of in many rows."""

    def __init__(self) -> None:
        self.register = Register()
        self.groups: dict[str, list[TagGroup]] = {}
        self.defaults: dict[str, list[Values]] = {}
        """What a function's row says of all its tags."""
        self._names: dict[tuple[str, str], str] = {}

    def item(self, section: str, name: str, place: str) -> str:
        """The id of an item, which is its first spelling."""
        name = self._names.setdefault((section, join_key(name)), name)
        self.register.data[section].setdefault(name, {})
        self.register.places.setdefault((section, name), place)
        return name

    def put(self, section: str, name: str, values: Values) -> None:
        """Add values to an item. Where rows disagree, the safer counts."""
        entry, log = self.register.data[section][name], self.register.log
        for key, (value, place) in values.items():
            old = entry.setdefault(key, value)
            self.register.places.setdefault((section, name, key), place)
            if key in TEXTS:
                entry[key] = old if value in old or key == "name" else f"{old}; {value}"
            elif not same(key, old, value):
                entry[key] = safer(key, old, value)
                message = f"the {key} of {name} is {value} here, and {old} in another row. {entry[key]} counts."
                if key == "proof_test":  # functions that share a tag often have intervals of their own
                    log.note("assumed", place, message)
                else:
                    log.ask(place, f"{message} Check which holds.")

    def finished(self) -> Register:
        subsystems = self.register.data["subsystems"]
        own = {tag: set(entry) for tag, entry in subsystems.items()}
        for name, function in self.register.data["functions"].items():
            groups = list(votes_of(name, self.groups.get(name, []), self.register.log))
            for tag in (tag for group in groups for tag in group.tags):
                kind = subsystems[tag].get("kind")
                for values in self.defaults.get(name, ()):
                    wanted = [key for key in values if key not in own[tag] and _ONLY_FOR.get(key, kind) == kind]
                    self.put("subsystems", tag, {key: values[key] for key in wanted})
            groups.sort(key=lambda group: [*PARTS, ""].index(group.kind))
            if groups:
                function["needs"] = list(dict.fromkeys(each for group in groups for each in self._needs(group)))
            if target := {key: function.pop(f"target_{key}") for key in ("sil", "pfd") if f"target_{key}" in function}:
                function["target"] = target
        return self.register

    def _needs(self, group: TagGroup) -> list[str]:
        if group.vote is None:
            return group.tags
        vote, name = vote_text(group.vote), group.tags[0]
        if len(group.tags) > 1:
            self._check_pfds(group)
            stem = re.sub(r"(?<=\d)[A-Z]$", "", group.chains[0][-1])
            name = self._vote_name(f"{stem}_{vote}", f"{vote} {sorted(map(sorted, group.chains))}")
            entry = self.register.data["subsystems"].setdefault(name, {"kind": group.kind} if group.kind else {})
            entry["of"] = [chain[0] if len(chain) == 1 else list(chain) for chain in group.chains]
            self.register.places.setdefault(("subsystems", name), group.place)
        for key, value in (("vote", vote), *group.betas):
            self.put("subsystems", name, {key: (value, group.place)})
        return [name]

    def _check_pfds(self, group: TagGroup) -> None:
        """One PFD beside several channels is often that of the whole vote, which must not be voted again."""
        subsystems, places = self.register.data["subsystems"], self.register.places
        bare = [tag for tag in group.tags if "pfd" in subsystems[tag] and "lambda_du" not in subsystems[tag]]
        cells = [places["subsystems", tag, "pfd"] for tag in bare]
        if len(set(cells)) < len(cells):
            remedy = "If it is the PFD of their whole vote, put one subsystem with that PFD in the vote's place."
            self.register.log.ask(cells[0], f"one PFD is read as that of each of {', '.join(bare)}. {remedy}")

    def _vote_name(self, wanted: str, identity: str) -> str:
        """Functions that have the same vote of the same tags share it."""
        if ("votes", identity) not in self._names:
            self._names["votes", identity] = unused(wanted, self.register.data["subsystems"])
        return self._names["votes", identity]


def unused(name: str, *taken: Mapping[str, Any]) -> str:
    """The name, with a number after it if it is taken."""
    free, number = name, 1
    while any(free in names for names in taken):
        number += 1
        free = f"{name}_{number}"
    return free


class _RegisterRows:
    """The rows of one table."""

    def __init__(self, table: RegisterTable, gathered: _Gathered) -> None:
        self.table, self.gathered, self.log = table, gathered, gathered.register.log
        self.columns = list(used_columns(table, self.log))
        self.values = CellValues(self.log, has_decimal_commas(table.sheet))
        self.at_function = next((each.number for each, reading in self.columns if reading.field == "function"), None)
        self.per_function = bool(table.parts) or "tags" not in table.fields
        self.lists_devices = table.lists_devices

    def read(self) -> None:
        rows = list(self.table.rows())
        own = [cell.text if (cell := row.get(self.at_function or 0)) and not cell.merged else "" for row in rows]
        repeats = any(first and first == second for first, second in pairwise(own))
        functions: list[str] = []
        for row in rows:
            by_part, tags = self._read_cells(row)
            shared = by_part.pop("", {})
            if self.lists_devices:
                self._device(shared)
                continue
            if "function" in shared and len(row) == 1 and not _is_id(shared["function"][0]):
                self.log.note("not used", shared["function"][1], "a row that holds only words.")
                continue
            if "function" in shared:
                functions = self._functions(*shared.pop("function"))
            elif repeats or self.at_function in row:
                functions = []
            if tags and self.at_function and not functions and self.at_function not in row:
                self.log.ask(tags[0][2], "the tags of this row belong to no function. Name it, or write a dash.")
            self._row(functions, shared, by_part, tags)

    def _read_cells(self, row: dict[int, Cell]) -> tuple[dict[str, Values], list[tuple[str, Listed, str]]]:
        """A row's values by part, and its tags, each lot with its part and its place."""
        by_part: dict[str, Values] = {}
        tags = []
        for column, reading in self.columns:
            cell = row.get(column.number)
            value = self.values.read(cell, reading, column.heading) if cell else None
            if cell is None or value is None:
                continue
            if reading.field == "tags":
                tags += [(reading.part, listed, cell.place) for listed in self._listed(cell)]
            else:
                is_own = self.per_function and reading.field not in ("function", *OF_FUNCTION)
                values = by_part.setdefault(reading.part if is_own and not self.lists_devices else "", {})
                key = reading.field
                values[key] = (f"{values[key][0]}; {value}" if key in values and key in TEXTS else value), cell.place
        return by_part, tags

    def _listed(self, cell: Cell) -> list[Listed]:
        try:
            found = [] if is_blank(cell) else listed_in(cell.shown or cell.text)
        except ValueError as error:
            self.log.ask(cell.place, f"these tags are left out: {error}")
            return []
        if any(each.unclear for each in found):
            names = ", ".join(tag for each in found for chain in each.chains for tag in chain)
            self.log.ask(
                cell.place, f"{quoted(cell.text)} is read as {names}. If it means more, list each tag in full."
            )
        return found

    def _device(self, values: Values) -> None:
        if "device" in values:
            name, place = values.pop("device")
            self.gathered.put("devices", self.gathered.item("devices", one_line(name), place), values)

    def _functions(self, text: str, place: str) -> list[str]:
        """The functions that a cell names: one, perhaps with its name, or several ids."""
        pieces = [each.strip() for each in re.split(r"[,;\n&/]| and ", text) if each.strip()]
        if pieces and all(map(_is_id, pieces)):
            stem = re.sub(r"\d+$", "", pieces[0])
            ids = [stem + each if each.isdigit() else each for each in pieces]
            return [self.gathered.item("functions", spelt(each), place) for each in ids]
        found = _NUMBERED.fullmatch(one_line(text))
        found = found if found and _is_id(found[1]) and re.match(r"(?i)\S*(?:si[fs]|ipf|sf|-)", found[1]) else None
        name = self.gathered.item("functions", spelt(found[1] if found else one_line(text)), place)
        self.gathered.put("functions", name, {"name": (found[2], place)} if found and found[2] else {})
        return [name]

    def _row(
        self, functions: list[str], shared: Values, by_part: dict[str, Values], tags: list[tuple[str, Listed, str]]
    ) -> None:
        own = (*OF_FUNCTION, *OF_ROW) if self.per_function else OF_FUNCTION
        of_function = {key: shared.pop(key) for key in own if key in shared}
        whole_time = shared.pop("response_time", None) if self.per_function else None
        for name in functions:
            self._function(name, of_function, whole_time)
        if self.per_function:
            shared = self._hand_down(functions, shared)
        for part, listed, place in tags:
            group = self._group(part, listed, place, shared | by_part.get(part, {}))
            for name in functions:
                self.gathered.groups.setdefault(name, []).append(group)
        self._ask_strays(by_part if self.per_function else {"": shared}, {part for part, _, _ in tags})

    def _hand_down(self, functions: list[str], values: Values) -> Values:
        """Keep what a function's row says of all its tags. Returns what it says of its votes."""
        of_tags = {key: value for key, value in values.items() if key not in OF_VOTE}
        for name in functions:
            self.gathered.defaults.setdefault(name, []).append(of_tags)
            if "tags" not in self.table.fields:
                self.gathered.put("functions", name, of_tags)
        return {key: value for key, value in values.items() if key in OF_VOTE}

    def _ask_strays(self, by_part: dict[str, Values], listed_parts: set[str]) -> None:
        for part, values in by_part.items():
            if part not in listed_parts and (keys := [key for key in values if key not in (*TEXTS, "kind")]):
                self.log.ask(
                    values[keys[0]][1], "this value is not read, since its row names no tag for it. Add the tag."
                )

    def _function(self, name: str, values: Values, whole_time: tuple[Any, str] | None) -> None:
        renamed = {"function_name": "name", "target_rrf": "target_pfd"}
        for read_as, (value, place) in values.items():
            key = renamed.get(read_as, read_as)
            old = self.gathered.register.data["functions"][name].get(key)
            if key == "target_pfd" and old and "target_rrf" in values:  # one is the other, rounded
                self.gathered.register.data["functions"][name][key] = safer(key, old, value)
            else:
                self.gathered.put("functions", name, {key: (value, place)})
        if whole_time:
            time, place = whole_time
            self.gathered.put("functions", name, {"notes": (f"The register's response time is {time}.", place)})
            limit = values.get("process_safety_time", (time,))[0]
            if not same("response_time", limit, safer("response_time", limit, time)):
                self.log.ask(place, f"{name} takes {time}, and its process safety time is {limit}. Make it faster.")

    def _group(self, part: str, listed: Listed, place: str, values: Values) -> TagGroup:
        gathered = self.gathered
        chains = tuple(tuple(gathered.item("subsystems", tag, place) for tag in chain) for chain in listed.chains)
        kind = part or kind_named(values.get("kind", ("",))[0]) or self._kind_by_letters(chains, place)
        if any(len(chain) > 1 for chain in chains) and values.keys() & {"lambda_du", "pfd", "response_time"}:
            self.log.note("assumed", place, "the figures in a row hold for each tag of a leg, not for the whole leg.")
        own = {key: value for key, value in values.items() if key not in (*OF_VOTE, "kind")}
        for tag in (tag for chain in chains for tag in chain):
            gathered.put("subsystems", tag, ({"kind": (kind, place)} if kind else {}) | own)
        vote = vote_in(values["vote"][0]) if "vote" in values else listed.vote
        if listed.vote and vote != listed.vote:
            self.log.ask(place, "the vote beside these tags is not that of the voting column. Check which holds.")
            vote = listed.vote
        label, leg = (folded(values.get(key, ("",))[0]) for key in ("group", "leg"))
        betas = tuple((key, values[key][0]) for key in ("beta", "beta_d") if key in values)
        return TagGroup(place, kind, chains, vote, label, leg, betas)

    def _kind_by_letters(self, chains: tuple[Chain, ...], place: str) -> str:
        kind, *others = {kind_of_tag(tag) for chain in chains for tag in chain}
        if kind and not others:
            self.log.note("assumed", place, "a tag's letters show whether it is a sensor or a final element.")
        return "" if others else kind


def _is_id(text: str) -> bool:
    return bool(re.fullmatch(r"(?:[A-Za-z]{1,4} )?\S*\d\S*", text))
