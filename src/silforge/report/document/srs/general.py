"""The chapters that speak of all functions: the summary, the general requirements, and what is still to be given."""

from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.report.document.blocks import Row, Section, TableCell, Text, cell_of, facts, see, table
from silforge.report.document.srs.sheets import item_table, lacking, text_rows
from silforge.report.wording.numbers import interval_text
from silforge.report.wording.register import register_entry
from silforge.report.wording.srs.items import BASIS, TOPICS, SpecifiedItem, text_of
from silforge.report.wording.srs.plan import TO_BE_GIVEN, plan_entries
from silforge.report.wording.targets import MODE_NAMES
from silforge.report.wording.verification import ROUTE_NAMES
from silforge.report.wording.words import counted

Specified = Mapping[str, Sequence[SpecifiedItem]]

_MODELS = {
    "iec-61508-6": "The worse of the IEC 61508-6 formulas and the mean of the PFD over time.",
    "time-dependent": "The mean of the PFD over time.",
}
_MOST_NAMED = 12


def summary(result: Result, items: Specified) -> Section:
    """How complete the specification is, and the register of its functions."""
    chapter = Section(("summary",), "Summary")
    if not items:
        return chapter.add(Text("The study has no safety function to specify.", tone="open"), Text(BASIS, "Basis."))
    total, missing = sum(map(len, items.values())), sum(map(lacking, items.values()))
    scope = f"{counted(total, 'item')} of {counted(len(items), 'function')}"
    if missing:
        chapter.add(
            Text(
                f"Not complete: {missing:,} of the {scope} {'is' if missing == 1 else 'are'} {TO_BE_GIVEN}.",
                tone="open",
            )
        )
    else:
        chapter.add(Text(f"All {scope} are given.", tone="good"))
    if untested := [entry.tag for entry in plan_entries(result) if not entry.tests]:
        chapter.add(
            Text(f"The test plan lacks the proof-test interval of {counted(len(untested), 'tag')}.", tone="open")
        )
    if not result.passed:
        words = "As it stands, the study does not pass. Its report says why; a change may alter these requirements."
        chapter.add(Text(words, tone="bad" if _falls_short(result) else "open"))
    heads = ("Function", "Required", "Mode", "Design", "Verdict", "To be given", "Sheet")
    chapter.add(table("The safety functions", heads, (_register_row(result, *each) for each in items.items())))
    if others := [name for name in result.functions if name not in items]:
        chapter.add(
            Text(
                f"{listed(others, _MOST_NAMED)}: parts of other functions, or layers that are no SIS.",
                "Without a sheet.",
            )
        )
    return chapter.add(Text(BASIS, "Basis."))


def _falls_short(result: Result) -> bool:
    return result.tolerable is False or any(register_entry(result, name).met is False for name in result.functions)


def _register_row(result: Result, name: str, items: Sequence[SpecifiedItem]) -> Row:
    entry = register_entry(result, name)
    return (
        TableCell(entry.title or name, name if entry.title else "", link=("function", name)),
        TableCell(entry.required.level, entry.required.detail.text, "heading") if entry.required else "no target",
        MODE_NAMES[result.functions[name].mode],
        TableCell(entry.achieved.level, entry.achieved.detail.text),
        cell_of(entry.verdict) if entry.required else "",
        str(lacking(items)),
        see("function", name),
    )


def general(result: Result, items: Specified) -> Section:
    """The study's own `srs`, and what the figures of all functions rest on."""
    study, settings = result.study, result.study.settings
    rows = [row for key, topic in TOPICS.items() for row in text_rows(topic.title, text_of(study.srs, key))]
    lead = "These hold for every function whose sheet does not say otherwise."
    none = "The study gives no text for all functions. What is written under its own srs key stands here."
    requirements = Section(("general", "text"), "For all functions").add(Text(lead if rows else none), item_table(rows))
    with_hardware = bool(result.verification.subsystems)
    basis = [
        ("Hardware model", _MODELS[settings.hardware_model] if with_hardware else None),
        ("Mission time", (settings.mission_time and interval_text(settings.mission_time)) or None),
        ("Architecture route", ROUTE_NAMES[settings.route] if settings.route else None),
        ("Source of the data", study.source),
        ("Notes", study.notes),
        ("Targets", "They are rounded down, so a design that meets the printed figure meets the true one."),
        ("Changes", "If a figure or an assumption on a sheet changes, the study must be run again."),
    ]
    actions = [
        (name, TableCell(each.text, "blocking" * each.blocking), each.where or "", each.owner or "", each.due or "")
        for name, each in study.actions.items()
        if each.status == "open"
    ]
    sections = [
        requirements,
        Section(("general", "basis"), "Basis of the figures").add(facts(basis)),
        Section(("general", "actions"), "Open actions").add(
            table("Actions that are still open", ("No.", "Action", "Concerns", "Owner", "Due"), actions)
        ),
    ]
    return Section(("general",), "General requirements", sections=sections if items else [])


def still_to_give(items: Specified) -> Section:
    """Each item that a function lacks, with the keys that take it."""
    chapter = Section(("to-give",), "Still to be given")
    if rows := list(_lacking_rows(items)):
        words = "Text under the study's own srs key answers an item for all functions at once."
        chapter.add(Text(words), table("Items to be given", ("Item", "Key in the study", "Count", "Functions"), rows))
    return chapter


def _lacking_rows(items: Specified) -> Iterator[Row]:
    for place, topic in enumerate(TOPICS.values()):
        lacks = {name: each[place].lacks for name, each in items.items() if each[place].lacks}
        keys = dict.fromkeys(lack.key for each in lacks.values() for lack in each)
        if lacks:
            who = "all" if len(lacks) == len(items) > 1 else listed(list(lacks), _MOST_NAMED)
            yield topic.title, ", ".join(keys), str(len(lacks)), who
