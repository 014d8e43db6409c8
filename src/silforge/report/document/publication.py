"""A whole document, as every format takes it: a cover and numbered chapters."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from silforge.report.document.blocks import Section, TableCell, numbered
from silforge.report.document.cover import Cover, cover_of
from silforge.study.sections.model import Study


@dataclass
class Publication:
    """A document that is ready to be set."""

    kind: str
    """What sort of document it is, such as "Safety requirements specification"."""
    cover: Cover
    chapters: list[Section]

    @cached_property
    def numbers(self) -> dict[tuple[str, ...], str]:
        """The number of each chapter and section, by the key that links name."""
        return {each.key: each.number for chapter in self.chapters for each in (chapter, *chapter.sections)}

    @property
    def opens_with_summary(self) -> bool:
        """A summary stands before the contents."""
        return bool(self.chapters) and self.chapters[0].key == ("summary",)

    def text_of(self, cell: TableCell) -> str:
        """A cell's text. One that points to a section shows its number, or a dash if that section is left out."""
        return self.numbers.get(cell.link, "–") if cell.text == "§" and cell.link else cell.text


def publication(study: Study, kind: str, chapters: Iterable[Section], extract: str = "") -> Publication:
    """A document with the study's cover. Empty chapters and sections are dropped, and the rest are numbered."""
    return Publication(kind, cover_of(study, extract), numbered(chapters))
