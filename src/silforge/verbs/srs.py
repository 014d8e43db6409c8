"""`silforge.write_srs`."""

import os

from silforge.analysis.results.study import Result
from silforge.formats.files import path_of
from silforge.report.document.writing import RENDERERS, write_document
from silforge.study.sections.model import Study
from silforge.verbs.arguments import result_of
from silforge.verbs.reports import check_output


def write_srs(result: Study | Result, path: str | os.PathLike[str]) -> None:
    """Write the safety requirements specification as .html, .pdf or .docx, by the file's ending."""
    from silforge.report.document.srs import srs_of

    file = path_of(path)
    check_output(file, tuple(RENDERERS))
    write_document(srs_of(result_of(result)), file)
