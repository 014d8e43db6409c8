"""Every check between items, in the order in which their errors are reported."""

from collections.abc import Callable, Iterable, Iterator

from silforge.engine import TooLarge
from silforge.study.checks.allocation import check_allocation
from silforge.study.checks.channels import check_channels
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
from silforge.study.checks.typical import check_typical
from silforge.study.checks.votes import check_votes
from silforge.study.checks.waivers import check_waivers
from silforge.study.differences import Differences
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
    check_channels,
    check_screening,
    check_costs,
    check_typical,
    check_waivers,
    check_options,
)


def check_study(study: Study, earlier: Study | None = None) -> Iterator[Problem]:
    """The errors of a study whose values are each valid alone.

    What it has in common with an `earlier` study, which had none, is not checked again where that is safe.
    """
    differences = Differences(earlier, study) if earlier else None
    rewired, scopes = differences is None or differences.rewired, _scopes(differences) if differences else {}
    nesting = [*check_nesting(study), *check_votes(study)] if rewired else []
    yield from nesting
    for check in _CHECKS:
        yield from () if check is check_allocation and (nesting or not rewired) else check(scopes.get(check, study))
    try:
        yield from () if nesting else check_outcomes_covered(study)
    except TooLarge as error:
        yield Problem(("hazards",), str(error))


def _scopes(differences: Differences) -> dict[object, Study]:
    """For the slow checks that take one item at a time, the study with only the items that may now be wrong."""
    study, changed = differences.new, differences.items
    parts = changed["subsystems"] | changed["functions"]
    if "settings" in differences.keys or parts - study.subsystems.keys() - study.functions.keys():
        return {}
    scopes: dict[object, Study] = {}
    if not changed["devices"]:
        subsystems = {name: each for name, each in study.subsystems.items() if name in parts}
        scopes[check_subsystems] = scopes[check_hardware] = study.model_copy(update={"subsystems": subsystems})
    if not changed["criteria"]:
        hazards = {
            name: each
            for name, each in study.hazards.items()
            if name in changed["hazards"] or (parts and any(cause.fails for cause in each.causes.values()))
        }
        scopes[check_hazards] = study.model_copy(update={"hazards": hazards})
    return scopes
