"""The pages that question a study: its results, the slider, the comparison with the file, and the findings."""

import difflib
import itertools
import math
from collections.abc import Iterator, Sequence

from silforge.analysis.exhibits.charts import Sweep, sweep
from silforge.analysis.results.study import Result
from silforge.analysis.revisions.comparison import diff
from silforge.methods import printing
from silforge.report.drawings.curves import sweep_chart
from silforge.report.drawings.limits import limits
from silforge.report.wording.phrases import Tone
from silforge.report.wording.revisions import diff_passages
from silforge.report.wording.summary import summary_passages
from silforge.report.wording.text import Line, lines_of
from silforge.report.wording.words import tone_of, verdict
from silforge.workbench.pages.builder import PageBuilder, drawing, lines, note
from silforge.workbench.pages.columns import Json

_MOST_BARS = 10
_MOST_LINES = 400
_DIFF_TONES: dict[str, Tone] = {"+": "good", "-": "bad", "@": "open"}


def results(sheet: PageBuilder) -> Iterator[Json]:
    """Each frequency against its limit, and all that `silforge run` says."""
    if sheet.result is None:
        yield note("There are results once the study's errors are mended.")
        return
    if svg := limits(sheet.result):
        yield drawing("Frequencies against their limits", svg)
    summary = lines_of(summary_passages(sheet.result, everything=True), for_page=True)
    yield lines("Summary", _cut(summary), "result")


def _cut(listed: Iterator[Line]) -> Iterator[Line]:
    yield from itertools.islice(listed, _MOST_LINES)
    if next(listed, None):
        yield Line(f"Only the first {_MOST_LINES} lines are shown.", "open")


def slider(sheet: PageBuilder) -> Iterator[Json]:
    """Frequencies against their limits, at any PFD of one function."""
    result = sheet.result
    used = [name for name, each in result.functions.items() if each.hazards] if result else []
    if result is None or not used:
        yield note("The slider needs a function that is a layer of a cause, or that stands in an outcome rule.")
        return
    usual = next((name for name in used if name in result.structure.allocated), "")
    yield (picker := sheet.pick("function", "Function", {n: sheet.title("functions", n) for n in used}, None, usual))
    swept = sweep(result, picker["chosen"])
    if not swept.pfds:
        yield note(
            f"{swept.function} lacks a figure. Give a PFD for all that it needs under", "subsystems", "Subsystems"
        )
        return
    yield _slider(result, swept)
    if swept.criteria:
        yield drawing(f"{swept.criteria[0].label} against the PFD", sweep_chart(result, swept))


def _slider(result: Result, swept: Sweep) -> Json:
    function, allocated = result.functions[swept.function], swept.function in result.structure.allocated
    own = function.target.pfd if allocated and function.target else function.achieved.pfd
    start = min(range(len(swept.pfds)), key=lambda n: abs(math.log(swept.pfds[n] / (own or 1.0))))
    bars = [_bar(each.label, each.values, each.tolerable, each.unit, each.met) for each in swept.criteria]
    judged = {(each.label, each.dimension) for each in swept.criteria}
    unjudged = (
        _bar(f"{hazard}: {segment}", values, None, "/yr", ())
        for hazard, dimensions in swept.segments.items()
        for dimension, segments in dimensions.items()
        for segment, values in segments.items()
        if (f"{hazard}: {segment}", dimension) not in judged and len(set(values)) > 1
    )
    shown = list(itertools.islice(itertools.chain(bars, unjudged), _MOST_BARS + 1))
    others = "Other allocated functions are at their targets." if allocated else "All else is as designed."
    more = f" The first {_MOST_BARS} frequencies are shown." if len(shown) > _MOST_BARS else ""
    return {
        "type": "slider",
        "key": f"slider:{swept.function}",
        "title": f"{swept.function}: " + ("the PFD that its shares divide" if swept.by_shares else "PFD"),
        "help": f"{others} The slider changes nothing in the study.{more}",
        "labels": [(printing.target if allocated else printing.figure)(pfd) for pfd in swept.pfds],
        "start": start,
        "mark": ("its target" if allocated else "as designed") if own else "",
        "bars": shown[:_MOST_BARS],
    }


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


def changes(sheet: PageBuilder) -> Iterator[Json]:
    """The what-if against the saved study: what it does to the results, and to the file."""
    saved = sheet.saved
    if saved.text == sheet.text:
        yield note("This is the saved study. Change any cell to try a what-if; its effects are listed here.")
        return
    yield {"type": "decision", "key": "decision", "saved": bool(saved.text)}
    if saved.result and sheet.result and not sheet.problems:
        yield lines(
            "What it does to the results",
            _cut(lines_of(diff_passages(diff(saved.result, sheet.result), everything=True), for_page=True)),
        )
    elif saved.text:
        yield note(f"Results can be compared once the {'edited' if sheet.problems else 'saved'} study has no errors.")
    changed = itertools.islice(difflib.unified_diff(saved.text.splitlines(), sheet.text.splitlines(), n=1), 2, None)
    yield lines(
        "What saving changes in the file", _cut(Line(t.rstrip(), _DIFF_TONES.get(t[0], "")) for t in changed), "diff"
    )


def findings(sheet: PageBuilder) -> Iterator[Json]:
    """What an assessor would raise, and the team's waivers."""
    found = list(sheet.result.findings) if sheet.result else []
    shown, pickers = sheet.window("findings", "Findings", found, 50, None)
    yield from pickers
    yield {"type": "findings", "key": "findings", "findings": [vars(each) for each in shown]}
    yield sheet.grid(("waivers",), "Waivers", "waiver", ("code", "where", "justification"))
