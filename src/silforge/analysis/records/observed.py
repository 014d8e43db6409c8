"""A study with its refuted figures raised to the rates that were observed. No figure is ever lowered."""

from collections.abc import Iterable, Mapping
from typing import Any

from silforge.analysis.quantify.hardware import group_of
from silforge.analysis.records.counts import channels_of
from silforge.analysis.results.records import FieldRecord
from silforge.study.errors import KeyPath
from silforge.study.inputs import like, with_values
from silforge.study.sections.hardware import RATE_KEYS, Device, channel_values
from silforge.study.sections.model import Study, cause_path
from silforge.study.structure import Structure
from silforge.study.uses import mitigation_names

_SPLITTING = (*RATE_KEYS, "safe_fraction", "diagnostic_coverage")


def at_observed_rates(structure: Structure, refuted: Iterable[FieldRecord]) -> Study:
    """The copy is not checked again. It has each rate where the record stands for it.

    A record does not say which cause came more often than was thought, so all that call on the function rise alike.
    """
    study = structure.study
    rates: dict[str, dict[int, float]] = {}
    values: dict[KeyPath, float] = {}
    for record in refuted:
        for name, place in channels_of(study, record.path[:-1]) if record.kind == "failures" else ():
            rates.setdefault(name, {})[place] = max(record.estimate, rates.get(name, {}).get(place, 0.0))
        if record.kind == "demands":
            values[*record.path[:-1], "demand"] = record.estimate
            for path, given in _calling(structure, str(record.path[1])) if record.used else ():
                raised = like(given, given * record.estimate / (record.used or 1.0))
                values[path] = max(raised, values.get(path, raised))
    subsystems, devices = dict(study.subsystems), dict(study.devices)
    for name, of_channels in rates.items():
        subsystems[name] = study.subsystems[name].model_copy(update=_on_own_devices(study, name, of_channels, devices))
    return with_values(study.model_copy(update={"subsystems": subsystems, "devices": devices}), values)


def _calling(structure: Structure, function: str) -> Iterable[tuple[KeyPath, float]]:
    """The frequency of each cause that calls on a function."""
    for name in structure.hazards_of.get(function, ()):
        hazard = structure.study.hazards[name]
        for key, cause in hazard.paths.items():
            field = "opportunities" if cause.human else "frequency"
            if getattr(cause, field) and function in structure.reach([*cause.layers, *mitigation_names(hazard)]):
                yield (*cause_path(name, key), field), getattr(cause, field)


def _on_own_devices(study: Study, name: str, rates: Mapping[int, float], devices: dict[str, Device]) -> dict[str, Any]:
    """Adds a device for each channel, and gives the keys by which the subsystem takes its rates from those alone.

    The rates are written out one by one, so that only the undetected ones rise.
    """
    hardware, names = study.subsystems[name], []
    channels = zip(channel_values(hardware, study.devices), group_of(study, name).channels, strict=False)
    for place, (given, channel) in enumerate(channels):
        values = {key: value for key, value in given.items() if key not in _SPLITTING}
        values["lambda_du"] = max(channel.lambda_du, rates.get(place, 0.0))
        values["lambda_dd"] = channel.lambda_dd
        if given.keys() & {"lambda_s", "lambda_sd", "lambda_su", "lambda_total"}:
            values |= {"lambda_sd": channel.lambda_sd, "lambda_su": channel.lambda_su}
        names.append(f"{name}\0{place}")  # which is no id of the study
        devices[names[-1]] = Device.model_construct(**values)
    cleared = dict.fromkeys(_SPLITTING)
    entries = (
        each.model_copy(update={**cleared, "device": device})
        for each, device in zip(hardware.channels, names, strict=False)
    )
    return {**cleared, "device": names[0], "channels": tuple(entries)}
