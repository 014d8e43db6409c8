"""Risk criteria: consequence segments with tolerable frequencies, and criteria for the environment and for people."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from silforge.methods import environment
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.distributions import is_per_operation
from silforge.study.fields import AnyCase, Fraction, Interval, Item, Measured, Number, TolerableFrequency, Yearly
from silforge.study.sections.costs import Money
from silforge.study.units import Quantity

Kind = Annotated[Literal["safety", "environment", "asset"], AnyCase]
AppliesTo = Literal["cause", "hazard", "study"]

VOLUME = Quantity("volume", "500 m3 or 3000 bbl", {"m3": 1.0, "m³": 1.0, "bbl": 0.158987294928, "l": 1e-3})
_COUNTS = ("fields", "facilities", "operations")
DIVISIONS = ("region", "field", "facility", "operation")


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

    @property
    def divisors(self) -> tuple[str, ...]:
        """The keys of the counts by which the region's figure is divided."""
        return _COUNTS[: DIVISIONS.index(self.per or "region")]

    @property
    def stated_vulnerability(self) -> environment.Vulnerability | None:
        """As it is given, by name or by scores."""
        return environment.vulnerability_of([int(each) for each in self.scores]) if self.scores else self.vulnerability

    def frequency(self, restitution_yr: float) -> float | None:
        """The tolerable frequency of a harm, per year or per operation. None while a key is missing."""
        vulnerability = self.stated_vulnerability
        counts = [getattr(self, key) for key in self.divisors]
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

    def at_vulnerability(self, vulnerability: environment.Vulnerability) -> "Dimension":
        """The same criteria for an area of another vulnerability."""
        changes = {"vulnerability": vulnerability, "scores": ()}
        return self.model_copy(update={"restitution": self.restitution and self.restitution.model_copy(update=changes)})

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
