"""Shapes and text as SVG. All text is escaped here, and measured so that it can be wrapped."""

import unicodedata
from collections.abc import Iterable, Sequence
from html import escape

from silforge.study.errors import plain

WIDTH = 660
"""The width of every drawing: that of the text on A4, in CSS pixels."""
SIZE = 10
LEADING = 12

INK, MUTED, RULE, WASH, WHITE = "#1b2128", "#565f6a", "#c5cbd2", "#f1f3f5", "#fff"
ACCENT, ACCENT_WASH, BAD, BAD_WASH = "#1f4e79", "#e3edf6", "#a8321a", "#f9e7e1"
VERDICT_COLOURS = {True: ACCENT, False: BAD, None: MUTED}

Point = tuple[float, float]

_ADVANCES = {
    0.28: " !',./:;I[\\]fijlt|",
    0.34: '"()-`r{}',
    0.5: "*Jcksvxyz",
    0.59: "#$+0123456789<=>?L^_abdeghnopqu~",
    0.68: "&ABEFKPSTVXYZ",
    0.78: "CDGHNOQRU",
    0.9: "%Mmw",
    1.02: "@W…",
}
_ADVANCE = {letter: advance for advance, letters in _ADVANCES.items() for letter in letters}
"""In ems, rounded up from Arial and the fonts that share its metrics."""


def _advance(letter: str) -> float:
    if letter in _ADVANCE:
        return _ADVANCE[letter]
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.25
    return _ADVANCE.get(unicodedata.normalize("NFD", letter)[0], 0.9 if letter.isupper() else 0.7)


def text_width(text: str, bold: bool = False) -> float:
    """About how wide a line is, erring on the wide side."""
    return sum(map(_advance, text)) * SIZE * (1.1 if bold else 1.0)


def wrapped(text: str, width: float, most: int = 1, bold: bool = False) -> list[str]:
    """At most so many lines of a width. What does not fit gives way in the middle: tags differ at the end."""
    rest, lines = plain(text).strip(), list[str]()
    while rest and len(lines) < most:
        count = _fitting(rest, width, bold)
        if count < len(rest) and len(lines) == most - 1:
            room = (width - text_width("…", bold)) / 2
            head, tail = rest[: _fitting(rest, room, bold)], rest[-_fitting(rest[::-1], room, bold) :]
            return [*lines, f"{head.rstrip()}…{tail.lstrip()}"]
        if count < len(rest):
            breaks = [rest.rfind(" ", 0, count + 1), *(rest.rfind(mark, 0, count) for mark in "-_/")]
            count = max(breaks) + 1 if max(breaks) > 1 else count
        lines.append(rest[:count].rstrip())
        rest = rest[count:].lstrip()
    return lines


def _fitting(text: str, width: float, bold: bool) -> int:
    room = width / SIZE / (1.1 if bold else 1.0)
    for count, letter in enumerate(text):
        room -= _advance(letter)
        if room < -1e-6:
            return max(count, 1)
    return len(text)


def _n(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _safe(text: str) -> str:
    return escape(plain(text))


class Canvas:
    """Collects shapes; later ones lie on top. The y of a text is that of its middle."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._parts: list[str] = []

    def line(self, points: Iterable[Point], colour: str = INK, width: float = 1, dash: str = "") -> None:
        """Straight lines through points."""
        self.path("M" + " ".join(f"{_n(x)},{_n(y)}" for x, y in points), "none", colour, width, dash)

    def path(self, outline: str, fill: str, colour: str = INK, width: float = 1, dash: str = "") -> None:
        """Any outline, in SVG's path syntax."""
        extra = f' stroke-width="{_n(width)}"' * (width != 1) + f' stroke-dasharray="{dash}"' * bool(dash)
        self._parts.append(f'<path d="{outline}" fill="{fill}" stroke="{colour}"{extra}/>')

    def box(
        self, x: float, y: float, width: float, height: float, fill: str, colour: str = "none", weight: float = 1
    ) -> None:
        """A rectangle from its top left corner."""
        self.path(f"M{_n(x)},{_n(y)}h{_n(width)}v{_n(height)}h{_n(-width)}z", fill, colour, weight)

    def dot(self, x: float, y: float, fill: str, colour: str = "none", radius: float = 4) -> None:
        """A circle."""
        self._parts.append(f'<circle cx="{_n(x)}" cy="{_n(y)}" r="{_n(radius)}" fill="{fill}" stroke="{colour}"/>')

    def diamond(self, x: float, y: float, colour: str = INK) -> None:
        """A hollow diamond, which stands for a figure at the targets."""
        self.path(f"M{_n(x - 5)},{_n(y)}l5,-5 5,5 -5,5z", WHITE, colour, 1.2)

    def text(
        self, x: float, y: float, text: str, anchor: str = "start", colour: str = INK, bold: bool = False, turn: int = 0
    ) -> None:
        """One line, turned anticlockwise by so many degrees."""
        extra = f' text-anchor="{anchor}"' * (anchor != "start") + f' fill="{colour}"' * (colour != INK)
        extra += ' font-weight="bold"' * bold + f' transform="rotate({-turn} {_n(x)} {_n(y)})"' * bool(turn)
        if text:
            self._parts.append(f'<text x="{_n(x)}" y="{_n(y + SIZE * 0.35)}"{extra}>{_safe(text)}</text>')

    def label(self, x: float, y: float, text: str, colour: str = INK, bold: bool = False) -> None:
        """One line on a white ground, which hides the lines under it."""
        self.box(x - 2, y - LEADING / 2, text_width(text, bold) + 4, LEADING, WHITE)
        self.text(x, y, text, colour=colour, bold=bold)

    def lines(
        self, x: float, y: float, lines: Sequence[str], anchor: str = "start", colour: str = INK, bold: bool = False
    ) -> None:
        """Several lines, centred on y."""
        for number, line in enumerate(lines):
            self.text(x, y + (number - (len(lines) - 1) / 2) * LEADING, line, anchor, colour, bold)

    def svg(self, height: float) -> str:
        """The whole drawing."""
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {_n(height)}" width="{WIDTH}" '
            f'height="{_n(height)}" role="img" aria-label="{_safe(self.title)}" fill="{INK}" font-size="{SIZE}" '
            f'font-family="Arimo,Arial,Helvetica,Liberation Sans,sans-serif">{"".join(self._parts)}</svg>'
        )
