"""What `silforge run` and `silforge check` print."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import Finding, Result
from silforge.report.wording.headline import headline
from silforge.report.wording.phrases import Passage, Phrase, phrase
from silforge.report.wording.reasons import function_verdict
from silforge.report.wording.register import functions_by_urgency
from silforge.report.wording.summary import criteria_passage, function_passages, summary_passages
from silforge.report.wording.text import Line, heading, lines_of
from silforge.report.wording.words import left_out, tone_of

MOST_OF_A_CODE = 3


def summary(result: Result, everything: bool = False) -> Iterator[Line]:
    """The answer, the reasons, and the findings."""
    return lines_of([*summary_passages(result, everything), _findings(result.findings, everything)])


def check_summary(result: Result) -> Iterator[Line]:
    """Only what makes `silforge check` fail."""
    outcome = phrase("Passed." if result.passed else "Failed.", tone=tone_of(result.passed))
    missed = [name for name in functions_by_urgency(result) if not function_verdict(result.functions[name])]
    gaps = [finding for finding in result.findings if finding.code in ("missing-figure", "no-consequences")]
    return lines_of(
        [
            Passage(outcome, headline(result), indent=0),
            criteria_passage(result, [criterion for criterion in result.criteria if not criterion.met]),
            *function_passages(result, missed),
            _findings(gaps, False),
        ]
    )


def _findings(findings: Sequence[Finding], everything: bool) -> Passage:
    by_code: dict[tuple[str, bool], list[Finding]] = {}
    for finding in findings:
        by_code.setdefault((finding.code, finding.waived is None), []).append(finding)
    entries: list[Passage | Phrase] = []
    for (code, _), alike in by_code.items():
        shown = alike[: None if everything else MOST_OF_A_CODE]
        entries += [*map(_finding, shown), *left_out(len(alike) - len(shown), f"{code} finding")]
    return Passage(heading("Findings") if findings else None, entries)


def _finding(finding: Finding) -> Passage:
    severity = "waived" if finding.waived else finding.severity
    title = phrase(f"{severity} {finding.code}, {finding.place}", tone="bad" if severity == "error" else "")
    answer = f"Justification: {finding.waived}" if finding.waived else finding.remedy
    return Passage(title, [phrase(finding.message), phrase(answer)], indent=4)
