"""A function's safety requirements specification: what the study says of each item, and what is still to be typed."""

from collections.abc import Iterator

from silforge.report.wording.srs.items import SpecifiedItem, specification
from silforge.study.sections.srs import Specification
from silforge.workbench.cells import cell_text, value_at
from silforge.workbench.pages.blocks import button, go, note, said, table_of
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json, plain_column

_OWN_KEYS = {"purpose": "description", "response_time": "process_safety_time", "spurious_trips": "max_spurious_trips"}
"""The items that are given by a key of the function itself."""
_OF_A_TAG = ("trip_point", "action", "response_time")
_MOST_TAGS = 200


def specification_blocks(sheet: PageBuilder, name: str) -> Iterator[Json]:
    """Its items, and what they need to know of its tags."""
    result = sheet.result
    if result is None or name not in result.functions:
        yield note("Its specification appears once what is listed below is mended.")
        return
    items = specification(result, name)
    columns = [
        plain_column("label", "Item", ""),
        plain_column("result", "From the study", "", "remark"),
        plain_column("field", "Your text", "", "rule"),
        plain_column("result", "Still to give", "Ctrl-Enter or a double click goes to where it is given.", "remark"),
    ]
    formats = {"PDF": "srs.pdf", "Word": "srs.docx"}
    downloads = [button(f"Download as {label}", {"act": "fetch", "name": file}) for label, file in formats.items()]
    lacking = sum(bool(item.lacks) for item in items)
    help = f"{lacking} of {len(items)} items lack something. Grey text is the study's own, for all its SIFs."
    firsts = {item.subject: item.key for item in reversed(items)}
    rows = (_row(sheet, name, item, firsts[item.subject] == item.key) for item in items)
    yield table_of("srs", "Safety requirements specification", help, columns, rows, controls=downloads, look="tall")
    if tags := [tag for tag in result.structure.tags([name]) if tag in sheet.usage.subsystems][:_MOST_TAGS]:
        columns = [plain_column("label", "Tag", ""), *(sheet.column(("subsystems", 0), (key,)) for key in _OF_A_TAG)]
        rows = ([said(tag), *(sheet.cell(("subsystems", tag, key)) for key in _OF_A_TAG)] for tag in tags)
        yield table_of("srs:tags", "Its tags", "", columns, rows, look="broad")


def _row(sheet: PageBuilder, name: str, item: SpecifiedItem, is_first: bool) -> list[Json]:
    at = ("srs", item.key) if item.key in Specification.model_fields else (_OWN_KEYS.get(item.key, ""),)
    path = ("functions", name, *at)
    own: Json = {"text": "", "locked": "This item follows from the study.", "look": "void"}
    if at[0]:
        column = sheet.column(("functions", 0), at)
        general = cell_text(value_at(sheet.data, at), path) if at[1:] else ""
        own = sheet.cell(path, default=general, **{key: column[key] for key in ("help", "choices", "closed")})
    elsewhere = next(
        (go(*place) | {"here": True} for lack in item.lacks for place in lack.paths if place != path), None
    )
    lacks = said("; ".join(lack.words for lack in item.lacks), elsewhere, tone="open")
    return [said(item.title, note=item.subject * is_first), said("\n".join(item.known)), own, lacks]
