"""A document as a Word file, in which all looks come from styles that a company can change."""

import io
import zipfile
from collections.abc import Iterable
from typing import Any

import docx
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml

from silforge.report.document.blocks import Illustration
from silforge.report.document.columns import DENSE_SIZE, placed, size_of
from silforge.report.document.paper import contents_of, piece_of, stretches
from silforge.report.document.publication import Publication
from silforge.report.document.runs import printable
from silforge.report.document.templating import template
from silforge.report.document.typesetter import as_png

_NO_DATE = (1980, 1, 1, 0, 0, 0)
_OTHER_PARTS = {
    "styles": RELATIONSHIP_TYPE.STYLES,
    "settings": RELATIONSHIP_TYPE.SETTINGS,
    "numbering": RELATIONSHIP_TYPE.NUMBERING,
}
_MARGIN_PARTS = {
    "header": (CONTENT_TYPE.WML_HEADER, RELATIONSHIP_TYPE.HEADER),
    "footer": (CONTENT_TYPE.WML_FOOTER, RELATIONSHIP_TYPE.FOOTER),
}


def word_of(document: Publication) -> bytes:
    """The whole file. It holds no date, so the same document gives the same bytes.

    python-docx keeps the package. Its parts are filled from templates, as its tables are too slow for a plant's.
    """
    file, cover, pages = docx.Document(), document.cover, stretches(document)
    main = file.part
    drawings = dict.fromkeys(
        piece.item.svg for each in pages for piece in each.pieces if isinstance(piece.item, Illustration)
    )
    pictures = {
        svg: _attach(main, f"media/figure{number}.png", "image/png", RELATIONSHIP_TYPE.IMAGE, content)
        for number, (svg, content) in enumerate(zip(drawings, as_png(list(drawings)), strict=True), 1)
    }
    logo = cover.logo and _attach(
        main, f"media/logo.{cover.logo.kind}", f"image/{cover.logo.kind}", RELATIONSHIP_TYPE.IMAGE, cover.logo.content
    )
    margins = {
        (name, way): _attach(
            main, f"{name}{way + 1}.xml", *kinds, _xml("margin", part=name, landscape=way, cover=cover)
        )
        for name, kinds in _MARGIN_PARTS.items()
        for way in (False, True)
    }
    body = _xml(
        "document",
        document=document,
        cover=cover,
        stretches=pages,
        contents=contents_of(document),
        pictures=pictures,
        logo=logo,
        margins=margins,
        piece_of=piece_of,
        placed=placed,
        is_dense=lambda table: size_of(table) == DENSE_SIZE,
    )
    _refill(main, body)
    for name, relationship in _OTHER_PARTS.items():
        _refill(main.part_related_by(relationship), _xml(name))
    _drop_leftovers([main, main.package])
    about = file.core_properties
    about.title, about.subject, about.author = (
        printable(cover.title)[:255],
        document.kind,
        printable(cover.company)[:255],
    )
    for each in about._element.xpath("dcterms:* | dc:description"):
        each.getparent().remove(each)
    content = io.BytesIO()
    file.save(content)
    return _without_dates(content)


def _xml(name: str, **values: Any) -> bytes:
    return template(f"word/{name}.xml").render(**values).encode()


def _attach(main: Part, name: str, content_type: str, relationship: str, content: bytes) -> str:
    """Add a part to the package, and give the id by which the text refers to it."""
    return main.relate_to(Part(PackURI(f"/word/{name}"), content_type, content, main.package), relationship)


def _refill(part: Any, xml: bytes) -> None:
    """The root is replaced whole: to move a large tree under the old one takes minutes."""
    part._element = parse_xml(xml)


def _drop_leftovers(owners: Iterable[Any]) -> None:
    """The library's empty document comes with a thumbnail and a second set of styles."""
    for owner in owners:
        for key, each in list(owner.rels.items()):
            if each.reltype.endswith(("thumbnail", "stylesWithEffects", "customXml", "extended-properties")):
                del owner.rels[key]


def _without_dates(content: io.BytesIO) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(content) as dated, zipfile.ZipFile(packed, "w") as undated:
        for name in dated.namelist():
            entry = zipfile.ZipInfo(name, _NO_DATE)
            entry.create_system = 0
            undated.writestr(entry, dated.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
