"""Studies of shared tags, for the tests of all that follows from a result."""

import copy
import random

MODELS = ("iec-61508-6", "time-dependent")

_DEVICES = {
    "transmitter": {"lambda_du": 5e-7, "lambda_dd": 2e-6, "mttr": "72 h", "proof_test": "1 yr", "type": "B"},
    "solenoid": {"lambda_du": 6e-7, "mttr": "8 h", "proof_test": "2 yr", "type": "A"},
    "valve": {"lambda_du": 1.7e-6, "mttr": "8 h", "proof_test": "2 yr", "type": "A"},
}


def _hazard(**cause):
    return {"causes": {"c": cause}, "consequences": {"safety": "Fatal"}}


def two_trips(model=MODELS[0], tolerable=1e-4):
    """Two trips share a transmitter and a solver, and the transmitter serves the control loop too."""
    subsystems = {
        **{f"PT-{letter}": {"device": "transmitter"} for letter in "ABCD"},
        "PLC": {"lambda_du": 1e-8, "lambda_dd": 2e-7, "mttr": "8 h", "proof_test": "2 yr", "type": "B"},
        **{f"SOV-{number}": {"device": "solenoid"} for number in (1, 2)},
        **{f"XV-{number}": {"device": "valve"} for number in (1, 2)},
        "XV-3": {"device": "valve", "proof_test": "6 months"},
        "high": {"vote": "2oo3", "of": ["PT-A", "PT-B", "PT-C"], "beta": 0.05},
        "higher": {"vote": "1oo2", "of": ["PT-A", "PT-D"], "beta": 0.04},
        "legs": {"vote": "1oo2", "of": [["SOV-1", "XV-1"], ["SOV-2", "XV-2"]], "beta": 0.1},
    }
    return {
        "format": 1,
        "source": "A test",
        "settings": {"hardware_model": model},
        "criteria": {"safety": {"segments": {"Fatal": {"tolerable": tolerable}}}},
        "devices": copy.deepcopy(_DEVICES),
        "subsystems": subsystems,
        "functions": {"trip": {"needs": ["high", "PLC", "legs"]}, "vent": {"needs": ["higher", "PLC", "XV-3"]}},
        "hazards": {
            "loop": _hazard(frequency=0.1, kind="bpcs", fails=["PT-A"], layers=["trip"]),
            "blockage": _hazard(frequency=0.2, layers=["trip", "vent"]),
        },
    }


def bypassed(model=MODELS[0]):
    """The same, with a bypass of each kind."""
    data = two_trips(model)
    data["devices"]["valve"]["bypass_per_test"] = "4 h"
    data["subsystems"]["high"]["bypass_per_test"] = "2 h"
    data["subsystems"]["PLC"]["bypass_per_year"] = "1 h"
    data["functions"]["vent"]["bypass_per_year"] = "12 h"
    return data


def loosely_tied(seed):
    """Four trips, tied now and then by a tag, a nested vote, an inherited test, a share or a high demand."""
    pick = random.Random(seed).choice
    subsystems = {f"T{n}": {"lambda_du": pick([3e-7, 2e-6]), "proof_test": pick(["1 yr", "2 yr"])} for n in range(9)}
    subsystems |= {"P": {"pfd": 0.01}, "Q": {"pfd": 0.05}}
    functions, hazards = {}, {}
    for n in range(4):
        members = [f"T{2 * n}", f"T{2 * n + pick([1, 1, 2])}"]
        subsystems[f"V{n}"] = {"vote": "1oo2", "of": members, "beta": pick([0.02, 0.1])}
        functions[f"F{n}"] = {"needs": [f"V{n}", *pick([[], ["P"]])], **pick([{}, {"proof_test": f"{n + 1} yr"}])}
        functions[f"F{n}"] |= pick([{"target": {"sil": 1}}, {"target": {"pfh": 1e-6}}, {"allocate": True}])
    subsystems["outer"] = {"vote": "1oo2", "of": ["V3", "T8"] if "T8" not in members else ["V3", "T0"], "beta": 0.03}
    functions["G"] = {"needs": pick([["outer"], ["F1", "Q"]]), **pick([{}, {"demand": 20}])}
    if seed % 3 == 0:
        functions["F0"] = {"needs": ["V0", "Q"], "allocate": {"V0": 0.5, "Q": 0.5}}
    for n in range(6):
        layers = [pick([f"F{n % 4}", f"F{n % 4}", "G"]), *pick([[], [], ["T1"], ["P"]])]
        hazards[f"h{n}"] = _hazard(frequency=pick([0.05, 0.7, 0.7, 5.0]), layers=layers)
    return {
        "format": 1,
        "settings": {"hardware_model": MODELS[seed % 2]},
        "criteria": {"safety": {"segments": {"Fatal": {"tolerable": 5e-3}}}},
        "subsystems": subsystems,
        "functions": functions,
        "hazards": hazards,
    }
