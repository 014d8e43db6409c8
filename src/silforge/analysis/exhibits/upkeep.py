"""The tests, repairs and bypasses that the figures assume for each tag. Times are in hours."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from silforge.analysis.exhibits.function import other_uses
from silforge.analysis.quantify.timing import timing_of
from silforge.analysis.results.study import Result
from silforge.methods.voting import Channel
from silforge.study.sections.hardware import channel_values


class PlannedTest(NamedTuple):
    """One kind of test."""

    kind: Literal["partial", "proof", "overhaul"]
    interval_h: float
    coverage: float | None
    """The share of dangerous undetected failures that it must find. A tag that is given as a PFD has none."""
    first_h: float = 0.0
    """When the first falls, if that is not after a whole interval."""


class Allowance(NamedTuple):
    """Time for which a tag may be bypassed."""

    hours: float
    per: Literal["test", "year"]
    whole: str = ""
    """The vote or function that is then out as a whole; empty if the tag or its channel is out alone."""


@dataclass(frozen=True)
class Upkeep:
    """One tag, or one of its channels where those differ."""

    tag: str
    channel: int | None
    device: str | None
    tests: tuple[PlannedTest, ...]
    bypasses: tuple[Allowance, ...]
    useful_life_h: float | None
    mttr_h: float | None
    mrt_h: float | None


def upkeep(result: Result) -> dict[str, tuple[Upkeep, ...]]:
    """For each tag that a function or a hazard uses. People are not tested."""
    if "upkeep" not in result.workings:
        study, structure, uses = result.study, result.structure, other_uses(result)
        held: dict[str, list[Allowance]] = {}
        for name in structure.below:
            for tag in structure.tags([name]) if (allowed := list(_as_a_whole(result, name))) else ():
                held.setdefault(tag, []).extend(allowed)
        result.workings["upkeep"] = {
            tag: tuple(_of_tag(result, tag, held.get(tag, [])))
            for tag in (*study.subsystems, *study.functions)
            if tag not in structure.below
            and any(use.role in ("function", "layer") for use in uses.get(tag, ()))
            and not _is_a_person(result, tag)
        }
    found: dict[str, tuple[Upkeep, ...]] = result.workings["upkeep"]
    return found


def _is_a_person(result: Result, tag: str) -> bool:
    part = result.study.part(tag)
    return bool(getattr(part, "human", None)) or (part.kind == "operator" and not part.proof_test)


def _as_a_whole(result: Result, name: str) -> Iterator[Allowance]:
    subsystem, part = result.study.subsystems.get(name), result.study.part(name)
    whole = name if name in result.structure.below or (subsystem and subsystem.voting.n > 1) else ""
    if subsystem and subsystem.vote and subsystem.bypass_per_test:
        yield Allowance(subsystem.bypass_per_test, "test", whole)
    if part.bypass_per_year:
        yield Allowance(part.bypass_per_year, "year", whole)


def _of_tag(result: Result, tag: str, held: list[Allowance]) -> Iterator[Upkeep]:
    study, timing = result.study, timing_of(result.structure)
    subsystem, whole = study.subsystems.get(tag), (*_as_a_whole(result, tag), *held)
    values = channel_values(subsystem, study.devices) if subsystem else [{}]
    if subsystem and subsystem.is_hardware:
        channels = timing.group(tag).channels
        values *= len(channels) // len(values)
        tests = [tuple(_tests(channel, given)) for channel, given in zip(channels, values, strict=True)]
        devices = [each.device or subsystem.device for each in subsystem.channels] or [subsystem.device] * len(channels)
    else:
        schedules = [tested.schedule] if (tested := timing.tested.get(tag)) else []
        tests = [tuple(PlannedTest("proof", each.proof_test_h, None, each.first_test_h) for each in schedules)]
        devices = [None]
    rows = [
        (
            device,
            own,
            (*([Allowance(given["bypass_per_test"], "test")] if given.get("bypass_per_test") else []), *whole),
            given.get("useful_life"),
            given.get("mttr"),
            given.get("mrt", given.get("mttr")),
        )
        for device, own, given in zip(devices, tests, values, strict=True)
    ]
    if len(set(rows)) == 1:
        yield Upkeep(tag, None, *rows[0])
    else:
        yield from (Upkeep(tag, number, *row) for number, row in enumerate(rows, 1))


def _tests(channel: Channel, given: Mapping[str, Any]) -> Iterator[PlannedTest]:
    """Without an `overhaul`, what a proof test misses stays until the end of the mission time."""
    schedule = channel.schedule
    if schedule.partial_stroke_h:
        yield PlannedTest("partial", schedule.partial_stroke_h, float(channel.partial_stroke_coverage))
    yield PlannedTest("proof", schedule.proof_test_h, float(channel.proof_test_coverage), schedule.first_test_h)
    if overhaul_h := given.get("overhaul") or schedule.overhaul_h:
        yield PlannedTest("overhaul", overhaul_h, 1.0)
