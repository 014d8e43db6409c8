"""`silforge.write_report`."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Literal

from silforge.analysis.results.study import Result
from silforge.formats.files import path_of, read_bytes, write_atomically
from silforge.report.document.writing import RENDERERS, write_document
from silforge.study.errors import refusal
from silforge.study.sections.model import Study
from silforge.verbs.arguments import ids, result_of

ReportKind = Literal["document", "workbook"]
_WORKBOOK = ".xlsx"


def write_report(
    result: Study | Result,
    path: str | os.PathLike[str],
    *,
    chapters: str | Iterable[str] | None = None,
    functions: str | Iterable[str] | None = None,
) -> None:
    """Write the report (.pdf, .docx or .html) or the results workbook (.xlsx). It never replaces a study.

    `chapters` and `functions` cut the report down to those chapters, and to what bears on those functions.
    """
    file, extract = path_of(path), (ids("chapters", chapters), ids("functions", functions))
    check_output(file, (*RENDERERS, _WORKBOOK))
    if file.suffix.lower() != _WORKBOOK:
        from silforge.report.document.report import report_of

        write_document(report_of(result_of(result), *extract), file)
    elif any(extract):
        raise refusal(str(file), "a workbook holds the whole study. Name no chapters or functions for it.")
    else:
        from silforge.report.workbook import results_workbook

        write_atomically(file, results_workbook(result_of(result)))


def endings_of(kind: ReportKind) -> tuple[str, ...]:
    """The endings of one kind of output."""
    return tuple(RENDERERS) if kind == "document" else (_WORKBOOK,)


def check_output(file: Path, endings: Sequence[str]) -> None:
    """Refuse a name with another ending, or that of a workbook which holds something other than results."""
    if file.suffix.lower() not in endings:
        *others, last = (ending for ending in endings if ending != ".htm")
        usual = f"{', '.join(others)} or {last}" if others else last
        raise refusal(str(file), f"this output's name must end in {usual}. Give it another name.")
    if file.suffix.lower() == ".xlsx" and os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        from silforge.formats.sheets import is_results

        if not is_results(read_bytes(file)):
            raise refusal(str(file), "this file exists and is no results workbook. Give the output another name.")
