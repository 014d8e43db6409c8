"""The time-dependent model against Markov chains, an event simulation and brute-force integration."""

import math

import numpy as np
import pytest
from support import markov

from silforge.analysis.quantify.courses import group_courses
from silforge.methods import time_dependent
from silforge.methods.schedule import Schedule, joint_cycle
from silforge.methods.voting import Channel, Group


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)


def means(group):
    """The PFD and PFH in steady operation, which is what the references describe. No judged figure is lower."""
    line = time_dependent.timeline_of([group])
    courses = group_courses(group)
    steady = tuple((line.weights[0] @ course.at(line)).item() for course in courses)
    assert all(course.over_time >= mean * (1 - 1e-12) for course, mean in zip(courses, steady, strict=True))
    return steady


def steady_grid(groups):
    line = time_dependent.timeline_of(groups)
    return line.times_h[~line.from_new], line.weights[0, ~line.from_new]


def channel_of(given):
    return Channel(
        given["du"],
        Schedule(given["test"], given.get("first", 0), 0, given.get("overhaul"), given.get("partial")),
        given.get("dd", 0),
        lambda_sd=given.get("sd", 0),
        mttr_h=given.get("mttr", 0),
        proof_test_coverage=given.get("ptc", 1),
        partial_stroke_coverage=given.get("psc", 0),
    )


@pytest.mark.parametrize(
    ("k", "first_tests", "expected"),
    [(1, [0], 8.709065e-3), (1, [0, 0], 1.009833e-4), (1, [0, 4380], 6.328012e-5), (2, [0, 0, 0], 3.003168e-4)],
)
def test_reference_means(k, first_tests, expected):  # computed
    group = Group(k, tuple(Channel(2e-6, Schedule(8760, first)) for first in first_tests))
    assert means(group)[0] == close(expected, 1e-6)


PLAIN = {"du": 5e-6, "test": 8760}
DIAGNOSED = {**PLAIN, "dd": 2e-5, "mttr": 72}
VALVE = {**PLAIN, "ptc": 0.9, "overhaul": 26280, "psc": 0.5, "partial": 2190}
CHAINS = {
    "one diagnosed channel": (1, [DIAGNOSED], 8760, {}),
    "2oo2": (2, [DIAGNOSED] * 2, 8760, {}),
    "2oo3 with common cause": (2, [DIAGNOSED] * 3, 8760, {"beta": 0.1, "beta_d": 0.05}),
    "running on when detected": (1, [DIAGNOSED] * 2, 8760, {"beta": 0.1, "beta_d": 0.05, "trips": False}),
    "2oo4": (2, [PLAIN] * 4, 8760, {"beta": 0.02}),
    "12 and 7 months": (1, [DIAGNOSED, {"du": 1e-6, "test": 5110}], 61320, {}),
    "three odd intervals": (2, [{**PLAIN, "test": test} for test in (3000, 5000, 7000)], 105000, {"beta": 0.05}),
    "staggered 2oo3": (2, [{**DIAGNOSED, "first": first} for first in (0, 2920, 5840)], 8760, {"beta": 0.1}),
    "partial strokes and overhaul": (1, [VALVE] * 2, 26280, {"beta": 0.1}),
    "the same, staggered": (1, [VALVE, {**VALVE, "first": 3000}], 26280, {"beta": 0.1}),
    "overhaul between tests": (1, [{**VALVE, "overhaul": 21900, "partial": 3650}], 43800, {}),
    "1oo2D": (1, [{**DIAGNOSED, "sd": 1e-5}] * 2, 8760, {"beta": 0.02, "beta_d": 0.01, "comparison": 0.98}),
    "failing several times a test": (1, [{"du": 1e-3, "test": 8760}] * 2, 8760, {"beta": 0.1}),
}


@pytest.mark.parametrize(("k", "channels", "cycle_h", "options"), CHAINS.values(), ids=CHAINS)
def test_agrees_with_the_joint_markov_chain(k, channels, cycle_h, options):  # computed
    group = Group(
        k,
        tuple(map(channel_of, channels)),
        options.get("beta", 0),
        options.get("beta_d", 0),
        comparison=options.get("comparison"),
        trips_on_detection=options.get("trips", True),
    )
    pfd, pfh = markov.voted(k, channels, cycle_h, **options)
    assert means(group)[0] == close(pfd, 1e-5)
    assert means(group)[1] == close(pfh, 1e-4)


def test_the_markov_pfh_of_omeiri_innal_and_liu():
    """Their 1.299e-7 (second-hand) takes repair times as exponential; fixed ones add 0.3%."""
    assert markov.textbook(2, 3, 2e-6, 3e-6, 4380, 8)[1] == close(1.299e-7, 1e-3)
    _, pfh = means(Group(2, (Channel(2e-6, Schedule(4380, repair_h=8), 3e-6, mttr_h=8),) * 3))
    assert 1.299e-7 < pfh < 1.299e-7 * 1.003


@pytest.mark.parametrize(("k", "n"), [(1, 1), (1, 2), (2, 3), (1, 3)])
def test_fixed_repair_times_err_slightly_high_beside_exponential_ones(k, n):
    pfd, _ = means(Group(k, (Channel(2e-6, Schedule(8760, repair_h=8), 3e-6, mttr_h=8),) * n))
    assert 1 <= pfd / markov.textbook(k, n, 2e-6, 3e-6, 8760, 8)[0] < 1.004


def test_long_repairs_agree_with_an_event_simulation():  # computed
    random = np.random.default_rng(1)
    horizon, rate, tests = 3e9, 2e-4, [(1000, 0, 300), (1700, 250, 100)]
    edges = []
    for interval, first, repair in tests:
        failures = np.sort(random.uniform(0, horizon, random.poisson(rate * horizon)))
        back = first + np.ceil((failures - first) / interval) * interval + repair
        starts = np.maximum(failures, np.concatenate([[0], back[:-1]]))
        edges += [np.stack([starts, np.ones_like(starts)]), np.stack([back, -np.ones_like(back)])]
    times, steps = np.concatenate(edges, axis=1)
    order = np.argsort(times)
    both_down = np.diff(times[order]) @ (np.cumsum(steps[order])[:-1] == 2) / horizon
    group = Group(1, tuple(Channel(rate, Schedule(*each)) for each in tests))
    assert means(group)[0] == close(both_down, 0.01)


def exact_product_mean(rate, intervals, cycle_h):
    """The mean of a product of sawtooth curves, by the midpoint rule with tests on whole hours."""
    times = np.arange(0.5, cycle_h)
    return np.prod([-np.expm1(-rate * (times % interval)) for interval in intervals], axis=0).mean()


@pytest.mark.parametrize("intervals", [(8760, 1000), (8760, 168), (8760,) * 9, (4380, 8760, 13140, 17520), (997, 1499)])
def test_the_grid_averages_products_of_separate_groups(intervals):  # computed
    groups = [Group(1, (Channel(1e-5, Schedule(interval)),)) for interval in intervals]
    times, weights = steady_grid(groups)
    product = np.prod([time_dependent.pfd_curve(group, times)[:, 0] for group in groups], axis=0)
    assert weights.sum() == close(1, 1e-12)
    assert weights @ product == close(exact_product_mean(1e-5, intervals, math.lcm(*intervals)), 1e-4)


@pytest.mark.parametrize("intervals", [(8760, 1000 * math.pi), (8760, 5003, 3001), (87600, math.e)])
def test_a_cycle_that_is_cut_stays_within_a_thousandth(intervals):
    """Intervals with no common measure drift through all phases, so the product of the means is exact."""
    groups = [Group(1, (Channel(1e-6, Schedule(interval)),)) for interval in intervals]
    times, weights = steady_grid(groups)
    product = np.prod([time_dependent.pfd_curve(group, times)[:, 0] for group in groups], axis=0)
    assert not joint_cycle(frozenset(Schedule(interval) for interval in intervals)).whole
    assert len(times) <= 40_000
    assert weights @ product == close(math.prod(1 + math.expm1(-1e-6 * t) / (1e-6 * t) for t in intervals), 1e-3)


def test_tiny_probabilities_keep_their_digits():  # computed
    assert means(Group(1, (Channel(1e-12, Schedule(1000)),) * 4))[0] == close(1e-36 / 5, 1e-7)


def test_draws_give_what_each_would_alone():
    def group(rate, beta):
        valve = Channel(rate, Schedule(8760, 100, 8, 87600, 730), 1e-6, 0, 0, 8, 0.9, 0.5)
        return Group(1, (valve, Channel(1e-6, Schedule(5110))), beta, beta)

    rates, betas = np.array([0, 1e-7, 1e-5]), np.array([0.1, 0.0, 0.5])

    def judged(group):
        return [course.over_time for course in group_courses(group)]

    alone = [judged(group(float(rate), float(beta))) for rate, beta in zip(rates, betas, strict=True)]
    assert np.transpose(judged(group(rates, betas))) == close(np.array(alone), 1e-6)
