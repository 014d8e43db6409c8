"""What a sheet says in passing, in a remark, a footnote or a cell's note, and that could raise a figure.

Words are never sure, so each finding is a blocking question, and the safer reading holds meanwhile.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import Given, Layer, Scenario, folded, one_line, shared_tag, tags_in
from silforge.formats.importing.sheet.building.counts import count_in_cause, count_in_remark
from silforge.formats.importing.sheet.building.rows import RowsOfScenario
from silforge.formats.importing.sheet.headings import meaning_of
from silforge.formats.importing.sheet.proposing.table import HeadedColumn, LopaTable
from silforge.formats.importing.sheet.texts import ABSENT, NOT_CREDITED, SMALL, TO_BE_BUILT, says_nothing
from silforge.formats.spreadsheet.cells import Cell, Sheet
from silforge.study.errors import quoted

Reason = Literal["absent", "planned", "uncredited"]

_REASONS: dict[Reason, re.Pattern[str]] = {
    "absent": ABSENT,
    "uncredited": NOT_CREDITED,
    "planned": re.compile(rf"\b({TO_BE_BUILT}|(is|are) (only )?(proposed|planned))\b|^(proposed|planned)$"),
}
_ADVICE = re.compile(r"\b(?:install|fit|add|provide|implement)((?: (?!(?:on|to|for|of|at|in|from|with)\b)\S+){1,5})")
_FILLER = re.compile(
    r"\b(it|this|they|the|an?|is|are|was|were|has|have|had|been|be|to|found|still|now|currently|at|present|note|ipl"
    r"|layer|safeguard|taken|\d+)\b"
)
_FOOTNOTE = re.compile(r"note ?\d|[*†‡]|[(\[]\d[)\]]", re.IGNORECASE)
_LIMIT = re.compile(rf"(?:tolerab|tmel|tmef|target (?:freq|risk))\D{{0,80}}({SMALL})", re.IGNORECASE)


@dataclass(frozen=True)
class _Objection:
    """A sentence which says that something should earn no credit, or none yet."""

    reason: Reason
    subject: Layer
    """The rest of the sentence, as if it were the name of a layer."""
    tags: frozenset[str]
    words: frozenset[str]

    def names(self, layer: Layer) -> bool:
        if self.tags and layer.tags:
            return self.has_tag_of(layer)
        return _words(layer.name) <= self.words or (layer.kind is not None and layer.kind == self.subject.kind)

    def has_tag_of(self, layer: Layer) -> bool:
        return bool(shared_tag(set(self.tags), set(layer.tags)))

    def may_mean(self, layer: Layer) -> bool:
        """Whether neither a tag nor a kind tells a layer from what the sentence is about."""
        return not (self.tags and layer.tags) and not (self.subject.kind and layer.kind)


def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W_]+", text.casefold()))


@lru_cache(maxsize=4096)
def _objections(text: str, is_advice: bool = False) -> tuple[_Objection, ...]:
    """Advice is about what is still to be built, so it objects only where it gives the tag of that."""
    found = []
    for sentence in re.split(r"[;\n]|\.\s", text[:2000]):
        lower = folded(sentence)
        reason = next((reason for reason, said in _REASONS.items() if said.search(lower)), None)
        tags = frozenset(tags_in(sentence)) if reason else frozenset()
        if not reason and (advice := _ADVICE.search(lower)):
            tags = frozenset(tags_in(advice[1].upper()))
            reason = "planned" if tags else None
        if reason:
            rest = "" if lower.startswith("it ") and not tags else _FILLER.sub(" ", _REASONS[reason].sub(" ", lower))
            if reason != "planned" or tags or not is_advice:
                found.append(_Objection(reason, Layer(rest, Given(None, "")), tags, _words(rest)))
    return tuple(found)


class Remarks:
    """Holds the scenarios of one file to its remarks."""

    def __init__(self, read: Sequence[tuple[LopaTable, list[RowsOfScenario]]], log: ImportLog) -> None:
        self._read, self._log = read, log
        self._scenarios = [each.scenario for table, rows in read if not table.is_hazop for each in rows]
        self._seen: set[_Objection] = set()

    def heed(self, others: Sequence[Sheet]) -> None:
        """Go through the rows' remarks, what stands around the tables, and the `others` sheets, which have none."""
        for table, rows in self._read:
            columns = _remark_columns(table)
            for each in rows:
                remarks = [(row[c.index], c) for row in each.rows for c in columns if _is_text(row.get(c.index))]
                self._count(table, each, [cell for cell, _ in remarks])
                for cell, column in () if table.is_hazop else remarks:
                    self._in_row(cell, column, each.scenario)
        for sheet in {id(table.found.sheet): table.found.sheet for table, _ in self._read}.values():
            self._around(sheet)
        for cell in (cell for sheet in others for cell in _texts(sheet)):
            for objection in _objections(cell.text, is_advice=True):
                self._by_tag(cell, objection)

    def _count(self, table: LopaTable, rows: RowsOfScenario, remarks: list[Cell]) -> None:
        scenario = rows.scenario
        if scenario.frequency.value is None or any(not says_nothing(rows.row[c.index]) for c in table.having("count")):
            return
        cause = Cell(scenario.place, scenario.cause)
        counts = [(count_in_cause(cause.text), cause), *((count_in_remark(cell.text), cell) for cell in remarks)]
        count, cell = max(counts, key=lambda each: each[0])
        if count > 1:
            scenario.count = count
            text = f"{quoted(one_line(cell.text))} speaks of {count}, so the frequency is taken {count} times."
            self._log.ask(cell.place, f'{text} Give the number in a column "Count": 1, if the frequency is for all.')

    def _in_row(self, cell: Cell, column: HeadedColumn, scenario: Scenario) -> None:
        self._limit(cell, [scenario])
        for objection in _objections(cell.text, column.words.startswith(("recommend", "action"))):
            layers = _credited(scenario)
            named = [layer for layer in layers if not objection.words or objection.names(layer)]
            remedy = f'If the remark is wrong or beside the point, say --column "{column.key}=ignore".'
            self._withdraw(cell, objection, scenario, named, remedy)
            if not any(map(objection.names, scenario.layers)) and not named and any(map(objection.may_mean, layers)):
                self._ask_which(cell, remedy)
            self._by_tag(cell, objection)

    def _around(self, sheet: Sheet) -> None:
        """Titles, footnotes and stray cells may tell of any row. So may the rules of a template, which name none."""
        tables = [table for table, _ in self._read if table.found.sheet.name == sheet.name]
        own = [each.scenario for t, rows in self._read if any(t is table for table in tables) for each in rows]
        read = {cell.text for table in tables for column in table.columns for cell in column.cells}
        headings = {folded(text) for table in tables for c in table.columns for text in (c.heading, c.group)}
        for cell in _texts(sheet):
            if cell.text in read or folded(cell.text).rstrip(": ") in headings:
                continue
            self._limit(cell, own)
            for objection in () if _is_labelled_value(cell.text, read) else _objections(cell.text):
                self._anywhere(cell, objection, own, is_pointed=_is_pointed(cell, sheet))

    def _anywhere(self, cell: Cell, objection: _Objection, scenarios: list[Scenario], *, is_pointed: bool) -> None:
        self._by_tag(cell, objection)
        is_placed = any(objection.names(layer) for scenario in scenarios for layer in scenario.layers)
        for scenario in scenarios:
            layers = _credited(scenario)
            self._withdraw(cell, objection, scenario, list(filter(objection.names, layers)))
            if is_pointed and not is_placed and any(map(objection.may_mean, layers)):
                self._ask_which(cell)

    def _by_tag(self, cell: Cell, objection: _Objection) -> None:
        """What is not there, or not yet, is so in every row."""
        if objection.tags and objection.reason != "uncredited" and objection not in self._seen:
            self._seen.add(objection)
            for scenario in (
                each for tag in sorted(objection.tags) for each in self._by_number.get(_number_of(tag), ())
            ):
                self._withdraw(cell, objection, scenario, list(filter(objection.has_tag_of, _credited(scenario))))

    @cached_property
    def _by_number(self) -> dict[str, list[Scenario]]:
        found: dict[str, list[Scenario]] = {}
        for scenario in self._scenarios:
            for number in {_number_of(tag) for layer in scenario.layers for tag in layer.tags}:
                found.setdefault(number, []).append(scenario)
        return found

    def _withdraw(
        self, cell: Cell, objection: _Objection, scenario: Scenario, layers: list[Layer], remedy: str = ""
    ) -> None:
        for layer in layers:
            at = scenario.layers.index(layer)
            if objection.reason == "planned":
                scenario.layers[at], meanwhile = replace(layer, planned=True), "is taken to be only planned"
            else:
                scenario.notes.append(f"Not credited: {scenario.layers.pop(at).name}")
                meanwhile = "earns no credit"
            text = f"the sheet says {quoted(one_line(cell.text))}, so {quoted(layer.name)} {meanwhile}."
            otherwise = remedy or "If the remark is wrong or beside the point, reword it."
            self._log.ask(cell.place, f"{text} If that is right, say so beside the layer's name. {otherwise}")

    def _ask_which(self, cell: Cell, remedy: str = "If it means none of them, reword it.") -> None:
        text = (
            f"the sheet says {quoted(one_line(cell.text))}, and it is not clear of which layer. All still earn credit."
        )
        self._log.ask(cell.place, f"{text} If one should not, say so beside its name. {remedy}")

    def _limit(self, cell: Cell, scenarios: Sequence[Scenario]) -> None:
        """A sentence may give a limit. It matters if that is lower than any that was read."""
        if found := _LIMIT.search(cell.text[:500]):
            limits = (outcome.tolerable.value for scenario in scenarios for outcome in scenario.outcomes.values())
            if float(found[1].replace(",", ".").replace(" ", "")) < min(filter(None, limits), default=0) * (1 - 1e-9):
                text = f"{quoted(one_line(cell.text))} names a limit that is lower than any that is read."
                remedy = "If it applies, give it in the table, or beside a label such as TMEL."
                self._log.ask(cell.place, f"{text} {remedy}")


def _takes_credit(layer: Layer) -> bool:
    takes_none = layer.allocate and layer.pfd.value in (None, 1)
    return not takes_none and not layer.planned


def _credited(scenario: Scenario) -> list[Layer]:
    return [layer for layer in scenario.layers if _takes_credit(layer)]


def _remark_columns(table: LopaTable) -> list[HeadedColumn]:
    """Those that give no figure: notes, sources, lists of safeguards, and what is not read unless the user said so."""
    lists = [c for s in table.slots if s.is_layer and s.meaning.generic and not s.has_figures for c in s.parts.values()]
    unread = [c for c in table.columns if c.field_name in (None, "ignore") and not c.mapped and c.index]
    return lists + unread + [c for c in table.having("notes", "source") if c.meaning and c.meaning.stem != "uncredited"]


def _is_pointed(cell: Cell, sheet: Sheet) -> bool:
    """Whether a text outside the table seems to tell of one layer, and is no heading or general rule."""
    is_brief = cell.text.count(" ") < 6 and not meaning_of(cell.text)
    return bool(is_brief or _FOOTNOTE.match(cell.text) or cell in sheet.notes)


def _is_labelled_value(text: str, read: set[str]) -> bool:
    """Whether a cell is like "Notes: ...", and what it objects to has been read under that label."""
    value = text.partition(":")[2].strip()
    return value in read and bool(_objections(value))


def _number_of(tag: str) -> str:
    """What all spellings of a tag have in common."""
    return re.sub(r"\D", "", tag.rpartition("-")[2]).lstrip("0")


def _is_text(cell: Cell | None) -> bool:
    return cell is not None and isinstance(cell.value, str) and len(cell.value) > 4 and not cell.struck


def _texts(sheet: Sheet) -> Iterator[Cell]:
    yield from (cell for row in sheet.rows.values() for cell in row.values() if not cell.merged and _is_text(cell))
    yield from sheet.notes
