"""The test plan by tag, in words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from silforge.analysis.exhibits.function import other_uses
from silforge.analysis.exhibits.upkeep import Allowance, PlannedTest, Upkeep, upkeep
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.report.wording.numbers import interval_text, percent

TO_BE_GIVEN = "to be given"
TEST_NAMES = {"partial": "Partial test", "proof": "Proof test", "overhaul": "Overhaul or renewal"}
READING = (
    "The figures hold only while these tests are done at least this often, and find at least this share of the "
    "dangerous undetected failures. A tag must be renewed within its useful life; a proof test renews nothing."
)


class PlanEntry(NamedTuple):
    """One tag, or one of its unlike channels."""

    tag: str
    detail: str
    """Its name, vote and device."""
    serves: str
    tests: tuple[PlannedTest, ...]
    bypass: str
    useful_life: str


def every(names: Sequence[str]) -> str:
    """Names in a sentence. A specification leaves none out."""
    return listed(names, len(names))


def label_of(each: Upkeep) -> str:
    """A tag, with the channel where its channels differ."""
    return each.tag if each.channel is None else f"{each.tag} channel {each.channel}"


def when_text(test: PlannedTest) -> str:
    """Such as "1 year, the first after 6 months"."""
    first = f", the first after {interval_text(test.first_h)}" if test.first_h else ""
    return interval_text(test.interval_h) + first


def coverage_text(test: PlannedTest) -> str:
    """What a test must find."""
    return "as its PFD assumes" if test.coverage is None else percent(test.coverage)


def allowance_text(each: Allowance) -> str:
    """Such as "4 h at each test, with all of PT out"."""
    when = "at each test" if each.per == "test" else "a year"
    return f"{each.hours:.6g} h {when}" + f", with all of {each.whole} out" * bool(each.whole)


def plan_entries(result: Result) -> Iterator[PlanEntry]:
    """Every tag that a function or a hazard uses, in the study's order."""
    study, uses = result.study, other_uses(result)
    for tag, channels in upkeep(result).items():
        functions = [use.name for use in uses[tag] if use.role == "function"]
        hazards = [use.name for use in uses[tag] if use.role == "layer"]
        serves = [", ".join(functions), f"a layer against {every(hazards)}" if hazards else ""]
        subsystem = study.subsystems.get(tag)
        for each in channels:
            vote = subsystem.vote if subsystem and subsystem.voting.n > 1 else None
            details = study.part(tag).name, vote, each.device, "planned" * (tag in result.structure.planned)
            yield PlanEntry(
                label_of(each),
                "; ".join(filter(None, details)),
                "; ".join(words for words in serves if words),
                each.tests,
                "; ".join(map(allowance_text, each.bypasses)) or "none",
                interval_text(each.useful_life_h) if each.useful_life_h else "not given",
            )
