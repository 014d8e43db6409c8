"""The chapters in their order, and the page that holds them."""

import re
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup, escape

from silforge.analysis.results.study import Result
from silforge.report.document.blocks import numbered
from silforge.report.document.chapters import summary
from silforge.report.document.chapters.decisions import decisions
from silforge.report.document.chapters.drivers import drivers, uncertainty
from silforge.report.document.chapters.functions import functions
from silforge.report.document.chapters.hazards import hazards
from silforge.report.document.chapters.inputs import inputs
from silforge.report.document.chapters.screening import screening
from silforge.report.document.chapters.verification import verification
from silforge.report.document.chapters.worksheets import worksheets
from silforge.report.document.context import Context
from silforge.study.errors import plain
from silforge.version import __version__

_LONGEST_HEADER = 70
_PIECES = re.compile(r"(?P<figure>(?:≤ )?\b\d(?:\.\d{1,6})?e-\d{1,3}\b(?:/yr|/h)?)|(?P<word>[^\s≤]{17,})|(?P<line>\n)")
_SYLLABLES = re.compile(r".{4,13}?[_./\\,:]|.{1,14}")


def render_report(result: Result) -> str:
    """The whole report as one HTML page, which loads nothing and runs nothing. The same study gives the same text."""
    context, study = Context(result), result.study
    makers = (
        summary.summary,
        inputs,
        hazards,
        worksheets,
        screening,
        verification,
        functions,
        drivers,
        uncertainty,
        decisions,
        summary.findings,
    )
    chapters = numbered([*(make(context) for make in makers), summary.traceability(context)])
    file, digest = study.origin.own_file
    title = study.title or study.name or file or "Study"
    return _template().render(
        title=title,
        study=study,
        file=file,
        digest=digest,
        version=__version__,
        chapters=chapters,
        numbers={section.key: section.number for chapter in chapters for section in chapter.sections},
        header=_css_string(title if len(title) <= _LONGEST_HEADER else f"{title[:_LONGEST_HEADER]}…"),
        revision=_css_string(f"Revision {study.revision[:30]}" if study.revision else ""),
        footer=_css_string(f"silforge {__version__}" + f" · study SHA-256 {digest[:16]}" * bool(digest)),
    )


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["typeset"] = _typeset
    return environment.get_template("report.html")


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


def _css_string(text: str) -> Markup:
    """A CSS string in which all but letters and digits is escaped, so that it cannot end the string or the style."""
    letters = (each if each.isascii() and each.isalnum() else f"\\{ord(each):06x}" for each in plain(text))
    return Markup(f'"{"".join(letters)}"')
