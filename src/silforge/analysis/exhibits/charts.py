"""The figures behind the pictures: risk against one function's PFD, what is shared, and the F-N curve."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from silforge.analysis.allocation.levels import AllocatedEvents, Need
from silforge.analysis.model import model_of
from silforge.analysis.quantify.arrays import Array, known
from silforge.analysis.quantify.bowties import Bowties, Risk
from silforge.analysis.quantify.functions import FunctionNetwork
from silforge.analysis.quantify.makeup import CircuitOptions
from silforge.analysis.quantify.network import Evaluator, Network
from silforge.analysis.results.study import CriterionResult, Result, total
from silforge.analysis.variation.scaling import ScaledValues
from silforge.methods import sil
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_asked

POINTS_PER_DECADE = 12
_LEAST_SWEPT = 1e-12
_STAND_IN = 1e-3
"""The PFD that gives a function that is not designed yet its course in time."""

Values = tuple[float | None, ...]


@dataclass(frozen=True)
class CriterionCurve:
    """One criterion at each point of a sweep."""

    label: str
    dimension: str
    unit: str
    tolerable: float | None
    floor: float | None
    """With the function perfect."""
    values: Values
    met: tuple[bool | None, ...]


@dataclass(frozen=True)
class Sweep:
    """Risk against one function's PFD. Every tuple of figures has an entry for each of `pfds`, which rise."""

    function: str
    pfds: tuple[float, ...]
    """The measure of its target: the p of its shares if it has them, else the whole function's PFD."""
    by_shares: bool
    criteria: tuple[CriterionCurve, ...]
    """Those that it moves: the one that sets its target, then the nearest to their limits."""
    segments: dict[str, dict[str, dict[str, Values]]]
    """Per year, by hazard, dimension and segment."""


def sweep(result: Result, name: str) -> Sweep:
    """Every frequency that a function moves, from below SIL 4 to certain failure, in one batch.

    An allocated function moves as it does in allocation, with the other allocated functions at their targets; its own
    target is one of the points. For any other function, all its subsystems' PFDs are scaled alike or, if it has votes
    of named members, its tags' rates. The rest stay as designed, and its design is one of the points. A missing figure
    of its own leaves no points.
    """
    allocated = name in result.structure.allocated
    bowties = _bowties_around(result, name, allocated)
    risk = Risk(bowties, model_of(result).figures)
    pfds, means = (_by_level if allocated else _by_scale)(result, name, risk)
    rising = 1 + np.unique(pfds[1:], return_index=True)[1]
    points = [0, *rising[pfds[rising] > 0]]
    means = np.broadcast_to(means, (*means.shape[:2], len(pfds)))[:, :, points]
    return Sweep(
        name,
        tuple(pfds[points[1:]].tolist()),
        bool(result.study.functions[name].allocate),
        _criterion_curves(result, name, risk, means),
        {hazard: _segment_curves(risk, hazard, means[:, :, 1:]) for hazard in result.functions[name].hazards},
    )


def _bowties_around(result: Result, name: str, allocated: bool) -> Bowties:
    """The function's hazards, or all of them where a criterion sums over the study."""
    model, hazards = model_of(result), result.functions[name].hazards
    whole = model.allocator.bowties if allocated else model.designed
    if len(hazards) == len(whole.hazards) or any(criterion.hazard is None for criterion in whole.criteria):
        return whole
    return Bowties(model.structure, whole.options, hazards=hazards)


def _steps(lowest: float, highest: float, *marked: float) -> Array:
    """Zero, for the floor; then even steps over whole decades, and the marked points."""
    low, high = np.floor(np.log10(max(lowest, _LEAST_SWEPT))), np.ceil(np.log10(highest))
    return np.concatenate([[0.0], np.logspace(low, high, int(high - low) * POINTS_PER_DECADE + 1), marked])


def _by_level(result: Result, name: str, risk: Risk) -> tuple[Array, Array]:
    model = model_of(result)
    allocation = model.allocation
    assert allocation is not None
    number, designed = model.allocator.functions[name], risk.evaluator.designed
    level = float(allocation.level[number, 0])
    levels = _steps(min(1e-5, level / 10 or 1e-5), 1.0, level)
    all_levels = np.repeat(allocation.level, len(levels), axis=1)
    all_levels[number] = levels
    absent = allocation.need == Need.NOT_NEEDED
    absent[number] = False
    allocated_events = AllocatedEvents(model.structure, model.allocator.functions, risk.bowties.network)
    inputs = allocated_events.inputs(designed, all_levels[allocated_events.functions], absent)
    by_shares = result.study.functions[name].allocate
    pfds = levels if by_shares else model.problem.function_pfd(model.figures, name, all_levels)
    return pfds, risk.evaluator.means(inputs)


def _by_scale(result: Result, name: str, risk: Risk) -> tuple[Array, Array]:
    structure, figures = result.structure, model_of(result).figures
    pfds = {tag: float(figures.pfd(tag)) for tag in structure.tags([name])}
    in_votes = not structure.couplings.of_tag.keys().isdisjoint(pfds) or structure.blocks([name]) != list(pfds)
    if len(pfds) == 1 and not sum(pfds.values()) > 0:
        pfds, figures = dict.fromkeys(pfds, 1.0), ScaledValues(structure, {}, dict.fromkeys(pfds, _STAND_IN))
    sizes = [pfd for pfd in pfds.values() if pfd > 0] or [1.0]
    factors = _steps(min(1e-5 / sum(sizes), 0.1), 1 / max(min(sizes), _LEAST_SWEPT), 1.0)
    if in_votes:
        figures = ScaledValues(structure, dict.fromkeys(pfds, factors), {})

    def means(network: Network) -> Array:
        evaluator = Evaluator(network, figures)
        inputs = np.array(np.broadcast_to(evaluator.designed, (len(network.events), len(factors))))
        for row, event in enumerate(network.events):
            if event.kind == "own" and event.name in pfds and not in_votes:
                inputs[row] = np.minimum(pfds[event.name] * factors, 1.0)
        return evaluator.means(inputs)

    alone = FunctionNetwork(structure, [name], CircuitOptions())
    return risk.evaluator.worst(means(alone.network))[alone.pfd_roots[name]], means(risk.bowties.network)


def _values(row: Array) -> Values:
    return tuple(map(known, row.tolist()))


def _criterion_curves(result: Result, name: str, risk: Risk, means: Array) -> tuple[CriterionCurve, ...]:
    function, curves = result.functions[name], []
    for criterion, row in zip(risk.bowties.criteria, risk.sums(means), strict=True):
        if criterion.hazard in (None, *function.hazards) and not (row == row[0]).all():
            limit, (floor, *values) = known(criterion.tolerable), _values(row)
            met = tuple(sil.judge(value, limit) for value in values)
            unit = criterion.limit.unit
            curves.append(CriterionCurve(criterion.label, criterion.dimension, unit, limit, floor, tuple(values), met))
    number = function.target.criterion if function.target else None
    setting = None if number is None else (result.criteria[number].label, result.criteria[number].dimension)

    def urgency(curve: CriterionCurve) -> tuple[bool, float]:
        worst = max(filter(None, curve.values), default=0.0)
        return (curve.label, curve.dimension) != setting, -worst / (curve.tolerable or np.inf)

    return tuple(sorted(curves, key=urgency))


def _segment_curves(risk: Risk, hazard: str, means: Array) -> dict[str, dict[str, Values]]:
    bowtie = risk.bowties.hazards[hazard]
    sums: dict[str, dict[str, Array]] = {dimension: {} for dimension in bowtie.hazard.consequences}
    for cause, roots in bowtie.causes.items():
        for dimension, segments in roots.segments.items():
            frequency = risk.frequency(hazard, cause, dimension)
            for segment, root in segments.items():
                part = frequency * means[:, bowtie.faults.first_root + root]
                sums[dimension][segment] = sums[dimension].get(segment, 0.0) + part
    return {
        dimension: {key: _values(risk.evaluator.worst(row)) for key, row in rows.items()}
        for dimension, rows in sums.items()
    }


def unmitigated(result: Result, name: str) -> float | None:
    """The frequency without a function, where its target is simply the limit over that, as in classical LOPA."""
    target = result.functions[name].target
    if not target or target.criterion is None or not target.pfd:
        return None
    criterion = result.criteria[target.criterion]
    without = 0.0
    for hazard in result.functions[name].hazards if criterion.hazard is None else [criterion.hazard]:
        for key, cause in result.hazards[hazard].causes.items():
            if criterion.cause in (None, key) and cause.modifiers:
                own_modifiers = (cause.dimensions.get(criterion.dimension) or 0.0) / cause.modifiers
                without += (cause.without_function.get(name) or 0.0) * own_modifiers
    return without if criterion.tolerable and sil.on_edge(without * target.pfd, criterion.tolerable) else None


def chance_of_failing(result: Result, name: str) -> float | None:
    """That a subsystem or function, taken alone, does not do its job: its PFD, coverage and effectiveness together."""
    if function := result.functions.get(name):
        return 1 / function.achieved.rrf if function.achieved.rrf else function.achieved.pfd
    pfd, coverage = known(model_of(result).figures.pfd(name)), result.study.subsystems[name].coverage
    return None if pfd is None else (1 - coverage) + coverage * pfd


def shared_in(result: Result, hazard: str) -> dict[str, list[str]]:
    """What ties the parts of one bowtie together: each shared subsystem, common cause or task, with those parts.

    The parts are layers, names in the outcome rules, and what a cause `fails`. Only parts that act on one and the
    same cause count as tied.
    """
    structure, definition = result.structure, result.study.hazards[hazard]
    mitigation = mitigation_asked(definition)
    ties: dict[str, dict[str, None]] = {}
    for key, cause in definition.paths.items():
        parts = [*cause.fails, *dict.fromkeys(cause.layers), *dict.fromkeys(mitigation)]
        blocks = [structure.reach([part]) for part in parts]
        counts = Counter(block for each in blocks for block in each if not result.study.needs(block))
        links = _links(structure, counts, key)
        for link, members in links.items():
            users = [part for part, each in zip(parts, blocks, strict=True) if not members.isdisjoint(each)]
            if len(set(users)) > 1 or key in members - counts.keys():
                ties.setdefault(link, {}).update(dict.fromkeys(users))
    return {link: list(users) for link, users in ties.items()}


def _links(structure: Structure, counts: Counter[str], cause: str | None) -> dict[str, set[str]]:
    """Each tie among some subsystems, with those that it holds. A shared vote stands for its members."""
    shared = [name for name, count in counts.items() if count > 1]
    beneath = structure.reach(member for name in shared for member in structure.below.get(name, ()))
    links = {name: {name} for name in shared if name not in beneath}
    for coupling, tags in structure.couplings.among(counts).items():
        if all(counts[tag] == 1 for tag in tags):
            links[f"common cause {coupling.name}"] = set(tags)
    for block in counts:
        for group in structure.groups_of.get(block, ()):
            members = counts.keys() & structure.study.common_cause[group].members
            links |= {f"common cause {group}": members} if len(members) > 1 else {}
        if (earlier := structure.after.get(block)) is not None and (earlier == cause or earlier in counts):
            links[f"{block} depends on {earlier}"] = {block, earlier}
    return links


def criteria_by_hazard(result: Result) -> dict[str, list[CriterionResult]]:
    """For each hazard, the criteria that count it: its own, those of its causes, and those of the whole study."""
    found: dict[str, list[CriterionResult]] = {name: [] for name in result.hazards}
    for criterion in result.criteria:
        for name in found if criterion.hazard is None else [criterion.hazard]:
            if criterion.dimension in result.hazards[name].consequences:
                found[name].append(criterion)
    return found


def nearness(criterion: CriterionResult) -> float:
    """A criterion's value as designed over its limit. One that is open counts as on its limit."""
    if criterion.as_designed is None or criterion.tolerable is None:
        return 1.0
    return criterion.as_designed / criterion.tolerable if criterion.tolerable else np.inf


def worst_criteria(criteria: Iterable[CriterionResult], most: int) -> list[CriterionResult]:
    """In their own order, the criteria that miss their limits by most, are open, or come nearest to them."""
    listed = list(criteria)
    chosen = sorted(range(len(listed)), key=lambda number: -nearness(listed[number]))[:most]
    return [listed[number] for number in sorted(chosen)]


@dataclass(frozen=True)
class FNCurve:
    """How often N or more die. Each curve is flat up to each N."""

    title: str
    deaths: tuple[float, ...]
    as_designed: Values
    at_target: Values
    tolerable: Values
    """The criterion line at each N; None where the study sets none."""


def fn_curves(result: Result) -> list[FNCurve]:
    """A curve wherever an F-N line applies; and, for any other dimension with fatalities, one for the whole study."""
    groups: dict[tuple[str, str], list[CriterionResult]] = {}
    for each in result.criteria:
        if each.deaths is not None:
            groups.setdefault((each.dimension, each.label.removesuffix(f": {each.name}")), []).append(each)
    curves = []
    for (dimension, where), points in groups.items():
        rows = sorted(((p.deaths or 0.0, p.as_designed, p.at_target, p.tolerable) for p in points), key=lambda p: p[0])
        curves.append(FNCurve(f"{dimension}, {where}", *zip(*rows, strict=True)))
    judged = {dimension for dimension, _ in groups}
    others = (_fn_without_line(result, name) for name in result.study.criteria if name not in judged)
    return curves + [curve for curve in others if curve.deaths]


def _fn_without_line(result: Result, dimension: str) -> FNCurve:
    segments = result.study.criteria[dimension].segments
    events = [
        (deaths, hazard.consequences[dimension][segment])
        for name, hazard in result.hazards.items()
        for segment in result.study.hazards[name].consequences.get(dimension, ())
        if segment in segments and (deaths := segments[segment].fatalities)
    ]
    steps = tuple(sorted({deaths for deaths, _ in events}))
    designed = tuple(total([each.as_designed for deaths, each in events if deaths >= n]) for n in steps)
    at_target = tuple(total([each.at_target for deaths, each in events if deaths >= n]) for n in steps)
    return FNCurve(f"{dimension}, all hazards", steps, designed, at_target, (None,) * len(steps))
