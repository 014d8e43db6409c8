"""A document as one HTML page, which loads nothing and runs nothing."""

from markupsafe import Markup

from silforge.report.document.publication import Publication
from silforge.report.document.templating import template
from silforge.study.errors import plain
from silforge.version import __version__


def html_of(document: Publication) -> str:
    """The whole page."""
    cover = document.cover
    return template("report.html").render(
        document=document,
        cover=cover,
        version=__version__,
        numbers=document.numbers,
        header=_css_string(cover.header),
        revision=_css_string(cover.issue),
        footer=_css_string(cover.footer),
    )


def _css_string(text: str) -> Markup:
    """A CSS string in which all but letters and digits is escaped, so that it cannot end the string or the style."""
    letters = (each if each.isascii() and each.isalnum() else f"\\{ord(each):06x}" for each in plain(text))
    return Markup(f'"{"".join(letters)}"')
