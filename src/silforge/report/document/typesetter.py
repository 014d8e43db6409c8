"""The one place where Typst is run, and where its fonts are chosen.

Users' text reaches Typst only as JSON data, never as markup. The fonts that silforge installs are used alone wherever
they hold every character, so that the file is the same on any machine. Otherwise the system's fonts fill the gaps.
"""

import json
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from html import unescape
from importlib.resources import files
from itertools import islice
from pathlib import Path
from typing import Any

import typst

from silforge.study.errors import refusal

DRAWING_PPI = 180
_MOST_NAMED = 5
_DATA = 'set text(font: "Arimo"); let data = json(bytes(sys.inputs.data))'
_LETTERS = f"#{{ {_DATA}; data.map(par).join() }}"
_DRAWINGS = f"#{{ {_DATA}; data.map(svg => page(width: auto, height: auto, margin: 0pt, image(bytes(svg)))).join() }}"
_LOGO = '#page(width: 9pt, height: 9pt, margin: 0pt, image("logo", width: 9pt, height: 9pt))'


def in_own_font(text: str) -> str:
    """Arimo has the diamond of playing cards, but not the other. One sign from another font would restyle its line."""
    return text.replace("◆", "♦")


def typeset(source: str, data: Any, logo: bytes = b"") -> bytes:
    """The PDF of a template, which finds its data in `sys.inputs.data` and the logo in the file "logo"."""
    text = in_own_font(json.dumps(data, ensure_ascii=False, separators=(",", ":")))
    content: bytes = _compile(source, text, _fonts_for(text), logo, format="pdf", pdf_tags=False)
    return content


def as_png(drawings: Sequence[str]) -> list[bytes]:
    """Some SVG drawings as pictures."""
    if not drawings:
        return []
    text = in_own_font(json.dumps(list(drawings), ensure_ascii=False))
    pages = _compile(_DRAWINGS, text, _fonts_for(unescape(text)), format="png", ppi=DRAWING_PPI)
    return pages if isinstance(pages, list) else [pages]


def is_drawable(image: bytes) -> bool:
    """Whether an image can be decoded to its end."""
    try:
        _compile(_LOGO, "", _fonts(False), image, format="png")
    except typst.TypstError:
        return False
    return True


def _compile(source: str, data: str, fonts: typst.Fonts, logo: bytes = b"", **options: Any) -> Any:
    with tempfile.TemporaryDirectory() as name:
        main = Path(name, "main.typ")
        main.write_text(source, encoding="utf-8")
        if logo:
            Path(name, "logo").write_bytes(logo)
        return typst.compile(str(main), font_paths=fonts, sys_inputs={"data": data}, **options)


@cache
def _fonts(with_system: bool) -> typst.Fonts:
    return typst.Fonts(with_system, True, [str(files("fontpkg_arimo") / "files")])


def _fonts_for(text: str) -> typst.Fonts:
    """Raises StudyError where a character would be printed as an empty box."""
    letters = sorted(each for each in set(text) if not each.isascii() and unicodedata.category(each) != "Cf")
    for with_system in (False, True):
        if _prints(letters, _fonts(with_system)):
            return _fonts(with_system)
    named = ", ".join(f"{each} (U+{ord(each):04X})" for each in islice(_lacking(letters), _MOST_NAMED))
    raise refusal(
        "fonts",
        f"no font on this computer can print {named}, which the study's text holds. "
        "Install a font for that script, change the text, or write the document as .html.",
    )


def _prints(letters: Sequence[str], fonts: typst.Fonts) -> bool:
    """Typst reports a missing glyph only where the archive standard forbids one."""
    try:
        _compile(_LETTERS, json.dumps(letters), fonts, format="pdf", pdf_standards=["a-2b"], timestamp=0)
    except typst.TypstError as error:
        return "could not be displayed" not in error.diagnostic
    return True


def _lacking(letters: Sequence[str]) -> Iterator[str]:
    if _prints(letters, _fonts(True)):
        return
    if len(letters) == 1:
        yield letters[0]
        return
    yield from _lacking(letters[: len(letters) // 2])
    yield from _lacking(letters[len(letters) // 2 :])
