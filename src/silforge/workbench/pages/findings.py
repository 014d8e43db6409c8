"""The actions of the team, the findings that an assessor would raise, and the waivers."""

from collections.abc import Iterator

from silforge.report.wording.findings import FindingGroup, grouped
from silforge.workbench.pages.blocks import adding, go, listing, said
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json
from silforge.workbench.places import place_words

_AT_ONCE, _MOST_NAMED = 30, 6
_SHOWS = {"all": "All", "standing": "Errors and warnings", "note": "Notes", "waived": "Waived"}
_TONES = {"error": "bad", "warning": "open"}


def findings(sheet: PageBuilder) -> Iterator[Json]:
    """Actions come first, as a workshop adds to them all day."""
    actions = sheet.grid(
        ("actions",),
        "Actions",
        "action",
        ("text", "where", "owner", "due", "status", "blocking"),
        empty="Type what is to be done or answered. While a blocking action is open, the study does not pass.",
    )
    actions["columns"][0] |= {"label": "No.", "look": "short", "help": "Leave it empty for the next number."}
    yield actions | {"start": 1, "look": "broad"}
    show = sheet.pick("findings", "Show", _SHOWS)
    groups = [
        each
        for each in grouped(sheet.result.findings if sheet.result else ())
        if show["chosen"] in ("all", _class(each))
    ]
    groups, pages = sheet.window("findings:rows", "Rows", groups, _AT_ONCE, None)
    rows = (_row(sheet, group) for group in groups)
    yield listing(
        "Findings", ("", "Finding", "Where", ""), rows, controls=[show, *pages], empty="There is nothing to raise."
    )
    empty = "A finding that the team accepts stays visible, with its justification. No verdict changes."
    yield sheet.grid(("waivers",), "Waivers", "waiver", ("code", "where", "justification"), empty=empty) | {
        "look": "broad"
    }


def _class(group: FindingGroup) -> str:
    return "waived" if group.first.waived else "note" if group.first.severity == "note" else "standing"


def _row(sheet: PageBuilder, group: FindingGroup) -> list[Json]:
    first, more = group.first, len(group.members) - 1
    fields = [{"key": "justification", "label": "Why does the team accept this?", "needed": True}]
    cells = [[[["code"], first.code], [["where"], each.where]] for each in group.members]
    waive = adding("Waive a finding", ("waivers",), fields, about=group.message(_MOST_NAMED), each=cells, verb="Waive")
    return [
        {
            "text": "waived" if first.waived else first.severity,
            "tone": "" if first.waived else _TONES.get(first.severity, ""),
            "tag": True,
        },
        sheet.words(group.message(_MOST_NAMED), note=f"Waived: {first.waived}" if first.waived else first.remedy),
        said(
            place_words(sheet.data, first.path),
            go(*first.path) if first.path else None,
            note=f"and {more:,} more" * bool(more),
        ),
        said("") if first.waived else said("Waive", waive),
    ]
