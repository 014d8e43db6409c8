"""A function as engineers draw it: its parts from sensors to final elements, their shares, and what they also serve."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from silforge.analysis.model import model_of
from silforge.analysis.results.study import Result
from silforge.analysis.verification.contributions import block_shares, independent_terms, tag_figures
from silforge.study.logic import Logic
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_asked, named

STAGES = SENSOR, SOLVER, FINAL_ELEMENT = ("sensor", "logic-solver", "final-element")
"""The kinds that have a place in a function, from left to right."""
MOST_LEVELS = 8


class OtherUse(NamedTuple):
    """Something else that a part is tied to."""

    role: Literal["function", "cause", "attack", "layer", "group", "twice"]
    """It serves another function; its failure is a cause, or an attack defeats it; it is a layer of a hazard by
    itself; it is in a common-cause group; or it stands more than once in this function."""
    name: str = ""


@dataclass(frozen=True)
class FunctionPart:
    """One box of the drawing, or a group of boxes."""

    form: Literal["box", "channel", "series", "vote", "not"]
    """A `box` with `hidden` tags is a vote or a function that is not opened here."""
    name: str = ""
    """The id of a subsystem or function; for a channel, its subsystem's. Plain logic has none."""
    title: str = ""
    members: tuple["FunctionPart", ...] = ()
    vote: str = ""
    beta: float | None = None
    stage: str | None = None
    pfd: float | None = None
    share: float | None = None
    shared: tuple[OtherUse, ...] = ()
    hidden: int = 0

    def walk(self) -> Iterator["FunctionPart"]:
        """This part and all inside it, from left to right."""
        yield self
        for member in self.members:
            yield from member.walk()


def function_parts(result: Result, name: str) -> tuple[FunctionPart, ...]:
    """The parts of which each must work. Those that have a stage are in its order, and the rest keep their places."""
    whole = _Parts(result, name).of(result.study.needs(name) or named(name), None, 0)
    return _in_series(whole)


def own_stage(structure: Structure, name: str) -> str | None:
    """The stage that a subsystem's or function's own `kind` gives it."""
    kind = structure.study.part(name).kind
    return kind if kind in STAGES else None


def _in_series(part: FunctionPart) -> tuple[FunctionPart, ...]:
    return part.members if part.form == "series" and not part.name else (part,)


def _by_stage(parts: Sequence[FunctionPart]) -> tuple[FunctionPart, ...]:
    staged = iter(sorted((part for part in parts if part.stage), key=lambda part: STAGES.index(part.stage or "")))
    return tuple(next(staged) if part.stage else part for part in parts)


def _common_stage(parts: Iterable[FunctionPart]) -> str | None:
    stages = {part.stage for part in parts}
    return stages.pop() if len(stages) == 1 else None


def other_uses(result: Result) -> dict[str, list[OtherUse]]:
    """For each subsystem and function, all that uses it."""
    if "other uses" not in result.workings:
        study, structure, uses = result.study, result.structure, list[tuple[Iterable[str], OtherUse]]()
        uses += [(structure.reach([name]), OtherUse("function", name)) for name in study.functions]
        for name, hazard in study.hazards.items():
            layers = [*mitigation_asked(hazard), *(layer for each in hazard.causes.values() for layer in each.layers)]
            uses.append((structure.reach(each for each in layers if each in study.subsystems), OtherUse("layer", name)))
            for key, cause in hazard.causes.items():
                label = key if key == name else f"{key} of {name}"
                uses.append((cause.fails, OtherUse("attack" if cause.kind == "attack" else "cause", label)))
        uses += [(group.members, OtherUse("group", name)) for name, group in study.common_cause.items()]
        found: dict[str, list[OtherUse]] = {}
        for names, use in uses:
            for each in names:
                found.setdefault(each, []).append(use)
        result.workings["other uses"] = found
    known: dict[str, list[OtherUse]] = result.workings["other uses"]
    return known


def shared_parts(result: Result, function: str) -> dict[str, tuple[OtherUse, ...]]:
    """What each part of a function is also tied to. A function that holds this one, or is in it, shares nothing."""
    structure, uses = result.structure, other_uses(result)
    inside = structure.reach([function])
    related = {*inside, *(use.name for use in uses[function] if use.role == "function")}
    mentions = Counter(member for name in inside for member in structure.below.get(name, ()))
    shared = {
        name: (
            *(use for use in uses[name] if use.role != "function" or use.name not in related),
            *[OtherUse("twice")] * (mentions[name] > 1),
        )
        for name in inside
    }
    return {name: each for name, each in shared.items() if each}


def _shares(result: Result, name: str) -> dict[str, float | None]:
    """Of the blocks and the tags. Verification has them only for a function with hardware."""
    if verified := result.verification.functions.get(name):
        return {key: each.share for key, each in verified.tags.items()} | {
            key: each.share for key, each in verified.parts.items() if key not in verified.tags
        }
    if (pfd := result.functions[name].achieved.pfd) is None or result.study.needs(name) is None:
        return {}
    figures, structure = model_of(result).figures, result.structure
    shares = block_shares(figures, name)
    if structure.votes.keys().isdisjoint(shares):
        return shares
    tags = tag_figures(figures, independent_terms(structure, name), shares, pfd)
    return shares | {key: each.share for key, each in tags.items()}


class _Parts:
    """Opens each vote and inner function once, where it first stands."""

    def __init__(self, result: Result, function: str) -> None:
        self.result, self.study, self.structure = result, result.study, result.structure
        self.shares, self.shared = _shares(result, function), shared_parts(result, function)
        self.opened: set[str] = set()

    def of(self, logic: Logic, stage: str | None, level: int) -> FunctionPart:
        if logic.op == "name":
            return self._named(logic.name, stage, level)
        members = [self.of(term, stage, level + 1) for term in logic.terms]
        if logic.op == "and":
            flat = [part for member in members for part in _in_series(member)]
            return FunctionPart("series", members=_by_stage(flat), stage=_common_stage(flat))
        if logic.op == "not":
            return FunctionPart("not", members=tuple(members), stage=_common_stage(members))
        vote = f"{logic.count or 1}oo{len(members)}"
        return FunctionPart("vote", members=tuple(members), vote=vote, stage=_common_stage(members))

    def _named(self, name: str, stage: str | None, level: int) -> FunctionPart:
        definition, logic = self.study.part(name), self.structure.logic(name)
        figures = self.result.subsystems.get(name) or self.result.functions[name].achieved
        part = FunctionPart(
            "box",
            name,
            "" if definition.name == name else definition.name or "",
            stage=own_stage(self.structure, name) or stage,
            pfd=figures.pfd,
            share=self._share(name),
            shared=self.shared.get(name, ()),
        )
        if subsystem := self.study.subsystems.get(name):
            part = replace(part, vote=subsystem.vote or "", beta=subsystem.beta)
        if logic is None:
            return self._with_channels(part) if subsystem and subsystem.voting.n > 1 else part
        if name in self.opened or level > MOST_LEVELS:
            return replace(part, hidden=len(self.structure.tags([name])))
        self.opened.add(name)
        inner = self.of(logic, part.stage, level + 1)
        members = inner.members if subsystem else _in_series(inner)
        return replace(part, form="vote" if subsystem else "series", members=members, stage=part.stage or inner.stage)

    def _with_channels(self, part: FunctionPart) -> FunctionPart:
        subsystem = self.study.subsystems[part.name]
        titles = [each.name or each.device or "" for each in subsystem.channels] or [""] * subsystem.voting.n
        channels = tuple(FunctionPart("channel", part.name, title, stage=part.stage) for title in titles)
        return replace(part, form="vote", members=channels)

    def _share(self, name: str) -> float | None:
        if name in self.shares:
            return self.shares[name]
        inside = [self.shares.get(tag) for tag in self.structure.tags([name])]
        return None if None in inside else sum(filter(None, inside))
