"""The hand-over from HAZOP (Zhou 2013, 5.6): what sets a HAZOP sheet apart from a LOPA sheet.

Each cause with a consequence of interest becomes a scenario. Its safeguards become layers without a PFD, so nothing
is credited until the LOPA team has judged it.
"""

import re
from dataclasses import replace

from silforge.formats.importing.scenarios import Scenario, folded, one_line

_DISMISSED = re.compile(
    r"(no|none|not)( (new|further|significant|credible|hazardous|adverse|safety|a))*"
    r"( (consequences?|causes?|hazards?|issues?|concerns?|effects?|credible|applicable))?"
    r"( (of interest|of concern|identified|foreseen|expected))?|n/a"
)
_LIST_MARK = re.compile(r"(?:^|(?<=\s))(?:\(?\d\d?(?:\.\d\d?)*[.)]|[•·▪])\s+|^[-*]\s+")


def listed(text: str) -> list[str]:
    """The safeguards in one cell: on lines of their own, numbered, bulleted, or between semicolons."""
    marked = _LIST_MARK.match(text) is not None
    items = _LIST_MARK.split(re.sub(r"\n[-*] ", "\n• ", text)) if marked else re.split("[\n;]", text)
    return [one_line(item).strip(";") for item in items if item.strip(" \n;")]


def numbered_items(text: str) -> list[str]:
    """The items of a text that is a numbered or bulleted list; else none."""
    return listed(text) if _LIST_MARK.match(text) else []


def by_cause(row: Scenario) -> list[Scenario]:
    """A scenario for each of the numbered or bulleted causes in one cell, unless the row has one frequency for all."""
    causes = numbered_items(row.cause) if row.frequency.value is None else []
    return [replace(row, cause=cause, outcomes=dict(row.outcomes)) for cause in causes] or [row]


def is_dismissed(scenario: Scenario) -> bool:
    """Whether the team found no consequence of interest or no credible cause, and gave the row no frequency."""
    texts = (scenario.consequence, scenario.cause)
    return scenario.frequency.value is None and any(_DISMISSED.fullmatch(folded(text)) for text in texts)
