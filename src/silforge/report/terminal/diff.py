"""What `silforge diff` prints."""

from collections.abc import Iterator

from silforge.analysis.results.revisions import Diff
from silforge.report.wording.revisions import diff_passages
from silforge.report.wording.text import Line, lines_of


def diff_lines(diff: Diff, everything: bool = False) -> Iterator[Line]:
    """The verdicts, then the inputs, targets, criteria and findings that differ."""
    return lines_of(diff_passages(diff, everything))
