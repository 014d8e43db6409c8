"""A whole result in brief. What fails comes first, and a large study is cut short."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import CriterionResult, HazardResult, Result
from silforge.methods import printing, sil
from silforge.methods.printing import figure, listed, risk
from silforge.report.wording.criteria import by_urgency, differs
from silforge.report.wording.headline import headline, study_title
from silforge.report.wording.phrases import Passage, Phrase, Tabulation, Words, phrase, series
from silforge.report.wording.register import functions_by_urgency, has_goal, register_entry
from silforge.report.wording.targets import account, needs, solved_together
from silforge.report.wording.text import heading
from silforge.report.wording.verification import other_hardware
from silforge.report.wording.words import left_out, toned_verdict, worst_first

MOST_FUNCTIONS = 12
MOST_HAZARDS = 6
MOST_CAUSES = 30
MOST_ROWS = 20
MOST_JOINT = 3


def summary_passages(result: Result, everything: bool = False) -> Iterator[Passage]:
    """The answer and the reasons for it, without the findings."""
    yield Passage(heading(study_title(result)), headline(result), indent=0)
    judged = [name for name in functions_by_urgency(result) if has_goal(result.functions[name])]
    yield from function_passages(result, judged, everything)
    joint = result.joint[: None if everything else MOST_JOINT]
    yield Passage(None, [*map(solved_together, joint), *left_out(len(result.joint) - len(joint), "such set")], 0)
    yield _other_functions(result, everything)
    yield other_hardware(result, everything)
    rest: Sequence[CriterionResult] = result.criteria
    if everything or len(result.hazards) <= MOST_HAZARDS:
        for name in sorted(result.hazards, key=lambda name: worst_first(result.hazards[name].met)):
            yield _hazard(result, name, everything)
        rest = [criterion for criterion in rest if not _in_segment_table(result, criterion)]
    yield criteria_passage(result, rest, everything)


def function_passages(result: Result, names: Sequence[str], everything: bool = False) -> Iterator[Passage]:
    """A passage for each function that has something to meet or, of many, a table."""
    if everything or len(names) <= MOST_FUNCTIONS:
        yield from (_function(result, name) for name in names)
        return
    rows: list[Sequence[Words]] = [
        (
            each.name,
            each.required.in_line if each.required else "",
            each.achieved.in_line,
            each.verdict,
            each.reasons[0].clause if each.reasons else each.set_by,
        )
        for each in (register_entry(result, name) for name in names[:MOST_ROWS])
    ]
    heads = ("Function", "required", "achieved", "verdict", "why")
    yield Passage(None, [Tabulation(heads, rows), *left_out(len(names) - MOST_ROWS, "function")])


def _function(result: Result, name: str) -> Passage:
    function, entry = result.functions[name], register_entry(result, name)
    answer = series([needs(function), f"governing level: {function.screening.label}" if function.screening else ""])
    title = heading(name, entry.title, answer, ("functions", name))
    return Passage(title, [*account(result, name), entry.levels, entry.conclusion], indent=5)


def _other_functions(result: Result, everything: bool) -> Passage:
    others = [(name, each.achieved) for name, each in result.functions.items() if not has_goal(each)]
    rows = [
        (name, figure(achieved.pfd), printing.achieved_rrf(achieved.rrf), result.study.functions[name].name or "")
        for name, achieved in others[: None if everything else MOST_ROWS]
    ]
    found = Tabulation(("Other functions", "PFD", "RRF", ""), rows)
    return Passage(None, [found, *left_out(len(others) - len(rows), "function")] if rows else [])


def _in_segment_table(result: Result, criterion: CriterionResult) -> bool:
    dimension = result.study.criteria[criterion.dimension]
    return criterion.hazard is not None and criterion.cause is None and criterion.name in dimension.segment_names


def criteria_passage(result: Result, criteria: Sequence[CriterionResult], everything: bool = False) -> Passage:
    """Some criteria against their limits, worst first."""
    rows: list[Sequence[Words]] = [
        (
            each.label,
            each.dimension if len(result.study.criteria) > 1 else "",
            figure(each.tolerable) + each.unit,
            risk(each.as_designed, each.tolerable),
            risk(each.at_target, each.tolerable) if result.structure.allocated else "",
            toned_verdict(each.met),
        )
        for each in by_urgency(criteria)[: None if everything else MOST_ROWS]
    ]
    found = Tabulation(("Criterion", "", "tolerable", "as designed", "at target", ""), rows)
    return Passage(None, [found, *left_out(len(criteria) - len(rows), "criterion", "criteria")] if rows else [])


def _hazard(result: Result, name: str, everything: bool) -> Passage:
    hazard, moving = result.hazards[name], bool(result.structure.allocated)
    frequency = "" if hazard.frequency is None else f"{figure(hazard.frequency)}/yr"
    causes = _causes(hazard, moving, len(hazard.causes) if everything else MOST_CAUSES)
    segments = (_segments(result, name, dimension) for dimension in hazard.consequences)
    return Passage(heading(name, result.study.hazards[name].name, frequency, ("hazards", name)), [*causes, *segments])


def _segments(result: Result, name: str, dimension: str) -> Tabulation:
    hazard, criteria = result.hazards[name], result.study.criteria[dimension]
    segments, reached = hazard.consequences[dimension], result.study.hazards[name].consequences[dimension]
    own_limits = criteria.applies_to == "hazard" and criteria.rule == "each-segment"
    doubted = any(name in each.hazards for each in result.obstacles)
    attacked = any(cause.attack for cause in hazard.causes.values())
    dependent = any(differs(each.as_designed, each.classical) for each in segments.values())
    rows: list[Sequence[Words]] = [
        (
            segment,
            figure(each.tolerable) if own_limits and each.tolerable is not None else "",
            risk(each.as_designed, each.tolerable),
            figure(each.attack) if attacked else "",
            figure(each.classical) if dependent else "",
            risk(each.at_target, each.tolerable) if result.structure.allocated else "",
            toned_verdict(sil.judge(each.as_designed, each.tolerable) and (None if doubted and not each.met else True))
            if own_limits and each.tolerable is not None
            else "",
        )
        for segment, each in segments.items()
        if segment in reached
    ]
    heads = (f"{dimension}, per year", "tolerable", "as designed", "of it attacks", "classical", "at target", "")
    return Tabulation(heads, rows)


def _causes(hazard: HazardResult, moving: bool, most: int) -> Iterator[Phrase | Tabulation]:
    if not hazard.causes:
        return
    leading = sorted(hazard.causes, key=lambda name: -(hazard.causes[name].mitigated or 0))[:most]
    causes = {name: cause for name, cause in hazard.causes.items() if name in leading}
    rows = []
    for name, cause in causes.items():
        without = figure(cause.intermediate) if cause.without_function else ""
        at_target = figure(cause.at_target) if moving else ""
        kind = "attack" if cause.attack else ""
        rows.append([name, figure(cause.frequency), without, figure(cause.mitigated), at_target, kind])
    yield Tabulation(("cause, per year", "frequency", "without function", "as designed", "at target", ""), rows)
    yield from left_out(len(hazard.causes) - most, "cause")
    for name, cause in causes.items():
        through = f"through {listed(cause.shared)}"
        if differs(cause.mitigated, cause.classical):
            exact, classical = figure(cause.mitigated), figure(cause.classical)
            yield phrase(f"{name}: exact {exact}, classical LOPA {classical}, {through}.")
        elif differs(cause.at_target, cause.classical_at_target):
            exact, classical = figure(cause.at_target), figure(cause.classical_at_target)
            yield phrase(f"{name} at target: exact {exact}, classical LOPA {classical}, {through}.")
        elif cause.shared:
            yield phrase(f"{name}: its layers or its mitigation depend on each other {through}.")
