"""A sheet that is being brought in: its columns, each under what it is read as, its questions, and its results."""

import re
from collections.abc import Iterator

from silforge.formats.importing import CHOICES
from silforge.formats.importing.sheet.mapping import UNDECIDED, label_of
from silforge.formats.importing.sheet.proposal import OpenQuestion, ProposedColumn
from silforge.report.wording.headline import headline
from silforge.report.wording.register import functions_by_urgency, register_entry
from silforge.report.wording.words import counted
from silforge.workbench.pages.blocks import GAP, button, go, listing, note, said, sentences, toolbar
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json
from silforge.workbench.pages.overview import rating_cell
from silforge.workbench.places import without_paths
from silforge.workbench.uploads import COLUMN, ReadUpload, Upload

_MOST_TABLES, _MOST_LINES, _MOST_FUNCTIONS = 10, 40, 8
_ON_THE_PAGE = {
    r"; or let convert --save-mapping[^.]*": "",
    r'run or convert with --column "[^"]*"': "say what it holds in the list above it",
    r'(?:, as with| with|(?<=say)) --column "[^"]*=([^"]*)"(?:, =rrf or =credits)?': r' in the list above it ("\1")',
    r"name it with convert --sheet": "choose it under Sheet",
    r"convert this file to a study, convert it again with --into that study and --sheet": (
        "bring this file in again, choose it under Sheet, add it to the study"
    ),
}
"""The importer's remedies name options of the command. These are the same steps on the page."""


def importing(sheet: PageBuilder) -> Iterator[Json]:
    """Nothing in the study changes until one of the buttons is pressed."""
    if (upload := sheet.around.upload) is None:
        yield note("The workbench no longer has that file.", "Start again", go(page="start"))
        return
    reading = upload.reading(sheet.selection)
    yield toolbar(
        "import",
        {"control": "remark", "label": f"Bring in {upload.name}", "look": "large"},
        *_controls(sheet, upload, reading),
    )
    tables = reading.proposal.tables[:_MOST_TABLES] if reading.proposal else ()
    for number, (table, rows) in enumerate(zip(tables, reading.rows, strict=False)):
        unread = sum(each.reading == UNDECIDED for each in table.columns)
        sizes = [
            counted(table.rows, "row"),
            counted(len(table.columns), "column"),
            f"{unread} not read yet" * bool(unread),
        ]
        title = ", ".join(filter(None, [table.sheet, *sizes]))
        columns = [_column(each) for each in table.columns]
        yield {"type": "mapping", "key": str(number), "title": title, "columns": columns, "rows": rows}
    if reading.proposal and (questions := reading.proposal.questions):
        title = "Questions. Any that you leave become actions of the study"
        yield {
            "type": "questions",
            "key": "questions",
            "title": title,
            "questions": list(map(_question, questions[:_MOST_LINES])),
        }
    if reading.notes:
        notes = (
            [said(each.kind, tag=True), said(for_the_page(each.message)), said(_within(each.place))]
            for each in reading.notes[:_MOST_LINES]
        )
        more = f": the first {_MOST_LINES} of {len(reading.notes):,}" * (len(reading.notes) > _MOST_LINES)
        yield listing(f"What was assumed or left out{more}", ("", "", "Where"), notes)


def for_the_page(text: str) -> str:
    """A message of the importer, with its remedy in terms of the page."""
    for option, step in _ON_THE_PAGE.items():
        text = re.sub(option, step, text)
    return text


def _within(place: str) -> str:
    """A place without the name of its file."""
    inner = place.partition(":")[2]
    return f"row {inner}" if inner.isdecimal() else inner


def _cut(lines: tuple[str, ...]) -> list[str]:
    return [*lines[:_MOST_LINES], *[f"and {len(lines) - _MOST_LINES:,} more"] * (len(lines) > _MOST_LINES)]


def _controls(sheet: PageBuilder, upload: Upload, reading: ReadUpload) -> Iterator[Json]:
    if len(upload.sheet_names) > 1:
        yield sheet.pick("sheet", "Sheet", {"": "All that are visible"} | {name: name for name in upload.sheet_names})
    if reading.proposal:
        if saved := [each.name for each in sheet.around.folder.files() if each.kind == "mapping"]:
            yield button("Use a saved mapping", {"act": "useMapping", "names": saved})
        yield button(
            "Save this mapping", {"act": "saveMapping", "name": f"{upload.name.rpartition('.')[0]} mapping.yaml"}
        )
    yield GAP
    has_study, off = bool(sheet.own.keys() - {"format"}), not reading.text
    if has_study:
        yield button("Add to the study", {"act": "take", "replace": False}, look="primary", off=off)
    label = "Replace the study" if has_study else "Use as the study"
    yield button(label, {"act": "take", "replace": True}, look="plain" if has_study else "primary", off=off)
    yield button("Cancel", go(page="overview" if sheet.draft.text else "start"), look="plain")


def _column(column: ProposedColumn) -> Json:
    options = CHOICES | {column.reading: column.label}
    options[UNDECIDED] = "What is this?" if column.reading == UNDECIDED else "Let silforge decide"
    state = "doubt" if column.in_doubt else "unread" if column.reading == UNDECIDED else ""
    picker = {
        "key": COLUMN + column.key,
        "options": list(options.items()),
        "chosen": column.reading,
        "title": column.key,
    }
    return {"heading": column.key, "position": column.position, "why": column.why, "state": state, "picker": picker}


def _question(question: OpenQuestion) -> Json:
    answers = [
        button(label_of(each), {"pick": {COLUMN + question.column: each}}, look="plain") for each in question.answers
    ]
    return {
        "text": for_the_page(question.text),
        "place": _within(question.place),
        "blocking": question.blocking,
        "answers": answers if question.column else [],
    }


def beside(sheet: PageBuilder) -> list[Json]:
    """What the file gives as it is read now."""
    if sheet.around.upload is None:
        return []
    reading = sheet.around.upload.reading(sheet.selection)
    tables = reading.proposal.tables if reading.proposal else ()
    if tables and not any(column.reading == "cause" for table in tables for column in table.columns):
        words = "Say what each column holds, in the list above it. Results appear here once the cause is known."
        return [sentences("Results", [said(words)])]
    if (result := reading.result) is None:
        lines = [{"text": for_the_page(each), "tone": "bad"} for each in _cut(reading.errors)]
        return [sentences("Results", lines or [said("This is a study already, so there is nothing to map.")])]
    causes, missing = (
        sum(len(each.causes) for each in result.hazards.values()),
        [p for each in result.criteria for p in each.missing],
    )
    sizes = {"hazard": len(result.hazards), "cause": causes, "function": len(result.functions)}
    counts = ", ".join(counted(count, noun) for noun, count in sizes.items()) + "."
    lines = [
        said(each) | {"text": without_paths(each.text, result.study.origin.data, missing)} for each in headline(result)
    ]
    entries = [register_entry(result, name) for name in functions_by_urgency(result)[:_MOST_FUNCTIONS]]
    rows = ([said(entry.name, strong=True), rating_cell(entry.required)] for entry in entries)
    return [sentences("Results", [said(counts), *lines]), listing("", ("Function", "Required"), rows)]
