"""`silforge.write_report`."""

import os
import pkgutil
from collections.abc import Sequence
from pathlib import Path
from typing import Literal, NamedTuple

from silforge.analysis.results.study import Result
from silforge.formats.files import path_of, read_bytes, write_atomically
from silforge.study.errors import refusal
from silforge.study.sections.model import Study
from silforge.verbs.arguments import result_of

ReportKind = Literal["document", "workbook"]


class ReportFormat(NamedTuple):
    """One form in which a result can be written."""

    kind: ReportKind
    """A document is asked for with `--report`, and a workbook with `--workbook`."""
    renderer: str
    """The function from a result to the file's text or bytes. It is imported only when it is used."""


FORMATS = {
    ".html": ReportFormat("document", "silforge.report.html:render_report"),
    ".htm": ReportFormat("document", "silforge.report.html:render_report"),
    ".xlsx": ReportFormat("workbook", "silforge.report.workbook:results_workbook"),
}


def write_report(result: Study | Result, path: str | os.PathLike[str]) -> None:
    """Write the report (.html) or the results workbook (.xlsx). It replaces an earlier result, and never a study."""
    file = path_of(path)
    check_output(file, tuple(FORMATS))
    render = pkgutil.resolve_name(FORMATS[file.suffix.lower()].renderer)
    write_atomically(file, render(result_of(result)))


def endings_of(kind: ReportKind) -> tuple[str, ...]:
    """The endings of one kind of output."""
    return tuple(ending for ending, each in FORMATS.items() if each.kind == kind)


def check_output(file: Path, endings: Sequence[str]) -> None:
    """Refuse a name with another ending, or that of a workbook which holds something other than results."""
    if file.suffix.lower() not in endings:
        usual = " or ".join(ending for ending in endings if ending != ".htm")
        raise refusal(str(file), f"this output's name must end in {usual}. Give it another name.")
    if file.suffix.lower() == ".xlsx" and os.path.isfile(file):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        from silforge.formats.sheets import is_results

        if not is_results(read_bytes(file)):
            raise refusal(str(file), "this file exists and is no results workbook. Give the output another name.")
