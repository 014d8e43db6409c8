"""The slider on a function's PFD."""

import itertools
import math
from collections.abc import Iterator, Sequence

from silforge.analysis.exhibits.charts import CriterionCurve, Sweep, sweep
from silforge.analysis.results.study import FunctionResult, Obstacle, Result
from silforge.methods import printing
from silforge.report.drawings.curves import sweep_chart
from silforge.report.wording.words import tone_of, verdict
from silforge.workbench.pages.blocks import drawing, go, note
from silforge.workbench.pages.builder import PageBuilder
from silforge.workbench.pages.columns import Json

_MOST_BARS, _MOST_DOUBTS = 10, 2


def slider(sheet: PageBuilder, name: str) -> Iterator[Json]:
    """Frequencies against their limits, at any PFD of one function."""
    result = sheet.result
    if result is None or name not in result.functions or not result.functions[name].hazards:
        yield note(
            f"The slider shows the hazards that count on {name}. Name it in the", "worksheet", go(page="worksheet")
        )
        return
    swept = sweep(result, name)
    if not swept.pfds:
        yield note(f"{name} lacks a figure. Complete its", "design", go("functions", name))
        return
    yield _slider(result, swept)
    if swept.criteria:
        yield drawing(f"{swept.criteria[0].label} against the PFD", sweep_chart(result, swept))


def _slider(result: Result, swept: Sweep) -> Json:
    function, allocated = result.functions[swept.function], swept.function in result.structure.allocated
    own = function.target.pfd if allocated and function.target else function.achieved.pfd
    start = min(range(len(swept.pfds)), key=lambda n: abs(math.log(swept.pfds[n] / (own or 1.0))))
    doubts = [each for each in result.obstacles if {*each.hazards} & {*function.hazards}]
    bars = [_judged_bar(each, is_in_doubt=bool(doubts)) for each in swept.criteria]
    judged = {(each.label, each.dimension) for each in swept.criteria}
    unjudged = (
        _bar(f"{hazard}: {segment}", values, None, "/yr", ())
        for hazard, dimensions in swept.segments.items()
        for dimension, segments in dimensions.items()
        for segment, values in segments.items()
        if (f"{hazard}: {segment}", dimension) not in judged and len(set(values)) > 1
    )
    shown = list(itertools.islice(itertools.chain(bars, unjudged), _MOST_BARS + 1))
    others = "The other SIFs are at their targets." if allocated else "All else is as designed."
    more = f" The first {_MOST_BARS} frequencies are shown." if len(shown) > _MOST_BARS else ""
    return {
        "type": "slider",
        "key": f"slider:{swept.function}",
        "title": f"{swept.function}: " + ("the PFD that its shares divide" if swept.by_shares else "PFD"),
        "help": " ".join(
            [f"What if it had this PFD? {others} Nothing in the study changes.{more}", *_cautions(function, doubts)]
        ),
        "labels": [(printing.target if allocated else printing.figure)(pfd) for pfd in swept.pfds],
        "start": start,
        "mark": ("its target" if allocated else "as designed") if own else "",
        "bars": shown[:_MOST_BARS],
    }


def _cautions(function: FunctionResult, doubts: list[Obstacle]) -> Iterator[str]:
    yield from (f"In doubt: {each.reason}." for each in doubts[:_MOST_DOUBTS])
    if function.mode not in (None, "low"):
        yield "It is not in low demand, so a PFD alone does not decide: its PFH must hold too."


def _judged_bar(curve: CriterionCurve, *, is_in_doubt: bool) -> Json:
    met = [None if each and is_in_doubt else each for each in curve.met]
    return _bar(curve.label, curve.values, curve.tolerable, curve.unit, met)


def _bar(
    label: str, values: Sequence[float | None], limit: float | None, unit: str, met: Sequence[bool | None]
) -> Json:
    """Lengths are shares of a logarithmic scale that holds the limit and every value, up to six decades below it."""
    logs = [math.log10(value) for value in (*values, limit) if value] or [0.0]
    high = max(logs) + 0.2
    low = max(min(logs), (math.log10(limit) if limit else high) - 6) - 0.5

    def length(value: float | None) -> float:
        return max(0.0, (math.log10(value) - low) / (high - low)) if value else 0.0

    return {
        "label": label,
        "limit": f"limit {printing.figure(limit)}{unit}" if limit else "",
        "limit_at": length(limit),
        "lengths": list(map(length, values)),
        "texts": [printing.risk(value, limit) + unit for value in values],
        "verdicts": list(map(verdict, met)),
        "tones": list(map(tone_of, met)),
    }
