"""A result as a terminal summary. What fails comes first, and a large study is cut short."""

from collections import Counter
from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import CriterionResult, Finding, HazardResult, Result
from silforge.methods import printing, sil
from silforge.methods.printing import figure, listed, risk
from silforge.report.terminal.functions import function_lines, function_verdict
from silforge.report.terminal.verification import hardware_lines
from silforge.report.wording.text import Line, counted, requirement, table, tone_of, verdict, worst_first

MOST_FUNCTIONS = 12
MOST_HAZARDS = 6
MOST_CAUSES = 30
MOST_ROWS = 20
MOST_OF_A_CODE = 3


def summary(result: Result, everything: bool = False) -> Iterator[Line]:
    """The answer, the reasons, and the findings."""
    yield Line(result.study.title or result.study.origin.name or "Study", "heading")
    yield from headline(result)
    yield from _functions(result, everything)
    yield from hardware_lines(result, everything)
    yield from _hazards(result, everything)
    yield from _findings(result.findings, everything)


def check_summary(result: Result) -> Iterator[Line]:
    """Only what makes `silforge check` fail."""
    yield Line("Passed." if result.passed else "Failed.", tone_of(result.passed))
    yield from headline(result)
    if failing := [criterion for criterion in result.criteria if not criterion.met]:
        yield Line("")
        yield from _criteria_table(result, failing, MOST_ROWS)
    if missed := [name for name, function in result.functions.items() if not function_verdict(function)]:
        yield from _function_list(result, missed, False)
    reasons = ("missing-figure", "no-consequences")
    yield from _findings([finding for finding in result.findings if finding.code in reasons], False)


def _tally(verdicts: Sequence[bool | None], singular: str, plural: str = "") -> str:
    counts = Counter(verdicts)
    parts = [f"{counts[met]:,} {verdict(met)}" for met in (False, None, True) if counts[met]]
    return f"{counted(len(verdicts), singular, plural)}: {', '.join(parts)}."


def headline(result: Result) -> Iterator[Line]:
    """The verdicts on the risk and on the targets."""
    if result.hazards:
        words = {True: "is tolerable", False: "is not tolerable", None: "is not determined: a figure is missing"}
        criteria = [criterion.met for criterion in result.criteria]
        tally = f" {_tally(criteria, 'criterion', 'criteria')}" if criteria else ""
        yield Line(f"As designed, the risk {words[result.tolerable]}.{tally}", tone_of(result.tolerable))
    goals = [function_verdict(each) for each in result.functions.values() if each.target or each.screening]
    if goals:
        yield Line(_tally(goals, "target"), tone_of(min(goals, key=worst_first)))
    if not goals and not result.hazards:
        yield Line("The study has no hazard and no target, so there is nothing to judge.", "open")


def _cut(left: int, noun: str, plural: str = "") -> Iterator[Line]:
    if left > 0:
        yield Line(
            f"  ... and {counted(left, f'more {noun}', plural and f'more {plural}')}; run with --all to see all."
        )


def _functions(result: Result, everything: bool) -> Iterator[Line]:
    with_goal = [name for name, each in result.functions.items() if each.target or each.screening]
    yield from _function_list(result, with_goal, everything)
    for joint in result.joint[: None if everything else MOST_OF_A_CODE]:
        how = "by raising their targets alike" if joint.method == "alike" else "for least cost"
        yield Line(f"{listed(joint.functions)} are solved together, {how}. Their targets hold all at once.")
    yield from _cut(0 if everything else len(result.joint) - MOST_OF_A_CODE, "such set")
    others = [(name, each.achieved) for name, each in result.functions.items() if not (each.target or each.screening)]
    rows = [["Other functions", "PFD", "RRF", ""]]
    for name, achieved in others[: None if everything else MOST_ROWS]:
        title = result.study.functions[name].name or ""
        rows.append([name, figure(achieved.pfd), printing.achieved_rrf(achieved.rrf), title])
    if others:
        yield Line("")
        yield from _table(rows)
        yield from _cut(len(others) + 1 - len(rows), "function")


def _function_list(result: Result, names: Sequence[str], everything: bool) -> Iterator[Line]:
    def urgency(name: str) -> tuple[int, float]:
        target = result.functions[name].target
        return worst_first(function_verdict(result.functions[name])), (target.pfd or 0.0) if target else 1.0

    ordered = sorted(names, key=urgency)
    if everything or len(names) <= MOST_FUNCTIONS:
        for name in ordered:
            yield Line("")
            yield from function_lines(result, name)
        return
    rows = [["Function", "needs", "PFD now", "", "set by"]]
    for name in ordered[:MOST_ROWS]:
        function = result.functions[name]
        target = function.target
        needs = requirement(target.status, target.pfd, target.sil) if target else ""
        needs = function.screening.label if function.screening else needs
        now = risk(function.achieved.pfd, target.function_pfd if target else None)
        rows.append([name, needs, now, verdict(function_verdict(function)), (target and target.limited_by) or ""])
    yield Line("")
    yield from _table(rows)
    yield from _cut(len(names) - MOST_ROWS, "function")


def _table(rows: Sequence[Sequence[str]]) -> Iterator[Line]:
    for number, text in enumerate(table(rows)):
        yield Line(text, "bad" if "not met" in rows[number] else "")


def _hazards(result: Result, everything: bool) -> Iterator[Line]:
    if everything or len(result.hazards) <= MOST_HAZARDS:
        for name, hazard in sorted(result.hazards.items(), key=lambda item: worst_first(item[1].met)):
            yield Line("")
            yield from _hazard(result, name, hazard, everything)
        rest = [criterion for criterion in result.criteria if not _in_segment_table(result, criterion)]
    else:
        rest = list(result.criteria)
    if rest:
        yield Line("")
        yield from _criteria_table(result, rest, len(rest) if everything else MOST_ROWS)


def _in_segment_table(result: Result, criterion: CriterionResult) -> bool:
    dimension = result.study.criteria[criterion.dimension]
    return criterion.hazard is not None and criterion.cause is None and criterion.name in dimension.segment_names


def _criteria_table(result: Result, criteria: Sequence[CriterionResult], most: int) -> Iterator[Line]:
    def urgency(criterion: CriterionResult) -> tuple[int, float]:
        return worst_first(criterion.met), -(criterion.as_designed or 0) / (criterion.tolerable or 1e-300)

    rows = [["Criterion", "", "tolerable", "as designed", "at target", ""]]
    for each in sorted(criteria, key=urgency)[:most]:
        dimension = each.dimension if len(result.study.criteria) > 1 else ""
        at_target = risk(each.at_target, each.tolerable) if result.structure.allocated else ""
        limit = figure(each.tolerable) + each.unit
        rows.append(
            [each.label, dimension, limit, risk(each.as_designed, each.tolerable), at_target, verdict(each.met)]
        )
    yield from _table(rows)
    yield from _cut(len(criteria) - most, "criterion", "criteria")


def differs(exact: float | None, classical: float | None) -> bool:
    """Whether the exact figure and classical LOPA's are both known, and not the same."""
    return exact is not None and classical is not None and not sil.on_edge(exact, classical)


def _hazard(result: Result, name: str, hazard: HazardResult, everything: bool) -> Iterator[Line]:
    title = "  ".join(filter(None, [name, result.study.hazards[name].name]))
    yield Line(f"{title}   {figure(hazard.frequency)}/yr" if hazard.frequency is not None else title, "heading")
    moving = bool(result.structure.allocated)
    yield from _causes(hazard, moving, len(hazard.causes) if everything else MOST_CAUSES)
    attacked = any(cause.attack for cause in hazard.causes.values())
    for dimension, segments in hazard.consequences.items():
        scope = result.study.criteria[dimension]
        own_limits = scope.applies_to == "hazard" and scope.rule == "each-segment"
        rows = [[f"{dimension}, per year", "tolerable", "as designed", "of it attacks", "classical", "at target", ""]]
        dependent = any(differs(each.as_designed, each.classical) for each in segments.values())
        for segment, each in segments.items():
            if segment in result.study.hazards[name].consequences[dimension]:
                limit = each.tolerable
                rows.append(
                    [
                        segment,
                        figure(limit) if own_limits and limit is not None else "",
                        risk(each.as_designed, limit),
                        figure(each.attack) if attacked else "",
                        figure(each.classical) if dependent else "",
                        risk(each.at_target, limit) if moving else "",
                        verdict(sil.judge(each.as_designed, limit)) if own_limits and limit is not None else "",
                    ]
                )
        yield from _table(rows)


def _causes(hazard: HazardResult, moving: bool, most: int) -> Iterator[Line]:
    if not hazard.causes:
        return
    leading = sorted(hazard.causes, key=lambda name: -(hazard.causes[name].mitigated or 0))[:most]
    causes = {name: cause for name, cause in hazard.causes.items() if name in leading}
    rows = [["cause, per year", "frequency", "without function", "as designed", "at target", ""]]
    for name, cause in causes.items():
        without = figure(cause.intermediate) if cause.without_function else ""
        at_target = figure(cause.at_target) if moving else ""
        kind = "attack" if cause.attack else ""
        rows.append([name, figure(cause.frequency), without, figure(cause.mitigated), at_target, kind])
    yield from _table(rows)
    yield from _cut(len(hazard.causes) - most, "cause")
    for name, cause in causes.items():
        through = f"through {listed(cause.shared)}"
        if differs(cause.mitigated, cause.classical):
            exact, classical = figure(cause.mitigated), figure(cause.classical)
            yield Line(f"  {name}: exact {exact}, classical LOPA {classical}, {through}.")
        elif differs(cause.at_target, cause.classical_at_target):
            exact, classical = figure(cause.at_target), figure(cause.classical_at_target)
            yield Line(f"  {name} at target: exact {exact}, classical LOPA {classical}, {through}.")
        elif cause.shared:
            yield Line(f"  {name}: its layers or its mitigation depend on each other {through}.")


def _findings(findings: Sequence[Finding], everything: bool) -> Iterator[Line]:
    if findings:
        yield from (Line(""), Line("Findings", "heading"))
    by_code: dict[tuple[str, bool], list[Finding]] = {}
    for finding in findings:
        by_code.setdefault((finding.code, finding.waived is None), []).append(finding)
    for (code, _), alike in by_code.items():
        for finding in alike[: None if everything else MOST_OF_A_CODE]:
            severity = "waived" if finding.waived else finding.severity
            yield Line(f"  {severity} {code}, {finding.place}", "bad" if severity == "error" else "")
            yield Line(f"      {finding.message}")
            yield Line(f"      Justification: {finding.waived}" if finding.waived else f"      {finding.remedy}")
        yield from _cut(0 if everything else len(alike) - MOST_OF_A_CODE, f"{code} finding")
