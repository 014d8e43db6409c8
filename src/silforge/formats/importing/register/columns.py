"""Decides whom each column of a register speaks of, and asks about those that are not read."""

import re
from collections.abc import Iterator

from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.register.headings import Reading
from silforge.formats.importing.register.table import RegisterColumn, RegisterTable
from silforge.formats.importing.register.values import TEXTS
from silforge.formats.spreadsheet.cells import column_letters
from silforge.study.errors import quoted
from silforge.study.sections.hardware import RATE_KEYS

OF_FUNCTION = ("function_name", "target_sil", "target_pfd", "target_rrf", "process_safety_time", "mode", "demand")
OF_VOTE = ("vote", "group", "leg", "beta", "beta_d")
OF_ROW = ("name", "status", "source", "notes")
"""These speak of the function where each row is one, and else of the tag."""

_OF_ONE_PART = (*RATE_KEYS, "diagnostic_coverage", "device", "kind", "type", "vote", "group", "leg", "tags")
_COULD_COUNT = re.compile(
    r"^[<>≤≥~ ]*[-+.,]?\d|\d ?oo ?\d|^(?:sil|sc) ?\d|^(?:y|n|yes|no|true|false|x|✓|✔|tb[acd])$|bypass|overrid|inhibit"
    r"|out of service|not installed|planned|proposed|removed|deleted|shared|annual|[a-z]{3}ly$|energi[sz]e|[a-z]{2}-\d",
    re.IGNORECASE,
)


def used_columns(table: RegisterTable, log: ImportLog) -> Iterator[tuple[RegisterColumn, Reading]]:
    """The columns that are read, each with its reading."""
    seen: set[tuple[str, str]] = set()
    for column in table.columns:
        reading, name = column.reading, quoted(column.heading) if column.heading else column_letters(column.number)
        texts = table.texts(column.number)
        if not texts or (reading and reading.field in ("ignore", "cause")):
            continue
        if reading and _is_result(table, reading):
            log.note("not used", column.place, f"column {name}: silforge works this out from the tags.")
        elif reading and _has_subject(table, reading) and (reading.field, reading.part) not in seen:
            if reading.field not in (*TEXTS, "tags"):
                seen.add((reading.field, reading.part))
            yield column, reading
        elif sample := next(filter(_COULD_COUNT.search, texts), None):
            remedy = 'Say what it holds, as in --column "HEADING=sensor test interval (months)", or "HEADING=ignore".'
            log.ask(column.place, f"column {name} is not read, and holds values such as {quoted(sample)}. {remedy}")
        else:
            log.note("not used", column.place, f"column {name}.")


def _is_result(table: RegisterTable, reading: Reading) -> bool:
    return reading.field == "result" or (reading.field == "pfd" and not reading.part and bool(table.parts))


def _has_subject(table: RegisterTable, reading: Reading) -> bool:
    """Whether it is clear what a column speaks of. One rate beside the tags of three parts is not."""
    if table.lists_devices:
        return reading.field not in (*OF_FUNCTION, *OF_VOTE, "kind", "pfd", "status", "trip_point", "action")
    if reading.field in OF_FUNCTION:
        return "function" in table.fields and (not reading.part or reading.field == "process_safety_time")
    if reading.field in OF_VOTE and "function" not in table.fields:
        return False
    if "tags" not in table.fields:
        return reading.field in ("function", "proof_test", *OF_ROW)
    if not table.parts:
        return True
    return reading.part in table.parts if reading.part else reading.field not in _OF_ONE_PART
