"""A SIF register or an instrument list, as functions, votes and tags."""

from silforge.formats.importing.register.importer import add_register, import_register
from silforge.formats.importing.register.merging import merge
from silforge.formats.importing.register.reader import Register, read_register

__all__ = ["Register", "add_register", "import_register", "merge", "read_register"]
