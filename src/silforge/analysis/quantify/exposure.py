"""What a common cause finds in a subsystem: one representative channel, with its failures in series summed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from silforge.analysis.quantify.arrays import Array, Value
from silforge.analysis.quantify.courses import Course, combined
from silforge.methods import iec61508, time_dependent
from silforge.methods.timeline import Timeline
from silforge.methods.voting import Channel, Group, representative_rate

_TINY = 1e-300


class Exposure(NamedTuple):
    """A channel's rates, and how long its failures last."""

    lambda_du: Value
    lambda_dd: Value
    interval_h: Value
    """The test interval, with imperfect and partial tests weighted by the failures that they find."""
    mttr_h: Value
    hidden_h: Course
    """For how long hidden failures have built up."""
    unavailable: Course
    """The chance that it is failed, to first order. Only this counts for a part that is given as a PFD."""


def of_channel(channel: Channel) -> Exposure:
    """That of one item."""
    interval_h = iec61508.effective_interval_h(channel)

    def hours(timeline: Timeline) -> Array:
        return time_dependent.exposure_curve(channel, timeline.times_h, timeline.from_new)

    hidden_h = Course(interval_h / 2 + channel.schedule.repair_h, hours)
    unavailable = combined(lambda h: channel.lambda_du * h + channel.lambda_dd * channel.mttr_h, [hidden_h], None)
    return Exposure(channel.lambda_du, channel.lambda_dd, interval_h, channel.mttr_h, hidden_h, unavailable)


def of_figure(pfd: Course) -> Exposure:
    """That of a part without rates."""
    return Exposure(0.0, 0.0, 0.0, 0.0, Course(0.0), pfd)


def of_group(group: Group) -> Exposure:
    """That of a subsystem with its own channels."""
    distinct = {id(channel): of_channel(channel) for channel in group.channels}
    return of_vote(group.k, [distinct[id(channel)] for channel in group.channels])


def of_chain(parts: Sequence[Exposure]) -> Exposure:
    """That of parts in series: the rates add, and each time is weighted by the rate that it serves."""
    if len(parts) == 1:
        return parts[0]
    hidden, detected = sum(part.lambda_du for part in parts), sum(part.lambda_dd for part in parts)
    weights = [(part.lambda_du + _TINY) / (hidden + len(parts) * _TINY) for part in parts]

    def weighted(*times: Value) -> Value:
        return sum(weight * time for weight, time in zip(weights, times, strict=True))

    return Exposure(
        hidden,
        detected,
        weighted(*(part.interval_h for part in parts)),
        sum(part.lambda_dd * part.mttr_h for part in parts) / (detected + _TINY),
        combined(weighted, [part.hidden_h for part in parts], None),
        combined(lambda *each: sum(each), [part.unavailable for part in parts], None),
    )


def of_vote(k: int, channels: Sequence[Exposure]) -> Exposure:
    """That of channels of which k must work: the representative rates (Zhou 6.3.2) and the mean times (6.3.4)."""
    if k == len(channels):
        return of_chain(channels)
    if all(each is channels[0] for each in channels):
        return channels[0]

    def typical(*values: Value) -> Value:
        return _value(representative_rate(values, len(channels) - k + 1)[0])

    def mean(*values: Value) -> Value:
        return sum(values) / len(values)

    def of(combine: Callable[..., Value], field: str) -> Value:
        return combine(*(getattr(each, field) for each in channels))

    return Exposure(
        of(typical, "lambda_du"),
        of(typical, "lambda_dd"),
        of(mean, "interval_h"),
        of(mean, "mttr_h"),
        combined(mean, [each.hidden_h for each in channels], None),
        combined(typical, [each.unavailable for each in channels], None),
    )


def _value(value: Value) -> Value:
    return value if np.ndim(value) else float(value)
