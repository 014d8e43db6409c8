"""A document as a PDF: its blocks as plain data, which `templates/document.typ` sets."""

from typing import Any

from silforge.report.document.blocks import Illustration, ReportTable, Section, TableCell, Text
from silforge.report.document.columns import size_of
from silforge.report.document.paper import Piece, contents_of, piece_of, stretches
from silforge.report.document.publication import Publication
from silforge.report.document.runs import printable, runs
from silforge.report.document.templating import TEMPLATES
from silforge.report.document.typesetter import typeset

Plain = dict[str, Any]


def pdf_of(document: Publication) -> bytes:
    """The whole file. It holds no date, so the same document gives the same bytes."""
    cover = document.cover
    data = {
        "kind": document.kind,
        "name": printable(cover.title),
        **{
            key: _words(getattr(cover, key)) for key in ("company", "title", "description", "header", "issue", "footer")
        },
        "logo": cover.logo and {"width": cover.logo.width, "height": cover.logo.height},
        "facts": _piece(document, piece_of(cover.facts)),
        "revisions": _piece(document, piece_of(cover.revisions)),
        "contents": [_heading(each) for each in contents_of(document)],
        "stretches": [
            {"landscape": each.landscape, "pieces": [_piece(document, piece) for piece in each.pieces]}
            for each in stretches(document)
        ],
    }
    source = (TEMPLATES / "document.typ").read_text(encoding="utf-8")
    return typeset(source, data, cover.logo.content if cover.logo else b"")


def _words(text: str) -> Any:
    """Most text is one plain run, which is quicker to set as a string."""
    pieces = runs(text)
    return "".join(each.text for each in pieces) if all(each.kind == "text" for each in pieces) else pieces


def _heading(section: Section) -> Plain:
    return {
        "number": section.number,
        "title": _words(section.title),
        "level": section.level,
        "missed": section.tone == "bad",
    }


def _piece(document: Publication, piece: Piece) -> Plain:
    item = piece.item
    common: Plain = {"kind": piece.kind, "keep": piece.keep}
    if isinstance(item, Section):
        return common | _heading(item)
    if isinstance(item, Text):
        return common | {"lead": _words(item.lead), "text": _words(item.text), "tone": item.tone}
    if item is None:
        return common
    common |= {"number": item.number, "caption": _words(item.caption)}
    if isinstance(item, Illustration):
        return common | {"svg": item.svg, "width": piece.width}
    return common | _table(document, item, piece)


def _table(document: Publication, table: ReportTable, piece: Piece) -> Plain:
    return {
        "style": table.style,
        "boxed": table.is_boxed,
        "size": size_of(table),
        "widths": piece.widths,
        "whole": piece.whole,
        "turned": piece.turned,
        "marks": next((column for row in table.heads for column, cell in enumerate(row) if cell.turned), None),
        "heads": [_cell(document, cell) for row in table.heads for cell in row],
        "cells": [
            _cell(document, cell, split, piece.beside and not column)
            for row, split in zip(table.rows, piece.may_split, strict=True)
            for column, cell in enumerate(row)
        ],
    }


def _cell(document: Publication, cell: TableCell, may_split: bool = False, beside: bool = False) -> Any:
    """A cell that is only text stands as that, for speed."""
    text = _words(document.text_of(cell))
    if cell == TableCell(cell.text) and not may_split:
        return text
    link = document.numbers.get(cell.link)
    return cell._asdict() | {
        "text": text,
        "note": _words(cell.note),
        "link": link,
        "split": may_split,
        "beside": beside,
    }
