"""The chapters on what drives the result, and on how sure it is."""

from collections.abc import Iterator

from silforge.analysis.results.uncertainty import Spread, Uncertainty
from silforge.analysis.results.why import Explanation, FunctionWhy, HazardWhy, Sensitivity
from silforge.analysis.uncertainty.monte_carlo import simulate
from silforge.analysis.why.explanation import explain
from silforge.methods.printing import figure
from silforge.report.document.blocks import Block, Row, Section, TableCell, Text, facts, picture, table
from silforge.report.document.context import MOST_HAZARDS_RERUN, Context, joined, titled
from silforge.report.drawings.bars import histogram, share_chart, tornado
from silforge.report.wording import why as words
from silforge.report.wording.numbers import chance_with_error, percent_text, target_text, unit_name
from silforge.report.wording.uncertainty import chance_tolerable, chances_of_levels, samples_text
from silforge.report.wording.words import at_most, counted, requirement, worst_first

MOST_EXPLAINED = 5
SAMPLES, FEW_SAMPLES, SEED = 10_000, 1_000, 1
_MOST_CUT_SETS, _MOST_OUTCOMES, _MOST_SWITCHES, _MOST_HISTOGRAMS = 6, 2, 8, 3
_VARIED = {"target": "Target PFD of {}", "achieved": "PFD of {}", "risk": "Risk of {} over its limit"}


def drivers(context: Context) -> Section:
    """Cut sets, contributions and sensitivity, for the hazards and the targets that most need attention."""
    result, chapter = context.result, Section(("drivers",), "What drives the result")
    small = not context.is_tangled(context.functions_by_urgency[:MOST_EXPLAINED])
    functions = context.functions_by_urgency[:MOST_EXPLAINED] if context.is_extract else None
    hazards = list(context.hazards)[:MOST_EXPLAINED] if context.is_extract else None
    why = explain(result, hazards, functions, top=_MOST_CUT_SETS, most=MOST_EXPLAINED, sensitivity=small)
    chapter.sections = [_function(context, name, each) for name, each in why.functions.items()]
    chapter.sections += [_hazard(context, name, each) for name, each in why.hazards.items()]
    if not small:
        context.left_out.append(
            "The sensitivity of the targets, which takes long for this study. “silforge why” gives it."
        )
    if max(len(context.hazards), sum(bool(each.target) for each in context.functions.values())) > MOST_EXPLAINED:
        context.left_out.append(
            f"What drives the hazards and targets after the worst {MOST_EXPLAINED} of each. “silforge why” gives it."
        )
    if any(section.blocks for section in chapter.sections):
        chapter.add(Text(" ".join(words.CUT_SET_MEANING) + " A sensitivity varies one input and holds all others."))
    return chapter


def _function(context: Context, name: str, found: FunctionWhy) -> Section:
    section = Section(("why-function", name), f"Function: {context.called(name)}")
    if found.failure and found.failure.cut_set_count > len(found.failure.single_points):
        section.add(Text(words.AT_TARGET) if found.basis == "at-target" else None)
        section.add(*_outcome(f"the failure of {name}", "PFD", found.failure))
    return section.add(*_sensitivity(context, name, found.sensitivity))


def _hazard(context: Context, name: str, found: HazardWhy) -> Section:
    section = Section(("why-hazard", name), f"Hazard: {titled(name, context.study.hazards[name])}")
    outcomes = [
        (context.result.hazards[name].consequences[dimension][segment], segment, each)
        for dimension, segments in found.consequences.items()
        for segment, each in segments.items()
    ]
    outcomes.sort(key=lambda row: (worst_first(row[0].met), -(row[2].value or 0) / (row[0].tolerable or float("inf"))))
    shown = [row for place, row in enumerate(outcomes[:_MOST_OUTCOMES]) if not place or row[0].met is False]
    section.add(Text(words.AT_TARGET) if found.basis == "at-target" else None)
    for _, segment, each in shown:
        section.add(*_outcome(f"{name}: {segment}", "Per year", each))
    return section.add(*_sensitivity(context, name, found.sensitivity))


def _outcome(what: str, unit: str, found: Explanation) -> Iterator[Block | None]:
    yield Text(words.single_points_text(found.single_points, 20), f"For {what}.")
    several = len(found.causes) > 1
    rows = [
        (words.cut_text(cut), (cut.cause or "") * several, figure(cut.value), percent_text(cut.share))
        for cut in found.cut_sets
    ]
    caption = f"Cut sets of {what}, the leading {len(rows)} of {found.cut_set_count:,}"
    yield table(caption, ("Failures", "After cause", unit, "Share"), rows)
    if any(cut.needs_working for cut in found.cut_sets):
        yield Text(words.NEEDS_WORKING)
    if several:
        shares = {cause: share for cause, share in found.causes.items() if share}
        yield picture(share_chart(shares, "Share of the frequency"), f"Contributions of the causes to {what}")
    shares = {each.event: each.fussell_vesely for each in found.importance if each.fussell_vesely}
    shares = {event: share for event, share in shares.items() if share > 0}
    if min(shares.values(), default=1.0) < 0.999:
        caption = f"Contributions to {what}: the share that goes if one event never happens. Shares overlap"
        yield picture(share_chart(shares, "Fussell-Vesely importance"), caption)


def _sensitivity(context: Context, name: str, found: Sensitivity | None) -> Iterator[Block | None]:
    if found is None:
        return
    label = _VARIED[found.figure].format(name)
    edge = "the limit" if found.figure == "risk" else "the edge of a SIL band"
    caption = (
        f"{label} with each input halved and doubled within its valid range; for a coverage, what it misses is doubled "
        f"and halved. A dashed line is {edge}"
    )
    yield picture(tornado(found, label), caption)
    switching = [each for each in found.inputs if each.switches]
    rows = [(each.label, words.input_text(each.value, each.unit), words.switches_text(each)) for each in switching]
    cut = f", for {_MOST_SWITCHES} of the {len(rows)} that can" if len(rows) > _MOST_SWITCHES else ""
    caption = f"Where one input changes the SIL or the verdict of {name}{cut}"
    yield table(caption, ("Input", "Value", "What changes"), rows[:_MOST_SWITCHES])
    if found.left_out:
        context.left_out.append(f"The sensitivity of {name} to {counted(found.left_out, 'input')}.")


def uncertainty(context: Context) -> Section:
    """A Monte Carlo run with a fixed seed, where the study has distributions."""
    chapter = Section(("uncertainty",), "Uncertainty")
    if not context.uncertain:
        return chapter
    if len(context.result.hazards) > MOST_HAZARDS_RERUN:
        context.left_out.append("The Monte Carlo run, as the study is large. “silforge uncertainty” makes it.")
        return chapter
    found = simulate(context.result, FEW_SAMPLES if context.is_tangled(context.result.functions) else SAMPLES, SEED)
    about = (
        f"{samples_text(found)} "
        "The other chapters use each distribution's mean or, for field data, its upper bound. "
        "A ± is the 95% sampling error, in percentage points."
    )
    inputs = [(x.label, x.distribution, figure(x.point) + x.unit, figure(x.p5), figure(x.p95)) for x in found.inputs]
    criteria: list[Row] = [
        (
            TableCell(each.label, each.dimension * (len(context.study.criteria) > 1)),
            figure(each.tolerable) + each.unit,
            *_spread(each.as_designed),
            chance_with_error(each.met).text if each.met else "?",
        )
        for each in found.criteria
    ]
    heads = ("Criterion", "Tolerable", "Mean", "5%", "Median", "95%", "Chance met")
    chapter.add(
        Text(about, chance_tolerable(found).text),
        *map(Text, found.notes),
        table("Uncertain figures", ("Figure", "Distribution", "Used elsewhere", "5%", "95%"), inputs),
        table("The criteria as designed, over the samples", heads, criteria, "sampled"),
        *_histograms(found),
    )
    names = [name for name in context.functions_by_urgency if context.result.functions[name].target]
    pictured = context.pictured(names, "The histograms", "function")
    chapter.sections = [_sampled_function(context, name, found, name in pictured) for name in names]
    return chapter


def _spread(spread: Spread | None) -> list[str]:
    return [figure(value) for value in ((spread.mean, spread.p5, spread.p50, spread.p95) if spread else [None] * 4)]


def _histograms(found: Uncertainty) -> Iterator[Block | None]:
    for each in sorted(found.criteria, key=lambda each: each.met.value if each.met else 1.0)[:_MOST_HISTOGRAMS]:
        if spread := each.as_designed:
            marks = {f"Mean {figure(spread.mean)}": spread.mean, f"Limit {figure(each.tolerable)}": each.tolerable}
            label = f"{each.label} ({unit_name(each.unit)})"
            yield picture(histogram(spread.histogram, label, marks, is_pfd=False), f"Samples of {each.label}")


def _sampled_function(context: Context, name: str, found: Uncertainty, pictured: bool) -> Section:
    each, level = found.functions[name], f"{found.confidence:.0%} confidence"
    target, pfd = each.target, each.pfd
    required = target and joined(
        requirement(target.status, target.pfd, target.sil).text,
        None if target.pfh is None else at_most("PFH", target.pfh, "/h").text,
        None if target.settled else "within the sampling error it could be another level",
    )
    chances = target and chances_of_levels(target.chances)
    section = Section(("sampled", name), titled(name, context.study.functions[name])).add(
        facts(
            [
                (f"Target at {level}", required or None),
                ("Chance of each requirement", chances or None),
                ("PFD as designed", "mean {}; 5% {}, median {}, 95% {}".format(*_spread(pfd)) if pfd else None),
                (
                    "Chance of being within target",
                    chance_with_error(each.within_target).text if each.within_target else None,
                ),
            ]
        )
    )
    if pictured and target and (spread := target.spread):
        marks = {f"Target at {level}, {target_text(spread.at_confidence)}": spread.at_confidence}
        low_demand = context.result.functions[name].mode == "low"
        chart = histogram(spread.histogram, f"Target PFD of {name}", marks, low_demand)
        section.add(picture(chart, f"The target that each sample asks of {name}; 0 stands for unreachable"))
    return section
