"""Tables, look-ups and the comparison of methods as lines of text."""

from collections.abc import Iterator, Sequence

from silforge.analysis.results.screening import Grid, Lookup, Method, Screening
from silforge.methods import printing
from silforge.report.wording.text import verdict


def screening_lines(screening: Screening) -> Iterator[str]:
    """The governing level of a function, then each method with the path that it took."""
    by = f" by {screening.method}" if screening.method else ""
    example = " (an example table: replace it)" if screening.example else ""
    yield f"Governing level {screening.label}{by}{example}: {verdict(screening.met)}"
    yield from _aligned([_method_row(method) for method in screening.methods], "  ")


def _method_row(method: Method) -> list[str]:
    lookup = method.lookup
    outcome = "left to the others" if method.met and not method.level else verdict(method.met)
    if lookup is None:
        return [method.name, method.label, outcome, ""]
    words = [", ".join(branch.taken or f"{branch.parameter} {branch.given}" for branch in lookup.path)]
    if lookup.direct_pfd is not None:
        words.append(f"the numbers {_direct(lookup.direct_pfd)}")
    if lookup.example:
        words.append("example table, to be replaced")
    return [method.name, method.label, outcome, "; ".join(words)]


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
        yield from _aligned([[label, text] for label, text in axis.classes.items()], "  ")
        if axis.inputs:
            yield f"  also reads: {', '.join(axis.inputs)}"
    yield ""
    *leading, last = grid.axes
    rows = [[*(axis.name for axis in leading), *last.classes]]
    rows += [[*row.classes, *(level or "?" for level in row.levels)] for row in grid.rows]
    yield from _aligned(rows if leading else list(zip(*rows, strict=True)))
    yield ""
    yield from (f"{symbol}: {meaning}" for symbol, meaning in grid.legend.items())
    yield from (f"Check: {remark.text}." for remark in grid.remarks)
    if not grid.remarks and not grid.minimum:
        yield "Check: no gap, no overlap, and no cell asks less as risk rises."


def lookup_lines(lookup: Lookup) -> Iterator[str]:
    """The answer of one look-up, the path to it, and all that qualifies it."""
    yield f"{lookup.grid.name}: {lookup.label}"
    rows = [[b.parameter, b.taken or "none", "" if b.given == b.taken else f"from {b.given}"] for b in lookup.path]
    yield from _aligned(rows, "  ")
    if lookup.direct_pfd is not None:
        yield f"The numbers themselves {_direct(lookup.direct_pfd)}."
    faults = [remark for remark in lookup.grid.remarks if remark.code == "table-not-monotone"]
    yield from (f"Note: {remark.text}." for remark in (*lookup.remarks, *faults))
    if lookup.calibration:
        yield f"Cells {lookup.calibration}."


def _direct(pfd: float) -> str:
    return f"need PFD <= {printing.target(pfd)}" if pfd < 1 else "need no risk reduction"


def _aligned(rows: Sequence[Sequence[str]], indent: str = "") -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield (indent + "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True))).rstrip()
