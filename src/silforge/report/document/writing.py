"""A document in the format that a file's ending names. Each format is imported only when it is used."""

import pkgutil
from pathlib import Path
from typing import TYPE_CHECKING

from silforge.formats.files import write_atomically

if TYPE_CHECKING:
    from silforge.report.document.publication import Publication

RENDERERS = {
    ".html": "silforge.report.document.html:html_of",
    ".htm": "silforge.report.document.html:html_of",
    ".pdf": "silforge.report.document.pdf:pdf_of",
    ".docx": "silforge.report.document.word:word_of",
}


def document_bytes(document: "Publication", ending: str) -> bytes:
    """The file's content. The ending is one of RENDERERS, in any letter case."""
    content: str | bytes = pkgutil.resolve_name(RENDERERS[ending.lower()])(document)
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def write_document(document: "Publication", path: Path) -> None:
    """Write it whole or not at all."""
    write_atomically(path, document_bytes(document, path.suffix))
