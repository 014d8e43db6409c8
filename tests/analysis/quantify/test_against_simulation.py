"""Random studies against an event simulation. benchmarks/simulation.py runs thousands."""

import math

import pytest
from support.comparison import compare
from support.helpers import close
from support.plants import YEAR, Plant
from support.simulation import simulate


@pytest.mark.parametrize("seed", [*range(24), 68, 103, 112, 1323, 1846, 1992])
def test_no_figure_is_too_low(seed):  # computed
    assert [each for each in compare(seed)[0] if each.is_optimistic] == []


def _simulated(subsystem, demand):
    data = {
        "settings": {"mission_time": 10 * YEAR},
        "subsystems": {"A": {"lambda_du": 2e-5, "proof_test": YEAR, "mttr": 0.0, **subsystem}},
        "functions": {"F": {"needs": ["A"]}},
        "hazards": {"H": {"causes": {"c": {"frequency": demand, "layers": ["F"]}}}},
    }
    return simulate(Plant(data), 1, 600_000)


def test_the_simulation_gives_the_closed_forms():  # computed
    x = 2e-5 * YEAR
    pair = 1 - 2 * -math.expm1(-x) / x - math.expm1(-2 * x) / (2 * x)
    assert _simulated({"vote": "1oo2", "beta": 0.0}, 0.1)["pfd", "F"].mean == close(pair, 0.06)
    two_states = x / (x + 5) * (1 + math.expm1(-(x + 5)) / (x + 5))
    assert _simulated({}, 5.0)["frequency", "H"].mean == close(5 * two_states, 0.03)
