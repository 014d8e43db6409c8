"""Whatever an estimate bounds or decides, a plain run bears out."""

import random

import pytest
from support.helpers import close, lopa, run
from support.small_plants import small_plant
from support.tagged import loosely_tied

from silforge.analysis.model import Model
from silforge.analysis.pipeline import without_findings
from silforge.analysis.variation.estimates import Estimate, Sharpened
from silforge.analysis.variation.retiming import Compiled
from silforge.study.inputs import with_values


def layers(seed):
    """Up to four votes with no common cause back each other up: nothing depends more on the days of tests."""
    pick = random.Random(seed).choice
    subsystems = {
        f"V{n}": {"vote": pick(["1oo1", "1oo2", "1oo3"]), "beta": 0, "lambda_du": 1e-5, "proof_test": "1 yr"}
        for n in range(pick([2, 3, 4]))
    }
    for each in subsystems.values():
        each |= pick([{}, {}, {"first_test": "6 months"}])
        if each["vote"] == "1oo1":
            del each["beta"]
    causes = {
        "c": {"frequency": 0.1, "layers": ["F", *list(subsystems)[1:]]},
        "d": {"frequency": 1e-4, "layers": ["F"]},
    }
    settings = {"hardware_model": pick(["iec-61508-6", "time-dependent"])}
    functions = {"F": {"needs": "V0", "allocate": True}}
    return lopa(causes, 1e-6, subsystems=subsystems, functions=functions, settings=settings)


def voted(seed):
    data = loosely_tied(seed)
    data["functions"]["G"].pop("demand", None)
    for hazard in data["hazards"].values():
        hazard["causes"]["c"]["frequency"] = 0.1
    data["criteria"]["safety"]["segments"]["Fatal"]["tolerable"] = 1e-4
    return data


def plant(seed):
    return small_plant(3, seed, ["iec-61508-6", "time-dependent"][seed % 2])


@pytest.mark.parametrize(("make", "seed"), [(make, seed) for make in (layers, voted, plant) for seed in range(4)])
def test_a_plain_run_lies_within_the_bounds(make, seed):
    result, rng, decided = run(make(seed)), random.Random(seed), 0
    compiled, tags = Compiled(Model(result.study)), sorted(result.structure.hardware)
    for months in (6, 12, rng.choice([9, 16, 30])):
        changes = {("subsystems", tag, "proof_test"): 730.0 * months for tag in rng.sample(tags, 2)}
        study = with_values(result.study, changes)
        plain, rough = without_findings(study), Estimate(result, compiled.batch(study, at_means=True))
        ratios = {(c.hazard, c.cause, c.dimension, c.name): c.as_designed / c.tolerable for c in plain.criteria}
        sharp = Sharpened(rough, compiled.batch(study))
        assert {key: each.high for key, each in sharp.criteria.items()} == close(ratios, 1e-8)
        assert all(each.low <= ratios[key] <= each.high for key, each in rough.criteria.items())
        for name, function in plain.functions.items():
            for prospect in (each.prospect(name, ()) for each in (rough, sharp) if function.target):
                assert prospect.met in (None, function.target.met)
                assert prospect.sil.low <= function.achieved.sil <= prospect.sil.high
                assert function.target.sil is None or prospect.needed.low <= function.target.sil <= prospect.needed.high
                decided += prospect.met is not None
        for estimate in (rough, sharp) if plain.structure.allocated else ():
            level, (least, most) = plain.workings["model"].allocation.level[:, 0], estimate.levels
            assert all(least <= level * (1 + 1e-9)) and all(level <= most * (1 + 1e-9))
    assert decided or make is layers
