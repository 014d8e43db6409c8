"""What `silforge run` and `silforge check` print."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import Finding, Result
from silforge.report.wording.findings import FindingGroup, grouped, standing, standing_count
from silforge.report.wording.headline import headline
from silforge.report.wording.phrases import Passage, Phrase, phrase
from silforge.report.wording.reasons import function_verdict
from silforge.report.wording.register import functions_by_urgency
from silforge.report.wording.summary import criteria_passage, function_passages, summary_passages
from silforge.report.wording.text import Line, heading, lines_of
from silforge.report.wording.words import left_out, tone_of

MOST_OF_A_CODE = 3
MOST_ITEMS = 12


def summary(result: Result, everything: bool = False) -> Iterator[Line]:
    """The answer, the reasons, and the findings."""
    return lines_of([*summary_passages(result, everything), _findings(result.findings, everything)])


def check_summary(result: Result) -> Iterator[Line]:
    """What makes `silforge check` fail, and every error and warning that is not waived."""
    word = "Passed." if result.passed else "Failed."
    outcome = phrase(f"{word} {standing_count(result.findings)}", tone=tone_of(result.passed))
    missed = [name for name in functions_by_urgency(result) if not function_verdict(result.functions[name])]
    return lines_of(
        [
            Passage(outcome, headline(result), indent=0),
            criteria_passage(result, [criterion for criterion in result.criteria if not criterion.met]),
            *function_passages(result, missed),
            _findings(standing(result.findings), everything=True),
        ]
    )


def _findings(findings: Sequence[Finding], everything: bool) -> Passage:
    """Those that have one remedy stand under one heading, with a line for each root cause."""
    alike: dict[object, list[FindingGroup]] = {}
    for group in grouped(findings):
        alike.setdefault((group.first.code, group.first.severity, bool(group.first.waived)), []).append(group)
    entries: list[Passage | Phrase] = []
    for groups in alike.values():
        shown = groups[: None if everything else MOST_OF_A_CODE]
        by_answer: dict[str, list[FindingGroup]] = {}
        for group in shown:
            by_answer.setdefault(_answer(group.first), []).append(group)
        entries += [_entry(each, answer, None if everything else MOST_ITEMS) for answer, each in by_answer.items()]
        entries += left_out(
            sum(len(group.members) for group in groups[len(shown) :]), f"{groups[0].first.code} finding"
        )
    return Passage(heading("Findings") if findings else None, entries)


def _answer(finding: Finding) -> str:
    return f"Justification: {finding.waived}" if finding.waived else finding.remedy


def _entry(groups: Sequence[FindingGroup], answer: str, most: int | None) -> Passage:
    first, count = groups[0].first, sum(len(group.members) for group in groups)
    severity = "waived" if first.waived else first.severity
    where = first.place if count == 1 else f"{count:,} times"
    title = phrase(f"{severity} {first.code}, {where}", tone="bad" if severity == "error" else "")
    lines = [f"{group.first.place}: " * (count > 1) + group.message(most) for group in groups]
    return Passage(title, [*map(phrase, lines), phrase(answer)], indent=4)
