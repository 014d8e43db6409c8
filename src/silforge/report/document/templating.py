"""The HTML templates, and how text is set in them."""

import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from silforge.study.errors import plain

_FIGURE = r"(?:≤ )?\b\d(?:\.\d{1,6})?e-\d{1,3}\b(?:/yr|/h)?|≤ \d{1,5}(?:\.\d{1,6})?\b"
_PIECES = re.compile(rf"(?P<figure>{_FIGURE})|(?P<word>[^\s≤]{{17,}})|(?P<line>\n)")
_SYLLABLES = re.compile(r".{4,13}?[_./\\,:]|.{1,14}")


@cache
def template(name: str) -> Template:
    """One of the templates, which escapes all that it is given."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["typeset"] = _typeset
    return environment.get_template(name)


def _typeset(text: str) -> Markup:
    """Escaped text in which no figure breaks at its minus sign, and a word too long for a column may break."""
    pieces, done = [], 0
    for found in _PIECES.finditer(text):
        pieces.append(escape(plain(text[done : found.start()])))
        if found.lastgroup == "figure":
            pieces.append(Markup("<span>%s</span>") % found[0])
        elif found.lastgroup == "word":
            pieces.append(Markup("<wbr>").join(_SYLLABLES.findall(plain(found[0]))))
        else:
            pieces.append(Markup("<br>"))
        done = found.end()
    return Markup("").join([*pieces, plain(text[done:])])
