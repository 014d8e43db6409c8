"""Reads any file of sheets: a study's own workbook, or else a LOPA sheet, a HAZOP sheet or an Open PHA study."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from silforge.formats.files import read_bytes
from silforge.formats.sheet_options import SheetOptions
from silforge.formats.spreadsheet.reader import Sheet, is_workbook, read_grid
from silforge.formats.workbook import layout
from silforge.formats.workbook.headed import heading_row
from silforge.formats.workbook.reader import StudyReader
from silforge.formats.workbook.specs import folded
from silforge.study.document import Document
from silforge.study.errors import StudyError, refusal

if TYPE_CHECKING:
    from silforge.formats.importing.imported import Imported


def read_sheets(content: bytes, name: str, how: SheetOptions | None = None) -> tuple[Document, "Imported | None"]:
    """The document in a workbook, a CSV file or an .opha file; and its import, unless it is a study already."""
    how = how or SheetOptions()
    if reader := own_workbook(content, name):
        how.refuse_for_study(name)
        return replace(reader.document, comments=reader.comments), None
    from silforge.formats.importing import import_file

    imported = import_file(content, name, *how.arguments())
    digests = {how.mapping.name: hashlib.sha256(read_bytes(how.mapping)).hexdigest()} if how.mapping else {}
    return replace(imported.study.origin, sha256=digests), imported


def own_workbook(content: bytes, name: str) -> StudyReader | None:
    """The reading of a workbook in silforge's own layout; None for any other file."""
    if not is_workbook(content):
        return None
    sheets = read_grid(content, name)
    marks = _marks(sheets)
    if layout.RESULTS_MARK in marks:
        raise refusal(name, "this workbook holds results, not a study. Name the study from which it was made.")
    return StudyReader(sheets, name) if layout.STUDY_MARK in marks or _has_own_sheets(sheets) else None


def is_results(content: bytes) -> bool:
    """Whether a file is a results workbook, which may be replaced without loss."""
    try:
        return content.startswith(b"PK") and layout.RESULTS_MARK in _marks(read_grid(content, "results.xlsx"))
    except StudyError:
        return False


def _marks(sheets: Sequence[Sheet]) -> set[str]:
    return {sheet.cell(1, 1).text for sheet in sheets}


def _has_own_sheets(sheets: Sequence[Sheet]) -> bool:
    """Whether it is ours although its guide is gone. Others have a sheet named LOPA too, so that one is no sign."""
    headings = {folded(table.name): table.ids for table in (layout.SUBSYSTEMS, layout.FUNCTIONS, layout.CONSEQUENCES)}
    headings[folded(layout.GENERAL.name)] = (layout.KEY, layout.VALUE)
    own = [sheet for sheet in sheets if (ids := headings.get(folded(sheet.name))) and heading_row(sheet, ids)]
    return len(own) > 1 or any(folded(sheet.name) == folded(layout.GENERAL.name) for sheet in own)
