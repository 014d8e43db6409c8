"""The page works on YAML. A workbook becomes YAML on its way in, and is written from it on its way out."""

from silforge.formats.importing import import_file
from silforge.formats.sheets import own_workbook
from silforge.formats.workbook import write_workbook
from silforge.formats.workbook.comments import commented_yaml, comments_of
from silforge.formats.yaml.reader import read_yaml
from silforge.formats.yaml.writer import write_yaml
from silforge.study.building import located
from silforge.study.errors import refusal

BRING_IN = 'Run "silforge serve", choose "Bring in a file" on the page, and pick this one.'


def text_of_study(content: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    """The YAML of a study workbook, and its reader's notes. Any other is refused, as saving would destroy it."""
    if (own := text_of_own(content, name)) is None:
        raise refusal(name, f"this is not a study workbook, so the workbench will not save over it. {BRING_IN}")
    return own


def text_of_any(content: bytes, name: str) -> tuple[str, tuple[str, ...]]:
    """The YAML of a study workbook, a LOPA or HAZOP sheet or an Open PHA study, and its reader's notes."""
    if own := text_of_own(content, name):
        return own
    document = import_file(content, name).study.origin
    return write_yaml(document.data), document.notes


def text_of_own(content: bytes, name: str) -> tuple[str, tuple[str, ...]] | None:
    """The YAML of a study workbook, and its reader's notes; None for any other file."""
    if (reader := own_workbook(content, name)) is None:
        return None
    if reader.document.problems:
        raise located(reader.document, reader.document.problems)
    return commented_yaml(reader.document.data, reader.comments), reader.document.notes


def workbook_of(text: str) -> bytes:
    """The workbook of a study that has no errors."""
    return write_workbook(read_yaml(text, "").data, comments_of(text))
