"""The fields that describe hardware: devices, channels and voted subsystems."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from silforge.methods.architecture import DeviceType, Route
from silforge.study.errors import quoted
from silforge.study.fields import AnyCase, Duration, Fraction, Interval, Item, Probability, Rate, Strict, Yearly
from silforge.study.sections.records import FailureRecord

HardwareModel = Literal["iec-61508-6", "time-dependent"]
BYPASS_PER_YEAR = "For how long in a year it is bypassed while the hazard is there, apart from tests."

MAX_CHANNELS = 100
MAX_UNLIKE_CHANNELS = 8


class Vote(NamedTuple):
    """K of N channels must work."""

    k: int
    n: int
    diagnostic: bool = False


@lru_cache(maxsize=1024)
def parse_vote(text: str) -> Vote:
    """The vote that text such as 2oo3 or 1oo2D stands for, or ValueError with a message for the user."""
    found = re.fullmatch(r"([0-9]{1,4}) ?oo ?([0-9]{1,4}) ?(d?)", text.strip().lower())
    if not found:
        raise ValueError(f"{quoted(text)} is not a vote. Write it like 1oo2, 2oo3 or 1oo2D, with the letter o twice.")
    vote = Vote(int(found[1]), int(found[2]), bool(found[3]))
    if not 1 <= vote.k <= vote.n:
        raise ValueError(
            f"{quoted(text)} needs {vote.k} of {vote.n} channels to work. The first number is how many are needed, "
            "from 1 up to the second, as in 2oo3."
        )
    if vote.n > MAX_CHANNELS:
        raise ValueError(f"{quoted(text)} is over the limit of {MAX_CHANNELS} channels. Split the subsystem.")
    if vote.diagnostic and (vote.k, vote.n) != (1, 2):
        raise ValueError(f"only 1oo2 has a model with D. Write {vote.k}oo{vote.n}; lambda_dd holds its diagnostics.")
    return vote


def _vote_text(value: object) -> str:
    vote = parse_vote(str(value))
    return f"{vote.k}oo{vote.n}{'D' if vote.diagnostic else ''}"


def _upper(value: object) -> object:
    return value.strip().upper() if isinstance(value, str) else value


def _route(value: object) -> object:
    word = re.sub(r"route|iec|[\s_-]", "", str(value).lower())
    return {"1h": "1H", "2h": "2H", "61511": "iec-61511"}.get(word, value)


def _level(value: object) -> int:
    found = re.fullmatch(r"(?:sc|sil)? ?([1-4])(?:\.0)?", str(value).strip().lower())
    if not found:
        raise ValueError(f"{quoted(value)} is not a systematic capability. Write 1, 2, 3 or 4.")
    return int(found[1])


def _named_devices(value: object) -> object:
    if not isinstance(value, list | tuple):
        return value
    return [{"device": each} if isinstance(each, str) else each for each in value]


def _chains(value: object) -> object:
    if isinstance(value, str):
        return [[value]]
    if not isinstance(value, list | tuple):
        return value
    chains = [list(each) if isinstance(each, list | tuple) else [each] for each in value]
    if not all(chain and all(isinstance(name, str | int) for name in chain) for chain in chains):
        raise ValueError(
            "list the members by name, with each chain in brackets: [A, B] or [[SOV-1, XV-1], [SOV-2, XV-2]]."
        )
    return chains


def _degraded_text(value: object) -> str:
    return "trip" if str(value).strip().lower() == "trip" else _vote_text(value)


RouteChoice = Annotated[Route, BeforeValidator(_route)]


class Device(Item):
    """The failure data and tests of one kind of channel."""

    lambda_du: Rate | None = Field(None, description="The rate of dangerous undetected failures of one channel.")
    lambda_dd: Rate | None = Field(None, description="The rate of dangerous failures that diagnostics detect.")
    lambda_s: Rate | None = Field(None, description="The rate of safe failures, without those that have no effect.")
    lambda_sd: Rate | None = Field(None, description="The rate of safe detected failures, in place of lambda_s.")
    lambda_su: Rate | None = Field(None, description="The rate of safe undetected failures, in place of lambda_s.")
    lambda_d: Rate | None = Field(None, description="The rate of all dangerous failures, split by diagnostic_coverage.")
    lambda_total: Rate | None = Field(
        None, description="The rate of all failures, split by safe_fraction and diagnostic_coverage."
    )
    safe_fraction: Probability | None = Field(
        None, description="The share of lambda_total that is safe. Not the SFF, which counts detected failures too."
    )
    diagnostic_coverage: Probability | None = Field(
        None, description="The share of dangerous failures that diagnostics detect."
    )
    mttr: Duration | None = Field(None, description="The mean time from a detected failure until it is repaired.")
    mrt: Duration | None = Field(None, description="The mean repair time after a test finds a failure; else mttr.")
    proof_test: Interval | None = Field(None, description="The time between proof tests.")
    first_test: Duration | None = Field(
        None, description="When the first proof test falls. Without it, all tests are counted from the same day."
    )
    proof_test_coverage: Probability | None = Field(
        None, description="The share of lambda_du that a proof test finds. Under 100% it needs overhaul."
    )
    overhaul: Interval | None = Field(None, description="The time until an overhaul or renewal removes every failure.")
    partial_stroke: Interval | None = Field(None, description="The time between partial-stroke or other partial tests.")
    partial_stroke_coverage: Probability | None = Field(
        None, description="The share of lambda_du that a partial test finds."
    )
    type: Annotated[DeviceType, BeforeValidator(_upper)] | None = Field(
        None, description="A for simple devices whose failures are well known, B for complex ones."
    )
    systematic_capability: Annotated[int, BeforeValidator(_level, json_schema_input_type=int | str)] | None = Field(
        None, description="The highest SIL, 1 to 4, that its development or prior use supports."
    )
    bypass_per_test: Duration | None = Field(
        None,
        description="How long it is out at each proof test. On a subsystem with a vote, all channels are out at once; "
        "on a device or a member, they are out in turn.",
    )
    useful_life: Interval | None = Field(None, description="The age up to which its rates hold.")
    response_time: Duration | None = Field(None, description="How long it takes to act.")
    record: FailureRecord | None = Field(None, description="Its failures in service, which are held against its rate.")


class ChannelEntry(Device):
    """One channel of a vote."""

    device: str | None = Field(None, description="The device that supplies whatever is not given here.")


class Hardware(ChannelEntry):
    """A subsystem whose PFD and PFH follow from its hardware."""

    vote: Annotated[str, BeforeValidator(_vote_text)] | None = Field(
        None, description="How many of how many channels must work: 1oo1, 1oo2, 2oo3 and so on, or 1oo2D."
    )
    of: Annotated[
        tuple[tuple[str, ...], ...], BeforeValidator(_chains, json_schema_input_type=list[str | list[str]] | str)
    ] = Field((), description="The members of its vote, by name. An inner list is a chain, in which all must work.")
    channels: Annotated[
        tuple[ChannelEntry, ...], BeforeValidator(_named_devices, json_schema_input_type=list[ChannelEntry | str])
    ] = Field((), description="For unlike channels: a device's name, or what differs, for each channel.")
    channel_pfd: Probability | None = Field(None, description="In place of rates: the PFD of each channel of its vote.")
    beta: Probability | None = Field(None, description="The share of undetected failures that strike all channels.")
    beta_d: Probability | None = Field(None, description="The same share of detected failures; else beta.")
    beta_multiplier: Annotated[Literal["none", "pds"], AnyCase] | None = Field(
        None, description="pds multiplies beta and beta_d by the PDS method's factor for the vote."
    )
    staggered: bool | None = Field(None, description="Whether the channels' tests are spread evenly over the interval.")
    comparison_efficiency: Fraction | None = Field(
        None, description="For 1oo2D: the share of undetected failures with which the other channel can still trip."
    )
    on_detected: Annotated[Literal["trip", "continue"], AnyCase] | None = Field(
        None, description="Whether the process trips or runs on when diagnostics show that the vote is lost."
    )

    degrades_to: Annotated[str, BeforeValidator(_degraded_text)] | None = Field(
        None,
        description="What a detected failure leaves of the vote. For 2oo3: 2oo2 (the default), the channel cannot "
        "trip; or 1oo2, it votes to trip. For 1oo2: 1oo1 or trip.",
    )
    bypass_per_year: Duration | None = Field(None, description=BYPASS_PER_YEAR)

    @property
    def is_hardware(self) -> bool:
        """Whether it has failure rates of its own, and not a PFD or named members."""
        given = self.__dict__
        return not self.of and (bool(self.channels) or any(given[key] is not None for key in _DEFINING))

    @property
    def detected_votes_to_trip(self) -> bool:
        """Whether a channel with a detected failure votes to trip."""
        return self.degrades_to is not None and (
            self.degrades_to == "trip" or parse_vote(self.degrades_to).k < self.voting.k
        )

    @property
    def voting(self) -> Vote:
        """The vote, 1oo1 where none is given."""
        return parse_vote(self.vote) if self.vote else Vote(1, 1)


class HardwareSettings(Strict):
    """The settings for verification."""

    hardware_model: Annotated[HardwareModel, AnyCase] = Field(
        "iec-61508-6",
        description="iec-61508-6 judges the worse of the formulas and the PFD over time; time-dependent, the latter.",
    )
    mission_time: Interval | None = Field(
        None, description="The time from new over which means are taken. Items with no overhaul are renewed then."
    )
    route: RouteChoice | None = Field(
        None,
        description="The table that limits the SIL by architecture. Without it: 1H where a type is given, "
        "else iec-61511.",
    )


class VerifiedFunction(Item):
    """A function's own choices for verification."""

    route: RouteChoice | None = Field(None, description="The architecture route, where it differs from the settings.")
    bypass_per_year: Duration | None = Field(None, description=BYPASS_PER_YEAR)
    process_safety_time: Interval | None = Field(None, description="The time within which it must have acted.")
    max_spurious_trips: Yearly | None = Field(None, description="How often it may trip with no demand, at the most.")


CHANNEL_KEYS = tuple(key for key in Device.model_fields if key not in (*Item.model_fields, "record"))
RATE_KEYS = tuple(key for key in CHANNEL_KEYS if key.startswith("lambda_"))
HARDWARE_KEYS = tuple(key for key in Hardware.model_fields if key not in Item.model_fields)
_DEFINING = ("vote", "device", *RATE_KEYS)


def channel_values(hardware: Hardware, devices: Mapping[str, Device]) -> list[dict[str, Any]]:
    """What is given for each listed channel, or once for all where none is listed. The values are the study's own.

    A channel's own entry comes first, then the subsystem's, then the device's. The bypass of a whole vote is no
    channel's.
    """
    values = []
    for entry in hardware.channels or (hardware,):
        device = devices.get(entry.device or hardware.device or "")
        sources = [source.__dict__ for source in (device, hardware, entry) if source is not None]
        if hardware.vote and hardware.bypass_per_test is not None:
            sources = [each | {"bypass_per_test": None} if each is hardware.__dict__ else each for each in sources]
        values.append({key: source[key] for source in sources for key in CHANNEL_KEYS if source[key] is not None})
    return values
