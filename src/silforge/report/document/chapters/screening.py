"""The chapter of risk graphs and matrices: the methods side by side, and the path through each table."""

from collections.abc import Iterator

from silforge.analysis.results.screening import Lookup, Method, Screening
from silforge.report.document.blocks import Block, Section, TableCell, Text, cell_of, picture, table
from silforge.report.document.context import Context, joined, titled
from silforge.report.drawings.lookup import lookup_drawing
from silforge.report.wording.register import register_entry
from silforge.report.wording.screening import (
    EXAMPLE_TABLE,
    governing_level,
    method_asks,
    method_verdict,
    numbers_themselves,
)
from silforge.report.wording.words import tone_of


def screening(context: Context) -> Section:
    """A section for each function that has assessments."""
    functions = context.functions
    names = [name for name in context.functions_by_urgency if functions[name].screening]
    pictured = context.pictured(names, "The drawings of graphs and matrices", "function")
    sections = [_function(context, n, each.screening, n in pictured) for n, each in functions.items() if each.screening]
    return Section(("screening",), "Risk graphs and matrices", sections=sections)


def _function(context: Context, name: str, found: Screening, pictured: bool) -> Section:
    function, entry = context.study.functions[name], register_entry(context.result, name)
    rows = [
        (
            each.name,
            method_asks(each, context.result.functions[name].target).text,
            joined(each.lookup.grid.name, EXAMPLE_TABLE * each.lookup.example) if each.lookup else "",
            cell_of(method_verdict(each)),
        )
        for each in found.methods
    ]
    section = Section(("assessments", name), titled(name, function), tone=tone_of(found.met)).add(
        Text(f"{governing_level(found)}.", "Governing level."),
        Text(f"{entry.achieved.in_line.text}. {entry.conclusion.text}", "Achieved."),
        table(f"What each method asks of {name}", ("Method", "Requires", "Table", "Verdict"), rows, "methods"),
    )
    for method in found.methods:
        if method.lookup and method.id:
            given = function.assessments[method.id]
            about = joined(
                given.source and f"Source: {given.source}.", given.review and f"Review: {given.review}", by=" "
            )
            section.add(*_lookup(context, method, method.lookup, joined(about, given.notes, by=" "), pictured))
    return section


def _lookup(context: Context, method: Method, lookup: Lookup, about: str, pictured: bool) -> Iterator[Block | None]:
    grid = lookup.grid
    direct = None if lookup.direct_pfd is None else numbers_themselves(lookup.direct_pfd).text
    words = [
        joined(grid.name, grid.source and f"({grid.source})", by=" ") + ".",
        lookup.calibration and f"Cells {lookup.calibration}.",
        direct,
        *(f"Note: {remark.text}." for remark in lookup.remarks),
        about,
    ]
    yield Text(joined(*words, by=" "), f"{method.name}.")
    meanings = {axis.name: axis for axis in grid.axes}
    rows = []
    for branch in lookup.path:
        axis = meanings.get(branch.parameter)
        taken = TableCell(branch.taken or "none", axis.classes.get(branch.taken or "", "") if axis else "")
        rows.append((TableCell(branch.parameter, (axis and axis.description) or ""), branch.given, taken))
    yield table(f"The path of {method.name}, to {lookup.label}", ("Parameter", "Given", "Class taken"), rows)
    if pictured and not grid.minimum:
        legend = "".join(f". “{symbol}”: {meaning}" for symbol, meaning in grid.legend.items())
        if not (svg := lookup_drawing(lookup)):
            context.left_out.append(f"The drawing of the table {grid.id}, which is too large for a page.")
        yield picture(svg, f"{grid.name}, with the path taken in heavy line. The cells are {lookup.scale}s{legend}")
