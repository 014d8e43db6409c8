"""A mapping: what each column of a company's sheets holds. It is plain data, and can be kept in a YAML file."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from silforge.formats.files import decode, path_of, read_bytes
from silforge.formats.importing.scenarios import folded
from silforge.formats.importing.sheet.headings import BY_DIMENSION, FACTORS, FIELDS, LABELS, PARTS, SCALES, Meaning
from silforge.formats.importing.sheet.words import DIMENSIONS, UNITS
from silforge.formats.yaml.reader import read_yaml
from silforge.study.errors import Problem, StudyError, quoted, refusal, suggestion

UNDECIDED = "?"
"""In place of a reading: silforge proposes one, and asks if it is in doubt."""

_RATES = ("frequency", "tolerable", "operations", "unmitigated", "intermediate", "mitigated")
_READING = re.compile(
    rf"(?P<name>\S+)( (?P<scale>{'|'.join(SCALES)}))?( (?P<planned>planned))?"
    rf"( (?!per\b)(?P<dimension>[^\W\d]+))?( per (?P<unit>{'|'.join(UNITS)}))?"
)
_UNIT_NAMES = {unit: name for name, unit in UNITS.items()}


@dataclass(frozen=True)
class SheetMapping:
    """How to read the sheets of one template."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The reading of each column, such as `frequency per hour`, by its heading or its letter."""
    sheet: str | None = None
    """The one sheet to read. Without it, every visible sheet is."""
    name: str = field(default="mapping", compare=False)
    """Its file's name, for messages."""

    def with_columns(self, columns: Mapping[str, str]) -> "SheetMapping":
        """The mapping with these readings added or changed."""
        return replace(self, columns={**self.columns, **columns})


def parse_reading(text: str) -> Meaning:
    """The meaning of a field with its qualifiers, such as `tolerable log safety`. Raises ValueError."""
    name = folded(text).partition(" ")[0]
    if name not in FIELDS:
        raise ValueError(f"{quoted(name)} is no field. {suggestion(name, FIELDS)}")
    found = _READING.fullmatch(folded(text))
    allowed = {
        "scale": (*_RATES, *FACTORS, "pfd", "rrf", "required-pfd", "required-rrf"),
        "planned": ("layer", "sif"),
        "dimension": BY_DIMENSION,
        "unit": _RATES,
    }
    if not found or any(found[qualifier] and name not in names for qualifier, names in allowed.items()):
        like = '"frequency per hour", "frequency log", "tolerable environment" or "layer planned"'
        raise ValueError(f"{quoted(text)} is no reading. Give the field alone, or write it like {like}.")
    return Meaning(
        field="" if name in PARTS else name,
        part=name if name in PARTS else "",
        dimension=found["dimension"] or "",
        unit=UNITS.get(found["unit"], ""),
        scale=found["scale"] or "",
        planned=bool(found["planned"]),
    )


def reading_of(meaning: Meaning) -> str:
    """A meaning as a mapping writes it."""
    is_probability = meaning.part == "pfd" and meaning.field in ("enabling", "modifier")
    name = meaning.part if meaning.part in PARTS and not is_probability else meaning.field or "layer"
    words = [
        name,
        meaning.scale if name != "credits" else "",
        "planned" if meaning.planned and name in ("layer", "sif") else "",
        meaning.dimension if name in BY_DIMENSION else "",
        f"per {_UNIT_NAMES[meaning.unit]}" if meaning.unit and name in _RATES else "",
    ]
    return " ".join(filter(None, words))


def label_of(reading: str) -> str:
    """A reading in a user's words."""
    if reading == UNDECIDED:
        return "Not read"
    name, _, qualifiers = reading.partition(" ")
    qualifiers = qualifiers.replace("minus-log", "2 for 1e-2").replace("log", "-2 for 1e-2")
    return f"{LABELS[name]}, {qualifiers}" if qualifiers else LABELS[name]


def _choices() -> Iterable[str]:
    rates = [*(f"per {unit}" for unit in UNITS), *SCALES]
    qualifiers = {
        "frequency": rates,
        "operations": rates[:4],
        "tolerable": [*DIMENSIONS, "per year", "per hour", *SCALES],
        "severity": list(DIMENSIONS),
        "layer": ["planned"],
        "sif": ["planned"],
    }
    for name in FIELDS:
        yield name
        yield from (f"{name} {qualifier}" for qualifier in qualifiers.get(name, ()))


CHOICES = {reading: label_of(reading) for reading in (UNDECIDED, *_choices())}
"""The usual readings, each with its label, in the order of a menu."""


def meanings_of(columns: Mapping[str, str], place: str) -> dict[str, Meaning]:
    """The meanings of a mapping's columns, by their folded names. Raises StudyError."""
    meanings, problems = {}, []
    for heading, reading in columns.items():
        try:
            if reading != UNDECIDED:
                meanings[folded(str(heading))] = parse_reading(str(reading))
        except ValueError as error:
            problems.append(Problem((), f"column {quoted(heading)}: {error}", place))
    if problems:
        raise StudyError(problems)
    return meanings


def column_mapping(options: Iterable[str]) -> dict[str, str]:
    """The mapping that options of the form `Heading=field` give."""
    mapping = {}
    for option in options:
        heading, _, reading = option.rpartition("=")
        if not heading.strip():
            raise refusal("--column", f'{quoted(option)} names no column. Write it like "Cause rate=frequency".')
        mapping[heading.strip()] = reading.strip()
    return mapping


def load_mapping(path: str | os.PathLike[str]) -> SheetMapping:
    """The mapping in a file that `convert --save-mapping` wrote. Raises StudyError with all that is wrong in it."""
    file = path_of(path)
    return parse_mapping(read_bytes(file), str(file))


def parse_mapping(content: bytes, name: str) -> SheetMapping:
    """The mapping in the bytes of such a file."""
    no_mapping = refusal(f"{name}:1", 'this is no mapping: it has no "columns". Make one with convert --save-mapping.')
    if not (text := decode(content, name)).strip():
        raise no_mapping
    document = read_yaml(text, name)
    columns, sheet = document.data.get("columns"), document.data.get("sheet")
    if not isinstance(columns, dict):
        raise no_mapping
    problems = list(document.problems)
    for key in sorted(document.data.keys() - {"format", "sheet", "columns"}):
        problems.append(Problem((key,), f"{quoted(key)} is no key of a mapping. Indent it to put it under columns."))
    if document.data.get("format", "1") != "1":
        problems.append(Problem(("format",), "this mapping is not in format 1. Upgrade silforge, or mend it."))
    readings = {heading: str(reading or UNDECIDED) for heading, reading in columns.items()}
    for heading, reading in readings.items():
        try:
            _ = reading == UNDECIDED or parse_reading(reading)
        except ValueError as error:
            problems.append(Problem(("columns", heading), str(error)))
    if problems:
        raise StudyError(map(document.locate, problems))
    return SheetMapping(readings, None if sheet is None else str(sheet), name)
