"""A study to its result, step by step."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from silforge.analysis.allocation.demand import Calls, Demands
from silforge.analysis.allocation.hazards import Frequencies, hazard_results
from silforge.analysis.allocation.requirements import given_target, is_met, meets_all
from silforge.analysis.allocation.targets import Targets
from silforge.analysis.findings.catalogue import check_waiver_codes, findings_of
from silforge.analysis.findings.verdicts import with_obstacles
from silforge.analysis.model import Model
from silforge.analysis.quantify.arrays import Array, known
from silforge.analysis.quantify.bowties import Criterion
from silforge.analysis.quantify.bypass_order import criteria_excess, function_excess
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.quantify.network import Evaluator
from silforge.analysis.records.counts import field_records
from silforge.analysis.records.rerun import with_observed_verdicts
from silforge.analysis.results.progress import in_hundredths
from silforge.analysis.results.study import (
    Achieved,
    CriterionResult,
    FunctionResult,
    GroupResult,
    Result,
    SubsystemResult,
    all_hold,
)
from silforge.analysis.results.verification import Verification
from silforge.analysis.verification.achieved import verify
from silforge.analysis.verification.response import ResponseTimes, spurious_trips
from silforge.engine import TooLarge
from silforge.methods import common_cause, sil
from silforge.study.building import checked, located
from silforge.study.errors import Problem
from silforge.study.fields import Strict
from silforge.study.sections.model import Study

_NOTHING = 1e-12
"""A floor this far below the figure at the targets is only the trace of "all but perfect" in a conditioned hazard."""


def analyse(study: Study) -> Result:
    """Work out a study's frequencies, targets, verdicts and findings. Raises StudyError where it cannot be done."""
    study = checked(study)
    if problems := list(check_waiver_codes(study)):
        raise located(study.origin, problems)
    try:
        with in_hundredths("Analysis") as done:
            result = judged(before_obstacles(Model(study), done=done))
            done(0.85)
            return replace(result, findings=findings_of(result))
    except TooLarge as error:
        raise located(study.origin, [Problem(("hazards",), str(error))]) from None


def without_findings(study: Study) -> Result:
    """The figures and verdicts of a checked study, for searches that analyse it many times."""
    return judged(before_obstacles(Model(study)))


def judged(result: Result, earlier: Result | None = None) -> Result:
    """A result held against the study's field records, and with its obstacles counted.

    What its study shares with that of an `earlier` result is not searched for field data again.
    """
    records = tuple(field_records(result, earlier))
    if any(each.refuted for each in records):
        records = with_observed_verdicts(
            records, with_obstacles(result), lambda study: with_obstacles(before_obstacles(Model(study)))
        )
    return with_obstacles(replace(result, records=records) if records else result)


def before_obstacles(
    model: Model, elsewhere: Sequence[Calls] = (), done: Callable[[float], None] = lambda share: None
) -> Result:
    """The figures, and the verdicts that follow from them alone. `elsewhere` is as for `Demands`.

    `done` is told about what share of an analysis is over.
    """
    done(0.0)
    study, figures = model.study, model.figures
    _refuse_overdrawn(study, Evaluator(model.groups, figures))
    designed = at_target = Frequencies(model.risk, model.risk.evaluator.designed)
    targets = None
    done(0.2)
    if model.allocation:
        done(0.45)
        moving = model.allocated_risk
        targets = Targets(model.problem, moving, model.allocation)
        inputs = model.allocator.allocated_events.at_targets(moving.evaluator.designed, model.allocation)
        at_target = Frequencies(moving, inputs)
        _refuse_overdrawn(study, moving.evaluator, inputs)

    built = Frequencies(risk, risk.evaluator.designed) if (risk := model.risk_as_built) else designed
    criteria = tuple(_criteria(designed, built, at_target, targets))
    moved = (at_target.risk, at_target.means) if targets else None
    demands = Demands((designed.risk, designed.means), moved, elsewhere)
    done(0.6)
    verification = verify(
        model.functions, model.function_means, figures, {name: demands.of(name) for name in study.functions}
    )
    functions = _screened(figures, _functions(model, verification, demands, targets, criteria))
    done(0.75)
    return concluded(
        study,
        subsystems={name: _subsystem(figures, name) for name in study.subsystems},
        functions=functions,
        hazards=hazard_results(designed, built, at_target, criteria),
        criteria=criteria,
        common_cause={name: _group(figures, name) for name in study.common_cause},
        joint=targets.joint if targets else (),
        verification=verification,
        workings={"model": model, "structure": model.structure, "calls": demands.calls},
    )


def concluded(study: Study, **found: Any) -> Result:
    """A result from the fields that speak of its items, with no obstacles and no findings yet."""
    hazards, functions = found["hazards"].values(), found["functions"].values()
    tolerable = all_hold(hazard.met for hazard in hazards) if hazards else None
    passed = (tolerable is True or not hazards) and all(map(meets_all, functions))
    defaults = (*_defaults(study), *found["verification"].defaults)
    return Result(tolerable, passed, defaults=defaults, findings=(), obstacles=(), study=study, **found)


def _functions(
    model: Model,
    verification: Verification,
    demands: Demands,
    targets: Targets | None,
    criteria: Sequence[CriterionResult],
) -> dict[str, FunctionResult]:
    """What each function achieves, beside what it must."""
    achieved = _achieved(model, verification)
    allocated = targets.all(demands, criteria) if targets else {}
    functions, times = {}, ResponseTimes(model.structure)
    for name, function in model.study.functions.items():
        demand = demands.of(name)
        if target := allocated.get(name) or given_target(model.study, function, demand.mode):
            own = [criteria[number].met for number in targets.criteria_of.get(name, ())] if targets else []
            target = replace(target, met=is_met(target, achieved[name], demand.mode, own, not function.allocated))
        used_in = tuple(model.structure.hazards_of.get(name, ()))
        functions[name] = FunctionResult(
            achieved[name],
            target,
            demand.per_yr,
            demand.mode,
            used_in,
            response=times.of(name),
            demand_as_designed=demand.as_designed,
            spurious_trips=spurious_trips(model.figures, name, demand.mode),
            bypass_excess=function_excess(model.figures, name),
        )
    return functions


def _subsystem(figures: InputValues, name: str) -> SubsystemResult:
    """Under the default model a subsystem's own figures are the standard's, as its tables print them."""
    courses = figures.course(name), figures.alone(name)[1]
    return SubsystemResult(*(known(float(each.formula if figures.by_formula else each.over_time)) for each in courses))


def _achieved(model: Model, verification: Verification) -> dict[str, Achieved]:
    functions, achieved = model.functions, {}
    probabilities = model.function_evaluator.worst(model.function_means)[:, 0].tolist()
    for name, (pfh, level) in verification.achieved.items():
        pfd, miss = probabilities[functions.pfd_roots[name]], probabilities[functions.miss_roots[name]]
        achieved[name] = Achieved(known(pfd), pfh, level, known(1 / miss) if miss else None)
    return achieved


def _refuse_overdrawn(study: Study, evaluator: Evaluator, inputs: Array | None = None) -> None:
    problems = []
    for block in evaluator.overdrawn(inputs):
        if groups := [name for name, group in study.common_cause.items() if block in group.members]:
            message = (
                f"the common causes of {block} ({', '.join(groups)}) add up to more than its whole PFD. "
                "Lower their betas, or merge the groups."
            )
            problems.append(Problem(("common_cause", groups[-1]), message))
    if problems:
        raise located(study.origin, problems)


def _criteria(
    designed: Frequencies, built: Frequencies, at_target: Frequencies, targets: Targets | None
) -> Iterator[CriterionResult]:
    """The criteria in the order of the allocation, then any that only the design, or the plant as built, leads to."""
    now, today, then = (
        {
            criterion.key: (criterion, value)
            for criterion, value in zip(each.bowties.criteria, each.criteria, strict=True)
        }
        for each in (designed, built, at_target)
    )
    floors = dict(zip(then, targets.allocation.floor[:, 0].tolist() if targets else at_target.criteria, strict=True))
    by_formula = dict(zip(now, designed.criteria_by_formula, strict=True))
    excess = dict(zip(now, criteria_excess(designed.risk), strict=True))
    answering: dict[int, list[str]] = {}
    for name, numbers in targets.criteria_of.items() if targets else ():
        for number in numbers:
            answering.setdefault(number, []).append(name)
    for number, (key, (criterion, _)) in enumerate((then | now | today).items()):
        as_designed, as_built, at_targets = (each[key][1] if key in each else 0.0 for each in (now, today, then))
        values = as_designed, at_targets, floors.get(key, 0.0), as_built, by_formula.get(key, 0.0)
        terms = now[key][0].terms if key in now else ()
        found = _criterion(designed, replace(criterion, terms=terms), values, answering.get(number, ()))
        yield replace(found, bypass_excess=excess[key]) if excess.get(key) else found


def _criterion(
    designed: Frequencies, criterion: Criterion, values: tuple[float, ...], functions: Sequence[str]
) -> CriterionResult:
    open_question = math.isnan(values[0] + criterion.tolerable)
    return CriterionResult(
        label=criterion.label,
        dimension=criterion.dimension,
        name=criterion.limit.name,
        hazard=criterion.hazard,
        cause=criterion.cause,
        unit=criterion.limit.unit,
        tolerable=known(criterion.tolerable),
        as_designed=known(values[0]),
        as_built=known(values[3]),
        formula=known(values[4]),
        at_target=known(values[1]),
        floor=0.0 if values[2] < _NOTHING * min(values[1], 1.0) else known(values[2]),
        met=sil.judge(known(values[0]), known(criterion.tolerable)),
        functions=tuple(functions),
        deaths=criterion.limit.deaths,
        missing=tuple(designed.risk.missing(criterion, designed.inputs)) if open_question else (),
        path=criterion.path,
    )


def _screened(figures: InputValues, functions: dict[str, FunctionResult]) -> dict[str, FunctionResult]:
    if not any(function.assessments for function in figures.study.functions.values()):
        return functions
    from silforge.analysis.screening.comparison import screen

    screenings = screen(figures, functions)
    return {name: replace(function, screening=screenings.get(name)) for name, function in functions.items()}


def _group(figures: InputValues, name: str) -> GroupResult:
    beta, checklist = float(figures.beta(name)), figures.study.common_cause[name].checklist
    return GroupResult(beta, None if checklist is None else checklist.score, common_cause.baseline_stands(beta))


def _defaults(study: Study) -> Iterator[str]:
    """The choices of method that the study leaves to their defaults."""
    choices: list[tuple[str, Strict | None, tuple[str, ...]]] = [
        ("settings", study.settings, ("on_boundary", "rounding"))
    ]
    for name, dimension in study.criteria.items():
        choices.append((f"criteria.{name}", dimension, ("kind", "rule", "applies_to")))
        choices.append((f"criteria.{name}.restitution", dimension.restitution, ("basis",)))
        choices.append((f"criteria.{name}.people", dimension.people, ("applies_to",)))
    choices += [(f"common_cause.{name}", group, ("basis",)) for name, group in study.common_cause.items()]
    for where, group, keys in choices:
        if group is not None:
            yield from (f"{where}.{key}: {getattr(group, key)}" for key in keys if key not in group.model_fields_set)
    for name, subsystem in study.subsystems.items():
        if subsystem.tree and subsystem.tree.mission_time is None:
            yield f"subsystems.{name}.tree.mission_time: 1 yr"
