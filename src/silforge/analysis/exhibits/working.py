"""The formulas for a subsystem with its numbers put in, so that an assessor can follow them by hand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from silforge.analysis.results.study import Result
from silforge.methods import iec61508, printing, sil
from silforge.methods.voting import Channel, Group


@dataclass(frozen=True)
class Step:
    """One line: symbol = formula = numbers = value unit. A figure that is given has no formula and no numbers."""

    symbol: str
    formula: str
    numbers: str
    value: float
    unit: str = ""


def _n(value: float) -> str:
    return f"{value:.5g}" if value >= 0.01 else printing.figure(value, 4)


def subsystem_working(result: Result, name: str) -> list[Step]:
    """The steps to a subsystem's figures by the formulas, with its members named. Empty where they do not cover it."""
    groups, chains = result.verification.groups, result.study.subsystems[name].of
    if name not in groups:
        return []
    steps = working(groups[name], [" + ".join(chain) for chain in chains])
    for chain in (chain for chain in chains if len(chain) > 1):
        rates = [groups[member].channels[0].lambda_du for member in chain]
        formula, numbers = " + ".join(f"λ_DU[{member}]" for member in chain), " + ".join(map(_n, rates))
        steps.insert(0, Step(f"λ_DU of the chain {' + '.join(chain)}", formula, numbers, sum(rates), "/h"))
    pfd, last = result.verification.subsystems[name].formula.pfd, max(n for n, s in enumerate(steps) if s.unit != "/h")
    if chains and pfd is not None and not sil.within(pfd, steps[last].value):
        steps[last] = replace(steps[last], symbol="PFD as channels")
        steps.append(Step("PFD", "the higher figure that its tags give one by one, each at its own tests", "", pfd))
    return steps


def working(group: Group, names: Sequence[str] = ()) -> list[Step]:
    """The steps to the formula's PFD and PFH. Unlike channels go by their `names`, or else by their numbers.

    For 1oo2D, which has no formula here, there are only the inputs.
    """
    alike = all(channel == group.channels[0] for channel in group.channels)
    marks = [f"[{name}]" for name in names or range(1, group.n + 1)]
    channels = {"": group.channels[0]} if alike else dict(zip(marks, group.channels, strict=True))
    steps = [step for mark, channel in channels.items() for step in _inputs(channel, mark)]
    if group.k < group.n:
        steps += [Step("β", "", "", group.beta), Step("β_D", "", "", group.beta_d)]
    if group.comparison is not None:
        return [*steps, Step("comparison efficiency", "", "", group.comparison)]
    for i, (mark, channel) in enumerate(channels.items()):
        steps += _channel_steps(group, i, channel, mark)
    totals = list(_totals(group, alike))
    if not group.bypass and not group.in_turn:
        return [*steps, *totals]
    in_service = [replace(s, symbol=f"{s.symbol} in service") if s.symbol in ("PFD", "PFH") else s for s in totals]
    return [*steps, *in_service, *_bypasses(group, marks, alike)]


def _bypasses(group: Group, marks: list[str], alike: bool) -> Iterator[Step]:
    """A bypassed channel counts as failed, so the others vote without it."""
    terms, (pfd, pfh) = iec61508.terms(group), iec61508.means(group)
    base, added, faster = min(terms.pfd, 1.0), [], []
    for i, mark in enumerate([""] if alike else marks):
        if share := group.channels[i].bypass * (group.n if alike else 1):
            left = iec61508.terms(rest) if (rest := group.without(i)) else None
            out = min(left.pfd, 1.0) if left else 1.0
            yield Step(f"b{mark}", f"{'N × ' * (alike and group.n > 1)}bypass per test / T1", "", share)
            yield Step(f"PFD out{mark}", f"that of {group.k}oo{group.n - 1}" if left else "too few are left", "", out)
            added.append(f"{_n(share)} × ({_n(out)} − {_n(base)})")
            faster += [f"{_n(share)} × ({_n(left.pfh)} − {_n(terms.pfh)})"] if left and left.pfh > terms.pfh else []
    formula = "PFD in service" + " + Σ b × (PFD out − PFD in service)" * bool(added)
    numbers = " + ".join([_n(base), *added])
    if group.bypass:
        yield Step("B", "the share of time for which all of it is bypassed", "", group.bypass)
        formula, numbers = f"B + (1 − B) × ({formula})", f"{_n(group.bypass)} + {_n(1 - group.bypass)} × ({numbers})"
    yield Step("PFD", formula, numbers, pfd)
    formula = "PFH in service" + " + Σ b × (PFH out − PFH in service)" * bool(faster)
    yield Step("PFH", formula, " + ".join([_n(terms.pfh), *faster]), pfh, "/h")


def _inputs(channel: Channel, mark: str) -> Iterator[Step]:
    tests = channel.schedule
    yield Step(f"λ_DU{mark}", "", "", channel.lambda_du, "/h")
    yield Step(f"λ_DD{mark}", "", "", channel.lambda_dd, "/h")
    yield Step(f"MTTR{mark}", "", "", channel.mttr_h, "h")
    yield Step(f"MRT{mark}", "", "", tests.repair_h, "h")
    formula = numbers = ""
    if len(tests.intervals_h) > 1:
        proof, partial = channel.proof_test_coverage, channel.partial_stroke_coverage
        terms = [
            ("PSC × Tp", partial, tests.partial_stroke_h),
            ("(PTC − PSC) × T1" if tests.partial_stroke_h else "PTC × T1", proof - partial, tests.proof_test_h),
            ("(1 − PTC) × T2", 1 - proof, tests.overhaul_h),
        ]
        formula = " + ".join(text for text, _, hours in terms if hours)
        numbers = " + ".join(f"{_n(share)} × {_n(hours)}" for _, share, hours in terms if hours)
    yield Step(f"T{mark}", formula, numbers, iec61508.effective_interval_h(channel), "h")


def _channel_steps(group: Group, i: int, channel: Channel, mark: str) -> Iterator[Step]:
    du, dd = _n(channel.lambda_du), _n(channel.lambda_dd)
    hidden, detected = group.undetected.own[i], group.detected.own[i]
    own = "own λ_DU + own λ_DD" if mark else "(1 − β) λ_DU + (1 − β_D) λ_DD"
    formula = "λ_DU + λ_DD" if group.k == group.n else own
    yield Step(f"L{mark}", formula, f"{_n(hidden)} + {_n(detected)}", hidden + detected, "/h")
    interval, mrt, mttr = _n(iec61508.effective_interval_h(channel)), _n(channel.schedule.repair_h), _n(channel.mttr_h)
    for j in range(2, group.failures_to_fail + 2):
        formula = f"(λ_DU (T/{j} + MRT) + λ_DD MTTR) / (λ_DU + λ_DD)"
        numbers = f"({du} × ({interval}/{j} + {mrt}) + {dd} × {mttr}) / ({du} + {dd})"
        yield Step(f"t{j}{mark}", formula, numbers, iec61508.down_time_h(channel, j), "h")


def _totals(group: Group, alike: bool) -> Iterator[Step]:
    terms, needed = iec61508.terms(group), group.failures_to_fail
    last = "own λ_DU" if group.trips_on_detection else "L"
    pfd = f"the sum, over every order in which {needed} can fail, of the product of L × t", ""
    pfh = f"the same sum, with {last} for the last L × t", ""
    if alike:
        orders, hidden = math.perm(group.n, needed), group.undetected.own[0]
        rate = hidden + group.detected.own[0]
        factors = [
            (f"L × t{j}", f"{_n(rate)} × {_n(iec61508.down_time_h(group.channels[0], j))}")
            for j in range(2, needed + 2)
        ]
        ending = (last, _n(hidden if group.trips_on_detection else rate))
        pfd, pfh = (_product([("N!/(K−1)!", _n(orders)), *each]) for each in (factors, [*factors[:-1], ending]))
    if group.k == group.n:
        yield from (Step("PFD", *pfd, terms.pfd), Step("PFH", *pfh, terms.pfh, "/h"))
        return
    yield from (Step("PFD own", *pfd, terms.pfd_independent), Step("PFH own", *pfh, terms.pfh_independent, "/h"))
    scale = "" if group.multiplier == 1 else f"{_n(group.multiplier)} × "
    basis = "" if alike else ", of the representative channel"
    hidden, detected = group.undetected.common, group.detected.common
    yield Step("λ_DU common", f"{scale}β λ_DU{basis}", "", hidden, "/h")
    yield Step("λ_DD common", f"{scale}β_D λ_DD{basis}", "", detected, "/h")
    down_h, repair_h = iec61508.common_down_time_h(group), iec61508.common_repair_h(group)
    numbers = f"{_n(hidden)} × {_n(down_h)} + {_n(detected)} × {_n(repair_h)}"
    yield Step("PFD common", "λ_DU common × (T/2 + MRT) + λ_DD common × MTTR", numbers, terms.pfd_common)
    yield Step("PFD", "PFD own + PFD common", f"{_n(terms.pfd_independent)} + {_n(terms.pfd_common)}", terms.pfd)
    common = "λ_DU common" if group.trips_on_detection else "λ_DU common + λ_DD common"
    yield Step("PFH", f"PFH own + {common}", f"{_n(terms.pfh_independent)} + {_n(terms.pfh_common)}", terms.pfh, "/h")


def _product(factors: list[tuple[str, str]]) -> tuple[str, str]:
    return " × ".join(symbol for symbol, _ in factors), " × ".join(number for _, number in factors)
