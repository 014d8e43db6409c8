"""The fields that describe hardware: devices, channels and voted subsystems."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from silforge.methods.architecture import DeviceType, Route
from silforge.study.errors import quoted
from silforge.study.fields import AnyCase, Duration, Fraction, Interval, Item, Probability, Rate, Strict

HardwareModel = Literal["iec-61508-6", "time-dependent"]
MAX_CHANNELS = 100
MAX_UNLIKE_CHANNELS = 8


class Vote(NamedTuple):
    """K of N channels must work."""

    k: int
    n: int
    diagnostic: bool = False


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


class ChannelEntry(Device):
    """One channel of a vote."""

    device: str | None = Field(None, description="The device that supplies whatever is not given here.")


class Hardware(ChannelEntry):
    """A subsystem whose PFD and PFH follow from its hardware."""

    vote: Annotated[str, BeforeValidator(_vote_text)] | None = Field(
        None, description="How many of how many channels must work: 1oo1, 1oo2, 2oo3 and so on, or 1oo2D."
    )
    channels: Annotated[
        tuple[ChannelEntry, ...], BeforeValidator(_named_devices, json_schema_input_type=list[ChannelEntry | str])
    ] = Field((), description="For unlike channels: a device's name, or what differs, for each channel.")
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

    @property
    def is_hardware(self) -> bool:
        """Whether it is described by hardware, and not by a PFD or otherwise."""
        given = self.__dict__
        return bool(self.channels) or any(given[key] is not None for key in _DEFINING)

    @property
    def voting(self) -> Vote:
        """The vote, 1oo1 where none is given."""
        return parse_vote(self.vote) if self.vote else Vote(1, 1)


class HardwareSettings(Strict):
    """The settings for verification."""

    hardware_model: Annotated[HardwareModel, AnyCase] = Field(
        "iec-61508-6", description="Which model of hardware decides: the standard's formulas, or PFD over time."
    )
    route: RouteChoice | None = Field(
        None,
        description="The table that limits the SIL by architecture. Without it: 1H where a type is given, "
        "else iec-61511.",
    )


class VerifiedFunction(Item):
    """A function's own choices for verification."""

    route: RouteChoice | None = Field(None, description="The architecture route, where it differs from the settings.")


CHANNEL_KEYS = tuple(key for key in Device.model_fields if key not in Item.model_fields)
RATE_KEYS = tuple(key for key in CHANNEL_KEYS if key.startswith("lambda_"))
HARDWARE_KEYS = tuple(key for key in Hardware.model_fields if key not in Item.model_fields)
_DEFINING = ("vote", "device", *RATE_KEYS)


def channel_values(hardware: Hardware, devices: Mapping[str, Device]) -> list[dict[str, Any]]:
    """What is given for each listed channel, or once for all where none is listed. The values are the study's own.

    A channel's own entry comes first, then the subsystem's, then the device's.
    """
    values = []
    for entry in hardware.channels or (hardware,):
        device = devices.get(entry.device or hardware.device or "")
        sources = [source.__dict__ for source in (device, hardware, entry) if source is not None]
        values.append({key: source[key] for source in sources for key in CHANNEL_KEYS if source[key] is not None})
    return values
