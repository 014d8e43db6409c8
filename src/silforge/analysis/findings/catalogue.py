"""Every rule applied to a result, and the study's waivers applied to the findings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from silforge.analysis.findings import actions as action_findings
from silforge.analysis.findings import allocation as allocation_findings
from silforge.analysis.findings import claims as claim_findings
from silforge.analysis.findings import costs as least_cost_findings
from silforge.analysis.findings import hardware as hardware_findings
from silforge.analysis.findings import lopa as lopa_findings
from silforge.analysis.findings import outcomes as outcome_findings
from silforge.analysis.findings import records as record_findings
from silforge.analysis.findings import redundancy as redundancy_findings
from silforge.analysis.findings import response as response_findings
from silforge.analysis.findings import screening as screening_findings
from silforge.analysis.findings import typical as typical_findings
from silforge.analysis.findings import uncertainty as uncertainty_findings
from silforge.analysis.findings import verification as verification_findings
from silforge.analysis.findings.rules import FindingRule, Raised, sentence
from silforge.analysis.results.study import Finding, Result
from silforge.study.errors import Problem, dotted, quoted, suggestion
from silforge.study.sections.model import Study, Waiver

_ORDER = {"error": 0, "warning": 1, "note": 2}


def _unused_waivers(result: Result) -> Iterator[Raised]:
    """A waiver matches no finding. The study may have changed since it was written."""
    for index, waiver in enumerate(result.study.waivers):
        if not any(_covers(waiver, finding) for finding in result.findings):
            message = f"The waiver of {waiver.code} matches no finding."
            yield Raised(("waivers", index), message, "Remove it, or correct its where.")


_UNUSED_WAIVER = FindingRule("unused-waiver", "note", _unused_waivers)
_MODULES = (
    action_findings,
    allocation_findings,
    outcome_findings,
    claim_findings,
    least_cost_findings,
    lopa_findings,
    typical_findings,
    record_findings,
    hardware_findings,
    redundancy_findings,
    verification_findings,
    response_findings,
    screening_findings,
    uncertainty_findings,
)
RULES: tuple[FindingRule, ...] = (*(rule for module in _MODULES for rule in module.RULES), _UNUSED_WAIVER)


RETIRED = (
    "block-hides-sharing",
    "formula-optimistic",
    "pfd-taken-as-constant",
    "pfh-lowered-by-downtime",
    "rate-form-low",
    "tests-drift-apart",
)
"""Codes that warned of figures which are now worked out on the safe side. A study may still waive them."""


def check_waiver_codes(study: Study) -> Iterator[Problem]:
    """A waiver names the code of a rule."""
    codes = [rule.code for rule in RULES]
    for index, waiver in enumerate(study.waivers):
        if waiver.code not in codes and waiver.code not in RETIRED:
            message = f"{quoted(waiver.code)} is not the code of a finding. {suggestion(waiver.code, codes)}"
            yield Problem(("waivers", index, "code"), message)


def findings_of(result: Result, known: Mapping[str, Sequence[Raised]] | None = None) -> tuple[Finding, ...]:
    """The findings, worst first, with those that are waived at the end. `known` says what some rules would raise."""
    rules = (rule for rule in RULES if rule is not _UNUSED_WAIVER)
    findings = [finding for rule in rules for finding in _apply(rule, result, (known or {}).get(rule.code))]
    findings += _apply(_UNUSED_WAIVER, replace(result, findings=tuple(findings)))
    return tuple(sorted(findings, key=lambda finding: (finding.waived is not None, _ORDER[finding.severity])))


def _apply(rule: FindingRule, result: Result, raised: Sequence[Raised] | None = None) -> Iterator[Finding]:
    waivers, document = [waiver for waiver in result.study.waivers if waiver.code == rule.code], result.study.origin
    for each in (each for each in result.obstacles if each.code == rule.code):
        place = document.place(each.path)
        yield Finding(rule.code, "error", sentence(each.reason), each.where, each.remedy, place, path=each.path)
    severity = "warning" if rule.obstruction else rule.severity
    for path, message, remedy, root_cause in rule.check(result) if raised is None else raised:
        place = document.place(path)
        finding = Finding(rule.code, severity, message, dotted(path), remedy, place, path=path, root_cause=root_cause)
        reasons = [waiver.justification for waiver in waivers if _covers(waiver, finding)]
        yield replace(finding, waived=" ".join(reasons)) if reasons else finding


def _covers(waiver: Waiver, finding: Finding) -> bool:
    """A waiver's `where` is the finding's, or an item that holds it."""
    holders = (dotted(finding.path[:length]) for length in range(len(finding.path) + 1))
    return waiver.code == finding.code and (waiver.where or "") in holders
