"""The chapter on decisions: the options, the PFDs of least cost, and the longest proof-test intervals."""

from collections.abc import Iterator

from silforge.analysis.decisions.interval import longest_intervals, tested_functions
from silforge.analysis.decisions.least_cost import apportion
from silforge.analysis.results.decisions import Apportionment, Appraisal, FunctionIntervals
from silforge.methods import printing
from silforge.methods.printing import figure, listed
from silforge.report.document.blocks import Block, Section, Text, picture, table
from silforge.report.document.context import MOST_OPTIONS, Context, joined, named, source_of
from silforge.report.drawings.bars import options_chart
from silforge.report.wording import decisions as words
from silforge.report.wording.numbers import interval_text, money, ratio_text
from silforge.report.wording.words import at_most

_MOST_INTERVALS = 5


def decisions(context: Context) -> Section:
    """Each part is there only where the study has what it needs."""
    result, study = context.result, context.study
    chapter, tested = Section(("decisions",), "Options and least cost"), tested_functions(result)
    costed = any(study.part(name).cost for name in (*study.subsystems, *study.functions))
    if len(study.options) > MOST_OPTIONS:
        context.left_out.append(f"The options, as there are over {MOST_OPTIONS}. “silforge options” gives them.")
    elif context.appraisal:
        chapter.sections.append(Section(("options",), "Options").add(*_options(context, context.appraisal)))
    least = (block for each in apportion(result) for block in _least_cost(each))
    chapter.sections.append(Section(("least-cost",), "PFDs of least cost").add(*least))
    names = [name for name in context.functions_by_urgency if name in tested]
    if len(names) > _MOST_INTERVALS:
        more = (
            f"The longest test intervals after the first {_MOST_INTERVALS} functions. “silforge optimise” gives them."
        )
        context.left_out.append(more)
    found = longest_intervals(result, names[:_MOST_INTERVALS]) if names else {}
    tables = (_intervals(name, each) for name, each in found.items())
    chapter.sections.append(Section(("intervals",), "The longest intervals that meet the targets").add(*tables))
    chapter.title = chapter.title if study.options or costed else "Proof-test intervals"
    return chapter


def _options(context: Context, found: Appraisal) -> Iterator[Block | None]:
    economics = context.study.economics
    source = economics and economics.source and f"Source: {economics.source}."
    yield Text(joined("Each option is judged alone.", words.terms_text(found), source or None, *found.remarks, by=" "))
    rows = [
        (
            str(each.rank or ""),
            named(each.id, context.study.options[each.id]),
            money(each.cost),
            money(each.justified_spend),
            ratio_text(each.ratio, each.net_benefit),
            "" if each.cost_per_fatality is None else money(each.cost_per_fatality),
            words.worth_text(each),
        )
        for each in found.options
    ]
    heads = ("Rank", "Option", "Cost", "Justified spend", "Ratio", "Cost per fatality prevented", "Worth it")
    yield table("Options, best first", heads, rows, "options")
    yield picture(
        options_chart(found.options, found.currency), "What each option costs, and what its benefit justifies"
    )
    cheapest = " ".join(each.text for each in words.cheapest_set(found.cheapest, found.currency))
    yield Text(cheapest, f"{words.cheapest_title(found.cheapest)}.")
    effects = [
        (
            each.id,
            context.given("options", each.id),
            "\n".join([*(change.text for change in words.option_changes(each)), *each.remarks]),
            source_of(context.study.options[each.id]),
        )
        for each in found.options
    ]
    yield table("What each option changes", ("Option", "Given", "Effect", "Source and notes"), effects)


def _least_cost(found: Apportionment) -> Iterator[Block | None]:
    binding = [each.label for each in found.limits if each.binds or not each.met]
    yield Text(
        joined(
            words.least_cost(found, None).text,
            f"It turns on {listed(binding)}." if binding else None,
            words.NOT_PROVEN_BELOW if found.holds_below is False else None,
            *found.remarks,
            by=" ",
        ),
        f"{listed(list(found.blocks))}.",
    )
    rows = [
        (
            name,
            at_most("", each.pfd).text,
            money(each.cost),
            "" if each.pfd_at_shares is None else printing.target(each.pfd_at_shares),
            "" if each.pfd_as_designed is None else figure(each.pfd_as_designed),
        )
        for name, each in found.blocks.items()
        if found.status == "found"
    ]
    heads = ("Subsystem", "PFD of least cost", "Cost", "As allocated", "As designed")
    yield table("The cheapest PFDs that keep within the limits", heads, rows)


def _intervals(name: str, found: FunctionIntervals) -> Block | None:
    rows = [
        (", ".join(each.subsystems), interval_text(each.as_designed_h), *words.longest_cells(each))
        for each in (found.together, *found.alone)
    ]
    caption = f"Longest proof-test intervals for {name}. {words.ROWS_STAND_ALONE}"
    return table(caption, ("Tested alike", "As designed", "Longest", "PFD there", "Limited by"), rows)
