"""Options, least-cost apportionment and proof-test intervals, as text."""

from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.results.decisions import (
    Alternative,
    Apportionment,
    Appraisal,
    CheapestSet,
    FunctionIntervals,
    Optimum,
    OptionResult,
)
from silforge.methods import printing
from silforge.methods.printing import listed
from silforge.report.wording.decisions import (
    NOT_PROVEN_BELOW,
    ROWS_STAND_ALONE,
    case_text,
    cheapest_set,
    cheapest_title,
    least_cost,
    longest_cells,
    option_changes,
    option_remarks,
    terms_text,
    worth_text,
    yearly_effect,
)
from silforge.report.wording.numbers import interval_text, money, ratio_text
from silforge.report.wording.phrases import Passage
from silforge.report.wording.text import Line, heading, lines_of, table
from silforge.report.wording.words import left_out

_MOST_LISTED = 5


def _table(rows: Sequence[Sequence[str]]) -> Iterator[Line]:
    return map(Line, table(rows))


def options_lines(appraisal: Appraisal, everything: bool = False) -> Iterator[Line]:
    """The ranking, what each option does, the sensitivity, and the cheapest set."""
    yield Line("Options, each bought alone", "heading")
    if terms := terms_text(appraisal):
        yield Line(f"  {terms}")
    head = ["", "option", "cost", "justified spend", "ratio", "per fatality", "net of losses", "pays"]
    yield from _table([head, *map(_ranking_row, appraisal.options)])
    yield from (Line(f"  {remark}", "open") for remark in appraisal.remarks)
    for option in appraisal.options:
        yield Line("")
        yield from _option(option, None if everything else _MOST_LISTED)
    if ranked := [option for option in appraisal.options if option.rank and option.sensitivity]:
        yield from (Line(""), Line("Ratio and rank on other terms", "heading"))
        head = ["option", "as given", *(case_text(appraisal, case) for case in ranked[0].sensitivity)]
        yield from _table([head, *map(_sensitivity_row, ranked)])
    yield Line("")
    yield from cheapest_lines(appraisal.cheapest, appraisal.currency)


def _ranking_row(option: OptionResult) -> list[str]:
    per_fatality = "" if option.cost_per_fatality is None else money(option.cost_per_fatality)
    net = option.net_cost_per_fatality
    net_of_losses = "" if net is None or not option.loss_avoided_per_yr else money(net) if net > 0 else "nothing"
    sums = [money(option.cost), money(option.justified_spend), ratio_text(option.ratio, option.net_benefit)]
    return [str(option.rank or ""), option.id, *sums, per_fatality, net_of_losses, worth_text(option)]


def _sensitivity_row(option: OptionResult) -> list[str]:
    cases: list[OptionResult | Alternative] = [option, *option.sensitivity]
    return [option.id, *(f"{ratio_text(case.ratio, case.net_benefit)} ({case.rank})" for case in cases)]


def _option(option: OptionResult, most: int | None) -> Iterator[Line]:
    changes = option_changes(option)
    shown = changes[:most]
    entries = [yearly_effect(option), *shown, *left_out(len(changes) - len(shown), "change"), *option_remarks(option)]
    return lines_of([Passage(heading(option.id, option.name), [each for each in entries if each])])


def cheapest_lines(cheapest: CheapestSet, currency: str | None) -> Iterator[Line]:
    """The cheapest set, and how sure that is."""
    return lines_of([Passage(heading(cheapest_title(cheapest)), list(cheapest_set(cheapest, currency)))])


def optimum_lines(optimum: Optimum) -> Iterator[Line]:
    """Each apportionment, then each function's intervals."""
    sections = [list(_apportionment(each, optimum.currency)) for each in optimum.apportionments]
    sections += [list(_intervals(name, each)) for name, each in optimum.intervals.items()]
    for number, section in enumerate(sections):
        yield from [Line("")] * bool(number) + section


def _apportionment(found: Apportionment, currency: str | None) -> Iterator[Line]:
    yield Line(f"Least cost for {listed(list(found.blocks))}", "heading")
    if found.status == "found":
        rows = [["", "PFD at most", "cost", "as allocated", "as designed", ""]]
        for name, block in found.blocks.items():
            allocated = "" if block.pfd_at_shares is None else printing.target(block.pfd_at_shares)
            designed = "" if block.pfd_as_designed is None else printing.figure(block.pfd_as_designed)
            bound = {"best": "the best on offer", "worst": "the cheapest on offer", None: ""}[block.bound]
            rows.append([name, printing.target(block.pfd), money(block.cost), allocated, designed, bound])
        yield from _table(rows)
    outcome = least_cost(found, currency)
    yield Line(f"  {outcome.plain}", outcome.tone)
    if found.status == "found":
        yield from (Line(f"  Shares for {name}: {_shares(shares)}") for name, shares in found.shares.items())
    for limit in (limit for limit in found.limits if limit.binds or not limit.met):
        figures = f"{printing.risk(limit.value, limit.limit)}{limit.unit} against {printing.figure(limit.limit)}"
        yield Line(f"  {'Set by' if limit.met else 'Not met:'} {limit.label}, {figures}.", "" if limit.met else "bad")
    if found.holds_below is False:
        yield Line(f"  {NOT_PROVEN_BELOW}", "open")
    yield from (Line(f"  {remark}", "open") for remark in found.remarks)


def _shares(shares: Mapping[str, float]) -> str:
    """As they can be pasted into a study: the largest takes up the rounding, so that they sum to 100%."""
    percents = {name: float(f"{100 * share:.3g}") for name, share in shares.items()}
    percents[max(percents, key=percents.__getitem__)] += 100 - sum(percents.values())
    return "{" + ", ".join(f"{name}: {percent:.10g}%" for name, percent in percents.items()) + "}"


def _intervals(name: str, found: FunctionIntervals) -> Iterator[Line]:
    yield Line(f"Longest proof-test interval for {name}", "heading")
    labelled = [("all together" if found.alone else found.together.subsystems[0], found.together)]
    labelled += [(f"{listed(each.subsystems)} alone", each) for each in found.alone]
    rows = [[label, interval_text(each.as_designed_h), *longest_cells(each)] for label, each in labelled]
    yield from _table([["", "as designed", "longest", "PFD there", "limited by"], *rows])
    for label, each in labelled:
        if each.also_h:
            also = listed([interval_text(hours) for hours in each.also_h])
            yield Line(f"  For {label}, it also holds at {also}, but only while the tests keep their days.", "open")
    if found.alone:
        yield Line(f"  {ROWS_STAND_ALONE}.")
