"""Jahanian's state table as formulas: a row for every combination of the independent events."""

import operator
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from silforge.analysis.quantify.makeup import Makeup
from silforge.formats.spreadsheet.cells import column_letters
from silforge.formats.workbook.book import Book
from silforge.methods import spar_h
from silforge.report.workbook import terms
from silforge.report.workbook.blocks import Blocks
from silforge.report.workbook.pages import FIRST_ROW, stored, write_title
from silforge.report.workbook.terms import ONE, ROW, ZERO, Formula, TooLong, all_true, choice, least, number, untrue
from silforge.study.couplings import Coupling
from silforge.study.logic import Logic
from silforge.study.sections.model import Cause

MAX_SUBSYSTEMS = 12
MAX_EVENTS = 14
"""Coverage, effectiveness, common causes and dependences count here too."""
MAX_SHEETS, MAX_CELLS = 40, 400_000
"""For all the state tables of one workbook. A table that the products do not need gets a third of this room."""

_EXPLANATION = "One state to a row: 1 works, 0 fails. Its probability is a product over the white columns."
_SAFE_TEXT = re.compile(r"[\w .,/+-]{1,100}")


@dataclass(frozen=True)
class Assumptions:
    """What is taken as failed for certain, after which cause, and whether coverage and effectiveness are left out."""

    failed: frozenset[str] = frozenset()
    cause: str | None = None
    pfd_only: bool = False
    starting: tuple[str, ...] = ()
    """The single items whose failure, as it happens, is the cause. It may be a common one."""
    defeats: tuple[str, ...] = ()
    """What the attack may or may not defeat."""


class StateSheets:
    """Hands out state tables while there is room for them."""

    def __init__(self, book: Book, blocks: Blocks) -> None:
        self.book, self.blocks = book, blocks
        self.cells = self.sheets = 0

    def table(
        self, item: str, names: Iterable[str], causes: Mapping[str | None, Cause], *, needed: bool
    ) -> "StateFormulas":
        """A table for some names, yet to be filled in and written. Raises TooLong where there can be none."""
        stem = "States " + re.sub(r"[^\w .-]", "_", item)[:20].rstrip()
        taken = {name.lower() for name in self.book.sheets}
        name = next(
            each for each in (stem, *(f"{stem} {n + 2}" for n in range(MAX_SHEETS))) if each.lower() not in taken
        )
        share = 1 if needed else 3
        room = MAX_CELLS // share - self.cells if self.sheets < MAX_SHEETS // share else 0
        return StateFormulas(self, item, name, self.blocks.makeup(names), causes, room)


class StateFormulas:
    """The columns of one table. Each is a term whose value has an entry for every state."""

    def __init__(
        self, sheets: StateSheets, item: str, name: str, makeup: Makeup, causes: Mapping[str | None, Cause], room: int
    ) -> None:
        self.sheets, self.name, self.makeup, self.room = sheets, name, makeup, room
        self.blocks, self.study, self.working = sheets.blocks, sheets.blocks.study, sheets.blocks.working
        self.names = names = list(makeup.shown)
        self.groups = self.blocks.groups_among(names)
        after, own = self.blocks.structure.after, makeup.leaves
        self.after = {task: after[task] for task in names if task in after and after[task] in {*names, *causes}}
        self.struck = {tag: makeup.struck_by(tag) for cause in causes.values() for tag in self.starting(cause)}
        self.bypassed = [
            n for n in names if n in self.blocks.bypasses and (n in makeup.opened or n in self.study.functions)
        ]
        self.together = [n for n in names if n in makeup.opened and self.blocks.tags.has_formula(n)]
        self.defeats = self.blocks.defeats(item, causes)
        count = (
            len(own) + len(self.after) + len(self.defeats) + sum(len(members) - 1 for members in self.groups.values())
        )
        count += sum(len(self.blocks.shortfalls[each]) for each in names) + sum(map(len, self.struck.values()))
        count += len(self.bypassed) + len(self.together) + len(makeup.couplings) + len(makeup.turns)
        if not 0 < len(own) <= MAX_SUBSYSTEMS or count > MAX_EVENTS or 2**count * (count + 2) > room:
            raise TooLong
        if not self.blocks.tags.cover(makeup, causes.values()):
            raise TooLong
        self.size, self._bits = 2**count, count
        self.columns: list[tuple[str, Formula, str]] = []
        self.chances: list[Formula] = []
        self._events: dict[Hashable, Formula] = {}
        self._derived: dict[str, Formula] = {}
        self._add_events(own)
        factors = (
            choice(event, ONE - chance, chance)
            for event, chance in zip(self._events.values(), map(self._chance_cell, range(count)), strict=True)
        )
        self.probability = self.column("probability", reduce(operator.mul, factors), "scientific")

    def starting(self, cause: Cause) -> tuple[str, ...]:
        """The single items with rates whose failure is a cause."""
        return tuple(filter(self.blocks.structure.is_one_channel, cause.fails)) if cause.kind != "attack" else ()

    def _add_events(self, own: list[str]) -> None:
        self._sorted = {group: self._sorted_strengths(group) for group in self.groups}
        for name in own:
            tied = self._groups_of(name) or self._couplings_of(name)
            self._event(("own", name), f"{name} by itself" if tied else name, self._own(name))
        self._add_events_of_votes()
        for (cause, name), chance in self.defeats.items():
            self._event(("defeated", cause, name), f"{name} withstands {cause}", chance)
        for name in self.names:
            for key, chance in self.blocks.shortfalls[name].items():
                self._event((key, name), f"{name}: {key}", chance)
        for task, earlier in self.after.items():
            human = self.study.subsystems[task].human
            coupling = spar_h.COUPLING[(human and human.dependence) or "complete"]
            self._event(("after", task), f"{task} free of {earlier}", number(coupling))
        for group, rising in self._sorted.items():
            for level, strength in enumerate(rising):
                chance = (strength - rising[level - 1]) / (ONE - rising[level - 1]) if level else strength
                self._event(
                    ("common", group, level), f"no common cause {group}" + f" {level + 1}" * bool(level), chance
                )

    def _add_events_of_votes(self) -> None:
        tags = self.blocks.tags
        for coupling, struck in self.makeup.couplings.items():
            self._event(("vote", coupling), f"no common cause {coupling.name}", tags.common(coupling, struck[0]))
        for tag, earlier in self.makeup.turns.items():
            self._event(("turn", tag), f"not the turn of {tag} to be tested", tags.turn(tag, earlier))
        for vote in self.together:
            self._event(("together", vote), f"{vote}: no excess from testing on one day", tags.together(vote))
        for name in self.bypassed:
            self._event(("bypass", name), f"{name} not bypassed", self.blocks.bypasses[name])
        for tag, sources in self.struck.items():
            left = ONE
            for source in sources:
                share = self.working.step(
                    f"{tag}: share common to {source}", self.blocks.struck(self.makeup, source, tag)
                )
                heading = f"the failure of {tag} spares {source}"
                self._event(("struck", source, tag), heading, least(terms.quotient(share, left), ONE))
                left -= share

    def _couplings_of(self, name: str) -> list[Coupling]:
        return [coupling for coupling, tags in self.makeup.couplings.items() if name in tags]

    def _event(self, key: Hashable, heading: str, chance: Formula) -> None:
        works = 1 - (np.arange(self.size) >> (self._bits - 1 - len(self.chances)) & 1)
        self.chances.append(chance)
        self._events[key] = self._append(heading, Formula("", works), "centre")

    def _chance_cell(self, position: int) -> Formula:
        return Formula(f"{column_letters(position + 2)}${FIRST_ROW - 1}", self.chances[position].value)

    def _groups_of(self, name: str) -> list[str]:
        return [group for group, members in self.groups.items() if name in members]

    def tells_of_others(self, name: str) -> bool:
        """Whether a block's failure says anything about the other blocks."""
        tied = self._groups_of(name) or self._couplings_of(name) or name in self.makeup.opened
        return bool(tied) or self.after.get(name) in self.names

    def _sorted_strengths(self, group: str) -> list[Formula]:
        """The strengths of a group's members in rising order, without the highest."""
        strengths = [self.blocks.strength(group, member) for member in self.groups[group]]
        label = f"{self.name}, common cause {group}"
        if len(strengths) == 2:
            return [self.working.step(f"{label}: both fail", least(*strengths))]
        rising = self.working.rising(f"{label}: a member's strength", strengths)[:-1]
        return [self.working.step(f"{label}: strength number {n}, rising", each) for n, each in enumerate(rising, 1)]

    def _own(self, name: str) -> Formula:
        """A member's independent part, (q - C) / (1 - C), which keeps its PFD at q."""
        if (couplings := self._couplings_of(name)) or name in self.makeup.turns:
            return self.blocks.tags.own(name, couplings, name in self.makeup.turns)
        pfd, label = self.blocks.pfds[name], f"{self.name}: {name} fails by a common cause"
        parts = [least(self.blocks.strength(group, name), self._sorted[group][-1]) for group in self._groups_of(name)]
        if not parts:
            return pfd
        common = self.working.step(label, self.working.either(label, parts))
        own = (pfd - common) / terms.greatest(ONE - common, number(1e-300))
        return Formula(f"IF({pfd.text}>={common.text},{own.text},NA())", own.value if own.value >= 0 else np.nan)

    def _append(self, heading: str, term: Formula, style: str) -> Formula:
        self.columns.append((heading, term, style))
        if self.size * len(self.columns) > self.room:
            raise TooLong
        return Formula(f"{column_letters(len(self.columns) + 1)}{ROW}", np.broadcast_to(term.value, self.size))

    def column(self, heading: str, term: Formula, style: str = "centre") -> Formula:
        """A reference to a column with this formula, which is added unless there is one already."""
        if term.text not in self._derived:
            self._derived[term.text] = self._append(heading, term.checked(), style)
        return self._derived[term.text]

    def works(self, name: str, view: Assumptions, needed: int = 0) -> Formula:
        """Whether a subsystem or function does its job; or whether `needed` of a vote's channels do."""
        if name in view.failed:
            return ZERO
        if (name, view, needed) not in self._events:
            needs = self.study.needs(name)
            conditions = (
                [self.holds(needs, view), *self._withstands(name, view)] if needs else [self.sound(name, view, needed)]
            )
            conditions += (
                [self._events["bypass", name]] if name in self.bypassed and name in self.study.functions else []
            )
            conditions += [self._events[key, name] for key in self.blocks.shortfalls[name] if not view.pfd_only]
            term = all_true(conditions)
            heading = f"{needed} or more of {name} work" if needed else f"{name} works"
            heading += f" after {view.cause}" if view.cause and any(each[0] == heading for each in self.columns) else ""
            self._events[name, view, needed] = term if term.is_atom else self.column(heading, choice(term, ONE, ZERO))
        return self._events[name, view, needed]

    def _withstands(self, name: str, view: Assumptions) -> list[Formula]:
        return [self._events["defeated", view.cause, name]] if name in view.defeats else []

    def sound(self, name: str, view: Assumptions, needed: int = 0) -> Formula:
        """Whether a block fails neither by itself, nor by a common cause, nor through an earlier task."""
        if name in view.failed:
            return ZERO
        conditions = [*self._in_votes(name, view, needed), *self._withstands(name, view)]
        for group in self._groups_of(name):
            conditions.append(self._events["common", group, 0])
            strength = self.blocks.strength(group, name)
            for level, threshold in enumerate(self._sorted[group][1:], 1):
                spared = Formula(f"IFERROR({strength.text}<{threshold.text},FALSE)", strength.value < threshold.value)
                conditions.append(terms.any_true([self._events["common", group, level], spared]))
        earlier = self.after.get(name)
        if earlier is not None and (earlier == view.cause or earlier in self.names):
            certain = earlier == view.cause or self.study.needs(earlier)
            conditions.append(
                terms.any_true([self._events["after", name], *([] if certain else [self.sound(earlier, view)])])
            )
        return all_true(conditions)

    def _in_votes(self, name: str, view: Assumptions, needed: int) -> Iterator[Formula]:
        """Its own event or its vote, the common causes of votes, and whether the cause has struck it too."""
        if name in self.makeup.opened and (logic := self.blocks.structure.logic(name)):
            yield self.holds(replace(logic, count=needed or logic.count), view)
            kinds = ("bypass",) if 0 < needed < logic.count else ("together", "bypass")
            yield from (self._events[kind, name] for kind in kinds if (kind, name) in self._events)
        else:
            yield self._events["own", name]
        yield from (self._events["vote", coupling] for coupling in self._couplings_of(name))
        if name in self.makeup.turns:
            earlier = (untrue(self._events["turn", tag]) for tag in self.makeup.turns[name])
            yield terms.any_true([self._events["turn", name], *earlier])
        for tag in view.starting:
            sparing: list[Formula] = []
            for source, others in self.struck[tag].items():
                if name in others:
                    yield terms.any_true([self._events["struck", source, tag], *sparing])
                else:
                    sparing.append(untrue(self._events["struck", source, tag]))

    def holds(self, logic: Logic, view: Assumptions) -> Formula:
        """Whether some logic holds."""
        if logic.op in ("name", "channels"):
            return self.works(logic.name, view, logic.count)
        parts = [self.holds(term, view) for term in logic.terms]
        if logic.op == "atleast":
            return terms.at_least_true(logic.count, parts)
        return terms.any_true(parts) if logic.op == "or" else untrue(parts[0]) if logic.op == "not" else all_true(parts)

    def outcome(
        self, heading: str, rules: Mapping[str, Logic], view: Assumptions
    ) -> tuple[Formula, dict[str, Formula]]:
        """The column that names each state's segment, and the text in it for each segment."""
        plain = all(map(_SAFE_TEXT.fullmatch, rules))
        words = {segment: segment if plain else f"rule {position}" for position, segment in enumerate(rules, 1)}
        labels = {segment: Formula(f'"{word}"', word) for segment, word in words.items()}
        *earlier, last = rules
        formula = labels[last]
        for segment in reversed(earlier):
            formula = choice(self.holds(rules[segment], view), labels[segment], formula)
        return self.column(heading, formula, "left"), labels

    def _range(self, column: Formula) -> str:
        letters = column.text.removesuffix(ROW)
        return f"'{self.name}'!${letters}${FIRST_ROW + 1}:${letters}${FIRST_ROW + self.size}"

    def total(self, column: Formula) -> Formula:
        """The sum of a column."""
        return Formula(f"SUM({self._range(column)})", column.value.sum())

    def total_where(self, column: Formula, outcome: Formula, label: Formula) -> Formula:
        """The sum of a column over the states of one segment."""
        text = f"SUMPRODUCT(EXACT({self._range(outcome)},{label.text})*{self._range(column)})"
        return Formula(text, (column.value * (outcome.value == label.value)).sum())

    def write(self, title: str) -> None:
        """Add the sheet, once it has all its columns."""
        book = self.sheets.book
        self.sheets.cells += self.size * len(self.columns)
        self.sheets.sheets += 1
        sheet = book.sheet(self.name)
        write_title(book, sheet, title, _EXPLANATION)
        book.headings(sheet, FIRST_ROW - 1, ["state", *(heading for heading, _, _ in self.columns)], "centre")
        sheet.set_row(FIRST_ROW - 1, 48)
        sheet.freeze_panes(FIRST_ROW, 1)
        sheet.set_column(0, 0, 11)
        sheet.autofilter(FIRST_ROW - 1, 0, FIRST_ROW + self.size - 1, len(self.columns))
        book.write(sheet, FIRST_ROW - 2, 0, "chance of 0", "bold")
        sheet.write_column(FIRST_ROW, 0, range(1, self.size + 1), book.style("cell", "id", "centre"))
        for at, chance in enumerate(self.chances, 1):
            style = book.style("cell", "scientific", "bold")
            sheet.write_formula(FIRST_ROW - 2, at, f"={chance.text}", style, stored(chance.value))
        for at, (heading, term, look) in enumerate(self.columns, 1):
            sheet.set_column(
                at, at, min(max(11, *(len(word) + 3 for word in heading.split()), 16 * (look == "left")), 30)
            )
            self._write_column(sheet, at, term, look)

    def _write_column(self, sheet: Any, at: int, term: Formula, look: str) -> None:
        book, values = self.sheets.book, np.broadcast_to(term.value, self.size).tolist()
        if not term.text:
            sheet.write_column(FIRST_ROW, at, values, book.style("cell", look))
            return
        style, formula = book.style("cell", "id", look), "=" + term.text.replace(f"'{self.name}'!", "")
        for row, value in enumerate(values, FIRST_ROW):
            sheet.write_formula(row, at, formula.replace(ROW, str(row + 1)), style, stored(value))
