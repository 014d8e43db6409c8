"""A limit on the whole site above the hazards' own. The targets are worked out here by plain water-filling."""

import random

import pytest

import silforge


def filled(frequencies, caps, total):
    """Every level rises alike until its own cap, or until the sum reaches the total."""
    low, high = 0.0, 1.0
    for _ in range(200):
        level = (low + high) / 2
        within = sum(each * min(level, cap) for each, cap in zip(frequencies, caps, strict=True)) <= total
        low, high = (level, high) if within else (low, level)
    return [min(low, cap) for cap in caps]


@pytest.mark.parametrize("seed", range(8))
def test_the_site_limit_stops_the_functions_that_their_own_hazards_have_not(seed):
    rng = random.Random(seed)
    frequencies = [10 ** rng.uniform(-3, -0.5) for _ in range(12)]
    fatal = [number % 4 != 0 for number in range(12)]
    pll = 1e-5 * rng.uniform(1, 10)
    segments = {"Fatal": {"tolerable": 1e-5, "fatalities": 1}, "Injury": {"tolerable": 1e-4, "fatalities": 0}}
    hazards = {
        f"H{n}": {
            "causes": {"c": {"frequency": frequency, "layers": [f"F{n}"]}},
            "consequences": {"safety": "Fatal" if fatal[n] else "Injury"},
        }
        for n, frequency in enumerate(frequencies)
    }
    study = {
        "format": 1,
        "criteria": {"safety": {"segments": segments, "people": {"pll": pll}}},
        "functions": {f"F{n}": {"allocate": True} for n in range(12)},
        "hazards": hazards,
    }
    functions = silforge.analyse(silforge.build(study)).functions

    deadly = [n for n in range(12) if fatal[n]]
    levels = filled([frequencies[n] for n in deadly], [1e-5 / frequencies[n] for n in deadly], pll)
    wanted = {n: 1e-4 / frequencies[n] for n in range(12)} | dict(zip(deadly, levels, strict=True))
    for n, level in wanted.items():
        target = functions[f"F{n}"].target
        assert target.pfd == pytest.approx(level, rel=1e-9, abs=0)
        assert ("PLL" in target.limited_by) == (fatal[n] and level < 0.999999 * 1e-5 / frequencies[n])
