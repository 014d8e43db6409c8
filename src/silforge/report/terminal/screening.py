"""Tables and look-ups as lines of text."""

from collections.abc import Iterator

from silforge.analysis.results.screening import Grid, Lookup
from silforge.report.wording.screening import numbers_themselves
from silforge.report.wording.text import aligned


def grid_lines(grid: Grid) -> Iterator[str]:
    """A whole table: its parameters, its cells and what checking it found."""
    yield f"{grid.name} ({grid.id})"
    if grid.source:
        yield f"Source: {grid.source}"
    if grid.example:
        yield "This table is an example: replace it with your company's own."
    if grid.calibration:
        yield f"Cells {grid.calibration}."
    for axis in grid.axes:
        yield ""
        yield axis.name + (f": {axis.description}" if axis.description else "")
        yield from aligned([[label, text] for label, text in axis.classes.items()], "  ")
        if axis.inputs:
            yield f"  also reads: {', '.join(axis.inputs)}"
    yield ""
    *leading, last = grid.axes
    rows = [[*(axis.name for axis in leading), *last.classes]]
    rows += [[*row.classes, *(level or "?" for level in row.levels)] for row in grid.rows]
    yield from aligned(rows if leading else list(zip(*rows, strict=True)))
    yield ""
    yield from (f"{symbol}: {meaning}" for symbol, meaning in grid.legend.items())
    yield from (f"Check: {remark.text}." for remark in grid.remarks)
    if not grid.remarks and not grid.minimum:
        yield "Check: no gap, no overlap, and no cell asks less as risk rises."


def lookup_lines(lookup: Lookup) -> Iterator[str]:
    """The answer of one look-up, the path to it, and all that qualifies it."""
    yield f"{lookup.grid.name}: {lookup.label}"
    rows = [[b.parameter, b.taken or "none", "" if b.given == b.taken else f"from {b.given}"] for b in lookup.path]
    yield from aligned(rows, "  ")
    if lookup.direct_pfd is not None:
        yield numbers_themselves(lookup.direct_pfd).plain
    faults = [remark for remark in lookup.grid.remarks if remark.code == "table-not-monotone"]
    yield from (f"Note: {remark.text}." for remark in (*lookup.remarks, *faults))
    if lookup.calibration:
        yield f"Cells {lookup.calibration}."
