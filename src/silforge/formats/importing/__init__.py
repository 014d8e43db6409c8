"""Studies from files that were written for another purpose: LOPA sheets, HAZOP sheets and Open PHA."""

from silforge.formats.importing.files import import_file, propose
from silforge.formats.importing.sheet.mapping import CHOICES, SheetMapping, column_mapping, load_mapping, parse_mapping
from silforge.formats.importing.sheet.proposal import Proposal

__all__ = [
    "CHOICES",
    "Proposal",
    "SheetMapping",
    "column_mapping",
    "import_file",
    "load_mapping",
    "parse_mapping",
    "propose",
]
