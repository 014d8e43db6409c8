"""Findings on figures that the plant's own record refutes."""

from collections.abc import Iterator

from silforge.analysis.findings.rules import Obstructed, Raised, Rules, sentence
from silforge.analysis.results.records import FieldRecord
from silforge.analysis.results.study import Result
from silforge.methods.printing import figure, listed

RULES = Rules()

_VERDICTS = {
    True: "all that it bears on is still met",
    False: "what it bears on is not met either",
    None: "what it bears on is not determined either",
}


def _evidence(record: FieldRecord) -> str:
    events = record.kind if record.observed > 1 else record.kind.removesuffix("s")
    return (
        f"the record of {record.label} has {record.observed:,} {events} where {figure(record.used)}{record.unit} "
        f"expects {figure(record.expected)}, and the chance of so many is {figure(record.chance, 2)}; "
        f"at the observed {figure(record.estimate)}{record.unit}"
    )


def _remedy(record: FieldRecord) -> str:
    if record.kind == "demands":
        return "Find which cause or earlier layer is worse than the study has it, and correct its figure."
    return "Raise the rate, or remove the cause of the failures and start a new record."


def _verdict_stands(result: Result) -> Iterator[Raised]:
    for each in result.records:
        if (observed := each.at_observed) and not observed.lost:
            yield Raised(each.path, sentence(f"{_evidence(each)}, {_VERDICTS[observed.met]}"), _remedy(each))


@RULES.obstacle("record-refutes-figure", otherwise=_verdict_stands)
def record_refutes_figure(result: Result) -> Iterator[Obstructed]:
    """A device has had more failures, or a function more demands, than its figure allows at 95% confidence. The study
    is worked out again at the observed rate. Any verdict that fails at that rate is not determined. If none fails, this
    is only a warning.
    """
    for each in result.records:
        if (observed := each.at_observed) and observed.lost:
            reason = f"{_evidence(each)}, {listed(observed.lost, 3)} would no longer be met"
            yield Obstructed(each.path, reason, _remedy(each), None, observed.functions, observed.hazards)
