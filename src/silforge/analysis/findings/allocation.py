"""Findings about criteria, outcome rules and targets."""

from collections.abc import Iterator
from itertools import combinations

from silforge.analysis.findings.rules import Raised, Rules
from silforge.analysis.model import model_of
from silforge.analysis.results.study import CriterionResult, Result, Target
from silforge.methods import printing, sil
from silforge.study.errors import dotted

RULES = Rules()


def _targets(result: Result) -> Iterator[tuple[str, Target]]:
    return ((name, function.target) for name, function in result.functions.items() if function.target)


def _against_limit(value: float | None, criterion: CriterionResult) -> str:
    limit = f"{printing.figure(criterion.tolerable)}{criterion.unit}"
    return f"{printing.risk(value, criterion.tolerable)}{criterion.unit} against a tolerable {limit}"


def _over(value: float | None, criterion: CriterionResult) -> bool:
    return sil.judge(value, criterion.tolerable) is False


@RULES.add("criterion-missed", "error")
def criterion_missed(result: Result) -> Iterator[Raised]:
    """A criterion is missed as designed, and improving an allocated function would not help. No target covers it, so
    something else in the design must change.
    """
    for criterion in result.criteria:
        if criterion.met is False and not criterion.functions:
            message = f"{criterion.label} is {_against_limit(criterion.as_designed, criterion)}."
            yield Raised(criterion.path, f"{message} No target answers for it.", "Add, improve or allocate a layer.")


@RULES.add("criterion-missed-at-target", "error")
def criterion_missed_at_target(result: Result) -> Iterator[Raised]:
    """A criterion fails once the functions are at their targets, or perfect, and a better function would not help.

    A better function moves events from a worse segment to a milder one, which can take the milder one over its limit.
    """
    for criterion in result.criteria:
        if criterion.met is not False and not criterion.functions:
            for value, when in ((criterion.at_target, "at their targets"), (criterion.floor, "perfect")):
                if _over(value, criterion):
                    message = f"With the allocated functions {when}, {criterion.label} is "
                    remedy = (
                        "Lower the hazard's frequency, or use the collective rule, which credits the milder outcome."
                    )
                    yield Raised(criterion.path, f"{message}{_against_limit(value, criterion)}.", remedy)
                    break


@RULES.add("target-unreachable", "error")
def target_unreachable(result: Result) -> Iterator[Raised]:
    """A criterion fails even with a perfect function."""
    for name, target in _targets(result):
        if target.floor is not None and target.criterion is not None:
            left = _against_limit(target.floor.frequency, result.criteria[target.criterion])
            blamed = list(target.floor.subsystems or target.floor.causes)[:3]
            message = f"Even a perfect {name} leaves {target.limited_by} at {left}."
            remedy = f"Improve {', '.join(blamed)}, or add an independent layer."
            root = f"Even with perfect functions, {target.limited_by} is {left}."
            yield Raised(("functions", name), message, remedy, root)


@RULES.add("beyond-sil-4", "error")
def beyond_sil_4(result: Result) -> Iterator[Raised]:
    """A target is stricter than SIL 4, which is the most that one function may claim."""
    for name, target in _targets(result):
        if target.status == "beyond-sil-4":
            message = f"The target of {name} is beyond SIL 4."
            yield Raised(("functions", name), message, "Reduce the risk by design, or add an independent layer.")


@RULES.add("rests-on-impossible-target", "warning")
def rests_on_impossible_target(result: Result) -> Iterator[Raised]:
    """A function is solved together with one whose target is unreachable or beyond SIL 4, and relies on that one."""
    for joint in result.joint:
        statuses = {name: target.status for name in joint.functions if (target := result.functions[name].target)}
        impossible = [name for name, status in statuses.items() if status in ("unreachable", "beyond-sil-4")]
        for name in (name for name in statuses if impossible and name not in impossible):
            message = f"The answer for {name} rests on a target of {impossible[0]} that cannot be met."
            yield Raised(
                ("functions", name),
                message,
                f"Settle {impossible[0]} first.",
                f"Other answers rest on a target of {impossible[0]} that cannot be met.",
            )


@RULES.add("missing-figure", "warning")
def missing_figure(result: Result) -> Iterator[Raised]:
    """A criterion cannot be judged until a figure is given. A figure that is being allocated is not reported."""
    structure, paths = result.structure, dict.fromkeys(path for each in result.criteria for path in each.missing)
    asked = {*structure.allocated, *structure.tags(structure.shares)}
    asked.update(*structure.own_tags.values() if paths else ())
    for path in paths:
        if path[0] not in ("subsystems", "functions") or path[1] not in asked:
            yield Raised(path, f"{dotted(path)} is not given, so a criterion cannot be judged.", "Give the figure.")


@RULES.add("no-consequences", "warning")
def no_consequences(result: Result) -> Iterator[Raised]:
    """A hazard has no consequences, so nothing judges it."""
    for name, hazard in result.study.hazards.items():
        if not hazard.consequences:
            yield Raised(("hazards", name), f"Hazard {name} has no consequences.", "Name its segment in a dimension.")


@RULES.add("function-not-used", "warning")
def function_not_used(result: Result) -> Iterator[Raised]:
    """A function is allocated, but no hazard uses it."""
    for name in result.structure.allocated:
        if not result.functions[name].hazards:
            remedy = "List it among a cause's layers or in an outcome rule, or give it a target directly."
            yield Raised(("functions", name), f"{name} is allocated, but no hazard uses it.", remedy)


@RULES.add("inside-target-not-met", "warning")
def inside_target_not_met(result: Result) -> Iterator[Raised]:
    """A function's PFD is within its target, yet one of its criteria is missed. A subsystem that it shares with other
    layers adds more to the risk than to this function's PFD.
    """
    failing = {name: c for c in reversed(result.criteria) if c.met is False for name in c.functions}
    for name, target in _targets(result):
        pfd = result.functions[name].achieved.pfd
        if name in failing and target.status == "required" and pfd is not None:
            if not sil.within(pfd, target.function_pfd or 0):
                continue
            over = [
                block
                for block, share in target.subsystems.items()
                if block in result.subsystems and not sil.within(result.subsystems[block].pfd or 0, share)
            ]
            message = f"The PFD of {name} is inside its target, but {failing[name].label} is not met."
            remedy = f"Bring {', '.join(over)} within its share." if over else "Improve what it shares or works with."
            yield Raised(("functions", name), message, remedy)


@RULES.add("shared-coverage", "warning")
def shared_coverage(result: Result) -> Iterator[Raised]:
    """Two functions each claim coverage, and share a subsystem. They are taken to miss an event independently. That is
    too optimistic if it is the shared subsystem that misses it.
    """
    structure = result.structure
    claimers: dict[str, list[str]] = {}
    for name, function in result.study.functions.items():
        for block in structure.blocks([name]) if function.coverage < 1 else ():
            claimers.setdefault(block, []).append(name)
    pairs = {pair: block for block, names in claimers.items() for pair in combinations(names[:10], 2)}
    for (first, second), block in pairs.items():
        message = f"{first} and {second} each claim coverage and share {block}, yet are taken to miss independently."
        yield Raised(("functions", second, "coverage"), message, f"If it is {block} that misses, put coverage on it.")


@RULES.add("target-not-tight", "warning")
def target_not_tight(result: Result) -> Iterator[Raised]:
    """The target is proved safe, but a laxer one may be safe too. A risk stays so close to its limit that the search
    could not settle that.
    """
    for name in unproven_targets(result):
        message = f"The target of {name} is safe, but a higher one may be safe too."
        yield Raised(("functions", name), message, "Look at how its criteria run against its PFD, in the report.")


def unproven_targets(result: Result) -> list[str]:
    """The functions of which a higher target may be safe. A result that was put together from parts has them ready."""
    if "unproven" in result.workings:
        return list(result.workings["unproven"])
    allocation, names = model_of(result).allocation, result.structure.allocated
    return [name for number, name in enumerate(names) if allocation and not allocation.proven[number, 0]]


@RULES.add("on-sil-boundary", "note")
def on_sil_boundary(result: Result) -> Iterator[Raised]:
    """A target lies exactly on the edge of two SILs, where practice differs. `settings.on_boundary` decides."""
    taken = result.study.settings.on_boundary
    for name, target in _targets(result):
        given = result.study.functions[name].target
        if target.status not in ("required", "beyond-sil-4") or (given and given.sil):
            continue
        measure: sil.Measure = (
            "pfh" if target.pfh and (result.functions[name].mode != "low" or not target.pfd) else "pfd"
        )
        value = target.pfh if measure == "pfh" else min(target.pfd or 1, target.function_pfd or 1)
        if value and sil.on_sil_boundary(value, measure):
            message = f"The target {measure.upper()} of {name}, {printing.target(value)}, is on the edge of two SILs."
            remedy = f"Set settings.on_boundary to {'lower' if taken == 'higher' else 'higher'} for the other."
            yield Raised(("functions", name), f"{message} The {taken} is taken.", remedy)
