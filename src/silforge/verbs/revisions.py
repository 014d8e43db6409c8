"""`silforge.compare`."""

from silforge.analysis.results.revisions import Diff
from silforge.analysis.results.study import Result
from silforge.analysis.revisions.comparison import diff
from silforge.study.sections.model import Study
from silforge.verbs.arguments import result_of


def compare(old: Study | Result, new: Study | Result) -> Diff:
    """What a revision changed, and what that did to targets and verdicts, as `silforge diff` gives it."""
    return diff(result_of(old), result_of(new))
