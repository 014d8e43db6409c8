"""Plain text cut into the pieces that every format sets alike."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from silforge.study.errors import plain

_FIGURE = r"(?:≤ )?\b\d(?:\.\d{1,6})?e-\d{1,3}\b(?:/yr|/h)?|≤ \d{1,5}(?:\.\d{1,6})?\b"
_PIECES = re.compile(
    rf"(?P<whole>{_FIGURE})|(?P<symbol>[λβ])_?(?P<sub>DU|DD|SD|SU|D|S)\b|(?P<word>[^\s≤]{{17,}})|(?P<line>\r?\n)"
    r"|(?P<tag>\b[A-Z]{1,5}(?:-[A-Z0-9]{1,5}){1,2}\b)"
)
_SYLLABLES = re.compile(r".{4,13}?[_./\\,:]|.{1,14}")
_NO_CHARACTERS = re.compile("[\ufffe\uffff]")


class Run(NamedTuple):
    """A `whole` is a figure, which must not break at its minus sign. At a `gap` a long word may break.

    A `tag` such as PT-101 is kept whole too where that does not hide it from a search.
    """

    kind: Literal["text", "whole", "tag", "sub", "gap", "line"]
    text: str = ""


def printable(text: str) -> str:
    """Text on one line, with nothing in it that XML forbids."""
    return _NO_CHARACTERS.sub("?", plain(text))


@lru_cache(maxsize=8192)
def runs(text: str) -> tuple[Run, ...]:
    """The pieces of a text, in their order."""
    pieces, done = [], 0
    for found in _PIECES.finditer(text):
        pieces.append(Run("text", printable(text[done : found.start()] + (found["symbol"] or ""))))
        if found["word"]:
            syllables = _SYLLABLES.findall(printable(found[0]))
            pieces += [run for each in syllables for run in (Run("gap"), Run("text", each))][1:]
        elif found["line"]:
            pieces.append(Run("line"))
        elif found["tag"]:
            pieces.append(Run("tag", found[0]))
        else:
            pieces.append(Run("sub", found["sub"]) if found["sub"] else Run("whole", found[0]))
        done = found.end()
    pieces.append(Run("text", printable(text[done:])))
    return tuple(each for each in pieces if each.text or each.kind != "text")
