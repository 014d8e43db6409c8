"""What to buy: each option's risk reduction against its cost, ranked, and the cheapest set that meets the criteria."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from silforge.analysis.decisions.benefit import (
    Flows,
    chance_it_pays,
    check_lives_counted_once,
    dimensions_with,
    is_priced,
    reductions,
    total,
)
from silforge.analysis.decisions.cheapest import cheapest_set
from silforge.analysis.decisions.variants import Variants
from silforge.analysis.findings.catalogue import findings_of
from silforge.analysis.results.decisions import Alternative, Appraisal, OptionResult, Reduction
from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import Result
from silforge.analysis.revisions.comparison import criterion_changes, does_harm, finding_changes, function_changes
from silforge.methods import cost_benefit
from silforge.methods.sil import HOURS_PER_YEAR, within
from silforge.study.building import located
from silforge.study.distributions import distribution_of
from silforge.study.errors import Problem, StudyError, dotted
from silforge.study.sections.costs import Economics
from silforge.study.sections.model import Study
from silforge.study.sections.options import Option

_RATE_STEP = 0.03
"""For the sensitivity, the discount rate is moved by this either way, and the value of a life halved and doubled.

A value that is a distribution is taken at its 5th and 95th percentiles instead.
"""


def appraise(result: Result, with_targets: bool = False, most_sets: int | None = None) -> Appraisal:
    """Judge each option of a study alone, and find the cheapest set. Raises StudyError where that cannot be done."""
    study = result.study
    if problems := [*_check(study), *check_lives_counted_once(study)]:
        raise located(study.origin, problems)
    terms, variants = _Economics(study.economics or Economics.model_validate({})), Variants(study)
    found: dict[str, OptionResult] = {}
    for cluster in variants.clusters:
        before = _with_findings(cluster.designed)
        for name in steps(cluster.options, "Options"):
            try:
                after = _with_findings(cluster.result([name]))
            except StudyError as error:
                problems += variants.blamed(name, error)
                continue
            problems += check_lives_counted_once(after.study)
            found[name] = _option(variants, name, terms, before, after)
    if problems:
        raise located(study.origin, problems)
    options = _ranked({name: found[name] for name in study.options}, terms)
    cheapest = cheapest_set(result, variants, {option.id: option.cost for option in options}, with_targets, most_sets)
    left = (f"Even with that set, the study does not pass: {reason}." for reason in cheapest.obstacles)
    return Appraisal(
        currency=terms.economics.currency,
        life_yr=terms.life_yr,
        discount_rate=terms.economics.discount_rate,
        annuity_factor=terms.annuity_yr,
        value_of_life=terms.economics.value_of_life,
        disproportion=terms.economics.disproportion,
        options=options,
        cheapest=cheapest,
        remarks=(*left, *_study_remarks(result, terms, options)),
    )


def _with_findings(result: Result) -> Result:
    return replace(result, findings=findings_of(result))


def _new_findings(before: Result, after: Result) -> Iterator[str]:
    """What an assessor would object to in an option, such as too much credit for a BPCS."""
    for change in finding_changes(before.findings, after.findings):
        if change.kind == "new" and (finding := change.finding).severity != "note":
            yield f"It brings the {finding.severity} {finding.code}: {finding.message}"


def _check(study: Study) -> Iterator[Problem]:
    if not study.options:
        yield Problem((), "the study has no options. Add some; silforge new trip-options example.yaml shows how.")
    economics = study.economics
    if economics is None or economics.life is None or economics.discount_rate is None:
        for name in [name for name, each in study.options.items() if each.yearly_cost or each.yearly_saving][:1]:
            message = (
                f"option {name} has a yearly sum, which cannot be added to capital without a life and a discount "
                "rate. Add economics: {life: 30 yr, discount_rate: 5%}, with your own figures."
            )
            yield Problem(("options", name), message)


class _Economics:
    """The study's economics, ready for arithmetic."""

    def __init__(self, economics: Economics) -> None:
        self.economics, rate = economics, economics.discount_rate
        self.life_yr = None if economics.life is None else economics.life / HOURS_PER_YEAR
        self.annuity_yr = None if rate is None else self.annuity(rate)

    def annuity(self, rate: float) -> float | None:
        return None if self.life_yr is None else cost_benefit.annuity_factor(rate, self.life_yr)

    def other_terms(self) -> list[tuple[float, float | None]]:
        """Other discount rates and values of a life, one changed at a time."""
        rate, value = self.economics.discount_rate, self.economics.value_of_life
        if rate is None or self.life_yr is None:
            return []
        rates = dict.fromkeys(round(max(each, 0.0), 12) for each in (0.0, rate - _RATE_STEP, rate + _RATE_STEP))
        values = [value / 2, value * 2] if value else []
        if spread := distribution_of(value):
            values = spread.frozen().ppf([0.05, 0.95]).tolist()
        return [*((each, value) for each in rates if each != rate), *((rate, each) for each in values)]


def _option(variants: Variants, name: str, terms: _Economics, before: Result, after: Result) -> OptionResult:
    study, economics, annuity = variants.study, terms.economics, terms.annuity_yr
    option, falls = study.options[name], tuple(reductions(before, after))
    flows = _flows(option, after.study, falls)
    cost, benefit = flows.cost(annuity), flows.benefit(annuity, economics.value_of_life, economics.disproportion)
    criteria, functions = criterion_changes(before, after), function_changes(before, after)
    gross, net = _costs_per_fatality(flows, annuity)
    pays = None if benefit is None else benefit >= cost or (cost > 0 and within(cost, benefit))
    chance = chance_it_pays(flows, annuity, economics)
    return OptionResult(
        id=name,
        name=option.name,
        rank=None,
        capital=flows.capital,
        cost_per_yr=flows.cost_per_yr,
        cost=cost,
        loss_avoided_per_yr=flows.loss_avoided_per_yr,
        lives_saved_per_yr=flows.lives_saved_per_yr,
        justified_spend=benefit,
        net_benefit=None if benefit is None else benefit - cost,
        ratio=_ratio(benefit, cost),
        justified=False if does_harm(criteria, functions) or not variants.edits[name] else pays,
        cost_per_fatality=gross,
        net_cost_per_fatality=net,
        break_even_value_of_life=net / economics.disproportion if net and net > 0 else None,
        break_even_discount_rate=_break_even_rate(flows, benefit, terms),
        sensitivity=(),
        reductions=falls,
        criteria=criteria,
        functions=functions,
        excludes=tuple(variants.excludes[name]),
        remarks=(
            *_option_remarks(variants, name, after.study, falls),
            *_chance_remark(chance),
            *_new_findings(before, after),
        ),
        chance_pays=chance,
    )


def _chance_remark(chance: float | None) -> Iterator[str]:
    if chance is not None:
        text = (
            f"{chance:.0%}"
            if 0.005 < chance < 0.995 or chance in (0, 1)
            else "over 99%"
            if chance > 0.5
            else "under 1%"
        )
        yield f"The value of a life is uncertain: the chance that its benefit covers its cost is {text}."


def _flows(option: Option, study: Study, falls: Sequence[Reduction]) -> Flows:
    """What an option costs and saves. Its savings are open if none of the segments that it changes has a price."""
    unvalued = bool(falls) and not any(is_priced(study, fall) for fall in falls)
    loss = None if unvalued else total([fall.loss_avoided_per_yr for fall in falls])
    lives = None if unvalued else total([fall.lives_saved_per_yr for fall in falls])
    return Flows(option.capital or 0.0, (option.yearly_cost or 0.0) - (option.yearly_saving or 0.0), loss, lives)


def _costs_per_fatality(flows: Flows, annuity_yr: float | None) -> tuple[float | None, float | None]:
    """The cost of preventing a fatality: gross, and net of the losses that are avoided."""
    loss, lives = flows.loss_avoided_per_yr, flows.lives_saved_per_yr
    if not (annuity_yr and lives and lives > 0 and loss is not None):
        return None, None
    cost = flows.cost(annuity_yr)
    net_cost = cost - cost_benefit.justified_for_losses(loss, annuity_yr)
    gross, net = (cost_benefit.cost_per_fatality(each, lives, annuity_yr) for each in (cost, net_cost))
    return gross, net


def _break_even_rate(flows: Flows, benefit: float | None, terms: _Economics) -> float | None:
    if not (terms.annuity_yr and terms.life_yr and benefit is not None):
        return None
    return cost_benefit.break_even_rate(flows.capital, benefit / terms.annuity_yr - flows.cost_per_yr, terms.life_yr)


def _ratio(benefit: float | None, cost: float) -> float | None:
    return None if benefit is None or cost <= 0 else benefit / cost


def _ranked(options: Mapping[str, OptionResult], terms: _Economics) -> tuple[OptionResult, ...]:
    economics = terms.economics
    base = _alternatives(options, terms.annuity_yr, economics.discount_rate or 0.0, economics.value_of_life, economics)
    others = [
        _alternatives(options, terms.annuity(rate), rate, value, economics) for rate, value in terms.other_terms()
    ]
    ranked = [
        replace(option, rank=base[name].rank, sensitivity=tuple(other[name] for other in others))
        for name, option in options.items()
    ]
    return tuple(sorted(ranked, key=lambda option: (option.rank or math.inf, option.cost)))


def _alternatives(
    options: Mapping[str, OptionResult], annuity_yr: float | None, rate: float, value: float | None, given: Economics
) -> dict[str, Alternative]:
    """Options rank by their ratio. One that gains and costs nothing comes first; one that breaks something, last."""
    alternatives, keys = {}, {}
    for name, option in options.items():
        flows = Flows(option.capital, option.cost_per_yr, option.loss_avoided_per_yr, option.lives_saved_per_yr)
        cost, benefit = flows.cost(annuity_yr), flows.benefit(annuity_yr, value, given.disproportion)
        alternatives[name] = Alternative(
            rate, value, None if benefit is None else benefit - cost, _ratio(benefit, cost), None
        )
        if benefit is not None:
            ratio = benefit / cost if cost > 0 else math.inf if benefit > cost else -math.inf
            keys[name] = does_harm(option.criteria, option.functions), -ratio, cost - benefit
    for rank, name in enumerate(sorted(keys, key=keys.__getitem__), 1):
        alternatives[name] = replace(alternatives[name], rank=rank)
    return alternatives


def _option_remarks(variants: Variants, name: str, study: Study, falls: Sequence[Reduction]) -> Iterator[str]:
    if ignored := variants.ignored[name]:
        places = ", ".join(dict.fromkeys(dotted(edit.path) for edit in ignored))
        yield f"Its change to {places} is left out: another yardstick buys nothing."
    if not falls and variants.edits[name]:
        yield "It changes no segment's frequency."
    if unknown := [fall for fall in falls if fall.per_yr is None]:
        yield f"Its benefit is open while the risk of {unknown[0].hazard} is. silforge run names the missing figures."
    if unpriced := dict.fromkeys(fall.segment for fall in falls if not is_priced(study, fall)):
        yield f"Its effect on {', '.join(unpriced)} is not valued. Give each of these segments a loss or fatalities."


def _study_remarks(result: Result, terms: _Economics, options: Sequence[OptionResult]) -> Iterator[str]:
    study = result.study
    if result.tolerable is False:
        yield "The design misses a criterion. That must be mended whatever the ratios say."
    if terms.annuity_yr is None:
        yield "Benefits are not valued. Give life and discount_rate under economics."
    if any(option.lives_saved_per_yr for option in options):
        if terms.economics.value_of_life is None:
            yield "Lives are not valued. Give value_of_life under economics."
        elif "disproportion" not in terms.economics.model_fields_set:
            yield "economics.disproportion is not given, so lives are weighted by 1."
        if spread := distribution_of(terms.economics.value_of_life):
            yield f"The value of a life is the mean of a {spread.kind} distribution."
    for hazard in dict.fromkeys(fall.hazard for option in options for fall in option.reductions):
        if hazard in study.hazards and len(costly := dimensions_with(study, hazard, "loss")) > 1:
            yield f"The losses of {hazard} under {' and '.join(costly)} are added. Each sum must stand in only one."
            return
