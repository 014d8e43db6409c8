"""The first sentences about a study, which give its answer."""

from collections import Counter
from collections.abc import Iterator, Sequence

from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.report.wording.phrases import Phrase, phrase, series
from silforge.report.wording.reasons import function_verdict, is_undesigned
from silforge.report.wording.register import functions_by_urgency, has_goal, required
from silforge.report.wording.words import counted, tone_of, verdict, worst_first
from silforge.study.errors import dotted

_MOST_NAMED = 3


def study_title(result: Result) -> str:
    """What a study is called above its results."""
    return result.study.title or result.study.origin.name or "Study"


def headline(result: Result) -> list[Phrase]:
    """What the functions without a design require, the verdict on the risk, and a count of all verdicts.

    Only a risk that is known not to be tolerable comes before the requirements.
    """
    judged = [name for name in functions_by_urgency(result) if has_goal(result.functions[name])]
    if not judged and not result.hazards and not result.obstacles:
        return [phrase("The study has no hazard and no target, so there is nothing to judge.", tone="open")]
    waiting = [name for name in judged if is_undesigned(result.functions[name]) and _has_answer(result, name)]
    answers, risk = list(_requirements(result, waiting)), [_risk(result, waiting)] if result.hazards else []
    sentences = [*risk, *answers] if result.tolerable is False else [*answers, *risk]
    sentences += _obstacles(result)
    criteria = [criterion.met for criterion in result.criteria]
    goals = [function_verdict(result.functions[name]) for name in judged]
    verdicts = {*criteria, *goals}
    if verdicts and not (answers and verdicts == {None}):
        tallies = series([_tally(criteria, "criterion", "criteria"), _tally(goals, "target")], " ")
        sentences.append(phrase(tallies, tone=tone_of(min(verdicts, key=worst_first))))
    return sentences


def _obstacles(result: Result) -> Iterator[Phrase]:
    """What keeps the study from passing, where no function's verdict shows it."""
    general = [each for each in result.obstacles if not each.functions]
    for each in general[:_MOST_NAMED]:
        yield phrase(
            f"The study does not pass: {each.reason}.", tone=tone_of(each.met), item=tuple(map(str, each.path))
        )
    if len(general) > _MOST_NAMED:
        yield phrase(f"The findings name {len(general) - _MOST_NAMED:,} more such things.", tone="open")


def _has_answer(result: Result, name: str) -> bool:
    target, screening = result.functions[name].target, result.functions[name].screening
    return bool(screening.level) if screening else bool(target and target.status != "undetermined")


def _requirements(result: Result, names: Sequence[str]) -> Iterator[Phrase]:
    """A sentence for each function or, of many, for each level."""
    alike: dict[tuple[str, str, bool], list[str]] = {}
    for name in names:
        function = result.functions[name]
        rating = required(function)
        assert rating is not None, "it has a goal"
        if len(names) <= _MOST_NAMED:
            yield _requires([name], _status(result, name), rating.in_line, function_verdict(function) is False)
        else:
            key = _status(result, name), rating.level, function_verdict(function) is False
            alike.setdefault(key, []).append(name)
    for (status, level, missed), group in alike.items():
        yield _requires(group, status, phrase(level), missed)


def _status(result: Result, name: str) -> str:
    target, screening = result.functions[name].target, result.functions[name].screening
    return target.status if target and (not screening or target.status == "unreachable") else "required"


def _requires(names: Sequence[str], status: str, level: Phrase, missed: bool) -> Phrase:
    one = len(names) == 1
    if status == "not-needed":
        words = phrase("is not needed" if one else "are not needed")
    elif status == "unreachable":
        words = phrase(f"cannot reach {'its' if one else 'their'} criteria, even if perfect")
    else:
        words = phrase("requires " if one else "require ", level)
    item = ("functions", names[0]) if one else ("functions",)
    return phrase(f"{listed(names)} ", words, ".", tone="bad" if missed else "heading", item=item)


def _risk(result: Result, waiting: Sequence[str]) -> Phrase:
    if result.tolerable is not None:
        words = "tolerable" if result.tolerable else "not tolerable"
        return phrase(f"As designed, the risk is {words}.", tone=tone_of(result.tolerable))
    why = series([*_not_given(result, waiting), *_not_judged(result)]) or "a figure is missing"
    return phrase("As designed, the risk is not determined: ", why, ".", tone="open")


def _not_given(result: Result, waiting: Sequence[str]) -> Iterator[str]:
    """The designs and the figures that criteria wait for."""
    missing = dict.fromkeys(path for criterion in result.criteria for path in criterion.missing)
    designs = {
        name: {(*result.study.path_of(block), "pfd") for block in result.structure.blocks([name])} for name in waiting
    }
    if undesigned := [name for name, paths in designs.items() if any(path in missing for path in paths)]:
        yield f"{listed(undesigned, _MOST_NAMED)} {'has' if len(undesigned) == 1 else 'have'} no design yet"
    explained = {path for paths in designs.values() for path in paths}
    if others := [dotted(path) for path in missing if path not in explained]:
        yield f"the study does not give {listed(others, _MOST_NAMED)}"


def _not_judged(result: Result) -> Iterator[str]:
    """The hazards that no figure would settle."""
    if doubted := dict.fromkeys(hazard for each in result.obstacles for hazard in each.hazards):
        yield f"{listed(list(doubted), _MOST_NAMED)} {'rests' if len(doubted) == 1 else 'rest'} on something in doubt"
    if bare := [name for name, hazard in result.study.hazards.items() if not hazard.consequences]:
        yield f"no consequences are given for {listed(bare, _MOST_NAMED)}"


def _tally(verdicts: Sequence[bool | None], singular: str, plural: str = "") -> str:
    counts = Counter(verdicts)
    each = [f"{counts[met]:,} {verdict(met)}" for met in (False, None, True) if counts[met]]
    return f"{counted(len(verdicts), singular, plural)}: {', '.join(each)}." if verdicts else ""
