"""The fields of a study: bowties over one pool of subsystems."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Literal, Self, cast

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    PrivateAttr,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from silforge.methods import common_cause
from silforge.study import logic
from silforge.study.document import Document
from silforge.study.fields import (
    AnyCase,
    FixedRate,
    Fraction,
    Frequency,
    Interval,
    Item,
    Names,
    NamesOrChances,
    Probability,
    Rate,
    Strict,
    Yearly,
)
from silforge.study.logic import Logic
from silforge.study.sections.actions import Action
from silforge.study.sections.channels import with_channels, with_counted_members
from silforge.study.sections.costs import Cost, Economics
from silforge.study.sections.criteria import Dimension
from silforge.study.sections.document import DocumentControl
from silforge.study.sections.hardware import Device, Hardware, HardwareSettings, VerifiedFunction
from silforge.study.sections.human import HumanTask
from silforge.study.sections.options import Option
from silforge.study.sections.records import DemandRecord
from silforge.study.sections.screening import Assessment, Table
from silforge.study.sections.srs import Specification
from silforge.study.sections.typical import TypicalFigure
from silforge.study.writing import Contents, as_written, respelt

FORMAT = 1
KINDS = ("bpcs", "alarm", "operator", "relief", "passive", "sis", "sensor", "logic-solver", "final-element", "other")

KINDS_BEFORE_A_SIF = ("bpcs", "alarm", "operator")
_KIND = f"What it is, for the assessor's rules and the LOPA worksheet: {', '.join(KINDS)}."
_STATUS = "Whether it is built. A planned one earns credit in the figures as designed, and none in those as built."
_COVERAGE = "The chance that the event is within its reach. It is no part of the PFD."


def _logic(value: object, info: ValidationInfo) -> Logic:
    """Logic from text, or from a list of things that must all work. A defined name needs no quotes on its own."""
    if isinstance(value, Logic):
        return value
    if isinstance(value, list | tuple) and value and all(isinstance(term, str | int) for term in value):
        return Logic("and", tuple(_logic(term, info) for term in value))
    if not isinstance(value, str | int):
        raise ValueError('logic is needed here. Write a list like [A, B], or text like "A and (B or C)".')
    text = str(value).strip()
    return Logic("name", name=text) if text in (info.context or ()) else logic.parse(text)


def _allocate(value: object) -> object:
    if isinstance(value, Mapping) and value:
        return value
    word = str(value).strip().lower()
    if word not in ("true", "yes", "false", "no"):
        raise ValueError("write true, false, or shares like {sensor: 35%, solver: 15%, valve: 50%}.")
    return {} if word in ("true", "yes") else None


def _modifier(value: object) -> object:
    whole = isinstance(value, Modifier) or (isinstance(value, Mapping) and "distribution" not in value)
    return value if whole else {"probability": value}


def _outcomes(value: object) -> object:
    if isinstance(value, str | int):
        return {str(value): "otherwise"}
    if not value or not isinstance(value, Mapping):
        raise ValueError('name one segment, or give a rule for each, as in "Major: not deluge".')
    return value


Rule = Annotated[Logic, PlainValidator(_logic), WithJsonSchema({"type": ["string", "array"], "title": "logic"})]
Outcomes = Annotated[dict[str, Rule], BeforeValidator(_outcomes, json_schema_input_type=dict[str, Rule] | str)]
Kind = Annotated[str | None, AnyCase]
BuildStatus = Annotated[Literal["existing", "planned"], AnyCase]


class Settings(HardwareSettings):
    """Choices of method for the whole study."""

    on_boundary: Annotated[Literal["higher", "lower"], AnyCase] = Field(
        "higher", description="The SIL of a target that lies exactly on the edge of two bands."
    )
    rounding: Annotated[Literal["none", "significant-figure", "decade"], AnyCase] = Field(
        "none", description="Round cause frequencies, PFDs and modifiers up to one significant figure, or the decade."
    )
    operations: Yearly | None = Field(None, description="Operations a year, for figures that are per operation.")


class FaultTree(Strict):
    """An Open-PSA fault tree whose top event is the subsystem's failure."""

    file: str = Field(description="The XML file, relative to the study.")
    top: str | None = Field(None, description="The gate to take, where the file has several top events.")
    mission_time: Interval | None = Field(None, description="The time over which the PFD is averaged; else 1 yr.")


class Subsystem(Hardware):
    """Something that works or fails. Give a PFD, hardware, a vote of other subsystems, a human task or a tree."""

    kind: Kind = Field(None, description=_KIND)
    status: BuildStatus = Field("existing", description=_STATUS)
    pfd: Probability | None = Field(None, description="Its average probability of failure on demand.")
    pfh: Rate | None = Field(None, description="Its dangerous failures per hour, beside `pfd`, for high demand.")
    coverage: Probability = Field(1.0, description=f"{_COVERAGE} All its users share this one event.")
    human: HumanTask | None = Field(None, description="A human task, rated by SPAR-H.")
    trip_point: str | None = Field(None, description="For a sensor: the value at which it trips, in words.")
    action: str | None = Field(None, description="For a final element: what it does on a trip.")
    tree: FaultTree | None = Field(None, description="A fault tree that gives its PFD.")
    cost: Cost | None = Field(None, description="What a lower PFD costs, for least-cost apportionment.")


class VoteChannel(Subsystem):
    """One channel of a vote that is given by `channel_pfd`."""

    implied: ClassVar[bool] = True


class GivenTarget(Strict):
    """A target that was set elsewhere."""

    pfd: Fraction | None = Field(None, description="The highest PFD allowed.")
    pfh: FixedRate | None = Field(None, description="The highest PFH allowed.")
    sil: int | None = Field(None, ge=1, le=4, description="The lowest SIL allowed.")


class Function(VerifiedFunction):
    """A safety function. Without `needs` it is one block, which may have a `pfd`."""

    kind: Kind = Field(None, description=_KIND)
    status: BuildStatus = Field("existing", description=_STATUS)
    needs: Rule | None = Field(None, description="What must work: a list (all of them), or logic.")
    allocate: Annotated[
        dict[str, Fraction] | None, BeforeValidator(_allocate, json_schema_input_type=dict[str, Fraction] | bool | str)
    ] = Field(None, description="Asks for its target: `true`, or each subsystem's share of the target.")
    target: GivenTarget | None = Field(None, description="A target given directly, in place of `allocate`.")
    pfd: Probability | None = Field(None, description="The PFD of a function that is one block.")
    pfh: Rate | None = Field(None, description="The PFH of a function that is one block.")
    cost: Cost | None = Field(None, description="What a lower PFD costs, for a function that is one block.")
    coverage: Probability = Field(1.0, description=_COVERAGE)
    effectiveness: Probability = Field(1.0, description="The chance that it has its effect when it works.")
    proof_test: Interval | None = Field(
        None,
        description="The test interval of parts that have only a PFD. It also turns a target PFD into a PFH.",
    )
    demand: Yearly | None = Field(None, description="Demands a year. The higher of this and the hazards' sum counts.")
    record: DemandRecord | None = Field(None, description="The demands that it has really had.")
    mode: Annotated[Literal["low", "high", "continuous"] | None, AnyCase] = Field(
        None, description="The demand mode. A demand of over one a year makes it high whatever stands here."
    )
    assessments: dict[str, Assessment] = Field(
        default_factory=dict, description="Look-ups in risk graphs, matrices and tables of minimum SILs."
    )
    srs: Specification = Field(default_factory=Specification, description="The text of its specification.")

    @property
    def allocated(self) -> bool:
        """Whether its target is asked for. `allocate` is then the shares, or empty for `true`."""
        return self.allocate is not None


class Checklist(Strict):
    """Ten questions on two layers, each answered yes or no (Zhou, Table 19)."""

    shared_parts: bool | None = Field(None, description="Is any component part of both layers?")
    shared_utilities: bool | None = Field(None, description="Do they draw on one supply or support system?")
    diverse_technology: bool | None = Field(None, description="Do they differ in technology or maker?")
    diverse_sensing: bool | None = Field(None, description="Do their sensors measure by different principles?")
    separate_testing: bool | None = Field(None, description="Are they commissioned by different people and methods?")
    separate_maintainers: bool | None = Field(None, description="Are they maintained by different people, apart?")
    trained_designers: bool | None = Field(None, description="Are the designers trained in common-cause failure?")
    trained_maintainers: bool | None = Field(None, description="Are the maintainers trained in it?")
    same_environment: bool | None = Field(None, description="Are parts of both always under the same stress?")
    shared_procedures: bool | None = Field(None, description="Do they share operating, upkeep or test procedures?")

    @property
    def score(self) -> int:
        """From 0 to 100; the higher, the likelier a common cause."""
        return common_cause.checklist_score(dict(self))


class CommonCause(Item):
    """Layers that one cause can fail together."""

    members: Names = Field((), description="Two or more subsystems or one-block functions.")
    beta: Probability | None = Field(None, description="The share of the better member's failures that is common.")
    checklist: Checklist | None = Field(None, description="Ten answers that estimate beta, in place of `beta`.")
    basis: Annotated[Literal["minimum", "geometric"], AnyCase] = Field(
        "minimum", description="What beta multiplies: the least PFD or, for a pair, the geometric mean."
    )


class Modifier(Item):
    """A condition without which the hazard does no harm, such as ignition or occupancy."""

    probability: Probability | None = Field(None, description="The chance that the condition holds.")
    dimensions: Names = Field((), description="The dimensions to which it applies; all, if none is named.")


class Cause(Item):
    """An initiating event, and the layers that stand between it and the hazard."""

    kind: Annotated[Literal["equipment", "bpcs", "human", "external", "attack", "other"] | None, AnyCase] = Field(
        None, description="What sort of event it is. An attack is reported apart, and in the total."
    )
    frequency: Frequency | None = Field(None, description="How often it happens.")
    count: int = Field(1, ge=1, le=1_000_000, description="How many like items can each start it that often.")
    human: HumanTask | None = Field(None, description="A human task whose failure is the cause, rated by SPAR-H.")
    opportunities: Frequency | None = Field(None, description="How often that task is done.")
    enabling: dict[str, Probability | None] = Field(
        default_factory=dict, description="Conditions without which there is no demand, each with its probability."
    )
    layers: Names = Field((), description="Subsystems or functions that can stop it, in the order in which they act.")
    modifiers: dict[str, Annotated[Modifier, BeforeValidator(_modifier, json_schema_input_type=Modifier | Any)]] = (
        Field(default_factory=dict, description="Conditions for harm, each a probability or a modifier.")
    )
    fails: NamesOrChances = Field(
        (),
        description="Subsystems whose failure is the cause, or that the attacker defeats. For an attack, also name: "
        "probability, the chance that each is defeated.",
    )

    @property
    def defeats(self) -> dict[str, float]:
        """What an attack may or may not defeat, with each chance. A plain 1 is certain, and no figure to be varied."""
        chances = self.fails if isinstance(self.fails, dict) else {}
        return {name: chance for name, chance in chances.items() if chance != 1 or type(chance) is not float}

    @property
    def fails_for_certain(self) -> tuple[str, ...]:
        """The rest of `fails`."""
        return self.fails if isinstance(self.fails, tuple) else tuple(n for n in self.fails if n not in self.defeats)


class Hazard(Item):
    """A hazardous event: one bowtie."""

    frequency: Frequency | None = Field(None, description="How often it happens, in place of `causes`.")
    operations: Yearly | None = Field(None, description="Operations a year, in place of `settings.operations`.")
    causes: dict[str, Cause] = Field(default_factory=dict, description="What can lead to it.")
    consequences: dict[str, Outcomes] = Field(
        default_factory=dict,
        description="For each dimension, one segment; or segment: rule, the first rule that holds deciding.",
    )

    @property
    def paths(self) -> Mapping[str | None, Cause]:
        """The causes. A hazard that has only a frequency has one, with the id None and no layers."""
        if self.causes:
            return cast(Mapping[str | None, Cause], self.causes)
        return {None: Cause(frequency=self.frequency)}


class Waiver(Strict):
    """A finding that the team accepts. It stays visible, and no verdict changes."""

    code: str = Field(description="The finding's code.")
    where: str | None = Field(None, description="The item, such as subsystems.BPCS; everywhere, if left out.")
    justification: str = Field(description="Why it is acceptable.")


class Study(Item):
    """A set of bowties over one pool of subsystems. Make one with `silforge.load` or `silforge.build`."""

    format: int = Field(description=f"The version of the study format: {FORMAT}.")
    title: str | None = Field(None, description="The study's title.")
    revision: str | None = Field(None, description="Its revision.")
    authors: Names = Field((), description="Who made it.")
    document: DocumentControl | None = Field(None, description="The cover of its documents.")
    include: Names = Field(
        (),
        description="Files, relative to it, with shared criteria, devices, tables or typical figures.",
    )
    settings: Settings = Field(default_factory=Settings, description="Choices of method.")
    criteria: dict[str, Dimension] = Field(default_factory=dict, description="Tolerable risk, by dimension.")
    devices: dict[str, Device] = Field(default_factory=dict, description="Failure data that subsystems share.")
    subsystems: dict[str, Subsystem] = Field(default_factory=dict, description="The things that work or fail.")
    functions: dict[str, Function] = Field(default_factory=dict, description="The safety functions.")
    common_cause: dict[str, CommonCause] = Field(default_factory=dict, description="Common causes between layers.")
    hazards: dict[str, Hazard] = Field(default_factory=dict, description="The bowties.")
    tables: dict[str, Table] = Field(default_factory=dict, description="A company's own matrices and graphs.")
    typical: dict[str, TypicalFigure] = Field(
        default_factory=dict, description="A company's own typical figures, in place of the built-in ones."
    )
    economics: Economics | None = Field(None, description="Service life, discount rate and the value of a life.")
    options: dict[str, Option] = Field(default_factory=dict, description="Changes that could be bought.")
    srs: Specification = Field(default_factory=Specification, description="Specification text for all functions.")
    actions: dict[str, Action] = Field(default_factory=dict, description="What is still to be done or answered.")
    waivers: tuple[Waiver, ...] = Field((), description="Findings that are accepted, each with its justification.")

    _origin: Document | None = PrivateAttr(None)
    _built: Contents | None = PrivateAttr(None)
    _change: "Callable[[Study, Mapping[Any, Any]], Study] | None" = PrivateAttr(None)

    @model_validator(mode="after")
    def _with_short_forms_written_out(self) -> Self:
        self.write_out_channels()
        self.__dict__["hazards"] = with_counted_members(self.hazards, self.subsystems)
        return self

    def write_out_channels(self) -> None:
        """For whoever makes a study: give the votes with `channel_pfd` their channels, from the figures as they are."""
        self.__dict__["subsystems"] = with_channels(self.subsystems, VoteChannel, self.functions)

    def to_dict(self) -> dict[str, Any]:
        """The study as `silforge.build` takes it, with its values as they were written and its includes merged in."""
        data: dict[str, Any] = as_written(self.origin.standing_alone(self.written()))
        return data

    def with_changes(self, changes: Mapping[Any, Any]) -> "Study":
        """A new study, checked as a file would be: `study.with_changes({"subsystems.PT.proof_test": "2 yr"})`.

        Each key is a dotted path, or a tuple of keys. Its value is put there whole; None removes what is there.
        """
        if self._change is None:
            raise TypeError("this study was never built. Use silforge.build(study.to_dict()).with_changes(...).")
        return self._change(self, changes)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy. One with other values is no longer that of a file, and is checked when it is analysed or saved."""
        copy = super().model_copy(update=update, deep=deep)
        if update and self.origin.sha256:
            copy._origin = replace(self.origin, sha256={})
        return copy

    def __eq__(self, other: object) -> bool:
        """Studies are equal if they hold the same values in the same order, wherever they were read from."""
        if not isinstance(other, Study):
            return NotImplemented
        return len({repr(each.origin.standing_alone(as_written(each))) for each in (self, other)}) == 1

    def mark_built(
        self, origin: Document, change: "Callable[[Study, Mapping[Any, Any]], Study]", earlier: "Study | None" = None
    ) -> None:
        """For the builder: note what the study was made from, what it holds, and how a changed one is built."""
        self._origin, self._built, self._change = origin, Contents(self, earlier._built if earlier else None), change

    @property
    def is_as_built(self) -> bool:
        """Whether it holds just what was checked, as it does not after `model_copy(update=...)` or an edit in place."""
        return self._built is not None and self._built.are_those_of(self)

    def written(self) -> dict[str, Any]:
        """What it holds now, as a reader would give it. Values that have not changed keep their spelling."""
        data = self.origin.data
        if not self.is_as_built:
            before = as_written(Study.model_validate(data, context=defined_names(data))) if data else None
            data = respelt(as_written(self), before, data)
        return data

    @property
    def origin(self) -> Document:
        """What the study was built from, with its included files merged in."""
        return self._origin or Document({})

    def part(self, name: str) -> Subsystem | Function:
        """The subsystem or function of this id."""
        return self.subsystems.get(name) or self.functions[name]

    def written_as(self, name: str) -> str:
        """The id under which a part stands in the study: for a channel of a vote with `channel_pfd`, the vote's."""
        return name.rpartition("#")[0] if self.part(name).implied else name

    def path_of(self, name: str) -> tuple[str, str]:
        """Where the subsystem or function of this id is defined."""
        return "subsystems" if name in self.subsystems else "functions", name

    def needs(self, name: str) -> Logic | None:
        """A function's logic. It is None for a block: a subsystem, or a function without `needs`."""
        function = self.functions.get(name)
        return function.needs if function else None

    def operations(self, hazard: str | None) -> float | None:
        """Operations a year for one hazard, or for the whole study."""
        own = None if hazard is None else self.hazards[hazard].operations
        return self.settings.operations if own is None else own


def cause_path(hazard: str, cause: str | None) -> tuple[str, ...]:
    """Where a cause is defined; for a hazard that has only a frequency, the hazard."""
    return ("hazards", hazard) if cause is None else ("hazards", hazard, "causes", cause)


def defined_names(data: Mapping[str, Any]) -> set[str]:
    """The ids of the subsystems and functions in a study's data, which logic may name without quotes."""
    sections = [data.get("subsystems"), data.get("functions")]
    return {str(name) for section in sections if isinstance(section, Mapping) for name in section}
