"""The test intervals and response times of an Open PHA study's safeguards. The file holds them as free text."""

from collections.abc import Iterable

from silforge.formats.importing.open_pha.records import Record
from silforge.formats.importing.scenarios import tags_in
from silforge.formats.spreadsheet.durations import parse_duration
from silforge.study.units import DURATION, INTERVAL

_KEYS = {"proof_test": "Test_Interval", "response_time": "Required_Response_Time"}


class SafeguardTimes:
    """A safeguard's times stand on its own record, or on the safety control or interlock that lists it."""

    def __init__(self, safeguards: Iterable[Record], interlocks: Iterable[Record]) -> None:
        self._twins: dict[object, list[Record]] = {}
        for safeguard in safeguards:
            self._twins.setdefault(_identity(safeguard), []).append(safeguard)
        self._interlocks: dict[str, list[Record]] = {}
        for interlock in interlocks:
            for link in interlock.rows("Safeguard_IDs"):
                self._interlocks.setdefault(link.text("ID"), []).append(interlock)
        self._known: dict[object, tuple[tuple[str, str], ...]] = {}

    def of(self, safeguard: Record) -> tuple[tuple[str, str], ...]:
        """Its keys in a study. Of several times for one tag, the longest counts."""
        if (identity := _identity(safeguard)) not in self._known:
            self._known[identity] = tuple(
                (key, time) for key in _KEYS if (time := self._longest(self._twins[identity], key))
            )
        return self._known[identity]

    def _longest(self, twins: list[Record], key: str) -> str | None:
        holders = [(twin, _KEYS[key]) for twin in twins]
        holders += [
            (each, f"Scai_{_KEYS[key]}") for twin in twins for each in self._interlocks.get(twin.text("ID"), ())
        ]
        times = {}
        for record, field in (holder for holder in holders if holder[0].says(holder[1])):
            try:
                time = parse_duration(record.text(field))
                times[(INTERVAL if key == "proof_test" else DURATION).parse(time)[0]] = time
            except ValueError as error:
                record.log.note("to give", record.place, f"{key}, since {field} cannot be read: {error}")
        if len(times) > 1:
            message = f"the {key} of one safeguard is given as {' and '.join(times.values())}. The longest counts."
            twins[0].log.note("assumed", twins[0].place, message)
        if times and key == "response_time":
            message = "a safeguard acts within its required response time. Replace that with the time that it takes."
            twins[0].log.note("assumed", twins[0].place, message)
        return times[max(times)] if times else None


def _identity(safeguard: Record) -> object:
    return frozenset(tags_in(safeguard.text("Ipl_Tag")) or tags_in(safeguard.text("Safeguard"))) or safeguard.place
