"""Risk criteria: consequence segments with tolerable frequencies, and criteria for the environment and for people."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

from pydantic import Field

from silforge.methods import environment
from silforge.methods.classes import HIGHEST_SCORE, LOWEST_SCORE
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.distributions import is_per_operation
from silforge.study.errors import KeyPath, Problem, quoted
from silforge.study.fields import AnyCase, Fraction, Interval, Item, Measured, Number, TolerableFrequency, Yearly
from silforge.study.sections.costs import Money
from silforge.study.units import Quantity

if TYPE_CHECKING:
    from silforge.study.sections.model import Study

Kind = Annotated[Literal["safety", "environment", "asset"], AnyCase]
AppliesTo = Literal["cause", "hazard", "study"]

VOLUME = Quantity("volume", "500 m3 or 3000 bbl", {"m3": 1.0, "m³": 1.0, "bbl": 0.158987294928, "l": 1e-3})
_COUNTS = ("fields", "facilities", "operations")
_DEPTH = {"region": 0, "field": 1, "facility": 2, "operation": 3}


class Segment(Item):
    """One degree of consequence."""

    tolerable: TolerableFrequency | None = Field(None, description="How often it may occur, per year or operation.")
    severity: Number | None = Field(None, description="Its weight under the collective rule.")
    fatalities: Number | None = Field(None, description="Deaths in one such event, for the criteria for people.")
    loss: Money | None = Field(None, description="The money lost in one such event, without the value of any lives.")
    lethality: Fraction | None = Field(
        None, description="The chance that one such event kills the most exposed person."
    )
    restitution_time: Interval | None = Field(None, description="How long the environment needs to recover.")
    volume: Annotated[float, Measured(VOLUME)] | None = Field(None, description="The volume released, with its unit.")


class Restitution(Item):
    """Derives tolerable frequencies from the time that the environment needs to recover."""

    ratio: Fraction | None = Field(None, description="The share of time for which damage is tolerated, such as 5%.")
    basis: Annotated[environment.Basis, AnyCase] = Field(
        "average", description="Which restitution time stands for a harm category: its average or its upper end."
    )
    vulnerability: Annotated[environment.Vulnerability, AnyCase] | None = Field(
        None, description="How vulnerable the region is."
    )
    scores: tuple[Number, ...] = Field(
        (),
        description="In place of vulnerability, five scores of 1 to 10: shore, oil, resources, season, preparedness.",
    )
    per: Annotated[Literal["region", "field", "facility", "operation"], AnyCase] | None = Field(
        None, description="What the study covers, and so how far the region's figure is divided down."
    )
    fields: Number | None = Field(None, description="Fields in the region.")
    facilities: Number | None = Field(None, description="Facilities in a field.")
    operations: Yearly | None = Field(None, description="Operations of a facility in a year.")

    def frequency(self, restitution_yr: float) -> float | None:
        """The tolerable frequency of a harm, per year or per operation. None while a key is missing."""
        vulnerability = self.vulnerability
        if self.scores:
            vulnerability = environment.vulnerability_of([int(score) for score in self.scores])
        counts = [getattr(self, key) for key in _COUNTS[: _DEPTH[self.per or "region"]]]
        if self.ratio is None or vulnerability is None or self.per is None or not all(counts):
            return None
        regional = environment.regional_frequency(self.ratio, restitution_yr, vulnerability)
        return environment.divided_down(regional, counts)


class People(Item):
    """Criteria for people. Each that is given must hold, and each can set a target."""

    individual_risk: Yearly | None = Field(None, description="The tolerable yearly risk of death of one person.")
    headcount: Number | None = Field(None, description="People who share the risk, where no lethality is given.")
    pll: Yearly | None = Field(None, description="The tolerable potential loss of life, in deaths a year.")
    far: Number | None = Field(None, description="The tolerable fatal accident rate: deaths in 1e8 exposed hours.")
    exposed_hours: Yearly | None = Field(None, description="Person-hours of exposure in a year, for the FAR.")
    fn_limit: Yearly | None = Field(None, description="The F-N line: tolerable frequency of fn_at or more deaths.")
    fn_at: Number = Field(1.0, description="The number of deaths at which the F-N line has the height fn_limit.")
    fn_slope: Number | None = Field(None, description="How steeply the F-N line falls: 1 is neutral, 2 averse.")
    applies_to: Annotated[AppliesTo, AnyCase] = Field(
        "study", description="What these limits bound: the sum of all hazards, each hazard, or each cause."
    )


class Tolerable(NamedTuple):
    """A segment's own tolerable frequency, if it has one."""

    value: float | None
    per_operation: bool


class Dimension(Item):
    """One kind of consequence, with its criteria."""

    segments: dict[str, Segment] = Field(default_factory=dict, description="The degrees of consequence, worst first.")
    kind: Kind = Field("safety", description="Whether its levels are SILs, EILs or AILs.")
    rule: Annotated[Literal["each-segment", "collective"], AnyCase] = Field(
        "each-segment", description="Whether each segment must meet its limit, or their sum weighted by severity."
    )
    applies_to: Annotated[AppliesTo, AnyCase] = Field(
        "hazard", description="What the limits bound: each cause, each hazard, or the sum of all hazards."
    )
    restitution: Restitution | None = Field(None, description="Derives limits from restitution time or volume.")
    people: People | None = Field(None, description="Limits on individual risk, PLL, FAR and the F-N curve.")

    @property
    def segment_names(self) -> tuple[str, ...]:
        """Worst first. Environmental criteria with no segments of their own have the four harm categories."""
        return environment.HARMS if self.restitution and not self.segments else tuple(self.segments)

    @property
    def per_operation(self) -> bool:
        """Whether any limit is per operation, so that a yearly count of operations is needed."""
        return any(self.tolerable(name).per_operation for name in self.segment_names)

    def tolerable(self, name: str) -> Tolerable:
        """A segment's tolerable frequency, as given or as derived."""
        segment = self.segments.get(name)
        if segment and segment.tolerable is not None:
            return Tolerable(float(segment.tolerable), is_per_operation(segment.tolerable))
        if self.restitution is None:
            return Tolerable(None, False)
        times = environment.RESTITUTION_YR[self.restitution.basis]
        if segment and segment.restitution_time is not None:
            years: float | None = segment.restitution_time / HOURS_PER_YEAR
        elif segment and segment.volume is not None:
            years = times[environment.harm_of_volume(segment.volume).name or environment.HARMS[0]]
        else:
            years = times.get(name.capitalize())
        value = None if years is None else self.restitution.frequency(years)
        return Tolerable(value, self.restitution.per == "operation")


def check_criteria(study: "Study") -> Iterator[Problem]:
    """Every inconsistency in a study's criteria."""
    for name, dimension in study.criteria.items():
        path = ("criteria", name)
        if not dimension.segment_names:
            yield Problem(path, f"the criteria {quoted(name)} have no segments. List them, worst first.")
        yield from _check_sources(dimension, path)
        if dimension.rule == "collective":
            yield from _check_collective(dimension, path)
        if dimension.restitution:
            yield from _check_restitution(dimension.restitution, (*path, "restitution"))
        if dimension.people:
            yield from _check_people(dimension.people, (*path, "people"))
            yield from _check_casualties(dimension.people, dimension, path)


def _check_sources(dimension: Dimension, path: KeyPath) -> Iterator[Problem]:
    """A segment's limit comes from one key, and that key must be usable."""
    for name, segment in dimension.segments.items():
        given = [key for key in ("tolerable", "restitution_time", "volume") if getattr(segment, key) is not None]
        where = (*path, "segments", name)
        if dimension.restitution and len(given) > 1:
            yield Problem(where, f"{' and '.join(given)} each set the limit of {quoted(name)}. Keep one of them.")
        elif not dimension.restitution and given and segment.tolerable is None:
            remedy = "Add a restitution section to these criteria, or give tolerable."
            yield Problem((*where, given[0]), f"{given[0]} sets no limit by itself. {remedy}")


def _check_collective(dimension: Dimension, path: KeyPath) -> Iterator[Problem]:
    for name in dimension.segment_names:
        segment = dimension.segments.get(name)
        if segment is None or not segment.severity:
            where = (*path, "segments", name) if segment else (*path, "rule")
            yield Problem(where, f"the collective rule weighs {quoted(name)} by its severity. Give one above 0.")
    limits = [dimension.tolerable(name) for name in dimension.segment_names]
    if len({limit.per_operation for limit in limits if limit.value is not None}) > 1:
        message = "the collective rule cannot add limits per year to limits per operation. Give all in one unit."
        yield Problem((*path, "rule"), message)


def _check_restitution(given: Restitution, path: KeyPath) -> Iterator[Problem]:
    if not given.ratio:
        yield Problem(
            path, "ratio, the share of time for which damage is tolerated, must be above 0. Write one like 5%."
        )
    if (given.vulnerability is None) == (not given.scores):
        yield Problem(path, "give either vulnerability (low, medium, high or high-strict) or five scores.")
    if given.scores and (fault := score_fault(given.scores, environment.VULNERABILITY_FACTORS)):
        yield Problem((*path, "scores"), fault)
    if given.per is None:
        yield Problem(path, f"per must say what the study covers. Use one of: {', '.join(_DEPTH)}.")
    for key in _COUNTS[: _DEPTH[given.per or "region"]]:
        if (getattr(given, key) or 0) < 1:
            yield Problem((*path, key), f"a limit per {given.per} is divided by the number of {key}. Give 1 or more.")


def score_fault(scores: tuple[float, ...], factors: tuple[str, ...]) -> str | None:
    """What is wrong with a list of scores, if anything."""
    valid = f"a whole number from {LOWEST_SCORE} to {HIGHEST_SCORE}"
    if len(scores) != len(factors):
        return f"{len(factors)} scores are needed, not {len(scores)}. Give {valid} for each of: {', '.join(factors)}."
    wrong = [
        f"{score:g} for {factor}"
        for score, factor in zip(scores, factors, strict=True)
        if score not in range(LOWEST_SCORE, HIGHEST_SCORE + 1)
    ]
    return f"{' and '.join(wrong)} is no valid score. Give {valid}." if wrong else None


_NEEDS: Mapping[str, tuple[str, str]] = {
    "far": ("exposed_hours", "the person-hours of exposure in a year"),
    "fn_limit": ("fn_slope", "1 for a neutral line or 2 for an averse one"),
}
_STEEPEST = 10


def _check_people(people: People, path: KeyPath) -> Iterator[Problem]:
    if all(limit is None for limit in (people.individual_risk, people.pll, people.far, people.fn_limit)):
        yield Problem(path, "there is no limit for people. Give any of: individual_risk, pll, far, fn_limit.")
    for limit, (needed, meaning) in _NEEDS.items():
        if getattr(people, limit) is not None and not getattr(people, needed):
            yield Problem((*path, limit), f"{limit} needs {needed} above 0: {meaning}.")
    if people.fn_slope is not None and people.fn_limit is None:
        yield Problem((*path, "fn_slope"), "fn_slope draws no line by itself. Add fn_limit.")
    if (people.fn_slope or 0) > _STEEPEST:
        yield Problem((*path, "fn_slope"), f"an fn_slope over {_STEEPEST} cannot be meant. It is usually 1 to 2.")
    if people.fn_at < 1:
        yield Problem((*path, "fn_at"), "fn_at is a number of deaths. Give 1 or more.")
    if people.headcount is not None and people.headcount < 1:
        yield Problem((*path, "headcount"), "headcount is a number of people. Give 1 or more.")


def _check_casualties(people: People, dimension: Dimension, path: KeyPath) -> Iterator[Problem]:
    """No segment drops out of a sum because its figure was left out."""
    by_lethality = people.headcount is None or any(s.lethality is not None for s in dimension.segments.values())
    individual = people.individual_risk is not None
    counts_deaths = any(limit is not None for limit in (people.pll, people.far, people.fn_limit))
    for name in dimension.segment_names:
        segment = dimension.segments.get(name) or Segment.model_validate({})
        where = (*path, "segments", name)
        if segment.fatalities is None and (counts_deaths or (individual and not by_lethality)):
            yield Problem(where, f"the criteria for people need the fatalities of {quoted(name)}. Give 0 for none.")
        if individual and by_lethality and segment.lethality is None and segment.fatalities != 0:
            remedy = "Give it for every fatal segment, or for none and give people.headcount for the average risk."
            yield Problem(where, f"individual risk needs the lethality of {quoted(name)}. {remedy}")
