"""Findings as a reader meets them: those with one root cause as one, and a count of those that stand."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from silforge.analysis.results.study import Finding
from silforge.methods.printing import listed
from silforge.report.wording.words import counted


@dataclass(frozen=True)
class FindingGroup:
    """Findings of one code that have one root cause, or say the same of several items."""

    members: tuple[Finding, ...]

    @property
    def first(self) -> Finding:
        """The one whose code, severity, remedy and waiver stand for all."""
        return self.members[0]

    @property
    def items(self) -> list[str]:
        """The ids of what it bears on."""
        return list(dict.fromkeys(str(each.path[1]) if len(each.path) > 1 else each.where for each in self.members))

    def message(self, most: int | None = None) -> str:
        """What is wrong and where, with at most so many items named."""
        if len(self.members) == 1:
            return self.first.message
        items = self.items
        return f"{self.first.root_cause or self.first.message} It bears on {listed(items, most or len(items))}."


def grouped(findings: Iterable[Finding]) -> list[FindingGroup]:
    """In the order of each group's first finding. One that is waived never joins one that stands."""
    groups: dict[object, list[Finding]] = {}
    for each in findings:
        key = each.code, each.severity, each.waived, each.remedy, each.root_cause or each.message
        groups.setdefault(key, []).append(each)
    return [FindingGroup(tuple(members)) for members in groups.values()]


def standing(findings: Iterable[Finding]) -> list[Finding]:
    """The errors and warnings that are not waived."""
    return [each for each in findings if each.severity != "note" and not each.waived]


def standing_count(findings: Sequence[Finding]) -> str:
    """A sentence that counts the errors and warnings."""
    counts = Counter(each.severity for each in standing(findings))
    words = listed([counted(counts[severity], severity) for severity in ("error", "warning") if counts[severity]])
    waived = sum(each.severity != "note" and bool(each.waived) for each in findings)
    sentence = f"{words} to review, below." if words else "No error or warning stands."
    return f"{sentence} {waived:,} {'is' if waived == 1 else 'are'} waived." if waived else sentence
