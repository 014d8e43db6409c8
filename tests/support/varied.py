"""Studies for these tests, and plain runs of them with one figure changed."""

import copy
import random

from support.helpers import example
from support.random_studies import random_study

import silforge


def lognormal(median, factor=3):
    return {"distribution": "lognormal", "median": median, "error_factor": factor}


def changed(data, values):
    """A copy of a study's data with other values at some dotted paths."""
    data = copy.deepcopy(data)
    for path, value in values.items():
        *above, key = path.split(".")
        node = data
        for step in above:
            node = node[int(step) if isinstance(node, list) else step]
        if key == "probability" and not isinstance(node, dict):
            data = changed(data, {".".join(above): value})
        else:
            node[key] = value
    return data


def plain_run(data, values=None):
    return silforge.analyse(silforge.build(changed(data, values or {})))


def busy_study(seed):
    """A random study in which demands are often high, and some functions have a test interval."""
    rng = random.Random(seed)
    data = random_study(rng)
    for hazard in data["hazards"].values():
        for cause in (hazard.get("causes") or {None: hazard}).values():
            cause["frequency"] *= rng.choice([1, 1, 30])
    for function in data["functions"].values():
        if rng.random() < 0.4:
            function["proof_test"] = "6 months"
    data["settings"] = {"on_boundary": rng.choice(["higher", "lower"])}
    return data


def hardware_study(model, demand="0.1/yr"):
    """Two hardware layers with a common cause, a shared device, unlike channels and imperfect tests."""
    data = example("high-pressure-trip")
    data["settings"] = {"hardware_model": model}
    data["devices"] = {"valve": {"lambda_du": 2e-6, "proof_test": "1 yr", "mttr": "8 h", "lambda_s": 4e-6, "type": "A"}}
    data["subsystems"] = {
        "PT": data["subsystems"]["PT"],
        "XV": {"vote": "1oo2", "beta": 0.1, "channels": ["valve", {"device": "valve", "lambda_du": 1e-6}]},
        "BDV": {"device": "valve", "proof_test_coverage": 0.9, "overhaul": "4 yr"},
    }
    data["functions"] = {
        "trip": {"needs": ["PT", "XV"], "allocate": True},
        "either": {"needs": "XV or BDV", "target": {"sil": 2}},
    }
    data["common_cause"] = {"air": {"members": ["XV", "BDV"], "beta": 0.005}}
    data["hazards"]["rupture"]["causes"] = {
        "blocked": {"frequency": demand, "layers": ["trip", "BDV"], "modifiers": {"occupancy": 0.25}}
    }
    data["hazards"]["leak"] = {
        "causes": {"seal": {"frequency": demand, "layers": ["either"], "modifiers": {"ignition": 0.01}}},
        "consequences": {"safety": "Fatality"},
    }
    return data
