"""The answers that take a search, and are therefore asked for apart from their pages."""

from collections.abc import Callable, Iterator

from silforge.analysis.decisions.appraisal import appraise
from silforge.analysis.decisions.interval import longest_intervals, tested_functions
from silforge.analysis.results.decisions import LongestInterval
from silforge.analysis.results.study import Result
from silforge.methods.printing import listed
from silforge.report.wording import decisions
from silforge.report.wording.numbers import interval_text, money, ratio_text
from silforge.workbench.pages.blocks import listing, note, prose, said
from silforge.workbench.pages.columns import Json


def _intervals(result: Result, name: str) -> Iterator[Json]:
    if name not in tested_functions(result):
        return
    found = longest_intervals(result, [name])[name]

    def row(label: str, interval: LongestInterval) -> list[Json | str]:
        longest, pfd, limit = decisions.longest_cells(interval)
        return [label, interval_text(interval.as_designed_h), said(longest, strong=True), pfd, limit]

    rows = [row("All its tags together", found.together), *(row(listed(each.subsystems), each) for each in found.alone)]
    yield listing("", ("Tested", "Now", "Longest", "PFD then", "Limited by"), rows)
    if found.alone:
        yield note(f"{decisions.ROWS_STAND_ALONE}.")


def _options(result: Result, _: str) -> Iterator[Json]:
    found = appraise(result)
    rows: Iterator[list[Json | str]] = (
        [
            said(each.id, note=each.name, strong=True),
            money(each.cost),
            money(each.justified_spend),
            ratio_text(each.ratio, each.net_benefit),
            decisions.worth_text(each),
            "\n".join(change.text for change in decisions.option_changes(each)),
        ]
        for each in found.options
    )
    yield listing("", ("Option", "Cost", "Justified spend", "Benefit over cost", "Worth it?", "What it changes"), rows)
    yield note(decisions.terms_text(found))
    yield from prose(decisions.cheapest_title(found.cheapest), decisions.cheapest_set(found.cheapest, found.currency))


SEARCHES: dict[str, Callable[[Result, str], Iterator[Json]]] = {"intervals": _intervals, "options": _options}
