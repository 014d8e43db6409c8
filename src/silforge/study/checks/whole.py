"""Every check between items, in the order in which their errors are reported."""

from collections.abc import Callable, Iterable, Iterator

from silforge.engine import TooLarge
from silforge.study.checks.allocation import check_allocation
from silforge.study.checks.common_cause import check_common_cause
from silforge.study.checks.costs import check_costs
from silforge.study.checks.criteria import check_criteria
from silforge.study.checks.functions import check_functions, check_nesting
from silforge.study.checks.hardware import check_hardware
from silforge.study.checks.hazards import check_hazards
from silforge.study.checks.human import check_tasks
from silforge.study.checks.options import check_options
from silforge.study.checks.outcomes import check_outcomes_covered
from silforge.study.checks.screening import check_screening
from silforge.study.checks.subsystems import check_subsystems
from silforge.study.checks.votes import check_votes
from silforge.study.checks.waivers import check_waivers
from silforge.study.errors import Problem
from silforge.study.sections.model import Study

_CHECKS: tuple[Callable[[Study], Iterable[Problem]], ...] = (
    check_criteria,
    check_subsystems,
    check_hardware,
    check_tasks,
    check_functions,
    check_allocation,
    check_common_cause,
    check_hazards,
    check_screening,
    check_costs,
    check_waivers,
    check_options,
)


def check_study(study: Study) -> Iterator[Problem]:
    """The errors of a study whose values are each valid alone."""
    votes = list(check_votes(study))
    nesting = [*check_nesting(study), *votes]
    yield from nesting
    for check in _CHECKS:
        yield from () if check is check_allocation and nesting else check(study)
    try:
        yield from () if nesting else check_outcomes_covered(study)
    except TooLarge as error:
        yield Problem(("hazards",), str(error))
