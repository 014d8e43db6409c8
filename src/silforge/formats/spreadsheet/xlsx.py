"""The cells of an xlsx workbook, read in one pass under limits of size and nesting.

openpyxl is not used for reading: it cannot tell in one pass whether a formula has a stored value, and it makes an
object for every cell of a merged range, however large.
"""

import io
import math
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, ParseError, iterparse

import defusedxml.ElementTree
from defusedxml import DefusedXmlException

from silforge.formats.spreadsheet.cells import Cell, CellCount, Sheet, column_number, trimmed
from silforge.formats.spreadsheet.number_formats import NumberFormat
from silforge.formats.spreadsheet.values_only import read_values
from silforge.study.errors import StudyError, refusal

MAX_UNPACKED_BYTES = 100_000_000
MAX_ELEMENTS = 4_000_000
MAX_DEPTH = 40

_LAST_COLUMN = 16_384
_ADDRESS = re.compile(r"\$?([A-Z]{1,3})\$?([1-9]\d{0,6})")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_BUILT_IN_FORMATS = {
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((9, 10), "0%"),
}
_FALSE = ("0", "false")
_TRUE = ("1", "true")
_UNSAVED = "the formula has no stored value. Open the workbook in Excel or LibreOffice, recalculate it and save it."
_STALE = "the workbook says that its formulas are not calculated, so the stored value may be out of date"
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, LookupError, ValueError, EOFError, OSError, RuntimeError)


@dataclass(frozen=True)
class _Style:
    number_format: NumberFormat
    struck: bool = False


_NO_STYLE = _Style(NumberFormat(""))


def read_xlsx(content: bytes, name: str) -> list[Sheet]:
    """The worksheets in their order, hidden ones included. An .xlsb or .ods file is passed on to its own reader."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            workbook = _Workbook(archive, name)
            if not workbook.parts.keys() & {"content.xml", "xl/workbook.bin"}:
                return workbook.sheets()
            workbook.unpack(
                sum(info.file_size for part, info in workbook.parts.items() if part.endswith((".xml", ".bin")))
            )
    except StudyError:
        raise
    except DefusedXmlException:
        message = "the workbook declares XML entities, which could expand without limit. Save it again from Excel."
        raise refusal(name, message) from None
    except _DAMAGE:
        message = "the file is damaged, or is not an xlsx workbook. Open it in Excel and save it as .xlsx."
        raise refusal(name, message) from None
    return read_values(content, name)


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _is_struck(font: Element) -> bool:
    return any(_local(child.tag) == "strike" and child.get("val", "1") in _TRUE for child in font)


def _text(element: Element) -> tuple[str, bool]:
    """Plain or rich text, without phonetic readings; and whether any part of it is struck through."""
    runs = [element, *(child for child in element if _local(child.tag) == "r")]
    text = "".join(part.text or "" for run in runs for part in run if _local(part.tag) == "t")
    return _unescaped(text), any(_is_struck(part) for run in runs[1:] for part in run)


def _is_stale(calculation: Element) -> bool:
    """Whether a workbook's settings say that it was saved without its formulas being brought up to date."""
    by_hand = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave") in _FALSE
    return by_hand or calculation.get("calcCompleted") in _FALSE or calculation.get("fullCalcOnLoad") in _TRUE


def _unescaped(text: str) -> str:
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return trimmed(text.replace("\r\n", "\n").replace("\r", "\n").encode("utf-8", "replace").decode())


def _links_of(part: str) -> str:
    folder, file = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def _position(address: str) -> tuple[int, int]:
    found = _ADDRESS.fullmatch(address.upper())
    if not found:
        raise ValueError(address)
    return int(found[2]), column_number(found[1])


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.archive, self.name = archive, name
        self.parts = {info.filename.replace("\\", "/").lower(): info for info in archive.infolist()}
        self.unpacked = self.elements = 0
        self.count = CellCount(name)
        self.strings: list[tuple[str, bool]] = []
        self.styles: list[_Style] = []
        self.epoch = datetime(1899, 12, 30)
        self.awaits_calculation = self.stale = False

    def sheets(self) -> list[Sheet]:
        book = dict(self._relations("").values())["officeDocument"]
        relations = self._relations(book)
        for kind, part in relations.values():
            if kind == "sharedStrings":
                self.strings = [_text(item) for _, item in self._read(part, "si")]
            elif kind == "styles":
                self._read_styles(part)
        listed = []
        for tag, item in self._read(book, "sheet", "workbookPr", "calcPr"):
            if tag == "sheet":
                link = {_local(key): value for key, value in item.items()}.get("id")
                hidden = item.get("state", "visible") != "visible"
                if hidden and not link:  # a module of macros, which has no cells
                    continue
                listed.append((Sheet(self.name, item.get("name") or "Sheet", hidden=hidden), *relations[link or ""]))
            elif item.get("date1904") in _TRUE:
                self.epoch = datetime(1904, 1, 1)
            elif tag == "calcPr":
                self.awaits_calculation, self.stale = item.get("fullCalcOnLoad") in _TRUE, _is_stale(item)
        return [self._fill(sheet, part) for sheet, kind, part in listed if kind == "worksheet"]

    def _read(self, part: str, *tags: str) -> Iterator[tuple[str, Element]]:
        """The elements of a part that have one of these tags. Each is emptied once it has been used."""
        info = self.parts[part.lower()]
        self.unpack(info.file_size)
        with self.archive.open(info) as file:
            content = file.read(info.file_size)
        # Entities can only be declared before the root, so the faster parser is safe once this one has reached it.
        next(defusedxml.ElementTree.iterparse(io.BytesIO(content), ("start",), forbid_dtd=True))
        self.elements += content.count(b"<") - content.count(b"</")
        if self.elements > MAX_ELEMENTS:
            raise self._too_large(f"has more than the limit of {MAX_ELEMENTS:,} XML elements")
        depth = 0
        for event, element in iterparse(io.BytesIO(content), ("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise self._too_large(f"nests its XML deeper than the limit of {MAX_DEPTH} levels")
            if event == "end" and (tag := _local(element.tag)) in tags:
                yield tag, element
                element.clear()

    def unpack(self, size: int) -> None:
        """Count bytes that are about to be unpacked."""
        self.unpacked += size
        if self.unpacked > MAX_UNPACKED_BYTES:
            raise self._too_large(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB")

    def _too_large(self, what: str) -> StudyError:
        return refusal(self.name, f"the workbook {what}. Copy the study alone to a new workbook.")

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part to which this one links, by the link's id."""
        folder = posixpath.dirname(part)
        return {
            item.attrib["Id"]: (
                item.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, item.attrib["Target"])).lstrip("/"),
            )
            for _, item in self._read(_links_of(part), "Relationship")
        }

    def _read_styles(self, part: str) -> None:
        formats = {number: NumberFormat(code) for number, code in _BUILT_IN_FORMATS.items()}
        struck: set[int] = set()
        for tag, group in self._read(part, "numFmts", "fonts", "cellXfs"):
            if tag == "numFmts":
                formats |= {int(i.attrib["numFmtId"]): NumberFormat(i.get("formatCode", "")[:255]) for i in group}
            elif tag == "fonts":
                struck = {number for number, font in enumerate(group) if _is_struck(font)}
            else:
                for item in group:
                    number_format = formats.get(int(item.get("numFmtId") or 0), _NO_STYLE.number_format)
                    self.styles.append(_Style(number_format, int(item.get("fontId") or 0) in struck))

    def _fill(self, sheet: Sheet, part: str) -> Sheet:
        row, merges = 0, []
        hidden_spans: set[tuple[int, int]] = set()
        for tag, element in self._read(part, "row", "col", "mergeCell"):
            if tag == "row":
                row = int(element.get("r") or row + 1)
                self._read_row(sheet, row, element)
            elif tag == "mergeCell":
                start, _, end = element.attrib["ref"].partition(":")
                merges.append((*_position(start), *_position(end or start)))
            elif element.get("hidden") in _TRUE or element.get("width") == "0":
                hidden_spans.add((int(element.attrib["min"]), int(element.attrib["max"])))
        reached = 0
        for first, last in sorted(hidden_spans):
            sheet.hidden_columns.update(range(max(first, reached + 1), min(last, _LAST_COLUMN) + 1))
            reached = max(reached, last)
        sheet.finish(merges, self.count)
        sheet.notes = list(self._notes(sheet, part))
        return sheet

    def _notes(self, sheet: Sheet, part: str) -> Iterator[Cell]:
        links = self._relations(part).values() if _links_of(part).lower() in self.parts else ()
        for notes in (path for kind, path in links if kind == "comments" and path.lower() in self.parts):
            for _, item in self._read(notes, "comment"):
                self.count.add(1)
                yield Cell(sheet.place(*_position(item.attrib["ref"])), "".join(_text(each)[0] for each in item))

    def _read_row(self, sheet: Sheet, row: int, element: Element) -> None:
        if element.get("hidden") in _TRUE or element.get("ht") == "0":
            sheet.hidden_rows.add(row)
        column = 0
        for item in element:
            address = item.get("r")
            at, column = _position(address) if address else (row, column + 1)
            if len(item) and (cell := self._cell(item, sheet.place(at, column))):
                self.count.add(1)
                sheet.rows.setdefault(at, {})[column] = cell

    def _cell(self, element: Element, place: str) -> Cell | None:
        children = {_local(child.tag): child for child in element}
        cell = self._stored(element, children, place)
        return (
            replace(cell, doubt=_STALE, shown="")
            if cell and self.stale and "f" in children and not cell.problem
            else cell
        )

    def _stored(self, element: Element, children: dict[str, Element], place: str) -> Cell | None:
        kind, index = element.get("t") or "n", int(element.get("s") or 0)
        style = self.styles[index] if 0 <= index < len(self.styles) else _NO_STYLE
        stored = children["v"].text or "" if "v" in children else ""
        if "f" in children and "is" not in children and self._is_unsaved(kind, stored, "v" in children):
            return Cell(place, "=" + (children["f"].text or ""), _UNSAVED)
        if "is" in children:
            text, struck = _text(children["is"])
        elif kind == "s" and stored:
            text, struck = self.strings[int(stored)]
        elif kind == "str" or not stored:
            text, struck = _unescaped(stored), False
        else:
            return self._typed(kind, stored, style, place)
        return Cell(place, style.number_format.text(text), struck=struck or style.struck) if text else None

    def _is_unsaved(self, kind: str, stored: str, has_value: bool) -> bool:
        """Whether a formula has no value, or only the 0 that is stored by programs which cannot calculate."""
        return self.awaits_calculation and stored == "0" if stored else kind != "str" or not has_value

    def _typed(self, kind: str, stored: str, style: _Style, place: str) -> Cell:
        if kind == "e":
            return Cell(place, stored, f"the cell holds the error {stored[:20]}. Mend its formula, or type the value.")
        if kind == "b":
            return Cell(place, stored in _TRUE)
        if kind == "d":
            return Cell(place, stored.removesuffix("T00:00:00"), date=True)
        number = float(stored)
        if not math.isfinite(number):
            raise ValueError(stored)
        if style.number_format.date and 0 <= number < 2e6:
            moment = self.epoch + timedelta(seconds=round(number * 86400))
            return Cell(place, moment.isoformat(" ").removesuffix(" 00:00:00"), date=True)
        return style.number_format.cell(place, number, style.struck)
