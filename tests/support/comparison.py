"""The product's figures for a random plant, each beside the simulation's."""

from typing import NamedTuple

from support.plants import Plant
from support.random_plants import as_study, for_simulation
from support.simulation import simulate, steady_demands

import silforge

EVENTS = 100_000
ALLOWED = 0.01
"""The share by which a figure may fall short, beside the sampling error."""


class Compared(NamedTuple):
    seed: int
    figure: str
    name: str
    high_demand: bool
    """Whether some function of the study is."""
    ours: float
    simulated: float
    error: float

    @property
    def is_optimistic(self):
        return self.ours < (self.simulated - 3 * self.error) * (1 - ALLOWED)


def compare(seed):
    """The figures of one study, and whether it was simulated again, afresh and at length, because one looked low."""
    data = for_simulation(seed)
    plant, result = Plant(data), silforge.analyse(silforge.build(as_study(data)))
    high = any(demand > 1 for demand in steady_demands(plant).values())

    def ours(figure, name):
        return getattr(result.hazards[name] if figure == "frequency" else result.functions[name].achieved, figure)

    def beside(estimates):
        return [Compared(seed, *key, high, ours(*key), *estimate) for key, estimate in estimates.items()]

    found = beside(simulate(plant, [seed, 0], EVENTS))
    if any(each.is_optimistic for each in found):
        return beside(simulate(plant, [seed, 1], 20 * EVENTS)), True
    return found, False
