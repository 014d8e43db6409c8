"""An earlier result with the result of a substudy put in, in the order that a whole analysis gives."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from silforge.analysis.allocation.demand import Calls
from silforge.analysis.findings.allocation import unproven_targets
from silforge.analysis.findings.outcomes import dead_rules_in
from silforge.analysis.model import model_of
from silforge.analysis.pipeline import concluded
from silforge.analysis.results.study import CriterionResult, FunctionResult, Result
from silforge.analysis.results.verification import Verification
from silforge.analysis.variation.substudies import KindAndId
from silforge.analysis.verification.achieved import default_lines
from silforge.study.sections.model import Study
from silforge.study.structure import Structure

Entry = TypeVar("Entry")


def calls_elsewhere(old: Result, study: Study, part: Study) -> list[Calls]:
    """The calls on functions from the hazards of a study that a part of it leaves out."""
    outside = study.hazards.keys() - part.hazards.keys()
    return [calls.made_by(outside) for calls in old.workings["calls"]]


def spliced(old: Result, part: Result, reached: Collection[KindAndId], structure: Structure) -> Result:
    """The result of a structure's study, with what was reached from `part` and the rest from `old`.

    None of the three has its obstacles counted.
    """
    study = structure.study
    subsystems, functions, groups, hazards = (
        _Splice(getattr(study, kind), {name for each, name in reached if each == kind})
        for kind in ("subsystems", "functions", "common_cause", "hazards")
    )
    places = sorted(
        (rank, hazards.places[hazard], is_new, number, hazard)
        for is_new, result in enumerate((old, part))
        for number, (rank, hazard) in enumerate(_criterion_ranks(result))
        if hazards.takes(hazard, is_new)
    )
    criteria: list[CriterionResult] = [(old, part)[is_new].criteria[number] for _, _, is_new, number, _ in places]
    joints = sorted(
        (functions.places[joint.functions[0]], is_new, number)
        for is_new, result in enumerate((old, part))
        for number, joint in enumerate(result.joint)
        if functions.takes(joint.functions[0], is_new)
    )
    criterion_at = {(is_new, number): place for place, (_, _, is_new, number, _) in enumerate(places)}
    joint_at = {(is_new, number): place for place, (_, is_new, number) in enumerate(joints)}

    def placed(name: str, function: FunctionResult) -> FunctionResult:
        is_new = name in functions.new
        if target := function.target:
            criterion = None if target.criterion is None else criterion_at[is_new, target.criterion]
            joint = None if target.joint is None else joint_at[is_new, target.joint]
            if (criterion, joint) != (target.criterion, target.joint):
                function = replace(function, target=replace(target, criterion=criterion, joint=joint))
        return replace(function, hazards=tuple(structure.hazards_of.get(name, ()))) if is_new else function

    workings: dict[str, Any] = {
        "structure": structure,
        "calls": part.workings["calls"],
        "criterion ranks": [(rank, hazard) for rank, *_, hazard in places],
        "dead rules": hazards.listed(*([(each.hazard, each) for each in dead_rules_in(r)] for r in (old, part))),
        "unproven": functions.listed(*([(name, name) for name in unproven_targets(r)] for r in (old, part))),
    }
    return concluded(
        study,
        subsystems=subsystems.of(old.subsystems, part.subsystems),
        functions={name: placed(name, each) for name, each in functions.of(old.functions, part.functions).items()},
        hazards=hazards.of(old.hazards, part.hazards),
        criteria=tuple(criteria),
        common_cause=groups.of(old.common_cause, part.common_cause),
        joint=tuple((old, part)[is_new].joint[number] for _, is_new, number in joints),
        verification=_verification(old.verification, part.verification, subsystems, functions),
        workings=workings,
    )


class _Splice:
    """One section of the new study, and those of its items whose results are new."""

    def __init__(self, names: Iterable[str], new: set[str]) -> None:
        self.places, self.new = {name: place for place, name in enumerate(names)}, new

    def takes(self, name: str, is_new: int) -> bool:
        return name in self.places and (name in self.new) == bool(is_new)

    def of(self, old: Mapping[str, Entry], new: Mapping[str, Entry]) -> dict[str, Entry]:
        return {name: source[name] for name in self.places if name in (source := new if name in self.new else old)}

    def listed(self, *old_and_new: Iterable[tuple[str, Entry]]) -> list[Entry]:
        taken = [pair for is_new, pairs in enumerate(old_and_new) for pair in pairs if self.takes(pair[0], is_new)]
        return [entry for _, entry in sorted(taken, key=lambda pair: self.places[pair[0]])]


def _verification(old: Verification, new: Verification, subsystems: _Splice, functions: _Splice) -> Verification:
    hardware = subsystems.of(old.subsystems, new.subsystems)
    return Verification(
        model=old.model,
        subsystems=hardware,
        functions=functions.of(old.functions, new.functions),
        achieved=functions.of(old.achieved, new.achieved),
        limits=functions.of(old.limits, new.limits),
        groups=subsystems.of(old.groups, new.groups),
        defaults=default_lines(hardware),
    )


def _criterion_ranks(result: Result) -> list[tuple[int, str]]:
    """What orders a result's criteria: the first of the three bowties that has each, and its first hazard there."""
    if "criterion ranks" not in result.workings:
        model, first = model_of(result), dict[object, tuple[int, str]]()
        risks = model.allocated_risk if model.allocated else model.risk, model.risk, model.risk_as_built
        for rank, risk in enumerate(risks):
            for criterion in risk.bowties.criteria if risk else ():
                first.setdefault(criterion.key, (rank, criterion.terms[0].hazard))
        result.workings["criterion ranks"] = [first[c.hazard, c.cause, c.dimension, c.name] for c in result.criteria]
    ranks: list[tuple[int, str]] = result.workings["criterion ranks"]
    return ranks
