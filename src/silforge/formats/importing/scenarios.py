"""LOPA scenarios as every importer hands them on, before they are joined into a study."""

import re
from dataclasses import dataclass, field

ANY_HARM = "harm"
"""The dimension of a consequence where the file does not say who or what is harmed."""

RESULTS = ("intermediate", "mitigated", "required-pfd", "required-rrf", "required-sil")
"""The results that a sheet can store. Open PHA also stores `required-credits`."""

_TAG = re.compile(
    r"(?<![\w.])(?:(?P<unit>\d{1,4})(?:[-_]|(?=[A-Z]{2})))?"
    r"(?P<letters>[A-Za-z]{2,6}(?=[-_\d])|[A-Z]{2,6}(?= ))[-_ ]?(?P<number>\d{1,6}(?:-\d{1,6}){0,3})"
    r"(?:[-. ]?(?P<channels>[A-Z](?: ?/ ?[A-Z]){1,7})|[-.]?(?P<suffix>[A-Za-z]|[A-Z]{2})"
    r"|(?P<others>(?:/\d{2,6}){1,7}))?(?![\w%°]|[.,]\d| %)",
    re.ASCII,
)
_NOT_INSTRUMENTS = re.compile(
    "SIL|IPL|PL|PFD|RRF|API|IEC|ISO|ISA|EN|BS|NFPA|ASME|DN|PN|CO|SO|NO|NH|CH|CL|TK|HX|KO|OO|REV|NOTE|NODE|ZONE|UNIT"
    "|CLASS|LEVEL|TRAIN|STAGE|LAYER|STEP|TO|OF|IN|ON|BY|FOR|AND|OR|THAN|EVERY|WITHIN|AFTER|ABOVE|BELOW|OVER|SET|MAX|MIN"
    "|TYPE"
)
_TAG_PARTS = re.compile(r"(?:(?P<unit>\d+)-)?(?P<letters>[A-Z]+)-0*(?P<number>\d[\d-]*)(?P<suffix>[A-Z]*)")
_ABOUT_PEOPLE = re.compile("occup|presen|person|people|fatal|injur|vulnerab|manning|escape|expos", re.IGNORECASE)
_LAYER_KINDS = {
    "sis": r"\b(sif|sis|esd|hipps|safety instrumented)\b",
    "alarm": r"\b(alarms?|operator)\b",
    "bpcs": r"\b(bpcs|dcs|basic process control|control loop)\b",
    "relief": r"\b(psv|prv|relief|safety valve|rupture dis[ck]|bursting dis[ck])\b",
}


@dataclass(frozen=True)
class Given:
    """A figure and its place. The value is None where the figure is still to be given."""

    value: float | None
    place: str


@dataclass(frozen=True)
class Factor:
    """An enabling condition or a conditional modifier."""

    name: str
    probability: Given
    dimension: str = ""
    """Empty where the file does not limit it to one dimension."""

    @property
    def is_about_people(self) -> bool:
        return bool(_ABOUT_PEOPLE.search(self.name))


@dataclass(frozen=True)
class Layer:
    """One claim of a protection layer in one scenario."""

    name: str
    pfd: Given
    tag: str = ""
    """The text of a tag column."""
    category: str = ""
    """Its type, or the heading of its column."""
    record: str = ""
    """Identifies a layer that the file itself shares between scenarios."""
    allocate: bool = False
    """It is the function whose target is sought."""
    planned: bool = False
    """It is proposed, and not built yet."""
    details: tuple[tuple[str, str], ...] = ()
    """Further keys of its subsystem, such as `proof_test`."""

    @property
    def tags(self) -> tuple[str, ...]:
        """The tags that identify it. A generic name such as BPCS has none."""
        own = (self.tag.upper(),) if re.search(r"\d|^[A-Z]+[-_][A-Z]+$", self.tag) else ()
        return tags_in(self.tag) or own or tags_in(self.name)

    @property
    def kind(self) -> str | None:
        """The study's kind of subsystem, where its category or else its name shows one."""
        return _kind_in(self.category) or _kind_in(self.name)


@dataclass(frozen=True)
class Severity:
    """How bad a consequence is in one dimension, and how often it may happen, per year."""

    severity: str
    tolerable: Given


@dataclass(frozen=True)
class Stored:
    """A result that the file holds, for its row or for the row's whole hazard."""

    kind: str
    value: float
    place: str
    dimension: str = ""
    of_hazard: bool = False
    """It is known to be for the whole hazard. Otherwise it is for the scenarios that have it from one place."""
    omits: float = 1.0
    """The product of the scenario's factors that stand after it in the file, and so may not be part of it."""


@dataclass
class Scenario:
    """One cause that leads to one consequence."""

    place: str
    reference: str
    cause: str
    consequence: str
    frequency: Given
    group: tuple[str, ...]
    """Scenarios of one group with the same consequence are causes of one hazard."""
    node: str = ""
    deviation: str = ""
    outcomes: dict[str, Severity] = field(default_factory=dict)
    enabling: list[Factor] = field(default_factory=list)
    modifiers: list[Factor] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    stored: list[Stored] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seeks_target: bool = False
    """The file asks how much more risk reduction is needed, even where it names no function."""
    count: int = 1
    """How many like items can each start it at its frequency."""

    @property
    def bpcs_is_cause(self) -> bool:
        return _kind_in(self.cause) == "bpcs"


def _kind_in(text: str) -> str | None:
    return next((kind for kind, words in _LAYER_KINDS.items() if re.search(words, text.lower())), None)


def tags_in(text: str) -> tuple[str, ...]:
    """The instrument tags in a text, in one spelling: pt101, PT 101 and PT-101 are all PT-101.

    PT-101A/B and PT-101/102 are two tags each.
    """
    spelt = []
    for tag in _TAG.finditer(text):
        if not _NOT_INSTRUMENTS.fullmatch(tag["letters"].upper()):
            stem, number = "-".join(filter(None, [tag["unit"], tag["letters"]])), tag["number"]
            ends = [number + suffix for suffix in re.split(" ?/ ?", tag["channels"] or tag["suffix"] or "")]
            ends += [number[: -len(other)] + other for other in (tag["others"] or "").split("/")[1:]]
            spelt += [f"{stem}-{end}".upper() for end in ends]
    return tuple(dict.fromkeys(spelt))


def shared_tag(first: set[str], second: set[str]) -> str | None:
    """A tag of the first set that may name equipment of the second."""
    return min((one for one in first if any(_may_be_one(one, other) for other in second)), default=None)


def _may_be_one(first: str, second: str) -> bool:
    """People leave out a tag's unit number, leading zeros and channel letter: LT-101 may be 20-LT-0101A."""
    one, other = _TAG_PARTS.fullmatch(first), _TAG_PARTS.fullmatch(second)
    if not (one and other):
        return first == second
    optional = all(not one[part] or other[part] in (None, "", one[part]) for part in ("unit", "suffix"))
    return optional and one.group("letters", "number") == other.group("letters", "number")


def one_line(text: str) -> str:
    """Text with single spaces in place of line breaks."""
    return " ".join(text.split())


def folded(text: str) -> str:
    """Text as it is compared: without regard to case, spacing or a final full stop."""
    return one_line(text).casefold().rstrip(".")


def wording(text: str) -> str:
    """Text as a consequence is compared: its letters and digits alone, and the signs that could change a figure."""
    return "".join(re.findall(r"[^\W_]+|[<>]|(?<=\d)[.,](?=\d)", text.casefold()))
