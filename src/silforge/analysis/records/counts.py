"""Each count from the field: its estimate and bounds, and whether it refutes the figure that the study takes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

from silforge.analysis.quantify.hardware import dangerous_undetected
from silforge.analysis.results.records import FieldRecord
from silforge.analysis.results.study import Result
from silforge.methods import field_data
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.study.distributions import Figure
from silforge.study.errors import KeyPath, dotted
from silforge.study.fields import Strict
from silforge.study.sections.hardware import Device, Hardware, channel_values
from silforge.study.sections.model import Study, cause_path

_YEARLY = ("frequency", "opportunities")


def field_records(result: Result, earlier: Result | None = None) -> list[FieldRecord]:
    """The records of devices, subsystems and functions, and then all field data that stand for a figure."""
    study = result.study
    return [*_of_failures(study), *_of_demands(result), *_of_figures(study, earlier)]


def _holders(study: Study) -> Iterator[tuple[KeyPath, str, Device]]:
    """All that can have failure rates."""
    yield from ((("devices", name), name, each) for name, each in study.devices.items())
    for name, each in study.subsystems.items():
        yield ("subsystems", name), name, each
        yield from _channel_entries(name, each)


def _channel_entries(name: str, subsystem: Hardware) -> Iterator[tuple[KeyPath, str, Device]]:
    for number, entry in enumerate(subsystem.channels):
        yield ("subsystems", name, "channels", number), f"{name} channel {number + 1}", entry


def channels_of(study: Study, holder: KeyPath) -> list[tuple[str, int]]:
    """The channels of which a device, a subsystem or one channel keeps the record: each subsystem and place in it."""
    if holder[0] == "subsystems":
        name = str(holder[1])
        places = [int(holder[3])] if len(holder) > 2 else range(len(study.subsystems[name].channels) or 1)
        return [(name, place) for place in places]
    return [
        (name, place)
        for name, each in study.subsystems.items()
        for place, entry in enumerate(each.channels or (each,))
        if (entry.device or each.device) == holder[1]
    ]


def _of_failures(study: Study) -> Iterator[FieldRecord]:
    """Where channels take different rates from one device, the lowest is the one to be borne out."""
    for path, label, holder in _holders(study):
        if record := holder.record:
            given: list[dict[str, Any]] = [
                channel_values(study.subsystems[name], study.devices)[place] for name, place in channels_of(study, path)
            ]
            given = given or [{key: value for key, value in holder if value is not None}]
            rates = [
                dangerous_undetected(each) for each in given if each.keys() & {"lambda_du", "lambda_d", "lambda_total"}
            ]
            found = _counted((*path, "record"), label, "failures", record.failures, record.hours, "/h")
            yield _held_against(found, min(rates, default=None))


def _of_demands(result: Result) -> Iterator[FieldRecord]:
    for name, function in result.study.functions.items():
        if record := function.record:
            found = _counted(("functions", name, "record"), name, "demands", record.demands, record.period, "/yr")
            yield _held_against(found, result.functions[name].demand_as_designed)


def _of_figures(study: Study, earlier: Result | None) -> Iterator[FieldRecord]:
    """An item that the study shares with an earlier one has the field data that it had there."""
    kept: dict[KeyPath, list[FieldRecord]] = {}
    for record in (each for each in (earlier.records if earlier else ()) if each.kind == "field-data"):
        kept.setdefault(record.path[:2], []).append(record)
    for kind in ("devices", "subsystems", "functions", "hazards"):
        before = getattr(earlier.study, kind) if earlier else {}
        for name, item in getattr(study, kind).items():
            yield from kept.get((kind, name), ()) if before.get(name) is item else _of_item(kind, name, item)


def _of_item(kind: str, name: str, whole: Any) -> Iterator[FieldRecord]:
    items: list[tuple[KeyPath, str, Strict]] = [((kind, name), name, whole)]
    if kind == "subsystems":
        items += _channel_entries(name, whole)
    elif kind == "hazards":
        items += [(cause_path(name, key), f"{name} {key}", each) for key, each in whole.causes.items()]
    for path, label, item in items:
        for key in sorted(key for key in item.model_fields_set if type(item.__dict__[key]) is Figure):
            if (given := getattr(item, key).distribution) and given.kind == "field-data":
                count, hours = int(given.parameters["failures"]), given.parameters["hours"]
                unit = "/yr" if key in _YEARLY else "/h"
                yield replace(
                    _counted((*path, key), f"{label} {key}", "field-data", count, hours, unit), used=given.point
                )


def _hours_in(unit: str) -> float:
    return HOURS_PER_YEAR if unit == "/yr" else 1.0


def _counted(
    path: KeyPath, label: str, kind: Literal["field-data", "failures", "demands"], count: int, hours: float, unit: str
) -> FieldRecord:
    estimate, lower, upper = (rate * _hours_in(unit) for rate in field_data.estimate_and_bounds(count, hours))
    return FieldRecord(dotted(path), label, kind, count, float(hours), unit, estimate, lower, upper, None, path=path)


def _held_against(record: FieldRecord, figure: float | None) -> FieldRecord:
    if figure is None:
        return record
    expected = float(figure) * record.hours / _hours_in(record.unit)
    chance = field_data.chance_of_so_many(record.observed, expected)
    return replace(record, used=float(figure), expected=expected, chance=chance, refuted=field_data.refutes(chance))
