"""What all chapters share: the result, what gets a picture, and the words for a study's items."""

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import PurePath
from typing import Any

from silforge.analysis.decisions.appraisal import appraise
from silforge.analysis.exhibits.charts import criteria_by_hazard
from silforge.analysis.results.decisions import Appraisal
from silforge.analysis.results.study import CriterionResult, Finding, Result
from silforge.methods.printing import figure, risk
from silforge.report.document.blocks import ReportTable, TableCell, judged, table
from silforge.report.wording.findings import grouped
from silforge.report.wording.register import functions_by_urgency
from silforge.report.wording.words import counted
from silforge.study.fields import Item
from silforge.study.inputs import uncertain_inputs
from silforge.study.uses import hazard_names, mitigation_names

MOST_PICTURED = 30
"""Of hazards, of functions and of hardware. Each of the rest keeps all its tables."""
MOST_OPTIONS = 30
MOST_HAZARDS_RERUN = 200
"""A larger study goes without the Monte Carlo run, which works out all of it many times over."""


class Context:
    """One report in the making."""

    def __init__(self, result: Result, only: Sequence[str] = ()) -> None:
        self.result, self.study, self.structure = result, result.study, result.structure
        self.is_extract = bool(only)
        """Whether the report keeps to what bears on some functions."""
        inside = self.structure.reach(only or result.functions)
        self.functions = {name: each for name, each in result.functions.items() if name in inside}
        guarded = {hazard for name in only for hazard in result.functions[name].hazards}
        self.hazards = {name: each for name, each in result.hazards.items() if not only or name in guarded}
        layers = [part for hazard in guarded for part in hazard_names(self.study.hazards[hazard])]
        used = self.structure.reach([*only, *layers])
        self.subsystems = [
            n for n, each in self.study.subsystems.items() if not each.implied and (not only or n in used)
        ]
        self.parts = {*self.subsystems, *(used if only else result.functions)}
        """The subsystems and functions whose inputs are shown."""
        self.left_out: list[str] = []
        """What the report omits for its size, in sentences."""
        self.criteria = criteria_by_hazard(result)
        self.uncertain = bool(uncertain_inputs(self.study))
        self.by_formula_too = any(
            each.formula is not None and figure(each.formula) != figure(each.as_designed) for each in result.criteria
        )
        """Whether the plain formulas give some criterion another figure than the one that is judged."""
        self.moving = bool(result.structure.allocated)

    @cached_property
    def functions_by_urgency(self) -> list[str]:
        """Missed first, and the most demanding first among equals; those with nothing to meet come last."""
        return [name for name in functions_by_urgency(self.result) if name in self.functions]

    @cached_property
    def findings(self) -> list[Finding]:
        """All but those on a subsystem, function or hazard that an extract leaves out."""
        shown = {"subsystems": self.parts, "functions": self.parts, "hazards": set(self.hazards)}
        return [
            each
            for each in self.result.findings
            if not self.is_extract or len(each.path) < 2 or each.path[1] in shown.get(str(each.path[0]), each.path)
        ]

    @cached_property
    def appraisal(self) -> Appraisal | None:
        """That of the study's options, if it has any and not too many."""
        return appraise(self.result) if 0 < len(self.study.options) <= MOST_OPTIONS else None

    def is_tangled(self, names: Container[str]) -> bool:
        """Whether any of some functions is solved with others over outcome rules, which makes a new allocation slow."""
        joints = (each.functions for each in self.result.joint if any(name in names for name in each.functions))
        functions = (name for joint in joints for name in joint)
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
        """An entry with its values as the study spells them, and without its name, source and notes."""
        value: Any = self.study.origin.data
        for key in path:
            value = value.get(key) if isinstance(value, Mapping) else None
        if isinstance(value, Mapping):
            skipped = {*Item.model_fields, *without}
            return "; ".join(f"{_in_words(key)} {_flow(each)}" for key, each in value.items() if key not in skipped)
        return "" if value is None else _flow(value)

    def part(self, name: str) -> TableCell:
        """A subsystem or a function by its name, over its id. A function links to its sheet."""
        return named(name, self.study.part(name), ("function", name) if name in self.study.functions else ())

    def called(self, name: str, item: Item | None = None) -> str:
        """A subsystem, a function or another item in a sentence."""
        return titled(name, item or self.study.part(name))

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
                risk(each.as_built, each.tolerable) if self.structure.planned else "",
                figure(each.formula) if self.by_formula_too else "",
                risk(each.at_target, each.tolerable) if self.moving else "",
                risk(each.floor, each.tolerable) if self.moving else "",
                judged(each.met),
            )
            for each in criteria
        ]
        heads = ("Criterion", "Dimension", "Tolerable", "As designed", "As built", "By formula", "At targets", "Floor")
        return table(caption, (*heads, "Verdict"), rows, "criteria")

    def findings_table(self, caption: str, findings: Iterable[Finding]) -> ReportTable | None:
        """Findings with their remedies or, where they are waived, their justifications."""
        rows = [
            (
                TableCell("waived" if each.waived else each.severity, tone="bad" if _is_error(each) else ""),
                TableCell(each.code, self.local(each.place)),
                TableCell(group.message(), f"Justification: {each.waived}" if each.waived else each.remedy),
            )
            for group in grouped(findings)
            for each in [group.first]
        ]
        return table(caption, ("Severity", "Code and place", "Finding and remedy"), rows, "findings")


def _is_error(finding: Finding) -> bool:
    return finding.severity == "error" and not finding.waived


def _in_words(key: str) -> str:
    """A key of the study format."""
    return {"pfd": "PFD", "pfh": "PFH", "sil": "SIL"}.get(key, key.replace("_", " "))


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        return "(" + ", ".join(f"{key} {_flow(each)}" for key, each in value.items()) + ")"
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_flow, value))})"
    return "?" if value is None else str(value)


def joined(*parts: str | None, by: str = "; ") -> str:
    """The parts that are there."""
    return by.join(filter(None, parts))


def titled(name: str, item: Item) -> str:
    """An item's name and then its id, for a heading or a sentence."""
    return f"{item.name} ({name})" if item.name and item.name != name else name


def named(name: str, item: Item, link: tuple[str, ...] = ()) -> TableCell:
    """An item's name over its id."""
    return TableCell(item.name or name, name if item.name and item.name != name else "", link=link)


def source_of(item: Item) -> TableCell:
    """Where an item's figures come from, with its notes."""
    source = joined(item.source, item.reference and f"ref. {item.reference}")
    return TableCell(source, item.notes or "") if source else TableCell(item.notes or "")
