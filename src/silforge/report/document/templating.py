"""The templates of the page and of the Word file, and how text is set in each."""

from functools import cache, lru_cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from silforge.report.document.runs import printable, runs

TEMPLATES = Path(__file__).parent / "templates"

_IN_HTML = {
    "text": "{}",
    "tag": "<span>{}</span>",
    "whole": "<span>{}</span>",
    "sub": "<sub>{}</sub>",
    "gap": "<wbr>",
    "line": "<br>",
}
_TEXT = '<w:t xml:space="preserve">{}</w:t>'


@cache
def template(name: str) -> Template:
    """One of the templates, which escapes all that it is given."""
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"typeset": _in_html, "runs": _in_word, "printable": printable}
    return environment.get_template(name)


@lru_cache(maxsize=8192)
def _in_html(text: str) -> Markup:
    return Markup("".join(_IN_HTML[kind].format(escape(each)) for kind, each in runs(text)))


def _in_word(text: str, style: str = "") -> Markup:
    """Word breaks a word that is too long by itself, so it needs no gaps."""
    look = f'<w:rStyle w:val="{style}"/>' if style else ""
    pieces = []
    for kind, each in runs(text):
        content = "<w:br/>" if kind == "line" else _TEXT.format(escape(each))
        if kind == "whole":
            joined = each.replace(" ", "\N{NO-BREAK SPACE}").split("-")
            content = "<w:noBreakHyphen/>".join(_TEXT.format(part) for part in joined)
        if kind != "gap":
            properties = look + '<w:vertAlign w:val="subscript"/>' * (kind == "sub")
            pieces.append(f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>")
    return Markup("".join(pieces))
