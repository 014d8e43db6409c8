"""The overview: the register of functions, the hazards that miss their limit, and the open actions."""

from collections.abc import Iterator

from silforge.analysis.results.study import Result
from silforge.methods.printing import figure, risk
from silforge.report.drawings.limits import limits
from silforge.report.wording.criteria import by_urgency
from silforge.report.wording.findings import standing
from silforge.report.wording.headline import headline, study_title
from silforge.report.wording.reasons import function_verdict
from silforge.report.wording.register import Rating, functions_by_urgency, has_goal, register_entry
from silforge.report.wording.words import tone_of
from silforge.workbench.cells import cell_text, items_at
from silforge.workbench.pages.answers import RISK_WORDS, functions_of, still_to_give
from silforge.workbench.pages.blocks import button, drawing, go, listing, note, said, sentences
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json

_FUNCTIONS_AT_ONCE, _MOST_LISTED = 20, 10
_SHOWS = {"all": "All functions", "missed": "Not met", "open": "Not determined", "met": "Met"}
_VERDICTS = {"missed": False, "open": None, "met": True}


def overview(sheet: PageBuilder) -> Iterator[Json]:
    """The study's answers, each a link to its place."""
    result = sheet.result
    if result is None:
        yield note("There are results once what is listed below is mended.")
        return
    title = study_title(result) if result.study.title else sheet.around.name
    yield sentences(title, map(sheet.words, headline(result)), "headline result")
    if not result.hazards and not result.functions:
        yield note("Begin with a scenario in the", "worksheet", go(page="worksheet"))
        return
    yield _counts(sheet, result)
    yield _register(sheet, result)
    yield _hazards(sheet, result)
    yield _actions(sheet)
    if svg := limits(result):
        yield drawing("Frequencies against their limits", svg)


def _counts(sheet: PageBuilder, result: Result) -> Json:
    verdicts = [function_verdict(each) for each in result.functions.values() if has_goal(each)]
    hazards = [each.met for each in result.hazards.values()]
    counts = [
        (verdicts.count(False), "SIFs not met", "bad", {"pick": {"register": "missed"}}),
        (verdicts.count(None), "SIFs not determined", "open", {"pick": {"register": "open"}}),
        (
            hazards.count(False),
            "Hazards not tolerable",
            "bad",
            go(page="worksheet", show="missed", view="all"),
        ),
        (hazards.count(None), "Hazards not determined", "open", go(page="worksheet", show="open", view="all")),
        (sum(map(len, sheet.open_actions.values())), "Open actions", "open", go(page="findings")),
        (len(standing(result.findings)), "Findings to review", "open", go(page="findings")),
    ]
    tiles = [
        {"count": f"{n:,}", "text": text, "tone": tone if n else "", "command": to} for n, text, tone, to in counts
    ]
    return {"type": "counts", "key": "counts", "tiles": tiles}


def rating_cell(rating: Rating | None) -> Json:
    """A level, with its figures beneath it."""
    return said(rating.level, note=rating.detail.text, strong=True) if rating else said("")


def _register(sheet: PageBuilder, result: Result) -> Json:
    show = sheet.pick("register", "Show", _SHOWS)
    sort = sheet.pick("register:sort", "Sort", {"worst": "Worst first", "entered": "As entered", "name": "By name"})
    names = functions_by_urgency(result) if sort["chosen"] == "worst" else list(result.functions)
    if sort["chosen"] == "name":
        names.sort(key=str.casefold)
    if show["chosen"] in _VERDICTS:
        judged = (name for name in names if has_goal(result.functions[name]))
        names = [name for name in judged if function_verdict(result.functions[name]) is _VERDICTS[show["chosen"]]]
    names, pages = sheet.window("register:rows", "Rows", names, _FUNCTIONS_AT_ONCE, None)
    rows = [
        [
            said(entry.name, go("functions", entry.name), note=entry.title, strong=True),
            rating_cell(entry.required),
            rating_cell(entry.achieved),
            said(entry.verdict, tag=True),
            sheet.words(entry.why or entry.set_by) | {"tone": ""},
        ]
        for entry in (register_entry(result, name) for name in names)
    ]
    controls = [show, sort, *pages] if len(result.functions) > 1 or show["chosen"] != "all" else []
    empty = (
        "There is none such." if result.functions else "There is no SIF yet. Type one in the worksheet's SIF column."
    )
    return listing(
        "Functions", ("Function", "Required", "Achieved", "Verdict", "Why"), rows, controls=controls, empty=empty
    )


def _hazards(sheet: PageBuilder, result: Result) -> Json:
    worst = {name: by_urgency(sheet.criteria[name])[:1] for name, each in result.hazards.items() if not each.met}

    def urgency(name: str) -> tuple[bool, float]:
        ratios = [each.as_designed / each.tolerable for each in worst[name] if each.as_designed and each.tolerable]
        return result.hazards[name].met is None, -max(ratios, default=0.0)

    def row(name: str) -> list[Json | str]:
        met, criterion = result.hazards[name].met, next(iter(worst[name]), None)
        figures = (
            [
                criterion.name,
                risk(criterion.as_designed, criterion.tolerable) + criterion.unit,
                figure(criterion.tolerable) + criterion.unit,
            ]
            if criterion
            else [""] * 3
        )
        lacking, sifs = next(still_to_give(sheet, name), None), functions_of(result, name)
        why = (
            lacking | {"text": f"Give {lacking['text']}", "here": False}
            if lacking
            else said(", ".join(sifs), go("functions", sifs[0]))
            if sifs
            else said("It has no SIF")
        )
        tag = {"text": RISK_WORDS[met], "tone": tone_of(met), "tag": True}
        return [
            said(sheet.called("hazards", name), go("hazards", name), strong=True),
            *(text if "?" not in text[:1] else "" for text in figures),
            tag,
            why,
        ]

    more = [button(f"All {len(worst):,} in the worksheet", go(page="worksheet", show="all", sort="worst", view="all"))]
    return listing(
        "Hazards that miss their limit, or are open",
        ("Hazard", "Severity", "As designed", "TMEL", "Verdict", "Turns on"),
        map(row, sorted(worst, key=urgency)[:_MOST_LISTED]),
        controls=more * (len(worst) > _MOST_LISTED),
        empty="Every hazard is within its limits." if result.hazards else "There is no hazard yet.",
    )


def _actions(sheet: PageBuilder) -> Json:
    waiting = [(key, item) for item, keys in sheet.open_actions.items() for key in keys]

    def row(key: str, item: tuple[str | int, ...]) -> list[Json | str]:
        given = {name: cell_text(value, ()) for name, value in items_at(sheet.data, ("actions", key)).items()}
        where = said(sheet.called(*map(str, item)), go(*item)) if item else said(given.get("where", ""))
        tag = {"text": "blocking", "tone": "bad", "tag": True} if sheet.is_blocking(key) else said("")
        return [
            said(key, go("actions", key)),
            given.get("text", ""),
            where,
            given.get("owner", ""),
            given.get("due", ""),
            tag,
        ]

    waiting.sort(key=lambda each: not sheet.is_blocking(each[0]))
    more = [button(f"All {len(waiting):,}", go(page="findings"))] * (len(waiting) > _MOST_LISTED)
    heads = ("No.", "Action", "Concerns", "Owner", "Due", "")
    return listing(
        "Open actions",
        heads,
        (row(*each) for each in waiting[:_MOST_LISTED]),
        controls=more,
        empty="No action is open.",
    )
