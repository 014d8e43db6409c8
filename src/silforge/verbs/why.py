"""`silforge.explain`."""

from collections.abc import Iterable

from silforge.analysis.results.study import Result
from silforge.analysis.results.why import Why
from silforge.analysis.why import explanation
from silforge.study.errors import refusal
from silforge.study.sections.model import Study
from silforge.verbs.arguments import flag, ids, result_of, whole_number

ROWS, MOST_ROWS = 5, 1000


def explain(
    study: Study | Result,
    hazards: str | Iterable[str] | None = None,
    functions: str | Iterable[str] | None = None,
    top: int = ROWS,
    everything: bool = False,
) -> Why:
    """Cut sets, importance, and what would change a SIL or a verdict, as `silforge why` gives them.

    It explains the named hazards and functions or, if none is named, the worst few of each; or `everything`.
    `top` is the number of cut sets to list for each outcome.
    """
    hazards, functions, top = ids("hazards", hazards), ids("functions", functions), whole_number("top", top, MOST_ROWS)
    if flag("everything", everything) and (hazards or functions):
        raise refusal("everything", "this excludes hazards and functions. Give one or the other.")
    return explanation.explain(
        result_of(study), hazards, functions, top, None if everything else explanation.DEFAULT_MOST
    )
