"""What is said of one hazard: its verdict, what its SIFs require, and what is still to be given."""

from collections.abc import Iterator

from silforge.analysis.results.study import Obstacle, Result
from silforge.methods import printing
from silforge.report.wording.criteria import by_urgency
from silforge.report.wording.reasons import function_verdict, is_undesigned
from silforge.report.wording.register import required
from silforge.report.wording.targets import needs
from silforge.report.wording.words import tone_of, verdict, worst_first
from silforge.workbench.pages.blocks import go, said
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json
from silforge.workbench.places import figure_words

RISK_WORDS = {True: "tolerable", False: "not tolerable", None: "not determined"}
_MOST_SIFS = 4


def functions_of(result: Result, hazard: str) -> list[str]:
    """The functions with a target that a hazard counts on."""
    return [name for name, each in result.functions.items() if each.target and hazard in each.hazards]


def hazard_answer(sheet: PageBuilder, hazard: str, is_alone: bool) -> list[Json]:
    """The line beneath a hazard's rows."""
    result, parts = sheet.result, list[Json]()
    if result and hazard in result.hazards:
        met, sifs = result.hazards[hazard].met, functions_of(result, hazard)
        if sifs[_MOST_SIFS:]:
            sifs.sort(key=lambda name: worst_first(function_verdict(result.functions[name])))
        lacking = next(still_to_give(sheet, hazard), None)
        if (
            met is not None
            or not (sifs or lacking)
            or not (lacking or any(is_undesigned(result.functions[name]) for name in sifs))
        ):
            parts.append({"text": RISK_WORDS[met], "tone": tone_of(met), "tag": True})
        if lacking:
            parts.append(lacking | {"text": f"Still to give: {lacking['text']}", "tone": "open"})
        elif met is False and not sifs:
            parts += _gap(sheet, hazard)
        parts += [
            said(_requires(sheet, result, name, hazard), go("functions", name), strong=True)
            for name in sifs[:_MOST_SIFS]
            if not lacking
        ]
        if sifs[_MOST_SIFS:] and not lacking:
            parts.append(said(f"and {len(sifs) - _MOST_SIFS} more", go(page="overview")))
    parts += [said(f"But {each.reason}.", tone="bad") for each in _not_built(sheet, hazard)[:1]]
    if actions := sheet.open_actions.get(("hazards", hazard)):
        parts.append(_actions(sheet, actions))
    return parts + ([] if is_alone else [said("Mitigation and details", go("hazards", hazard, view="one"), faint=True)])


def _not_built(sheet: PageBuilder, hazard: str) -> list[Obstacle]:
    """The verdict is that of the design. What is only planned can leave the plant itself above its limit."""
    obstacles = sheet.result.obstacles if sheet.result else ()
    return [each for each in obstacles if each.code == "not-built-yet" and each.path[:2] == ("hazards", hazard)]


def _actions(sheet: PageBuilder, actions: list[str]) -> Json:
    words, blocking = f"Actions: {len(actions)} open", list(filter(sheet.is_blocking, actions))
    if blocking:
        return said(f"{words}, {len(blocking)} could change the verdict", go("actions", blocking[0]), tone="open")
    return said(words, go("actions", actions[0]))


def _gap(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    worst = by_urgency(sheet.criteria[hazard])[0] if sheet.criteria[hazard] else None
    if worst and worst.hazard and worst.as_designed and worst.tolerable and worst.met is False:
        gap = printing.required_rrf(worst.as_designed / worst.tolerable)
        yield said(f"A further RRF of {gap} is needed. Add an IPL or a SIF.")


def _requires(sheet: PageBuilder, result: Result, name: str, hazard: str) -> str:
    function = result.functions[name]
    target, rating = function.target, required(function)
    assert target is not None, "only functions with a target are listed"
    if rating and target.status in ("required", "beyond-sil-4"):
        is_by_rrf = target.rrf and function.mode == "low"
        words = (
            f"requires {f'RRF {printing.required_rrf(target.rrf)}, ' if is_by_rrf and target.rrf else ''}{rating.level}"
        )
    else:
        words = needs(function).text
    setting = None if target.criterion is None else result.criteria[target.criterion].hazard
    elsewhere = f" (set by {sheet.called('hazards', setting)})" if setting and setting != hazard else ""
    return f"{name} {words}{elsewhere}" + (
        "" if is_undesigned(function) else f": {verdict(function_verdict(function))}"
    )


def still_to_give(sheet: PageBuilder, hazard: str) -> Iterator[Json]:
    """What keeps a hazard from an answer, each with the way to its cell. A SIF's target needs no design."""
    result = sheet.result
    if result is None or hazard not in result.hazards:
        return
    given = result.study.hazards[hazard]
    if not given.consequences:
        yield said("its severity", go("hazards", hazard, "consequences", sheet.selection.picks.get("dimension", "")))
    if not given.causes and given.frequency is None:
        yield said("a cause", go("hazards", hazard, "frequency"))
        return
    sought = result.structure.reach(
        name for name in functions_of(result, hazard) if result.study.functions[name].allocated
    )
    missing = [path for criterion in sheet.criteria[hazard] for path in criterion.missing]
    for dimension, rules in given.consequences.items():
        limits = result.study.criteria[dimension]
        if not limits.people and all(limits.tolerable(name).value is None for name in rules):
            missing += [("criteria", dimension, "segments", name, "tolerable") for name in rules]
    for path in dict.fromkeys(missing):
        is_elsewhere = path[0] == "hazards" and path[1] != hazard
        if not is_elsewhere and (path[0] not in ("subsystems", "functions") or path[1] not in sought):
            yield said(figure_words(sheet.data, path), go(*path) | {"here": True})
