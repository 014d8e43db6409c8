"""What all chapters share: the result, what gets a picture, and the words for a study's items."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Any

from silforge.analysis.exhibits.charts import criteria_by_hazard
from silforge.analysis.results.study import CriterionResult, Finding, Result
from silforge.methods.printing import figure, risk
from silforge.report.document.blocks import ReportTable, TableCell, judged, table
from silforge.report.wording.register import functions_by_urgency
from silforge.report.wording.words import counted
from silforge.study.fields import Item
from silforge.study.inputs import uncertain_inputs
from silforge.study.uses import mitigation_names

MOST_PICTURED = 30
"""Of hazards, of functions and of hardware. Each of the rest keeps all its tables."""
MOST_HAZARDS_RERUN = 200
"""A larger study goes without the analyses that work it out many times over."""


class Context:
    """One report in the making."""

    def __init__(self, result: Result) -> None:
        self.result, self.study, self.structure = result, result.study, result.structure
        self.left_out: list[str] = []
        """What the report omits for its size, in sentences."""
        self.criteria = criteria_by_hazard(result)
        self.uncertain = bool(uncertain_inputs(self.study))
        self.moving = bool(result.structure.allocated)

    @cached_property
    def functions_by_urgency(self) -> list[str]:
        """Missed first, and the most demanding first among equals; those with nothing to meet come last."""
        return functions_by_urgency(self.result)

    @cached_property
    def tangled(self) -> bool:
        """Whether targets are solved together over outcome rules, which makes each new allocation slow."""
        functions = (name for joint in self.result.joint for name in joint.functions)
        hazards = {hazard for name in functions for hazard in self.result.functions[name].hazards}
        return any(mitigation_names(self.study.hazards[hazard]) for hazard in hazards)

    def pictured(self, names: Sequence[str], what: str, noun: str) -> set[str]:
        """The first of some names, which get pictures. The report says so if there are more."""
        if len(names) > MOST_PICTURED:
            rest = counted(len(names) - MOST_PICTURED, noun)
            self.left_out.append(f"{what} of {rest}. The {MOST_PICTURED} that most need attention have them.")
        return set(names[:MOST_PICTURED])

    def local(self, text: str) -> str:
        """A place or a note without the study's folder, so that the report does not depend on where it was made."""
        name = self.study.origin.name
        return text.removeprefix(name.removesuffix(PurePath(name).name))

    def given(self, *path: str, without: Iterable[str] = ()) -> str:
        """An entry as the study file has it, without its name, source and notes."""
        value: Any = self.study.origin.data
        for key in path:
            value = value.get(key) if isinstance(value, Mapping) else None
        if isinstance(value, Mapping):
            skipped = {*Item.model_fields, *without}
            return "; ".join(f"{key}: {_flow(each)}" for key, each in value.items() if key not in skipped)
        return "" if value is None else _flow(value)

    def part(self, name: str) -> TableCell:
        """A subsystem or a function with its title. A function links to its sheet."""
        link = ("function", name) if name in self.study.functions else ()
        return TableCell(name, self.study.part(name).name or "", link=link)

    def source(self, item: Item) -> TableCell:
        """For an item that must have a source: where it and the study have none, the report says so."""
        if item.source or self.study.source:
            return source_of(item)
        return TableCell("not given", joined(*source_of(item)[:2]))

    def pfd(self, name: str) -> float | None:
        """The PFD of a subsystem or a function, as designed."""
        return (self.result.subsystems.get(name) or self.result.functions[name].achieved).pfd

    def criteria_table(self, caption: str, criteria: Iterable[CriterionResult]) -> ReportTable | None:
        """Criteria with their limits and verdicts."""
        rows = [
            (
                TableCell(each.label, link=("hazard", each.hazard) if each.hazard else ()),
                each.dimension if len(self.study.criteria) > 1 else "",
                figure(each.tolerable) + each.unit,
                risk(each.as_designed, each.tolerable),
                risk(each.at_target, each.tolerable) if self.moving else "",
                risk(each.floor, each.tolerable) if self.moving else "",
                judged(each.met),
            )
            for each in criteria
        ]
        heads = ("Criterion", "Dimension", "Tolerable", "As designed", "At targets", "Floor", "Verdict")
        return table(caption, heads, rows, "criteria")

    def findings_table(self, caption: str, findings: Iterable[Finding]) -> ReportTable | None:
        """Findings with their remedies or, where they are waived, their justifications."""
        rows = [
            (
                TableCell("waived" if each.waived else each.severity, tone="bad" if _is_error(each) else ""),
                TableCell(each.code, self.local(each.place)),
                TableCell(each.message, f"Justification: {each.waived}" if each.waived else each.remedy),
            )
            for each in findings
        ]
        return table(caption, ("Severity", "Code and place", "Finding and remedy"), rows, "findings")


def _is_error(finding: Finding) -> bool:
    return finding.severity == "error" and not finding.waived


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_flow, value))}]"
    return "?" if value is None else str(value)


def joined(*parts: str | None, by: str = "; ") -> str:
    """The parts that are there."""
    return by.join(filter(None, parts))


def titled(name: str, item: Item) -> str:
    """An id with the item's name, for a heading."""
    return joined(name, item.name if item.name != name else None, by=": ")


def source_of(item: Item) -> TableCell:
    """Where an item's figures come from, with its notes."""
    source = joined(item.source, item.reference and f"ref. {item.reference}")
    return TableCell(source, item.notes or "") if source else TableCell(item.notes or "")
