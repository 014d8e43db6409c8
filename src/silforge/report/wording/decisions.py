"""Options, least cost and proof-test intervals in words."""

from collections.abc import Iterator

from silforge.analysis.results.decisions import (
    Alternative,
    Apportionment,
    Appraisal,
    CheapestSet,
    LongestInterval,
    OptionResult,
)
from silforge.analysis.revisions.comparison import does_harm
from silforge.methods.printing import figure, listed
from silforge.report.wording.numbers import MONTH_H, interval_text, money, whole_units
from silforge.report.wording.phrases import Phrase, phrase
from silforge.report.wording.revisions import criterion_change, target_change
from silforge.report.wording.words import counted

NOT_PROVEN_BELOW = "It is not proven that every mix of lower PFDs holds too. Run the final design."
ROWS_STAND_ALONE = "Each row leaves all else as designed, so the rows cannot be combined"
_MORE_SETS = "--sets tries more."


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


def yearly_effect(option: OptionResult) -> Phrase:
    """The lives and the losses that an option saves each year. Empty if it saves none."""
    lives, loss = option.lives_saved_per_yr or 0.0, option.loss_avoided_per_yr or 0.0
    effects = [f"{'saves' if lives > 0 else 'costs'} {figure(abs(lives))} lives"] if lives else []
    effects += [f"{'avoids' if loss > 0 else 'adds'} losses of {money(abs(loss))}"] if loss else []
    return phrase(f"Each year it {' and '.join(effects)}.", item=("options", option.id)) if effects else phrase()


def option_changes(option: OptionResult) -> list[Phrase]:
    """What an option does to the criteria and to the targets."""
    targets = [target_change(c.function, c.old, c.new) for c in option.functions if c.effect != "same" and c.new]
    return [*map(criterion_change, option.criteria), *targets]


def option_remarks(option: OptionResult) -> Iterator[Phrase]:
    """What else a buyer should know of an option."""
    item = ("options", option.id)
    if raised := [f"{fall.hazard}: {fall.segment}" for fall in option.reductions if (fall.per_yr or 0) < 0]:
        yield phrase(f"It makes more frequent: {listed(raised)}.", tone="open", item=item)
    evens = []
    if option.break_even_value_of_life is not None:
        evens.append(f"a value of a life of {money(option.break_even_value_of_life)}")
    if option.break_even_discount_rate is not None:
        evens.append(f"a discount rate of {100 * option.break_even_discount_rate:.1f}%")
    if evens:
        yield phrase(f"It breaks even at {', or at '.join(evens)}.", item=item)
    if option.excludes:
        yield phrase(f"It cannot be bought with {listed(option.excludes)}.", item=item)
    yield from (phrase(remark, tone="open", item=item) for remark in option.remarks)


def _goal(cheapest: CheapestSet) -> str:
    return "every criterion and target" if cheapest.with_targets else "every criterion"


def cheapest_title(cheapest: CheapestSet) -> str:
    """What the cheapest set had to do."""
    return f"The cheapest set that meets {_goal(cheapest)}"


def cheapest_set(cheapest: CheapestSet, currency: str | None) -> Iterator[Phrase]:
    """The cheapest set, and how sure that is."""
    goal, tried = _goal(cheapest), counted(cheapest.tried, "set")
    bought = f"{listed(cheapest.options, 50)}, for {money(cheapest.cost, currency)}"
    if cheapest.status == "found":
        yield phrase(f"{bought}." if cheapest.options else f"Nothing: the design meets {goal} as it is.", tone="good")
        if not cheapest.proven:
            bound = f"none costs under {money(cheapest.lower_bound)}"
            yield phrase(f"Not proven the cheapest: {tried} were tried, and {bound}.", tone="open", hint=_MORE_SETS)
        elif cheapest.options:
            yield phrase("Proven: every cheaper set fails.")
    else:
        yield {
            "impossible": phrase(f"No set of these options meets {goal}.", tone="bad"),
            "not-found": phrase(
                f"None was found among the {tried} tried, though one may exist.", tone="open", hint=_MORE_SETS
            ),
            "undetermined": phrase(
                "It is not determined while figures are missing.", tone="open", hint="silforge run names them."
            ),
        }[cheapest.status]
        yield phrase(f"The closest is {bought}." if cheapest.options else "No option brings the design closer.")
    if cheapest.criteria_missed:
        yield phrase(f"Still not met: {listed(cheapest.criteria_missed)}.")
    if cheapest.targets_missed:
        hint = "" if cheapest.with_targets or cheapest.status != "found" else "--targets asks for those too."
        yield phrase(f"Targets still not met: {listed(cheapest.targets_missed)}.", tone="open", hint=hint)


def least_cost(found: Apportionment, currency: str | None) -> Phrase:
    """What the cheapest PFDs cost, or why there are none."""
    if found.status == "found":
        against = "" if found.cost_at_shares is None else f", against {money(found.cost_at_shares)} as allocated"
        return phrase(f"The least cost is {money(found.cost, currency)}{against}.", tone="good")
    if found.status == "unreachable":
        return phrase("Even the best PFDs on offer are not enough. Add a layer, or improve something else.", tone="bad")
    return phrase("No least cost is determined.", tone="open")


def longest_cells(interval: LongestInterval) -> list[str]:
    """The longest interval, the PFD there, and what limits it."""
    limit = interval.limited_by or ""
    if interval.longest_h is None:
        return ["none is short enough" if interval.status == "none" else "not determined", "", limit]
    longest, whole = interval_text(interval.longest_h), whole_units(interval.longest_h)
    if interval.status == "unlimited":
        longest += " or more"
    elif whole and whole[1] == "day" and (months := int(interval.longest_h / MONTH_H)) > 1:
        longest += f" (over {months} months)"
    if interval.shortest_h:
        longest += f", and no shorter than {interval_text(interval.shortest_h)}"
    return [longest, figure(interval.pfd), limit]
