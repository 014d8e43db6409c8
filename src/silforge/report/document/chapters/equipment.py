"""Hardware in columns: failure data, tests and votes, as the study gives them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from silforge.methods.printing import figure
from silforge.report.document.blocks import ReportTable, Row, TableCell, table
from silforge.report.document.context import Context, joined, named
from silforge.report.wording.numbers import hours, interval_text, percent
from silforge.study.distributions import Figure
from silforge.study.sections.hardware import RATE_KEYS, channel_values
from silforge.study.sections.model import Subsystem

Values = Mapping[str, Any]


def _duration(length_h: float) -> str:
    return hours(length_h) if length_h >= 1 or not length_h else f"{length_h * 3600:.6g}\N{NO-BREAK SPACE}s"


def _interval(length_h: float) -> str:
    return (interval_text(length_h) if length_h else "0 h").replace(" ", "\N{NO-BREAK SPACE}")


def _rate(per_h: float) -> str:
    return figure(per_h, 3 if float(figure(per_h)) == float(figure(per_h, 4)) else 4)


_COLUMNS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "lambda_du": ("λDU", _rate),
    "lambda_dd": ("λDD", _rate),
    "lambda_s": ("λS", _rate),
    "lambda_sd": ("λSD", _rate),
    "lambda_su": ("λSU", _rate),
    "lambda_d": ("λD", _rate),
    "lambda_total": ("λ", _rate),
    "safe_fraction": ("Safe share", percent),
    "diagnostic_coverage": ("DC", percent),
    "type": ("Type", str),
    "systematic_capability": ("SC", str),
    "proof_test": ("Proof test", _interval),
    "proof_test_coverage": ("PTC", percent),
    "first_test": ("First test", _interval),
    "partial_stroke": ("Partial test", _interval),
    "partial_stroke_coverage": ("PSC", percent),
    "overhaul": ("Overhaul", _interval),
    "mttr": ("MTTR", _duration),
    "mrt": ("MRT", _duration),
    "bypass_per_test": ("Bypass per test", _duration),
    "bypass_per_year": ("Bypass a year", _duration),
    "useful_life": ("Useful life", _interval),
    "response_time": ("Response time", _duration),
}
IN_COLUMNS = (
    *_COLUMNS,
    "device",
    "channels",
    "vote",
    "of",
    "channel_pfd",
    "record",
    "beta",
    "beta_d",
    "beta_multiplier",
    "staggered",
    "comparison_efficiency",
    "on_detected",
    "degrades_to",
)
"""The keys of a subsystem that these tables show, or those of the field records."""
_FAILURE_KEYS = tuple(_COLUMNS)[:11]
_UPKEEP_KEYS = tuple(_COLUMNS)[11:]
_LEGEND = {
    "DC": "diagnostic coverage",
    "SC": "systematic capability",
    "PTC": "the proof test's coverage",
    "PSC": "the partial test's coverage",
}
_MOST_ROOMY_COLUMNS, _MOST_KEYS = 9, 10


def _heads(keys: Iterable[str]) -> list[str]:
    return [_COLUMNS[key][0] for key in keys]


def _behind(value: object) -> str:
    """The distribution or the field data that a figure stands for."""
    written = value.written if isinstance(value, Figure) else None
    return ", ".join(
        f"{key.replace('_', ' ')} {each}".removeprefix("distribution ") for key, each in (written or {}).items()
    )


def _cells(values: Values, keys: Iterable[str]) -> list[TableCell]:
    return [
        TableCell("") if (value := values.get(key)) is None else TableCell(_COLUMNS[key][1](value), _behind(value))
        for key in keys
    ]


def _explained(found: ReportTable | None) -> ReportTable | None:
    """With the meaning of its abbreviations, and in smaller type if it has many columns."""
    if found:
        heads = [cell.text for cell in found.heads[0]]
        found.caption = joined(found.caption, joined(*(f"{h} is {_LEGEND[h]}" for h in heads if h in _LEGEND)), by=". ")
        found.style = "dense" if len(heads) > _MOST_ROOMY_COLUMNS else found.style
    return found


def _channels(context: Context, name: str) -> Iterator[tuple[TableCell, str, Values]]:
    """Each unlike channel of a subsystem, or the subsystem itself: its label, its device and all that it takes."""
    each = context.study.subsystems[name]
    whole = {key: getattr(each, key) for key in ("bypass_per_test", "bypass_per_year") if getattr(each, key)}
    entries = zip(each.channels or (each,), channel_values(each, context.study.devices), strict=True)
    for number, (entry, values) in enumerate(entries, 1):
        label = named(name, each)
        if each.channels:
            label = label._replace(text=f"{label.text}, channel {number}")
        yield label, entry.device or each.device or "", {**whole, **values}


def failure_data(context: Context, names: Iterable[str]) -> ReportTable | None:
    """Each device once, and each subsystem that has failure data of its own."""
    study, rows, used = context.study, list[Row](), set[str]()
    for name in names:
        each = study.subsystems[name]
        for label, device, values in _channels(context, name) if each.is_hardware else ():
            used.add(device)
            usual = dict(study.devices[device]) if device else {}
            if not device or any(values.get(key) != usual.get(key) for key in _FAILURE_KEYS):
                rows.append((label, *_cells(values, _FAILURE_KEYS), context.source(each)))
    devices: list[Row] = [
        (named(name, each), *_cells(dict(each), _FAILURE_KEYS), context.source(each))
        for name, each in study.devices.items()
        if name in used
    ]
    heads = ("Device or subsystem", *_heads(_FAILURE_KEYS), "Source and notes")
    return _explained(table("Failure rates of one channel, per hour", heads, [*devices, *rows]))


def upkeep(
    context: Context, caption: str, names: Iterable[str], with_rates: bool = False
) -> Iterator[ReportTable | None]:
    """The tests, repairs and bypasses of those subsystems that have any, in two tables if one would be too wide."""
    channels = [channel for name in names for channel in _channels(context, name)]
    asked = (*(RATE_KEYS if with_rates else ()), *_UPKEEP_KEYS)
    keys = [key for key in asked if any(key in values for _, _, values in channels)]
    if len(keys) <= _MOST_KEYS:
        yield _by_tag(caption, channels, keys)
        return
    half = len(keys) // 2
    yield from (_by_tag(caption, channels, keys[:half]), _by_tag(f"{caption}, continued", channels, keys[half:]))


def _by_tag(caption: str, channels: Iterable[tuple[TableCell, str, Values]], keys: Sequence[str]) -> ReportTable | None:
    """Tags without names that are alike share a row."""
    alike: dict[tuple[object, ...], list[TableCell]] = {}
    for label, device, values in channels:
        if any(key in values for key in keys):
            alike.setdefault((label.note, device, *_cells(values, keys)), []).append(label)
    rows: list[Any] = [
        (TableCell(", ".join(each.text for each in labels), labels[0].note), *cells)
        for (_, *cells), labels in alike.items()
    ]
    return _explained(table(caption, ("Subsystem or tag", "Device", *_heads(keys)), rows))


def members_text(each: Subsystem) -> str:
    """The members of a vote, with each chain in brackets."""
    if each.channel_pfd is not None:
        return joined(f"channels with a PFD of {figure(each.channel_pfd)}", _behind(each.channel_pfd))
    return ", ".join(chain[0] if len(chain) == 1 else f"({' + '.join(chain)})" for chain in each.of)


def votes(context: Context, caption: str, names: Sequence[str]) -> ReportTable | None:
    """The subsystems that vote, with their common causes and their response to a detected fault."""
    subsystems, rows = context.study.subsystems, list[Row]()
    for name in names:
        each = subsystems[name]
        if not each.of and each.voting.n == 1 and not each.on_detected:
            continue
        remarks = joined(
            "channels tested in turn" if each.staggered else None,
            "β times the PDS factor" if each.beta_multiplier == "pds" else None,
            None if each.comparison_efficiency is None else f"comparison {percent(each.comparison_efficiency)}",
            each.degrades_to and f"a detected fault leaves {each.degrades_to}".replace("leaves trip", "trips"),
            each.on_detected and f"the process {'trips' if each.on_detected == 'trip' else 'runs on'} if it is lost",
        )
        betas = ("" if beta is None else percent(beta) for beta in (each.beta, each.beta_d))
        rows.append((context.part(name), each.vote or "1oo1", members_text(each), *betas, remarks))
    chains = any(len(chain) > 1 for name in names for chain in subsystems[name].of)
    caption += ". Brackets hold a chain, in which all must work" * chains
    return table(caption, ("Subsystem", "Vote", "Members", "β", "βD", "Also"), rows)
