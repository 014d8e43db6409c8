"""Options, least-cost apportionment and proof-test intervals, as text."""

from collections.abc import Iterator, Mapping, Sequence

from silforge.analysis.results.decisions import (
    Alternative,
    Apportionment,
    Appraisal,
    CheapestSet,
    FunctionIntervals,
    Interval,
    Optimum,
    OptionResult,
)
from silforge.analysis.revisions.comparison import does_harm
from silforge.methods import printing
from silforge.methods.printing import listed
from silforge.methods.sil import HOURS_PER_YEAR
from silforge.report.terminal.diff import criterion_text
from silforge.report.wording.text import Line, counted, table, tone_of, verdict

_MOST_LISTED = 5
_MONTH_H = HOURS_PER_YEAR / 12


def money(amount: float | None) -> str:
    """A sum of money: whole from 1,000 up, else with two decimals."""
    if amount is None:
        return "?"
    return f"{amount:,.0f}" if abs(amount) >= 1000 or amount == 0 else f"{amount:,.2f}"


def ratio_text(ratio: float | None, net_benefit: float | None) -> str:
    """A benefit-to-cost ratio. One under 1 is never printed as 1."""
    if ratio is None:
        return "?" if net_benefit is None else "no cost"
    return f"{ratio:,.0f}" if ratio >= 100 else f"{min(ratio, 0.99) if ratio < 1 else ratio:.2f}"


def interval_text(hours: float | None) -> str:
    """An interval in the largest unit of which it is a whole number."""
    if hours is None:
        return "various"
    for unit, length in (("year", HOURS_PER_YEAR), ("month", _MONTH_H), ("day", 24.0)):
        if round(hours / length, 9).is_integer():
            return counted(round(hours / length), unit)
    return f"{hours:g} h"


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


def terms_text(appraisal: Appraisal) -> str:
    """The economics in a sentence or two."""
    sentences = [f"Sums are in {appraisal.currency}."] if appraisal.currency else []
    if appraisal.annuity_factor is not None and appraisal.discount_rate is not None:
        years = f"{appraisal.life_yr:g} years at {100 * appraisal.discount_rate:g}%"
        sentences.append(f"Over {years}, a yearly sum counts {appraisal.annuity_factor:.4g} times.")
    if appraisal.value_of_life is not None:
        sentences.append(f"A life counts {appraisal.disproportion:g} x {money(appraisal.value_of_life)}.")
    return " ".join(sentences)


def worth_text(option: OptionResult) -> str:
    """Whether an option is justified, with the reason where money is not it."""
    if any(change.effect == "worse" for change in option.criteria):
        return "no: breaks a criterion"
    if any(change.effect == "worse" for change in option.functions):
        return "no: misses a target"
    if does_harm(option.criteria, option.functions):
        return "no: widens a miss"
    return "?" if option.justified is None else "yes" if option.justified else "no"


def case_text(appraisal: Appraisal, case: Alternative) -> str:
    """What a case of the sensitivity changes."""
    if case.value_of_life == appraisal.value_of_life:
        return f"at {100 * case.discount_rate:g}%"
    return f"life {money(case.value_of_life)}"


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
    yield Line(f"{option.id}  {option.name or ''}", "heading")
    if option.loss_avoided_per_yr or option.lives_saved_per_yr:
        lives, loss = option.lives_saved_per_yr or 0.0, option.loss_avoided_per_yr or 0.0
        parts = [f"{'saves' if lives > 0 else 'costs'} {printing.figure(abs(lives))} lives"] if lives else []
        parts += [f"{'avoids' if loss > 0 else 'adds'} losses of {money(abs(loss))}"] if loss else []
        yield Line(f"  Each year it {' and '.join(parts)}.")
    changes = [Line(f"  {criterion_text(c)}", "bad" if c.effect == "worse" else "") for c in option.criteria]
    changes += [
        Line(
            f"  {c.function}: target {verdict(c.old.met if c.old else None)} -> {verdict(c.new.met)}",
            tone_of(c.new.met),
        )
        for c in option.functions
        if c.effect != "same" and c.new
    ]
    yield from changes[:most]
    if most and len(changes) > most:
        yield Line(f"  ... and {len(changes) - most:,} more; --all lists them.")
    if raised := [f"{fall.hazard}: {fall.segment}" for fall in option.reductions if (fall.per_yr or 0) < 0]:
        yield Line(f"  It makes more frequent: {listed(raised)}.", "open")
    evens = []
    if option.break_even_value_of_life is not None:
        evens.append(f"a value of a life of {money(option.break_even_value_of_life)}")
    if option.break_even_discount_rate is not None:
        evens.append(f"a discount rate of {100 * option.break_even_discount_rate:.1f}%")
    if evens:
        yield Line(f"  It breaks even at {', or at '.join(evens)}.")
    if option.excludes:
        yield Line(f"  It cannot be bought with {listed(option.excludes)}.")
    yield from (Line(f"  {remark}", "open") for remark in option.remarks)


def cheapest_lines(cheapest: CheapestSet, currency: str | None) -> Iterator[Line]:
    """The cheapest set, and how sure that is."""
    goal = "every criterion and target" if cheapest.with_targets else "every criterion"
    yield Line(f"The cheapest set that meets {goal}", "heading")
    bought = f"{listed(cheapest.options, 50)}, for {money(cheapest.cost)}{f' {currency}' if currency else ''}"
    tried = counted(cheapest.tried, "set")
    if cheapest.status == "found":
        yield Line(f"  {bought}." if cheapest.options else f"  Nothing: the design meets {goal} as it is.", "good")
        if not cheapest.proven:
            bound = f"none costs under {money(cheapest.lower_bound)}"
            yield Line(f"  Not proven the cheapest: {tried} were tried, and {bound}. --sets tries more.", "open")
        elif cheapest.options:
            yield Line("  Proven: every cheaper set fails.")
    else:
        reasons = {
            "impossible": f"No set of these options meets {goal}.",
            "not-found": f"None was found among the {tried} tried, though one may exist. --sets tries more.",
            "undetermined": "It is not determined while figures are missing. silforge run names them.",
        }
        yield Line(f"  {reasons[cheapest.status]}", "bad" if cheapest.status == "impossible" else "open")
        yield Line(f"  The closest is {bought}." if cheapest.options else "  No option brings the design closer.")
    if cheapest.criteria_missed:
        yield Line(f"  Still not met: {listed(cheapest.criteria_missed)}.")
    if cheapest.targets_missed:
        hint = "" if cheapest.with_targets or cheapest.status != "found" else " --targets asks for those too."
        yield Line(f"  Targets still not met: {listed(cheapest.targets_missed)}.{hint}", "open")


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
        against = "" if found.cost_at_shares is None else f", against {money(found.cost_at_shares)} as allocated"
        yield Line(f"  The cost is {money(found.cost)}{f' {currency}' if currency else ''}{against}.", "good")
        yield from (Line(f"  Shares for {name}: {_shares(shares)}") for name, shares in found.shares.items())
    elif found.status == "unreachable":
        yield Line("  Even the best PFDs on offer are not enough. Add a layer, or improve something else.", "bad")
    for limit in (limit for limit in found.limits if limit.binds or not limit.met):
        figures = f"{printing.risk(limit.value, limit.limit)}{limit.unit} against {printing.figure(limit.limit)}"
        yield Line(f"  {'Set by' if limit.met else 'Not met:'} {limit.label}, {figures}.", "" if limit.met else "bad")
    if found.holds_below is False:
        yield Line("  It is not proven that every mix of lower PFDs holds too. Run the final design.", "open")
    yield from (Line(f"  {remark}", "open") for remark in found.remarks)


def _shares(shares: Mapping[str, float]) -> str:
    """As they can be pasted into a study: the largest takes up the rounding, so that they sum to 100%."""
    percents = {name: float(f"{100 * share:.3g}") for name, share in shares.items()}
    percents[max(percents, key=percents.__getitem__)] += 100 - sum(percents.values())
    return "{" + ", ".join(f"{name}: {percent:.10g}%" for name, percent in percents.items()) + "}"


def _intervals(name: str, found: FunctionIntervals) -> Iterator[Line]:
    yield Line(f"Longest proof-test interval for {name}", "heading")
    labelled = [("all together" if found.alone else found.together.subsystems[0], found.together)]
    labelled += [(f"{each.subsystems[0]} alone", each) for each in found.alone]
    rows = [[label, interval_text(each.as_designed_h), *longest_cells(each)] for label, each in labelled]
    yield from _table([["", "as designed", "longest", "PFD there", "limited by"], *rows])
    for label, each in labelled:
        if each.also_h:
            also = listed([interval_text(hours) for hours in each.also_h])
            yield Line(f"  For {label}, it also holds at {also}, but only while the tests keep their days.", "open")
    if found.alone:
        yield Line("  Each row leaves all else as designed, so the rows cannot be combined.")


def longest_cells(interval: Interval) -> list[str]:
    """The longest interval, the PFD there, and what limits it."""
    if interval.longest_h is None:
        return [
            "none is short enough" if interval.status == "none" else "not determined",
            "",
            interval.limited_by or "",
        ]
    longest = interval_text(interval.longest_h) + " or more" * (interval.status == "unlimited")
    if longest.endswith("days") and (months := int(interval.longest_h / _MONTH_H)) > 1:
        longest += f" (over {months} months)"
    return [longest, printing.figure(interval.pfd), interval.limited_by or ""]
