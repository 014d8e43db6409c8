"""The bowtie of one hazard, with its frequencies, and a letter on the parts that share something."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from string import ascii_uppercase

from silforge.analysis.exhibits.charts import chance_of_failing, shared_in
from silforge.analysis.results.study import Result
from silforge.methods.printing import figure, listed, risk
from silforge.methods.sil import judge
from silforge.report.drawings.canvas import (
    ACCENT,
    ACCENT_WASH,
    BAD,
    BAD_WASH,
    INK,
    LEADING,
    MUTED,
    RULE,
    VERDICT_COLOURS,
    WASH,
    WHITE,
    WIDTH,
    Canvas,
    wrapped,
)
from silforge.report.wording.causes import fails_text
from silforge.report.wording.words import counted, verdict
from silforge.study.uses import mitigation_asked

MOST_CAUSES = 40
MOST_MITIGATIONS = 14
_MOST_TIES = 12
_TOP, _GAP, _PAD = 20, 8, 4
_LEAST_LAYER = 56


@dataclass
class _Card:
    """A box with a bold title and some lines under it."""

    width: float
    fill: str = WHITE
    edge: str = MUTED
    weight: float = 1
    rows: list[tuple[str, str, bool]] = field(default_factory=list)

    def add(self, text: str, most: int = 1, colour: str = INK, bold: bool = False) -> "_Card":
        self.rows += [(line, colour, bold) for line in wrapped(text, self.width - 2 * _PAD, most, bold)]
        return self

    @property
    def height(self) -> float:
        return len(self.rows) * LEADING + 2 * _PAD

    def draw(self, canvas: Canvas, x: float, middle: float) -> None:
        top = middle - self.height / 2
        canvas.box(x, top, self.width, self.height, self.fill, self.edge, self.weight)
        for number, (text, colour, bold) in enumerate(self.rows):
            canvas.text(x + self.width / 2, top + _PAD + (number + 0.5) * LEADING, text, "middle", colour, bold)


@dataclass
class _Threat:
    """A cause, and its layers in one or more lines."""

    cause: _Card
    lines: list[list[_Card]]

    @property
    def heights(self) -> list[float]:
        heights = [max((card.height for card in line), default=0) for line in self.lines]
        return [max(heights[0], self.cause.height), *heights[1:]]

    @property
    def height(self) -> float:
        return sum(self.heights) + _GAP * (len(self.lines) - 1)


def bowtie(result: Result, hazard: str, causes: Sequence[str] | None = None) -> str:
    """One hazard as designed, with all its causes or those named. Its figures always count them all."""
    return _BowtieDrawing(result, hazard, causes).svg()


def bowtie_sheets(result: Result, hazard: str, height: float) -> list[str]:
    """The bowtie in as many drawings as it takes to keep the causes of each within a height."""
    whole = _BowtieDrawing(result, hazard, list(result.hazards[hazard].causes))
    sheets: list[list[str]] = [[]]
    used = 0.0
    for name, threat in whole.threats.items():
        if sheets[-1] and used + threat.height > height:
            sheets.append([])
            used = 0.0
        sheets[-1].append(name)
        used += threat.height + _GAP
    return [whole.svg()] if len(sheets) == 1 else [bowtie(result, hazard, names) for names in sheets]


def _per_year(value: float | None) -> str:
    return "not determined" if value is None else f"{figure(value)}/yr"


def _stacked(heights: Sequence[float], middle: float) -> list[float]:
    """The tops of things that stand one above another, centred."""
    tops, y = [], middle - _span(heights) / 2
    for height in heights:
        tops.append(y)
        y += height + _GAP
    return tops


def _span(heights: Iterable[float]) -> float:
    return sum(height + _GAP for height in heights) - _GAP


class _BowtieDrawing:
    def __init__(self, result: Result, name: str, causes: Sequence[str] | None) -> None:
        self.result, self.name = result, name
        self.hazard, self.definition = result.hazards[name], result.study.hazards[name]
        self.canvas = Canvas(f"Bowtie of {name}")
        self.ties = shared_in(result, name)
        self.letters = {tie: ascii_uppercase[n] if n < _MOST_TIES else "+" for n, tie in enumerate(self.ties)}
        self.mitigation = list(dict.fromkeys(mitigation_asked(self.definition)))
        if not self.hazard.causes:
            self.knot, self.barrier, self.outcome = (1.0, 130.0), (215.0, 190.0), (489.0, 170.0)
        elif self.mitigation:
            self.knot, self.barrier, self.outcome = (338.0, 82.0), (434.0, 86.0), (547.0, 112.0)
        else:
            self.knot, self.barrier, self.outcome = (424.0, 92.0), (516.0, 0.0), (541.0, 118.0)
        self.cause_width = 112.0 if self.mitigation else 130.0
        self.lane = self.cause_width + 10, self.knot[0] - 26
        """Where the layers start and end. The other columns are each a left edge and a width."""
        names = list(self.hazard.causes)[:MOST_CAUSES] if causes is None else causes
        most = max((len(self.hazard.causes[name].layers) for name in names), default=0)
        self.across = max(min(most, int((self.lane[1] - self.lane[0]) // (_LEAST_LAYER + 6))), 2)
        self.threats = {name: self._threat(name) for name in names}

    def _marks(self, parts: Iterable[str]) -> str:
        wanted = set(parts)
        letters = dict.fromkeys(self.letters[tie] for tie, users in self.ties.items() if wanted.intersection(users))
        return f"◆ {' '.join(letters)}" if letters else ""

    def _part(self, name: str, width: float, chance: str, titled: bool = False) -> _Card:
        function = self.result.functions.get(name)
        judged = function and (function.target or function.screening)
        card = _Card(width, ACCENT_WASH, ACCENT, 1.8) if judged else _Card(width, WASH)
        card.add(name, 3, bold=True).add(self.result.study.part(name).name or "" if titled else "", 2, MUTED)
        return card.add(chance, 2).add(self._marks([name]), 2, bold=True)

    def _threat(self, name: str) -> _Threat:
        cause, definition = self.hazard.causes[name], self.definition.causes[name]
        card = _Card(self.cause_width).add(definition.name or name, 3, bold=True)
        card.add(_per_year(cause.frequency) + ", attack" * cause.attack)
        card.add(f"× {figure(cause.enabling)} enabling" if definition.enabling else "", colour=MUTED)
        card.add("" if cause.modifiers == 1 else f"× {figure(cause.modifiers)} modifiers", colour=MUTED)
        card.add(fails_text(definition), 2, MUTED)
        card.add(self._marks(list(definition.fails)), bold=True).add(
            f"passes {_per_year(cause.mitigated)}", colour=MUTED
        )
        width = min((self.lane[1] - self.lane[0]) / self.across - 6, 110)
        layers = [
            self._part(layer, width, "defeated" if layer in definition.fails_for_certain else figure(chance))
            for layer, chance in cause.layers.items()
        ]
        count = max(math.ceil(len(layers) / self.across), 1)
        return _Threat(card, [layers[n * self.across :][: self.across] for n in range(count)])

    def _barriers(self) -> list[_Card]:
        cards, width = [], self.barrier[1] - 10
        for name in self.mitigation[:MOST_MITIGATIONS]:
            chance = f"fails {figure(chance_of_failing(self.result, name))}"
            cards.append(self._part(name, width, chance, titled=True))
        if (left := len(self.mitigation) - MOST_MITIGATIONS) > 0:
            cards.append(_Card(width).add(f"and {left:,} more"))
        return cards

    def _outcomes(self) -> list[_Card]:
        cards = []
        modifiers = [each for cause in self.definition.causes.values() for each in cause.modifiers.values()]
        for dimension, rules in self.definition.consequences.items():
            modified = any(dimension in each.dimensions for each in modifiers)
            for segment in rules:
                each, width = self.hazard.consequences[dimension][segment], self.outcome[1]
                card = _Card(width, BAD_WASH, BAD, 1.8) if each.met is False else _Card(width)
                card.add(segment, 3, bold=True).add(dimension if len(self.hazard.consequences) > 1 else "", 1, MUTED)
                card.add("with its modifiers" if modified else "", 1, MUTED)
                card.add("" if each.as_designed is None else f"{risk(each.as_designed, each.tolerable)}/yr")
                if each.met is False:
                    over = judge(each.as_designed, each.tolerable) is False
                    card.add(f"limit {figure(each.tolerable)}/yr" if over else "counts in a missed limit", 2, MUTED)
                cards.append(card.add(verdict(each.met), 1, VERDICT_COLOURS[each.met], each.met is False))
        return cards

    def svg(self) -> str:
        knot = _Card(self.knot[1], INK, INK).add(self.definition.name or self.name, 6, WHITE, True)
        knot.add(_per_year(self.hazard.frequency), 1, WHITE)
        barriers, outcomes = self._barriers(), self._outcomes()
        columns: list[Iterable[_Threat | _Card]] = [self.threats.values(), [knot], barriers, outcomes]
        height = max(_span(each.height for each in column) for column in columns) + 12
        middle = _TOP + height / 2
        self._left(middle)
        self._right(middle, barriers, outcomes)
        knot.draw(self.canvas, self.knot[0], middle)
        headings = [
            ("Causes", 1, self.cause_width, self.threats),
            ("Preventive layers", self.lane[0], self.lane[1] - self.lane[0], self.threats),
            ("Hazard", *self.knot, True),
            ("Mitigation", *self.barrier, barriers),
            ("Consequences", *self.outcome, outcomes),
        ]
        for heading, left, width, present in headings:
            if present:
                self.canvas.text(left + width / 2, 6, heading, "middle", MUTED)
                self.canvas.line([(left, 15), (left + width, 15)], RULE)
        return self.canvas.svg(self._notes(_TOP + height + 2))

    def _left(self, middle: float) -> None:
        canvas, (start, end) = self.canvas, self.lane
        step = (end - start) / self.across
        threats = list(self.threats.values())
        for threat, top in zip(threats, _stacked([each.height for each in threats], middle), strict=True):
            rows = list(zip(_stacked(threat.heights, top + threat.height / 2), threat.heights, strict=True))
            points = [(self.cause_width, top + rows[0][1] / 2)]
            for (upper, height), (lower, next_height) in pairwise(rows):
                between, below = lower - _GAP / 2, lower + next_height / 2
                points += [(end, upper + height / 2), (end, between), (start - 4, between), (start - 4, below)]
            canvas.line([*points, (end, points[-1][1]), (self.knot[0], middle)], MUTED)
            threat.cause.draw(canvas, 1, points[0][1])
            for line, (upper, height) in zip(threat.lines, rows, strict=True):
                for number, card in enumerate(line):
                    card.draw(canvas, start + number * step + (step - card.width) / 2, upper + height / 2)

    def _right(self, middle: float, barriers: Sequence[_Card], outcomes: Sequence[_Card]) -> None:
        canvas, (left, width) = self.canvas, self.barrier
        if outcomes:
            canvas.line([(sum(self.knot), middle), (left + width, middle)], MUTED)
        if barriers:
            heights = [card.height for card in barriers]
            canvas.box(left, middle - _span(heights) / 2 - 5, width, _span(heights) + 10, WHITE, RULE)
            for card, top in zip(barriers, _stacked(heights, middle), strict=True):
                card.draw(canvas, left + 5, top + card.height / 2)
        for card, top in zip(outcomes, _stacked([card.height for card in outcomes], middle), strict=True):
            y = top + card.height / 2
            canvas.line([(left + width, middle), (self.outcome[0] - 8, y), (self.outcome[0], y)], MUTED)
            card.draw(canvas, self.outcome[0], y)

    def _notes(self, y: float) -> float:
        notes = [f"◆ {self.letters[tie]}: {tie}, in {listed(users)}" for tie, users in self.ties.items()][:_MOST_TIES]
        if len(self.ties) > _MOST_TIES:
            notes.append(f"◆ +: {len(self.ties) - _MOST_TIES:,} more that are shared")
        if others := len(self.hazard.causes) - len(self.threats):
            notes.append(f"Counted but not in this drawing: {counted(others, 'cause')}")
        half = math.ceil(len(notes) / 2)
        for number, note in enumerate(notes):
            x, row = (1, number) if number < half else (WIDTH / 2, number - half)
            self.canvas.lines(x, y + 8 + row * 13, wrapped(note, WIDTH / 2 - 8), colour=MUTED)
        return y + 4 + half * 13
