"""Figures are printed as engineers write them, and never flatter."""

import random

import pytest

from silforge.methods.printing import figure, risk, scientific, target


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *[(0.1, "0.1"), (0.25, "0.25"), (1.2, "1.2"), (1, "1"), (100, "100"), (0.024487, "0.0245"), (-0.25, "-0.25")],
        *[(0.01, "0.01"), (0.009996, "0.01"), (0.00999, "9.99e-3"), (1e-3, "1.00e-3"), (2e6, "2.00e6"), (0, "0")],
    ],
)
def test_a_figure_has_an_exponent_only_where_it_needs_one(value, text):
    assert figure(value) == text


def test_an_id_keeps_its_exponent():
    assert scientific(0.1) == "1.00e-1"


def test_the_edges_round_to_the_safe_side():
    assert [target(value) for value in (0.009999, 0.09999, 0.1 * 0.1, 0.3 - 0.2)] == [
        "9.99e-3",
        "0.0999",
        "0.01",
        "0.1",
    ]
    assert [risk(0.10001, 0.1), risk(1.0001, 1), risk(0.009993, 0.00999), risk(0.1, 0.1)] == [
        "0.101",
        "1.01",
        "0.01",
        "0.1",
    ]


def test_no_target_is_printed_higher_and_no_miss_as_within_its_limit():
    draw = random.Random(1)
    for _ in range(2000):
        limit = 10 ** draw.uniform(-5, 6)
        assert 0.99 * limit < float(target(limit)) <= limit
        assert float(risk(limit * (1 + 10 ** draw.uniform(-8, -1)), limit)) > float(figure(limit))
