"""`silforge.appraise` and `silforge.optimise`."""

from collections.abc import Callable, Iterable, Sequence

from silforge.analysis.decisions import appraisal
from silforge.analysis.decisions.interval import longest_intervals, tested_functions
from silforge.analysis.decisions.least_cost import apportion
from silforge.analysis.results.decisions import Appraisal, Optimum
from silforge.analysis.results.study import Result
from silforge.study.errors import quoted, refusal, suggestion
from silforge.study.sections.model import Study
from silforge.verbs.arguments import flag, ids, result_of, whole_number

MOST_SETS = 10**7


def appraise(study: Study | Result, targets: bool = False, sets: int | None = None) -> Appraisal:
    """Rank a study's options by benefit and cost, and find the cheapest set, as `silforge options` does.

    With `targets`, the cheapest set must meet every target too. Up to `sets` sets are tried to prove it the cheapest.
    """
    targets, sets = flag("targets", targets), None if sets is None else whole_number("sets", sets, MOST_SETS)
    return appraisal.appraise(result_of(study), targets, sets)


def optimise(
    study: Study | Result,
    functions: str | Iterable[str] | None = None,
    progress: Callable[[Sequence[str]], Iterable[str]] | None = None,
) -> Optimum:
    """The PFDs of least cost, and the longest proof-test intervals, as `silforge optimise` gives them.

    Intervals are found for the named `functions`, or for all. `progress` wraps their list, as `tqdm` does.
    """
    chosen, result = ids("functions", functions), result_of(study)
    tested, place = tested_functions(result), result.study.origin.name or "silforge"
    for name in (name for name in chosen if name not in tested):
        remedy = suggestion(name, tested) if tested else "Give a function a target, and its subsystems failure rates."
        raise refusal(place, f"{quoted(name)} is no function with both a target and hardware. {remedy}")
    apportionments = apportion(result)
    if not (apportionments or tested):
        raise refusal(
            place,
            "there is nothing to optimise. Give subsystems a cost, as in cost: {per_decade: 20k}, "
            "or describe those of a function that has a target by their failure rates.",
        )
    names, economics = chosen or tested, result.study.economics
    intervals = longest_intervals(result, progress(names) if progress else names)
    return Optimum(economics.currency if economics else None, apportionments, intervals)
