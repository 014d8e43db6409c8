"""The records of a Kenexis Open PHA file (.opha).

The file is JSON. Its numbers are text; "", "null" and null all mean "not set"; a record whose ID is "empty" is a blank
row.
"""

import json
import re
from dataclasses import dataclass
from typing import Any

from silforge.formats.files import decode
from silforge.formats.importing.imported import ImportLog
from silforge.formats.importing.scenarios import one_line
from silforge.formats.spreadsheet.numbers import parse_figure, parse_number
from silforge.study.errors import quoted, refusal
from silforge.study.units import YEARLY

_UNSET = ("", "null", "empty")
_NOTHING = re.compile(r"|n ?/ ?a|n\.?a\.?|none|not applicable|[-–—]+", re.IGNORECASE)
_OPEN = re.compile(r"t\.?b\.?[acd]\.?|\?+|unknown|hold|to be \w+", re.IGNORECASE)


@dataclass(frozen=True)
class Record:
    """One object of the file. A value of the wrong type is logged as an error, and counts as not set."""

    fields: dict[str, Any]
    place: str
    log: ImportLog

    def text(self, key: str) -> str:
        value = self.fields.get(key)
        if isinstance(value, dict | list):
            self._damaged(key, "text")
            return ""
        text = "" if value is None else str(value).lower() if isinstance(value, bool) else one_line(str(value))
        return "" if text in _UNSET else text.encode("utf-8", "replace").decode()

    def says(self, key: str) -> bool:
        """Whether a field holds more than N/A or a dash."""
        return not _NOTHING.fullmatch(self.text(key))

    def number(self, key: str, *, yearly: bool = False) -> float | None:
        """A figure, or None where it is still to be given. A `yearly` one may have a unit."""
        text = self.text(key)
        if not self.says(key) or _OPEN.fullmatch(text):
            return None
        try:
            if not yearly:
                return parse_number(text)
            number, unit = parse_figure(text)
            return YEARLY.parse(f"{number!r} {unit}")[0] if unit else number
        except ValueError as error:
            self.log.ask(self.place, f"{key} is left to be given: {error}")
            return None

    def result(self, key: str) -> float | None:
        """A number that Open PHA worked out. It may be no number at all, such as Infinity, which does no harm."""
        try:
            return parse_number(self.text(key).replace(",", ""))
        except ValueError:
            return None

    def child(self, key: str) -> "Record":
        value = self.fields.get(key)
        if value is not None and not isinstance(value, dict):
            self._damaged(key, "an object")
        return Record(value if isinstance(value, dict) else {}, self.place, self.log)

    @property
    def is_blank(self) -> bool:
        return not any(map(self.text, ("ID", "Cause", "Consequence")))

    def rows(self, key: str, label: str = "", *, blanks: bool = False) -> list["Record"]:
        """The records of a list. With a label, each has a place of its own: the label and its number."""
        value = self.fields.get(key) or []
        if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
            self._damaged(key, "a list of records")
            return []
        rows = (Record(item, f"{label}{n}" if label else self.place, self.log) for n, item in enumerate(value, 1))
        return [row for row in rows if blanks or not row.is_blank]

    def _damaged(self, key: str, expected: str) -> None:
        self.log.error(self.place, f"{key} is not {expected}. Open the file in Open PHA and save it again.")


def read_document(content: bytes, name: str, log: ImportLog) -> Record:
    """The whole file, if it is an Open PHA study that can be read."""
    try:
        document = json.loads(decode(content, name), parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        remedy = "Save it again from Open PHA, without a password."
        message = f"the file is damaged or encrypted: it is not JSON at column {error.colno}. {remedy}"
        raise refusal(f"{name}:{error.lineno}", message) from None
    except RecursionError:
        raise refusal(name, "the file is nested too deeply to be an Open PHA study. Check the file.") from None
    root = Record(document if isinstance(document, dict) else {}, name, log)
    if root.child("Settings").text("Encrypt") == "true":
        raise refusal(name, "the study is encrypted. Save a copy from Open PHA without the password.")
    if "Nodes" not in root.fields or "Settings" not in root.fields:
        raise refusal(name, "this is not an Open PHA study: it has no Nodes or no Settings. Check the file.")
    modes = {"Analysis_Mode": ("CauseConsequence", "ConsequenceCause"), "Lopa_Mode": ("Explicit", "Implicit")}
    for key, known in modes.items():
        if (mode := root.child("Settings").text(key)) not in known:
            log.error(name, f"{key} is {quoted(mode)}, which is not supported. It must be {' or '.join(known)}.")
    log.raise_errors()
    return root


def category_names(root: Record, categories: tuple[str, ...]) -> dict[str, str]:
    """The dimension of each of Open PHA's categories of consequence: the name that the study has given it."""
    given = root.child("Settings").child("Consequence_Category_Names")
    names: dict[str, str] = {}
    for category in categories:
        name = (given.child(category).text("name") or category).lower()
        names[category] = f"{name} ({category.lower()})" if name in names.values() else name
    return names


def hidden_columns(root: Record) -> set[str]:
    """The columns of the LOPA worksheet that are switched off."""
    visibility = root.child("Settings").child("Column_Visibility")
    trees = [visibility.child(f"{part}_Children").fields for part in ("Nodes", "Safeguards", "Lopa_Recommendations")]
    hidden = set()
    while trees:
        for key, value in trees.pop().items():
            if isinstance(value, dict):
                trees.append(value)
            elif value in (False, "false"):
                hidden.add(key)
    return hidden
