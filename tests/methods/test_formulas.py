"""The closed formulas and tables, against published figures and hand calculations."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

from silforge.methods import architecture, iec61508
from silforge.methods.field_data import rate_bound, rate_lower_bound
from silforge.methods.schedule import Schedule
from silforge.methods.voting import Channel, Group, from_total_rate

CELLS = Path(__file__).parents[3] / "shared" / "reference" / "iec-61508-6-cells.csv"
YEARLY = Schedule(8760)


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def rounds_to(value, printed):
    """Whether a value gives the printed two figures. An exact tie may go either way."""
    return float(printed) in {float(f"{value * nudge:.1e}") for nudge in (1 - 1e-12, 1 + 1e-12)}


@pytest.mark.skipif(not CELLS.exists(), reason="the standard's table cells are not part of the repository")
def test_every_cell_of_the_standards_tables():  # second-hand
    rows = list(csv.DictReader(CELLS.read_text().splitlines()))
    wrong = []
    for row in rows:
        k, n = map(int, row["architecture"].split("oo"))
        du, dd, _ = from_total_rate(float(row["lambda_d"]), 0, float(row["dc"]))
        repair_h = float(row["mttr_h"])
        channel = Channel(du, Schedule(float(row["t1_h"]), repair_h=repair_h), dd, mttr_h=repair_h)
        terms = iec61508.terms(Group(k, (channel,) * n, float(row["beta"]), float(row["beta_d"])))
        if not rounds_to(getattr(terms, row["measure"].lower()), row["value"]):
            wrong.append(row)
    assert (len(rows), wrong) == (837, [])


@pytest.mark.parametrize(
    ("coverage", "printed"), [(1.0, [2.7e-3, 9.7e-4, 2.3e-4, 2.4e-5]), (0.9, [6.0e-3, 2.0e-3, 4.4e-4, 4.4e-5])]
)
def test_imperfect_proof_tests_of_table_b9(coverage, printed):  # second-hand
    for dc, expected in zip((0, 0.6, 0.9, 0.99), printed, strict=True):
        tests = Schedule(8760, repair_h=8, overhaul_h=87600)
        channel = Channel(5e-6 * (1 - dc), tests, 5e-6 * dc, mttr_h=8, proof_test_coverage=coverage)
        assert rounds_to(iec61508.terms(Group(1, (channel,) * 2, 0.1, 0.05)).pfd, expected)


def test_pfh_formula_as_omeiri_quotes_it():  # second-hand
    channel = Channel(2e-6, Schedule(4380, repair_h=8), 3e-6, mttr_h=8)
    assert iec61508.terms(Group(2, (channel,) * 3)).pfh == close(5.304e-8)


@pytest.mark.parametrize(("k", "n"), [(1, 4), (2, 4), (3, 4), (6, 10), (5, 5), (97, 100)])
def test_any_vote_follows_the_binomial_rule(k, n):  # computed
    m, x = n - k + 1, 1e-7 * 8760
    terms = iec61508.terms(Group(k, (Channel(1e-7, YEARLY),) * n))
    assert terms.pfd == close(math.comb(n, m) * x**m / (m + 1))
    assert terms.pfh == close(math.comb(n, m) * x**m / 8760)


def test_listing_like_channels_one_by_one_changes_nothing():
    def channel():
        return Channel(float("2e-6"), Schedule(8760, repair_h=24), float("3e-6"), mttr_h=8)

    listed = iec61508.terms(Group(2, tuple(channel() for _ in range(4)), 0.1, 0.05))
    alike = iec61508.terms(Group(2, (channel(),) * 4, 0.1, 0.05))
    assert (listed.pfd, listed.pfh) == close((alike.pfd, alike.pfh))


def test_unlike_pair_takes_geometric_rate_and_mean_interval():  # computed, after Zhou 6.3.2 and 6.3.4
    terms = iec61508.terms(Group(1, (Channel(1e-6, YEARLY), Channel(4e-6, Schedule(4380))), beta=0.1))
    assert terms.pfd_common == close(0.1 * 2e-6 * 6570 / 2)
    assert terms.pfd_independent == close(0.9e-6 * 8760 * 3.8e-6 * 4380 / 3)


def test_one_good_channel_does_not_hide_what_two_poor_ones_share():
    poor = Channel(1e-5, YEARLY)
    assert iec61508.terms(Group(2, (poor, poor, Channel(1e-9, YEARLY)), beta=0.1)).pfd_common == close(1e-6 * 4380)


def test_partial_stroke_weights_the_intervals():  # computed
    channel = Channel(2e-6, Schedule(8760, partial_stroke_h=730), partial_stroke_coverage=0.6)
    assert iec61508.terms(Group(1, (channel,))).pfd == close(1.2e-6 * 365 + 0.8e-6 * 4380)


def test_draws_give_what_each_would_alone():
    def pfd(rate, beta):
        return iec61508.terms(Group(1, (Channel(rate, YEARLY), Channel(1e-6, Schedule(4380))), beta)).pfd

    rates, betas = np.array([0, 1e-7, 1e-5]), np.array([0.1, 0.02, 0.5])
    assert list(pfd(rates, betas)) == close([pfd(*each) for each in zip(rates, betas, strict=True)])


def test_field_data():  # computed
    assert rate_bound(0, 3e6, 0.7) == close(4.013243e-7, 1e-6)
    assert rate_bound(2, 3e6, 0.7) == close(1.205189e-6, 1e-6)
    assert rate_lower_bound(2, 3e6, 0.9) == close(1.772705e-7, 1e-6)
    assert rate_bound(2, 3e6, 0.9) == close(1.774107e-6, 1e-6)
    assert rate_lower_bound(0, 3e6, 0.9) == 0


@pytest.mark.parametrize(
    ("sff", "type_a", "type_b"),
    [(0.599, "123", "012"), (0.6, "234", "123"), (0.3 * 3, "344", "234"), (0.989, "344", "234"), (0.99, "344", "344")],
)
def test_route_1h(sff, type_a, type_b):  # second-hand
    for kind, levels in (("A", type_a), ("B", type_b)):
        assert "".join(str(architecture.route_1h(kind, sff, hft)) for hft in range(4)) == levels + levels[-1]


def test_route_2h_and_iec_61511():  # second-hand
    assert [architecture.iec_61511(hft, False) for hft in range(4)] == [2, 3, 4, 4]
    assert [architecture.route_2h("B", 0.6, hft, True) for hft in range(3)] == [1, 3, 4]
    assert (architecture.route_2h("B", 0.59, 2, False), architecture.route_2h("A", 0, 0, False)) == (0, 2)
