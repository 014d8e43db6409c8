"""The state table as CSV."""

import csv
import io

from silforge.analysis.exhibits.states import state_tables
from silforge.analysis.results.study import Result
from silforge.study.errors import plain


def as_text(text: str) -> str:
    """Users' text for a CSV cell, with an apostrophe before what a spreadsheet would run as a formula."""
    return f"'{plain(text)}" if text.lstrip().startswith(("=", "+", "-", "@")) else plain(text)


def state_csv(result: Result) -> bytes:
    """A row for each state and dimension: 1 where a subsystem or function works, then the segment and frequency."""
    tables = list(state_tables(result))
    used = {name for table in tables for name in table.works}
    names = [name for name in (*result.study.subsystems, *result.study.functions) if name in used]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["hazard", "cause", *map(as_text, names), "dimension", "segment", "frequency per year"])
    for table in tables:
        lead = [as_text(table.hazard), as_text(table.cause or "")]
        for dimension, frequencies in table.frequencies.items():
            blank = [""] * len(frequencies)
            columns = [table.works[name].astype(int).tolist() if name in table.works else blank for name in names]
            shown = {segment: as_text(segment or "(prevented)") for segment in set(table.segments[dimension].tolist())}
            rows = zip(*columns, table.segments[dimension].tolist(), frequencies.tolist(), strict=True)
            ending = as_text(dimension)
            writer.writerows([*lead, *states, ending, shown[segment], value] for *states, segment, value in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8
